//! `xs:element` and substitution groups.

use super::reader::{Node, Reader};
use crate::schema::{ElementId, FieldMeta, Particle, Result, Schema, Term, TypeRef};
use crate::text::text;

impl<'a> Reader<'a> {
    /// Declares an element. [`Reader::complete_element`] gives it its type.
    pub(super) fn element(&mut self, node: Node<'a>) -> Result<ElementId> {
        if let Some(&id) = self.elements.get(&node.id()) {
            return Ok(id);
        }
        let name = self.declared_name(node)?;
        let id = self.schema.add_element(name, Schema::ANY_TYPE, node.meta());
        let decl = &mut self.schema[id];
        decl.nillable = node.flag("nillable");
        decl.is_abstract = node.flag("abstract");
        decl.blocked = node.blocked();
        self.elements.insert(node.id(), id);
        self.untyped.push((id, node));
        Ok(id)
    }

    pub(super) fn complete_element(&mut self, id: ElementId, node: Node<'a>) -> Result<()> {
        let of_type = self.element_type(node)?;
        self.schema[id].of_type = of_type;
        if self.schema[id].meta.label.is_empty() {
            self.schema[id].meta.label = match of_type {
                TypeRef::Simple(simple) => self.schema[simple].label.clone(),
                TypeRef::Complex(complex) => self.schema[complex].label.clone(),
            };
        }
        for key in node.children().filter(|child| matches!(child.kind(), "unique" | "key" | "keyref")) {
            let constraint = self.constraint(key)?;
            self.schema[id].constraints.push(constraint);
        }
        Ok(())
    }

    /// A reference to the head of a substitution group is a choice among its members.
    pub(super) fn element_term(&mut self, node: Node<'a>) -> Result<Term> {
        let Some(written) = node.get("ref") else { return self.element(node).map(Term::Element) };
        let head = self.global(node, "element", written)?;
        let mut members = vec![head];
        let mut index = usize::from(head.blocks("substitution"));
        while let Some(member) = members.get(index) {
            let more = self.substitutes.get(&member.id()).into_iter().flatten();
            let more: Vec<Node<'a>> =
                more.copied().filter(|new| members.iter().all(|old| old.id() != new.id())).collect();
            members.extend(more);
            index += 1;
        }
        if members.len() == 1 {
            return self.element(head).map(Term::Element);
        }
        if !head.blocked().is_empty() {
            return Err(head.unsupported(text!(
                "block у главы группы подстановки",
                "block on the head of a substitution group"
            )));
        }
        self.count_parts(node, members.len())?;
        let parts =
            members.into_iter().map(|member| Ok(Particle::once(Term::Element(self.element(member)?))));
        parts.collect::<Result<_>>().map(Term::Choice)
    }

    fn element_type(&mut self, node: Node<'a>) -> Result<TypeRef> {
        match (node.get("type"), node.child(&["simpleType", "complexType"]), node.get("substitutionGroup")) {
            (Some(written), ..) => self.named_type(node, written),
            (_, Some(inline), _) => self.type_of(inline),
            (.., Some(head)) => {
                let head = self.global(node, "element", head)?;
                self.nested(node, |reader| reader.element_type(head))
            }
            _ => Ok(Schema::ANY_TYPE),
        }
    }
}

impl Node<'_> {
    pub(super) fn meta(self) -> FieldMeta {
        let verbatim = |attribute: &str| self.xml.attribute(attribute).map(str::to_owned);
        FieldMeta {
            label: self.label(),
            default: verbatim("default"),
            fixed: verbatim("fixed"),
            ..FieldMeta::default()
        }
    }
}
