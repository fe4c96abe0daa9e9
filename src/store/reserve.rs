//! Room on SQLite's disk that is kept for retention, since erasing needs room too.
//!
//! The reserve is a file that takes the room up. When the disk is nearly full, only what frees space may write, and the
//! file is emptied for as long as such work goes on.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use diesel::connection::SimpleConnection;
use fs4::FileExt;

use super::{Db, STEP_TIME, Store, StoreError, StoreResult};

const FILE_NAME: &str = "smev.reserve";
/// What the database needs to be opened and read. The file never takes it.
const LEAST_FREE_BYTES: u64 = 1 << 20;

pub struct Reserve {
    path: PathBuf,
    file: File,
    bytes: u64,
    is_disk_full: AtomicBool,
}

impl Reserve {
    pub fn open(folder: &Path, bytes: u64) -> io::Result<Self> {
        let path = folder.join(FILE_NAME);
        let reserve = Self { file: crate::private::file(&path)?, path, bytes, is_disk_full: false.into() };
        if fs4::available_space(folder)? < LEAST_FREE_BYTES {
            reserve.file.set_len(0)?;
        }
        Ok(reserve)
    }

    pub fn check_room(&self) -> StoreResult<()> {
        if self.is_disk_full.load(Ordering::Relaxed) { Err(StoreError::DiskFull) } else { Ok(()) }
    }

    /// Notes whether the disk is full, and gives the room that it has, the file's own included.
    fn measure(&self) -> io::Result<u64> {
        let room = fs4::available_space(&self.path)? + self.file.metadata()?.len();
        // It takes more room to start again than to go on, so that the service does not stop and start at each message.
        let was_full = self.is_disk_full.load(Ordering::Relaxed);
        let margin = if was_full { self.bytes / 2 } else { self.bytes / 4 };
        let is_full = room < self.bytes.saturating_add(margin);
        self.is_disk_full.store(is_full, Ordering::Relaxed);
        match (was_full, is_full) {
            (false, true) => tracing::error!(
                "the disk is nearly full, and no message is taken: free some space, or set retention.days"
            ),
            (true, false) => tracing::info!("the disk has room again"),
            _ => {}
        }
        Ok(room)
    }

    /// Makes the file as large as it should be, or as there is room for.
    fn refill(&self) -> io::Result<()> {
        let room = self.measure()?;
        // A reserve that would take most of the disk is a mistake, and other programs must not suffer for it.
        let is_sensible = self.bytes <= fs4::total_space(&self.path)? / 2;
        let wanted = if is_sensible { self.bytes } else { 0 };
        let held = self.file.metadata()?.len();
        let possible = wanted.min(room.saturating_sub(LEAST_FREE_BYTES));
        if held > wanted {
            self.file.set_len(wanted)?;
        } else if held < possible {
            // Not every file system can. The service then still stops writing in time, but other programs may not.
            let _ = FileExt::allocate(&self.file, possible);
        }
        Ok(())
    }

    /// Empties the file if the disk is full, and says whether it is.
    fn release_if_needed(&self) -> io::Result<bool> {
        self.measure()?;
        let is_full = self.is_disk_full.load(Ordering::Relaxed);
        if is_full {
            self.file.set_len(0)?;
        }
        Ok(is_full)
    }
}

/// These block. On PostgreSQL the disk is the server's care.
impl Store {
    /// Whether all writes but retention's are refused.
    pub fn is_disk_full(&self) -> bool {
        self.check_room().is_err()
    }

    pub fn watch_disk(&self) -> StoreResult<()> {
        Ok(self.sqlite().map_or(Ok(()), |database| database.reserve.refill())?)
    }

    /// As [`Store::write_now`], for a small step that frees space. It may use the reserve.
    pub fn write_to_free<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        if let Some(database) = self.sqlite()
            && database.reserve.release_if_needed()?
        {
            // Otherwise the log of many steps would fill the reserve. If there is no room even for this, the step may make some.
            let _ = database.empty_log();
        }
        self.write_whatever_the_room(work)
    }

    /// Gives SQLite's free pages back to the file system, a few at a time. The file is cut when the log is next emptied.
    pub fn shrink(&self) -> StoreResult<()> {
        while !self.is_shared() && self.read_now(free_pages)? > 0 {
            self.write_to_free(|db| {
                let started = Instant::now();
                while started.elapsed() < STEP_TIME && free_pages(db)? > 0 {
                    db.sql.batch_execute("PRAGMA incremental_vacuum(64)")?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Empties SQLite's log, which keeps old copies of the pages that an erasure changed. Says whether that worked.
    pub fn empty_log(&self) -> StoreResult<bool> {
        let Some(database) = self.sqlite() else { return Ok(true) };
        database.reserve.release_if_needed()?;
        database.empty_log()
    }

    pub(super) fn check_room(&self) -> StoreResult<()> {
        self.sqlite().map_or(Ok(()), |database| database.reserve.check_room())
    }
}

/// Those that can be given back: none, in a file that could not be converted for it.
fn free_pages(db: &mut Db) -> StoreResult<i64> {
    db.number("SELECT iif(auto_vacuum = 2, freelist_count, 0) AS value FROM pragma_freelist_count, pragma_auto_vacuum")
}
