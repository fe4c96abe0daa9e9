//! A document's goods rows and marking codes.

use diesel::prelude::*;

use super::tables::intake_lines as lines;
use crate::store::connection::on_either;
use crate::store::{CHUNK, Db, Page, StoreResult, Window};

#[derive(Queryable, Insertable)]
#[diesel(table_name = lines, treat_none_as_default_value = false)]
pub struct LineRow {
    pub document_id: i64,
    pub is_code: bool,
    pub number: i64,
    pub in_row: i64,
    pub state: String,
    pub data: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineKind {
    Row,
    Code,
}

impl LineKind {
    pub fn is_code(self) -> bool {
        self == Self::Code
    }
}

#[derive(Clone, Default)]
pub struct LineQuery {
    pub in_row: Option<i64>,
    pub state: Option<String>,
}

/// The JSON of the next lines after so many, in order.
pub fn after(
    db: &mut Db,
    document_id: i64,
    kind: LineKind,
    count: usize,
    limit: usize,
) -> StoreResult<Vec<String>> {
    let own = lines::table.filter(lines::document_id.eq(document_id).and(lines::is_code.eq(kind.is_code())));
    let next = own.filter(lines::number.gt(count as i64)).order(lines::number).limit(limit as i64);
    Ok(next.select(lines::data).load(&mut db.sql)?)
}

/// Unlike other lists, lines go from the first on, so the window's `before` is the number to go on after.
pub fn page(
    db: &mut Db,
    document_id: i64,
    kind: LineKind,
    query: &LineQuery,
    window: Window,
) -> StoreResult<Page<(i64, String)>> {
    let matching = || {
        let own = lines::document_id.eq(document_id).and(lines::is_code.eq(kind.is_code()));
        let mut select = lines::table.filter(own).into_boxed();
        if let Some(row) = query.in_row {
            select = select.filter(lines::in_row.eq(row));
        }
        if let Some(state) = &query.state {
            select = select.filter(lines::state.eq(state.replace('\0', " ")));
        }
        select
    };
    let page = matching().filter(lines::number.gt(window.before.unwrap_or(0))).order(lines::number);
    let rows = page.select((lines::number, lines::data)).limit(window.limit as i64 + 1).load(&mut db.sql)?;
    Ok(Page::of(rows, matching().count().get_result(&mut db.sql)?, window, |row: &(i64, String)| row.0))
}

/// Takes out the lines with these numbers, and then adds the others.
pub fn replace(
    db: &mut Db,
    document_id: i64,
    kind: LineKind,
    old: &[i64],
    new: &[LineRow],
) -> StoreResult<()> {
    let own = lines::document_id.eq(document_id).and(lines::is_code.eq(kind.is_code()));
    for numbers in old.chunks(CHUNK) {
        let gone = lines::table.filter(own.and(lines::number.eq_any(numbers)));
        db.step(|db| Ok(on_either!(db, |sql| diesel::delete(gone).execute(sql))?))?;
    }
    for some in new.chunks(CHUNK) {
        db.step(|db| Ok(on_either!(db, |sql| diesel::insert_into(lines::table).values(some).execute(sql))?))?;
    }
    Ok(())
}

pub(super) fn remove_all(db: &mut Db, document_id: i64) -> StoreResult<()> {
    for kind in [LineKind::Row, LineKind::Code] {
        let own = lines::document_id.eq(document_id).and(lines::is_code.eq(kind.is_code()));
        let numbers: Vec<i64> = lines::table.filter(own).select(lines::number).load(&mut db.sql)?;
        replace(db, document_id, kind, &numbers, &[])?;
    }
    Ok(())
}
