//! A webhook, signed as Standard Webhooks 1.0.0 has it.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use openssl::hash::MessageDigest;
use openssl::pkey::{PKey, Private};
use openssl::sign::Signer;

use super::Connector;
use crate::config::{self, Webhook};
use crate::exchange::participant::view::InboxView;
use crate::workers::Workers;
use smev_formats::text::Lang;
use smev_protocol::Connection;

pub struct Endpoint {
    url: reqwest::Url,
    http: reqwest::blocking::Client,
    key: PKey<Private>,
}

pub(super) fn start(connector: &Arc<Connector>, workers: &mut Workers) -> anyhow::Result<()> {
    let settings = &connector.config().webhook;
    let endpoint = Endpoint::new(settings)?;
    connector.push(workers, Duration::from_secs(settings.timeout_seconds.into()), move |connector, item| {
        let service = &connector.adapter.participant.service;
        let view = service.store.read_now(|db| InboxView::load(db, &service.catalogue, item, Lang::Ru))?;
        endpoint.post(&view.delivery_id, serde_json::to_vec(&view)?)
    })
}

impl Endpoint {
    pub fn new(settings: &Webhook) -> anyhow::Result<Self> {
        let url =
            reqwest::Url::parse(&settings.url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let key = match settings.secret.strip_prefix("whsec_") {
            Some(encoded) => smev_protocol::crypto::base64(encoded)
                .context("webhook.secret must be Base64 after whsec_")?,
            None => settings.secret.clone().into_bytes(),
        };
        let connection = Connection {
            timeout: Duration::from_secs(settings.timeout_seconds.into()),
            authorities: config::read_if_set(&settings.tls_authorities)?,
            ..Connection::default()
        };
        Ok(Self {
            url: url.context("webhook.url must start with http:// or https://")?,
            http: connection.client().context("webhook.tls_authorities")?,
            key: PKey::hmac(&key)?,
        })
    }

    /// Checks the address and its certificate. Any HTTP status counts as success.
    pub fn probe(&self) -> anyhow::Result<()> {
        self.http.head(self.url.clone()).send().map_err(reqwest::Error::without_url)?;
        Ok(())
    }

    fn post(&self, id: &str, body: Vec<u8>) -> anyhow::Result<()> {
        crate::memory::release();
        let at = chrono::Utc::now().timestamp();
        let mut signer = Signer::new(MessageDigest::sha256(), &self.key)?;
        signer.update(format!("{id}.{at}.").as_bytes())?;
        signer.update(&body)?;
        let signature = format!("v1,{}", BASE64_STANDARD.encode(signer.sign_to_vec()?));
        let request = self.http.post(self.url.clone()).header("Content-Type", "application/json").body(body);
        let request = request
            .header("webhook-id", id)
            .header("webhook-timestamp", at)
            .header("webhook-signature", signature);
        // An address may hold a secret.
        let status = request.send().map_err(reqwest::Error::without_url)?.status();
        ensure!(status.is_success(), "the application answered HTTP {}", status.as_u16());
        Ok(())
    }
}
