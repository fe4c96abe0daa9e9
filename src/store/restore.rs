//! Putting a copy in the place of the store: the files, the transaction, and the numbers of new rows.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use diesel::connection::SimpleConnection;

use super::sqlite::{self, FILE_NAME, LOCK_NAME, MOVED_NAME};
use super::{Db, StoreError, StoreResult, health, postgres};

/// How far a table's numbers jump if the old store cannot say how far they had come.
pub const NUMBER_GAP: i64 = 100_000_000;
const DRAFT_NAME: &str = "smev.restoring";
/// The database and the two files beside it that SQLite needs to read it.
const ENDINGS: [&str; 3] = ["", "-wal", "-shm"];

/// A checked copy, and whatever can be opened of the store that it is to replace.
pub struct Restore {
    copy: Db,
    old: Option<Db>,
    /// `None` on PostgreSQL, where the copy is used where it is.
    files: Option<Files>,
}

/// The store that is being replaced. Any read of it may fail.
pub struct OldStore<'r> {
    db: Option<&'r mut Db>,
    /// What could not be read, in words for the operator.
    pub unread: Vec<String>,
}

struct Files {
    data: PathBuf,
    draft: tempfile::TempDir,
    _lock: File,
}

impl Restore {
    /// The copy's file is only read.
    pub fn of_file(data: &Path, copy: &Path) -> anyhow::Result<Self> {
        let name = copy.display();
        ensure!(copy.is_file(), "there is no file {name}");
        crate::private::folder(data).with_context(|| format!("cannot make {}", data.display()))?;
        let lock = crate::private::file(&data.join(LOCK_NAME))?;
        ensure!(lock.try_lock().is_ok(), "the store in {} is in use: stop the service first", data.display());
        if data.join(MOVED_NAME).exists() {
            return Err(StoreError::Moved(data.join(MOVED_NAME)).into());
        }
        let draft = tempfile::Builder::new().prefix(DRAFT_NAME).tempdir_in(data)?;
        // A copy that was made by hand may have its last commits in a log beside it.
        for ending in ["", "-wal"].into_iter().filter(|ending| with_ending(copy, ending).exists()) {
            let mut target = crate::private::file(&with_ending(&draft.path().join(FILE_NAME), ending))?;
            let copied = File::open(with_ending(copy, ending))
                .and_then(|mut file| std::io::copy(&mut file, &mut target));
            copied.with_context(|| format!("cannot copy {name} into {}", data.display()))?;
        }
        let copy = open_checked(draft.path()).with_context(|| format!("{name} cannot be restored"))?;
        let old = data.join(FILE_NAME);
        let old = if old.is_file() { open_old(&old) } else { None };
        Ok(Self { copy, old, files: Some(Files { data: data.to_owned(), draft, _lock: lock }) })
    }

    /// `copy` is a database that a dump has been loaded into.
    pub fn of_database(old: &str, copy: &str) -> anyhow::Result<Self> {
        let old = postgres::Database::new(old);
        let copy = postgres::Database::new(copy);
        ensure!(
            copy.pending_migrations()?.is_some(),
            "{} has no store of smev's: load the dump first",
            copy.name
        );
        // A dump that was loaded over the store has left nothing of the old one.
        let mut old = if old.name == copy.name { None } else { old.connect().ok() };
        let mut copy = copy.migrate()?;
        // This command's own connections, which may be closing still, are younger than any node's.
        for db in old.iter_mut().chain([&mut copy]) {
            let others = db.number(
                "SELECT count(*) AS value FROM pg_stat_activity
                 WHERE datname = current_database() AND application_name = 'smev' AND pid <> pg_backend_pid()
                 AND backend_start < now() - interval '1 second'",
            )?;
            ensure!(others == 0, "the store is in use: stop every node first");
        }
        Ok(Self { copy, old, files: None })
    }

    /// Changes the copy in one transaction, after which its new rows get numbers that the old store has not used.
    pub fn change<T>(
        &mut self,
        work: impl FnOnce(&mut OldStore<'_>, &mut Db) -> StoreResult<T>,
    ) -> StoreResult<T> {
        let mut old = OldStore { db: self.old.as_mut(), unread: Vec::new() };
        self.copy.begin_write()?;
        self.copy.run_and_commit(|copy| {
            raise_numbers(&mut old, copy)?;
            work(&mut old, copy)
        })
    }

    /// On SQLite, moves the old store into the folder `aside`, and the copy into its place.
    pub fn finish(self, aside: &Path) -> anyhow::Result<()> {
        let Self { copy, old, files } = self;
        // Closing a database moves its log into it.
        drop((copy, old));
        let Some(Files { data, draft, _lock }) = files else { return Ok(()) };
        let [store, kept, new] = [&data, aside, draft.path()].map(|folder| folder.join(FILE_NAME));
        ensure!(!with_ending(&new, "-wal").exists(), "the copy could not be closed: is the disk full?");
        File::open(&new)?.sync_all()?;
        // The store's name is never free, or a crash here would leave a service to start with no data.
        if store.exists() {
            fs::hard_link(&store, &kept).or_else(|_| fs::copy(&store, &kept).map(drop))?;
        }
        for ending in ENDINGS.into_iter().skip(1).filter(|ending| with_ending(&store, ending).exists()) {
            fs::rename(with_ending(&store, ending), with_ending(&kept, ending))?;
        }
        fs::rename(new, store)?;
        for folder in [aside, &data] {
            // Windows cannot sync a folder.
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}

impl OldStore<'_> {
    /// `None` if it fails, and then `what` is noted as unread.
    pub fn read<T>(&mut self, what: &str, work: impl FnOnce(&mut Db) -> StoreResult<T>) -> Option<T> {
        let found = self.db.as_mut().and_then(|db| db.read(work).ok());
        if found.is_none() && !self.unread.iter().any(|known| known == what) {
            self.unread.push(what.to_owned());
        }
        found
    }
}

fn open_checked(folder: &Path) -> anyhow::Result<Db> {
    let path = folder.join(FILE_NAME);
    let problems =
        health::problems(&mut sqlite::connect(&path, "")?).context("it is damaged, or is not a database")?;
    ensure!(problems.is_empty(), "it is damaged: {}", problems.join("; "));
    ensure!(sqlite::pending_migrations(folder)?.is_some(), "it is not a store of smev's");
    let mut db = sqlite::migrate(&path)?;
    super::long_write::settle_all(&mut db)?;
    Ok(db)
}

/// A store of an earlier release can be read only once it is migrated. A damaged one is read as it is.
fn open_old(path: &Path) -> Option<Db> {
    let is_outdated = matches!(sqlite::pending_migrations(path.parent()?), Ok(Some(1..)));
    if is_outdated {
        sqlite::migrate(path).ok()
    } else {
        sqlite::connect(path, "PRAGMA query_only = ON;").ok()
    }
}

fn raise_numbers(old: &mut OldStore<'_>, copy: &mut Db) -> StoreResult<()> {
    let tables = copy.texts(if copy.is_postgres() {
        "SELECT table_name::text AS value FROM information_schema.columns
         WHERE table_schema = current_schema() AND column_name = 'id'"
    } else {
        "SELECT tables.name AS value FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
         WHERE tables.type = 'table' AND columns.name = 'id' AND tables.name <> 'undo_log'"
    })?;
    for table in tables {
        let own = last_number(copy, &table)?;
        let used = old.read("numbers", |db| last_number(db, &table));
        let last = used.map_or(own + NUMBER_GAP, |used| used.max(own));
        if last > own {
            set_last_number(copy, &table, last)?;
        }
    }
    Ok(())
}

/// The greatest id that a table has given, even if its row is gone.
pub(super) fn last_number(db: &mut Db, table: &str) -> StoreResult<i64> {
    let counter = if db.is_postgres() {
        format!("SELECT pg_sequence_last_value(pg_get_serial_sequence('{table}', 'id')::regclass)")
    } else {
        format!("SELECT seq FROM sqlite_sequence WHERE name = '{table}'")
    };
    db.number(&format!(
        "SELECT coalesce(max(id), 0) AS value FROM (SELECT max(id) AS id FROM {table} UNION ALL {counter}) AS ids"
    ))
}

pub(super) fn set_last_number(db: &mut Db, table: &str, last: i64) -> StoreResult<()> {
    let statements = if db.is_postgres() {
        format!("SELECT setval(pg_get_serial_sequence('{table}', 'id'), greatest({last}, 1), {last} > 0)")
    } else {
        // Only a table with AUTOINCREMENT goes on from a number that no row has. That costs a write for each new row, so
        // most tables start without it. It changes nothing in the file, so SQLite's manual allows adding it in this way.
        format!(
            "PRAGMA writable_schema = ON;
             UPDATE sqlite_schema SET sql = replace(sql, 'INTEGER PRIMARY KEY,', 'INTEGER PRIMARY KEY AUTOINCREMENT,')
             WHERE type = 'table' AND name = '{table}';
             PRAGMA writable_schema = RESET;
             DELETE FROM sqlite_sequence WHERE name = '{table}'; INSERT INTO sqlite_sequence VALUES ('{table}', {last})"
        )
    };
    Ok(db.sql.batch_execute(&statements)?)
}

fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}
