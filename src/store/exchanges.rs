//! Exchanges: a request, with all that follows from it.

use diesel::dsl::{count_star, min};
use diesel::prelude::*;

use super::connection::lock_first;
use super::hub_messages::client_keys;
use super::page::{filter_if_given, page};
use super::scope::confine;
use super::tables::{exchanges, hub_message_ids, hub_messages};
use super::text_enum::text_enum;
use super::{Db, Flag, HUB_CHANNEL, Page, Scope, StoreResult, Window};
use smev_formats::guid;

text_enum! {
    Role { Requester = "requester", Responder = "responder" }
}

text_enum! {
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
    /// An exchange through the hub that has nothing in it yet.
    pub fn new(system: &str, role: Role) -> Self {
        let now = super::now();
        Self {
            id: 0,
            system: system.to_owned(),
            role,
            kind: String::new(),
            state: ExchangeState::Queued,
            flags: " ".to_owned(),
            problem: None,
            message_id: String::new(),
            client_id: None,
            request_id: None,
            peer: None,
            journal_id: None,
            is_cancelled: false,
            created_at: now,
            updated_at: now,
            node_id: String::new(),
            channel: HUB_CHANNEL.to_owned(),
        }
    }

    /// Each flag has a blank on both sides, so that a filter can look for it with LIKE.
    pub fn set_flag(&mut self, flag: Flag, is_on: bool) {
        self.flags = self.flags.replace(&format!(" {} ", flag.name()), " ");
        if is_on {
            self.flags.extend([flag.name(), " "]);
        }
    }

    pub fn is_direct(&self) -> bool {
        self.channel != HUB_CHANNEL
    }

    pub fn has(&self, flag: Flag) -> bool {
        flag.is_in(&self.flags)
    }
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
    /// These two may be those of any message.
    pub client_id: Option<String>,
    pub message_id: Option<String>,
}

pub fn add(db: &mut Db, exchange: &ExchangeRow) -> StoreResult<i64> {
    let insert = diesel::insert_into(exchanges::table).values(exchange);
    Ok(insert.returning(exchanges::id).get_result(&mut db.sql)?)
}

/// The indexed columns are set only if they differ from `before`.
pub fn save(db: &mut Db, exchange: &ExchangeRow, before: &ExchangeRow) -> StoreResult<()> {
    let state = (exchange.state != before.state).then(|| exchanges::state.eq(exchange.state));
    let request_id =
        (exchange.request_id != before.request_id).then(|| exchanges::request_id.eq(&exchange.request_id));
    let kind = (exchange.kind != before.kind).then(|| exchanges::kind.eq(&exchange.kind));
    let journal_id =
        (exchange.journal_id != before.journal_id).then(|| exchanges::journal_id.eq(exchange.journal_id));
    let changes = (exchange, state, request_id, kind, journal_id);
    diesel::update(exchanges::table.find(exchange.id)).set(changes).execute(&mut db.sql)?;
    Ok(())
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<ExchangeRow>> {
    Ok(exchanges::table.find(id).first(&mut db.sql).optional()?)
}

pub fn among(db: &mut Db, ids: &[i64]) -> StoreResult<Vec<ExchangeRow>> {
    Ok(exchanges::table.filter(exchanges::id.eq_any(ids)).load(&mut db.sql)?)
}

/// The exchanges that these messages of the journal came or left by, oldest first.
pub fn of_messages(db: &mut Db, message_ids: &[i64]) -> StoreResult<Vec<ExchangeRow>> {
    let mut found: Vec<ExchangeRow> =
        exchanges::table.filter(exchanges::journal_id.eq_any(message_ids)).load(&mut db.sql)?;
    found.sort_by_key(|row| row.id);
    Ok(found)
}

/// Whoever changes an exchange or its messages locks the exchange first.
pub fn lock(db: &mut Db, id: i64) -> StoreResult<Option<ExchangeRow>> {
    Ok(lock_first!(db, exchanges::table.find(id))?)
}

/// One that is out of scope is as good as absent.
pub fn find_within(db: &mut Db, scope: &Scope, id: i64) -> StoreResult<Option<ExchangeRow>> {
    Ok(find(db, id)?.filter(|found| scope.has(&found.system, &found.kind)))
}

/// For each system: how many exchanges are in this state, and when the oldest began.
pub fn state_sizes(db: &mut Db, state: ExchangeState) -> StoreResult<Vec<(String, i64, Option<i64>)>> {
    let these = exchanges::table.filter(exchanges::state.eq(state)).group_by(exchanges::system);
    Ok(these.select((exchanges::system, count_star(), min(exchanges::created_at))).load(&mut db.sql)?)
}

/// Those through the hub.
pub fn page(db: &mut Db, query: &ExchangeQuery, window: Window) -> StoreResult<Page<ExchangeRow>> {
    let matching = || {
        let mut select = exchanges::table.filter(exchanges::channel.eq(HUB_CHANNEL)).into_boxed();
        confine!(select, exchanges, query.scope);
        let owners = || hub_messages::table.select(hub_messages::exchange_id);
        filter_if_given!(select, exchanges::system, &query.system);
        filter_if_given!(select, exchanges::role, &query.role);
        filter_if_given!(select, exchanges::kind, &query.kind);
        filter_if_given!(select, exchanges::state, &query.state);
        if let Some(flag) = &query.flag {
            select = select.filter(exchanges::flags.like(format!("% {flag} %")));
        }
        if let Some(id) = &query.request_id {
            select = select.filter(exchanges::request_id.eq_any(guid::spellings(id)));
        }
        if let Some(id) = &query.client_id {
            let named = owners().filter(hub_messages::client_key.eq_any(client_keys(id)));
            select = select.filter(exchanges::id.eq_any(named));
        }
        if let Some(id) = &query.message_id {
            let named = hub_message_ids::table
                .filter(hub_message_ids::message_id.eq(id))
                .select(hub_message_ids::hub_message_id);
            select = select.filter(exchanges::id.eq_any(owners().filter(hub_messages::id.eq_any(named))));
        }
        select
    };
    page!(db, exchanges, ExchangeRow, matching, window)
}

/// Those with a message that has or has had this MessageID, or has this client_id.
pub fn ids_named(db: &mut Db, id: &str) -> StoreResult<Vec<i64>> {
    let named = hub_message_ids::table.filter(hub_message_ids::message_id.eq(id.to_lowercase()));
    let owners = hub_messages::table.select(hub_messages::exchange_id);
    let by_hub: Vec<i64> = owners
        .filter(hub_messages::id.eq_any(named.select(hub_message_ids::hub_message_id)))
        .load(&mut db.sql)?;
    Ok([by_hub, owners.filter(hub_messages::client_key.eq_any(client_keys(id))).load(&mut db.sql)?].concat())
}
