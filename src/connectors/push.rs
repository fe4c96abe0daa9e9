//! Pushing a system's inbox. An item is confirmed only once it has arrived, so after a crash it may arrive twice.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Connector, Direction};
use crate::exchange::Refusal;
use crate::exchange::participant::{Mail, Outcome, Taken, span};
use crate::store::{InboxItem, InboxQuery};
use crate::workers::Workers;
use smev_formats::text::Text;

/// After this many failures in a row the application counts as down, and a backlog is not thrown at it.
const FAILURES_UNTIL_DOWN: u32 = 3;

impl Connector {
    /// Starts the worker. `timeout` is the longest that `deliver` may wait for the application.
    pub(super) fn push(
        self: &Arc<Self>,
        workers: &mut Workers,
        timeout: Duration,
        mut deliver: impl FnMut(&Self, &InboxItem) -> anyhow::Result<()> + Send + 'static,
    ) -> anyhow::Result<()> {
        let this = self.clone();
        let config = self.config();
        let query = InboxQuery { systems: vec![self.system.clone()], ..InboxQuery::default() };
        let lease_time = timeout + Duration::from_secs(config.database.lease_seconds.into());
        let pause = Duration::from_millis(config.hub.retry_min_ms.into());
        let mut failures = 0_u32;
        let mut failed_at = Instant::now();
        let step = move || {
            if failures >= FAILURES_UNTIL_DOWN
                && let Some(rest) = pause.checked_sub(failed_at.elapsed())
            {
                return Ok(rest);
            }
            let participant = &this.adapter.participant;
            let caller = this.caller();
            let items = match participant.lease(&caller, &query, 1, lease_time)? {
                Taken::Items(items) => items,
                Taken::Nothing(rest) => return Ok(rest),
            };
            for item in items {
                let _span = span(item.exchange_id);
                let delivered = deliver(&this, &item);
                this.record_attempt(Direction::ToApplication, &delivered);
                let outcome = if let Err(error) = delivered {
                    failures = failures.saturating_add(1);
                    failed_at = Instant::now();
                    let reason = Text::verbatim(format!("{}: {error:#}", this.name()));
                    Outcome::Returned { after: None, reason: Some(reason) }
                } else {
                    failures = 0;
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
        Ok(workers.spawn(self.name(), &self.adapter.participant.inbox_wakeup, step)?)
    }

    /// The message, and its QueryResult as a document.
    pub(super) fn query_result(&self, item: &InboxItem) -> anyhow::Result<(Mail, String)> {
        let mail = self.adapter.participant.service.store.read_now(|db| Mail::of_item(db, item))?;
        let document = self.adapter.query_result(&mail)?.document();
        Ok((mail, document.map_err(|reason| anyhow::anyhow!(reason.text().en))?))
    }
}
