//! What an application asks a participant to send.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::store::roaming::StepAction;
use smev_formats::documents::Acceptance;

#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = RoamingInvitation)]
pub struct NewInvitation {
    /// The caller's own id, of up to 100 characters. Giving it again with the same request has no second effect.
    pub client_id: String,
    /// Our participant. Needed if there are several.
    pub from: Option<String>,
    pub to: String,
    /// Decline an invitation, or end a link. Otherwise it invites, or accepts.
    #[serde(default, rename = "break")]
    pub is_break: bool,
    pub comment: Option<String>,
    /// The other participant's, as are `kpp` and `name`.
    pub inn: Option<String>,
    pub kpp: Option<String>,
    pub name: Option<String>,
}

#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = RoamingNewDocument)]
pub struct NewDocument {
    pub client_id: String,
    /// By default the one that the document names, as is `to`.
    pub from: Option<String>,
    pub to: Option<String>,
    /// Base64.
    pub content: String,
    /// By default its ИдФайл.
    pub file_name: Option<String>,
    /// A detached CMS in Base64. Without one, the participant's key signs.
    pub signature: Option<String>,
    /// ТипДокумента. By default it follows from the document, as do the next three.
    #[serde(rename = "type")]
    pub document_type: Option<String>,
    pub wants_signature: Option<bool>,
    pub number: Option<String>,
    pub date: Option<String>,
    /// The id of a document that it belongs with.
    pub related_to: Option<i64>,
    pub department: Option<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = RoamingNewStep)]
pub struct NewStep {
    pub client_id: String,
    pub action: StepAction,
    /// What a title says of the goods or the work. Needed if it has a text, or if the intake's scans differ from the document.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Acceptance>,
    /// The reason, the differences, or what is to be clarified.
    pub text: Option<String>,
    /// JSON laid over the document that the service makes.
    #[schema(value_type = Option<Object>)]
    pub data: Option<serde_json::Value>,
    /// Sign that document even if some of its values are only stand-ins.
    #[serde(default)]
    pub allow_stand_ins: bool,
    /// Your own document in Base64, in place of that one.
    pub content: Option<String>,
    /// A detached CMS in Base64: of `content`, or for sign and accept_annulment of what they answer.
    pub signature: Option<String>,
}
