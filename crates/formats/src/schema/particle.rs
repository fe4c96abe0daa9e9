//! Content models as declared (XSD 1.0, part 1, sections 3.8 to 3.10).

use std::sync::Arc;

pub const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ElementId(pub usize);

#[derive(Clone)]
pub struct Particle {
    pub term: Term,
    pub min: u64,
    pub max: u64,
}

#[derive(Clone)]
pub enum Term {
    Element(ElementId),
    Any(Wildcard),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    All(Vec<Particle>),
}

#[derive(Clone, Debug)]
pub struct Wildcard {
    /// The empty string stands for "no namespace".
    pub namespaces: Vec<Arc<str>>,
    /// Any namespace but the listed ones.
    pub negated: bool,
    pub process: Process,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Process {
    Strict,
    Lax,
    Skip,
}

impl Wildcard {
    /// A wildcard that allows every namespace.
    pub fn any(process: Process) -> Self {
        Self { namespaces: Vec::new(), negated: true, process }
    }

    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|listed| **listed == *namespace) != self.negated
    }
}

impl Particle {
    pub fn once(term: Term) -> Self {
        Self { term, min: 1, max: 1 }
    }

    /// The elements that must occur whichever branches are chosen.
    pub fn required(&self) -> Vec<ElementId> {
        match &self.term {
            _ if self.min == 0 => Vec::new(),
            Term::Element(id) => vec![*id],
            Term::Choice(parts) if parts.len() > 1 => Vec::new(),
            _ => self.parts().iter().flat_map(Self::required).collect(),
        }
    }

    /// The particles of a group; none for an element or a wildcard.
    pub fn parts(&self) -> &[Self] {
        match &self.term {
            Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) => parts,
            Term::Element(_) | Term::Any(_) => &[],
        }
    }
}
