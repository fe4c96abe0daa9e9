//! One model for every format, whether it was read from a definition or from an XSD.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use super::automaton::Automaton;
use super::identity::Constraint;
use super::name::{Name, Symbols};
use super::particle::{ElementId, Particle, Process, Term, UNBOUNDED, Wildcard};
use super::rules::{Formula, Path, Probes, Rule};
use super::simple::{Builtin, SimpleType};
use crate::text::Text;

pub struct Schema {
    pub elements: Vec<ElementDecl>,
    /// Starts with the built-in types, in the order of [`Builtin::ALL`].
    pub simple: Vec<SimpleType>,
    /// Starts with `xs:anyType`.
    pub complex: Vec<ComplexType>,
    /// The global elements.
    pub roots: Vec<ElementId>,
    pub global_attributes: Vec<AttributeUse>,
    pub symbols: Symbols,
    pub probes: Probes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SimpleId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ComplexId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeRef {
    Simple(SimpleId),
    Complex(ComplexId),
}

/// How a sample or a written document fills a field in.
#[derive(Clone, Debug, Default)]
pub enum Derived {
    #[default]
    No,
    /// The file's name without its extension.
    FileId,
    /// The number of the sibling elements of this name.
    Count(String),
    /// The number of the record that holds the field.
    Ordinal,
}

/// The properties of an element or an attribute, besides its name and type.
#[derive(Clone, Default)]
pub struct FieldMeta {
    pub label: Text,
    pub default: Option<String>,
    pub fixed: Option<String>,
    pub derived: Derived,
    /// The order had no table for this field, so the field and its children are inferred from similar formats.
    pub inferred: bool,
    /// A sample gives the field the same value in every record, as with a sender's details.
    pub shared: bool,
    /// The field is optional, but real documents have it, so the default sample has it too.
    pub typical: bool,
    /// The document is a list of these elements.
    pub is_record: bool,
}

pub struct ElementDecl {
    pub name: Name,
    pub of_type: TypeRef,
    pub meta: FieldMeta,
    pub nillable: bool,
    pub is_abstract: bool,
    /// The derivations that `xsi:type` may not use here.
    pub blocked: Vec<Derivation>,
    pub rules: Vec<Arc<Rule>>,
    pub formulas: Vec<Arc<Formula>>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone)]
pub struct AttributeUse {
    pub name: Name,
    pub of_type: SimpleId,
    pub required: bool,
    pub meta: FieldMeta,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    Extension,
    Restriction,
}

/// A complex type with everything that it inherits spelled out.
#[derive(Default)]
pub struct ComplexType {
    pub name: Option<Name>,
    pub label: Text,
    pub base: Option<(TypeRef, Derivation)>,
    pub is_abstract: bool,
    pub blocked: Vec<Derivation>,
    pub attributes: Vec<AttributeUse>,
    pub any_attribute: Option<Wildcard>,
    pub content: Content,
    pub automaton: OnceLock<Automaton>,
}

#[derive(Clone, Default)]
pub enum Content {
    #[default]
    Empty,
    Simple(SimpleId),
    Elements {
        particle: Particle,
        mixed: bool,
    },
}

impl Default for Schema {
    fn default() -> Self {
        Self::new()
    }
}

impl Schema {
    pub const ANY_TYPE: TypeRef = TypeRef::Complex(ComplexId(0));

    pub fn new() -> Self {
        let anything = Wildcard::any(Process::Lax);
        let particle = Particle { term: Term::Any(anything.clone()), min: 0, max: UNBOUNDED };
        let any_type = ComplexType {
            any_attribute: Some(anything),
            content: Content::Elements { particle, mixed: true },
            ..ComplexType::default()
        };
        Self {
            elements: Vec::new(),
            simple: Builtin::ALL.iter().map(|&builtin| SimpleType::builtin(builtin)).collect(),
            complex: vec![any_type],
            roots: Vec::new(),
            global_attributes: Vec::new(),
            symbols: Symbols::default(),
            probes: Probes::default(),
        }
    }

    pub fn name(&mut self, namespace: &Arc<str>, local: &str) -> Name {
        Name { namespace: namespace.clone(), local: local.into(), symbol: self.symbols.intern(local) }
    }

    pub fn add_element(&mut self, name: Name, of_type: TypeRef, meta: FieldMeta) -> ElementId {
        self.elements.push(ElementDecl {
            name,
            of_type,
            meta,
            nillable: false,
            is_abstract: false,
            blocked: Vec::new(),
            rules: Vec::new(),
            formulas: Vec::new(),
            constraints: Vec::new(),
        });
        ElementId(self.elements.len() - 1)
    }

    pub fn add_simple(&mut self, simple: SimpleType) -> SimpleId {
        self.simple.push(simple);
        SimpleId(self.simple.len() - 1)
    }

    pub fn add_complex(&mut self, complex: ComplexType) -> ComplexId {
        self.complex.push(complex);
        ComplexId(self.complex.len() - 1)
    }

    pub fn root(&self, namespace: &str, local: &str) -> Option<ElementId> {
        self.roots.iter().copied().find(|&id| self[id].name.is(namespace, local))
    }

    pub fn complex_of(&self, of_type: TypeRef) -> Option<&ComplexType> {
        match of_type {
            TypeRef::Complex(id) => Some(&self[id]),
            TypeRef::Simple(_) => None,
        }
    }

    /// The type of an element's text, if it holds text alone.
    pub fn text_type(&self, of_type: TypeRef) -> Option<SimpleId> {
        match of_type {
            TypeRef::Simple(id) => Some(id),
            TypeRef::Complex(id) => match self[id].content {
                Content::Simple(id) => Some(id),
                _ => None,
            },
        }
    }

    pub fn attributes(&self, of_type: TypeRef) -> &[AttributeUse] {
        self.complex_of(of_type).map_or(&[], |complex| &complex.attributes)
    }

    /// An attribute by its local name.
    pub fn attribute(&self, of_type: TypeRef, local: &str) -> Option<&AttributeUse> {
        self.attributes(of_type).iter().find(|each| *each.name.local == *local)
    }

    /// The content model of a type that has child elements.
    pub fn particle(&self, of_type: TypeRef) -> Option<&Particle> {
        match &self.complex_of(of_type)?.content {
            Content::Elements { particle, .. } => Some(particle),
            _ => None,
        }
    }

    /// The compiled content model of a type that has child elements.
    pub fn automaton(&self, of_type: TypeRef) -> Option<&Automaton> {
        let complex = self.complex_of(of_type)?;
        let Content::Elements { particle, .. } = &complex.content else { return None };
        Some(complex.automaton.get_or_init(|| Automaton::compile(particle, &|id| self[id].name.clone())))
    }

    /// A child by its local name, and whether it may repeat.
    pub fn child(&self, of_type: TypeRef, local: &str) -> Option<(ElementId, bool)> {
        let mut leaves = self.automaton(of_type)?.leaves.iter();
        leaves.find_map(|leaf| {
            Some((leaf.element().filter(|&id| *self[id].name.local == *local)?, leaf.repeatable))
        })
    }

    /// The type of the value that a path leads down to.
    pub fn value_type(&self, from: ElementId, path: &Path) -> Option<SimpleId> {
        let id =
            path.elements.iter().try_fold(from, |id, step| Some(self.child(self[id].of_type, step)?.0))?;
        let Some(name) = &path.attribute else { return self.text_type(self[id].of_type) };
        Some(self.attribute(self[id].of_type, name)?.of_type)
    }

    /// Each child once, in the order of the content model, and whether it may repeat.
    pub fn children(&self, of_type: TypeRef) -> Vec<(ElementId, bool)> {
        let mut children: Vec<(ElementId, bool)> = Vec::new();
        for leaf in self.automaton(of_type).into_iter().flat_map(|automaton| &automaton.leaves) {
            let is_new =
                |id: &ElementId| children.iter().all(|(known, _)| self[*known].name != self[*id].name);
            children.extend(leaf.element().filter(is_new).map(|id| (id, leaf.repeatable)));
        }
        children
    }

    /// Every element that may stand somewhere inside this one, nearest first.
    pub fn descendants(&self, root: ElementId) -> Vec<ElementId> {
        let mut found = vec![root];
        let mut seen = foldhash::HashSet::default();
        let mut index = 0;
        while let Some(&id) = found.get(index) {
            let leaves = self.automaton(self[id].of_type).into_iter().flat_map(|automaton| &automaton.leaves);
            found.extend(leaves.filter_map(|leaf| leaf.element()).filter(|&child| seen.insert(child)));
            index += 1;
        }
        found.split_off(1)
    }
}

macro_rules! arena {
    ($id:ty, $field:ident, $item:ty) => {
        impl Index<$id> for Schema {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Schema {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    };
}

arena!(ElementId, elements, ElementDecl);
arena!(SimpleId, simple, SimpleType);
arena!(ComplexId, complex, ComplexType);
