//! SendRequest and SendResponse: the checks that the caller waits for.

use chrono::{TimeDelta, Utc};

use super::faults::{HubFault, already_sent, expired, no_recipient, too_large, unsupported};
use super::message::{Message, QueueChange};
use super::participants::HUB;
use super::{Call, Sandbox};
use crate::store::{self, Queue, now};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::HttpBody;
use smev_protocol::{
    Body, Envelope, MAX_INLINE_BYTES, MessageHeader, MessageType, RequestOptions, SenderProvidedData, child,
    field, id,
};

/// How far a MessageID's time may be from the present. The limit on a time in the future is our own rule.
const ID_LIFE: TimeDelta = TimeDelta::hours(24);

impl Sandbox {
    pub(super) fn accept(&self, call: &Call<'_>) -> Result<HttpBody, HubFault> {
        let (message, change) = self.admit(call).map_err(|fault| self.unless_repeated(call, fault))?;
        if !self.commit(change)? {
            return Err(already_sent(&message.id));
        }
        let is_request = message.message_type != MessageType::Response;
        let name = if is_request { "t:SendRequestResponse" } else { "t:SendResponseResponse" };
        let recipient = match &message.recipients[..] {
            [only] => Some(only.as_str()),
            _ => None,
        };
        let mut reply = self.start_reply(call, name);
        // The live hub was seen to give this status to a response too.
        reply.metadata(&message.metadata(recipient, "requestIsQueued"));
        reply.signed(&self.participants.hub).map_err(HubFault::failure)
    }

    /// Works out what accepting the call would change. Files in the store may be large, so they are checked afterwards.
    pub(super) fn admit(&self, call: &Call<'_>) -> Result<(Message, QueueChange), HubFault> {
        let element =
            call.package.sender_provided_data().ok_or_else(|| HubFault::failure(Text::default()))?;
        let block = SenderProvidedData::read(element);
        check_id(&block.message_id)?;
        check_attachments(&block, call)?;
        let uploads = block.attachments().iter().filter(|each| each.by_ftp);
        let mut message = Message {
            id: block.message_id.clone(),
            version: call.address.version,
            message_type: MessageType::Response,
            sender: call.caller.to_owned(),
            sent_at: now(),
            kind: String::new(),
            terms: RequestOptions::default(),
            original_id: None,
            recipients: Vec::new(),
            uploads: uploads.map(|each| each.id.clone()).collect(),
        };
        let document = SenderProvidedData::document(element);
        match &block.header {
            MessageHeader::Request(terms) => self.address_request(&mut message, terms, document, call)?,
            MessageHeader::Response { to } => {
                self.address_response(&mut message, to, &block.body, document)?
            }
        }
        let next = if message.uploads.is_empty() {
            self.dispatch(&message, call.package)?
        } else {
            QueueChange { entries: vec![message.entry(HUB, Queue::Requests)], ..QueueChange::default() }
        };
        let own =
            QueueChange { messages: vec![(message.clone(), call.wire.clone())], ..QueueChange::default() };
        Ok((message, own.join(next)))
    }

    pub(super) fn start_reply(&self, call: &Call<'_>, name: &str) -> Envelope {
        Envelope::new(call.address.version, name)
            .always_multipart(self.service.config.sandbox.always_multipart)
    }

    /// A repeated message gets MessageIsAlreadySent, even if its EOL or its id's time has passed since.
    fn unless_repeated(&self, call: &Call<'_>, fault: HubFault) -> HubFault {
        let block = call.package.sender_provided_data();
        let message_id = block.and_then(|block| field(block, "MessageID")).unwrap_or_default();
        match self.service.store.read_now(|db| store::sandbox::details(db, &message_id)) {
            Ok(None) => fault,
            Ok(Some(_)) => already_sent(&message_id),
            Err(error) => error.into(),
        }
    }

    fn address_request(
        &self,
        message: &mut Message,
        terms: &RequestOptions,
        document: Option<&Verbatim>,
        call: &Call<'_>,
    ) -> Result<(), HubFault> {
        if terms.has_expired() {
            return Err(expired());
        }
        let document = document.ok_or_else(|| HubFault::failure(Text::default()))?;
        let kind = self.service.kind_of(document).map_err(|error| unsupported(document, error.into()))?;
        if kind.format.header.response.as_deref() == Some(&document.name.local) {
            let reason = text!(
                "Это ответ, и его отправляют через SendResponse.",
                "This is a response, which is sent by SendResponse."
            );
            return Err(unsupported(document, reason));
        }
        let is_broadcast = kind.format.response.is_none();
        message.message_type = if is_broadcast { MessageType::Broadcast } else { MessageType::Request };
        message.kind = kind.id().to_owned();
        message.terms = terms.clone();
        let routing = child(call.operation, "Routing");
        if let Some(information) = routing.and_then(|routing| child(routing, "RoutingInformation")) {
            if field(information, "MessageID").as_ref() == Some(&message.id) {
                return Ok(());
            }
            return Err(HubFault::invalid(text!(
                "MessageID в RoutingInformation не тот, что в запросе.",
                "The MessageID in RoutingInformation is not the request's."
            )));
        }
        message.recipients = match &call.address.recipient {
            Some(name) => {
                let member = self.participants.find(name).map_err(|unknown| no_recipient(unknown.into()))?;
                vec![member.mnemonic.clone()]
            }
            None => self.participants.route(&kind),
        };
        if message.recipients.is_empty() {
            Err(no_recipient(text!("У этого вида сведений нет получателей.", "This kind has no recipients.")))
        } else {
            Ok(())
        }
    }

    fn address_response(
        &self,
        message: &mut Message,
        to: &str,
        body: &Body,
        document: Option<&Verbatim>,
    ) -> Result<(), HubFault> {
        if matches!(body, Body::HubStatus(_)) {
            return Err(HubFault::invalid(text!(
                "AsyncProcessingStatus отправляет только СМЭВ.",
                "Only the hub sends AsyncProcessingStatus."
            )));
        }
        let token = smev_protocol::crypto::base64(to).and_then(|bytes| String::from_utf8(bytes).ok());
        let request_id = match token.as_ref().and_then(|token| token.split_once('|')) {
            Some((id, recipient)) if recipient == message.sender => id,
            _ => "",
        };
        let request = self.service.store.read_now(|db| {
            let entries = store::sandbox::entries_of(db, request_id)?;
            if entries.iter().all(|entry| entry.recipient != message.sender) {
                return Ok(None);
            }
            Ok(Message::load(db, request_id)?.filter(|request| request.message_type == MessageType::Request))
        })?;
        let request = request.ok_or_else(|| {
            let shown = clip(to, 60);
            no_recipient(text!(
                "To «{shown}» — не ReplyTo запроса, полученного этим участником. На рассылку не отвечают.",
                "The To \"{shown}\" is not the ReplyTo of a request that this participant got. A broadcast is not answered."
            ))
        })?;
        if let Some(document) = document {
            let kind = self.service.kind_of(document).map_err(|error| unsupported(document, error.into()))?;
            if kind.id() != request.kind || kind.format.header.root == document.name.local {
                let name = &document.name.local;
                let wanted = &request.kind;
                let reason = text!(
                    "{name} — не ответ вида сведений {wanted}.",
                    "{name} is not a response of the kind {wanted}."
                );
                return Err(HubFault::new("IncorrectResponseContentType", reason));
            }
        }
        message.kind = request.kind;
        message.terms = request.terms;
        message.original_id = Some(request.id);
        message.recipients = vec![request.sender];
        Ok(())
    }
}

fn check_id(message_id: &str) -> Result<(), HubFault> {
    let Some(made_at) = id::made_at(message_id) else {
        let reason = text!(
            "MessageID {message_id} должен быть UUID версии 1, основанным на времени.",
            "The MessageID {message_id} must be a version 1 UUID, which is based on the time."
        );
        return Err(HubFault::new("InvalidMessageIdFormat", reason));
    };
    if (Utc::now() - made_at).abs() > ID_LIFE {
        let reason = text!(
            "Время в MessageID {message_id} — {made_at}, а оно должно быть в пределах суток от текущего.",
            "The time in the MessageID {message_id} is {made_at}, and it must be within a day of the present."
        );
        return Err(HubFault::new("StaleMessageId", reason));
    }
    Ok(())
}

fn check_attachments(block: &SenderProvidedData, call: &Call<'_>) -> Result<(), HubFault> {
    let mut named: Vec<_> =
        block.attachments().iter().filter(|each| !each.by_ftp).map(|each| &each.id).collect();
    let mut given: Vec<_> = call.package.contents.iter().map(|(id, _)| id).collect();
    named.sort();
    given.sort();
    if named != given {
        let reason = text!(
            "Каждому AttachmentHeader/contentId должен отвечать ровно один AttachmentContent/Id, и наоборот.",
            "Each AttachmentHeader/contentId must have exactly one AttachmentContent/Id, and the other way round."
        );
        return Err(HubFault::new("AttachmentContentMiscoordination", reason));
    }
    let size: u64 = call.package.contents.iter().map(|(_, bytes)| bytes.len() as u64).sum();
    if size > MAX_INLINE_BYTES { Err(too_large(MAX_INLINE_BYTES, size)) } else { Ok(()) }
}
