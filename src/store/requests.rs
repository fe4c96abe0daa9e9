//! Finding messages by their request ids. The ids are random, so an index kept in step would cost each commit a page
//! write for every message. Instead the newest ones are looked up in memory, and are indexed a batch at a time.
//! The memory holds nothing of its own: it is read again from the journal whenever it may be out of step.
//! PostgreSQL keeps its index in step instead, since its nodes commit ids out of order.

use std::collections::BTreeSet;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use super::connection::Sql;
use super::keys::json_object;
use super::sieve::{KEY_BITS, Sieve};
use super::statements::{Fetch, offer};
use super::tables::{messages, request_keys};
use super::{Db, Message, StoreError};

/// Messages are indexed when the newest one's id is a multiple of this.
const BATCH: i64 = 16_384;

/// The keys and ids of the messages that are not indexed yet.
#[derive(Default)]
pub struct Recent {
    entries: BTreeSet<(i64, i64)>,
    newest: i64,
    /// Of all keys, indexed or not.
    sieve: Sieve,
    /// Whether `newest` has been compared with the journal in this transaction. Another process may have written.
    pub is_checked: bool,
}

/// Different ids may share a key, so whatever it finds is compared in full.
fn key(request_id: &str, is_claim: bool) -> i64 {
    let hash = blake3::hash(smev_formats::guid::lowercase(request_id).as_bytes());
    let start = hash.as_bytes()[..6].iter().fold(0, |key, &byte| key << 8 | i64::from(byte));
    start >> (48 - KEY_BITS + 1) << 1 | i64::from(is_claim)
}

impl Db {
    /// The messages that may have this request id: those that claim it, or the others.
    pub(super) fn candidates(&mut self, request_id: &str, is_claim: bool) -> Result<Vec<i64>, StoreError> {
        self.catch_up()?;
        let key = key(request_id, is_claim);
        let indexed = request_keys::table.filter(request_keys::key.eq(key)).select(request_keys::message_id);
        let mut ids: Vec<i64> = indexed.rows(self)?;
        ids.extend(self.recent.entries.range((key, 0)..=(key, i64::MAX)).map(|(_, id)| id));
        Ok(ids)
    }

    /// Whether a claim to this request id is worth looking for.
    pub(super) fn may_be_claimed(&mut self, request_id: &str) -> Result<bool, StoreError> {
        if self.is_shared() {
            return Ok(true);
        }
        self.catch_up()?;
        let key = key(request_id, true);
        if self.recent.sieve.may_hold(key).is_none() {
            let (first, last) = Sieve::neighbours(key).into_inner();
            let near = request_keys::table.filter(request_keys::key.between(first, last));
            let indexed: Vec<i64> = near.select(request_keys::key).rows(self)?;
            let newer = self.recent.entries.range((first, 0)..=(last, i64::MAX)).map(|&(key, _)| key);
            self.recent.sieve.learn(key, indexed.into_iter().chain(newer));
        }
        Ok(self.recent.sieve.may_hold(key) != Some(false))
    }

    /// Makes others who ask for the same name wait until this transaction ends.
    pub(super) fn hold_request_id(&mut self, request_id: &str) -> Result<(), StoreError> {
        if let Sql::Postgres(sql) = &mut self.sql {
            let lock = diesel::sql_query("SELECT pg_advisory_xact_lock($1)");
            lock.bind::<BigInt, _>(key(request_id, true)).execute(sql)?;
        }
        Ok(())
    }

    pub(super) fn add_request_key(&mut self, key: i64, message_id: i64) -> Result<(), StoreError> {
        let row = (request_keys::key.eq(key), request_keys::message_id.eq(message_id));
        Ok(offer!(self, request_keys, row).map(drop)?)
    }

    /// For a message that was indexed by its id as it was spelled.
    pub fn index_request_id(&mut self, message: &Message) -> Result<(), StoreError> {
        let Some(request_id) = &message.request_id else { return Ok(()) };
        self.add_request_key(key(request_id, message.claim.is_some()), message.id)
    }

    /// Their keys and their messages' ids.
    pub(super) fn unindexed_requests(&mut self) -> Result<BTreeSet<(i64, i64)>, StoreError> {
        self.catch_up().map(|()| self.recent.entries.clone())
    }

    /// To be called for each new message, with [`Db::catch_up`] before its insertion.
    pub(super) fn note_request(
        &mut self,
        id: i64,
        request_id: Option<&str>,
        is_claim: bool,
    ) -> Result<(), StoreError> {
        let key = request_id.map(|request_id| key(request_id, is_claim));
        let Sql::Sqlite(sql) = &mut self.sql else {
            return key.map_or(Ok(()), |key| self.add_request_key(key, id));
        };
        if let Some(key) = key {
            self.recent.entries.insert((key, id));
            self.recent.sieve.add(key);
        }
        self.recent.newest = id;
        if id % BATCH == 0 {
            let entries = std::mem::take(&mut self.recent.entries);
            diesel::sql_query(
                "INSERT OR IGNORE INTO request_keys (key, message_id) SELECT key, value FROM json_each(?)",
            )
            .bind::<Text, _>(json_object(entries))
            .execute(sql)?;
        }
        Ok(())
    }

    pub(super) fn catch_up(&mut self) -> Result<(), StoreError> {
        if self.recent.is_checked || self.is_shared() {
            return Ok(());
        }
        let newest: Option<i64> = messages::table.select(diesel::dsl::max(messages::id)).row(self)?;
        let newest = newest.unwrap_or(0);
        let known = self.recent.newest;
        if newest != known {
            self.recent.sieve = Sieve::default();
            let indexed_through = newest / BATCH * BATCH;
            if known < indexed_through {
                self.recent.entries.clear();
            }
            let unseen = messages::id.gt(known.max(indexed_through)).and(messages::request_id.is_not_null());
            let columns =
                (messages::id, messages::request_id.assume_not_null(), messages::claim.is_not_null());
            let unseen: Vec<(i64, String, bool)> =
                messages::table.filter(unseen).select(columns).rows(self)?;
            self.recent
                .entries
                .extend(unseen.iter().map(|(id, request_id, is_claim)| (key(request_id, *is_claim), *id)));
        }
        (self.recent.newest, self.recent.is_checked) = (newest, true);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::sqlite::FILE_NAME;
    use super::super::{MessageQuery, NewMessage, Owner, Window, sqlite};
    use super::*;

    fn add(db: &mut Db, request_id: &str, claim: Option<i32>) -> Result<i64, StoreError> {
        let direction = "in";
        let kind = "k";
        let channel = "";
        let state = "";
        let peer = "";
        let request_id = Some(request_id);
        let digest = None;
        db.add_message(&NewMessage {
            direction,
            kind,
            channel,
            request_id,
            claim,
            state,
            received_at: 0,
            peer,
            digest,
            errors: 0,
            warnings: 0,
            system: "",
        })
    }

    #[test]
    fn a_claim_is_found_across_batches_connections_and_rollbacks() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE_NAME);
        let [mut one, mut other] = [(); 2].map(|()| sqlite::up_to_date(&path).unwrap());
        let claimant = |db: &mut Db, kind: &str, id: &str| {
            db.transaction("BEGIN", |db| db.claimant(&Owner::default(), kind, id))
                .unwrap()
                .map(|found| found.id)
        };
        let fill = |db: &mut Db, from: i64, to: i64| {
            (from..=to).try_for_each(|id| add(db, &id.to_string(), Some(1)).map(drop))
        };

        assert_eq!([claimant(&mut one, "k", "7"), claimant(&mut other, "k", "7")], [None, None]);
        one.transaction("BEGIN", |db| fill(db, 1, BATCH - 2)).unwrap();
        assert_eq!([claimant(&mut one, "k", "7"), claimant(&mut other, "k", "7")], [Some(7), Some(7)]);
        let failed =
            one.transaction("BEGIN", |db| fill(db, BATCH - 1, BATCH + 5).and(Err::<(), _>(StoreError::Busy)));
        assert!(failed.is_err());
        assert_eq!(
            [claimant(&mut one, "k", "7"), claimant(&mut one, "k", &BATCH.to_string())],
            [Some(7), None]
        );

        other
            .transaction("BEGIN", |db| fill(db, BATCH - 1, BATCH + 5).and_then(|()| add(db, "7", None)))
            .unwrap();
        for db in [&mut one, &mut other, &mut sqlite::connect(&path, "").unwrap()] {
            for id in [1, BATCH - 1, BATCH, BATCH + 1, BATCH + 5] {
                assert_eq!(
                    [claimant(db, "k", &id.to_string()), claimant(db, "else", &id.to_string())],
                    [Some(id), None]
                );
            }
            let query = MessageQuery { request_id: Some("7".to_owned()), ..Default::default() };
            let page =
                db.transaction("BEGIN", |db| db.messages(&query, Window { before: None, limit: 9 })).unwrap();
            assert_eq!(page.items.iter().map(|message| message.id).collect::<Vec<_>>(), [BATCH + 6, 7]);
        }
    }
}
