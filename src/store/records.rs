//! Accepted documents, and the keys that they are searched by.

use diesel::dsl::not;
use diesel::prelude::*;

use super::connection::on_either;
use super::page::filter_if_given;
use super::scope::confine;
use super::tables::{messages, record_keys, records, subjects};
use super::{CHUNK, Db, Flag, MessageState, Owner, Page, Scope, StoreResult, Window};

#[derive(Insertable)]
#[diesel(table_name = records, treat_none_as_default_value = false)]
pub struct NewRecord<'a> {
    pub message_id: i64,
    pub kind: &'a str,
    pub digest: Option<&'a [u8]>,
    /// Separated by blanks.
    pub flags: &'a str,
    /// One a line.
    pub keys: &'a str,
    /// JSON; none if the record is the whole request.
    pub data: Option<&'a str>,
    pub system: &'a str,
    pub code: Option<&'a str>,
    pub subject: Option<&'a str>,
}

#[derive(Clone, Queryable, Selectable)]
pub struct Record {
    pub id: i64,
    pub message_id: i64,
    #[diesel(select_expression = messages::request_id)]
    pub request_id: Option<String>,
    #[diesel(select_expression = messages::received_at)]
    pub received_at: i64,
    #[diesel(select_expression = messages::channel)]
    pub channel: String,
    #[diesel(select_expression = messages::state)]
    pub state: MessageState,
    pub system: String,
    /// In small letters. `None` if the record is the whole request, or has given its id up.
    pub document_id: Option<String>,
    pub digest: Option<Vec<u8>>,
    pub flags: String,
    pub keys: String,
    pub data: Option<String>,
    /// The КодОбр that its sender was given, if one has left.
    pub code: Option<String>,
    /// The register entry that it is about.
    pub subject: Option<String>,
    pub is_erased: bool,
}

/// A set of flags and a code that some records of a message have.
#[derive(Queryable)]
pub struct RecordMarks {
    pub message_id: i64,
    pub flags: String,
    pub code: Option<String>,
}

/// Records that have a key between these two, both included.
#[derive(Clone, Default)]
pub struct KeyRange {
    pub first: String,
    pub last: String,
    /// Single keys below `first` that match too, the greatest first.
    pub also: Vec<String>,
    /// Browsing goes up from the first key. Otherwise it goes down from the last, newest record first.
    pub is_alphabetical: bool,
}

#[derive(Clone, Default)]
pub struct RecordQuery {
    pub scope: Scope,
    pub kind: String,
    pub id: Option<i64>,
    /// All must hold.
    pub keys: Vec<KeyRange>,
    /// Records that match whatever their keys are.
    pub besides: Vec<i64>,
    /// Only each subject's current record.
    pub current: bool,
}

impl RecordQuery {
    pub fn new(kind: &str, scope: &Scope, keys: Vec<KeyRange>) -> Self {
        Self { kind: kind.to_owned(), scope: scope.clone(), keys, ..Self::default() }
    }
}

impl Record {
    pub fn has(&self, flag: Flag) -> bool {
        flag.is_in(&self.flags)
    }

    /// The bytes of its large values.
    pub fn size(&self) -> usize {
        self.keys.len() + self.data.as_ref().map_or(0, String::len)
    }
}

/// Gives the record's id. It holds no document id until [`set_document_id`].
pub fn add(db: &mut Db, record: &NewRecord<'_>) -> StoreResult<i64> {
    let id =
        diesel::insert_into(records::table).values(record).returning(records::id).get_result(&mut db.sql)?;
    add_keys(db, id, record.keys)?;
    Ok(id)
}

/// The record that holds this document id.
pub fn find_by_document_id(
    db: &mut Db,
    owner: &Owner,
    kind: &str,
    document_id: &str,
) -> StoreResult<Option<Record>> {
    let is_it = records::document_id.eq(document_id).and(records::kind.eq(kind));
    let found = records::table.inner_join(messages::table).filter(is_it).select(Record::as_select());
    let found: Vec<Record> = found.load(&mut db.sql)?;
    Ok(found.into_iter().filter(|each| owner.shares_ids_with(&each.system)).min_by_key(|each| each.id))
}

/// A unique index lets only one record of a kind and system hold a document id. `None` leaves the id free for another.
pub fn set_document_id(db: &mut Db, id: i64, document_id: Option<&str>) -> StoreResult<()> {
    diesel::update(records::table.find(id)).set(records::document_id.eq(document_id)).execute(&mut db.sql)?;
    Ok(())
}

/// The messages that brought a document of this id.
pub fn messages_of_document(db: &mut Db, document_id: &str) -> StoreResult<Vec<i64>> {
    let found = records::table.filter(records::document_id.eq(document_id));
    Ok(found.select(records::message_id).load(&mut db.sql)?)
}

/// Oldest first, the erased ones too.
pub fn of_message(db: &mut Db, message_id: i64) -> StoreResult<Vec<Record>> {
    let own = records::table.inner_join(messages::table).filter(records::message_id.eq(message_id));
    let mut found: Vec<Record> = own.select(Record::as_select()).load(&mut db.sql)?;
    found.sort_by_key(|record| record.id);
    Ok(found)
}

pub fn marks(db: &mut Db, message_ids: &[i64]) -> StoreResult<Vec<RecordMarks>> {
    let these = records::table.filter(records::message_id.eq_any(message_ids));
    let marks = these.select((records::message_id, records::flags, records::code)).distinct();
    Ok(on_either!(db, |sql| marks.load(sql))?)
}

/// Gives a stored record other flags, keys and subject.
pub fn revise(
    db: &mut Db,
    record: &Record,
    flags: &str,
    keys: &str,
    subject: Option<&str>,
) -> StoreResult<()> {
    remove_keys(db, record.id, &record.keys)?;
    add_keys(db, record.id, keys)?;
    let changes = (records::flags.eq(flags), records::keys.eq(keys), records::subject.eq(subject));
    diesel::update(records::table.find(record.id)).set(changes).execute(&mut db.sql)?;
    Ok(())
}

pub fn set_code(db: &mut Db, record_ids: &[i64], code: Option<&str>) -> StoreResult<()> {
    for some in record_ids.chunks(CHUNK) {
        let these = records::table.filter(records::id.eq_any(some));
        diesel::update(these).set(records::code.eq(code)).execute(&mut db.sql)?;
    }
    Ok(())
}

/// The record is charged to the caller's account of memory.
pub fn load(db: &mut Db, id: i64) -> StoreResult<Record> {
    let record: Record =
        records::table.find(id).inner_join(messages::table).select(Record::as_select()).first(&mut db.sql)?;
    crate::memory::charge(record.size() as u64)?;
    Ok(record)
}

/// Only their ids, since a record may be megabytes.
pub fn page(db: &mut Db, query: &RecordQuery, window: Window) -> StoreResult<Page<i64>> {
    let everyones = [String::new()];
    let registers = if query.scope.systems.is_empty() { &everyones } else { &query.scope.systems[..] };
    let matching = || {
        let mut select = records::table.into_boxed();
        for KeyRange { first, last, also, .. } in &query.keys {
            let within = record_keys::key.between(first, last);
            let single = record_keys::key.eq_any(also);
            let keyed = record_keys::table.filter(within.or(single)).select(record_keys::record_id);
            select = select.filter(records::id.eq_any(keyed));
        }
        if !query.besides.is_empty() {
            select = select.or_filter(records::id.eq_any(&query.besides));
        }
        select = select.filter(records::kind.eq(&query.kind).and(not(records::is_erased)));
        confine!(select, records, query.scope);
        filter_if_given!(select, records::id, query.id);
        if query.current {
            let entries = subjects::kind.eq(&query.kind).and(subjects::system.eq_any(registers));
            let current = subjects::table.filter(entries).select(subjects::record_id);
            select = select.filter(records::id.eq_any(current));
        }
        select
    };
    let earlier = matching().filter(records::id.lt(window.before.unwrap_or(i64::MAX)));
    let newest = earlier.order(records::id.desc()).limit(window.limit as i64 + 1);
    let rows = newest.select(records::id).load(&mut db.sql)?;
    Ok(Page::of(rows, matching().count().get_result(&mut db.sql)?, window, |&id: &i64| id))
}

pub(super) fn remove_keys(db: &mut Db, record_id: i64, keys: &str) -> StoreResult<()> {
    for some in Vec::from_iter(keys.lines()).chunks(CHUNK) {
        let own = record_keys::key.eq_any(some).and(record_keys::record_id.eq(record_id));
        diesel::delete(record_keys::table.filter(own)).execute(&mut db.sql)?;
    }
    Ok(())
}

fn add_keys(db: &mut Db, record_id: i64, keys: &str) -> StoreResult<()> {
    let row = |key| (record_keys::key.eq(key), record_keys::record_id.eq(record_id));
    let rows: Vec<_> = keys.lines().map(row).collect();
    for some in rows.chunks(CHUNK) {
        on_either!(db, |sql| diesel::insert_into(record_keys::table).values(some).execute(sql))?;
    }
    Ok(())
}
