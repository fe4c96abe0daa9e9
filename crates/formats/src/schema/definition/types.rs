//! The part of a line that says what a value may be.

use super::Builder;
use super::outline::{Cursor, Line};
use crate::schema::simple::{Bound, Builtin, CheckDigits, Code, Facets, Like, SimpleType};
use crate::schema::{Content, Result, SimpleId, TypeRef};
use crate::text::Text;

/// A type as far as a line has stated it.
#[derive(Default)]
pub struct TypeSpec {
    base: Option<TypeRef>,
    facets: Facets,
    check_digits: Option<CheckDigits>,
    usually: Option<SimpleId>,
    like: Option<Like>,
    /// The line adds something to the base type, so it makes a new type.
    restricts: bool,
    /// An element with neither a value nor fields.
    is_empty: bool,
}

impl<'d> Builder<'d> {
    pub(super) fn named_type(&mut self, name: &str, user: &Line) -> Result<TypeRef> {
        let Some((&name, &line)) = self.declared.get_key_value(name) else {
            return Err(user.error(format!("there is no type {name}")));
        };
        if let Some(built) = self.built.get(name) {
            return built.ok_or_else(|| line.error(format!("the type {name} contains itself")));
        }
        self.built.insert(name, None);
        let mut cursor = line.after_keyword();
        cursor.word();
        let mut spec = TypeSpec { restricts: true, ..TypeSpec::default() };
        let mut label = Text::default();
        while cursor.has_clause() {
            if let Some(words) = cursor.label() {
                label = words;
            } else if !self.type_clause(&mut spec, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let namespace = self.types_namespace.clone();
        let built = self.finish_type(spec, line, &namespace)?;
        let qualified = Some(self.schema.name(&namespace, name));
        match built {
            TypeRef::Simple(id) => {
                self.schema[id].name = qualified;
                self.schema[id].label = label;
            }
            TypeRef::Complex(id) => {
                self.schema[id].name = qualified;
                self.schema[id].label = label;
            }
        }
        self.built.insert(name, Some(built));
        Ok(built)
    }

    /// Reads one clause about the type. Returns false if the next clause is about something else.
    pub(super) fn type_clause(&mut self, spec: &mut TypeSpec, cursor: &mut Cursor<'d>) -> Result<bool> {
        let line = cursor.line;
        let facets = &mut spec.facets;
        if let Some(pattern) = cursor.pattern() {
            facets.patterns.push(pattern?);
        } else if cursor.eat("one-of") {
            while let Some(word) = cursor.phrase() {
                let listed = codes(word).into_iter().map(|value| Code { value, label: Text::default() });
                facets.codes.extend(listed);
            }
        } else if let Some(word @ ("min" | "above" | "max")) = cursor.peek() {
            cursor.word();
            let bound = Bound { value: cursor.require_word()?.to_owned(), inclusive: word != "above" };
            let side = if word == "max" { &mut facets.upper } else { &mut facets.lower };
            *side = Some(bound);
        } else if cursor.eat("empty") {
            spec.is_empty = true;
        } else if cursor.eat("check") {
            spec.check_digits = Some(match cursor.require_word()? {
                "inn" => CheckDigits::Inn,
                "ogrn" => CheckDigits::Ogrn,
                "snils" => CheckDigits::Snils,
                _ => return Err(line.error("expected inn, ogrn or snils")),
            });
        } else if cursor.eat("usually") {
            let mut usual = TypeSpec::default();
            self.type_clause(&mut usual, cursor)?;
            spec.usually = Some(self.simple_type(usual, line)?);
        } else if cursor.eat("like") {
            spec.like = Some(like(cursor)?);
        } else if let Some(word) =
            cursor.peek().filter(|word| word.starts_with(char::is_uppercase) || word.starts_with("xs:"))
        {
            cursor.word();
            self.base(spec, word, line)?;
            return Ok(true);
        } else {
            return Ok(false);
        }
        spec.restricts = true;
        Ok(true)
    }

    /// The type that a line and the lines under it state: a value, a list of codes, or fields.
    pub(super) fn finish_type(
        &mut self,
        mut spec: TypeSpec,
        line: &'d Line,
        namespace: &std::sync::Arc<str>,
    ) -> Result<TypeRef> {
        if spec.is_empty || line.children.iter().any(|child| child.keyword() != "=") {
            let only_attributes = line.children.iter().all(|child| child.keyword().starts_with('@'));
            return match spec.base {
                None => self.complex_type(line, namespace).map(TypeRef::Complex),
                Some(TypeRef::Simple(text)) if !spec.restricts && only_attributes => {
                    let id = self.complex_type(line, namespace)?;
                    self.schema[id].content = Content::Simple(text);
                    Ok(TypeRef::Complex(id))
                }
                Some(_) => Err(line.error(
                    "a line with elements under it cannot have a type, and one with attributes only a named one",
                )),
            };
        }
        for child in &line.children {
            let mut cursor = child.after_keyword();
            let value = cursor.phrase().ok_or_else(|| cursor.unexpected())?.to_owned();
            spec.facets.codes.push(Code { value, label: cursor.label().unwrap_or_default() });
            cursor.finish()?;
            spec.restricts = true;
        }
        match spec.base {
            Some(base) if !spec.restricts => Ok(base),
            _ => self.simple_type(spec, line).map(TypeRef::Simple),
        }
    }

    fn simple_type(&mut self, spec: TypeSpec, line: &Line) -> Result<SimpleId> {
        let base = match spec.base {
            Some(TypeRef::Simple(base)) if !spec.restricts => return Ok(base),
            Some(TypeRef::Simple(base)) => base,
            None if !spec.facets.codes.is_empty() || !spec.facets.patterns.is_empty() => Builtin::String.id(),
            _ => return Err(line.error("the type of a value is needed here")),
        };
        let inherited = SimpleType::restricting(&self.schema, base);
        let id = self.schema.add_simple(SimpleType {
            facets: spec.facets,
            check_digits: spec.check_digits.or(inherited.check_digits),
            usually: spec.usually.or(inherited.usually),
            like: spec.like.or(inherited.like.clone()),
            ..inherited
        });
        let codes = &self.schema[id].facets.codes;
        match codes.iter().find(|code| self.schema.check_value(base, &code.value).is_err()) {
            Some(code) => Err(line.error(format!("the code {} does not fit its type", code.value))),
            None => Ok(id),
        }
    }

    /// `T(1-60)`, `N(19.2)`, `xs:date` or a type's name.
    fn base(&mut self, spec: &mut TypeSpec, word: &str, line: &Line) -> Result<()> {
        let malformed = || line.error(format!("cannot read the type {word}"));
        let number = |digits: &str| {
            (!digits.is_empty()).then(|| digits.parse::<u64>().map_err(|_| malformed())).transpose()
        };
        let facets = &mut spec.facets;
        let builtin = match word.strip_suffix(')').and_then(|word| word.split_once('(')) {
            Some(("T", size)) => {
                let exact = size.strip_prefix('=').map(|exact| (exact, exact));
                let (min, max) = exact.or(size.split_once('-')).ok_or_else(malformed)?;
                facets.min_length = number(min)?;
                facets.max_length = number(max)?;
                Builtin::String
            }
            Some(("N", size)) => {
                let (total, fraction) = size.split_once('.').unwrap_or((size, ""));
                facets.total_digits = number(total)?;
                facets.fraction_digits = number(fraction)?;
                if fraction.is_empty() { Builtin::Integer } else { Builtin::Decimal }
            }
            Some(_) => return Err(malformed()),
            None => {
                spec.base = Some(match word.strip_prefix("xs:") {
                    Some(name) => TypeRef::Simple(Builtin::named(name).ok_or_else(malformed)?.id()),
                    None => self.named_type(word, line)?,
                });
                return Ok(());
            }
        };
        spec.base.get_or_insert(TypeRef::Simple(builtin.id()));
        spec.restricts = true;
        Ok(())
    }
}

/// One code, or a range such as `01..79`, padded like its start.
fn codes(word: &str) -> Vec<String> {
    if let Some((start, end)) = word.split_once("..")
        && let (Ok(first), Ok(last)) = (start.parse::<u16>(), end.parse())
    {
        return (first..=last).map(|code| format!("{code:0width$}", width = start.len())).collect();
    }
    vec![word.to_owned()]
}

fn like(cursor: &mut Cursor<'_>) -> Result<Like> {
    if let Some(pattern) = cursor.pattern() {
        return pattern.map(Like::Pattern);
    }
    let range = |word: &str| {
        let (least, most) = word.split_once('-')?;
        Some((i64::from(least.parse::<u16>().ok()?), i64::from(most.parse::<u16>().ok()?)))
            .filter(|(least, most)| least <= most)
    };
    let usage = "expected like /pattern/, like days-ago 0-30 or like days-ahead 1-30";
    let (least, most) = match (cursor.word(), cursor.word().and_then(range)) {
        (Some("days-ago"), Some(range)) => range,
        (Some("days-ahead"), Some((least, most))) => (-most, -least),
        _ => return Err(cursor.line.error(usage)),
    };
    Ok(Like::DaysAgo(least, most, cursor.quoted('\'').map(str::to_owned)))
}
