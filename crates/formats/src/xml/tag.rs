use std::sync::Arc;

use super::Position;
use super::attributes::{NO_NAMESPACE, RawTag, Span};
use super::namespaces::{Binding, Scope};

/// A start tag, valid until the reader moves on.
pub struct Tag<'a> {
    /// Empty for no namespace.
    pub namespace: &'a Arc<str>,
    pub local: &'a str,
    pub prefix: &'a str,
    pub at: Position,
    pub(super) raw: RawTag<'a>,
    pub(super) spans: &'a [Span],
    pub(super) unescaped: &'a str,
    pub(super) scope: &'a Scope,
}

#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    pub namespace: &'a Arc<str>,
    pub local: &'a str,
    pub value: &'a str,
    offset: usize,
}

impl<'a> Tag<'a> {
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && **self.namespace == *namespace
    }

    #[inline]
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Attribute<'a>> + use<'a> {
        let text = self.raw.text;
        let unescaped = self.unescaped;
        let scope = self.scope;
        self.spans.iter().map(
            #[inline(always)]
            move |span| Attribute {
                namespace: &scope.bindings[usize::from(span.binding)].uri,
                local: span.name.local(text),
                value: span.value(text, unescaped),
                offset: span.name.offset(),
            },
        )
    }

    /// In the order of [`Tag::attributes`].
    pub fn attribute_prefixes(&self) -> impl Iterator<Item = &'a str> {
        self.spans.iter().map(|span| span.name.prefix(self.raw.text))
    }

    pub fn attribute(&self, namespace: &str, local: &str) -> Option<&'a str> {
        self.attributes()
            .find(|found| found.local == local && **found.namespace == *namespace)
            .map(|found| found.value)
    }

    pub fn has_namespaced_attributes(&self) -> bool {
        self.spans.iter().any(|span| span.binding != NO_NAMESPACE)
    }

    /// The prefixes in scope, outermost first.
    pub fn bindings(&self) -> &'a [Binding] {
        &self.scope.bindings
    }

    pub fn position_of(&self, attribute: &Attribute<'_>) -> Position {
        self.raw.position(attribute.offset)
    }
}
