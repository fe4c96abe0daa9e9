//! Messages in the two languages that users read.

use std::fmt::Arguments;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Lang {
    #[default]
    Ru,
    En,
}

impl Lang {
    /// The language of a tag or locale name such as `en-GB` or `ru_RU.UTF-8`.
    pub fn from_tag(tag: &str) -> Option<Self> {
        match tag.trim().split(['-', '_', '.']).next()?.to_ascii_lowercase().as_str() {
            "ru" => Some(Self::Ru),
            "en" => Some(Self::En),
            _ => None,
        }
    }

    pub fn tag(self) -> &'static str {
        match self {
            Self::Ru => "ru",
            Self::En => "en",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    pub ru: String,
    pub en: String,
}

impl Text {
    pub fn new(ru: impl Into<String>, en: impl Into<String>) -> Self {
        Self { ru: ru.into(), en: en.into() }
    }

    /// For [`text`]. Nearly every message tells of a fault, so the compiler may keep its branch out of the usual path.
    #[cold]
    pub fn formatted(ru: Arguments<'_>, en: Arguments<'_>) -> Self {
        Self { ru: std::fmt::format(ru), en: std::fmt::format(en) }
    }

    /// Text that has no translation: a name, or a schema author's own words.
    pub fn verbatim(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { ru: text.clone(), en: text }
    }

    /// A list, with a separator for each language.
    pub fn join(parts: impl IntoIterator<Item = Self>, ru: &str, en: &str) -> Self {
        let (russian, english): (Vec<String>, Vec<String>) =
            parts.into_iter().map(|part| (part.ru, part.en)).unzip();
        Self::new(russian.join(ru), english.join(en))
    }

    pub fn get(&self, lang: Lang) -> &str {
        match lang {
            Lang::Ru => &self.ru,
            Lang::En => &self.en,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.ru.is_empty()
    }

    /// Appends another sentence, if there is one.
    pub fn then(self, next: impl Into<Option<Self>>) -> Self {
        match next.into() {
            Some(next) => Self::new(format!("{} {}", self.ru, next.ru), format!("{} {}", self.en, next.en)),
            None => self,
        }
    }
}

/// Formats a message in Russian and English. Each `{}` takes a [`Text`] argument in the same language.
macro_rules! text {
    ($ru:literal, $en:literal $(,)?) => {{ $crate::text::Text::formatted(format_args!($ru), format_args!($en)) }};
    ($ru:literal, $en:literal, $first:expr $(,)?) => {{
        let first = &$first;
        $crate::text::Text::formatted(format_args!($ru, first.ru), format_args!($en, first.en))
    }};
    ($ru:literal, $en:literal, $first:expr, $second:expr $(,)?) => {{
        let (first, second) = (&$first, &$second);
        $crate::text::Text::formatted(
            format_args!($ru, first.ru, second.ru),
            format_args!($en, first.en, second.en),
        )
    }};
}
pub(crate) use text;

/// A user's text made safe to quote: at most `limit` characters, on one line, with no control characters.
pub fn clip(value: &str, limit: usize) -> String {
    if value.len() <= limit && value.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return value.to_owned();
    }
    let mut clipped = String::with_capacity(value.len().min(limit));
    for (index, c) in value.chars().enumerate() {
        if index == limit {
            clipped.push('…');
            break;
        }
        if c.is_control() {
            clipped.extend(c.escape_default());
        } else {
            clipped.push(c);
        }
    }
    clipped
}
