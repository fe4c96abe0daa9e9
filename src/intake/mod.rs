//! Incoming УПД: loaded, matched against the user's directories, reconciled with scans, and tied to goods receipts.
//!
//! `marking`, `scans` and `upd` work without a store.

mod actions;
mod archive;
mod arrivals;
mod changes;
mod comparison;
mod corrections;
mod damage;
pub mod directories;
pub mod document;
mod export;
mod folder;
mod footprint;
mod goods;
pub mod import;
mod load;
mod marking;
mod org_tree;
mod parties;
mod receipts;
mod reconcile;
mod roaming;
mod run_log;
mod scans;
mod schedule;
mod search;
mod stored;
mod title;
pub mod units;
mod upd;
mod upgrade;
pub mod view;

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

pub use actions::Action;
pub use export::{Export, Subject};
pub use load::MAX_FILE_BYTES;
pub use receipts::Candidate;
pub use reconcile::ScanSummary;
pub use run_log::{FileResultView, Run, RunView};
pub use scans::Scans;
pub use search::no_goods_named;
pub use title::Title;

use crate::access::{Caller, Right};
use crate::exchange::{Refusal, Service, split_store_error};
use crate::store::intake::documents;
use crate::store::{self, Db, StoreError, StoreResult};
use smev_formats::text::{Text, text};

/// What a credential that is confined to kinds must have among them.
pub const KIND: &str = "intake";

/// The intake's operations. Each method blocks, and checks the caller's rights itself.
#[derive(Clone)]
pub struct Intake {
    service: Arc<Service>,
}

impl Intake {
    pub fn new(service: Arc<Service>) -> Self {
        Self { service }
    }

    fn read<T>(&self, mut work: impl FnMut(&mut Db) -> Result<T, Refusal>) -> Result<T, Refusal> {
        self.catch_up()?;
        self.service.store.read_between_long_writes(|db| split_store_error(work(db)))?
    }

    /// Takes in what has happened outside the intake, so that nothing is shown or done by an outdated state.
    pub fn catch_up(&self) -> StoreResult<()> {
        let store = &self.service.store;
        let is_behind = |db: &mut Db| {
            Ok(documents::next_to_upgrade(db)?.is_some()
                || store::intake::arrivals::next_changed(db)?.is_some())
        };
        while store.read_between_long_writes(is_behind)? {
            let Ok(()) = store.write_long(|db| {
                // Saving a document marks it as upgraded, so the upgrade goes first.
                match documents::next_to_upgrade(db)? {
                    Some(stored) => upgrade::document(db, stored)?,
                    None => roaming::follow_next(db)?,
                }
                Ok(Ok::<(), Infallible>(()))
            })?;
        }
        Ok(())
    }

    /// Runs the work under the intake's lock. All of it takes effect, or after a refusal none.
    fn change<T>(
        &self,
        caller: &Caller,
        mut work: impl FnMut(&mut Db, &Caller) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        self.catch_up()?;
        self.service.store.write_long(|db| split_store_error(work(db, caller)))?
    }
}

/// Copies an upload from memory into a temporary file.
pub fn spooled(bytes: &[u8]) -> Result<File, Refusal> {
    let mut file = tempfile::tempfile().map_err(io_failure)?;
    file.write_all(bytes).map_err(io_failure)?;
    Ok(file)
}

fn allow(caller: &Caller, right: Right) -> Result<(), Refusal> {
    if !caller.grant.has(right) {
        return Err(Refusal::Forbidden(right.lacking()));
    }
    if !caller.scope().has_kind(KIND) {
        return Err(Refusal::Forbidden(text!(
            "Среди видов сведений учётной записи нет {KIND}.",
            "The credential's kinds do not include {KIND}."
        )));
    }
    Ok(())
}

/// Checks a right for an operation that touches every organisation.
fn allow_everywhere(caller: &Caller, right: Right) -> Result<(), Refusal> {
    allow(caller, right)?;
    if !caller.scope().systems.is_empty() {
        return Err(Refusal::Forbidden(text!(
            "Это касается всех организаций, а учётная запись ограничена системами.",
            "This concerns every organisation, and the credential is confined to systems."
        )));
    }
    Ok(())
}

/// Refuses with a conflict unless a condition holds.
fn ensure(holds: bool, otherwise: impl FnOnce() -> Text) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Conflict(otherwise())) }
}

fn io_failure(error: io::Error) -> Refusal {
    StoreError::from(error).into()
}

fn api_path(document_id: i64) -> String {
    format!("/api/v1/intake/documents/{document_id}")
}
