//! GetRequest, GetResponse, GetStatus, Ack and GetIncomingQueueStatistics.

use std::borrow::Cow;

use super::faults::{HubFault, expired, unexpected};
use super::message::{Message, QueueChange, new_secret, reply_to, unused_files};
use super::script::Action;
use super::{Call, Sandbox};
use crate::store::{self, Db, Entry, Queue, Selector, StoreError, StoreResult, now};
use smev_formats::text::{Text, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::HttpBody;
use smev_protocol::{
    Body, Envelope, MessageType, Metadata, Method, Package, SenderProvidedData, Version, child, field,
    registry,
};

impl Sandbox {
    pub(super) fn deliver(&self, call: &Call<'_>, method: Method) -> Result<HttpBody, HubFault> {
        let selector = self.selector(call, method)?;
        let store = &self.service.store;
        let mut reply = self.start_reply(call, &format!("t:{method}Response"));
        let ack_millis = i64::from(self.service.config.sandbox.ack_seconds) * 1000;
        let (entry, message, package) = loop {
            let selector = selector.clone();
            let Some((entry, message, wire)) = store.write_now(move |db| take(db, &selector, ack_millis))?
            else {
                return Ok(reply.unsigned());
            };
            // The entry has been taken, and a status would never come again, so it is delivered even if no share comes.
            let _ = crate::memory::reserve_now(wire.body.len() as u64);
            let package = Package::read(&wire).map_err(unexpected)?;
            // An expired request that was delivered before is delivered again, since it may have been acted on.
            if entry.queue != Queue::Requests || entry.deliveries > 1 || !message.terms.has_expired() {
                break (entry, message, package);
            }
            let status = self.status_for_sender(&message, Some(expired()), Vec::new())?;
            self.commit(QueueChange { finished: Some(entry), ..status })?;
        };
        let is_local = self.participants.is_local(call.caller);
        if self.script.take(method, call.caller, is_local, |action| action == Action::Duplicate).is_some() {
            let duplicate =
                Entry { taken_until: Some(0), deliveries: 0, secret: new_secret(), ..entry.clone() };
            self.commit(QueueChange { entries: vec![duplicate], ..QueueChange::default() })?;
        }
        self.write_delivery(&mut reply, call.address.version, &entry, &message, &package)?;
        reply.signed(&self.participants.hub).map_err(HubFault::failure)
    }

    /// A message is dropped whether or not the Ack accepts it. What the live hub does on `false` is unverified.
    pub(super) fn acknowledge(&self, call: &Call<'_>) -> Result<HttpBody, HubFault> {
        let message_id = field(call.operation, "AckTargetMessage").unwrap_or_default();
        let caller = call.caller.to_owned();
        let reason = text!(
            "Сообщения {message_id} нет среди неподтверждённых.",
            "The message {message_id} is not among those that wait for an Ack."
        );
        let finished = self.service.store.write_now(move |db| {
            let is_awaited = |entry: &Entry| entry.recipient == caller && entry.taken_until > Some(now());
            let finished = store::sandbox::entries_of(db, &message_id)?.into_iter().find(is_awaited);
            QueueChange { finished: finished.clone(), ..QueueChange::default() }.commit(db)?;
            finished.map(|entry| unused_files(db, entry)).transpose()
        })?;
        self.files.remove_unused(&finished.ok_or_else(|| HubFault::new("TargetMessageIsNotFound", reason))?);
        Ok(self.start_reply(call, "t:AckResponse").unsigned())
    }

    /// GetIncomingQueueStatistics. The queues' names are our own.
    pub(super) fn queue_statistics(&self, call: &Call<'_>) -> Result<HttpBody, HubFault> {
        let wanted = field(call.operation, "NodeID").unwrap_or_default();
        let mut reply = self.start_reply(call, "t:GetIncomingQueueStatisticsResponse");
        for (recipient, queue, node_id, size) in self.service.store.read_now(store::sandbox::queue_sizes)? {
            if recipient == call.caller && node_id == wanted {
                let name = format!("{recipient}.{}", queue.name());
                reply.start("t:QueueStatistics").attribute("queueName", &name);
                reply.attribute("pendingMessageNumber", &size.to_string()).end();
            }
        }
        Ok(reply.unsigned())
    }

    fn selector(&self, call: &Call<'_>, method: Method) -> Result<Selector, HubFault> {
        let given = |name: &str| field(child(call.operation, "MessageTypeSelector")?, name);
        let kind = given("NamespaceURI").zip(given("RootElementLocalName")).map(|(namespace, root)| {
            let format = self.service.catalogue.kind_with(&namespace, &root);
            format.map(|format| format.header.id.clone()).ok_or_else(|| {
                let reason = text!(
                    "Селектор называет элемент, которого нет ни в одном виде сведений.",
                    "The selector names an element that no kind has."
                );
                HubFault::new("UnknownMessageType", reason)
            })
        });
        let queue = match method {
            Method::GetRequest => Queue::Requests,
            Method::GetResponse => Queue::Responses,
            _ => Queue::Statuses,
        };
        let node_id =
            if queue == Queue::Responses { given("NodeID").unwrap_or_default() } else { String::new() };
        Ok(Selector { recipient: call.caller.to_owned(), queue, node_id, kind: kind.transpose()? })
    }

    fn write_delivery(
        &self,
        out: &mut Envelope,
        version: Version,
        entry: &Entry,
        message: &Message,
        package: &Package,
    ) -> Result<(), HubFault> {
        let mut element =
            Cow::Borrowed(package.sender_provided_data().ok_or_else(|| HubFault::failure(Text::default()))?);
        if let Some(records) = &entry.records {
            let record_ids: Vec<i32> = serde_json::from_str(records).map_err(StoreError::from)?;
            registry::keep(element.to_mut(), &record_ids);
        }
        let block = SenderProvidedData::read(&element);
        if let (Queue::Statuses, Body::HubStatus(status)) = (entry.queue, &block.body) {
            out.start("t:SmevAsyncProcessingMessage").start("t:AsyncProcessingStatusData").hub_status(status);
            return Ok(());
        }
        let is_request = message.message_type != MessageType::Response;
        if is_request {
            out.start("t:RequestMessage").start("t:Request")
        } else {
            out.start("t:ResponseMessage")
                .start("t:Response")
                .optional("t:OriginalMessageId", message.original_id.as_deref());
            out.optional("t:OriginalTransactionCode", message.terms.transaction_code.as_deref());
            out.optional("t:ReferenceMessageID", message.terms.reference_message_id.as_deref())
        };
        // The sender's signature holds only for the block as it was sent, so it is left out if that must be rewritten.
        let is_intact = message.version == version && entry.records.is_none();
        let signature = package
            .operation()
            .and_then(|call| child(child(call, "CallerInformationSystemSignature")?, "Signature"));
        let signature = signature.filter(|signature| is_intact && signature.children().next().is_some());
        let whole = |element: &Verbatim| element.to_markup(|_| true);
        if is_intact {
            out.markup(&whole(&element))
        } else {
            out.sender_provided_data(&block)
        };
        let delivered_at = Some(Metadata::timestamp(now()));
        let metadata = message.metadata(Some(&entry.recipient), "messageIsDelivered");
        out.metadata(&Metadata { delivered_at, ..metadata });
        let (stored, inline): (Vec<_>, Vec<_>) =
            block.attachments().iter().partition(|attachment| attachment.by_ftp);
        let shared: Result<Vec<_>, _> = stored.iter().map(|each| self.files.share(entry, &each.id)).collect();
        out.remote_files(&shared.map_err(StoreError::from)?);
        out.optional("t:ReplyTo", is_request.then(|| reply_to(&message.id, &entry.recipient)).as_deref());
        out.list("t:SenderInformationSystemSignature", signature.as_slice(), |out, signature| {
            out.markup(&whole(signature))
        });
        let contents =
            inline.iter().filter_map(|each| Some((each.id.clone(), package.content(&each.id)?.clone())));
        out.end().contents(&contents.collect::<Vec<_>>());
        Ok(())
    }
}

/// An entry of the status queue needs no Ack.
fn take(
    db: &mut Db,
    selector: &Selector,
    ack_millis: i64,
) -> StoreResult<Option<(Entry, Message, HttpBody)>> {
    store::sandbox::requeue(db, selector, now())?;
    let Some(mut entry) = store::sandbox::head(db, selector)? else { return Ok(None) };
    entry.taken_until = (selector.queue != Queue::Statuses).then(|| now() + ack_millis);
    entry.deliveries = entry.deliveries.saturating_add(1);
    store::sandbox::save_entry(db, &entry)?;
    let (message, wire) = Message::load_whole(db, &entry.message_id)?;
    Ok(Some((entry, message, wire)))
}
