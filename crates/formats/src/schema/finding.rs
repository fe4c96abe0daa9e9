//! What a check reports.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::codes;
use crate::text::{Lang, Text, clip, text};
use crate::xml::{Cause, Position, XmlError};

/// The most errors that are reported for one document, and likewise the most warnings.
pub const MAX_FINDINGS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Layer {
    Encoding,
    Xml,
    Schema,
    Rule,
    Name,
    /// The JSON or the table that a document is made from.
    Input,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub severity: Severity,
    pub layer: Layer,
    pub code: Option<String>,
    pub at: Position,
    pub path: String,
    pub label: Text,
    pub value: Option<String>,
    pub expected: Option<Text>,
    pub message: Text,
    /// The fields that a failed rule reads.
    #[serde(skip)]
    pub rule_fields: Vec<RuleField>,
}

/// A field that a rule reads: its path without indexes, and the constants that the rule compares it with.
#[derive(Clone, Debug)]
pub struct RuleField {
    pub path: String,
    pub constants: Vec<String>,
}

/// A finding in one language.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Finding)]
pub struct FindingView {
    pub severity: Severity,
    pub layer: Layer,
    /// The tax service's error code, where one fits.
    pub code: Option<String>,
    pub line: u64,
    pub column: u64,
    pub path: String,
    pub label: Option<String>,
    pub value: Option<String>,
    pub expected: Option<String>,
    pub message: String,
}

/// A document's findings, up to [`MAX_FINDINGS`] of each severity.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    list: Vec<Finding>,
    /// Indexed by severity.
    counts: [usize; 2],
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

impl Layer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Encoding => "encoding",
            Self::Xml => "xml",
            Self::Schema => "schema",
            Self::Rule => "rule",
            Self::Name => "name",
            Self::Input => "input",
        }
    }
}

impl Finding {
    /// An error. An empty `code` means that none fits.
    pub fn new(layer: Layer, code: &str, at: Position, message: Text) -> Self {
        Self {
            severity: Severity::Error,
            layer,
            code: (!code.is_empty()).then(|| code.to_owned()),
            at,
            path: String::new(),
            label: Text::default(),
            value: None,
            expected: None,
            message,
            rule_fields: Vec::new(),
        }
    }

    /// An error in the JSON or the table that a document is made from.
    pub fn of_input(at: Position, message: Text) -> Self {
        Self::new(Layer::Input, "", at, message)
    }

    pub fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn warning(self) -> Self {
        self.severity(Severity::Warning)
    }

    pub fn field(self, path: String, label: &Text) -> Self {
        Self { path, label: label.clone(), ..self }
    }

    pub fn found(self, value: &str) -> Self {
        Self { value: Some(clip(value, 300)), ..self }
    }

    pub fn expected(self, expected: impl Into<Option<Text>>) -> Self {
        Self { expected: expected.into(), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn view(&self, lang: Lang) -> FindingView {
        FindingView {
            severity: self.severity,
            layer: self.layer,
            code: self.code.clone(),
            line: self.at.line,
            column: self.at.column,
            path: self.path.clone(),
            label: (!self.label.is_empty()).then(|| self.label.get(lang).to_owned()),
            value: self.value.clone(),
            expected: self.expected.as_ref().map(|expected| expected.get(lang).to_owned()),
            message: self.message.get(lang).to_owned(),
        }
    }
}

impl From<XmlError> for Finding {
    fn from(error: XmlError) -> Self {
        let (layer, code) = match error.cause {
            Cause::Empty => (Layer::Xml, codes::EMPTY_FILE),
            Cause::Encoding => (Layer::Encoding, codes::WRONG_ENCODING),
            Cause::Syntax => (Layer::Xml, codes::BROKEN_XML),
            Cause::Nesting => (Layer::Xml, codes::UNMATCHED_TAG),
            Cause::Io | Cause::Limit | Cause::Stopped => (Layer::Xml, ""),
        };
        Self::new(layer, code, error.at, *error.message)
    }
}

impl Findings {
    /// Adds a finding. The first one past the cap becomes a note that says so.
    pub fn push(&mut self, finding: Finding) {
        if self.is_full(finding.severity) {
            return;
        }
        self.counts[finding.severity as usize] += 1;
        if !self.is_full(finding.severity) {
            return self.list.push(finding);
        }
        let message = match finding.severity {
            Severity::Error => text!(
                "Ошибок больше {MAX_FINDINGS}: остальные не показаны.",
                "There are more than {MAX_FINDINGS} errors: the rest are not shown."
            ),
            Severity::Warning => text!(
                "Предупреждений больше {MAX_FINDINGS}: остальные не показаны.",
                "There are more than {MAX_FINDINGS} warnings: the rest are not shown."
            ),
        };
        let last = self.list.iter().map(|each| each.at).fold(finding.at, Position::max);
        self.list.push(Finding::new(finding.layer, "", last, message).severity(finding.severity));
    }

    /// Adds a finding about the document as a whole, which no cap may hide.
    pub fn push_always(&mut self, finding: Finding) {
        self.list.push(finding);
    }

    pub fn is_full(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > MAX_FINDINGS
    }

    /// In the order of the document.
    pub fn into_sorted(mut self) -> Vec<Finding> {
        self.list.sort_by_key(|finding| finding.at);
        self.list
    }
}
