//! Elements, attributes and the groups that hold them.

use std::sync::Arc;

use super::conditions::Condition;
use super::outline::{Cursor, Line};
use super::types::Draft;
use super::{Builder, Logic};
use crate::schema::rules::{self, Ast, Path};
use crate::schema::{
    AttributeUse, ComplexId, ComplexType, Content, Derived, ElementId, LoadError, Particle, Process, Term,
    Traits, TypeRef, UNBOUNDED, Wildcard,
};
use crate::xml::is_ncname;

/// What the lines under one element or type have stated so far.
struct Body<'n> {
    namespace: &'n Arc<str>,
    attributes: Vec<AttributeUse>,
    logic: Logic,
}

impl<'d> Builder<'d> {
    pub(super) fn root(&mut self, line: &'d Line) -> Result<ElementId, LoadError> {
        let mut cursor = line.cursor();
        let namespace = self.namespace.clone();
        cursor.word();
        let local = cursor.require_word()?;
        let (of_type, traits, conditions) = self.field(cursor, &namespace)?;
        if !conditions.is_empty() {
            return Err(line.error("a root's conditions go on `assert` lines under it"));
        }
        let name = self.schema.name(&namespace, local);
        Ok(self.schema.add_element(name, of_type, traits))
    }

    pub(super) fn complex_type(
        &mut self,
        line: &'d Line,
        namespace: &Arc<str>,
    ) -> Result<ComplexId, LoadError> {
        let mut body = Body { namespace, attributes: Vec::new(), logic: Logic::default() };
        let parts = self.parts(line, &mut body)?;
        let content = if parts.is_empty() {
            Content::Empty
        } else {
            Content::Elements { particle: Particle::once(Term::Sequence(parts)), mixed: false }
        };
        let id = self.schema.add_complex(ComplexType {
            attributes: body.attributes,
            content,
            ..ComplexType::default()
        });
        self.logic.insert(id, body.logic);
        Ok(id)
    }

    /// The child elements under a line. Attributes and rules go to `body`.
    fn parts(&mut self, parent: &'d Line, body: &mut Body<'_>) -> Result<Vec<Particle>, LoadError> {
        let mut parts = Vec::new();
        for line in &parent.children {
            let mut cursor = line.cursor();
            if let Some(condition) = Condition::parse(&mut cursor)? {
                body.logic.rules.push(condition.compile(&mut self.schema, None, line)?.into());
                cursor.finish()?;
                continue;
            }
            if cursor.eat("at") {
                self.conditions_at(cursor, body)?;
                continue;
            }
            let (name, min, max) = occurrence(cursor.require_word()?)
                .ok_or_else(|| line.error("cannot read the field's name"))?;
            let term = match name {
                "choice" => Some(Term::Choice(self.parts(line, body)?)),
                "sequence" => Some(Term::Sequence(self.parts(line, body)?)),
                "any" => Some(Term::Any(Wildcard {
                    namespaces: Vec::new(),
                    negated: true,
                    process: Process::Skip,
                })),
                _ => self.member(name, min, cursor, body)?,
            };
            parts.extend(term.map(|term| Particle { term, min, max }));
        }
        Ok(parts)
    }

    /// An `at` line: conditions on a field further down, such as one of a named type.
    fn conditions_at(&mut self, mut cursor: Cursor<'d>, body: &mut Body<'_>) -> Result<(), LoadError> {
        let Ok(Ast::Path(path @ Path { absolute: false, up: 0, .. })) = rules::parse(cursor.require_word()?)
        else {
            return Err(cursor.line.error("`at` needs a path that leads down"));
        };
        while cursor.has_clause() {
            let condition = Condition::parse(&mut cursor)?.ok_or_else(|| cursor.unexpected())?;
            self.impose(condition, &path, cursor.line, body)?;
        }
        Ok(())
    }

    fn impose(
        &mut self,
        condition: Condition,
        path: &Path,
        line: &Line,
        body: &mut Body<'_>,
    ) -> Result<(), LoadError> {
        body.logic
            .formulas
            .extend(condition.formula(path).map_err(|reason| line.error(reason))?.map(Arc::new));
        if condition.is_checked() {
            body.logic.rules.push(condition.compile(&mut self.schema, Some(path), line)?.into());
        }
        Ok(())
    }

    /// An element's term, or nothing for an attribute.
    fn member(
        &mut self,
        name: &str,
        min: u64,
        cursor: Cursor<'d>,
        body: &mut Body<'_>,
    ) -> Result<Option<Term>, LoadError> {
        let line = cursor.line;
        let (of_type, traits, conditions) = self.field(cursor, body.namespace)?;
        let attribute = name.strip_prefix('@');
        let elements = attribute.map_or_else(|| vec![name.to_owned()], |_| Vec::new());
        let path = Path { elements, attribute: attribute.map(str::to_owned), ..Path::default() };
        for condition in conditions {
            self.impose(condition, &path, line, body)?;
        }
        let Some(local) = attribute else {
            let name = self.schema.name(body.namespace, name);
            return Ok(Some(Term::Element(self.schema.add_element(name, of_type, traits))));
        };
        let TypeRef::Simple(of_type) = of_type else {
            return Err(line.error("an attribute cannot have fields"));
        };
        if body.attributes.iter().any(|other| *other.name.local == *local) {
            return Err(line.error(format!("{name} is declared twice")));
        }
        body.attributes.push(AttributeUse {
            name: self.schema.name(&Arc::default(), local),
            of_type,
            required: min > 0,
            traits,
        });
        Ok(None)
    }

    /// The rest of a field's line, after its name.
    fn field(
        &mut self,
        mut cursor: Cursor<'d>,
        namespace: &Arc<str>,
    ) -> Result<(TypeRef, Traits, Vec<Condition>), LoadError> {
        let mut draft = Draft::default();
        let mut traits = Traits::default();
        let mut conditions = Vec::new();
        while cursor.has_clause() {
            if let Some(label) = cursor.label() {
                traits.label = label;
            } else if cursor.eat("inferred") {
                traits.inferred = true;
            } else if cursor.eat("shared") {
                traits.shared = true;
            } else if cursor.eat("typical") {
                traits.typical = true;
            } else if cursor.eat("records") {
                traits.is_record = true;
            } else if cursor.eat("ordinal") {
                traits.derived = Derived::Ordinal;
            } else if let Some(condition) = Condition::parse(&mut cursor)? {
                traits.derived = condition.derives().unwrap_or(traits.derived);
                conditions.push(condition);
            } else if !self.type_clause(&mut draft, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let of_type = self.finish_type(draft, cursor.line, namespace)?;
        if traits.label.is_empty() {
            traits.label = match of_type {
                TypeRef::Complex(id) => self.schema[id].label.clone(),
                TypeRef::Simple(id) => self
                    .schema
                    .lineage(id)
                    .map(|each| &each.label)
                    .find(|label| !label.is_empty())
                    .cloned()
                    .unwrap_or_default(),
            };
        }
        Ok((of_type, traits, conditions))
    }
}

/// A name with its mark: none, `?`, `+`, `*` or `{0,3}`.
fn occurrence(word: &str) -> Option<(&str, u64, u64)> {
    let (name, mark) = word.split_at(word.find(['?', '+', '*', '{']).unwrap_or(word.len()));
    let (min, max) = match mark {
        "" => (1, 1),
        "?" => (0, 1),
        "+" => (1, UNBOUNDED),
        "*" => (0, UNBOUNDED),
        _ => {
            let (min, max) = mark.strip_prefix('{')?.strip_suffix('}')?.split_once(',')?;
            (min.parse().ok()?, max.parse().ok()?)
        }
    };
    let fits = name.strip_prefix('@').map_or(is_ncname(name), |local| is_ncname(local) && max == 1);
    (fits && min <= max).then_some((name, min, max))
}
