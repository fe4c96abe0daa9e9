//! Copying a whole SQLite store: into a backup, or into PostgreSQL.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use diesel::connection::{DefaultLoadingMode, SimpleConnection};
use diesel::prelude::*;
use diesel::sql_types::Text;

use super::connection::{Sql, TextRow};
use super::restore::{last_number, set_last_number};
use super::sqlite::{self, FILE_NAME, LOCK_NAME, MOVED_NAME};
use super::{Db, StoreError, health, long_write, postgres};

/// Rows are sent in JSON arrays of about this size.
const BATCH_BYTES: usize = 4 << 20;
/// In the order of their creation, which is that of their references. The clocks are a node's passing state,
/// and the target's triggers count the messages anew.
const TABLES: &str = "SELECT name AS value FROM sqlite_schema WHERE type = 'table'
    AND name NOT IN ('__diesel_schema_migrations', 'clocks', 'message_counts', 'undo_log') AND name NOT LIKE 'sqlite%'
    ORDER BY rowid";

/// One snapshot, while the service goes on. The file appears whole or not at all.
pub fn back_up(data: &Path, target: &Path) -> anyhow::Result<()> {
    let mut sql = sqlite::establish(&existing(data)?, "")?;
    ensure!(!target.exists(), "{} exists: give another name", target.display());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
    let unwritable = || format!("cannot write {}", target.display());
    crate::private::folder_if_missing(folder).with_context(unwritable)?;
    let draft = tempfile::NamedTempFile::new_in(folder).with_context(unwritable)?;
    let name = draft.path().to_str().context("the path is not valid Unicode")?;
    diesel::sql_query("VACUUM INTO ?").bind::<Text, _>(name).execute(&mut sql).with_context(unwritable)?;
    let problems = health::problems(&mut sqlite::connect(draft.path(), "")?)?;
    ensure!(problems.is_empty(), "the copy is damaged: {}", problems.join("; "));
    draft.as_file().sync_all()?;
    draft.persist_noclobber(target).with_context(unwritable)?;
    // Windows cannot sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// All in one transaction. Gives the new database's name, and each table's count of rows.
pub fn move_to_postgres(data: &Path, url: &str) -> anyhow::Result<(String, Vec<(String, i64)>)> {
    let path = existing(data)?;
    let lock = crate::private::file(&data.join(LOCK_NAME))?;
    let name = path.display();
    ensure!(
        lock.try_lock().is_ok(),
        "{name} is in use: stop the service first, or it would go on taking messages there"
    );
    if data.join(MOVED_NAME).exists() {
        return Err(StoreError::Moved(data.join(MOVED_NAME)).into());
    }
    let mut source = sqlite::migrate(&path)?;
    long_write::settle_all(&mut source)?;
    let database = postgres::Database::new(url);
    let mut target = database.migrate()?;
    let tables = source.texts(TABLES)?;
    let mut counts = Vec::new();
    let begin = format!("BEGIN; SET LOCAL synchronous_commit = on; LOCK {}", tables.join(", "));
    target.sql.batch_execute(&begin)?;
    let count = |db: &mut Db, table: &str| db.number(&format!("SELECT count(*) AS value FROM {table}"));
    for table in &tables {
        let is_empty = count(&mut target, table)? == 0;
        ensure!(is_empty, "{} already holds data ({table}): give an empty database", database.name);
    }
    for table in tables {
        copy(&mut source, &mut target, &table).with_context(|| format!("the table {table}"))?;
        let had = count(&mut source, &table)?;
        let has = count(&mut target, &table)?;
        ensure!(had == has, "the table {table} has {had} rows, and {has} were copied");
        counts.push((table, has));
    }
    target.sql.batch_execute("ANALYZE; COMMIT")?;
    std::fs::write(data.join(MOVED_NAME), format!("{}\n", database.name))?;
    Ok((database.name, counts))
}

fn existing(data: &Path) -> anyhow::Result<PathBuf> {
    let path = data.join(FILE_NAME);
    ensure!(path.is_file(), "there is no database at {}: name its folder with --data", path.display());
    Ok(path)
}

/// Each row travels as a JSON object, which PostgreSQL reads by the names of the table's columns.
fn copy(source: &mut Db, target: &mut Db, table: &str) -> anyhow::Result<()> {
    let members = source.texts(&format!(
        r#"SELECT format(iif(type = 'BLOB', '%Q, iif(%s IS NULL, NULL, ''\x'' || hex(%s))', '%Q, %s'), name, name, name)
           AS value FROM pragma_table_info('{table}')"#
    ))?;
    if members.iter().any(|member| member.starts_with("'id',")) {
        set_last_number(target, table, last_number(source, table)?)?;
    }
    let (Sql::Sqlite(source), Sql::Postgres(target)) = (&mut source.sql, &mut target.sql) else {
        bail!("only SQLite can be moved, and only to PostgreSQL")
    };
    let rows = diesel::sql_query(format!("SELECT json_object({}) AS value FROM {table}", members.join(", ")));
    let insert =
        format!("INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, $1::json)");
    let mut rows = rows.load_iter::<TextRow, DefaultLoadingMode>(source)?.peekable();
    let mut batch = String::new();
    while let Some(row) = rows.next() {
        batch.extend([if batch.is_empty() { "[" } else { "," }, &row?.value]);
        if batch.len() > BATCH_BYTES || rows.peek().is_none() {
            diesel::sql_query(&insert).bind::<Text, _>(std::mem::take(&mut batch) + "]").execute(target)?;
        }
    }
    Ok(())
}
