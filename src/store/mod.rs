//! The database, SQLite or PostgreSQL: the only place with SQL.

mod audit;
mod browse;
mod clocks;
mod connection;
mod credentials;
mod erase;
mod exchanges;
mod files;
mod inbox;
pub mod intake;
mod journal;
mod keys;
mod lanes;
mod letters;
mod postgres;
mod queues;
mod records;
mod registers;
mod requests;
pub mod roaming;
mod scope;
mod sieve;
mod sqlite;
mod statements;
mod survey;
mod tables;
pub mod transfer;
mod wires;
mod words;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub use audit::{AuditEntry, AuditQuery};
pub use browse::Place;
pub use connection::Db;
pub use credentials::{Credential, CredentialSort};
pub use exchanges::{Event, ExchangeQuery, ExchangeRow, ExchangeState, Role};
pub use files::StoredFile;
pub use inbox::{InboxItem, InboxQuery};
pub use journal::{Bodies, Message, MessageQuery, NewMessage, NewRepeat};
pub use lanes::{Backlog, Lane, Mark, Source};
pub use letters::{Letter, LetterState, Sort};
pub use queues::{Entry, Queue, Selector};
pub use records::{KeyRange, NewRecord, Record, RecordMarks, RecordQuery};
pub use scope::{Owner, Scope};
pub use survey::{Survey, Tally};
use tokio::sync::Semaphore;
pub use wires::WirePart;

use crate::config::Config;

/// The channel of whatever comes or leaves through the hub.
pub const HUB_CHANNEL: &str = "smev";
pub const HOUR_MILLIS: i64 = 3600 * 1000;
pub const DAY_MILLIS: i64 = 24 * HOUR_MILLIS;
/// How many requests may read SQLite at once. Workers read besides these.
const MAX_READERS: usize = 4;

pub struct Store {
    engine: Arc<Engine>,
    /// Turns for async callers, each of whom then takes up a thread.
    turns: Semaphore,
    /// Whether the last write failed.
    is_ailing: AtomicBool,
}

enum Engine {
    Sqlite(sqlite::Engine),
    Postgres(postgres::Pool),
}

/// Newest first. `next` is the `before` of the following page.
pub struct Page<T> {
    pub items: Vec<T>,
    pub total: i64,
    pub next: Option<i64>,
}

#[derive(Clone, Copy)]
pub struct Window {
    pub before: Option<i64>,
    pub limit: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("database: {0}")]
    Query(#[from] diesel::result::Error),
    #[error("cannot open the database {name}: {reason}")]
    Open { name: String, reason: String },
    #[error("the database {name} was written by a newer smev (migration {migration}); it is left untouched")]
    Newer { name: String, migration: String },
    #[error("this store has been moved to PostgreSQL: set database.url, or remove {} to go back to it", .0.display())]
    Moved(PathBuf),
    #[error("the database is locked or busy")]
    Busy,
    #[error("a row that should be in the database is missing")]
    Missing,
    /// serde's own message may quote the data.
    #[error("stored JSON cannot be read, at column {}", .0.column())]
    Json(#[from] serde_json::Error),
    #[error("{0}")]
    File(#[from] std::io::Error),
    #[error("the database has stopped")]
    Stopped,
}

impl Store {
    /// Creates the tables if need be, and brings them up to date.
    pub fn open(config: &Config) -> Result<Self, StoreError> {
        let url = &config.database.url;
        let size = usize::from(config.database.connections);
        let (engine, turns) = if url.is_empty() {
            (Engine::Sqlite(sqlite::Engine::open(&config.data)?), MAX_READERS)
        } else {
            (Engine::Postgres(postgres::Pool::open(url, size)?), size)
        };
        Ok(Self { engine: engine.into(), turns: Semaphore::new(turns), is_ailing: false.into() })
    }

    /// How many [`Store::open`] would apply. `None` if there are no tables yet.
    pub fn pending_migrations(config: &Config) -> Result<Option<usize>, StoreError> {
        match config.database.url.as_str() {
            "" => sqlite::pending_migrations(&config.data),
            url => postgres::Pool::pending_migrations(url),
        }
    }

    /// A path, or an address without its password.
    pub fn name(&self) -> String {
        match &*self.engine {
            Engine::Sqlite(engine) => engine.path.display().to_string(),
            Engine::Postgres(pool) => pool.name.clone(),
        }
    }

    /// Whether other nodes may be at work on it.
    pub fn is_shared(&self) -> bool {
        matches!(*self.engine, Engine::Postgres(_))
    }

    /// How long a worker may rest before work that is due then, if any is. A bell ends a rest early, but another
    /// node has none to ring, and neither has a killed process whose last commit was still on its way.
    pub fn rest_until(&self, due_at: Option<i64>) -> Duration {
        let longest = if self.is_shared() { 500 } else { 5000 };
        Duration::from_millis(
            due_at.map_or(longest, |at| at.saturating_sub(now()).clamp(0, longest)).unsigned_abs(),
        )
    }

    /// Returns once the work is durable. It may be run again after a rollback, so it must have no other effect.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        self.noted(match &*self.engine {
            Engine::Sqlite(engine) => {
                engine.writer.submit(false, work).await.map_err(|_| StoreError::Stopped)?.0
            }
            Engine::Postgres(_) => self.offload(|engine| engine.write(work)).await,
        })
    }

    /// As [`Store::read`], for work that looks records up by their keys.
    pub async fn search<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        if !self.is_shared() && !self.read(Db::is_indexed).await? {
            self.write(Db::index_keys).await?;
        }
        self.read(work).await
    }

    /// Runs on one snapshot, off the async workers.
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        self.offload(|engine| engine.read(work)).await
    }

    /// As [`Store::write`], for a thread that may block. Under load it waits a few milliseconds to share its commit.
    pub fn write_now<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        self.noted(self.engine.write(work))
    }

    /// As [`Store::read`], for a thread that may block.
    pub fn read_now<T>(&self, work: impl FnOnce(&mut Db) -> Result<T, StoreError>) -> Result<T, StoreError> {
        self.engine.read(work)
    }

    /// As [`Store::search`], for a thread that may block.
    pub fn search_now<T>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        if !self.is_shared() && !self.read_now(Db::is_indexed)? {
            self.write_now(Db::index_keys)?;
        }
        self.read_now(work)
    }

    /// SQLite's log keeps old copies of the pages that an erasure changed. Says whether they are gone. It blocks.
    pub fn empty_log(&self) -> Result<bool, StoreError> {
        match &*self.engine {
            Engine::Sqlite(engine) => engine.empty_log(),
            Engine::Postgres(_) => Ok(true),
        }
    }

    /// Fails if the last write did and another would too. It blocks.
    pub fn check_writable(&self) -> Result<(), StoreError> {
        if self.is_ailing.load(Ordering::Relaxed) { self.write_now(Db::probe) } else { Ok(()) }
    }

    async fn offload<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Engine) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        let turn = tokio::time::timeout(postgres::PATIENCE * 3, self.turns.acquire()).await;
        let _turn = turn.map_err(|_| StoreError::Busy)?;
        let engine = self.engine.clone();
        tokio::task::spawn_blocking(move || work(&engine)).await.map_err(|_| StoreError::Stopped)?
    }

    fn noted<T>(&self, written: Result<T, StoreError>) -> Result<T, StoreError> {
        self.is_ailing.store(written.is_err(), Ordering::Relaxed);
        written
    }
}

impl Engine {
    fn write<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        match self {
            Self::Sqlite(engine) => {
                engine.writer.submit(true, work).blocking_recv().map_err(|_| StoreError::Stopped)?.0
            }
            Self::Postgres(pool) => pool.write(work),
        }
    }

    fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T, StoreError>) -> Result<T, StoreError> {
        match self {
            Self::Sqlite(engine) => engine.read(work),
            Self::Postgres(pool) => pool.read(work),
        }
    }
}

/// Milliseconds since 1970, as the tables keep time.
pub fn now() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

impl Window {
    /// Everything, as one page.
    pub const WHOLE: Self = Self { before: None, limit: i32::MAX as usize };
}

impl<T> Page<T> {
    pub fn try_map<U>(self, view: impl FnMut(T) -> Result<U, StoreError>) -> Result<Page<U>, StoreError> {
        Ok(Page {
            items: self.items.into_iter().map(view).collect::<Result<_, _>>()?,
            total: self.total,
            next: self.next,
        })
    }

    /// `rows` were loaded with one more than the limit, to see whether a page follows.
    fn of(mut rows: Vec<T>, total: i64, window: Window, id: impl Fn(&T) -> i64) -> Self {
        let has_more = rows.len() > window.limit;
        rows.truncate(window.limit);
        Self { next: rows.last().filter(|_| has_more).map(id), items: rows, total }
    }
}

fn cannot_open(name: impl std::fmt::Display, reason: impl ToString) -> StoreError {
    StoreError::Open {
        name: name.to_string(),
        reason: reason.to_string().split_whitespace().collect::<Vec<_>>().join(" "),
    }
}
