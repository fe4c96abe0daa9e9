//! Letters: the SMEV messages of exchanges, which are also the queue of work.

use std::ops::RangeInclusive;

use diesel::prelude::*;

use super::connection::Sql;
use super::scope::confine;
use super::statements::{Fetch, add, insert, offer, revise};
use super::tables::{exchanges, letter_bodies, letter_ids, letters};
use super::words::words;
use super::{Db, Scope, StoreError};
use smev_formats::guid;

words! {
    #[schema(as = MessageType)]
    Sort {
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

words! {
    #[schema(as = MessageState)]
    LetterState {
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
        /// Whole, but it could not be applied.
        Held = "held",
        /// Not known to be from the hub.
        Untrusted = "untrusted",
        /// It was untrusted, and has since been taken in as another letter.
        Superseded = "superseded",
    }
}

#[derive(Clone, PartialEq, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = letters, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Letter {
    #[diesel(skip_insertion)]
    pub id: i64,
    #[diesel(skip_update)]
    pub exchange_id: i64,
    #[diesel(skip_update)]
    pub system: String,
    #[diesel(skip_update)]
    pub is_outgoing: bool,
    pub sort: Sort,
    pub message_id: String,
    #[diesel(skip_update)]
    pub client_id: Option<String>,
    pub digest: Option<Vec<u8>>,
    pub state: LetterState,
    pub problem: Option<String>,
    pub needs_ack: bool,
    #[diesel(skip_update)]
    pub uses_ftp: bool,
    /// While a worker holds it, the end of the hold.
    pub due_at: Option<i64>,
    pub attempts: i32,
    #[diesel(skip_update)]
    pub created_at: i64,
    #[diesel(skip_update)]
    pub is_erased: bool,
    /// Tells one hold from the next.
    pub lease: Option<i64>,
    /// Whether it has been put into the inbox, or is not for the application.
    pub is_announced: bool,
    /// An attempt to send it may have reached the hub, and we have no receipt for it.
    pub lacks_receipt: bool,
}

impl Letter {
    pub fn is_answer(&self) -> bool {
        matches!(self.sort, Sort::Response | Sort::Rejection)
    }

    /// Whether it is an answer of ours that the hub holds, may hold, or is about to get.
    pub fn is_standing_answer(&self) -> bool {
        self.is_answer()
            && (self.lacks_receipt || matches!(self.state, LetterState::Queued | LetterState::Sent))
    }
}

impl Db {
    pub fn add_letter(&mut self, letter: &Letter) -> Result<i64, StoreError> {
        let id = insert!(self, letters, letter)?;
        self.name_letter(id, letter).map(|()| id)
    }

    /// Makes the letter findable by its present MessageID, as it stays by its earlier ones.
    pub fn name_letter(&mut self, id: i64, letter: &Letter) -> Result<(), StoreError> {
        let name = (
            letter_ids::message_id.eq(&letter.message_id),
            letter_ids::system.eq(&letter.system),
            letter_ids::is_outgoing.eq(letter.is_outgoing),
            letter_ids::letter_id.eq(id),
        );
        Ok(add!(self, letter_ids, name)?)
    }

    /// Setting an indexed column costs a page of its index, so `client_id` is set only if it differs from `before`.
    pub fn save_letter(&mut self, letter: &Letter, before: &Letter) -> Result<(), StoreError> {
        let it = letters::id.eq(letter.id);
        let client = letters::client_id.eq(&letter.client_id);
        let saved = if letter.client_id == before.client_id {
            revise!(self, letters, it, letter)
        } else {
            revise!(self, letters, it, (letter, client))
        };
        Ok(saved.map(drop)?)
    }

    /// Oldest first.
    pub fn letters(&mut self, exchange_id: i64) -> Result<Vec<Letter>, StoreError> {
        Ok(letters::table.filter(letters::exchange_id.eq(exchange_id)).order(letters::id).rows(self)?)
    }

    pub fn letter_named(
        &mut self,
        system: &str,
        is_outgoing: bool,
        message_id: &str,
    ) -> Result<Option<Letter>, StoreError> {
        let named = letter_ids::table.find((message_id, system, is_outgoing)).select(letter_ids::letter_id);
        Ok(letters::table.filter(letters::id.eq_any(named)).row(self).optional()?)
    }

    pub fn letter_of_client(&mut self, system: &str, client_id: &str) -> Result<Option<Letter>, StoreError> {
        let is_it = letters::client_id.eq_any(guid::spellings(client_id)).and(letters::system.eq(system));
        let mut found: Vec<Letter> = letters::table.filter(is_it).rows(self)?;
        found.sort_by_key(|letter| letter.client_id.as_deref() == Some(client_id));
        Ok(found.pop())
    }

    /// When work is next due, now or later, and whether that is the end of a worker's hold.
    pub fn next_due(&mut self, system: &str, uses_ftp: bool) -> Result<Option<(i64, bool)>, StoreError> {
        let columns = (letters::due_at.assume_not_null(), letters::lease.is_not_null());
        let lane = letters::table.filter(in_lane(system, uses_ftp)).filter(letters::due_at.is_not_null());
        Ok(lane.select(columns).order(letters::due_at).row(self).optional()?)
    }

    /// A letter that is due, with its exchange held. One that another node is taking or changing is passed over.
    pub fn seize_due(
        &mut self,
        system: &str,
        uses_ftp: bool,
        now: i64,
    ) -> Result<Option<Letter>, StoreError> {
        let due = letters::table.filter(in_lane(system, uses_ftp).and(letters::due_at.le(now)));
        let Sql::Postgres(sql) = &mut self.sql else {
            return Ok(due.order(letters::due_at).row(self).optional()?);
        };
        let due = due.inner_join(exchanges::table).select(letters::all_columns).order(letters::due_at);
        Ok(due.for_no_key_update().skip_locked().first(sql).optional()?)
    }

    /// A system's letters that were made in a period, oldest first.
    pub fn letters_between(
        &mut self,
        system: &str,
        scope: &Scope,
        period: RangeInclusive<i64>,
        limit: usize,
    ) -> Result<Vec<Letter>, StoreError> {
        let made = letters::created_at.between(period.start(), period.end()).and(letters::system.eq(system));
        let mut select = letters::table
            .inner_join(exchanges::table)
            .filter(made)
            .select(letters::all_columns)
            .into_boxed();
        confine!(select, exchanges, scope);
        Ok(select.order((letters::created_at, letters::id)).limit(limit as i64).load(&mut self.sql)?)
    }

    /// For the start of a lone node: whatever was held when it stopped is due at once.
    pub fn release_letters(&mut self) -> Result<(), StoreError> {
        let released = (letters::lease.eq(None::<i64>), letters::due_at.eq(0));
        Ok(diesel::update(
            letters::table.filter(letters::due_at.is_not_null().and(letters::lease.is_not_null())),
        )
        .set(released)
        .execute(&mut self.sql)
        .map(drop)?)
    }

    pub fn put_letter_body(
        &mut self,
        letter_id: i64,
        details: &str,
        content: &str,
    ) -> Result<(), StoreError> {
        use letter_bodies as body;
        let key = body::letter_id.eq(letter_id);
        let values = (body::details.eq(details), body::content.eq(content));
        if !offer!(self, body, (key, values))? {
            revise!(self, body, key, values)?;
        }
        Ok(())
    }

    /// Its details and its content.
    pub fn letter_body(&mut self, letter_id: i64) -> Result<(String, String), StoreError> {
        let columns = (letter_bodies::details, letter_bodies::content);
        Ok(letter_bodies::table.find(letter_id).select(columns).row(self)?)
    }
}

#[diesel::dsl::auto_type(no_type_alias)]
fn in_lane<'a>(system: &'a str, uses_ftp: bool) -> _ {
    letters::system.eq(system).and(letters::uses_ftp.eq(uses_ftp))
}
