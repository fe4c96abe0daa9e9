//! Leasing the package whose turn it is. Each neighbour's packages go in order, so that a step does not overtake its
//! document. All work on a package may be done twice, so a lease that runs out does no harm.

use std::sync::Arc;
use std::time::Duration;

use super::headers::PackageHeaders;
use super::package::Content;
use super::{Roaming, columns, new_name};
use crate::store::leases::{self, JobTable};
use crate::store::roaming::{PackageRow, PackageState, contents, packages};
use crate::store::{Db, Direction, StoreError, StoreResult, now};
use smev_formats::text::Text;

/// A package that has met this many errors no longer holds up those behind it.
const MAX_STALLS: i32 = 5;
/// How long a worker sleeps when another has just taken the package that was due.
const SHORTEST_SLEEP: Duration = Duration::from_millis(5);

impl Roaming {
    /// Leases the next package and hands it to `work` with its bytes, or says how long to sleep. `work` must save the
    /// package, or put it off.
    pub(super) fn work(
        self: &Arc<Self>,
        direction: Direction,
        work: impl FnOnce(&PackageRow, Vec<u8>) -> StoreResult<()>,
    ) -> StoreResult<Duration> {
        let store = &self.service.store;
        let id = match store.read_now(|db| next_due(db, direction))? {
            Some((due_at, id)) if due_at <= now() => id,
            later => return Ok(store.sleep_until(later.map(|(due_at, _)| due_at))),
        };
        let term = self.service.leases.term;
        let taken = store.write_now(move |db| {
            let Some(lease) = leases::take(db, JobTable::RoamingPackages, id, term)? else { return Ok(None) };
            Ok(Some((lease, packages::find(db, id)?.ok_or(StoreError::Missing)?)))
        })?;
        let Some((lease, package)) = taken else { return Ok(SHORTEST_SLEEP) };
        let _renewal = self.service.leases.keep_renewing(lease);
        let bytes = store.read_now(|db| contents::load(db, package.content_id.ok_or(StoreError::Missing)?));
        if let Err(error) = bytes.and_then(|bytes| work(&package, bytes)) {
            // If this fails too, the lease runs out.
            let _ = self.put_off(&package, &Text::verbatim(error.to_string()));
            return Err(error);
        }
        Ok(Duration::ZERO)
    }

    /// Tries again later, and counts an error that may be this package's own fault.
    pub(super) fn put_off(&self, package: &PackageRow, reason: &Text) -> StoreResult<()> {
        self.wait(&PackageRow { stalls: package.stalls.saturating_add(1), ..package.clone() }, reason)
    }

    /// Tries again later a package that needs a person to act. From now on it holds up no others.
    pub(super) fn set_aside(&self, package: &PackageRow, reason: &Text) -> StoreResult<()> {
        self.wait(&PackageRow { stalls: package.stalls.max(MAX_STALLS), ..package.clone() }, reason)
    }

    /// Leaves the package to be tried again after a pause, unless its lease has passed to another worker.
    pub(super) fn wait(&self, package: &PackageRow, reason: &Text) -> StoreResult<()> {
        tracing::warn!(
            package = package.name,
            neighbour = package.neighbour,
            status = package.status,
            "a roaming package is put off"
        );
        let later = PackageRow {
            due_at: Some(self.next_attempt(package.attempts)),
            problem: Some(columns::problem(reason)),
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

/// The row of a package that is due at once. `names` are its messages, or the messages that it has receipts for.
pub(super) fn new_package(
    neighbour: &str,
    headers: &PackageHeaders,
    content: &Content,
    names: &[String],
) -> StoreResult<PackageRow> {
    Ok(PackageRow {
        id: 0,
        is_outgoing: true,
        name: new_name(),
        neighbour: neighbour.to_owned(),
        headers: serde_json::to_string(headers)?,
        is_receipts: matches!(content, Content::Receipts(_)),
        names: names.join(" "),
        digest: content.digest(),
        state: PackageState::Queued,
        problem: None,
        status: None,
        attempts: 0,
        stalls: 0,
        due_at: Some(now()),
        origin_id: None,
        content_id: None,
        receipt: None,
        created_at: now(),
        lease: None,
    })
}

/// Stores a package with its bytes, and gives its id. The bytes of one that leaves are a zip, which is signed only
/// when it is posted, so that the signature is by the key that the connection has.
pub(super) fn enqueue(db: &mut Db, package: &PackageRow, bytes: &[u8]) -> StoreResult<i64> {
    let content_id = Some(contents::add(db, bytes)?);
    packages::add(db, &PackageRow { content_id, ..package.clone() })
}

/// Of the packages that may go next, the one that is due soonest: its due time and its id.
fn next_due(db: &mut Db, direction: Direction) -> StoreResult<Option<(i64, i64)>> {
    let mut heads = Vec::new();
    for (neighbour, _) in packages::queue_sizes(db, direction)? {
        heads.extend(packages::heads(db, direction, &neighbour, MAX_STALLS)?);
    }
    Ok(heads.into_iter().min())
}
