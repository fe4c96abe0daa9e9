//! Writing a reply, in XML or in JSON, from the form that calls are read into.

use serde_json::Value;

use super::schema::{FAULTS, TYPES, schema};
use crate::exchange::Refusal;
use crate::store::InboxItem;
use smev_formats::documents::json::items;
use smev_formats::schema::{ComplexId, ElementId, Schema, TypeRef};
use smev_formats::xml::{self, Flow, Tag, Visitor, Writer, XSI_NS};

/// The key of foreign XML, which is kept as text.
pub(super) const ANY: &str = "any";
/// The key of an element's `xsi:type`.
pub(super) const TYPE: &str = "@type";

pub struct Reply {
    /// The name of the root element.
    pub(super) name: &'static str,
    pub(super) fields: Value,
    /// The flags of the message that the reply carries. The official schema has no place for them.
    pub flags: Vec<String>,
    /// The inbox item that Get has leased for this reply.
    pub leased: Option<InboxItem>,
}

impl Reply {
    pub(super) fn new(name: &'static str, fields: Value) -> Self {
        Self { name, fields, flags: Vec::new(), leased: None }
    }

    /// The XML without a declaration. The types' namespace is the default one, as in captured replies, because
    /// clients compare `xsi:type` as text.
    pub fn markup(&self) -> Result<String, Refusal> {
        let schema = schema()?;
        let mut out = Writer::default();
        out.start(self.name).attribute("xmlns", TYPES);
        if let Some(root) = schema.root(TYPES, self.name) {
            fill(&mut out, schema, root, &self.fields);
        }
        Ok(out.finish().trim().to_owned())
    }

    /// The XML as a whole file, with the flags in a comment before the root.
    pub fn document(&self) -> Result<String, Refusal> {
        let flags = self.flags.join(" ");
        let flags = if flags.is_empty() { flags } else { format!("<!-- flags: {flags} -->\n") };
        Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{flags}{}\n", self.markup()?))
    }

    pub fn json(&self) -> Value {
        to_json(&self.fields)
    }
}

fn fill(out: &mut Writer, schema: &Schema, id: ElementId, value: &Value) {
    let mut of_type = schema[id].of_type;
    if let Some(name) = value[TYPE].as_str() {
        out.attribute("xmlns:xsi", XSI_NS).attribute("xsi:type", name);
        let named =
            schema.complex.iter().position(|each| each.name.as_ref().is_some_and(|own| own.is(TYPES, name)));
        of_type = named.map_or(of_type, |index| TypeRef::Complex(ComplexId(index)));
    }
    match (value, value[ANY].as_str()) {
        (_, Some(markup)) => _ = out.markup(markup),
        (Value::String(text), _) => _ = out.text(text),
        (Value::Bool(flag), _) => _ = out.text(&flag.to_string()),
        _ => {}
    }
    for (child, _) in schema.children(of_type) {
        let name = &schema[child].name;
        for item in items(&value[&*name.local]) {
            if item[ANY].as_str().is_some_and(has_unqualified_element) {
                // A tax file has no namespace, and must not fall into ours.
                out.start(&format!("types:{}", name.local))
                    .attribute("xmlns:types", TYPES)
                    .attribute("xmlns", "");
            } else {
                out.start(&name.local);
            }
            if *name.namespace == *FAULTS {
                out.attribute("xmlns", FAULTS);
            }
            fill(out, schema, child, item);
            out.end();
        }
    }
}

fn has_unqualified_element(markup: &str) -> bool {
    struct Search(bool);

    impl Visitor for Search {
        fn start(&mut self, tag: &Tag<'_>) -> Flow {
            self.0 |= tag.namespace.is_empty();
            Ok(())
        }

        fn end(&mut self) -> Flow {
            Ok(())
        }
    }

    let mut search = Search(false);
    let _ = xml::read(markup.as_bytes(), Some("utf-8"), &mut search);
    search.0
}

/// Keys start with a small letter, and `messageType` names the type, as the clients of the JSON interface expect.
fn to_json(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(to_json).collect(),
        Value::Object(fields) => {
            let given = fields.iter().filter(|(name, value)| *name != TYPE && !value.is_null());
            let mut json: Value = given.map(|(name, value)| (uncapitalised(name), to_json(value))).collect();
            if let Some(name) = value[TYPE].as_str() {
                json["messageType"] = format!("{}Type", name.trim_end_matches("Type")).into();
            }
            json
        }
        plain => plain.clone(),
    }
}

fn uncapitalised(name: &str) -> String {
    name.split_at_checked(1).map_or_else(|| name.to_owned(), |(first, rest)| first.to_lowercase() + rest)
}
