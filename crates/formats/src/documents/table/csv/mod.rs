//! CSV: written by the `csv` crate, and read by our own parser, which refuses stray quotes.

mod read;
mod write;

pub(super) use read::grids;
pub(super) use write::Writer;

/// A spreadsheet runs a cell that starts with one of these as a formula. The apostrophe is its mark for text.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];
