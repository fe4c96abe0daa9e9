//! XSD 1.0: read into the model, and written from it.

mod attributes;
mod complex;
mod elements;
mod file;
mod grammar;
mod keys;
mod reader;
mod schematron;
mod simple;
mod sources;
mod write;
mod write_rules;

pub use file::SchemaFile;
pub use reader::{Loaded, read, read_files};
pub use write::write;

const SCHEMATRON_NS: &str = "http://purl.oclc.org/dsdl/schematron";
const USCH_NS: &str = "http://www.unisoftware.ru/schematron-extensions";
