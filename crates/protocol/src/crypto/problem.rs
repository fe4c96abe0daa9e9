//! Why a signature is not valid.

use serde::Serialize;
use serde_json::{Value, json};
use smev_formats::text::{self, Explain, Lang, Text, clip, text};

#[derive(Clone, Debug)]
pub struct Problem {
    pub step: Step,
    pub cause: Cause,
    pub message: Text,
}

/// A step of verification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    Structure,
    Digest,
    Value,
    Certificate,
    Trust,
}

/// Programs read these names in reports. `docs/signatures.md` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    Unsigned,
    NotSmev,
    Malformed,
    EncodedTwice,
    Attributes,
    Limit,
    Algorithm,
    Transform,
    DuplicateId,
    WrongTarget,
    Moved,
    Ambiguous,
    Misplaced,
    Changed,
    NoContent,
    PaddedText,
    Escaping,
    NoTransform,
    UndefinedTransform,
    Mtom,
    Indented,
    Prefix,
    ByteOrder,
    Length,
    TransformedSignedInfo,
    Mismatch,
    NoCertificate,
    BadKey,
    Expired,
    NotYetValid,
    KeyUsage,
    NotChecked,
    Untrusted,
    NotAnAuthority,
    CriticalExtension,
    Revoked,
    StaleCrl,
    BadCrl,
}

impl Step {
    /// The steps whose outcome a report shows.
    pub const SHOWN: [Self; 4] = [Self::Digest, Self::Value, Self::Certificate, Self::Trust];
}

impl Cause {
    /// A problem at the step where this cause usually arises.
    pub fn problem(self, message: impl Into<Text>) -> Problem {
        use Cause::*;
        let step = match self {
            Changed | NoContent | PaddedText | Escaping | NoTransform | UndefinedTransform | Mtom => {
                Step::Digest
            }
            Indented | Prefix | ByteOrder | Length | TransformedSignedInfo | Mismatch => Step::Value,
            NoCertificate | BadKey | Expired | NotYetValid | KeyUsage => Step::Certificate,
            NotChecked | Untrusted | NotAnAuthority | CriticalExtension | Revoked | StaleCrl | BadCrl => {
                Step::Trust
            }
            _ => Step::Structure,
        };
        Problem { step, cause: self, message: message.into() }
    }
}

impl Problem {
    pub fn view(&self, lang: Lang) -> Value {
        json!({"step": self.step, "cause": self.cause, "message": self.message.get(lang)})
    }

    /// Whether the verifier's own revocation lists are at fault, which says nothing against the signature.
    pub fn is_of_revocation_list(&self) -> bool {
        matches!(self.cause, Cause::StaleCrl | Cause::BadCrl)
    }

    pub(crate) fn at(self, step: Step) -> Self {
        Self { step, ..self }
    }

    /// Puts `introduction` before the message.
    pub(crate) fn after(self, introduction: Text) -> Self {
        Self { message: introduction.then(self.message), ..self }
    }

    pub(super) fn algorithm(what: &str, found: &str, expected: &str) -> Self {
        let found = clip(found, 200);
        Cause::Algorithm.problem(text!(
            "В {what} указан алгоритм «{found}», а ожидается «{expected}».",
            "{what} names the algorithm \"{found}\", and \"{expected}\" is expected."
        ))
    }
}

impl Explain for Problem {
    fn text(&self) -> Text {
        self.message.clone()
    }
}

text::impl_error!(Problem);

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Cause::NoContent.problem(Text::verbatim(error.to_string()))
    }
}
