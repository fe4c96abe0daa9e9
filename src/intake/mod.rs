//! Incoming УПД: loaded, matched against the user's directories, reconciled with scans, and tied to goods receipts.
//!
//! `marking`, `scans` and `upd` work without a store.

mod actions;
mod archive;
mod changes;
mod comparison;
mod corrections;
pub mod directories;
pub mod document;
mod dossier;
mod export;
mod folder;
mod goods;
mod held;
mod load;
mod mangling;
mod marking;
mod parties;
mod protocol;
mod receipts;
mod reconcile;
mod roaming;
mod scans;
mod schedule;
mod search;
mod structure;
mod title;
pub mod units;
mod upd;
mod upgrade;
pub mod view;

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

pub use actions::Action;
pub use export::{Export, Subject};
pub use load::MAX_FILE_BYTES;
pub use protocol::{EntryView, Run, RunView};
pub use receipts::Candidate;
pub use reconcile::Reconciled;
pub use scans::Scans;
pub use search::no_goods_named;
pub use title::Title;

use crate::access::{Caller, Right};
use crate::exchange::{Refusal, Service};
use crate::store::{self, Db, StoreError};
use smev_formats::text::text;

/// What a credential that is confined to kinds must have among them.
pub const KIND: &str = "intake";

type Step = fn(&mut Db) -> Result<(), StoreError>;

/// Its methods block, and each checks the caller's rights itself.
#[derive(Clone)]
pub struct Intake {
    service: Arc<Service>,
}

impl Intake {
    pub fn new(service: Arc<Service>) -> Self {
        Self { service }
    }

    fn look<T>(&self, work: impl FnOnce(&mut Db) -> Result<T, Refusal>) -> Result<T, Refusal> {
        self.catch_up()?;
        self.service.store.read_now(|db| apart(work(db)))?
    }

    /// Takes in what has happened outside the intake, so that nothing is shown or done by an outdated state.
    pub fn catch_up(&self) -> Result<(), StoreError> {
        let store = &self.service.store;
        loop {
            let next_step = store.read_now(|db| {
                // Saving a document marks it as upgraded, so the upgrade goes first.
                if store::intake::documents::next_to_upgrade(db)?.is_some() {
                    return Ok(Some(upgrade::next_document as Step));
                }
                Ok(store::intake::arrivals::next_changed(db)?.map(|_| roaming::follow_next as Step))
            })?;
            let Some(step) = next_step else { return Ok(()) };
            store.write_now(move |db| store::intake::lock(db).and_then(|()| step(db)))?;
        }
    }

    /// One transaction, which a refusal undoes.
    fn change<T: Send + 'static>(
        &self,
        mut work: impl FnMut(&mut Db) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        self.catch_up()?;
        self.service.store.write_now(move |db| {
            store::intake::lock(db)?;
            db.savepoint(|db| apart(work(db)))
        })?
    }
}

/// For an upload that has come in memory.
pub fn spooled(bytes: &[u8]) -> Result<File, Refusal> {
    let write = || tempfile::tempfile().and_then(|mut file| file.write_all(bytes).map(|()| file));
    write().map_err(failed)
}

fn allow(caller: &Caller, right: Right) -> Result<(), Refusal> {
    if !caller.grant.has(right) {
        return Err(Refusal::Forbidden(right.lacking()));
    }
    if caller.scope().has_kind(KIND) {
        Ok(())
    } else {
        Err(Refusal::Forbidden(text!(
            "Среди видов сведений учётной записи нет {KIND}.",
            "The credential's kinds do not include {KIND}."
        )))
    }
}

/// For what touches every organisation.
fn allow_everywhere(caller: &Caller, right: Right) -> Result<(), Refusal> {
    allow(caller, right)?;
    if caller.scope().systems.is_empty() {
        Ok(())
    } else {
        Err(Refusal::Forbidden(text!(
            "Это касается всех организаций, а учётная запись ограничена системами.",
            "This concerns every organisation, and the credential is confined to systems."
        )))
    }
}

/// Tells the database's failure, which ends a transaction, from any other refusal.
fn apart<T>(result: Result<T, Refusal>) -> Result<Result<T, Refusal>, StoreError> {
    match result {
        Err(Refusal::Store(error)) => Err(error),
        other => Ok(other),
    }
}

fn failed(error: io::Error) -> Refusal {
    StoreError::from(error).into()
}

fn address(document_id: i64) -> String {
    format!("/api/v1/intake/documents/{document_id}")
}
