//! What the service loads by itself.

use std::sync::Arc;
use std::time::Duration;

use super::folder::Routine;
use super::load::Verdict;
use super::{Intake, apart};
use crate::access::Caller;
use crate::config::Recipient;
use crate::store::StoreError;
use crate::workers::Workers;
use smev_formats::text::Lang;

impl Intake {
    pub fn start(&self, workers: &mut Workers) -> std::io::Result<()> {
        let config = &self.service.config;
        let settings = &self.service.config.intake;
        let caller = Caller::internal("intake", config.access.enabled);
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
            let mut waiting = Vec::new();
            workers.spawn("intake", &Arc::default(), move || {
                intake.run_on_schedule(&caller, &recipient, &mut waiting)
            })?;
        }
        Ok(())
    }

    /// `waiting` are the files that the last run left.
    fn run_on_schedule(
        &self,
        caller: &Caller,
        recipient: &Recipient,
        waiting: &mut Vec<String>,
    ) -> Result<Duration, StoreError> {
        let settings = &self.service.config.intake;
        let participant = &recipient.id;
        let routine = Routine { settle: Duration::from_secs(settings.settle_seconds.into()), waiting };
        match apart(self.run_as(caller, recipient, Lang::Ru, Some(routine)))? {
            Ok(run) => {
                if let (Some(_), [accepted, rejected, waiting]) = (&run.archive, run.counts()) {
                    tracing::info!(participant, accepted, rejected, waiting, "a folder of УПД is loaded");
                }
                *waiting = run
                    .entries
                    .into_iter()
                    .filter(|entry| entry.verdict == Verdict::Waiting)
                    .map(|entry| entry.file)
                    .collect();
            }
            Err(refusal) => {
                tracing::warn!(participant, reason = refusal.text().en, "a folder of УПД is not loaded")
            }
        }
        Ok(Duration::from_secs(settings.every_seconds.into()))
    }
}
