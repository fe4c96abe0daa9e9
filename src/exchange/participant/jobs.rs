//! Taking a letter whose work is due, and giving it back.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::case::Case;
use super::details::Details;
use super::{Participant, System};
use crate::store::{Db, Letter, LetterState, StoreError, StoredFile, now};
use smev_formats::text::Text;

/// When what is due is in another node's hands for the moment.
const SHORTEST_REST: Duration = Duration::from_millis(5);

/// A letter that this worker holds.
pub struct Job {
    pub letter: Letter,
    pub details: Details,
    pub files: Vec<StoredFile>,
}

/// A letter's, as they are stored. They are parsed after the claim, so that bad ones put off that letter alone.
struct Contents {
    body: (String, String),
    files: Vec<StoredFile>,
}

impl Participant {
    /// One step of a worker.
    pub(super) fn work(&self, system: &System, uses_ftp: bool) -> Result<Duration, StoreError> {
        if let Some(rest) = system.quiet_time() {
            return Ok(rest);
        }
        let store = &self.exchange.store;
        let mnemonic = system.mnemonic.clone();
        let term = self.leases.term;
        if !system.crew(uses_ftp).has_due.swap(false, Ordering::Relaxed) {
            let due_at = store.read_now(|db| db.next_due(&mnemonic, uses_ftp))?.map(|(at, _)| at);
            if let Some(rest) = self.rest_until(due_at) {
                return Ok(rest);
            }
        }
        let claim = move |db: &mut Db| {
            let Some(due) = db.seize_due(&mnemonic, uses_ftp, now())? else { return Ok(None) };
            // The attempt is counted before it is made, so that one cut short by a crash is known of.
            let mut held = Letter { attempts: due.attempts.saturating_add(1), ..due.clone() };
            term.grant(&mut held);
            db.save_letter(&held, &due)?;
            Ok(Some((Contents::load(db, &held)?, held)))
        };
        let Some((contents, letter)) = self.commit(system, claim)? else { return Ok(SHORTEST_REST) };
        self.holding(system, &letter, || self.run(system, &letter, contents))?;
        // If more is due, the commit that settled this one has called a worker.
        Ok(store.rest_until(None))
    }

    /// `None` if it is due now.
    pub(super) fn rest_until(&self, due_at: Option<i64>) -> Option<Duration> {
        Some(self.exchange.store.rest_until(due_at)).filter(|rest| !rest.is_zero())
    }

    /// Writes, and then calls a worker to whatever is due. That worker's claim calls the next.
    pub(super) fn commit<T: Send + 'static>(
        &self,
        system: &System,
        mut work: impl FnMut(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        let mnemonic = system.mnemonic.clone();
        let (result, due, has_news) = self.exchange.store.write_now(move |db| {
            let result = work(db)?;
            let due = [db.next_due(&mnemonic, false)?, db.next_due(&mnemonic, true)?];
            Ok((result, due, std::mem::take(&mut db.has_news)))
        })?;
        for (uses_ftp, due) in [false, true].into_iter().zip(due) {
            if let Some((at, false)) = due {
                let crew = system.crew(uses_ftp);
                crew.has_due.store(at <= now(), Ordering::Relaxed);
                crew.bell.call_one();
            }
        }
        if has_news {
            self.announce();
        }
        Ok(result)
    }

    /// Ends the hold on a letter, in one transaction with whatever came of the work. If the hold has run out and
    /// passed to another worker, what comes of the letter is that one's to say.
    pub(super) fn settle(
        &self,
        system: &System,
        letter: &Letter,
        mut change: impl FnMut(&mut Case<'_>, i64) -> Result<(), StoreError> + Send + 'static,
    ) -> Result<(), StoreError> {
        self.amend(system, letter, move |case, id| {
            let letter = case.letter(id)?;
            (letter.lease, letter.due_at) = (None, None);
            change(case, id)
        })
        .map(drop)
    }

    /// Changes a letter that is still held, and nothing if it is not. Says which it was.
    pub(super) fn amend(
        &self,
        system: &System,
        letter: &Letter,
        mut change: impl FnMut(&mut Case<'_>, i64) -> Result<(), StoreError> + Send + 'static,
    ) -> Result<bool, StoreError> {
        let exchange_id = letter.exchange_id;
        let id = letter.id;
        let lease = letter.lease;
        self.commit(system, move |db| {
            let mut case = Case::open(db, exchange_id)?;
            if case.letter(id)?.lease != lease {
                return Ok(false);
            }
            change(&mut case, id)?;
            case.close().map(|_| true)
        })
    }

    /// Leaves the letter as it is, to be tried again after a pause.
    pub(super) fn put_off(&self, system: &System, letter: &Letter, reason: Text) -> Result<(), StoreError> {
        let due_at = self.next_attempt(letter.attempts);
        self.settle(system, letter, move |case, id| case.put_off(id, due_at, &reason))
    }

    pub(super) fn next_attempt(&self, attempts: i32) -> i64 {
        self.pauses().next_attempt(attempts)
    }

    fn run(&self, system: &System, letter: &Letter, contents: Option<Contents>) -> Result<(), StoreError> {
        match contents {
            Some(Contents { body, files }) => {
                let step = if letter.is_outgoing { Self::send } else { Self::complete };
                step(self, system, Job { letter: letter.clone(), details: Details::parse(body)?, files })
            }
            None if letter.state == LetterState::Untrusted => self.reconsider(system, letter),
            None => self.acknowledge(system, letter),
        }
    }
}

impl Contents {
    /// `None` if the letter is neither to be sent nor to be completed.
    fn load(db: &mut Db, letter: &Letter) -> Result<Option<Self>, StoreError> {
        let is_needed = matches!(letter.state, LetterState::Queued | LetterState::Pending);
        is_needed
            .then(|| Ok(Self { body: db.letter_body(letter.id)?, files: db.files_of(letter.id)? }))
            .transpose()
    }
}

impl Case<'_> {
    pub fn put_off(&mut self, letter_id: i64, due_at: i64, reason: &Text) -> Result<(), StoreError> {
        let letter = self.letter(letter_id)?;
        letter.due_at = Some(due_at);
        match letter.state {
            state @ (LetterState::Queued | LetterState::Pending | LetterState::Untrusted) => {
                self.set(letter_id, state, "put_off", Some(reason))
            }
            _ => self.note(letter_id, "put_off", Some(reason)),
        }
    }
}
