//! What became of each document that came by roaming.

use diesel::prelude::*;

use super::tables::intake_arrivals as arrivals;
use crate::store::statements::{Fetch, add};
use crate::store::words::words;
use crate::store::{Db, StoreError};

words! {
    #[schema(as = IntakeArrivalState)]
    ArrivalState {
        Loaded = "loaded",
        /// It has a mendable fault.
        Waiting = "waiting",
        /// It was waiting, and a directory has changed since.
        Due = "due",
        Rejected = "rejected",
        /// It is no УПД.
        Other = "other",
    }
}

#[derive(Queryable, Insertable, AsChangeset)]
#[diesel(table_name = arrivals, primary_key(roaming_id), treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Arrival {
    pub roaming_id: i64,
    pub state: ArrivalState,
    pub problem: Option<String>,
    pub name: Option<String>,
    pub has_changed: bool,
}

impl Db {
    /// The roaming ids of some that are due or have not been looked at.
    pub fn pending_arrivals(&mut self, limit: usize) -> Result<Vec<i64>, StoreError> {
        let newest = arrivals::table.select(arrivals::roaming_id).order(arrivals::roaming_id.desc());
        let newest = newest.row(self).optional()?.unwrap_or(0);
        let due = self.arrivals(ArrivalState::Due, limit)?.into_iter().map(|each| each.roaming_id);
        Ok(due.chain(self.roaming_arrivals_after(newest, limit as i64)?).collect())
    }

    /// Newest first.
    pub fn arrivals(&mut self, state: ArrivalState, limit: usize) -> Result<Vec<Arrival>, StoreError> {
        let own = arrivals::table.filter(arrivals::state.eq(state));
        Ok(own.order(arrivals::roaming_id.desc()).limit(limit as i64).rows(self)?)
    }

    pub fn arrival_state(&mut self, roaming_id: i64) -> Result<Option<ArrivalState>, StoreError> {
        Ok(arrivals::table.find(roaming_id).select(arrivals::state).row(self).optional()?)
    }

    pub fn put_arrival(&mut self, arrival: &Arrival) -> Result<(), StoreError> {
        if self.update(arrivals::table, arrivals::roaming_id.eq(arrival.roaming_id), arrival)? == 0 {
            add!(self, arrivals, arrival)?;
        }
        Ok(())
    }

    /// The roaming ids of those that have this ИдФайл.
    pub fn arrivals_named(&mut self, name: &str) -> Result<Vec<i64>, StoreError> {
        Ok(arrivals::table.filter(arrivals::name.eq(name)).select(arrivals::roaming_id).rows(self)?)
    }

    pub fn arrival_name(&mut self, roaming_id: i64) -> Result<Option<String>, StoreError> {
        let name = arrivals::table.find(roaming_id).select(arrivals::name);
        Ok(name.row::<Option<String>>(self).optional()?.flatten())
    }

    /// Roaming calls this in the transaction that changes a document's state.
    pub fn mark_arrival_changed(&mut self, roaming_id: i64) -> Result<(), StoreError> {
        let own = arrivals::roaming_id.eq(roaming_id).and(arrivals::name.is_not_null());
        self.update(arrivals::table, own, arrivals::has_changed.eq(true)).map(drop)
    }

    pub fn changed_arrival(&mut self) -> Result<Option<Arrival>, StoreError> {
        let changed = arrivals::table.filter(arrivals::has_changed.eq(true));
        Ok(changed.order(arrivals::roaming_id).row(self).optional()?)
    }

    pub fn wake_arrivals(&mut self) -> Result<(), StoreError> {
        let waiting = arrivals::state.eq(ArrivalState::Waiting);
        self.update(arrivals::table, waiting, arrivals::state.eq(ArrivalState::Due)).map(drop)
    }
}
