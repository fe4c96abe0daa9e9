//! The fields that differ in each document or record, and that `write` fills in when they are left out.

use crate::schema::{AttributeUse, Derived, ElementId, Name, Schema};
use crate::xml::Element;

/// The value of ВерсПрог in the documents that we write.
pub const PROGRAM: &str = concat!("smev ", env!("CARGO_PKG_VERSION"));
/// In a request or a file these name the document itself. In a response they refer to another.
const OWN_IDS: [&str; 2] = ["ИдДок", "ИдЗапрос"];

pub fn is_derived(attribute: &AttributeUse) -> bool {
    !matches!(attribute.meta.derived, Derived::No) || attribute.required && is_own_id(&attribute.name)
}

pub fn is_own_id(name: &Name) -> bool {
    OWN_IDS.contains(&&*name.local)
}

/// Removes ВерсПрог, and the derived attributes of the elements that do not repeat.
pub fn strip(schema: &Schema, root: ElementId, tree: &mut Element) {
    tree.attributes.retain(|given| given.local != "ВерсПрог");
    strip_element(schema, root, tree);
}

fn strip_element(schema: &Schema, id: ElementId, element: &mut Element) {
    let of_type = schema[id].of_type;
    for each in schema.attributes(of_type).iter().filter(|each| is_derived(each)) {
        element.attributes.retain(|given| given.local != *each.name.local);
    }
    for child in &mut element.children {
        if let Some((id, false)) = schema.child(of_type, &child.local) {
            strip_element(schema, id, child);
        }
    }
}
