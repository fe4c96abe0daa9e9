//! What a sender provides: SenderProvidedRequestData or SenderProvidedResponseData. The store keeps these as JSON.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Fault, Method, RoutingStatus};
use crate::crypto::base64;
use smev_formats::text::{Text, clip};

#[derive(Clone, Serialize, Deserialize)]
pub struct SenderProvidedData {
    pub message_id: String,
    #[serde(rename = "heading")]
    pub header: MessageHeader,
    pub body: Body,
}

/// The fields that differ between a request and a response.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MessageHeader {
    Request(RequestOptions),
    /// `to` is the request's ReplyTo, unchanged.
    Response {
        to: String,
    },
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = Terms)]
pub struct RequestOptions {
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
    /// The MessageID of a request that is withdrawn. Only 1.1 has Cancel.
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
    /// The hash and the signature are in Base64.
    pub hash: Option<String>,
    pub signature: Option<String>,
    pub namespace: Option<String>,
    pub archive: Vec<ArchivedFile>,
    /// The registry record that the attachment belongs to. `None` if it belongs to the whole message.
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

impl SenderProvidedData {
    pub fn method(&self) -> Method {
        if self.request_options().is_some() { Method::SendRequest } else { Method::SendResponse }
    }

    pub fn request_options(&self) -> Option<&RequestOptions> {
        if let MessageHeader::Request(options) = &self.header { Some(options) } else { None }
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
        if let MessageHeader::Request(RequestOptions { reference_message_id: Some(first), .. }) =
            &mut self.header
            && *first == old
        {
            first.clone_from(&self.message_id);
        }
        for attachment in self.content_mut().into_iter().flat_map(|content| &mut content.attachments) {
            if attachment.by_ftp {
                attachment.id.clear();
            }
        }
        old
    }

    pub fn attachments(&self) -> &[Attachment] {
        self.content().map_or(&[], |content| &content.attachments)
    }
}

impl Attachment {
    /// A hash that is not Base64 is given as empty, and so matches no file.
    pub fn decoded_hash(&self) -> Option<Vec<u8>> {
        self.hash.as_deref().map(|text| base64(text).unwrap_or_default())
    }

    /// A signature that is not Base64 is given as empty, and so does not verify.
    pub fn decoded_signature(&self) -> Option<Vec<u8>> {
        self.signature.as_deref().map(|text| base64(text).unwrap_or_default())
    }
}

impl RequestOptions {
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
