//! The sandbox as the API and the console show it. These block.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::Sandbox;
use super::message::Message;
use super::participants::{HUB, Member};
use crate::exchange::records::timestamp;
use crate::store::{self, Db, Entry, Page, Queue, StoreResult, Window, now};
use smev_protocol::soap::HttpBody;
use smev_protocol::{MessageType, Package, SenderProvidedData};

#[derive(Serialize, ToSchema)]
#[schema(as = Sandbox)]
pub struct SandboxView {
    /// The file of the certificate that its ЭП-СМЭВ is made with.
    pub hub_certificate: String,
    /// The file store's host and port.
    ftp: String,
    participants: Vec<MemberView>,
    /// Each kind's recipients.
    routes: BTreeMap<String, Vec<String>>,
    /// Only those that hold something.
    queues: Vec<QueueView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SandboxParticipant)]
pub struct MemberView {
    mnemonic: String,
    /// A file. A test key is key.pem beside it.
    certificate: String,
    may_call_unsigned: bool,
    /// Whether this service polls for it.
    is_local: bool,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SandboxQueue)]
pub struct QueueView {
    recipient: String,
    queue: Queue,
    node_id: Option<String>,
    /// Queued, or waiting for an Ack.
    messages: i64,
}

/// A message's place in one recipient's queue.
#[derive(Serialize, ToSchema)]
#[schema(as = SandboxDelivery)]
pub struct EntryView {
    pub message_id: String,
    /// `request`, `broadcast` or `response`.
    #[serde(rename = "type")]
    #[schema(value_type = String)]
    message_type: MessageType,
    kind: String,
    sender: String,
    recipient: String,
    queue: Queue,
    pub original_message_id: Option<String>,
    sent_at: String,
    /// `queued`, `delivered` (and waiting for its Ack) or `done`.
    #[schema(value_type = String)]
    pub state: DeliveryState,
    deliveries: i32,
    /// The business document, as XML.
    pub content: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum DeliveryState {
    Queued,
    Delivered,
    Done,
}

impl Sandbox {
    pub fn overview(&self) -> StoreResult<SandboxView> {
        let member = |member: &Member| MemberView {
            mnemonic: member.mnemonic.clone(),
            certificate: member.certificate_path.display().to_string(),
            may_call_unsigned: member.may_be_unsigned,
            is_local: self.participants.is_local(&member.mnemonic),
        };
        let routes =
            self.service.kinds.iter().map(|kind| (kind.id().to_owned(), self.participants.route(kind)));
        let queue = |(recipient, queue, node_id, messages): (String, Queue, String, i64)| QueueView {
            recipient,
            queue,
            node_id: Some(node_id).filter(|id| !id.is_empty()),
            messages,
        };
        Ok(SandboxView {
            hub_certificate: self.participants.certificate_path(HUB).display().to_string(),
            ftp: self.ftp_address.to_string(),
            participants: self.participants.members.iter().map(member).collect(),
            routes: routes.collect(),
            queues: self
                .service
                .store
                .read_now(store::sandbox::queue_sizes)?
                .into_iter()
                .map(queue)
                .collect(),
        })
    }

    pub fn deliveries(
        &self,
        recipient: Option<&str>,
        queue: Option<&str>,
        window: Window,
    ) -> StoreResult<Page<EntryView>> {
        self.service.store.read_now(|db| {
            store::sandbox::entries(db, recipient, queue, window)?.try_map(|entry| EntryView::load(db, entry))
        })
    }

    /// The HTTP body of the call that brought a message.
    pub fn stored_call(&self, message_id: &str) -> StoreResult<Option<HttpBody>> {
        self.service.store.read_now(|db| store::sandbox::envelope(db, message_id))
    }
}

impl EntryView {
    pub fn load(db: &mut Db, entry: Entry) -> StoreResult<Self> {
        let (message, wire) = Message::load_whole(db, &entry.message_id)?;
        let block = Package::read(&wire)
            .ok()
            .and_then(|package| package.sender_provided_data().map(SenderProvidedData::read));
        Ok(Self {
            message_id: entry.message_id,
            message_type: message.message_type,
            kind: entry.kind,
            sender: message.sender,
            recipient: entry.recipient,
            queue: entry.queue,
            original_message_id: message.original_id,
            sent_at: timestamp(message.sent_at),
            state: match entry.taken_until {
                None => DeliveryState::Done,
                Some(until) if until > now() => DeliveryState::Delivered,
                Some(_) => DeliveryState::Queued,
            },
            deliveries: entry.deliveries,
            content: block.and_then(|block| Some(block.content()?.xml.clone())),
        })
    }
}
