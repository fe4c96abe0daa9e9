//! Paging through records in the order of an index, with no count, so that a page does not cost more as they grow.

use diesel::dsl::{exists, not};
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use super::connection::on_either;
use super::scope::confine;
use super::tables::{records, subjects};
use super::{Db, KeyRange, Record, RecordQuery, StoreResult, Window};
use crate::memory;

/// Of several conditions the narrowest leads. Their matches are counted this far to tell which it is.
const SAMPLE: usize = 500;
/// How many records are looked at together once the first try has not filled a page.
const BATCH: usize = 500;
/// A page ends early once its records come to this.
pub const PAGE_BYTES: usize = 8 << 20;

/// A record's place in a list. The key is empty where records go by their arrival.
#[derive(Clone, QueryableByName)]
pub struct Place {
    #[diesel(sql_type = Text)]
    pub key: String,
    #[diesel(sql_type = BigInt)]
    pub record_id: i64,
}

/// Some records with their places, in order.
pub struct Found {
    pub records: Vec<(Record, Place)>,
    pub has_more: bool,
}

/// The records that follow a place: `limit` of them, or fewer if they are large.
pub fn page(db: &mut Db, query: &RecordQuery, mut after: Option<Place>, limit: usize) -> StoreResult<Found> {
    // No one index has the records in order if there are some besides, and then they are few.
    let has_order = query.besides.is_empty();
    let lead = if has_order { leading_range(db, query, after.as_ref())? } else { None };
    let mut records = Vec::new();
    let mut bytes = 0;
    let mut size = limit + 1;
    loop {
        let places = match lead {
            Some(range) => keyed(db, range, after.as_ref(), size)?,
            None if has_order => by_arrival(db, query, after.as_ref(), size)?,
            None => {
                let window = Window { before: after.as_ref().map(|place| place.record_id), limit: size };
                super::records::page(db, query, window)?.items.into_iter().map(Place::by_arrival).collect()
            }
        };
        let visible = among(db, query, &places)?;
        for place in places.iter().filter(|place| visible.contains(&place.record_id)) {
            let earlier = memory::charges();
            let record = super::records::load(db, place.record_id)?;
            // One that has several keys in the range is listed at the least of them.
            let least = |range: &KeyRange| record.keys.lines().filter(|key| range.holds(key)).min();
            let matches = !has_order || query.keys.iter().all(|range| least(range).is_some());
            if !matches || lead.is_some_and(|range| least(range) != Some(&place.key)) {
                memory::refund_to(earlier);
            } else if records.len() == limit || bytes > PAGE_BYTES {
                return Ok(Found { records, has_more: true });
            } else {
                bytes += record.size();
                records.push((record, place.clone()));
            }
        }
        if places.len() < size {
            return Ok(Found { records, has_more: false });
        }
        after = places.last().cloned();
        size = BATCH;
    }
}

/// The messages of the first records that have a key in this range.
pub fn messages_keyed(db: &mut Db, range: &KeyRange, limit: usize) -> StoreResult<Vec<i64>> {
    let ids: Vec<i64> = keyed(db, range, None, limit)?.iter().map(|place| place.record_id).collect();
    Ok(records::table.filter(records::id.eq_any(ids)).select(records::message_id).load(&mut db.sql)?)
}

/// The condition whose index gives the order: the narrowest one, or the one that the list began with.
fn leading_range<'q>(
    db: &mut Db,
    query: &'q RecordQuery,
    after: Option<&Place>,
) -> StoreResult<Option<&'q KeyRange>> {
    if query.keys.len() <= 1 {
        return Ok(query.keys.first());
    }
    if let Some(place) = after {
        return Ok(query.keys.iter().find(|range| range.holds(&place.key)).or(query.keys.first()));
    }
    let mut sizes = Vec::new();
    for range in &query.keys {
        sizes.push((keyed(db, range, None, SAMPLE)?.len(), range));
    }
    Ok(sizes.into_iter().min_by_key(|(size, _)| *size).map(|(_, range)| range))
}

fn keyed(db: &mut Db, range: &KeyRange, after: Option<&Place>, limit: usize) -> StoreResult<Vec<Place>> {
    let between = KeyRange { also: Vec::new(), ..range.clone() };
    let parts: Vec<_> =
        [between].into_iter().chain(range.also.iter().map(|key| KeyRange::exactly(key))).collect();
    let resumed = after.and_then(|place| parts.iter().position(|part| part.holds(&place.key)));
    let mut places = Vec::new();
    for part in &parts[resumed.unwrap_or(0)..] {
        if places.len() < limit {
            places.extend(keyed_between(db, part, after, limit - places.len())?);
        }
    }
    Ok(places)
}

fn keyed_between(
    db: &mut Db,
    range: &KeyRange,
    after: Option<&Place>,
    limit: usize,
) -> StoreResult<Vec<Place>> {
    let (end, start, [within, past, order]) = if range.is_alphabetical {
        (&range.last, (&range.first, 0), ["<=", ">", "ASC"])
    } else {
        (&range.first, (&range.last, i64::MAX), [">=", "<", "DESC"])
    };
    let (key, id) =
        after.filter(|place| range.holds(&place.key)).map_or(start, |place| (&place.key, place.record_id));
    let query = format!(
        "SELECT key, record_id FROM record_keys WHERE key {within} $1 AND (key, record_id) {past} ($2, $3)
         ORDER BY key {order}, record_id {order} LIMIT {limit}"
    );
    let query = diesel::sql_query(query).bind::<Text, _>(end).bind::<Text, _>(key).bind::<BigInt, _>(id);
    Ok(on_either!(db, |sql| query.load(sql))?)
}

fn by_arrival(
    db: &mut Db,
    query: &RecordQuery,
    after: Option<&Place>,
    limit: usize,
) -> StoreResult<Vec<Place>> {
    let earlier = records::id.lt(after.map_or(i64::MAX, |place| place.record_id));
    let of_kind = records::table.filter(records::kind.eq(&query.kind).and(earlier)).select(records::id);
    let ids: Vec<i64> = of_kind.order(records::id.desc()).limit(limit as i64).load(&mut db.sql)?;
    Ok(ids.into_iter().map(Place::by_arrival).collect())
}

/// Those of these places' records that the caller may see.
fn among(db: &mut Db, query: &RecordQuery, places: &[Place]) -> StoreResult<Vec<i64>> {
    let ids = places.iter().map(|place| place.record_id);
    let everyones = [String::new()];
    let mut select = records::table.into_boxed();
    select = select.filter(records::id.eq_any(ids).and(not(records::is_erased)));
    confine!(select, records, query.scope);
    if query.current {
        let registers = if query.scope.systems.is_empty() { &everyones } else { &query.scope.systems[..] };
        let own = subjects::record_id.eq(records::id).and(subjects::system.eq_any(registers));
        select = select.filter(exists(subjects::table.filter(own)));
    }
    Ok(select.select(records::id).load(&mut db.sql)?)
}

impl Place {
    fn by_arrival(record_id: i64) -> Self {
        Self { key: String::new(), record_id }
    }
}

impl KeyRange {
    pub fn exactly(key: &str) -> Self {
        Self { first: key.to_owned(), last: key.to_owned(), ..Self::default() }
    }

    pub fn holds(&self, key: &str) -> bool {
        (&*self.first..=&*self.last).contains(&key) || self.also.iter().any(|single| single == key)
    }
}
