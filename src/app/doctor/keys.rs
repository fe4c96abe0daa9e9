//! Keys and certificates.

use std::sync::Arc;

use anyhow::Context;
use chrono::{DateTime, Utc};

use super::Report;
use crate::config::{Config, pem};
use crate::exchange::Kind;
use crate::exchange::participant::{System, load_signer};
use crate::roaming::Setup;
use crate::web::tls::Tls;

const WARNING_DAYS: i64 = 30;

impl Report {
    /// Gives the systems that could be loaded.
    pub(super) fn keys(&mut self, config: &Config, kinds: Option<&[Arc<Kind>]>) -> Vec<System> {
        for path in config.private_paths().filter(|path| crate::private::is_open_to_others(path)) {
            let shown = path.display();
            self.warn("keys", format!("{shown} is open to other users"), &format!("Run: chmod go= {shown}"));
        }
        let tls = self.attempt("keys", Tls::load(&config.tls), "Mend the file that is named, or [tls].");
        if let Some(tls) = tls.flatten() {
            self.expiry("the TLS certificate", tls.expires_at);
        }
        let client = pem::certificates(&config.hub.tls_certificate).ok().flatten();
        if let Some(end) = client.and_then(|chain| pem::expiry(chain.first()?).ok()) {
            self.expiry("hub.tls_certificate", end);
        }
        self.roaming(config);
        let timeout = std::time::Duration::from_secs(config.hub.timeout_seconds.into());
        let mut keyed = config.systems.iter().filter(|system| system.certificate.is_some()).peekable();
        if keyed.peek().is_none() {
            self.ok("keys", "no system has a key but the sandbox's test keys");
        }
        let mut all_loaded = true;
        for system in keyed {
            let name = format!("the certificate of {}", system.mnemonic);
            let advice = "Mend the file that is named. A key must be its certificate's own.";
            let signer =
                load_signer(system, timeout).with_context(|| format!("the system {}", system.mnemonic));
            match self.attempt("keys", signer, advice).map(|signer| signer.certificate.identity.clone()) {
                Some(identity) if identity.not_before > Utc::now() => self.fail(
                    "keys",
                    format!("{name} is valid only from {}", identity.not_before),
                    "Check this machine's clock.",
                ),
                Some(identity) => self.expiry(&name, identity.not_after),
                None => all_loaded = false,
            }
        }
        let Some(kinds) = kinds else { return Vec::new() };
        if !all_loaded || !config.has_real_hub() {
            return Vec::new();
        }
        let systems = System::load_all(kinds, &config.hub, &config.systems);
        let systems =
            self.attempt("hub", systems, "Mend the file or the setting that is named.").unwrap_or_default();
        let hub = systems.iter().flat_map(|system| system.client.hub.certificates());
        if let Some(end) = hub.map(|each| each.identity.not_after).max() {
            self.expiry("the hub's newest certificate", end);
        }
        systems
    }

    fn roaming(&mut self, config: &Config) {
        if config.roaming.operator.is_empty() {
            return;
        }
        // A catalogue that cannot be read has been reported already.
        let Ok(catalogue) = config.catalogue() else { return };
        let setup = Setup::load(&config.roaming, &catalogue);
        let setup = self.attempt("keys", setup, "Mend the file that is named, or [roaming].");
        let Some(setup) = setup.flatten() else { return };
        if let Ok(end) = pem::expiry(&setup.keys.certificate) {
            self.expiry("roaming.certificate", end);
        }
        for fault in setup.faults_of_trust() {
            self.fail(
                "keys",
                fault.en,
                "roaming.trust must be a folder with the signers' authorities and current revocation lists, and a \
                 participant's certificate must have its ИНН.",
            );
        }
    }

    fn expiry(&mut self, name: &str, end: DateTime<Utc>) {
        let day = end.date_naive();
        let advice = "Get a new one, put it in its place, and restart the service.";
        match (end - Utc::now()).num_days() {
            _ if end < Utc::now() => self.fail("keys", format!("{name} expired on {day}"), advice),
            ..WARNING_DAYS => self.warn("keys", format!("{name} expires on {day}"), advice),
            _ => self.ok("keys", format!("{name} is valid until {day}")),
        }
    }
}
