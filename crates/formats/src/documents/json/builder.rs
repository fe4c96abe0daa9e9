//! Reading a document's content as the schema shapes it.

use super::TEXT;
use super::content::{Content, Field};
use crate::memory::{Held, TEXT_COPIES};
use crate::schema::{Schema, TypeRef};
use crate::xml::{Flow, MAX_TREE_NODES, Position, Tag, Visitor, XSI_NS, XmlError, is_blank};

pub struct ContentBuilder<'s> {
    schema: &'s Schema,
    content: Content,
    open: Vec<Open>,
    /// The text of the open elements, end to end.
    text: String,
    held: Held,
}

struct Open {
    index: usize,
    of_type: Option<TypeRef>,
    text_from: usize,
}

impl<'s> ContentBuilder<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let content = Content::empty();
        Self { schema, content, open: Vec::new(), text: String::new(), held: Held::default() }
    }

    /// `None` unless the root was read to its end.
    pub fn finish(self) -> Option<Content> {
        (self.open.is_empty() && !self.content.fields.is_empty()).then_some(self.content)
    }

    fn count_memory(&mut self) -> Flow {
        let text = self.content.text.len() + self.text.len();
        Ok(self.held.grow_to(self.content.fields.capacity() * size_of::<Field>() + text * TEXT_COPIES)?)
    }

    fn holds_text(&self, of_type: Option<TypeRef>) -> bool {
        of_type.is_none_or(|of_type| self.schema.text_type(of_type).is_some())
    }
}

impl Visitor for ContentBuilder<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        let schema = self.schema;
        let index = self.content.fields.len();
        if index + 1 + tag.attributes().len() > MAX_TREE_NODES {
            return Err(XmlError::node_limit(tag.at));
        }
        let declared = self.open.last().and_then(|parent| schema.child(parent.of_type?, tag.local));
        let declared = declared.or_else(|| Some((schema.root(tag.namespace, tag.local)?, false)));
        let decl = declared.map(|(id, _)| &schema[id]);
        let of_type =
            decl.map(|decl| schema.governing_type(tag, Some(decl), decl.of_type).unwrap_or(decl.of_type));
        self.content.push(&[tag.local], None, declared.is_some_and(|(_, repeatable)| repeatable));
        for attribute in tag.attributes() {
            let prefix = match attribute.local {
                "type" | "nil" if **attribute.namespace == *XSI_NS => "xsi:",
                _ if **attribute.namespace == *XSI_NS => continue,
                local if of_type.and_then(|of_type| schema.child(of_type, local)).is_some() => "@",
                _ => "",
            };
            self.content.push(&[prefix, attribute.local], Some(attribute.value), false);
        }
        self.open.push(Open { index, of_type, text_from: self.text.len() });
        self.count_memory()
    }

    fn text(&mut self, text: &str, _: Position) -> Flow {
        let has_text = |open: &Open| {
            !is_blank(text) || self.text.len() > open.text_from || self.holds_text(open.of_type)
        };
        if self.open.last().is_some_and(has_text) {
            self.text.push_str(text);
        }
        self.count_memory()
    }

    fn end(&mut self) -> Flow {
        let Some(Open { index, of_type, text_from }) = self.open.pop() else { return Ok(()) };
        let text = &self.text[text_from..];
        let holds_text = self.holds_text(of_type);
        let is_plain = self.content.fields.len() == index + 1
            && of_type.is_none_or(|of_type| self.schema.attributes(of_type).is_empty());
        if holds_text && is_plain {
            self.content.fields[index].text = Some(self.content.keep(&[text]));
        } else if !is_blank(text) || (holds_text && of_type.is_some()) {
            self.content.push(&[TEXT], Some(text), false);
        }
        self.content.fields[index].end = self.content.fields.len();
        self.text.truncate(text_from);
        Ok(())
    }
}
