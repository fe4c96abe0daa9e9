//! The value of an attribute or an element against its simple type.

use super::Validator;
use super::stack::Stack;
use crate::schema::simple::{Builtin, Violation};
use crate::schema::{ElementDecl, Finding, Layer, Severity, SimpleId, Traits, codes, identity};
use crate::text::{Text, clip, text};
use crate::xml::{Attribute, Position, Tag, resolve};

/// Where a value stands: in an attribute of the innermost element, or as its text.
#[derive(Clone, Copy)]
pub enum Spot<'a> {
    Attribute(&'a Tag<'a>, &'a Attribute<'a>),
    Text,
}

impl Validator<'_> {
    #[inline]
    pub(super) fn check_text(&mut self, of_type: SimpleId, decl: Option<&ElementDecl>) {
        if self.stack.top().has_children() {
            return;
        }
        let text = std::mem::take(&mut self.text);
        let traits = decl.map(|decl| &decl.traits);
        let supplied = traits
            .filter(|_| text.is_empty())
            .and_then(|traits| traits.default.as_ref().or(traits.fixed.as_ref()));
        self.check_value(of_type, supplied.unwrap_or(&text), traits, Spot::Text);
        self.text = text;
    }

    /// The end of an element that has no simple value. `mixed` is its declaration, if text may stand in it.
    #[inline]
    pub(super) fn check_valueless(&mut self, mixed: Option<&ElementDecl>) {
        if let Some(fixed) = mixed.and_then(|decl| decl.traits.fixed.as_ref())
            && (self.stack.top().has_children() || (!self.text.is_empty() && self.text != *fixed))
        {
            self.report(not_fixed(&self.text, fixed, self.stack.top().at));
        }
        if self.identities.is_active() {
            self.identities.value(None, "", || None);
        }
    }

    #[inline]
    pub(super) fn check_value(
        &mut self,
        of_type: SimpleId,
        value: &str,
        traits: Option<&Traits>,
        spot: Spot<'_>,
    ) {
        let simple = &self.schema[of_type];
        match self.schema.check_value(of_type, value) {
            Err(violation) => self.report_value(of_type, violation, value, traits, spot),
            Ok(()) => {
                let is_plain = simple.usually.is_none()
                    && !simple.is_contextual()
                    && !self.identities.is_active()
                    && traits.is_none_or(|traits| traits.fixed.is_none())
                    && simple
                        .check_digits
                        .is_none_or(|digits| self.findings.is_full(Severity::Warning) || digits.hold(value));
                if !is_plain {
                    self.check_further(of_type, value, traits, spot);
                }
            }
        }
    }

    #[cold]
    fn report_value(
        &mut self,
        of_type: SimpleId,
        violation: Violation<'_>,
        value: &str,
        traits: Option<&Traits>,
        spot: Spot<'_>,
    ) {
        let finding = self.schema.explain(of_type, violation, value, spot.position(&self.stack));
        self.findings.push(spot.blame(&self.stack, finding, traits));
    }

    /// What may still be wrong with a value that its type accepts.
    #[inline(never)]
    fn check_further(&mut self, of_type: SimpleId, value: &str, traits: Option<&Traits>, spot: Spot<'_>) {
        let Self { schema, stack, findings, identities, bindings, .. } = self;
        let simple = &schema[of_type];
        let blame = |finding: Finding| spot.blame(stack, finding, traits);
        let fixed = traits.and_then(|traits| traits.fixed.as_ref());
        if let Some(fixed) =
            fixed.filter(|fixed| schema.canonical(of_type, fixed) != schema.canonical(of_type, value))
        {
            findings.push(blame(not_fixed(value, fixed, spot.position(stack))));
        }
        if !findings.is_full(Severity::Warning) {
            if let Some(digits) = simple.check_digits.filter(|digits| !digits.hold(value)) {
                findings.push(blame(digits.warning(value, spot.position(stack))));
            }
            if let Some((usual, Err(violation))) =
                simple.usually.map(|usual| (usual, schema.check_value(usual, value)))
            {
                let mut finding = schema.explain(usual, violation, value, spot.position(stack)).warning();
                let shown = clip(value, 60);
                let expected = finding.expected.clone().unwrap_or_default();
                finding.message = text!(
                    "Значение «{shown}» принято, хотя ожидается {}.",
                    "The value \"{shown}\" is accepted, although {} is expected.",
                    expected
                )
                .then(schema.advice(usual, violation, value));
                findings.push(blame(finding));
            }
        }
        let (attribute, bindings) = match spot {
            Spot::Attribute(tag, attribute) => {
                (Some((&**attribute.namespace, attribute.local)), tag.bindings())
            }
            Spot::Text => (None, &bindings[..]),
        };
        identities.value(attribute, value, || Some(schema.canonical(of_type, value)));
        if simple.is_contextual() {
            let place = |message: Text| blame(identity::finding(spot.position(stack), message).found(value));
            schema.for_each_atom(of_type, value, &mut |builtin, atom| match builtin {
                Builtin::Id => identities.id(atom, place, findings),
                Builtin::IdRef => identities.id_reference(atom, place),
                Builtin::QName if resolve(bindings, atom).is_none() => {
                    findings.push(place(text!(
                        "Префикс в этом имени не объявлен.",
                        "The prefix in this name is not declared."
                    )));
                }
                _ => {}
            });
        }
    }
}

impl Spot<'_> {
    fn position(self, stack: &Stack<'_>) -> Position {
        match self {
            Self::Attribute(tag, attribute) => tag.position_of(attribute),
            Self::Text => stack.top().at,
        }
    }

    fn blame(self, stack: &Stack<'_>, finding: Finding, traits: Option<&Traits>) -> Finding {
        match (self, traits) {
            (Self::Attribute(_, attribute), Some(traits)) => {
                stack.blame_below(finding, &format!("@{}", attribute.local), &traits.label)
            }
            _ => stack.blame(finding),
        }
    }
}

fn not_fixed(value: &str, fixed: &str, at: Position) -> Finding {
    let shown = clip(value, 60);
    let fixed = clip(fixed, 100);
    let message = text!(
        "Значение «{shown}» недопустимо; ожидается {fixed}.",
        "The value \"{shown}\" is not allowed; expected {fixed}."
    );
    Finding::new(Layer::Schema, codes::BAD_VALUE, at, message).found(value).expected(Text::verbatim(fixed))
}
