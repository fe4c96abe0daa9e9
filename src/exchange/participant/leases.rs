//! A worker's hold on a letter lasts a term, and is renewed while the work goes on. So the letters of a node that
//! dies, or that loses the database, fall due again by themselves.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::case::Case;
use super::{Participant, System};
use crate::store::{Letter, StoreError, now};
use crate::sync::lock;
use smev_formats::text::Text;

#[derive(Clone, Copy)]
pub struct Term(pub Duration);

pub struct Leases {
    pub term: Term,
    /// By lease: the letter, and since when it is held.
    in_hand: Mutex<HashMap<Option<i64>, (Letter, Instant)>>,
}

struct InHand<'l>(&'l Leases, Option<i64>);

impl Term {
    pub fn grant(self, letter: &mut Letter) {
        (letter.lease, letter.due_at) = (Some(fastrand::i64(1..)), Some(self.end()));
    }

    pub fn end(self) -> i64 {
        now() + self.0.as_millis() as i64
    }
}

impl Leases {
    pub fn new(seconds: u16) -> Self {
        Self { term: Term(Duration::from_secs(seconds.into())), in_hand: Mutex::default() }
    }
}

impl Participant {
    /// Keeps the hold alive for as long as the work takes. The work is to settle the letter.
    pub(super) fn holding(
        &self,
        system: &System,
        letter: &Letter,
        work: impl FnOnce() -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        lock(&self.leases.in_hand).insert(letter.lease, (letter.clone(), Instant::now()));
        let _in_hand = InHand(&self.leases, letter.lease);
        let _span = super::span(letter.exchange_id);
        // If this fails too, the hold runs out.
        work().inspect_err(|error| _ = self.put_off(system, letter, Text::verbatim(error.to_string())))
    }

    /// One step of the worker that renews the holds.
    pub(super) fn renew_leases(&self) -> Result<Duration, StoreError> {
        let term = self.leases.term;
        let interval = self.leases.term.0 / 4;
        let long_held =
            |(letter, since): &(Letter, Instant)| (since.elapsed() > interval).then(|| letter.clone());
        let letters: Vec<_> = lock(&self.leases.in_hand).values().filter_map(long_held).collect();
        for held in letters {
            self.exchange.store.write_now(move |db| {
                let mut case = Case::open(db, held.exchange_id)?;
                let letter = case.letter(held.id)?;
                if letter.lease == held.lease {
                    letter.due_at = Some(term.end());
                }
                case.close()
            })?;
        }
        Ok(interval)
    }
}

impl Drop for InHand<'_> {
    fn drop(&mut self) {
        lock(&self.0.in_hand).remove(&self.1);
    }
}
