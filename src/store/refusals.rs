//! Direct requests that were refused. Anyone who may call can make any number of them, so they have a fixed amount of room,
//! and a new one pushes the oldest out.

use diesel::prelude::*;

use super::bodies::EMPTY;
use super::tables::{bodies, mentions, messages, refusals};
use super::{Db, Packed, StoreResult, locks};

/// What a refusal's rows and their index entries take, besides their large values.
const ROW_BYTES: usize = 1024;
/// One refusal pushes out at most this many, so that a lowered limit is reached in small steps.
const MAX_DELETED: i64 = 2000;
const BATCH: i64 = 20;

/// What is known of all that was read of a refused request.
#[derive(Clone, Queryable)]
pub struct Fingerprint {
    pub sha256: Vec<u8>,
    pub size: i64,
}

/// To be called before the refusal's message is added, so that refusals have their ids in the order of their adding.
pub fn lock(db: &mut Db) -> StoreResult<()> {
    locks::lock(db, "refusals")
}

/// `other_bytes` is what its response, its findings and its search keys take. `room` is for all refusals together.
pub fn add(
    db: &mut Db,
    message_id: i64,
    fingerprint: &Fingerprint,
    start: &Packed,
    other_bytes: usize,
    room: u64,
) -> StoreResult<()> {
    // An equal body moves to the newest refusal, which outlives the others.
    if let Some(earlier) = newest_with(db, &fingerprint.sha256)? {
        diesel::update(refusals::table.find(earlier)).set(refusals::start.eq(EMPTY)).execute(&mut db.sql)?;
    }
    let newest = refusals::table.select(refusals::taken_after).order(refusals::message_id.desc());
    let taken_before: i64 = newest.first(&mut db.sql).optional()?.unwrap_or(0);
    let taken_after = taken_before + (ROW_BYTES + start.size() + other_bytes) as i64;
    delete_oldest(db, taken_after.saturating_sub_unsigned(room))?;
    let row = (
        refusals::message_id.eq(message_id),
        refusals::digest.eq(&fingerprint.sha256),
        refusals::size.eq(fingerprint.size),
        refusals::taken_before.eq(taken_before),
        refusals::taken_after.eq(taken_after),
        refusals::start.eq(&start.0),
    );
    diesel::insert_into(refusals::table).values(row).execute(&mut db.sql)?;
    Ok(())
}

pub fn fingerprint(db: &mut Db, message_id: i64) -> StoreResult<Option<Fingerprint>> {
    let row = refusals::table.find(message_id).select((refusals::digest, refusals::size));
    Ok(row.first(&mut db.sql).optional()?)
}

/// Empty if the message is not among the refusals.
pub(super) fn start(db: &mut Db, message_id: i64) -> StoreResult<Packed> {
    let Some(Fingerprint { sha256, .. }) = fingerprint(db, message_id)? else { return Ok(Packed::default()) };
    let holder = newest_with(db, &sha256)?.unwrap_or(message_id);
    Ok(Packed(refusals::table.find(holder).select(refusals::start).first(&mut db.sql)?))
}

fn newest_with(db: &mut Db, digest: &[u8]) -> StoreResult<Option<i64>> {
    let equal = refusals::table.filter(refusals::digest.eq(digest)).select(refusals::message_id);
    Ok(equal.order(refusals::message_id.desc()).first(&mut db.sql).optional()?)
}

/// Deletes the refusals whose room begins before this much had been taken.
fn delete_oldest(db: &mut Db, taken: i64) -> StoreResult<()> {
    let oldest =
        refusals::table.select((refusals::message_id, refusals::taken_before)).order(refusals::message_id);
    for _ in 0..MAX_DELETED / BATCH {
        let sql = &mut db.sql;
        let rows: Vec<(i64, i64)> = oldest.limit(BATCH).load(sql)?;
        let ids: &[i64] =
            &Vec::from_iter(rows.into_iter().filter(|&(_, before)| before < taken).map(|(id, _)| id));
        if ids.is_empty() {
            break;
        }
        diesel::delete(refusals::table.filter(refusals::message_id.eq_any(ids))).execute(sql)?;
        diesel::delete(mentions::table.filter(mentions::message_id.eq_any(ids))).execute(sql)?;
        diesel::delete(bodies::table.filter(bodies::message_id.eq_any(ids))).execute(sql)?;
        diesel::delete(messages::table.filter(messages::id.eq_any(ids))).execute(sql)?;
    }
    Ok(())
}
