//! What the hub says of a message, and a message as the hub hands it over.

use chrono::{FixedOffset, SecondsFormat};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::fields::{child, field, field_or_empty};
use super::{Body, Envelope, HubStatus, MessageHeader, RequestOptions, SenderProvidedData, Version};
use crate::crypto::xmldsig::Verified;
use smev_formats::schema::simple::MOSCOW;
use smev_formats::xml::Verbatim;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MessageType {
    #[default]
    Request,
    Broadcast,
    Response,
}

/// MessageMetadata.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Metadata {
    pub message_id: Option<String>,
    pub message_type: MessageType,
    /// The sender and the recipient are mnemonics.
    pub sender: Option<String>,
    pub recipient: Option<String>,
    pub sent_at: String,
    pub delivered_at: Option<String>,
    pub status: Option<String>,
}

/// An FSAttachment: how to fetch a file from the hub's store.
#[derive(Clone)]
pub struct RemoteFile {
    pub uuid: String,
    pub user: String,
    pub password: String,
    pub name: String,
}

/// A Request, a Response, a Cancel or an entry of the status queue.
#[derive(Clone)]
pub struct Delivery {
    pub block: SenderProvidedData,
    pub metadata: Metadata,
    pub reply_to: Option<String>,
    /// The message that this one is about.
    pub original_message_id: Option<String>,
    pub files: Vec<RemoteFile>,
    /// False only for an entry of the status queue.
    pub needs_ack: bool,
}

impl Delivery {
    pub fn read(verified: &Verified<'_>) -> Self {
        let message = verified.element();
        let provided = child(message, "SenderProvidedRequestData")
            .or_else(|| child(message, "SenderProvidedResponseData"));
        let block = match (provided, child(message, "AsyncProcessingStatus")) {
            (Some(block), _) => SenderProvidedData::read(block),
            (_, Some(status)) => {
                let status = HubStatus::read(status);
                // A status has no MessageID, so one is derived from its content.
                let id = Uuid::new_v5(&Uuid::NAMESPACE_OID, &serde_json::to_vec(&status).unwrap_or_default());
                let header = MessageHeader::Response { to: String::new() };
                SenderProvidedData { message_id: id.to_string(), header, body: Body::HubStatus(status) }
            }
            _ => SenderProvidedData {
                message_id: field_or_empty(message, "MessageID"),
                header: MessageHeader::Request(RequestOptions::default()),
                body: Body::Cancel(field_or_empty(message, "MessageReference")),
            },
        };
        let original_message_id = match &block.body {
            Body::HubStatus(status) => Some(status.original_message_id.clone()).filter(|id| !id.is_empty()),
            Body::Cancel(id) => Some(id.clone()),
            _ => None,
        };
        let file = |each: &Verbatim| RemoteFile {
            uuid: field_or_empty(each, "uuid"),
            user: field_or_empty(each, "UserName"),
            password: field_or_empty(each, "Password"),
            name: field_or_empty(each, "FileName").trim_start_matches('/').to_owned(),
        };
        Self {
            block,
            metadata: child(message, "MessageMetadata").map(Metadata::read).unwrap_or_default(),
            reply_to: child(message, "ReplyTo").map(Verbatim::text),
            original_message_id: original_message_id.or_else(|| field(message, "OriginalMessageId")),
            files: message.all("FSAttachmentsList").flat_map(Verbatim::children).map(file).collect(),
            needs_ack: message.name.local != "AsyncProcessingStatusData",
        }
    }
}

impl Metadata {
    pub(super) fn read(metadata: &Verbatim) -> Self {
        let party = |name: &str| field(child(metadata, name)?, "Mnemonic");
        Self {
            message_id: field(metadata, "MessageId"),
            message_type: match field(metadata, "MessageType").as_deref() {
                Some("BROADCAST") => MessageType::Broadcast,
                Some("RESPONSE") => MessageType::Response,
                _ => MessageType::Request,
            },
            sender: party("Sender"),
            recipient: party("Recipient"),
            sent_at: field_or_empty(metadata, "SendingTimestamp"),
            delivered_at: field(metadata, "DeliveryTimestamp"),
            status: field(metadata, "Status"),
        }
    }

    /// A moment as the hub writes it, in Moscow's zone.
    pub fn timestamp(millis: i64) -> String {
        let at = chrono::DateTime::from_timestamp_millis(millis).unwrap_or_default();
        let zone = FixedOffset::east_opt(MOSCOW.num_seconds() as i32);
        zone.map_or(at.fixed_offset(), |zone| at.with_timezone(&zone))
            .to_rfc3339_opts(SecondsFormat::Millis, false)
    }
}

impl Envelope {
    pub fn metadata(&mut self, metadata: &Metadata) -> &mut Self {
        let is_v11 = self.version == Version::V11;
        let message_type = match metadata.message_type {
            MessageType::Request => "REQUEST",
            MessageType::Broadcast => "BROADCAST",
            MessageType::Response => "RESPONSE",
        };
        self.start("t:MessageMetadata").optional("t:MessageId", metadata.message_id.as_deref());
        self.field("t:MessageType", message_type).party("t:Sender", &metadata.sender);
        self.field("t:SendingTimestamp", &metadata.sent_at);
        self.optional("t:DestinationName", is_v11.then_some("unknown"))
            .party("t:Recipient", &metadata.recipient);
        if is_v11 {
            self.start("t:SupplementaryData").field("t:InteractionType", "NotDetected").end();
        }
        let status = metadata.status.as_deref();
        let status = status
            .map(|word| if is_v11 && word == "messageIsDelivered" { "responseIsDelivered" } else { word });
        self.optional("t:DeliveryTimestamp", metadata.delivered_at.as_deref())
            .optional("t:Status", status)
            .end()
    }

    pub fn remote_files(&mut self, files: &[RemoteFile]) -> &mut Self {
        self.list("b:FSAttachmentsList", files, |out, file| {
            out.start("b:FSAttachment").field("b:uuid", &file.uuid).field("b:UserName", &file.user);
            out.field("b:Password", &file.password).field("b:FileName", &format!("/{}", file.name)).end()
        })
    }

    fn party(&mut self, element: &str, mnemonic: &Option<String>) -> &mut Self {
        let is_named = self.version != Version::V12;
        self.list(element, mnemonic.as_slice(), |out, mnemonic| {
            out.field("t:Mnemonic", mnemonic).optional("t:HumanReadableName", is_named.then_some(mnemonic))
        })
    }
}
