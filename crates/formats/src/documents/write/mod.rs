//! A finished document from JSON, or from JSON and a table: filled in, ordered, named, encoded and checked.

mod draft;
mod fill;
mod input;
mod locate;
mod name;
mod order;
mod totals;

use std::io;
use std::sync::Arc;

pub(super) use fill::{PROGRAM, is_derived, strip};
pub use input::Input;
pub(super) use name::given_parts;
pub(super) use totals::Totals;

use self::draft::Draft;
use self::fill::Filler;
use self::locate::Locator;
use self::name::Namer;
use super::json::{Data, Parser};
use super::rows::Rows;
use super::table::Sheet;
use super::{Against, Document, Format, Made, MakeError, Origin, Report, Table, check};
use crate::schema::{Finding, Severity};
use crate::text::text;
use crate::xml::Element;

/// A name may follow from the content, and the content from the name.
const MAX_ROUNDS: usize = 6;

#[derive(Default)]
pub struct Writing<'a> {
    /// JSON.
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
    /// An id that is left out follows from the content. One outside the records follows from this too.
    pub seed: &'a str,
}

/// Is given each record in turn, and says whether to go on.
pub(super) type Visit<'v> = dyn FnMut(Element) -> io::Result<bool> + 'v;

pub fn write(format: &Arc<Format>, writing: &Writing<'_>) -> Result<Made, MakeError> {
    write_and_show(format, writing, &mut |_| ())
}

/// `show` is given each record as it is read, with its place in the input, and before it is checked.
pub fn write_and_show(
    format: &Arc<Format>,
    writing: &Writing<'_>,
    show: &mut dyn FnMut(&Element),
) -> Result<Made, MakeError> {
    let data = match Data::parse(writing.data.unwrap_or("{}")) {
        Ok(data) => data,
        Err(finding) => return Ok(Made::new(None, Origin::Data, vec![*finding])),
    };
    let schema = &format.schema;
    let root = data.root(format);
    let rows = match Rows::of(format, root, writing.record) {
        Err(reason) if writing.rows.is_some() || writing.record.is_some() => return Err(reason.into()),
        rows => rows.ok(),
    };
    let mut parser = Parser::new(schema, &data);
    let parsed = parser.document(&data, root, rows.as_ref().map_or(&[], |rows| &rows.steps));
    let sheet = writing.rows.zip(rows.as_ref()).map(|(table, rows)| Sheet::open(schema, rows.id, table));
    let sheet = match sheet.transpose()?.transpose() {
        Ok(Some(_)) if parsed.has_records => return Ok(given_twice(parsed.root, rows)),
        Ok(sheet) => sheet,
        Err(findings) => return Ok(Made::new(None, Origin::Rows, findings)),
    };
    let each_record = |parser: &mut Parser<'_, '_>, visit: &mut Visit<'_>| match (&sheet, &rows) {
        (Some(sheet), _) => sheet.records(visit),
        (None, Some(rows)) => parser.each_record(rows.id, visit).map(|()| Vec::new()),
        (None, None) => Ok(Vec::new()),
    };

    let mut namer = Namer::new(format, root, &parsed.root, [&parsed.name[..], writing.name].concat());
    let is_new = namer.is_new() || sheet.is_some();
    let mut draft =
        Draft::new(Filler::new(format, root, is_new, writing.seed.as_bytes()), parsed.root, rows.as_ref());
    let of_rows = each_record(&mut parser, &mut |record| {
        show(&record);
        draft.add(record).map(|()| true)
    })?;
    let of_data = parser.finish();
    draft.complete();
    let (document, report) = settle(format, &mut draft, &mut namer, writing.ignore_name)?;

    let mut made = Made::new(None, Origin::Rows, of_rows);
    made.findings.extend(of_data.into_sorted().into_iter().map(|finding| (Origin::Data, finding)));
    let mut locator = Locator::new(&draft, parser.root_pointer.clone(), sheet.as_ref(), &report.findings);
    if locator.needs_records() {
        each_record(&mut parser, &mut |record| Ok(locator.offer(record)))?;
    }
    locator.add(report.findings, &mut made);
    namer.add_findings(writing.ignore_name, &mut made);
    if writing.data.is_none() {
        made.findings
            .iter_mut()
            .filter(|(origin, each)| *origin == Origin::Data && each.is_error())
            .for_each(|(_, each)| advise_header(each));
    }
    made.findings.sort_by_key(|(origin, finding)| (*origin, finding.at));
    if writing.strict {
        made.findings.iter_mut().for_each(|(_, finding)| finding.severity = Severity::Error);
    }
    Ok(Made { document: Some(document).filter(|_| !made.has_errors()), ..made })
}

/// The name is first sought with the records that are in memory, so that a long document is usually checked once.
fn settle(
    format: &Arc<Format>,
    draft: &mut Draft<'_>,
    namer: &mut Namer<'_>,
    ignore_name: bool,
) -> Result<(Document, Report), MakeError> {
    let mut is_whole = draft.is_small() || !namer.is_new();
    let mut round = 0;
    loop {
        round += 1;
        is_whole |= round == MAX_ROUNDS;
        let document = Document { name: namer.apply(&mut draft.tree), body: draft.render(is_whole)? };
        let report =
            check(Against::Format(format), document.body.clone(), Some(&document.name), !ignore_name)?;
        let is_stable = !namer.learn(&report.name_parts);
        if is_whole && is_stable || round == MAX_ROUNDS {
            return Ok((document, report));
        }
        is_whole |= is_stable;
    }
}

fn advise_header(finding: &mut Finding) {
    finding.message = finding.message.clone().then(text!(
        "Всё, кроме строк, задают в JSON: smev sample --header даёт образец, а таблицу тогда указывают в --rows.",
        "All but the rows goes in a header: smev sample --header gives one, and the table then goes in --rows."
    ));
}

fn given_twice(tree: Element, rows: Option<Rows>) -> Made {
    let path = rows.map(|rows| rows.steps.join("/")).unwrap_or_default();
    let message = text!(
        "Записи {path} есть и здесь, и в таблице. Уберите их отсюда: такой JSON даёт smev read --header.",
        "The {path} records are both here and in the table. Take them out of here: smev read --header gives such JSON."
    );
    Made::new(None, Origin::Data, vec![Finding::of_input(tree.at, message)])
}
