//! One connection to either database, and what their dialects have in common.
//!
//! SQLite has one writer at a time. On PostgreSQL writers run side by side at READ COMMITTED, so whatever is read in
//! order to be changed is locked first, and a transaction that loses a race to a unique index is run again.

use diesel::backend::Backend;
use diesel::connection::SimpleConnection;
use diesel::migration::MigrationSource;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness};

use super::{StoreError, cannot_open, requests};

/// A connection inside a transaction.
pub struct Db {
    pub(super) sql: Sql,
    pub(super) recent: requests::Recent,
    /// Set when something is put into the inbox, for the caller to take.
    pub has_news: bool,
}

#[derive(diesel::MultiConnection)]
pub enum Sql {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

#[derive(QueryableByName)]
pub(super) struct Number {
    #[diesel(sql_type = BigInt)]
    pub number: i64,
}

#[derive(QueryableByName)]
pub(super) struct Word {
    #[diesel(sql_type = Text)]
    pub word: String,
}

/// The value of `$1`, `$2` and so on, which must first appear in that order.
pub(super) enum Bound<'a> {
    Word(&'a str),
    Number(i64),
}

/// For a query that both dialects spell alike, but that diesel cannot build for the two at once.
macro_rules! on_either {
    ($db:expr, |$sql:ident| $query:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Sqlite($sql) => $query,
            $crate::store::connection::Sql::Postgres($sql) => $query,
        }
    };
}

/// The first row of a query that no other transaction holds. It is then held by this one.
macro_rules! first_free {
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

/// The first row of a query, which no other transaction may change until this one ends.
macro_rules! first_held {
    ($db:expr, $query:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Sqlite(sql) => $query.first(sql),
            $crate::store::connection::Sql::Postgres(sql) => $query.for_no_key_update().first(sql),
        }
        .optional()
    };
}

pub(super) use {first_free, first_held, on_either};

impl Db {
    /// What is wrong with the database or with its settings. It may read the whole file.
    pub fn ailments(&mut self) -> Result<Vec<String>, StoreError> {
        let query = match self.sql {
            Sql::Sqlite(_) => {
                "SELECT quick_check AS word FROM pragma_quick_check WHERE quick_check <> 'ok' LIMIT 3"
            }
            Sql::Postgres(_) => {
                "SELECT name || ' is off' AS word FROM pg_settings WHERE name IN ('fsync', 'autovacuum') AND setting = 'off'"
            }
        };
        self.words(query)
    }

    /// Undoes the work, and nothing before it, if it ends in an objection.
    pub fn whole_or_nothing<T, E>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Result<T, E>, StoreError>,
    ) -> Result<Result<T, E>, StoreError> {
        self.sql.batch_execute("SAVEPOINT whole")?;
        let result = work(self)?;
        self.sql.batch_execute(if result.is_ok() {
            "RELEASE whole"
        } else {
            "ROLLBACK TO whole; RELEASE whole"
        })?;
        Ok(result)
    }

    pub(super) fn new(sql: Sql) -> Self {
        Self { sql, recent: Default::default(), has_news: false }
    }

    pub(super) fn is_shared(&self) -> bool {
        matches!(self.sql, Sql::Postgres(_))
    }

    /// For many rows in no order. With the writer's small cache, SQLite would write a page out and read one in for each.
    pub(super) fn in_bulk(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        if self.is_shared() {
            return work(self);
        }
        let usual = self.number("SELECT cache_size AS number FROM pragma_cache_size")?;
        self.sql.batch_execute("PRAGMA cache_size = -65536")?;
        let result = work(self);
        let restored = self.sql.batch_execute(&format!("PRAGMA cache_size = {usual}"));
        result.and(restored.map_err(StoreError::from))
    }

    /// The query's one column is named `word`.
    pub(super) fn words(&mut self, query: &str) -> Result<Vec<String>, StoreError> {
        let rows: Vec<Word> = on_either!(self, |sql| diesel::sql_query(query).load(sql))?;
        Ok(rows.into_iter().map(|row| row.word).collect())
    }

    pub(super) fn ask<T>(&mut self, query: &str, values: &[Bound<'_>]) -> Result<Vec<T>, StoreError>
    where
        T: QueryableByName<diesel::sqlite::Sqlite> + QueryableByName<diesel::pg::Pg> + 'static,
    {
        Ok(on_either!(self, |sql| {
            let bound =
                values.iter().fold(diesel::sql_query(query).into_boxed(), |query, value| match *value {
                    Bound::Word(word) => query.bind::<Text, _>(word),
                    Bound::Number(number) => query.bind::<BigInt, _>(number),
                });
            bound.load(sql)
        })?)
    }

    /// The query's one value is named `number`.
    pub(super) fn number(&mut self, query: &str) -> Result<i64, StoreError> {
        Ok(on_either!(self, |sql| diesel::sql_query(query).get_result::<Number>(sql))?.number)
    }

    /// Plain statements, not diesel's transaction manager: that one gives a connection up for good
    /// when a rollback fails, as one does after SQLite has rolled back by itself on a full disk.
    pub(super) fn transaction<T>(
        &mut self,
        begin: &str,
        work: impl FnOnce(&mut Self) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        self.sql.batch_execute(begin)?;
        self.finish(work)
    }

    /// The rest of a transaction that has begun.
    pub(super) fn finish<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        self.recent.is_checked = false;
        // After a failed statement PostgreSQL takes COMMIT for ROLLBACK and reports no error. It does refuse a query.
        let commit = if self.is_shared() { "SELECT; COMMIT" } else { "COMMIT" };
        let result = work(self).and_then(|done| Ok(self.sql.batch_execute(commit).map(|()| done)?));
        if result.is_err() {
            let _ = self.sql.batch_execute("ROLLBACK");
            self.recent = Default::default();
        }
        result
    }
}

/// A database that has had a migration which is not among these is refused before anything is written.
pub(super) fn migrate<B: Backend>(
    sql: &mut impl MigrationHarness<B>,
    migrations: EmbeddedMigrations,
    name: &str,
) -> Result<(), StoreError> {
    pending(sql, &migrations, name)?;
    sql.run_pending_migrations(migrations).map(drop).map_err(|error| cannot_open(name, error))
}

/// How many of these it has yet to have. `None` if it has had none.
pub(super) fn pending<B: Backend>(
    sql: &mut impl MigrationHarness<B>,
    migrations: &EmbeddedMigrations,
    name: &str,
) -> Result<Option<usize>, StoreError> {
    let known = MigrationSource::<B>::migrations(migrations).map_err(|error| cannot_open(name, error))?;
    let applied = sql.applied_migrations().map_err(|error| cannot_open(name, error))?;
    if let Some(unknown) =
        applied.iter().find(|version| known.iter().all(|migration| migration.name().version() != **version))
    {
        return Err(StoreError::Newer { name: name.to_owned(), migration: unknown.to_string() });
    }
    Ok((!applied.is_empty()).then(|| known.len() - applied.len()))
}
