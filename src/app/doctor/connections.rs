//! The connections to the hub and to the application.

use anyhow::Context;

use super::Report;
use crate::config::{Codes, Config};
use crate::connectors::{self, ConnectorType, amqp, webhook};
use crate::exchange::Outcome;
use crate::exchange::participant::{self, System};
use crate::store::now;
use smev_formats::text::Explain;
use smev_protocol::{CallError, id};

impl Report {
    pub(super) fn connections(&mut self, config: &Config, systems: &[System]) {
        self.codes(config);
        for system in systems {
            self.hub(system);
        }
        if let Some(system) = systems.first() {
            if let Some(hub_time) = system.client.time() {
                self.clock("the hub", now() - hub_time);
            }
            self.file_store(system);
        }
        if !self.0.iter().any(|line| line.check == "clock") {
            let time = chrono::Utc::now().format("%F %T UTC");
            self.ok("clock", format!("{time}; there is no server to compare it with"));
        }
        self.connectors(config);
    }

    /// The example configuration of version 0.1 spelled this project's own codes out, so a copy of that file still sets them.
    fn codes(&mut self, config: &Config) {
        let is_our_own =
            |outcome: Outcome| outcome.given_code(&config.codes) == Some(outcome.code(&Codes::default()));
        if config.has_real_hub()
            && [Outcome::Duplicate, Outcome::Invalid, Outcome::Conflict].into_iter().any(is_our_own)
        {
            self.warn(
                "hub",
                "[codes] gives 02, 03 or 04, which this project made up, and the hub will get them",
                "Remove them, unless your counterpart has told you that these are its codes.",
            );
        }
    }

    /// An Ack for a message that does not exist proves the connection, the key and the registration, and changes nothing.
    fn hub(&mut self, System { mnemonic, client, .. }: &System) {
        let Err(failure) = client.ack(&id::new()) else {
            return self.ok("hub", format!("{} takes the signature of {mnemonic}", client.address()));
        };
        let advice = match &failure {
            CallError::Fault(fault) if fault.name == "SenderIsNotRegistered" => {
                "Have the hub's operator register this certificate for the system."
            }
            CallError::Fault(fault) if fault.name == "SignatureVerificationFault" => {
                "Check that the certificate is qualified, valid and not revoked."
            }
            CallError::Fault(_) => {
                "Check that hub.version is the version of hub.url. If it is, ask the hub's operator."
            }
            _ => "Check hub.url, hub.proxy, hub.tls_…, the VPN, and any signer_command.",
        };
        self.fail("hub", format!("{mnemonic}: {}", failure.text().en), advice);
    }

    fn file_store(&mut self, System { ftp, .. }: &System) {
        let advice = "Check hub.ftp, hub.ftp_user, hub.ftp_password, and the firewall.";
        if ftp.address.is_empty() {
            self.warn("hub", "hub.ftp is not set, so files over 5 MiB cannot travel", "Set hub.ftp.");
        } else if self.attempt("hub", ftp.probe(), advice).is_some() {
            self.ok("hub", format!("the file store at {} takes the login", ftp.address));
        }
    }

    fn connectors(&mut self, config: &Config) {
        let mnemonics = participant::mnemonics(config.systems.iter().map(|system| &*system.mnemonic));
        let assigned = connectors::plan(config, &mnemonics);
        let Some(assigned) = self.attempt("connectors", assigned, "Mend the setting that is named.") else {
            return;
        };
        for connector in [ConnectorType::Folders, ConnectorType::Webhook, ConnectorType::Amqp] {
            let name = connector.name();
            let advice = format!("Check [{name}], and that what it names is there and lets the service in.");
            if assigned.contains(&Some(connector))
                && let Some(message) = self.attempt(name, probe(config, connector), &advice)
            {
                self.ok(name, message);
            }
        }
    }
}

fn probe(config: &Config, connector: ConnectorType) -> anyhow::Result<String> {
    match connector {
        ConnectorType::Folders => {
            let path = &config.folders.path;
            let nearest = path.ancestors().find(|folder| folder.exists()).unwrap_or(".".as_ref());
            tempfile::tempfile_in(nearest)
                .with_context(|| format!("cannot write to {}", nearest.display()))?;
            Ok(format!("{} can be written to", path.display()))
        }
        ConnectorType::Webhook => {
            webhook::Endpoint::new(&config.webhook)?.probe()?;
            Ok("the application answers".to_owned())
        }
        ConnectorType::Amqp => {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            let broker = amqp::Broker::new(&config.amqp, runtime.handle())?;
            runtime.block_on(runtime.spawn_blocking(move || broker.connect(&[]).map(drop)))??;
            Ok("the broker takes the login".to_owned())
        }
    }
}
