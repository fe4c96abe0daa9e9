//! Paging through records in the order of an index, with no count, so that a page does not cost more as they grow.

use diesel::dsl::{exists, not};
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use super::connection::on_either;
use super::scope::confine;
use super::tables::{messages, records, subjects};
use super::{Db, KeyRange, Record, RecordQuery, StoreResult, Window};

/// Of several conditions the narrowest leads. Their matches are counted this far to tell which it is.
const SAMPLE: usize = 500;
/// How many records are looked at together once the first try has not filled a page.
const BATCH: usize = 500;

/// A record's place in a list. The key is empty where records go by their arrival.
#[derive(Clone, QueryableByName)]
pub struct Place {
    #[diesel(sql_type = Text)]
    pub key: String,
    #[diesel(sql_type = BigInt)]
    pub record_id: i64,
}

/// The records that follow a place, and the last one's place if there are more.
pub fn page(
    db: &mut Db,
    query: &RecordQuery,
    mut after: Option<Place>,
    limit: usize,
) -> StoreResult<(Vec<Record>, Option<Place>)> {
    // No one index has these in order, and they are few.
    if !query.besides.is_empty() {
        let before = after.map(|place| place.record_id);
        let page = super::records::page(db, query, Window { before, limit })?;
        return Ok((page.items, page.next.map(|record_id| Place { key: String::new(), record_id })));
    }
    let lead = leading_range(db, query, after.as_ref())?;
    let mut found = Vec::new();
    let mut size = limit + 1;
    while found.len() <= limit {
        let places = match lead {
            Some(range) => keyed(db, range, after.as_ref(), size)?,
            None => by_arrival(db, query, after.as_ref(), size)?,
        };
        let rows = among(db, query, &places)?;
        for place in &places {
            let is_here = |record: &&Record| {
                // One that has several keys in the range is listed at the least of them.
                let least = |range: &KeyRange| record.keys.lines().filter(|key| range.holds(key)).min();
                record.id == place.record_id
                    && query.keys.iter().all(|range| least(range).is_some())
                    && lead.is_none_or(|range| least(range) == Some(&place.key))
            };
            found.extend(rows.iter().find(is_here).map(|record| (record.clone(), place.clone())));
        }
        if places.len() < size {
            break;
        }
        after = places.last().cloned();
        size = BATCH;
    }
    let has_more = found.len() > limit;
    found.truncate(limit);
    let next = if has_more { found.last().map(|(_, place)| place.clone()) } else { None };
    Ok((found.into_iter().map(|(record, _)| record).collect(), next))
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
    Ok(ids.into_iter().map(|record_id| Place { key: String::new(), record_id }).collect())
}

/// Those of these places' records that the caller may see.
fn among(db: &mut Db, query: &RecordQuery, places: &[Place]) -> StoreResult<Vec<Record>> {
    let ids = places.iter().map(|place| place.record_id);
    let everyones = [String::new()];
    let mut select = records::table.inner_join(messages::table).into_boxed();
    select = select.filter(records::id.eq_any(ids).and(not(records::is_erased)));
    confine!(select, records, query.scope);
    if query.current {
        let registers = if query.scope.systems.is_empty() { &everyones } else { &query.scope.systems[..] };
        let own = subjects::record_id.eq(records::id).and(subjects::system.eq_any(registers));
        select = select.filter(exists(subjects::table.filter(own)));
    }
    Ok(select.select(Record::as_select()).load(&mut db.sql)?)
}

impl KeyRange {
    pub fn exactly(key: &str) -> Self {
        Self { first: key.to_owned(), last: key.to_owned(), ..Self::default() }
    }

    pub fn holds(&self, key: &str) -> bool {
        (&*self.first..=&*self.last).contains(&key) || self.also.iter().any(|single| single == key)
    }
}
