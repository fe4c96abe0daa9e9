//! Messages: every request, and its outcome.

use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::id_key::id_key;
use super::page::filter_if_given;
use super::scope::confine;
use super::tables::{exchanges, messages};
use super::text_enum::text_enum;
use super::{Db, ExchangeState, Owner, Page, Scope, StoreResult, Window};

text_enum! {
    Direction { In = "in", Out = "out" }
}

text_enum! {
    /// What became of a request. One that came through the hub has its exchange's state until it is answered, and one
    /// that we sent always has.
    MessageState {
        Accepted = "accepted",
        Refused = "refused",
        Conflict = "conflict",
        Test = "test",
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

#[derive(Clone, Copy, Insertable)]
#[diesel(table_name = messages, treat_none_as_default_value = false)]
pub struct NewMessage<'a> {
    pub direction: Direction,
    pub kind: &'a str,
    pub channel: &'a str,
    pub request_id: Option<&'a str>,
    pub claim: Option<i32>,
    pub state: MessageState,
    pub received_at: i64,
    pub peer: &'a str,
    pub digest: Option<&'a [u8]>,
    pub errors: i32,
    pub warnings: i32,
    pub system: &'a str,
}

#[derive(Queryable, Selectable)]
#[diesel(table_name = messages)]
pub struct Message {
    pub id: i64,
    pub direction: Direction,
    pub kind: String,
    pub channel: String,
    pub request_id: Option<String>,
    /// 1 while this message holds its request id. A unique index lets only one message of a kind and system hold an id.
    pub claim: Option<i32>,
    pub state: MessageState,
    pub received_at: i64,
    pub peer: String,
    pub digest: Option<Vec<u8>>,
    pub errors: i32,
    pub warnings: i32,
    pub system: String,
    pub is_erased: bool,
}

#[derive(Default)]
pub struct MessageQuery {
    pub scope: Scope,
    pub kind: Option<String>,
    pub direction: Option<String>,
    pub request_id: Option<String>,
    pub state: Option<String>,
    /// Only accepted requests that were never put into an inbox.
    pub never_in_inbox: bool,
}

impl From<ExchangeState> for MessageState {
    fn from(state: ExchangeState) -> Self {
        match state {
            ExchangeState::Queued => Self::Queued,
            ExchangeState::Retrying => Self::Retrying,
            ExchangeState::Sent => Self::Sent,
            ExchangeState::InProgress => Self::InProgress,
            ExchangeState::Receiving => Self::Receiving,
            ExchangeState::Waiting => Self::Waiting,
            ExchangeState::Received => Self::Received,
            ExchangeState::Stuck => Self::Stuck,
            ExchangeState::Answered => Self::Answered,
            ExchangeState::Rejected => Self::Rejected,
            ExchangeState::Failed => Self::Failed,
            ExchangeState::Cancelled => Self::Cancelled,
            ExchangeState::Superseded => Self::Superseded,
        }
    }
}

/// Gives the message's id. If it claims a request id that another transaction has just claimed, the unique index fails
/// this transaction. The store then runs the work again, and [`find_claimant`] sees the winner.
pub fn add(db: &mut Db, message: &NewMessage<'_>) -> StoreResult<i64> {
    let row = (message, messages::request_key.eq(message.request_id.map(id_key)));
    Ok(diesel::insert_into(messages::table).values(row).returning(messages::id).get_result(&mut db.sql)?)
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<Message>> {
    Ok(messages::table.find(id).select(Message::as_select()).first(&mut db.sql).optional()?)
}

/// A message that is out of scope is treated as absent.
pub fn find_within(db: &mut Db, scope: &Scope, id: i64) -> StoreResult<Option<Message>> {
    Ok(find(db, id)?.filter(|found| scope.has(&found.system, &found.kind)))
}

/// The accepted message that holds this request id.
pub fn find_claimant(
    db: &mut Db,
    owner: &Owner,
    kind: &str,
    request_id: &str,
) -> StoreResult<Option<Message>> {
    let same_id = messages::request_key.eq(id_key(request_id)).and(messages::kind.eq(kind));
    let claims = messages::table.filter(same_id.and(messages::claim.is_not_null()));
    let found: Vec<Message> = claims.select(Message::as_select()).load(&mut db.sql)?;
    Ok(found.into_iter().filter(|each| owner.shares_ids_with(&each.system)).min_by_key(|each| each.id))
}

/// Leaves a message's request id free for another request.
pub fn release_claim(db: &mut Db, id: i64) -> StoreResult<()> {
    diesel::update(messages::table.find(id)).set(messages::claim.eq(None::<i32>)).execute(&mut db.sql)?;
    Ok(())
}

pub fn set_state(db: &mut Db, id: i64, state: MessageState) -> StoreResult<()> {
    let changed = messages::table.find(id).filter(messages::state.ne(state));
    diesel::update(changed).set(messages::state.eq(state)).execute(&mut db.sql)?;
    Ok(())
}

pub fn recount_findings(db: &mut Db, id: i64, errors: i32, warnings: i32) -> StoreResult<()> {
    let counts = (messages::errors.eq(errors), messages::warnings.eq(warnings));
    diesel::update(messages::table.find(id)).set(counts).execute(&mut db.sql)?;
    Ok(())
}

pub fn among(db: &mut Db, ids: &[i64]) -> StoreResult<Vec<Message>> {
    Ok(messages::table.filter(messages::id.eq_any(ids)).select(Message::as_select()).load(&mut db.sql)?)
}

/// The next messages after this one, oldest first.
pub fn after(db: &mut Db, id: i64, limit: i64) -> StoreResult<Vec<Message>> {
    let next = messages::table.filter(messages::id.gt(id)).order(messages::id).limit(limit);
    Ok(next.select(Message::as_select()).load(&mut db.sql)?)
}

/// Newest first.
pub fn before(db: &mut Db, id: i64, limit: i64) -> StoreResult<Vec<Message>> {
    let earlier = messages::table.filter(messages::id.lt(id)).order(messages::id.desc()).limit(limit);
    Ok(earlier.select(Message::as_select()).load(&mut db.sql)?)
}

/// Newest first.
pub fn ids_with_request_id(db: &mut Db, request_id: &str, limit: usize) -> StoreResult<Vec<i64>> {
    let found = messages::table.filter(messages::request_key.eq(id_key(request_id))).select(messages::id);
    Ok(found.order(messages::id.desc()).limit(limit as i64).load(&mut db.sql)?)
}

/// When the latest message came.
pub fn newest_time(db: &mut Db) -> StoreResult<Option<i64>> {
    let newest_first = messages::table.select(messages::received_at).order(messages::id.desc());
    Ok(newest_first.first(&mut db.sql).optional()?)
}

pub fn page(db: &mut Db, query: &MessageQuery, window: Window) -> StoreResult<Page<Message>> {
    let matching = || {
        let mut select = messages::table.into_boxed();
        confine!(select, messages, query.scope);
        filter_if_given!(select, messages::kind, &query.kind);
        filter_if_given!(select, messages::direction, &query.direction);
        filter_if_given!(select, messages::request_key, query.request_id.as_deref().map(id_key));
        if query.never_in_inbox {
            let its_exchanges = exchanges::table.filter(exchanges::journal_id.eq(messages::id.nullable()));
            select =
                select.filter(messages::state.eq(MessageState::Accepted)).filter(not(exists(its_exchanges)));
        }
        filter_if_given!(select, messages::state, &query.state);
        select
    };
    let earlier = matching().filter(messages::id.lt(window.before.unwrap_or(i64::MAX)));
    let newest = earlier.order(messages::id.desc()).limit(window.limit as i64 + 1);
    let rows = newest.select(Message::as_select()).load(&mut db.sql)?;
    Ok(Page::of(rows, matching().count().get_result(&mut db.sql)?, window, |message| message.id))
}
