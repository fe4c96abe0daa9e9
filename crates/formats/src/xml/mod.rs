//! XML as it arrives: decoding, a strict streaming reader with limits, a tree and a writer.

mod attributes;
mod chars;
mod declaration;
mod decoder;
mod encoding;
mod error;
mod excerpt;
mod markup;
mod namespaces;
mod nesting;
mod reader;
mod recode;
mod source;
mod tag;
mod tokens;
mod tree;
mod verbatim;
mod visitor;
mod writer;

pub use chars::{is_blank, is_legal, is_name, is_name_char, is_ncname, is_space};
pub use encoding::{EncodingInfo, decode_plain, plain_encoding};
pub use error::{Cause, Position, XmlError};
pub use excerpt::{Excerpt, excerpts};
pub use markup::MarkupEncoder;
pub use namespaces::{Binding, resolve};
pub use reader::read;
pub use recode::{Recoded, encode, to_utf8};
pub use tag::{Attribute, Tag};
pub use tree::{Element, OwnedAttribute, TreeBuilder};
pub use verbatim::{Name, Part, Verbatim};
pub use visitor::{Flow, Visitor};
pub use writer::{Writer, escape_attribute, escape_text};

pub const XML_NS: &str = "http://www.w3.org/XML/1998/namespace";
pub const XSD_NS: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI_NS: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub const MAX_DEPTH: usize = 100;
/// The most attributes of one element, namespace declarations included.
pub const MAX_ATTRIBUTES: usize = 256;
/// The longest name or namespace URI, in UTF-8.
pub const MAX_NAME_BYTES: usize = 1024;
/// The most namespace declarations in scope at once.
pub const MAX_NAMESPACES: usize = 512;
/// The longest tag, comment or text of an element, in UTF-8.
pub const MAX_TOKEN_BYTES: usize = 16 << 20;
/// The most elements and attributes of a document that is held in memory whole.
pub const MAX_TREE_NODES: usize = 1_000_000;
