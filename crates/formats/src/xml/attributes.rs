//! A start tag: its name and its attributes.

use std::ops::Range;

use super::chars::{self, is_space};
use super::error::{Stop, unfinished};
use super::{MAX_ATTRIBUTES, MAX_NAME_BYTES, Position, XmlError};
use crate::text::{Explain, Text, clip, text};

/// The index, among the bindings in scope, of the one that stands for "no namespace".
pub(super) const NO_NAMESPACE: u16 = 0;

pub(super) struct StartTag {
    pub name: NameSpan,
    attributes: Range<u32>,
    /// Some attribute has a prefix or declares one.
    pub has_prefixes: bool,
    pub is_empty: bool,
}

/// A qualified name as offsets into its tag's text. Narrow offsets keep a batch in the processor's cache.
#[derive(Clone, Copy)]
pub(super) struct NameSpan {
    start: u32,
    local: u32,
    end: u32,
}

/// An attribute as offsets into its tag's text.
#[derive(Clone)]
pub(super) struct Span {
    pub name: NameSpan,
    value: Range<u32>,
    pub binding: u16,
    /// The value is in [`Spans::unescaped`] instead.
    is_rewritten: bool,
}

/// The attributes of a batch's tags.
#[derive(Default)]
pub(super) struct Spans {
    list: Vec<Span>,
    pub unescaped: String,
}

/// The text from a start tag's `<` on.
#[derive(Clone, Copy)]
pub(super) struct RawTag<'a> {
    pub text: &'a str,
    pub at: Position,
}

impl NameSpan {
    #[inline]
    pub fn whole(self, tag: &str) -> &str {
        &tag[self.start as usize..self.end as usize]
    }

    #[inline]
    pub fn local(self, tag: &str) -> &str {
        &tag[self.local as usize..self.end as usize]
    }

    /// The prefix is empty if the name has none.
    #[inline]
    pub fn prefix(self, tag: &str) -> &str {
        if self.local == self.start { "" } else { &tag[self.start as usize..self.local as usize - 1] }
    }

    pub fn offset(self) -> usize {
        self.start as usize
    }
}

impl Span {
    #[inline]
    pub fn value<'a>(&self, tag: &'a str, unescaped: &'a str) -> &'a str {
        &(if self.is_rewritten { unescaped } else { tag })[self.value.start as usize..self.value.end as usize]
    }
}

impl RawTag<'_> {
    pub fn position(&self, offset: usize) -> Position {
        self.at.after(&self.text.as_bytes()[..offset])
    }

    #[cold]
    pub fn repeated(&self, name: NameSpan) -> XmlError {
        let at = name.offset();
        let name = name.whole(self.text);
        self.error(at, text!("Атрибут {name} указан дважды.", "The attribute {name} is given twice."))
    }

    #[cold]
    fn error(&self, offset: usize, message: Text) -> XmlError {
        XmlError::syntax(self.position(offset), message)
    }

    #[inline(always)]
    fn name(&self, offset: usize) -> Result<NameSpan, Stop> {
        match chars::scan_name(&self.text[offset..]) {
            Ok((local, length)) if length <= MAX_NAME_BYTES => Ok(NameSpan {
                start: offset as u32,
                local: (offset + local) as u32,
                end: (offset + length) as u32,
            }),
            scanned => Err(self.bad_name(offset, scanned.err())),
        }
    }

    /// `length` is the length of the invalid name. `None` means that the name is valid but too long.
    #[cold]
    fn bad_name(&self, offset: usize, length: Option<usize>) -> Stop {
        Stop::Error(match length {
            None => {
                let what = text!("длина имени в байтах", "the length in bytes of a name");
                XmlError::limit(self.position(offset), what, MAX_NAME_BYTES)
            }
            Some(length) if offset + length == self.text.len() => return Stop::Incomplete(unfinished),
            Some(0) if offset == 1 => self.error(
                0,
                text!(
                    "Знак < внутри значения должен быть записан как &lt;.",
                    "The sign < inside a value must be written as &lt;."
                ),
            ),
            Some(length) => {
                let name = clip(&self.text[offset..offset + length.max(1)], 40);
                self.error(
                    offset,
                    text!("«{name}» не может быть именем в XML.", "\"{name}\" is not a valid XML name."),
                )
            }
        })
    }

    /// The first byte from `offset` on that is not a blank, and where it is.
    #[inline]
    fn after_blanks(&self, mut offset: usize) -> Result<(u8, usize), Stop> {
        loop {
            match self.text.as_bytes().get(offset) {
                Some(&byte) if is_space(byte.into()) => offset += 1,
                Some(&byte) => return Ok((byte, offset)),
                None => return Err(Stop::Incomplete(unfinished)),
            }
        }
    }
}

impl Spans {
    pub fn clear(&mut self) {
        self.list.clear();

        self.unescaped.clear();
    }

    #[inline]
    pub fn of(&self, tag: &StartTag) -> &[Span] {
        &self.list[tag.attributes.start as usize..tag.attributes.end as usize]
    }

    /// Reads a start tag. Returns the tag and its length.
    #[inline]
    pub fn parse(&mut self, tag: RawTag<'_>) -> Result<(StartTag, usize), Stop> {
        let name = tag.name(1)?;
        let first = self.list.len();
        let mut offset = name.end as usize;
        let mut has_prefixes = false;
        let mut seen = 0u128;
        loop {
            let (_, start) = tag.after_blanks(offset)?;
            let closing = match tag.text.as_bytes()[start..] {
                [b'>', ..] => 1,
                [b'/', b'>', ..] => 2,
                [b'/'] => return Err(Stop::Incomplete(unfinished)),
                _ => 0,
            };
            if closing > 0 {
                let attributes = first as u32..self.list.len() as u32;
                let tag = StartTag { name, attributes, has_prefixes, is_empty: closing == 2 };
                return Ok((tag, start + closing));
            }
            if start == offset {
                let message = text!(
                    "Здесь нужен пробел или конец тега. Кавычка внутри значения записывается как &quot;.",
                    "A blank or the end of the tag is needed here. A quote inside a value is written as &quot;."
                );
                return Err(tag.error(start, message).into());
            }
            if self.list.len() - first == MAX_ATTRIBUTES {
                let what = text!("число атрибутов элемента", "the number of an element's attributes");
                return Err(XmlError::limit(tag.position(start), what, MAX_ATTRIBUTES).into());
            }
            let (span, end) = self.parse_one(tag, start)?;
            let name = span.name.whole(tag.text);
            // Names are compared only when their fingerprints collide.
            let fingerprint =
                name.bytes().rev().take(4).fold(name.len(), |sum, byte| sum * 31 + usize::from(byte));
            let mark = 1u128 << (fingerprint % 128);
            if seen & mark != 0 && self.list[first..].iter().any(|other| other.name.whole(tag.text) == name) {
                return Err(tag.repeated(span.name).into());
            }
            seen |= mark;
            has_prefixes |= span.name.local != span.name.start || name == "xmlns";
            self.list.push(span);
            offset = end;
        }
    }

    #[inline]
    fn parse_one(&mut self, tag: RawTag<'_>, start: usize) -> Result<(Span, usize), Stop> {
        let name = tag.name(start)?;
        let (sign, equals) = tag.after_blanks(name.end as usize)?;
        let (quote, open) = if sign == b'=' { tag.after_blanks(equals + 1)? } else { (0, 0) };
        if !matches!(quote, b'"' | b'\'') {
            let name = name.whole(tag.text);
            let message = text!(
                "После имени атрибута {name} нужны знак = и значение в кавычках.",
                "The attribute name {name} must be followed by = and a value in quotes."
            );
            return Err(tag.error(start, message).into());
        }
        let from = open + 1;
        let stop = from + chars::plain_value_length(&tag.text.as_bytes()[from..], quote);
        let is_rewritten = tag.text.as_bytes().get(stop) != Some(&quote);
        let (value, close) = if is_rewritten { self.unescape(tag, from, quote)? } else { (from..stop, stop) };
        let value = value.start as u32..value.end as u32;
        Ok((Span { name, value, binding: NO_NAMESPACE, is_rewritten }, close + 1))
    }

    /// XML 1.0, section 3.3.3. Returns the value's range in `unescaped`, and the offset of its closing quote.
    fn unescape(
        &mut self,
        tag: RawTag<'_>,
        mut from: usize,
        quote: u8,
    ) -> Result<(Range<usize>, usize), Stop> {
        let start = self.unescaped.len();
        let bytes = tag.text.as_bytes();
        let close =
            from + memchr::memchr2(quote, b'<', &bytes[from..]).ok_or(Stop::Incomplete(open_quote))?;
        loop {
            let at = from + chars::plain_value_length(&bytes[from..], quote);
            self.unescaped.push_str(&tag.text[from..at]);
            from = at + 1;
            match bytes[at] {
                b'<' => {
                    let message = text!(
                        "Знак < внутри значения должен быть записан как &lt;. Или перед ним не закрыта кавычка.",
                        "The sign < inside a value must be written as &lt;. Or else a quote before it is not closed."
                    );
                    return Err(tag.error(at, message).into());
                }
                b'&' => {
                    let (name, _) = tag.text[from..close].split_once(';').unwrap_or_default();
                    let c = chars::resolve_reference(name).map_err(|error| tag.error(at, error.text()))?;
                    self.unescaped.push(c);
                    from += name.len() + 1;
                }
                b'\t' | b'\n' => self.unescaped.push(' '),
                _ => return Ok((start..self.unescaped.len(), close)),
            }
        }
    }
}

fn open_quote() -> Text {
    text!(
        "В этом теге не закрыта кавычка, или документ обрывается. Кавычка внутри значения записывается как &quot;.",
        "A quote in this tag is not closed, or the document is cut short. A quote inside a value is written as &quot;."
    )
}
