//! A document as JSON or as a table, checked and converted in one pass.

use std::io::Read;

use serde_json::{Map, Value};

use super::json::{NAME, Printer};
use super::rows::{Rows, Split, Trees};
use super::table::{Columns, Spreader};
use super::write::{self, Totals};
use super::{Against, Body, Document, Format, Made, MakeError, Origin, Recognised, Report, TableKind, names};
use crate::schema::{ElementId, Finding, Layer};
use crate::text::{Lang, Text, text};
use crate::xml::{self, Element, Flow, Position, TreeBuilder};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Json,
    /// The JSON of all but the records and what follows from them.
    Header,
    Table(TableKind),
}

#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    pub shape: Shape,
    /// The repeating element, if not the format's main one.
    pub record: Option<&'a str>,
    /// Head a table's columns with labels, not with XML names.
    pub labels: Option<Lang>,
    /// Leave out the columns that `write` fills in.
    pub is_template: bool,
}

/// A document that breaks its schema is still converted; one that is not well-formed, or of no known format, is not.
pub fn read(
    against: Against<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    reading: Reading<'_>,
) -> Result<Made, MakeError> {
    let recognised = Recognised::new(against, input, name)?;
    let Some(format) = recognised.format.clone() else {
        return Ok(Made::new(None, Origin::Document, recognised.check(None, ())?.findings));
    };
    let schema = &format.schema;
    let root = recognised.root_in(&format);
    let rows = || Rows::of(&format, root, reading.record);
    let (report, body, extension, remarks) = match reading.shape {
        Shape::Json => {
            let mut printer = Printer::new(schema);
            let report = recognised.check(None, &mut printer)?;
            let remarks = vec![printer.reordered.map(reordered)];
            (report, printer.finish()?, "json", remarks)
        }
        Shape::Header => {
            let rows = rows()?;
            let mut totals = Totals::new(schema, root, &rows);
            let records = Trees::new(|record| {
                totals.add(&record);
                Ok(())
            });
            let mut split = Split::new(schema, &rows, TreeBuilder::default(), records);
            let report = recognised.check(None, &mut split)?;
            let tree = split.header.finish();
            let remarks = vec![split.is_scattered.then(scattered)];
            let body = tree.map(|tree| header(&format, root, &report, totals, tree)).transpose()?;
            (report, body.unwrap_or_default(), "header.json", remarks)
        }
        Shape::Table(kind) => {
            let rows = rows()?;
            let columns = Columns::of(schema, rows.id, reading.is_template)?;
            let mut table = Spreader::new(&columns, kind, reading.labels, &[])?;
            let mut split = Split::new(schema, &rows, (), Trees::new(|record| table.add(&record, &[])));
            let report = recognised.check(None, &mut split)?;
            let remarks = vec![
                split.is_scattered.then(scattered),
                table.left_out.filter(|_| !reading.is_template).map(left_out),
            ];
            (report, table.finish()?, kind.extension(), remarks)
        }
    };
    let document = report.is_whole.then(|| Document { name: names::derived(&report, name, extension), body });
    Ok(Made::new(
        document,
        Origin::Document,
        report.findings.into_iter().chain(remarks.into_iter().flatten()).collect(),
    ))
}

/// Checks a document and hands each of its records to `take`. Gives the rest, if it has a format and was read to its end.
pub fn take_apart(
    recognised: Recognised<impl Read + Send>,
    name: Option<&str>,
    take: impl FnMut(Element) -> Flow,
) -> Result<(Report, Option<Element>), MakeError> {
    let Some(format) = recognised.format.clone() else { return Ok((recognised.check(name, ())?, None)) };
    let rows = Rows::of(&format, recognised.root_in(&format), None)?;
    let mut split = Split::new(&format.schema, &rows, TreeBuilder::default(), Trees::new(take));
    let report = recognised.check(name, &mut split)?;
    let rest = split.header.finish().filter(|_| report.is_whole);
    Ok((report, rest))
}

fn header(
    format: &Format,
    root: ElementId,
    report: &Report,
    totals: Totals<'_>,
    mut tree: Element,
) -> Result<Body, MakeError> {
    totals.strip(&mut tree);
    write::strip(&format.schema, root, &mut tree);
    let mut printer = Printer::new(&format.schema);
    xml::read(tree.to_markup().as_bytes(), None, &mut printer).1.map_err(|error| error.text())?;
    let content: Map<String, Value> =
        serde_json::from_reader(printer.finish()?).map_err(std::io::Error::from)?;
    let parts = write::given_parts(format, report).map(|(letter, value)| (letter.to_owned(), value.into()));
    let parts: Map<_, _> = parts.collect();
    let name = (!parts.is_empty()).then(|| (NAME.to_owned(), parts.into()));
    Ok(format!("{:#}\n", name.into_iter().chain(content).collect::<Value>()).into())
}

fn remark(at: Position, message: Text) -> Finding {
    Finding::new(Layer::Schema, "", at, message).warning()
}

fn reordered(at: Position) -> Finding {
    remark(
        at,
        text!(
            "Одноимённые элементы стоят здесь не подряд. В JSON они собраны в один массив, и их порядок среди других не сохранён.",
            "Elements of one name stand apart here. The JSON has them in one array, and does not keep their order among the others."
        ),
    )
}

fn scattered() -> Finding {
    remark(
        Position::START,
        text!(
            "Записи стоят в нескольких местах документа, а таблица не показывает, где какая. JSON сохраняет и это.",
            "The records stand in several places of the document, and a table does not show which stood where. JSON keeps that too."
        ),
    )
}

fn left_out(at: Position) -> Finding {
    remark(
        at,
        text!(
            "Здесь есть значение, для которого в таблице нет столбца. JSON сохраняет и такие.",
            "There is a value here for which the table has no column. JSON keeps such values too."
        ),
    )
}
