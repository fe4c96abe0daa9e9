//! Accepted documents, the keys that they are searched by, and registers' current entries.

use diesel::dsl::not;
use diesel::prelude::*;

use super::connection::on_either;
use super::scope::confine;
use super::statements::{Fetch, insert_spelled, spell};
use super::tables::{key_segments, messages, record_keys, records, subjects};
use super::{Db, Owner, Page, Scope, StoreError, Window};

/// Those of a [`Record`].
pub(super) const COLUMNS: (
    records::id,
    records::message_id,
    messages::request_id,
    messages::received_at,
    messages::channel,
    records::flags,
    records::data,
) = (
    records::id,
    records::message_id,
    messages::request_id,
    messages::received_at,
    messages::channel,
    records::flags,
    records::data,
);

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
}

#[derive(Clone, Queryable)]
pub struct Record {
    pub id: i64,
    pub message_id: i64,
    pub request_id: Option<String>,
    pub received_at: i64,
    pub channel: String,
    pub flags: String,
    pub data: Option<String>,
}

/// Records that have a key between these two, both included.
pub struct KeyRange {
    pub first: String,
    pub last: String,
    /// Browsing goes up from the first key. Otherwise it goes down from the last, newest record first.
    pub is_alphabetical: bool,
}

#[derive(Default)]
pub struct RecordQuery {
    pub scope: Scope,
    pub kind: String,
    pub id: Option<i64>,
    /// All must hold.
    pub keys: Vec<KeyRange>,
    /// Only each subject's current record.
    pub current: bool,
}

spell!(records, NewRecord { message_id, kind, document_id, digest, flags, keys, data, system });

impl Db {
    pub fn add_record(&mut self, record: &NewRecord<'_>) -> Result<i64, StoreError> {
        let id = insert_spelled!(self, records::id, record)?;
        self.note_keys(id, record.keys).map(|()| id)
    }

    /// The id and the digest of the record that has this document id.
    pub fn document(
        &mut self,
        owner: &Owner,
        kind: &str,
        document_id: &str,
    ) -> Result<Option<(i64, Vec<u8>)>, StoreError> {
        let found = records::table.filter(records::document_id.eq(document_id).and(records::kind.eq(kind)));
        let found: Vec<(String, (i64, Vec<u8>))> =
            found.select((records::system, (records::id, records::digest.assume_not_null()))).rows(self)?;
        Ok(found
            .into_iter()
            .filter(|(system, _)| owner.shares_ids_with(system))
            .map(|(_, record)| record)
            .min())
    }

    /// Makes a record its subject's current one, unless one of a higher rank is: in its system's register, and in
    /// the one of all systems together.
    pub fn offer_current(
        &mut self,
        record: &NewRecord<'_>,
        id: i64,
        subject: &str,
        rank: &str,
    ) -> Result<(), StoreError> {
        for system in [""].into_iter().chain(Some(record.system).filter(|system| !system.is_empty())) {
            let key =
                (subjects::kind.eq(record.kind), subjects::system.eq(system), subjects::subject.eq(subject));
            let values = (subjects::rank.eq(rank), subjects::record_id.eq(id));
            let insert = diesel::insert_into(subjects::table).values((key, values));
            on_either!(self, |sql| insert.on_conflict_do_nothing().execute(sql))?;
            let outranked =
                subjects::table.find((record.kind, system, subject)).filter(subjects::rank.lt(rank));
            diesel::update(outranked).set(values).execute(&mut self.sql)?;
        }
        Ok(())
    }

    /// Keys find only what has been indexed, which [`super::Store::search`] sees to.
    pub fn records(&mut self, query: &RecordQuery, window: Window) -> Result<Page<Record>, StoreError> {
        let (is_segmented, everyones) = (!self.is_shared(), [String::new()]);
        let registers = if query.scope.systems.is_empty() { &everyones } else { &query.scope.systems[..] };
        let matching = || {
            let mut select = records::table
                .filter(records::kind.eq(&query.kind).and(not(records::is_erased)))
                .into_boxed();
            confine!(select, records, query.scope);
            if let Some(id) = query.id {
                select = select.filter(records::id.eq(id));
            }
            for KeyRange { first, last, .. } in &query.keys {
                let keyed = record_keys::table
                    .filter(record_keys::key.between(first, last))
                    .select(record_keys::record_id);
                let segments = record_keys::segment.eq_any(key_segments::table.select(key_segments::id));
                select = match is_segmented {
                    true => select.filter(records::id.eq_any(keyed.filter(segments))),
                    false => select.filter(records::id.eq_any(keyed)),
                };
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
        let rows = page.inner_join(messages::table).select(COLUMNS).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |record: &Record| record.id))
    }
}
