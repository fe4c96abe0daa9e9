//! Which key stands for which attribute or element. A name that the schema does not declare is `{namespace}name`.

use std::borrow::Cow;

use crate::schema::{AttributeUse, ComplexId, ElementId, Process, Schema, TypeRef, Wildcard};
use crate::xml::{Element, Tag, XSI_NS};

pub struct Child<'n> {
    pub key: Cow<'n, str>,
    pub id: Option<ElementId>,
    pub is_list: bool,
}

/// What a key names.
pub enum Member<'s> {
    Attribute(&'s AttributeUse),
    Element(ElementId),
}

pub fn root<'n>(schema: &Schema, tag: &Tag<'n>) -> Child<'n> {
    Child { key: tag.local.into(), id: schema.root(tag.namespace, tag.local), is_list: false }
}

/// `parent` is `None` inside an element of no known type.
pub fn child<'n>(schema: &Schema, parent: Option<TypeRef>, namespace: &str, local: &'n str) -> Child<'n> {
    let parent = parent.unwrap_or(Schema::ANY_TYPE);
    let namesake = schema.child(parent, local);
    let declared = |(id, is_list)| Child { key: local.into(), id: Some(id), is_list };
    if let Some(found) = namesake.filter(|&(id, _)| schema[id].name.is(namespace, local)) {
        return declared(found);
    }
    let mut leaves = schema.automaton(parent).into_iter().flat_map(|automaton| &automaton.leaves);
    let leaf = leaves.find(|leaf| leaf.matches(namespace, local));
    if let (None, Some(found)) = (leaf, namesake) {
        return declared(found);
    }
    let is_skipped = wildcards(schema, parent).any(|wildcard| wildcard.process == Process::Skip);
    let global = if is_skipped { None } else { schema.root(namespace, local) };
    let id = leaf.and_then(|leaf| leaf.element().or(global));
    let is_taken = namesake.is_some() || schema.attribute(parent, local).is_some();
    let is_plain = leaf.is_some() && namespace.is_empty() && !is_taken;
    let key = if is_plain { local.into() } else { format!("{{{namespace}}}{local}").into() };
    Child { key, id, is_list: leaf.is_some_and(|leaf| leaf.repeatable) }
}

pub fn attribute<'n>(
    schema: &Schema,
    owner: Option<TypeRef>,
    namespace: &str,
    local: &'n str,
) -> Cow<'n, str> {
    let declared = owner
        .filter(|&owner| schema.attribute(owner, local).is_some_and(|each| each.name.is(namespace, local)));
    match declared {
        Some(owner) if schema.child(owner, local).is_none() => local.into(),
        None if !namespace.is_empty() => format!("@{{{namespace}}}{local}").into(),
        _ => format!("@{local}").into(),
    }
}

/// The declared field of this key. Its letter case matters only where two fields differ in nothing else.
pub fn member<'s>(schema: &'s Schema, owner: TypeRef, key: &str) -> Option<Member<'s>> {
    let local = key.strip_prefix('@').unwrap_or(key);
    let exact = |local: &str| {
        let element = if key.starts_with('@') { None } else { schema.child(owner, local) };
        let attribute = || schema.attribute(owner, local).map(Member::Attribute);
        element.map(|(id, _)| Member::Element(id)).or_else(attribute)
    };
    exact(local).or_else(|| {
        let lower = local.trim().to_lowercase();
        let mut alike = names(schema, owner);
        alike.retain(|name| name.to_lowercase() == lower);
        alike.dedup();
        if let [only] = alike[..] { exact(only) } else { None }
    })
}

/// The names of a type's attributes and children.
pub fn names(schema: &Schema, owner: TypeRef) -> Vec<&str> {
    let children = schema.children(owner).into_iter().map(|(id, _)| &*schema[id].name.local);
    schema.attributes(owner).iter().map(|each| &*each.name.local).chain(children).collect()
}

/// Splits `{namespace}name`. A bare name has an empty namespace.
pub fn expanded(key: &str) -> (&str, &str) {
    key.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')).unwrap_or(("", key))
}

pub fn wildcards(schema: &Schema, of_type: TypeRef) -> impl Iterator<Item = &Wildcard> {
    let leaves = schema.automaton(of_type).into_iter().flat_map(|automaton| &automaton.leaves);
    leaves.filter_map(|leaf| leaf.wildcard())
}

/// The declared type, or the one derived from it that the element's `xsi:type` names.
pub fn instance_type(schema: &Schema, element: &Element, declared: TypeRef) -> TypeRef {
    let named = element.attributes.iter().find(|each| each.local == "type" && *each.namespace == *XSI_NS);
    let Some(local) = named.and_then(|named| named.value.trim().rsplit(':').next()) else { return declared };
    let is_it = |&id: &ComplexId| schema[id].name.as_ref().is_some_and(|name| *name.local == *local);
    let mut namesakes = (0..schema.complex.len()).map(ComplexId).filter(is_it).map(TypeRef::Complex);
    namesakes.find(|&each| schema.derives(each, declared, &[])).unwrap_or(declared)
}
