//! A worksheet's XML as rows of cells.

use std::cell::RefCell;
use std::io;

use super::numbers::{Epoch, NumberFormat};
use super::part::{PartVisitor, StartTag};
use super::strings::{RichText, Strings};
use crate::documents::normalise::StoredAs;
use crate::documents::table::{Cell, Row, RowVisitor};
use crate::text::{clip, text};
use crate::xml::Flow;

/// Excel's last column is XFD.
const MAX_COLUMNS: usize = 16_384;
/// The depths of `row` and of `c`.
const ROW: usize = 3;
const CELL: usize = 4;

/// What the cells of every sheet refer to.
pub struct CellContext {
    pub strings: RefCell<Strings>,
    pub styles: Vec<NumberFormat>,
    pub epoch: Epoch,
}

pub struct Cells<'c> {
    context: &'c CellContext,
    visit: RowVisitor<'c>,
    depth: usize,
    row: Row,
    next_column: usize,
    open: Option<Open>,
    value: RichText,
}

struct Open {
    /// The cell's `t` attribute.
    kind: String,
    format: NumberFormat,
    has_formula: bool,
    has_value: bool,
}

impl<'c> Cells<'c> {
    pub fn new(context: &'c CellContext, visit: RowVisitor<'c>) -> Self {
        let value = RichText::default();
        Self { context, visit, depth: 0, row: Row::default(), next_column: 0, open: None, value }
    }

    fn end_cell(&mut self, Open { kind, format, has_formula, has_value }: Open) -> io::Result<()> {
        let value = self.value.take();
        let column = self.next_column;
        self.next_column += 1;
        let broken = || {
            io::Error::other(format!("the cell in row {}, column {} is damaged", self.row.number, column + 1))
        };
        let (text, stored) = match kind.as_str() {
            _ if has_formula && (!has_value || value.is_empty() && kind != "str") => {
                let reason = text!(
                    "В ячейке формула, значение которой не вычислено. Откройте книгу в Excel или LibreOffice и сохраните её.",
                    "The cell has a formula whose value was never computed. Open the workbook in Excel or LibreOffice, and save it."
                );
                ("=".to_owned(), Err(reason.into()))
            }
            _ if value.is_empty() => return Ok(()),
            "s" => (
                self.context.strings.borrow_mut().get(value.trim().parse().map_err(|_| broken())?)?,
                Ok(StoredAs::Text),
            ),
            "inlineStr" | "str" => (value, Ok(StoredAs::Text)),
            "b" => ((value.trim() == "1").to_string(), Ok(StoredAs::Text)),
            "d" => (value, Ok(StoredAs::Date)),
            "e" => {
                let shown = clip(&value, 20);
                let reason =
                    text!("В ячейке ошибка формулы: {shown}.", "The cell holds a formula's error: {shown}.");
                (value, Err(reason.into()))
            }
            _ => format
                .text(value.trim(), self.context.epoch)
                .map(|(text, stored)| (text, Ok(stored)))
                .ok_or_else(broken)?,
        };
        let text = text.trim();
        if column >= MAX_COLUMNS || self.row.cells.last().is_some_and(|last| last.column >= column) {
            return Err(broken());
        }
        if !text.is_empty() {
            self.row.cells.push(Cell::new(column, text.to_owned(), stored));
        }
        Ok(())
    }

    /// Merged ranges are listed after all the cells, so a range of several rows is reported as an extra row with one bad cell.
    fn merge(&mut self, range: &str) -> Flow {
        let corners = range.split_once(':').and_then(|(first, last)| address(first).zip(address(last)));
        let Some(((column, number), _)) = corners.filter(|((_, top), (_, bottom))| top < bottom) else {
            return Ok(());
        };
        let shown = clip(range, 30);
        let message = text!(
            "Ячейки {shown} объединены, и значение есть только в верхней. Разъедините их и заполните каждую, где оно нужно.",
            "The cells {shown} are merged, and only the top one has the value. Unmerge them, and fill in each that needs it."
        );
        let cell = Cell { column, text: String::new(), stored: Err(message.into()) };
        (self.visit)(Row { number, width: 0, cells: vec![cell] })
    }
}

impl PartVisitor for Cells<'_> {
    fn start(&mut self, tag: &StartTag<'_>) -> Flow {
        self.depth += 1;
        match (self.depth, tag.local, &mut self.open) {
            (ROW, "row", _) => {
                let number = tag.attribute("r").and_then(|number| number.parse().ok());
                self.row.number = number.unwrap_or(self.row.number.saturating_add(1));
                self.next_column = 0;
            }
            (ROW, "mergeCell", _) => self.merge(tag.attribute("ref").unwrap_or_default())?,
            (CELL, "c", _) => {
                self.next_column =
                    tag.attribute("r").and_then(address).map_or(self.next_column, |(column, _)| column);
                let style = tag.attribute("s").and_then(|index| index.parse().ok()).unwrap_or(0);
                let format = self.context.styles.get(style).copied().unwrap_or(NumberFormat::General);
                let kind = tag.attribute("t").unwrap_or("n").to_owned();
                self.open = Some(Open { kind, format, has_formula: false, has_value: false });
            }
            (_, local, Some(open)) => {
                open.has_formula |= local == "f";
                open.has_value |= matches!(local, "v" | "is");
                self.value.start(tag)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Flow {
        self.value.text(text)
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        match self.depth + 1 {
            ROW if !self.row.cells.is_empty() => {
                let next = Row { cells: Vec::new(), ..self.row };
                (self.visit)(std::mem::replace(&mut self.row, next))
            }
            CELL => Ok(self.open.take().map_or(Ok(()), |open| self.end_cell(open))?),
            _ => self.value.end(),
        }
    }
}

/// Parses a cell's name, such as `F12`, into its column (from 0) and its row (from 1).
fn address(name: &str) -> Option<(usize, u64)> {
    let length = name.find(|c: char| !c.is_ascii_uppercase()).filter(|length| (1..=3).contains(length))?;
    let (letters, digits) = name.split_at(length);
    let column = letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1);
    Some((column - 1, digits.parse().ok()?))
}
