//! What became of a message, and how that is told on each channel.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::examine::Examined;
use super::{Channel, ReplyFile};
use crate::config::Codes;
use crate::store::{self, Db, MessageState, StoreError};
use smev_formats::schema::{Finding, FindingView};
use smev_protocol::soap::{self, Fault};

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

/// What became of a request.
pub struct Verdict {
    pub message_id: i64,
    pub state: State,
    pub results: Vec<DocumentResult>,
    pub findings: Vec<Finding>,
    pub fault: Option<Fault>,
}

impl Verdict {
    pub fn reply(&self, Examined { arrival, request_id, replies, .. }: &Examined) -> Reply {
        let response = || {
            let results =
                self.results.iter().map(|result| (result.document_id.as_str(), result.code.as_str()));
            arrival.kind.as_ref()?.response(request_id.as_deref().unwrap_or_default(), results)
        };
        let (status, content_type, body) = match (arrival.channel, &self.fault) {
            (Channel::Soap(version), Some(fault)) => {
                (fault.status(version), version.content_type(), fault.envelope(version, arrival.lang))
            }
            (Channel::Soap(version), None) => match response() {
                Some(response) => {
                    let body =
                        soap::envelope(version, &self.findings, arrival.lang, |out| out.element(&response));
                    (200, version.content_type(), body)
                }
                None => (202, version.content_type(), String::new()),
            },
            (Channel::Hub, _) => (0, "application/xml", String::new()),
            (Channel::File | Channel::Json, _) => {
                let receipt = Receipt {
                    message_id: self.message_id,
                    state: self.state.stored().name(),
                    kind: arrival.kind.as_ref().map(|kind| kind.id().to_owned()),
                    request_id: request_id.clone(),
                    results: self.results.clone(),
                    findings: self.findings.iter().map(|finding| finding.view(arrival.lang)).collect(),
                    reply: if self.state == State::Conflict { &replies.if_taken } else { &replies.usual }
                        .clone(),
                };
                let status = match self.state {
                    State::Accepted | State::Repeated | State::Test => 200,
                    State::Conflict => 409,
                    State::Refused => 422,
                };
                (status, "application/json", serde_json::to_string(&receipt).unwrap_or_default())
            }
        };
        let status = arrival.cut_short.as_ref().map_or(status, |(status, _)| *status);
        Reply { message_id: self.message_id, state: self.state, status, content_type, body: body.into() }
    }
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
    pub fn load(db: &mut Db, message_id: i64) -> Result<Vec<Self>, StoreError> {
        Ok(serde_json::from_str(&store::messages::results(db, message_id)?)?)
    }

    /// The record that this very document became.
    pub fn own_record(&self) -> Option<i64> {
        match self.outcome {
            Outcome::Accepted | Outcome::Invalid => self.record_id,
            Outcome::Duplicate | Outcome::Conflict => None,
        }
    }
}
