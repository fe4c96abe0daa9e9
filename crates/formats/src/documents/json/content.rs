//! A document's content in two buffers. Every request is read into one, where a tree of `Value`s would cost
//! three allocations and a hash for each field.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::{Map, Value};

use super::items;

/// Fields in document order, each followed by its own.
pub struct Content {
    pub(super) text: String,
    pub(super) fields: Vec<Field>,
}

pub(super) struct Field {
    pub key: Range<usize>,
    /// `None` for an object.
    pub text: Option<Range<usize>>,
    /// The index after its last descendant.
    pub end: usize,
    pub repeatable: bool,
}

type Respell = fn(&str) -> Cow<'_, str>;

/// A string or an object.
#[derive(Clone, Copy)]
pub struct Node<'c> {
    content: &'c Content,
    index: usize,
}

impl Content {
    /// The reverse of [`Node::to_value`].
    pub fn from_value(value: &Value) -> Self {
        let mut content = Self { text: String::new(), fields: Vec::new() };
        content.add_value("", value, false);
        content
    }

    fn add_value(&mut self, key: &str, value: &Value, repeatable: bool) {
        let index = self.fields.len();
        self.push(&[key], value.as_str(), repeatable);
        for (key, field) in value.as_object().into_iter().flatten() {
            items(field).iter().for_each(|item| self.add_value(key, item, field.is_array()));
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
        self.fields().filter(move |field| field.field().key.len() == key.len() && field.key() == key)
    }

    /// Visits what a path of keys separated by `/` leads to; `*` is any key.
    pub fn select(self, path: &str, visit: &mut impl FnMut(Self)) {
        let slash = path.bytes().position(|byte| byte == b'/');
        match slash.map_or((path, ""), |at| (&path[..at], &path[at + 1..])) {
            ("", _) => visit(self),
            ("*", rest) => self.fields().for_each(|field| field.select(rest, visit)),
            (key, rest) => self.all(key).for_each(|field| field.select(rest, visit)),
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
                None if field.field().repeatable => {
                    drop(object.insert(field.key().to_owned(), vec![value].into()))
                }
                None => drop(object.insert(field.key().to_owned(), value)),
            }
        }
        object.into()
    }

    /// The same for the same content, however it was laid out and whatever the order of its attributes.
    /// Each value goes through `respell` first. Digests are stored, so this must not change.
    pub fn digest(self, respell: Respell) -> [u8; 32] {
        let mut bytes = Vec::with_capacity(2048);
        self.spell(respell, &mut bytes, &mut Vec::with_capacity(64));
        blake3::hash(&bytes).into()
    }

    /// The bytes 0 to 2 are separators, since XML cannot hold them.
    fn spell(self, respell: Respell, out: &mut Vec<u8>, sorted: &mut Vec<(usize, usize)>) {
        let Content { text, fields } = self.content;
        let bytes = |range: &Range<usize>| &text.as_bytes()[range.clone()];
        if let Some(text) = self.text() {
            out.push(1);
            out.extend_from_slice(respell(text).as_bytes());
            return out.push(0);
        }
        out.push(2);
        let from = sorted.len();
        let key = |index: usize| bytes(&fields[index].key);
        sorted.extend(self.fields().map(|field| (field.field().key.len(), field.index)));
        sorted[from..].sort_by(|one, other| one.0.cmp(&other.0).then_with(|| key(one.1).cmp(key(other.1))));
        for place in from..sorted.len() {
            let (_, index) = sorted[place];
            out.extend_from_slice(key(index));
            Self { index, ..self }.spell(respell, out, sorted);
        }
        sorted.truncate(from);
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
