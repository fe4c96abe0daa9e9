//! What each bundled kind does with an accepted document. A kind that is not here is stored, and no more.

mod death;
mod facts;
mod managers;

use chrono::{DateTime, NaiveDate, Utc};
use compact_str::ToCompactString;
use serde_json::Value;

pub use self::facts::PASSPORT;
use super::{Channel, Field, InvalidInput};
use crate::config::Config;
use crate::store::{self, Db, Flag, KeyRange, Record, RecordQuery, Scope, StoreResult};
use smev_formats::documents::json::Node;
use smev_formats::schema::simple::today_in_moscow;

pub const ALL: [&Behaviour; 4] =
    [&death::BEHAVIOUR, &managers::BEHAVIOUR, &facts::PASSPORT, &facts::RESIDENCE];

/// The field that tells which authority a fact came from.
pub const SENDER: &str = "authority";
/// The key that holds the day when a record's status changes.
const ENDS: &str = "ends";

pub struct Behaviour {
    pub kind: &'static str,
    /// Its path under `/api/v1`.
    pub collection: &'static str,
    pub summary: &'static str,
    /// The file format that carries the same documents.
    pub file_format: Option<&'static str>,
    pub fields: &'static [Field],
    /// A search of a register finds each entry's current record alone.
    pub register: Option<Register>,
    /// A request from the hub that only breaks a condition of the order is taken all the same, and flagged.
    pub is_never_refused: bool,
    /// What the kind concludes about a document. Each is a value of the field `flag`.
    pub flags: fn(Node<'_>, &Context<'_>) -> Vec<&'static str>,
}

pub struct Register {
    /// The field that names an entry.
    pub subject: &'static str,
    /// What tells the people in it apart.
    pub person: fn(&Value) -> String,
    /// Takes an entry's records in the order of their arrival, and gives their indexes with the current one last.
    pub order: fn(&[Value]) -> Vec<usize>,
    /// The flags that `status` gives.
    pub statuses: &'static [&'static str],
    /// A record's flag today, and the day when that changes.
    pub status: fn(Node<'_>) -> (&'static str, Option<NaiveDate>),
}

pub struct Context<'a> {
    pub config: &'a Config,
    pub received_at: DateTime<Utc>,
    pub channel: Channel,
}

/// What is stored beside a document.
#[derive(Clone, Default)]
pub struct Entry {
    /// One a line.
    pub keys: String,
    pub flags: Vec<String>,
    /// The register entry that it is about.
    pub subject: Option<String>,
}

pub fn named(kind: &str) -> Option<&'static Behaviour> {
    ALL.into_iter().find(|behaviour| behaviour.kind == kind)
}

impl Behaviour {
    /// The search that some parameters ask for. A field's conditions become one range, so that one value must meet
    /// both ends of a period.
    pub fn query<'v>(
        &self,
        scope: &Scope,
        given: impl Fn(&str) -> Option<&'v str>,
    ) -> Result<RecordQuery, InvalidInput> {
        let mut keys = Vec::new();
        for field in self.fields {
            let names = field.parameters();
            let ranges = names.iter().filter_map(|name| Some(field.range(self.kind, name, given(name)?)));
            keys.extend(ranges.collect::<Result<Vec<_>, _>>()?.into_iter().reduce(overlap));
        }
        Ok(RecordQuery { current: self.register.is_some(), ..RecordQuery::new(self.kind, scope, keys) })
    }

    pub fn entry(&self, document: Node<'_>, flags: &[&str]) -> Entry {
        let mut keys = Vec::new();
        for field in self.fields {
            field.values(document, |value| keys.push((field.name, value)));
        }
        keys.extend(flags.iter().map(|&flag| ("flag", flag.into())));
        let mut subject = None;
        if let Some(register) = &self.register {
            subject = keys.iter().find(|(name, _)| *name == register.subject).map(|(_, it)| it.to_string());
            keys.extend((register.status)(document).1.map(|day| (ENDS, day.to_compact_string())));
        }
        keys.sort_unstable();
        keys.dedup();
        let lines = keys.iter().map(|(name, value)| format!("{}.{name}={value}\n", self.kind)).collect();
        Entry { keys: lines, flags: flags.iter().map(|&flag| flag.to_owned()).collect(), subject }
    }

    /// The records of a register whose stored status no longer holds.
    pub fn ended_by_today(&self) -> KeyRange {
        let first = format!("{}.{ENDS}=", self.kind);
        KeyRange { last: format!("{first}{}", today_in_moscow()), first, ..KeyRange::default() }
    }
}

impl Entry {
    /// As it is stored.
    pub fn of(record: &Record) -> Self {
        let flags = record.flags.split_whitespace().map(str::to_owned).collect();
        Self { keys: record.keys.clone(), flags, subject: record.subject.clone() }
    }

    pub fn add_flag(&mut self, kind: &str, flag: Flag) {
        let flag = flag.name();
        if !self.flags.iter().any(|own| own == flag) {
            self.flags.push(flag.to_owned());
            self.keys.extend([kind, ".flag=", flag, "\n"]);
        }
    }

    /// Stores it for a record, if it differs from what the record has.
    pub fn save(&self, db: &mut Db, record: &Record) -> StoreResult<()> {
        if self.keys == record.keys && self.subject == record.subject {
            return Ok(());
        }
        store::records::revise(db, record, &self.flags.join(" "), &self.keys, self.subject.as_deref())
    }
}

fn overlap(one: KeyRange, other: KeyRange) -> KeyRange {
    let last = one.last.clone().min(other.last.clone());
    let mut later = if one.first > other.first { one } else { other };
    if later.first > last {
        later.also.clear();
    }
    KeyRange { last, ..later }
}
