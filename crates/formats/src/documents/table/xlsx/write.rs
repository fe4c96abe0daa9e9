//! A workbook of one sheet. A value is a number or an inline string, and so can never be a formula.

use std::io::{self, BufWriter, Write};

use zip::ZipWriter;
use zip::write::{SimpleFileOptions, StreamWriter};

use super::strings::escaped;
use crate::documents::Body;
use crate::documents::spool::Spool;
use crate::documents::table::letters;
use crate::documents::table::spread::{Output, Placed, in_a_row};
use crate::schema::rules::to_number;
use crate::text::text;
use crate::xml::{Cause, Flow, Position, XmlError, escape};

/// Excel's limits.
const MAX_ROWS: u64 = 1 << 20;
const MAX_CELL_UNITS: usize = 32_767;
const MAX_DIGITS: u128 = 10u128.pow(15);

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const MAIN_NS: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATION_NS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// The indexes in [`STYLES`].
const GENERAL: u8 = 0;
const TEXT: u8 = 1;
const MONEY: u8 = 2;
const HEADING: u8 = 3;
const STYLES: &str = concat!(
    r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>"#,
    r#"<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>"#,
    r#"<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4">"#,
    r#"<xf numFmtId="0" xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/><xf numFmtId="2" xfId="0" applyNumberFormat="1"/>"#,
    r#"<xf numFmtId="49" fontId="1" xfId="0" applyFont="1" applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf></cellXfs>"#,
    r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#,
);

pub struct Writer {
    zip: BufWriter<ZipWriter<StreamWriter<Spool>>>,
    /// Each column's letters, and whether it holds numbers.
    columns: Vec<(String, bool)>,
    rows: u64,
    line: String,
}

impl Writer {
    /// A column of text is marked as such, so that Excel leaves alone what is typed into it.
    pub fn new(headings: &[String], numeric: Vec<bool>) -> io::Result<Self> {
        let mut zip = ZipWriter::new_stream(Spool::default());
        let options = SimpleFileOptions::default().compression_level(Some(2));
        for (name, content) in fixed_parts() {
            zip.start_file(name, options)?;
            write!(zip, "{DECLARATION}{content}")?;
        }
        zip.start_file("xl/worksheets/sheet1.xml", options)?;
        let mut zip = BufWriter::with_capacity(64 << 10, zip);
        let frozen = r#"<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>"#;
        write!(
            zip,
            r#"{DECLARATION}<worksheet xmlns="{MAIN_NS}"><sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews><cols>"#
        )?;
        for ((heading, &is_numeric), number) in headings.iter().zip(&numeric).zip(1..) {
            let width = heading.chars().count().clamp(14, 30) + 2;
            let style = if is_numeric { GENERAL } else { TEXT };
            write!(
                zip,
                r#"<col min="{number}" max="{number}" width="{width}" customWidth="1" style="{style}"/>"#
            )?;
        }
        zip.write_all(b"</cols><sheetData>")?;
        let columns =
            numeric.into_iter().enumerate().map(|(index, is_numeric)| (letters(index), is_numeric)).collect();
        let mut writer = Self { zip, columns, rows: 0, line: String::new() };
        writer.line(&in_a_row(headings))?;
        Ok(writer)
    }

    fn line(&mut self, cells: &[Placed<'_>]) -> io::Result<()> {
        self.rows += 1;
        let row = self.rows.to_string();
        let line = &mut self.line;
        line.clear();
        line.extend(["<row r=\"", &row, "\">"]);
        for &(_, column, text) in cells {
            let (letters, is_numeric) = &self.columns[column];
            let number = is_numeric
                .then(|| to_number(text))
                .flatten()
                .filter(|number| number.mantissa().unsigned_abs() < MAX_DIGITS);
            let style = match number {
                _ if self.rows == 1 => HEADING,
                Some(number) if number.scale() == 2 => MONEY,
                Some(_) => GENERAL,
                None => TEXT,
            };
            line.extend(["<c r=\"", letters, &row, "\" s=\""]);
            line.push(char::from(b'0' + style));
            if let Some(number) = number {
                line.extend(["\"><v>", &number.to_string(), "</v></c>"]);
            } else {
                line.push_str(if text.trim() == text {
                    "\" t=\"inlineStr\"><is><t>"
                } else {
                    "\" t=\"inlineStr\"><is><t xml:space=\"preserve\">"
                });
                escape(line, &escaped(text), false);
                line.push_str("</t></is></c>");
            }
        }
        line.push_str("</row>");
        self.zip.write_all(line.as_bytes())
    }
}

impl Output for Writer {
    fn row(&mut self, cells: &[Placed<'_>], at: Position) -> Flow {
        if self.rows == MAX_ROWS
            || cells
                .iter()
                .any(|(.., text)| text.len() > MAX_CELL_UNITS && text.encode_utf16().count() > MAX_CELL_UNITS)
        {
            return Err(XmlError::new(
                Cause::Limit,
                at,
                text!(
                    "Эта запись не помещается в XLSX, где не больше {MAX_ROWS} строк и {MAX_CELL_UNITS} знаков в ячейке. У CSV таких пределов нет.",
                    "This record does not fit into XLSX, which takes at most {MAX_ROWS} rows and {MAX_CELL_UNITS} characters in a cell. CSV has no such limits."
                ),
            ));
        }
        Ok(self.line(cells)?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<Body> {
        self.zip.write_all(b"</sheetData></worksheet>")?;
        Ok(self.zip.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.into_inner().finish())
    }
}

fn fixed_parts() -> [(&'static str, String); 5] {
    let relations = |targets: &[(&str, &str)]| {
        let each = |((kind, target), id): (&(&str, &str), u8)| {
            format!(r#"<Relationship Id="rId{id}" Type="{RELATION_NS}/{kind}" Target="{target}"/>"#)
        };
        let all: String = targets.iter().zip(1..).map(each).collect();
        format!(
            r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{all}</Relationships>"#
        )
    };
    let types = [("workbook", "sheet.main"), ("worksheets/sheet1", "worksheet"), ("styles", "styles")].map(|(part, kind)| {
        format!(r#"<Override PartName="/xl/{part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>"#)
    });
    let defaults = r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>"#;
    [
        (
            "[Content_Types].xml",
            format!(
                r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">{defaults}{}</Types>"#,
                types.concat()
            ),
        ),
        ("_rels/.rels", relations(&[("officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns="{MAIN_NS}" xmlns:r="{RELATION_NS}"><sheets><sheet name="1" sheetId="1" r:id="rId1"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relations(&[("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]),
        ),
        ("xl/styles.xml", format!(r#"<styleSheet xmlns="{MAIN_NS}">{STYLES}</styleSheet>"#)),
    ]
}
