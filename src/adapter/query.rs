//! Get and Find.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::{Value, json};

use super::criteria::{
    ClientIdCriteria, FindMessageQuery, MessageClientIdCriteria, MessageQuery, TypeCriteria,
};
use super::{Adapter, Method, Reply, find_message, parse_time};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Taken};
use crate::store::{
    Db, HubMessage, HubMessageState, InboxQuery, MessageType, StoreResult, hub_messages, now,
};
use smev_formats::text::text;

const MAX_FOUND: usize = 1000;
const MAX_FOUND_BYTES: usize = 64 << 20;

/// A message that Find has matched.
struct Match {
    message: HubMessage,
    /// Whether the result is the news that the message could not be sent, and not the message itself.
    is_failure: bool,
}

impl Adapter {
    /// The interface has no Ack, so the item is only leased. Whoever writes the reply ends the lease.
    pub(super) fn get(&self, caller: &Caller, query: &MessageQuery) -> Result<Reply, Refusal> {
        let participant = &self.participant;
        let system = participant.mnemonic_for(caller, Some(&query.system))?;
        let kind = query.kind.as_deref().filter(|kind| !kind.is_empty());
        let query = InboxQuery {
            is_request: query.criteria.as_ref().map(|only| only.message_type == TypeCriteria::Request),
            node_id: query.node_id.clone().filter(|id| !id.is_empty()),
            ..participant.inbox_query(caller, Some(&system), kind)?
        };
        let term = Duration::from_secs(participant.service.config.database.lease_seconds.into());
        let item = match participant.lease(caller, &query, 1, term)? {
            Taken::Items(mut items) => items.pop(),
            Taken::Nothing(_) => None,
        };
        let Some(item) = item else { return Ok(Reply::new(Method::Get.output(), json!({}))) };
        let mail = participant.service.store.read_now(|db| Mail::of_item(db, &item));
        let reply = mail.and_then(|mail| self.query_result(&mail));
        let reply = reply.inspect_err(|_| participant.give_back(caller, std::slice::from_ref(&item)))?;
        Ok(Reply { leased: Some(item), ..reply })
    }

    pub(super) fn find(&self, caller: &Caller, query: &FindMessageQuery) -> Result<Value, Refusal> {
        let store = &self.participant.service.store;
        let system = &self.participant.mnemonic_for(caller, Some(&query.system))?;
        let too_much = || {
            Refusal::from(text!(
                "Найдено больше {MAX_FOUND} сообщений или {MAX_FOUND_BYTES} байт: сузьте период.",
                "More than {MAX_FOUND} messages or {MAX_FOUND_BYTES} bytes match: narrow the period."
            ))
        };
        let mut wanted = Vec::new();
        if let Some(period) = &query.criteria.period {
            let from = parse_time(&period.from)?.timestamp_millis();
            let to = period.to.as_deref().map(parse_time).transpose()?;
            let span = from..=to.map_or_else(now, |to| to.timestamp_millis());
            let found = store.read_now(|db| {
                hub_messages::between(db, system, caller.scope(), span.clone(), MAX_FOUND + 1)
            })?;
            wanted.extend(found.into_iter().map(Match::of));
        } else if let Some(criteria) = &query.criteria.client_id {
            wanted = store.read_now(|db| by_client_id(db, caller, system, criteria))?;
        }
        if wanted.len() > MAX_FOUND {
            return Err(too_much());
        }
        let mut results = Vec::new();
        let mut bytes = 0;
        let mut exchange_ids = BTreeSet::new();
        for Match { message, is_failure } in wanted.into_iter().filter(|each| is_shown(&each.message)) {
            let mut mail = store.read_now(|db| Mail::load(db, message.exchange_id, message.id))?;
            let problem = if is_failure { message.problem } else { None };
            mail.failure = problem.and_then(|json| serde_json::from_str(&json).ok());
            bytes += mail.details.xml().map_or(0, str::len);
            if bytes > MAX_FOUND_BYTES {
                return Err(too_much());
            }
            results.push(self.query_result(&mail)?.fields);
            exchange_ids.insert(message.exchange_id);
        }
        if caller.is_audited() && !results.is_empty() {
            let caller = caller.clone();
            store.write_now(move |db| {
                exchange_ids.iter().try_for_each(|&id| caller.record_on_exchange(db, "read", id))
            })?;
        }
        Ok(json!({"QueryResult": results}))
    }
}

impl Match {
    fn of(message: HubMessage) -> Self {
        Self { message, is_failure: false }
    }
}

fn by_client_id(
    db: &mut Db,
    caller: &Caller,
    system: &str,
    criteria: &MessageClientIdCriteria,
) -> StoreResult<Vec<Match>> {
    let Some(named) = find_message(db, caller, system, &criteria.id)? else { return Ok(Vec::new()) };
    let is_request = matches!(named.message_type, MessageType::Request | MessageType::Broadcast);
    Ok(match criteria.wanted {
        ClientIdCriteria::Request if is_request => vec![Match::of(named)],
        ClientIdCriteria::Response if !is_request => vec![Match::of(named)],
        ClientIdCriteria::ResponsesToRequest if is_request => {
            let mut answers = hub_messages::of_exchange(db, named.exchange_id)?;
            answers.retain(|message| message.id != named.id);
            let has_failed = named.state == HubMessageState::Failed;
            let failure = has_failed.then_some(Match { message: named, is_failure: true });
            failure.into_iter().chain(answers.into_iter().map(Match::of)).collect()
        }
        _ => Vec::new(),
    })
}

/// Find hides a message that is erased, that has not come in whole yet, or that may not be the hub's.
fn is_shown(message: &HubMessage) -> bool {
    let is_whole =
        message.is_outgoing || matches!(message.state, HubMessageState::Received | HubMessageState::Held);
    is_whole && !message.is_erased
}
