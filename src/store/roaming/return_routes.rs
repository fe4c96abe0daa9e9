//! The neighbour that something came by, which is the one that its answers leave by.

use diesel::prelude::*;

use super::tables::roaming_return_routes as routes;
use crate::store::connection::on_either;
use crate::store::{Db, StoreResult};

pub fn put(db: &mut Db, subject: &str, neighbour: &str) -> StoreResult<()> {
    let neighbour = routes::neighbour.eq(neighbour);
    let insert = diesel::insert_into(routes::table).values((routes::subject.eq(subject), neighbour));
    on_either!(db, |sql| insert.on_conflict(routes::subject).do_update().set(neighbour).execute(sql))?;
    Ok(())
}

pub fn find(db: &mut Db, subject: &str) -> StoreResult<Option<String>> {
    Ok(routes::table.find(subject).select(routes::neighbour).first(&mut db.sql).optional()?)
}
