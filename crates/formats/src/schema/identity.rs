//! Identity constraints (`xs:unique`, `xs:key`, `xs:keyref`), and `xs:ID` with `xs:IDREF`.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::codes;
use super::finding::{Finding, Findings, Layer};
use super::name::Name;
use crate::memory::Held;
use crate::text::{Text, clip, text};
use crate::xml::{Flow, Position, XmlError};

/// The most keys, and the most unresolved references, that the validator remembers for one document.
const MAX_KEYS: usize = 5_000_000;
const MAX_OPEN_REFERENCES: usize = 200_000;
/// The memory of a key in a set that is being enlarged, and of a reference with its finding.
const KEY_BYTES: usize = 48;
const REFERENCE_BYTES: usize = 800;

pub struct Constraint {
    pub name: Name,
    pub kind: Kind,
    /// The selector and each field are unions of paths.
    pub selector: Vec<KeyPath>,
    pub fields: Vec<Vec<KeyPath>>,
}

#[derive(PartialEq)]
pub enum Kind {
    Unique,
    Key,
    Reference(Name),
}

#[derive(Default)]
pub struct KeyPath {
    /// The path starts with `.//`.
    pub anywhere: bool,
    pub steps: Vec<NameTest>,
    pub attribute: Option<NameTest>,
}

/// `None` matches anything.
pub struct NameTest {
    pub namespace: Option<Arc<str>>,
    pub local: Option<String>,
}

/// A digest stands for a key, so that a long document costs sixteen bytes a row.
type Digest = [u8; 16];

#[derive(Default)]
pub struct Identities<'s> {
    /// The open elements, from the outermost one that has a constraint.
    open: Vec<(Arc<str>, String)>,
    scopes: Vec<Scope<'s>>,
    rows: Vec<Row>,
    ids: HashSet<Digest>,
    id_references: Vec<(Digest, Finding)>,
    keys: usize,
    held: Held,
}

struct Scope<'s> {
    constraint: &'s Constraint,
    depth: usize,
    own: HashSet<Digest>,
    /// For a reference: the keys of scopes that have closed. `false` marks a key that two of them share.
    inherited: HashMap<Digest, bool>,
    references: Vec<(Digest, Finding)>,
}

/// An element that a selector chose, with each field's canonical and written value.
struct Row {
    scope: usize,
    depth: usize,
    values: Vec<Option<(String, String)>>,
    ambiguous: bool,
}

impl<'s> Identities<'s> {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn open(&mut self, namespace: &Arc<str>, local: &str, constraints: &'s [Constraint]) {
        self.open.push((namespace.clone(), local.to_owned()));
        let depth = self.open.len();
        self.scopes.extend(constraints.iter().map(|constraint| Scope {
            constraint,
            depth,
            own: HashSet::default(),
            inherited: HashMap::default(),
            references: Vec::new(),
        }));
        for (index, scope) in self.scopes.iter().enumerate() {
            if scope.constraint.selector.iter().any(|path| path.reaches(&self.open[scope.depth..], None)) {
                let values = vec![None; scope.constraint.fields.len()];
                self.rows.push(Row { scope: index, depth, values, ambiguous: false });
            }
        }
    }

    /// Records the value of the innermost element or of its attribute.
    /// `canonical` gives `None` for an element that has no simple value.
    pub fn value(
        &mut self,
        attribute: Option<(&str, &str)>,
        written: &str,
        canonical: impl Fn() -> Option<String>,
    ) {
        for row in &mut self.rows {
            for (field, value) in self.scopes[row.scope].constraint.fields.iter().zip(&mut row.values) {
                if field.iter().any(|path| path.reaches(&self.open[row.depth..], attribute)) {
                    let canonical = canonical();
                    row.ambiguous |= value.is_some() || canonical.is_none();
                    *value = Some((canonical.unwrap_or_default(), clip(written, 60)));
                }
            }
        }
    }

    /// `place` makes a finding about the closing element.
    pub fn close(&mut self, at: Position, place: impl Fn(Text) -> Finding, findings: &mut Findings) -> Flow {
        let depth = self.open.len();
        while let Some(row) = self.rows.pop_if(|row| row.depth == depth) {
            self.add_row(row, &place, findings);
        }
        let closing = std::iter::from_fn(|| self.scopes.pop_if(|scope| scope.depth == depth));
        let (references, keys): (Vec<_>, Vec<_>) =
            closing.partition(|scope| matches!(scope.constraint.kind, Kind::Reference(_)));
        for key in &keys {
            self.keys -= key.own.len();
            for reference in self.scopes.iter_mut().filter(|scope| scope.refers_to(key)) {
                self.keys += key.own.len();
                for &digest in &key.own {
                    *reference.inherited.entry(digest).or_default() ^= true;
                }
            }
        }
        for scope in references {
            let key = keys.iter().find(|key| scope.refers_to(key));
            for (digest, finding) in scope.references {
                let is_own = key.is_some_and(|key| key.own.contains(&digest));
                if !is_own && scope.inherited.get(&digest) != Some(&true) {
                    findings.push(finding);
                }
            }
        }
        self.open.pop();
        self.within_limits(at)
    }

    pub fn id(&mut self, id: &str, place: impl Fn(Text) -> Finding, findings: &mut Findings) {
        self.keys += 1;
        if !self.ids.insert(digest([id])) {
            let id = clip(id, 60);
            findings.push(place(text!(
                "Идентификатор «{id}» уже встречался.",
                "The identifier \"{id}\" has been used before."
            )));
        }
    }

    pub fn id_reference(&mut self, id: &str, place: impl Fn(Text) -> Finding) {
        if !self.ids.contains(&digest([id])) {
            let shown = clip(id, 60);
            let message = text!(
                "В документе нет идентификатора «{shown}».",
                "The document has no identifier \"{shown}\"."
            );
            self.id_references.push((digest([id]), place(message)));
        }
    }

    pub fn finish(self, findings: &mut Findings) {
        for (id, finding) in self.id_references {
            if !self.ids.contains(&id) {
                findings.push(finding);
            }
        }
    }

    pub fn within_limits(&mut self, at: Position) -> Flow {
        let waiting =
            self.id_references.len() + self.scopes.iter().map(|scope| scope.references.len()).sum::<usize>();
        if waiting > MAX_OPEN_REFERENCES {
            let what = text!(
                "число ссылок на ещё не встреченные ключи",
                "the number of references to keys not yet seen"
            );
            return Err(XmlError::limit(at, what, MAX_OPEN_REFERENCES));
        }
        if self.keys > MAX_KEYS {
            return Err(XmlError::limit(at, text!("число ключей", "the number of keys"), MAX_KEYS));
        }
        Ok(self.held.grow_to(self.keys * KEY_BYTES + waiting * REFERENCE_BYTES)?)
    }

    fn add_row(&mut self, row: Row, place: &impl Fn(Text) -> Finding, findings: &mut Findings) {
        let constraint = self.scopes[row.scope].constraint;
        let name = &constraint.name.local;
        if row.ambiguous {
            return findings.push(place(text!(
                "Поле ключа {name} должно иметь одно простое значение.",
                "A field of the key {name} must have one simple value."
            )));
        }
        let Some(values) = row.values.into_iter().collect::<Option<Vec<_>>>() else {
            if constraint.kind == Kind::Key {
                findings.push(place(text!(
                    "Заполнены не все поля ключа {name}.",
                    "A field of the key {name} is missing."
                )));
            }
            return;
        };
        let digest = digest(values.iter().map(|(canonical, _)| canonical.as_str()));
        let shown = values.iter().map(|(_, written)| written.as_str()).collect::<Vec<_>>().join(", ");
        if let Kind::Reference(Name { local: key, .. }) = &constraint.kind {
            let scope = &self.scopes[row.scope];
            let mut keys = self.scopes.iter().filter(|key| key.depth == scope.depth && scope.refers_to(key));
            if !keys.any(|key| key.own.contains(&digest)) {
                let message = text!(
                    "Ссылка {name}: нет ключа {key} со значением «{shown}».",
                    "{name} refers to a key {key} \"{shown}\", and there is none."
                );
                self.scopes[row.scope].references.push((digest, place(message).found(&shown)));
            }
        } else if self.scopes[row.scope].own.insert(digest) {
            self.keys += 1;
        } else {
            let message = text!(
                "Значение «{shown}» повторяется, а по {name} оно уникально.",
                "\"{shown}\" is repeated, and {name} wants it unique."
            );
            findings.push(place(message).found(&shown));
        }
    }
}

pub fn finding(at: Position, message: Text) -> Finding {
    Finding::new(Layer::Schema, codes::AGAINST_SCHEMA, at, message)
}

impl Scope<'_> {
    fn refers_to(&self, key: &Self) -> bool {
        matches!(&self.constraint.kind, Kind::Reference(name) if *name == key.constraint.name)
    }
}

impl KeyPath {
    fn reaches(&self, below: &[(Arc<str>, String)], attribute: Option<(&str, &str)>) -> bool {
        let ends_right = match (&self.attribute, attribute) {
            (Some(test), Some((namespace, local))) => test.admits(namespace, local),
            (test, attribute) => test.is_none() && attribute.is_none(),
        };
        let mut pairs = self.steps.iter().rev().zip(below.iter().rev());
        ends_right
            && (below.len() == self.steps.len() || (self.anywhere && below.len() > self.steps.len()))
            && pairs.all(|(test, (namespace, local))| test.admits(namespace, local))
    }
}

impl NameTest {
    fn admits(&self, namespace: &str, local: &str) -> bool {
        self.namespace.as_deref().is_none_or(|wanted| wanted == namespace)
            && self.local.as_deref().is_none_or(|wanted| wanted == local)
    }
}

fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> Digest {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(part.as_bytes()).update(&[0]);
    }
    let mut digest = Digest::default();
    hasher.finalize_xof().fill(&mut digest);
    digest
}
