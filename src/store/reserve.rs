//! Room on SQLite's disk that is kept for retention, since erasing needs room too.
//!
//! The reserve is a file that takes the room up. When the disk is nearly full, the file is emptied, and only what frees
//! space may write until the file can be made again.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use diesel::connection::SimpleConnection;
use fs4::FileExt;

use super::{Db, STEP_TIME, Store, StoreError, StoreResult};

const FILE_NAME: &str = "smev.reserve";

pub struct Reserve {
    path: PathBuf,
    bytes: u64,
    is_in_use: AtomicBool,
}

impl Reserve {
    pub fn new(folder: &Path, bytes: u64) -> Self {
        Self { path: folder.join(FILE_NAME), bytes, is_in_use: false.into() }
    }

    pub fn check_room(&self) -> StoreResult<()> {
        if self.is_in_use.load(Ordering::Relaxed) { Err(StoreError::DiskFull) } else { Ok(()) }
    }

    /// Makes the file or empties it, by the room that there is now.
    fn adjust(&self) -> io::Result<()> {
        let file = crate::private::file(&self.path)?;
        let held = file.metadata()?.len();
        let room = fs4::available_space(&self.path)? + held;
        // It takes more room to start again than to go on, so that the service does not stop and start at each message.
        let was_in_use = self.is_in_use.load(Ordering::Relaxed);
        let margin = if was_in_use { self.bytes / 2 } else { self.bytes / 4 };
        let is_full = room < self.bytes.saturating_add(margin);
        self.is_in_use.store(is_full, Ordering::Relaxed);
        match (was_in_use, is_full) {
            (false, true) => tracing::error!(
                "the disk is nearly full, and no message is taken: free some space, or set retention.days"
            ),
            (true, false) => tracing::info!("the disk has room again"),
            _ => {}
        }
        let wanted = if is_full { 0 } else { self.bytes };
        if held > wanted {
            file.set_len(wanted)?;
        } else if held < wanted {
            // Not every file system can. The service then still stops writing in time, but other programs may not.
            let _ = FileExt::allocate(&file, wanted);
        }
        Ok(())
    }
}

/// These block. On PostgreSQL the disk is the server's care.
impl Store {
    /// Whether all writes but retention's are refused.
    pub fn is_disk_full(&self) -> bool {
        self.check_room().is_err()
    }

    pub fn watch_disk(&self) -> StoreResult<()> {
        Ok(self.sqlite().map_or(Ok(()), |database| database.reserve.adjust())?)
    }

    /// As [`Store::write_now`], for a small step that frees space. It may use the reserve.
    pub fn write_to_free<T: Send + 'static>(
        &self,
        work: impl FnMut(&mut Db) -> StoreResult<T> + Send + 'static,
    ) -> StoreResult<T> {
        self.watch_disk()?;
        if self.is_disk_full() {
            // Otherwise the log of many steps would fill the reserve. If there is no room even for this, the step may make some.
            let _ = self.empty_log();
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
        self.sqlite().map_or(Ok(true), |database| database.empty_log())
    }

    pub(super) fn check_room(&self) -> StoreResult<()> {
        self.sqlite().map_or(Ok(()), |database| database.reserve.check_room())
    }
}

/// Those that can be given back: none, in a file that could not be converted for it.
fn free_pages(db: &mut Db) -> StoreResult<i64> {
    db.number("SELECT iif(auto_vacuum = 2, freelist_count, 0) AS value FROM pragma_freelist_count, pragma_auto_vacuum")
}
