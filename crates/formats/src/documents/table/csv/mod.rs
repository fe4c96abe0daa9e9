//! CSV. It is written as RFC 4180 has it, in UTF-8 with the mark that Excel needs, and read as people save it.

mod read;
mod write;

pub(super) use read::readings;
pub(super) use write::Writer;

/// A spreadsheet takes a cell that starts with one of these for a formula, or the last for the mark of text.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];
