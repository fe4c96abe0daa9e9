//! A message's request and response, and its later arrivals.

use diesel::prelude::*;

use super::packing::unpack;
use super::tables::{bodies, repeats};
use super::{Db, Packed, StoreResult, refusals};
use smev_protocol::soap::HttpBody;

pub(super) const EMPTY: &[u8] = &[];

pub struct NewBodies<'a> {
    pub message_id: i64,
    pub request_type: &'a str,
    /// Empty if [`refusals`] keeps it.
    pub request: &'a Packed,
    pub is_whole: bool,
    pub status: i32,
    pub response_type: &'a str,
    pub response: &'a Packed,
    /// JSON, as is `results`.
    pub findings: &'a str,
    pub results: &'a str,
}

/// All of a message's bodies but its request.
#[derive(Queryable, Selectable)]
#[diesel(table_name = bodies)]
pub struct StoredReply {
    /// False if only the start of the request is stored.
    pub is_whole: bool,
    pub status: i32,
    pub response_type: String,
    pub response: Vec<u8>,
    pub findings: String,
    pub results: String,
}

/// A repeat has the content of the first request, so only the digest of its own bytes is kept.
#[derive(Insertable)]
#[diesel(table_name = repeats, treat_none_as_default_value = false)]
pub struct NewRepeat<'a> {
    pub message_id: i64,
    pub channel: &'a str,
    pub received_at: i64,
    pub peer: &'a str,
    pub request_type: &'a str,
    pub digest: &'a [u8],
}

pub fn add(db: &mut Db, new: &NewBodies<'_>) -> StoreResult<()> {
    let row = (
        bodies::message_id.eq(new.message_id),
        bodies::request_type.eq(new.request_type),
        bodies::request.eq(&new.request.0),
        bodies::is_whole.eq(new.is_whole),
        bodies::status.eq(new.status),
        bodies::response_type.eq(new.response_type),
        bodies::response.eq(&new.response.0),
        bodies::findings.eq(new.findings),
        bodies::results.eq(new.results),
    );
    diesel::insert_into(bodies::table).values(row).execute(&mut db.sql)?;
    Ok(())
}

pub fn request(db: &mut Db, message_id: i64) -> StoreResult<HttpBody> {
    let row = bodies::table.find(message_id).select((bodies::request_type, bodies::request));
    let (content_type, mut stored): (String, Vec<u8>) = row.first(&mut db.sql)?;
    if stored.is_empty() {
        stored = refusals::start(db, message_id)?.0;
    }
    Ok(HttpBody { content_type, body: unpack(db, stored)?.into() })
}

pub fn reply(db: &mut Db, message_id: i64) -> StoreResult<StoredReply> {
    let reply: StoredReply =
        bodies::table.find(message_id).select(StoredReply::as_select()).first(&mut db.sql)?;
    Ok(StoredReply { response: unpack(db, reply.response)?, ..reply })
}

/// Sets the response unless the message has one already, or has been erased.
pub fn set_first_response(db: &mut Db, message_id: i64, response: &[u8]) -> StoreResult<()> {
    let unanswered = bodies::response.eq(EMPTY).and(bodies::request.ne(EMPTY));
    let row = bodies::table.find(message_id).filter(unanswered);
    diesel::update(row).set(bodies::response.eq(Packed::new(response)?.0)).execute(&mut db.sql)?;
    Ok(())
}

pub fn set_response(db: &mut Db, message_id: i64, response: &[u8]) -> StoreResult<()> {
    let packed = bodies::response.eq(Packed::new(response)?.0);
    diesel::update(bodies::table.find(message_id)).set(packed).execute(&mut db.sql)?;
    Ok(())
}

/// What became of each document, as JSON.
pub fn results(db: &mut Db, message_id: i64) -> StoreResult<String> {
    Ok(bodies::table.find(message_id).select(bodies::results).first(&mut db.sql)?)
}

pub fn set_results(db: &mut Db, message_id: i64, results: &str) -> StoreResult<()> {
    diesel::update(bodies::table.find(message_id)).set(bodies::results.eq(results)).execute(&mut db.sql)?;
    Ok(())
}

pub fn add_repeat(db: &mut Db, repeat: &NewRepeat<'_>) -> StoreResult<()> {
    diesel::insert_into(repeats::table).values((repeat, repeats::request.eq(EMPTY))).execute(&mut db.sql)?;
    Ok(())
}

pub fn repeat_count(db: &mut Db, message_id: i64) -> StoreResult<i64> {
    Ok(repeats::table.filter(repeats::message_id.eq(message_id)).count().get_result(&mut db.sql)?)
}
