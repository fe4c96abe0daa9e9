//! The embedded database: one thread that writes, and connections that read.

mod upkeep;
mod writer;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel_migrations::{EmbeddedMigrations, embed_migrations};

use super::connection::{Sql, migrate, pending};
use super::{Db, StoreError, cannot_open};
use crate::sync::lock;

pub const FILE_NAME: &str = "smev.db";
/// Each process that has the database open holds a shared lock on this file.
pub(super) const LOCK_NAME: &str = "smev.lock";
/// Its presence says that the data now live elsewhere.
pub(super) const MOVED_NAME: &str = "smev.moved";

const MIGRATIONS: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const MAX_IDLE_READERS: usize = 12;

/// The fields are in the order in which they must be dropped.
pub(super) struct Engine {
    pub path: PathBuf,
    _upkeep: upkeep::Upkeep,
    pub writer: Arc<writer::Writer>,
    idle_readers: Mutex<Vec<Db>>,
    _file: Arc<File>,
    _lock: File,
}

#[derive(QueryableByName)]
struct Checkpoint {
    #[diesel(sql_type = diesel::sql_types::BigInt)]
    busy: i64,
}

impl Engine {
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        let path = folder.join(FILE_NAME);
        let fail = |error: io::Error| cannot_open(path.display(), error);
        crate::private::folder(folder).map_err(fail)?;
        let lock = crate::private::file(&folder.join(LOCK_NAME)).map_err(fail)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock_shared() {
            return Err(cannot_open(path.display(), "it is being moved"));
        }
        if folder.join(MOVED_NAME).exists() {
            return Err(StoreError::Moved(folder.join(MOVED_NAME)));
        }
        // SQLite gives its log the permissions of this file.
        let file = Arc::new(crate::private::file(&path).map_err(fail)?);
        let signals = mpsc::sync_channel(1);
        let writer = Arc::new(writer::Writer::start(up_to_date(&path)?, signals.0.clone()).map_err(fail)?);
        let own = connect(&path, writer::PRAGMAS)?;
        Ok(Self {
            _upkeep: upkeep::Upkeep::start(own, file.clone(), writer.clone(), signals).map_err(fail)?,
            _file: file,
            _lock: lock,
            path,
            writer,
            idle_readers: Mutex::default(),
        })
    }

    /// Moves the log into the database and cuts it to nothing. Says whether that was done: a long read prevents it.
    pub fn empty_log(&self) -> Result<bool, StoreError> {
        // Writers wait for as long as this does.
        let mut db = connect(&self.path, "PRAGMA busy_timeout = 500;")?;
        Ok(db.ask::<Checkpoint>("PRAGMA wal_checkpoint(TRUNCATE)", &[])?.iter().all(|row| row.busy == 0))
    }

    pub fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T, StoreError>) -> Result<T, StoreError> {
        let pooled = lock(&self.idle_readers).pop();
        let mut db = pooled.map_or_else(|| connect(&self.path, "PRAGMA query_only = ON;"), Ok)?;
        let result = db.transaction("BEGIN", work)?;
        let mut idle = lock(&self.idle_readers);
        if idle.len() < MAX_IDLE_READERS {
            idle.push(db);
        }
        Ok(result)
    }
}

pub(super) fn pending_migrations(folder: &Path) -> Result<Option<usize>, StoreError> {
    let path = folder.join(FILE_NAME);
    if path.try_exists().map_err(|error| cannot_open(path.display(), error))? {
        pending(&mut establish(&path, "")?, &MIGRATIONS, &path.display().to_string())
    } else {
        Ok(None)
    }
}

/// A connection for writing, to a database that has had every migration.
pub(super) fn up_to_date(path: &Path) -> Result<Db, StoreError> {
    // A page of 8 KiB holds three usual requests with their responses, where one of 4 KiB holds one.
    let mut sql = establish(path, "PRAGMA page_size = 8192;")?;
    migrate(&mut sql, MIGRATIONS, &path.display().to_string())?;
    sql.batch_execute(writer::PRAGMAS).map_err(|error| cannot_open(path.display(), error))?;
    Ok(Db::new(Sql::Sqlite(sql)))
}

pub(super) fn connect(path: &Path, pragmas: &str) -> Result<Db, StoreError> {
    Ok(Db::new(Sql::Sqlite(establish(path, pragmas)?)))
}

pub(super) fn establish(path: &Path, pragmas: &str) -> Result<SqliteConnection, StoreError> {
    let shown = path.display();
    let absolute = std::path::absolute(path).map_err(|error| cannot_open(&shown, error))?;
    let name = absolute.to_str().ok_or_else(|| cannot_open(&shown, "its path is not valid Unicode"))?;
    let mut sql = SqliteConnection::establish(name).map_err(|error| cannot_open(&shown, error))?;
    sql.batch_execute(&format!("PRAGMA busy_timeout = 5000; {pragmas}"))
        .map_err(|error| cannot_open(&shown, error))?;
    Ok(sql)
}
