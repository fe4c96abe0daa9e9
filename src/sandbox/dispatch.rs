//! What follows a message's acceptance: it is validated and queued, or its sender is told why not.

use std::time::Duration;

use super::accept::{no_recipient, too_large};
use super::message::{Message, Posting};
use super::roster::HUB;
use super::{Objection, Sandbox};
use crate::store::{self, Entry, Queue, Selector, StoreError, now};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Lang, Text, clip, text};
use smev_protocol::crypto::{cms, xmldsig};
use smev_protocol::{
    Attachment, Block, Body, Envelope, Heading, HubStatus, MAX_ATTACHED_BYTES, MessageType, Package, Routing,
    RoutingStatus, child, id, registry,
};

impl Sandbox {
    /// One step of the worker for messages with files in the store.
    pub(super) fn check_next(&self) -> Result<Duration, StoreError> {
        let Some((entry, message, package)) = self.next_for(HUB, Queue::Requests)? else {
            return Ok(self.service.store.sleep_until(None));
        };
        self.post(Posting { finished: Some(entry), ..self.dispatch(&message, &package)? })
            .map(|_| Duration::ZERO)
    }

    /// The head of a queue that the sandbox's own workers read. Finishing it tells which of them it falls to.
    pub(super) fn next_for(
        &self,
        recipient: &str,
        queue: Queue,
    ) -> Result<Option<(Entry, Message, Package)>, StoreError> {
        let selector =
            Selector { recipient: recipient.to_owned(), queue, node_id: String::new(), kind: None };
        let Some(entry) = self.service.store.read_now(|db| store::sandbox::peek(db, &selector))? else {
            return Ok(None);
        };
        let (message, wire) = self.service.store.read_now(|db| Message::load_whole(db, &entry.message_id))?;
        Ok(Some((entry, message, Package::read(&wire).map_err(unexpected)?)))
    }

    pub(super) fn dispatch(&self, message: &Message, package: &Package) -> Result<Posting, StoreError> {
        if let Err(objection) = self.validate(package) {
            return self.tell(message, Some(objection), Vec::new());
        }
        let queue =
            if message.message_type == MessageType::Response { Queue::Responses } else { Queue::Requests };
        let routing =
            package.operation().and_then(|call| child(child(call, "Routing")?, "RoutingInformation"));
        let Some(routing) = routing.map(Routing::read) else {
            let entries =
                message.recipients.iter().map(|recipient| message.entry(recipient, queue)).collect();
            return Ok(Posting { entries, ..Posting::default() });
        };
        let record_ids: Vec<i32> = registry::records(&package.root).into_iter().map(|(id, _)| id).collect();
        let (shares, statuses) = self.roster.resolve(&routing, &record_ids);
        let entry = |(recipient, records): (String, Vec<i32>)| Entry {
            records: Some(serde_json::Value::from(&records[..]).to_string())
                .filter(|_| records.len() < record_ids.len()),
            ..message.entry(&recipient, queue)
        };
        let entries: Vec<_> = shares.into_iter().map(entry).collect();
        let reason =
            text!("Маршрутизация не дала ни одного получателя.", "The routing leads to no recipient.");
        let told = self.tell(message, entries.is_empty().then(|| no_recipient(reason)), statuses)?;
        Ok(Posting { entries, ..Posting::default() }.join(told))
    }

    /// An AsyncProcessingStatus for a message's sender, in both its response queue and its status queue.
    pub(super) fn tell(
        &self,
        about: &Message,
        objection: Option<Objection>,
        routing: Vec<RoutingStatus>,
    ) -> Result<Posting, StoreError> {
        let category = match (&objection, about.message_type) {
            (None, _) => "requestIsAcceptedBySmev",
            (_, MessageType::Response) => "responseIsRejectedBySmev",
            _ => "requestIsRejectedBySmev",
        };
        let status = HubStatus {
            original_message_id: about.id.clone(),
            category: category.to_owned(),
            details: objection.as_ref().map(|objection| objection.reason.ru.chars().take(500).collect()),
            routing,
            fault: objection.map(|objection| objection.fault(Lang::Ru)),
        };
        let to = super::accept::reply_to(&about.id, &about.sender);
        let block =
            Block { message_id: id::new(), heading: Heading::Response { to }, body: Body::HubStatus(status) };
        let wire = Envelope::send(about.version, &block, None, &[], &self.roster.hub).map_err(unexpected)?;
        let message = Message {
            id: block.message_id,
            message_type: MessageType::Response,
            sender: HUB.to_owned(),
            sent_at: now(),
            // A response's terms are the other side's, node and all.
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
        Ok(Posting { messages: vec![(message, wire)], entries, finished: None })
    }

    /// The hub knows a kind's schema, and not the conditions of its order.
    fn validate(&self, package: &Package) -> Result<(), Objection> {
        let Some(element) = package.block() else { return Ok(()) };
        let block = Block::read(element);
        if let Some((document, content)) = Block::document(element).zip(block.content()) {
            let kind = self.service.kind_of(document).map_err(Objection::invalid)?;
            let is_schemas = |finding: &Finding| finding.is_error() && finding.layer != Layer::Rule;
            let findings: Vec<_> = kind.check(&content.xml).into_iter().filter(is_schemas).collect();
            if !findings.is_empty() {
                let reason = text!(
                    "Бизнес-данные не соответствуют схеме вида сведений.",
                    "The business data break their kind's schema."
                );
                return Err(Objection::of_findings(reason, &findings));
            }
        }
        xmldsig::verify_inner(&package.root).map_err(bad_signature)?;
        let stored = block
            .attachments()
            .iter()
            .filter(|each| each.by_ftp)
            .filter_map(|each| self.files.find(&each.id));
        let size: u64 = stored.filter_map(|path| path.metadata().ok()).map(|metadata| metadata.len()).sum();
        if size > MAX_ATTACHED_BYTES {
            return Err(too_large(MAX_ATTACHED_BYTES, size));
        }
        block.attachments().iter().try_for_each(|attachment| self.check_attachment(attachment, package))
    }

    fn check_attachment(&self, attachment: &Attachment, package: &Package) -> Result<(), Objection> {
        let shown = clip(&attachment.id, 100);
        let about = |reason: Text| text!("Вложение {shown}: {}", "The attachment {shown}: {}", reason);
        let mismatch = |reason: Text| Objection::new("AttachmentContentMiscoordination", about(reason));
        let [hash, signature] = attachment.proofs();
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

fn bad_signature(reason: Text) -> Objection {
    Objection::new("SignatureVerificationFault", reason).with(["SignatureIsInvalid"])
}

/// For what cannot fail on a message that was read once already.
pub(super) fn unexpected(_: Text) -> StoreError {
    std::io::Error::other("a stored message of the sandbox cannot be read or signed").into()
}
