//! The ways in which an application hands messages over and gets them. An empty list of systems means all.

use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Adapter {
    pub attachments: PathBuf,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Folders {
    pub path: PathBuf,
    pub systems: Vec<String>,
    pub settle_ms: u32,
    pub abandon_seconds: u32,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Webhook {
    pub url: String,
    pub secret: String,
    pub systems: Vec<String>,
    pub timeout_seconds: u32,
    pub tls_authorities: PathBuf,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Amqp {
    pub url: String,
    pub prefix: String,
    pub systems: Vec<String>,
    pub reply_queues: Vec<String>,
    pub tls_authorities: PathBuf,
}

impl Default for Folders {
    fn default() -> Self {
        Self { path: PathBuf::new(), systems: Vec::new(), settle_ms: 1000, abandon_seconds: 600 }
    }
}

impl Default for Webhook {
    fn default() -> Self {
        Self {
            url: String::new(),
            secret: String::new(),
            systems: Vec::new(),
            timeout_seconds: 30,
            tls_authorities: PathBuf::new(),
        }
    }
}

impl Default for Amqp {
    fn default() -> Self {
        Self {
            url: String::new(),
            prefix: "smev".to_owned(),
            systems: Vec::new(),
            reply_queues: Vec::new(),
            tls_authorities: PathBuf::new(),
        }
    }
}

pub(super) fn validate(webhook: &Webhook, amqp: &Amqp) -> anyhow::Result<()> {
    ensure!(
        webhook.url.is_empty() || webhook.secret.len() >= 24,
        "webhook.url needs a webhook.secret of at least 24 characters, such as whsec_ and then `openssl rand -base64 32`"
    );
    ensure!((1..=3600).contains(&webhook.timeout_seconds), "webhook.timeout_seconds must be from 1 to 3600");
    ensure!((1..=100).contains(&amqp.prefix.len()), "amqp.prefix must be 1 to 100 bytes long");
    ensure!(
        amqp.reply_queues.iter().all(|name| (1..=200).contains(&name.len())),
        "each of amqp.reply_queues must be 1 to 200 bytes long"
    );
    Ok(())
}
