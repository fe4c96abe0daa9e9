//! The rows of the roaming tables. The migrations say what the columns mean.

use diesel::prelude::*;

use super::tables::*;
use crate::store::text_enum::text_enum;

text_enum! {
    #[schema(as = RoamingPackageState)]
    PackageState { Received = "received", Processed = "processed", Queued = "queued", Sent = "sent", Failed = "failed" }
}

text_enum! {
    #[schema(as = RoamingMessageState)]
    MessageState {
        Queued = "queued",
        /// The next operator has it, and the last one's receipt has yet to come.
        Sent = "sent",
        Accepted = "accepted",
        /// It did not get through, and counts for nothing until it is retried.
        Failed = "failed",
        /// It came, and we did not take it.
        Refused = "refused",
    }
}

text_enum! {
    #[schema(as = RoamingLinkState)]
    LinkState { Invited = "invited", Asked = "asked", Linked = "linked", Broken = "broken" }
}

text_enum! {
    #[derive(serde::Deserialize)]
    #[schema(as = RoamingDocumentState)]
    DocumentState {
        Queued = "queued",
        Sent = "sent",
        Failed = "failed",
        /// The recipient's operator has it.
        Received = "received",
        Delivered = "delivered",
        Signed = "signed",
        /// With a second title.
        Answered = "answered",
        Refused = "refused",
        ClarificationAsked = "clarification_asked",
        AnnulmentProposed = "annulment_proposed",
        Annulled = "annulled",
    }
}

text_enum! {
    /// From the best to the worst.
    #[derive(PartialOrd, Ord, serde::Deserialize)]
    #[schema(as = RoamingSignatureState)]
    SignatureState {
        /// It is GOST, chains to `roaming.trust`, and names the participant's ИНН.
        Verified = "verified",
        /// It is trusted, and a user has said that its signer may sign for the participant.
        Accepted = "accepted",
        /// It was stored by a version that did not compare the signer with the participant.
        Unchecked = "unchecked",
        /// It is trusted, and a user has yet to say whether its signer may sign for the participant.
        Waiting = "waiting",
        Rejected = "rejected",
        /// Of a document that its sender has not signed.
        Missing = "missing",
    }
}

impl SignatureState {
    /// Whether a document or a step with such a signature is taken as the participant's own.
    pub fn counts(self) -> bool {
        matches!(self, Self::Verified | Self::Accepted | Self::Unchecked)
    }
}

text_enum! {
    #[derive(serde::Deserialize)]
    #[schema(as = RoamingAction)]
    StepAction {
        Notice = "notice",
        Sign = "sign",
        Title = "title",
        Refuse = "refuse",
        Clarify = "clarify",
        Annul = "annul",
        AcceptAnnulment = "accept_annulment",
        RejectAnnulment = "reject_annulment",
    }
}

#[derive(Clone, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = roaming_packages, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct PackageRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub is_outgoing: bool,
    pub name: String,
    pub neighbour: String,
    pub headers: String,
    pub is_receipts: bool,
    pub names: String,
    pub digest: Vec<u8>,
    pub state: PackageState,
    pub problem: Option<String>,
    pub status: Option<i32>,
    pub attempts: i32,
    pub stalls: i32,
    pub due_at: Option<i64>,
    pub origin_id: Option<i64>,
    pub content_id: Option<i64>,
    pub receipt: Option<Vec<u8>>,
    pub created_at: i64,
    /// The token of its lease.
    #[diesel(skip_update)]
    pub lease: Option<i64>,
}

#[derive(Clone, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = roaming_messages, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct MessageRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub is_outgoing: bool,
    pub name: String,
    pub operator: String,
    pub system: String,
    pub own: String,
    pub other: String,
    pub is_invitation: bool,
    pub state: MessageState,
    pub problem: Option<String>,
    pub description: Option<String>,
    pub digest: Vec<u8>,
    pub client_id: Option<String>,
    pub package_id: Option<i64>,
    pub attempts: i32,
    pub due_at: Option<i64>,
    pub created_at: i64,
}

#[derive(Clone, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = roaming_links, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct LinkRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub system: String,
    pub own: String,
    pub other: String,
    pub state: LinkState,
    pub party: String,
    pub comment: Option<String>,
    pub updated_at: i64,
}

#[derive(Clone, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = roaming_documents, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct DocumentRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub message_id: i64,
    pub is_outgoing: bool,
    pub name: String,
    pub system: String,
    pub own: String,
    pub other: String,
    pub entry: String,
    pub parent_id: Option<i64>,
    pub is_step: bool,
    pub state: DocumentState,
    pub content_id: i64,
    pub size: i64,
    pub created_at: i64,
    pub updated_at: i64,
    pub signature: SignatureState,
    pub awaits_decision: bool,
    pub file_id: Option<String>,
    /// After the insert, only `documents::reassign_file_id` changes this.
    #[diesel(skip_update)]
    pub holds_file_id: bool,
}

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = roaming_signatures, treat_none_as_default_value = false)]
pub struct SignatureRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub document_id: i64,
    pub message_id: i64,
    pub name: String,
    pub participant: String,
    pub signer: String,
    pub bytes: Vec<u8>,
    pub state: SignatureState,
    pub signer_inn: Option<String>,
    pub decided_by: Option<String>,
    pub decided_at: Option<i64>,
}

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = roaming_steps, treat_none_as_default_value = false)]
pub struct StepRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub document_id: i64,
    pub message_id: i64,
    pub action: StepAction,
    pub made_id: Option<i64>,
    pub proposal_id: Option<i64>,
}
