//! What the УПД intake keeps: directories, documents with their lines, and the fate of those that came by roaming.

pub mod arrivals;
pub mod documents;
pub mod entries;
pub mod lines;
mod tables;

pub use arrivals::{Arrival, ArrivalState};
pub use documents::{DocumentRow, Selection, UpdState};
pub use entries::EntryRow;
pub use lines::{LineKind, LineQuery, LineRow};

use super::{Db, StoreResult, locks};

/// A transaction that changes a directory or a document takes this lock first, so nodes take turns.
pub fn lock(db: &mut Db) -> StoreResult<()> {
    locks::lock(db, "intake")
}

/// A LIKE pattern, with `!` as its escape, for the `words` that hold this text.
fn holding(text: &str) -> String {
    let escaped = text.to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
    format!("%{}%", escaped.replace('\0', " "))
}
