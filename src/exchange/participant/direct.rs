//! A request that comes directly: over SOAP, as JSON or as a file. Its caller is answered in the call, and its
//! system's inbox gets it as it would from the hub.

use std::sync::Arc;

use super::Participant;
use super::details::Details;
use super::transaction::ExchangeTx;
use crate::exchange::accept::accept;
use crate::exchange::examine::{Examined, examine};
use crate::exchange::reply::{State, Verdict};
use crate::exchange::{Arrival, Reply};
use crate::store::{Db, ExchangeRow, ExchangeState, HubMessageState, Role, StoreError};
use smev_protocol::{Block, Body, Content, Heading, Metadata, Terms, id};

/// Examining a body up to this size takes less time than handing it to another thread would.
const INLINE_BYTES: usize = 16 << 10;

impl Participant {
    /// The reply is returned only once the request, the reply and the inbox's item are on disk.
    pub async fn receive(&self, arrival: Arrival) -> Result<Reply, StoreError> {
        let service = &self.service;
        // A large request keeps its turn until it is stored, which bounds the memory that such requests take.
        let mut _turn = None;
        let examined = if !arrival.channel.has_receipt() && arrival.body.len() <= INLINE_BYTES {
            examine(service, arrival)
        } else {
            _turn = service.heavy.acquire().await.ok();
            let service = Arc::clone(service);
            let examining = tokio::task::spawn_blocking(move || examine(&service, arrival));
            examining.await.map_err(|_| StoreError::Stopped)?
        };
        let store = move |db: &mut Db| {
            let (verdict, reply) = accept(db, &examined)?;
            if verdict.state == State::Accepted {
                hand_over(db, &examined, verdict, &reply)?;
            }
            Ok((reply, std::mem::take(&mut db.has_new_inbox_item)))
        };
        let (reply, has_news) = service.store.write(store).await?;
        if has_news {
            self.announce();
        }
        Ok(reply)
    }
}

fn hand_over(db: &mut Db, examined: &Examined, verdict: Verdict, reply: &Reply) -> Result<(), StoreError> {
    let arrival = &examined.arrival;
    let message_id = id::new();
    let exchange = ExchangeRow {
        kind: arrival.kind.as_ref().map_or("", |kind| kind.id()).to_owned(),
        state: if reply.body.is_empty() { ExchangeState::Received } else { ExchangeState::Answered },
        message_id: message_id.clone(),
        request_id: examined.request_id.clone(),
        journal_id: Some(verdict.message_id),
        channel: arrival.channel.name().to_owned(),
        ..ExchangeTx::blank(&arrival.owner.system, Role::Responder)
    };
    let body = Body::Content(Content { xml: examined.xml.clone(), ..Content::default() });
    let sent_at = Metadata::timestamp(arrival.received_at.timestamp_millis());
    let details = Details {
        metadata: Some(Metadata { sent_at, ..Metadata::default() }),
        findings: verdict.findings,
        ..Details::new(Block { message_id, heading: Heading::Request(Terms::default()), body })
    };
    let mut tx = ExchangeTx::insert(db, exchange)?;
    let hub_message_id = tx.add(&details, HubMessageState::Pending)?;
    tx.message(hub_message_id)?.state = HubMessageState::Received;
    tx.close().map(drop)
}
