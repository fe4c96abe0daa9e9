//! A document in memory with all that a signature may cover: prefixes, blanks and processing instructions.

use std::sync::Arc;

use compact_str::CompactString;

use super::writer::{escape_attribute, escape_text};
use super::{Binding, Flow, MAX_TREE_NODES, Position, Tag, Visitor, XmlError};

/// Every scope starts with no namespace and `xml`.
const BUILT_IN: usize = 2;
/// How many names a document's elements and attributes can share. Any further name is kept with each use of it.
const MAX_SHARED_NAMES: usize = 4096;

#[derive(Clone)]
pub struct Verbatim {
    pub name: Arc<Name>,
    pub attributes: Vec<(Arc<Name>, CompactString)>,
    pub content: Vec<Part>,
    /// The prefixes in scope, outermost first.
    pub bindings: Arc<[Binding]>,
    pub at: Position,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name {
    pub prefix: CompactString,
    pub local: CompactString,
    pub namespace: Arc<str>,
}

#[derive(Clone)]
pub enum Part {
    /// Boxed, so that a part that is text does not take the room of an element.
    Element(Box<Verbatim>),
    Text(CompactString),
    /// A comment or a processing instruction, with its delimiters.
    CommentOrPi(String),
}

impl Verbatim {
    pub fn parse(bytes: &[u8]) -> Result<Self, XmlError> {
        Self::parse_in(bytes, None)
    }

    pub fn parse_in(bytes: &[u8], charset: Option<&str>) -> Result<Self, XmlError> {
        let mut builder = Builder::default();
        super::read(bytes, charset, &mut builder).1?;
        builder.root.ok_or_else(XmlError::stopped)
    }

    /// An empty element to stand inside this one, in the same namespace.
    pub fn new_child(&self, local: &str) -> Self {
        let name = Arc::new(Name { local: local.into(), ..Name::clone(&self.name) });
        let bindings = self.bindings.clone();
        Self { name, attributes: Vec::new(), content: Vec::new(), bindings, at: self.at }
    }

    /// A copy of another document's element, made to stand inside this one. The copy must not use a default namespace.
    pub fn adopted(&self, foreign: &Self) -> Self {
        let mut child = foreign.clone();
        child.walk_mut(&mut |each| {
            each.bindings =
                self.bindings.iter().chain(each.bindings.iter().skip(BUILT_IN)).cloned().collect();
        });
        child
    }

    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.name.local == local && *self.name.namespace == *namespace
    }

    /// The value of an attribute that has no namespace.
    pub fn attribute(&self, local: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(name, _)| name.local == local && name.namespace.is_empty());
        found.map(|(_, value)| value.as_str())
    }

    pub fn push_attribute(&mut self, local: &str, value: &str) {
        let name = Name { prefix: "".into(), local: local.into(), namespace: "".into() };
        self.attributes.push((name.into(), value.into()));
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(Part::element)
    }

    /// The children of this name, in any namespace.
    pub fn all(&self, local: &str) -> impl Iterator<Item = &Self> {
        self.children().filter(move |child| child.name.local == local)
    }

    /// The element's own text, joined across any comments.
    pub fn text(&self) -> String {
        self.content
            .iter()
            .filter_map(|part| if let Part::Text(text) = part { Some(&**text) } else { None })
            .collect()
    }

    /// Whether this element or any descendant passes a test.
    pub fn holds(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().any(|child| child.holds(test))
    }

    /// Visits this element and then its descendants.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        for child in self.content.iter_mut().filter_map(Part::element_mut) {
            child.walk_mut(visit);
        }
    }

    /// A UTF-8 document with this element as its root, and every prefix that was in scope.
    pub fn to_document(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.write(BUILT_IN, &|_| true, &|_| true, &mut out);
        out + "\n"
    }

    /// This element as text. Of the prefixes in scope, it declares those that `wanted` accepts.
    pub fn to_markup(&self, wanted: impl Fn(&Binding) -> bool) -> String {
        let mut out = String::new();
        self.write(BUILT_IN, &wanted, &|_| true, &mut out);
        out
    }

    /// This element as text. An element that `filled` refuses is written empty.
    pub fn to_outline(&self, filled: impl Fn(&Self) -> bool) -> String {
        let mut out = String::new();
        self.write(BUILT_IN, &|_| true, &filled, &mut out);
        out
    }

    fn write(
        &self,
        inherited: usize,
        wanted: &dyn Fn(&Binding) -> bool,
        filled: &dyn Fn(&Self) -> bool,
        out: &mut String,
    ) {
        out.push('<');
        self.name.write(out);
        let declared = self.bindings.get(inherited..).unwrap_or_default();
        for (index, binding @ Binding { prefix, uri }) in declared.iter().enumerate() {
            if declared[index + 1..].iter().all(|later| later.prefix != *prefix) && wanted(binding) {
                out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix, "=\""]);
                escape_attribute(out, uri);
                out.push('"');
            }
        }
        for (name, value) in &self.attributes {
            out.push(' ');
            name.write(out);
            out.push_str("=\"");
            escape_attribute(out, value);
            out.push('"');
        }
        if self.content.is_empty() || !filled(self) {
            return out.push_str("/>");
        }
        out.push('>');
        for part in &self.content {
            match part {
                Part::Element(child) => child.write(self.bindings.len(), &|_| true, filled, out),
                Part::Text(text) => escape_text(out, text),
                Part::CommentOrPi(markup) => out.push_str(markup),
            }
        }
        out.push_str("</");
        self.name.write(out);
        out.push('>');
    }
}

impl Name {
    pub fn write(&self, out: &mut String) {
        out.extend([&*self.prefix, if self.prefix.is_empty() { "" } else { ":" }, &self.local]);
    }
}

impl Part {
    pub fn element(&self) -> Option<&Verbatim> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }

    pub fn element_mut(&mut self) -> Option<&mut Verbatim> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }
}

#[derive(Default)]
struct Builder {
    open: Vec<Verbatim>,
    root: Option<Verbatim>,
    nodes: usize,
    names: foldhash::HashSet<Arc<Name>>,
}

impl Builder {
    fn name(&mut self, prefix: &str, local: &str, namespace: &Arc<str>) -> Arc<Name> {
        let name = Name { prefix: prefix.into(), local: local.into(), namespace: namespace.clone() };
        if let Some(known) = self.names.get(&name) {
            return known.clone();
        }
        let name = Arc::new(name);
        if self.names.len() < MAX_SHARED_NAMES {
            self.names.insert(name.clone());
        }
        name
    }

    fn count(&mut self, nodes: usize, at: Position) -> Flow {
        self.nodes += nodes;
        if self.nodes > MAX_TREE_NODES { Err(XmlError::node_limit(at)) } else { Ok(()) }
    }
}

impl Visitor for Builder {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let inherited = self.open.last().map(|parent| parent.bindings.clone());
        let inherited = inherited.filter(|bindings| bindings.len() == tag.bindings().len());
        // A copy of the bindings takes memory too, so it counts towards the limit.
        let copied = if inherited.is_some() { 0 } else { tag.bindings().len() / 4 };
        self.count(1 + tag.attributes().len() + copied, tag.at)?;
        let attributes = tag.attributes().zip(tag.attribute_prefixes());
        let element = Verbatim {
            name: self.name(tag.prefix, tag.local, tag.namespace),
            attributes: attributes
                .map(|(each, prefix)| (self.name(prefix, each.local, each.namespace), each.value.into()))
                .collect(),
            content: Vec::new(),
            bindings: inherited.unwrap_or_else(|| tag.bindings().into()),
            at: tag.at,
        };
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str, _: Position) -> Flow {
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        match parent.content.last_mut() {
            Some(Part::Text(before)) => before.push_str(text),
            _ => parent.content.push(Part::Text(text.into())),
        }
        Ok(())
    }

    fn comment_or_pi(&mut self, markup: &str, at: Position) -> Flow {
        if let Some(parent) = self.open.last_mut() {
            parent.content.push(Part::CommentOrPi(markup.to_owned()));
        }
        self.count(1, at)
    }

    fn end(&mut self) -> Flow {
        let Some(mut element) = self.open.pop() else { return Ok(()) };
        // Spare capacity in every element would multiply the memory that the node limit allows.
        element.content.shrink_to_fit();
        match self.open.last_mut() {
            Some(parent) => parent.content.push(Part::Element(element.into())),
            None => self.root = Some(element),
        }
        Ok(())
    }
}
