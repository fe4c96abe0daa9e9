//! What the service loads by itself.

use std::sync::Arc;
use std::time::Duration;

use super::Intake;
use super::load::Verdict;
use crate::access::Caller;
use crate::config::Recipient;
use crate::exchange::split_store_error;
use crate::store::StoreResult;
use crate::watch::{self, Watcher};
use crate::workers::Workers;
use smev_formats::text::Lang;

/// The runs over one participant's folder. Steps alternate between a look at the folder and a run, which takes
/// the files that have not changed since the look.
struct Schedule {
    recipient: Recipient,
    watcher: Watcher,
    has_looked: bool,
    /// The files that the last run left to be mended.
    waiting: Vec<String>,
}

impl Intake {
    pub fn start(&self, workers: &mut Workers) -> std::io::Result<()> {
        let config = &self.service.config;
        let settings = &self.service.config.intake;
        let caller = Caller::internal("intake", &config.access);
        if !config.roaming.operator.is_empty() {
            let intake = self.clone();
            let caller = caller.clone();
            workers.spawn("intake", &Arc::default(), move || intake.take_arrivals(&caller))?;
        }
        for recipient in settings.participants.iter().filter(|each| each.scheduled).cloned() {
            if settings.every_seconds == 0 {
                tracing::info!(
                    participant = recipient.id,
                    "УПД are not loaded on a schedule: intake.every_seconds is 0"
                );
                continue;
            }
            let intake = self.clone();
            let caller = caller.clone();
            let watcher = Watcher::new(Duration::from_secs(settings.settle_seconds.into()));
            let mut schedule = Schedule { recipient, watcher, has_looked: false, waiting: Vec::new() };
            workers.spawn("intake", &Arc::default(), move || schedule.step(&intake, &caller))?;
        }
        Ok(())
    }
}

impl Schedule {
    fn step(&mut self, intake: &Intake, caller: &Caller) -> StoreResult<Duration> {
        let settings = &intake.service.config.intake;
        let until_run = settings.settle_seconds.min(settings.every_seconds);
        if !self.has_looked {
            // The run will report a folder that cannot be read.
            let _ = watch::open_dir(&self.recipient.folder).and_then(|dir| self.watcher.look(&dir));
            self.has_looked = true;
            return Ok(Duration::from_secs(until_run.into()));
        }
        let participant = &self.recipient.id;
        let run = intake.run_with(caller, &self.recipient, Lang::Ru, &mut self.watcher, Some(&self.waiting));
        match split_store_error(run)? {
            Ok(run) => {
                if run.archive.is_some() {
                    let [accepted, rejected, waiting] = run.counts();
                    tracing::info!(participant, accepted, rejected, waiting, "a folder of УПД is loaded");
                }
                let waiting = run.entries.into_iter().filter(|result| result.verdict == Verdict::Waiting);
                self.waiting = waiting.map(|result| result.file).collect();
            }
            Err(refusal) => {
                tracing::warn!(participant, reason = refusal.text().en, "a folder of УПД is not loaded")
            }
        }
        self.has_looked = false;
        Ok(Duration::from_secs((settings.every_seconds - until_run).into()))
    }
}
