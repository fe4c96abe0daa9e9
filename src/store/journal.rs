//! The console's journal: direct messages and exchanges through the hub, as one list by time.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;

use super::page::filter_if_given;
use super::scope::confine;
use super::tables::{exchanges, messages};
use super::{Db, Scope, StoreResult};

/// These are written out, so that the planner sees that the partial indexes apply.
const IS_DIRECT: &str = "channel <> 'smev'";
const IS_THROUGH_HUB: &str = "channel = 'smev'";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Message,
    Exchange,
}

/// A row's position in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub at: i64,
    pub source: Source,
    pub id: i64,
}

#[derive(Clone)]
pub struct JournalQuery {
    pub scope: Scope,
    pub kind: Option<String>,
    pub system: Option<String>,
    /// Empty for all.
    pub states: Vec<String>,
    pub except_kinds: Vec<String>,
    pub from: i64,
    /// Not included.
    pub before: Position,
}

/// How many things wait, and since when the oldest has.
#[derive(Clone, Copy, Default)]
pub struct Backlog {
    pub size: i64,
    pub since: Option<i64>,
}

/// The boxed query for the rows of a table that match. `$at` is the table's column of time.
macro_rules! matching {
    ($table:ident, $at:expr, $channel:expr, $source:expr, $query:expr) => {{
        let Position { at, id, .. } = $query.before.within($source);
        let mut select = $table::table.filter(sql::<Bool>($channel)).into_boxed();
        select = select.filter($at.between($query.from, at)).filter($at.lt(at).or($table::id.lt(id)));
        confine!(select, $table, $query.scope);
        filter_if_given!(select, $table::kind, &$query.kind);
        filter_if_given!(select, $table::system, &$query.system);
        if !$query.states.is_empty() {
            select = select.filter($table::state.eq_any(&$query.states));
        }
        if !$query.except_kinds.is_empty() {
            select = select.filter($table::kind.ne_all(&$query.except_kinds));
        }
        select
    }};
}

/// The newest rows of one source.
pub fn newest(db: &mut Db, source: Source, query: &JournalQuery, limit: usize) -> StoreResult<Vec<Position>> {
    let rows: Vec<(i64, i64)> = match source {
        Source::Message => matching!(messages, messages::received_at, IS_DIRECT, source, query)
            .select((messages::received_at, messages::id))
            .order((messages::received_at.desc(), messages::id.desc()))
            .limit(limit as i64)
            .load(&mut db.sql)?,
        Source::Exchange => matching!(exchanges, exchanges::created_at, IS_THROUGH_HUB, source, query)
            .select((exchanges::created_at, exchanges::id))
            .order((exchanges::created_at.desc(), exchanges::id.desc()))
            .limit(limit as i64)
            .load(&mut db.sql)?,
    };
    Ok(rows.into_iter().map(|(at, id)| Position { at, source, id }).collect())
}

/// The exchanges that match, counted no further than `most`.
pub fn exchange_backlog(db: &mut Db, query: &JournalQuery, most: i64) -> StoreResult<Backlog> {
    let select = matching!(exchanges, exchanges::created_at, IS_THROUGH_HUB, Source::Exchange, query);
    let oldest = select.select(exchanges::created_at).order(exchanges::created_at).limit(most);
    Ok(Backlog::of(&oldest.load(&mut db.sql)?))
}

impl JournalQuery {
    pub fn all(scope: &Scope) -> Self {
        Self {
            scope: scope.clone(),
            kind: None,
            system: None,
            states: Vec::new(),
            except_kinds: Vec::new(),
            from: 0,
            before: Position::at(i64::MAX),
        }
    }
}

impl Position {
    /// Everything earlier than this time comes before it.
    pub fn at(at: i64) -> Self {
        Self { at, source: Source::Message, id: 0 }
    }

    /// The same point of the list, as a position among one source's rows.
    fn within(self, source: Source) -> Self {
        let id = match source.cmp(&self.source) {
            std::cmp::Ordering::Less => i64::MAX,
            std::cmp::Ordering::Equal => self.id,
            std::cmp::Ordering::Greater => 0,
        };
        Self { at: self.at, source, id }
    }
}

impl Backlog {
    pub(super) fn of(times: &[i64]) -> Self {
        Self { size: times.len() as i64, since: times.iter().min().copied() }
    }

    pub fn add(&mut self, other: Self) {
        self.size += other.size;
        self.since = self.since.into_iter().chain(other.since).min();
    }
}
