//! The database, SQLite or PostgreSQL: the only place with SQL.
//!
//! Each public module holds the queries for one sort of row. A query is a function that takes a [`Db`], and its caller
//! owns the transaction, which [`Store`] runs.

pub mod audit;
pub mod bodies;
pub mod browse;
pub mod clocks;
mod connection;
pub mod counts;
pub mod credentials;
mod dictionary;
pub mod envelopes;
mod error;
pub mod events;
pub mod exchanges;
pub mod files;
pub mod flags;
pub mod health;
pub mod hub_messages;
mod id_key;
pub mod inbox;
pub mod intake;
pub mod journal;
pub mod leases;
mod locks;
mod long_write;
pub mod mentions;
pub mod messages;
mod migrations;
mod packing;
mod page;
mod postgres;
pub mod records;
pub mod refusals;
pub mod registers;
mod reserve;
pub mod restore;
pub mod retention;
pub mod roaming;
pub mod sandbox;
mod scope;
pub mod spent_ids;
mod sqlite;
mod tables;
mod text_enum;
pub mod transfer;
pub mod upgrade;
mod writer;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub use audit::{AuditEntry, AuditQuery};
pub use bodies::{NewBodies, NewRepeat, StoredReply};
pub use browse::Place;
pub use connection::Db;
pub use credentials::{Credential, CredentialType};
pub use envelopes::EnvelopePart;
pub use error::{StoreError, StoreResult};
pub use events::{Event, EventType};
pub use exchanges::{ExchangeQuery, ExchangeRow, ExchangeState, Role};
pub use files::StoredFile;
pub use flags::Flag;
pub use hub_messages::{HubMessage, HubMessageState, MessageType};
pub use inbox::{InboxItem, InboxQuery};
pub use journal::{Backlog, Position, Source};
pub use messages::{Direction, Message, MessageQuery, MessageState, NewMessage};
pub use packing::Packed;
pub use page::{Page, Window};
pub use records::{KeyRange, NewRecord, Record, RecordMarks, RecordQuery};
pub use sandbox::{Entry, Queue, Selector};
pub use scope::{Owner, Scope};
use tokio::sync::Semaphore;

use self::connection::{POOL_TIMEOUT, Pool};
use self::writer::Writers;
use crate::config::Config;
use crate::{memory, supervision};

/// The channel of whatever comes or leaves through the hub.
pub const HUB_CHANNEL: &str = "smev";
pub const HOUR_MILLIS: i64 = 3600 * 1000;
pub const DAY_MILLIS: i64 = 24 * HOUR_MILLIS;
/// How many rows, or values of a list, go into one statement.
const CHUNK: usize = 500;
/// A bulk job writes for about this long at a time, and then lets other writers in.
const STEP_TIME: Duration = Duration::from_millis(25);

/// The fields are in the order in which they must be dropped.
pub struct Store {
    writers: Writers,
    readers: Pool,
    /// Limits how many async callers read at once, since each takes up a thread.
    async_reads: Semaphore,
    has_last_write_failed: AtomicBool,
    database: Database,
}

enum Database {
    Sqlite(sqlite::Database),
    Postgres(postgres::Database),
}

impl Store {
    /// Creates the tables if need be, and brings them up to date.
    pub fn open(config: &Config) -> StoreResult<Self> {
        let (database, writers, readers, max_reads) = if config.database.url.is_empty() {
            let database = sqlite::Database::open(&config.data, config.retention.reserve_bytes)?;
            let writers = Writers::start(&database.pool_for_writing(), 1)?;
            let readers = database.pool_for_reading();
            (Database::Sqlite(database), writers, readers, sqlite::MAX_ASYNC_READS)
        } else {
            let database = postgres::Database::new(&config.database.url);
            database.migrate()?;
            let connections = config.database.connections;
            // With few writers, more requests share each commit. Their connections are their own, so no read holds them up.
            let writing = connections.div_ceil(4);
            let reading = (connections - writing).max(1);
            let writers = Writers::start(&database.pool(writing.into()), writing.into())?;
            let readers = database.pool(reading.into());
            (Database::Postgres(database), writers, readers, reading.into())
        };
        let async_reads = Semaphore::new(max_reads);
        Ok(Self { writers, readers, async_reads, has_last_write_failed: false.into(), database })
    }

    /// How many migrations [`Store::open`] would apply. `None` if there are no tables yet.
    pub fn pending_migrations(config: &Config) -> StoreResult<Option<usize>> {
        match config.database.url.as_str() {
            "" => sqlite::pending_migrations(&config.data),
            url => postgres::Database::new(url).pending_migrations(),
        }
    }

    /// A path, or an address without its password.
    pub fn name(&self) -> String {
        match &self.database {
            Database::Sqlite(database) => database.path.display().to_string(),
            Database::Postgres(database) => database.name.clone(),
        }
    }

    /// Whether other nodes may be using this database.
    pub fn is_shared(&self) -> bool {
        matches!(self.database, Database::Postgres(_))
    }

    /// How long a worker may sleep if its next job is due at `due_at`. The sleep has a limit because nothing wakes a
    /// worker for a job that another process commits.
    pub fn sleep_until(&self, due_at: Option<i64>) -> Duration {
        let longest = if self.is_shared() { 500 } else { 5000 };
        let millis = due_at.map_or(longest, |at| at.saturating_sub(now()).clamp(0, longest));
        Duration::from_millis(millis.unsigned_abs())
    }

    /// Returns once the work is durable. The work may be run again after a rollback, so it must have no other effect.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        self.check_room()?;
        let result = self.writers.submit(work).await.unwrap_or(Err(StoreError::Stopped));
        self.has_last_write_failed.store(result.is_err(), Ordering::Relaxed);
        result
    }

    /// Runs the work on one snapshot, off the async workers. If the work lacks memory for something that it loads, it
    /// waits for that with no connection held, and is run again.
    pub async fn read<T: Send + 'static>(
        &self,
        mut work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        let earlier = memory::charges();
        loop {
            let waiting = tokio::time::timeout(POOL_TIMEOUT * 3, self.async_reads.acquire());
            let permit = waiting.await.map_err(|_| StoreError::Busy)?;
            let readers = self.readers.clone();
            let result;
            (result, work) = crate::blocking::run(move || (read_once(&readers, &mut work), work)).await?;
            drop(permit);
            match result.inspect_err(|_| memory::refund_to(earlier)) {
                Err(StoreError::Memory(shortage)) => shortage.wait().await?,
                result => return result,
            }
        }
    }

    /// As [`Store::write`], for a thread that may block.
    pub fn write_now<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        self.check_room()?;
        self.write_whatever_the_room(work)
    }

    /// As [`Store::read`], for a thread that may block.
    pub fn read_now<T>(&self, mut work: impl FnMut(&mut Db) -> StoreResult<T>) -> StoreResult<T> {
        with_memory(|| read_once(&self.readers, &mut work))
    }

    /// Fails if the last write failed and a new one fails too. It blocks.
    pub fn check_writable(&self) -> StoreResult<()> {
        self.check_room()?;
        if self.has_last_write_failed.load(Ordering::Relaxed) {
            self.write_now(health::probe)?;
        }
        Ok(())
    }

    fn write_whatever_the_room<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        let result = self.writers.submit(work).blocking_recv().unwrap_or(Err(StoreError::Stopped));
        self.has_last_write_failed.store(result.is_err(), Ordering::Relaxed);
        supervision::note_progress();
        result
    }

    fn sqlite(&self) -> Option<&sqlite::Database> {
        if let Database::Sqlite(database) = &self.database { Some(database) } else { None }
    }
}

fn read_once<T>(readers: &Pool, work: impl FnOnce(&mut Db) -> StoreResult<T>) -> StoreResult<T> {
    let result = readers.get()?.read(work);
    supervision::note_progress();
    result
}

/// Runs the work again for as long as it lacks memory and a wait brings that. What a failed run has loaded is refunded.
fn with_memory<T>(mut work: impl FnMut() -> StoreResult<T>) -> StoreResult<T> {
    let earlier = memory::charges();
    loop {
        match work().inspect_err(|_| memory::refund_to(earlier)) {
            Err(StoreError::Memory(shortage)) => shortage.wait_now()?,
            result => return result,
        }
    }
}

/// Milliseconds since 1970, as the tables keep time.
pub fn now() -> i64 {
    chrono::Utc::now().timestamp_millis()
}
