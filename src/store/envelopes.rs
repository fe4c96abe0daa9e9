//! The signed bytes of messages, as they came or left.

use diesel::prelude::*;

use super::connection::on_either;
use super::packing::unpack;
use super::tables::hub_message_envelopes as envelopes;
use super::text_enum::text_enum;
use super::{Db, Packed, StoreResult};
use smev_protocol::soap::HttpBody;

/// The start of the part's name for an earlier envelope. Its number follows, from 1.
const ATTEMPT: &str = "attempt-";

text_enum! {
    #[schema(as = WirePart)]
    EnvelopePart { Envelope = "envelope", Receipt = "receipt" }
}

pub fn put(db: &mut Db, hub_message_id: i64, part: EnvelopePart, wire: &HttpBody) -> StoreResult<()> {
    let key = (envelopes::hub_message_id.eq(hub_message_id), envelopes::part.eq(part));
    let Packed(body) = Packed::envelope(db, &wire.body)?;
    let values = (envelopes::content_type.eq(&wire.content_type), envelopes::body.eq(&body));
    let insert = diesel::insert_into(envelopes::table).values((key, values));
    let columns = (envelopes::hub_message_id, envelopes::part);
    on_either!(db, |sql| insert.on_conflict(columns).do_update().set(values).execute(sql))?;
    Ok(())
}

pub fn find(db: &mut Db, hub_message_id: i64, part: EnvelopePart) -> StoreResult<Option<HttpBody>> {
    find_part(db, hub_message_id, part.name())
}

/// How many envelopes, signed before the present one, may have reached the hub too.
pub fn count_earlier(db: &mut Db, hub_message_id: i64) -> StoreResult<i64> {
    let earlier =
        envelopes::hub_message_id.eq(hub_message_id).and(envelopes::part.like(format!("{ATTEMPT}%")));
    Ok(envelopes::table.filter(earlier).count().first(&mut db.sql)?)
}

pub fn find_earlier(db: &mut Db, hub_message_id: i64, number: i64) -> StoreResult<Option<HttpBody>> {
    find_part(db, hub_message_id, &format!("{ATTEMPT}{number}"))
}

/// Makes the present envelope an earlier one.
pub fn set_aside(db: &mut Db, hub_message_id: i64) -> StoreResult<()> {
    let name = format!("{ATTEMPT}{}", count_earlier(db, hub_message_id)? + 1);
    let present =
        envelopes::hub_message_id.eq(hub_message_id).and(envelopes::part.eq(EnvelopePart::Envelope));
    diesel::update(envelopes::table.filter(present)).set(envelopes::part.eq(name)).execute(&mut db.sql)?;
    Ok(())
}

/// Puts the last earlier envelope, if there is one, in the place of the present one.
pub fn restore(db: &mut Db, hub_message_id: i64) -> StoreResult<()> {
    let name = format!("{ATTEMPT}{}", count_earlier(db, hub_message_id)?);
    if let Some(earlier) = find_part(db, hub_message_id, &name)? {
        diesel::delete(envelopes::table.find((hub_message_id, &name))).execute(&mut db.sql)?;
        put(db, hub_message_id, EnvelopePart::Envelope, &earlier)?;
    }
    Ok(())
}

fn find_part(db: &mut Db, hub_message_id: i64, part: &str) -> StoreResult<Option<HttpBody>> {
    let found =
        envelopes::table.find((hub_message_id, part)).select((envelopes::content_type, envelopes::body));
    let found: Option<(String, Vec<u8>)> = found.first(&mut db.sql).optional()?;
    found
        .map(|(content_type, body)| Ok(HttpBody { content_type, body: unpack(db, body)?.into() }))
        .transpose()
}
