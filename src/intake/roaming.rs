//! Following what becomes of a УПД in roaming: its signature, its refusal and its annulment.

use super::corrections;
use super::directories::UpdateReason;
use super::document::{Header, RoamingStatus};
use super::receipts::updates;
use super::stored::{header, save_header};
use crate::roaming::document_info::DocumentInfo;
use crate::roaming::view::outcome;
use crate::store::intake::{UpdState, arrivals, documents};
use crate::store::{self, Db, StoreError, StoreResult};

/// Takes in the change of one roaming document, if there is any.
pub fn follow_next(db: &mut Db) -> StoreResult<()> {
    // A change that is committed meanwhile must not be marked as taken in. On PostgreSQL the lock sees to that. On SQLite
    // the mark is cleared before the state is read, so such a change sets it again.
    store::roaming::lock(db)?;
    let Some(mut arrival) = arrivals::next_changed(db)? else { return Ok(()) };
    if arrival.name.is_none() {
        // A file that the intake could not read has none yet, and version 0.1 did not keep it.
        let document = store::roaming::documents::find(db, arrival.roaming_id)?.ok_or(StoreError::Missing)?;
        arrival.name = DocumentInfo::of(&store::roaming::contents::load(db, document.content_id)?)
            .file_id()
            .map(str::to_lowercase);
    }
    arrival.has_changed = false;
    arrivals::put(db, &arrival)?;
    let Some(name) = &arrival.name else { return Ok(()) };
    let Some(stored) = documents::find_by_name(db, name)? else { return Ok(()) };
    let mut header = header(&stored)?;
    let was_live = header.state == UpdState::Live;
    follow(db, name, &mut header)?;
    let header = save_header(db, stored, header)?;
    // A correction takes its original's place only once it is live.
    if !was_live && header.state == UpdState::Live {
        corrections::place_saved(db, header.id, None)?;
    }
    Ok(())
}

/// Gives a document the state that roaming has for its ИдФайл, however the intake itself came by the file.
pub fn follow(db: &mut Db, name: &str, header: &mut Header) -> StoreResult<()> {
    let mut statuses = Vec::new();
    for id in arrivals::ids_named(db, name)? {
        let document = store::roaming::documents::find(db, id)?.ok_or(StoreError::Missing)?;
        statuses.push(RoamingStatus {
            id,
            state: document.state,
            signature: document.signature,
            outcome: outcome(db, &document)?,
        });
    }
    let before = header.withdrawal();
    // A file that came twice is in force as long as either copy is.
    header.roaming = statuses.into_iter().max_by_key(|each| (each.withdrawal().is_none(), each.id));
    let reason = match header.withdrawal() {
        now if now == before => return Ok(()),
        Some(UpdState::Annulled) => UpdateReason::Annulled,
        Some(_) => UpdateReason::Refused,
        None => UpdateReason::Restored,
    };
    updates::mark_linked(db, header, reason)
}
