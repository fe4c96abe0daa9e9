//! An element's attributes against its type.

use super::Validator;
use super::values::Spot;
use super::words::{misnamed, wrong_namespace};
use crate::schema::{AttributeUse, Finding, Layer, Process, Severity, TypeRef, codes, suggest};
use crate::text::{Text, clip, text};
use crate::xml::{Attribute, Tag, XSI_NS};

impl Validator<'_> {
    #[inline]
    pub(super) fn check_attributes(&mut self, tag: &Tag<'_>, of_type: TypeRef) {
        let declared = self.schema.attributes(of_type);
        let mut next = 0;
        let mut required = 0;
        let mut all_known = true;
        for attribute in tag.attributes() {
            // Attributes mostly come in the schema's order, so the search starts after the last one found.
            let is_it = |index: &usize| declared[*index].name.is(attribute.namespace, attribute.local);
            match (next..declared.len()).find(is_it).or_else(|| (0..next).find(is_it)) {
                Some(index) => {
                    next = index + 1;
                    required += usize::from(declared[index].required);
                    self.check_attribute(tag, &attribute, &declared[index]);
                }
                None => all_known = false,
            }
        }
        if !all_known
            || required < declared.iter().filter(|each| each.required).count()
            || self.identities.is_active()
        {
            self.check_irregular(tag, of_type);
        }
    }

    /// Rules see an attribute whether or not the schema allows it.
    pub(super) fn note_undeclared(&mut self, attribute: &Attribute<'_>, tag: &Tag<'_>) {
        if let Some(symbol) = self.schema.symbols.get(attribute.local) {
            self.tracker.attribute(symbol, attribute.value, tag.at);
        }
    }

    #[inline]
    fn check_attribute(&mut self, tag: &Tag<'_>, attribute: &Attribute<'_>, decl: &AttributeUse) {
        self.tracker.attribute(decl.name.symbol, attribute.value, tag.at);
        self.check_value(decl.of_type, attribute.value, Some(&decl.traits), Spot::Attribute(tag, attribute));
    }

    /// The attributes that are given but not declared, and those declared but not given.
    #[cold]
    fn check_irregular(&mut self, tag: &Tag<'_>, of_type: TypeRef) {
        let declared = self.schema.attributes(of_type);
        let mut absent: Vec<&AttributeUse> = declared
            .iter()
            .filter(|each| tag.attribute(&each.name.namespace, &each.name.local).is_none())
            .collect();
        for attribute in tag
            .attributes()
            .filter(|given| !declared.iter().any(|each| each.name.is(given.namespace, given.local)))
        {
            let is_instance = **attribute.namespace == *XSI_NS
                && matches!(attribute.local, "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation");
            if !is_instance && !self.admit_by_wildcard(tag, &attribute, of_type) {
                self.reject_attribute(tag, &attribute, of_type, &mut absent);
            }
        }
        for AttributeUse { name, of_type, required, traits } in absent {
            if *required {
                let local = &name.local;
                let element = self.stack.name();
                let message = text!(
                    "У {element} нет обязательного атрибута {local}.",
                    "The required attribute {local} is missing from {element}."
                );
                let finding = Finding::new(Layer::Schema, codes::MISSING_ATTRIBUTE, tag.at, message)
                    .expected(Text::verbatim(&**local));
                self.findings.push(self.stack.blame_below(
                    finding.severity(self.severity_of_absence()),
                    &format!("@{local}"),
                    &traits.label,
                ));
            } else if let Some(value) = traits.default.as_ref().or(traits.fixed.as_ref()) {
                self.identities.value(Some((&name.namespace, &name.local)), value, || {
                    Some(self.schema.canonical(*of_type, value))
                });
            }
        }
    }

    fn admit_by_wildcard(&mut self, tag: &Tag<'_>, attribute: &Attribute<'_>, of_type: TypeRef) -> bool {
        let schema = self.schema;
        let wildcard = schema.complex_of(of_type).and_then(|complex| complex.any_attribute.as_ref());
        let Some(wildcard) = wildcard.filter(|wildcard| wildcard.allows(attribute.namespace)) else {
            return false;
        };
        match (
            schema.global_attributes.iter().find(|each| each.name.is(attribute.namespace, attribute.local)),
            wildcard.process,
        ) {
            (Some(decl), Process::Strict | Process::Lax) => self.check_attribute(tag, attribute, decl),
            (None, Process::Strict) => return false,
            _ => self.note_undeclared(attribute, tag),
        }
        true
    }

    /// Reports an attribute that is not allowed. The one that it was meant to be is taken out of `absent`.
    fn reject_attribute(
        &mut self,
        tag: &Tag<'_>,
        attribute: &Attribute<'_>,
        of_type: TypeRef,
        absent: &mut Vec<&AttributeUse>,
    ) {
        let inferred = self.stack.top().inferred;
        if inferred && self.findings.is_full(Severity::Warning) {
            self.stack.top_mut().has_unknown_name = true;
            return;
        }
        let at = tag.position_of(attribute);
        let name = clip(attribute.local, 100);
        let element = self.stack.name();
        let namesake = absent.iter().position(|each| *each.name.local == *attribute.local);
        let meant = namesake
            .map(|index| {
                (index, wrong_namespace(codes::BAD_ATTRIBUTE, attribute.namespace, &absent[index].name, at))
            })
            .or_else(|| {
                let (index, meant, likeness) = suggest::nearest(
                    attribute.local,
                    absent.iter().map(|each| &*each.name.local).enumerate(),
                )?;
                Some((index, misnamed(true, attribute.local, meant, likeness, at)))
            });
        let (decl, finding) =
            meant.map(|(index, finding)| (Some(absent.remove(index)), finding)).unwrap_or_else(|| {
                let message = text!(
                    "Атрибут {name} недопустим у {element}.",
                    "The attribute {name} is not allowed on {element}."
                );
                let advice = self
                    .schema
                    .child(of_type, attribute.local)
                    .map(|_| text!("{name} — это вложенный элемент.", "{name} is a child element."));
                (
                    None,
                    Finding::new(Layer::Schema, codes::BAD_ATTRIBUTE, at, message.then(advice))
                        .found(attribute.value),
                )
            });
        let finding = self.unknown_name(finding);
        let label = decl.map(|decl| decl.traits.label.clone()).unwrap_or_default();
        self.findings.push(self.stack.blame_below(finding, &format!("@{name}"), &label));
        match decl.filter(|_| !inferred) {
            Some(decl) => self.check_attribute(tag, attribute, decl),
            None => self.note_undeclared(attribute, tag),
        }
    }
}
