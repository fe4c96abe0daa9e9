//! The interface through which the reader hands a document on.

use super::{Position, Tag, XmlError};

/// A visitor's answer. An error ends the reading.
pub type Flow = Result<(), XmlError>;

/// Receives a document's content in order. One run of text may come in several pieces.
pub trait Visitor {
    fn start(&mut self, _tag: &Tag<'_>) -> Flow {
        Ok(())
    }

    fn text(&mut self, _text: &str, _at: Position) -> Flow {
        Ok(())
    }

    fn end(&mut self) -> Flow {
        Ok(())
    }

    /// Receives a comment or a processing instruction, with its delimiters.
    fn comment_or_pi(&mut self, _markup: &str, _at: Position) -> Flow {
        Ok(())
    }
}

/// For a pass that only checks well-formedness.
impl Visitor for () {}

impl<V: Visitor> Visitor for &mut V {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        (**self).start(tag)
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        (**self).text(text, at)
    }

    fn end(&mut self) -> Flow {
        (**self).end()
    }
}

/// Two visitors served by the same pass.
impl<A: Visitor, B: Visitor> Visitor for (A, B) {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.0.start(tag)?;
        self.1.start(tag)
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        self.0.text(text, at)?;
        self.1.text(text, at)
    }

    fn end(&mut self) -> Flow {
        self.0.end()?;
        self.1.end()
    }
}
