//! `smev doctor`. It neither makes nor migrates a database, and takes no message from the hub.

mod keys;
mod lines;
mod storage;

use std::io::Write;

use clap::Args;
use serde::Serialize;

use super::serve::ports::Plan;
use super::{Data, Status};
use crate::config::Config;
use crate::exchange::Service;

/// For each call. Somebody is waiting for the report.
const PATIENCE_SECONDS: u32 = 15;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    data: Data,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Ok,
    Warning,
    Error,
}

#[derive(Serialize)]
struct Line {
    check: &'static str,
    status: Verdict,
    message: String,
    advice: Option<String>,
}

#[derive(Default)]
struct Report(Vec<Line>);

pub fn run(Options { data, json }: Options, config: anyhow::Result<Config>) -> anyhow::Result<Status> {
    let mut report = Report::default();
    let mut out = std::io::stdout();
    if let Some(config) =
        report.attempt("configuration", config, "Mend it; config/smev.example.toml describes every setting.")
    {
        report.examine(data.apply(config));
    }
    for line @ Line { check, status, message, advice } in &report.0 {
        let word = ["ok", "warning", "ERROR"][*status as usize];
        let advice = advice.as_ref().map(|advice| format!("\n{:23}{advice}", ""));
        if json {
            writeln!(out, "{}", serde_json::to_string(line)?)?
        } else {
            writeln!(out, "{word:<8}{check:<15}{message}{}", advice.unwrap_or_default())?
        }
    }
    Ok(if report.0.iter().any(|line| line.status == Verdict::Error) {
        Status::InputHasErrors
    } else {
        Status::Fine
    })
}

impl Report {
    fn examine(&mut self, mut config: Config) {
        for timeout in [&mut config.hub.timeout_seconds, &mut config.webhook.timeout_seconds] {
            *timeout = PATIENCE_SECONDS.min(*timeout);
        }
        let plan = self.attempt("configuration", Plan::new(&mut config), "Mend the setting that is named.");
        let kinds = config
            .catalogue()
            .map_err(anyhow::Error::from)
            .and_then(|catalogue| Ok(Service::kinds_of(&catalogue, &config)?));
        let kinds =
            self.attempt("configuration", kinds, "Mend that file, or take it out of the schemas folder.");
        match plan.as_ref().zip(kinds.as_ref()) {
            Some((plan, _)) if !plan.is_loopback && !config.tls.is_on() => self.warn(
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
        self.lines(&config, plan.is_some_and(|plan| plan.is_own_hub), &systems);
    }

    fn attempt<T, E: Into<anyhow::Error>>(
        &mut self,
        check: &'static str,
        result: Result<T, E>,
        advice: &str,
    ) -> Option<T> {
        result.map_err(|error| self.fail(check, format!("{:#}", error.into()), advice)).ok()
    }

    fn ok(&mut self, check: &'static str, message: String) {
        self.0.push(Line { check, status: Verdict::Ok, message, advice: None });
    }

    fn warn(&mut self, check: &'static str, message: String, advice: &str) {
        self.0.push(Line { check, status: Verdict::Warning, message, advice: Some(advice.to_owned()) });
    }

    fn fail(&mut self, check: &'static str, message: String, advice: &str) {
        self.0.push(Line { check, status: Verdict::Error, message, advice: Some(advice.to_owned()) });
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
