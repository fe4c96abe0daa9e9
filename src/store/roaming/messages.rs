//! Logical messages and invitations, and the links that invitations make.

use diesel::prelude::*;

use super::tables::{roaming_links as links, roaming_messages as messages};
use super::{LinkRow, MessageRow, Selection, narrow, page};
use crate::store::{Db, Page, StoreError, Window};

/// Adds the row if its id is 0, and otherwise saves it. Gives the id.
pub fn put(db: &mut Db, message: &MessageRow) -> Result<i64, StoreError> {
    if message.id == 0 {
        let insert = diesel::insert_into(messages::table).values(message);
        return Ok(insert.returning(messages::id).get_result(&mut db.sql)?);
    }
    diesel::update(messages::table.find(message.id)).set(message).execute(&mut db.sql)?;
    Ok(message.id)
}

pub fn find(db: &mut Db, id: i64) -> Result<Option<MessageRow>, StoreError> {
    Ok(messages::table.find(id).first(&mut db.sql).optional()?)
}

pub fn find_by_name(
    db: &mut Db,
    is_outgoing: bool,
    name: &str,
    operator: Option<&str>,
) -> Result<Option<MessageRow>, StoreError> {
    let named: Vec<MessageRow> = messages::table
        .filter(messages::name.eq(name).and(messages::is_outgoing.eq(is_outgoing)))
        .load(&mut db.sql)?;
    Ok(named.into_iter().find(|message| operator.is_none_or(|only| only == message.operator)))
}

pub fn find_by_client_id(db: &mut Db, own: &str, client_id: &str) -> Result<Option<MessageRow>, StoreError> {
    Ok(messages::table
        .filter(messages::client_id.eq(client_id).and(messages::own.eq(own)))
        .first(&mut db.sql)
        .optional()?)
}

/// Those that are to be packed soonest, now or later.
pub fn due(db: &mut Db, limit: i64) -> Result<Vec<MessageRow>, StoreError> {
    let waiting = messages::table.filter(messages::due_at.is_not_null());
    Ok(waiting.order((messages::due_at, messages::id)).limit(limit).load(&mut db.sql)?)
}

pub fn in_package(db: &mut Db, package_id: i64) -> Result<Vec<MessageRow>, StoreError> {
    Ok(messages::table.filter(messages::package_id.eq(package_id)).load(&mut db.sql)?)
}

/// Oldest first.
pub fn invitations(db: &mut Db, own: &str, other: &str) -> Result<Vec<MessageRow>, StoreError> {
    let pair = messages::own.eq(own).and(messages::other.eq(other));
    Ok(messages::table
        .filter(pair.and(messages::is_invitation.eq(true)))
        .order(messages::id)
        .load(&mut db.sql)?)
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> Result<Page<MessageRow>, StoreError> {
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

pub fn link(db: &mut Db, own: &str, other: &str) -> Result<Option<LinkRow>, StoreError> {
    Ok(links::table.filter(links::own.eq(own).and(links::other.eq(other))).first(&mut db.sql).optional()?)
}

/// Adds the row if its id is 0, and otherwise saves it.
pub fn put_link(db: &mut Db, link: &LinkRow) -> Result<(), StoreError> {
    if link.id == 0 {
        diesel::insert_into(links::table).values(link).execute(&mut db.sql)?;
    } else {
        diesel::update(links::table.find(link.id)).set(link).execute(&mut db.sql)?;
    }
    Ok(())
}

pub fn links(db: &mut Db, selection: &Selection, window: Window) -> Result<Page<LinkRow>, StoreError> {
    let matching = || {
        let mut select = links::table.into_boxed();
        narrow!(select, links, selection);
        select
    };
    page!(db, links, LinkRow, matching, window)
}
