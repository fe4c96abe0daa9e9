//! What the УПД intake keeps: directories, documents with their lines, and the fate of those that came by roaming.

mod arrivals;
mod directories;
mod documents;
mod lines;
mod tables;

pub use arrivals::{Arrival, ArrivalState};
pub use directories::EntryRow;
pub use documents::{DocumentRow, Selection, UpdState};
pub use lines::{LineQuery, LineRow};

use super::{Db, StoreError};

impl Db {
    /// Whoever changes a directory or a document holds this first, so nodes take turns.
    pub fn hold_intake(&mut self) -> Result<(), StoreError> {
        self.hold_request_id("\u{1}intake")
    }
}

/// A LIKE pattern, with `!` as its escape, for the `words` that hold this text.
fn holding(text: &str) -> String {
    format!(
        "%{}%",
        text.to_lowercase().replace('\0', " ").replace('!', "!!").replace('%', "!%").replace('_', "!_")
    )
}
