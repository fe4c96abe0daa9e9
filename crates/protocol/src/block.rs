//! What a sender provides: SenderProvidedRequestData or SenderProvidedResponseData. The store keeps these as JSON.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Fault, RoutingStatus};
use smev_formats::text::{Text, clip};

#[derive(Clone, Serialize, Deserialize)]
pub struct Block {
    pub message_id: String,
    pub heading: Heading,
    pub body: Body,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Heading {
    Request(Terms),
    /// The request's ReplyTo, unchanged.
    Response {
        to: String,
    },
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Terms {
    /// The first request of the chain.
    pub reference_message_id: Option<String>,
    pub transaction_code: Option<String>,
    pub node_id: Option<String>,
    /// When the request ceases to matter.
    pub eol: Option<String>,
    /// The XML inside BusinessProcessMetadata.
    pub business_process_metadata: Option<String>,
    /// TestMessage.
    pub test: bool,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Body {
    Content(Content),
    Rejections(Vec<Rejection>),
    Status(Status),
    HubStatus(HubStatus),
    /// 1.1 alone has it. It holds the MessageID of the request that is withdrawn.
    Cancel(String),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Content {
    /// The child of MessagePrimaryContent, with no declaration. The store keeps it apart.
    #[serde(skip)]
    pub xml: String,
    /// ЭП-СП: a Signature element.
    pub personal_signature: Option<String>,
    pub attachments: Vec<Attachment>,
}

/// An AttachmentHeader or a RefAttachmentHeader.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Attachment {
    /// The contentId, or the folder in the file store.
    pub id: String,
    pub by_ftp: bool,
    pub name: Option<String>,
    pub mime_type: String,
    /// In Base64, as is the signature.
    pub hash: Option<String>,
    pub signature: Option<String>,
    pub namespace: Option<String>,
    pub archive: Vec<ArchivedFile>,
    /// The registry record whose header it is, if it is not the message's.
    pub record_id: Option<i32>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ArchivedFile {
    pub name: String,
    pub namespace: String,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Rejection {
    /// ACCESS_DENIED, NO_DATA, UNKNOWN_REQUEST_DESCRIPTION or FAILURE.
    pub code: String,
    pub description: String,
}

/// A responder's interim status. Each kind has its own codes.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Status {
    pub code: i32,
    pub description: String,
    #[serde(default)]
    pub parameters: Vec<Parameter>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub key: String,
    pub value: String,
}

/// The hub's own word on a message: AsyncProcessingStatus.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct HubStatus {
    pub original_message_id: String,
    /// Such as requestIsRejectedBySmev.
    pub category: String,
    pub details: Option<String>,
    pub routing: Vec<RoutingStatus>,
    pub fault: Option<Fault>,
}

impl Block {
    pub fn terms(&self) -> Option<&Terms> {
        if let Heading::Request(terms) = &self.heading { Some(terms) } else { None }
    }

    pub fn content(&self) -> Option<&Content> {
        if let Body::Content(content) = &self.body { Some(content) } else { None }
    }

    pub fn content_mut(&mut self) -> Option<&mut Content> {
        if let Body::Content(content) = &mut self.body { Some(content) } else { None }
    }

    /// Takes another MessageID, forgets where its files were uploaded, and gives the old id.
    pub fn renew(&mut self, message_id: String) -> String {
        let old = std::mem::replace(&mut self.message_id, message_id);
        if let Heading::Request(Terms { reference_message_id: Some(first), .. }) = &mut self.heading
            && *first == old
        {
            first.clone_from(&self.message_id);
        }
        let attachments = self.content_mut().into_iter().flat_map(|content| &mut content.attachments);
        attachments.filter(|attachment| attachment.by_ftp).for_each(|attachment| attachment.id.clear());
        old
    }

    pub fn attachments(&self) -> &[Attachment] {
        self.content().map_or(&[], |content| &content.attachments)
    }
}

impl Attachment {
    /// Its hash and its signature. One that is not Base64 is empty, and so matches nothing.
    pub fn proofs(&self) -> [Option<Vec<u8>>; 2] {
        [&self.hash, &self.signature]
            .map(|text| text.as_ref().map(|text| crate::crypto::base64(text).unwrap_or_default()))
    }
}

impl Terms {
    /// A time without a zone, which the guidelines do not allow, is taken as Moscow's.
    pub fn has_expired(&self) -> bool {
        let parse = |eol: &String| eol.parse().or_else(|_| format!("{eol}+03:00").parse()).ok();
        self.eol
            .as_ref()
            .and_then(parse)
            .is_some_and(|eol: chrono::DateTime<chrono::Utc>| eol < chrono::Utc::now())
    }
}

impl HubStatus {
    /// Whether the message will not be delivered.
    pub fn is_refusal(&self) -> bool {
        self.category.contains("Rejected") || self.fault.is_some()
    }

    pub fn text(&self) -> Text {
        let details = self.details.as_deref().map(|details| Text::verbatim(clip(details, 500)));
        Text::verbatim(format!("{}.", clip(&self.category, 100)))
            .then(self.fault.as_ref().map(Fault::text).or(details))
    }
}
