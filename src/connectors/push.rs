//! Pushing a system's inbox. An item is confirmed only once it has arrived, so after a crash it may arrive twice.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Connector, Way};
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Outcome, Taken, span};
use crate::store::{InboxItem, InboxQuery};
use crate::workers::Workers;

/// After this many failures in a row the application counts as down, and a backlog is not thrown at it.
const FAILURES: u32 = 3;

impl Connector {
    /// `patience` is the longest that `deliver` may wait for the application.
    pub(super) fn push(
        self: &Arc<Self>,
        workers: &mut Workers,
        patience: Duration,
        mut deliver: impl FnMut(&Self, &InboxItem) -> anyhow::Result<()> + Send + 'static,
    ) -> anyhow::Result<()> {
        let this = self.clone();
        let config = self.config();
        let query = InboxQuery { systems: vec![self.system.clone()], ..InboxQuery::default() };
        let term = patience + Duration::from_secs(config.database.lease_seconds.into());
        let pause = Duration::from_millis(config.hub.retry_min_ms.into());
        let mut failures = 0;
        let mut failed_at = Instant::now();
        let step = move || {
            if let Some(rest) = pause.checked_sub(failed_at.elapsed()).filter(|_| failures >= FAILURES) {
                return Ok(rest);
            }
            let participant = &this.adapter.participant;
            let caller = this.caller();
            let items = match participant.lease(&caller, &query, 1, term)? {
                Taken::Items(items) => items,
                Taken::Nothing(rest) => return Ok(rest),
            };
            for item in items {
                let _span = span(item.exchange_id);
                let reason = this.note(Way::ToApplication, deliver(&this, &item)).err();
                (failures, failed_at) =
                    (if reason.is_some() { failures.saturating_add(1) } else { 0 }, Instant::now());
                let outcome = if reason.is_some() {
                    Outcome::Returned { after: None, reason }
                } else {
                    Outcome::Confirmed
                };
                if let Err(Refusal::Store(error)) =
                    participant.end_lease(&caller, item.id, item.lease, outcome)
                {
                    return Err(error);
                }
            }
            Ok(Duration::ZERO)
        };
        Ok(workers.spawn(self.sort.name(), &self.adapter.participant.inbox_wakeup, step)?)
    }

    /// The message, and its QueryResult as a document.
    pub(super) fn query_result(&self, item: &InboxItem) -> anyhow::Result<(Mail, String)> {
        let mail = self.adapter.participant.service.store.read_now(|db| Mail::of_item(db, item))?;
        let document =
            self.adapter.query_result(&mail)?.document().map_err(|reason| anyhow::anyhow!(reason.en))?;
        Ok((mail, document))
    }
}
