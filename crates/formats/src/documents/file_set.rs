//! Files that are checked together, against each other: a return and its books, a buyer's title and the seller's.

use std::cmp::Ordering;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Format, Report, base_name, names};
use crate::schema::definition::{Agreement, Link, Linking};
use crate::schema::rules::{Ast, Captured, Comparison, relation, to_number};
use crate::schema::simple::parse_date;
use crate::schema::{Finding, Layer, codes};
use crate::text::{Text, clip, text};
use crate::xml::Position;

/// The most warnings that one document gets about files that stand beside it and that it does not name.
const MAX_STRAYS: usize = 20;

/// The files of one run, with the facts about each that other files may be compared with.
#[derive(Default)]
pub struct FileSet {
    members: Vec<Member>,
    /// The members by their file names and by their ИдФайл, in lower case.
    by_name: HashMap<String, Vec<usize>>,
    /// The members of each folder or archive; `None` is the whole run.
    groups: HashMap<Option<String>, Vec<usize>>,
}

struct Member {
    label: String,
    format: Option<Arc<Format>>,
    facts: Vec<String>,
}

/// A link, with the values that one document gives it and the file that they name.
struct ResolvedLink<'r> {
    link: &'r Link,
    name: &'r Captured,
    own: &'r [Captured],
    other: Option<&'r Member>,
}

impl Report {
    /// Whether the other files of a run may add findings to this report.
    pub fn has_links(&self) -> bool {
        !self.link_values.is_empty()
            && self.format.as_ref().is_some_and(|format| !format.linking.links.is_empty())
    }
}

impl FileSet {
    /// `label` is the file's path, which ends in its name.
    pub fn add(&mut self, label: &str, report: &Report) {
        let index = self.members.len();
        let (folder, name) = split(label);
        let facts = report.format.as_ref().map_or(0, |format| format.linking.facts.len());
        let facts = report.link_values.iter().take(facts).map(|fact| fact.text.clone()).collect();
        self.members.push(Member { label: label.to_owned(), format: report.format.clone(), facts });
        for name in [Some(name), report.file_id.as_deref()].into_iter().flatten() {
            self.by_name.entry(key(name)).or_default().push(index);
        }
        for group in [None, Some(folder.to_owned())] {
            self.groups.entry(group).or_default().push(index);
        }
    }

    /// Adds to a report what the other files show to be wrong. Every file must have been added first.
    pub fn check_links(&self, label: &str, report: &mut Report) {
        if !report.has_links() {
            return;
        }
        let Some(format) = &report.format else { return };
        let Linking { facts, links } = &format.linking;
        let mut rest = report.link_values.get(facts.len()..).unwrap_or_default();
        let resolved_links = links.iter().filter_map(|link| {
            let (name, own) = rest.split_off(..1 + link.terms.len())?.split_first()?;
            Some(ResolvedLink { link, name, own, other: self.find(&name.text, label) })
        });
        let resolved_links: Vec<ResolvedLink<'_>> =
            resolved_links.filter(|resolved| !resolved.name.text.is_empty()).collect();
        let companions = self.companions(label, links);
        // A return that is checked by itself, or among files that are not its own, lacks nothing.
        let is_set = !companions.is_empty() || resolved_links.iter().any(|resolved| resolved.other.is_some());
        let mut findings = Vec::new();
        for resolved in &resolved_links {
            match resolved.other {
                Some(other) => findings.extend(resolved.compare(format, other)),
                None if is_set => findings.push(resolved.missing(format)),
                None => {}
            }
        }
        let named: Vec<&Member> = resolved_links.iter().filter_map(|resolved| resolved.other).collect();
        let is_named = |other: &Member| named.iter().any(|&each| std::ptr::eq(each, other));
        let is_part = |other: &Member| links.iter().any(|link| link.is_needed && other.suits(link));
        let strays = companions.into_iter().filter(|other| is_part(other) && !is_named(other));
        findings.extend(strays.take(MAX_STRAYS).map(stray));
        report.findings.extend(findings);
    }

    /// Finds the file of this name. Of several, the one in the same folder as `from` wins.
    fn find(&self, name: &str, from: &str) -> Option<&Member> {
        let namesakes =
            self.by_name.get(&key(base_name(name.trim())))?.iter().map(|&index| &self.members[index]);
        namesakes
            .filter(|other| other.label != from)
            .min_by_key(|other| split(&other.label).0 != split(from).0)
    }

    /// The other files of a document's folder, or else of the run, provided that it may link to the format of every one.
    fn companions(&self, label: &str, links: &[Link]) -> Vec<&Member> {
        let of_group = |group: Option<String>| {
            let others = self.groups.get(&group)?.iter().map(|&index| &self.members[index]);
            let others = others.filter(|other| other.label != label);
            let suiting = others.map(|other| links.iter().any(|link| other.suits(link)).then_some(other));
            suiting.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
        };
        of_group(Some(split(label).0.to_owned())).or_else(|| of_group(None)).unwrap_or_default()
    }
}

impl Member {
    fn suits(&self, link: &Link) -> bool {
        self.format.as_ref().is_some_and(|format| link.formats.contains(&format.header.id))
    }

    fn fact(&self, wanted: &str) -> Option<&str> {
        let mut facts = self.format.as_ref()?.linking.facts.iter().zip(&self.facts);
        facts.find(|((name, _), value)| name == wanted && !value.is_empty()).map(|(_, value)| value.as_str())
    }
}

impl ResolvedLink<'_> {
    fn compare(&self, format: &Format, other: &Member) -> Vec<Finding> {
        let link = self.link;
        let name = clip(split(&other.label).1, 255);
        if let Some(found) = &other.format
            && !other.suits(link)
        {
            let found = &found.header.id;
            let wanted = link.formats.join(", ");
            let message = text!(
                "Файл {name} имеет формат {found}, а здесь должен быть назван {wanted} ({}).",
                "The file {name} is of the format {found}, and this field must name a {wanted} ({}).",
                link.label
            );
            return vec![at(format, &link.name, self.name, codes::FILE_AGAINST_FILE, message)];
        }
        let check_term = |(term, own): (&Agreement, &Captured)| {
            let theirs =
                other.fact(&term.fact).filter(|theirs| !agree(theirs, term.comparison, &own.text))?;
            let theirs = clip(theirs, 300);
            let ours = clip(&own.text, 300);
            let message = match term.comparison {
                Comparison::Equal => text!(
                    "{}: здесь «{ours}», а в файле {name} — «{theirs}».",
                    "{}: \"{ours}\" here, but \"{theirs}\" in {name}.",
                    term.label
                ),
                other => text!(
                    "{} в файле {name} — {theirs}, а по этому документу ожидается, что значение {} {ours}.",
                    "{} in {name} is {theirs}; this document expects a value that {} {ours}.",
                    term.label,
                    relation(other)
                ),
            };
            let finding =
                at(format, &term.own, own, codes::FILE_AGAINST_FILE, message).severity(term.severity);
            Some(finding.expected((term.comparison == Comparison::Equal).then(|| Text::verbatim(theirs))))
        };
        link.terms.iter().zip(self.own).filter_map(check_term).collect()
    }

    fn missing(&self, format: &Format) -> Finding {
        let name = clip(&self.name.text, 255);
        let message = text!(
            "Среди проверяемых файлов нет {name} ({}).",
            "{name} ({}) is not among the files that are checked.",
            self.link.label
        );
        let finding = |code: &str| at(format, &self.link.name, self.name, code, message);
        if self.link.is_needed {
            finding(codes::INCOMPLETE_SET)
        } else {
            finding(codes::NO_PRIMARY_DOCUMENT).warning()
        }
    }
}

fn stray(other: &Member) -> Finding {
    let name = clip(split(&other.label).1, 255);
    let message = text!(
        "Файл {name} проверяется вместе с этим документом, но в нём не назван.",
        "The file {name} is checked with this document, which does not name it."
    );
    Finding::new(Layer::Rule, codes::NOT_OF_THE_SET, Position::START, message).warning()
}

/// A finding about the first field that an expression reads.
fn at(format: &Format, source: &Ast, value: &Captured, code: &str, message: Text) -> Finding {
    let path = match source.paths().next() {
        Some(path) if path.absolute => path.to_string(),
        Some(path) => format!("/{}/{path}", format.header.root),
        None => String::new(),
    };
    Finding { path, ..Finding::new(Layer::Rule, code, value.at, message).found(&value.text) }
}

/// Compares two values as dates, as numbers or as text, whichever both are. Values that cannot be compared agree.
fn agree(theirs: &str, comparison: Comparison, ours: &str) -> bool {
    fn order<T: Ord>(read: impl Fn(&str) -> Option<T>, one: &str, other: &str) -> Option<Ordering> {
        Some(read(one)?.cmp(&read(other)?))
    }
    let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    let as_text = |text: &str| (is_equality && !text.is_empty()).then(|| text.trim().to_lowercase());
    order(parse_date, theirs, ours)
        .or_else(|| order(to_number, theirs, ours))
        .or_else(|| order(as_text, theirs, ours))
        .is_none_or(|order| comparison.admits(order))
}

/// A file's folder or archive, and its name.
fn split(label: &str) -> (&str, &str) {
    label.rsplit_once(['/', '\\', '!']).unwrap_or(("", label))
}

fn key(name: &str) -> String {
    names::stem(name).to_lowercase()
}
