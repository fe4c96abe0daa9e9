//! The prefixes in scope (Namespaces in XML 1.0).

use std::sync::Arc;

use compact_str::CompactString;

use super::attributes::{RawTag, Span};
use super::{MAX_NAME_BYTES, MAX_NAMESPACES, Position, XML_NS, XmlError};
use crate::text::{clip, text};

const XMLNS_NS: &str = "http://www.w3.org/2000/xmlns/";

#[derive(Clone, Debug)]
pub struct Binding {
    /// Empty for the default namespace.
    pub prefix: CompactString,
    pub uri: Arc<str>,
}

/// The namespace and local part of a qualified name that stands in a value. `None` if its prefix is unbound.
pub fn resolve<'a>(bindings: &'a [Binding], name: &'a str) -> Option<(&'a Arc<str>, &'a str)> {
    let (prefix, local) = name.split_once(':').unwrap_or(("", name));
    bindings.iter().rfind(|binding| *binding.prefix == *prefix).map(|binding| (&binding.uri, local))
}

pub(super) struct Scope {
    pub bindings: Vec<Binding>,
}

impl Default for Scope {
    fn default() -> Self {
        let built_in = [("", ""), ("xml", XML_NS)]
            .map(|(prefix, uri)| Binding { prefix: prefix.into(), uri: uri.into() });
        Self { bindings: built_in.into() }
    }
}

impl Scope {
    /// Moves a tag's `xmlns` attributes into the scope, and resolves the prefixes of its other attributes.
    pub fn apply(&mut self, tag: RawTag<'_>, spans: &mut Vec<Span>, unescaped: &str) -> Result<(), XmlError> {
        let declared = |span: &Span| match (span.name.prefix(tag.text), span.name.local(tag.text)) {
            ("", "xmlns") => Some(""),
            ("xmlns", prefix) => Some(prefix),
            _ => None,
        };
        for span in spans.iter() {
            if let Some(prefix) = declared(span) {
                self.declare(prefix, span.value(tag.text, unescaped), tag.at)?;
            }
        }
        spans.retain(|span| declared(span).is_none());
        for index in 0..spans.len() {
            let name = spans[index].name;
            if name.prefix(tag.text).is_empty() {
                continue;
            }
            let binding = self.require(name.prefix(tag.text), tag.at)?;
            let same = |other: &Span| {
                other.name.local(tag.text) == name.local(tag.text)
                    && self.bindings[usize::from(other.binding)].uri == self.bindings[binding].uri
            };
            if spans[..index].iter().any(same) {
                return Err(tag.repeated(name));
            }
            spans[index].binding = binding as u16;
        }
        Ok(())
    }

    fn declare(&mut self, prefix: &str, uri: &str, at: Position) -> Result<(), XmlError> {
        if uri.len() > MAX_NAME_BYTES {
            let what = text!("длина пространства имён в байтах", "the length in bytes of a namespace");
            return Err(XmlError::limit(at, what, MAX_NAME_BYTES));
        }
        if self.bindings.len() >= MAX_NAMESPACES + 2 {
            let what =
                text!("число действующих объявлений xmlns", "the number of xmlns declarations in scope");
            return Err(XmlError::limit(at, what, MAX_NAMESPACES));
        }
        let reserved = prefix == "xmlns" || uri == XMLNS_NS || (prefix == "xml") != (uri == XML_NS);
        if reserved || (uri.is_empty() && !prefix.is_empty()) {
            let uri = clip(uri, 100);
            let message = text!(
                "Префикс «{prefix}» нельзя связать с «{uri}».",
                "The prefix \"{prefix}\" cannot be bound to \"{uri}\"."
            );
            return Err(XmlError::syntax(at, message));
        }
        self.bindings.push(Binding { prefix: prefix.into(), uri: uri.into() });
        Ok(())
    }

    #[inline]
    pub fn require(&self, prefix: &str, at: Position) -> Result<usize, XmlError> {
        let is_wanted = |binding: &Binding| binding.prefix.bytes().eq(prefix.bytes());
        self.bindings.iter().rposition(is_wanted).ok_or_else(|| {
            let message = text!(
                "Префикс «{prefix}» не объявлен: нет атрибута xmlns:{prefix}.",
                "The prefix \"{prefix}\" is not declared: there is no xmlns:{prefix} attribute."
            );
            XmlError::syntax(at, message)
        })
    }
}
