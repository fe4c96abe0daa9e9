//! The embedded database: its files, and how it is connected to.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use diesel_migrations::{EmbeddedMigrations, embed_migrations};

use super::connection::{NumberRow, Pool, Sql, pool};
use super::reserve::Reserve;
use super::{Db, StoreError, StoreResult, long_write, migrations};

pub const FILE_NAME: &str = "smev.db";
/// Each process that has the database open holds a shared lock on this file.
pub const LOCK_NAME: &str = "smev.lock";
/// A writer locks this file while it waits for the database's own lock: see [`Db::begin_write`].
const QUEUE_NAME: &str = "smev.queue";
/// This file says that the data have been moved to PostgreSQL.
pub const MOVED_NAME: &str = "smev.moved";
/// How many requests may read at once. Workers read besides these.
pub const MAX_ASYNC_READS: usize = 4;

const MIGRATIONS: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const MAX_READERS: u32 = 32;
/// `synchronous = FULL` syncs the log at every commit, so that a commit survives a power cut and not only a crash.
/// `secure_delete` is for retention: without it a row leaves a copy of itself behind whenever it grows.
const WRITER_PRAGMAS: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
    PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -16384;
    PRAGMA wal_autocheckpoint = 16384; PRAGMA journal_size_limit = 134217728;";

pub struct Database {
    pub path: PathBuf,
    pub reserve: Arc<Reserve>,
    /// One connection, which writes in steps.
    pub long_writer: Pool,
    /// Kept open, since closing any handle of the database drops the process's POSIX locks on it.
    _file: File,
    _lock: File,
}

#[derive(QueryableByName)]
struct Checkpoint {
    #[diesel(sql_type = BigInt)]
    busy: i64,
}

#[diesel::declare_sql_function]
extern "SQL" {
    /// Lets a migration call [`super::id_key::id_key`].
    fn id_key(id: Text) -> Text;
}

impl Database {
    pub fn open(folder: &Path, reserve_bytes: u64) -> StoreResult<Self> {
        let path = folder.join(FILE_NAME);
        let cannot_open = |error: io::Error| StoreError::cannot_open(path.display(), error);
        crate::private::folder(folder).map_err(cannot_open)?;
        let lock = crate::private::file(&folder.join(LOCK_NAME)).map_err(cannot_open)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock_shared() {
            return Err(StoreError::cannot_open(path.display(), "it is being moved"));
        }
        if folder.join(MOVED_NAME).exists() {
            return Err(StoreError::Moved(folder.join(MOVED_NAME)));
        }
        // SQLite gives its log the permissions of this file.
        let file = crate::private::file(&path).map_err(cannot_open)?;
        let reserve = Arc::new(Reserve::open(folder, reserve_bytes).map_err(cannot_open)?);
        migrate(&path)?;
        let long_writer = {
            let path = path.clone();
            let reserve = reserve.clone();
            pool(1, move || long_write::prepare(connect_to_write(&path)?, reserve.clone()))
        };
        Ok(Self { path, reserve, long_writer, _file: file, _lock: lock })
    }

    pub fn pool_for_writing(&self) -> Pool {
        let path = self.path.clone();
        pool(1, move || connect_to_write(&path))
    }

    pub fn pool_for_reading(&self) -> Pool {
        let path = self.path.clone();
        pool(MAX_READERS, move || connect(&path, "PRAGMA query_only = ON;"))
    }

    /// Moves the log into the database and cuts it to nothing. Says whether that was done: a long read prevents it.
    pub fn empty_log(&self) -> StoreResult<bool> {
        // Writers are held up by the last checkpoint, so the first does most of the work, and the wait is short.
        let mut sql = establish(&self.path, "PRAGMA wal_checkpoint(PASSIVE); PRAGMA busy_timeout = 200;")?;
        let checkpoint: Checkpoint =
            diesel::sql_query("PRAGMA wal_checkpoint(TRUNCATE)").get_result(&mut sql)?;
        Ok(checkpoint.busy == 0)
    }
}

pub fn pending_migrations(folder: &Path) -> StoreResult<Option<usize>> {
    let path = folder.join(FILE_NAME);
    if !path.try_exists().map_err(|error| StoreError::cannot_open(path.display(), error))? {
        return Ok(None);
    }
    migrations::count_pending(&mut establish(&path, "")?, &MIGRATIONS, &path.display().to_string())
}

/// Applies the migrations, and gives a connection for writing.
pub fn migrate(path: &Path) -> StoreResult<Db> {
    // What a migration drops may hold personal data.
    let mut sql = establish(path, "PRAGMA secure_delete = ON;")?;
    id_key_utils::register_impl(&mut sql, |id: String| super::id_key::id_key(&id))?;
    migrations::run(&mut sql, MIGRATIONS, &path.display().to_string())?;
    if let Err(error) = make_shrinkable(&mut sql) {
        tracing::warn!(%error, "the database's file cannot shrink until a start has room to copy it");
    }
    sql.batch_execute(WRITER_PRAGMAS).map_err(|error| StoreError::cannot_open(path.display(), error))?;
    Ok(Db::new(Sql::Sqlite(sql)))
}

/// A file that was made without `auto_vacuum` gets it only by being written anew.
fn make_shrinkable(sql: &mut SqliteConnection) -> QueryResult<()> {
    let mode = diesel::sql_query("SELECT auto_vacuum AS value FROM pragma_auto_vacuum");
    if mode.get_result::<NumberRow>(sql)?.value == 0 {
        sql.batch_execute("PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")?;
    }
    Ok(())
}

fn connect_to_write(path: &Path) -> StoreResult<Db> {
    let mut db = connect(path, WRITER_PRAGMAS)?;
    db.queue = Some(crate::private::file(&path.with_file_name(QUEUE_NAME))?);
    Ok(db)
}

pub fn connect(path: &Path, pragmas: &str) -> StoreResult<Db> {
    Ok(Db::new(Sql::Sqlite(establish(path, pragmas)?)))
}

pub fn establish(path: &Path, pragmas: &str) -> StoreResult<SqliteConnection> {
    let cannot_open = |reason: &dyn std::fmt::Display| StoreError::cannot_open(path.display(), reason);
    let absolute = std::path::absolute(path).map_err(|error| cannot_open(&error))?;
    let name = absolute.to_str().ok_or_else(|| cannot_open(&"its path is not valid Unicode"))?;
    let mut sql = SqliteConnection::establish(name).map_err(|error| cannot_open(&error))?;
    sql.batch_execute(&format!("PRAGMA busy_timeout = 5000; {pragmas}"))
        .map_err(|error| cannot_open(&error))?;
    Ok(sql)
}
