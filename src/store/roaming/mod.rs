//! What roaming keeps: packages, logical messages, links and documents.

pub mod contents;
pub mod documents;
pub mod links;
pub mod messages;
pub mod packages;
pub mod return_routes;
mod rows;
mod tables;

pub use rows::*;

use super::page::page;
use super::{Db, StoreResult, locks};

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
    /// Whether to list the documents that are steps too, such as notices and second titles.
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

/// A transaction that changes a message, a link or a document takes this lock first, so nodes take turns.
pub fn lock(db: &mut Db) -> StoreResult<()> {
    locks::lock(db, "roaming")
}
