//! A local search that changes the fields which a failed rule reads, until the document is valid.

use fastrand::Rng;

use super::formulas::apply_formulas;
use super::generate::{Choice, Plan};
use crate::documents::MakeError;
use crate::documents::names::ContentParts;
use crate::documents::select::Weights;
use crate::schema::definition::Confidence;
use crate::schema::{Finding, Layer, Validator};
use crate::text::text;
use crate::xml::{self, Element, Writer};

/// The most documents that one repair tries.
const MAX_CANDIDATES: usize = 10_000;

/// A generated document and what the validator finds in it.
pub struct Candidate {
    pub document: Element,
    pub name_parts: ContentParts,
    pub findings: Vec<Finding>,
    cost: usize,
}

/// Changes only fields under `within`. Fails with what is still wrong.
pub fn repair(plan: &mut Plan, within: &str) -> Result<Candidate, MakeError> {
    let mut random = Rng::with_seed(plan.options.seed ^ plan.record ^ plan.attempt << 32);
    let mut current = Candidate::run(plan);
    let mut tried = 0;
    let mut stalls = 0;
    let patience = if plan.may_warn() { 3 } else { 40 };
    while !current.findings.is_empty()
        && tried < MAX_CANDIDATES
        && (stalls < patience || current.findings.iter().any(Finding::is_error))
    {
        let mut moves = moves(&current.findings[random.usize(..current.findings.len())], within, &mut random);
        // The moves that remove the fewest wanted fields come first.
        moves.sort_by_cached_key(|decisions| {
            let mut lost = decisions.iter().filter(|(_, choice)| *choice == Choice::Absent).peekable();
            let is_loss = plan.options.detail == super::Detail::Full && lost.peek().is_some();
            (lost.any(|(path, _)| plan.is_typical(path)), is_loss)
        });
        tried += moves.len() + 20;
        let mut best: Option<(Plan, Candidate)> = None;
        for decisions in moves {
            let mut changed = plan.clone();
            for (path, choice) in decisions {
                changed.decide(path, choice);
            }
            let candidate = Candidate::run(&changed);
            let is_better = candidate.cost < current.cost;
            if !is_same(&candidate.document, &current.document)
                && best.as_ref().is_none_or(|(_, best)| candidate.cost < best.cost)
            {
                best = Some((changed, candidate));
            }
            if is_better {
                break;
            }
        }
        stalls += usize::from(best.as_ref().is_none_or(|(_, best)| best.cost >= current.cost));
        // Some rules are met only by two changes at once, so now and then a step may cost more than it gains.
        let may_stray = stalls < patience - 3 || current.findings.iter().any(Finding::is_error);
        if let Some((changed, candidate)) = best
            && (candidate.cost <= current.cost || (may_stray && random.u8(..4) == 0))
        {
            *plan = changed;
            current = candidate;
        }
    }
    current.accepted(plan)
}

/// The changes that might cure a finding, the smaller ones first.
fn moves(finding: &Finding, within: &str, random: &mut Rng) -> Vec<Vec<(String, Choice)>> {
    let own: String =
        finding.path.split('[').map(|piece| piece.split_once(']').map_or(piece, |(_, rest)| rest)).collect();
    let mut leads: Vec<_> =
        finding.rule_fields.iter().map(|lead| (&lead.path, &lead.constants[..])).collect();
    if leads.is_empty() {
        leads.push((&own, &[]));
    }
    leads.retain(|(path, _)| path.starts_with(within));
    let mut moves = Vec::new();
    for &(path, constants) in &leads {
        // A rule compares with the number 1 what a list spells as 01.
        let spellings = constants.iter().flat_map(|constant| [constant.clone(), format!("0{constant}")]);
        let draws = [random.u64(..), random.u64(..)].map(Choice::Drawn);
        let choices = spellings.map(Choice::Exactly).chain(draws).chain([Choice::Absent]);
        moves.extend(choices.map(|choice| vec![(path.clone(), choice)]));
    }
    random.shuffle(&mut moves);
    let of_own_element =
        leads.iter().filter(|(path, _)| path.starts_with(own.split("/@").next().unwrap_or_default()));
    for choice in [Choice::Absent, Choice::Drawn(0)] {
        moves.push(of_own_element.clone().map(|&(path, _)| (path.clone(), choice.clone())).collect());
    }
    let parent = own.rsplit_once('/').map(|(parent, _)| parent);
    for path in [own.as_str()].into_iter().chain(parent).filter(|path| path.starts_with(within)) {
        moves.push(vec![(path.to_owned(), Choice::Absent)]);
    }
    // A conjunction is met only by all its terms at once.
    let compared = |&(path, constants): &(&String, &[String])| {
        Some((path.clone(), Choice::Exactly(constants.first()?.clone())))
    };
    moves.extend(Some(leads.iter().filter_map(compared).collect::<Vec<_>>()).filter(|all| all.len() > 1));
    moves
}

impl Plan {
    /// A supplied schema may have warnings that no document escapes.
    fn may_warn(&self) -> bool {
        self.format.header.confidence == Confidence::Supplied
    }

    /// A new decision replaces those that would undo it.
    pub fn decide(&mut self, path: String, choice: Choice) {
        let holds = |outer: &str, inner: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        match choice {
            Choice::Absent if self.record_path.as_ref().is_some_and(|record| holds(&path, record)) => return,
            Choice::Absent => self.choices.retain(|other, _| !holds(&path, other)),
            _ => self.choices.retain(|other, old| *old != Choice::Absent || !holds(other, &path)),
        }
        self.choices.insert(path, choice);
    }
}

impl Candidate {
    pub fn run(plan: &Plan) -> Self {
        let mut document = plan.generate(0);
        apply_formulas(plan, &mut document, Weights::default());
        Self::of(plan, document)
    }

    pub fn of(plan: &Plan, document: Element) -> Self {
        let mut writer = Writer::default();
        writer.element(&document);
        let mut validator = Validator::new(&plan.format.schema, Some(&plan.file_id));
        let result = xml::read(writer.finish().as_bytes(), None, &mut validator).1;
        let name_parts = ContentParts::capture(&plan.format, &mut validator);
        let mut findings = validator.finish().into_sorted();
        findings.extend(result.err().map(Finding::from));
        // The records cannot be left out, so a rule that forbids them costs as much as several other faults.
        let bars_records = |finding: &Finding| {
            plan.record_path.as_ref().is_some_and(|path| path.starts_with(&format!("{}/", finding.path)))
        };
        let weight = |finding: &Finding| match finding.layer {
            _ if !finding.is_error() => 1,
            Layer::Rule if bars_records(finding) => 100,
            Layer::Rule | Layer::Name => 10,
            _ => 1000,
        };
        Self { document, name_parts, cost: findings.iter().map(weight).sum(), findings }
    }

    pub fn accepted(self, plan: &Plan) -> Result<Self, MakeError> {
        let fault = self.findings.iter().find(|finding| finding.is_error() || !plan.may_warn());
        let Some(Finding { path, message, .. }) = fault else { return Ok(self) };
        Err(MakeError::Unsupported(text!(
            "Не удалось составить образец, верный в {path}: {}",
            "No sample could be made that is right at {path}: {}",
            message
        )))
    }
}

fn is_same(one: &Element, other: &Element) -> bool {
    let ours = one.attributes.iter().map(|each| (&each.local, &each.value));
    let theirs = other.attributes.iter().map(|each| (&each.local, &each.value));
    (&one.local, &one.text, one.children.len()) == (&other.local, &other.text, other.children.len())
        && ours.eq(theirs)
        && one.children.iter().zip(&other.children).all(|(one, other)| is_same(one, other))
}
