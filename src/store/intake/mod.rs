//! What the УПД intake keeps: directories, documents with their lines, and the fate of those that came by roaming.
//!
//! These tables are changed by `Store::write_long`, so every write here is a `Db::step` of bounded size.

pub mod arrivals;
pub mod documents;
pub mod entries;
pub mod lines;
mod tables;

pub use arrivals::{Arrival, ArrivalState};
pub use documents::{DocumentRow, Selection, UpdState};
pub use entries::EntryRow;
pub use lines::{LineKind, LineQuery, LineRow};

/// A LIKE pattern, with `!` as its escape, for the `words` that hold this text.
fn holding(text: &str) -> String {
    let escaped = text.to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
    format!("%{}%", escaped.replace('\0', " "))
}
