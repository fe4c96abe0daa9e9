//! A document as a tree of labelled fields, in which attributes and children are alike.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::documents::Format;
use crate::documents::json::{TEXT, keys};
use crate::memory::Held;
use crate::schema::{ElementId, Schema, SimpleId, TypeRef};
use crate::text::Lang;
use crate::xml::{Flow, MAX_TOKEN_BYTES, MAX_TREE_NODES, Position, Tag, Visitor, XSI_NS, XmlError, is_blank};

/// A document's fields. The first of them is its root.
pub struct Fields {
    pub(super) format: Arc<Format>,
    pub(super) lang: Lang,
    pub(super) all: Vec<Field>,
    held: Held,
}

#[derive(Default)]
pub(super) struct Field {
    pub key: String,
    /// `None` for a group.
    pub value: Option<(String, Option<SimpleId>)>,
    pub decl: Option<ElementId>,
    pub of_type: Option<TypeRef>,
    pub is_list: bool,
    pub children: Vec<usize>,
    /// A template has asked for its value.
    pub is_shown: AtomicBool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// Every value. A document that is too large to hold is an error.
    All,
    /// Only the values that their types allow, and only as many as there is room for.
    Valid,
}

pub struct FieldsBuilder {
    fields: Fields,
    keep: Keep,
    /// Each open element, with its text.
    open: Vec<(usize, String)>,
    /// How many open elements there was no room for.
    passed_over: usize,
}

impl FieldsBuilder {
    pub fn new(format: Arc<Format>, lang: Lang, keep: Keep) -> Self {
        let fields = Fields { format, lang, all: Vec::new(), held: Held::default() };
        Self { fields, keep, open: Vec::new(), passed_over: 0 }
    }

    /// Gives the fields, as far as the document could be read.
    pub fn finish(self) -> Fields {
        self.fields
    }

    fn add(&mut self, parent: Option<usize>, field: Field) -> usize {
        let all = &mut self.fields.all;
        let index = all.len();
        all.push(field);
        if let Some(parent) = parent {
            all[parent].children.push(index);
        }
        index
    }

    fn count_memory(&mut self, fields: usize, text_bytes: usize) -> Flow {
        let (field_bytes, text_copies) = match self.keep {
            // All the fields are wanted for a page, which takes most of the memory.
            Keep::All => (700, 8),
            Keep::Valid => (250, 1),
        };
        Ok(self.fields.held.add(fields * field_bytes + text_bytes * text_copies)?)
    }

    fn is_taken(&self, of_type: Option<SimpleId>, value: &str) -> bool {
        self.keep == Keep::All
            || of_type.is_none_or(|id| self.fields.format.schema.check_value(id, value).is_ok())
    }
}

impl Visitor for FieldsBuilder {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.passed_over > 0 || self.fields.all.len() + tag.attributes().len() >= MAX_TREE_NODES {
            self.passed_over += 1;
            return if self.keep == Keep::Valid { Ok(()) } else { Err(XmlError::node_limit(tag.at)) };
        }
        self.count_memory(1, 0)?;
        let format = self.fields.format.clone();
        let parent = self.open.last().map(|&(index, _)| index);
        let schema = &format.schema;
        let keys::Child { key, id, is_list } = match parent {
            Some(parent) => keys::child(schema, self.fields.all[parent].of_type, tag.namespace, tag.local),
            None => keys::root(schema, tag),
        };
        let of_type = id.map(|id| {
            schema.governing_type(tag, Some(&schema[id]), schema[id].of_type).unwrap_or(schema[id].of_type)
        });
        let of_type = of_type.filter(|&of_type| of_type != Schema::ANY_TYPE);
        let index =
            self.add(parent, Field { key: key.into_owned(), decl: id, of_type, is_list, ..Field::default() });
        for given in tag.attributes().filter(|given| **given.namespace != *XSI_NS) {
            let declared = of_type.and_then(|owner| {
                schema.attributes(owner).iter().find(|each| each.name.is(given.namespace, given.local))
            });
            let simple = declared.map(|each| each.of_type);
            if self.is_taken(simple, given.value) {
                self.count_memory(1, given.value.len())?;
                let key = keys::attribute(schema, of_type, given.namespace, given.local).into_owned();
                let value = Some((given.value.to_owned(), simple));
                self.add(Some(index), Field { key, value, ..Field::default() });
            }
        }
        self.open.push((index, String::new()));
        Ok(())
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        let Some((_, own)) = self.open.last_mut() else { return Ok(()) };
        if self.passed_over > 0 || own.is_empty() && is_blank(text) {
            return Ok(());
        }
        own.push_str(text);
        if own.len() > MAX_TOKEN_BYTES {
            Err(XmlError::token_limit(at))
        } else {
            self.count_memory(0, text.len())
        }
    }

    fn end(&mut self) -> Flow {
        if self.passed_over > 0 {
            self.passed_over -= 1;
            return Ok(());
        }
        let Some((index, text)) = self.open.pop() else { return Ok(()) };
        let schema = &self.fields.format.schema;
        let field = &self.fields.all[index];
        let simple = field.of_type.and_then(|of_type| schema.text_type(of_type));
        let has_attributes = field.of_type.is_some_and(|of_type| !schema.attributes(of_type).is_empty());
        let is_plain =
            field.children.is_empty() && !has_attributes && (simple.is_some() || field.of_type.is_none());
        let is_taken = self.is_taken(simple, &text);
        if is_plain && let Some(&(parent, _)) = self.open.last() {
            if is_taken {
                self.fields.all[index].value = Some((text, simple));
            } else {
                self.fields.all[parent].children.pop();
            }
        } else if is_taken && !text.is_empty() {
            let value = Some((text, simple));
            self.add(Some(index), Field { key: TEXT.to_owned(), value, ..Field::default() });
        }
        Ok(())
    }
}
