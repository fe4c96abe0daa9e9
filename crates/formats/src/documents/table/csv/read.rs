//! Reads CSV as people save it. Quotes are checked strictly, or one stray quote would swallow the rows after it.

use std::io::{BufRead, BufReader, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::GUARDED;
use crate::documents::normalise::{DecimalMark, StoredAs};
use crate::documents::spool::SharedFile;
use crate::documents::table::{Cell, Grid, Row, RowVisitor, refusal, wrong_encoding};
use crate::text::text;
use crate::xml::{Flow, XmlError, plain_encoding};

const SEPARATORS: [u8; 4] = *b",;\t|";
const MAX_ROW_BYTES: usize = 16 << 20;
const MAX_CELLS: usize = 16_384;
const CHUNK_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Plain,
    Quoted,
    /// Just after a quote inside quotes: the closing one, or the first of two.
    Closed,
}

struct Parser {
    separator: u8,
    encoding: &'static Encoding,
    row: Row,
    row_bytes: usize,
    field: Vec<u8>,
    state: State,
    previous: u8,
}

/// Gives one grid for each separator that the file may have.
pub fn grids(file: SharedFile) -> Result<Vec<Grid>, XmlError> {
    // The encoding shows only from the first byte outside ASCII, which may be far into the file.
    let mut input = file.clone();
    let mut chunk = Vec::new();
    while chunk.is_ascii() && !chunk.contains(&0) {
        chunk.clear();
        if input.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk)? == 0 {
            break;
        }
    }
    input.take(CHUNK_BYTES as u64).read_to_end(&mut chunk)?;
    let encoding = plain_encoding(&chunk);
    let grid = |separator: u8| {
        let file = file.clone();
        let decimal_mark = if separator == b';' { DecimalMark::Comma } else { DecimalMark::Point };
        let rows = Box::new(move |visit: RowVisitor<'_>| rows(&file, encoding, separator, visit));
        Grid { name: None, decimal_mark, rows }
    };
    Ok(SEPARATORS.map(grid).into())
}

fn rows(file: &SharedFile, encoding: &'static Encoding, separator: u8, visit: RowVisitor<'_>) -> Flow {
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .bom_override(true)
        .build_with_buffer(file.clone(), vec![0; CHUNK_BYTES])?;
    let mut input = BufReader::with_capacity(CHUNK_BYTES, decoded);
    let row = Row { number: 1, ..Row::default() };
    let field = Vec::new();
    let mut parser =
        Parser { separator, encoding, row, row_bytes: 0, field, state: State::Plain, previous: 0 };
    while let chunk @ [_, ..] = input.fill_buf()? {
        for &byte in chunk {
            parser.take(byte, visit)?;
        }
        let length = chunk.len();
        input.consume(length);
    }
    match parser.state {
        State::Quoted => Err(parser.stray_quote()),
        _ => parser.end_row(visit),
    }
}

impl Parser {
    fn take(&mut self, byte: u8, visit: RowVisitor<'_>) -> Flow {
        let previous = std::mem::replace(&mut self.previous, byte);
        self.row_bytes += 1;
        match (self.state, byte) {
            (State::Quoted, _) if self.row_bytes > MAX_ROW_BYTES => return Err(self.stray_quote()),
            _ if self.row_bytes > MAX_ROW_BYTES => {
                let what = text!("размер строки в байтах", "a row's size in bytes");
                return Err(XmlError::limit(self.row.at(0), what, MAX_ROW_BYTES));
            }
            (State::Quoted, b'"') => self.state = State::Closed,
            (State::Closed, b'"') if previous == b'"' => {
                self.field.push(byte);
                self.state = State::Quoted;
            }
            (State::Quoted, _) => self.field.push(byte),
            (_, b'\n') if previous == b'\r' => {}
            (_, b'\r' | b'\n') => return self.end_row(visit),
            _ if byte == self.separator => return self.end_cell(),
            (State::Plain, b'"') if self.field.iter().all(|&byte| byte == b' ') => {
                self.field.clear();
                self.state = State::Quoted;
            }
            (State::Plain, _) => self.field.push(byte),
            (State::Closed, b' ') => {}
            (State::Closed, _)
                if self.field.iter().any(|byte| [self.separator, b'\n', b'\r'].contains(byte)) =>
            {
                return Err(self.stray_quote());
            }
            // The quotes are part of the text, as in `"Ромашка" ООО`.
            (State::Closed, _) => {
                let blank: &[u8] = if previous == b' ' { b" " } else { b"" };
                self.field = [&b"\""[..], &self.field, b"\"", blank, &[byte]].concat();
                self.state = State::Plain;
            }
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Flow {
        let column = self.row.width;
        let whole = String::from_utf8_lossy(&self.field);
        let text = whole
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}'));
        if !text.is_empty() {
            let is_marked = |rest: &&str| {
                rest.starts_with(|c: char| GUARDED.contains(&c) || c.is_ascii_digit()) || rest.trim() != *rest
            };
            let after_apostrophe = whole.strip_prefix('\'').filter(is_marked);
            let marked = after_apostrophe.or_else(|| text.strip_prefix("=\"")?.strip_suffix('"'));
            let stored = match marked {
                _ if text.contains(char::REPLACEMENT_CHARACTER) => Err(wrong_encoding(self.encoding).into()),
                Some(_) => Ok(StoredAs::Text),
                None => Ok(StoredAs::Unknown),
            };
            self.row.cells.push(Cell::new(column, marked.unwrap_or(text).to_owned(), stored));
        }
        self.field.clear();
        self.row.width = column + 1;
        self.state = State::Plain;
        if column >= MAX_CELLS {
            let what = text!("число столбцов", "the number of columns");
            return Err(XmlError::limit(self.row.at(column), what, MAX_CELLS));
        }
        Ok(())
    }

    fn end_row(&mut self, visit: RowVisitor<'_>) -> Flow {
        self.end_cell()?;
        let next = Row { number: self.row.number + 1, ..Row::default() };
        let row = std::mem::replace(&mut self.row, next);
        self.row_bytes = 0;
        if row.cells.is_empty() { Ok(()) } else { visit(row) }
    }

    fn stray_quote(&self) -> XmlError {
        let message = text!(
            "Кавычка, которой начинается эта ячейка, не закрыта на своём месте. Кавычки внутри ячейки удваивают.",
            "The quote that starts this cell is not closed where it should be. Quotes inside a cell are doubled."
        );
        refusal(self.row.at(self.row.width), message)
    }
}
