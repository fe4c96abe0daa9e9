//! A request that comes directly: over SOAP, as JSON or as a file. Its caller is answered in the call, and its
//! system's inbox gets it as it would from the hub.

use std::sync::Arc;

use super::Participant;
use super::details::Details;
use crate::exchange::accept::accept;
use crate::exchange::examine::{Examined, examine};
use crate::exchange::reply::{State, Verdict};
use crate::exchange::{Arrival, Reply};
use crate::store::{
    self, Db, Event, EventType, ExchangeRow, ExchangeState, HubMessageState, InboxItem, Role, StoreResult,
};
use smev_protocol::{Body, Content, MessageHeader, Metadata, RequestOptions, SenderProvidedData, id};

/// Examining a body up to this size takes less time than handing it to another thread would.
const INLINE_BYTES: usize = 16 << 10;

impl Participant {
    /// The reply is returned only once the request, the reply and the inbox's item are on disk.
    pub async fn receive(&self, arrival: Arrival) -> StoreResult<Reply> {
        let service = &self.service;
        let examined = if !arrival.channel.has_receipt() && arrival.body.len() <= INLINE_BYTES {
            examine(service, arrival)?
        } else {
            let service = Arc::clone(service);
            crate::blocking::run(move || examine(&service, arrival)).await??
        };
        let save = move |db: &mut Db| {
            let (verdict, reply) = accept(db, &examined)?;
            if verdict.state == State::Accepted {
                hand_over(db, &examined, verdict, &reply)?;
            }
            Ok(reply)
        };
        let reply = service.store.write(save).await?;
        if reply.state == State::Accepted {
            self.wake_inbox_readers();
        }
        Ok(reply)
    }
}

/// Gives the request an exchange that is already over, and an item in the inbox.
fn hand_over(db: &mut Db, examined: &Examined, verdict: Verdict, reply: &Reply) -> StoreResult<()> {
    let arrival = &examined.arrival;
    let message_id = id::new();
    let mut exchange = ExchangeRow {
        kind: arrival.kind_id().to_owned(),
        state: if reply.body.is_empty() { ExchangeState::Received } else { ExchangeState::Answered },
        message_id: message_id.clone(),
        request_id: examined.request_id.clone(),
        journal_id: Some(verdict.message_id),
        channel: arrival.channel.name().to_owned(),
        ..ExchangeRow::new(&arrival.owner.system, Role::Responder)
    };
    let header = MessageHeader::Request(RequestOptions::default());
    let body = Body::Content(Content::default());
    let sent_at = Metadata::timestamp(arrival.received_at.timestamp_millis());
    let details = Details {
        metadata: Some(Metadata { sent_at, ..Metadata::default() }),
        findings: verdict.findings,
        ..Details::new(SenderProvidedData { message_id, header, body })
    };
    let now = exchange.created_at;
    exchange.id = store::exchanges::add(db, &exchange)?;
    let mut message = details.new_message(&exchange, HubMessageState::Received, now);
    message.is_announced = true;
    message.id = store::hub_messages::add(db, &message)?;
    details.add(db, message.id, &examined.xml)?;
    store::events::add_first(db, &Event::new(exchange.id, Some(message.id), EventType::Received, now))?;
    store::inbox::add(db, &InboxItem::new(&exchange, &message, now))
}
