//! The part of a line that says what a value may be.

use super::Builder;
use super::outline::{Cursor, Line};
use crate::schema::simple::{Bound, Builtin, CheckDigits, Code, Facets, Like, Pattern, SimpleType};
use crate::schema::{LoadError, SimpleId, TypeRef};
use crate::text::Text;

/// A type as far as a line has stated it.
#[derive(Default)]
pub struct Draft {
    base: Option<TypeRef>,
    facets: Facets,
    check_digits: Option<CheckDigits>,
    usually: Option<SimpleId>,
    like: Option<Like>,
    /// It adds something to its base, so it is a new type.
    restricts: bool,
    /// An element with neither a value nor fields.
    is_empty: bool,
}

impl<'d> Builder<'d> {
    pub(super) fn named_type(&mut self, name: &str, user: &Line) -> Result<TypeRef, LoadError> {
        let (&name, &line) = self
            .declared
            .get_key_value(name)
            .ok_or_else(|| user.error(format!("there is no type {name}")))?;
        if let Some(built) = self.built.get(name) {
            return built.ok_or_else(|| line.error(format!("the type {name} contains itself")));
        }
        self.built.insert(name, None);
        let mut cursor = line.cursor();
        cursor.word();
        cursor.word();
        let mut draft = Draft { restricts: true, ..Draft::default() };
        let mut label = Text::default();
        while cursor.has_clause() {
            if let Some(words) = cursor.label() {
                label = words;
            } else if !self.type_clause(&mut draft, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let namespace = self.types_namespace.clone();
        let built = self.finish_type(draft, line, &namespace)?;
        let qualified = Some(self.schema.name(&namespace, name));
        match built {
            TypeRef::Simple(id) => (self.schema[id].name, self.schema[id].label) = (qualified, label),
            TypeRef::Complex(id) => (self.schema[id].name, self.schema[id].label) = (qualified, label),
        }
        self.built.insert(name, Some(built));
        Ok(built)
    }

    /// Reads one clause about the type. False if the next clause is about something else.
    pub(super) fn type_clause(
        &mut self,
        draft: &mut Draft,
        cursor: &mut Cursor<'d>,
    ) -> Result<bool, LoadError> {
        let line = cursor.line;
        let facets = &mut draft.facets;
        if let Some(source) = cursor.pattern() {
            facets.patterns.push(pattern(source, line)?);
        } else if cursor.eat("one-of") {
            while let Some(word) = cursor.phrase() {
                facets
                    .codes
                    .extend(codes(word).into_iter().map(|value| Code { value, label: Text::default() }));
            }
        } else if let Some(word @ ("min" | "above" | "max")) = cursor.peek() {
            cursor.word();
            let bound = Bound { value: cursor.require_word()?.to_owned(), inclusive: word != "above" };
            *if word == "max" { &mut facets.upper } else { &mut facets.lower } = Some(bound);
        } else if cursor.eat("empty") {
            draft.is_empty = true;
        } else if cursor.eat("check") {
            draft.check_digits = Some(match cursor.require_word()? {
                "inn" => CheckDigits::Inn,
                "ogrn" => CheckDigits::Ogrn,
                "snils" => CheckDigits::Snils,
                _ => return Err(line.error("expected inn, ogrn or snils")),
            });
        } else if cursor.eat("usually") {
            let mut usual = Draft::default();
            self.type_clause(&mut usual, cursor)?;
            draft.usually = Some(self.simple_type(usual, line)?);
        } else if cursor.eat("like") {
            draft.like = Some(like(cursor)?);
        } else if let Some(word) =
            cursor.peek().filter(|word| word.starts_with(char::is_uppercase) || word.starts_with("xs:"))
        {
            cursor.word();
            return self.base(draft, word, line).map(|()| true);
        } else {
            return Ok(false);
        }
        draft.restricts = true;
        Ok(true)
    }

    /// The type that a line and the lines under it state: a value, a list of codes, or fields.
    pub(super) fn finish_type(
        &mut self,
        mut draft: Draft,
        line: &'d Line,
        namespace: &std::sync::Arc<str>,
    ) -> Result<TypeRef, LoadError> {
        if draft.is_empty || line.children.iter().any(|child| child.keyword() != "=") {
            return match draft.base {
                None => self.complex_type(line, namespace).map(TypeRef::Complex),
                Some(TypeRef::Simple(text)) if !draft.restricts && line.children.iter().all(|child| child.keyword().starts_with('@')) => {
                    let id = self.complex_type(line, namespace)?;
                    self.schema[id].content = crate::schema::Content::Simple(text);
                    Ok(TypeRef::Complex(id))
                }
                Some(_) => Err(line.error("a line with elements under it cannot have a type, and one with attributes only a named one")),
            };
        }
        for child in &line.children {
            let mut cursor = child.cursor();
            cursor.word();
            let value = cursor.phrase().ok_or_else(|| cursor.unexpected())?.to_owned();
            draft.facets.codes.push(Code { value, label: cursor.label().unwrap_or_default() });
            cursor.finish()?;
            draft.restricts = true;
        }
        match draft.base {
            Some(base) if !draft.restricts => Ok(base),
            _ => self.simple_type(draft, line).map(TypeRef::Simple),
        }
    }

    fn simple_type(&mut self, draft: Draft, line: &Line) -> Result<SimpleId, LoadError> {
        let base = match draft.base {
            Some(TypeRef::Simple(base)) if !draft.restricts => return Ok(base),
            Some(TypeRef::Simple(base)) => base,
            None if !draft.facets.codes.is_empty() || !draft.facets.patterns.is_empty() => {
                Builtin::String.id()
            }
            _ => return Err(line.error("the type of a value is needed here")),
        };
        let inherited = SimpleType::restricting(&self.schema, base);
        let id = self.schema.add_simple(SimpleType {
            facets: draft.facets,
            check_digits: draft.check_digits.or(inherited.check_digits),
            usually: draft.usually.or(inherited.usually),
            like: draft.like.or(inherited.like.clone()),
            ..inherited
        });
        match self.schema[id]
            .facets
            .codes
            .iter()
            .find(|code| self.schema.check_value(base, &code.value).is_err())
        {
            Some(code) => Err(line.error(format!("the code {} does not fit its type", code.value))),
            None => Ok(id),
        }
    }

    /// `T(1-60)`, `N(19.2)`, `xs:date` or a type's name.
    fn base(&mut self, draft: &mut Draft, word: &str, line: &Line) -> Result<(), LoadError> {
        let malformed = || line.error(format!("cannot read the type {word}"));
        let number = |digits: &str| {
            (!digits.is_empty()).then(|| digits.parse::<u64>().map_err(|_| malformed())).transpose()
        };
        let facets = &mut draft.facets;
        let builtin = match word.strip_suffix(')').and_then(|word| word.split_once('(')) {
            Some(("T", size)) => {
                let (min, max) = size
                    .strip_prefix('=')
                    .map(|exact| (exact, exact))
                    .or(size.split_once('-'))
                    .ok_or_else(malformed)?;
                (facets.min_length, facets.max_length) = (number(min)?, number(max)?);
                Builtin::String
            }
            Some(("N", size)) => {
                let (total, fraction) = size.split_once('.').unwrap_or((size, ""));
                (facets.total_digits, facets.fraction_digits) = (number(total)?, number(fraction)?);
                if fraction.is_empty() { Builtin::Integer } else { Builtin::Decimal }
            }
            Some(_) => return Err(malformed()),
            None => {
                draft.base = Some(match word.strip_prefix("xs:") {
                    Some(name) => TypeRef::Simple(Builtin::named(name).ok_or_else(malformed)?.id()),
                    None => self.named_type(word, line)?,
                });
                return Ok(());
            }
        };
        (draft.base, draft.restricts) = (draft.base.or(Some(TypeRef::Simple(builtin.id()))), true);
        Ok(())
    }
}

fn pattern(source: &str, line: &Line) -> Result<Pattern, LoadError> {
    Pattern::new(source).map_err(|message| line.error(message.en))
}

/// One code, or a range such as `01..79`, padded like its start.
fn codes(word: &str) -> Vec<String> {
    let range = word
        .split_once("..")
        .and_then(|(first, last)| Some((first.len(), first.parse::<u16>().ok()?..=last.parse().ok()?)));
    range.map_or_else(
        || vec![word.to_owned()],
        |(width, range)| range.map(|code| format!("{code:0width$}")).collect(),
    )
}

fn like(cursor: &mut Cursor<'_>) -> Result<Like, LoadError> {
    if let Some(source) = cursor.pattern() {
        return pattern(source, cursor.line).map(Like::Pattern);
    }
    let range = |word: &str| {
        let (least, most) = word.split_once('-')?;
        Some((i64::from(least.parse::<u16>().ok()?), i64::from(most.parse::<u16>().ok()?)))
            .filter(|(least, most)| least <= most)
    };
    let (least, most) = match (cursor.word(), cursor.word().and_then(range)) {
        (Some("days-ago"), Some(range)) => range,
        (Some("days-ahead"), Some((least, most))) => (-most, -least),
        _ => {
            return Err(cursor
                .line
                .error("expected like /pattern/, like days-ago 0-30 or like days-ahead 1-30"));
        }
    };
    Ok(Like::DaysAgo(least, most, cursor.quoted('\'').map(str::to_owned)))
}
