//! Erasing what has been kept long enough, and files that nothing needs.

use std::time::Duration;

use super::Service;
use super::participant::Details;
use crate::access::Caller;
use crate::store::roaming::packages;
use crate::store::{self, DAY_MILLIS, Db, ExchangeState, StoreResult, now, retention as rows};

const INTERVAL: Duration = Duration::from_secs(3600);
const INTERVAL_IF_BUSY: Duration = Duration::from_secs(10);
/// Nothing more is due from this side in these states. Whatever waits, or is stuck, is kept.
const AT_REST: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Answered, Rejected, Received, Failed, Cancelled, Superseded, Sent, InProgress]
};

impl Service {
    /// One step of its worker. Nodes may do this side by side.
    pub fn sweep(&self) -> StoreResult<Duration> {
        let retention = &self.config.retention;
        let store = &self.store;
        let limit = |days: u16| (days > 0).then(|| now() - i64::from(days) * DAY_MILLIS);
        if let Some(before) = limit(retention.days) {
            let old_exchanges = |db: &mut Db, before, after| {
                rows::old_exchanges(db, before, after, &AT_REST, retention.keep_unread)
            };
            self.erase("records", before, rows::old_records, rows::erase_records)?;
            self.erase("messages", before, rows::old_messages, rows::erase_messages)?;
            self.erase("roaming/packages", before, packages::old, packages::erase)?;
            self.erase("exchanges", before, old_exchanges, move |db, ids| erase_exchanges(db, ids, before))?;
            self.erase("sandbox/messages", before, rows::old_sandbox_messages, rows::erase_sandbox_messages)?;
        }
        if let Some(before) = limit(retention.audit_days) {
            self.erase("audit", before, rows::old_audit, rows::erase_audit)?;
        }
        // An upload has a day to be attached.
        let unused = store.read_now(|db| store::files::unused(db, now() - DAY_MILLIS))?;
        for id in unused {
            store.remove_file(id)?;
        }
        let erases = retention.days > 0 || retention.audit_days > 0;
        if erases && !store.empty_log()? {
            return Ok(INTERVAL_IF_BUSY);
        }
        Ok(INTERVAL)
    }

    /// A few at a time, so that other writers do not wait. `what` is their path in the API.
    fn erase(
        &self,
        what: &'static str,
        before: i64,
        find: impl Fn(&mut Db, i64, i64) -> StoreResult<Vec<i64>>,
        erase: impl Fn(&mut Db, &[i64]) -> StoreResult<()> + Copy + Send + 'static,
    ) -> StoreResult<()> {
        let mut after = 0;
        let mut count = 0;
        loop {
            let ids = self.store.read_now(|db| find(db, before, after))?;
            let (Some(&first), Some(&last)) = (ids.first(), ids.last()) else { break };
            after = last;
            count += ids.len();
            let caller = Caller::internal("retention", &self.config.access);
            self.store.write_now(move |db| {
                erase(db, &ids)?;
                caller.record(db, "erase", format_args!("/api/v1/{what}?from={first}&to={last}"))
            })?;
        }
        if count > 0 {
            tracing::info!(%what, count, "erased");
        }
        Ok(())
    }
}

fn erase_exchanges(db: &mut Db, ids: &[i64], before: i64) -> StoreResult<()> {
    let mut untouched = Vec::new();
    for &id in ids {
        // Something may have happened to it since it was found.
        if store::exchanges::lock(db, id)?.is_some_and(|exchange| exchange.updated_at < before) {
            for message in store::hub_messages::of_exchange(db, id)? {
                Details::load(db, message.id)?.erased().save(db, message.id)?;
            }
            untouched.push(id);
        }
    }
    rows::erase_exchanges(db, &untouched)
}
