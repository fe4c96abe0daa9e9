//! The sandbox's messages and queues.

use diesel::prelude::*;

use super::connection::first_free;
use super::statements::{Fetch, add, offer, revise};
use super::tables::{sandbox_entries as entries, sandbox_messages as messages};
use super::words::words;
use super::{Db, Page, StoreError, Window, now};
use smev_protocol::soap::Wire;

words! {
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

impl Db {
    /// Says whether the MessageID was free.
    pub fn add_sandbox_message(
        &mut self,
        message_id: &str,
        details: &str,
        wire: &Wire,
    ) -> Result<bool, StoreError> {
        let named = (
            messages::message_id.eq(message_id),
            messages::details.eq(details),
            messages::kept_since.eq(now()),
        );
        let row = (named, messages::content_type.eq(&wire.content_type), messages::body.eq(&wire.body[..]));
        Ok(offer!(self, messages, row)?)
    }

    pub fn sandbox_details(&mut self, message_id: &str) -> Result<Option<String>, StoreError> {
        let found = messages::table.filter(messages::message_id.eq(message_id));
        Ok(found.select(messages::details).row(self).optional()?)
    }

    pub fn sandbox_wire(&mut self, message_id: &str) -> Result<Option<Wire>, StoreError> {
        let found = messages::table.filter(messages::message_id.eq(message_id));
        let found: Option<(String, Vec<u8>)> =
            found.select((messages::content_type, messages::body)).row(self).optional()?;
        Ok(found.map(|(content_type, body)| Wire { content_type, body: body.into() }))
    }

    pub fn add_entry(&mut self, entry: &Entry) -> Result<(), StoreError> {
        Ok(add!(self, entries, entry)?)
    }

    /// Only its progress ever changes, and not once it is done. Says whether it did.
    pub fn save_entry(&mut self, entry: &Entry) -> Result<bool, StoreError> {
        let progress = (entries::taken_until.eq(entry.taken_until), entries::deliveries.eq(entry.deliveries));
        let open = entries::id.eq(entry.id).and(entries::taken_until.is_not_null());
        Ok(revise!(self, entries, open, progress)? == 1)
    }

    /// Puts the entries whose Ack is overdue back into their queue, where their age makes them its head.
    pub fn requeue(&mut self, selector: &Selector, now: i64) -> Result<(), StoreError> {
        let overdue = in_queue(selector).and(entries::taken_until.between(1, now));
        Ok(revise!(self, entries, overdue, entries::taken_until.eq(0)).map(drop)?)
    }

    /// It is held, so this is for a transaction that writes.
    pub fn head(&mut self, selector: &Selector) -> Result<Option<Entry>, StoreError> {
        let queued =
            entries::table.filter(in_queue(selector)).filter(entries::taken_until.eq(0)).order(entries::id);
        let head = match &selector.kind {
            Some(kind) => first_free!(self, queued.filter(entries::kind.eq(kind))),
            None => first_free!(self, queued),
        };
        Ok(head?)
    }

    /// The head, whatever its kind, without holding it.
    pub fn peek(&mut self, selector: &Selector) -> Result<Option<Entry>, StoreError> {
        let queued = entries::table.filter(in_queue(selector)).filter(entries::taken_until.eq(0));
        Ok(queued.order(entries::id).row(self).optional()?)
    }

    pub fn entries_of(&mut self, message_id: &str) -> Result<Vec<Entry>, StoreError> {
        Ok(entries::table.filter(entries::message_id.eq(message_id)).order(entries::id).rows(self)?)
    }

    /// For each recipient, queue and node: how many entries are not done.
    pub fn queue_sizes(&mut self) -> Result<Vec<(String, Queue, String, i64)>, StoreError> {
        let queue = (entries::recipient, entries::queue, entries::node_id);
        let open = entries::table.filter(entries::taken_until.is_not_null()).group_by(queue);
        Ok(open.select((queue.0, queue.1, queue.2, diesel::dsl::count_star())).rows(self)?)
    }

    pub fn entries(
        &mut self,
        recipient: Option<&str>,
        queue: Option<&str>,
        window: Window,
    ) -> Result<Page<Entry>, StoreError> {
        let matching = || {
            let mut select = entries::table.into_boxed();
            if let Some(recipient) = recipient {
                select = select.filter(entries::recipient.eq(recipient));
            }
            if let Some(queue) = queue {
                select = select.filter(entries::queue.eq(queue));
            }
            select
        };
        let page =
            matching().filter(entries::id.lt(window.before.unwrap_or(i64::MAX))).order(entries::id.desc());
        let rows = page.limit(window.limit as i64 + 1).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |entry: &Entry| entry.id))
    }
}

#[diesel::dsl::auto_type(no_type_alias)]
fn in_queue<'a>(selector: &'a Selector) -> _ {
    let recipient: &'a str = &selector.recipient;
    let queue: Queue = selector.queue;
    let node_id: &'a str = &selector.node_id;
    entries::recipient.eq(recipient).and(entries::queue.eq(queue)).and(entries::node_id.eq(node_id))
}
