//! One budget for the memory that bodies, stored documents and replies take while they are worked on.
//!
//! Each request, and each step of a worker, runs under an [`Account`]. Whatever is about to bring a document into memory
//! first charges its size to that account, which takes a share of the [`Budget`] for it. The share is given back when the
//! work ends. Outside an account, as in a command, nothing is charged.
//!
//! A file may need far more than any share. Such a job runs alone, and [`hold`] refuses it past `limits.job_bytes`.

#[cfg(target_os = "linux")]
pub mod allocator;
mod budget;
mod machine;

use std::fs::File;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub use budget::{Budget, Share};
pub use machine::job_limit;
use smev_formats::text::{Text, text};
use tokio::sync::Semaphore;

use crate::sync::lock;

/// Parsing, checking and rewriting a document takes up to about this many times its size.
const WORKING_FACTOR: u64 = 24;
/// Of several documents one is worked on at a time, and the others are kept in forms of this many times their size.
const KEPT_FACTOR: u64 = 4;
/// Streaming a file of any size takes about as much memory as holding one of this size.
const STREAMED_BYTES: u64 = 1 << 20;
const REQUEST_PATIENCE: Duration = Duration::from_secs(10);
const LONG_PATIENCE: Duration = Duration::from_secs(120);

/// Each of these takes up one of the threads that other requests need, so there are few.
static WAITING_THREADS: Semaphore = Semaphore::const_new(16);
/// Two accounts that each hold a large share, and wait for more, might be waiting for each other. So only one may.
static WAITING_HOLDERS: Semaphore = Semaphore::const_new(1);

tokio::task_local! {
    static ACCOUNT: Account;
}

#[derive(Clone)]
pub struct Account {
    budget: Arc<Budget>,
    /// How long it waits for a share.
    patience: Duration,
    state: Arc<Mutex<State>>,
}

/// The sizes of the documents that have been charged to an account.
#[derive(Clone, Copy, Debug, Default)]
pub struct Charges {
    largest: u64,
    total: u64,
    /// Not a size of documents, but an estimate of memory.
    held: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum Shortage {
    /// The budget has no room for these charges now.
    #[error("limits.memory_bytes is taken up by other large work")]
    Busy(Charges),
    /// No waiting would help.
    #[error("the work needs more than {limit} bytes of memory (limits.job_bytes)")]
    TooLarge { limit: u64 },
}

/// How much of a file is in memory at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Whole,
    Streamed,
}

struct State {
    charges: Charges,
    share: Share,
}

impl Account {
    pub fn of_request(budget: &Arc<Budget>) -> Self {
        Self::new(budget, REQUEST_PATIENCE)
    }

    /// For work that has nobody to refuse: a worker's step, or the rest of a reply that has begun.
    pub fn of_worker(budget: &Arc<Budget>) -> Self {
        Self::new(budget, LONG_PATIENCE)
    }

    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        ACCOUNT.sync_scope(self, work)
    }

    pub async fn run_async<T>(self, work: impl Future<Output = T>) -> T {
        ACCOUNT.scope(self, work).await
    }

    fn new(budget: &Arc<Budget>, patience: Duration) -> Self {
        let state = State { charges: Charges::default(), share: Share::empty(budget) };
        Self { budget: budget.clone(), patience, state: Arc::new(Mutex::new(state)) }
    }

    fn current() -> Option<Self> {
        ACCOUNT.try_with(Self::clone).ok()
    }

    fn try_grow(&self, wanted: Charges) -> bool {
        lock(&self.state).share.try_grow(wanted.need())
    }

    fn held(&self) -> budget::Held {
        lock(&self.state).share.held()
    }
}

impl Charges {
    fn need(self) -> u64 {
        self.largest.saturating_mul(WORKING_FACTOR).max(self.total.saturating_mul(KEPT_FACTOR)).max(self.held)
    }
}

impl Shortage {
    pub fn text(&self) -> Text {
        match self {
            Self::Busy(_) => text!(
                "Сервис занят другой большой работой (limits.memory_bytes). Повторите запрос позже без изменений.",
                "The service is busy with other large work (limits.memory_bytes). Send the request again later, unchanged."
            ),
            Self::TooLarge { limit } => text!(
                "Превышен предел: на одну работу сервис даёт не более {limit} байт памяти (limits.job_bytes), а этой нужно больше. Разделите данные, поднимите предел или выполните её командой smev: у команд такого предела нет.",
                "Limit exceeded: the service gives one job at most {limit} bytes of memory (limits.job_bytes), and this one needs more. Split the data, raise the limit, or do it with an smev command, which has no such limit."
            ),
        }
    }

    /// Waits until the account has the share that it lacked, so that the same charges then succeed.
    pub async fn wait(self) -> Result<(), Self> {
        let Self::Busy(wanted) = self else { return Err(self) };
        let Some(account) = Account::current() else { return Ok(()) };
        let Ok(_holder) = account.held().is_large().then(|| WAITING_HOLDERS.try_acquire()).transpose() else {
            return Err(self);
        };
        let deadline = tokio::time::Instant::now() + account.patience;
        loop {
            let freed = account.budget.next_freed();
            if account.try_grow(wanted) {
                return Ok(());
            }
            if tokio::time::timeout_at(deadline, freed).await.is_err()
                || deadline < tokio::time::Instant::now()
            {
                return Err(self);
            }
        }
    }

    /// As [`Shortage::wait`], for a thread that may block.
    pub fn wait_now(self) -> Result<(), Self> {
        let Self::Busy(wanted) = self else { return Err(self) };
        let Some(account) = Account::current() else { return Ok(()) };
        let holder = account.held().is_large().then(|| WAITING_HOLDERS.try_acquire()).transpose();
        let thread =
            (account.patience == REQUEST_PATIENCE).then(|| WAITING_THREADS.try_acquire()).transpose();
        if holder.is_err() || thread.is_err() {
            return Err(self);
        }
        let deadline = Instant::now() + account.patience;
        while !account.try_grow(wanted) {
            if Instant::now() >= deadline {
                return Err(self);
            }
            account.budget.wait_for_room(account.held(), wanted.need(), deadline);
        }
        Ok(())
    }
}

/// Charges a document of this size. It never waits, so it may be called inside a transaction.
pub fn charge(bytes: u64) -> Result<(), Shortage> {
    raise(|old| Charges { largest: old.largest.max(bytes), total: old.total.saturating_add(bytes), ..old })
}

/// Charges so many more bytes of memory, for work that no limit on a document's size keeps small. It never waits.
pub fn hold(bytes: u64) -> Result<(), Shortage> {
    raise(|old| Charges { held: old.held.saturating_add(bytes), ..old })
}

/// As [`hold`], but waits for room. It blocks.
pub fn hold_now(bytes: u64) -> Result<(), Shortage> {
    let Err(shortage) = hold(bytes) else { return Ok(()) };
    shortage.wait_now()?;
    hold(bytes)
}

/// Runs work that reads a user's file, and holds what the formats library says that it needs. It blocks. After a shortage
/// the work's result is dropped, so the work must have no other effect.
pub fn metered<T>(work: impl FnOnce() -> T) -> Result<T, Shortage> {
    smev_formats::memory::metered(hold_now, work)
}

/// As [`charge`], but waits for room.
pub async fn reserve(bytes: u64) -> Result<(), Shortage> {
    let Err(shortage) = charge(bytes) else { return Ok(()) };
    shortage.wait().await?;
    charge(bytes)
}

/// As [`reserve`], for a thread that may block.
pub fn reserve_now(bytes: u64) -> Result<(), Shortage> {
    let Err(shortage) = charge(bytes) else { return Ok(()) };
    shortage.wait_now()?;
    charge(bytes)
}

/// As [`reserve_now`], for a file that is about to be read.
pub fn reserve_file(file: &File, reading: Reading) -> Result<(), Shortage> {
    // A file that cannot tell its size may be of any.
    let size = file.metadata().map_or(u64::MAX, |metadata| metadata.len());
    reserve_now(if reading == Reading::Whole { size } else { size.min(STREAMED_BYTES) })
}

/// What has been charged so far, for [`refund_to`].
pub fn charges() -> Charges {
    Account::current().map_or_else(Charges::default, |account| lock(&account.state).charges)
}

/// Takes back the later charges, whose documents have been dropped.
pub fn refund_to(earlier: Charges) {
    if let Some(account) = Account::current() {
        let mut state = lock(&account.state);
        state.charges = earlier;
        state.share.shrink(earlier.need());
    }
}

/// For one of many pieces of work, which keeps none of the documents that it loads.
pub fn briefly<T>(work: impl FnOnce() -> T) -> T {
    let earlier = charges();
    let result = work();
    refund_to(earlier);
    result
}

/// For a worker that is about to wait for the network, which may take long, and may lead back to this service. The bytes
/// that it goes on holding are bounded by the number of workers.
pub fn release() {
    refund_to(Charges::default());
}

/// Makes work that will run on another thread stay under this account.
pub fn inherit<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let account = Account::current();
    move || match account {
        Some(account) => account.run(work),
        None => work(),
    }
}

fn raise(raised: impl FnOnce(Charges) -> Charges) -> Result<(), Shortage> {
    let Some(account) = Account::current() else { return Ok(()) };
    let mut state = lock(&account.state);
    let wanted = raised(state.charges);
    let limit = account.budget.job_bytes;
    if wanted.held > limit {
        return Err(Shortage::TooLarge { limit });
    }
    if !state.share.try_grow(wanted.need()) {
        return Err(Shortage::Busy(wanted));
    }
    state.charges = wanted;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;

    #[test]
    fn work_waits_for_its_share_and_gets_it_when_other_work_ends() {
        let budget = Budget::new(16 * MIB, 64 * MIB);
        let first = Account::of_request(&budget);
        first.clone().run(|| charge(MIB)).unwrap();
        let second = Account::of_worker(&budget);
        assert!(second.clone().run(|| charge(MIB)).is_err());
        let waiting = std::thread::spawn(|| second.run(|| reserve_now(MIB)));
        drop(first);
        waiting.join().unwrap().unwrap();
        assert_eq!(budget.taken(), 0);
    }

    #[test]
    fn work_that_gets_no_share_in_time_is_refused() {
        let budget = Budget::new(16 * MIB, 64 * MIB);
        let first = Account::of_request(&budget);
        first.clone().run(|| charge(MIB)).unwrap();
        assert!(Account::new(&budget, Duration::ZERO).run(|| reserve_now(MIB)).is_err());
    }

    #[test]
    fn a_job_may_outgrow_its_share_up_to_the_limit_and_then_runs_alone() {
        let budget = Budget::new(16 * MIB, 64 * MIB);
        let first = Account::of_request(&budget);
        first.clone().run(|| hold(64 * MIB)).unwrap();
        assert!(matches!(Account::of_request(&budget).run(|| hold(10 * MIB)), Err(Shortage::Busy(_))));
        assert!(matches!(first.run(|| hold_now(1)), Err(Shortage::TooLarge { .. })));
    }

    #[test]
    fn a_refund_frees_the_later_charges_alone() {
        let budget = Budget::new(16 * MIB, 64 * MIB);
        Account::of_request(&budget).run(|| {
            charge(100).unwrap();
            let earlier = charges();
            charge(MIB).unwrap();
            refund_to(earlier);
            assert_eq!(budget.taken(), 100 * WORKING_FACTOR);
        });
    }
}
