//! The sandbox's messages and queues.

use diesel::prelude::*;

use super::connection::{lock_first_free, on_either};
use super::packing::unpack;
use super::page::{filter_if_given, page};
use super::tables::{sandbox_entries as entries, sandbox_messages as messages};
use super::text_enum::text_enum;
use super::{Db, Packed, Page, StoreResult, Window, now};
use smev_protocol::soap::HttpBody;

text_enum! {
    Queue { Requests = "requests", Responses = "responses", Statuses = "statuses" }
}

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = entries, treat_none_as_default_value = false)]
pub struct Entry {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub message_id: String,
    pub recipient: String,
    pub queue: Queue,
    pub node_id: String,
    pub kind: String,
    pub records: Option<String>,
    pub taken_until: Option<i64>,
    pub deliveries: i32,
    pub secret: String,
}

/// Which entries a Get asks for.
#[derive(Clone)]
pub struct Selector {
    pub recipient: String,
    pub queue: Queue,
    /// Empty for the common queue.
    pub node_id: String,
    pub kind: Option<String>,
}

/// Says whether the MessageID was free.
pub fn add_message(db: &mut Db, message_id: &str, details: &str, wire: &HttpBody) -> StoreResult<bool> {
    let named =
        (messages::message_id.eq(message_id), messages::details.eq(details), messages::kept_since.eq(now()));
    let Packed(body) = Packed::new(&wire.body)?;
    let row = (named, messages::content_type.eq(&wire.content_type), messages::body.eq(&body));
    let insert = diesel::insert_into(messages::table).values(row).on_conflict_do_nothing();
    Ok(on_either!(db, |sql| insert.execute(sql))? == 1)
}

pub fn details(db: &mut Db, message_id: &str) -> StoreResult<Option<String>> {
    let found = messages::table.filter(messages::message_id.eq(message_id));
    Ok(found.select(messages::details).first(&mut db.sql).optional()?)
}

pub fn envelope(db: &mut Db, message_id: &str) -> StoreResult<Option<HttpBody>> {
    let found = messages::table.filter(messages::message_id.eq(message_id));
    let found: Option<(String, Vec<u8>)> =
        found.select((messages::content_type, messages::body)).first(&mut db.sql).optional()?;
    found
        .map(|(content_type, body)| Ok(HttpBody { content_type, body: unpack(db, body)?.into() }))
        .transpose()
}

pub fn add_entry(db: &mut Db, entry: &Entry) -> StoreResult<()> {
    diesel::insert_into(entries::table).values(entry).execute(&mut db.sql)?;
    Ok(())
}

/// Only its progress ever changes, and not once it is done. Says whether it did.
pub fn save_entry(db: &mut Db, entry: &Entry) -> StoreResult<bool> {
    let progress = (entries::taken_until.eq(entry.taken_until), entries::deliveries.eq(entry.deliveries));
    let open = entries::id.eq(entry.id).and(entries::taken_until.is_not_null());
    Ok(diesel::update(entries::table.filter(open)).set(progress).execute(&mut db.sql)? == 1)
}

/// Puts the entries whose Ack is overdue back into their queue, where their age makes them its head.
pub fn requeue(db: &mut Db, selector: &Selector, now: i64) -> StoreResult<()> {
    let overdue = in_queue(selector).and(entries::taken_until.between(1, now));
    diesel::update(entries::table.filter(overdue)).set(entries::taken_until.eq(0)).execute(&mut db.sql)?;
    Ok(())
}

/// It is held, so this is for a transaction that writes.
pub fn head(db: &mut Db, selector: &Selector) -> StoreResult<Option<Entry>> {
    let queued =
        entries::table.filter(in_queue(selector)).filter(entries::taken_until.eq(0)).order(entries::id);
    let head = match &selector.kind {
        Some(kind) => lock_first_free!(db, queued.filter(entries::kind.eq(kind))),
        None => lock_first_free!(db, queued),
    };
    Ok(head?)
}

/// The head, whatever its kind, without holding it.
pub fn peek(db: &mut Db, selector: &Selector) -> StoreResult<Option<Entry>> {
    let queued = entries::table.filter(in_queue(selector)).filter(entries::taken_until.eq(0));
    Ok(queued.order(entries::id).first(&mut db.sql).optional()?)
}

pub fn entries_of(db: &mut Db, message_id: &str) -> StoreResult<Vec<Entry>> {
    Ok(entries::table.filter(entries::message_id.eq(message_id)).order(entries::id).load(&mut db.sql)?)
}

/// For each recipient, queue and node: how many entries are not done.
pub fn queue_sizes(db: &mut Db) -> StoreResult<Vec<(String, Queue, String, i64)>> {
    let queue = (entries::recipient, entries::queue, entries::node_id);
    let open = entries::table.filter(entries::taken_until.is_not_null()).group_by(queue);
    Ok(open.select((queue.0, queue.1, queue.2, diesel::dsl::count_star())).load(&mut db.sql)?)
}

pub fn entries(
    db: &mut Db,
    recipient: Option<&str>,
    queue: Option<&str>,
    window: Window,
) -> StoreResult<Page<Entry>> {
    let matching = || {
        let mut select = entries::table.into_boxed();
        filter_if_given!(select, entries::recipient, recipient);
        filter_if_given!(select, entries::queue, queue);
        select
    };
    page!(db, entries, Entry, matching, window)
}

#[diesel::dsl::auto_type(no_type_alias)]
fn in_queue<'a>(selector: &'a Selector) -> _ {
    let recipient: &'a str = &selector.recipient;
    let queue: Queue = selector.queue;
    let node_id: &'a str = &selector.node_id;
    entries::recipient.eq(recipient).and(entries::queue.eq(queue)).and(entries::node_id.eq(node_id))
}
