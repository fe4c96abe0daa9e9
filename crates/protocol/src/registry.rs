//! A registry: business content made of records that are signed and routed one by one.

use super::Version;
use super::fields::{child, record_id};
use smev_formats::xml::{Part, Verbatim};

/// Every RegistryRecord, with its RecordId.
pub fn records(content: &Verbatim) -> Vec<(i32, &Verbatim)> {
    let namespace = Version::V13.namespace("types/directive");
    let mut found = Vec::new();
    content.walk(&mut |element| {
        if element.is(&namespace, "RegistryRecord") {
            found.push((record_id(element).unwrap_or_default(), element));
        }
    });
    found
}

/// The document inside a RegistryRecord.
pub fn document(record: &Verbatim) -> Option<&Verbatim> {
    child(child(record, "Record")?, "RecordContent")?.children().next()
}

/// Removes all records but the `wanted` ones.
pub fn keep(content: &mut Verbatim, wanted: &[i32]) {
    let is_wanted = |part: &Part| part.element().and_then(record_id).is_none_or(|id| wanted.contains(&id));
    visit(content, "Registry", |registry| registry.content.retain(is_wanted));
}

/// Calls `change` on each element of this name in the registry's namespace.
pub(crate) fn visit(content: &mut Verbatim, name: &str, mut change: impl FnMut(&mut Verbatim)) {
    let namespace = Version::V13.namespace("types/directive");
    content.walk_mut(&mut |element| {
        if element.is(&namespace, name) {
            change(element);
        }
    });
}
