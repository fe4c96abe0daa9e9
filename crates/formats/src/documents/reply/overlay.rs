//! The user's own JSON over that of a reply, and the values that neither knows.

use std::sync::Arc;

use serde_json::Value as Json;

use crate::documents::json::{Data, NAME};
use crate::documents::{Format, Made, MakeError, Origin, Writing, write};
use crate::schema::{Finding, Layer};
use crate::text::{Text, text};
use crate::xml::Position;

/// Starts a value that only stands in for one that is not known, and ends its hint. XML cannot hold it.
pub const STAND_IN: char = '\u{1}';

/// Writes a document whose `content` is under its root's name, with the user's JSON laid over it.
pub fn merged(format: &Arc<Format>, mut content: Json, data: Option<&str>) -> Result<Made, MakeError> {
    let root = content
        .as_object()
        .and_then(|members| members.keys().find(|key| !key.starts_with('#')).cloned())
        .unwrap_or_default();
    match data.map(Data::parse).transpose() {
        Ok(Some(data)) => lay_over(&mut content, &root, data.to_value()),
        Ok(None) => {}
        Err(finding) => return Ok(Made::new(None, Origin::Data, vec![*finding])),
    }
    let mut unknown = Vec::new();
    unmark(&mut content, String::new(), &mut unknown);
    let mut made = write(format, &Writing { data: Some(&content.to_string()), ..Writing::default() })?;
    made.findings.extend(unknown.into_iter().map(|finding| (Origin::Data, finding)));
    // The places are in JSON that the user has not seen.
    made.findings.iter_mut().for_each(|(_, finding)| finding.at = Position::START);
    Ok(made)
}

/// The user may leave the root's name out.
fn lay_over(content: &mut Json, root: &str, mut data: Json) {
    let name = data.as_object_mut().and_then(|members| members.shift_remove(NAME));
    name.into_iter().for_each(|name| merge(&mut content[NAME], name));
    if data.get(root).is_some() { merge(content, data) } else { merge(&mut content[root], data) }
}

/// As RFC 7396, except that an object goes into the only item of an array.
pub fn merge(base: &mut Json, patch: Json) {
    match (base, patch) {
        (Json::Object(members), Json::Object(patch)) => {
            patch.into_iter().for_each(|(key, value)| merge(members.entry(key).or_insert(Json::Null), value))
        }
        (Json::Array(items), patch @ Json::Object(_)) if items.len() == 1 => merge(&mut items[0], patch),
        (base, patch) => *base = patch,
    }
}

/// Leaves each stand-in as a plain value, with a warning.
fn unmark(value: &mut Json, pointer: String, findings: &mut Vec<Finding>) {
    match value {
        Json::Object(members) => {
            members.iter_mut().for_each(|(key, member)| unmark(member, format!("{pointer}/{key}"), findings))
        }
        Json::Array(items) => items
            .iter_mut()
            .enumerate()
            .for_each(|(index, item)| unmark(item, format!("{pointer}/{index}"), findings)),
        Json::String(marked) => {
            let Some((hint, stand_in)) =
                marked.strip_prefix(STAND_IN).and_then(|rest| rest.split_once(STAND_IN))
            else {
                return;
            };
            let hint = if hint.is_empty() { "--data" } else { hint };
            let message = text!(
                "Это значение неизвестно, и вместо него стоит «{stand_in}». Его задаёт {hint}.",
                "This value is not known, and \"{stand_in}\" stands in for it. Give it with {hint}."
            );
            findings.push(
                Finding::new(Layer::Input, "", Position::START, message)
                    .field(pointer, &Text::default())
                    .warning(),
            );
            *marked = stand_in.to_owned();
        }
        _ => {}
    }
}
