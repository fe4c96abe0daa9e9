//! Writes records as the rows of a table.

use std::io;

use serde_json::Value;

use super::columns::Group;
use super::headings::Headings;
use super::{Columns, PlacedCell, RowWriter, TableKind, csv, xlsx};
use crate::documents::Body;
use crate::documents::normalise::is_number;
use crate::text::Lang;
use crate::xml::{Element, Flow, Position, XSI_NS, XmlError, is_blank};

pub struct TableWriter<'c> {
    /// The first value that has no column.
    pub left_out: Option<Position>,
    columns: &'c Columns<'c>,
    output: Box<dyn RowWriter>,
}

impl<'c> TableWriter<'c> {
    /// `extra` has the headings of further columns of text, which follow the record's own.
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
        let numeric =
            columns.all.iter().map(|column| column.of_type.is_some_and(|id| is_number(columns.schema, id)));
        let numeric = numeric.chain(extra.iter().map(|_| false)).collect();
        Ok(Self { left_out: None, columns, output: output(kind, &headings, numeric)? })
    }

    pub fn add(&mut self, record: &Element, extra: &[String]) -> Flow {
        let mut cells = Vec::new();
        self.place(&self.columns.record, record, 0, &mut cells);
        for (text, column) in extra.iter().zip(self.columns.all.len()..) {
            cells.push(PlacedCell { row: 0, column, text });
        }
        cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
        for row in cells.chunk_by(|one, other| one.row == other.row) {
            self.output.row(row, record.at)?;
        }
        Ok(())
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
        cells: &mut Vec<PlacedCell<'v>>,
    ) -> usize {
        let mut is_kept = group.text.is_some() || is_blank(&element.text);
        if let Some(column) = group.text {
            let text = if self.columns.all[column].is_mark { "1" } else { &element.text };
            cells.push(PlacedCell { row, column, text });
        }
        for given in element.attributes.iter().filter(|given| *given.namespace != *XSI_NS) {
            match group.attributes.iter().find(|(each, _)| *each.name.local == *given.local) {
                Some(&(_, column)) => cells.push(PlacedCell { row, column, text: &given.value }),
                None => is_kept = false,
            }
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
        if !is_kept {
            self.left_out.get_or_insert(element.at);
        }
        taken.into_iter().fold(1, usize::max)
    }
}

/// Writes a table that follows no format. Each column is given as its heading and whether it holds numbers.
pub fn plain_table(
    kind: TableKind,
    columns: &[(String, bool)],
    rows: impl Iterator<Item = Vec<Value>>,
) -> Result<Body, XmlError> {
    let (headings, numeric): (Vec<_>, _) = columns.iter().cloned().unzip();
    let mut output = output(kind, &headings, numeric)?;
    for row in rows {
        let texts: Vec<String> = row.iter().map(cell_text).collect();
        let mut cells = PlacedCell::row_of(&texts);
        cells.retain(|cell| !cell.text.is_empty());
        output.row(&cells, Position::START)?;
    }
    Ok(output.finish()?)
}

/// Null, an array and an object give an empty cell.
pub fn cell_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        _ => String::new(),
    }
}

fn output(kind: TableKind, headings: &[String], numeric: Vec<bool>) -> io::Result<Box<dyn RowWriter>> {
    Ok(match kind {
        TableKind::Csv => Box::new(csv::Writer::new(headings, numeric)?),
        TableKind::Xlsx => Box::new(xlsx::Writer::new(headings, numeric)?),
    })
}
