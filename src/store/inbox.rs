//! The inbox: what applications have yet to be told.

use diesel::dsl::{count_star, min};
use diesel::prelude::*;

use super::connection::{first_free, first_held};
use super::scope::confine;
use super::statements::{Fetch, add};
use super::tables::inbox;
use super::{Db, Page, Scope, StoreError, Window};

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = inbox, treat_none_as_default_value = false)]
pub struct InboxItem {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub exchange_id: i64,
    pub letter_id: i64,
    pub system: String,
    pub kind: String,
    pub is_request: bool,
    pub node_id: String,
    pub failure: Option<String>,
    pub created_at: i64,
    pub due_at: Option<i64>,
    pub lease: Option<i64>,
    pub deliveries: i32,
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

impl Db {
    pub fn add_inbox_item(&mut self, item: &InboxItem) -> Result<(), StoreError> {
        self.has_news = true;
        Ok(add!(self, inbox, item)?)
    }

    /// Only its progress ever changes.
    pub fn save_inbox_item(&mut self, item: &InboxItem) -> Result<(), StoreError> {
        let hold = (inbox::due_at.eq(item.due_at), inbox::lease.eq(item.lease));
        let progress = (hold, inbox::deliveries.eq(item.deliveries), inbox::problem.eq(&item.problem));
        self.update(inbox::table, inbox::id.eq(item.id), progress).map(drop)
    }

    pub fn hold_inbox_item(&mut self, id: i64) -> Result<Option<InboxItem>, StoreError> {
        Ok(first_held!(self, inbox::table.find(id))?)
    }

    /// The items that are due soonest, now or later, in that order.
    pub fn inbox_heads(&mut self, query: &InboxQuery, limit: usize) -> Result<Vec<InboxItem>, StoreError> {
        let mut heads: Vec<InboxItem> = Vec::new();
        let systems =
            if query.systems.is_empty() { self.systems_with_items()? } else { query.systems.clone() };
        // The index gives each lane in order, but not several together.
        let lanes =
            [true, false].into_iter().filter(|&lane| query.is_request.is_none_or(|only| only == lane));
        for (system, is_request) in lanes.flat_map(|lane| systems.iter().map(move |system| (system, lane))) {
            let lane = inbox::system.eq(system).and(inbox::is_request.eq(is_request));
            let mut select = inbox::table.filter(lane.and(inbox::due_at.is_not_null())).into_boxed();
            if !query.kinds.is_empty() {
                select = select.filter(inbox::kind.eq_any(&query.kinds));
            }
            if let Some(node_id) = &query.node_id {
                select = select.filter(inbox::node_id.eq(node_id).or(inbox::node_id.eq("")));
            }
            heads.extend(
                select
                    .order((inbox::due_at, inbox::id))
                    .limit(limit as i64)
                    .load::<InboxItem>(&mut self.sql)?,
            );
        }
        heads.sort_by_key(|item| (item.due_at, item.id));
        heads.truncate(limit);
        Ok(heads)
    }

    /// Each is one step in the index, however many items it has.
    fn systems_with_items(&mut self) -> Result<Vec<String>, StoreError> {
        let mut systems = Vec::<String>::new();
        loop {
            let last = systems.last().map_or("", String::as_str);
            let later = inbox::table.filter(inbox::due_at.is_not_null().and(inbox::system.gt(last)));
            let next = later.select(inbox::system).order(inbox::system).row(self).optional()?;
            match next {
                Some(system) => systems.push(system),
                None => return Ok(systems),
            }
        }
    }

    /// The item, if it is still due and nobody else is taking it.
    pub fn seize_inbox_item(&mut self, id: i64, now: i64) -> Result<Option<InboxItem>, StoreError> {
        Ok(first_free!(self, inbox::table.find(id).filter(inbox::due_at.le(now)))?)
    }

    /// Those that are not confirmed.
    pub fn inbox(&mut self, scope: &Scope, window: Window) -> Result<Page<InboxItem>, StoreError> {
        let matching = || {
            let mut select = inbox::table.filter(inbox::due_at.is_not_null()).into_boxed();
            confine!(select, inbox, scope);
            select
        };
        let page = matching().filter(inbox::id.lt(window.before.unwrap_or(i64::MAX))).order(inbox::id.desc());
        let rows = page.limit(window.limit as i64 + 1).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |item: &InboxItem| item.id))
    }

    /// For each system: how many items are not confirmed, and when the oldest came.
    pub fn inbox_sizes(&mut self) -> Result<Vec<(String, i64, Option<i64>)>, StoreError> {
        let open = inbox::table.filter(inbox::due_at.is_not_null()).group_by(inbox::system);
        Ok(open.select((inbox::system, count_star(), min(inbox::created_at))).rows(self)?)
    }
}
