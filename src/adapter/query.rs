//! Get and Find.

use std::time::Duration;

use serde_json::{Value, json};

use super::{Adapter, Method, Reply, letter_of, moment, string};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Taken};
use crate::store::{self, Db, HubMessage, HubMessageState, InboxQuery, MessageType, StoreError, now};
use smev_formats::text::text;

const MAX_FOUND: usize = 1000;
const MAX_FOUND_BYTES: usize = 64 << 20;

impl Adapter {
    /// The interface has no Ack, so the item is only leased. Whoever writes the reply ends the lease.
    pub(super) fn get(&self, caller: &Caller, system: &str, query: &Value) -> Result<Reply, Refusal> {
        let participant = &self.participant;
        let kind = query["routerExtraQueue"].as_str().filter(|kind| !kind.is_empty());
        let query = InboxQuery {
            is_request: query["specificQuery"]["messageTypeCriteria"].as_str().map(|sort| sort == "REQUEST"),
            node_id: string(&query["nodeId"]).filter(|id| !id.is_empty()),
            ..participant.inbox_query(caller, Some(system), kind)?
        };
        let term = Duration::from_secs(participant.service.config.database.lease_seconds.into());
        let item = match participant.lease(caller, &query, 1, term)? {
            Taken::Items(mut items) => items.pop(),
            Taken::Nothing(_) => None,
        };
        let Some(item) = item else { return Ok(Reply::new(Method::Get.output(), json!({}))) };
        let mail = participant.service.store.read_now(|db| Mail::of_item(db, &item))?;
        Ok(Reply { leased: Some(item), ..self.query_result(&mail)? })
    }

    pub(super) fn find(&self, caller: &Caller, system: &str, criteria: &Value) -> Result<Value, Refusal> {
        let store = &self.participant.service.store;
        let period = &criteria["messagePeriodCriteria"];
        let [from, to] =
            [moment(&period["from"])?, moment(&period["to"])?].map(|at| at.map(|at| at.timestamp_millis()));
        let too_much = || {
            Refusal::from(text!(
                "Найдено больше {MAX_FOUND} сообщений или {MAX_FOUND_BYTES} байт: сузьте период.",
                "More than {MAX_FOUND} messages or {MAX_FOUND_BYTES} bytes match: narrow the period."
            ))
        };
        let wanted = store.read_now(|db| match from {
            Some(from) => {
                let messages = store::hub_messages::between(
                    db,
                    system,
                    caller.scope(),
                    from..=to.unwrap_or_else(now),
                    MAX_FOUND + 1,
                )?;
                Ok(messages.into_iter().map(|message| (message, false)).collect())
            }
            None => by_client_id(db, caller, system, &criteria["messageClientIdCriteria"]),
        })?;
        if wanted.len() > MAX_FOUND {
            return Err(too_much());
        }
        let mut results = Vec::new();
        let mut bytes = 0;
        let mut exchange_ids = std::collections::BTreeSet::new();
        for (message, as_failure) in wanted.into_iter().filter(|(message, _)| is_shown(message)) {
            let mut mail = store.read_now(|db| Mail::load(db, message.exchange_id, message.id))?;
            mail.failure =
                message.problem.filter(|_| as_failure).and_then(|json| serde_json::from_str(&json).ok());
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

/// Each message, and whether it is wanted as the news that it could not be sent.
fn by_client_id(
    db: &mut Db,
    caller: &Caller,
    system: &str,
    criteria: &Value,
) -> Result<Vec<(HubMessage, bool)>, StoreError> {
    let id = criteria["clientId"].as_str().unwrap_or_default();
    let Some(named) = letter_of(db, caller, system, id)? else { return Ok(Vec::new()) };
    let is_request = matches!(named.message_type, MessageType::Request | MessageType::Broadcast);
    Ok(match criteria["clientIdCriteria"].as_str() {
        Some("GET_REQUEST_BY_REQUEST_CLIENTID") if is_request => vec![(named, false)],
        Some("GET_RESPONSE_BY_RESPONSE_CLIENTID") if !is_request => vec![(named, false)],
        Some("GET_RESPONSE_BY_REQUEST_CLIENTID") if is_request => {
            let answers = store::hub_messages::of_exchange(db, named.exchange_id)?
                .into_iter()
                .filter(|message| message.id != named.id);
            let failure = (named.state == HubMessageState::Failed).then(|| (named.clone(), true));
            failure.into_iter().chain(answers.map(|message| (message, false))).collect()
        }
        _ => Vec::new(),
    })
}

/// Not one that is erased, is not here in whole yet, or may not be the hub's.
fn is_shown(message: &HubMessage) -> bool {
    let is_whole =
        message.is_outgoing || matches!(message.state, HubMessageState::Received | HubMessageState::Held);
    is_whole && !message.is_erased
}
