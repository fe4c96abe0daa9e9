//! Whether a value belongs to a simple type.

use std::cmp::Ordering;

use super::{Bound, Builtin, Facets, SimpleType, Value, Variety};
use crate::schema::{Schema, SimpleId};

/// The first thing that is wrong with a value. Putting it into words is left until it is reported.
#[derive(Clone, Copy)]
pub enum Violation<'s> {
    Lexical(Builtin),
    Length(&'s Facets, u64),
    TotalDigits(u64),
    FractionDigits(u64),
    Below(&'s Bound),
    Above(&'s Bound),
    Pattern(&'s SimpleType),
    Code(&'s Facets),
    NoMember(&'s [SimpleId]),
}

impl Schema {
    #[inline]
    pub fn check_value(&self, id: SimpleId, text: &str) -> Result<(), Violation<'_>> {
        let simple = &self[id];
        let text = simple.whitespace.apply(text);
        let Variety::Atomic(builtin) = simple.variety else { return self.check_compound(id, &text) };
        let value = Value::parse(builtin, &text).ok_or(Violation::Lexical(builtin))?;
        for level in self.lineage(id) {
            let facets = &level.facets;
            let is_listed = |code: &super::Code| match value {
                Value::Text(text) => code.value == text,
                _ => compare(builtin, &value, &code.value) == Some(Ordering::Equal),
            };
            if !facets.codes.is_empty() && !facets.codes.iter().any(is_listed) {
                return Err(Violation::Code(facets));
            }
            if builtin != Builtin::QName {
                check_length(facets, || value.length())?;
            }
            check_range(facets, builtin, &value)?;
            check_patterns(level, &text)?;
        }
        Ok(())
    }

    /// A key for comparing values: it is the same for all spellings of one value, and differs between values.
    pub fn canonical(&self, id: SimpleId, text: &str) -> String {
        let text = self[id].whitespace.apply(text);
        match &self[id].variety {
            Variety::Atomic(builtin) => match Value::parse(*builtin, &text) {
                Some(Value::Number(number)) => format!("\u{1}{number}"),
                Some(Value::Text(_)) | None => text.into_owned(),
                Some(value) => format!("\u{1}{}{value:?}", builtin.name()),
            },
            Variety::List(item) => words(&text).map(|word| self.canonical(*item, word) + "\u{2}").collect(),
            Variety::Union(members) => match self.member_for(members, &text) {
                Some(member) => self.canonical(member, &text),
                None => text.into_owned(),
            },
        }
    }

    /// Calls `visit` with each atomic part of a valid value and that part's built-in type.
    pub fn for_each_atom(&self, id: SimpleId, text: &str, visit: &mut impl FnMut(Builtin, &str)) {
        let text = self[id].whitespace.apply(text);
        match &self[id].variety {
            Variety::Atomic(builtin) => visit(*builtin, &text),
            Variety::List(item) => {
                for word in words(&text) {
                    self.for_each_atom(*item, word, visit);
                }
            }
            Variety::Union(members) => {
                if let Some(member) = self.member_for(members, &text) {
                    self.for_each_atom(member, &text, visit);
                }
            }
        }
    }

    fn member_for(&self, members: &[SimpleId], text: &str) -> Option<SimpleId> {
        members.iter().copied().find(|&member| self.check_value(member, text).is_ok())
    }

    #[inline(never)]
    fn check_compound(&self, id: SimpleId, text: &str) -> Result<(), Violation<'_>> {
        let mut text = std::borrow::Cow::Borrowed(text);
        match &self[id].variety {
            Variety::List(item) => {
                words(&text).try_for_each(|word| self.check_value(*item, word))?;
                let root =
                    std::iter::successors(Some(id), |&id| self[id].base).find_map(SimpleId::as_builtin);
                if text.is_empty()
                    && let Some(builtin @ (Builtin::IdRefs | Builtin::NmTokens)) = root
                {
                    return Err(Violation::Lexical(builtin));
                }
            }
            Variety::Union(members) => {
                let member = self.member_for(members, &text).ok_or(Violation::NoMember(members))?;
                text = self[member].whitespace.apply(&text).into_owned().into();
            }
            Variety::Atomic(_) => {}
        }
        for level in self.lineage(id) {
            let facets = &level.facets;
            if !facets.codes.is_empty() {
                let value = self.canonical(id, &text);
                if !facets.codes.iter().any(|code| self.canonical(id, &code.value) == value) {
                    return Err(Violation::Code(facets));
                }
            }
            check_length(facets, || words(&text).count() as u64)?;
            check_patterns(level, &text)?;
        }
        Ok(())
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(' ').filter(|word| !word.is_empty())
}

fn compare(builtin: Builtin, value: &Value<'_>, constant: &str) -> Option<Ordering> {
    value.compare(&Value::parse(builtin, constant)?)
}

#[inline]
fn check_length(facets: &Facets, length: impl Fn() -> u64) -> Result<(), Violation<'_>> {
    if facets.min_length.is_none() && facets.max_length.is_none() {
        return Ok(());
    }
    let length = length();
    let fits = (facets.min_length.unwrap_or(0)..=facets.max_length.unwrap_or(u64::MAX)).contains(&length);
    if fits { Ok(()) } else { Err(Violation::Length(facets, length)) }
}

#[inline]
fn check_range<'s>(facets: &'s Facets, builtin: Builtin, value: &Value<'_>) -> Result<(), Violation<'s>> {
    if let Value::Number(number) = value {
        if let Some(limit) = facets.fraction_digits.filter(|&limit| number.fraction_digits() > limit) {
            return Err(Violation::FractionDigits(limit));
        }
        if let Some(limit) = facets.total_digits.filter(|&limit| number.total_digits() > limit) {
            return Err(Violation::TotalDigits(limit));
        }
    }
    let breaks = |bound: &Bound, side: Ordering| {
        !compare(builtin, value, &bound.value)
            .is_some_and(|order| order == side || (bound.inclusive && order.is_eq()))
    };
    match (&facets.lower, &facets.upper) {
        (Some(lower), _) if breaks(lower, Ordering::Greater) => Err(Violation::Below(lower)),
        (_, Some(upper)) if breaks(upper, Ordering::Less) => Err(Violation::Above(upper)),
        _ => Ok(()),
    }
}

#[inline]
fn check_patterns<'s>(level: &'s SimpleType, text: &str) -> Result<(), Violation<'s>> {
    let patterns = &level.facets.patterns;
    let fits = patterns.is_empty() || patterns.iter().any(|pattern| pattern.matches(text));
    if fits { Ok(()) } else { Err(Violation::Pattern(level)) }
}
