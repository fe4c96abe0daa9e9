//! One connection to either database, its transactions, and pools of connections.
//!
//! SQLite has one writer at a time. On PostgreSQL writers run side by side at READ COMMITTED, so a row that is read in
//! order to be changed is locked first.

use std::fs::File;
use std::sync::Arc;
use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::{self, ManageConnection};
use diesel::sql_types::{BigInt, Text};

use super::reserve::Reserve;
use super::{StoreError, StoreResult};

/// How long a caller waits for a connection.
pub(super) const POOL_TIMEOUT: Duration = Duration::from_secs(5);

/// A connection. Queries get it inside a transaction.
pub struct Db {
    pub(super) sql: Sql,
    /// Set when an item is put into an inbox. A job that may do that clears it first, and reads it at its end.
    pub has_new_inbox_item: bool,
    /// On SQLite, the file by which writers take turns.
    pub(super) queue: Option<File>,
    /// Set on the connection of long writes, whose steps must leave the reserve alone.
    pub(super) long_write: Option<Arc<Reserve>>,
}

#[derive(diesel::MultiConnection)]
pub enum Sql {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

pub(super) type Pool = r2d2::Pool<Connector>;

/// Makes a pool's connections.
pub(super) struct Connector(Box<dyn Fn() -> StoreResult<Db> + Send + Sync>);

/// The row of a query whose one column is named `value`.
#[derive(QueryableByName)]
pub(super) struct NumberRow {
    #[diesel(sql_type = BigInt)]
    pub value: i64,
}

#[derive(QueryableByName)]
pub(super) struct TextRow {
    #[diesel(sql_type = Text)]
    pub value: String,
}

/// For a query that both dialects spell alike, but that diesel cannot build for the two at once, such as an upsert.
macro_rules! on_either {
    ($db:expr, |$sql:ident| $query:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Sqlite($sql) => $query,
            $crate::store::connection::Sql::Postgres($sql) => $query,
        }
    };
}

/// Loads a query's first row, and locks it until the transaction ends.
macro_rules! lock_first {
    ($db:expr, $query:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Sqlite(sql) => $query.first(sql),
            $crate::store::connection::Sql::Postgres(sql) => $query.for_no_key_update().first(sql),
        }
        .optional()
    };
}

/// As [`lock_first`], but passes over the rows that other transactions have locked.
macro_rules! lock_first_free {
    ($db:expr, $query:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Sqlite(sql) => $query.first(sql),
            $crate::store::connection::Sql::Postgres(sql) => {
                $query.for_no_key_update().skip_locked().first(sql)
            }
        }
        .optional()
    };
}

pub(super) use {lock_first, lock_first_free, on_either};

impl Db {
    /// Runs the work under a savepoint, and undoes it if it gives the inner error.
    pub fn savepoint<T, E>(
        &mut self,
        work: impl FnOnce(&mut Self) -> StoreResult<Result<T, E>>,
    ) -> StoreResult<Result<T, E>> {
        self.sql.batch_execute("SAVEPOINT work")?;
        let result = work(self)?;
        if result.is_err() {
            self.sql.batch_execute("ROLLBACK TO work")?;
        }
        self.sql.batch_execute("RELEASE work")?;
        Ok(result)
    }

    pub(super) fn new(sql: Sql) -> Self {
        Self { sql, has_new_inbox_item: false, queue: None, long_write: None }
    }

    pub(super) fn is_postgres(&self) -> bool {
        matches!(self.sql, Sql::Postgres(_))
    }

    /// Runs the work on one snapshot.
    pub(super) fn read<T>(&mut self, work: impl FnOnce(&mut Self) -> StoreResult<T>) -> StoreResult<T> {
        self.sql.batch_execute(match self.sql {
            Sql::Sqlite(_) => "BEGIN",
            Sql::Postgres(_) => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        })?;
        self.run_and_commit(work)
    }

    /// SQLite's own lock is not fair: a busy writer takes it again before a waiting one wakes. So a writer holds the queue's
    /// file while it waits, and the one that has just committed must then wait for that. This works between processes too.
    pub(super) fn begin_write(&mut self) -> StoreResult<()> {
        self.queue.iter().try_for_each(File::lock)?;
        let begun = self.sql.batch_execute(match self.sql {
            Sql::Sqlite(_) => "BEGIN IMMEDIATE",
            Sql::Postgres(_) => "BEGIN ISOLATION LEVEL READ COMMITTED",
        });
        self.queue.iter().try_for_each(File::unlock)?;
        Ok(begun?)
    }

    /// Ends a transaction that has begun. It does not use diesel's transaction manager, which gives a connection up for
    /// good when a rollback fails. One does fail after SQLite has rolled back by itself on a full disk.
    pub(super) fn run_and_commit<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> StoreResult<T>,
    ) -> StoreResult<T> {
        // After a failed statement PostgreSQL takes COMMIT for ROLLBACK and reports no error. It does refuse a SELECT.
        let commit = if self.is_postgres() { "SELECT; COMMIT" } else { "COMMIT" };
        let result = work(self).and_then(|value| {
            self.sql.batch_execute(commit)?;
            Ok(value)
        });
        if result.is_err() {
            let _ = self.sql.batch_execute("ROLLBACK");
        }
        result
    }

    /// The query's one column is named `value`.
    pub(super) fn texts(&mut self, query: &str) -> StoreResult<Vec<String>> {
        let rows: Vec<TextRow> = on_either!(self, |sql| diesel::sql_query(query).load(sql))?;
        Ok(rows.into_iter().map(|row| row.value).collect())
    }

    /// The query's one column is named `value`.
    pub(super) fn number(&mut self, query: &str) -> StoreResult<i64> {
        Ok(on_either!(self, |sql| diesel::sql_query(query).get_result::<NumberRow>(sql))?.value)
    }
}

/// A pool that connects only when a connection is needed.
pub(super) fn pool(size: u32, connect: impl Fn() -> StoreResult<Db> + Send + Sync + 'static) -> Pool {
    Pool::builder()
        .max_size(size)
        .min_idle(Some(0))
        .max_lifetime(None)
        .connection_timeout(POOL_TIMEOUT)
        .build_unchecked(Connector(Box::new(connect)))
}

impl ManageConnection for Connector {
    type Connection = Db;
    type Error = StoreError;

    fn connect(&self) -> StoreResult<Db> {
        (self.0)()
    }

    /// A connection dies if the server restarts while it is idle.
    fn is_valid(&self, db: &mut Db) -> StoreResult<()> {
        Ok(db.sql.batch_execute("SELECT 1")?)
    }

    fn has_broken(&self, _: &mut Db) -> bool {
        std::thread::panicking()
    }
}
