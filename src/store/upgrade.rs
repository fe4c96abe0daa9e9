//! How far the upgrades have got that SQL alone cannot do. A migration starts one by adding its row to `progress`.

use diesel::prelude::*;

use super::connection::lock_first;
use super::tables::progress;
use super::{Db, StoreResult};

/// The last message that this upgrade has been through, or `None` if it is done. Other nodes wait for this transaction.
pub fn lock(db: &mut Db, name: &str) -> StoreResult<Option<i64>> {
    Ok(lock_first!(db, progress::table.find(name).select(progress::through))?)
}

/// `None` ends the upgrade.
pub fn set_progress(db: &mut Db, name: &str, through: Option<i64>) -> StoreResult<()> {
    let row = progress::table.find(name);
    match through {
        Some(id) => diesel::update(row).set(progress::through.eq(id)).execute(&mut db.sql)?,
        None => diesel::delete(row).execute(&mut db.sql)?,
    };
    Ok(())
}
