//! The ИНН in messages that the search keys of records do not cover, such as refused and outgoing ones.

use diesel::prelude::*;

use super::connection::on_either;
use super::tables::mentions;
use super::{Db, StoreResult};

pub fn add(db: &mut Db, message_id: i64, inns: &[String]) -> StoreResult<()> {
    for inn in inns {
        let row = (mentions::inn.eq(inn), mentions::message_id.eq(message_id));
        let insert = diesel::insert_into(mentions::table).values(row);
        on_either!(db, |sql| insert.on_conflict_do_nothing().execute(sql))?;
    }
    Ok(())
}

/// The newest messages that name this ИНН.
pub fn messages_with(db: &mut Db, inn: &str, limit: usize) -> StoreResult<Vec<i64>> {
    let found = mentions::table.filter(mentions::inn.eq(inn)).select(mentions::message_id);
    Ok(found.order(mentions::message_id.desc()).limit(limit as i64).load(&mut db.sql)?)
}
