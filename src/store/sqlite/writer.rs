//! The one thread that writes. Whatever is waiting goes into one transaction, so many requests share one sync to disk.

use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use super::upkeep::{COMMITS_A_ROUND, Signal};
use crate::store::{Db, StoreError};

/// `synchronous = FULL` syncs the log at every commit, so a commit survives a power cut and not only a crash.
/// The cache is small because SQLite walks all of it at each commit. `secure_delete` is for retention: without it a
/// row leaves a copy of itself behind whenever it grows, long before it is erased.
pub const PRAGMAS: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;
    PRAGMA temp_store = MEMORY; PRAGMA cache_size = -4096; PRAGMA wal_autocheckpoint = 8192; PRAGMA journal_size_limit = 134217728;";
const MAX_GROUP: usize = 256;
const PATIENCE_A_JOB: Duration = Duration::from_micros(500);
const MAX_PATIENCE: Duration = Duration::from_millis(20);

pub struct Writer {
    jobs: Option<mpsc::Sender<Box<dyn Job>>>,
    thread: Option<JoinHandle<()>>,
}

trait Job: Send {
    fn is_patient(&self) -> bool;
    fn run(&mut self, db: &mut Db) -> Result<(), StoreError>;
    /// `outcome` is that of the transaction.
    fn finish(self: Box<Self>, outcome: Result<(), StoreError>);
}

struct Pending<T, F> {
    work: F,
    is_patient: bool,
    result: Option<T>,
    reply: oneshot::Sender<(Result<T, StoreError>, F)>,
}

impl Writer {
    pub fn start(mut db: Db, upkeep: Signal) -> std::io::Result<Self> {
        let (jobs, queue) = mpsc::channel();
        let thread = std::thread::Builder::new().name("store".to_owned()).spawn(move || {
            let mut open_until = Instant::now();
            for (count, first) in queue.iter().enumerate() {
                let group = gather(first, &queue, open_until);
                let began = Instant::now();
                let size = commit_group(&mut db, group, &queue);
                open_until = Instant::now() + patience(size, began.elapsed());
                if count % COMMITS_A_ROUND == 0 {
                    let _ = upkeep.try_send(true);
                }
            }
        })?;
        Ok(Self { jobs: Some(jobs), thread: Some(thread) })
    }

    /// The answer holds the work's result and the work itself. There is none if the writer has stopped.
    pub fn submit<T: Send + 'static, F: FnMut(&mut Db) -> Result<T, StoreError> + Send + 'static>(
        &self,
        is_patient: bool,
        work: F,
    ) -> oneshot::Receiver<(Result<T, StoreError>, F)> {
        let (reply, answer) = oneshot::channel();
        let _ = self
            .jobs
            .as_ref()
            .map(|jobs| jobs.send(Box::new(Pending { work, is_patient, result: None, reply })));
        if let Some(writer) = self.thread.as_ref().filter(|_| !is_patient) {
            writer.thread().unpark();
        }
        answer
    }
}

/// Waits for the jobs that are queued, and closes the database.
impl Drop for Writer {
    fn drop(&mut self) {
        self.jobs = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// How long a group of patient jobs stays open, by the last group's size and time. A lone caller never waits. Under
/// load many share a commit, but they wait for less than it takes: if all were waiting, the cores would be idle.
fn patience(size: usize, took: Duration) -> Duration {
    (PATIENCE_A_JOB * (size as u32 - 1)).min(took * 2 / 3).min(MAX_PATIENCE)
}

/// It sleeps without listening to the queue, since waking for each job would cost as much as running it.
fn gather(first: Box<dyn Job>, queue: &mpsc::Receiver<Box<dyn Job>>, until: Instant) -> Vec<Box<dyn Job>> {
    let mut group = vec![first];
    loop {
        group.extend(queue.try_iter().take(MAX_GROUP - group.len()));
        let may_wait = group.len() < MAX_GROUP && group.iter().all(|job| job.is_patient());
        match until.checked_duration_since(Instant::now()).filter(|_| may_wait) {
            Some(rest) => std::thread::park_timeout(rest),
            None => return group,
        }
    }
}

/// Gives how many jobs it came to.
fn commit_group(db: &mut Db, mut group: Vec<Box<dyn Job>>, queue: &mpsc::Receiver<Box<dyn Job>>) -> usize {
    let mut has_begun = false;
    let outcome = db.transaction("BEGIN IMMEDIATE", |db| {
        has_begun = true;
        let mut done = 0;
        while let Some(job) = group.get_mut(done) {
            job.run(db)?;
            done += 1;
            group.extend(queue.try_iter().take(MAX_GROUP - group.len()));
        }
        Ok(())
    });
    let size = group.len();
    match outcome {
        Ok(()) => group.into_iter().for_each(|job| job.finish(Ok(()))),
        // If the transaction could not even begin, all that wait would only wait as long again, one after another.
        Err(error) if size == 1 || !has_begun => {
            group.extend(queue.try_iter().take(if is_busy(&error) { usize::MAX } else { 0 }));
            let mut error = Some(error);
            group.into_iter().for_each(|job| job.finish(Err(error.take().unwrap_or(StoreError::Busy))));
        }
        // One bad job must not fail its neighbours.
        Err(_) => {
            for mut job in group {
                let outcome = db.transaction("BEGIN IMMEDIATE", |db| job.run(db));
                job.finish(outcome);
            }
        }
    }
    size
}

fn is_busy(error: &StoreError) -> bool {
    matches!(error, StoreError::Query(diesel::result::Error::DatabaseError(_, details)) if details.message().contains("locked"))
}

impl<T: Send, F: FnMut(&mut Db) -> Result<T, StoreError> + Send> Job for Pending<T, F> {
    fn is_patient(&self) -> bool {
        self.is_patient
    }

    fn run(&mut self, db: &mut Db) -> Result<(), StoreError> {
        self.result = Some((self.work)(db)?);
        Ok(())
    }

    /// The closure goes back too, so that freeing what it holds does not take this thread's time.
    fn finish(self: Box<Self>, outcome: Result<(), StoreError>) {
        let Self { work, result, reply, .. } = *self;
        let _ = reply.send((outcome.and_then(|()| result.ok_or(StoreError::Stopped)), work));
    }
}
