//! The constructs that the reader knows. Anything else is refused by name, so that nothing is silently ignored.

use crate::text::{Text, clip, text};
use crate::xml::{Element, XSD_NS};

const FACETS: &str = "length minLength maxLength pattern enumeration whiteSpace minInclusive minExclusive maxInclusive \
                      maxExclusive totalDigits fractionDigits";
pub const MEMBERS: &str = "sequence choice all group attribute attributeGroup anyAttribute";

/// A construct's attributes besides `id`, and its children besides `annotation`.
fn allowed(construct: &str) -> (&'static str, &'static [&'static str]) {
    match construct {
        "schema" => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            &["import include element attribute simpleType complexType group attributeGroup"],
        ),
        "import" => ("namespace schemaLocation", &[]),
        "include" => ("schemaLocation", &[]),
        "element" => (
            "name ref type minOccurs maxOccurs default fixed nillable abstract substitutionGroup form block final",
            &["simpleType complexType unique key keyref"],
        ),
        "attribute" => ("name ref type use default fixed form", &["simpleType"]),
        "simpleType" => ("name final", &["restriction list union"]),
        "list" => ("itemType", &["simpleType"]),
        "union" => ("memberTypes", &["simpleType"]),
        "complexType" => ("name mixed abstract block final", &["simpleContent complexContent", MEMBERS]),
        "simpleContent" | "complexContent" => ("mixed", &["restriction extension"]),
        "restriction" => ("base", &["simpleType", FACETS, MEMBERS]),
        "extension" => ("base", &[MEMBERS]),
        "group" => ("name ref minOccurs maxOccurs", &["sequence choice all"]),
        "sequence" | "choice" => ("minOccurs maxOccurs", &["element group sequence choice any"]),
        "all" => ("minOccurs maxOccurs", &["element"]),
        "any" => ("namespace processContents minOccurs maxOccurs", &[]),
        "anyAttribute" => ("namespace processContents", &[]),
        "attributeGroup" => ("name ref", &["attribute attributeGroup anyAttribute"]),
        "unique" | "key" | "keyref" => ("name refer", &["selector field"]),
        "selector" | "field" => ("xpath", &[]),
        _ => ("value fixed", &[]),
    }
}

/// Finds the first thing in or under `node` that the reader would not act on. Returns its line and its description.
pub fn find_unsupported(node: &Element) -> Option<(u64, Text)> {
    let construct = &node.local;
    let (attributes, children) = allowed(construct);
    let lists = |list: &str, name: &str| list.split(' ').any(|known| known == name);
    for attribute in node.attributes.iter().filter(|each| each.namespace.is_empty()) {
        if attribute.local != "id" && !lists(attributes, &attribute.local) {
            let name = clip(&attribute.local, 60);
            return Some((
                node.at.line,
                text!("атрибут {name} у xs:{construct}", "the attribute {name} of xs:{construct}"),
            ));
        }
    }
    node.children.iter().filter(|child| !child.is(XSD_NS, "annotation")).find_map(|child| {
        let is_xsd = *child.namespace == *XSD_NS;
        if is_xsd && children.iter().any(|list| lists(list, &child.local)) {
            return find_unsupported(child);
        }
        let name = format!("{}{}", if is_xsd { "xs:" } else { "" }, clip(&child.local, 60));
        Some((child.at.line, text!("{name} внутри xs:{construct}", "{name} inside xs:{construct}")))
    })
}

pub fn unsupported(what: Text) -> Text {
    text!("Не поддерживается: {}.", "Not supported: {}.", what)
}
