//! All that a message says. It is stored as JSON, beside its business document.

use serde::{Deserialize, Serialize};

use crate::store::{self, Db, ExchangeRow, HubMessage, HubMessageState, MessageType, Packed, StoreResult};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_protocol::{Body, MessageHeader, Metadata, Routing, SenderProvidedData};

#[derive(Clone, Serialize, Deserialize)]
pub struct Details {
    pub block: SenderProvidedData,
    pub routing: Option<Routing>,
    /// Of its delivery, or from the receipt for it.
    pub metadata: Option<Metadata>,
    pub reply_to: Option<String>,
    pub original_message_id: Option<String>,
    #[serde(default)]
    pub findings: Vec<Finding>,
    #[serde(default)]
    pub has_bad_attachment: bool,
    /// The queue that the application wants the answers in.
    pub reply_queue: Option<String>,
    /// A digest of all that the stored envelope was made from. While that is the same, the envelope is sent again.
    pub signed_for: Option<String>,
}

impl Details {
    pub fn new(block: SenderProvidedData) -> Self {
        Self {
            block,
            routing: None,
            metadata: None,
            reply_to: None,
            original_message_id: None,
            findings: Vec::new(),
            has_bad_attachment: false,
            reply_queue: None,
            signed_for: None,
        }
    }

    pub fn load(db: &mut Db, hub_message_id: i64) -> StoreResult<Self> {
        let mut details = Self::load_without_xml(db, hub_message_id)?;
        if let Some(content) = details.block.content_mut() {
            content.xml = store::hub_messages::content(db, hub_message_id)?;
        }
        Ok(details)
    }

    pub fn load_without_xml(db: &mut Db, hub_message_id: i64) -> StoreResult<Self> {
        Ok(serde_json::from_str(&store::hub_messages::details(db, hub_message_id)?)?)
    }

    pub fn pack_xml(&self) -> StoreResult<Packed> {
        Packed::new(self.xml().map_or(&[], str::as_bytes))
    }

    /// Stores a new message's details, with its business document.
    pub fn add(&self, db: &mut Db, hub_message_id: i64, xml: &Packed) -> StoreResult<()> {
        store::hub_messages::add_body(db, hub_message_id, &serde_json::to_string(self)?, xml)
    }

    /// The business document stays as it was added.
    pub fn save(&self, db: &mut Db, hub_message_id: i64) -> StoreResult<()> {
        store::hub_messages::set_details(db, hub_message_id, &serde_json::to_string(self)?)
    }

    /// The row for this message, not yet stored.
    pub(super) fn new_message(&self, exchange: &ExchangeRow, state: HubMessageState, now: i64) -> HubMessage {
        HubMessage {
            id: 0,
            exchange_id: exchange.id,
            system: exchange.system.clone(),
            is_outgoing: state == HubMessageState::Queued,
            message_type: self.message_type(),
            message_id: self.block.message_id.clone(),
            client_id: None,
            digest: None,
            state,
            problem: None,
            needs_ack: false,
            uses_ftp: self.block.attachments().iter().any(|attachment| attachment.by_ftp),
            due_at: None,
            attempts: 0,
            created_at: now,
            is_erased: false,
            lease: None,
            is_announced: false,
            lacks_receipt: false,
            client_key: None,
        }
    }

    /// What is kept when the retention time has passed: only the addressing.
    pub fn erased(mut self) -> Self {
        if let MessageHeader::Request(terms) = &mut self.block.header {
            terms.business_process_metadata = None;
        }
        self.block.body = Body::Rejections(Vec::new());
        Self { routing: None, findings: Vec::new(), ..self }
    }

    pub fn xml(&self) -> Option<&str> {
        self.block.content().map(|content| content.xml.as_str())
    }

    /// A broadcast may carry a ReplyTo, so only its MessageType tells it from a request.
    pub fn message_type(&self) -> MessageType {
        let marked = self.metadata.as_ref().map(|metadata| metadata.message_type);
        let is_broadcast = marked == Some(smev_protocol::MessageType::Broadcast);
        match (&self.block.body, &self.block.header) {
            (Body::Content(_), MessageHeader::Request(_)) if is_broadcast => MessageType::Broadcast,
            (Body::Content(_), MessageHeader::Request(_)) => MessageType::Request,
            (Body::Content(_), MessageHeader::Response { .. }) => MessageType::Response,
            (Body::Rejections(_), _) => MessageType::Rejection,
            (Body::Status(_), _) => MessageType::Status,
            (Body::HubStatus(_), _) => MessageType::HubStatus,
            (Body::Cancel(_), _) => MessageType::Cancel,
        }
    }
}

pub(super) fn erased() -> Text {
    text!(
        "Содержимое этого обмена удалено по сроку хранения.",
        "This exchange's content has been erased, since its retention time has passed."
    )
}
