//! Scans as scanners and spreadsheets really give them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek};

use serde::Deserialize;

use super::damage::readings;
use super::footprint;
use super::marking::{GS, Marking};
use smev_formats::documents::Table;
use smev_formats::memory::{self, TEXT_COPIES};
use smev_formats::text::{Explain, Text, clip, impl_error, text};
use smev_formats::xml::{Flow, Position, XmlError, decode_plain};

const MAX_BYTES: u64 = 128 << 20;
const MAX_SCANS: usize = 1_000_000;
/// A longer line is no code, whatever else it holds.
const MAX_LINE_BYTES: usize = 2000;
/// The memory of a value of a JSON array while that is parsed.
const JSON_VALUE_BYTES: usize = 100;

#[derive(Default)]
pub struct Scans(pub(super) Vec<Scan>);

/// Why no scans could be read.
#[derive(Debug)]
pub struct ScansError(Text);

impl Explain for ScansError {
    fn text(&self) -> Text {
        self.0.clone()
    }
}
impl_error!(ScansError);

pub(super) struct Scan {
    pub line: u64,
    /// The line as it was given.
    pub text: String,
    /// The codes that the line may hold, the likeliest first.
    pub readings: Box<[Marking]>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum JsonScans {
    Bare(Vec<String>),
    Named { codes: Vec<String> },
}

impl Scans {
    /// A text with a code on each line, a table with one in each row, or a JSON array.
    pub fn read(mut file: File) -> Result<Self, ScansError> {
        let mut bytes = Vec::new();
        let unreadable = |error: io::Error| ScansError(Text::verbatim(error.to_string()));
        let size = file.metadata().map_err(unreadable)?.len().min(MAX_BYTES);
        memory::hold(size as usize * TEXT_COPIES).map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
        (&file).take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > MAX_BYTES {
            let what = text!("размер файла со сканами в байтах", "the size in bytes of a file of scans");
            return Err(ScansError(*XmlError::limit(Position::START, what, MAX_BYTES as usize).message));
        }
        if !bytes.starts_with(b"PK") && !bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
            return Self::of_text(&decode_plain(&bytes));
        }
        let mut scans = Self::default();
        let read = Table::new(file, None).each_row(|line, cells| scans.add(line, cells.join("\t"), cells));
        read.map_err(|error| ScansError(error.text()))?;
        scans.finish()
    }

    pub fn of_text(text: &str) -> Result<Self, ScansError> {
        let mut scans = Self::default();
        let after_bracket = text.trim_start().strip_prefix(['[', '{']);
        let is_json = after_bracket.is_some_and(|rest| rest.trim_start().starts_with(['"', ']']));
        let added = if is_json {
            let count = text.matches(',').count();
            memory::hold(count * JSON_VALUE_BYTES)
                .map_err(|error| ScansError(Text::verbatim(error.to_string())))?;
            let (JsonScans::Bare(codes) | JsonScans::Named { codes }) =
                serde_json::from_str(text).map_err(|error| {
                    let cause = clip(&error.to_string(), 200);
                    ScansError(text!(
                        "Нужен массив строк JSON: {cause}.",
                        "A JSON array of strings is needed: {cause}."
                    ))
                })?;
            codes.into_iter().zip(1..).try_for_each(|(code, line)| scans.add(line, code.clone(), vec![code]))
        } else {
            let lines = text.lines().flat_map(|line| line.split('\r'));
            lines.zip(1..).try_for_each(|(text, line)| scans.add(line, text.to_owned(), cells(text)))
        };
        added.map_err(|error| ScansError(error.text()))?;
        scans.finish()
    }

    /// Codes that were scanned before.
    pub(super) fn of_markings(markings: impl Iterator<Item = Marking>) -> Self {
        let scan = |(marking, line): (Marking, u64)| Scan {
            line,
            text: marking.code.clone(),
            readings: Box::new([marking]),
        };
        Self(markings.zip(1..).map(scan).collect())
    }

    fn add(&mut self, line: u64, text: String, cells: Vec<String>) -> Flow {
        let cells = if text.len() <= MAX_LINE_BYTES { &cells[..] } else { &[] };
        let readings: Box<[_]> = cells.iter().flat_map(|cell| readings(cell)).collect();
        let is_empty = text.chars().all(|c| c.is_whitespace() || ";,\"".contains(c));
        let has_number = text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 5);
        let is_heading = self.0.is_empty() && readings.is_empty() && !has_number;
        if self.0.len() == MAX_SCANS {
            let what = text!("число сканов", "the number of scans");
            return Err(XmlError::limit(Position { line, column: 1 }, what, MAX_SCANS));
        }
        if !is_empty && !is_heading {
            memory::hold(footprint::SCAN * readings.len().max(1) + text.len())?;
            self.0.push(Scan { line, text, readings });
        }
        Ok(())
    }

    fn finish(self) -> Result<Self, ScansError> {
        if self.0.is_empty() {
            return Err(ScansError(text!("Здесь нет ни одного кода.", "There is no code here.")));
        }
        Ok(self)
    }
}

impl Scan {
    /// How a document may spell this code. Some senders leave a check code in, or use codes of their own.
    pub fn spellings(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let whole = self.text.trim().replace(GS, "");
        self.readings.iter().map(|reading| reading.code.as_str().into()).chain([whole.into()])
    }
}

/// The parts of a line that may be a code. Codes have commas, semicolons and quotes, so the whole line is one.
fn cells(line: &str) -> Vec<String> {
    let mut cells = vec![line.to_owned()];
    for separator in ['\t', ';', ',', '|'] {
        if line.len() <= MAX_LINE_BYTES && line.contains([separator, '"']) {
            let new: Vec<_> =
                split(line, separator).into_iter().filter(|cell| !cells.contains(cell)).collect();
            cells.extend(new);
        }
    }
    cells
}

/// Splits a line as CSV is split: a quote counts only in a cell that starts with one.
fn split(line: &str, separator: char) -> Vec<String> {
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut is_quoted = false;
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '"' if is_quoted && chars.next_if_eq(&'"').is_some() => cell.push(c),
            '"' if is_quoted || cell.is_empty() => is_quoted = !is_quoted,
            _ if c == separator && !is_quoted => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(c),
        }
    }
    cells.push(cell);
    cells
}
