//! The repeating records of a sample. The first ones are each generated and repaired. The rest are copies of those in turn,
//! with new values in the fields that no rule reads, so the copies need no check and their totals are known.

use fastrand::Rng;
use foldhash::HashSet;

use crate::documents::random::value;
use crate::schema::{Derived, ElementId, FieldMeta, Schema, SimpleId};
use crate::xml::Element;

/// How many records are made in full.
pub const TEMPLATES: u64 = 100;

pub struct RecordTemplate {
    element: Element,
    free: Vec<FreeField>,
}

/// A field that may take any value of its type.
struct FreeField {
    /// The child indexes that lead to its element.
    place: Vec<usize>,
    attribute: Option<usize>,
    /// `None` for the record's number.
    of_type: Option<SimpleId>,
}

impl RecordTemplate {
    pub fn all(schema: &Schema, id: ElementId, records: &[Element]) -> Vec<Self> {
        let of_rules = schema.elements.iter().flat_map(|decl| &decl.rules).flat_map(|rule| rule.ast.paths());
        let formulas = schema.elements.iter().flat_map(|decl| &decl.formulas);
        let paths = of_rules.chain(formulas.flat_map(|formula| formula.ast.paths().chain([&formula.target])));
        let names = paths.filter_map(|path| path.attribute.as_ref().or(path.elements.last()));
        let read: HashSet<&str> = names.map(String::as_str).collect();
        let template = |element: &Element| Self {
            free: free_fields(schema, id, element, &[], &read),
            element: element.clone(),
        };
        records.iter().map(template).collect()
    }

    /// Makes the record of this number, counted from 0.
    pub fn vary(&mut self, schema: &Schema, number: u64, random: &mut Rng) -> &Element {
        for FreeField { place, attribute, of_type } in &self.free {
            let element =
                place.iter().fold(&mut self.element, |element, &index| &mut element.children[index]);
            let field = match attribute {
                Some(index) => &mut element.attributes[*index].value,
                None => &mut element.text,
            };
            *field =
                of_type.map_or_else(|| (number + 1).to_string(), |of_type| value(schema, of_type, random));
        }
        &self.element
    }
}

fn free_fields(
    schema: &Schema,
    id: ElementId,
    element: &Element,
    place: &[usize],
    read: &HashSet<&str>,
) -> Vec<FreeField> {
    let decl = &schema[id];
    let field = |name: &str, of_type: SimpleId, meta: &FieldMeta, attribute: Option<usize>| {
        let is_kept =
            meta.shared || meta.fixed.is_some() || read.contains(name) || !schema.codes(of_type).is_empty();
        let of_type = match meta.derived {
            Derived::Ordinal if place.len() == usize::from(attribute.is_none()) => None,
            Derived::No if !is_kept => Some(of_type),
            _ => return None,
        };
        Some(FreeField { place: place.to_vec(), attribute, of_type })
    };
    let own =
        schema.text_type(decl.of_type).and_then(|of_type| field(&element.local, of_type, &decl.meta, None));
    let attributes = element.attributes.iter().enumerate().filter_map(|(index, given)| {
        let declared = schema.attributes(decl.of_type);
        let each = declared.iter().find(|each| each.name.is(&given.namespace, &given.local))?;
        field(&given.local, each.of_type, &each.meta, Some(index))
    });
    let children = element.children.iter().enumerate().filter_map(|(index, child)| {
        let (id, _) = schema.child(decl.of_type, &child.local).filter(|&(id, _)| !schema[id].meta.shared)?;
        Some(free_fields(schema, id, child, &[place, &[index]].concat(), read))
    });
    own.into_iter().chain(attributes).chain(children.flatten()).collect()
}
