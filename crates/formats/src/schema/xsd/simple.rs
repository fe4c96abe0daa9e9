//! `xs:simpleType` and facets.

use super::grammar::MEMBERS;
use super::reader::{Node, Reader};
use crate::schema::simple::{Bound, Builtin, Code, Pattern, SimpleType, Value, Variety, Whitespace};
use crate::schema::{Result, SimpleId, TypeRef};
use crate::text::text;

impl<'a> Reader<'a> {
    pub(super) fn simple_type(&mut self, node: Node<'a>) -> Result<SimpleId> {
        let method = node.method()?;
        let mut simple = match method.kind() {
            "list" => SimpleType::new(Variety::List(self.require_simple(method, "itemType")?)),
            "union" => {
                let mut members = Vec::new();
                for written in method.get("memberTypes").unwrap_or_default().split_whitespace() {
                    members.push(simple_only(self.named_type(method, written)?, method)?);
                }
                for inline in method.children() {
                    members.push(simple_only(self.type_of(inline)?, inline)?);
                }
                SimpleType::new(Variety::Union(members))
            }
            _ => {
                if let Some(member) = method.child(&Vec::from_iter(MEMBERS.split(' '))) {
                    return Err(member.error(text!(
                        "У простого типа не бывает полей.",
                        "A simple type cannot have fields."
                    )));
                }
                let base = self.require_simple(method, "base")?;
                self.restriction(method, base)?
            }
        };
        simple.label = node.label();
        if let Some(local) = node.get("name") {
            simple.name = Some(self.schema.name(&node.source.namespace, local));
            let has_this_name =
                |known: &&SimpleType| known.name.as_ref().is_some_and(|name| *name.local == *local);
            if let Some(known) = self.known.iter().find(has_this_name) {
                simple.check_digits = known.check_digits;
                simple.like.clone_from(&known.like);
            }
        }
        let id = self.schema.add_simple(simple);
        self.count_parts(node, self.breadth(id))?;
        Ok(id)
    }

    /// The simple type that an attribute of `node` names, or that is written inside it.
    pub(super) fn simple_of(&mut self, node: Node<'a>, attribute: &str) -> Result<Option<SimpleId>> {
        let found = match (node.get(attribute), node.child(&["simpleType"])) {
            (Some(written), _) => self.named_type(node, written)?,
            (None, Some(inline)) => self.type_of(inline)?,
            (None, None) => return Ok(None),
        };
        simple_only(found, node).map(Some)
    }

    /// `base` narrowed by the facets under `node`.
    pub(super) fn restriction(&mut self, node: Node<'a>, base: SimpleId) -> Result<SimpleType> {
        let mut simple = SimpleType::restricting(&self.schema, base);
        let builtin = if let Variety::Atomic(builtin) = simple.variety { Some(builtin) } else { None };
        for facet in node.children() {
            let kind = facet.kind();
            if matches!(kind, "attribute" | "attributeGroup" | "anyAttribute" | "simpleType") {
                continue;
            }
            let value = facet.require("value")?;
            let facets = &mut simple.facets;
            let verbatim = facet.xml.attribute("value").unwrap_or(value);
            if !applies(kind, &simple.variety) {
                let base = builtin.map_or("list, union", Builtin::name);
                return Err(
                    facet.unsupported(text!("xs:{kind} для типа {base}", "xs:{kind} on the type {base}"))
                );
            }
            match kind {
                "length" => {
                    facets.min_length = facet.number("value")?;
                    facets.max_length = facets.min_length;
                }
                "minLength" => facets.min_length = facet.number("value")?,
                "maxLength" => facets.max_length = facet.number("value")?,
                "totalDigits" => facets.total_digits = facet.number("value")?,
                "fractionDigits" => facets.fraction_digits = facet.number("value")?,
                "pattern" => {
                    facets.patterns.push(Pattern::new(verbatim).map_err(|error| facet.error(error.0))?)
                }
                "enumeration" => facets.codes.push(Code {
                    value: simple.whitespace.apply(verbatim).into_owned(),
                    label: facet.label(),
                }),
                "whiteSpace" => {
                    let named = Whitespace::NAMES.iter().find(|(name, _)| *name == value);
                    simple.whitespace = named.ok_or_else(|| facet.bad_value("value"))?.1;
                }
                _ => {
                    if builtin.is_none_or(|builtin| Value::parse(builtin, value).is_none()) {
                        return Err(facet.bad_value("value"));
                    }
                    let side = if kind.starts_with("min") { &mut facets.lower } else { &mut facets.upper };
                    *side = Some(Bound { value: value.to_owned(), inclusive: kind.ends_with("Inclusive") });
                }
            }
        }
        Ok(simple)
    }

    fn require_simple(&mut self, node: Node<'a>, attribute: &str) -> Result<SimpleId> {
        self.simple_of(node, attribute)?.ok_or_else(|| node.bad_value(attribute))
    }

    /// How many types checking one value may have to try. Unions of unions multiply.
    fn breadth(&self, id: SimpleId) -> usize {
        match &self.schema[id].variety {
            Variety::Atomic(_) => 1,
            Variety::List(item) => 1 + self.breadth(*item),
            Variety::Union(members) => 1 + members.iter().map(|&member| self.breadth(member)).sum::<usize>(),
        }
    }
}

fn simple_only(found: TypeRef, user: Node<'_>) -> Result<SimpleId> {
    match found {
        TypeRef::Simple(id) => Ok(id),
        TypeRef::Complex(_) => {
            Err(user.error(text!("Здесь нужен простой тип.", "A simple type is needed here.")))
        }
    }
}

/// XSD 1.0, part 2, section 4.1.5. An enumeration of QNames is refused, since its prefixes belong to the schema.
fn applies(facet: &str, variety: &Variety) -> bool {
    let Variety::Atomic(builtin) = *variety else {
        return matches!(facet, "pattern" | "enumeration")
            || (matches!(variety, Variety::List(_))
                && matches!(facet, "length" | "minLength" | "maxLength" | "whiteSpace"));
    };
    let is_ordered = builtin.is_decimal()
        || builtin.layout().is_some()
        || matches!(builtin, Builtin::Float | Builtin::Double | Builtin::Duration);
    match facet {
        "pattern" | "whiteSpace" => true,
        "enumeration" => builtin != Builtin::QName,
        "length" | "minLength" | "maxLength" => !is_ordered && builtin != Builtin::Boolean,
        "totalDigits" | "fractionDigits" => builtin.is_decimal(),
        _ => is_ordered,
    }
}
