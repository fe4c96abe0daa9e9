//! Deciding which encoding some bytes are really in, whatever they claim.

use encoding_rs::{Encoding, IBM866, KOI8_R, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

/// How a document was saved, for the warnings that name the cause.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// `None` while the text is pure ASCII, which fits any label.
    pub actual: Option<&'static Encoding>,
    /// The transport's charset, or else the declaration's.
    pub label: Option<String>,
    pub bom: bool,
    pub has_declaration: bool,
    pub blanks_before_declaration: bool,
}

impl Provenance {
    pub fn labelled(&self) -> Option<&'static Encoding> {
        Encoding::for_label_no_replacement(self.label.as_ref()?.as_bytes())
    }
}

/// Text that has no declaration, in whichever encoding it turns out to be.
pub fn decode_plain(bytes: &[u8]) -> String {
    plain_encoding(bytes).decode_with_bom_removal(bytes).0.into_owned()
}

pub fn plain_encoding(bytes: &[u8]) -> &'static Encoding {
    from_signature(bytes)
        .map_or_else(|| detect(&bytes[Encoding::ascii_valid_up_to(bytes)..], None), |(encoding, _)| encoding)
}

/// The encoding that the first bytes settle by themselves, and the length of the byte-order mark.
pub(super) fn from_signature(head: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(head).or(match head {
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

pub(super) fn is_utf32(head: &[u8]) -> bool {
    matches!(
        head,
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..]
    )
}

/// The encoding of `sample`, which starts at the document's first byte outside ASCII.
pub(super) fn detect(sample: &[u8], labelled: Option<&'static Encoding>) -> &'static Encoding {
    if is_mostly_utf8(sample) {
        return UTF_8;
    }
    let claimed = labelled.filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8);
    let claimed = claimed.unwrap_or(WINDOWS_1251);
    let sample = &sample[..sample.len().min(4096)];
    // A few odd letters must not overrule a label: a rival has to be clearly more like Russian.
    let to_beat = likeness(sample, claimed).max(0) + 30;
    [WINDOWS_1251, KOI8_R, IBM866]
        .into_iter()
        .map(|encoding| (likeness(sample, encoding), encoding))
        .filter(|&(score, _)| score > to_beat)
        .max_by_key(|&(score, _)| score)
        .map_or(claimed, |(_, encoding)| encoding)
}

/// Damaged UTF-8 is still UTF-8, so that the damage is reported instead of misread.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(sample) == sample.len() {
        return true;
    }
    let mut good = 0;
    let mut bad = 0;
    for chunk in sample.utf8_chunks() {
        good += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good > bad * 4
}

/// How much like Russian the sample reads in an encoding. Case is ignored, since tax files mix it freely.
fn likeness(sample: &[u8], encoding: &'static Encoding) -> i64 {
    let (text, _) = encoding.decode_without_bom_handling(sample);
    let mut score = 0;
    let mut previous = ' ';
    for c in text.chars().flat_map(char::to_lowercase) {
        // An accented letter inside a Latin word says nothing about Cyrillic code pages.
        if !c.is_ascii() && !previous.is_ascii_alphabetic() {
            score += match c {
                'о' | 'а' | 'е' | 'и' | 'н' | 'т' | 'с' => 3,
                'р' | 'в' | 'л' | 'к' | 'д' | 'м' | 'п' => 1,
                'у' | 'ф' | 'г' | 'з' | 'ч' | 'б' | 'й' | 'ы' | 'я' | '№' | '«' | '»' => -1,
                'ж' | 'х' | 'ц' | 'ш' | 'щ' | 'ъ' | 'ь' | 'э' | 'ю' | 'ё' => -3,
                _ => -6,
            };
        }
        previous = c;
    }
    score
}
