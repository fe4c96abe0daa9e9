//! A GUID is the same in either letter case, wherever it stands in an id.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::{Captures, Regex};

const LENGTH: usize = 36;

static GUID: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new("[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}").ok());

/// The text with its GUIDs in small letters. Ids are compared in this form.
pub fn lowercase(text: &str) -> Cow<'_, str> {
    respell(text, str::to_ascii_lowercase)
}

pub fn uppercase(text: &str) -> Cow<'_, str> {
    respell(text, str::to_ascii_uppercase)
}

pub fn is_guid(text: &str) -> bool {
    text.len() == LENGTH && uuid::Uuid::try_parse(text).is_ok()
}

pub fn is_same(one: &str, other: &str) -> bool {
    lowercase(one) == lowercase(other)
}

/// For looking an id up in an index that has each one as it was written.
pub fn spellings(id: &str) -> [String; 3] {
    [id.to_owned(), lowercase(id).into_owned(), uppercase(id).into_owned()]
}

fn respell(text: &str, change: fn(&str) -> String) -> Cow<'_, str> {
    match &*GUID {
        Some(pattern) if text.len() >= LENGTH => {
            pattern.replace_all(text, |found: &Captures<'_>| change(&found[0]))
        }
        _ => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_guid_changes_its_case() {
        assert_eq!(
            lowercase("VO_AB_7D3C0B9E-52A1-4C0F-9B7E-00000000000F"),
            "VO_AB_7d3c0b9e-52a1-4c0f-9b7e-00000000000f"
        );
        assert!(!is_same("Case-A", "case-a"));
    }
}
