//! A finished document from JSON, or from JSON and a table: filled in, ordered, named, encoded and checked.

mod draft;
mod fill;
mod input;
mod locate;
mod name;
mod order;
mod totals;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use input::Input;
pub(super) use name::given_parts;
pub(super) use totals::Totals;

use self::draft::{Draft, Extent};
use self::fill::{Fill, Filler};
use self::locate::Locator;
use self::name::Namer;
use super::json::{JsonInput, Parser};
use super::rows::{RecordVisitor, Rows};
use super::table::Sheet;
use super::{Document, Format, FormatSource, MakeError, MakeOutput, NameCheck, Origin, Report, Table, check};
use crate::schema::{Finding, Severity};
use crate::text::text;
use crate::xml::Element;

/// The name may follow from the content, and the content from the name, so they are matched in several rounds.
const MAX_ROUNDS: usize = 6;

#[derive(Default)]
pub struct WriteOptions<'a> {
    /// The document as JSON, or its header if the records come from a table.
    pub data: Option<&'a str>,
    pub rows: Option<&'a Table>,
    /// The repeating element that the rows are, if not the format's main one.
    pub record: Option<&'a str>,
    /// Parts of the file's name by their letters. They outrank those in the data.
    pub name: &'a [(String, String)],
    /// Take an ИдФайл that is not a proper name.
    pub ignore_name: bool,
    /// Count warnings as errors.
    pub strict: bool,
    /// An id that is left out follows from the content. An id outside the records follows from this seed too.
    pub seed: &'a str,
}

pub fn write(format: &Arc<Format>, options: &WriteOptions<'_>) -> Result<MakeOutput, MakeError> {
    write_observed(format, options, &mut |_| Ok(()))
}

/// `show` is given each record as it is read, with its place in the input, and before it is checked.
pub fn write_observed(
    format: &Arc<Format>,
    options: &WriteOptions<'_>,
    show: &mut dyn FnMut(&Element) -> std::io::Result<()>,
) -> Result<MakeOutput, MakeError> {
    let data = match JsonInput::parse(options.data.unwrap_or("{}")) {
        Ok(data) => data,
        Err(finding) => return Ok(MakeOutput::new(None, Origin::Data, vec![*finding])),
    };
    let schema = &format.schema;
    let root = data.root(format);
    let rows = match Rows::of(format, root, options.record) {
        Err(error) if options.rows.is_some() || options.record.is_some() => return Err(error),
        rows => rows.ok(),
    };
    let mut parser = Parser::new(schema, &data);
    let parsed = parser.document(&data, root, rows.as_ref().map_or(&[], |rows| &rows.steps));
    let sheet = options.rows.zip(rows.as_ref()).map(|(table, rows)| Sheet::open(schema, rows.id, table));
    let sheet = match sheet.transpose()?.transpose() {
        Ok(Some(_)) if parsed.has_records => return Ok(given_twice(parsed.root, rows)),
        Ok(sheet) => sheet,
        Err(findings) => return Ok(MakeOutput::new(None, Origin::Rows, findings)),
    };
    let each_record = |parser: &mut Parser<'_, '_>, visit: &mut RecordVisitor<'_>| match (&sheet, &rows) {
        (Some(sheet), _) => sheet.records(visit),
        (None, Some(rows)) => {
            parser.each_record(rows.id, visit)?;
            Ok(Vec::new())
        }
        (None, None) => Ok(Vec::new()),
    };

    let mut namer = Namer::new(format, root, &parsed.root, [&parsed.name[..], options.name].concat());
    let fill = if namer.is_new() || sheet.is_some() { Fill::All } else { Fill::Required };
    let mut draft =
        Draft::new(Filler::new(format, root, fill, options.seed.as_bytes()), parsed.root, rows.as_ref());
    let of_rows = each_record(&mut parser, &mut |record| {
        show(&record)?;
        draft.add(record)?;
        Ok(ControlFlow::Continue(()))
    })?;
    let of_data = parser.finish();
    draft.complete();
    let name_check = NameCheck::enforce_if(!options.ignore_name);
    let (document, report) = name_and_check(format, &mut draft, &mut namer, name_check)?;

    let mut made = MakeOutput::new(None, Origin::Rows, of_rows);
    made.findings.extend(of_data.into_sorted().into_iter().map(|finding| (Origin::Data, finding)));
    let mut locator = Locator::new(&draft, parser.root_pointer.clone(), sheet.as_ref(), &report.findings);
    if locator.needs_records() {
        each_record(&mut parser, &mut |record| Ok(locator.offer(record)))?;
    }
    locator.add(report.findings, &mut made);
    namer.add_findings(name_check, &mut made);
    for (origin, finding) in &mut made.findings {
        if options.data.is_none() && *origin == Origin::Data && finding.is_error() {
            finding.message = finding.message.clone().then(text!(
                "Всё, кроме строк, задают в JSON: smev sample --header даёт образец, а таблицу тогда указывают в --rows.",
                "All but the rows goes in a header: smev sample --header gives one, and the table then goes in --rows."
            ));
        }
        if options.strict {
            finding.severity = Severity::Error;
        }
    }
    made.findings.sort_by_key(|(origin, finding)| (*origin, finding.at));
    if !made.has_errors() {
        made.document = Some(document);
    }
    Ok(made)
}

/// Renders and checks the document until its name agrees with its content. The first rounds use only the records that
/// are in memory, so that a long document is usually checked whole just once.
fn name_and_check(
    format: &Arc<Format>,
    draft: &mut Draft<'_>,
    namer: &mut Namer<'_>,
    name_check: NameCheck,
) -> Result<(Document, Report), MakeError> {
    let mut extent = if draft.is_small() || !namer.is_new() { Extent::Whole } else { Extent::Kept };
    let mut round = 1;
    loop {
        let document = Document { name: namer.apply(&mut draft.tree), body: draft.render(extent)? };
        let report =
            check(FormatSource::Format(format), document.body.clone(), Some(&document.name), name_check)?;
        let is_stable = !namer.update(&report.name_parts);
        if extent == Extent::Whole && is_stable || round == MAX_ROUNDS {
            return Ok((document, report));
        }
        round += 1;
        if is_stable || round == MAX_ROUNDS {
            extent = Extent::Whole;
        }
    }
}

fn given_twice(tree: Element, rows: Option<Rows>) -> MakeOutput {
    let path = rows.map(|rows| rows.steps.join("/")).unwrap_or_default();
    let message = text!(
        "Записи {path} есть и здесь, и в таблице. Уберите их отсюда: такой JSON даёт smev read --header.",
        "The {path} records are both here and in the table. Take them out of here: smev read --header gives such JSON."
    );
    MakeOutput::new(None, Origin::Data, vec![Finding::of_input(tree.at, message)])
}
