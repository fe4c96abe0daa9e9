//! The register of arbitration managers.

use std::collections::HashMap;

use chrono::NaiveDate;
use serde_json::Value;

use super::{Behaviour, Register};
use crate::exchange::Field;
use crate::exchange::Matching::{Code, Name, Number};
use crate::store::Flag;
use smev_formats::documents::json::Node;
use smev_formats::schema::simple::{parse_date, today_in_moscow};

const ACTIVE: &str = "active";
const REMOVED: &str = "removed";
/// The ТипСвед of a removal.
const REMOVAL: &str = "2";

pub const BEHAVIOUR: Behaviour = Behaviour {
    kind: "sroauo",
    collection: "managers",
    summary: "The register of arbitration managers: each one's current record",
    file_format: None,
    fields: &[
        Field::new("number", Number, &["РеестрНом"], "РеестрНом"),
        Field::new("inn", Code, &["СведФЛ/ИННФЛ"], "The manager's ИНН"),
        Field::new("name", Name, &["СведФЛ/ФИО"], "The manager's name"),
        Field::flag(
            &[ACTIVE, REMOVED, Flag::OtherPerson.name(), Flag::Sandbox.name()],
            "In the register, removed from it, under a number that was another's, or from the sandbox",
        ),
    ],
    register: Some(Register { subject: "number", person, order, statuses: &[ACTIVE, REMOVED], status }),
    is_never_refused: false,
    flags: |record, _| vec![status(record).0],
};

/// What one record says.
#[derive(Clone, Copy)]
struct Event {
    /// Its place in the order of arrival.
    index: usize,
    is_removal: bool,
    entered: NaiveDate,
    /// The day of the entry, or of the removal.
    day: NaiveDate,
    /// The date of removal, which an entry may name too.
    ends: Option<NaiveDate>,
}

fn status(record: Node<'_>) -> (&'static str, Option<NaiveDate>) {
    let ends = parse_date(record.text_at("ДатаИскл"));
    if record.text_at("ТипСвед") == REMOVAL || ends.is_some_and(|day| day <= today_in_moscow()) {
        (REMOVED, None)
    } else {
        (ACTIVE, ends)
    }
}

/// The ИНН, since a name may change.
fn person(record: &Value) -> String {
    let person = &record["СведФЛ"];
    match person["ИННФЛ"].as_str() {
        Some(inn) => inn.to_owned(),
        None => format!("{} {}", person["ФИО"], person["ДатаРожд"]),
    }
}

/// A number stays with the first person who is in the register under it. Anybody else's records go before theirs.
fn order(records: &[Value]) -> Vec<usize> {
    let mut places = HashMap::new();
    let mut people: Vec<Vec<Event>> = Vec::new();
    for (index, record) in records.iter().enumerate() {
        let place = *places.entry(person(record)).or_insert(people.len());
        people.resize_with(people.len().max(place + 1), Vec::new);
        people[place].push(Event::of(index, record));
    }
    for events in &mut people {
        arrange(events);
    }
    let is_active = |events: &Vec<Event>| events.last().is_some_and(Event::is_active);
    let was_entered = |events: &Vec<Event>| events.iter().any(|event| !event.is_removal);
    let holder = people.iter().position(is_active).or(people.iter().rposition(was_entered)).unwrap_or(0);
    if holder < people.len() {
        people[holder..].rotate_left(1);
    }
    people.concat().iter().map(|event| event.index).collect()
}

/// Puts one person's events, which come in the order of their arrival, into the order in which they happened.
fn arrange(events: &mut [Event]) {
    let mut latest_entry = NaiveDate::MIN;
    for event in events.iter_mut() {
        if !event.is_removal {
            latest_entry = latest_entry.max(event.entered);
        } else if event.ends.is_none() {
            // A removal with no date ends whatever was known when it came.
            event.entered = event.entered.max(latest_entry);
            event.day = event.entered;
        }
    }
    // On one day, a removal follows the entry that it repeats the ДатаВнес of, and precedes a later one.
    events.sort_by_key(|event| (event.day, event.entered, event.is_removal));
    // Entries with no removal between them are one membership, so the one that came last is the correction.
    // The same goes for removals with no entry between them.
    let is_same_membership = |earlier: &Event, later: &Event| {
        let had_ended = earlier.ends.is_some_and(|day| day <= later.day && earlier.day < later.day);
        earlier.is_removal == later.is_removal && (earlier.is_removal || !had_ended)
    };
    for versions in events.chunk_by_mut(is_same_membership) {
        versions.sort_by_key(|event| event.index);
    }
}

impl Event {
    fn of(index: usize, record: &Value) -> Self {
        let date = |name: &str| record[name].as_str().and_then(parse_date);
        let is_removal = record["ТипСвед"] == REMOVAL;
        let entered = date("ДатаВнес").unwrap_or(NaiveDate::MIN);
        if !is_removal {
            return Self { index, is_removal, entered, day: entered, ends: date("ДатаИскл") };
        }
        let ends = date("ДатаИскл").or(date("ДатаИсклСРО"));
        Self { index, is_removal, entered, day: ends.map_or(entered, |day| day.max(entered)), ends }
    }

    fn is_active(&self) -> bool {
        !self.is_removal && self.ends.is_none_or(|day| day > today_in_moscow())
    }
}
