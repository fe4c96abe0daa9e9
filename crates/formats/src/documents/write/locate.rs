//! The findings about a written document, moved to the key or the cell that each value came from.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use super::draft::{Draft, KEPT};
use crate::documents::table::Sheet;
use crate::documents::{MakeOutput, Origin};
use crate::schema::Finding;
use crate::xml::{Element, Position};

pub struct Locator<'l> {
    draft: &'l Draft<'l>,
    root_pointer: String,
    sheet: Option<&'l Sheet<'l>>,
    /// The records that have findings and are not in the tree, by their numbers.
    wanted: BTreeMap<u64, Option<Element>>,
    offered: u64,
}

/// A name in a finding's path, and its number among its namesakes if it may repeat.
type Step<'p> = (&'p str, Option<u64>);

impl<'l> Locator<'l> {
    pub fn new(
        draft: &'l Draft<'l>,
        root_pointer: String,
        sheet: Option<&'l Sheet<'l>>,
        findings: &[Finding],
    ) -> Self {
        let mut locator = Self { draft, root_pointer, sheet, wanted: BTreeMap::new(), offered: 0 };
        let numbers = findings.iter().filter_map(|finding| Some(locator.in_record(&steps(&finding.path))?.0));
        locator.wanted = numbers.filter(|&number| number > KEPT).map(|number| (number, None)).collect();
        locator
    }

    pub fn needs_records(&self) -> bool {
        self.wanted.last_key_value().is_some_and(|(&last, _)| self.offered < last)
    }

    /// Takes the records in turn as the input is read again, and keeps those that have findings.
    pub fn offer(&mut self, record: Element) -> ControlFlow<()> {
        self.offered += 1;
        self.wanted.entry(self.offered).and_modify(|wanted| *wanted = Some(record));
        if self.needs_records() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// A value that was refused as it was read is not reported again, and a missing column is not reported for every row.
    pub fn add(&self, findings: Vec<Finding>, made: &mut MakeOutput) {
        let refused = made.findings.iter().filter(|(_, finding)| finding.is_error());
        let refused: BTreeSet<_> = refused.map(|(origin, finding)| (*origin, finding.at)).collect();
        let mut seen = BTreeSet::new();
        for (origin, finding, is_value) in findings.into_iter().map(|finding| self.moved(finding)) {
            let identity = (origin, finding.at, finding.path.clone(), finding.message.en.clone());
            if !(is_value && refused.contains(&(origin, finding.at))) && seen.insert(identity) {
                made.findings.push((origin, finding));
            }
        }
    }

    /// Moves a finding into the input. The flag says that its new place is that of the value itself, not of a parent.
    fn moved(&self, finding: Finding) -> (Origin, Finding, bool) {
        let path = finding.path.clone();
        let steps = steps(&path);
        let record = self.in_record(&steps);
        let apart = record.and_then(|(number, rest)| Some((self.wanted.get(&number)?.as_ref()?, rest)));
        let (from, rest) = apart.unwrap_or((&self.draft.tree, &steps));
        let (at, is_found) = position(from, rest);
        if let Some((sheet, (_, rest))) = self.sheet.zip(record) {
            let names: Vec<&str> = rest.iter().map(|(name, _)| name.trim_start_matches('@')).collect();
            return (Origin::Rows, sheet.locate(Finding { at, ..finding }, &names), true);
        }
        let key = |(name, number): &Step<'_>| match (name.trim_start_matches('@'), number) {
            (name, Some(number)) => format!("/{name}/{}", number.saturating_sub(1)),
            (name, None) => format!("/{name}"),
        };
        let pointer = self.root_pointer.clone() + &steps.iter().map(key).collect::<String>();
        let path = if path.is_empty() { path.clone() } else { pointer };
        (Origin::Data, Finding { at, path, ..finding }, is_found)
    }

    /// The number of the record that a path leads into, and the rest of the path.
    fn in_record<'s, 'p>(&self, steps: &'s [Step<'p>]) -> Option<(u64, &'s [Step<'p>])> {
        let names = &self.draft.rows?.steps;
        let (way, rest) = steps.split_at_checked(names.len())?;
        let ((_, number), above) = way.split_last()?;
        let is_it = way.iter().map(|(name, _)| name).eq(names)
            && above.iter().all(|(_, number)| number.unwrap_or(1) == 1);
        number.filter(|&number| is_it && number <= self.draft.count).map(|number| (number, rest))
    }
}

/// Splits a finding's path, leaving out the root.
fn steps(path: &str) -> Vec<Step<'_>> {
    let numbered = |step| str::strip_suffix(step, ']')?.split_once('[');
    path.split('/')
        .skip(2)
        .map(|step| numbered(step).map_or((step, None), |(name, number)| (name, number.parse().ok())))
        .collect()
}

/// The position of the deepest field on a path that exists, and whether that field is the path's end.
fn position(element: &Element, steps: &[Step<'_>]) -> (Position, bool) {
    let Some(((name, number), rest)) = steps.split_first() else {
        return (element.at, element.children.is_empty() && element.attributes.is_empty());
    };
    let found = match name.strip_prefix('@') {
        Some(name) => element.attributes.iter().find(|each| each.local == name).map(|each| (each.at, true)),
        None => {
            let mut namesakes = element.children.iter().filter(|child| child.local == *name);
            namesakes.nth(number.unwrap_or(1).saturating_sub(1) as usize).map(|child| position(child, rest))
        }
    };
    found.unwrap_or((element.at, false))
}
