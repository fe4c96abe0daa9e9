//! Why what a caller asks for is not carried out. Each interface words it in its own way.

use crate::access::Caller;
use crate::memory::Shortage;
use crate::store::{StoreError, StoreResult};
use smev_formats::schema::Finding;
use smev_formats::text::{Explain, Text, clip, impl_error, text};
use smev_protocol::soap::{Code, Fault};

pub enum Refusal {
    Invalid(Text, Vec<Finding>),
    /// It does not fit what has happened so far.
    Conflict(Text),
    /// It names a system or a kind that the caller is not granted.
    Forbidden(Text),
    NotFound,
    Store(StoreError),
}

/// A value or a document that cannot be used as it was given.
#[derive(Debug)]
pub struct InvalidInput(pub Text);

impl Refusal {
    pub fn of_findings(findings: Vec<Finding>) -> Self {
        let fault = Fault::new(Code::Sender, findings);
        Self::Invalid(fault.first_error(), fault.findings)
    }

    /// For whoever is shown no list of findings: the first few errors.
    pub fn text(&self) -> Text {
        match self {
            Self::Invalid(first, findings) => {
                let others = findings.iter().filter(|finding| finding.is_error()).skip(1).take(20);
                others.fold(first.clone(), |all, finding| {
                    all.then(Fault::of(Code::Sender, finding.clone()).first_error())
                })
            }
            Self::Conflict(reason) | Self::Forbidden(reason) => reason.clone(),
            Self::NotFound => text!("Записи с таким номером нет.", "There is no record with this number."),
            Self::Store(StoreError::Memory(shortage)) => shortage.text(),
            Self::Store(error) => Text::verbatim(error.to_string()),
        }
    }
}

impl Explain for InvalidInput {
    fn text(&self) -> Text {
        self.0.clone()
    }
}

impl_error!(InvalidInput);

impl<E: Explain> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Invalid(error.text(), Vec::new())
    }
}

impl From<Shortage> for Refusal {
    fn from(shortage: Shortage) -> Self {
        Self::Store(shortage.into())
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

pub fn allow_system(caller: &Caller, mnemonic: Option<&str>) -> Result<(), Refusal> {
    let own = &caller.scope().systems;
    let Some(named) = mnemonic else { return Ok(()) };
    if own.is_empty() || own.iter().any(|each| each.eq_ignore_ascii_case(named)) {
        return Ok(());
    }
    let shown = clip(named, 60);
    Err(Refusal::Forbidden(text!(
        "Система {shown} не разрешена этой учётной записи.",
        "This credential is not granted the system {shown}."
    )))
}

/// `kind` is empty for content that has no schema here.
pub fn allow_kind<'k>(caller: &Caller, kind: &'k str) -> Result<&'k str, Refusal> {
    if caller.scope().has_kind(kind) {
        return Ok(kind);
    }
    let list = caller.scope().kinds.join(", ");
    Err(Refusal::Forbidden(text!(
        "Этой учётной записи разрешены только виды сведений: {list}.",
        "This credential is granted only these kinds: {list}."
    )))
}

/// Separates a database failure, which ends a transaction, from any other refusal.
pub fn split_store_error<T>(result: Result<T, Refusal>) -> StoreResult<Result<T, Refusal>> {
    match result {
        Err(Refusal::Store(error)) => Err(error),
        other => Ok(other),
    }
}
