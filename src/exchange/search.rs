//! What records are searched by. A stored value and a searched one are brought to the same form.

use std::borrow::Cow;

use compact_str::{CompactString, CompactStringExt, ToCompactString};

use crate::exchange::InvalidInput;
use crate::store::KeyRange;
use smev_formats::documents::json::Node;
use smev_formats::documents::partial::{known_part, precision_field};
use smev_formats::schema::simple::parse_date;
use smev_formats::text::{Text, clip, text};

/// A query parameter, and where a document holds its values.
pub struct Field {
    pub name: &'static str,
    pub matching: Matching,
    /// Keys separated by `/`; `*` is any key. Empty if the kind works the value out itself.
    pub paths: &'static [&'static str],
    pub description: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Matching {
    /// Whole, whatever its blanks, hyphens and letter case.
    Code,
    /// A whole number, whatever zeros lead it.
    Number,
    /// From the start of "surname name patronymic", in any letter case, with ё as е.
    Name,
    /// A day in either spelling; `NAME_from` and `NAME_to` give a range. A partial date matches any day that it spans.
    Date,
    OneOf(&'static [&'static str]),
}

impl Field {
    pub const fn new(
        name: &'static str,
        matching: Matching,
        paths: &'static [&'static str],
        description: &'static str,
    ) -> Self {
        Self { name, matching, paths, description }
    }

    pub const fn flag(flags: &'static [&'static str], description: &'static str) -> Self {
        Self::new("flag", Matching::OneOf(flags), &[], description)
    }

    /// Visits each of the field's values in a document, as a key.
    pub fn values(&self, document: Node<'_>, mut visit: impl FnMut(CompactString)) {
        for path in self.paths {
            if self.matching == Matching::Date {
                dates(document, path, &mut visit);
                continue;
            }
            document.select(path, &mut |node| {
                let full_name = || ["Фамилия", "Имя", "Отчество"].map(|part| node.text_at(part)).join(" ");
                let written = node.text().map_or_else(|| full_name().into(), Cow::Borrowed);
                if let Some(key) = self.matching.normalise(&written) {
                    visit(key);
                }
            });
        }
    }

    /// Its query parameters.
    pub fn parameters(&self) -> Vec<String> {
        let endings: &[&str] = if self.matching == Matching::Date { &["", "_from", "_to"] } else { &[""] };
        endings.iter().map(|ending| format!("{}{ending}", self.name)).collect()
    }

    /// The keys that one of its parameters asks for.
    pub fn range(&self, kind: &str, parameter: &str, value: &str) -> Result<KeyRange, InvalidInput> {
        let key = self.matching.normalise(value).map(String::from).ok_or_else(|| {
            let shown = clip(value, 60);
            let wanted = self.matching.expectation();
            InvalidInput(text!(
                "{parameter}={shown}: ожидается {}.",
                "{parameter}={shown}: expected {}.",
                wanted
            ))
        })?;
        let (first, last) = match (self.matching, &parameter[self.name.len()..]) {
            (Matching::Name, _) => (key.clone(), format!("{key}{}", char::MAX)),
            (_, "_from") => (key, char::MAX.to_string()),
            (_, "_to") => (String::new(), key),
            _ => (key.clone(), key),
        };
        let key = |value: String| format!("{kind}.{}={value}", self.name);
        // A partial date sorts before the days that it spans, so the first day's month and year are looked for too.
        let spans =
            if self.matching == Matching::Date { [first.get(..7), first.get(..4)] } else { [None; 2] };
        let also = spans.into_iter().flatten().map(|span| key(span.to_owned())).collect();
        let is_alphabetical = self.matching == Matching::Name;
        Ok(KeyRange { first: key(first), last: key(last), also, is_alphabetical })
    }
}

/// Visits each date at a path. A partial one is given as its year, or its year and month.
fn dates(document: Node<'_>, path: &str, visit: &mut impl FnMut(CompactString)) {
    let (parents, name) = path.rsplit_once('/').unwrap_or(("", path));
    document.select(parents, &mut |parent| {
        let date = parent.text_at(name);
        let part = known_part(date, parent.text_at(&precision_field(name)));
        if let Some(key) = part.map(CompactString::from).or_else(|| Matching::Date.normalise(date)) {
            visit(key);
        }
    });
}

impl Matching {
    pub fn normalise(self, value: &str) -> Option<CompactString> {
        let key = match self {
            Self::Code => {
                value.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect()
            }
            Self::Number => value.trim().parse::<i64>().ok()?.to_compact_string(),
            Self::Name => value.to_lowercase().replace('ё', "е").split_whitespace().join_compact(" "),
            Self::Date => parse_date(value)?.to_compact_string(),
            Self::OneOf(words) => {
                (*words.iter().find(|word| word.eq_ignore_ascii_case(value.trim()))?).into()
            }
        };
        (!key.is_empty()).then_some(key)
    }

    fn expectation(self) -> Text {
        match self {
            Self::Code | Self::Name => text!("непустое значение", "a value that is not empty"),
            Self::Number => text!("целое число", "a whole number"),
            Self::Date => text!("дата ГГГГ-ММ-ДД или ДД.ММ.ГГГГ", "a date as YYYY-MM-DD or DD.MM.YYYY"),
            Self::OneOf(words) => Text::join(words.iter().copied().map(Text::verbatim), " или ", " or "),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_and_its_other_spellings_give_one_key() {
        let key = |matching: Matching, value: &str| matching.normalise(value).map(String::from);
        assert_eq!(key(Matching::Name, " ПРИМЕРЁВ  Фрол "), Some("примерев фрол".into()));
        assert_eq!(key(Matching::Code, "iv-аб 012"), Some("IVАБ012".into()));
        assert_eq!(key(Matching::Number, " 007"), Some("7".into()));
        assert_eq!(key(Matching::Date, "05.03.2024"), Some("2024-03-05".into()));
        assert_eq!(key(Matching::Date, "2024-03-05"), Some("2024-03-05".into()));
        assert_eq!([key(Matching::Date, "31.02.2024"), key(Matching::Code, " - ")], [None, None]);
    }
}
