//! What happens to a marking code on its way from a scanner into a file, and how each thing is undone.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::marking::{CodeType, GS, Marking};
use smev_formats::schema::suggest::swap;
use smev_formats::text::Text;

/// A longer text is no code, however it was damaged.
const MAX_BYTES: usize = 2000;
/// FNC1 is the byte 232. These are its looks in Latin-1, and in UTF-8 that was read as Latin-1 or as windows-1251.
const FNC1: [&str; 3] = ["è", "Ã¨", "ГЁ"];
/// The same byte in windows-1251.
const CYRILLIC_FNC1: char = 'и';
/// What scanners, terminals and editors put in place of GS.
const SEPARATORS: [&str; 17] = [
    "<GS>", "{GS}", "[GS]", "<FNC1>", "{FNC1}", "[FNC1]", "\\u001d", "\\u001D", "\\x1d", "\\x1D", "&#29;",
    "&#x1D;", "_x001D_", "␝", "↔", "\u{FFFD}", " ",
];
const ENTITIES: [(&str, &str); 6] =
    [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&#232;", "è")];
/// What the same keys type in the Russian layout and in the Latin one.
const LAYOUTS: [&str; 2] = [
    "йцукенгшщзхъфывапролджэячсмитьбю.ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,\"№;:?",
    "qwertyuiop[]asdfghjkl;'zxcvbnm,./QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>?@#$^&",
];
/// What a person or a text editor puts in place of a code's characters, and those characters.
const LOOK_ALIKES: [&str; 2] = ["АВЕКМНОРСТХаеорсух«»“”„‘’–—\u{A0}", "ABEKMHOPCTXaeopcyx\"\"\"\"\"''-- "];

/// Each damage's repair and its name in Russian and English, in the order in which the repairs are made.
const DAMAGES: [(Repair, &str, &str); 11] = [
    (without_invisible, "невидимый знак", "an invisible character"),
    (unquoted, "кавычки из файла CSV", "the quotes of a CSV file"),
    (decoded, "запись в Base64", "Base64 encoding"),
    (unescaped, "знаки, экранированные для XML дважды", "characters that were escaped for XML twice"),
    (
        with_fnc1_as_gs,
        "лишний знак «è» (U+00E8) или его искажение: так сканер печатает FNC1",
        "the stray character \"è\" (U+00E8) or a garbled form of it, which a scanner types for FNC1",
    ),
    (in_latin_layout, "буквы русской раскладки клавиатуры", "the letters of the Russian keyboard layout"),
    (
        without_look_alikes,
        "русские буквы или типографские знаки вместо похожих латинских",
        "Russian letters or typographic marks in place of their Latin look-alikes",
    ),
    (
        with_real_gs,
        "пробел или текст вместо разделителя GS",
        "a blank or a text in place of the separator GS",
    ),
    (without_symbology, "префикс сканера, такой как ]d2", "a scanner's prefix, such as ]d2"),
    (without_prefix, "лишний знак перед кодом", "a stray character before the code"),
    (with_leading_zero, "потерянный первый ноль", "a lost first zero"),
];

/// A repair gives `None` or the same text if the text does not have its damage.
type Repair = fn(&str) -> Option<String>;

/// An index in `DAMAGES`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Damage(usize);

/// What a text may be a code of, the likeliest first.
pub fn readings(text: &str) -> Vec<Marking> {
    Marking::readings(&undo(text).0)
}

/// The likeliest reading, and what had to be undone for it. A text that is no code even so stays as it is.
pub fn read(text: &str) -> (Marking, Vec<Damage>) {
    let (repaired, undone) = undo(text);
    let marking = Marking::parse(&repaired);
    if marking.code_type == CodeType::Unknown {
        return (Marking::parse(text), Vec::new());
    }
    (marking, undone)
}

impl Damage {
    pub fn text(self) -> Text {
        let (_, ru, en) = DAMAGES[self.0];
        Text::new(ru, en)
    }
}

fn undo(text: &str) -> (String, Vec<Damage>) {
    let mut text = text.trim().to_owned();
    let mut undone = Vec::new();
    if text.len() > MAX_BYTES {
        return (text, undone);
    }
    for (index, (repair, ..)) in DAMAGES.into_iter().enumerate() {
        if let Some(repaired) = repair(&text)
            && repaired != text
        {
            text = repaired;
            undone.push(Damage(index));
        }
    }
    (text, undone)
}

fn without_invisible(text: &str) -> Option<String> {
    Some(text.replace(['\u{FEFF}', '\u{200B}', '\u{200E}', '\u{200F}', '\u{AD}', '\r', '\n'], ""))
}

fn unquoted(text: &str) -> Option<String> {
    Some(text.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
}

/// Cash registers' drivers pass codes so. A code starts with 0, which in Base64 starts with M.
fn decoded(text: &str) -> Option<String> {
    if !text.starts_with('M') {
        return None;
    }
    String::from_utf8(BASE64_STANDARD.decode(text).ok()?).ok()
}

fn unescaped(text: &str) -> Option<String> {
    let unescape = |text: String, (entity, plain): &(&str, &str)| text.replace(entity, plain);
    text.contains('&').then(|| ENTITIES.iter().fold(text.to_owned(), unescape))
}

fn with_fnc1_as_gs(text: &str) -> Option<String> {
    if text.is_ascii() {
        return None;
    }
    let text = with_gs_for(&FNC1, text.strip_prefix(CYRILLIC_FNC1).unwrap_or(text));
    // In a code that was typed in the Russian layout, this letter is the key b and must stay.
    if has_latin_letters(&text) {
        return Some(text.replace(CYRILLIC_FNC1, &GS.to_string()));
    }
    Some(text)
}

/// A scanner types as a keyboard does, so with the Russian layout on it gives no Latin letter at all.
fn in_latin_layout(text: &str) -> Option<String> {
    let has_russian_key = text.chars().any(|c| !c.is_ascii() && LAYOUTS[0].contains(c));
    (has_russian_key && !has_latin_letters(text)).then(|| translated(text, LAYOUTS))
}

fn without_look_alikes(text: &str) -> Option<String> {
    (!text.is_ascii()).then(|| translated(text, LOOK_ALIKES))
}

fn with_real_gs(text: &str) -> Option<String> {
    Some(with_gs_for(&SEPARATORS, text))
}

fn without_symbology(text: &str) -> Option<String> {
    Some(text.trim_start_matches(['\'', GS]).strip_prefix(']')?.get(2..)?.to_owned())
}

/// Removes a stray prefix: a spreadsheet's apostrophe, or the question mark that FNC1 becomes in some encodings.
fn without_prefix(text: &str) -> Option<String> {
    let code = text.trim_start_matches(GS);
    let bare = code.trim_start_matches(|c: char| !c.is_ascii_alphanumeric() && c != '(');
    (bare != code).then(|| bare.to_owned())
}

fn with_leading_zero(text: &str) -> Option<String> {
    let padded = format!("0{text}");
    let is_item = |text: &str| Marking::parse(text).code_type == CodeType::Item;
    (text.starts_with("10") && is_item(&padded) && !is_item(text)).then_some(padded)
}

fn with_gs_for(marks: &[&str], text: &str) -> String {
    let present = marks.iter().filter(|mark| text.contains(**mark));
    present.fold(text.to_owned(), |text, mark| text.replace(mark, &GS.to_string()))
}

fn has_latin_letters(text: &str) -> bool {
    with_gs_for(&SEPARATORS, text).bytes().any(|byte| byte.is_ascii_alphabetic())
}

fn translated(text: &str, [from, to]: [&str; 2]) -> String {
    text.chars().map(|c| swap(c, from, to)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: &str = "010200000000001521";

    /// A clean code with each damage that needs no particular characters in it, and words of the damage's description.
    fn damaged(clean: &str) -> Vec<(String, &'static str)> {
        vec![
            (format!("è{clean}"), "\"è\" (U+00E8)"),
            (format!("è{clean}è93abcd"), "U+00E8"),
            (format!("и{clean}"), "U+00E8"),
            (format!("ГЁ{clean}"), "U+00E8"),
            (format!("Ã¨{clean}"), "U+00E8"),
            (format!("?{clean}"), "a stray character before the code"),
            (format!("'{clean}"), "a stray character"),
            (format!("]d2{clean}"), "a scanner's prefix"),
            (format!("{clean}_x001D_93abcd"), "the separator GS"),
            (format!("{clean}<GS>93abcd"), "the separator GS"),
            (format!("\u{FEFF}{clean}\u{200B}"), "an invisible character"),
            (format!("\"{}\"", clean.replace('"', "\"\"")), "a CSV file"),
            (BASE64_STANDARD.encode(format!("{clean}\u{1D}93abcd")), "Base64"),
            (clean[1..].to_owned(), "a lost first zero"),
        ]
    }

    #[track_caller]
    fn assert_repaired(text: &str, clean: &str, words: &str) {
        let (marking, damages) = read(text);
        assert_eq!(marking.code, clean, "{text}");
        assert_eq!(marking.gtin.as_deref(), Some(&clean[2..16]), "{text}");
        assert!(damages.iter().any(|damage| damage.text().en.contains(words)), "{text}");
    }

    #[test]
    fn each_damage_is_repaired_and_named() {
        let clean = format!("{START}Ab<c\"eH/7-xyz");
        let others = [
            (clean.replace('<', "&lt;").replace('"', "&quot;"), "escaped for XML twice"),
            (format!("{START}ФиБсЭуР.7-чня"), "Russian keyboard layout"),
            (format!("{START}Аb<с”еН/7–xyz"), "look-alikes"),
        ];
        for (text, words) in damaged(&clean).into_iter().chain(others) {
            assert_repaired(&text, &clean, words);
        }
    }

    #[test]
    fn any_code_survives_each_damage_and_a_clean_one_has_none() {
        let mut random = fastrand::Rng::with_seed(4);
        let alphabet: Vec<char> = ('a'..='z').chain('A'..='Z').chain("!\"%'*+,-./:;<=>?_".chars()).collect();
        for _ in 0..300 {
            let rest: String = (0..12).map(|_| random.choice(&alphabet).unwrap()).collect();
            let clean = format!("01020{:011}21Q{rest}", random.u64(..100_000_000_000));
            assert!(read(&clean).1.is_empty(), "{clean}");
            for (text, words) in damaged(&clean) {
                assert_repaired(&text, &clean, words);
            }
            assert_repaired(&translated(&clean, [LAYOUTS[1], LAYOUTS[0]]), &clean, "Russian keyboard layout");
        }
    }
}
