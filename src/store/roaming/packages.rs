//! Transport packages, which are also the queue of work.

use diesel::prelude::*;

use super::tables::{roaming_contents as contents, roaming_packages as packages};
use super::{PackageRow, PackageState, Selection, page};
use crate::store::connection::first_held;
use crate::store::statements::{Fetch, insert};
use crate::store::{Db, Page, StoreError, Window};

impl Db {
    pub fn add_package(&mut self, package: &PackageRow) -> Result<i64, StoreError> {
        Ok(insert!(self, packages, package)?)
    }

    pub fn save_package(&mut self, package: &PackageRow) -> Result<(), StoreError> {
        self.update(packages::table, packages::id.eq(package.id), package).map(drop)
    }

    pub fn package(&mut self, id: i64) -> Result<Option<PackageRow>, StoreError> {
        Ok(packages::table.find(id).row(self).optional()?)
    }

    pub fn hold_package(&mut self, id: i64) -> Result<Option<PackageRow>, StoreError> {
        Ok(first_held!(self, packages::table.find(id))?)
    }

    pub fn received_package(
        &mut self,
        neighbour: &str,
        name: &str,
    ) -> Result<Option<PackageRow>, StoreError> {
        let named = packages::name.eq(name).and(packages::neighbour.eq(neighbour));
        Ok(packages::table.filter(named.and(packages::is_outgoing.eq(false))).row(self).optional()?)
    }

    /// Whether any receipts have been queued for a package that came.
    pub fn is_package_answered(&mut self, id: i64) -> Result<bool, StoreError> {
        let answers = packages::table.filter(packages::origin_id.eq(id));
        Ok(answers.select(packages::id).row::<i64>(self).optional()?.is_some())
    }

    /// The receipts that were sent for a package, or forwarded from it, fall due again.
    pub fn repeat_receipts(&mut self, origin_id: i64, now: i64) -> Result<(), StoreError> {
        let answers = packages::origin_id
            .eq(origin_id)
            .and(packages::is_receipts)
            .and(packages::content_id.is_not_null());
        let again = (packages::state.eq(PackageState::Queued), packages::due_at.eq(now));
        self.update(packages::table, answers.and(packages::due_at.is_null()), again).map(drop)
    }

    /// The neighbours that have work in this direction, each with how many packages.
    pub fn package_lanes(&mut self, is_outgoing: bool) -> Result<Vec<(String, i64)>, StoreError> {
        let open =
            packages::table.filter(packages::is_outgoing.eq(is_outgoing).and(packages::due_at.is_not_null()));
        Ok(open
            .group_by(packages::neighbour)
            .select((packages::neighbour, diesel::dsl::count_star()))
            .rows(self)?)
    }

    /// The packages of a lane that may go next, each as its due time and its id: the oldest of those with fewer than
    /// `max_stalls`, and the soonest due of the others.
    pub fn package_heads(
        &mut self,
        is_outgoing: bool,
        neighbour: &str,
        max_stalls: i32,
    ) -> Result<Vec<(i64, i64)>, StoreError> {
        let lane = packages::is_outgoing.eq(is_outgoing).and(packages::neighbour.eq(neighbour));
        let open = packages::table.filter(lane.and(packages::due_at.is_not_null()));
        let head = (packages::due_at.assume_not_null(), packages::id);
        let in_order = open.filter(packages::stalls.lt(max_stalls)).order(packages::id);
        let stalled = open.filter(packages::stalls.ge(max_stalls)).order((packages::due_at, packages::id));
        let oldest = in_order.select(head).row(self).optional()?;
        let soonest = stalled.select(head).row(self).optional()?;
        Ok(oldest.into_iter().chain(soonest).collect())
    }

    /// For the start of a lone node.
    pub fn release_packages(&mut self) -> Result<(), StoreError> {
        self.update(packages::table, packages::due_at.is_not_null(), packages::due_at.eq(0)).map(drop)
    }

    pub fn packages(
        &mut self,
        selection: &Selection,
        window: Window,
    ) -> Result<Page<PackageRow>, StoreError> {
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
        page!(self, packages, PackageRow, matching, window)
    }

    /// For retention, as in `store::erase`.
    pub fn old_packages(&mut self, before: i64, after: i64) -> Result<Vec<i64>, StoreError> {
        let kept = packages::id.gt(after).and(packages::content_id.is_not_null());
        let old =
            packages::table.filter(kept.and(packages::due_at.is_null()).and(packages::created_at.lt(before)));
        Ok(old.select(packages::id).order(packages::id).limit(20).rows(self)?)
    }

    pub fn erase_packages(&mut self, ids: &[i64]) -> Result<(), StoreError> {
        for &id in ids {
            if let Some(mut package) = self.hold_package(id)?.filter(|package| package.due_at.is_none()) {
                diesel::delete(contents::table.find(package.content_id.take().unwrap_or(0)))
                    .execute(&mut self.sql)?;
                self.save_package(&package)?;
            }
        }
        Ok(())
    }
}
