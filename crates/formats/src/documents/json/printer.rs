//! JSON text from a document as it goes by. Each key's values are gathered apart, so that elements of one name make one
//! array wherever they stand, and whatever grows large goes to disk.

use std::io;

use super::{TEXT, keys};
use crate::documents::spool::{Body, Rope, Scratch};
use crate::schema::{Schema, TypeRef};
use crate::text::text;
use crate::xml::{Flow, MAX_TOKEN_BYTES, Position, Tag, Visitor, XSI_NS, XmlError, is_blank, resolve};

/// For the differently named children of one element.
const MAX_KEYS: usize = 1000;

pub struct Printer<'s> {
    /// The first element that stands apart from its namesakes. JSON has no way to keep that order.
    pub reordered: Option<Position>,
    schema: &'s Schema,
    scratch: Scratch,
    /// The first is the object that holds the root.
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
    values: Rope,
}

impl<'s> Printer<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        Self { reordered: None, schema, scratch: Scratch::default(), open: vec![Open::default()] }
    }

    /// For a document that was read to its end.
    pub fn finish(mut self) -> io::Result<Body> {
        let mut out = Rope::default();
        self.open.swap_remove(0).write_object(&mut out, &mut self.scratch)?;
        out.tail.push(b'\n');
        Ok(self.scratch.body(out))
    }
}

impl Visitor for Printer<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let schema = self.schema;
        let is_root = self.open.len() == 1;
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let child = if is_root {
            keys::Child { key: tag.local.into(), id: schema.root(tag.namespace, tag.local), is_list: false }
        } else {
            keys::child(schema, parent.of_type, tag.namespace, tag.local)
        };
        if parent.groups.get(parent.current).is_none_or(|group| group.key != child.key) {
            let known = parent.groups.iter().position(|group| group.key == child.key);
            self.reordered = self.reordered.or(known.map(|_| tag.at));
            parent.current = known.unwrap_or(parent.groups.len());
        }
        if parent.current == MAX_KEYS {
            let what =
                text!("число разных имён внутри элемента", "the number of different names in an element");
            return Err(XmlError::limit(tag.at, what, MAX_KEYS));
        }
        if parent.current == parent.groups.len() {
            let key = child.key.into_owned();
            let values = Rope::default();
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
            match (**attribute.namespace == *XSI_NS, attribute.local) {
                (true, "nil") => open.member("xsi:nil", attribute.value),
                (true, "type") => match resolve(tag.bindings(), attribute.value.trim()) {
                    Some((namespace, local)) if !namespace.is_empty() => {
                        open.member("xsi:type", &format!("{{{namespace}}}{local}"))
                    }
                    _ => open.member("xsi:type", attribute.value),
                },
                (true, _) => {}
                (false, local) => open.member(
                    &keys::attribute(schema, open.of_type, attribute.namespace, local),
                    attribute.value,
                ),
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
        let (Some(mut open), Some(parent)) = (self.open.pop(), self.open.last_mut()) else { return Ok(()) };
        let Group { is_list, count, values, .. } = &mut parent.groups[parent.current];
        values.tail.extend((*count > 0).then_some(b','));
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
            return Ok(self.scratch.relieve(values)?);
        }
        let text = std::mem::take(&mut open.text);
        if !is_blank(&text) || holds_text == Some(true) {
            open.member(TEXT, &text);
        }
        Ok(open.write_object(values, &mut self.scratch)?)
    }
}

impl Open {
    fn member(&mut self, key: &str, value: &str) {
        let is_first = self.attributes.is_empty();
        begin_member(&mut self.attributes, is_first, self.indent, key);
        quote(&mut self.attributes, value);
    }

    fn write_object(self, out: &mut Rope, scratch: &mut Scratch) -> io::Result<()> {
        let mut is_empty = self.attributes.is_empty();
        out.tail.extend_from_slice(&self.attributes);
        for Group { key, is_list, count, values } in &self.groups {
            begin_member(&mut out.tail, std::mem::take(&mut is_empty), self.indent, key);
            let is_array = *is_list || *count > 1;
            out.tail.extend(is_array.then_some(b'['));
            scratch.join(out, values)?;
            if is_array {
                new_line(&mut out.tail, self.indent + 1);
                out.tail.push(b']');
            }
        }
        if is_empty {
            out.tail.push(b'{')
        } else {
            new_line(&mut out.tail, self.indent)
        }
        out.tail.push(b'}');
        scratch.relieve(out)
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
