//! The bytes of memory that one row, code or scan takes while a document is worked on, besides its text. They are estimates,
//! from the peaks of the `load-jobs` part of the `limits` benchmark.

pub const ROW: usize = 2300;
pub const CODE: usize = 550;
pub const SCAN: usize = 200;
/// A directory's entry as the store gives it.
pub const STORED_ENTRY: usize = 600;
/// A parsed entry takes this many times the size of its JSON.
pub const ENTRY_FACTOR: usize = 10;
/// A document's header, in a list of documents.
pub const HEADER: usize = 8000;
