//! Whole documents: which format one is in, whether it is right, and how to read, make, answer and print one.

mod archive;
mod bundled;
mod catalogue;
mod check;
mod contents;
mod derived;
mod encoding;
mod file_set;
mod fix;
mod format;
mod head;
pub mod json;
mod names;
mod normalise;
pub mod outline;
mod output;
pub mod partial;
mod print;
mod random;
mod read;
mod records;
mod reply;
mod rows;
mod sample;
mod select;
mod spool;
mod table;
mod template;
mod write;

pub use archive::{Archive, ArchiveError};
pub use catalogue::{Catalogue, CatalogueError, Listing};
pub use check::{CheckError, FormatSource, NameCheck, Recognised, Report, ReportView, check};
pub use contents::{Checker, Contents, Item, base_name, has_extension, is_checked};
pub use encoding::encoding_warnings;
pub use file_set::FileSet;
pub use fix::{FixError, fix};
pub use format::Format;
pub use output::{Document, MakeError, MakeOutput, Origin};
pub use print::{labelled_fields, page_environment, print, print_stamped};
pub use read::{ReadOptions, Shape, read, split_records};
pub use records::Records;
pub use reply::{
    Acceptance, OutcomeError, ReceivedFile, Replier, ReplyOptions, is_about_addressee, merge_json,
    with_differences, write_merged,
};
pub use sample::{Detail, Sample, SampleOptions};
pub use spool::{Body, Spool};
pub use table::{Table, TableKind, plain_table};
pub use write::{Input, WriteOptions, write, write_observed};
