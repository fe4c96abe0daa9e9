//! A kind's stored documents, which are JSON, as labelled fields, as a table and as a printed form.

use std::sync::Arc;

use serde_json::Value;

use super::json::keys::{Member, member};
use super::json::{TEXT, items};
use super::table::{Columns, DerivedColumns, TableWriter, cell_text};
use super::{Body, Format, FormatSource, MakeError, TableKind, labelled_fields};
use crate::schema::ElementId;
use crate::text::Lang;
use crate::xml::Element;

pub struct Records<'f> {
    format: &'f Arc<Format>,
    id: ElementId,
}

impl<'f> Records<'f> {
    /// `batch` names the root's child that is a record. Without one, the root is.
    pub fn new(format: &'f Arc<Format>, batch: Option<&str>) -> Self {
        let child = batch.and_then(|name| format.schema.child(format.schema[format.root].of_type, name));
        Self { format, id: child.map_or(format.root, |(id, _)| id) }
    }

    pub fn labelled(&self, data: &Value, lang: Lang) -> Option<minijinja::Value> {
        let record = self.element(self.id, data);
        let mut root = self.format.schema[self.format.root].name.element();
        let fields = |root: &Element| {
            labelled_fields(FormatSource::Format(self.format), root.to_markup().as_bytes(), lang)
        };
        if self.id == self.format.root {
            return fields(&record);
        }
        root.children.push(record);
        fields(&root)?.get_attr(&root.children[0].local).ok()?.get_item_by_index(0).ok()
    }

    /// `next` gives the records in batches, each record with its cells for the `extra` columns. An empty batch is the end.
    pub fn table<E: From<MakeError>>(
        &self,
        kind: TableKind,
        lang: Lang,
        extra: &[String],
        mut next: impl FnMut() -> Result<Vec<(Value, Vec<String>)>, E>,
    ) -> Result<Body, E> {
        let columns = Columns::of(&self.format.schema, self.id, DerivedColumns::Include)?;
        let mut table = TableWriter::new(&columns, kind, Some(lang), extra).map_err(MakeError::from)?;
        while let records @ [_, ..] = &next()?[..] {
            for (data, cells) in records {
                let record = self.element(self.id, data);
                table.add(&record, cells).map_err(|error| MakeError::from(error.text()))?;
            }
        }
        Ok(table.finish().map_err(MakeError::from)?)
    }

    /// Removes all the records of a request or a file but the one at this index.
    pub fn keep_one(&self, root: &mut Element, place: usize) {
        let name = &*self.format.schema[self.id].name.local;
        let mut places = 0..;
        root.children.retain(|child| child.local != name || places.next() == Some(place));
        for count in root.attributes.iter_mut().filter(|each| each.local == "КолДок") {
            "1".clone_into(&mut count.value);
        }
    }

    fn element(&self, id: ElementId, data: &Value) -> Element {
        let schema = &self.format.schema;
        let mut element =
            Element { text: cell_text(data.get(TEXT).unwrap_or(data)), ..schema[id].name.element() };
        for (key, value) in data.as_object().into_iter().flatten() {
            match member(schema, schema[id].of_type, key) {
                Some(Member::Attribute(each)) => {
                    element.push_attribute(each.name.namespace.clone(), &each.name.local, cell_text(value))
                }
                Some(Member::Element(child)) => {
                    element.children.extend(items(value).iter().map(|item| self.element(child, item)))
                }
                None => {}
            }
        }
        element
    }
}
