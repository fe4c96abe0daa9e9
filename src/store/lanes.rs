//! Direct messages and exchanges as one list by time. A lane is the rows of one state, kind and system. There are few
//! lanes and an index gives each in order, so a page under any filter costs the same in a journal of any length.
//!
//! SQLite's index of direct messages is a table that gets a batch of them at a time, since one kept in step would cost
//! every commit a page write. The few newer ones are read from the journal. Such a message never changes its lane.

use std::collections::BTreeSet;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};

use super::connection::Bound::{Number, Word};
use super::statements::Fetch;
use super::tables::{exchanges, messages};
use super::{Db, ExchangeRow, Message, Scope, StoreError};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Message,
    Exchange,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, QueryableByName)]
pub struct Lane {
    #[diesel(sql_type = Text)]
    pub state: String,
    #[diesel(sql_type = Text)]
    pub kind: String,
    #[diesel(sql_type = Text)]
    pub system: String,
}

/// A row's place in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub at: i64,
    pub source: Source,
    pub id: i64,
}

#[derive(Clone, Copy, Default, QueryableByName)]
pub struct Backlog {
    #[diesel(sql_type = BigInt)]
    pub size: i64,
    #[diesel(sql_type = Nullable<BigInt>)]
    pub since: Option<i64>,
}

#[derive(QueryableByName)]
struct Timed {
    #[diesel(sql_type = BigInt)]
    at: i64,
    #[diesel(sql_type = BigInt)]
    id: i64,
}

const IN_LANE: &str = "state = $1 AND kind = $2 AND system = $3";
/// Messages are indexed when the newest one's id is a multiple of this. Stores depend on it, so it must not change.
const BATCH: i64 = 256;
const DIRECT: &str = "messages WHERE channel <> 'smev' AND";
const THROUGH_HUB: &str = "exchanges WHERE channel = 'smev' AND";

impl Source {
    fn time_column(self) -> &'static str {
        match self {
            Self::Message => "received_at",
            Self::Exchange => "created_at",
        }
    }
}

impl Mark {
    /// Everything earlier than this time comes before it.
    pub fn at(at: i64) -> Self {
        Self { at, source: Source::Message, id: 0 }
    }
}

impl Db {
    pub fn lanes(&mut self, source: Source, scope: &Scope) -> Result<Vec<Lane>, StoreError> {
        // Without a time past all others, SQLite would walk through the last lane to find the next.
        let at = source.time_column();
        let end = i64::MAX;
        let mut lanes = BTreeSet::new();
        for rows in self.parts(source) {
            let query = format!(
                "SELECT state, kind, system FROM {rows} (state, kind, system, {at}) > ($1, $2, $3, {end})
                 ORDER BY state, kind, system LIMIT 1"
            );
            let mut next = self.ask::<Lane>(&query, &[""; 3].map(Word))?.pop();
            while let Some(lane) = next {
                next = self.ask(&query, &[Word(&lane.state), Word(&lane.kind), Word(&lane.system)])?.pop();
                lanes.insert(lane);
            }
        }
        Ok(lanes.into_iter().filter(|lane| scope.has(&lane.system, &lane.kind)).collect())
    }

    /// The newest rows of these lanes, from a time up to a mark that is not included.
    pub fn newest_in(
        &mut self,
        lanes: &[(Source, Lane)],
        (from, before): (i64, Mark),
        limit: usize,
    ) -> Result<Vec<Mark>, StoreError> {
        let mut marks: Vec<Mark> = Vec::new();
        for &(source, Lane { ref state, ref kind, ref system }) in lanes {
            let at = source.time_column();
            let id = match source.cmp(&before.source) {
                std::cmp::Ordering::Less => i64::MAX,
                std::cmp::Ordering::Equal => before.id,
                std::cmp::Ordering::Greater => 0,
            };
            for rows in self.parts(source) {
                let query = format!(
                    "SELECT {at} AS at, id FROM {rows} {IN_LANE} AND {at} >= $4 AND ({at}, id) < ($5, $6)
                     ORDER BY {at} DESC, id DESC LIMIT {limit}"
                );
                let from = marks.last().filter(|_| marks.len() == limit).map_or(from, |last| last.at);
                let values =
                    [Word(state), Word(kind), Word(system), Number(from), Number(before.at), Number(id)];
                let found = self.ask(&query, &values)?;
                marks.extend(found.into_iter().map(|Timed { at, id }| Mark { at, source, id }));
                marks.sort_unstable_by(|one, other| other.cmp(one));
                marks.truncate(limit);
            }
        }
        Ok(marks)
    }

    /// A lane's exchanges that began before a time, counted no further than `most`.
    pub fn lane_backlog(&mut self, lane: &Lane, before: i64, most: i64) -> Result<Backlog, StoreError> {
        let oldest = format!("{THROUGH_HUB} {IN_LANE} AND created_at < $4 ORDER BY created_at LIMIT {most}");
        let values = [Word(&lane.state), Word(&lane.kind), Word(&lane.system), Number(before)];
        Ok(self.ask(&backlog(&oldest), &values)?.pop().unwrap_or_default())
    }

    /// The same for a system's inbox, of these kinds or else of all.
    pub fn inbox_backlog(
        &mut self,
        system: &str,
        kinds: &[String],
        most: i64,
    ) -> Result<Backlog, StoreError> {
        let places: String = (0..kinds.len()).map(|index| format!(", ${}", index + 2)).collect();
        let of_kinds = places.get(2..).map(|places| format!("AND kind IN ({places})")).unwrap_or_default();
        let mut all = Backlog::default();
        for is_request in [true, false] {
            let oldest = format!(
                "inbox WHERE system = $1 AND is_request = {is_request} AND due_at IS NOT NULL {of_kinds}
                 ORDER BY due_at LIMIT {most}"
            );
            let values: Vec<_> =
                [system].into_iter().chain(kinds.iter().map(String::as_str)).map(Word).collect();
            all.add(self.ask(&backlog(&oldest), &values)?.pop().unwrap_or_default());
        }
        Ok(all)
    }

    pub fn messages_among(&mut self, ids: &[i64]) -> Result<Vec<Message>, StoreError> {
        let these = messages::table.filter(messages::id.eq_any(ids)).select(Message::as_select());
        Ok(these.load(&mut self.sql)?)
    }

    pub fn exchanges_among(&mut self, ids: &[i64]) -> Result<Vec<ExchangeRow>, StoreError> {
        Ok(exchanges::table.filter(exchanges::id.eq_any(ids)).rows(self)?)
    }

    /// Those that these messages of the journal came or left by, oldest first. A repeat's comes after the first.
    pub fn exchanges_of(&mut self, message_ids: &[i64]) -> Result<Vec<ExchangeRow>, StoreError> {
        Ok(exchanges::table.filter(exchanges::journal_id.eq_any(message_ids)).rows(self).map(oldest_first)?)
    }

    /// To be called for each new message.
    pub(super) fn note_lane(&mut self, id: i64) -> Result<(), StoreError> {
        if id % BATCH == 0 && !self.is_shared() {
            let batch = format!(
                "INSERT INTO message_lanes SELECT state, kind, system, received_at, id FROM {DIRECT} id > $1"
            );
            self.ask::<Lane>(&batch, &[Number(id - BATCH)])?;
        }
        Ok(())
    }

    /// Where a source's rows are, newer first. Each is what follows FROM, open for more conditions.
    fn parts(&self, source: Source) -> Vec<String> {
        match source {
            Source::Exchange => vec![THROUGH_HUB.to_owned()],
            Source::Message if self.is_shared() => vec![DIRECT.to_owned()],
            Source::Message => vec![
                format!("{DIRECT} id > (SELECT max(id) FROM messages) / {BATCH} * {BATCH} AND"),
                "message_lanes WHERE".to_owned(),
            ],
        }
    }
}

impl Backlog {
    pub fn add(&mut self, other: Self) {
        self.size += other.size;
        self.since = self.since.into_iter().chain(other.since).min();
    }
}

fn oldest_first(mut rows: Vec<ExchangeRow>) -> Vec<ExchangeRow> {
    rows.sort_by_key(|row| row.id);
    rows
}

fn backlog(rows: &str) -> String {
    format!(
        "SELECT count(*) AS size, min(created_at) AS since FROM (SELECT created_at FROM {rows}) AS oldest"
    )
}
