//! A copy of a file with the encoding, the declaration and the name that its format needs. Its content is not changed.

use std::io::{self, Read, Write};

use super::check::CheckError;
use super::names::ContentPart;
use super::{Format, FormatSource, NameCheck, Report, check, names, random};
use crate::schema::{Finding, Layer};
use crate::text::{Text, text};
use crate::xml::{self, Position, Recoded, XmlError};

#[derive(Debug, thiserror::Error)]
pub enum FixError {
    #[error(transparent)]
    Check(#[from] CheckError),
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The document cannot be read, or its format is not known.
    #[error("{}", .0.message.en)]
    Unfixable(Box<Finding>),
}

pub struct Fixed {
    pub name: String,
    /// ИдФайл was changed to agree with the name.
    pub renamed_inside: bool,
}

/// `open` gives the file from its start each time. Nothing is written unless the document is well-formed.
pub fn fix<R: Read + Send>(
    against: FormatSource<'_>,
    open: impl Fn() -> io::Result<R>,
    name: Option<&str>,
    out: &mut impl Write,
) -> Result<Fixed, FixError> {
    let report = check(against, open()?, name, NameCheck::Skip)?;
    let fatal = report.findings.iter().find(|finding| {
        finding.is_error()
            && (report.format.is_none() || matches!(finding.layer, Layer::Xml | Layer::Encoding))
    });
    let (Some(format), None) = (&report.format, fatal) else {
        return Err(FixError::Unfixable(fatal.cloned().unwrap_or_else(|| XmlError::stopped().into()).into()));
    };
    let stem = proper_stem(format, &report, name)?;
    let is_renamed = !report.is_wrapped && report.file_id.as_ref().is_some_and(|id| *id != stem);
    let mut new_id = is_renamed.then_some(stem.as_str());
    let fixed = Fixed { name: format!("{stem}.xml"), renamed_inside: is_renamed };
    let mut markup = xml::MarkupEncoder::default();
    for piece in Recoded::new(open()?, format.encoding()) {
        let mut piece = piece.map_err(|error| FixError::Unfixable(Box::new(error.into())))?;
        if !piece.is_empty()
            && let Some(id) = new_id.take()
        {
            piece = with_file_id(&piece, id).ok_or_else(|| {
                unfixable(text!(
                    "Не удалось найти ИдФайл в начале файла.",
                    "ИдФайл cannot be found at the start of the file."
                ))
            })?;
        }
        let bytes = markup.encode(&piece, format.encoding()).map_err(|c| {
            let encoding = format.encoding().name();
            unfixable(text!(
                "Знака «{c}» нет в {encoding}, а стоит он там, где ссылки на символы недопустимы.",
                "{encoding} has no \"{c}\", and it stands where no character reference may."
            ))
        })?;
        out.write_all(&bytes)?;
    }
    Ok(fixed)
}

/// Chooses the new name: ИдФайл if it is a proper name, or else the present name, or else one made of their valid parts
/// and the content.
fn proper_stem(format: &Format, report: &Report, name: Option<&str>) -> Result<String, FixError> {
    let file_id = if report.is_wrapped { None } else { report.file_id.as_deref() };
    let known: Vec<&str> = file_id.into_iter().chain(name.map(names::stem)).collect();
    for stem in &known {
        let findings = names::check(format, &format!("{stem}.xml"), &report.name_parts);
        if names::is_safe(stem) && !findings.iter().any(Finding::is_error) {
            return Ok((*stem).to_owned());
        }
    }
    let Some(naming) = &format.naming else { return Ok(format.header.id.clone()) };
    let old_names: Vec<_> = known.iter().map(|stem| naming.salvage(&format.header.id, stem)).collect();

    let stem = names::make(format, |index, part| {
        let mut candidates = Vec::new();
        let given = report.name_parts.get(index);
        if let Some(ContentPart { value, mismatch: Some(_) }) = given {
            candidates.push(value.clone());
        }
        for old in old_names.iter().flat_map(|parts| &parts[index]) {
            candidates.push((*old).to_owned());
            // A tax file's sender is its ИНН and КПП run together.
            candidates.push(old.replace('_', ""));
        }
        candidates.extend(given.map(|given| given.value.clone()));
        // Only the number and the date may be made up, and never the sender or the recipient.
        if part.is_number() || part.letter == names::DATE {
            candidates.push(random::value(&format.schema, part.of_type, &mut fastrand::Rng::new()));
        }
        candidates
    });
    stem.map_err(|part| {
        let letter = &part.letter;
        unfixable(text!(
            "Часть {letter} имени ({}) не следует ни из содержимого, ни из прежнего имени: назовите файл по образцу и повторите.",
            "Part {letter} of the name ({}) follows neither from the content nor from the old name: give the file a name of the proper form and try again.",
            part.label
        ))
    })
}

/// Replaces the root's ИдФайл in the start of a document.
fn with_file_id(start: &str, id: &str) -> Option<String> {
    let root = r#"(?s)^(?:\s|<\?.*?\?>|<!--.*?-->)*<[^\s!?]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*?\s+ИдФайл\s*=\s*("[^"]*"|'[^']*')"#;
    let old = regex::Regex::new(root).ok()?.captures(start)?.get(1)?;
    Some(format!("{}\"{id}\"{}", &start[..old.start()], &start[old.end()..]))
}

fn unfixable(message: Text) -> FixError {
    FixError::Unfixable(Finding::new(Layer::Name, "", Position::START, message).into())
}
