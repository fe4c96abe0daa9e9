//! The search index. Keys are random, so adding each to one tree would cost a page write a key. Instead a record
//! carries its keys, and they are indexed later, sorted, a segment of records at a time.
//! A search looks into every segment, so old ones are merged while the service is quiet.
//! PostgreSQL keeps its index in step instead, since its nodes commit ids out of order.

use diesel::prelude::*;
use diesel::sql_types::{Array, BigInt, Text};

use super::browse::Place;
use super::connection::{Bound, Sql};
use super::statements::offer;
use super::tables::{key_segments, record_keys, records};
use super::{Db, StoreError};

/// How many consecutive record ids share a segment.
const SEGMENT: i64 = 2048;
/// Segments are merged into the first of each full run of these lengths.
const RUNS: [i64; 3] = [16, 256, 4096];
/// Few enough keys that inserting them does not hold up the requests in the same transaction.
const SLICE: usize = 1024;

/// Part of a segment's keys. Adding one twice does no harm.
pub struct Slice {
    segment: i64,
    /// For one statement to take them all: a JSON object with a member for each key, whose name may repeat.
    keys: String,
    /// In a segment's last slice: its newest record.
    completes: Option<i64>,
}

impl Db {
    /// Whether every record can be found by its keys.
    pub fn is_indexed(&mut self) -> Result<bool, StoreError> {
        Ok(self.is_shared() || self.newest_record()? <= self.indexed_through()?)
    }

    pub fn index_keys(&mut self) -> Result<(), StoreError> {
        while !self.is_indexed()? {
            self.next_slices()?.iter().try_for_each(|slice| self.add_slice(slice))?;
        }
        Ok(())
    }

    /// To be called for each new record.
    pub(super) fn note_keys(&mut self, record_id: i64, keys: &str) -> Result<(), StoreError> {
        if let Sql::Postgres(sql) = &mut self.sql {
            diesel::sql_query("INSERT INTO record_keys SELECT 0, unnest($1), $2")
                .bind::<Array<Text>, _>(Vec::from_iter(keys.lines()))
                .bind::<BigInt, _>(record_id)
                .execute(sql)?;
        }
        Ok(())
    }

    /// The new keys go into the first segment, which is never merged into another.
    pub(super) fn replace_keys(&mut self, record_id: i64, old: &str, new: &str) -> Result<(), StoreError> {
        self.index_keys()?;
        self.remove_keys(record_id, old)?;
        for key in new.lines() {
            let row =
                (record_keys::segment.eq(0), record_keys::key.eq(key), record_keys::record_id.eq(record_id));
            offer!(self, record_keys, row)?;
        }
        Ok(())
    }

    pub(super) fn remove_keys(&mut self, record_id: i64, keys: &str) -> Result<(), StoreError> {
        // A store that was moved to PostgreSQL keeps its segments' numbers.
        let own = (record_id - 1) / SEGMENT;
        let segments =
            record_keys::segment.eq_any([0, own].into_iter().chain(RUNS.map(|run| own / run * run)));
        for key in keys.lines() {
            let own =
                segments.clone().and(record_keys::key.eq(key)).and(record_keys::record_id.eq(record_id));
            diesel::delete(record_keys::table.filter(own)).execute(&mut self.sql)?;
        }
        Ok(())
    }

    /// The oldest segment that is full and not indexed, if there is one. Its slices are to be added in order.
    pub(super) fn full_segment(&mut self) -> Result<Vec<Slice>, StoreError> {
        let is_full = self.newest_record()? / SEGMENT > self.indexed_through()? / SEGMENT;
        if is_full { self.next_slices() } else { Ok(Vec::new()) }
    }

    pub(super) fn add_slice(&mut self, slice: &Slice) -> Result<(), StoreError> {
        let Sql::Sqlite(sql) = &mut self.sql else { return Ok(()) };
        diesel::sql_query("INSERT OR IGNORE INTO record_keys (segment, key, record_id) SELECT ?, key, value FROM json_each(?)")
            .bind::<BigInt, _>(slice.segment)
            .bind::<Text, _>(&slice.keys)
            .execute(sql)?;
        if let Some(newest) = slice.completes {
            let progress = (key_segments::id.eq(slice.segment), key_segments::indexed_through.eq(newest));
            diesel::replace_into(key_segments::table).values(progress).execute(sql)?;
        }
        Ok(())
    }

    /// A segment, and those that are due to be merged into it. The newest is left alone, since it tells the progress.
    pub fn merge_due(&mut self) -> Result<Option<(i64, Vec<i64>)>, StoreError> {
        let segments: Vec<i64> = if self.is_shared() {
            Vec::new()
        } else {
            key_segments::table.select(key_segments::id).order(key_segments::id).load(&mut self.sql)?
        };
        let newest = segments.last().copied().unwrap_or(0);
        Ok(RUNS.into_iter().find_map(|run| {
            let first = segments.iter().find(|&&id| id % run != 0 && id / run < newest / run)? / run * run;
            Some((
                first,
                segments.iter().copied().filter(|id| (first + 1..first + run).contains(id)).collect(),
            ))
        }))
    }

    /// Moves the least keys of the segments that are due, so that the merged one is written from left to right.
    pub fn merge_slice(&mut self) -> Result<(), StoreError> {
        let Some((target, sources)) = self.merge_due()? else { return Ok(()) };
        let mut ends = Vec::new();
        for &source in &sources {
            let query = format!(
                "SELECT key, record_id FROM record_keys WHERE segment = $1 ORDER BY key, record_id LIMIT 1 OFFSET {}",
                SLICE / 2
            );
            ends.extend(
                self.ask(&query, &[Bound::Number(source)])?
                    .pop()
                    .map(|Place { key, record_id }| (key, record_id)),
            );
        }
        let end = ends.into_iter().min();
        let list = sources.iter().map(i64::to_string).collect::<Vec<_>>().join(", ");
        let (key, id) = end.clone().unwrap_or((char::MAX.to_string(), 0));
        let moved = format!("FROM record_keys WHERE segment IN ({list}) AND (key, record_id) <= ($1, $2)");
        let copy = format!(
            "INSERT OR IGNORE INTO record_keys SELECT {target}, key, record_id {moved} ORDER BY key, record_id"
        );
        for statement in [copy, format!("DELETE {moved}")] {
            self.ask::<Place>(&statement, &[Bound::Word(&key), Bound::Number(id)])?;
        }
        if end.is_none() {
            diesel::delete(key_segments::table.filter(key_segments::id.eq_any(sources)))
                .execute(&mut self.sql)?;
        }
        Ok(())
    }

    fn next_slices(&mut self) -> Result<Vec<Slice>, StoreError> {
        let done = self.indexed_through()?;
        let segment = done / SEGMENT;
        let newest = self.newest_record()?.min((segment + 1) * SEGMENT);
        let waiting = records::table.filter(records::id.between(done + 1, newest));
        let waiting: Vec<(i64, String)> = waiting.select((records::id, records::keys)).load(&mut self.sql)?;
        let mut keys: Vec<(&str, i64)> =
            waiting.iter().flat_map(|(id, keys)| keys.lines().map(|key| (key, *id))).collect();
        keys.sort_unstable();
        let slices = keys.chunks(SLICE).map(|keys| Slice {
            segment,
            keys: json_object(keys.iter().copied()),
            completes: None,
        });
        Ok(slices.chain([Slice { segment, keys: "{}".to_owned(), completes: Some(newest) }]).collect())
    }

    pub fn newest_record(&mut self) -> Result<i64, StoreError> {
        let newest: Option<i64> =
            records::table.select(diesel::dsl::max(records::id)).first(&mut self.sql)?;
        Ok(newest.unwrap_or(0))
    }

    fn indexed_through(&mut self) -> Result<i64, StoreError> {
        let last = key_segments::table.order(key_segments::id.desc()).select(key_segments::indexed_through);
        Ok(last.first(&mut self.sql).optional()?.unwrap_or(0))
    }
}

pub(super) fn json_object(members: impl IntoIterator<Item = (impl serde::Serialize, i64)>) -> String {
    let mut object = Vec::new();
    let _ = serde::Serializer::collect_map(&mut serde_json::Serializer::new(&mut object), members);
    String::from_utf8(object).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use diesel::connection::SimpleConnection;

    use super::super::{KeyRange, RecordQuery, Window, sqlite};
    use super::*;

    #[test]
    fn every_record_is_found_once_before_during_and_after_a_merge() {
        let folder = tempfile::tempdir().unwrap();
        let count = 33 * SEGMENT + 5;
        let mut db = sqlite::up_to_date(&folder.path().join(sqlite::FILE_NAME)).unwrap();
        let rows = format!(
            "INSERT INTO messages (direction, kind, channel, state, received_at, peer, errors, warnings) VALUES ('', '', '', '', 0, '', 0, 0);
             WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})
             INSERT INTO records (message_id, kind, flags, keys) SELECT 1, 'k', '', 'all' || char(10) || (n % 1000) FROM numbers"
        );
        db.sql.batch_execute(&rows).unwrap();
        db.transaction("BEGIN", Db::index_keys).unwrap();
        let query = |key: &str| RecordQuery {
            kind: "k".to_owned(),
            keys: vec![KeyRange { first: key.to_owned(), last: key.to_owned(), ..KeyRange::default() }],
            ..RecordQuery::default()
        };
        let sevens = |db: &mut Db| {
            Vec::from_iter(db.browse(&query("7"), None, 100).unwrap().0.iter().map(|record| record.id))
        };
        let expected: Vec<i64> = (1..=count).rev().filter(|id| id % 1000 == 7).collect();
        while db.merge_due().unwrap().is_some() {
            assert_eq!(sevens(&mut db), expected);
            db.transaction("BEGIN", Db::merge_slice).unwrap();
        }
        assert_eq!(db.words("SELECT id || '' AS word FROM key_segments").unwrap(), ["0", "16", "32", "33"]);
        assert_eq!(sevens(&mut db), expected);
        assert_eq!(db.records(&query("all"), Window { before: None, limit: 1 }).unwrap().total, count);

        db.transaction("BEGIN", |db| db.erase_records(&expected)).unwrap();
        assert_eq!(db.number("SELECT count(*) AS number FROM record_keys WHERE key = '7'").unwrap(), 0);
    }
}
