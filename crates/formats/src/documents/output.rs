//! What comes of reading, writing, answering or printing a document.

use std::io;

use super::{Body, CatalogueError, CheckError};
use crate::schema::{Finding, LoadError};
use crate::text::Text;

#[derive(Default)]
pub struct MakeOutput {
    /// `None` if the findings kept the document from being made.
    pub document: Option<Document>,
    pub findings: Vec<(Origin, Finding)>,
}

#[derive(Clone)]
pub struct Document {
    /// Safe to use as a file's name.
    pub name: String,
    pub body: Body,
}

/// Which input a finding is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Document,
    Data,
    Rows,
}

/// A failure that is not the input's fault. Faults of the input are findings.
#[derive(Debug, thiserror::Error)]
pub enum MakeError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Schema(#[from] LoadError),
    /// What was asked for cannot be done with this format.
    #[error("{}", .0.en)]
    Unsupported(Text),
}

impl MakeOutput {
    pub fn new(document: Option<Document>, origin: Origin, findings: Vec<Finding>) -> Self {
        Self { document, findings: findings.into_iter().map(|finding| (origin, finding)).collect() }
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|(_, finding)| finding.is_error())
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.findings.into_iter().map(|(_, finding)| finding).collect()
    }
}

impl MakeError {
    pub fn text(&self) -> Text {
        match self {
            Self::Io(error) => Text::verbatim(error.to_string()),
            Self::Schema(error) => error.text(),
            Self::Unsupported(reason) => reason.clone(),
        }
    }
}

impl From<Text> for MakeError {
    fn from(reason: Text) -> Self {
        Self::Unsupported(reason)
    }
}

impl From<CheckError> for MakeError {
    fn from(error: CheckError) -> Self {
        match error {
            CheckError::Input(error) => error.into(),
            CheckError::Schema(error) => error.into(),
        }
    }
}

impl From<CatalogueError> for MakeError {
    fn from(error: CatalogueError) -> Self {
        match error {
            CatalogueError::Load(error) => error.into(),
            CatalogueError::Unknown(reason) => reason.into(),
        }
    }
}
