//! Why reading ends early, and where.

use crate::text::{Text, text};

/// A place in the decoded text. Both numbers start at 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Position {
    pub line: u64,
    pub column: u64,
}

impl Default for Position {
    fn default() -> Self {
        Self::START
    }
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position that follows `text`, whose line ends are already normalised.
    pub fn after(self, text: &[u8]) -> Self {
        // Half of all tokens are a line break and an indent, too short to be worth a search.
        if text.len() < 16 {
            return text.iter().fold(self, |at, &byte| match byte {
                b'\n' => Self { line: at.line + 1, column: 1 },
                _ => at.right(usize::from(byte & 0xC0 != 0x80)),
            });
        }
        match memchr::memrchr(b'\n', text) {
            None => self.right(bytecount::num_chars(text)),
            Some(last) => Self {
                line: self.line + 1 + bytecount::count(&text[..last], b'\n') as u64,
                column: 1 + bytecount::num_chars(&text[last + 1..]) as u64,
            },
        }
    }

    pub fn right(self, characters: usize) -> Self {
        Self { line: self.line, column: self.column + characters as u64 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Io,
    Empty,
    Encoding,
    Syntax,
    /// An end tag is missing or does not match.
    Nesting,
    Limit,
    /// The visitor has seen enough; the input is not at fault.
    Stopped,
}

/// Why reading ended early.
#[derive(Clone, Debug, thiserror::Error)]
#[error("line {}, column {}: {}", at.line, at.column, message.en)]
pub struct XmlError {
    pub cause: Cause,
    pub at: Position,
    pub message: Box<Text>,
}

impl XmlError {
    pub fn new(cause: Cause, at: Position, message: Text) -> Self {
        Self { cause, at, message: Box::new(message) }
    }

    /// The message with its place.
    pub fn text(&self) -> Text {
        let Position { line, column } = self.at;
        text!("Строка {line}, позиция {column}: {}", "Line {line}, column {column}: {}", self.message)
    }

    pub fn stopped() -> Self {
        Self::new(Cause::Stopped, Position::START, Text::default())
    }

    pub(super) fn syntax(at: Position, message: Text) -> Self {
        Self::new(Cause::Syntax, at, message)
    }

    pub fn limit(at: Position, what: Text, limit: usize) -> Self {
        let message = text!(
            "Превышен предел: {} — не более {limit}.",
            "Limit exceeded: {} may be at most {limit}.",
            what
        );
        Self::new(Cause::Limit, at, message)
    }

    pub fn node_limit(at: Position) -> Self {
        let what = text!("число элементов и атрибутов", "the number of elements and attributes");
        Self::limit(at, what, super::MAX_TREE_NODES)
    }

    pub fn token_limit(at: Position) -> Self {
        let what = text!("размер одного тега или значения в байтах", "the size in bytes of one tag or value");
        Self::limit(at, what, super::MAX_TOKEN_BYTES)
    }
}

impl From<std::io::Error> for XmlError {
    fn from(error: std::io::Error) -> Self {
        Self::new(Cause::Io, Position::START, Text::verbatim(error.to_string()))
    }
}

/// Why no token could be read.
pub(super) enum Stop {
    /// The text read so far ends inside the token. Holds the message to give if no more text follows.
    Incomplete(fn() -> Text),
    Error(XmlError),
}

impl From<XmlError> for Stop {
    fn from(error: XmlError) -> Self {
        Self::Error(error)
    }
}

pub(super) fn unfinished() -> Text {
    text!(
        "Разметка, начатая здесь, не закончена или записана неверно.",
        "The markup that starts here is unfinished or malformed."
    )
}
