//! Checks that every bundled definition is sound. They take a format apart, which the commands cannot.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::generate::{Choice, Plan};
use super::repair::Candidate;
use super::{Detail, SampleOptions};
use crate::documents::{Format, bundled};
use crate::schema::rules::{Ast, Path, Rule};
use crate::schema::{ElementId, Layer, Schema};
use crate::xml::Element;

const ATTEMPTS: u64 = 3000;
const ODD_VALUES: [&str; 14] = [
    "0",
    "1",
    "2",
    "-1",
    "99",
    "840",
    "999999",
    "1990",
    "2099",
    "02.02.1950",
    "02.02.2099",
    "1950-02-02",
    "2099-02-02",
    "x",
];

/// An element with its ancestors, from the root down.
type Trail = Vec<ElementId>;

fn assert_of_each(faults: impl Fn(Format) -> Vec<String> + Sync) {
    let of_format = |each: &bundled::Definition| {
        let faults =
            Format::bundled(&each.header, each.text).map_or_else(|error| vec![error.to_string()], &faults);
        faults.into_iter().map(|fault| format!("{}: {fault}", each.header.file)).collect::<Vec<_>>()
    };
    let mut all: Vec<String> = bundled::definitions().unwrap().par_iter().flat_map(of_format).collect();
    all.dedup();
    assert!(all.is_empty(), "\n{}", all.join("\n"));
}

fn trails(schema: &Schema) -> Vec<Trail> {
    let mut all: Vec<Trail> = schema.roots.iter().map(|&root| vec![root]).collect();
    let mut index = 0;
    while let Some(trail) = all.get(index).cloned() {
        let children = schema.children(schema[*trail.last().unwrap()].of_type);
        all.extend(children.into_iter().map(|(child, _)| [&trail[..], &[child]].concat()));
        index += 1;
    }
    all
}

fn path_of(schema: &Schema, trail: &[ElementId]) -> String {
    trail.iter().map(|&id| format!("/{}", schema[id].name.local)).collect()
}

/// The fields that a path may lead to, each as its whole path and the element that is it or holds it.
fn follow(schema: &Schema, from: &[ElementId], path: &Path) -> Vec<(String, ElementId)> {
    let (start, steps) = if path.absolute && *schema[from[0]].name.local == path.elements[0] {
        (&from[..1], &path.elements[1..])
    } else if !path.absolute && path.up < from.len() {
        (&from[..from.len() - path.up], &path.elements[..])
    } else {
        return Vec::new();
    };
    let reached =
        steps.iter().fold(vec![(path_of(schema, start), *start.last().unwrap())], |reached, step| {
            let children = reached.into_iter().flat_map(|(path, id)| {
                let named = schema
                    .children(schema[id].of_type)
                    .into_iter()
                    .map(|(child, _)| (child, &schema[child].name.local));
                named
                    .filter(|(_, name)| step == "*" || ***name == **step)
                    .map(move |(child, name)| (format!("{path}/{name}"), child))
            });
            children.collect()
        });
    let Some(name) = &path.attribute else { return reached };
    let has_it =
        |id: ElementId| schema.attributes(schema[id].of_type).iter().any(|each| *each.name.local == **name);
    reached
        .into_iter()
        .filter(|&(_, id)| has_it(id))
        .map(|(path, id)| (format!("{path}/@{name}"), id))
        .collect()
}

/// Each rule or formula once, with the places where it stands.
fn placed<T>(schema: &Schema, pick: impl Fn(ElementId) -> Vec<Arc<T>>) -> Vec<(Arc<T>, Vec<Trail>)> {
    let mut all: Vec<(Arc<T>, Vec<Trail>)> = Vec::new();
    for trail in trails(schema) {
        for item in pick(*trail.last().unwrap()) {
            match all.iter_mut().find(|(known, _)| Arc::ptr_eq(known, &item)) {
                Some((_, places)) => places.push(trail.clone()),
                None => all.push((item, vec![trail.clone()])),
            }
        }
    }
    all
}

#[test]
fn every_path_leads_to_a_field_and_every_field_has_its_labels() {
    assert_of_each(|format| {
        let schema = &format.schema;
        let mut faults = Vec::new();
        let mut expect = |path: &Path, places: &[Trail]| {
            if places.iter().all(|trail| follow(schema, trail, path).is_empty()) {
                faults.push(format!("{path} leads nowhere from {}", path_of(schema, &places[0])));
            }
        };
        for (rule, places) in placed(schema, |id| schema[id].rules.clone()) {
            for path in rule.ast.paths() {
                expect(path, &places);
            }
        }
        for (formula, places) in placed(schema, |id| schema[id].formulas.clone()) {
            for path in formula.ast.paths().chain([&formula.target]) {
                expect(path, &places);
            }
        }
        for path in format.linking.expressions().flat_map(Ast::paths) {
            expect(path, &[vec![format.root]]);
        }
        // One grammar serves several formats, so it may name more places than each has.
        for part in format.naming.iter().flat_map(|naming| &naming.parts) {
            let paths: Vec<_> = part.sources.iter().flat_map(|source| source.value.paths()).collect();
            if !paths.is_empty() && paths.iter().all(|path| follow(schema, &[format.root], path).is_empty()) {
                faults.push(format!("no source of the name's part {} leads to a field", part.letter));
            }
        }
        for link in &format.linking.links {
            for other in link.formats.iter().flat_map(|id| bundled::with_id(id)) {
                let facts = Format::bundled(&other.header, other.text).unwrap().linking.facts;
                let unknown =
                    link.terms.iter().filter(|term| facts.iter().all(|(name, _)| *name != term.fact));
                faults.extend(unknown.map(|term| format!("{} has no fact {}", other.header.file, term.fact)));
            }
            let unknown = link.formats.iter().filter(|id| bundled::with_id(id).next().is_none());
            faults.extend(unknown.map(|id| format!("there is no format {id} to link to")));
        }
        for decl in &schema.elements {
            let attributes =
                schema.attributes(decl.of_type).iter().map(|each| (&each.name, &each.meta.label));
            let bare =
                attributes.chain([(&decl.name, &decl.meta.label)]).filter(|(_, label)| label.is_empty());
            faults
                .extend(bare.map(|(name, _)| format!("{} in {} has no label", name.local, decl.name.local)));
        }
        faults
    });
}

#[test]
fn every_condition_fires_on_a_document_that_breaks_it_and_nothing_in_the_schema() {
    assert_of_each(|mut format| {
        // A document then has only the required fields and those that a rule reads, and is quick to make and check.
        for decl in &mut format.schema.elements {
            decl.meta.typical = false;
        }
        for attribute in format.schema.complex.iter_mut().flat_map(|each| &mut each.attributes) {
            attribute.meta.typical = false;
        }
        let rules = placed(&format.schema, |id| format.schema[id].rules.clone());
        let mut format = Arc::new(format);
        let mut faults = Vec::new();
        for (rule, places) in rules {
            // With no other rule left, any finding of a rule is this one's.
            let schema = &mut Arc::get_mut(&mut format).unwrap().schema;
            for decl in &mut schema.elements {
                decl.rules.clear();
            }
            for trail in &places {
                schema[*trail.last().unwrap()].rules = vec![rule.clone()];
            }
            let mut attempts = (0..ATTEMPTS).zip(places.iter().cycle());
            if !attempts.any(|(seed, trail)| fires(&format, &rule, trail, seed)) {
                faults.push(format!(
                    "nothing breaks, in {}: {}",
                    path_of(&format.schema, &places[0]),
                    rule.ast
                ));
            }
        }
        faults
    });
}

/// Tries a document in which each field that the rule reads is left out, repeated, or given some value of its type.
fn fires(format: &Arc<Format>, rule: &Rule, trail: &Trail, seed: u64) -> bool {
    let schema = &format.schema;
    let mut random = Rng::with_seed(seed);
    let options = SampleOptions { seed, detail: Detail::Typical, records: None };
    let mut plan =
        Plan { root: trail[0], ..Plan::new(format.clone(), options, Some(path_of(schema, trail))) };
    let constants = rule.ast.nodes().into_iter().flat_map(|node| match node {
        Ast::Number(value) | Ast::Literal(value) => vec![value.clone(), format!("0{value}")],
        _ => Vec::new(),
    });
    let constants: Vec<_> = constants.collect();
    let odd = ODD_VALUES.map(str::to_owned);
    let mut fields: Vec<_> = rule.ast.paths().flat_map(|path| follow(schema, trail, path)).collect();
    fields.sort_by(|one, other| one.0.cmp(&other.0));
    fields.dedup();
    random.shuffle(&mut fields);
    // A rule over many fields may need nearly all of them absent, or all present.
    let absent = [0.05, 0.35, 0.95][random.usize(..3)];
    for (path, id) in &fields {
        let attribute = path.rsplit_once('@').map(|(_, name)| name.to_owned());
        let of_type = schema.value_type(*id, &Path { attribute, ..Path::default() });
        let listed: Vec<_> =
            of_type.iter().flat_map(|&id| schema.codes(id)).map(|code| code.value.clone()).collect();
        let values = [&constants[..], &odd, &listed, &[]][random.usize(..4)].iter();
        let fitting = values.filter(|value| of_type.is_some_and(|id| schema.check_value(id, value).is_ok()));
        let given =
            random.choice(fitting.cloned().collect::<Vec<_>>()).map_or(Choice::Drawn(seed), Choice::Exactly);
        plan.decide(path.clone(), if random.f64() < absent { Choice::Absent } else { given });
    }
    let mut document = plan.generate(0);
    if let Some((path, _)) = fields.first()
        && random.u8(..4) == 0
    {
        let steps: Vec<&str> = path.split('/').skip(2).filter(|step| !step.starts_with('@')).collect();
        let steps = &steps[..random.usize(..=steps.len())];
        let copies = [1, 1, 30][random.usize(..3)];
        for _ in 0..copies {
            repeat(&mut document, steps);
        }
    }
    plan.file_id.push('2');
    let findings = Candidate::of(&plan, document).findings;
    findings.iter().any(|finding| !finding.rule_fields.is_empty() && finding.severity == rule.severity)
        && !findings.iter().any(|finding| finding.is_error() && finding.layer == Layer::Schema)
}

fn repeat(parent: &mut Element, steps: &[&str]) {
    let Some((step, rest)) = steps.split_first() else { return };
    match parent.children.iter().position(|child| child.local == *step) {
        Some(index) if rest.is_empty() => parent.children.insert(index, parent.children[index].clone()),
        Some(index) => repeat(&mut parent.children[index], rest),
        None => {}
    }
}
