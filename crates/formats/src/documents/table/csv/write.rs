//! CSV as RFC 4180 has it, in UTF-8 with the byte-order mark that Excel needs.

use std::borrow::Cow;
use std::io::{self, Write};

use csv::{QuoteStyle, Terminator, WriterBuilder};

use super::GUARDED;
use crate::documents::Body;
use crate::documents::normalise::looks_damaged;
use crate::documents::spool::Spool;
use crate::documents::table::{PlacedCell, RowWriter};
use crate::schema::rules::to_number;
use crate::xml::{Flow, Position};

pub struct Writer {
    spool: Spool,
    /// Whether each column holds numbers.
    numeric: Vec<bool>,
}

impl Writer {
    pub fn new(headings: &[String], numeric: Vec<bool>) -> io::Result<Self> {
        let mut writer = Self { spool: Spool::default(), numeric };
        writer.spool.write_all("\u{FEFF}".as_bytes())?;
        writer.line(&PlacedCell::row_of(headings))?;
        Ok(writer)
    }

    fn line(&mut self, cells: &[PlacedCell<'_>]) -> io::Result<()> {
        let mut fields = vec![Cow::Borrowed(""); self.numeric.len()];
        for &PlacedCell { column, text, .. } in cells {
            let is_number = self.numeric[column] && to_number(text).is_some();
            fields[column] = if is_number { text.into() } else { guarded(text) };
        }
        // A spreadsheet may split a line at semicolons or tabs too, and so start a formula inside a value.
        // The library quotes for one more character than the separator, as its `comment`, and not for two.
        let has_tab = cells.iter().any(|cell| cell.text.contains('\t'));
        let mut csv = WriterBuilder::new()
            .terminator(Terminator::CRLF)
            .comment(Some(b';'))
            .quote_style(if has_tab { QuoteStyle::Always } else { QuoteStyle::Necessary })
            .buffer_capacity(1024)
            .from_writer(&mut self.spool);
        csv.write_record(fields.iter().map(|field| field.as_bytes()))?;
        csv.flush()
    }
}

impl RowWriter for Writer {
    fn row(&mut self, cells: &[PlacedCell<'_>], _: Position) -> Flow {
        Ok(self.line(cells)?)
    }

    fn finish(self: Box<Self>) -> io::Result<Body> {
        Ok(self.spool.finish())
    }
}

/// Puts an apostrophe before text that would otherwise be run as a formula, trimmed, or refused as damaged.
fn guarded(text: &str) -> Cow<'_, str> {
    if text.starts_with(GUARDED) || text.trim() != text || looks_damaged(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}
