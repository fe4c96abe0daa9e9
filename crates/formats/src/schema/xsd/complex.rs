//! `xs:complexType`, its derivation and its content model (XSD 1.0, part 1, section 3.4.2).

use super::attributes::{self, Attributes};
use super::reader::{Node, Reader};
use crate::schema::automaton::{Automaton, MAX_LEAVES};
use crate::schema::{ComplexId, ComplexType, Content, Derivation, Particle, Result, Term, TypeRef};
use crate::text::text;

const GROUPS: [&str; 4] = ["sequence", "choice", "all", "group"];

impl<'a> Reader<'a> {
    pub(super) fn complex_type(&mut self, node: Node<'a>) -> Result<ComplexId> {
        let wrapper = node.child(&["simpleContent", "complexContent"]);
        let mut method = None;
        let mut base = None;
        if let Some(wrapper) = wrapper {
            let inner = wrapper.method()?;
            let derivation =
                if inner.kind() == "extension" { Derivation::Extension } else { Derivation::Restriction };
            base = Some((self.named_type(inner, inner.require("base")?)?, derivation));
            method = Some(inner);
        }
        let body = method.unwrap_or(node);
        let mixed = wrapper.filter(|wrapper| wrapper.get("mixed").is_some()).unwrap_or(node).flag("mixed");
        let content = match base {
            Some((base, derivation)) if wrapper.is_some_and(|wrapper| wrapper.kind() == "simpleContent") => {
                self.simple_content(body, base, derivation)?
            }
            _ => self.complex_content(body, base, mixed)?,
        };
        if matches!(&content, Content::Elements { particle, .. } if Automaton::size(particle) > MAX_LEAVES) {
            return Err(node.unsupported(text!(
                "модель содержимого, в которой с повторами групп больше {MAX_LEAVES} элементов",
                "a content model of more than {MAX_LEAVES} elements, counting the repeats of its groups"
            )));
        }
        let mut own = Attributes::default();
        self.attributes(body, &mut own)?;
        let Attributes { list, wildcard, .. } =
            own.inheriting(base.and_then(|(base, how)| Some((self.schema.complex_of(base)?, how))));
        attributes::within_limit(node, list.len())?;
        self.count_parts(node, list.len())?;
        let name = node.get("name").map(|local| self.schema.name(&node.source.namespace, local));
        Ok(self.schema.add_complex(ComplexType {
            name,
            label: node.label(),
            base,
            is_abstract: node.flag("abstract"),
            blocked: node.blocked(),
            attributes: list,
            any_attribute: wildcard,
            content,
            ..ComplexType::default()
        }))
    }

    fn simple_content(&mut self, body: Node<'a>, base: TypeRef, derivation: Derivation) -> Result<Content> {
        let inline = body.child(&["simpleType"]).map(|inline| self.type_of(inline)).transpose()?;
        let (Some(simple), None) = (self.schema.text_type(inline.unwrap_or(base)), body.child(&GROUPS))
        else {
            return Err(body.error(text!(
                "У xs:simpleContent должно быть простое содержимое.",
                "xs:simpleContent needs simple content."
            )));
        };
        if derivation == Derivation::Extension {
            return Ok(Content::Simple(simple));
        }
        let restricted = self.restriction(body, simple)?;
        Ok(Content::Simple(self.schema.add_simple(restricted)))
    }

    fn complex_content(
        &mut self,
        body: Node<'a>,
        base: Option<(TypeRef, Derivation)>,
        mixed: bool,
    ) -> Result<Content> {
        if let Some(facet) = body.children().find(|child| child.get("value").is_some()) {
            return Err(facet.error(text!(
                "Ограничения значения бывают только у простого содержимого.",
                "Only simple content has facets."
            )));
        }
        let is_void = |group: &Node<'_>| match group.kind() {
            _ if group.get("maxOccurs") == Some("0") => true,
            "sequence" | "all" => group.children().next().is_none(),
            "choice" => group.children().next().is_none() && group.get("minOccurs") == Some("0"),
            _ => false,
        };
        let own = match body.child(&GROUPS) {
            Some(group) if !is_void(&group) => Some(self.particle(group)?),
            _ => mixed.then(|| Particle::once(Term::Sequence(Vec::new()))),
        };
        let inherited = match base {
            Some((TypeRef::Simple(_), _)) => {
                return Err(body.error(text!("Здесь нужен сложный тип.", "A complex type is needed here.")));
            }
            Some((TypeRef::Complex(id), Derivation::Extension)) => self.schema[id].content.clone(),
            _ => Content::Empty,
        };
        let particle = match (inherited, own) {
            (inherited, None) => return Ok(inherited),
            (Content::Empty, Some(own)) => own,
            (Content::Elements { particle, .. }, Some(own)) => {
                self.count_parts(body, Automaton::size(&particle) as usize)?;
                Particle::once(Term::Sequence(vec![particle, own]))
            }
            (Content::Simple(_), Some(_)) => {
                return Err(body.error(text!(
                    "К простому содержимому нельзя добавить элементы.",
                    "Simple content cannot gain elements."
                )));
            }
        };
        if has_inner_all(&particle) || (matches!(particle.term, Term::All(_)) && particle.max > 1) {
            return Err(body.unsupported(text!(
                "xs:all с повтором или внутри другой группы",
                "xs:all that repeats or stands inside another group"
            )));
        }
        Ok(Content::Elements { particle, mixed })
    }

    fn particle(&mut self, node: Node<'a>) -> Result<Particle> {
        let min = node.number("minOccurs")?.unwrap_or(1);
        let max = node.number("maxOccurs")?.unwrap_or(1);
        if min > max {
            return Err(node.bad_value("minOccurs"));
        }
        Ok(Particle { term: self.nested(node, |reader| reader.term(node))?, min, max })
    }

    fn term(&mut self, node: Node<'a>) -> Result<Term> {
        match node.kind() {
            "element" => return self.element_term(node),
            "any" => return attributes::wildcard(node).map(Term::Any),
            "group" => {
                let group = self.global(node, "group", node.require("ref")?)?;
                let empty = || group.error(text!("Группа пуста.", "The group is empty."));
                return Ok(self.particle(group.child(&GROUPS).ok_or_else(empty)?)?.term);
            }
            _ => {}
        }
        let parts = node.children().map(|child| self.particle(child)).collect::<Result<Vec<_>>>()?;
        match node.kind() {
            "sequence" => Ok(Term::Sequence(parts)),
            "choice" => Ok(Term::Choice(parts)),
            _ if parts.iter().all(|part| matches!(part.term, Term::Element(_)) && part.max <= 1) => {
                Ok(Term::All(parts))
            }
            _ => Err(node.unsupported(text!(
                "повтор или группа подстановки внутри xs:all",
                "a repeat or a substitution group inside xs:all"
            ))),
        }
    }
}

fn has_inner_all(particle: &Particle) -> bool {
    particle.parts().iter().any(|part| matches!(part.term, Term::All(_)) || has_inner_all(part))
}
