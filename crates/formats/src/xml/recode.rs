//! A document's text in another encoding, without touching its markup.

use std::io::Read;

use encoding_rs::Encoding;

use super::source::Source;
use super::{Position, XmlError, is_space};

/// The text of a document in pieces, with its declaration replaced by one that names `encoding`.
pub struct Recoded<R> {
    source: Source<R>,
    /// The new declaration, until it has been put before the first piece.
    declaration: Option<String>,
    at: Position,
}

impl<R: Read> Recoded<R> {
    pub fn new(input: R, encoding: &'static Encoding) -> Self {
        let declaration = format!("<?xml version=\"1.0\" encoding=\"{}\"?>", encoding.name());
        Self { source: Source::new(input, None), declaration: Some(declaration), at: Position::START }
    }
}

impl<R: Read> Iterator for Recoded<R> {
    type Item = Result<String, XmlError>;

    fn next(&mut self) -> Option<Self::Item> {
        let chunk = match self.source.next_chunk() {
            Ok("") => return None,
            Ok(chunk) => chunk,
            Err(error) => return Some(Err(XmlError { at: self.at, ..error })),
        };
        self.at = self.at.after(chunk.as_bytes());
        let content = chunk.trim_start_matches(is_space);
        let Some(declaration) = &self.declaration else { return Some(Ok(chunk.to_owned())) };
        if content.is_empty() {
            return Some(Ok(String::new()));
        }
        let old = content.strip_prefix("<?xml").filter(|rest| rest.starts_with(is_space));
        let rest = old.and_then(|old| old.split_once("?>")).map_or(chunk, |(_, rest)| rest);
        let piece = format!("{declaration}{rest}");
        self.declaration = None;
        Some(Ok(piece))
    }
}

pub fn to_utf8(bytes: &[u8]) -> Result<String, XmlError> {
    Recoded::new(bytes, encoding_rs::UTF_8).collect()
}

/// A character that the encoding lacks becomes a character reference.
pub fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    // encoding_rs has a byte for U+0098, which windows-1251 leaves unassigned and other readers refuse.
    match memchr::memmem::find(text.as_bytes(), "\u{98}".as_bytes()) {
        Some(_) => encoding.encode(&text.replace('\u{98}', "&#152;")).0.into_owned(),
        None => encoding.encode(text).0.into_owned(),
    }
}
