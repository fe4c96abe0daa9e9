//! The bytes of packages and documents. They are kept apart so that a list does not read them.

use diesel::prelude::*;

use super::tables::roaming_contents as contents;
use crate::store::{Db, StoreResult};

pub fn add(db: &mut Db, bytes: &[u8]) -> StoreResult<i64> {
    let insert = diesel::insert_into(contents::table).values(contents::bytes.eq(bytes));
    Ok(insert.returning(contents::id).get_result(&mut db.sql)?)
}

pub fn load(db: &mut Db, id: i64) -> StoreResult<Vec<u8>> {
    Ok(contents::table.find(id).select(contents::bytes).first(&mut db.sql)?)
}
