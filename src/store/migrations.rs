//! Applying the migrations, and refusing a database that a newer release has written.

use diesel::backend::Backend;
use diesel::migration::MigrationSource;
use diesel_migrations::{EmbeddedMigrations, MigrationHarness};

use super::{StoreError, StoreResult};

pub fn run<B: Backend>(
    sql: &mut impl MigrationHarness<B>,
    migrations: EmbeddedMigrations,
    name: &str,
) -> StoreResult<()> {
    count_pending(sql, &migrations, name)?;
    sql.run_pending_migrations(migrations).map_err(|error| StoreError::cannot_open(name, error))?;
    Ok(())
}

/// `None` if the database has had no migration at all. It is an error if it has had one that is not among these.
pub fn count_pending<B: Backend>(
    sql: &mut impl MigrationHarness<B>,
    migrations: &EmbeddedMigrations,
    name: &str,
) -> StoreResult<Option<usize>> {
    let cannot_open = |error| StoreError::cannot_open(name, error);
    let known = MigrationSource::<B>::migrations(migrations).map_err(cannot_open)?;
    let applied = sql.applied_migrations().map_err(cannot_open)?;
    for version in &applied {
        if known.iter().all(|migration| migration.name().version() != *version) {
            return Err(StoreError::Newer { name: name.to_owned(), migration: version.to_string() });
        }
    }
    Ok((!applied.is_empty()).then(|| known.len() - applied.len()))
}
