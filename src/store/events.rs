//! The timelines of exchanges.

use diesel::prelude::*;

use super::tables::events;
use super::text_enum::text_enum;
use super::{Db, StoreResult};

text_enum! {
    EventType {
        Queued = "queued",
        Received = "received",
        NewId = "new_id",
        PutOff = "put_off",
        HandedOver = "handed_over",
        NotHandedOver = "not_handed_over",
        Sent = "sent",
        SentBefore = "sent_before",
        Failed = "failed",
        NeedsAnswer = "needs_answer",
        Cancelled = "cancelled",
        RejectedByHub = "rejected_by_hub",
        HubStatus = "hub_status",
        Acknowledged = "acknowledged",
        DeliveredAgain = "delivered_again",
        Superseded = "superseded",
        FileReceived = "file_received",
        Retried = "retried",
        UnknownKind = "unknown_kind",
        Invalid = "invalid",
        BadSignature = "bad_signature",
        Untrusted = "untrusted",
        Held = "held",
    }
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = events, treat_none_as_default_value = false)]
pub struct Event {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub exchange_id: i64,
    pub hub_message_id: Option<i64>,
    pub what: EventType,
    pub detail: Option<String>,
    pub times: i32,
    pub first_at: i64,
    pub last_at: i64,
}

impl Event {
    pub fn new(exchange_id: i64, hub_message_id: Option<i64>, what: EventType, at: i64) -> Self {
        Self { id: 0, exchange_id, hub_message_id, what, detail: None, times: 1, first_at: at, last_at: at }
    }
}

/// An event that repeats the exchange's last one is counted there instead.
pub fn add(db: &mut Db, event: &Event) -> StoreResult<()> {
    let own = events::table.filter(events::exchange_id.eq(event.exchange_id));
    if let Some(last) = own.order(events::id.desc()).first::<Event>(&mut db.sql).optional()?
        && last.hub_message_id == event.hub_message_id
        && last.what == event.what
        && last.detail == event.detail
    {
        let again = (events::times.eq(last.times.saturating_add(1)), events::last_at.eq(event.last_at));
        diesel::update(events::table.find(last.id)).set(again).execute(&mut db.sql)?;
        return Ok(());
    }
    add_first(db, event)
}

/// For an event that cannot be a repeat.
pub fn add_first(db: &mut Db, event: &Event) -> StoreResult<()> {
    diesel::insert_into(events::table).values(event).execute(&mut db.sql)?;
    Ok(())
}

/// Oldest first.
pub fn of_exchange(db: &mut Db, exchange_id: i64) -> StoreResult<Vec<Event>> {
    Ok(events::table.filter(events::exchange_id.eq(exchange_id)).order(events::id).load(&mut db.sql)?)
}
