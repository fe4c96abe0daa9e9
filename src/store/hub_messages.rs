//! The SMEV messages of exchanges. Each row is also the job of sending the message, or of taking it in.

use std::ops::RangeInclusive;

use diesel::prelude::*;

use super::connection::lock_first_free;
use super::id_key::id_key;
use super::packing::unpack;
use super::scope::confine;
use super::tables::{exchanges, hub_message_bodies as bodies, hub_message_ids, hub_messages};
use super::text_enum::text_enum;
use super::{Db, Packed, Scope, StoreError, StoreResult};

text_enum! {
    MessageType {
        Request = "request",
        Broadcast = "broadcast",
        Response = "response",
        Rejection = "rejection",
        Status = "status",
        HubStatus = "hub_status",
        Cancel = "cancel",
        Unknown = "unknown",
    }
}

text_enum! {
    #[schema(as = MessageState)]
    HubMessageState {
        Queued = "queued",
        Sent = "sent",
        /// The hub would not take it.
        Failed = "failed",
        /// The hub took it, and then rejected it.
        Refused = "refused",
        Cancelled = "cancelled",
        /// Stored, with attachments to be fetched or content to be applied.
        Pending = "pending",
        Received = "received",
        /// It waits for an operator: it came whole but could not be applied, or it was about to leave in a restored store.
        Held = "held",
        /// Not known to be from the hub.
        Untrusted = "untrusted",
        /// It was untrusted, and has since been taken in as another message.
        Superseded = "superseded",
    }
}

#[derive(Clone, PartialEq, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = hub_messages, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct HubMessage {
    #[diesel(skip_insertion)]
    pub id: i64,
    #[diesel(skip_update)]
    pub exchange_id: i64,
    #[diesel(skip_update)]
    pub system: String,
    #[diesel(skip_update)]
    pub is_outgoing: bool,
    pub message_type: MessageType,
    pub message_id: String,
    #[diesel(skip_update)]
    pub client_id: Option<String>,
    pub digest: Option<Vec<u8>>,
    pub state: HubMessageState,
    pub problem: Option<String>,
    pub needs_ack: bool,
    #[diesel(skip_update)]
    pub uses_ftp: bool,
    /// When work on it is next due. While it is leased, the end of the lease.
    pub due_at: Option<i64>,
    pub attempts: i32,
    #[diesel(skip_update)]
    pub created_at: i64,
    #[diesel(skip_update)]
    pub is_erased: bool,
    /// The token of its lease.
    pub lease: Option<i64>,
    /// Whether it has been put into the inbox, or is not for the application.
    pub is_announced: bool,
    /// An attempt to send it may have reached the hub, and we have no receipt for it.
    pub lacks_receipt: bool,
    /// What the unique index has for `client_id`. [`save`] sets it.
    #[diesel(skip_update)]
    pub client_key: Option<String>,
}

#[derive(Clone, Copy, Queryable)]
pub struct NextDue {
    pub at: i64,
    /// If so, `at` is only the end of the lease.
    pub is_leased: bool,
}

impl HubMessageState {
    /// Whether the message has yet to be sent, or to be taken in.
    pub fn is_unfinished(self) -> bool {
        matches!(self, Self::Queued | Self::Pending | Self::Untrusted)
    }
}

impl HubMessage {
    /// Whether it is a message of ours that is yet to leave, now or once an operator releases it.
    pub fn waits_to_leave(&self) -> bool {
        self.is_outgoing && matches!(self.state, HubMessageState::Queued | HubMessageState::Held)
    }

    pub fn is_answer(&self) -> bool {
        matches!(self.message_type, MessageType::Response | MessageType::Rejection)
    }

    /// Whether it is an answer of ours that the hub holds, may hold, or is about to get.
    pub fn is_standing_answer(&self) -> bool {
        self.is_answer()
            && (self.lacks_receipt || self.waits_to_leave() || self.state == HubMessageState::Sent)
    }
}

pub fn add(db: &mut Db, message: &HubMessage) -> StoreResult<i64> {
    let insert = diesel::insert_into(hub_messages::table).values(message);
    let id = insert.returning(hub_messages::id).get_result(&mut db.sql)?;
    index_message_id(db, id, message)?;
    Ok(id)
}

/// Makes the message findable by its present MessageID, as it stays by its earlier ones.
pub fn index_message_id(db: &mut Db, id: i64, message: &HubMessage) -> StoreResult<()> {
    let name = (
        hub_message_ids::message_id.eq(&message.message_id),
        hub_message_ids::system.eq(&message.system),
        hub_message_ids::is_outgoing.eq(message.is_outgoing),
        hub_message_ids::hub_message_id.eq(id),
    );
    diesel::insert_into(hub_message_ids::table).values(name).execute(&mut db.sql)?;
    Ok(())
}

pub fn save(db: &mut Db, message: &HubMessage, before: &HubMessage) -> StoreResult<()> {
    // Setting an indexed column writes a page of its index, even if the value is the same.
    let client = (message.client_id != before.client_id).then(|| {
        let key = message.client_id.as_deref().map(id_key);
        (hub_messages::client_id.eq(&message.client_id), hub_messages::client_key.eq(key))
    });
    diesel::update(hub_messages::table.find(message.id)).set((message, client)).execute(&mut db.sql)?;
    Ok(())
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<HubMessage>> {
    Ok(hub_messages::table.find(id).first(&mut db.sql).optional()?)
}

/// Oldest first.
pub fn of_exchange(db: &mut Db, exchange_id: i64) -> StoreResult<Vec<HubMessage>> {
    let own = hub_messages::table.filter(hub_messages::exchange_id.eq(exchange_id));
    Ok(own.order(hub_messages::id).load(&mut db.sql)?)
}

pub fn find_by_message_id(
    db: &mut Db,
    system: &str,
    is_outgoing: bool,
    message_id: &str,
) -> StoreResult<Option<HubMessage>> {
    let named = hub_message_ids::table
        .find((message_id, system, is_outgoing))
        .select(hub_message_ids::hub_message_id);
    Ok(hub_messages::table.filter(hub_messages::id.eq_any(named)).first(&mut db.sql).optional()?)
}

pub fn find_by_client_id(db: &mut Db, system: &str, client_id: &str) -> StoreResult<Option<HubMessage>> {
    let is_it = hub_messages::client_key.eq_any(client_keys(client_id)).and(hub_messages::system.eq(system));
    let mut found: Vec<HubMessage> = hub_messages::table.filter(is_it).load(&mut db.sql)?;
    found.sort_by_key(|message| message.client_id.as_deref() == Some(client_id));
    Ok(found.pop())
}

/// Newest first.
pub fn outgoing_before(db: &mut Db, id: i64, limit: i64) -> StoreResult<Vec<HubMessage>> {
    let earlier = hub_messages::table.filter(hub_messages::id.lt(id).and(hub_messages::is_outgoing));
    Ok(earlier.order(hub_messages::id.desc()).limit(limit).load(&mut db.sql)?)
}

/// The exchanges that have a message to send.
pub fn exchanges_with_queued(db: &mut Db) -> StoreResult<Vec<i64>> {
    let queued = hub_messages::table.filter(hub_messages::state.eq(HubMessageState::Queued));
    Ok(queued.select(hub_messages::exchange_id).distinct().load(&mut db.sql)?)
}

/// The next job of a system's FTP workers, or of its other workers.
pub fn next_due(db: &mut Db, system: &str, uses_ftp: bool) -> StoreResult<Option<NextDue>> {
    let columns = (hub_messages::due_at.assume_not_null(), hub_messages::lease.is_not_null());
    let jobs =
        hub_messages::table.filter(in_queue(system, uses_ftp)).filter(hub_messages::due_at.is_not_null());
    Ok(jobs.select(columns).order(hub_messages::due_at).first(&mut db.sql).optional()?)
}

/// Gives the id of a message that is due, and locks its exchange. It passes over those that others have locked.
pub fn lock_next_due(db: &mut Db, system: &str, uses_ftp: bool, now: i64) -> StoreResult<Option<i64>> {
    let due = hub_messages::table.filter(in_queue(system, uses_ftp).and(hub_messages::due_at.le(now)));
    let due = due.inner_join(exchanges::table).select(hub_messages::id).order(hub_messages::due_at);
    Ok(lock_first_free!(db, due)?)
}

/// A system's messages that were made in a period, oldest first.
pub fn between(
    db: &mut Db,
    system: &str,
    scope: &Scope,
    period: RangeInclusive<i64>,
    limit: usize,
) -> StoreResult<Vec<HubMessage>> {
    let made =
        hub_messages::created_at.between(period.start(), period.end()).and(hub_messages::system.eq(system));
    let joined = hub_messages::table.inner_join(exchanges::table).select(hub_messages::all_columns);
    let mut select = joined.filter(made).into_boxed();
    confine!(select, exchanges, scope);
    Ok(select.order((hub_messages::created_at, hub_messages::id)).limit(limit as i64).load(&mut db.sql)?)
}

pub fn add_body(db: &mut Db, hub_message_id: i64, details: &str, content: &Packed) -> StoreResult<()> {
    let key = bodies::hub_message_id.eq(hub_message_id);
    let row = (key, bodies::details.eq(details), bodies::content.eq(&content.0));
    diesel::insert_into(bodies::table).values(row).execute(&mut db.sql)?;
    Ok(())
}

pub fn set_details(db: &mut Db, hub_message_id: i64, details: &str) -> StoreResult<()> {
    diesel::update(bodies::table.find(hub_message_id))
        .set(bodies::details.eq(details))
        .execute(&mut db.sql)?;
    Ok(())
}

/// JSON: all that the message says, but for its business document.
pub fn details(db: &mut Db, hub_message_id: i64) -> StoreResult<String> {
    let json: String = bodies::table.find(hub_message_id).select(bodies::details).first(&mut db.sql)?;
    crate::memory::charge(json.len() as u64)?;
    Ok(json)
}

/// The business document.
pub fn content(db: &mut Db, hub_message_id: i64) -> StoreResult<String> {
    let stored = bodies::table.find(hub_message_id).select(bodies::content).first(&mut db.sql)?;
    String::from_utf8(unpack(db, stored)?).map_err(|_| StoreError::Damaged)
}

/// The keys that a client_id may be stored under. Two ids of version 0.1 that share a key have their spellings instead.
pub(super) fn client_keys(client_id: &str) -> [String; 2] {
    [id_key(client_id), client_id.to_owned()]
}

#[diesel::dsl::auto_type(no_type_alias)]
fn in_queue<'a>(system: &'a str, uses_ftp: bool) -> _ {
    hub_messages::system.eq(system).and(hub_messages::uses_ftp.eq(uses_ftp))
}
