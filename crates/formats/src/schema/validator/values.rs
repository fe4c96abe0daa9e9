//! The value of an attribute or an element against its simple type.

use super::Validator;
use super::stack::Stack;
use crate::schema::simple::{Builtin, Violation};
use crate::schema::{ElementDecl, FieldMeta, Finding, Layer, Severity, SimpleId, codes, identity};
use crate::text::{Text, clip, text};
use crate::xml::{Attribute, Position, Tag, resolve};

/// Where a value stands: in an attribute of the innermost element, or as its text.
#[derive(Clone, Copy)]
pub enum ValueSource<'a> {
    Attribute(&'a Tag<'a>, &'a Attribute<'a>, &'a FieldMeta),
    Text(Option<&'a FieldMeta>),
}

impl Validator<'_> {
    #[inline]
    pub(super) fn check_text(&mut self, of_type: SimpleId, decl: Option<&ElementDecl>) {
        if self.stack.top().has_children() {
            return;
        }
        let text = std::mem::take(&mut self.text);
        let meta = decl.map(|decl| &decl.meta);
        let value = match meta {
            Some(meta) if text.is_empty() => meta.default.as_ref().or(meta.fixed.as_ref()).unwrap_or(&text),
            _ => &text,
        };
        self.check_value(of_type, value, ValueSource::Text(meta));
        self.text = text;
    }

    /// Checks the end of an element that has no simple value. `mixed` is its declaration, if text may stand in it.
    #[inline]
    pub(super) fn check_valueless(&mut self, mixed: Option<&ElementDecl>) {
        if let Some(fixed) = mixed.and_then(|decl| decl.meta.fixed.as_ref())
            && (self.stack.top().has_children() || (!self.text.is_empty() && self.text != *fixed))
        {
            self.report(not_fixed(&self.text, fixed, self.stack.top().at));
        }
        if self.identities.is_active() {
            self.identities.value(None, "", || None);
        }
    }

    #[inline]
    pub(super) fn check_value(&mut self, of_type: SimpleId, value: &str, source: ValueSource<'_>) {
        let simple = &self.schema[of_type];
        if let Err(violation) = self.schema.check_value(of_type, value) {
            return self.report_value(of_type, violation, value, source);
        }
        let is_plain = simple.usually.is_none()
            && !simple.is_contextual()
            && !self.identities.is_active()
            && source.fixed().is_none()
            && simple
                .check_digits
                .is_none_or(|digits| self.findings.is_full(Severity::Warning) || digits.are_valid(value));
        if !is_plain {
            self.check_further(of_type, value, source);
        }
    }

    #[cold]
    fn report_value(&mut self, id: SimpleId, violation: Violation<'_>, value: &str, source: ValueSource<'_>) {
        let finding = self.schema.explain(id, violation, value, source.position(&self.stack));
        self.findings.push(source.locate(&self.stack, finding));
    }

    /// Checks a value that its type accepts against fixed values, check digits, the usual type and keys.
    #[inline(never)]
    fn check_further(&mut self, of_type: SimpleId, value: &str, source: ValueSource<'_>) {
        let Self { schema, stack, findings, identities, bindings, .. } = self;
        let simple = &schema[of_type];
        let locate = |finding: Finding| source.locate(stack, finding);
        if let Some(fixed) = source.fixed()
            && schema.canonical(of_type, fixed) != schema.canonical(of_type, value)
        {
            findings.push(locate(not_fixed(value, fixed, source.position(stack))));
        }
        if !findings.is_full(Severity::Warning) {
            if let Some(digits) = simple.check_digits.filter(|digits| !digits.are_valid(value)) {
                findings.push(locate(digits.warning(value, source.position(stack))));
            }
            if let Some(usual) = simple.usually
                && let Err(violation) = schema.check_value(usual, value)
            {
                let mut finding = schema.explain(usual, violation, value, source.position(stack)).warning();
                let shown = clip(value, 60);
                let (_, expected) = schema.expected_value(usual, violation, value);
                finding.message = text!(
                    "Значение «{shown}» принято, хотя ожидается {}.",
                    "The value \"{shown}\" is accepted, although {} is expected.",
                    expected
                )
                .then(schema.advice(usual, violation, value));
                findings.push(locate(finding));
            }
        }
        let (attribute, bindings) = match source {
            ValueSource::Attribute(tag, attribute, _) => {
                (Some((&**attribute.namespace, attribute.local)), tag.bindings())
            }
            ValueSource::Text(_) => (None, &bindings[..]),
        };
        identities.value(attribute, value, || Some(schema.canonical(of_type, value)));
        if simple.is_contextual() {
            let place =
                |message: Text| locate(identity::finding(source.position(stack), message).found(value));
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

impl<'a> ValueSource<'a> {
    #[inline]
    fn fixed(self) -> Option<&'a str> {
        match self {
            Self::Attribute(.., meta) => meta.fixed.as_deref(),
            Self::Text(meta) => meta?.fixed.as_deref(),
        }
    }

    fn position(self, stack: &Stack<'_>) -> Position {
        match self {
            Self::Attribute(tag, attribute, _) => tag.position_of(attribute),
            Self::Text(_) => stack.top().at,
        }
    }

    fn locate(self, stack: &Stack<'_>, finding: Finding) -> Finding {
        match self {
            Self::Attribute(_, attribute, meta) => {
                stack.locate_child(finding, &format!("@{}", attribute.local), &meta.label)
            }
            Self::Text(_) => stack.locate(finding),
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
