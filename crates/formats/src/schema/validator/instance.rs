//! What a document says of its own types: `xsi:type` and `xsi:nil` (XSD 1.0, part 1, section 3.3.4).

use super::Validator;
use crate::schema::simple::{Builtin, Variety};
use crate::schema::{
    ComplexId, Derivation, ElementDecl, Finding, Layer, Name, Schema, SimpleId, TypeRef, codes,
};
use crate::text::{Text, clip, text};
use crate::xml::{Tag, XSD_NS, XSI_NS, resolve};

/// Why an element's `xsi:type` or `xsi:nil`, or the lack of one, is refused.
pub struct InstanceError(Text);

impl Validator<'_> {
    /// The type that governs the element, and whether the element is nil.
    #[inline]
    pub(super) fn instance_type(
        &mut self,
        tag: &Tag<'_>,
        decl: Option<&ElementDecl>,
        declared: TypeRef,
    ) -> Option<(TypeRef, bool)> {
        let is_plain = !decl.is_some_and(|decl| decl.is_abstract)
            && !self.schema.complex_of(declared).is_some_and(|complex| complex.is_abstract)
            && !tag.has_namespaced_attributes();
        if is_plain {
            return Some((declared, false));
        }
        let nil = is_nil(tag, decl).unwrap_or_else(|error| {
            self.report(Finding::new(Layer::Schema, codes::BAD_ATTRIBUTE, tag.at, error.0));
            false
        });
        match self.schema.governing_type(tag, decl, declared) {
            Ok(of_type) => Some((of_type, nil)),
            Err(error) => {
                self.report(Finding::new(Layer::Schema, codes::AGAINST_SCHEMA, tag.at, error.0));
                None
            }
        }
    }
}

fn is_nil(tag: &Tag<'_>, decl: Option<&ElementDecl>) -> Result<bool, InstanceError> {
    let Some((nil, decl)) = tag.attribute(XSI_NS, "nil").zip(decl) else { return Ok(false) };
    let message = match nil.trim() {
        _ if !decl.nillable => {
            text!("Этому элементу нельзя указывать xsi:nil.", "This element may not carry xsi:nil.")
        }
        "true" | "1" if decl.meta.fixed.is_some() => text!(
            "Элемент с закреплённым значением не может быть xsi:nil.",
            "An element with a fixed value cannot be xsi:nil."
        ),
        "true" | "1" => return Ok(true),
        "false" | "0" => return Ok(false),
        _ => text!("xsi:nil должен быть true или false.", "xsi:nil must be true or false."),
    };
    Err(InstanceError(message))
}

impl Schema {
    /// The declared type, or the one that `xsi:type` puts in its place.
    pub fn governing_type(
        &self,
        tag: &Tag<'_>,
        decl: Option<&ElementDecl>,
        declared: TypeRef,
    ) -> Result<TypeRef, InstanceError> {
        if decl.is_some_and(|decl| decl.is_abstract) {
            return Err(InstanceError(text!(
                "Этот элемент абстрактный: укажите один из замещающих его.",
                "This element is abstract: use one that substitutes for it."
            )));
        }
        let mut governing = declared;
        if tag.has_namespaced_attributes()
            && let Some(written) = tag.attribute(XSI_NS, "type")
        {
            let name = clip(written, 100);
            let named = resolve(tag.bindings(), written.trim())
                .and_then(|(namespace, local)| self.named_type(namespace, local));
            governing = named.ok_or_else(|| {
                InstanceError(text!(
                    "Тип {name} из xsi:type не объявлен в схеме.",
                    "The schema has no type {name}, which xsi:type names."
                ))
            })?;
            let by_type = self.complex_of(declared).map_or(&[][..], |complex| &complex.blocked);
            let blocked = [decl.map_or(&[][..], |decl| &decl.blocked), by_type].concat();
            if !self.derives(governing, declared, &blocked) {
                return Err(InstanceError(text!(
                    "Тип {name} не может заменить тип этого элемента.",
                    "The type {name} may not stand for this element's type."
                )));
            }
        }
        if self.complex_of(governing).is_some_and(|complex| complex.is_abstract) {
            return Err(InstanceError(text!(
                "Тип элемента абстрактный: укажите производный в xsi:type.",
                "The element's type is abstract: name a derived one in xsi:type."
            )));
        }
        Ok(governing)
    }

    /// Whether `derived` is `base`, or comes from it by steps none of which is blocked.
    pub fn derives(&self, mut derived: TypeRef, base: TypeRef, blocked: &[Derivation]) -> bool {
        if let TypeRef::Simple(id) = base
            && let Variety::Union(members) = &self[id].variety
            && members.iter().any(|&member| self.derives(derived, TypeRef::Simple(member), blocked))
        {
            return true;
        }
        let any_simple = Builtin::AnySimple.id();
        while derived != base {
            let (parent, step) = match derived {
                Self::ANY_TYPE => return false,
                TypeRef::Complex(id) => self[id].base.unwrap_or((Self::ANY_TYPE, Derivation::Restriction)),
                TypeRef::Simple(id) if id == any_simple => (Self::ANY_TYPE, Derivation::Restriction),
                TypeRef::Simple(id) => {
                    (TypeRef::Simple(self[id].base.unwrap_or(any_simple)), Derivation::Restriction)
                }
            };
            if blocked.contains(&step) {
                return false;
            }
            derived = parent;
        }
        true
    }

    fn named_type(&self, namespace: &str, local: &str) -> Option<TypeRef> {
        if namespace == XSD_NS {
            return Builtin::named(local)
                .map(|builtin| TypeRef::Simple(builtin.id()))
                .or((local == "anyType").then_some(Self::ANY_TYPE));
        }
        let is_wanted = |name: &Option<Name>| name.as_ref().is_some_and(|name| name.is(namespace, local));
        if let Some(index) = self.complex.iter().position(|each| is_wanted(&each.name)) {
            return Some(TypeRef::Complex(ComplexId(index)));
        }
        Some(TypeRef::Simple(SimpleId(self.simple.iter().position(|each| is_wanted(&each.name))?)))
    }
}
