//! A workbook's shared strings, which may be too many to hold, and the `_x000D_` escapes in any string.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::part::{PartVisitor, StartTag};
use crate::memory::Held;
use crate::text::text;
use crate::xml::{Flow, MAX_TOKEN_BYTES, Position, XmlError};

/// How much stays in memory. The strings that come first are those that repeat most.
const HELD_BYTES: usize = 8 << 20;
const MAX_STRINGS: usize = 1 << 24;

static ESCAPE: LazyLock<Result<Regex, regex::Error>> = LazyLock::new(|| Regex::new("_x([0-9A-Fa-f]{4})_"));

#[derive(Default)]
pub struct Strings {
    /// The offset of each string's end, as if the file followed `held`.
    ends: Vec<u32>,
    held: String,
    /// The strings that did not fit in memory, and the position in that file.
    rest: Option<(BufReader<File>, usize)>,
    memory: Held,
}

#[derive(Default)]
pub struct Collector {
    strings: Strings,
    rest: Option<BufWriter<File>>,
    item: RichText,
}

/// The text of a shared string or of a cell, without its phonetic guides.
#[derive(Default)]
pub struct RichText {
    text: String,
    open: Vec<Role>,
}

/// What an open element is to the text.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Text,
    PhoneticGuide,
    Other,
}

impl Strings {
    pub fn get(&mut self, index: usize) -> io::Result<String> {
        let missing = || io::Error::other(format!("there is no shared string {index}"));
        let end = *self.ends.get(index).ok_or_else(missing)? as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        if let Some(text) = self.held.get(start..end) {
            return Ok(text.to_owned());
        }
        let (file, position) = self.rest.as_mut().ok_or_else(missing)?;
        let mut bytes = vec![0; end - start];
        file.seek_relative((start - self.held.len()) as i64 - *position as i64)?;
        file.read_exact(&mut bytes)?;
        *position = end - self.held.len();
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}

impl Collector {
    pub fn finish(self) -> io::Result<Strings> {
        let Some(writer) = self.rest else { return Ok(self.strings) };
        let mut file = writer.into_inner()?;
        file.rewind()?;
        Ok(Strings { rest: Some((BufReader::with_capacity(4096, file), 0)), ..self.strings })
    }

    fn add(&mut self, text: &str) -> Flow {
        let Strings { ends, held, memory, .. } = &mut self.strings;
        memory.grow_to(ends.capacity() * size_of::<u32>() + held.capacity())?;
        let start = ends.last().map_or(0, |&end| end as usize);
        match u32::try_from(start + text.len()) {
            Ok(end) if ends.len() < MAX_STRINGS => ends.push(end),
            _ => {
                let what =
                    text!("число разных строк в книге", "the number of different strings in a workbook");
                return Err(XmlError::limit(Position::START, what, MAX_STRINGS));
            }
        }
        match &mut self.rest {
            None if held.len() < HELD_BYTES => held.push_str(text),
            None => self.rest.insert(BufWriter::new(tempfile::tempfile()?)).write_all(text.as_bytes())?,
            Some(file) => file.write_all(text.as_bytes())?,
        }
        Ok(())
    }
}

impl PartVisitor for Collector {
    fn start(&mut self, tag: &StartTag<'_>) -> Flow {
        self.item.start(tag)
    }

    fn text(&mut self, text: &str) -> Flow {
        self.item.text(text)
    }

    fn end(&mut self) -> Flow {
        self.item.end()?;
        if self.item.open.len() == 1 {
            let text = self.item.take();
            self.add(&text)?;
        }
        Ok(())
    }
}

impl RichText {
    pub fn take(&mut self) -> String {
        let text = std::mem::take(&mut self.text);
        let character = |found: &Captures<'_>| {
            let character = u32::from_str_radix(&found[1], 16).ok().and_then(char::from_u32);
            character.map_or(found[0].to_owned(), String::from)
        };
        match ESCAPE.as_ref() {
            Ok(escape) if text.contains("_x") => escape.replace_all(&text, character).into_owned(),
            _ => text,
        }
    }
}

impl PartVisitor for RichText {
    fn start(&mut self, tag: &StartTag<'_>) -> Flow {
        self.open.push(match tag.local {
            _ if self.open.last() == Some(&Role::PhoneticGuide) => Role::PhoneticGuide,
            "rPh" => Role::PhoneticGuide,
            "t" | "v" => Role::Text,
            _ => Role::Other,
        });
        Ok(())
    }

    fn text(&mut self, text: &str) -> Flow {
        if self.open.last() == Some(&Role::Text) {
            self.text.push_str(text);
        }
        if self.text.len() > MAX_TOKEN_BYTES { Err(XmlError::token_limit(Position::START)) } else { Ok(()) }
    }

    fn end(&mut self) -> Flow {
        self.open.pop();
        Ok(())
    }
}
