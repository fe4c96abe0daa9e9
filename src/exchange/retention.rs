//! Erasing what has been kept long enough, and files that nothing needs.

use std::time::Duration;

use super::Service;
use super::participant::Details;
use crate::access::Caller;
use crate::store::{self, DAY_MILLIS, Db, ExchangeState, StoreError, now};

const INTERVAL: Duration = Duration::from_secs(3600);
const INTERVAL_IF_BUSY: Duration = Duration::from_secs(10);
/// Nothing more is due from this side in these states. Whatever waits, or is stuck, is kept.
const AT_REST: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Answered, Rejected, Received, Failed, Cancelled, Superseded, Sent, InProgress]
};

impl Service {
    /// One step of its worker. Nodes may do this side by side.
    pub fn sweep(&self) -> Result<Duration, StoreError> {
        let retention = &self.config.retention;
        let store = &self.store;
        let limit = |days: u16| (days > 0).then(|| now() - i64::from(days) * DAY_MILLIS);
        if let Some(before) = limit(retention.days) {
            let at_rest = |db: &mut Db, after| {
                store::retention::old_exchanges(db, before, after, &AT_REST, retention.keep_unread)
            };
            self.erase(
                "records",
                |db, after| store::retention::old_records(db, before, after),
                store::retention::erase_records,
            )?;
            self.erase(
                "messages",
                |db, after| store::retention::old_messages(db, before, after),
                store::retention::erase_messages,
            )?;
            self.erase(
                "roaming/packages",
                |db, after| store::roaming::packages::old(db, before, after),
                store::roaming::packages::erase,
            )?;
            self.erase("exchanges", at_rest, move |db, ids| erase_exchanges(db, ids, before))?;
            self.erase(
                "sandbox/messages",
                |db, after| store::retention::old_sandbox_messages(db, before, after),
                store::retention::erase_sandbox_messages,
            )?;
        }
        if let Some(before) = limit(retention.audit_days) {
            self.erase(
                "audit",
                |db, after| store::retention::old_audit(db, before, after),
                store::retention::erase_audit,
            )?;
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
        find: impl Fn(&mut Db, i64) -> Result<Vec<i64>, StoreError>,
        erase: impl Fn(&mut Db, &[i64]) -> Result<(), StoreError> + Copy + Send + 'static,
    ) -> Result<(), StoreError> {
        let mut after = 0;
        let mut count = 0;
        loop {
            let ids = self.store.read_now(|db| find(db, after))?;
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

fn erase_exchanges(db: &mut Db, ids: &[i64], before: i64) -> Result<(), StoreError> {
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
    store::retention::erase_exchanges(db, &untouched)
}
