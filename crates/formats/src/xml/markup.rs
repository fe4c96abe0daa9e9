//! Encoding a document whose markup is kept as written, where a character reference is not allowed everywhere.

use encoding_rs::Encoding;

/// Follows a well-formed document piece by piece, to know what each character stands in.
#[derive(Default)]
pub struct Markup {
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
    Aside(&'static [u8]),
}

impl Markup {
    /// Fails with a character that the encoding lacks, if it stands in a name.
    pub fn encode(&mut self, text: &str, encoding: &'static Encoding) -> Result<Vec<u8>, char> {
        let (bytes, _, has_unmappable) = encoding.encode(text);
        if !has_unmappable {
            text.chars().for_each(|c| self.follow(c));
            return Ok(bytes.into_owned());
        }
        let mut safe = String::with_capacity(text.len());
        for c in text.chars() {
            self.follow(c);
            match self.place {
                Place::Tag | Place::Cdata
                    if !c.is_ascii() && encoding.encode(c.encode_utf8(&mut [0; 4])).2 =>
                {
                    match self.place {
                        Place::Cdata => safe.extend(["]]>", c.encode_utf8(&mut [0; 4]), "<![CDATA["]),
                        _ => return Err(c),
                    }
                }
                _ => safe.push(c),
            }
        }
        Ok(super::encode(&safe, encoding))
    }

    fn follow(&mut self, c: char) {
        self.recent = self.recent << 8 | if c.is_ascii() { u32::from(c) } else { 0 };
        let recent = self.recent.to_be_bytes();
        self.place = match (self.place, c) {
            (Place::Text, '<') => Place::Tag,
            (Place::Tag, '?') => Place::Aside(b"?>"),
            (Place::Tag, '-') if recent == *b"<!--" => Place::Aside(b"-->"),
            (Place::Tag, '[') => Place::Cdata,
            (Place::Tag, '"' | '\'') => Place::Value(c),
            (Place::Tag, '>') => Place::Text,
            (Place::Value(quote), _) if quote == c => Place::Tag,
            (Place::Cdata, '>') if recent.ends_with(b"]]>") => Place::Text,
            (Place::Aside(end), '>') if recent.ends_with(end) => Place::Text,
            (place, _) => place,
        };
    }
}
