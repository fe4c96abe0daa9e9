//! Which record of each register entry is the current one.

use diesel::dsl::not;
use diesel::prelude::*;

use super::tables::{messages, records, subjects};
use super::{Db, Record, StoreResult, locks};

/// Whoever changes a register holds it first, since the current record follows from all the others.
pub fn lock(db: &mut Db, kind: &str) -> StoreResult<()> {
    locks::lock(db, &format!("register {kind}"))
}

/// Every system's records about one entry, in the order of their arrival.
pub fn records_about(db: &mut Db, kind: &str, subject: &str) -> StoreResult<Vec<Record>> {
    let is_about = records::subject.eq(subject).and(records::kind.eq(kind)).and(not(records::is_erased));
    let found = records::table.inner_join(messages::table).filter(is_about).select(Record::as_select());
    let mut found: Vec<Record> = found.load(&mut db.sql)?;
    found.sort_by_key(|record| record.id);
    Ok(found)
}

/// For one system's register, or with an empty `system` for that of all systems together.
pub fn set_current(
    db: &mut Db,
    kind: &str,
    system: &str,
    subject: &str,
    record_id: Option<i64>,
) -> StoreResult<()> {
    diesel::delete(subjects::table.find((kind, system, subject))).execute(&mut db.sql)?;
    if let Some(record_id) = record_id {
        let key = (subjects::kind.eq(kind), subjects::system.eq(system), subjects::subject.eq(subject));
        let row = (key, subjects::record_id.eq(record_id));
        diesel::insert_into(subjects::table).values(row).execute(&mut db.sql)?;
    }
    Ok(())
}
