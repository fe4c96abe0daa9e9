//! Encoding a document whose markup is kept as written, where a character reference is not allowed everywhere.

use encoding_rs::Encoding;

/// Encodes a well-formed document piece by piece, tracking which kind of markup each character is in.
#[derive(Default)]
pub struct MarkupEncoder {
    place: Place,
    /// The latest ASCII characters, newest in the low byte.
    recent: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Text,
    Tag,
    Value(char),
    Cdata,
    /// A comment or a processing instruction, and the characters that end it.
    CommentOrPi(&'static [u8]),
}

impl MarkupEncoder {
    /// The error is a character of a name that the encoding lacks.
    pub fn encode(&mut self, text: &str, encoding: &'static Encoding) -> Result<Vec<u8>, char> {
        let (bytes, _, has_unmappable) = encoding.encode(text);
        let mut safe = String::new();
        for c in text.chars() {
            self.follow(c);
            if !has_unmappable {
                continue;
            }
            let is_unmappable = || !c.is_ascii() && encoding.encode(c.encode_utf8(&mut [0; 4])).2;
            match self.place {
                Place::Tag if is_unmappable() => return Err(c),
                Place::Cdata if is_unmappable() => {
                    safe.extend(["]]>", c.encode_utf8(&mut [0; 4]), "<![CDATA["])
                }
                _ => safe.push(c),
            }
        }
        Ok(if has_unmappable { super::encode(&safe, encoding) } else { bytes.into_owned() })
    }

    fn follow(&mut self, c: char) {
        self.recent = self.recent << 8 | if c.is_ascii() { u32::from(c) } else { 0 };
        let recent = self.recent.to_be_bytes();
        self.place = match (self.place, c) {
            (Place::Text, '<') => Place::Tag,
            (Place::Tag, '?') => Place::CommentOrPi(b"?>"),
            (Place::Tag, '-') if recent == *b"<!--" => Place::CommentOrPi(b"-->"),
            (Place::Tag, '[') => Place::Cdata,
            (Place::Tag, '"' | '\'') => Place::Value(c),
            (Place::Tag, '>') => Place::Text,
            (Place::Value(quote), _) if quote == c => Place::Tag,
            (Place::Cdata, '>') if recent.ends_with(b"]]>") => Place::Text,
            (Place::CommentOrPi(end), '>') if recent.ends_with(end) => Place::Text,
            (place, _) => place,
        };
    }
}
