//! What roaming keeps: packages, logical messages, links and documents.

pub mod documents;
pub mod messages;
pub mod packages;
mod rows;
mod tables;

use diesel::prelude::*;
pub use rows::*;

use self::tables::{roaming_contents as contents, roaming_hops as hops};
use super::connection::on_either;
use super::locks;
use super::page::page;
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
use narrow;

/// Whoever changes a message, a link or a document holds this first, so nodes take turns.
pub fn lock(db: &mut Db) -> Result<(), StoreError> {
    locks::lock(db, "roaming")
}

pub fn add_content(db: &mut Db, bytes: &[u8]) -> Result<i64, StoreError> {
    Ok(diesel::insert_into(contents::table)
        .values(contents::bytes.eq(bytes))
        .returning(contents::id)
        .get_result(&mut db.sql)?)
}

pub fn content(db: &mut Db, id: i64) -> Result<Vec<u8>, StoreError> {
    Ok(contents::table.find(id).select(contents::bytes).first(&mut db.sql)?)
}

pub fn put_hop(db: &mut Db, trace: &str, neighbour: &str) -> Result<(), StoreError> {
    let insert =
        diesel::insert_into(hops::table).values((hops::trace.eq(trace), hops::neighbour.eq(neighbour)));
    on_either!(db, |sql| insert
        .on_conflict(hops::trace)
        .do_update()
        .set(hops::neighbour.eq(neighbour))
        .execute(sql))?;
    Ok(())
}

pub fn hop(db: &mut Db, trace: &str) -> Result<Option<String>, StoreError> {
    Ok(hops::table.find(trace).select(hops::neighbour).first(&mut db.sql).optional()?)
}
