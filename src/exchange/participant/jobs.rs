//! Leasing a message whose work is due, and ending the lease with the outcome.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::details::Details;
use super::transaction::ExchangeTx;
use super::{Participant, System};
use crate::store::hub_messages::NextDue;
use crate::store::leases::{self, JobTable, Lease};
use crate::store::{self, Db, HubMessage, HubMessageState, StoreError, StoreResult, StoredFile, now};
use smev_formats::text::Text;

/// For when another worker is just taking the job that is due.
const SHORTEST_SLEEP: Duration = Duration::from_millis(5);

/// A message that this worker has leased.
pub struct Job {
    pub message: HubMessage,
    pub details: Details,
    pub files: Vec<StoredFile>,
}

impl Participant {
    /// One step of a worker.
    pub(super) fn work(&self, system: &System, uses_ftp: bool) -> StoreResult<Duration> {
        if let Some(rest) = system.pause_while_down() {
            return Ok(rest);
        }
        let store = &self.service.store;
        let mnemonic = system.mnemonic.clone();
        if !system.queue(uses_ftp).has_due.swap(false, Ordering::Relaxed) {
            let next = store.read_now(|db| store::hub_messages::next_due(db, &mnemonic, uses_ftp))?;
            if let Some(rest) = self.time_until(next.map(|next| next.at)) {
                return Ok(rest);
            }
        }
        let term = self.service.leases.term;
        let take = move |db: &mut Db| {
            let Some(id) = store::hub_messages::lock_next_due(db, &mnemonic, uses_ftp, now())? else {
                return Ok(None);
            };
            let Some(lease) = leases::take(db, JobTable::HubMessages, id, term)? else { return Ok(None) };
            Ok(Some((lease, store::hub_messages::find(db, id)?.ok_or(StoreError::Missing)?)))
        };
        let Some((lease, message)) = self.commit(system, take)? else { return Ok(SHORTEST_SLEEP) };
        // The job is loaded after the lease is committed, so that a bad one puts off that message alone.
        let job = || store.read_now(|db| Job::load(db, &message));
        self.with_lease(system, lease, &message, || match message.state {
            HubMessageState::Queued => self.send(system, job()?),
            HubMessageState::Pending => self.complete(system, job()?),
            HubMessageState::Untrusted => self.reconsider(system, &message),
            _ => self.acknowledge(system, &message),
        })?;
        // If more is due, the commit that ended this job has woken a worker.
        Ok(store.sleep_until(None))
    }

    /// Renews the lease for as long as the work takes. The work must end it, with [`Participant::finish_job`].
    pub(super) fn with_lease(
        &self,
        system: &System,
        lease: Lease,
        message: &HubMessage,
        work: impl FnOnce() -> StoreResult<()>,
    ) -> StoreResult<()> {
        let _renewal = self.service.leases.keep_renewing(lease);
        let _span = super::span(message.exchange_id);
        let result = work();
        if let Err(error) = &result {
            // If this fails too, the lease runs out.
            let _ = self.put_off(system, message, Text::verbatim(error.to_string()));
        }
        result
    }

    /// `None` if it is due now.
    pub(super) fn time_until(&self, due_at: Option<i64>) -> Option<Duration> {
        Some(self.service.store.sleep_until(due_at)).filter(|rest| !rest.is_zero())
    }

    /// Writes. If a message is due afterwards, one idle worker is woken. If that worker finds work, it wakes another.
    pub(super) fn commit<T: Send + 'static>(
        &self,
        system: &System,
        mut work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        let mnemonic = system.mnemonic.clone();
        let (result, due, has_news) = self.service.store.write_now(move |db| {
            db.has_new_inbox_item = false;
            let result = work(db)?;
            let due = [
                store::hub_messages::next_due(db, &mnemonic, false)?,
                store::hub_messages::next_due(db, &mnemonic, true)?,
            ];
            Ok((result, due, db.has_new_inbox_item))
        })?;
        for (uses_ftp, due) in [false, true].into_iter().zip(due) {
            if let Some(NextDue { at, is_leased: false }) = due {
                let queue = system.queue(uses_ftp);
                queue.has_due.store(at <= now(), Ordering::Relaxed);
                queue.wakeup.wake_one();
            }
        }
        if has_news {
            self.wake_inbox_readers();
        }
        Ok(result)
    }

    /// Ends the lease on a message, in one transaction with the outcome of the work. If the lease has run out and passed
    /// to another worker, nothing is changed.
    pub(super) fn finish_job(
        &self,
        system: &System,
        message: &HubMessage,
        mut change: impl FnMut(&mut ExchangeTx<'_>, i64) -> StoreResult<()> + Send + 'static,
    ) -> StoreResult<()> {
        self.change_leased(system, message, move |tx, id| {
            let message = tx.message(id)?;
            message.lease = None;
            message.due_at = None;
            change(tx, id)
        })?;
        Ok(())
    }

    /// Changes a message if this worker still has its lease, and says whether it had.
    pub(super) fn change_leased(
        &self,
        system: &System,
        message: &HubMessage,
        mut change: impl FnMut(&mut ExchangeTx<'_>, i64) -> StoreResult<()> + Send + 'static,
    ) -> StoreResult<bool> {
        let exchange_id = message.exchange_id;
        let id = message.id;
        let lease = message.lease;
        self.commit(system, move |db| {
            let mut tx = ExchangeTx::open(db, exchange_id)?;
            if tx.message(id)?.lease != lease {
                return Ok(false);
            }
            change(&mut tx, id)?;
            tx.close()?;
            Ok(true)
        })
    }

    /// Leaves the message as it is, to be tried again after a pause.
    pub(super) fn put_off(&self, system: &System, message: &HubMessage, reason: Text) -> StoreResult<()> {
        let due_at = self.pauses().next_attempt(message.attempts);
        self.finish_job(system, message, move |tx, id| tx.put_off(id, due_at, &reason))
    }
}

impl Job {
    fn load(db: &mut Db, message: &HubMessage) -> StoreResult<Self> {
        let details = Details::load(db, message.id)?;
        Ok(Self { message: message.clone(), details, files: store::files::of_message(db, message.id)? })
    }
}
