//! Which encoding some bytes are in. Editors save a file in another encoding and leave its declaration as it was.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, KOI8_R, KOI8_U, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

const SAMPLE_BYTES: usize = 2048;
/// With fewer letters outside ASCII, chardetng sometimes takes windows-1251 for KOI8.
const MIN_LETTERS: usize = 32;

/// How a document was saved, for the warnings that name the cause.
#[derive(Clone, Debug, Default)]
pub struct EncodingInfo {
    /// `None` while the text is pure ASCII, which fits any label.
    pub actual: Option<&'static Encoding>,
    /// The transport's charset, or else the declaration's.
    pub label: Option<String>,
    pub bom: bool,

    pub blanks_before_declaration: bool,
}

impl EncodingInfo {
    pub fn labelled(&self) -> Option<&'static Encoding> {
        Encoding::for_label_no_replacement(self.label.as_ref()?.as_bytes())
    }
}

/// Decodes text that does not declare its encoding.
pub fn decode_plain(bytes: &[u8]) -> String {
    plain_encoding(bytes).decode_with_bom_removal(bytes).0.into_owned()
}

pub fn plain_encoding(bytes: &[u8]) -> &'static Encoding {
    match from_signature(bytes) {
        Some((encoding, _)) => encoding,
        None => detect(&bytes[Encoding::ascii_valid_up_to(bytes)..], None),
    }
}

/// The encoding that a byte-order mark or the zeros of UTF-16 show, and the length of the mark.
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
    let expected = labelled
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
        .unwrap_or(WINDOWS_1251);
    let sample = &sample[..sample.len().min(SAMPLE_BYTES)];
    if sample.iter().filter(|byte| !byte.is_ascii()).count() < MIN_LETTERS {
        return expected;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    // The hint makes windows-1251 the answer in case of doubt, so it must not be given against another label.
    let guess = detector.guess((expected == WINDOWS_1251).then_some(b"ru"), Utf8Detection::Deny);
    // Only a Russian code page overrules the label. chardetng reports KOI8-R as KOI8-U.
    if guess == KOI8_U && expected != KOI8_U {
        KOI8_R
    } else if guess == WINDOWS_1251 || guess == IBM866 {
        guess
    } else {
        expected
    }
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
