//! The fields that need not be given: those with one possible value, counts, row numbers and the document's own GUIDs.

use crate::documents::Format;
use crate::documents::derived::{PROGRAM, is_own_id};
use crate::documents::json::keys;
use crate::schema::simple::Code;
use crate::schema::{AttributeUse, Derived, ElementId, Name, Schema, TypeRef};
use crate::xml::{Element, XSI_NS};

/// How many levels of required elements may be added. A schema may require itself without end.
const MAX_ADDED_LEVELS: usize = 5;

/// Which of the fields that are left out get filled in.
#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    /// For a document that was read, which must come back with the same content.
    Required,
    /// For a new document: the optional ones too.
    All,
}

pub struct Filler<'f> {
    pub format: &'f Format,
    pub root: ElementId,
    pub fill: Fill,
    /// The hash of the caller's seed and of the records. An id outside the records follows from it and from its own element.
    context: blake3::Hasher,
    /// Whether the format has ids to fill in. Without them, no content need be hashed.
    has_ids: bool,
}

/// Where an element stands.
#[derive(Clone, Copy, Default)]
struct Place<'p> {
    is_root: bool,
    /// The element is a record, or is inside one.
    is_record: bool,
    ordinal: u64,
    /// The path from the element to the records that are not in the tree, and how many those are.
    steps: &'p [String],
    records: u64,
    added_levels: usize,
}

impl<'f> Filler<'f> {
    pub fn new(format: &'f Format, root: ElementId, fill: Fill, seed: &[u8]) -> Self {
        let mut context = blake3::Hasher::new();
        context.update(seed);
        let attributes = format.schema.complex.iter().flat_map(|each| &each.attributes);
        let required = attributes.filter(|each| each.required).map(|each| &each.name);
        let has_ids = required.chain(format.schema.elements.iter().map(|each| &each.name)).any(is_own_id);
        Self { format, root, fill, context, has_ids }
    }

    pub fn record(&mut self, id: ElementId, record: &mut Element, ordinal: u64) {
        self.element(id, record, Place { is_record: true, ordinal, ..Place::default() });
        if self.has_ids {
            let schema = &self.format.schema;
            hash_content(schema, Some(schema[id].of_type), record, &mut self.context);
        }
    }

    pub fn document(&mut self, tree: &mut Element, steps: &[String], records: u64) {
        let place = Place { is_root: true, ordinal: 1, steps, records, ..Place::default() };
        self.element(self.root, tree, place);
    }

    fn element(&mut self, id: ElementId, element: &mut Element, place: Place<'_>) {
        let schema = &self.format.schema;
        let of_type = keys::instance_type(schema, element, schema[id].of_type);
        self.add_attributes(of_type, element, place, |name| !is_own_id(name));
        self.add_children(of_type, element, place);
        // An id follows from all the rest, so it comes last.
        self.add_attributes(of_type, element, place, is_own_id);
    }

    fn add_attributes(
        &mut self,
        of_type: TypeRef,
        element: &mut Element,
        place: Place<'_>,
        is_wanted: fn(&Name) -> bool,
    ) {
        for each in self.format.schema.attributes(of_type).iter().filter(|each| is_wanted(&each.name)) {
            if !element.attributes.iter().any(|given| each.name.is(&given.namespace, &given.local))
                && let Some(value) = self.value(each, of_type, element, place)
            {
                element.push_attribute(each.name.namespace.clone(), &each.name.local, value);
            }
        }
    }

    fn add_children(&mut self, of_type: TypeRef, element: &mut Element, place: Place<'_>) {
        let schema = &self.format.schema;
        let is_nil = element.attributes.iter().any(|each| each.local == "nil" && *each.namespace == *XSI_NS);
        let particle = match schema.particle(of_type) {
            Some(particle) if !is_nil => particle,
            _ => return,
        };
        let given = element.children.len();
        let to_add = if place.added_levels < MAX_ADDED_LEVELS { particle.required() } else { Vec::new() };
        for required in to_add {
            let decl = &schema[required];
            if element.child(&decl.name.local).is_some()
                || schema.child(of_type, &decl.name.local).is_some_and(|(_, repeats)| repeats)
            {
                continue;
            }
            let text = match schema.text_type(decl.of_type) {
                Some(simple) => {
                    // A child with a simple value is filled in as a required attribute would be.
                    let name = decl.name.clone();
                    let field =
                        AttributeUse { name, of_type: simple, required: true, meta: decl.meta.clone() };
                    self.value(&field, of_type, element, place)
                }
                None => (decl.of_type != Schema::ANY_TYPE).then(String::new),
            };
            element.children.extend(text.map(|text| Element { at: element.at, text, ..decl.name.element() }));
        }
        let mut counts = foldhash::HashMap::<ElementId, u64>::default();
        let mut pending = place.steps.split_first();
        for (index, child) in element.children.iter_mut().enumerate() {
            let Some(id) = keys::child(schema, Some(of_type), &child.namespace, &child.local).id else {
                continue;
            };
            let ordinal = *counts.entry(id).and_modify(|count| *count += 1).or_insert(1);
            let steps = pending.take_if(|(step, _)| **step == child.local).map_or(&[][..], |(_, rest)| rest);
            let added_levels = place.added_levels + usize::from(index >= given);
            self.element(id, child, Place { is_root: false, ordinal, steps, added_levels, ..place });
        }
    }

    /// Gives the value of a field that `parent` lacks, if it is one to fill in.
    fn value(
        &self,
        field: &AttributeUse,
        parent_type: TypeRef,
        parent: &Element,
        place: Place<'_>,
    ) -> Option<String> {
        let AttributeUse { name, meta, .. } = field;
        let format = self.format;
        let is_due = field.required || self.fill == Fill::All;
        let value = match (&meta.derived, &*name.local) {
            _ if !is_due => return None,
            (Derived::FileId, _) => return Some(String::new()),
            (Derived::Count(counted), _) => {
                let apart = if matches!(place.steps, [last] if last == counted) { place.records } else { 0 };
                let count =
                    apart + parent.children.iter().filter(|child| child.local == *counted).count() as u64;
                return Some(count.to_string());
            }
            (Derived::Ordinal, _) => return Some(place.ordinal.to_string()),
            (_, "ВерсПрог") if place.is_root => Some(PROGRAM.to_owned()),
            (_, "ВерсФорм") if place.is_root => Some(format.header.version.clone()),
            _ if !field.required => return None,
            _ if is_own_id(name) && self.root == format.root => {
                // A record's id does not depend on the document that carries it.
                let mut hasher = if place.is_record { blake3::Hasher::new() } else { self.context.clone() };
                hasher.update(name.local.as_bytes());
                hash_content(&format.schema, Some(parent_type), parent, &mut hasher);
                let mut bytes = [0; 16];
                hasher.finalize_xof().fill(&mut bytes);
                Some(uuid::Builder::from_random_bytes(bytes).into_uuid().to_string())
            }
            _ => None,
        };
        // An order may spell its one value in two ways.
        let codes = format.schema.codes(field.of_type);
        let plain = |code: &Code| code.value.replace('_', "");
        let only = codes.first().filter(|first| codes.iter().all(|code| plain(code) == plain(first)));
        let only = only.map(|code| code.value.clone());
        let upper = value.as_ref().map(|value| value.to_uppercase());
        let mut candidates = [meta.fixed.clone(), only, value, upper].into_iter().flatten();
        candidates.find(|value| format.schema.check_value(field.of_type, value).is_ok())
    }
}

/// Hashes an element's values, whatever the order of the fields and wherever the record stands in its table.
/// Users have stored ids that follow from this hash, so it must never change. XML cannot hold the separators.
fn hash_content(schema: &Schema, of_type: Option<TypeRef>, element: &Element, hasher: &mut blake3::Hasher) {
    let declared = of_type.map_or(&[][..], |of_type| schema.attributes(of_type));
    let is_derived = |local: &str| {
        declared.iter().any(|each| *each.name.local == *local && !matches!(each.meta.derived, Derived::No))
    };
    let mut attributes: Vec<_> = element.attributes.iter().filter(|each| !is_derived(&each.local)).collect();
    attributes.sort_by_key(|each| &each.local);
    for each in attributes {
        hasher.update(each.local.as_bytes()).update(&[0]).update(each.value.as_bytes()).update(&[0]);
    }
    let mut children: Vec<_> = element.children.iter().collect();
    children.sort_by_key(|child| &child.local);
    for child in children {
        let id = keys::child(schema, of_type, &child.namespace, &child.local).id;
        hasher.update(child.local.as_bytes()).update(&[1]);
        hash_content(schema, id.map(|id| schema[id].of_type), child, hasher);
    }
    hasher.update(element.text.trim().as_bytes()).update(&[2]);
}
