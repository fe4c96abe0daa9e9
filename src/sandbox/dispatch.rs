//! What follows a message's acceptance: it is validated and queued, or its sender is told why not.

use std::time::Duration;

use super::Sandbox;
use super::faults::{HubFault, bad_signature, no_recipient, too_large, unexpected};
use super::message::{Message, QueueChange, reply_to};
use super::participants::HUB;
use crate::store::{self, Entry, Queue, Selector, StoreResult, now};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Lang, Text, clip, text};
use smev_protocol::crypto::{cms, xmldsig};
use smev_protocol::{
    Attachment, Body, Envelope, HubStatus, MAX_ATTACHED_BYTES, MessageHeader, MessageType, Package, Routing,
    RoutingStatus, SenderProvidedData, child, id, registry,
};

impl Sandbox {
    /// One step of the worker for messages with files in the store.
    pub(super) fn check_next(&self) -> StoreResult<Duration> {
        let Some((entry, message, package)) = self.next_for(HUB, Queue::Requests)? else {
            return Ok(self.service.store.sleep_until(None));
        };
        self.commit(QueueChange { finished: Some(entry), ..self.dispatch(&message, &package)? })?;
        Ok(Duration::ZERO)
    }

    /// The head of a queue that the sandbox's own workers read. Several nodes may see the same entry, and only
    /// the first to finish it commits anything.
    pub(super) fn next_for(
        &self,
        recipient: &str,
        queue: Queue,
    ) -> StoreResult<Option<(Entry, Message, Package)>> {
        let selector =
            Selector { recipient: recipient.to_owned(), queue, node_id: String::new(), kind: None };
        let store = &self.service.store;
        let Some(entry) = store.read_now(|db| store::sandbox::peek(db, &selector))? else { return Ok(None) };
        let (message, wire) = store.read_now(|db| Message::load_whole(db, &entry.message_id))?;
        Ok(Some((entry, message, Package::read(&wire).map_err(unexpected)?)))
    }

    pub(super) fn dispatch(&self, message: &Message, package: &Package) -> StoreResult<QueueChange> {
        if let Err(fault) = self.validate(package) {
            return self.status_for_sender(message, Some(fault), Vec::new());
        }
        let queue =
            if message.message_type == MessageType::Response { Queue::Responses } else { Queue::Requests };
        let routing =
            package.operation().and_then(|call| child(child(call, "Routing")?, "RoutingInformation"));
        let Some(routing) = routing.map(Routing::read) else {
            let entries =
                message.recipients.iter().map(|recipient| message.entry(recipient, queue)).collect();
            return Ok(QueueChange { entries, ..QueueChange::default() });
        };
        let record_ids: Vec<i32> = registry::records(&package.root).into_iter().map(|(id, _)| id).collect();
        let (shares, statuses) = self.participants.resolve(&routing, &record_ids);
        let entry = |(recipient, records): (String, Vec<i32>)| Entry {
            records: (records.len() < record_ids.len())
                .then(|| serde_json::Value::from(&records[..]).to_string()),
            ..message.entry(&recipient, queue)
        };
        let entries: Vec<_> = shares.into_iter().map(entry).collect();
        let reason =
            text!("Маршрутизация не дала ни одного получателя.", "The routing leads to no recipient.");
        let status =
            self.status_for_sender(message, entries.is_empty().then(|| no_recipient(reason)), statuses)?;
        Ok(QueueChange { entries, ..QueueChange::default() }.join(status))
    }

    /// An AsyncProcessingStatus for a message's sender, in both its response queue and its status queue.
    pub(super) fn status_for_sender(
        &self,
        about: &Message,
        fault: Option<HubFault>,
        routing: Vec<RoutingStatus>,
    ) -> StoreResult<QueueChange> {
        let category = match (&fault, about.message_type) {
            (None, _) => "requestIsAcceptedBySmev",
            (_, MessageType::Response) => "responseIsRejectedBySmev",
            _ => "requestIsRejectedBySmev",
        };
        let status = HubStatus {
            original_message_id: about.id.clone(),
            category: category.to_owned(),
            details: fault.as_ref().map(|fault| fault.reason.ru.chars().take(500).collect()),
            routing,
            fault: fault.map(|fault| fault.to_fault(Lang::Ru)),
        };
        let to = reply_to(&about.id, &about.sender);
        let header = MessageHeader::Response { to };
        let block = SenderProvidedData { message_id: id::new(), header, body: Body::HubStatus(status) };
        let wire =
            Envelope::send(about.version, &block, None, &[], &self.participants.hub).map_err(unexpected)?;
        let message = Message {
            id: block.message_id,
            message_type: MessageType::Response,
            sender: HUB.to_owned(),
            sent_at: now(),
            // A response carries the requester's NodeID, which must not route a status meant for the responder.
            terms: if about.message_type == MessageType::Response {
                Default::default()
            } else {
                about.terms.clone()
            },
            original_id: Some(about.id.clone()),
            recipients: vec![about.sender.clone()],
            uploads: Vec::new(),
            ..about.clone()
        };
        let entries =
            [Queue::Responses, Queue::Statuses].map(|queue| message.entry(&about.sender, queue)).into();
        Ok(QueueChange { messages: vec![(message, wire)], entries, finished: None })
    }

    /// The hub knows a kind's schema, and not the conditions of its order.
    fn validate(&self, package: &Package) -> Result<(), HubFault> {
        let Some(element) = package.sender_provided_data() else { return Ok(()) };
        let block = SenderProvidedData::read(element);
        if let Some((document, content)) = SenderProvidedData::document(element).zip(block.content()) {
            let kind = self.service.kind_of(document).map_err(HubFault::invalid)?;
            let breaks_schema = |finding: &Finding| finding.is_error() && finding.layer != Layer::Rule;
            let findings: Vec<_> = kind.check(&content.xml).into_iter().filter(breaks_schema).collect();
            if !findings.is_empty() {
                let reason = text!(
                    "Бизнес-данные не соответствуют схеме вида сведений.",
                    "The business data break their kind's schema."
                );
                return Err(HubFault::of_findings(reason, &findings));
            }
        }
        xmldsig::verify_inner(&package.root).map_err(|problem| bad_signature(problem.message))?;
        let uploads = block.attachments().iter().filter(|each| each.by_ftp);
        let stored = uploads.filter_map(|each| self.files.find(&each.id));
        let size: u64 = stored.filter_map(|path| path.metadata().ok()).map(|metadata| metadata.len()).sum();
        if size > MAX_ATTACHED_BYTES {
            return Err(too_large(MAX_ATTACHED_BYTES, size));
        }
        for attachment in block.attachments() {
            self.check_attachment(attachment, package)?;
        }
        Ok(())
    }

    fn check_attachment(&self, attachment: &Attachment, package: &Package) -> Result<(), HubFault> {
        let shown = clip(&attachment.id, 100);
        let about = |reason: Text| text!("Вложение {shown}: {}", "The attachment {shown}: {}", reason);
        let mismatch = |reason: Text| HubFault::new("AttachmentContentMiscoordination", about(reason));
        let hash = attachment.decoded_hash();
        let signature = attachment.decoded_signature();
        let compare = |content: &mut dyn std::io::Read| {
            cms::compare(hash.as_deref(), signature.as_deref(), content).ok()
        };
        let verdict = if attachment.by_ftp {
            self.files.find(&attachment.id).and_then(|path| compare(&mut std::fs::File::open(path).ok()?))
        } else {
            package.content(&attachment.id).and_then(|bytes| compare(&mut &bytes[..]))
        };
        match verdict {
            Some(Ok(())) => Ok(()),
            Some(Err(cms::Mismatch::Hash(reason))) => Err(mismatch(reason)),
            Some(Err(cms::Mismatch::Signature(reason))) => Err(bad_signature(about(reason))),
            None => Err(mismatch(text!(
                "в хранилище нет такой папки с одним файлом.",
                "the file store has no such folder with one file in it."
            ))),
        }
    }
}
