//! A workbook's shared strings, which may be too many to hold, and the `_x000D_` escapes in any string.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::text::text;
use crate::xml::{Flow, MAX_TOKEN_BYTES, Position, Tag, Visitor, XmlError};

/// The strings that come first are those that repeat most.
const HELD_BYTES: usize = 8 << 20;
const MAX_STRINGS: usize = 1 << 24;

static ESCAPE: LazyLock<Result<Regex, regex::Error>> = LazyLock::new(|| Regex::new("_x([0-9A-Fa-f]{4})_"));

#[derive(Default)]
pub struct Strings {
    /// Where each ends, as if `held` and the file were one.
    ends: Vec<u32>,
    held: String,
    /// With its position.
    rest: Option<(BufReader<File>, usize)>,
}

#[derive(Default)]
pub struct Collector {
    strings: Strings,
    rest: Option<BufWriter<File>>,
    item: RichText,
    depth: usize,
}

/// The text of a shared string or of a cell, without its phonetic guides.
#[derive(Default)]
pub struct RichText {
    text: String,
    /// For each open element: whether it holds text, and whether it is a guide.
    open: Vec<(bool, bool)>,
}

impl Strings {
    pub fn get(&mut self, index: usize) -> io::Result<String> {
        let missing = || io::Error::other(format!("there is no shared string {index}"));
        let end = *self.ends.get(index).ok_or_else(missing)? as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        let (Some((file, position)), None) = (&mut self.rest, self.held.get(start..end)) else {
            return self.held.get(start..end).map(str::to_owned).ok_or_else(missing);
        };
        let mut bytes = vec![0; end - start];
        file.seek_relative((start - self.held.len()) as i64 - *position as i64)?;
        file.read_exact(&mut bytes)?;
        *position = end - self.held.len();
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}

impl Collector {
    pub fn finish(self) -> io::Result<Strings> {
        let file = self.rest.map(BufWriter::into_inner).transpose()?;
        let rest = file
            .map(|mut file| file.rewind().map(|()| (BufReader::with_capacity(4096, file), 0)))
            .transpose()?;
        Ok(Strings { rest, ..self.strings })
    }

    fn add(&mut self, text: &str) -> Flow {
        let Strings { ends, held, .. } = &mut self.strings;
        let end = u32::try_from(text.len())
            .ok()
            .and_then(|length| length.checked_add(ends.last().copied().unwrap_or(0)));
        let too_many = || {
            XmlError::limit(
                Position::START,
                text!("число разных строк в книге", "the number of different strings in a workbook"),
                MAX_STRINGS,
            )
        };
        ends.push(end.filter(|_| ends.len() < MAX_STRINGS).ok_or_else(too_many)?);
        match &mut self.rest {
            None if held.len() < HELD_BYTES => held.push_str(text),
            None => self.rest.insert(BufWriter::new(tempfile::tempfile()?)).write_all(text.as_bytes())?,
            Some(file) => file.write_all(text.as_bytes())?,
        }
        Ok(())
    }
}

impl Visitor for Collector {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.depth += 1;
        self.item.start(tag)
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        self.item.text(text, at)
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        self.item.end()?;
        if self.depth == 1 {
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
            u32::from_str_radix(&found[1], 16)
                .ok()
                .and_then(char::from_u32)
                .map_or(found[0].to_owned(), String::from)
        };
        match ESCAPE.as_ref() {
            Ok(escape) if text.contains("_x") => escape.replace_all(&text, character).into_owned(),
            _ => text,
        }
    }
}

impl Visitor for RichText {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let is_guide = tag.local == "rPh" || self.open.last().is_some_and(|&(_, is_guide)| is_guide);
        self.open.push((matches!(tag.local, "t" | "v"), is_guide));
        Ok(())
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        if self.open.last() == Some(&(true, false)) {
            self.text.push_str(text);
        }
        if self.text.len() > MAX_TOKEN_BYTES { Err(XmlError::token_limit(at)) } else { Ok(()) }
    }

    fn end(&mut self) -> Flow {
        self.open.pop();
        Ok(())
    }
}

/// Text that looks like an escape has its underscore escaped.
pub fn escaped(text: &str) -> Cow<'_, str> {
    match ESCAPE.as_ref() {
        Ok(escape) if text.contains("_x") && escape.is_match(text) => text.replace("_x", "_x005F_x").into(),
        _ => text.into(),
    }
}
