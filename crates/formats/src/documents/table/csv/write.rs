use std::io;

use super::GUARDED;
use crate::documents::Body;
use crate::documents::spelling::looks_damaged;
use crate::documents::spool::Spool;
use crate::documents::table::spread::{Output, Placed, in_a_row};
use crate::schema::rules::to_number;
use crate::xml::{Flow, Position};

pub struct Writer {
    spool: Spool,
    /// Whether each column holds numbers.
    numeric: Vec<bool>,
}

impl Writer {
    pub fn new(headings: &[String], numeric: Vec<bool>) -> Self {
        let mut writer = Self { spool: Spool::default(), numeric };
        writer.spool.rope.tail.extend_from_slice("\u{FEFF}".as_bytes());
        writer.line(&in_a_row(headings));
        writer
    }

    fn line(&mut self, cells: &[Placed<'_>]) {
        let out = &mut self.spool.rope.tail;
        let mut last = 0;
        for &(_, column, text) in cells {
            out.resize(out.len() + column - std::mem::replace(&mut last, column), b',');
            let is_guarded = if self.numeric[column] && to_number(text).is_some() {
                false
            } else {
                text.starts_with(GUARDED) || text.trim() != text || looks_damaged(text)
            };
            let quote = if text.contains([',', ';', '\t', '"', '\n', '\r']) { "\"" } else { "" };
            out.extend_from_slice(quote.as_bytes());
            out.extend(is_guarded.then_some(b'\''));
            out.extend_from_slice(
                if quote.is_empty() {
                    text.into()
                } else {
                    std::borrow::Cow::from(text.replace('"', "\"\""))
                }
                .as_bytes(),
            );
            out.extend_from_slice(quote.as_bytes());
        }
        out.resize(out.len() + self.numeric.len().saturating_sub(last + 1), b',');
        out.extend_from_slice(b"\r\n");
    }
}

impl Output for Writer {
    fn row(&mut self, cells: &[Placed<'_>], _: Position) -> Flow {
        self.line(cells);
        Ok(self.spool.scratch.relieve(&mut self.spool.rope)?)
    }

    fn finish(self: Box<Self>) -> io::Result<Body> {
        Ok(self.spool.finish())
    }
}
