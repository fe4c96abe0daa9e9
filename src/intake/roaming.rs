//! Taking the УПД that come by roaming, and following what becomes of them there. Roaming stores them first, so none
//! is lost whatever happens here.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::directories::{Directory, UpdateReason};
use super::document::Header;
use super::dossier::Dossier;
use super::load::{Arrived, Source, Verdict};
use super::receipts::updates;
use super::upd::Unread;
use super::{Intake, apart, corrections};
use crate::access::Caller;
use crate::roaming::particulars::Particulars;
use crate::roaming::view::outcome;
use crate::store::intake::{Arrival, ArrivalState, UpdState};
use crate::store::roaming::{DocumentState, SignatureState};
use crate::store::{self, Db, StoreError};
use smev_formats::documents::Acceptance;

const BATCH: usize = 20;
const REST: Duration = Duration::from_secs(1);

/// The roaming document that a УПД came as.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeRoaming)]
pub struct Carrier {
    pub id: i64,
    pub state: DocumentState,
    /// The sender's.
    pub signature: SignatureState,
    /// What our title decided.
    pub outcome: Option<Acceptance>,
}

impl Intake {
    /// A worker's step. Until there are organisations, nobody wants the documents.
    pub(super) fn take_arrivals(&self, caller: &Caller) -> Result<Duration, StoreError> {
        self.catch_up()?;
        let pending = self.service.store.read_now(|db| {
            match store::intake::directories::last_place(db, Directory::Organisations.name())? {
                0 => Ok(Vec::new()),
                _ => store::intake::arrivals::pending(db, BATCH),
            }
        })?;
        pending.iter().try_for_each(|&id| self.take_arrival(caller, id))?;
        Ok(if pending.is_empty() { REST } else { Duration::ZERO })
    }

    fn take_arrival(&self, caller: &Caller, roaming_id: i64) -> Result<(), StoreError> {
        let file = |db: &mut Db| {
            let row = store::roaming::documents::find(db, roaming_id)?.ok_or(StoreError::Missing)?;
            Ok((crate::roaming::view::entry(&row)?.file_name, store::roaming::content(db, row.content_id)?))
        };
        let (name, bytes) = self.service.store.read_now(file)?;
        let read = Arc::new(self.read(&name, bytes, Source::Roaming)?);
        let caller = caller.clone();
        let taken = self.change(move |db| {
            // Another node may have been quicker.
            if store::intake::arrivals::state(db, roaming_id)?.is_some_and(|state| state != ArrivalState::Due)
            {
                return Ok(());
            }
            // The document looks for its arrival by this name as it is admitted.
            let name = read.as_ref().as_ref().ok().map(Arrived::key);
            let has_changed = name.is_some();
            let arrival = Arrival { roaming_id, state: ArrivalState::Due, problem: None, name, has_changed };
            store::intake::arrivals::put(db, &arrival)?;
            let (state, problem) = match &*read {
                Err(Unread::Foreign(_)) => (ArrivalState::Other, None),
                Err(Unread::Faulty(reason)) => (ArrivalState::Rejected, Some(reason.clone())),
                Ok(arrived) => {
                    match arrived.admit(db, &caller).map(|entry| (entry.verdict, entry.message))? {
                        (Verdict::Accepted, _) => (ArrivalState::Loaded, None),
                        (Verdict::Waiting, reason) => (ArrivalState::Waiting, Some(reason)),
                        (Verdict::Rejected, reason) => (ArrivalState::Rejected, Some(reason)),
                    }
                }
            };
            let problem =
                problem.as_ref().map(serde_json::to_string).transpose().map_err(StoreError::from)?;
            Ok(store::intake::arrivals::put(db, &Arrival { state, problem, ..arrival })?)
        });
        apart(taken).map(drop)
    }
}

impl Header {
    /// `Refused` or `Annulled`, if that is what became of it in roaming.
    pub fn withdrawal(&self) -> Option<UpdState> {
        self.roaming?.withdrawal()
    }
}

impl Carrier {
    fn withdrawal(self) -> Option<UpdState> {
        match self.state {
            DocumentState::Annulled => Some(UpdState::Annulled),
            DocumentState::Refused => Some(UpdState::Refused),
            _ if self.signature == SignatureState::Rejected => Some(UpdState::Refused),
            _ if self.outcome == Some(Acceptance::Refused) => Some(UpdState::Refused),
            _ => None,
        }
    }
}

/// Takes in the change of one roaming document, if there is any.
pub fn follow_next(db: &mut Db) -> Result<(), StoreError> {
    // Otherwise a change that is committed meanwhile would be marked as taken in.
    store::roaming::lock(db)?;
    let Some(mut arrival) = store::intake::arrivals::next_changed(db)? else { return Ok(()) };
    if arrival.name.is_none() {
        // Version 0.1 did not keep it.
        let document = store::roaming::documents::find(db, arrival.roaming_id)?.ok_or(StoreError::Missing)?;
        arrival.name = Particulars::of(&store::roaming::content(db, document.content_id)?)
            .file_id()
            .map(str::to_lowercase);
    }
    arrival.has_changed = false;
    store::intake::arrivals::put(db, &arrival)?;
    let Some(name) = &arrival.name else { return Ok(()) };
    let Some(stored) = store::intake::documents::find_by_name(db, name)? else { return Ok(()) };
    let mut dossier = Dossier::open(db, stored)?;
    follow(db, &mut dossier)?;
    // A correction takes its original's place only once it is live.
    if dossier.header.state != UpdState::Live && dossier.header.current_state() == UpdState::Live {
        dossier = corrections::place(db, dossier)?;
    }
    dossier.save(db).map(drop)
}

/// Gives a document the state that roaming has for its ИдФайл, however the intake itself came by the file.
pub fn follow(db: &mut Db, dossier: &mut Dossier) -> Result<(), StoreError> {
    let mut carriers = Vec::new();
    for id in store::intake::arrivals::ids_named(db, dossier.name())? {
        let document = store::roaming::documents::find(db, id)?.ok_or(StoreError::Missing)?;
        carriers.push(Carrier {
            id,
            state: document.state,
            signature: document.signature,
            outcome: outcome(db, &document)?,
        });
    }
    let before = dossier.header.withdrawal();
    // A file that came twice is in force as long as either copy is.
    dossier.header.roaming = carriers.into_iter().max_by_key(|each| (each.withdrawal().is_none(), each.id));
    let reason = match dossier.header.withdrawal() {
        now if now == before => return Ok(()),
        Some(UpdState::Annulled) => UpdateReason::Annulled,
        Some(_) => UpdateReason::Refused,
        None => UpdateReason::Restored,
    };
    updates::mark_linked(db, dossier, reason)
}
