//! Reads one XML part of a workbook with quick-xml, within the limits that documents have.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;
use quick_xml::{Reader, XmlVersion};

use crate::documents::table::unreadable;
use crate::memory::Held;
use crate::text::{Text, clip, text};
use crate::xml::{
    Element, Flow, MAX_ATTRIBUTES, MAX_DEPTH, MAX_NAME_BYTES, MAX_TOKEN_BYTES, MAX_TREE_NODES, Position,
    XmlError, is_legal,
};

pub trait PartVisitor {
    fn start(&mut self, tag: &StartTag<'_>) -> Flow;
    fn text(&mut self, text: &str) -> Flow;
    fn end(&mut self) -> Flow;
}

pub struct StartTag<'t> {
    pub local: &'t str,
    attributes: Vec<(QName<'t>, Cow<'t, str>)>,
}

/// Collects the elements and attributes of a small part. No such part has text that matters.
#[derive(Default)]
pub struct PartTree {
    pub root: Option<Element>,
    open: Vec<Element>,
    nodes: usize,
    held: Held,
}

pub fn read(input: impl Read, visitor: &mut impl PartVisitor) -> Flow {
    let mut input = BufReader::new(input);
    let encoding = declared_encoding(input.fill_buf()?);
    let decoded = DecodeReaderBytesBuilder::new().encoding(encoding).bom_override(true).build(input);
    let mut reader = Reader::from_reader(BufReader::new(decoded).take(0));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    let mut depth = 0;
    let mut has_root = false;
    loop {
        buffer.clear();
        // quick-xml would buffer a tag or a text of any length.
        reader.get_mut().set_limit(MAX_TOKEN_BYTES as u64 + 2);
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(XmlError::token_limit(Position::START));
        }
        match event.map_err(malformed)? {
            Event::Start(_) if depth == MAX_DEPTH => {
                return Err(limit(text!("глубина вложенности", "the depth of nesting"), MAX_DEPTH));
            }
            Event::Start(_) if depth == 0 && has_root => return Err(malformed("a second root element")),
            Event::Start(tag) => {
                depth += 1;
                has_root = true;
                visitor.start(&StartTag::parse(&tag)?)?;
            }
            // quick-xml has refused an end tag that closes nothing.
            Event::End(_) => {
                depth -= 1;
                visitor.end()?;
            }
            Event::Text(text) => visitor.text(legal(&text.xml10_content())?)?,
            Event::CData(text) => visitor.text(legal(&text.xml10_content())?)?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                visitor.text(legal(&quick_xml::escape::unescape(&reference).map_err(malformed)?)?)?;
            }
            Event::DocType(_) => return Err(malformed("DOCTYPE is not allowed")),
            Event::Eof if depth == 0 && has_root => return Ok(()),
            Event::Eof => return Err(malformed("the text is cut short")),
            _ => {}
        }
    }
}

impl<'t> StartTag<'t> {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key.into_inner() == name).map(|(_, value)| &**value)
    }

    fn parse(tag: &'t BytesStart<'_>) -> Result<Self, XmlError> {
        if tag.name().into_inner().len() > MAX_NAME_BYTES {
            let what = text!("длина имени в байтах", "the length in bytes of a name");
            return Err(limit(what, MAX_NAME_BYTES));
        }
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            if attributes.len() == MAX_ATTRIBUTES {
                let what = text!("число атрибутов элемента", "the number of an element's attributes");
                return Err(limit(what, MAX_ATTRIBUTES));
            }
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            attributes.push((attribute.key, value));
        }
        Ok(Self { local: tag.local_name().into_inner(), attributes })
    }
}

impl PartVisitor for PartTree {
    fn start(&mut self, tag: &StartTag<'_>) -> Flow {
        self.nodes += 1 + tag.attributes.len();
        if self.nodes > MAX_TREE_NODES {
            return Err(XmlError::node_limit(Position::START));
        }
        let mut element = Element::new("".into(), tag.local);
        for (key, value) in &tag.attributes {
            element.push_attribute("".into(), key.local_name().into_inner(), value.to_string());
        }
        self.held.add(element.own_memory())?;
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, _: &str) -> Flow {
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

/// UTF-8 gives `None`, so that it is not decoded: quick-xml then refuses a damaged character instead of replacing it.
fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(start).read_event() else { return None };
    let encoding = Encoding::for_label_no_replacement(declaration.encoding()?.ok()?.as_bytes())?;
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
}

fn legal(text: &str) -> Result<&str, XmlError> {
    if text.chars().all(is_legal) { Ok(text) } else { Err(malformed("a character that XML cannot hold")) }
}

fn limit(what: Text, most: usize) -> XmlError {
    XmlError::limit(Position::START, what, most)
}

fn malformed(reason: impl Display) -> XmlError {
    let reason = clip(&reason.to_string(), 200);
    unreadable(text!("XML повреждён ({reason}).", "Its XML is damaged ({reason})."))
}
