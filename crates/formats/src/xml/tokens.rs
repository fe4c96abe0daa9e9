//! Text cut into tokens, a batch at a time. Each token is checked here, and `nesting` checks how they fit together.

use std::io::Read;
use std::ops::Range;

use memchr::memmem;

use super::attributes::{RawTag, Spans, StartTag};
use super::error::{Stop, unfinished};
use super::source::Source;
use super::{MAX_TOKEN_BYTES, Position, XmlError, chars, declaration};
use crate::text::{Explain, Text, text};

/// The tokens of one stretch of a document. A batch is reused, so that reading allocates nothing.
#[derive(Default)]
pub(super) struct Batch {
    pub text: String,
    pub tokens: Vec<Token>,
    pub attributes: Spans,
    /// In the last batch: where the document ends, or what is wrong after these tokens.
    pub end: Option<Result<Position, XmlError>>,
}

pub(super) struct Token {
    pub at: Position,
    /// In the batch's text: a start tag whole, an end tag's name, or the characters.
    pub range: Range<usize>,
    pub kind: Kind,
}

pub(super) enum Kind {
    Start(StartTag),
    End,
    Text,
    Cdata,
    Reference(char),
    CommentOrPi,
}

pub(super) struct Tokenizer<R> {
    pub source: Source<R>,
    /// The start of a token that the last batch did not finish.
    rest: String,
    at: Position,
    seen_markup: bool,
}

impl<R: Read> Tokenizer<R> {
    pub fn new(input: R, charset: Option<&str>) -> Self {
        let source = Source::new(input, charset);
        Self { source, rest: String::new(), at: Position::START, seen_markup: false }
    }

    /// Replaces the batch's content with the tokens in about `size` more bytes of text.
    pub fn fill(&mut self, batch: &mut Batch, size: usize) {
        batch.text.clear();
        batch.tokens.clear();
        batch.attributes.clear();
        batch.text.push_str(&self.rest);
        // A long token is scanned again from its start, so it is given ever more text.
        let wanted = self.rest.len() + size.max(self.rest.len() / 8);
        let mut has_more = Ok(true);
        while batch.text.len() < wanted && matches!(has_more, Ok(true)) {
            has_more = self.source.append_to(&mut batch.text);
        }

        let (offset, stop) = self.cut(batch, !matches!(has_more, Ok(true)));
        let rest = &batch.text[offset..];
        batch.end = match (stop, has_more) {
            (Some(Stop::Error(error)), _) => Some(Err(error)),
            _ if rest.len() > MAX_TOKEN_BYTES => Some(Err(XmlError::token_limit(self.at))),
            (_, Err(error)) => Some(Err(XmlError { at: self.at.after(rest.as_bytes()), ..error })),
            (_, Ok(true)) => None,
            (Some(Stop::Incomplete(message)), _) => Some(Err(XmlError::syntax(self.at, message()))),
            (None, _) => Some(Ok(self.at)),
        };
        rest.clone_into(&mut self.rest);
    }

    /// Returns how much of the text became tokens, and why the rest did not.
    fn cut(&mut self, batch: &mut Batch, is_last: bool) -> (usize, Option<Stop>) {
        let Batch { text, tokens, attributes, .. } = batch;
        let mut offset = 0;
        while offset < text.len() {
            let rest = &text[offset..];
            let at = self.at;
            let mut emit = |kind: Kind, range: Range<usize>| {
                tokens.push(Token { at, range: offset + range.start..offset + range.end, kind });
            };
            let length = match rest.as_bytes() {
                [b'<', b'/', ..] => find(rest, 2, ">").map(|end| {
                    emit(Kind::End, 2..end);
                    end + 1
                }),
                [b'<', b'!', ..] => self.section(rest, emit),
                [b'<', b'?', ..] => self.instruction(rest, emit),
                [b'<', ..] => attributes.parse(RawTag { text: rest, at }).map(|(tag, length)| {
                    emit(Kind::Start(tag), 0..length);
                    length
                }),
                [b'&', ..] => self.reference(rest, emit),
                _ => self.characters(rest, is_last, emit),
            };
            let length = match length {
                Ok(length) if length <= MAX_TOKEN_BYTES => length,
                Ok(_) => return (offset, Some(XmlError::token_limit(at).into())),
                Err(stop) => return (offset, Some(stop)),
            };
            self.seen_markup |= rest.starts_with('<');
            self.at = at.after(&rest.as_bytes()[..length]);
            offset += length;
        }
        (offset, None)
    }

    fn characters(&self, rest: &str, is_last: bool, emit: impl FnOnce(Kind, Range<usize>)) -> Scanned {
        let bytes = rest.as_bytes();
        let mut end = 0;
        loop {
            match chars::position(&bytes[end..], |byte| (byte == b'<') | (byte == b'&') | (byte == b'>')) {
                Some(length) => end += length,
                None if is_last => end = bytes.len(),
                None => return Err(Stop::Incomplete(unfinished)),
            }
            // A `>` is ordinary text unless it follows `]]`.
            if bytes.get(end) != Some(&b'>') || bytes[..end].ends_with(b"]]") {
                break;
            }
            end += 1;
        }
        if bytes.get(end) == Some(&b'>') {
            let message = text!(
                "Сочетание ]]> в тексте записывается как ]]&gt;.",
                "In text, ]]> must be written as ]]&gt;."
            );
            return Err(XmlError::syntax(self.at.after(&bytes[..end - 2]), message).into());
        }
        emit(Kind::Text, 0..end);
        Ok(end)
    }

    fn reference(&self, rest: &str, emit: impl FnOnce(Kind, Range<usize>)) -> Scanned {
        let Some(end) = memchr::memchr2(b';', b'<', rest.as_bytes()) else {
            return Err(Stop::Incomplete(|| chars::BadReference::BareAmpersand.text()));
        };
        let name = if rest[end..].starts_with(';') { &rest[1..end] } else { "" };
        let c = chars::resolve_reference(name).map_err(|error| self.error(error.text()))?;
        emit(Kind::Reference(c), 0..0);
        Ok(end + 1)
    }

    /// Reads markup that starts with `<!`: a comment or a CDATA section.
    fn section(&self, rest: &str, emit: impl FnOnce(Kind, Range<usize>)) -> Scanned {
        const CDATA: &str = "<![CDATA[";
        if rest.starts_with("<!--") {
            let end = find(rest, 4, "--")?;
            return match rest.as_bytes().get(end + 2) {
                Some(b'>') => {
                    emit(Kind::CommentOrPi, 0..end + 3);
                    Ok(end + 3)
                }
                Some(_) => Err(self.error(text!(
                    "Два дефиса подряд запрещены внутри комментария.",
                    "A comment may not hold two hyphens in a row."
                ))),
                None => Err(Stop::Incomplete(unfinished)),
            };
        }
        match rest.as_bytes().get(..CDATA.len()) {
            None => Err(Stop::Incomplete(unfinished)),
            Some(start) if start == CDATA.as_bytes() => find(rest, CDATA.len(), "]]>").map(|end| {
                emit(Kind::Cdata, CDATA.len()..end);
                end + 3
            }),
            Some(start) if start.eq_ignore_ascii_case(b"<!DOCTYPE") => Err(self.error(text!(
                "DTD (<!DOCTYPE>) и сущности не принимаются.",
                "A DTD (<!DOCTYPE>) and its entities are refused."
            ))),
            Some(_) => Err(self.error(unfinished())),
        }
    }

    /// A processing instruction, or the declaration.
    fn instruction(&mut self, rest: &str, emit: impl FnOnce(Kind, Range<usize>)) -> Scanned {
        let end = find(rest, 2, "?>")?;
        let content = &rest[2..end];
        let target = content.split(chars::is_space).next().unwrap_or_default();
        if chars::is_ncname(target) && !target.eq_ignore_ascii_case("xml") {
            emit(Kind::CommentOrPi, 0..end + 2);
            return Ok(end + 2);
        }
        let declaration = if self.seen_markup { None } else { declaration::parse(content) };
        let Some(declaration) = declaration else {
            return Err(self.error(text!(
                "Неверное объявление или инструкция. Объявление стоит первым и имеет вид <?xml version=\"1.0\" encoding=\"…\"?>.",
                "A malformed declaration or instruction. The declaration comes first and reads <?xml version=\"1.0\" encoding=\"…\"?>."
            )));
        };
        let encoding_info = &mut self.source.encoding_info;
        encoding_info.label = encoding_info.label.take().or(declaration.encoding.map(str::to_owned));

        encoding_info.blanks_before_declaration = self.at != Position::START;
        Ok(end + 2)
    }

    fn error(&self, message: Text) -> Stop {
        XmlError::syntax(self.at, message).into()
    }
}

/// A token's length.
type Scanned = Result<usize, Stop>;

#[inline]
fn find(text: &str, from: usize, delimiter: &str) -> Scanned {
    let rest = &text.as_bytes()[from..];
    let found = match delimiter.as_bytes() {
        &[wanted] => chars::position(rest, |byte| byte == wanted),
        bytes => memmem::find(rest, bytes),
    };
    found.map(|length| from + length).ok_or(Stop::Incomplete(unfinished))
}
