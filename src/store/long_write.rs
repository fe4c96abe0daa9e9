//! The intake's changes, which may take many seconds, must be all or nothing, and must not hold up any message.
//!
//! On PostgreSQL such a change is one transaction, on a connection of its own. SQLite has one writer at a time, so there it
//! commits in small steps, and other writers get in between them. Triggers log how to undo each step. If the change fails, or
//! its process dies, the log is played back. Meanwhile a lock keeps the intake's readers from seeing half a change.

use std::fs::File;
use std::sync::Arc;
use std::time::Instant;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;

use super::reserve::Reserve;
use super::writer::commit_alone;
use super::{Db, STEP_TIME, Store, StoreResult, locks, sqlite, with_memory};

const LOCK_NAME: &str = "smev.intake";
/// The tables that a long write may change.
const TABLES: &str = "SELECT name AS value FROM sqlite_schema
    WHERE type = 'table' AND (name GLOB 'intake_*' OR name = 'audit')";

diesel::table! {
    undo_log (id) {
        id -> BigInt,
        statement -> Nullable<Text>,
    }
}

/// These block.
impl Store {
    /// Runs the work on this thread, one such at a time. It is undone if it gives either error, and may be run again.
    pub fn write_long<T, E>(
        &self,
        mut work: impl FnMut(&mut Db) -> StoreResult<Result<T, E>>,
    ) -> StoreResult<Result<T, E>> {
        with_memory(|| self.try_long_write(&mut work))
    }

    /// As [`Store::read_now`], for the tables that a long write may change.
    pub fn read_between_long_writes<T>(&self, work: impl FnMut(&mut Db) -> StoreResult<T>) -> StoreResult<T> {
        let Some(database) = self.sqlite() else { return self.read_now(work) };
        let lock = lock_file(database)?;
        lock.lock_shared()?;
        if self.read_now(is_unsettled)? {
            lock.unlock()?;
            lock.lock()?;
            self.settle_undo_log()?;
        }
        self.read_now(work)
    }

    fn try_long_write<T, E>(
        &self,
        mut work: impl FnMut(&mut Db) -> StoreResult<Result<T, E>>,
    ) -> StoreResult<Result<T, E>> {
        let Some(database) = self.sqlite() else {
            return commit_alone(&self.readers, |db| {
                locks::lock(db, "intake")?;
                db.savepoint(&mut work)
            })?;
        };
        let lock = lock_file(database)?;
        lock.lock()?;
        self.settle_undo_log()?;
        let result = work(&mut *database.long_writer.get()?);
        if let Ok(Ok(_)) = result {
            // This commit syncs the steps before it too.
            self.write_whatever_the_room(|db| {
                diesel::insert_into(undo_log::table)
                    .values(undo_log::statement.eq(None::<&str>))
                    .execute(&mut db.sql)?;
                settle_some(db)
            })?;
        }
        // If this fails, whoever next takes the lock does it.
        let _ = self.settle_undo_log();
        result
    }

    fn settle_undo_log(&self) -> StoreResult<()> {
        while self.read_now(is_unsettled)? {
            self.write_to_free(settle_some)?;
        }
        Ok(())
    }
}

impl Db {
    /// Makes a few small writes. In a long write on SQLite they are a step of their own.
    pub(super) fn step<T>(&mut self, work: impl FnOnce(&mut Self) -> StoreResult<T>) -> StoreResult<T> {
        let Some(reserve) = &self.long_write else { return work(self) };
        reserve.check_room()?;
        crate::supervision::note_progress();
        self.begin_write()?;
        self.run_and_commit(work)
    }
}

/// Makes a connection to SQLite the one for long writes. Its triggers are its own, and no other connection fires them.
pub fn prepare(mut db: Db, reserve: Arc<Reserve>) -> StoreResult<Db> {
    db.sql.batch_execute("PRAGMA synchronous = NORMAL")?;
    for table in db.texts(TABLES)? {
        let columns = db.texts(&format!("SELECT name AS value FROM pragma_table_info('{table}')"))?;
        let key =
            db.texts(&format!("SELECT name AS value FROM pragma_table_info('{table}') WHERE pk > 0"))?;
        db.sql.batch_execute(&triggers(&table, &columns, &key))?;
    }
    db.long_write = Some(reserve);
    Ok(db)
}

/// For a store that no process has open.
pub fn settle_all(db: &mut Db) -> StoreResult<()> {
    while is_unsettled(db)? {
        db.begin_write()?;
        db.run_and_commit(settle_some)?;
    }
    Ok(())
}

/// An update is undone column by column, so that what another writer has put into the same row stays.
fn triggers(table: &str, columns: &[String], key: &[String]) -> String {
    let value = |row: &str, column: &str| format!("' || quote({row}.{column}) || '");
    let is_row = |row: &str| {
        Vec::from_iter(key.iter().map(|column| format!("{column} = {}", value(row, column)))).join(" AND ")
    };
    let trigger = |name: &str, event: &str, undo: String| {
        format!(
            "CREATE TEMP TRIGGER undo_{table}_{name} AFTER {event}
             BEGIN INSERT INTO undo_log (statement) VALUES ('{undo}'); END;"
        )
    };
    let old_values = Vec::from_iter(columns.iter().map(|column| value("old", column))).join(", ");
    let mut all = trigger(
        "insert",
        &format!("INSERT ON {table}"),
        format!("DELETE FROM {table} WHERE {}", is_row("new")),
    );
    all += &trigger(
        "delete",
        &format!("DELETE ON {table}"),
        format!("INSERT INTO {table} VALUES ({old_values})"),
    );
    for column in columns {
        let event = format!("UPDATE OF {column} ON {table} WHEN old.{column} IS NOT new.{column}");
        let undo = format!("UPDATE {table} SET {column} = {} WHERE {}", value("old", column), is_row("new"));
        all += &trigger(column, &event, undo);
    }
    all
}

fn lock_file(database: &sqlite::Database) -> std::io::Result<File> {
    crate::private::file(&database.path.with_file_name(LOCK_NAME))
}

fn is_unsettled(db: &mut Db) -> StoreResult<bool> {
    Ok(diesel::select(diesel::dsl::exists(undo_log::table.select(undo_log::id))).get_result(&mut db.sql)?)
}

/// Undoes a little of a write that is not to be kept, or forgets a little of one that is.
fn settle_some(db: &mut Db) -> StoreResult<()> {
    let started = Instant::now();
    while started.elapsed() < STEP_TIME {
        let newest = undo_log::table.order(undo_log::id.desc());
        match newest.first::<(i64, Option<String>)>(&mut db.sql).optional()? {
            Some((id, Some(statement))) => {
                db.sql.batch_execute(&statement)?;
                diesel::delete(undo_log::table.find(id)).execute(&mut db.sql)?;
            }
            Some((_, None)) => {
                db.sql.batch_execute("DELETE FROM undo_log WHERE id < (SELECT min(id) FROM undo_log) + 32")?
            }
            None => break,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;
    use crate::store::health;

    const SEED: &str =
        "INSERT INTO intake_arrivals VALUES (1, 'due', 'it''s', NULL, FALSE), (2, 'due', NULL, 'b', TRUE)";
    const CHANGE: &str = "UPDATE intake_arrivals SET state = 'loaded', problem = NULL WHERE roaming_id = 1;
        DELETE FROM intake_arrivals WHERE roaming_id = 2; INSERT INTO intake_keys VALUES ('a', 'b', 'c')";

    fn open(folder: &tempfile::TempDir) -> Store {
        Store::open(&Config { data: folder.path().to_owned(), ..Config::default() }).unwrap()
    }

    fn run(db: &mut Db, statements: &str) -> StoreResult<()> {
        db.step(|db| Ok(db.sql.batch_execute(statements)?))
    }

    fn rows(store: &Store) -> Vec<String> {
        let query =
            "SELECT json_array(roaming_id, state, problem, name, has_changed) AS value FROM intake_arrivals
            UNION ALL SELECT key FROM intake_keys";
        store.read_between_long_writes(|db| db.texts(query)).unwrap()
    }

    #[test]
    fn other_writers_commit_in_the_middle_of_it_and_its_refusal_undoes_only_its_own_steps() {
        let folder = tempfile::tempdir().unwrap();
        let store = open(&folder);
        store.write_now(|db| run(db, SEED)).unwrap();
        let refused = store.write_long(|db| {
            run(db, CHANGE)?;
            store.write_now(|db| run(db, "UPDATE intake_arrivals SET has_changed = TRUE"))?;
            Ok(Err::<(), _>("no"))
        });
        assert_eq!(refused.unwrap(), Err("no"));
        assert_eq!(rows(&store), [r#"[1,"due","it's",null,1]"#, r#"[2,"due",null,"b",1]"#]);
    }

    #[test]
    fn one_that_ends_is_kept_and_one_that_is_cut_short_is_never_seen() {
        let folder = tempfile::tempdir().unwrap();
        let store = open(&folder);
        store.write_long(|db| run(db, SEED).map(Ok::<(), ()>)).unwrap().unwrap();
        let before = rows(&store);
        assert_eq!(before.len(), 2);
        let dying = |db: &mut Db| -> StoreResult<Result<(), ()>> { panic!("{:?}", run(db, CHANGE)) };
        assert!(crate::supervision::catch_panic(|| store.write_long(dying)).is_err());
        assert!(store.read_now(is_unsettled).unwrap());
        drop(store);
        let store = open(&folder);
        assert_eq!(rows(&store), before);
        assert_eq!(store.read_now(health::problems).unwrap(), [""; 0]);
    }
}
