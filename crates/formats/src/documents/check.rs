//! Checks one document: its encoding, its XML, its schema and rules, and its name.

use std::io::{self, Chain, Cursor, Read};
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::head::{HEAD_BYTES, Head, Subtree};
use super::names::ContentParts;
use super::{Catalogue, Format, encoding_warnings, names};
use crate::schema::rules::Captured;
use crate::schema::{ElementId, Finding, FindingView, Findings, LoadError, Validator};
use crate::text::Lang;
use crate::xml::{self, Cause, Element, Visitor};

/// Where the format to check against comes from.
#[derive(Clone, Copy)]
pub enum FormatSource<'a> {
    /// Whichever format the document's name and content point to.
    Catalogue(&'a Catalogue),
    Format(&'a Arc<Format>),
}

/// Whether a file's name must follow its format's rules. The name helps to recognise the format either way.
#[derive(Clone, Copy)]
pub enum NameCheck {
    Enforce,
    Skip,
}

#[derive(Default)]
pub struct Report {
    pub format: Option<Arc<Format>>,
    pub findings: Vec<Finding>,
    /// The document's own ИдФайл.
    pub file_id: Option<String>,
    pub(super) name_parts: ContentParts,
    /// The values of the format's facts and links. Empty if the document was not read to its end.
    pub(super) link_values: Vec<Captured>,
    /// The checked element stands inside an envelope.
    pub is_wrapped: bool,
    /// The document was read to its end.
    pub is_whole: bool,
}

/// A document whose first tags have been read, and nothing more.
pub struct Recognised<R> {
    pub format: Option<Arc<Format>>,
    /// The start tag of the element to check.
    pub root: Option<Element>,
    /// The namespace of the envelope whose Body holds that element.
    pub envelope: Option<Arc<str>>,
    /// How many start tags come before the element to check.
    ordinal: usize,
    /// Says that the format is not known, or that its version is not.
    doubt: Option<Finding>,
    input: Chain<Cursor<Vec<u8>>, R>,
}

/// The result of checking one file.
#[derive(Serialize, ToSchema)]
#[schema(as = Report)]
pub struct ReportView {
    pub file: String,
    pub format: Option<String>,
    pub version: Option<String>,
    pub valid: bool,
    pub findings: Vec<FindingView>,
}

#[derive(Debug, thiserror::Error)]
pub enum CheckError {
    #[error(transparent)]
    Input(#[from] io::Error),
    #[error(transparent)]
    Schema(#[from] LoadError),
}

/// `name` is the file's name without its folder.
pub fn check(
    against: FormatSource<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    name_check: NameCheck,
) -> Result<Report, CheckError> {
    Ok(Recognised::new(against, input, name)?.check(name_check.select(name), ())?)
}

impl NameCheck {
    pub fn enforce_if(is_wanted: bool) -> Self {
        if is_wanted { Self::Enforce } else { Self::Skip }
    }

    /// Gives the name if it is to be checked.
    pub(super) fn select(self, name: Option<&str>) -> Option<&str> {
        match self {
            Self::Enforce => name,
            Self::Skip => None,
        }
    }
}

impl<R: Read + Send> Recognised<R> {
    pub fn new(against: FormatSource<'_>, mut input: R, name: Option<&str>) -> Result<Self, CheckError> {
        let mut prefix = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut prefix)?;
        let head = Head::read(&prefix);
        let mut payload = head.payload();
        let (format, doubt) = match (against, payload) {
            (FormatSource::Catalogue(catalogue), Some(payload)) => catalogue.recognise(payload, name)?,
            (FormatSource::Catalogue(_), None) => (None, None),
            (FormatSource::Format(format), _) => {
                let is_root = |root: &Element| format.schema.root(&root.namespace, &root.local).is_some();
                payload = head.outermost().filter(|outer| is_root(outer.root)).or(payload);
                (Some(format.clone()), None)
            }
        };
        Ok(Self {
            format,
            root: payload.map(|payload| payload.root.clone()),
            envelope: payload.and_then(|payload| head.envelope_of(payload)),
            ordinal: payload.map_or(0, |payload| payload.ordinal),
            doubt,
            input: Cursor::new(prefix).chain(input),
        })
    }

    /// Whether the element to check stands inside an envelope.
    pub fn is_wrapped(&self) -> bool {
        self.ordinal > 0
    }

    /// The declaration of the document's root element, or the format's usual root if it declares no such element.
    pub fn root_in(&self, format: &Format) -> ElementId {
        let declared = self.root.as_ref().and_then(|root| format.schema.root(&root.namespace, &root.local));
        declared.unwrap_or(format.root)
    }

    /// If the format is known, `also` visits the checked element in the same pass.
    pub fn check(self, name: Option<&str>, also: impl Visitor) -> io::Result<Report> {
        let Self { format, root, ordinal, doubt, input, .. } = self;
        let file_id = root.as_ref().and_then(|root| root.attribute("ИдФайл")).map(str::to_owned);
        let mut report = Report { file_id, is_wrapped: ordinal > 0, ..Report::default() };
        // The name of an envelope's file says nothing about the document inside.
        let name = if report.is_wrapped { None } else { name };
        let mut findings = Findings::default();
        let mut path = String::new();
        let (saved, result) = match &format {
            Some(format) => {
                let validator = Validator::new(&format.schema, name.map(names::stem));
                let mut visitor = Subtree::new(ordinal, (validator, also));
                let outcome = xml::read(input, None, &mut visitor);
                let mut validator = visitor.inner.0;
                report.name_parts = ContentParts::capture(format, &mut validator);
                report.link_values = validator.capture(&format.link_captures).unwrap_or_default();
                path = validator.path();
                findings = validator.finish();
                outcome
            }
            None => xml::read(input, None, &mut ()),
        };
        let mut general =
            encoding_warnings(&saved, format.as_ref().and_then(|format| format.header.encoding));
        general.extend(doubt);
        if let Some((format, name)) = format.as_ref().zip(name) {
            general.extend(names::check(format, name, &report.name_parts));
        }
        match result {
            Err(error) if error.cause == Cause::Io => return Err(io::Error::other(error.message.en)),
            Err(error) => general.push(Finding { path, ..error.into() }),
            Ok(()) => report.is_whole = true,
        }
        for finding in general {
            findings.push_always(finding);
        }
        Ok(Report { format, findings: findings.into_sorted(), ..report })
    }
}

impl Report {
    /// Names a file that is made from the document: after its ИдФайл, or else its own name, or else its format.
    pub(super) fn output_name(&self, own: Option<&str>, extension: &str) -> String {
        let id = self.format.as_ref().map(|format| format.header.id.as_str());
        let stems = [self.file_id.as_deref(), own.map(names::stem), id];
        let stem = stems.into_iter().flatten().find(|stem| names::is_safe(stem));
        format!("{}.{extension}", stem.unwrap_or("document"))
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }

    /// With `strict`, a warning counts as an error.
    pub fn is_valid(&self, strict: bool) -> bool {
        if strict { self.findings.is_empty() } else { !self.has_errors() }
    }

    pub fn view(&self, file: &str, strict: bool, lang: Lang) -> ReportView {
        ReportView {
            file: file.to_owned(),
            format: self.format.as_ref().map(|format| format.header.id.clone()),
            version: self.format.as_ref().map(|format| format.header.version.clone()),
            valid: self.is_valid(strict),
            findings: self.findings.iter().map(|finding| finding.view(lang)).collect(),
        }
    }
}
