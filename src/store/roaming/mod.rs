//! What roaming keeps: packages, logical messages, links and documents.

mod documents;
mod messages;
mod packages;
mod rows;
mod tables;

use diesel::prelude::*;
pub use rows::*;

use self::tables::{roaming_contents as contents, roaming_hops as hops};
use super::connection::on_either;
use super::statements::{Fetch, insert};
use super::{Db, StoreError};

/// A list's conditions. Each list ignores those that it has no column for.
#[derive(Default)]
pub struct Selection {
    /// Empty for all.
    pub systems: Vec<String>,
    pub is_outgoing: Option<bool>,
    pub state: Option<String>,
    /// Either side's id, in upper case.
    pub participant: Option<String>,
    pub name: Option<String>,
    /// Notices, second titles and the like too.
    pub with_steps: bool,
    /// Only the documents that have a signature which waits for a decision.
    pub awaits_decision: bool,
}

/// A page of the rows that `$matching` gives a boxed query for.
macro_rules! page {
    ($db:expr, $table:ident, $row:ty, $matching:expr, $window:expr) => {{
        let page =
            $matching().filter($table::id.lt($window.before.unwrap_or(i64::MAX))).order($table::id.desc());
        let rows = page.limit($window.limit as i64 + 1).load(&mut $db.sql)?;
        Ok($crate::store::Page::of(
            rows,
            $matching().count().get_result(&mut $db.sql)?,
            $window,
            |row: &$row| row.id,
        ))
    }};
}

/// Narrows a boxed query on a table that has a system, two participants and a state.
macro_rules! narrow {
    ($select:ident, $table:ident, $selection:expr) => {
        if !$selection.systems.is_empty() {
            $select = $select.filter($table::system.eq_any(&$selection.systems));
        }
        if let Some(id) = &$selection.participant {
            $select = $select.filter($table::own.eq(id).or($table::other.eq(id)));
        }
        if let Some(state) = &$selection.state {
            $select = $select.filter($table::state.eq(state));
        }
    };
}
use {narrow, page};

impl Db {
    /// Whoever changes a message, a link or a document holds this first, so nodes take turns.
    pub fn hold_roaming(&mut self) -> Result<(), StoreError> {
        // No request id has a control character.
        self.hold_request_id("\u{1}roaming")
    }

    pub fn add_content(&mut self, bytes: &[u8]) -> Result<i64, StoreError> {
        Ok(insert!(self, contents, contents::bytes.eq(bytes))?)
    }

    pub fn content(&mut self, id: i64) -> Result<Vec<u8>, StoreError> {
        Ok(contents::table.find(id).select(contents::bytes).row(self)?)
    }

    pub fn put_hop(&mut self, trace: &str, neighbour: &str) -> Result<(), StoreError> {
        let insert =
            diesel::insert_into(hops::table).values((hops::trace.eq(trace), hops::neighbour.eq(neighbour)));
        on_either!(self, |sql| insert
            .on_conflict(hops::trace)
            .do_update()
            .set(hops::neighbour.eq(neighbour))
            .execute(sql))?;
        Ok(())
    }

    pub fn hop(&mut self, trace: &str) -> Result<Option<String>, StoreError> {
        Ok(hops::table.find(trace).select(hops::neighbour).row(self).optional()?)
    }
}
