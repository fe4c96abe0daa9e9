//! An element's attributes against its type.

use super::Validator;
use super::messages::{NodeKind, misnamed, wrong_namespace};
use super::values::ValueSource;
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
            let is_wanted = |index: &usize| declared[*index].name.is(attribute.namespace, attribute.local);
            match (next..declared.len()).find(is_wanted).or_else(|| (0..next).find(is_wanted)) {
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
        self.check_value(decl.of_type, attribute.value, ValueSource::Attribute(tag, attribute, &decl.meta));
    }

    /// Checks the attributes that are given but not declared, and those that are declared but not given.
    #[cold]
    fn check_irregular(&mut self, tag: &Tag<'_>, of_type: TypeRef) {
        let declared = self.schema.attributes(of_type);
        let mut absent: Vec<&AttributeUse> = declared
            .iter()
            .filter(|each| tag.attribute(&each.name.namespace, &each.name.local).is_none())
            .collect();
        for attribute in tag.attributes() {
            let is_declared = declared.iter().any(|each| each.name.is(attribute.namespace, attribute.local));
            let is_instance = **attribute.namespace == *XSI_NS
                && matches!(attribute.local, "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation");
            if !is_declared && !is_instance && !self.accept_by_wildcard(tag, &attribute, of_type) {
                self.reject_attribute(tag, &attribute, of_type, &mut absent);
            }
        }
        for AttributeUse { name, of_type, required, meta } in absent {
            if *required {
                let local = &name.local;
                let element = self.stack.name();
                let message = text!(
                    "У {element} нет обязательного атрибута {local}.",
                    "The required attribute {local} is missing from {element}."
                );
                let finding = Finding::new(Layer::Schema, codes::MISSING_ATTRIBUTE, tag.at, message)
                    .expected(Text::verbatim(&**local))
                    .severity(self.severity_of_absence());
                self.findings.push(self.stack.locate_child(finding, &format!("@{local}"), &meta.label));
            } else if let Some(value) = meta.default.as_ref().or(meta.fixed.as_ref()) {
                self.identities.value(Some((&name.namespace, &name.local)), value, || {
                    Some(self.schema.canonical(*of_type, value))
                });
            }
        }
    }

    fn accept_by_wildcard(&mut self, tag: &Tag<'_>, attribute: &Attribute<'_>, of_type: TypeRef) -> bool {
        let schema = self.schema;
        let wildcard = schema.complex_of(of_type).and_then(|complex| complex.any_attribute.as_ref());
        let Some(wildcard) = wildcard.filter(|wildcard| wildcard.allows(attribute.namespace)) else {
            return false;
        };
        let global =
            schema.global_attributes.iter().find(|each| each.name.is(attribute.namespace, attribute.local));
        match (global, wildcard.process) {
            (Some(decl), Process::Strict | Process::Lax) => self.check_attribute(tag, attribute, decl),
            (None, Process::Strict) => return false,
            _ => self.note_undeclared(attribute, tag),
        }
        true
    }

    /// Reports an attribute that is not allowed. If it is a misspelling of one in `absent`, that one is removed.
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
        let candidates = absent.iter().map(|each| &*each.name.local).enumerate();
        let (meant, finding) = if let Some(index) =
            absent.iter().position(|each| *each.name.local == *attribute.local)
        {
            (Some(index), wrong_namespace(codes::BAD_ATTRIBUTE, attribute.namespace, &absent[index].name, at))
        } else if let Some((index, meant, likeness)) = suggest::nearest(attribute.local, candidates) {
            (Some(index), misnamed(NodeKind::Attribute, attribute.local, meant, likeness, at))
        } else {
            let mut message = text!(
                "Атрибут {name} недопустим у {element}.",
                "The attribute {name} is not allowed on {element}."
            );
            if self.schema.child(of_type, attribute.local).is_some() {
                message =
                    message.then(text!("{name} — это вложенный элемент.", "{name} is a child element."));
            }
            (None, Finding::new(Layer::Schema, codes::BAD_ATTRIBUTE, at, message).found(attribute.value))
        };
        let decl = meant.map(|index| absent.remove(index));
        let finding = self.soften_if_inferred(finding);
        let label = decl.map(|decl| decl.meta.label.clone()).unwrap_or_default();
        self.findings.push(self.stack.locate_child(finding, &format!("@{name}"), &label));
        match decl {
            Some(decl) if !inferred => self.check_attribute(tag, attribute, decl),
            _ => self.note_undeclared(attribute, tag),
        }
    }
}
