//! What the УПД intake keeps: directories, documents with their lines, and the fate of those that came by roaming.

pub mod arrivals;
pub mod directories;
pub mod documents;
pub mod lines;
mod tables;

pub use arrivals::{Arrival, ArrivalState};
pub use directories::EntryRow;
pub use documents::{DocumentRow, Selection, UpdState};
pub use lines::{LineQuery, LineRow};

use super::locks;
use super::{Db, StoreError};

/// Whoever changes a directory or a document holds this first, so nodes take turns.
pub fn lock(db: &mut Db) -> Result<(), StoreError> {
    locks::lock(db, "intake")
}

/// A LIKE pattern, with `!` as its escape, for the `words` that hold this text.
fn holding(text: &str) -> String {
    format!(
        "%{}%",
        text.to_lowercase().replace('\0', " ").replace('!', "!!").replace('%', "!%").replace('_', "!_")
    )
}
