use std::path::PathBuf;

use crate::memory::Shortage;
use crate::supervision::Panicked;

pub type StoreResult<T> = Result<T, StoreError>;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("database: {0}")]
    Query(#[from] diesel::result::Error),
    #[error("cannot open the database {name}: {reason}")]
    Open { name: String, reason: String },
    #[error("no connection to the database: {0}")]
    Pool(#[from] diesel::r2d2::PoolError),
    #[error("the database {name} was written by a newer smev (migration {migration}); it is left untouched")]
    Newer { name: String, migration: String },
    #[error("this store has been moved to PostgreSQL: set database.url, or remove {} to go back to it", .0.display())]
    Moved(PathBuf),
    #[error("the database is locked or busy")]
    Busy,
    #[error("a row that should be in the database is missing")]
    Missing,
    /// serde's own message is left out, since it may quote the data.
    #[error("stored JSON cannot be read, at column {}", .0.column())]
    Json(#[from] serde_json::Error),
    #[error("{0}")]
    File(#[from] std::io::Error),
    #[error("a stored value cannot be unpacked")]
    Damaged,
    #[error("the disk is nearly full, and the room that is left is kept for retention")]
    DiskFull,
    #[error(transparent)]
    Memory(#[from] Shortage),
    #[error("the work ended in a panic")]
    Panicked,
    #[error("the database has stopped")]
    Stopped,
}

impl From<Panicked> for StoreError {
    fn from(_: Panicked) -> Self {
        Self::Panicked
    }
}

impl StoreError {
    pub(super) fn cannot_open(name: impl std::fmt::Display, reason: impl ToString) -> Self {
        let on_one_line = reason.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        Self::Open { name: name.to_string(), reason: on_one_line }
    }
}
