//! A group of fields in a template. It reads as the document's JSON does, and has methods that `docs/definitions.md` lists.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use minijinja::value::{Enumerator, Object, from_args};
use minijinja::{Error, ErrorKind, State, Value, context};

use super::fields::{Field, Fields};
use crate::documents::json::TEXT;
use crate::documents::json::keys::{Member, member};
use crate::documents::normalise::{is_number, is_temporal};
use crate::documents::partial::{precision_field, shown_part};
use crate::text::Text;

struct View {
    fields: Arc<Fields>,
    index: usize,
}

impl Fields {
    pub fn root(self) -> Value {
        let root = View { fields: self.into(), index: 0 };
        if root.fields.all.is_empty() { Value::UNDEFINED } else { Value::from_object(root) }
    }
}

impl View {
    fn at(&self, index: usize) -> Self {
        Self { fields: self.fields.clone(), index }
    }

    fn field(&self) -> &Field {
        &self.fields.all[self.index]
    }

    fn children(&self) -> impl Iterator<Item = Self> {
        self.field().children.iter().map(|&index| self.at(index))
    }

    fn named(&self, key: &str) -> impl Iterator<Item = Self> {
        let is_it = move |&&index: &&usize| self.fields.all[index].key == key;
        self.field().children.iter().filter(is_it).map(|&index| self.at(index))
    }

    /// Gives the field to a template, as a string or a group, and marks it as shown.
    fn take(self) -> Value {
        self.field().is_shown.store(true, Relaxed);
        match &self.field().value {
            Some((text, _)) => text.as_str().into(),
            None => Value::from_object(self),
        }
    }

    fn own_label(&self) -> &Text {
        static NONE: Text = Text { ru: String::new(), en: String::new() };
        self.field().decl.map_or(&NONE, |id| &self.fields.format.schema[id].meta.label)
    }

    /// The label of a child, whether or not the document has that child. Without a key, this field's own label.
    fn label(&self, key: Option<&str>) -> String {
        let schema = &self.fields.format.schema;
        let key = key.filter(|&key| key != TEXT);
        let label = match key {
            Some(key) => match self.field().of_type.and_then(|owner| member(schema, owner, key)) {
                Some(Member::Attribute(each)) => &each.meta.label,
                Some(Member::Element(id)) => &schema[id].meta.label,
                None => return key.to_owned(),
            },
            None => self.own_label(),
        };
        let name = key.unwrap_or(&self.field().key);
        String::from(if label.is_empty() { name } else { label.get(self.fields.lang) })
    }

    /// The label of the code that this field holds.
    fn meaning(&self) -> Option<&str> {
        let (text, of_type) = self.field().value.as_ref()?;
        let code =
            self.fields.format.schema.codes((*of_type)?).iter().find(|code| code.value == text.trim())?;
        Some(code.label.get(self.fields.lang)).filter(|label| !label.is_empty())
    }

    /// The nearest descendant of this name.
    fn find(&self, key: &str) -> Option<Self> {
        let all = &self.fields.all;
        let mut queue = self.field().children.clone();
        let mut next = 0;
        while all[*queue.get(next)?].key != key {
            queue.extend_from_slice(&all[queue[next]].children);
            next += 1;
        }
        Some(self.at(queue[next]))
    }

    /// Whether the field has a value that has not been shown. An empty group counts as a value, since its presence means something.
    fn has_rest(&self) -> bool {
        if self.field().children.is_empty() {
            !self.field().is_shown.load(Relaxed)
        } else {
            self.children().any(|child| child.has_rest())
        }
    }

    /// The children that have not been shown, with what a page needs to know of each.
    fn rest(&self) -> Value {
        let schema = &self.fields.format.schema;
        let all = &self.fields.all;
        // The first of each name wins.
        let values: foldhash::HashMap<&str, &str> = (self.field().children.iter().rev())
            .filter_map(|&index| Some((all[index].key.as_str(), all[index].value.as_ref()?.0.as_str())))
            .collect();
        let describe = |child: Self| {
            let Field { key, value, is_list, .. } = child.field();
            let precision = values.get(precision_field(key).as_str());
            let part = value.as_ref().zip(precision).and_then(|((date, _), known)| shown_part(date, known));
            let kind = match value {
                None => "group",
                Some(_) if part.is_some() => "text",
                Some((_, Some(id))) if is_number(schema, *id) => "number",
                Some((_, Some(id))) if is_temporal(schema, *id) => "date",
                Some(_) => "text",
            };
            let label = if child.own_label().is_empty() { self.label(Some(key)) } else { child.label(None) };
            let name = Value::from(key.as_str());
            let meaning = Value::from(child.meaning().unwrap_or_default());
            let repeats = *is_list;
            let value = part.map_or(child.take(), Value::from);
            context! { name, label, kind, meaning, repeats, value }
        };
        self.children().filter(Self::has_rest).map(describe).collect()
    }
}

impl Object for View {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let mut named = self.named(key.as_str()?).peekable();
        if named.peek()?.field().is_list {
            Some(named.map(Self::take).collect())
        } else {
            named.next().map(Self::take)
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        let mut seen = foldhash::HashSet::default();
        let keys = self.field().children.iter().map(|&index| self.fields.all[index].key.as_str());
        Enumerator::Values(keys.filter(|key| seen.insert(*key)).map(Value::from).collect())
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn call_method(
        self: &Arc<Self>,
        _: &mut State<'_, '_>,
        method: &str,
        arguments: &[Value],
    ) -> Result<Value, Error> {
        let (key,): (Option<&str>,) = from_args(arguments)?;
        let decoded = |field: Self| {
            let meaning = field.meaning().map(Value::from);
            let value = field.take();
            meaning.unwrap_or(value)
        };
        match (method, key) {
            ("label", key) => Ok(self.label(key).into()),
            ("decoded", Some(key)) => Ok(self.named(key).next().map_or(Value::UNDEFINED, decoded)),
            ("find", Some(key)) => Ok(self.find(key).map_or(Value::UNDEFINED, Self::take)),
            ("rest", None) => Ok(self.rest()),
            _ => Err(ErrorKind::UnknownMethod.into()),
        }
    }
}

impl std::fmt::Debug for View {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.field().key)
    }
}
