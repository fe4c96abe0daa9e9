//! The bytes of packages and documents. They are kept apart so that a list does not read them.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::BigInt;

use super::tables::roaming_contents as contents;
use crate::store::{Db, StoreResult};

pub fn add(db: &mut Db, bytes: &[u8]) -> StoreResult<i64> {
    let insert = diesel::insert_into(contents::table).values(contents::bytes.eq(bytes));
    Ok(insert.returning(contents::id).get_result(&mut db.sql)?)
}

pub fn load(db: &mut Db, id: i64) -> StoreResult<Vec<u8>> {
    let row = contents::table.find(id);
    // The size is asked for first, since a package may be too large to load without a share of memory.
    let size: i64 = row.select(sql::<BigInt>("CAST(length(bytes) AS BIGINT)")).first(&mut db.sql)?;
    crate::memory::charge(size.unsigned_abs())?;
    Ok(row.select(contents::bytes).first(&mut db.sql)?)
}
