//! Reading elements by their local names.

use smev_formats::xml::{Binding, Verbatim};

use crate::soap;

/// The start of the hub's namespaces, and of the official adapter's.
const SERVICES: &str = "urn://x-artefacts-smev-gov-ru/services/";

/// The first child of this name, in any namespace.
pub fn child<'a>(parent: &'a Verbatim, name: &str) -> Option<&'a Verbatim> {
    parent.children().find(|child| child.name.local == name)
}

/// A child's text, without the blanks around it.
pub fn field(parent: &Verbatim, name: &str) -> Option<String> {
    child(parent, name).map(|child| child.text().trim().to_owned())
}

/// As [`field`]. Messages are read leniently, so a missing child is taken as an empty one.
pub(crate) fn field_or_empty(parent: &Verbatim, name: &str) -> String {
    field(parent, name).unwrap_or_default()
}

pub(crate) fn record_id(parent: &Verbatim) -> Option<i32> {
    field(parent, "RecordId")?.parse().ok()
}

/// An element as a document of its own, without the envelope's namespaces that it does not use.
pub fn standalone(element: &Verbatim) -> String {
    element.to_markup(|Binding { uri, .. }| {
        let is_of_envelope = uri.starts_with(SERVICES) || soap::Version::of_namespace(uri).is_some();
        let uses_it = |each: &Verbatim| {
            each.name.namespace == *uri || each.attributes.iter().any(|(name, _)| name.namespace == *uri)
        };
        !is_of_envelope || element.holds(&uses_it)
    })
}
