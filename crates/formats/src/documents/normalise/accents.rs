//! Text from a Mac may have й and ё as a letter and an accent, which windows-1251 cannot show and no search finds.

use crate::schema::{Finding, Layer};
use crate::text::text;
use crate::xml::Position;

const LETTERS: [(&str, &str); 4] =
    [("и\u{306}", "й"), ("И\u{306}", "Й"), ("е\u{308}", "ё"), ("Е\u{308}", "Ё")];

pub fn join_accents(text: String) -> String {
    if first_apart(&text).is_none() {
        return text;
    }
    LETTERS.iter().fold(text, |text, (apart, whole)| text.replace(apart, whole))
}

/// Warns of a separate accent in text that has to be kept as it was given.
pub(super) fn warning(text: &str, at: Position) -> Option<Finding> {
    let whole = first_apart(text)?;
    let message = text!(
        "Здесь, и возможно дальше, «{whole}» записана как буква с отдельным знаком (NFD). Так она и сохранена; получателю нужен один знак (NFC).",
        "Here, and perhaps further on, \"{whole}\" is a letter and a separate accent (NFD). It is kept so; the recipient needs one character (NFC)."
    );
    Some(Finding::new(Layer::Encoding, "", at, message).warning())
}

fn first_apart(text: &str) -> Option<&'static str> {
    // Both accents start with this byte.
    memchr::memchr(0xCC, text.as_bytes())?;
    LETTERS.iter().find(|(apart, _)| text.contains(apart)).map(|&(_, whole)| whole)
}
