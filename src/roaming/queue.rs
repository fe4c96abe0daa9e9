//! Taking the package whose turn it is. Each neighbour's go in order, so that a step does not overtake its document.
//! All work on a package may be done twice, so a hold that runs out does no harm.

use std::sync::Arc;
use std::time::Duration;

use super::{Roaming, stored};
use crate::store::roaming::PackageRow;
use crate::store::{Db, StoreError, now};
use crate::sync::lock;
use smev_formats::text::Text;

/// A package that has met this many errors no longer holds up those behind it.
const MAX_STALLS: i32 = 5;

struct InLane<'r>(&'r Roaming, (bool, String));

impl Roaming {
    /// One step of a worker. `work` is to end the package's turn, or to put it off.
    pub(super) fn work(
        self: &Arc<Self>,
        is_outgoing: bool,
        work: impl FnOnce(&PackageRow) -> Result<(), StoreError>,
    ) -> Result<Duration, StoreError> {
        let mut heads = self.exchange.store.read_now(|db| heads(db, is_outgoing))?;
        heads.retain(|(.., neighbour)| !lock(&self.busy).contains(&(is_outgoing, neighbour.clone())));
        let soonest = heads.into_iter().min();
        let Some((due_at, id, neighbour)) = soonest.clone().filter(|(due_at, ..)| *due_at <= now()) else {
            return Ok(self.rest_until(soonest.map(|(due_at, ..)| due_at)));
        };
        if !lock(&self.busy).insert((is_outgoing, neighbour.clone())) {
            return Ok(Duration::ZERO);
        }
        let _lane = InLane(self, (is_outgoing, neighbour));
        let term = i64::from(self.exchange.config.database.lease_seconds) * 1000;
        let claimed = self.exchange.store.write_now(move |db| {
            let held = db.hold_package(id)?.filter(|package| package.due_at == Some(due_at));
            let held = held.map(|package| PackageRow {
                due_at: Some(now() + term),
                attempts: package.attempts.saturating_add(1),
                ..package
            });
            held.iter().try_for_each(|package| db.save_package(package)).map(|()| held)
        })?;
        if let Some(package) = claimed {
            work(&package)
                .inspect_err(|error| _ = self.put_off(&package, &Text::verbatim(error.to_string())))?;
        }
        Ok(Duration::ZERO)
    }

    /// After an error that may be this package's own.
    pub(super) fn put_off(&self, package: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        self.wait(&PackageRow { stalls: package.stalls.saturating_add(1), ..package.clone() }, reason)
    }

    /// For one that waits until a person acts. It holds up no others from now on.
    pub(super) fn set_aside(&self, package: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        self.wait(&PackageRow { stalls: package.stalls.max(MAX_STALLS), ..package.clone() }, reason)
    }

    /// Leaves it to be tried again after a pause.
    pub(super) fn wait(&self, package: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        tracing::warn!(
            package = package.name,
            neighbour = package.neighbour,
            status = package.status,
            "a roaming package is put off"
        );
        let later = PackageRow {
            due_at: Some(self.next_attempt(package.attempts)),
            problem: stored(reason),
            ..package.clone()
        };
        self.exchange.store.write_now(move |db| {
            match db.hold_package(later.id)?.and_then(|package| package.due_at) {
                Some(_) => db.save_package(&later),
                None => Ok(()),
            }
        })
    }
}

impl Drop for InLane<'_> {
    fn drop(&mut self) {
        lock(&self.0.busy).remove(&self.1);
    }
}

/// For each neighbour, the packages that may go next: when each is due, its id, and the neighbour.
fn heads(db: &mut Db, is_outgoing: bool) -> Result<Vec<(i64, i64, String)>, StoreError> {
    let mut all = Vec::new();
    for (neighbour, _) in db.package_lanes(is_outgoing)? {
        for (due_at, id) in db.package_heads(is_outgoing, &neighbour, MAX_STALLS)? {
            all.push((due_at, id, neighbour.clone()));
        }
    }
    Ok(all)
}
