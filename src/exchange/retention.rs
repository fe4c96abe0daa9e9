//! Erasing what has been kept long enough, and files that nothing needs.

use std::time::Duration;

use super::Exchange;
use super::participant::Details;
use crate::access::Caller;
use crate::store::{DAY_MILLIS, Db, ExchangeState, StoreError, now};

const INTERVAL: Duration = Duration::from_secs(3600);
const INTERVAL_IF_BUSY: Duration = Duration::from_secs(10);
/// Nothing more is due from this side in these states. Whatever waits, or is stuck, is kept.
const AT_REST: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Answered, Rejected, Received, Failed, Cancelled, Superseded, Sent, InProgress]
};

impl Exchange {
    /// One step of its worker. Nodes may do this side by side.
    pub fn sweep(&self) -> Result<Duration, StoreError> {
        let retention = &self.config.retention;
        let store = &self.store;
        let limit = |days: u16| (days > 0).then(|| now() - i64::from(days) * DAY_MILLIS);
        if let Some(before) = limit(retention.days) {
            let at_rest =
                |db: &mut Db, after| db.old_exchanges((before, after), &AT_REST, retention.keep_unread);
            self.erase("records", |db, after| db.old_records(before, after), Db::erase_records)?;
            self.erase("messages", |db, after| db.old_messages(before, after), Db::erase_messages)?;
            self.erase("roaming/packages", |db, after| db.old_packages(before, after), Db::erase_packages)?;
            self.erase("exchanges", at_rest, move |db, ids| erase_exchanges(db, ids, before))?;
            self.erase(
                "sandbox/messages",
                |db, after| db.old_sandbox_messages(before, after),
                Db::erase_sandbox_messages,
            )?;
        }
        if let Some(before) = limit(retention.audit_days) {
            self.erase("audit", |db, after| db.old_audit(before, after), Db::erase_audit)?;
        }
        // An upload has a day to be attached.
        let unused = store.read_now(|db| db.unused_files(now() - DAY_MILLIS))?;
        unused.into_iter().try_for_each(|id| store.remove_file(id))?;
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
            (after, count) = (last, count + ids.len());
            let caller = Caller::internal("retention", self.config.access.enabled);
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
        if db.hold_exchange(id)?.is_some_and(|exchange| exchange.updated_at < before) {
            for letter in db.letters(id)? {
                Details::load(db, letter.id)?.erased().save(db, letter.id)?;
            }
            untouched.push(id);
        }
    }
    db.erase_around_letters(&untouched)
}
