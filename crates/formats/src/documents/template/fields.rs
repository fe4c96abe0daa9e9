//! A document as a tree of labelled fields, in which attributes and children are alike.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use minijinja::Value;

use super::view::View;
use crate::documents::Format;
use crate::documents::json::{TEXT, keys};
use crate::schema::{ElementId, Schema, SimpleId, TypeRef};
use crate::text::Lang;
use crate::xml::{Flow, MAX_TOKEN_BYTES, MAX_TREE_NODES, Position, Tag, Visitor, XSI_NS, XmlError, is_blank};

/// The first is the root.
pub struct Fields {
    pub(super) format: Arc<Format>,
    pub(super) lang: Lang,
    pub(super) all: Vec<Field>,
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

pub struct FieldsBuilder {
    fields: Fields,
    only_valid: bool,
    /// Each open element, with its text.
    open: Vec<(usize, String)>,
    /// How many open elements there was no room for.
    passed_over: usize,
}

impl Fields {
    pub fn root(self) -> Value {
        if self.all.is_empty() { Value::UNDEFINED } else { Value::from_object(View::new(Arc::new(self), 0)) }
    }
}

impl FieldsBuilder {
    /// With `only_valid`, a value that its type forbids is left out, and so is what lies past the limit of size.
    pub fn new(format: Arc<Format>, lang: Lang, only_valid: bool) -> Self {
        Self {
            fields: Fields { format, lang, all: Vec::new() },
            only_valid,
            open: Vec::new(),
            passed_over: 0,
        }
    }

    /// As far as the document could be read.
    pub fn finish(self) -> Fields {
        self.fields
    }

    fn add(&mut self, parent: Option<usize>, field: Field) -> usize {
        let all = &mut self.fields.all;
        let index = all.len();
        all.push(field);
        parent.into_iter().for_each(|parent| all[parent].children.push(index));
        index
    }

    fn is_taken(&self, of_type: Option<SimpleId>, value: &str) -> bool {
        !self.only_valid || of_type.is_none_or(|id| self.fields.format.schema.check_value(id, value).is_ok())
    }
}

impl Visitor for FieldsBuilder {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.passed_over > 0 || self.fields.all.len() + tag.attributes().len() >= MAX_TREE_NODES {
            self.passed_over += 1;
            return if self.only_valid { Ok(()) } else { Err(XmlError::node_limit(tag.at)) };
        }
        let format = self.fields.format.clone();
        let parent = self.open.last().map(|&(index, _)| index);
        let schema = &format.schema;
        let keys::Child { key, id, is_list } = match parent {
            Some(parent) => keys::child(schema, self.fields.all[parent].of_type, tag.namespace, tag.local),
            None => keys::Child {
                key: tag.local.into(),
                id: schema.root(tag.namespace, tag.local),
                is_list: false,
            },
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
                let key = keys::attribute(schema, of_type, given.namespace, given.local).into_owned();
                self.add(
                    Some(index),
                    Field { key, value: Some((given.value.to_owned(), simple)), ..Field::default() },
                );
            }
        }
        self.open.push((index, String::new()));
        Ok(())
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        let open = self.open.last_mut().filter(|_| self.passed_over == 0);
        let Some((_, own)) = open.filter(|(_, own)| !own.is_empty() || !is_blank(text)) else {
            return Ok(());
        };
        own.push_str(text);
        if own.len() > MAX_TOKEN_BYTES { Err(XmlError::token_limit(at)) } else { Ok(()) }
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
        match (self.is_taken(simple, &text), self.open.last()) {
            (false, Some(&(parent, _))) if is_plain => _ = self.fields.all[parent].children.pop(),
            (true, Some(_)) if is_plain => self.fields.all[index].value = Some((text, simple)),
            (true, _) if !text.is_empty() => {
                _ = self.add(
                    Some(index),
                    Field { key: TEXT.to_owned(), value: Some((text, simple)), ..Field::default() },
                )
            }
            _ => {}
        }
        Ok(())
    }
}
