//! Elements, attributes and the groups that hold them.

use std::sync::Arc;

use super::conditions::Condition;
use super::outline::{Cursor, Line};
use super::types::TypeSpec;
use super::{Builder, TypeRules};
use crate::schema::rules::{self, Ast, Path};
use crate::schema::{
    AttributeUse, ComplexId, ComplexType, Content, Derived, ElementId, FieldMeta, Particle, Process, Result,
    Term, TypeRef, UNBOUNDED, Wildcard,
};
use crate::xml::is_ncname;

/// What the lines under one element or type have stated so far.
struct Body<'n> {
    namespace: &'n Arc<str>,
    attributes: Vec<AttributeUse>,
    type_rules: TypeRules,
}

impl<'d> Builder<'d> {
    pub(super) fn root(&mut self, line: &'d Line) -> Result<ElementId> {
        let mut cursor = line.after_keyword();
        let namespace = self.namespace.clone();
        let local = cursor.require_word()?;
        let (of_type, meta, conditions) = self.field(cursor, &namespace)?;
        if !conditions.is_empty() {
            return Err(line.error("a root's conditions go on `assert` lines under it"));
        }
        let name = self.schema.name(&namespace, local);
        Ok(self.schema.add_element(name, of_type, meta))
    }

    pub(super) fn complex_type(&mut self, line: &'d Line, namespace: &Arc<str>) -> Result<ComplexId> {
        let mut body = Body { namespace, attributes: Vec::new(), type_rules: TypeRules::default() };
        let parts = self.parts(line, &mut body)?;
        let content = if parts.is_empty() {
            Content::Empty
        } else {
            Content::Elements { particle: Particle::once(Term::Sequence(parts)), mixed: false }
        };
        let complex = ComplexType { attributes: body.attributes, content, ..ComplexType::default() };
        let id = self.schema.add_complex(complex);
        self.type_rules.insert(id, body.type_rules);
        Ok(id)
    }

    /// Returns the child elements under a line, and adds its attributes and rules to `body`.
    fn parts(&mut self, parent: &'d Line, body: &mut Body<'_>) -> Result<Vec<Particle>> {
        let mut parts = Vec::new();
        for line in &parent.children {
            let mut cursor = line.cursor();
            if let Some(condition) = Condition::parse(&mut cursor)? {
                condition.add_to(&mut body.type_rules, &mut self.schema, None)?;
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
                "any" => Some(Term::Any(Wildcard::any(Process::Skip))),
                _ => self.member(name, min, cursor, body)?,
            };
            parts.extend(term.map(|term| Particle { term, min, max }));
        }
        Ok(parts)
    }

    /// An `at` line: conditions on a field further down, such as one of a named type.
    fn conditions_at(&mut self, mut cursor: Cursor<'d>, body: &mut Body<'_>) -> Result<()> {
        let Ok(Ast::Path(path @ Path { absolute: false, up: 0, .. })) = rules::parse(cursor.require_word()?)
        else {
            return Err(cursor.line.error("`at` needs a path that leads down"));
        };
        while cursor.has_clause() {
            let condition = Condition::parse(&mut cursor)?.ok_or_else(|| cursor.unexpected())?;
            condition.add_to(&mut body.type_rules, &mut self.schema, Some(&path))?;
        }
        Ok(())
    }

    /// Reads a field. An element is returned, and an attribute is added to `body`.
    fn member(
        &mut self,
        name: &str,
        min: u64,
        cursor: Cursor<'d>,
        body: &mut Body<'_>,
    ) -> Result<Option<Term>> {
        let line = cursor.line;
        let (of_type, meta, conditions) = self.field(cursor, body.namespace)?;
        let attribute = name.strip_prefix('@');
        let elements = if attribute.is_some() { Vec::new() } else { vec![name.to_owned()] };
        let path = Path { elements, attribute: attribute.map(str::to_owned), ..Path::default() };
        for condition in conditions {
            condition.add_to(&mut body.type_rules, &mut self.schema, Some(&path))?;
        }
        let Some(local) = attribute else {
            let name = self.schema.name(body.namespace, name);
            return Ok(Some(Term::Element(self.schema.add_element(name, of_type, meta))));
        };
        let TypeRef::Simple(of_type) = of_type else {
            return Err(line.error("an attribute cannot have fields"));
        };
        if body.attributes.iter().any(|other| *other.name.local == *local) {
            return Err(line.error(format!("{name} is declared twice")));
        }
        let name = self.schema.name(&Arc::default(), local);
        body.attributes.push(AttributeUse { name, of_type, required: min > 0, meta });
        Ok(None)
    }

    /// The rest of a field's line, after its name.
    fn field(
        &mut self,
        mut cursor: Cursor<'d>,
        namespace: &Arc<str>,
    ) -> Result<(TypeRef, FieldMeta, Vec<Condition<'d>>)> {
        let mut spec = TypeSpec::default();
        let mut meta = FieldMeta::default();
        let mut conditions = Vec::new();
        while cursor.has_clause() {
            if let Some(label) = cursor.label() {
                meta.label = label;
            } else if cursor.eat("inferred") {
                meta.inferred = true;
            } else if cursor.eat("shared") {
                meta.shared = true;
            } else if cursor.eat("typical") {
                meta.typical = true;
            } else if cursor.eat("records") {
                meta.is_record = true;
            } else if cursor.eat("ordinal") {
                meta.derived = Derived::Ordinal;
            } else if let Some(condition) = Condition::parse(&mut cursor)? {
                meta.derived = condition.derives().unwrap_or(meta.derived);
                conditions.push(condition);
            } else if !self.type_clause(&mut spec, &mut cursor)? {
                return Err(cursor.unexpected());
            }
        }
        let of_type = self.finish_type(spec, cursor.line, namespace)?;
        if meta.label.is_empty() {
            meta.label = match of_type {
                TypeRef::Complex(id) => self.schema[id].label.clone(),
                TypeRef::Simple(id) => {
                    let mut labels = self.schema.lineage(id).map(|each| &each.label);
                    labels.find(|label| !label.is_empty()).cloned().unwrap_or_default()
                }
            };
        }
        Ok((of_type, meta, conditions))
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
