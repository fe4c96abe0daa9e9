//! The settings of the hub, of the information systems that use it, and of the sandbox.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::{is_plain, is_set};
use smev_protocol::crypto::SignerInput;
use smev_protocol::{Method, Version};

/// The service's one system, unless the settings name its own.
pub const DEFAULT_SYSTEM: &str = "BANK";

/// An empty text or path is one that is not set.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hub {
    pub url: String,
    pub version: Version,
    pub certificate: PathBuf,
    pub manual_kinds: Vec<String>,
    pub auto_kinds: Vec<String>,
    pub connections: u8,
    pub timeout_seconds: u32,
    pub poll_min_ms: u32,
    pub poll_max_ms: u32,
    pub retry_min_ms: u32,
    pub retry_max_ms: u32,
    pub proxy: String,
    pub tls_authorities: PathBuf,
    pub tls_certificate: PathBuf,
    pub tls_key: PathBuf,
    pub ftp: String,
    pub ftp_user: String,
    pub ftp_password: String,
    pub rates: Rates,
}

/// Calls a second, for each system; 0 for no limit. The defaults are unverified.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rates {
    pub send_request: u32,
    pub send_response: u32,
    pub get_request: u32,
    pub get_response: u32,
    pub get_status: u32,
    pub ack: u32,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct System {
    pub mnemonic: String,
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    pub signer_command: Option<String>,
    pub signer_input: SignerInput,
    pub node_id: Option<String>,
    pub polls: Option<Vec<Method>>,
    /// `url`, `version` and `manual_kinds` replace those of `[hub]` for this system.
    pub url: Option<String>,
    pub version: Option<Version>,
    pub manual_kinds: Option<Vec<String>>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sandbox {
    pub mode: SandboxMode,
    pub ack_seconds: u32,
    pub ftp_listen: String,
    pub unsigned: Vec<String>,
    pub always_multipart: bool,
    /// Recipients by kind.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub routes: BTreeMap<String, Vec<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub participants: Vec<SandboxParticipant>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum SandboxMode {
    /// On, unless hub.url is set or the address is beyond loopback
    Auto,
    On,
    Off,
    /// The hub alone: no system of this service polls
    Only,
}

/// A participant of the sandbox besides the usual ones.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SandboxParticipant {
    pub mnemonic: String,
    pub certificate: Option<PathBuf>,
    pub identifiers: Vec<String>,
}

impl Default for Hub {
    fn default() -> Self {
        Self {
            url: String::new(),
            version: Version::V13,
            certificate: PathBuf::new(),
            manual_kinds: Vec::new(),
            auto_kinds: Vec::new(),
            connections: 2,
            timeout_seconds: 60,
            poll_min_ms: 100,
            poll_max_ms: 10_000,
            retry_min_ms: 1000,
            retry_max_ms: 600_000,
            proxy: String::new(),
            tls_authorities: PathBuf::new(),
            tls_certificate: PathBuf::new(),
            tls_key: PathBuf::new(),
            ftp: String::new(),
            ftp_user: "anonymous".to_owned(),
            ftp_password: "smev".to_owned(),
            rates: Rates::default(),
        }
    }
}

impl Default for Rates {
    fn default() -> Self {
        Self {
            send_request: 10,
            send_response: 10,
            get_request: 30,
            get_response: 30,
            get_status: 10,
            ack: 20,
        }
    }
}

impl Default for Sandbox {
    fn default() -> Self {
        Self {
            mode: SandboxMode::Auto,
            ack_seconds: 900,
            ftp_listen: "127.0.0.1:0".to_owned(),
            unsigned: vec!["TESTER".to_owned(), "AGENCY".to_owned()],
            always_multipart: false,
            routes: BTreeMap::new(),
            participants: Vec::new(),
        }
    }
}

impl Rates {
    pub fn of(&self, method: Method) -> u32 {
        match method {
            Method::SendRequest => self.send_request,
            Method::SendResponse => self.send_response,
            Method::GetRequest => self.get_request,
            Method::GetResponse => self.get_response,
            Method::GetStatus | Method::GetIncomingQueueStatistics => self.get_status,
            Method::Ack => self.ack,
        }
    }
}

pub(super) fn validate(hub: &Hub, systems: &[System], sandbox: &Sandbox) -> anyhow::Result<()> {
    let is_real = !hub.url.is_empty();
    ensure!(!is_real || is_set(&hub.certificate), "hub.url needs hub.certificate, to verify ЭП-СМЭВ against");
    ensure!(!is_real || !systems.is_empty(), "hub.url needs at least one [[systems]] table");
    ensure!(
        is_set(&hub.tls_certificate) == is_set(&hub.tls_key),
        "hub.tls_certificate and hub.tls_key go together"
    );
    ensure!((1..=64).contains(&hub.connections), "hub.connections must be from 1 to 64");
    ensure!(hub.timeout_seconds > 0 && sandbox.ack_seconds > 0, "a time-out must be above 0");
    for (name, least, most) in
        [("poll", hub.poll_min_ms, hub.poll_max_ms), ("retry", hub.retry_min_ms, hub.retry_max_ms)]
    {
        ensure!((1..=most).contains(&least), "hub.{name}_min_ms must be from 1 to hub.{name}_max_ms");
    }
    check_mnemonics("[[systems]]", systems.iter().map(|system| &system.mnemonic))?;
    check_mnemonics("[[sandbox.participants]]", sandbox.participants.iter().map(|each| &each.mnemonic))?;
    for System { mnemonic, certificate, key, signer_command, node_id, polls, url, .. } in systems {
        let signers = usize::from(key.is_some()) + usize::from(signer_command.is_some());
        ensure!(
            (certificate.is_some() && signers == 1) || (!is_real && certificate.is_none() && signers == 0),
            "the system {mnemonic} needs a certificate, and either a key or a signer_command"
        );
        ensure!(
            is_real || url.is_none(),
            "the system {mnemonic} has a url of its own, which needs hub.url too"
        );
        ensure!(
            node_id.as_ref().is_none_or(|id| (1..=50).contains(&id.chars().count()) && id.trim() == id),
            "the node_id of {mnemonic} must be 1 to 50 characters, with no blanks around them"
        );
        ensure!(
            polls.iter().flatten().all(|method| method.is_poll()),
            "the polls of {mnemonic} may be only GetRequest, GetResponse and GetStatus"
        );
    }
    Ok(())
}

/// A mnemonic names a folder of keys, so it is kept plain.
pub fn check_mnemonics<'a>(table: &str, mnemonics: impl Iterator<Item = &'a String>) -> anyhow::Result<()> {
    let mut seen = BTreeSet::new();
    for mnemonic in mnemonics {
        ensure!(
            is_plain(mnemonic, 1..=50, "_-"),
            "each of {table} needs a mnemonic of 1 to 50 Latin letters, digits, _ or -, and has {mnemonic:?}"
        );
        ensure!(seen.insert(mnemonic.to_uppercase()), "{table} has the mnemonic {mnemonic} twice");
    }
    Ok(())
}
