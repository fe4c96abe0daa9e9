//! Leasing the package whose turn it is. Each neighbour's packages go in order, so that a step does not overtake its
//! document. All work on a package may be done twice, so a lease that runs out does no harm.

use std::sync::Arc;
use std::time::Duration;

use smev_formats::text::Text;

use super::{Roaming, stored};
use crate::store::leases::{self, JobTable};
use crate::store::roaming::{PackageRow, packages};
use crate::store::{Db, StoreError, now};

/// A package that has met this many errors no longer holds up those behind it.
const MAX_STALLS: i32 = 5;
/// For when another worker is just taking the package that is due.
const SHORTEST_SLEEP: Duration = Duration::from_millis(5);

impl Roaming {
    /// One step of a worker. `work` must save the package, or put it off.
    pub(super) fn work(
        self: &Arc<Self>,
        is_outgoing: bool,
        work: impl FnOnce(&PackageRow) -> Result<(), StoreError>,
    ) -> Result<Duration, StoreError> {
        let store = &self.service.store;
        let id = match store.read_now(|db| next_due(db, is_outgoing))? {
            Some((due_at, id)) if due_at <= now() => id,
            later => return Ok(store.sleep_until(later.map(|(due_at, _)| due_at))),
        };
        let term = self.service.leases.term;
        let taken =
            store.write_now(move |db| match leases::take(db, JobTable::RoamingPackages, id, term)? {
                Some(lease) => Ok(Some((lease, packages::find(db, id)?.ok_or(StoreError::Missing)?))),
                None => Ok(None),
            })?;
        let Some((lease, package)) = taken else { return Ok(SHORTEST_SLEEP) };
        let _renewal = self.service.leases.keep_renewing(lease);
        if let Err(error) = work(&package) {
            // If this fails too, the lease runs out.
            let _ = self.put_off(&package, &Text::verbatim(error.to_string()));
            return Err(error);
        }
        Ok(Duration::ZERO)
    }

    /// For an error that may be this package's own.
    pub(super) fn put_off(&self, package: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        self.wait(&PackageRow { stalls: package.stalls.saturating_add(1), ..package.clone() }, reason)
    }

    /// For a package that waits until a person acts. It holds up no others from now on.
    pub(super) fn set_aside(&self, package: &PackageRow, reason: &Text) -> Result<(), StoreError> {
        self.wait(&PackageRow { stalls: package.stalls.max(MAX_STALLS), ..package.clone() }, reason)
    }

    /// Leaves the package to be tried again after a pause, unless its lease has passed to another worker.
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
        self.service.store.write_now(move |db| {
            if packages::lock(db, later.id)?.is_some_and(|stored| stored.lease == later.lease) {
                packages::save(db, &later)?;
            }
            Ok(())
        })
    }
}

/// Of the packages that may go next, the one that is due soonest: its due time and its id.
fn next_due(db: &mut Db, is_outgoing: bool) -> Result<Option<(i64, i64)>, StoreError> {
    let mut heads = Vec::new();
    for (neighbour, _) in packages::queue_sizes(db, is_outgoing)? {
        heads.extend(packages::heads(db, is_outgoing, &neighbour, MAX_STALLS)?);
    }
    Ok(heads.into_iter().min())
}
