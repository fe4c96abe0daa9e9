//! Lays the user's JSON over a reply's, and warns of the values that neither gives.

use std::sync::Arc;

use serde_json::Value as Json;

use crate::documents::json::{JsonInput, NAME};
use crate::documents::{Format, MakeError, MakeOutput, Origin, WriteOptions, write};
use crate::schema::Finding;
use crate::text::text;
use crate::xml::Position;

/// A template marks a made-up value as this character, a hint, this character again, and the value. XML cannot hold it.
pub const STAND_IN: char = '\u{1}';

/// Writes a document whose `content` is under its root's name, with the user's JSON laid over it.
pub fn write_merged(
    format: &Arc<Format>,
    mut content: Json,
    data: Option<&str>,
) -> Result<MakeOutput, MakeError> {
    let root = content.as_object().and_then(|members| members.keys().find(|key| !key.starts_with('#')));
    let root = root.cloned().unwrap_or_default();
    match data.map(JsonInput::parse).transpose() {
        Ok(Some(data)) => lay_over(&mut content, &root, data.to_value()),
        Ok(None) => {}
        Err(finding) => return Ok(MakeOutput::new(None, Origin::Data, vec![*finding])),
    }
    let mut unknown = Vec::new();
    unmark(&mut content, String::new(), &mut unknown);
    let mut made =
        write(format, &WriteOptions { data: Some(&content.to_string()), ..WriteOptions::default() })?;
    made.findings.extend(unknown.into_iter().map(|finding| (Origin::Data, finding)));
    // The places are in JSON that the user has not seen.
    for (_, finding) in &mut made.findings {
        finding.at = Position::START;
    }
    Ok(made)
}

/// The user may leave the root's name out.
fn lay_over(content: &mut Json, root: &str, mut data: Json) {
    if let Some(name) = data.as_object_mut().and_then(|members| members.shift_remove(NAME)) {
        merge(&mut content[NAME], name);
    }
    if data.get(root).is_some() { merge(content, data) } else { merge(&mut content[root], data) }
}

/// As RFC 7396, except that an object goes into the only item of an array.
pub fn merge(base: &mut Json, patch: Json) {
    match (base, patch) {
        (Json::Object(members), Json::Object(patch)) => {
            for (key, value) in patch {
                merge(members.entry(key).or_insert(Json::Null), value);
            }
        }
        (Json::Array(items), patch @ Json::Object(_)) if items.len() == 1 => merge(&mut items[0], patch),
        (base, patch) => *base = patch,
    }
}

/// Turns each marked stand-in into its plain value, and warns of it.
fn unmark(value: &mut Json, pointer: String, findings: &mut Vec<Finding>) {
    match value {
        Json::Object(members) => {
            for (key, member) in members {
                unmark(member, format!("{pointer}/{key}"), findings);
            }
        }
        Json::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                unmark(item, format!("{pointer}/{index}"), findings);
            }
        }
        Json::String(marked) => {
            let parts = marked.strip_prefix(STAND_IN).and_then(|rest| rest.split_once(STAND_IN));
            let Some((hint, stand_in)) = parts else { return };
            let hint = if hint.is_empty() { "--data" } else { hint };
            let message = text!(
                "Это значение неизвестно, и вместо него стоит «{stand_in}». Его задаёт {hint}.",
                "This value is not known, and \"{stand_in}\" stands in for it. Give it with {hint}."
            );
            findings.push(Finding { path: pointer, ..Finding::of_input(Position::START, message).warning() });
            *marked = stand_in.to_owned();
        }
        _ => {}
    }
}
