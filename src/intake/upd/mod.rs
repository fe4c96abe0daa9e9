//! What the intake takes from a УПД file. The versions differ in a few names, so each value is sought under all of its own.

mod header;
mod party;
mod rows;

use rust_decimal::Decimal;

pub use self::party::Regions;
use self::rows::Table;
use super::document::{Code, Header, Row, Warning};
use smev_formats::documents::{Catalogue, FormatSource, MakeError, Recognised, split_records};
use smev_formats::schema::rules::to_number;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Explain, Text, clip, impl_error, text};
use smev_formats::xml::{Element, Position};

pub const FORMAT: &str = "ON_NSCHFDOPPR";
/// How many of the format's objections a document keeps. `smev check` gives them all.
const MAX_FINDINGS: usize = 20;

pub struct ParsedUpd {
    pub header: Header,
    pub rows: Vec<Row>,
    pub codes: Vec<Code>,
}

#[derive(Debug)]
pub enum ReadError {
    /// The file is some other document.
    Foreign(Text),
    Faulty(Text),
}

impl Explain for ReadError {
    fn text(&self) -> Text {
        let (Self::Foreign(reason) | Self::Faulty(reason)) = self;
        reason.clone()
    }
}
impl_error!(ReadError);

/// A file that breaks its format is read all the same, with warnings, as long as what is taken from it is clear.
pub fn read(
    catalogue: &Catalogue,
    bytes: &[u8],
    name: &str,
    regions: &Regions,
) -> Result<ParsedUpd, ReadError> {
    let faulty = |error: MakeError| ReadError::Faulty(error.text());
    let recognised = Recognised::new(FormatSource::Catalogue(catalogue), bytes, Some(name))
        .map_err(|error| faulty(error.into()))?;
    if let Some(format) = recognised.format.as_ref().filter(|format| format.header.id != FORMAT) {
        let id = &format.header.id;
        return Err(ReadError::Foreign(text!("Это не УПД, а {id}.", "This is not a УПД, but {id}.")));
    }
    let mut table = Table::default();
    let (report, root) = split_records(recognised, None, |row| table.add(&row)).map_err(faulty)?;
    let errors: Vec<&Finding> = report.findings.iter().filter(|finding| finding.is_error()).collect();
    let Some(root) = root else {
        let fatal = errors.iter().find(|error| matches!(error.layer, Layer::Xml | Layer::Encoding));
        let reason = fatal
            .or(errors.first())
            .map_or_else(|| text!("Это не УПД.", "This is not a УПД."), |error| described(error));
        let error = if report.format.is_some() { ReadError::Faulty } else { ReadError::Foreign };
        return Err(error(reason));
    };
    let mut header = header::read(&root, regions)?;
    for error in errors.iter().take(MAX_FINDINGS) {
        header.warnings.push(Warning::new("format", described(error)));
    }
    if errors.len() > MAX_FINDINGS {
        let more = text!(
            "Остальные ошибки формата покажет smev check.",
            "smev check shows the other errors of format."
        );
        header.warnings.push(Warning::new("format", more));
    }
    header.warnings.extend(table.warnings());
    Ok(ParsedUpd { header, rows: table.rows, codes: table.codes })
}

fn described(finding: &Finding) -> Text {
    let Position { line, .. } = finding.at;
    let path = clip(&finding.path, 200);
    let place = if path.is_empty() { line.to_string() } else { format!("{line}, {path}") };
    text!("Строка файла {place}: {}", "Line {place}: {}", finding.message)
}

fn below<'e>(element: &'e Element, path: &str) -> Option<&'e Element> {
    path.split('/').filter(|step| !step.is_empty()).try_fold(element, |parent, step| parent.child(step))
}

fn children<'e>(parent: Option<&'e Element>, name: &'e str) -> impl Iterator<Item = &'e Element> {
    parent.into_iter().flat_map(|parent| &parent.children).filter(move |child| child.local == name)
}

/// The first value at these paths that is not blank. A path ends in an element, or in `@` and an attribute.
fn value(element: &Element, paths: &[&str]) -> Option<String> {
    let at = |path: &&str| match path.split_once('@') {
        Some((path, attribute)) => below(element, path)?.attribute(attribute),
        None => Some(below(element, path)?.text.as_str()),
    };
    paths.iter().filter_map(at).map(str::trim).find(|text| !text.is_empty()).map(str::to_owned)
}

fn number(element: &Element, paths: &[&str]) -> Result<Option<Decimal>, ReadError> {
    let parse = |text: String| {
        to_number(text.trim_start_matches('+')).ok_or_else(|| {
            let field = paths[0];
            let shown = clip(&text, 40);
            ReadError::Faulty(text!(
                "{field}: «{shown}» — не число.",
                "{field}: \"{shown}\" is not a number."
            ))
        })
    };
    value(element, paths).map(parse).transpose()
}

/// The tax that an element such as СумНал holds.
fn tax(holder: Option<&Element>) -> Result<Option<Decimal>, ReadError> {
    match holder {
        Some(holder) if holder.child("БезНДС").is_some() => Ok(Some(Decimal::new(0, 2))),
        Some(holder) => number(holder, &["СумНал"]),
        None => Ok(None),
    }
}

/// The value of one of the free fields, whatever the letter case of its name.
fn free_field<'e>(mut fields: impl Iterator<Item = &'e Element>, name: &str) -> Option<String> {
    let field =
        fields.find(|field| value(field, &["@Идентиф"]).is_some_and(|own| own.to_lowercase() == name))?;
    value(field, &["@Значен"])
}
