//! Character classes and references of XML 1.0 (fifth edition), sections 2.2, 2.3 and 4.1.

use crate::text::{Explain, Text, clip, text};

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| is_space(byte.into()))
}

pub fn is_name(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(is_name_start) && chars.all(is_name_char)
}

pub fn is_ncname(name: &str) -> bool {
    is_name(name) && !name.contains(':')
}

pub fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

fn is_name_start(c: char) -> bool {
    matches!(c, ':' | '_' | 'A'..='Z' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub fn is_legal(c: char) -> bool {
    !matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The first character that XML forbids, with its offset.
pub(super) fn find_illegal(text: &str) -> Option<(usize, char)> {
    // This test has no branch, so the compiler vectorises it. U+FFFE and U+FFFF start with the byte 0xEF.
    let suspect =
        |byte: u8| (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != b'\r') | (byte == 0xEF);
    if !text.bytes().fold(false, |any, byte| any | suspect(byte)) {
        return None;
    }
    text.char_indices().find(|&(_, c)| !is_legal(c))
}

/// Reads a qualified name. Returns the offset of its local part, and its length.
/// The error is the length of the text that stands in place of a name.
#[inline(always)]
pub(super) fn scan_name(text: &str) -> Result<(usize, usize), usize> {
    let bytes = text.as_bytes();
    let plain_end = |from: usize| {
        let rest = bytes.get(from..).filter(|rest| rest.first() >= Some(&b'A'))?;
        Some(from + position(rest, |byte| !is_plain(byte)).filter(|&length| length > 0)?)
    };
    let plain = plain_end(0).and_then(|end| match bytes[end] {
        b':' => Some((end + 1, plain_end(end + 1)?)),
        _ => Some((0, end)),
    });
    plain.filter(|&(_, end)| ends_name(bytes[end])).map_or_else(|| scan_any_name(text), Ok)
}

#[cold]
fn scan_any_name(text: &str) -> Result<(usize, usize), usize> {
    let length = text.bytes().position(ends_name).ok_or(text.len())?;
    match text[..length].split_once(':') {
        None if is_name(&text[..length]) => Ok((0, length)),
        Some((prefix, local)) if is_name(prefix) && is_ncname(local) => Ok((prefix.len() + 1, length)),
        _ => Err(length),
    }
}

fn ends_name(byte: u8) -> bool {
    matches!(byte, b'=' | b'>' | b'/') || is_space(byte.into())
}

/// The length of the start of an attribute's value that needs no unescaping.
#[inline]
pub(super) fn plain_value_length(bytes: &[u8], quote: u8) -> usize {
    position(bytes, |byte| {
        (byte == quote) | (byte == b'&') | (byte == b'<') | (byte == b'\t') | (byte == b'\n')
    })
    .unwrap_or(bytes.len())
}

/// Whether a byte can be part of an ASCII or Cyrillic name. Such names are checked without decoding.
#[inline(always)]
fn is_plain(byte: u8) -> bool {
    let within = |first: u8, last: u8| byte.wrapping_sub(first) <= last - first;
    let is_ascii =
        within(b'-', b'.') | within(b'0', b'9') | within(b'A', b'Z') | within(b'a', b'z') | (byte == b'_');
    is_ascii | within(0x80, 0xBF) | within(0xD0, 0xD1)
}

/// Like `Iterator::position`, but tests 16 bytes at once. The predicate must have no branch.
#[inline(always)]
pub(super) fn position(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let (chunks, rest) = bytes.as_chunks::<16>();
    for (index, chunk) in chunks.iter().enumerate() {
        let mut marks = [0; 16];
        for (mark, &byte) in marks.iter_mut().zip(chunk) {
            *mark = if is_wanted(byte) { 0xFF } else { 0 };
        }
        let marks = u128::from_le_bytes(marks);
        if marks != 0 {
            return Some(index * 16 + marks.trailing_zeros() as usize / 8);
        }
    }
    rest.iter().position(|&byte| is_wanted(byte)).map(|at| chunks.len() * 16 + at)
}

/// The character that `&name;` stands for.
pub(super) fn resolve_reference(name: &str) -> Result<char, BadReference<'_>> {
    let (digits, radix) = match (name, name.strip_prefix("#x"), name.strip_prefix('#')) {
        ("lt", ..) => return Ok('<'),
        ("gt", ..) => return Ok('>'),
        ("amp", ..) => return Ok('&'),
        ("quot", ..) => return Ok('"'),
        ("apos", ..) => return Ok('\''),
        (_, Some(digits), _) => (digits, 16),
        (_, _, Some(digits)) => (digits, 10),
        _ if is_name(name) => return Err(BadReference::Entity(name)),
        _ => return Err(BadReference::BareAmpersand),
    };
    match u32::from_str_radix(digits, radix).map(char::from_u32) {
        Ok(Some(c)) if is_legal(c) && !digits.starts_with('+') => Ok(c),
        _ => Err(BadReference::Character(name)),
    }
}

pub(super) enum BadReference<'a> {
    BareAmpersand,
    Entity(&'a str),
    Character(&'a str),
}

impl Explain for BadReference<'_> {
    fn text(&self) -> Text {
        match self {
            Self::BareAmpersand => {
                text!("Знак & должен быть записан как &amp;.", "The sign & must be written as &amp;.")
            }
            Self::Entity(name) => text!(
                "Сущность &{}; не поддерживается: допустимы только &lt; &gt; &amp; &quot; &apos; и числовые ссылки.",
                "The entity &{}; is refused: only &lt; &gt; &amp; &quot; &apos; and numeric references are allowed.",
                Text::verbatim(clip(name, 40))
            ),
            Self::Character(name) => text!(
                "Ссылка &{}; не обозначает допустимый в XML символ.",
                "&{}; is not a character that XML allows.",
                Text::verbatim(clip(name, 40))
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_by_chunks_finds_the_first_byte_at_any_place() {
        for length in 0..50 {
            for first in 0..=length {
                let bytes =
                    Vec::from_iter((0..length).map(|at| u8::from(at >= first && (at - first) % 3 == 0)));
                assert_eq!(position(&bytes, |byte| byte == 1), (first < length).then_some(first));
            }
        }
    }

    #[test]
    fn only_a_character_of_names_is_plain() {
        let plain = Vec::from_iter(('\0'..=char::MAX).filter(|c| c.to_string().bytes().all(is_plain)));
        assert!(plain.iter().all(|&c| is_name_char(c) && c != ':'));
        assert!("azAZ09-._ЁёАя".chars().all(|c| plain.contains(&c)));
    }
}
