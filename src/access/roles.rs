//! What each role may do.

use serde::{Deserialize, Serialize};

use smev_formats::text::{Text, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Everything
    Admin,
    /// Reads, sends, answers, retries and cancels, and works on incoming УПД
    Operator,
    /// Reads, sends, answers, posts requests and files, takes from the inbox, and works on incoming УПД
    Application,
    /// Posts requests to /soap and files to /api/v1/files, and reads nothing
    Sender,
    /// Reads messages, documents and exchanges
    Reader,
    /// Reads, and creates barcodes from the marking codes of an incoming УПД
    Cataloguer,
    /// Reads, and archives incoming УПД
    Archivist,
    /// Calls and scripts the sandbox
    Tester,
    /// Reads the audit trail
    Auditor,
    /// Reads /metrics
    Monitor,
}

/// What a route asks of its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Right {
    /// Any credential: descriptions, and checks that store nothing.
    Describe,
    Submit,
    Read,
    Send,
    Receive,
    Operate,
    /// Loading, matching, scanning and linking incoming УПД, and importing their directories.
    Intake,
    Catalogue,
    Archive,
    /// Overwriting, amending and deleting incoming УПД.
    Administer,
    Sandbox,
    Audit,
    Monitor,
}

impl Role {
    pub fn has(self, right: Right) -> bool {
        use Right::*;
        let rights: &[Right] = match self {
            Self::Admin => return true,
            Self::Operator => &[Read, Send, Operate, Intake],
            Self::Application => &[Read, Send, Submit, Receive, Intake],
            Self::Sender => &[Submit],
            Self::Reader => &[Read],
            Self::Cataloguer => &[Read, Catalogue],
            Self::Archivist => &[Read, Archive],
            Self::Tester => &[Sandbox],
            Self::Auditor => &[Audit],
            Self::Monitor => &[Monitor],
        };
        right == Describe || rights.contains(&right)
    }
}

impl std::fmt::Display for Role {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Right {
    /// Such a right shows every system's data, so nobody who is confined has it.
    pub fn spans_systems(self) -> bool {
        matches!(self, Self::Sandbox | Self::Audit | Self::Monitor)
    }

    /// The message for a caller that lacks this right.
    pub fn lacking(self) -> Text {
        let having = <Role as clap::ValueEnum>::value_variants().iter().filter(|role| role.has(self));
        let roles = having.map(Role::to_string).collect::<Vec<_>>().join(", ");
        let whole = self.spans_systems().then(|| {
            text!(
                "Она не должна быть ограничена системами или видами сведений.",
                "It must be confined to no systems or kinds."
            )
        });
        text!(
            "Нужна учётная запись с одной из ролей: {roles}.",
            "A credential with one of these roles is needed: {roles}."
        )
        .then(whole)
    }
}
