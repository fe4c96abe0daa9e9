//! The threads that write. A writer puts all the jobs that are waiting into one transaction, so that many requests
//! share one sync to disk. SQLite has one writer, and PostgreSQL a few.

use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;

use diesel::connection::SimpleConnection;
use diesel::result::DatabaseErrorKind;
use diesel::result::Error::DatabaseError;
use tokio::sync::oneshot;

use super::connection::Pool;
use super::{Db, StoreError, StoreResult};
use crate::supervision;
use crate::sync::lock;

const MAX_GROUP: usize = 256;
/// How many times a job is run if it keeps losing races to other transactions.
const ATTEMPTS: usize = 8;
/// Each job takes its locks in a safe order, but a group of jobs does not. So on PostgreSQL a group does not wait for a
/// lock for long. It fails instead, and its jobs are run one by one.
const SHORT_WAITS: &str = "SET LOCAL lock_timeout = '50ms'";

pub struct Writers {
    jobs: Option<mpsc::Sender<Box<dyn Job>>>,
    threads: Vec<JoinHandle<()>>,
}

type Queue = Mutex<mpsc::Receiver<Box<dyn Job>>>;

trait Job: Send {
    fn run(&mut self, db: &mut Db) -> StoreResult<()>;
    /// Tells the caller how the transaction ended.
    fn finish(self: Box<Self>, outcome: StoreResult<()>);
}

struct Submitted<T, F> {
    work: F,
    value: Option<T>,
    reply: oneshot::Sender<StoreResult<T>>,
}

impl Writers {
    pub fn start(pool: &Pool, count: usize) -> std::io::Result<Self> {
        let (jobs, queue) = mpsc::channel();
        let queue = Arc::new(Mutex::new(queue));
        let mut threads = Vec::new();
        for _ in 0..count {
            let pool = pool.clone();
            let queue = queue.clone();
            let work = move || {
                while let Some(group) = next_group(&queue) {
                    // After a panic the jobs are dropped, which tells their callers.
                    let _ = supervision::step(|| commit_group(&pool, group, &queue));
                }
            };
            threads.push(supervision::spawn("store", work)?);
        }
        Ok(Self { jobs: Some(jobs), threads })
    }

    /// The receiver gets no result if the writers have stopped.
    pub fn submit<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> oneshot::Receiver<StoreResult<T>> {
        let (reply, result) = oneshot::channel();
        if let Some(jobs) = &self.jobs {
            let _ = jobs.send(Box::new(Submitted { work, value: None, reply }));
        }
        result
    }
}

/// Waits for the jobs that are queued.
impl Drop for Writers {
    fn drop(&mut self) {
        self.jobs = None;
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }
}

/// Waits for a job, and takes those behind it too. `None` when no more will come.
fn next_group(queue: &Queue) -> Option<Vec<Box<dyn Job>>> {
    let queue = lock(queue);
    let mut group = vec![queue.recv().ok()?];
    group.extend(queue.try_iter().take(MAX_GROUP - 1));
    Some(group)
}

fn commit_group(pool: &Pool, mut group: Vec<Box<dyn Job>>, queue: &Queue) {
    if group.len() > 1 {
        let mut db = match begin(pool) {
            Ok(db) => db,
            Err(error) => return fail_all(group, queue, error),
        };
        let outcome = db.run_and_commit(|db| {
            if db.is_postgres() {
                db.sql.batch_execute(SHORT_WAITS)?;
            }
            group.iter_mut().try_for_each(|job| job.run(db))
        });
        if outcome.is_ok() {
            for job in group {
                job.finish(Ok(()));
            }
            return;
        }
    }
    // One by one, so that a bad job does not fail its neighbours.
    let mut jobs = group.into_iter();
    while let Some(mut job) = jobs.next() {
        match commit_alone(pool, |db| job.run(db)) {
            Ok(outcome) => job.finish(outcome),
            Err(error) => return fail_all([job].into_iter().chain(jobs).collect(), queue, error),
        }
    }
}

/// The outer error says that no transaction could begin.
pub fn commit_alone<T>(
    pool: &Pool,
    mut work: impl FnMut(&mut Db) -> StoreResult<T>,
) -> Result<StoreResult<T>, StoreError> {
    let mut attempt = 1;
    loop {
        match begin(pool)?.run_and_commit(&mut work) {
            Err(error) if has_lost_a_race(&error) && attempt < ATTEMPTS => attempt += 1,
            outcome => return Ok(outcome),
        }
    }
}

fn begin(pool: &Pool) -> StoreResult<impl std::ops::DerefMut<Target = Db>> {
    let mut db = pool.get()?;
    db.begin_write()?;
    Ok(db)
}

/// For when the database is out of reach. The queued jobs fail too, or each would wait as long again in its turn.
fn fail_all(mut jobs: Vec<Box<dyn Job>>, queue: &Queue, error: StoreError) {
    // If another writer holds the queue, that one is waiting for a job, and so none is queued.
    if let Ok(queue) = queue.try_lock() {
        jobs.extend(queue.try_iter());
    }
    let mut error = Some(error);
    for job in jobs {
        job.finish(Err(error.take().unwrap_or(StoreError::Busy)));
    }
}

/// Whether another transaction took a unique key first, or the two were in a deadlock. diesel has no kind for a
/// deadlock, but PostgreSQL names the lock in its details, whatever language it speaks.
fn has_lost_a_race(error: &StoreError) -> bool {
    let StoreError::Query(DatabaseError(kind, report)) = error else { return false };
    let names_a_lock = |details: &str| details.contains("ShareLock") || details.contains("ExclusiveLock");
    matches!(kind, DatabaseErrorKind::UniqueViolation) || report.details().is_some_and(names_a_lock)
}

impl<T: Send, F: FnMut(&mut Db) -> StoreResult<T> + Send> Job for Submitted<T, F> {
    fn run(&mut self, db: &mut Db) -> StoreResult<()> {
        self.value = Some(supervision::catch_panic(|| (self.work)(db))??);
        Ok(())
    }

    fn finish(self: Box<Self>, outcome: StoreResult<()>) {
        let Self { work, value, reply } = *self;
        // The work may hold the store itself, whose last owner must not be one of its own threads.
        drop(work);
        let _ = reply.send(outcome.and(value.ok_or(StoreError::Stopped)));
    }
}
