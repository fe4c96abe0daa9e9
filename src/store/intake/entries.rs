//! The directories' entries, and the keys that they are found by.

use diesel::prelude::*;

use super::holding;
use super::tables::{intake_entries as entries, intake_keys as keys};
use crate::store::connection::on_either;
use crate::store::{CHUNK, Db, Page, StoreResult, Window};

/// A search ignores any further words.
const MAX_WORDS: usize = 20;

#[derive(Queryable, Insertable)]
#[diesel(table_name = entries, treat_none_as_default_value = false)]
pub struct EntryRow {
    pub directory: String,
    pub code: String,
    pub place: i64,
    pub data: String,
    pub words: String,
}

pub fn all(db: &mut Db, directory: &str) -> StoreResult<Vec<EntryRow>> {
    Ok(entries::table.filter(entries::directory.eq(directory)).order(entries::place).load(&mut db.sql)?)
}

/// The entries with these codes, in the directory's order.
pub fn find_all(db: &mut Db, directory: &str, codes: &[&str]) -> StoreResult<Vec<EntryRow>> {
    let mut all = Vec::<EntryRow>::new();
    let own = entries::directory.eq(directory);
    // PostgreSQL refuses a query that holds a NUL.
    for codes in Vec::from_iter(codes.iter().copied().filter(|code| !code.contains('\0'))).chunks(CHUNK) {
        let having = entries::table.filter(own.and(entries::code.eq_any(codes)));
        all.extend(having.load::<EntryRow>(&mut db.sql)?);
    }
    all.sort_by_key(|entry| entry.place);
    all.dedup_by_key(|entry| entry.place);
    Ok(all)
}

/// The codes of the entries that have any of these keys.
pub fn codes_by_keys(db: &mut Db, directory: &str, wanted: &[String]) -> StoreResult<Vec<String>> {
    let mut all = Vec::new();
    for wanted in wanted.chunks(CHUNK) {
        let having = keys::table.filter(keys::directory.eq(directory).and(keys::key.eq_any(wanted)));
        all.extend(having.select(keys::code).load::<String>(&mut db.sql)?);
    }
    Ok(all)
}

/// The codes of the entries with a key in this range, ends included.
pub fn codes_between(db: &mut Db, directory: &str, from: &str, to: &str) -> StoreResult<Vec<String>> {
    let having = keys::table.filter(keys::directory.eq(directory).and(keys::key.between(from, to)));
    Ok(having.select(keys::code).load(&mut db.sql)?)
}

/// The entries that hold every word of the text.
pub fn search(db: &mut Db, directory: &str, text: &str, window: Window) -> StoreResult<Page<EntryRow>> {
    let matching = || {
        let mut select = entries::table.filter(entries::directory.eq(directory)).into_boxed();
        for word in text.split_whitespace().take(MAX_WORDS) {
            select = select.filter(entries::words.like(holding(word)).escape('!'));
        }
        select
    };
    let page = matching().filter(entries::place.lt(window.before.unwrap_or(i64::MAX)));
    let rows = page.order(entries::place.desc()).limit(window.limit as i64 + 1).load(&mut db.sql)?;
    let total = matching().count().get_result(&mut db.sql)?;
    Ok(Page::of(rows, total, window, |row: &EntryRow| row.place))
}

pub fn count(db: &mut Db, directory: &str) -> StoreResult<i64> {
    Ok(entries::table.filter(entries::directory.eq(directory)).count().first(&mut db.sql)?)
}

pub fn last_place(db: &mut Db, directory: &str) -> StoreResult<i64> {
    let own = entries::table.filter(entries::directory.eq(directory));
    Ok(own.select(entries::place).order(entries::place.desc()).first(&mut db.sql).optional()?.unwrap_or(0))
}

/// Adds entries, each with a list of distinct keys.
pub fn add_all(db: &mut Db, rows: &[EntryRow], their_keys: &[Vec<String>]) -> StoreResult<()> {
    let keyed = rows.iter().zip(their_keys).flat_map(|(EntryRow { directory, code, .. }, own)| {
        own.iter().map(move |key| (keys::directory.eq(directory), keys::key.eq(key), keys::code.eq(code)))
    });
    let keyed: Vec<_> = keyed.collect();
    for some in rows.chunks(CHUNK) {
        db.step(|db| {
            Ok(on_either!(db, |sql| diesel::insert_into(entries::table).values(some).execute(sql))?)
        })?;
    }
    for some in keyed.chunks(CHUNK) {
        db.step(|db| Ok(on_either!(db, |sql| diesel::insert_into(keys::table).values(some).execute(sql))?))?;
    }
    Ok(())
}

pub fn remove_all(db: &mut Db, directory: &str, codes: &[&str]) -> StoreResult<()> {
    for codes in codes.chunks(CHUNK) {
        let own = keys::directory.eq(directory).and(keys::code.eq_any(codes));
        db.step(|db| Ok(on_either!(db, |sql| diesel::delete(keys::table.filter(own)).execute(sql))?))?;
        let own = entries::directory.eq(directory).and(entries::code.eq_any(codes));
        db.step(|db| Ok(on_either!(db, |sql| diesel::delete(entries::table.filter(own)).execute(sql))?))?;
    }
    Ok(())
}
