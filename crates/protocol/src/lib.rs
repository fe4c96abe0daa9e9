//! SMEV 3, schemas 1.1 to 1.3: its messages, its faults, and the client of a hub and of its file store.
//! Messages are written strictly and read by local names, since the schemas have changed under the same namespaces.

mod client;
pub mod crypto;
mod delivery;
mod envelope;
mod fault;
mod fields;
pub mod ftp;
pub mod id;
mod message;
mod package;
mod read;
pub mod registry;
mod routing;
pub mod soap;
mod write;
pub mod wsdl;

use serde::{Deserialize, Serialize};

pub use client::{CallError, Client, Connection};
pub use delivery::{Delivery, MessageType, Metadata, RemoteFile};
pub use envelope::Envelope;
pub use fault::{FAULTS, Fault, FaultAction, FaultType};
pub use fields::{child, field, standalone};
pub use message::*;
pub use package::Package;
pub use routing::{RecordRoute, Route, Routing, RoutingStatus};

const NAMESPACE: &str = "urn://x-artefacts-smev-gov-ru/services/message-exchange";
/// The limit on the attachments that travel inside one message.
pub const MAX_INLINE_BYTES: u64 = 5 << 20;
/// The limit on all the attachments of one message, those on FTP included.
pub const MAX_ATTACHED_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    #[serde(rename = "1.1")]
    V11,
    #[serde(rename = "1.2")]
    V12,
    #[serde(rename = "1.3")]
    V13,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub enum Method {
    SendRequest,
    GetRequest,
    SendResponse,
    GetResponse,
    Ack,
    GetStatus,
    GetIncomingQueueStatistics,
}

impl Version {
    pub const ALL: [Self; 3] = [Self::V11, Self::V12, Self::V13];

    pub fn name(self) -> &'static str {
        match self {
            Self::V11 => "1.1",
            Self::V12 => "1.2",
            Self::V13 => "1.3",
        }
    }

    /// `part` is `types`, `types/basic` and so on.
    pub fn namespace(self, part: &str) -> String {
        [NAMESPACE, part, self.name()].join("/")
    }

    /// The version of an operation's element.
    pub fn of_namespace(namespace: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|version| version.namespace("types") == namespace)
    }

    pub fn methods(self) -> &'static [Method] {
        &Method::ALL[..if self == Self::V11 { 7 } else { 6 }]
    }
}

impl Method {
    /// Only 1.1 has GetIncomingQueueStatistics.
    pub const ALL: [Self; 7] = [
        Self::SendRequest,
        Self::GetRequest,
        Self::SendResponse,
        Self::GetResponse,
        Self::Ack,
        Self::GetStatus,
        Self::GetIncomingQueueStatistics,
    ];

    pub fn is_poll(self) -> bool {
        matches!(self, Self::GetRequest | Self::GetResponse | Self::GetStatus)
    }
}

impl std::fmt::Display for Method {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, out)
    }
}
