//! How many messages the journal has for each hour, system, kind and state. Triggers on `messages` keep these counts.

use diesel::prelude::*;

use super::scope::confine;
use super::tables::message_counts as counts;
use super::{Db, Direction, MessageState, Scope, StoreResult};

/// Several rows may be about the same messages. Their numbers add up.
#[derive(Queryable, Selectable)]
#[diesel(table_name = counts)]
pub struct MessageCount {
    /// Since 1970.
    pub hour: i64,
    pub kind: String,
    pub direction: Direction,
    pub state: MessageState,
    pub messages: i64,
}

pub fn since(db: &mut Db, scope: &Scope, hour: i64) -> StoreResult<Vec<MessageCount>> {
    let mut select = counts::table.filter(counts::hour.ge(hour).and(counts::messages.ne(0))).into_boxed();
    confine!(select, counts, scope);
    Ok(select.select(MessageCount::as_select()).load(&mut db.sql)?)
}

/// Each system and kind that has any message. Every pair is one step in the index, however long its history is.
pub fn systems_and_kinds(db: &mut Db, scope: &Scope) -> StoreResult<Vec<(String, String)>> {
    let pairs = counts::table.select((counts::system, counts::kind)).order((counts::system, counts::kind));
    let mut found = Vec::new();
    let mut next: Option<(String, String)> = pairs.first(&mut db.sql).optional()?;
    while let Some((system, kind)) = next {
        let next_kind = counts::system.eq(&system).and(counts::kind.gt(&kind));
        next = pairs.filter(next_kind).first(&mut db.sql).optional()?;
        if next.is_none() {
            next = pairs.filter(counts::system.gt(&system)).first(&mut db.sql).optional()?;
        }
        if scope.has(&system, &kind) {
            found.push((system, kind));
        }
    }
    Ok(found)
}
