//! `xs:attribute`, `xs:attributeGroup` and wildcards.

use std::sync::Arc;

use super::reader::{Node, Reader};
use crate::schema::simple::Builtin;
use crate::schema::{AttributeUse, ComplexType, Derivation, Name, Process, Result, Wildcard};
use crate::text::text;

/// The most attributes of one type. The limit is needed because they are searched one by one.
const MAX_ATTRIBUTES: usize = 5000;

#[derive(Default)]
pub struct Attributes {
    pub list: Vec<AttributeUse>,
    pub wildcard: Option<Wildcard>,
    prohibited: Vec<Name>,
}

impl<'a> Reader<'a> {
    pub(super) fn attributes(&mut self, parent: Node<'a>, found: &mut Attributes) -> Result<()> {
        for node in parent.children() {
            match node.kind() {
                "attribute" => {
                    self.count_parts(node, 1)?;
                    let attribute = self.attribute(node)?;
                    match node.get("use") {
                        Some("prohibited") => found.prohibited.push(attribute.name),
                        _ if found.list.iter().any(|other| other.name == attribute.name) => {}
                        None | Some("optional" | "required") => found.list.push(attribute),
                        Some(_) => return Err(node.bad_value("use")),
                    }
                    within_limit(node, found.list.len() + found.prohibited.len())?;
                }
                "attributeGroup" => {
                    let group = self.global(node, "attributeGroup", node.require("ref")?)?;
                    self.nested(node, |reader| reader.attributes(group, found))?;
                }
                "anyAttribute" => {
                    let own = wildcard(node)?;
                    found.wildcard = Some(match &found.wildcard {
                        Some(other) => combine(&own, other, |one, other| one && other),
                        None => own,
                    });
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn attribute(&mut self, node: Node<'a>) -> Result<AttributeUse> {
        let referred = node.get("ref").map(|written| self.global(node, "attribute", written)).transpose()?;
        let decl = referred.unwrap_or(node);
        let of_type = self.simple_of(decl, "type")?.unwrap_or(Builtin::AnySimple.id());
        let mut meta = decl.meta();
        let own = node.meta();
        meta.default = own.default.or(meta.default);
        meta.fixed = own.fixed.or(meta.fixed);
        let labels = [own.label, meta.label, self.schema[of_type].label.clone()];
        meta.label = labels.into_iter().find(|label| !label.is_empty()).unwrap_or_default();
        let name = self.declared_name(decl)?;
        Ok(AttributeUse { name, of_type, required: node.get("use") == Some("required"), meta })
    }
}

impl Attributes {
    pub fn inheriting(mut self, base: Option<(&ComplexType, Derivation)>) -> Self {
        let Some((base, derivation)) = base else { return self };
        let is_dropped =
            |name: &Name| derivation == Derivation::Restriction && self.prohibited.contains(name);
        let is_redeclared = |name: &Name| self.list.iter().any(|own| own.name == *name);
        let kept =
            base.attributes.iter().filter(|each| !is_dropped(&each.name) && !is_redeclared(&each.name));
        self.list = kept.cloned().chain(self.list.iter().cloned()).collect();
        if let (Some(inherited), Derivation::Extension) = (&base.any_attribute, derivation) {
            self.wildcard = Some(match self.wildcard {
                Some(own) => combine(&own, inherited, |one, other| one || other),
                None => inherited.clone(),
            });
        }
        self
    }
}

pub fn within_limit(node: Node<'_>, attributes: usize) -> Result<()> {
    if attributes <= MAX_ATTRIBUTES {
        return Ok(());
    }
    Err(node.unsupported(text!(
        "тип, у которого больше {MAX_ATTRIBUTES} атрибутов",
        "a type with more than {MAX_ATTRIBUTES} attributes"
    )))
}

pub fn wildcard(node: Node<'_>) -> Result<Wildcard> {
    let process = match node.get("processContents") {
        None | Some("strict") => Process::Strict,
        Some("lax") => Process::Lax,
        Some("skip") => Process::Skip,
        Some(_) => return Err(node.bad_value("processContents")),
    };
    let target = &node.source.namespace;
    let namespace = |word: &str| match word {
        "##targetNamespace" => target.clone(),
        "##local" => Arc::default(),
        uri => uri.into(),
    };
    let (namespaces, negated) = match node.get("namespace").unwrap_or("##any") {
        "##any" => (Vec::new(), true),
        "##other" => (vec![target.clone(), Arc::default()], true),
        list => (list.split_whitespace().map(namespace).collect(), false),
    };
    Ok(Wildcard { namespaces, negated, process })
}

/// The union or the intersection of two wildcards, with the `processContents` of the first.
fn combine(own: &Wildcard, other: &Wildcard, allows: impl Fn(bool, bool) -> bool) -> Wildcard {
    let negated = allows(own.negated, other.negated);
    let named = own.namespaces.iter().chain(&other.namespaces);
    let mut namespaces: Vec<_> =
        named.filter(|uri| allows(own.allows(uri), other.allows(uri)) != negated).cloned().collect();
    namespaces.sort();
    namespaces.dedup();
    Wildcard { namespaces, negated, process: own.process }
}
