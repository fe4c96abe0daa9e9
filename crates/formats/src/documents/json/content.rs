//! A document's content in two buffers. Every request is read into one, where a tree of `Value`s would cost
//! three allocations and a hash for each field.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::{Map, Value};

use super::items;

/// A tree stored flat: the fields are in document order, each followed by its descendants.
pub struct Content {
    pub(super) text: String,
    pub(super) fields: Vec<Field>,
}

pub(super) struct Field {
    pub key: Range<usize>,
    /// `None` for an object.
    pub text: Option<Range<usize>>,
    /// The index after the field's last descendant.
    pub end: usize,
    pub repeatable: bool,
}

type MapValue = fn(&str) -> Cow<'_, str>;

/// A string or an object.
#[derive(Clone, Copy)]
pub struct Node<'c> {
    content: &'c Content,
    index: usize,
}

impl Content {
    /// The reverse of [`Node::to_value`].
    pub fn from_value(value: &Value) -> Self {
        let mut content = Self::empty();
        content.add_value("", value, false);
        content
    }

    pub(super) fn empty() -> Self {
        Self { text: String::new(), fields: Vec::new() }
    }

    /// Appends some pieces of text, and gives their range.
    pub(super) fn keep(&mut self, parts: &[&str]) -> Range<usize> {
        let start = self.text.len();
        self.text.extend(parts.iter().copied());
        start..self.text.len()
    }

    pub(super) fn push(&mut self, key: &[&str], text: Option<&str>, repeatable: bool) {
        let key = self.keep(key);
        let text = text.map(|text| self.keep(&[text]));
        self.fields.push(Field { key, text, end: self.fields.len() + 1, repeatable });
    }

    fn add_value(&mut self, key: &str, value: &Value, repeatable: bool) {
        let index = self.fields.len();
        self.push(&[key], value.as_str(), repeatable);
        for (key, field) in value.as_object().into_iter().flatten() {
            for item in items(field) {
                self.add_value(key, item, field.is_array());
            }
        }
        self.fields[index].end = self.fields.len();
    }

    pub fn root(&self) -> Node<'_> {
        Node { content: self, index: 0 }
    }
}

impl<'c> Node<'c> {
    pub fn text(self) -> Option<&'c str> {
        self.field().text.clone().map(|range| &self.content.text[range])
    }

    /// Every field of this name.
    pub fn all(self, key: &str) -> impl Iterator<Item = Self> {
        self.fields().filter(move |field| field.key() == key)
    }

    /// Visits what a path of keys separated by `/` leads to; `*` is any key.
    pub fn select(self, path: &str, visit: &mut impl FnMut(Self)) {
        let (key, rest) = path.split_once('/').unwrap_or((path, ""));
        if key.is_empty() {
            return visit(self);
        }
        for field in self.fields().filter(|field| key == "*" || field.key() == key) {
            field.select(rest, visit);
        }
    }

    pub fn first(self, path: &str) -> Option<Self> {
        let mut first = None;
        self.select(path, &mut |node| first = first.or(Some(node)));
        first
    }

    /// The first string at a path; empty if there is none.
    pub fn text_at(self, path: &str) -> &'c str {
        self.first(path).and_then(Self::text).unwrap_or_default()
    }

    pub fn to_value(self) -> Value {
        if let Some(text) = self.text() {
            return text.into();
        }
        let mut object = Map::new();
        for field in self.fields() {
            let value = field.to_value();
            match object.get_mut(field.key()) {
                Some(Value::Array(items)) => items.push(value),
                Some(first) => *first = Value::Array(vec![first.take(), value]),
                None => {
                    let value = if field.field().repeatable { vec![value].into() } else { value };
                    object.insert(field.key().to_owned(), value);
                }
            }
        }
        object.into()
    }

    /// Hashes the content, so that neither its layout nor the order of its attributes matters.
    /// Each value goes through `map_value` first. Digests are stored, so their values must never change.
    pub fn digest(self, map_value: MapValue) -> [u8; 32] {
        let mut bytes = Vec::new();
        self.encode(map_value, &mut bytes);
        blake3::hash(&bytes).into()
    }

    /// The bytes 0 to 2 are separators, since XML cannot hold them.
    fn encode(self, map_value: MapValue, out: &mut Vec<u8>) {
        if let Some(text) = self.text() {
            out.push(1);
            out.extend_from_slice(map_value(text).as_bytes());
        } else {
            out.push(2);
            let mut fields: Vec<Self> = self.fields().collect();
            fields.sort_by_key(|field| (field.key().len(), field.key()));
            for field in fields {
                out.extend_from_slice(field.key().as_bytes());
                field.encode(map_value, out);
            }
        }
        out.push(0);
    }

    fn fields(self) -> impl Iterator<Item = Self> {
        let inside = move |index: usize| (index < self.field().end).then_some(Self { index, ..self });
        std::iter::successors(inside(self.index + 1), move |last| inside(last.field().end))
    }

    fn key(self) -> &'c str {
        &self.content.text[self.field().key.clone()]
    }

    fn field(self) -> &'c Field {
        &self.content.fields[self.index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digest_hashes_the_bytes_that_stored_digests_were_made_from() {
        let value = serde_json::json!({"я": "1", "aaa": {"c": ""}, "b": ["Y", "x"], "ab": {}});
        let content = Content::from_value(&value);
        let bytes = "\x02b\x01Y\0b\x01x\0ab\x02\0я\x011\0aaa\x02c\x01\0\0\0";
        assert_eq!(blake3::hash(bytes.as_bytes()), content.root().digest(|text| text.into()));
        let lower = content.root().digest(|text| text.to_lowercase().into());
        assert_eq!(blake3::hash(bytes.to_lowercase().as_bytes()), lower);
    }
}
