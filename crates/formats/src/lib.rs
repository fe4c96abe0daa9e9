//! XML, the schema model and its validator, and the documents that are checked, read, written and printed by it.
//! Nothing here knows of the database, HTTP or async.

pub mod documents;
pub mod guid;
pub mod memory;
pub mod schema;
pub mod text;
pub mod xml;
