//! What became of a request and of its documents.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::config::Codes;
use crate::store::{self, Db, MessageState, StoreResult};
use smev_formats::schema::{Finding, FindingView};
use smev_protocol::soap::Fault;

#[derive(Clone)]
pub struct Reply {
    pub message_id: i64,
    pub state: State,
    pub status: u16,
    pub content_type: &'static str,
    pub body: bytes::Bytes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Accepted,
    /// Answered as before. The journal counts it under the first message.
    Repeated,
    Refused,
    Conflict,
    Test,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = DocumentOutcome)]
pub enum Outcome {
    Accepted,
    Duplicate,
    Invalid,
    Conflict,
}

/// What became of one document of a request: a РезОбраб.
#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DocumentResult {
    pub document_id: String,
    /// The КодОбр that the sender was given. Empty if none has left.
    pub code: String,
    /// What the service found. An application that answers by itself may give the sender another code.
    pub outcome: Outcome,
    /// The stored record; for a duplicate or a conflict, the earlier one.
    pub record_id: Option<i64>,
}

/// The answer to a posted file, or to a request in JSON.
#[derive(Serialize, ToSchema)]
pub struct Receipt {
    pub message_id: i64,
    /// `accepted`, `refused` or `conflict`.
    pub state: &'static str,
    pub kind: Option<String>,
    /// The file's ИдФайл, or the request's ИдЗапрос.
    pub request_id: Option<String>,
    pub results: Vec<DocumentResult>,
    pub findings: Vec<FindingView>,
    /// Null if such a file is not answered.
    pub reply: Option<ReplyFile>,
}

/// The document that answers a file.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ReplyFile {
    pub name: String,
    /// Base64.
    pub content: String,
    /// The values that the service does not know, and has put a stand-in for.
    #[serde(skip_deserializing)]
    pub warnings: Vec<FindingView>,
}

/// What became of a request.
pub struct Verdict {
    pub message_id: i64,
    pub state: State,
    pub results: Vec<DocumentResult>,
    pub findings: Vec<Finding>,
    pub fault: Option<Fault>,
}

impl State {
    /// A repeat is not stored as a message of its own.
    pub fn stored(self) -> MessageState {
        match self {
            Self::Accepted | Self::Repeated => MessageState::Accepted,
            Self::Refused => MessageState::Refused,
            Self::Conflict => MessageState::Conflict,
            Self::Test => MessageState::Test,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Repeated => "repeated",
            other => other.stored().name(),
        }
    }
}

impl Outcome {
    /// The code in the settings, or else this project's own.
    pub fn code(self, codes: &Codes) -> &str {
        self.given_code(codes).unwrap_or(match self {
            Self::Accepted => "01",
            Self::Duplicate => "02",
            Self::Invalid => "03",
            Self::Conflict => "04",
        })
    }

    pub fn given_code(self, codes: &Codes) -> Option<&str> {
        let code = match self {
            Self::Accepted => &codes.accepted,
            Self::Duplicate => &codes.duplicate,
            Self::Invalid => &codes.invalid,
            Self::Conflict => &codes.conflict,
        };
        if code.is_empty() { None } else { Some(code) }
    }
}

impl DocumentResult {
    /// A message's results.
    pub fn load(db: &mut Db, message_id: i64) -> StoreResult<Vec<Self>> {
        Ok(serde_json::from_str(&store::bodies::results(db, message_id)?)?)
    }

    /// The record that this very document became.
    pub fn own_record(&self) -> Option<i64> {
        match self.outcome {
            Outcome::Accepted | Outcome::Invalid => self.record_id,
            Outcome::Duplicate | Outcome::Conflict => None,
        }
    }
}
