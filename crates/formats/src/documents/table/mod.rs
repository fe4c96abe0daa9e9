//! A format's records as a table: a column for each field, and a row for each record. A record whose own fields repeat
//! goes on in the rows below it, where its other cells are empty.

mod columns;
mod csv;
mod headings;
mod read;
mod sheet;
mod write;
mod xlsx;

use std::fs::File;
use std::io::{self, Read};

pub use columns::{Columns, DerivedColumns};
use encoding_rs::Encoding;
pub use sheet::Sheet;
pub use write::{TableWriter, cell_text, plain_table};

use super::Body;
use super::normalise::{DecimalMark, StoredAs, ValueError, join_accents, refuse_damaged};
use super::spool::SharedFile;
use crate::text::{Text, text};
use crate::xml::{Cause, Flow, Position, XmlError};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TableKind {
    Csv,
    Xlsx,
}

/// A CSV file or a workbook, told apart by its content.
pub struct Table {
    file: SharedFile,
    sheet: Option<String>,
}

/// One way to read a table: a workbook's sheet, or a CSV file with one separator.
struct Grid {
    /// The sheet's name. A CSV file has none.
    name: Option<String>,
    /// The mark that the file's form suggests: semicolons between cells go with decimal commas.
    decimal_mark: DecimalMark,
    /// Gives each row that is not empty.
    rows: Box<dyn Fn(RowVisitor<'_>) -> Flow>,
}

type RowVisitor<'v> = &'v mut dyn FnMut(Row) -> Flow;

/// A CSV file or a workbook that is being written.
trait RowWriter {
    /// The cells come from left to right. `at` is the record's place in the document.
    fn row(&mut self, cells: &[PlacedCell<'_>], at: Position) -> Flow;
    fn finish(self: Box<Self>) -> io::Result<Body>;
}

/// A value to write. Its row is counted from the first row of its record.
struct PlacedCell<'v> {
    row: usize,
    column: usize,
    text: &'v str,
}

#[derive(Clone, Default)]
struct Row {
    /// From 1, as a spreadsheet shows it.
    number: u64,
    /// In a CSV file, how many cells it has, with the empty ones.
    width: usize,
    /// The cells that are not empty, from left to right.
    cells: Vec<Cell>,
}

#[derive(Clone)]
struct Cell {
    /// From 0.
    column: usize,
    text: String,
    /// How the value was stored, or why it cannot be read.
    stored: Result<StoredAs, ValueError>,
}

impl TableKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
        }
    }
}

impl Table {
    pub fn new(file: File, sheet: Option<&str>) -> Self {
        Self { file: SharedFile::new(file), sheet: sheet.map(str::to_owned) }
    }

    /// Visits every row that is not empty, on every sheet, with its number. This is for tables that have no headings.
    pub fn each_row(&self, mut visit: impl FnMut(u64, Vec<String>) -> Flow) -> Flow {
        let mut take = |row: Row| {
            for cell in &row.cells {
                let intact = cell.stored.clone().and_then(|stored| refuse_damaged(&cell.text, stored));
                intact.map_err(|error| refusal(row.at(cell.column), error.into()))?;
            }
            visit(row.number, row.cells.into_iter().map(|cell| cell.text).collect())
        };
        for grid in self.grids()? {
            (grid.rows)(&mut take)?;
        }
        Ok(())
    }

    fn grids(&self) -> Result<Vec<Grid>, XmlError> {
        let mut start = Vec::new();
        self.file.clone().take(8).read_to_end(&mut start)?;
        match start[..] {
            [b'P', b'K', 3 | 5 | 7, ..] => xlsx::sheets(self.file.clone(), self.sheet.as_deref()),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Err(unreadable(text!(
                "Это книга старого формата XLS или книга под паролем. Сохраните её как XLSX без пароля или как CSV.",
                "This is an old XLS workbook, or one with a password. Save it as XLSX with no password, or as CSV."
            ))),
            _ => csv::grids(self.file.clone()),
        }
    }
}

impl<'v> PlacedCell<'v> {
    fn row_of(texts: &'v [String]) -> Vec<Self> {
        texts.iter().enumerate().map(|(column, text)| Self { row: 0, column, text }).collect()
    }
}

impl Cell {
    fn new(column: usize, text: String, stored: Result<StoredAs, ValueError>) -> Self {
        Self { column, text: join_accents(text), stored }
    }
}

impl Row {
    fn at(&self, column: usize) -> Position {
        Position { line: self.number, column: column as u64 + 1 }
    }
}

pub fn wrong_encoding(encoding: &'static Encoding) -> Text {
    let name = encoding.name();
    text!(
        "Файл записан в {name}, а здесь стоят байты другой кодировки или повреждённый знак. Сохраните весь файл в одной кодировке.",
        "The file is in {name}, but here are bytes of another encoding, or a damaged character. Save the whole file in one encoding."
    )
}

fn refusal(at: Position, message: Text) -> XmlError {
    XmlError::new(Cause::Syntax, at, message)
}

/// Refuses the file as a whole.
fn unreadable(message: Text) -> XmlError {
    refusal(Position::START, message)
}

/// `A` for 0, `AA` for 26.
fn letters(column: usize) -> String {
    let mut letters = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}

/// A cell's name as a spreadsheet shows it, such as `F12`.
fn cell_name(at: Position) -> String {
    format!("{}{}", letters(at.column.saturating_sub(1) as usize), at.line)
}
