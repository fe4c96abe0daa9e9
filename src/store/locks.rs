//! Locks on things that have no one row to lock, such as a whole register.

use diesel::prelude::*;
use diesel::sql_types::Text;

use super::connection::Sql;
use super::{Db, StoreResult};

/// Makes other transactions that lock the same name wait until this one ends. SQLite's writers take turns anyway.
pub fn lock(db: &mut Db, name: &str) -> StoreResult<()> {
    if let Sql::Postgres(sql) = &mut db.sql {
        diesel::sql_query("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))")
            .bind::<Text, _>(name)
            .execute(sql)?;
    }
    Ok(())
}
