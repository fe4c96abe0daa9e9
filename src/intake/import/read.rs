//! A directory's file, checked against its format.

use std::fs::File;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::merge::{Located, Merger};
use crate::exchange::Refusal;
use crate::intake::directories::{Entry, RECORD};
use crate::intake::io_failure;
use smev_formats::documents::{Format, Input, MakeError, WriteOptions, write_observed};
use smev_formats::memory;
use smev_formats::schema::simple::{Builtin, Variety};
use smev_formats::schema::{ElementId, Finding, Schema};
use smev_formats::xml::Element;

/// Gives the entries and the warnings. One error refuses the whole file.
pub fn read<E: Entry>(
    format: &Arc<Format>,
    file: File,
    sheet: Option<&str>,
) -> Result<(Vec<Located<E>>, Vec<Finding>), Refusal> {
    let input = Input::of(file, sheet)
        .map_err(io_failure)?
        .map_err(|finding| Refusal::of_findings(vec![*finding]))?;
    let (data, rows) = match input {
        Input::Json(text) if text.trim_start().starts_with('[') => {
            (Some(format!("{{\"{RECORD}\":{text}}}")), None)
        }
        Input::Json(text) => (Some(text), None),
        Input::Table(table) => (None, Some(table)),
    };
    let schema = &format.schema;
    let mut merger = Merger::default();
    let id = schema.child(schema[format.root].of_type, RECORD).map_or(format.root, |(id, _)| id);
    let writing = WriteOptions { data: data.as_deref(), rows: rows.as_ref(), ..WriteOptions::default() };
    let made = write_observed(format, &writing, &mut |record| {
        // The entry is held, and so is the one that it replaces.
        memory::hold(2 * record.memory())?;
        merger.add(E::DIRECTORY, record.at, fields(schema, id, record));
        Ok(())
    });
    let mut findings = match made {
        Ok(made) if made.has_errors() => return Err(Refusal::of_findings(made.into_findings())),
        Ok(made) => made.into_findings(),
        Err(MakeError::Io(error)) => return Err(io_failure(error)),
        Err(error) => return Err(error.text().into()),
    };
    let entries = merger.finish().map_err(Refusal::of_findings)?;
    findings.sort_by_key(|finding| finding.at);
    Ok((entries, findings))
}

/// Turns a record into JSON. In these formats every child may repeat, and only attributes have values.
fn fields(schema: &Schema, id: ElementId, element: &Element) -> Map<String, Value> {
    let of_type = schema[id].of_type;
    let mut fields = Map::new();
    for each in schema.attributes(of_type) {
        let Some(text) = element.attribute(&each.name.local).map(str::trim).filter(|text| !text.is_empty())
        else {
            continue;
        };
        let is_flag = matches!(schema[each.of_type].variety, Variety::Atomic(Builtin::Boolean));
        let value = if is_flag { matches!(text, "true" | "1").into() } else { text.into() };
        fields.insert(each.name.local.to_string(), value);
    }
    for (child, _) in schema.children(of_type) {
        let name = &*schema[child].name.local;
        let own = element.children.iter().filter(|each| each.local == name);
        let values = own.map(|each| Value::Object(self::fields(schema, child, each)));
        fields.insert(name.to_owned(), values.collect());
    }
    fields
}
