//! A format as a person looks it up: its file name, its tree of fields, and the files that it is checked against.

use foldhash::HashSet;
use serde::Serialize;

use super::{Format, Listing};
use crate::schema::definition::Link;
use crate::schema::rules::{Ast, operand, relation};
use crate::schema::simple::{Builtin, Variety};
use crate::schema::{ElementId, Particle, Schema, Severity, SimpleId, Term, TypeRef, UNBOUNDED};
use crate::text::{Lang, Text, text};

#[derive(Serialize)]
pub struct Outline {
    #[serde(flatten)]
    pub listing: Listing,
    /// The form of the format's file names.
    pub file_name: Option<String>,
    pub name_parts: Vec<Field>,
    pub fields: Vec<Field>,
    pub links: Vec<Field>,
}

#[derive(Default, Serialize)]
pub struct Field {
    /// An attribute's name starts with `@`. The names `choice`, `sequence`, `all` and `any` stand for groups, not fields.
    pub name: String,
    pub min: u64,
    /// `None` is no limit.
    pub max: Option<u64>,
    /// The type as the orders write it. An element with fields has its type's name here; those fields are listed only once.
    #[serde(rename = "type")]
    pub of_type: String,
    pub label: String,
    pub inferred: bool,
    pub codes: Vec<Code>,
    pub conditions: Vec<Condition>,
    pub fields: Vec<Field>,
}

#[derive(Serialize)]
pub struct Code {
    pub value: String,
    pub label: String,
}

#[derive(Serialize)]
pub struct Condition {
    pub severity: Severity,
    pub text: String,
}

struct Walk<'s> {
    schema: &'s Schema,
    lang: Lang,
    shown: HashSet<TypeRef>,
}

impl Outline {
    pub fn of(format: &Format, lang: Lang) -> Self {
        let mut walk = Walk { schema: &format.schema, lang, shown: HashSet::default() };
        let parts = format.naming.iter().flat_map(|naming| &naming.parts).map(|part| Field {
            min: (!part.is_suffix()).into(),
            ..walk.field(&part.letter, Some(part.of_type), &part.label)
        });
        Self {
            listing: Listing::of(&format.header, lang),
            file_name: format.naming.as_ref().map(|naming| naming.formula(format) + ".xml"),
            name_parts: parts.collect(),
            links: format.linking.links.iter().map(|link| walk.link(link)).collect(),
            fields: [format.root].into_iter().chain(format.response).map(|root| walk.element(root)).collect(),
        }
    }
}

impl Walk<'_> {
    fn element(&mut self, id: ElementId) -> Field {
        let schema = self.schema;
        let decl = &self.schema[id];
        let mut field = self.field(&decl.name.local, schema.text_type(decl.of_type), &decl.meta.label);
        field.inferred = decl.meta.inferred;
        let Some(complex) = schema.complex_of(decl.of_type) else { return field };
        if let Some(name) = complex.name.as_ref()
            && field.of_type.is_empty()
        {
            field.of_type = name.local.to_string();
        }
        if !self.shown.insert(decl.of_type) {
            return field;
        }
        field.fields.extend(complex.attributes.iter().map(|each| Field {
            min: each.required.into(),
            inferred: each.meta.inferred,
            ..self.field(&format!("@{}", each.name.local), Some(each.of_type), &each.meta.label)
        }));
        if let Some(particle) = schema.particle(decl.of_type) {
            self.sequence_item(particle, &mut field.fields);
        }
        for rule in &decl.rules {
            let target = rule.target.as_ref().map(|(path, _)| path.to_string());
            let condition = Condition { severity: rule.severity, text: self.words(&rule.summary()) };
            match target.and_then(|name| find(&mut field.fields, &name)) {
                Some(own) => own.conditions.push(condition),
                None => field.conditions.push(condition),
            }
        }
        field
    }

    /// A sequence that stands once inside another adds nothing, so only its parts are listed.
    fn sequence_item(&mut self, particle: &Particle, out: &mut Vec<Field>) {
        match &particle.term {
            Term::Sequence(parts) if particle.min == 1 && particle.max == 1 => {
                for part in parts {
                    self.sequence_item(part, out);
                }
            }
            _ => out.push(self.particle(particle)),
        }
    }

    fn particle(&mut self, particle: &Particle) -> Field {
        let group = |name: &str| Field { name: name.to_owned(), ..Field::default() };
        let mut field = match particle.term {
            Term::Element(id) => self.element(id),
            Term::Any(_) => group("any"),
            Term::Sequence(_) => group("sequence"),
            Term::Choice(_) => group("choice"),
            Term::All(_) => group("all"),
        };
        for part in particle.parts() {
            match particle.term {
                Term::Sequence(_) => self.sequence_item(part, &mut field.fields),
                _ => field.fields.push(self.particle(part)),
            }
        }
        Field { min: particle.min, max: (particle.max != UNBOUNDED).then_some(particle.max), ..field }
    }

    fn field(&self, name: &str, of_type: Option<SimpleId>, label: &Text) -> Field {
        let codes = of_type.into_iter().flat_map(|id| self.schema.codes(id));
        let codes = codes.map(|code| Code { value: code.value.clone(), label: self.words(&code.label) });
        Field {
            name: name.to_owned(),
            min: 1,
            max: Some(1),
            of_type: of_type.map(|id| notation(self.schema, id)).unwrap_or_default(),
            label: self.words(label),
            codes: codes.collect(),
            ..Field::default()
        }
    }

    fn link(&self, link: &Link) -> Field {
        let conditions = link.terms.iter().map(|term| {
            let own = match term.own {
                Ast::Path(_) => operand(&term.own),
                _ => text!(
                    "значения, вычисленного по этому документу",
                    "a value worked out from this document"
                ),
            };
            let demand = relation(term.comparison).then(own);
            let text = self.words(&text!("{} там {}.", "{} there {}.", term.label, demand));
            Condition { severity: term.severity, text }
        });
        Field {
            of_type: link.formats.join(", "),
            conditions: conditions.collect(),
            ..self.field(&link.name.to_string(), None, &link.label)
        }
    }

    fn words(&self, text: &Text) -> String {
        text.get(self.lang).split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// Finds one of an element's own fields, looking inside its groups too.
fn find<'f>(fields: &'f mut [Field], name: &str) -> Option<&'f mut Field> {
    fields.iter_mut().find_map(|field| match field.name.as_str() {
        "choice" | "sequence" | "all" => find(&mut field.fields, name),
        own => (own == name).then_some(field),
    })
}

/// A type in the orders' notation: `T(1-60)`, `N(19.2)` or `xs:date`.
fn notation(schema: &Schema, id: SimpleId) -> String {
    let Variety::Atomic(builtin) = schema[id].variety else { return "T".to_owned() };
    let lengths =
        (schema.facet(id, |facets| facets.min_length), schema.facet(id, |facets| facets.max_length));
    let digits =
        (schema.facet(id, |facets| facets.total_digits), schema.facet(id, |facets| facets.fraction_digits));
    match (builtin, lengths, digits) {
        (Builtin::String, (None, None), _) => "T".to_owned(),
        (Builtin::String, (Some(min), Some(max)), _) if min == max => format!("T(={min})"),
        (Builtin::String, (min, max), _) => {
            format!("T({}-{})", min.unwrap_or(0), max.map(|max| max.to_string()).unwrap_or_default())
        }
        (Builtin::Decimal, _, (Some(total), Some(fraction))) => format!("N({total}.{fraction})"),
        (.., (Some(total), _)) => format!("N({total})"),
        _ => format!("xs:{}", builtin.name()),
    }
}
