//! Registers: of all the records about one entry, one is current.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde_json::Value;

use super::Service;
use super::kinds::{self, Behaviour, Entry, Register};
use crate::store::{
    self, DAY_MILLIS, Db, Flag, HOUR_MILLIS, MessageState, Owner, Record, RecordQuery, Scope, StoreResult,
    Window, now,
};
use smev_formats::documents::json::Content;
use smev_formats::schema::simple::MOSCOW;

/// The entries that one request adds to.
#[derive(Default)]
pub struct Changes {
    /// By subject: whose entry it was when the request came.
    holders: BTreeMap<String, String>,
}

impl Changes {
    /// To be called before a record is stored. One about somebody else than the entry's holder is flagged.
    pub fn note(
        &mut self,
        db: &mut Db,
        kind: &str,
        owner: &Owner,
        entry: &mut Entry,
        json: Option<&str>,
    ) -> StoreResult<()> {
        let (Some(register), Some(subject)) = (register_of(kind), entry.subject.clone()) else {
            return Ok(());
        };
        if self.holders.is_empty() {
            store::registers::lock(db, kind)?;
        }
        let person = (register.person)(&parse(json)?);
        if !self.holders.contains_key(&subject) {
            let mut earlier = store::registers::records_about(db, kind, &subject)?;
            earlier.retain(|record| owner.shares_ids_with(&record.system));
            let holder = match current(register, earlier)? {
                Some(record) => (register.person)(&parse(record.data.as_deref())?),
                None => person.clone(),
            };
            self.holders.insert(subject.clone(), holder);
        }
        if self.holders.get(&subject) != Some(&person) {
            entry.add_flag(kind, Flag::OtherPerson);
        }
        Ok(())
    }

    pub fn finish(self, db: &mut Db, kind: &str) -> StoreResult<()> {
        refresh(db, kind, self.holders.keys().map(String::as_str))
    }
}

/// Works out the current record of these entries anew: in each system's register, and in that of all together.
pub fn refresh<'a>(db: &mut Db, kind: &str, subjects: impl IntoIterator<Item = &'a str>) -> StoreResult<()> {
    let subjects: BTreeSet<&str> = subjects.into_iter().collect();
    let Some(register) = register_of(kind) else { return Ok(()) };
    if !subjects.is_empty() {
        store::registers::lock(db, kind)?;
    }
    for subject in subjects {
        let records = store::registers::records_about(db, kind, subject)?;
        let systems: BTreeSet<&str> = records.iter().map(|record| &*record.system).chain([""]).collect();
        for system in systems {
            let own = records.iter().filter(|record| system.is_empty() || record.system == system);
            let current = current(register, own.cloned().collect())?;
            store::registers::set_current(db, kind, system, subject, current.map(|record| record.id))?;
        }
    }
    Ok(())
}

/// One entry's records, from the order of their arrival to that of their events. Those that do not count go first.
pub fn history(register: &Register, records: Vec<Record>) -> StoreResult<Vec<Record>> {
    let (counted, mut history): (Vec<_>, Vec<_>) = records.into_iter().partition(counts);
    let documents: Vec<Value> =
        counted.iter().map(|record| parse(record.data.as_deref())).collect::<Result<_, _>>()?;
    history.extend((register.order)(&documents).into_iter().map(|index| counted[index].clone()));
    Ok(history)
}

/// Whether a record is in force: it has not been displaced, and its request has not been rejected.
pub fn counts(record: &Record) -> bool {
    !record.has(Flag::Displaced) && !matches!(record.state, MessageState::Conflict | MessageState::Rejected)
}

/// A stored record's entry as of today.
pub fn entry_today(behaviour: &Behaviour, record: &Record, data: &Value) -> Entry {
    let content = Content::from_value(data);
    let mut flags: Vec<&str> = record.flags.split_whitespace().collect();
    if let Some(register) = &behaviour.register {
        flags.retain(|flag| !register.statuses.contains(flag));
        flags.insert(0, (register.status)(content.root()).0);
    }
    behaviour.entry(content.root(), &flags)
}

impl Service {
    /// One step of the worker that ends the entries whose last day has come.
    pub fn end_entries(&self) -> StoreResult<Duration> {
        for behaviour in kinds::ALL.into_iter().filter(|behaviour| behaviour.register.is_some()) {
            let query = RecordQuery::new(behaviour.kind, &Scope::default(), vec![behaviour.ended_by_today()]);
            let some = Window { before: None, limit: 200 };
            if self.store.read_now(|db| store::browse::page(db, &query, None, 1))?.records.is_empty() {
                continue;
            }
            self.store.write_now(move |db| {
                store::registers::lock(db, behaviour.kind)?;
                for id in store::records::page(db, &query, some)?.items {
                    let record = store::records::load(db, id)?;
                    entry_today(behaviour, &record, &parse(record.data.as_deref())?).save(db, &record)?;
                    refresh(db, behaviour.kind, record.subject.as_deref())?;
                }
                Ok(())
            })?;
            return Ok(Duration::from_millis(10));
        }
        let until_midnight = DAY_MILLIS - (now() + MOSCOW.num_milliseconds()) % DAY_MILLIS;
        Ok(Duration::from_millis(until_midnight.min(HOUR_MILLIS).unsigned_abs()))
    }
}

fn current(register: &Register, records: Vec<Record>) -> StoreResult<Option<Record>> {
    Ok(history(register, records)?.pop().filter(counts))
}

fn register_of(kind: &str) -> Option<&'static Register> {
    kinds::named(kind)?.register.as_ref()
}

fn parse(json: Option<&str>) -> StoreResult<Value> {
    Ok(serde_json::from_str(json.unwrap_or("null"))?)
}
