//! XLSX, streamed both ways. The reader is our own: the crates keep a sheet's strings in memory, and do not give a cell's
//! number format, which is where a spreadsheet keeps a code's leading zeros.

mod cells;
mod numbers;
mod part;
mod strings;
mod workbook;
mod write;

pub(super) use workbook::sheets;
pub(super) use write::Writer;
