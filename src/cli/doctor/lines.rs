//! The lines to the hub and to the application.

use anyhow::{Context, anyhow};

use super::Report;
use crate::config::{Codes, Config};
use crate::connectors::{self, Sort, amqp, webhook};
use crate::exchange::Outcome;
use crate::exchange::participant::{self, System};
use crate::store::now;
use smev_protocol::{Failure, id};

impl Report {
    /// The example configuration of version 0.1 spelled this project's own codes out, so a copy of it gives them.
    fn codes(&mut self, config: &Config) {
        let is_our_own =
            |outcome: Outcome| outcome.given_code(&config.codes) == Some(outcome.code(&Codes::default()));
        if config.has_real_hub()
            && [Outcome::Duplicate, Outcome::Invalid, Outcome::Conflict].into_iter().any(is_our_own)
        {
            self.warn(
                "hub",
                "[codes] gives 02, 03 or 04, which this project made up, and the hub will get them"
                    .to_owned(),
                "Remove them, unless your counterpart has told you that these are its codes.",
            );
        }
    }

    pub(super) fn lines(&mut self, config: &Config, is_own_hub: bool, systems: &[System]) {
        if config.hub.url.is_empty() {
            self.ok(
                "hub",
                if is_own_hub {
                    "the built-in sandbox; hub.url names a real one"
                } else {
                    "none; hub.url names one"
                }
                .to_owned(),
            );
        }
        self.codes(config);
        systems.iter().for_each(|system| self.hub(system));
        if let Some(System { client, ftp, .. }) = systems.first() {
            client.time().into_iter().for_each(|theirs| self.clock("the hub", now() - theirs));
            let advice = "Check hub.ftp, hub.ftp_user, hub.ftp_password, and the firewall.";
            if ftp.address.is_empty() {
                self.warn(
                    "hub",
                    "hub.ftp is not set, so files over 5 MiB cannot travel".to_owned(),
                    "Set hub.ftp.",
                )
            } else {
                self.pass(
                    "hub",
                    ftp.probe().map(|()| format!("the file store at {} takes the login", ftp.address)),
                    advice,
                )
            }
        }
        if !self.0.iter().any(|line| line.check == "clock") {
            self.ok(
                "clock",
                format!("{}; there is no server to compare it with", chrono::Utc::now().format("%F %T UTC")),
            );
        }
        let mnemonics = participant::mnemonics(config.systems.iter().map(|system| &*system.mnemonic));
        let plan = self.attempt(
            "connectors",
            connectors::plan(config, &mnemonics),
            "Mend the setting that is named.",
        );
        for sort in [Sort::Folders, Sort::Webhook, Sort::Amqp]
            .into_iter()
            .filter(|&sort| plan.iter().flatten().any(|each| *each == Some(sort)))
        {
            self.pass(
                sort.name(),
                reach(config, sort),
                &format!("Check [{}], and that what it names is there and lets the service in.", sort.name()),
            );
        }
    }

    /// An Ack for a message that does not exist proves the line, the key and the registration, and changes nothing.
    fn hub(&mut self, System { mnemonic, client, .. }: &System) {
        let Err(failure) = client.ack(&id::new()) else {
            return self.ok("hub", format!("{} takes the signature of {mnemonic}", client.address()));
        };
        let advice = match &failure {
            Failure::Fault(fault) if fault.name == "SenderIsNotRegistered" => {
                "Have the hub's operator register this certificate for the system."
            }
            Failure::Fault(fault) if fault.name == "SignatureVerificationFault" => {
                "Check that the certificate is qualified, valid and not revoked."
            }
            Failure::Fault(_) => {
                "Check that hub.version is the version of hub.url. If it is, ask the hub's operator."
            }
            _ => "Check hub.url, hub.proxy, hub.tls_…, the VPN, and any signer_command.",
        };
        self.fail("hub", format!("{mnemonic}: {}", failure.text().en), advice);
    }

    fn pass(&mut self, check: &'static str, result: anyhow::Result<String>, advice: &str) {
        self.attempt(check, result, advice).into_iter().for_each(|message| self.ok(check, message));
    }
}

fn reach(config: &Config, sort: Sort) -> anyhow::Result<String> {
    match sort {
        Sort::Folders => {
            let path = &config.folders.path;
            let nearest = path.ancestors().find(|folder| folder.exists()).unwrap_or(".".as_ref());
            tempfile::tempfile_in(nearest)
                .with_context(|| format!("cannot write to {}", nearest.display()))?;
            Ok(format!("{} can be written to", path.display()))
        }
        Sort::Webhook => {
            webhook::Endpoint::new(&config.webhook)?.probe().map(|()| "the application answers".to_owned())
        }
        Sort::Amqp => {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            let broker = amqp::Broker::new(&config.amqp, runtime.handle())?;
            let connected = runtime.block_on(runtime.spawn_blocking(move || broker.connect(&[]).map(drop)));
            connected.map_err(|error| anyhow!("{error}"))?.map(|()| "the broker takes the login".to_owned())
        }
    }
}
