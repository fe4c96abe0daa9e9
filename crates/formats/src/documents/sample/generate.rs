//! Generates a document from its schema. Each field depends only on the seed and its path, so one can change alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDate;
use fastrand::Rng;

use super::{Detail, SampleOptions};
use crate::documents::Format;
use crate::documents::random::value_as_of;
use crate::schema::simple::today_in_moscow;
use crate::schema::{
    ComplexId, Derived, ElementId, FieldMeta, Particle, Process, Schema, SimpleId, Term, TypeRef, Wildcard,
};
use crate::xml::Element;

/// Below this depth, and past this many elements, nothing optional is added.
const FULL_DEPTH: usize = 14;
const FULL_ELEMENTS: usize = 3000;
/// A schema may require itself without end, so generation stops at these limits.
const MAX_DEPTH: usize = 60;
const MAX_ELEMENTS: usize = 100_000;

#[derive(Clone)]
pub struct Plan {
    pub format: Arc<Format>,
    pub root: ElementId,
    pub options: SampleOptions,
    /// What has been decided about some fields, by their paths without indexes.
    pub choices: BTreeMap<String, Choice>,
    pub record_path: Option<String>,
    /// Which record stands at `record_path`.
    pub record: u64,
    /// Which attempt at that record this is.
    pub attempt: u64,
    pub file_id: String,
    /// The day that the sample's dates are counted back from.
    pub today: NaiveDate,
}

#[derive(Clone, PartialEq)]
pub enum Choice {
    Absent,
    /// Present, with the value that this number draws.
    Drawn(u64),
    Exactly(String),
}

struct Generator<'p> {
    plan: &'p Plan,
    schema: &'p Schema,
    extra_records: u64,
    ancestors: Vec<TypeRef>,
    made: usize,
}

impl Plan {
    pub fn new(format: Arc<Format>, options: SampleOptions, record_path: Option<String>) -> Self {
        let choices = record_path.iter().map(|path| (path.clone(), Choice::Drawn(0))).collect();
        Self {
            file_id: format.header.id.clone(),
            root: format.root,
            format,
            options,
            choices,
            record_path,
            record: 0,
            attempt: 0,
            today: today_in_moscow(),
        }
    }

    /// Counts include `extra_records`, which the caller adds.
    pub fn generate(&self, extra_records: u64) -> Element {
        let schema = &self.format.schema;
        let mut generator = Generator { plan: self, schema, extra_records, ancestors: Vec::new(), made: 0 };
        generator.element(self.root, "", self.options.seed)
    }

    /// Whether the field at a path is one that real documents have.
    pub fn is_typical(&self, path: &str) -> bool {
        let schema = &self.format.schema;
        let (elements, attribute) = path.split_once("/@").unwrap_or((path, ""));
        let mut steps = elements.split('/').skip(2);
        let id = steps.try_fold(self.root, |id, step| Some(schema.child(schema[id].of_type, step)?.0));
        let Some(id) = id else { return false };
        let mut attributes = schema.attributes(schema[id].of_type).iter();
        match attribute {
            "" => schema[id].meta.typical,
            name => attributes.any(|each| each.meta.typical && *each.name.local == *name),
        }
    }

    /// Whether a field must be present or absent, going by the choices for it and for anything inside it.
    fn decision(&self, path: &str) -> Option<bool> {
        let inside = format!("{path}/");
        let mut below =
            self.choices.range(inside.clone()..).take_while(|(other, _)| other.starts_with(&inside));
        let own = self.choices.get(path).map(|choice| *choice != Choice::Absent);
        own.or_else(|| below.any(|(_, choice)| *choice != Choice::Absent).then_some(true))
    }
}

impl Generator<'_> {
    fn element(&mut self, id: ElementId, parent: &str, seed: u64) -> Element {
        let schema = self.schema;
        let decl = &self.schema[id];
        let path = format!("{parent}/{}", decl.name.local);
        let seed = if decl.meta.shared {
            self.plan.options.seed
        } else if self.plan.record_path.as_ref() == Some(&path) {
            mix(seed, "record", self.plan.attempt << 32 | self.plan.record)
        } else {
            seed
        };
        let mut element = decl.name.element();
        let of_type = self.concrete(decl.of_type, &mut element);
        self.made += 1;
        self.ancestors.push(of_type);
        if let Some(simple) = schema.text_type(of_type) {
            element.text = self.value(simple, &decl.meta, &path, seed);
        } else if let Some(particle) = schema.particle(of_type) {
            self.particle(particle, &path, seed, &mut element.children);
        }
        self.ancestors.pop();
        for attribute in schema.attributes(of_type) {
            let local = &attribute.name.local;
            let path = format!("{path}/@{local}");
            let is_wanted = self.wants(attribute.meta.typical, !schema[attribute.of_type].is_contextual());
            if attribute.required || self.plan.decision(&path).unwrap_or(is_wanted) {
                let value = match &attribute.meta.derived {
                    Derived::FileId => self.plan.file_id.clone(),
                    Derived::Count(name) => self.count(&element, &path, name).to_string(),
                    Derived::No | Derived::Ordinal => {
                        self.value(attribute.of_type, &attribute.meta, &path, seed)
                    }
                };
                element.push_attribute(attribute.name.namespace.clone(), local, value);
            }
        }
        element
    }

    /// Whether an optional field is made, if no rule has decided about it. A minimal sample is pruned afterwards.
    fn wants(&self, is_typical: bool, is_possible: bool) -> bool {
        is_typical || self.plan.options.detail == Detail::Full && is_possible
    }

    fn count(&self, element: &Element, attribute_path: &str, name: &str) -> u64 {
        let counted = attribute_path.rsplit_once('/').map(|(parent, _)| format!("{parent}/{name}"));
        let extra = if counted == self.plan.record_path { self.extra_records } else { 0 };
        extra + element.children.iter().filter(|child| child.local == name).count() as u64
    }

    /// An abstract type is replaced by one derived from it, which `xsi:type` names.
    fn concrete(&self, declared: TypeRef, element: &mut Element) -> TypeRef {
        let schema = self.schema;
        let fits =
            |id: &ComplexId| !schema[*id].is_abstract && schema.derives(TypeRef::Complex(*id), declared, &[]);
        if !schema.complex_of(declared).is_some_and(|complex| complex.is_abstract) {
            return declared;
        }
        let mut derived = (0..schema.complex.len()).map(ComplexId).filter(fits);
        let named = derived.find_map(|id| Some((id, schema[id].name.as_ref()?)));
        let Some((id, name)) = named else { return declared };
        element.name_type(&name.namespace, &name.local);
        TypeRef::Complex(id)
    }

    fn value(&self, of_type: SimpleId, meta: &FieldMeta, path: &str, seed: u64) -> String {
        let draw = match (&meta.fixed, self.plan.choices.get(path)) {
            (Some(value), _) | (_, Some(Choice::Exactly(value))) => return value.clone(),
            _ if matches!(meta.derived, Derived::Ordinal) => {
                let is_records =
                    path.rsplit_once('/').map(|(parent, _)| parent) == self.plan.record_path.as_deref();
                return (if is_records { self.plan.record + 1 } else { 1 }).to_string();
            }
            (_, Some(Choice::Drawn(draw))) => *draw,
            _ => 0,
        };
        value_as_of(self.schema, of_type, self.plan.today, &mut Rng::with_seed(mix(seed, path, draw)))
    }

    fn particle(&mut self, particle: &Particle, path: &str, seed: u64, out: &mut Vec<Element>) {
        let has_room = self.ancestors.len() < FULL_DEPTH && self.made < FULL_ELEMENTS;
        let optional = self
            .decision(particle, path)
            .unwrap_or(self.wants(self.is_typical(particle), has_room && self.is_simple(particle)));
        for copy in 0..particle.min.max(optional.into()).min(particle.max) {
            let seed = if copy == 0 { seed } else { mix(seed, path, copy) };
            match &particle.term {
                _ if self.ancestors.len() > MAX_DEPTH || self.made > MAX_ELEMENTS => return,
                Term::Element(id) => out.push(self.element(*id, path, seed)),
                Term::Any(wildcard) => out.extend(self.anything(wildcard, path, seed)),
                Term::Sequence(parts) | Term::All(parts) => {
                    for part in parts {
                        self.particle(part, path, seed, out);
                    }
                }
                Term::Choice(parts) => {
                    let rank = |(index, part): &(usize, &Particle)| {
                        let decided =
                            self.decision(part, path).map_or(1, |wanted| if wanted { 2 } else { 0 });
                        (
                            decided,
                            self.is_simple(part),
                            self.plan.options.detail == Detail::Typical && self.is_typical(part),
                            !self.is_flag(part),
                            mix(seed, path, (out.len() << 16 | index) as u64),
                        )
                    };
                    if let Some((_, part)) = parts.iter().enumerate().max_by_key(rank) {
                        self.particle(part, path, seed, out);
                    }
                }
            }
        }
    }

    fn decision(&self, particle: &Particle, path: &str) -> Option<bool> {
        match &particle.term {
            _ if self.plan.choices.is_empty() => None,
            Term::Element(id) => self.plan.decision(&format!("{path}/{}", self.schema[*id].name.local)),
            _ => particle.parts().iter().filter_map(|part| self.decision(part, path)).max(),
        }
    }

    /// Whether a particle has an element that is easy to generate: not a wildcard, not abstract and not recursive.
    fn is_simple(&self, particle: &Particle) -> bool {
        match &particle.term {
            Term::Element(id) => {
                !self.schema[*id].is_abstract && !self.ancestors.contains(&self.schema[*id].of_type)
            }
            Term::Any(_) => false,
            _ => particle.parts().iter().any(|part| self.is_simple(part)),
        }
    }

    fn is_typical(&self, particle: &Particle) -> bool {
        match particle.term {
            Term::Element(id) => self.schema[id].meta.typical,
            _ => particle.parts().iter().any(|part| self.is_typical(part)),
        }
    }

    /// An element with one possible value usually says that its alternative is missing, which is the rarer case.
    fn is_flag(&self, particle: &Particle) -> bool {
        let Term::Element(id) = particle.term else { return false };
        let simple = self.schema.text_type(self.schema[id].of_type);
        simple.is_some_and(|simple| self.schema.codes(simple).len() == 1)
    }

    fn anything(&mut self, wildcard: &Wildcard, path: &str, seed: u64) -> Option<Element> {
        let schema = self.schema;
        if wildcard.process == Process::Strict {
            let fits = |id: &&ElementId| {
                wildcard.allows(&schema[**id].name.namespace)
                    && self.is_simple(&Particle::once(Term::Element(**id)))
            };
            return schema.roots.iter().find(fits).map(|&id| self.element(id, path, seed));
        }
        let namespace =
            if wildcard.negated { Some("urn:example".into()) } else { wildcard.namespaces.first().cloned() };
        namespace.map(|namespace| Element::new(namespace, "Example"))
    }
}

/// Derives a seed from another. The result is the same on every machine, so that a seed names one sample.
pub fn mix(seed: u64, path: &str, number: u64) -> u64 {
    let hash = path.bytes().fold(seed ^ 0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    });
    Rng::with_seed(Rng::with_seed(hash).u64(..) ^ number).u64(..)
}
