//! Transport packages, which are also the queue of work.

use diesel::prelude::*;

use super::tables::{roaming_contents as contents, roaming_packages as packages};
use super::{PackageRow, PackageState, Selection, page};
use crate::store::connection::lock_first;
use crate::store::{Db, Direction, Page, StoreResult, Window};

pub fn add(db: &mut Db, package: &PackageRow) -> StoreResult<i64> {
    let insert = diesel::insert_into(packages::table).values(package);
    Ok(insert.returning(packages::id).get_result(&mut db.sql)?)
}

/// Saving a package ends its lease.
pub fn save(db: &mut Db, package: &PackageRow) -> StoreResult<()> {
    let changes = (package, packages::lease.eq(None::<i64>));
    diesel::update(packages::table.find(package.id)).set(changes).execute(&mut db.sql)?;
    Ok(())
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<PackageRow>> {
    Ok(packages::table.find(id).first(&mut db.sql).optional()?)
}

pub fn lock(db: &mut Db, id: i64) -> StoreResult<Option<PackageRow>> {
    Ok(lock_first!(db, packages::table.find(id))?)
}

pub fn find_received(db: &mut Db, neighbour: &str, name: &str) -> StoreResult<Option<PackageRow>> {
    let named = packages::name.eq(name).and(packages::neighbour.eq(neighbour));
    Ok(packages::table.filter(named.and(packages::is_outgoing.eq(false))).first(&mut db.sql).optional()?)
}

/// Whether any receipts have been queued for a package that came.
pub fn is_answered(db: &mut Db, id: i64) -> StoreResult<bool> {
    let answers = packages::table.filter(packages::origin_id.eq(id));
    Ok(answers.select(packages::id).first::<i64>(&mut db.sql).optional()?.is_some())
}

/// The receipts that were sent for a package, or forwarded from it, fall due again.
pub fn repeat_receipts(db: &mut Db, origin_id: i64, now: i64) -> StoreResult<()> {
    let answers =
        packages::origin_id.eq(origin_id).and(packages::is_receipts).and(packages::content_id.is_not_null());
    let again = (packages::state.eq(PackageState::Queued), packages::due_at.eq(now));
    diesel::update(packages::table.filter(answers.and(packages::due_at.is_null())))
        .set(again)
        .execute(&mut db.sql)?;
    Ok(())
}

/// The neighbours that have work in this direction, each with its number of packages.
pub fn queue_sizes(db: &mut Db, direction: Direction) -> StoreResult<Vec<(String, i64)>> {
    let open = packages::table
        .filter(packages::is_outgoing.eq(direction == Direction::Out))
        .filter(packages::due_at.is_not_null())
        .group_by(packages::neighbour);
    Ok(open.select((packages::neighbour, diesel::dsl::count_star())).load(&mut db.sql)?)
}

/// The packages of a neighbour's queue that may go next, each as its due time and its id: the oldest of those with
/// fewer than `max_stalls`, and the soonest due of the others.
pub fn heads(
    db: &mut Db,
    direction: Direction,
    neighbour: &str,
    max_stalls: i32,
) -> StoreResult<Vec<(i64, i64)>> {
    let queue = packages::is_outgoing.eq(direction == Direction::Out).and(packages::neighbour.eq(neighbour));
    let open = packages::table.filter(queue.and(packages::due_at.is_not_null()));
    let head = (packages::due_at.assume_not_null(), packages::id);
    let in_order = open.filter(packages::stalls.lt(max_stalls)).order(packages::id);
    let stalled = open.filter(packages::stalls.ge(max_stalls)).order((packages::due_at, packages::id));
    let oldest = in_order.select(head).first(&mut db.sql).optional()?;
    let soonest = stalled.select(head).first(&mut db.sql).optional()?;
    Ok(oldest.into_iter().chain(soonest).collect())
}

/// Makes every package that waits for its next attempt due at once.
pub fn retry_all(db: &mut Db) -> StoreResult<()> {
    let waiting = packages::table.filter(packages::due_at.is_not_null());
    diesel::update(waiting).set(packages::due_at.eq(0)).execute(&mut db.sql)?;
    Ok(())
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> StoreResult<Page<PackageRow>> {
    let matching = || {
        let mut select = packages::table.into_boxed();
        if let Some(is_outgoing) = selection.is_outgoing {
            select = select.filter(packages::is_outgoing.eq(is_outgoing));
        }
        if let Some(state) = &selection.state {
            select = select.filter(packages::state.eq(state));
        }
        if let Some(name) = &selection.name {
            select = select.filter(packages::name.eq(name));
        }
        select
    };
    page!(db, packages, PackageRow, matching, window)
}

/// The next few finished packages, after the id `after`, that were made before `before` and still have their bytes.
pub fn old(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let kept = packages::id.gt(after).and(packages::content_id.is_not_null());
    let old =
        packages::table.filter(kept.and(packages::due_at.is_null()).and(packages::created_at.lt(before)));
    Ok(old.select(packages::id).order(packages::id).limit(20).load(&mut db.sql)?)
}

pub fn erase(db: &mut Db, ids: &[i64]) -> StoreResult<usize> {
    let done = crate::store::retention::for_one_step(ids, |id| {
        if let Some(mut package) = lock(db, id)?
            && package.due_at.is_none()
            && let Some(content_id) = package.content_id.take()
        {
            diesel::delete(contents::table.find(content_id)).execute(&mut db.sql)?;
            save(db, &package)?;
        }
        Ok(())
    })?;
    Ok(done.len())
}
