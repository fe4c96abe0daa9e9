//! What became of each document that came by roaming.

use diesel::prelude::*;

use super::tables::intake_arrivals as arrivals;
use crate::store::text_enum::text_enum;
use crate::store::{Db, StoreResult};

text_enum! {
    #[schema(as = IntakeArrivalState)]
    ArrivalState {
        Loaded = "loaded",
        /// The document's seller or buyer is not in the directories yet.
        Waiting = "waiting",
        /// The document was waiting, and a directory has changed since.
        Due = "due",
        Rejected = "rejected",
        /// The document is no УПД.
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

/// The roaming ids of some arrivals that are due, or have not been looked at.
pub fn pending(db: &mut Db, limit: usize) -> StoreResult<Vec<i64>> {
    let newest = arrivals::table.select(arrivals::roaming_id).order(arrivals::roaming_id.desc());
    let newest = newest.first(&mut db.sql).optional()?.unwrap_or(0);
    let due = in_state(db, ArrivalState::Due, limit)?.into_iter().map(|each| each.roaming_id);
    Ok(due.chain(crate::store::roaming::documents::arrivals_after(db, newest, limit as i64)?).collect())
}

/// The arrivals in a state, newest first.
pub fn in_state(db: &mut Db, state: ArrivalState, limit: usize) -> StoreResult<Vec<Arrival>> {
    let own = arrivals::table.filter(arrivals::state.eq(state));
    Ok(own.order(arrivals::roaming_id.desc()).limit(limit as i64).load(&mut db.sql)?)
}

pub fn find(db: &mut Db, roaming_id: i64) -> StoreResult<Option<Arrival>> {
    Ok(arrivals::table.find(roaming_id).first(&mut db.sql).optional()?)
}

pub fn put(db: &mut Db, arrival: &Arrival) -> StoreResult<()> {
    db.step(|db| {
        if diesel::update(arrivals::table.find(arrival.roaming_id)).set(arrival).execute(&mut db.sql)? == 0 {
            diesel::insert_into(arrivals::table).values(arrival).execute(&mut db.sql)?;
        }
        Ok(())
    })
}

/// The roaming ids of the arrivals that have this ИдФайл.
pub fn ids_named(db: &mut Db, name: &str) -> StoreResult<Vec<i64>> {
    Ok(arrivals::table.filter(arrivals::name.eq(name)).select(arrivals::roaming_id).load(&mut db.sql)?)
}

/// Roaming calls this in the transaction that changes a document's state.
pub fn mark_changed(db: &mut Db, roaming_id: i64) -> StoreResult<()> {
    let own = arrivals::roaming_id.eq(roaming_id).and(arrivals::name.is_not_null());
    diesel::update(arrivals::table.filter(own)).set(arrivals::has_changed.eq(true)).execute(&mut db.sql)?;
    Ok(())
}

pub fn next_changed(db: &mut Db) -> StoreResult<Option<Arrival>> {
    let changed = arrivals::table.filter(arrivals::has_changed.eq(true));
    Ok(changed.order(arrivals::roaming_id).first(&mut db.sql).optional()?)
}

/// Makes the waiting arrivals due, after a directory has changed.
pub fn retry_waiting(db: &mut Db) -> StoreResult<()> {
    let waiting = arrivals::state.eq(ArrivalState::Waiting);
    let update = diesel::update(arrivals::table.filter(waiting)).set(arrivals::state.eq(ArrivalState::Due));
    db.step(|db| Ok(update.execute(&mut db.sql)?))?;
    Ok(())
}
