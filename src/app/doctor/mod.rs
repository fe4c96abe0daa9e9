//! The checks of `smev doctor`. They neither make nor migrate a database, and take no message from the hub.

mod connections;
mod keys;
mod storage;

use serde::Serialize;

use super::listen::ListenAddresses;
use crate::config::Config;
use crate::exchange::Service;

/// The longest wait for each call, since somebody is waiting for the report.
const MAX_TIMEOUT_SECONDS: u32 = 15;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Ok,
    Warning,
    Error,
}

#[derive(Serialize)]
pub struct Line {
    pub check: &'static str,
    pub status: Verdict,
    pub message: String,
    pub advice: Option<String>,
}

#[derive(Default)]
struct Report(Vec<Line>);

/// A configuration that could not be loaded is reported as any other fault is.
pub fn examine(config: anyhow::Result<Config>) -> Vec<Line> {
    let mut report = Report::default();
    let advice = "Mend it; config/smev.example.toml describes every setting.";
    if let Some(config) = report.attempt("configuration", config, advice) {
        report.examine(config);
    }
    report.0
}

impl Report {
    fn examine(&mut self, mut config: Config) {
        for timeout in [&mut config.hub.timeout_seconds, &mut config.webhook.timeout_seconds] {
            *timeout = MAX_TIMEOUT_SECONDS.min(*timeout);
        }
        let addresses = ListenAddresses::resolve(&mut config);
        let addresses = self.attempt("configuration", addresses, "Mend the setting that is named.");
        let catalogue = config.catalogue().map_err(anyhow::Error::from);
        let kinds = catalogue.and_then(|catalogue| Ok(Service::kinds_of(&catalogue, &config)?));
        let kinds =
            self.attempt("configuration", kinds, "Mend that file, or take it out of the schemas folder.");
        match addresses.as_ref().zip(kinds.as_ref()) {
            Some((addresses, _)) if !addresses.is_loopback && !config.tls.is_on() => self.warn(
                "configuration",
                format!("{} is beyond loopback, and has no TLS", config.listen),
                "Set tls.certificate and tls.key, or put a TLS proxy in front.",
            ),
            Some((_, kinds)) => {
                self.ok("configuration", format!("{} kinds, to be served on {}", kinds.len(), config.listen))
            }
            None => {}
        }
        self.storage(&config);
        let systems = self.keys(&config, kinds.as_deref());
        if !config.has_real_hub() {
            let message = if addresses.is_some_and(|addresses| addresses.is_own_hub) {
                "the built-in sandbox; hub.url names a real one"
            } else {
                "none; hub.url names one"
            };
            self.ok("hub", message);
        }
        self.connections(&config, &systems);
    }

    /// Reports an error as a failed check.
    fn attempt<T, E: Into<anyhow::Error>>(
        &mut self,
        check: &'static str,
        result: Result<T, E>,
        advice: &str,
    ) -> Option<T> {
        result.map_err(|error| self.fail(check, format!("{:#}", error.into()), advice)).ok()
    }

    fn ok(&mut self, check: &'static str, message: impl Into<String>) {
        self.0.push(Line { check, status: Verdict::Ok, message: message.into(), advice: None });
    }

    fn warn(&mut self, check: &'static str, message: impl Into<String>, advice: &str) {
        let advice = Some(advice.to_owned());
        self.0.push(Line { check, status: Verdict::Warning, message: message.into(), advice });
    }

    fn fail(&mut self, check: &'static str, message: impl Into<String>, advice: &str) {
        let advice = Some(advice.to_owned());
        self.0.push(Line { check, status: Verdict::Error, message: message.into(), advice });
    }

    /// `lead` is how many milliseconds this machine is ahead of `other`.
    fn clock(&mut self, other: &str, lead: i64) {
        let seconds = lead.abs() / 1000;
        let side = if lead > 0 { "ahead of" } else { "behind" };
        let message = format!("this machine is {seconds} s {side} {other}");
        let advice = "Synchronise the clocks with NTP: MessageIDs carry the time, and leases run by it.";
        match seconds {
            0..5 => self.ok("clock", format!("within 5 s of {other}")),
            5..60 => self.warn("clock", message, advice),
            _ => self.fail("clock", message, advice),
        }
    }
}
