//! Loading the УПД that come by roaming. Roaming stores them first, so none is lost whatever happens here.

use std::time::Duration;

use super::Intake;
use super::directories::Directory;
use super::load::{ParsedFile, Source, Verdict};
use super::upd::ReadError;
use crate::access::Caller;
use crate::exchange::split_store_error;
use crate::roaming::columns;
use crate::store::intake::{Arrival, ArrivalState, arrivals, entries};
use crate::store::{self, StoreError, StoreResult};

const BATCH: usize = 20;
const IDLE_PAUSE: Duration = Duration::from_secs(1);

impl Intake {
    /// A worker's step. Until there are organisations, nobody wants the documents.
    pub(super) fn take_arrivals(&self, caller: &Caller) -> StoreResult<Duration> {
        self.catch_up()?;
        let pending = self.service.store.read_between_long_writes(|db| {
            match entries::last_place(db, Directory::Organisations.name())? {
                0 => Ok(Vec::new()),
                _ => arrivals::pending(db, BATCH),
            }
        })?;
        for &id in &pending {
            crate::memory::briefly(|| self.take_arrival(caller, id))?;
        }
        Ok(if pending.is_empty() { IDLE_PAUSE } else { Duration::ZERO })
    }

    fn take_arrival(&self, caller: &Caller, roaming_id: i64) -> StoreResult<()> {
        let (entry, bytes) = self.service.store.read_now(|db| {
            let row = store::roaming::documents::find(db, roaming_id)?.ok_or(StoreError::Missing)?;
            Ok((columns::entry(&row)?, store::roaming::contents::load(db, row.content_id)?))
        })?;
        let read = self.parse(&entry.file_name, bytes, Source::Roaming)?;
        let taken = self.change(caller, move |db, caller| {
            // Another node may have been quicker.
            if arrivals::find(db, roaming_id)?.is_some_and(|known| known.state != ArrivalState::Due) {
                return Ok(());
            }
            // The document looks for its arrival by this name as it is admitted.
            let name = read.as_ref().ok().map(ParsedFile::key);
            // A rejected УПД is followed too, since a command may yet load one that was too large.
            let has_changed = !matches!(read, Err(ReadError::Foreign(_)));
            let arrival = Arrival { roaming_id, state: ArrivalState::Due, problem: None, name, has_changed };
            arrivals::put(db, &arrival)?;
            let (state, problem) = match &read {
                Err(ReadError::Foreign(_)) => (ArrivalState::Other, None),
                Err(ReadError::Faulty(reason)) => (ArrivalState::Rejected, Some(reason.clone())),
                Ok(parsed) => {
                    let result = parsed.admit(db, caller)?;
                    match result.verdict {
                        Verdict::Accepted => (ArrivalState::Loaded, None),
                        Verdict::Waiting => (ArrivalState::Waiting, Some(result.message)),
                        Verdict::Rejected => (ArrivalState::Rejected, Some(result.message)),
                    }
                }
            };
            let problem = problem.as_ref().map(columns::problem);
            Ok(arrivals::put(db, &Arrival { state, problem, ..arrival })?)
        });
        split_store_error(taken).map(drop)
    }
}
