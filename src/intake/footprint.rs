//! Estimates of the memory that the intake's things take at the height of a change, besides their text. The `limits`
//! benchmark compares them with what the process takes.

use super::document::Header;

pub const ROW: usize = 2300;
pub const CODE: usize = 550;
pub const SCAN: usize = 200;
/// A directory's entry as the store gives it.
pub const STORED_ENTRY: usize = 600;
/// A parsed entry takes this many times the size of its JSON.
pub const ENTRY_FACTOR: usize = 10;
pub const HEADER: usize = 8000;

/// Of a stored document with all its rows and codes.
pub fn document(header: &Header) -> u64 {
    (header.rows * ROW + (header.codes.listed + header.codes.extra) * CODE) as u64
}
