//! Whole documents: which format one is in, whether it is right, and how to read, make, answer and print one.

mod archive;
mod bundled;
mod catalogue;
mod check;
mod contents;
mod encoding;
mod fix;
mod format;
mod head;
pub mod json;
mod links;
mod made;
mod names;
pub mod outline;
pub mod partial;
mod print;
mod read;
mod records;
mod reply;
mod rows;
mod sample;
mod select;
mod spelling;
mod spool;
mod table;
mod template;
mod write;

pub use archive::Archive;
pub use catalogue::{Catalogue, CatalogueError, Listing};
pub use check::{Against, CheckError, Recognised, Report, ReportView, check};
pub use contents::{Checker, Contents, Item, base_name, has_extension, is_checked};
pub use encoding::encoding_warnings;
pub use fix::{FixError, fix};
pub use format::Format;
pub use links::Company;
pub use made::{Document, Made, MakeError, Origin};
pub use print::{labelled, page_environment, print, print_stamped};
pub use read::{Reading, Shape, read, take_apart};
pub use records::Records;
pub use reply::{
    Acceptance, Received, Replier, Wishes, is_about_addressee, merge_json, merged, with_differences,
};
pub use sample::{Detail, Sample, SampleOptions};
pub use spool::Body;
pub use table::{Table, TableKind, plain_table};
pub use write::{Input, Writing, write, write_and_show};
