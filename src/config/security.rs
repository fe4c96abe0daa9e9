//! Who may call, how the connection is protected, and how long content is kept.

use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Access {
    pub enabled: bool,
    pub hosts: Vec<String>,
    pub allow_direct: bool,
}

/// An empty path is one that is not set.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Tls {
    pub certificate: PathBuf,
    pub key: PathBuf,
    pub client_authorities: PathBuf,
    pub require_client_certificate: bool,
}

/// 0 days is for ever.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Retention {
    pub days: u16,
    pub keep_unread: bool,
    pub audit_days: u16,
    pub reserve_bytes: u64,
}

impl Default for Retention {
    fn default() -> Self {
        Self { days: 0, keep_unread: true, audit_days: 0, reserve_bytes: 64 << 20 }
    }
}

impl Tls {
    pub fn is_on(&self) -> bool {
        super::is_set(&self.certificate)
    }
}

pub(super) fn validate(access: &Access, tls: &Tls) -> anyhow::Result<()> {
    let has_authorities = super::is_set(&tls.client_authorities);
    ensure!(tls.is_on() == super::is_set(&tls.key), "tls.certificate and tls.key go together");
    ensure!(tls.is_on() || !has_authorities, "tls.client_authorities needs tls.certificate");
    ensure!(
        has_authorities || !tls.require_client_certificate,
        "tls.require_client_certificate needs tls.client_authorities"
    );
    for host in &access.hosts {
        let has_port = host.rsplit(']').next().is_some_and(|end| end.contains(':'));
        ensure!(
            !host.is_empty() && !has_port && !host.contains(['/', '*', ' ']),
            "access.hosts takes bare names such as smev.example, with no scheme or port, and has {host:?}"
        );
    }
    Ok(())
}
