//! The journal: every request with its response and its outcome.

use std::borrow::Cow;

use diesel::dsl::{exists, not, sql};
use diesel::prelude::*;
use diesel::sql_types::Bool;

use super::connection::on_either;
use super::scope::confine;
use super::statements::{CHUNK, Fetch, add, insert_spelled, revise, spell};
use super::tables::{bodies, exchanges, messages, repeats};
use super::{Db, Owner, Page, Scope, StoreError, Window};
use smev_formats::guid;

pub(super) const NOTHING: &[u8] = &[];

#[derive(Clone, Copy, Insertable)]
#[diesel(table_name = messages, treat_none_as_default_value = false)]
pub struct NewMessage<'a> {
    pub direction: &'a str,
    pub kind: &'a str,
    pub channel: &'a str,
    pub request_id: Option<&'a str>,
    pub claim: Option<i32>,
    pub state: &'a str,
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
    pub direction: String,
    pub kind: String,
    pub channel: String,
    pub request_id: Option<String>,
    /// Set while it holds its request id against any other request.
    pub claim: Option<i32>,
    pub state: String,
    pub received_at: i64,
    pub peer: String,
    pub digest: Option<Vec<u8>>,
    pub errors: i32,
    pub warnings: i32,
    pub system: String,
    pub is_erased: bool,
}

#[derive(Insertable, Queryable)]
#[diesel(table_name = bodies, treat_none_as_default_value = false)]
pub struct Bodies<'a> {
    pub message_id: i64,
    pub request_type: Cow<'a, str>,
    pub request: Cow<'a, [u8]>,
    pub is_whole: bool,
    pub status: i32,
    pub response_type: Cow<'a, str>,
    pub response: Cow<'a, [u8]>,
    /// JSON, as is `results`.
    pub findings: Cow<'a, str>,
    pub results: Cow<'a, str>,
}

#[derive(Insertable)]
#[diesel(table_name = repeats, treat_none_as_default_value = false)]
pub struct NewRepeat<'a> {
    pub message_id: i64,
    pub channel: &'a str,
    pub received_at: i64,
    pub peer: &'a str,
    pub request_type: &'a str,
    pub request: &'a [u8],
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

spell!(
    messages,
    NewMessage {
        direction,
        kind,
        channel,
        request_id,
        claim,
        state,
        received_at,
        peer,
        digest,
        errors,
        warnings,
        system
    }
);
spell!(
    bodies,
    Bodies {
        message_id,
        request_type,
        request,
        is_whole,
        status,
        response_type,
        response,
        findings,
        results
    }
);

impl Message {
    fn has_request_id(&self, request_id: &str) -> bool {
        self.request_id.as_deref().is_some_and(|own| guid::is_same(own, request_id))
    }
}

impl Db {
    /// Gives the message's id. One that claims a request id must have been found to have no [`Db::claimant`].
    pub fn add_message(&mut self, message: &NewMessage<'_>) -> Result<i64, StoreError> {
        self.catch_up()?;
        // An empty String points at no memory. SQLite passes that pointer to memcmp at each step down the index,
        // and with AVX-512 each such call costs a suppressed fault.
        let system = if message.system.is_empty() { &" "[..0] } else { message.system };
        let message = &NewMessage { system, ..*message };
        let id = insert_spelled!(self, messages::id, message)?;
        self.note_request(id, message.request_id, message.claim.is_some())?;
        self.note_lane(id).map(|()| id)
    }

    pub fn recount_findings(&mut self, id: i64, errors: i32, warnings: i32) -> Result<(), StoreError> {
        let counts = (messages::errors.eq(errors), messages::warnings.eq(warnings));
        Ok(diesel::update(messages::table.find(id)).set(counts).execute(&mut self.sql).map(drop)?)
    }

    /// For a message of the hub.
    pub fn set_message_state(&mut self, id: i64, state: &str) -> Result<(), StoreError> {
        Ok(revise!(self, messages, messages::id.eq(id), messages::state.eq(state)).map(drop)?)
    }

    /// Unless the message has a response already, or has been erased.
    pub fn offer_response(&mut self, message_id: i64, response: &[u8]) -> Result<(), StoreError> {
        let unanswered = bodies::message_id.eq(message_id).and(bodies::response.eq(NOTHING));
        let open = unanswered.and(bodies::request.ne(NOTHING));
        Ok(revise!(self, bodies, open, bodies::response.eq(response)).map(drop)?)
    }

    pub fn set_response(&mut self, message_id: i64, response: &[u8]) -> Result<(), StoreError> {
        let it = bodies::message_id.eq(message_id);
        self.update(bodies::table, it, bodies::response.eq(response)).map(drop)
    }

    /// JSON.
    pub fn results(&mut self, message_id: i64) -> Result<String, StoreError> {
        Ok(bodies::table.find(message_id).select(bodies::results).row(self)?)
    }

    pub fn set_results(&mut self, message_id: i64, results: &str) -> Result<(), StoreError> {
        self.update(bodies::table, bodies::message_id.eq(message_id), bodies::results.eq(results)).map(drop)
    }

    pub fn add_bodies(&mut self, bodies: &Bodies<'_>) -> Result<(), StoreError> {
        Ok(insert_spelled!(self, bodies::message_id, bodies).map(drop)?)
    }

    pub fn add_repeat(&mut self, repeat: &NewRepeat<'_>) -> Result<(), StoreError> {
        Ok(add!(self, repeats, repeat)?)
    }

    /// The accepted message that has this request id. No other transaction can claim the id until this one ends.
    pub fn claimant(
        &mut self,
        owner: &Owner,
        kind: &str,
        request_id: &str,
    ) -> Result<Option<Message>, StoreError> {
        let is_it = |found: &Message| {
            found.claim.is_some()
                && found.kind == kind
                && found.has_request_id(request_id)
                && owner.shares_ids_with(&found.system)
        };
        self.hold_request_id(request_id)?;
        if !self.may_be_claimed(request_id)? {
            return Ok(None);
        }
        let candidates = self.candidates(request_id, true)?;
        candidates
            .into_iter()
            .find_map(|id| self.message(id).map(|found| found.filter(is_it)).transpose())
            .transpose()
    }

    /// Leaves a message's request id free for another request.
    pub fn release_claim(&mut self, id: i64) -> Result<(), StoreError> {
        self.update(messages::table, messages::id.eq(id), messages::claim.eq(None::<i32>)).map(drop)
    }

    pub fn messages_after(&mut self, id: i64, limit: i64) -> Result<Vec<Message>, StoreError> {
        let next = messages::table.filter(messages::id.gt(id)).order(messages::id).limit(limit);
        Ok(on_either!(self, |sql| next.select(Message::as_select()).load(sql))?)
    }

    pub fn message(&mut self, id: i64) -> Result<Option<Message>, StoreError> {
        Ok(on_either!(self, |sql| messages::table.find(id).select(Message::as_select()).first(sql))
            .optional()?)
    }

    /// One that is out of scope is as good as absent.
    pub fn message_within(&mut self, scope: &Scope, id: i64) -> Result<Option<Message>, StoreError> {
        Ok(self.message(id)?.filter(|found| scope.has(&found.system, &found.kind)))
    }

    pub fn bodies(&mut self, message_id: i64) -> Result<Bodies<'static>, StoreError> {
        Ok(bodies::table.find(message_id).row(self)?)
    }

    pub fn repeat_count(&mut self, message_id: i64) -> Result<i64, StoreError> {
        Ok(repeats::table.filter(repeats::message_id.eq(message_id)).count().get_result(&mut self.sql)?)
    }

    /// Every message that has this request id, newest first.
    pub fn bearers(&mut self, request_id: &str) -> Result<Vec<i64>, StoreError> {
        let candidates = [self.candidates(request_id, true)?, self.candidates(request_id, false)?].concat();
        let mut ids = Vec::new();
        for some in candidates.chunks(CHUNK) {
            let found = self.messages_among(some)?;
            ids.extend(found.iter().filter(|each| each.has_request_id(request_id)).map(|each| each.id));
        }
        ids.sort_unstable_by_key(|id| -id);
        Ok(ids)
    }

    pub fn messages(&mut self, query: &MessageQuery, window: Window) -> Result<Page<Message>, StoreError> {
        let candidates = match &query.request_id {
            Some(id) => self.bearers(id)?,
            None => Vec::new(),
        };
        // Written out, since there may be more of them than a statement takes parameters.
        let candidates: String = candidates.iter().map(|id| format!(", {id}")).collect();
        let matching = || {
            let mut select = messages::table.into_boxed();
            confine!(select, messages, query.scope);
            if let Some(kind) = &query.kind {
                select = select.filter(messages::kind.eq(kind));
            }
            if let Some(direction) = &query.direction {
                select = select.filter(messages::direction.eq(direction));
            }
            if query.request_id.is_some() {
                select = select.filter(sql::<Bool>(&format!("id IN (0{candidates})")));
            }
            if query.never_in_inbox {
                let carriers = exchanges::table.filter(exchanges::journal_id.eq(messages::id.nullable()));
                select = select.filter(messages::state.eq("accepted")).filter(not(exists(carriers)));
            }
            if let Some(state) = &query.state {
                select = select.filter(messages::state.eq(state));
            }
            select
        };
        let page = matching()
            .filter(messages::id.lt(window.before.unwrap_or(i64::MAX)))
            .order(messages::id.desc())
            .limit(window.limit as i64 + 1);
        let rows = page.select(Message::as_select()).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |message| message.id))
    }
}
