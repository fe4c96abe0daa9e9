//! Indented XML, written piece by piece. Every value is escaped here and nowhere else.

use std::sync::Arc;

use compact_str::{CompactString, format_compact};

use super::{Element, XML_NS, chars};

#[derive(Default)]
pub struct Writer {
    out: String,
    open: Vec<Open>,
    /// The names of the open elements, end to end.
    names: String,
    in_tag: bool,
    /// Namespaces that [`Writer::begin`] has declared, with the depth of the element that holds each.
    prefixes: Vec<(Arc<str>, usize)>,
    /// The levels of indentation that every line starts with.
    margin: usize,
}

struct Open {
    name_start: usize,
    has_children: bool,
    has_text: bool,
}

impl Element {
    /// The element as indented text, with no declaration.
    pub fn to_markup(&self) -> String {
        let mut out = Writer::default();
        out.element(self);
        out.finish().trim().to_owned()
    }
}

impl Writer {
    /// Starts a document with its declaration. Turning the text into that encoding is the caller's job.
    pub fn document(encoding: &str) -> Self {
        Self { out: format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>"), ..Self::default() }
    }

    /// A writer for elements that will be inserted `margin` levels deep in another document.
    pub fn nested(margin: usize) -> Self {
        Self { margin, ..Self::default() }
    }

    pub fn start(&mut self, name: &str) -> &mut Self {
        self.next_child();
        self.out.extend(["<", name]);
        self.open.push(Open { name_start: self.names.len(), has_children: false, has_text: false });
        self.names.push_str(name);
        self.in_tag = true;
        self
    }

    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.out.extend([" ", name, "=\""]);
        escape_attribute(&mut self.out, value);
        self.out.push('"');
        self
    }

    pub fn optional_attribute(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        if let Some(value) = value { self.attribute(name, value) } else { self }
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.close_tag();
        escape_text(&mut self.out, text);
        if let Some(open) = self.open.last_mut() {
            open.has_text = true;
        }
        self
    }

    /// Embeds markup that is already well-formed, unchanged.
    pub fn markup(&mut self, markup: &str) -> &mut Self {
        self.next_child();
        self.out.push_str(markup);
        self
    }

    pub fn end(&mut self) -> &mut Self {
        let Some(open) = self.open.pop() else { return self };
        if std::mem::take(&mut self.in_tag) {
            self.out.push_str("/>");
        } else {
            if open.has_children && !open.has_text {
                self.new_line();
            }
            self.out.extend(["</", &self.names[open.name_start..], ">"]);
        }
        self.names.truncate(open.name_start);
        self.prefixes.retain(|&(_, depth)| depth <= self.open.len());
        self
    }

    /// Writes an element and all that it holds.
    pub fn element(&mut self, element: &Element) -> &mut Self {
        self.begin(element);
        for child in &element.children {
            self.element(child);
        }
        self.end()
    }

    /// Writes an element's start tag and text, declaring the namespaces that it and its children need.
    pub fn begin(&mut self, element: &Element) -> &mut Self {
        let declared = self.prefixes.len();
        let name = self.qualify(&element.namespace, &element.local);
        let of_attributes = element.attributes.iter().map(|each| &each.namespace);
        for namespace in of_attributes.chain(element.children.iter().map(|child| &child.namespace)) {
            self.prefix(namespace);
        }
        self.start(&name);
        for index in declared..self.prefixes.len() {
            let uri = self.prefixes[index].0.clone();
            self.attribute(&format_compact!("xmlns:ns{}", index + 1), &uri);
        }
        for attribute in &element.attributes {
            let name = self.qualify(&attribute.namespace, &attribute.local);
            self.attribute(&name, &attribute.value);
        }
        if !element.text.is_empty() && (element.children.is_empty() || !chars::is_blank(&element.text)) {
            self.text(&element.text);
        }
        self
    }

    /// Takes what has been written so far, so that a long document need not be held whole.
    pub fn drain(&mut self) -> String {
        std::mem::take(&mut self.out)
    }

    /// Closes whatever is open and gives the rest of the text.
    pub fn finish(mut self) -> String {
        while !self.open.is_empty() {
            self.end();
        }
        self.out + "\n"
    }

    fn qualify(&mut self, namespace: &Arc<str>, local: &str) -> CompactString {
        match self.prefix(namespace) {
            Some(number) => format_compact!("ns{number}:{local}"),
            None if **namespace == *XML_NS => format_compact!("xml:{local}"),
            None => local.into(),
        }
    }

    fn prefix(&mut self, namespace: &Arc<str>) -> Option<usize> {
        if namespace.is_empty() || **namespace == *XML_NS {
            return None;
        }
        let index = self.prefixes.iter().position(|(uri, _)| uri == namespace).unwrap_or_else(|| {
            self.prefixes.push((namespace.clone(), self.open.len() + 1));
            self.prefixes.len() - 1
        });
        Some(index + 1)
    }

    fn next_child(&mut self) {
        self.close_tag();
        let in_text = self.open.last_mut().is_some_and(|parent| {
            parent.has_children = true;
            parent.has_text
        });
        if !in_text {
            self.new_line();
        }
    }

    fn close_tag(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.out.push('>');
        }
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", self.margin + self.open.len()));
    }
}

pub fn escape_text(out: &mut String, text: &str) {
    escape(out, text, &['&', '<', '>', '\r']);
}

/// Tabs and line breaks are escaped too, since a reader would turn them into spaces.
pub fn escape_attribute(out: &mut String, value: &str) {
    escape(out, value, &['&', '<', '>', '\r', '"', '\t', '\n']);
}

fn escape(out: &mut String, text: &str, special: &[char]) {
    // Every special or illegal character has one of these bytes. A fold has no early exit, so it is vectorised.
    let is_suspect = |byte: u8| matches!(byte, ..b' ' | b'&' | b'<' | b'>' | b'"' | 0xEF);
    if !text.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        return out.push_str(text);
    }
    for c in text.chars() {
        match c {
            _ if !chars::is_legal(c) => out.push(char::REPLACEMENT_CHARACTER),
            _ if !special.contains(&c) => out.push(c),
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => out.push_str(&format_compact!("&#{};", u32::from(c))),
        }
    }
}
