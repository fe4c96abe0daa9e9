//! Logical messages and invitations.

use diesel::prelude::*;

use super::tables::roaming_messages as messages;
use super::{MessageRow, Selection, narrow, page};
use crate::store::{Db, Page, StoreResult, Window};

/// Adds the row if its id is 0, and otherwise saves it. Gives the id.
pub fn put(db: &mut Db, message: &MessageRow) -> StoreResult<i64> {
    if message.id == 0 {
        let insert = diesel::insert_into(messages::table).values(message);
        return Ok(insert.returning(messages::id).get_result(&mut db.sql)?);
    }
    diesel::update(messages::table.find(message.id)).set(message).execute(&mut db.sql)?;
    Ok(message.id)
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<MessageRow>> {
    Ok(messages::table.find(id).first(&mut db.sql).optional()?)
}

/// `name` is ИдЛС, which is unique only among the messages of one operator.
pub fn find_received(db: &mut Db, operator: &str, name: &str) -> StoreResult<Option<MessageRow>> {
    let named = messages::table.filter(messages::name.eq(name).and(messages::operator.eq(operator)));
    Ok(named.filter(messages::is_outgoing.eq(false)).first(&mut db.sql).optional()?)
}

pub fn find_sent(db: &mut Db, name: &str) -> StoreResult<Option<MessageRow>> {
    let named = messages::table.filter(messages::name.eq(name));
    Ok(named.filter(messages::is_outgoing.eq(true)).first(&mut db.sql).optional()?)
}

pub fn find_by_client_id(db: &mut Db, own: &str, client_id: &str) -> StoreResult<Option<MessageRow>> {
    let named = messages::client_id.eq(client_id).and(messages::own.eq(own));
    Ok(messages::table.filter(named).first(&mut db.sql).optional()?)
}

/// Newest first.
pub fn outgoing_before(db: &mut Db, id: i64, limit: i64) -> StoreResult<Vec<MessageRow>> {
    let earlier = messages::table.filter(messages::id.lt(id).and(messages::is_outgoing));
    Ok(earlier.order(messages::id.desc()).limit(limit).load(&mut db.sql)?)
}

/// The messages that are to be packed soonest, now or later.
pub fn due(db: &mut Db, limit: i64) -> StoreResult<Vec<MessageRow>> {
    let waiting = messages::table.filter(messages::due_at.is_not_null());
    Ok(waiting.order((messages::due_at, messages::id)).limit(limit).load(&mut db.sql)?)
}

pub fn in_package(db: &mut Db, package_id: i64) -> StoreResult<Vec<MessageRow>> {
    Ok(messages::table.filter(messages::package_id.eq(package_id)).load(&mut db.sql)?)
}

/// Oldest first.
pub fn invitations(db: &mut Db, own: &str, other: &str) -> StoreResult<Vec<MessageRow>> {
    let of_pair = messages::table.filter(messages::own.eq(own).and(messages::other.eq(other)));
    Ok(of_pair.filter(messages::is_invitation.eq(true)).order(messages::id).load(&mut db.sql)?)
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> StoreResult<Page<MessageRow>> {
    let matching = || {
        let mut select = messages::table.into_boxed();
        narrow!(select, messages, selection);
        if let Some(is_outgoing) = selection.is_outgoing {
            select = select.filter(messages::is_outgoing.eq(is_outgoing));
        }
        if let Some(name) = &selection.name {
            select = select.filter(messages::name.eq(name));
        }
        select
    };
    page!(db, messages, MessageRow, matching, window)
}
