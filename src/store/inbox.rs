//! The inbox: what applications have yet to be told.

use diesel::dsl::{count_star, min};
use diesel::prelude::*;

use super::connection::{MultiBackend, lock_first};
use super::page::page;
use super::scope::confine;
use super::tables::inbox;
use super::{Backlog, Db, ExchangeRow, HubMessage, MessageType, Page, Scope, StoreResult, Window};

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = inbox, treat_none_as_default_value = false)]
pub struct InboxItem {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub exchange_id: i64,
    pub hub_message_id: i64,
    pub system: String,
    pub kind: String,
    pub is_request: bool,
    pub node_id: String,
    pub failure: Option<String>,
    pub created_at: i64,
    pub due_at: Option<i64>,
    pub lease: Option<i64>,
    pub attempts: i32,
    pub problem: Option<String>,
}

/// Which items a reader asks for.
#[derive(Clone, Default)]
pub struct InboxQuery {
    /// Empty for all, as is `kinds`.
    pub systems: Vec<String>,
    pub kinds: Vec<String>,
    pub is_request: Option<bool>,
    /// The items of this node, besides those of none. `None` takes every node's.
    pub node_id: Option<String>,
}

impl InboxItem {
    /// The news that a message has come, or that one of ours could not be sent.
    pub fn new(exchange: &ExchangeRow, message: &HubMessage, now: i64) -> Self {
        let is_from_requester = matches!(
            message.message_type,
            MessageType::Request | MessageType::Broadcast | MessageType::Cancel
        );
        Self {
            id: 0,
            exchange_id: exchange.id,
            hub_message_id: message.id,
            system: exchange.system.clone(),
            kind: exchange.kind.clone(),
            is_request: !message.is_outgoing && is_from_requester,
            node_id: exchange.node_id.clone(),
            failure: if message.is_outgoing { message.problem.clone() } else { None },
            created_at: now,
            due_at: Some(now),
            lease: None,
            attempts: 0,
            problem: None,
        }
    }
}

pub fn add(db: &mut Db, item: &InboxItem) -> StoreResult<()> {
    db.has_new_inbox_item = true;
    diesel::insert_into(inbox::table).values(item).execute(&mut db.sql)?;
    Ok(())
}

/// Only its progress ever changes.
pub fn save(db: &mut Db, item: &InboxItem) -> StoreResult<()> {
    let hold = (inbox::due_at.eq(item.due_at), inbox::lease.eq(item.lease));
    let progress = (hold, inbox::attempts.eq(item.attempts), inbox::problem.eq(&item.problem));
    diesel::update(inbox::table.find(item.id)).set(progress).execute(&mut db.sql)?;
    Ok(())
}

pub fn lock(db: &mut Db, id: i64) -> StoreResult<Option<InboxItem>> {
    Ok(lock_first!(db, inbox::table.find(id))?)
}

/// The items that are due soonest, now or later, in that order.
pub fn next_due(db: &mut Db, query: &InboxQuery, limit: usize) -> StoreResult<Vec<InboxItem>> {
    let mut heads: Vec<InboxItem> = Vec::new();
    let systems = if query.systems.is_empty() { systems_with_items(db)? } else { query.systems.clone() };
    // The index gives each queue in order, but not several together.
    let queues = [true, false].into_iter().filter(|&queue| query.is_request.is_none_or(|only| only == queue));
    for (system, is_request) in queues.flat_map(|queue| systems.iter().map(move |system| (system, queue))) {
        let mut select = queue(system, is_request, &query.kinds);
        if let Some(node_id) = &query.node_id {
            select = select.filter(inbox::node_id.eq(node_id).or(inbox::node_id.eq("")));
        }
        let soonest = select.order((inbox::due_at, inbox::id)).limit(limit as i64);
        heads.extend(soonest.load::<InboxItem>(&mut db.sql)?);
    }
    heads.sort_by_key(|item| (item.due_at, item.id));
    heads.truncate(limit);
    Ok(heads)
}

/// A system's unconfirmed requests, or its other unconfirmed items. No kinds means all.
fn queue<'a>(system: &'a str, is_request: bool, kinds: &'a [String]) -> inbox::BoxedQuery<'a, MultiBackend> {
    let queue = inbox::system.eq(system).and(inbox::is_request.eq(is_request));
    let select = inbox::table.filter(queue.and(inbox::due_at.is_not_null())).into_boxed();
    if kinds.is_empty() { select } else { select.filter(inbox::kind.eq_any(kinds)) }
}

/// Each is one step in the index, however many items it has.
fn systems_with_items(db: &mut Db) -> StoreResult<Vec<String>> {
    let mut systems = Vec::<String>::new();
    loop {
        let last = systems.last().map_or("", String::as_str);
        let later = inbox::table.filter(inbox::due_at.is_not_null().and(inbox::system.gt(last)));
        let next = later.select(inbox::system).order(inbox::system).first(&mut db.sql).optional()?;
        match next {
            Some(system) => systems.push(system),
            None => return Ok(systems),
        }
    }
}

/// Those that are not confirmed.
pub fn page(db: &mut Db, scope: &Scope, window: Window) -> StoreResult<Page<InboxItem>> {
    let matching = || {
        let mut select = inbox::table.filter(inbox::due_at.is_not_null()).into_boxed();
        confine!(select, inbox, scope);
        select
    };
    page!(db, inbox, InboxItem, matching, window)
}

/// For each system: how many items are not confirmed, and when the oldest came.
pub fn sizes(db: &mut Db) -> StoreResult<Vec<(String, i64, Option<i64>)>> {
    let open = inbox::table.filter(inbox::due_at.is_not_null()).group_by(inbox::system);
    Ok(open.select((inbox::system, count_star(), min(inbox::created_at))).load(&mut db.sql)?)
}

/// The unconfirmed items of a system, counted no further than `most` of each type. No kinds means all.
pub fn backlog(db: &mut Db, system: &str, kinds: &[String], most: i64) -> StoreResult<Backlog> {
    let mut all = Backlog::default();
    for is_request in [true, false] {
        let oldest =
            queue(system, is_request, kinds).select(inbox::created_at).order(inbox::due_at).limit(most);
        all.add(Backlog::of(&oldest.load(&mut db.sql)?));
    }
    Ok(all)
}
