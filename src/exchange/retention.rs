//! Erasing what has been kept long enough, and files that nothing needs.

use std::time::{Duration, Instant};

use super::Service;
use super::participant::Details;
use crate::access::Caller;
use crate::store::roaming::packages;
use crate::store::{self, DAY_MILLIS, Db, ExchangeState, StoreResult, now, retention as rows};

const INTERVAL: Duration = Duration::from_secs(3600);
const INTERVAL_IF_BUSY: Duration = Duration::from_secs(10);
const DISK_INTERVAL: Duration = Duration::from_secs(1);
/// Nothing more is due from this side in these states. Whatever waits, or is stuck, is kept.
const AT_REST: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Answered, Rejected, Received, Failed, Cancelled, Superseded, Sent, InProgress]
};

/// The worker that watches the disk, and sweeps now and then.
#[derive(Default)]
pub struct Sweeper {
    next_sweep: Option<Instant>,
}

impl Sweeper {
    pub fn step(&mut self, service: &Service) -> StoreResult<Duration> {
        let had_room = !service.store.is_disk_full();
        service.store.watch_disk()?;
        if had_room && service.store.is_disk_full() {
            self.next_sweep = None;
        }
        if self.next_sweep.is_none_or(|at| at <= Instant::now()) {
            let pause = service.sweep();
            // The sweep may have used the reserve.
            service.store.watch_disk()?;
            self.next_sweep = Some(Instant::now() + pause?);
        }
        Ok(DISK_INTERVAL)
    }
}

impl Service {
    /// Says how soon to sweep again. Nodes may do this side by side.
    fn sweep(&self) -> StoreResult<Duration> {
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
        store.shrink()?;
        let erases = retention.days > 0 || retention.audit_days > 0;
        if (erases || store.is_disk_full()) && !store.empty_log()? {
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
        erase: impl Fn(&mut Db, &[i64]) -> StoreResult<usize> + Copy + Send + 'static,
    ) -> StoreResult<()> {
        let mut after = 0;
        let mut count = 0;
        loop {
            let ids = self.store.read_now(|db| find(db, before, after))?;
            let Some(&first) = ids.first() else { break };
            let caller = Caller::internal("retention", &self.config.access);
            let (done, last) = self.store.write_to_free(move |db| {
                let done = erase(db, &ids)?;
                let last = ids[..done].last().copied().unwrap_or(first);
                caller.record(db, "erase", format_args!("/api/v1/{what}?from={first}&to={last}"))?;
                Ok((done, last))
            })?;
            after = last;
            count += done;
        }
        if count > 0 {
            tracing::info!(%what, count, "erased");
        }
        Ok(())
    }
}

fn erase_exchanges(db: &mut Db, ids: &[i64], before: i64) -> StoreResult<usize> {
    let mut erased = Vec::new();
    let done = rows::for_one_step(ids, |id| {
        // Something may have happened to it since it was found.
        if store::exchanges::lock(db, id)?.is_some_and(|exchange| exchange.updated_at < before) {
            rows::erase_exchange(db, id)?;
            for message in store::hub_messages::of_exchange(db, id)? {
                Details::load_without_xml(db, message.id)?.erased().save(db, message.id)?;
                erased.push(message.id);
            }
        }
        Ok(())
    })?;
    rows::repack_hub_messages(db, &erased)?;
    Ok(done.len())
}
