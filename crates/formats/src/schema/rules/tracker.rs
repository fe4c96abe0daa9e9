//! Updates the probes as a document is read, and evaluates each rule as soon as all its inputs are final.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};

use super::compile::Read;
use super::eval::{Context, Gathered};
use super::probes::{Aggregate, EMPTY, MAX_KEPT_BYTES, Slot};
use super::report::{Place, report};
use super::{Captured, Captures, Rule};
use crate::schema::{ElementDecl, ElementId, Findings, Layer, MAX_FINDINGS, Schema, Symbol};
use crate::text::text;
use crate::xml::{Flow, MAX_TOKEN_BYTES, Position, Tag, XmlError};

/// The most evaluations that may wait at once for a later part of the document.
const MAX_WAITING: usize = 50_000;

/// What the validator knows of the open elements. The document is level 0 and its root level 1.
pub trait Document {
    /// The declaration and the path of each open element, from the root down.
    fn ancestry(&self) -> Vec<(Option<ElementId>, String)>;
    /// Whether a valid document may give the element at `level` another child of this name.
    fn may_follow(&self, level: usize, name: Symbol) -> bool;
}

pub struct Tracker<'s> {
    schema: &'s Schema,
    /// If there is no file name, the rules that read it are not run.
    file_name: Option<&'s str>,
    /// Grows but never shrinks, so that slots keep their buffers.
    levels: Vec<Level>,
    depth: usize,
    serial: u64,
    /// The text of the open elements whose value some probe wants.
    text: String,
    /// Text is collected until `text` has this length.
    text_wanted: usize,
    waiting: Vec<Waiting<'s>>,
    /// The number of waiting evaluations for each hash of a rule and its values.
    alike: foldhash::HashMap<u64, usize>,
    overflowed: bool,
}

#[derive(Default)]
struct Level {
    name: Option<Symbol>,
    serial: u64,
    slots: Vec<Slot>,
    /// If this element's text is wanted: where it starts, and how much the enclosing elements want.
    text_from: Option<(usize, usize)>,
    /// How many rules were waiting when the element opened.
    waiting_from: usize,
    /// Some rule needs more than attributes.
    evaluate_at_end: bool,
}

struct Waiting<'s> {
    rule: &'s Rule,
    place: Place,
    /// One for each of the rule's reads.
    slots: Vec<Reading>,
}

enum Reading {
    Final(Slot),
    /// More nodes may come until the element at this level ends.
    Pending(usize),
}

impl<'s> Tracker<'s> {
    pub fn new(schema: &'s Schema, file_name: Option<&'s str>) -> Self {
        let levels = vec![Level { serial: 1, ..Level::default() }];
        Self {
            schema,
            file_name,
            levels,
            depth: 0,
            serial: 1,
            text: String::new(),
            text_wanted: 0,
            waiting: Vec::new(),
            alike: Default::default(),
            overflowed: false,
        }
    }

    #[inline]
    pub fn open(&mut self, name: Option<Symbol>, at: Position) {
        self.depth += 1;
        self.serial += 1;
        if self.levels.len() == self.depth {
            self.levels.push(Level::default());
        }
        let level = &mut self.levels[self.depth];
        level.name = name;
        level.serial = self.serial;
        level.text_from = None;
        level.waiting_from = self.waiting.len();
        level.evaluate_at_end = false;
        let probes = &self.schema.probes;
        for &id in probes.of_element(name).iter().chain(&probes.by_any_element) {
            if let Some((slot, owner)) = self.reach(id) {
                slot.count(owner, at);
                self.collect_text(probes.list[id].aggregate.text_bytes());
            }
        }
    }

    #[inline]
    pub fn attribute(&mut self, name: Symbol, value: &str, at: Position) {
        let probes = &self.schema.probes;
        for &id in probes.of_attribute(name) {
            if let Some((slot, owner)) = self.reach(id) {
                slot.count(owner, at);
                self.overflowed |= !slot.add(&probes.list[id].aggregate, value);
            }
        }
    }

    /// Evaluates the rules that read only attributes, while the tag can still give each attribute's position.
    #[inline]
    pub fn after_attributes(
        &mut self,
        decl: &'s ElementDecl,
        tag: &Tag<'_>,
        document: &impl Document,
        findings: &mut Findings,
    ) {
        for rule in &decl.rules {
            self.collect_text(rule.own_text_bytes);
            if !rule.attributes_only {
                self.levels[self.depth].evaluate_at_end = true;
            } else if self.applies(rule, findings) && !rule.test.holds(&self.current(&rule.reads)) {
                let mut place = Place { ancestry: document.ancestry(), at: tag.at, exact: None };
                let own = rule.target.as_ref().filter(|(path, _)| path.up == 0 && !path.absolute);
                let own = own.and_then(|(path, _)| {
                    tag.attributes().find(|each| Some(each.local) == path.attribute.as_deref())
                });
                place.exact = own.map(|attribute| tag.position_of(&attribute));
                findings.push(report(self.schema, rule, &place, &self.current(&rule.reads)));
            }
        }
    }

    #[inline]
    pub fn text(&mut self, text: &str, at: Position) -> Flow {
        if self.text.len() < self.text_wanted {
            self.text.push_str(text);
        }
        if self.text.len() > MAX_TOKEN_BYTES { Err(XmlError::token_limit(at)) } else { Ok(()) }
    }

    #[inline]
    pub fn close(
        &mut self,
        decl: Option<&'s ElementDecl>,
        at: Position,
        document: &impl Document,
        findings: &mut Findings,
    ) -> Flow {
        let Level { text_from, evaluate_at_end, waiting_from, .. } = self.levels[self.depth];
        let rules = match decl {
            Some(decl) if evaluate_at_end => &decl.rules[..],
            _ => &[],
        };
        if let Some((from, wanted_outside)) = text_from {
            self.add_text(from, rules, at);
            self.text_wanted = wanted_outside;
            if from >= wanted_outside {
                self.text.truncate(from);
            }
        }
        if self.waiting.len() > waiting_from {
            self.resume_waiting(waiting_from, findings);
        }
        for rule in rules.iter().filter(|rule| !rule.attributes_only) {
            self.evaluate(rule, at, document, findings);
        }
        self.depth -= 1;
        if self.overflowed {
            let what = text!(
                "объём значений, сравниваемых одним правилом, в байтах",
                "the bytes of values that one rule compares"
            );
            return Err(XmlError::limit(at, what, MAX_KEPT_BYTES));
        }
        if self.waiting.len() > MAX_WAITING {
            let what = text!(
                "число проверок, ждущих продолжения документа",
                "the number of checks that wait for later content"
            );
            return Err(XmlError::limit(at, what, MAX_WAITING));
        }
        Ok(())
    }

    /// The captured values. To be called once the root has closed.
    pub fn capture(&mut self, captures: &Captures) -> Vec<Captured> {
        self.depth = 1;
        captures.take(&self.current(&captures.reads))
    }

    fn applies(&self, rule: &Rule, findings: &Findings) -> bool {
        (rule.layer != Layer::Name || self.file_name.is_some()) && !findings.is_full(rule.severity)
    }

    #[inline]
    fn collect_text(&mut self, bytes: usize) {
        if bytes > 0 {
            self.levels[self.depth].text_from.get_or_insert((self.text.len(), self.text_wanted));
            self.text_wanted = self.text_wanted.max(self.text.len().saturating_add(bytes));
        }
    }

    /// The slot and its owner, if the probe's path leads to the innermost open element.
    #[inline]
    fn reach(&mut self, id: usize) -> Option<(&mut Slot, u64)> {
        let probes = &self.schema.probes.list;
        let steps = &probes[id].elements;
        let anchor = self.depth.checked_sub(steps.len())?;
        let mut pairs = steps.iter().zip(&self.levels[anchor + 1..]);
        if !pairs.all(|(step, level)| step.is_none() || *step == level.name) {
            return None;
        }
        let level = &mut self.levels[anchor];
        if level.slots.len() <= id {
            level.slots.resize(id + 1, EMPTY.clone());
        }
        Some((&mut level.slots[id], level.serial))
    }

    fn add_text(&mut self, from: usize, rules: &[std::sync::Arc<Rule>], at: Position) {
        let probes = &self.schema.probes;
        let text = std::mem::take(&mut self.text);
        let named = probes.of_element(self.levels[self.depth].name).iter().chain(&probes.by_any_element);
        let read = rules.iter().flat_map(|rule| &rule.reads).map(|read| &read.probe);
        let own = read.filter(|&&id| probes.list[id].is_self());
        for &id in named.chain(own) {
            let Some((slot, owner)) = self.reach(id) else { continue };
            if probes.list[id].is_self() && slot.owner != owner {
                slot.count(owner, at);
            } else if probes.list[id].is_self() {
                continue;
            }
            self.overflowed |= !slot.add(&probes.list[id].aggregate, &text[from..]);
        }
        self.text = text;
    }

    fn evaluate(&mut self, rule: &'s Rule, at: Position, document: &impl Document, findings: &mut Findings) {
        if !self.applies(rule, findings) {
            return;
        }
        let context = self.current(&rule.reads);
        let place = || Place { ancestry: document.ancestry(), at, exact: None };
        let are_final =
            |reads: &[Read]| reads.iter().all(|read| self.pending_level(read, document).is_none());
        let (of_test, of_message) = rule.reads.split_at(rule.test_reads);
        if are_final(of_test) {
            if rule.test.holds(&context) {
                return;
            }
            if are_final(of_message) {
                return findings.push(report(self.schema, rule, &place(), &context));
            }
        }
        // Rows that are alike pass or fail together, so no more of them wait than could be reported.
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        std::ptr::hash(rule, &mut hasher);
        for (index, read) in of_test.iter().enumerate() {
            let pending_in = self.pending_level(read, document).map(|level| self.levels[level].serial);
            pending_in.hash(&mut hasher);
            if pending_in.is_none() {
                let slot = context.slot(index);
                (slot.count, &slot.text, slot.hit, slot.sum).hash(&mut hasher);
            }
        }
        let likeness = hasher.finish();
        if self.alike.get(&likeness).is_some_and(|&count| count > MAX_FINDINGS) {
            return;
        }
        let slots =
            rule.reads.iter().enumerate().map(|(index, read)| match self.pending_level(read, document) {
                Some(level) => Reading::Pending(level),
                None => Reading::Final(context.slot(index).clone()),
            });
        self.waiting.push(Waiting { rule, place: place(), slots: slots.collect() });
        if self.alike.len() > MAX_WAITING {
            self.alike.clear();
        }
        *self.alike.entry(likeness).or_default() += 1;
    }

    /// The level whose end must be waited for, if more nodes may yet reach this probe.
    #[inline]
    fn pending_level(&self, read: &Read, document: &impl Document) -> Option<usize> {
        let anchor = self.anchor(read).filter(|&anchor| anchor < self.depth)?;
        let probe = &self.schema.probes.list[read.probe];
        for (level, step) in (anchor..self.depth).zip(&probe.elements) {
            if level > 0 && step.is_none_or(|name| document.may_follow(level, name)) {
                return Some(level);
            }
            if step.is_some() && *step != self.levels[level + 1].name {
                return None;
            }
        }
        // The path ends on an enclosing element, whose text is still coming.
        let end = anchor + probe.elements.len();
        (end < self.depth && probe.attribute.is_none() && probe.aggregate != Aggregate::Count).then_some(end)
    }

    /// Gives the closing element's slots to the waiting rules, and evaluates those that now have all their inputs.
    fn resume_waiting(&mut self, from: usize, findings: &mut Findings) {
        for mut waiting in self.waiting.split_off(from) {
            let own_depth = waiting.place.ancestry.len();
            for (slot, read) in waiting.slots.iter_mut().zip(&waiting.rule.reads) {
                if matches!(*slot, Reading::Pending(level) if level == self.depth) {
                    *slot =
                        Reading::Final(self.slot(read.up.map_or(0, |up| own_depth - up), read.probe).clone());
                }
            }
            let context = Gathered { slots: &waiting.slots, file_name: self.file_name.unwrap_or_default() };
            if waiting.slots.iter().any(|slot| matches!(slot, Reading::Pending(_))) {
                self.waiting.push(waiting);
            } else if !waiting.rule.test.holds(&context) {
                findings.push(report(self.schema, waiting.rule, &waiting.place, &context));
            }
        }
    }

    #[inline]
    fn anchor(&self, read: &Read) -> Option<usize> {
        read.up.map_or(Some(0), |up| self.depth.checked_sub(up))
    }

    #[inline]
    fn slot(&self, level: usize, probe: usize) -> &Slot {
        let level = &self.levels[level];
        match level.slots.get(probe) {
            Some(slot) if slot.owner == level.serial => slot,
            _ if self.schema.probes.list[probe].is_self() => &ITSELF,
            _ => &EMPTY,
        }
    }

    fn current<'t>(&'t self, reads: &'t [Read]) -> CurrentSlots<'t, 's> {
        CurrentSlots { tracker: self, reads }
    }
}

/// What `.` or `..` selects, when only its presence is asked.
static ITSELF: Slot =
    Slot { owner: 0, count: 1, at: Position::START, text: String::new(), hit: false, sum: None };

/// The slots as they stand now.
struct CurrentSlots<'t, 's> {
    tracker: &'t Tracker<'s>,
    reads: &'t [Read],
}

impl Context for CurrentSlots<'_, '_> {
    #[inline]
    fn slot(&self, read: usize) -> &Slot {
        let read = &self.reads[read];
        self.tracker.anchor(read).map_or(&EMPTY, |level| self.tracker.slot(level, read.probe))
    }

    fn file_name(&self) -> &str {
        self.tracker.file_name.unwrap_or_default()
    }
}

impl Borrow<Slot> for Reading {
    fn borrow(&self) -> &Slot {
        if let Self::Final(slot) = self { slot } else { &EMPTY }
    }
}
