//! A document in memory, for those small enough: messages, schemas and samples.

use std::sync::Arc;

use compact_str::CompactString;

use super::{Binding, Flow, MAX_TREE_NODES, Position, Tag, Visitor, XmlError};
use crate::memory::{ATTRIBUTE_BYTES, ELEMENT_BYTES, Held, TEXT_COPIES};

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub namespace: Arc<str>,
    pub local: String,
    pub attributes: Vec<OwnedAttribute>,
    pub children: Vec<Element>,
    /// The text before the first child.
    pub text: String,
    /// The text between this element's end and the next tag.
    pub tail: String,
    pub at: Position,
    /// The prefixes that were in scope, for values that hold qualified names.
    pub bindings: Arc<[Binding]>,
}

#[derive(Clone, Debug)]
pub struct OwnedAttribute {
    pub namespace: Arc<str>,
    pub local: CompactString,
    pub value: String,
    /// Where it was given, for a document that is made from other input.
    pub at: Position,
}

impl Element {
    pub fn new(namespace: Arc<str>, local: &str) -> Self {
        Self { namespace, local: local.to_owned(), ..Self::default() }
    }

    /// The element and its attributes, without content.
    pub fn from_tag(tag: &Tag<'_>) -> Self {
        let mut element = Self::new(tag.namespace.clone(), tag.local);
        element.at = tag.at;
        element.attributes.reserve_exact(tag.attributes().len());
        for attribute in tag.attributes() {
            element.push_attribute(attribute.namespace.clone(), attribute.local, attribute.value.to_owned());
        }
        element
    }

    pub fn parse(bytes: &[u8], charset: Option<&str>) -> Result<Self, XmlError> {
        let mut builder = TreeBuilder::default();
        super::read(bytes, charset, &mut builder).1?;
        builder.finish().ok_or_else(XmlError::stopped)
    }

    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && *self.namespace == *namespace
    }

    /// The value of an attribute that has no namespace.
    pub fn attribute(&self, local: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|found| found.local == local && found.namespace.is_empty());
        found.map(|found| found.value.as_str())
    }

    pub fn push_attribute(&mut self, namespace: Arc<str>, local: &str, value: String) {
        self.attributes.push(OwnedAttribute { namespace, local: local.into(), value, at: self.at });
    }

    /// Adds an `xsi:type`, and the declaration of its prefix.
    pub fn name_type(&mut self, namespace: &str, local: &str) {
        let prefix = if namespace.is_empty() { "" } else { "derived:" };
        self.push_attribute(super::XSI_NS.into(), "type", format!("{prefix}{local}"));
        if !namespace.is_empty() {
            self.push_attribute(Arc::default(), "xmlns:derived", namespace.to_owned());
        }
    }

    /// The first child of this name, in any namespace.
    pub fn child(&self, local: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.local == local)
    }

    /// The size of all the values in it.
    pub fn text_bytes(&self) -> usize {
        let values = self.attributes.iter().map(|attribute| attribute.value.len());
        self.text.len() + values.chain(self.children.iter().map(Self::text_bytes)).sum::<usize>()
    }

    /// An estimate of the memory that it takes, with its children.
    pub fn memory(&self) -> usize {
        self.own_memory() + self.children.iter().map(Self::memory).sum::<usize>()
    }

    /// The same, without its children.
    pub fn own_memory(&self) -> usize {
        let values: usize = self.attributes.iter().map(|attribute| attribute.value.len()).sum();
        ELEMENT_BYTES + self.attributes.len() * ATTRIBUTE_BYTES + (self.text.len() + values) * TEXT_COPIES
    }
}

#[derive(Default)]
pub struct TreeBuilder {
    open: Vec<Element>,
    root: Option<Element>,
    nodes: usize,
    held: Held,
}

impl TreeBuilder {
    /// The root, if it was read to its end.
    pub fn finish(self) -> Option<Element> {
        self.root
    }
}

impl Visitor for TreeBuilder {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.nodes += 1 + tag.attributes().len();
        if self.nodes > MAX_TREE_NODES {
            return Err(XmlError::node_limit(tag.at));
        }
        let inherited = self.open.last().map(|parent| &parent.bindings);
        let inherited = inherited.filter(|bindings| bindings.len() == tag.bindings().len()).cloned();
        let bindings = inherited.unwrap_or_else(|| tag.bindings().into());
        let element = Element { bindings, ..Element::from_tag(tag) };
        self.held.add(element.own_memory())?;
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str, _: Position) -> Flow {
        self.held.add(text.len() * TEXT_COPIES)?;
        if let Some(parent) = self.open.last_mut() {
            parent.children.last_mut().map_or(&mut parent.text, |last| &mut last.tail).push_str(text);
        }
        Ok(())
    }

    fn end(&mut self) -> Flow {
        let element = self.open.pop();
        match self.open.last_mut() {
            Some(parent) => parent.children.extend(element),
            None => self.root = element,
        }
        Ok(())
    }
}
