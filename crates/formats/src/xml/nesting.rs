//! Checks that tokens form a document: one root, matching tags and declared prefixes.

use super::attributes::{RawTag, Span, StartTag};
use super::namespaces::Scope;
use super::tokens::{Batch, Kind, Token};
use super::{Cause, Flow, MAX_DEPTH, Position, Tag, Visitor, XmlError, chars};
use crate::text::{clip, text};

#[derive(Default)]
pub(super) struct Nesting {
    open: Vec<Open>,
    /// The names of the open elements, end to end.
    names: String,
    scope: Scope,
    /// A tag's attributes with their prefixes resolved, if it has any.
    resolved: Vec<Span>,
    seen_root: bool,
}

struct Open {
    name_start: usize,
    bindings: usize,
    line: u64,
}

impl Nesting {
    /// Shows a batch to the visitor. Returns `None` while more batches are needed.
    pub fn visit(&mut self, batch: &Batch, visitor: &mut impl Visitor) -> Option<Flow> {
        match batch.tokens.iter().try_for_each(|token| self.token(batch, token, visitor)) {
            Ok(()) => Some(batch.end.clone()?.and_then(|at| self.finish(at))),
            failure => Some(failure),
        }
    }

    #[inline]
    fn token(&mut self, batch: &Batch, token: &Token, visitor: &mut impl Visitor) -> Flow {
        let text = &batch.text[token.range.clone()];
        let at = token.at;
        match &token.kind {
            Kind::Start(tag) => self.start(batch, RawTag { text, at }, tag, visitor),
            Kind::End => self.end(text, at, visitor),
            Kind::CommentOrPi => visitor.comment_or_pi(text, at),
            Kind::Text if self.open.is_empty() => match text.find(|c| !chars::is_space(c)) {
                Some(offset) => Err(self.outside_root(at.after(&text.as_bytes()[..offset]))),
                None => Ok(()),
            },
            _ if self.open.is_empty() => Err(self.outside_root(at)),
            Kind::Text | Kind::Cdata => visitor.text(text, at),
            Kind::Reference(c) => visitor.text(c.encode_utf8(&mut [0; 4]), at),
        }
    }

    #[inline]
    fn start(&mut self, batch: &Batch, raw: RawTag<'_>, tag: &StartTag, visitor: &mut impl Visitor) -> Flow {
        let at = raw.at;
        if self.open.is_empty() && std::mem::replace(&mut self.seen_root, true) {
            let message = text!(
                "Второй корневой элемент: в документе он один.",
                "A second root element: a document has one."
            );
            return Err(XmlError::syntax(at, message));
        }
        if self.open.len() == MAX_DEPTH {
            return Err(XmlError::limit(at, text!("глубина вложенности", "the depth of nesting"), MAX_DEPTH));
        }
        let bindings = self.scope.bindings.len();
        let unescaped = &batch.attributes.unescaped;
        let mut spans = batch.attributes.of(tag);
        if tag.has_prefixes {
            spans.clone_into(&mut self.resolved);
            self.scope.apply(raw, &mut self.resolved, unescaped)?;
            spans = &self.resolved;
        }
        let prefix = tag.name.prefix(raw.text);
        let local = tag.name.local(raw.text);
        let namespace = &self.scope.bindings[self.scope.require(prefix, at)?].uri;
        visitor.start(&Tag { namespace, local, prefix, at, raw, spans, unescaped, scope: &self.scope })?;
        if tag.is_empty {
            self.scope.bindings.truncate(bindings);
            return visitor.end();
        }
        self.open.push(Open { name_start: self.names.len(), bindings, line: at.line });
        self.names.push_str(tag.name.whole(raw.text));
        Ok(())
    }

    fn end(&mut self, name: &str, at: Position, visitor: &mut impl Visitor) -> Flow {
        let name = name.trim_end_matches(chars::is_space);
        let message = match self.innermost() {
            Some((open, _)) if open == name => return self.close(visitor),
            Some((open, line)) => {
                let name = clip(name, 60);
                text!(
                    "Встречен </{name}>, а не закрыт элемент <{open}> из строки {line}.",
                    "Found </{name}> while <{open}> from line {line} is still open."
                )
            }
            None => text!("У закрывающего тега нет открывающего.", "This end tag has no start tag."),
        };
        Err(XmlError::new(Cause::Nesting, at, message))
    }

    fn close(&mut self, visitor: &mut impl Visitor) -> Flow {
        if let Some(open) = self.open.pop() {
            self.names.truncate(open.name_start);
            self.scope.bindings.truncate(open.bindings);
        }
        visitor.end()
    }

    fn innermost(&self) -> Option<(&str, u64)> {
        self.open.last().map(|open| (&self.names[open.name_start..], open.line))
    }

    fn outside_root(&self, at: Position) -> XmlError {
        let message = if self.seen_root {
            text!("Текст после конца корневого элемента.", "There is text after the root element's end.")
        } else {
            text!(
                "Это не XML: перед корневым элементом стоит текст.",
                "This is not XML: text precedes the root element."
            )
        };
        XmlError::syntax(at, message)
    }

    fn finish(&self, at: Position) -> Flow {
        if let Some((open, line)) = self.innermost() {
            let message = text!(
                "Документ обрывается: не закрыт элемент <{open}> из строки {line}.",
                "The document is cut short: <{open}> from line {line} is not closed."
            );
            return Err(XmlError::new(Cause::Nesting, at, message));
        }
        if !self.seen_root {
            let message = text!(
                "Документ пуст: в нём нет ни одного элемента.",
                "The document is empty: it has no element."
            );
            return Err(XmlError::new(Cause::Empty, at, message));
        }
        Ok(())
    }
}
