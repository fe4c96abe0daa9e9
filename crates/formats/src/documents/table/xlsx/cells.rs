//! A worksheet's XML as rows of cells.

use std::io;

use super::numbers::Shown;
use super::strings::RichText;
use super::workbook::Workbook;
use crate::documents::spelling::Stored;
use crate::documents::table::{Cell, Row};
use crate::text::{Text, clip, text};
use crate::xml::{Flow, Position, Tag, Visitor};

/// Excel's last column is XFD.
const MAX_COLUMNS: usize = 16_384;
/// The depths of `row` and of `c`.
const ROW: usize = 3;
const CELL: usize = 4;

pub struct Cells<'c> {
    workbook: &'c Workbook,
    visit: &'c mut dyn FnMut(Row) -> Flow,
    depth: usize,
    row: Row,
    next_column: usize,
    open: Option<Open>,
    value: RichText,
}

struct Open {
    /// Its `t`.
    kind: String,
    shown: Shown,
    has_formula: bool,
    has_value: bool,
}

impl<'c> Cells<'c> {
    pub fn new(workbook: &'c Workbook, visit: &'c mut dyn FnMut(Row) -> Flow) -> Self {
        Self {
            workbook,
            visit,
            depth: 0,
            row: Row::default(),
            next_column: 0,
            open: None,
            value: RichText::default(),
        }
    }

    fn end_cell(&mut self, Open { kind, shown, has_formula, has_value }: Open) -> io::Result<()> {
        let value = self.value.take();
        let column = self.next_column;
        self.next_column += 1;
        let broken = || {
            io::Error::other(format!("the cell in row {}, column {} is damaged", self.row.number, column + 1))
        };
        let refuse = |reason: Text| Err(Box::new(reason));
        let (text, stored) = match kind.as_str() {
            _ if has_formula && (!has_value || value.is_empty() && kind != "str") => (
                "=".to_owned(),
                refuse(text!(
                    "В ячейке формула, значение которой не вычислено. Откройте книгу в Excel или LibreOffice и сохраните её.",
                    "The cell has a formula whose value was never computed. Open the workbook in Excel or LibreOffice, and save it."
                )),
            ),
            _ if value.is_empty() => return Ok(()),
            "s" => (
                self.workbook.strings.borrow_mut().get(value.trim().parse().map_err(|_| broken())?)?,
                Ok(Stored::Text),
            ),
            "inlineStr" | "str" => (value, Ok(Stored::Text)),
            "b" => ((value.trim() == "1").to_string(), Ok(Stored::Text)),
            "d" => (value, Ok(Stored::Date)),
            "e" => {
                let shown = clip(&value, 20);
                (
                    value,
                    refuse(text!(
                        "В ячейке ошибка формулы: {shown}.",
                        "The cell holds a formula's error: {shown}."
                    )),
                )
            }
            _ => shown
                .text(value.trim(), self.workbook.is_1904)
                .map(|(text, stored)| (text, Ok(stored)))
                .ok_or_else(broken)?,
        };
        let text = if text.trim().len() == text.len() { text } else { text.trim().to_owned() };
        if column >= MAX_COLUMNS || self.row.cells.last().is_some_and(|last| last.column >= column) {
            return Err(broken());
        }
        self.row.cells.extend((!text.is_empty()).then(|| Cell::new(column, text, stored)));
        Ok(())
    }

    /// Merges are listed after the cells, so a tall one is given as a row of its own.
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
        (self.visit)(Row {
            number,
            width: 0,
            cells: vec![Cell { column, text: String::new(), stored: Err(message.into()) }],
        })
    }
}

impl Visitor for Cells<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.depth += 1;
        let attribute = |name: &str| tag.attribute("", name);
        match (self.depth, tag.local, &mut self.open) {
            (ROW, "row", _) => {
                self.row.number = attribute("r")
                    .and_then(|number| number.parse().ok())
                    .unwrap_or(self.row.number.saturating_add(1));
                self.next_column = 0;
            }
            (ROW, "mergeCell", _) => self.merge(attribute("ref").unwrap_or_default())?,
            (CELL, "c", _) => {
                self.next_column =
                    attribute("r").and_then(address).map_or(self.next_column, |(column, _)| column);
                let shown = self
                    .workbook
                    .styles
                    .get(attribute("s").and_then(|index| index.parse().ok()).unwrap_or(0));
                let kind = attribute("t").unwrap_or_default().to_owned();
                self.open = Some(Open {
                    kind,
                    shown: shown.copied().unwrap_or_default(),
                    has_formula: false,
                    has_value: false,
                });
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

    fn text(&mut self, text: &str, at: Position) -> Flow {
        self.value.text(text, at)
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        match self.depth + 1 {
            ROW if !self.row.cells.is_empty() => {
                let next = Row { cells: Vec::with_capacity(self.row.cells.len()), ..self.row };
                (self.visit)(std::mem::replace(&mut self.row, next))
            }
            CELL => Ok(self.open.take().map_or(Ok(()), |open| self.end_cell(open))?),
            _ => self.value.end(),
        }
    }
}

/// The column from 0 and the row from 1 of `F12`.
fn address(name: &str) -> Option<(usize, u64)> {
    let (letters, digits) = name
        .split_at(name.find(|c: char| !c.is_ascii_uppercase()).filter(|length| (1..=3).contains(length))?);
    Some((
        letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1) - 1,
        digits.parse().ok()?,
    ))
}
