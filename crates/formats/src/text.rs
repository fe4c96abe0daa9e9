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

/// Whatever can be put into words in both languages: an error, or a [`Text`] itself.
pub trait Explain {
    fn text(&self) -> Text;
}

impl Explain for Text {
    fn text(&self) -> Text {
        self.clone()
    }
}

/// Formats a message in Russian and English. Each `{}` takes an [`Explain`] argument, in the same language.
#[macro_export]
#[doc(hidden)]
macro_rules! bilingual_text {
    ($ru:literal, $en:literal $(,)?) => {
        $crate::text::Text::formatted(format_args!($ru), format_args!($en))
    };
    ($ru:literal, $en:literal, $first:expr $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::text::Explain as _;
        let first = $first.text();
        $crate::text::Text::formatted(format_args!($ru, first.ru), format_args!($en, first.en))
    }};
    ($ru:literal, $en:literal, $first:expr, $second:expr $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::text::Explain as _;
        let first = $first.text();
        let second = $second.text();
        $crate::text::Text::formatted(
            format_args!($ru, first.ru, second.ru),
            format_args!($en, first.en, second.en),
        )
    }};
}
#[doc(inline)]
pub use bilingual_text as text;

/// Makes an error type of one that implements [`Explain`]. `Display` gives its English text, and `?` turns it into a [`Text`].
#[macro_export]
#[doc(hidden)]
macro_rules! bilingual_error {
    ($error:ty) => {
        impl std::fmt::Display for $error {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(&$crate::text::Explain::text(self).en)
            }
        }

        impl std::error::Error for $error {}

        impl From<$error> for $crate::text::Text {
            fn from(error: $error) -> Self {
                $crate::text::Explain::text(&error)
            }
        }
    };
}
#[doc(inline)]
pub use bilingual_error as impl_error;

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
