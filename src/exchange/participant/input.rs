//! What an application asks to have sent.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use smev_formats::schema::Finding;
use smev_protocol::{ArchivedFile, Rejection, Routing, Status};

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRequest {
    /// The caller's own id, of up to 100 characters. Giving it again with the same request has no second effect.
    pub client_id: String,
    /// The sender's mnemonic. Needed if there are several systems.
    pub system: Option<String>,
    /// The kind's request, as XML; or leave it out, and give `kind` and `data`.
    #[serde(default)]
    pub content: String,
    pub kind: Option<String>,
    /// The request as JSON, as /api/v1/read gives it. Ids that are left out follow from `client_id`.
    #[schema(value_type = Option<Object>)]
    pub data: Option<Box<RawValue>>,
    /// ЭП-СП of the content: a Signature element.
    pub personal_signature: Option<String>,
    #[serde(default)]
    pub attachments: Vec<NewAttachment>,
    /// TestMessage.
    #[serde(default)]
    pub test: bool,
    /// When the request ceases to matter, with a zone: 2027-01-31T18:00:00+03:00.
    pub eol: Option<String>,
    /// The MessageID of the chain's first request.
    pub reference_message_id: Option<String>,
    pub transaction_code: Option<String>,
    /// The XML inside BusinessProcessMetadata.
    pub business_process_metadata: Option<String>,
    /// 1.3 only.
    pub routing: Option<Routing>,
    #[serde(skip)]
    pub extras: Extras,
}

/// What only the official adapter's messages can say.
#[derive(Default)]
pub struct Extras {
    /// Content that has no schema here is left for the hub to validate, and is not refused.
    pub takes_any_kind: bool,
    pub node_id: String,
    pub reply_queue: Option<String>,
    /// Warnings about what the message asked for.
    pub remarks: Vec<Finding>,
}

/// Exactly one of `content`, `data`, `rejections` and `status`.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewAnswer {
    /// As for a request, and from the same set of ids.
    pub client_id: String,
    /// The kind's response, as XML.
    pub content: Option<String>,
    /// The same as JSON.
    #[schema(value_type = Option<Object>)]
    pub data: Option<Box<RawValue>>,
    pub personal_signature: Option<String>,
    #[serde(default)]
    pub attachments: Vec<NewAttachment>,
    #[serde(default)]
    pub rejections: Vec<Rejection>,
    pub status: Option<Status>,
    #[serde(skip)]
    pub extras: Extras,
}

/// Exactly one of `file` and `content`.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewAttachment {
    /// The id that POST /api/v1/attachments gave.
    pub file: Option<i64>,
    /// Base64.
    pub content: Option<String>,
    pub name: Option<String>,
    /// application/octet-stream unless given.
    pub mime_type: Option<String>,
    /// A detached CMS in Base64. Without one, the system signs the file.
    pub signature: Option<String>,
    /// By default MTOM, or FTP if the message's files total over 5 MiB.
    pub transfer: Option<Transfer>,
    /// The registry record that it belongs to.
    pub record_id: Option<i32>,
    /// 1.3 only, as is `archive`.
    pub namespace: Option<String>,
    pub archive: Vec<ArchivedFile>,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Transfer {
    Mtom,
    Ftp,
}
