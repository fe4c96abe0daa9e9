//! What a second title decides, and the text that goes with the decision.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::text::{Explain, Text, clip, impl_error, text};

/// What a second title says of the goods, the work or the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Acceptance {
    Accepted,
    #[value(alias = "accepted_with_differences")]
    AcceptedWithDifferences,
    Refused,
}

#[derive(Debug)]
pub enum OutcomeError {
    Unknown,
    /// No outcome was given, though the scans differ from the document. Holds the first difference.
    Required(String),
}

impl Acceptance {
    /// Takes the spelling of the API or of the command line.
    pub fn parse(word: &str) -> Result<Self, OutcomeError> {
        clap::ValueEnum::from_str(word, false).map_err(|_| OutcomeError::Unknown)
    }
}

/// Makes the text of a buyer's title from the user's own and from the differences that scans of the goods have shown.
pub fn with_differences(
    outcome: Option<Acceptance>,
    own: Option<&str>,
    differences: &[String],
) -> Result<Option<String>, OutcomeError> {
    let Some(first) = differences.first() else { return Ok(own.map(str::to_owned)) };
    let listed = differences.join("\n");
    match (outcome, own) {
        (None, _) => Err(OutcomeError::Required(clip(first, 300))),
        (Some(Acceptance::AcceptedWithDifferences), Some(own)) => Ok(Some(format!("{own}\n{listed}"))),
        (Some(Acceptance::AcceptedWithDifferences | Acceptance::Refused), None) => Ok(Some(listed)),
        _ => Ok(own.map(str::to_owned)),
    }
}

impl Explain for OutcomeError {
    fn text(&self) -> Text {
        match self {
            Self::Unknown => text!(
                "outcome должен быть одним из: accepted, accepted_with_differences, refused.",
                "outcome must be one of: accepted, accepted_with_differences, refused."
            ),
            Self::Required(first) => text!(
                "Сканы расходятся с документом, поэтому укажите итог приёмки (outcome): accepted_with_differences, accepted или refused. {first}",
                "The scans differ from the document, so state the outcome: accepted_with_differences, accepted or refused. {first}"
            ),
        }
    }
}

impl_error!(OutcomeError);
