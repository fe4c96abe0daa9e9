//! The columns of a record: one for each value that it may hold, at any depth.

use std::ops::Range;

use crate::documents::MakeError;
use crate::documents::derived::is_derived;
use crate::documents::json::keys;
use crate::schema::{AttributeUse, Derived, ElementId, Schema, SimpleId, TypeRef};
use crate::text::{Text, text};

const MAX_COLUMNS: usize = 5000;

pub struct Columns<'s> {
    pub(super) schema: &'s Schema,
    pub(super) all: Vec<Column>,
    pub(super) record: Group<'s>,
}

/// Whether a table has columns for the fields that `write` fills in. A template leaves them out.
#[derive(Clone, Copy, PartialEq)]
pub enum DerivedColumns {
    Include,
    Omit,
}

#[derive(Clone, Default)]
pub(super) struct Column {
    /// The steps from below the record, and their labels.
    pub names: Vec<String>,
    pub labels: Vec<Text>,
    pub of_type: Option<SimpleId>,
    /// The element has no value, so the column only says whether it is present.
    pub is_mark: bool,
    /// The value itself may repeat.
    pub is_list: bool,
    pub is_ordinal: bool,
}

/// An element, and the columns of its values.
pub(super) struct Group<'s> {
    pub id: ElementId,
    pub repeats: bool,
    pub text: Option<usize>,
    pub attributes: Vec<(&'s AttributeUse, usize)>,
    pub children: Vec<Group<'s>>,
    /// The element's own columns and those of its descendants.
    pub span: Range<usize>,
}

struct Walk<'s> {
    schema: &'s Schema,
    derived: DerivedColumns,
    all: Vec<Column>,
    /// The types being walked. A recursive type is not entered a second time.
    open: Vec<TypeRef>,
}

impl<'s> Columns<'s> {
    pub fn of(schema: &'s Schema, id: ElementId, derived: DerivedColumns) -> Result<Self, MakeError> {
        let mut walk = Walk { schema, derived, all: Vec::new(), open: Vec::new() };
        let record = walk.group(id, false, &Column::default());
        let name = &schema[id].name.local;
        if walk.all.len() > MAX_COLUMNS {
            return Err(MakeError::Unsupported(text!(
                "У записи {name} больше {MAX_COLUMNS} полей, и таблицей её не передать.",
                "A {name} record has more than {MAX_COLUMNS} fields, and cannot be given as a table."
            )));
        }
        Ok(Self { schema, all: walk.all, record })
    }
}

impl Column {
    pub fn path(&self) -> String {
        self.names.join("/")
    }

    fn below(&self, name: &str, label: &Text) -> Self {
        let label = if label.is_empty() { Text::verbatim(name) } else { label.clone() };
        let names = [&self.names[..], &[name.to_owned()]].concat();
        let labels = [&self.labels[..], &[label]].concat();
        Self { names, labels, ..Self::default() }
    }
}

impl<'s> Walk<'s> {
    fn group(&mut self, id: ElementId, repeats: bool, own: &Column) -> Group<'s> {
        let schema = self.schema;
        let decl = &self.schema[id];
        let start = self.all.len();
        let of_type = schema.text_type(decl.of_type);
        let children = schema.children(decl.of_type);
        let is_open =
            decl.of_type != Schema::ANY_TYPE && keys::wildcards(schema, decl.of_type).next().is_some();
        let is_plain = children.is_empty() && !is_open && schema.attributes(decl.of_type).is_empty();
        let text = (of_type.is_some() || is_plain).then(|| {
            let own = if own.names.is_empty() {
                own.below(&decl.name.local, &decl.meta.label)
            } else {
                own.clone()
            };
            let is_mark = of_type.is_none() && decl.of_type != Schema::ANY_TYPE;
            self.add(Column { of_type, is_mark, is_list: repeats && is_plain, ..own })
        });
        let mut group = Group { id, repeats, text, attributes: Vec::new(), children: Vec::new(), span: 0..0 };
        for each in schema.attributes(decl.of_type) {
            if self.derived == DerivedColumns::Include || !is_derived(each) {
                let key = keys::attribute(schema, Some(decl.of_type), &each.name.namespace, &each.name.local);
                let is_ordinal = own.names.is_empty() && matches!(each.meta.derived, Derived::Ordinal);
                let column =
                    Column { of_type: Some(each.of_type), is_ordinal, ..own.below(&key, &each.meta.label) };
                group.attributes.push((each, self.add(column)));
            }
        }
        self.open.push(decl.of_type);
        for (id, repeats) in children {
            if !self.open.contains(&schema[id].of_type) && self.all.len() <= MAX_COLUMNS {
                let column = own.below(&schema[id].name.local, &schema[id].meta.label);
                group.children.push(self.group(id, repeats, &column));
            }
        }
        self.open.pop();
        Group { span: start..self.all.len(), ..group }
    }

    fn add(&mut self, column: Column) -> usize {
        self.all.push(column);
        self.all.len() - 1
    }
}
