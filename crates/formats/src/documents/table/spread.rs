//! Records into rows.

use std::io;

use serde_json::Value;

use super::columns::Group;
use super::headings::Headings;
use super::{Columns, TableKind, csv, xlsx};
use crate::documents::Body;
use crate::documents::spelling::is_number;
use crate::text::Lang;
use crate::xml::{Element, Flow, Position, XSI_NS, XmlError, is_blank};

pub struct Spreader<'c> {
    /// The first value that has no column.
    pub left_out: Option<Position>,
    columns: &'c Columns<'c>,
    output: Box<dyn Output>,
}

/// A value with its row, counted from its record's first, and its column.
pub(super) type Placed<'v> = (usize, usize, &'v str);

pub(super) trait Output {
    /// The cells are from left to right. `at` is the record's place in the document.
    fn row(&mut self, cells: &[Placed<'_>], at: Position) -> Flow;
    fn finish(self: Box<Self>) -> io::Result<Body>;
}

impl<'c> Spreader<'c> {
    /// `extra` heads columns of text after the record's own.
    pub fn new(
        columns: &'c Columns<'c>,
        kind: TableKind,
        labels: Option<Lang>,
        extra: &[String],
    ) -> io::Result<Self> {
        let known = Headings::new(columns);
        let heading =
            |index: usize| labels.map_or_else(|| columns.all[index].path(), |lang| known.label(index, lang));
        let headings: Vec<String> =
            (0..columns.all.len()).map(heading).chain(extra.iter().cloned()).collect();
        let numeric = columns
            .all
            .iter()
            .map(|column| column.of_type.is_some_and(|id| is_number(columns.schema, id)))
            .chain(extra.iter().map(|_| false))
            .collect();
        Ok(Self { left_out: None, columns, output: output(kind, &headings, numeric)? })
    }

    pub fn add(&mut self, record: &Element, extra: &[String]) -> Flow {
        let mut cells = Vec::with_capacity(32);
        self.place(&self.columns.record, record, 0, &mut cells);
        cells.extend(
            extra.iter().zip(self.columns.all.len()..).map(|(text, column)| (0, column, text.as_str())),
        );
        cells.sort_unstable_by_key(|&(row, column, _)| (row, column));
        cells.chunk_by(|one, other| one.0 == other.0).try_for_each(|row| self.output.row(row, record.at))
    }

    pub fn finish(self) -> io::Result<Body> {
        self.output.finish()
    }

    /// Gives the number of rows that the element takes.
    fn place<'v>(
        &mut self,
        group: &Group<'_>,
        element: &'v Element,
        row: usize,
        cells: &mut Vec<Placed<'v>>,
    ) -> usize {
        let mut is_kept = group.text.is_some() || is_blank(&element.text);
        cells.extend(group.text.map(|column| {
            (row, column, if self.columns.all[column].is_mark { "1" } else { &*element.text })
        }));
        for given in element.attributes.iter().filter(|given| *given.namespace != *XSI_NS) {
            let column = group.attributes.iter().find(|(each, _)| *each.name.local == *given.local);
            cells.extend(column.map(|&(_, column)| (row, column, &*given.value)));
            is_kept &= column.is_some();
        }
        let schema = self.columns.schema;
        let mut taken = vec![0; group.children.len()];
        for child in &element.children {
            match group.children.iter().position(|each| *schema[each.id].name.local == *child.local) {
                Some(index) => {
                    taken[index] += self.place(&group.children[index], child, row + taken[index], cells)
                }
                None => is_kept = false,
            }
        }
        self.left_out = self.left_out.or((!is_kept).then_some(element.at));
        taken.into_iter().fold(1, usize::max)
    }
}

/// A table of no format. Each column has a heading, and says whether it holds numbers.
pub fn plain_table(
    kind: TableKind,
    columns: &[(String, bool)],
    rows: impl Iterator<Item = Vec<Value>>,
) -> Result<Body, XmlError> {
    let (headings, numeric): (Vec<_>, _) = columns.iter().cloned().unzip();
    let mut output = output(kind, &headings, numeric)?;
    for row in rows {
        let texts: Vec<String> = row.iter().map(cell_text).collect();
        let cells: Vec<_> = in_a_row(&texts).into_iter().filter(|(.., text)| !text.is_empty()).collect();
        output.row(&cells, Position::START)?;
    }
    Ok(output.finish()?)
}

/// Empty for anything but a single value.
pub fn cell_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        _ => String::new(),
    }
}

fn output(kind: TableKind, headings: &[String], numeric: Vec<bool>) -> io::Result<Box<dyn Output>> {
    Ok(match kind {
        TableKind::Csv => Box::new(csv::Writer::new(headings, numeric)),
        TableKind::Xlsx => Box::new(xlsx::Writer::new(headings, numeric)?),
    })
}

pub(super) fn in_a_row(texts: &[String]) -> Vec<Placed<'_>> {
    texts.iter().enumerate().map(|(column, text)| (0, column, text.as_str())).collect()
}
