//! Writes JSON while a document is read. Each key's values are collected separately, so that elements of one name make one
//! array wherever they stand, and whatever grows large goes to disk.

use std::io;

use super::{TEXT, keys};
use crate::documents::spool::{Body, SpillFile, SpooledBytes};
use crate::schema::{Schema, TypeRef};
use crate::text::text;
use crate::xml::{Flow, MAX_TOKEN_BYTES, Position, Tag, Visitor, XSI_NS, XmlError, is_blank, resolve};

/// The most different names that the children of one element may have.
const MAX_KEYS: usize = 1000;

pub struct Printer<'s> {
    /// The first element that stands apart from its namesakes. JSON has no way to keep that order.
    pub reordered: Option<Position>,
    schema: &'s Schema,
    spill_file: SpillFile,
    /// The open elements, after the top object, which holds the root.
    open: Vec<Open>,
}

#[derive(Default)]
struct Open {
    of_type: Option<TypeRef>,
    indent: usize,
    /// The members so far, each with the comma or the brace before it.
    attributes: Vec<u8>,
    groups: Vec<Group>,
    /// The group of the latest child.
    current: usize,
    text: String,
}

/// The values of one key.
struct Group {
    key: String,
    is_list: bool,
    count: u64,
    values: SpooledBytes,
}

impl<'s> Printer<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        Self { reordered: None, schema, spill_file: SpillFile::default(), open: vec![Open::default()] }
    }

    /// For a document that was read to its end.
    pub fn finish(mut self) -> io::Result<Body> {
        let mut out = SpooledBytes::default();
        self.open.swap_remove(0).write_object(&mut out, &mut self.spill_file)?;
        out.tail.push(b'\n');
        Ok(self.spill_file.body(out))
    }
}

impl Visitor for Printer<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let schema = self.schema;
        let is_root = self.open.len() == 1;
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let child = if is_root {
            keys::root(schema, tag)
        } else {
            keys::child(schema, parent.of_type, tag.namespace, tag.local)
        };
        if parent.groups.get(parent.current).is_none_or(|group| group.key != child.key) {
            let known = parent.groups.iter().position(|group| group.key == child.key);
            if known.is_some() {
                self.reordered.get_or_insert(tag.at);
            }
            parent.current = known.unwrap_or(parent.groups.len());
        }
        if parent.current == MAX_KEYS {
            let what =
                text!("число разных имён внутри элемента", "the number of different names in an element");
            return Err(XmlError::limit(tag.at, what, MAX_KEYS));
        }
        if parent.current == parent.groups.len() {
            let key = child.key.into_owned();
            let values = SpooledBytes::default();
            parent.groups.push(Group { key, is_list: child.is_list, count: 0, values });
        }
        let decl = child.id.map(|id| &schema[id]);
        let declared = decl.map(|decl| decl.of_type);
        let of_type =
            schema.governing_type(tag, decl, declared.unwrap_or(Schema::ANY_TYPE)).ok().or(declared);
        let mut open = Open {
            of_type: of_type.filter(|&of_type| of_type != Schema::ANY_TYPE),
            indent: parent.indent + 1 + usize::from(child.is_list),
            ..Open::default()
        };
        for attribute in tag.attributes() {
            match (&**attribute.namespace, attribute.local) {
                (XSI_NS, "nil") => open.member("xsi:nil", attribute.value),
                (XSI_NS, "type") => match resolve(tag.bindings(), attribute.value.trim()) {
                    Some((namespace, local)) if !namespace.is_empty() => {
                        open.member("xsi:type", &format!("{{{namespace}}}{local}"))
                    }
                    _ => open.member("xsi:type", attribute.value),
                },
                (XSI_NS, _) => {}
                (namespace, local) => {
                    open.member(&keys::attribute(schema, open.of_type, namespace, local), attribute.value)
                }
            }
        }
        self.open.push(open);
        Ok(())
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        let Some(open) = self.open.last_mut() else { return Ok(()) };
        if open.groups.is_empty() || !is_blank(text) || !is_blank(&open.text) {
            open.text.push_str(text);
        }
        if open.text.len() > MAX_TOKEN_BYTES { Err(XmlError::token_limit(at)) } else { Ok(()) }
    }

    fn end(&mut self) -> Flow {
        let schema = self.schema;
        let Some(mut open) = self.open.pop() else { return Ok(()) };
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let Group { is_list, count, values, .. } = &mut parent.groups[parent.current];
        if *count > 0 {
            values.tail.push(b',');
        }
        if *is_list || *count > 0 {
            new_line(&mut values.tail, open.indent);
        }
        *count += 1;
        let holds_text = open.of_type.map(|of_type| schema.text_type(of_type).is_some());
        let is_plain = open.attributes.is_empty()
            && open.groups.is_empty()
            && open.of_type.is_none_or(|of_type| schema.attributes(of_type).is_empty());
        if is_plain && holds_text != Some(false) {
            quote(&mut values.tail, &open.text);
            return Ok(self.spill_file.spill_if_large(values)?);
        }
        let text = std::mem::take(&mut open.text);
        if !is_blank(&text) || holds_text == Some(true) {
            open.member(TEXT, &text);
        }
        Ok(open.write_object(values, &mut self.spill_file)?)
    }
}

impl Open {
    fn member(&mut self, key: &str, value: &str) {
        let is_first = self.attributes.is_empty();
        begin_member(&mut self.attributes, is_first, self.indent, key);
        quote(&mut self.attributes, value);
    }

    fn write_object(self, out: &mut SpooledBytes, spill_file: &mut SpillFile) -> io::Result<()> {
        let mut is_empty = self.attributes.is_empty();
        out.tail.extend_from_slice(&self.attributes);
        for Group { key, is_list, count, values } in &self.groups {
            begin_member(&mut out.tail, std::mem::take(&mut is_empty), self.indent, key);
            let is_array = *is_list || *count > 1;
            if is_array {
                out.tail.push(b'[');
            }
            spill_file.join(out, values)?;
            if is_array {
                new_line(&mut out.tail, self.indent + 1);
                out.tail.push(b']');
            }
        }
        if is_empty {
            out.tail.push(b'{');
        } else {
            new_line(&mut out.tail, self.indent);
        }
        out.tail.push(b'}');
        spill_file.spill_if_large(out)
    }
}

fn begin_member(out: &mut Vec<u8>, is_first: bool, indent: usize, key: &str) {
    out.push(if is_first { b'{' } else { b',' });
    new_line(out, indent + 1);
    quote(out, key);
    out.extend_from_slice(b": ");
}

fn new_line(out: &mut Vec<u8>, indent: usize) {
    out.push(b'\n');
    out.resize(out.len() + 2 * indent, b' ');
}

fn quote(out: &mut Vec<u8>, text: &str) {
    // Writing a string into memory cannot fail.
    let _ = serde_json::to_writer(out, text);
}
