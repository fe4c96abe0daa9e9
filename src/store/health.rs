//! Whether the database is sound and takes writes.

use diesel::prelude::*;

use super::connection::{Sql, on_either};
use super::tables::clocks;
use super::{Db, StoreResult, now};

/// A real write, which fails where a message's would.
pub fn probe(db: &mut Db) -> StoreResult<()> {
    let at = clocks::at.eq(now());
    let insert = diesel::insert_into(clocks::table).values((clocks::name.eq("probe"), at));
    on_either!(db, |sql| insert.on_conflict(clocks::name).do_update().set(at).execute(sql))?;
    Ok(())
}

/// What is wrong with the database or with its settings. On SQLite this reads the whole file.
pub fn problems(db: &mut Db) -> StoreResult<Vec<String>> {
    db.texts(match db.sql {
        Sql::Sqlite(_) => {
            "SELECT quick_check AS value FROM pragma_quick_check WHERE quick_check <> 'ok' LIMIT 3"
        }
        Sql::Postgres(_) => {
            "SELECT name || ' is off' AS value FROM pg_settings
             WHERE name IN ('fsync', 'autovacuum') AND setting = 'off'"
        }
    })
}
