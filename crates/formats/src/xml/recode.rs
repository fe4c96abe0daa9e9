//! A document's text in another encoding, without touching its markup.

use std::io::Read;

use encoding_rs::Encoding;

use super::source::Source;
use super::{Position, XmlError, is_space};

/// The text of a document in pieces, with its declaration replaced by one that names `encoding`.
pub struct Recoded<R> {
    source: Source<R>,
    /// Given with the first piece.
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
            Err(fault) => return Some(Err(fault.at(self.at))),
        };
        self.at = self.at.after(chunk.as_bytes());
        let content = chunk.trim_start_matches(is_space);
        let Some(declaration) = self.declaration.take_if(|_| !content.is_empty()) else {
            return Some(Ok(if self.declaration.is_some() { String::new() } else { chunk.to_owned() }));
        };
        let old = content
            .strip_prefix("<?xml")
            .filter(|rest| rest.starts_with(is_space))
            .and_then(|rest| rest.split_once("?>"));
        Some(Ok(
            old.map_or_else(|| format!("{declaration}{chunk}"), |(_, rest)| format!("{declaration}{rest}"))
        ))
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
