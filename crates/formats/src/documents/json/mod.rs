//! Documents as JSON: attributes and children are plain keys, whatever may repeat is an array, and values are strings.

mod builder;
mod content;
pub mod keys;
mod parser;
mod printer;
mod schema;
mod syntax;

pub use builder::ContentBuilder;
pub use content::{Content, Node};
pub use parser::{JsonInput, Parser};
pub use printer::Printer;
pub use schema::json_schema;
use serde_json::Value;

/// The key of the text of an element that has attributes too.
pub const TEXT: &str = "#text";
/// Beside the root, the key of those parts of the file's name that the content does not give.
pub const NAME: &str = "#name";

/// A value as a list: an array's items, nothing for null, or else the value alone.
pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        _ => std::slice::from_ref(value),
    }
}
