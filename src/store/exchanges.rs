//! Exchanges and their timelines.

use diesel::dsl::{count_star, min};
use diesel::prelude::*;

use super::connection::first_held;
use super::scope::confine;
use super::statements::{Fetch, add, insert};
use super::tables::{events, exchanges, letter_ids, letters};
use super::words::words;
use super::{Db, HUB_CHANNEL, Page, Scope, StoreError, Window};
use smev_formats::guid;

words! {
    Role { Requester = "requester", Responder = "responder" }
}

words! {
    ExchangeState {
        Queued = "queued",
        Retrying = "retrying",
        Sent = "sent",
        InProgress = "in_progress",
        Receiving = "receiving",
        Waiting = "waiting",
        Received = "received",
        Stuck = "stuck",
        Answered = "answered",
        Rejected = "rejected",
        Failed = "failed",
        Cancelled = "cancelled",
        Superseded = "superseded",
    }
}

#[derive(Clone, PartialEq, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = exchanges, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct ExchangeRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    #[diesel(skip_update)]
    pub system: String,
    pub role: Role,
    #[diesel(skip_update)]
    pub kind: String,
    #[diesel(skip_update)]
    pub state: ExchangeState,
    pub flags: String,
    pub problem: Option<String>,
    pub message_id: String,
    pub client_id: Option<String>,
    #[diesel(skip_update)]
    pub request_id: Option<String>,
    pub peer: Option<String>,
    #[diesel(skip_update)]
    pub journal_id: Option<i64>,
    pub is_cancelled: bool,
    #[diesel(skip_update)]
    pub created_at: i64,
    pub updated_at: i64,
    pub node_id: String,
    /// How its request came: see [`HUB_CHANNEL`].
    #[diesel(skip_update)]
    pub channel: String,
}

impl ExchangeRow {
    pub fn is_direct(&self) -> bool {
        self.channel != HUB_CHANNEL
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.split(' ').any(|each| each == flag)
    }
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = events, treat_none_as_default_value = false)]
pub struct Event {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub exchange_id: i64,
    pub letter_id: Option<i64>,
    pub what: String,
    pub detail: Option<String>,
    pub times: i32,
    pub first_at: i64,
    pub last_at: i64,
}

#[derive(Default)]
pub struct ExchangeQuery {
    pub scope: Scope,
    pub system: Option<String>,
    pub role: Option<String>,
    pub kind: Option<String>,
    pub state: Option<String>,
    pub flag: Option<String>,
    pub request_id: Option<String>,
    /// These two may be those of any letter.
    pub client_id: Option<String>,
    pub message_id: Option<String>,
}

impl Db {
    pub fn add_exchange(&mut self, exchange: &ExchangeRow) -> Result<i64, StoreError> {
        Ok(insert!(self, exchanges, exchange)?)
    }

    /// The indexed columns are set only if they differ from `before`.
    pub fn save_exchange(&mut self, exchange: &ExchangeRow, before: &ExchangeRow) -> Result<(), StoreError> {
        let state = (exchange.state != before.state).then(|| exchanges::state.eq(exchange.state));
        let request_id = (exchange.request_id != before.request_id)
            .then(|| exchanges::request_id.eq(&exchange.request_id));
        let kind = (exchange.kind != before.kind).then(|| exchanges::kind.eq(&exchange.kind));
        let journal_id =
            (exchange.journal_id != before.journal_id).then(|| exchanges::journal_id.eq(exchange.journal_id));
        let changes = (exchange, state, request_id, kind, journal_id);
        self.update(exchanges::table, exchanges::id.eq(exchange.id), changes).map(drop)
    }

    pub fn exchange(&mut self, id: i64) -> Result<Option<ExchangeRow>, StoreError> {
        Ok(exchanges::table.find(id).row(self).optional()?)
    }

    /// Whoever changes an exchange or its letters holds it first.
    pub fn hold_exchange(&mut self, id: i64) -> Result<Option<ExchangeRow>, StoreError> {
        Ok(first_held!(self, exchanges::table.find(id))?)
    }

    /// One that is out of scope is as good as absent.
    pub fn exchange_within(&mut self, scope: &Scope, id: i64) -> Result<Option<ExchangeRow>, StoreError> {
        Ok(self.exchange(id)?.filter(|found| scope.has(&found.system, &found.kind)))
    }

    /// For each system: how many exchanges are in this state, and when the oldest began.
    pub fn state_sizes(
        &mut self,
        state: ExchangeState,
    ) -> Result<Vec<(String, i64, Option<i64>)>, StoreError> {
        let these = exchanges::table.filter(exchanges::state.eq(state)).group_by(exchanges::system);
        Ok(these.select((exchanges::system, count_star(), min(exchanges::created_at))).rows(self)?)
    }

    /// Those through the hub.
    pub fn exchanges(
        &mut self,
        query: &ExchangeQuery,
        window: Window,
    ) -> Result<Page<ExchangeRow>, StoreError> {
        let matching = || {
            let mut select = exchanges::table.filter(exchanges::channel.eq(HUB_CHANNEL)).into_boxed();
            confine!(select, exchanges, query.scope);
            let owners = || letters::table.select(letters::exchange_id);
            if let Some(system) = &query.system {
                select = select.filter(exchanges::system.eq(system));
            }
            if let Some(role) = &query.role {
                select = select.filter(exchanges::role.eq(role));
            }
            if let Some(kind) = &query.kind {
                select = select.filter(exchanges::kind.eq(kind));
            }
            if let Some(state) = &query.state {
                select = select.filter(exchanges::state.eq(state));
            }
            if let Some(flag) = &query.flag {
                select = select.filter(exchanges::flags.like(format!("% {flag} %")));
            }
            if let Some(id) = &query.request_id {
                select = select.filter(exchanges::request_id.eq_any(guid::spellings(id)));
            }
            if let Some(id) = &query.client_id {
                let named = owners().filter(letters::client_id.eq_any(guid::spellings(id)));
                select = select.filter(exchanges::id.eq_any(named));
            }
            if let Some(id) = &query.message_id {
                let named =
                    letter_ids::table.filter(letter_ids::message_id.eq(id)).select(letter_ids::letter_id);
                select = select.filter(exchanges::id.eq_any(owners().filter(letters::id.eq_any(named))));
            }
            select
        };
        let page = matching()
            .filter(exchanges::id.lt(window.before.unwrap_or(i64::MAX)))
            .order(exchanges::id.desc());
        let rows = page.limit(window.limit as i64 + 1).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |row: &ExchangeRow| row.id))
    }

    /// Those with a letter that has or has had this MessageID, or has this client_id.
    pub fn exchanges_named(&mut self, id: &str) -> Result<Vec<i64>, StoreError> {
        let named = letter_ids::table.filter(letter_ids::message_id.eq(id.to_lowercase()));
        let owners = letters::table.select(letters::exchange_id);
        let by_hub: Vec<i64> =
            owners.filter(letters::id.eq_any(named.select(letter_ids::letter_id))).rows(self)?;
        Ok([by_hub, owners.filter(letters::client_id.eq_any(guid::spellings(id))).rows(self)?].concat())
    }

    pub fn add_event(&mut self, event: &Event) -> Result<(), StoreError> {
        let own = events::table.filter(events::exchange_id.eq(event.exchange_id));
        let last = own.order(events::id.desc()).row::<Event>(self).optional()?;
        match last.filter(|last| {
            (last.letter_id, &last.what, &last.detail) == (event.letter_id, &event.what, &event.detail)
        }) {
            Some(same) => {
                let again =
                    (events::times.eq(same.times.saturating_add(1)), events::last_at.eq(event.last_at));
                self.update(events::table, events::id.eq(same.id), again).map(drop)
            }
            None => Ok(add!(self, events, event)?),
        }
    }

    /// Oldest first.
    pub fn events(&mut self, exchange_id: i64) -> Result<Vec<Event>, StoreError> {
        Ok(events::table.filter(events::exchange_id.eq(exchange_id)).order(events::id).rows(self)?)
    }
}
