//! The first tags of a document: enough to tell its format, and to find it inside an envelope.

use std::sync::Arc;

use crate::xml::{self, Element, Flow, Position, Tag, Visitor, XmlError};

/// How much of a document is looked at.
pub const HEAD_BYTES: u64 = 256 << 10;
const TAGS_AFTER_ROOT: usize = 20;
/// The root elements of SOAP's envelope and of the official adapter's.
const ENVELOPES: [&str; 3] = ["Envelope", "QueryResult", "ClientMessage"];

#[derive(Default)]
pub struct Head {
    /// Each start tag, without content, and its depth.
    tags: Vec<(Element, usize)>,
    depth: usize,
}

/// The element to check: the root, or an envelope's content.
#[derive(Clone, Copy)]
pub struct Payload<'h> {
    /// How many start tags come before the element.
    pub ordinal: usize,
    pub root: &'h Element,
    following: &'h [(Element, usize)],
}

impl Head {
    pub fn read(prefix: &[u8]) -> Self {
        let mut head = Self::default();
        // What is wrong with the document is for the full pass to report.
        let _ = xml::read(prefix, None, &mut head);
        head
    }

    pub fn outermost(&self) -> Option<Payload<'_>> {
        self.at(0)
    }

    pub fn payload(&self) -> Option<Payload<'_>> {
        let inside = |wrapper: &str| {
            self.tags.windows(2).position(|pair| pair[0].0.local == wrapper && pair[1].1 > pair[0].1)
        };
        if !self.is_envelope() {
            return self.outermost();
        }
        let wrapper = inside("MessagePrimaryContent").or_else(|| inside("Body"));
        self.at(wrapper.map_or(0, |index| index + 1))
    }

    /// The namespace of the Body that holds the payload itself.
    pub fn envelope_of(&self, payload: Payload<'_>) -> Option<Arc<str>> {
        let (parent, _) = self.tags.get(payload.ordinal.checked_sub(1)?)?;
        (parent.local == "Body").then(|| parent.namespace.clone())
    }

    fn at(&self, ordinal: usize) -> Option<Payload<'_>> {
        let ((root, _), following) = self.tags.get(ordinal..)?.split_first()?;
        Some(Payload { ordinal, root, following })
    }

    fn is_envelope(&self) -> bool {
        self.tags.first().is_some_and(|(root, _)| ENVELOPES.contains(&root.local.as_str()))
    }
}

impl<'h> Payload<'h> {
    /// The first element of this name among those that were read.
    pub fn near(&self, local: &str) -> Option<&'h Element> {
        self.following.iter().map(|(element, _)| element).find(|element| element.local == local)
    }
}

impl Visitor for Head {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.tags.push((Element::from_tag(tag), self.depth));
        self.depth += 1;
        let is_enough = self.tags.len() > TAGS_AFTER_ROOT && !self.is_envelope();
        if is_enough { Err(XmlError::stopped()) } else { Ok(()) }
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        Ok(())
    }
}

/// Passes on one element's subtree and nothing around it.
pub struct Subtree<V> {
    pub inner: V,
    /// Counts down to the element's start tag.
    before: usize,
    depth: usize,
    done: bool,
}

impl<V> Subtree<V> {
    pub fn new(ordinal: usize, inner: V) -> Self {
        Self { inner, before: ordinal, depth: 0, done: false }
    }
}

impl<V: Visitor> Visitor for Subtree<V> {
    #[inline]
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.before > 0 || self.done {
            self.before = self.before.saturating_sub(1);
            return Ok(());
        }
        self.depth += 1;
        self.inner.start(tag)
    }

    #[inline]
    fn text(&mut self, text: &str, at: Position) -> Flow {
        if self.depth > 0 { self.inner.text(text, at) } else { Ok(()) }
    }

    #[inline]
    fn end(&mut self) -> Flow {
        if self.depth == 0 {
            return Ok(());
        }
        self.depth -= 1;
        self.done = self.depth == 0;
        self.inner.end()
    }
}
