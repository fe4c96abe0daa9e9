//! One document, checked from its bytes to its name.

use std::io::{self, Chain, Cursor, Read};
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::head::{HEAD_BYTES, Head, Subtree};
use super::names::FromContent;
use super::{Catalogue, Format, encoding_warnings, names};
use crate::schema::rules::Captured;
use crate::schema::{ElementId, Finding, FindingView, Findings, LoadError, Validator};
use crate::text::Lang;
use crate::xml::{self, Cause, Element, Visitor};

#[derive(Clone, Copy)]
pub enum Against<'a> {
    /// Whichever format the document's name and content point to.
    Catalogue(&'a Catalogue),
    Format(&'a Arc<Format>),
}

pub struct Report {
    pub format: Option<Arc<Format>>,
    pub findings: Vec<Finding>,
    /// The document's own ИдФайл.
    pub file_id: Option<String>,
    pub(super) name_parts: FromContent,
    /// The values of its format's facts and links. Empty if it was not read to its end.
    pub(super) ties: Vec<Captured>,
    /// The checked element stands inside an envelope.
    pub is_wrapped: bool,
    /// It was read to its end.
    pub is_whole: bool,
}

/// A document whose first tags have been read, and nothing more.
pub struct Recognised<R> {
    pub format: Option<Arc<Format>>,
    /// The start tag of the element to check.
    pub root: Option<Element>,
    /// The namespace of the envelope whose Body holds that element.
    pub envelope: Option<Arc<str>>,
    ordinal: usize,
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

/// `name` has no folder. It always helps to tell the format, and is checked itself if `check_name` is set.
pub fn check(
    against: Against<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    check_name: bool,
) -> Result<Report, CheckError> {
    Ok(Recognised::new(against, input, name)?.check(name.filter(|_| check_name), ())?)
}

impl<R: Read + Send> Recognised<R> {
    pub fn new(against: Against<'_>, mut input: R, name: Option<&str>) -> Result<Self, CheckError> {
        let mut prefix = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut prefix)?;
        let head = Head::read(&prefix);
        let mut payload = head.payload();
        let (format, doubt) = match against {
            Against::Catalogue(catalogue) => {
                payload.map(|payload| catalogue.recognise(payload, name)).transpose()?.unwrap_or_default()
            }
            Against::Format(format) => {
                payload = head
                    .outermost()
                    .filter(|outer| format.schema.root(&outer.root.namespace, &outer.root.local).is_some())
                    .or(payload);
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

    /// Whether that element stands inside an envelope.
    pub fn is_wrapped(&self) -> bool {
        self.ordinal > 0
    }

    /// The declaration of the root element, or else of the one that it should be.
    pub fn root_in(&self, format: &Format) -> ElementId {
        self.root
            .as_ref()
            .and_then(|root| format.schema.root(&root.namespace, &root.local))
            .unwrap_or(format.root)
    }

    /// `also` is shown the checked element in the same pass, if the format is known.
    pub fn check(self, name: Option<&str>, also: impl Visitor) -> io::Result<Report> {
        let Self { format, root, ordinal, doubt, input, .. } = self;
        let name = name.filter(|_| ordinal == 0);
        let (saved, result, mut findings, (name_parts, ties), path) = match &format {
            Some(format) => {
                let validator = Validator::new(&format.schema, name.map(names::stem));
                let mut visitor = Subtree::new(ordinal, (validator, also));
                let (saved, result) = xml::read(input, None, &mut visitor);
                let mut validator = visitor.inner.0;
                let name_parts = FromContent::capture(format, &mut validator);
                let ties = validator.capture(&format.links.captures).unwrap_or_default();
                let path = validator.path();
                (saved, result, validator.finish(), (name_parts, ties), path)
            }
            None => {
                let (saved, result) = xml::read(input, None, &mut ());
                (saved, result, Findings::default(), Default::default(), String::new())
            }
        };
        let mut general =
            encoding_warnings(&saved, format.as_ref().and_then(|format| format.header.encoding));
        general.extend(doubt);
        general.extend(
            format
                .as_ref()
                .zip(name)
                .into_iter()
                .flat_map(|(format, name)| names::check(format, name, &name_parts)),
        );
        let is_whole = result.is_ok();
        match result {
            Err(error) if error.cause == Cause::Io => return Err(io::Error::other(error.message.en)),
            Err(error) => general.push(Finding { path, ..error.into() }),
            Ok(()) => {}
        }
        general.into_iter().for_each(|finding| findings.push_always(finding));
        let file_id = root.as_ref().and_then(|root| root.attribute("ИдФайл")).map(str::to_owned);
        let findings = findings.into_sorted();
        Ok(Report { format, findings, file_id, name_parts, ties, is_wrapped: ordinal > 0, is_whole })
    }
}

impl Report {
    /// A file that could not be read as far as its format.
    pub fn refusal(finding: Finding) -> Self {
        Self {
            format: None,
            findings: vec![finding],
            file_id: None,
            name_parts: FromContent::default(),
            ties: Vec::new(),
            is_wrapped: false,
            is_whole: false,
        }
    }

    /// With `strict`, a warning counts as an error.
    pub fn is_valid(&self, strict: bool) -> bool {
        !self.findings.iter().any(|finding| strict || finding.is_error())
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
