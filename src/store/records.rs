//! Accepted documents, and the keys that they are searched by.

use diesel::dsl::not;
use diesel::prelude::*;

use super::connection::on_either;
use super::scope::confine;
use super::statements::{CHUNK, Fetch, insert_spelled, spell};
use super::tables::{key_segments, messages, record_keys, records, subjects};
use super::{Db, Owner, Page, Scope, StoreError, Window};

/// Those of a [`Record`].
#[diesel::dsl::auto_type(no_type_alias)]
pub(super) fn columns() -> _ {
    (
        records::id,
        records::message_id,
        messages::request_id,
        messages::received_at,
        messages::channel,
        messages::state,
        records::system,
        records::document_id,
        records::digest,
        records::flags,
        records::keys,
        records::data,
        records::code,
        records::subject,
        records::is_erased,
    )
}

#[derive(Insertable)]
#[diesel(table_name = records, treat_none_as_default_value = false)]
pub struct NewRecord<'a> {
    pub message_id: i64,
    pub kind: &'a str,
    pub document_id: Option<&'a str>,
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

#[derive(Clone, Queryable)]
pub struct Record {
    pub id: i64,
    pub message_id: i64,
    /// These four are its message's.
    pub request_id: Option<String>,
    pub received_at: i64,
    pub channel: String,
    pub state: String,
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

spell!(
    records,
    NewRecord { message_id, kind, document_id, digest, flags, keys, data, system, code, subject }
);

impl Record {
    pub fn has(&self, flag: &str) -> bool {
        self.flags.split(' ').any(|each| each == flag)
    }
}

impl Db {
    pub fn add_record(&mut self, record: &NewRecord<'_>) -> Result<i64, StoreError> {
        let id = insert_spelled!(self, records::id, record)?;
        self.note_keys(id, record.keys).map(|()| id)
    }

    /// The record that holds this document id.
    pub fn document(
        &mut self,
        owner: &Owner,
        kind: &str,
        document_id: &str,
    ) -> Result<Option<Record>, StoreError> {
        let is_it = records::document_id.eq(document_id).and(records::kind.eq(kind));
        let found = records::table.inner_join(messages::table).filter(is_it).select(columns());
        let found: Vec<Record> = found.rows(self)?;
        Ok(found.into_iter().filter(|each| owner.shares_ids_with(&each.system)).min_by_key(|each| each.id))
    }

    /// Leaves a record's document id free for another document.
    pub fn release_document_id(&mut self, id: i64) -> Result<(), StoreError> {
        self.update(records::table, records::id.eq(id), records::document_id.eq(None::<&str>)).map(drop)
    }

    /// Oldest first, the erased ones too.
    pub fn records_of(&mut self, message_id: i64) -> Result<Vec<Record>, StoreError> {
        let own = records::table.inner_join(messages::table).filter(records::message_id.eq(message_id));
        let mut found: Vec<Record> = own.select(columns()).rows(self)?;
        found.sort_by_key(|record| record.id);
        Ok(found)
    }

    pub fn record_marks(&mut self, message_ids: &[i64]) -> Result<Vec<RecordMarks>, StoreError> {
        let these = records::table.filter(records::message_id.eq_any(message_ids));
        let marks = these.select((records::message_id, records::flags, records::code)).distinct();
        Ok(on_either!(self, |sql| marks.load(sql))?)
    }

    /// Gives a stored record other flags, keys and subject.
    pub fn revise_record(
        &mut self,
        record: &Record,
        flags: &str,
        keys: &str,
        subject: Option<&str>,
    ) -> Result<(), StoreError> {
        self.replace_keys(record.id, &record.keys, keys)?;
        let changes = (records::flags.eq(flags), records::keys.eq(keys), records::subject.eq(subject));
        self.update(records::table, records::id.eq(record.id), changes).map(drop)
    }

    pub fn set_code(&mut self, record_ids: &[i64], code: Option<&str>) -> Result<(), StoreError> {
        for some in record_ids.chunks(CHUNK) {
            let these = records::table.filter(records::id.eq_any(some));
            diesel::update(these).set(records::code.eq(code)).execute(&mut self.sql)?;
        }
        Ok(())
    }

    /// Keys find only what has been indexed, which [`super::Store::search`] sees to.
    pub fn records(&mut self, query: &RecordQuery, window: Window) -> Result<Page<Record>, StoreError> {
        let is_segmented = !self.is_shared();
        let everyones = [String::new()];
        let registers = if query.scope.systems.is_empty() { &everyones } else { &query.scope.systems[..] };
        let matching = || {
            let mut select = records::table.into_boxed();
            for KeyRange { first, last, also, .. } in &query.keys {
                let within = record_keys::key.between(first, last);
                let single = record_keys::key.eq_any(also);
                let segments = || record_keys::segment.eq_any(key_segments::table.select(key_segments::id));
                let keyed = record_keys::table.select(record_keys::record_id);
                select = if is_segmented {
                    // SQLite uses the index for each side of an OR only if each names the segments.
                    let either = segments().and(within).or(segments().and(single));
                    select.filter(records::id.eq_any(keyed.filter(either)))
                } else {
                    select.filter(records::id.eq_any(keyed.filter(within.or(single))))
                };
            }
            if !query.besides.is_empty() {
                select = select.or_filter(records::id.eq_any(&query.besides));
            }
            select = select.filter(records::kind.eq(&query.kind).and(not(records::is_erased)));
            confine!(select, records, query.scope);
            if let Some(id) = query.id {
                select = select.filter(records::id.eq(id));
            }
            if query.current {
                select = select.filter(
                    records::id.eq_any(
                        subjects::table
                            .filter(subjects::kind.eq(&query.kind).and(subjects::system.eq_any(registers)))
                            .select(subjects::record_id),
                    ),
                );
            }
            select
        };
        let page = matching()
            .filter(records::id.lt(window.before.unwrap_or(i64::MAX)))
            .order(records::id.desc())
            .limit(window.limit as i64 + 1);
        let rows = page.inner_join(messages::table).select(columns()).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |record: &Record| record.id))
    }
}
