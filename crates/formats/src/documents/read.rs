//! A document as JSON or as a table, checked and converted in one pass.

use std::io::Read;

use serde_json::{Map, Value};

use super::json::{NAME, Printer};
use super::rows::{RecordSplitter, Rows, TreeCollector};
use super::table::{Columns, DerivedColumns, TableWriter};
use super::write::{self, Totals};
use super::{
    Body, Document, Format, FormatSource, MakeError, MakeOutput, Origin, Recognised, Report, TableKind,
    derived,
};
use crate::schema::{ElementId, Finding, Layer};
use crate::text::{Lang, Text, text};
use crate::xml::{self, Element, Flow, Position, TreeBuilder};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Json,
    /// JSON without the records and without the fields that follow from them.
    Header,
    Table(TableKind),
}

#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'a> {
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
    against: FormatSource<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    options: ReadOptions<'_>,
) -> Result<MakeOutput, MakeError> {
    let recognised = Recognised::new(against, input, name)?;
    let Some(format) = recognised.format.clone() else {
        return Ok(MakeOutput::new(None, Origin::Document, recognised.check(None, ())?.findings));
    };
    let schema = &format.schema;
    let root = recognised.root_in(&format);
    let rows = || Rows::of(&format, root, options.record);
    let mut warnings = Vec::new();
    let (mut report, body, extension) = match options.shape {
        Shape::Json => {
            let mut printer = Printer::new(schema);
            let report = recognised.check(None, &mut printer)?;
            warnings.extend(printer.reordered.map(reordered));
            (report, printer.finish()?, "json")
        }
        Shape::Header => {
            let rows = rows()?;
            let mut totals = Totals::new(schema, root, &rows);
            let records = TreeCollector::new(|record| {
                totals.add(&record);
                Ok(())
            });
            let mut split = RecordSplitter::new(schema, &rows, TreeBuilder::default(), records);
            let report = recognised.check(None, &mut split)?;
            warnings.extend(split.is_scattered.then(scattered));
            let body = match split.header.finish() {
                Some(tree) => header(&format, root, &report, totals, tree)?,
                None => Body::default(),
            };
            (report, body, "header.json")
        }
        Shape::Table(kind) => {
            let rows = rows()?;
            let derived = if options.is_template { DerivedColumns::Omit } else { DerivedColumns::Include };
            let columns = Columns::of(schema, rows.id, derived)?;
            let mut table = TableWriter::new(&columns, kind, options.labels, &[])?;
            let mut split =
                RecordSplitter::new(schema, &rows, (), TreeCollector::new(|record| table.add(&record, &[])));
            let report = recognised.check(None, &mut split)?;
            warnings.extend(split.is_scattered.then(scattered));
            if !options.is_template {
                warnings.extend(table.left_out.map(left_out));
            }
            (report, table.finish()?, kind.extension())
        }
    };
    let document = report.is_whole.then(|| Document { name: report.output_name(name, extension), body });
    report.findings.append(&mut warnings);
    Ok(MakeOutput::new(document, Origin::Document, report.findings))
}

/// Checks a document and hands each of its records to `take`.
/// Gives the document without its records, if its format is known and it was read to its end.
pub fn split_records(
    recognised: Recognised<impl Read + Send>,
    name: Option<&str>,
    take: impl FnMut(Element) -> Flow,
) -> Result<(Report, Option<Element>), MakeError> {
    let Some(format) = recognised.format.clone() else { return Ok((recognised.check(name, ())?, None)) };
    let rows = Rows::of(&format, recognised.root_in(&format), None)?;
    let mut split =
        RecordSplitter::new(&format.schema, &rows, TreeBuilder::default(), TreeCollector::new(take));
    let report = recognised.check(name, &mut split)?;
    let rest = if report.is_whole { split.header.finish() } else { None };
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
    derived::strip(&format.schema, root, &mut tree);
    let mut printer = Printer::new(&format.schema);
    xml::read(tree.to_markup().as_bytes(), None, &mut printer).1.map_err(|error| error.text())?;
    let content: Map<String, Value> =
        serde_json::from_reader(printer.finish()?).map_err(std::io::Error::from)?;
    let parts = write::given_parts(format, report).map(|(letter, value)| (letter.to_owned(), value.into()));
    let parts: Map<_, _> = parts.collect();
    let name = (!parts.is_empty()).then(|| (NAME.to_owned(), parts.into()));
    Ok(format!("{:#}\n", name.into_iter().chain(content).collect::<Value>()).into())
}

fn warning(at: Position, message: Text) -> Finding {
    Finding::new(Layer::Schema, "", at, message).warning()
}

fn reordered(at: Position) -> Finding {
    let message = text!(
        "Одноимённые элементы стоят здесь не подряд. В JSON они собраны в один массив, и их порядок среди других не сохранён.",
        "Elements of one name stand apart here. The JSON has them in one array, and does not keep their order among the others."
    );
    warning(at, message)
}

fn scattered() -> Finding {
    let message = text!(
        "Записи стоят в нескольких местах документа, а таблица не показывает, где какая. JSON сохраняет и это.",
        "The records stand in several places of the document, and a table does not show which stood where. JSON keeps that too."
    );
    warning(Position::START, message)
}

fn left_out(at: Position) -> Finding {
    let message = text!(
        "Здесь есть значение, для которого в таблице нет столбца. JSON сохраняет и такие.",
        "There is a value here for which the table has no column. JSON keeps such values too."
    );
    warning(at, message)
}
