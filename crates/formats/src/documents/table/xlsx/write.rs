//! A workbook of one sheet. A value is a number or a string, and so can never be a formula.
//! The library keeps finished rows in a temporary file that has no name, so no other user can open it.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::documents::Body;
use crate::documents::spool::Spool;
use crate::documents::table::{PlacedCell, RowWriter};
use crate::schema::rules::to_number;
use crate::text::text;
use crate::xml::{Cause, Flow, Position, XmlError};

/// Excel's limits. A cell's length is counted in UTF-16 code units.
const MAX_ROWS: u32 = 1 << 20;
const MAX_CELL_UNITS: usize = 32_767;
const MAX_MANTISSA: u128 = 10u128.pow(15);

/// Built-in number formats (ECMA-376, part 1, 18.8.30).
const TWO_DECIMALS: u8 = 2;
const TEXT: u8 = 49;

pub struct Writer {
    workbook: Workbook,
    sheet: Worksheet,
    /// Whether each column holds numbers.
    numeric: Vec<bool>,
    next_row: u32,
    text: Format,
    money: Format,
}

impl Writer {
    pub fn new(headings: &[String], numeric: Vec<bool>) -> io::Result<Self> {
        let text = Format::new().set_num_format_index(TEXT);
        let money = Format::new().set_num_format_index(TWO_DECIMALS);
        let mut workbook = Workbook::new();
        let sheet = workbook.new_worksheet_with_constant_memory().map_err(io::Error::other)?;
        let mut writer = Self { workbook, sheet, numeric, next_row: 1, text, money };
        as_io(|| writer.write_headings(headings))?;
        Ok(writer)
    }

    fn write_headings(&mut self, headings: &[String]) -> Result<(), XlsxError> {
        let bold = self.text.clone().set_bold().set_align(FormatAlign::Top).set_text_wrap();
        self.sheet.set_name("1")?.set_freeze_panes(1, 0)?;
        for ((heading, &is_numeric), column) in headings.iter().zip(&self.numeric).zip(0..) {
            self.sheet.set_column_width(column, heading.chars().count().clamp(14, 30) as f64 + 2.0)?;
            // Excel keeps the leading zeros of what is typed into a column of text.
            if !is_numeric {
                self.sheet.set_column_format(column, &self.text)?;
            }
            self.sheet.write_string_with_format(0, column, heading, &bold)?;
        }
        Ok(())
    }

    fn write_row(&mut self, cells: &[PlacedCell<'_>]) -> Result<(), XlsxError> {
        let row = self.next_row;
        self.next_row += 1;
        for cell in cells {
            let column = u16::try_from(cell.column).map_err(|_| XlsxError::RowColumnLimitError)?;
            let number = if self.numeric[cell.column] { exact_number(cell.text) } else { None };
            match number {
                Some((value, 2)) => self.sheet.write_number_with_format(row, column, value, &self.money)?,
                Some((value, _)) => self.sheet.write_number(row, column, value)?,
                None => self.sheet.write_string_with_format(row, column, cell.text, &self.text)?,
            };
        }
        Ok(())
    }
}

impl RowWriter for Writer {
    fn row(&mut self, cells: &[PlacedCell<'_>], at: Position) -> Flow {
        let is_too_long = |cell: &PlacedCell<'_>| cell.text.encode_utf16().count() > MAX_CELL_UNITS;
        if self.next_row == MAX_ROWS || cells.iter().any(is_too_long) {
            let message = text!(
                "Эта запись не помещается в XLSX, где не больше {MAX_ROWS} строк и {MAX_CELL_UNITS} знаков в ячейке. У CSV таких пределов нет.",
                "This record does not fit into XLSX, which takes at most {MAX_ROWS} rows and {MAX_CELL_UNITS} characters in a cell. CSV has no such limits."
            );
            return Err(XmlError::new(Cause::Limit, at, message));
        }
        Ok(as_io(|| self.write_row(cells))?)
    }

    fn finish(self: Box<Self>) -> io::Result<Body> {
        let Self { mut workbook, sheet, .. } = *self;
        let mut spool = Spool::default();
        workbook.push_worksheet(sheet);
        workbook.set_zip_compression_level(2);
        as_io(|| workbook.save_to_writer(&mut spool))?;
        Ok(spool.finish())
    }
}

/// Gives a number and its count of decimals, if Excel can hold all of its digits.
fn exact_number(text: &str) -> Option<(f64, u32)> {
    let number = to_number(text).filter(|number| number.mantissa().unsigned_abs() < MAX_MANTISSA)?;
    Some((number.to_string().parse().ok()?, number.scale()))
}

/// The library panics when it cannot write to its temporary file, as on a full disk. That becomes an error too.
fn as_io(work: impl FnOnce() -> Result<(), XlsxError>) -> io::Result<()> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(io::Error::other),
        Err(_) => Err(io::Error::other("the workbook's temporary file cannot be written")),
    }
}
