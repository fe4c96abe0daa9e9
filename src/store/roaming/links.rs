//! The links between participants, which their invitations make.

use diesel::prelude::*;

use super::tables::roaming_links as links;
use super::{LinkRow, Selection, narrow, page};
use crate::store::{Db, Page, StoreResult, Window};

pub fn find(db: &mut Db, own: &str, other: &str) -> StoreResult<Option<LinkRow>> {
    Ok(links::table.filter(links::own.eq(own).and(links::other.eq(other))).first(&mut db.sql).optional()?)
}

/// Adds the row if its id is 0, and otherwise saves it.
pub fn put(db: &mut Db, link: &LinkRow) -> StoreResult<()> {
    if link.id == 0 {
        diesel::insert_into(links::table).values(link).execute(&mut db.sql)?;
    } else {
        diesel::update(links::table.find(link.id)).set(link).execute(&mut db.sql)?;
    }
    Ok(())
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> StoreResult<Page<LinkRow>> {
    let matching = || {
        let mut select = links::table.into_boxed();
        narrow!(select, links, selection);
        select
    };
    page!(db, links, LinkRow, matching, window)
}
