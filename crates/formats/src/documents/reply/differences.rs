//! The text of a buyer's title, when scans of the goods have shown differences from the document.

use super::Acceptance;
use crate::text::{Text, clip, text};

/// The user's own text, and the lines of the differences where they belong. With any, the user must state the outcome.
pub fn with_differences(
    outcome: Option<Acceptance>,
    own: Option<&str>,
    differences: &[String],
) -> Result<Option<String>, Text> {
    let Some(first) = differences.first() else { return Ok(own.map(str::to_owned)) };
    let listed = differences.join("\n");
    match (outcome, own) {
        (None, _) => {
            let first = clip(first, 300);
            Err(text!(
                "Сканы расходятся с документом, поэтому укажите итог приёмки (outcome): accepted_with_differences, accepted или refused. {first}",
                "The scans differ from the document, so state the outcome: accepted_with_differences, accepted or refused. {first}"
            ))
        }
        (Some(Acceptance::AcceptedWithDifferences), Some(own)) => Ok(Some(format!("{own}\n{listed}"))),
        (Some(Acceptance::AcceptedWithDifferences | Acceptance::Refused), None) => Ok(Some(listed)),
        _ => Ok(own.map(str::to_owned)),
    }
}
