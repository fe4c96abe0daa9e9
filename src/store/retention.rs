//! Erasing old content. Ids, digests and results stay, since a duplicate is told and answered by them.
//!
//! Each sort of row has a pair: one finds the next few ids after a given one, and the other erases as many of them as
//! fit in one short step, and says how many that was.

use std::time::Instant;

use diesel::connection::SimpleConnection;
use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::bodies::EMPTY;
use super::tables::{
    audit, bodies, events, exchanges, hub_message_bodies, hub_message_envelopes, hub_message_files,
    hub_messages, inbox, mentions, messages, records, refusals, repeats, sandbox_entries, sandbox_messages,
    subjects,
};
use super::{Db, ExchangeState, STEP_TIME, StoreResult};

const BATCH: i64 = 200;

/// Works through the first of these ids, one of which may stand for megabytes, until the step's time is up. Gives those
/// that it has done: at least one.
pub fn for_one_step(ids: &[i64], mut work: impl FnMut(i64) -> StoreResult<()>) -> StoreResult<&[i64]> {
    let started = Instant::now();
    for (index, &id) in ids.iter().enumerate() {
        work(id)?;
        if started.elapsed() > STEP_TIME {
            return Ok(&ids[..=index]);
        }
    }
    Ok(ids)
}

/// A register's current entries are not old, whenever they came.
pub fn old_records(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let kept = records::id.gt(after).and(not(records::is_erased));
    let old =
        records::table.inner_join(messages::table).filter(kept).filter(messages::received_at.lt(before));
    let past = old.filter(records::id.ne_all(subjects::table.select(subjects::record_id)));
    Ok(past.select(records::id).order(records::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_records(db: &mut Db, ids: &[i64]) -> StoreResult<usize> {
    let done = for_one_step(ids, |id| {
        let keys: String = records::table.find(id).select(records::keys).first(&mut db.sql)?;
        super::records::remove_keys(db, id, &keys)?;
        let blank = (records::keys.eq(""), records::data.eq(None::<&str>), records::is_erased.eq(true));
        diesel::update(records::table.find(id)).set(blank).execute(&mut db.sql)?;
        Ok(())
    })?;
    repack(db, "records", "id", done)
}

/// A record that has no copy of its document reads it from its message, which must then stay.
pub fn old_messages(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let current = records::table.filter(records::id.eq_any(subjects::table.select(subjects::record_id)));
    let needed = current.filter(records::data.is_null()).select(records::message_id);
    let kept = messages::id.gt(after).and(not(messages::is_erased));
    let old = messages::table.filter(kept).filter(messages::received_at.lt(before));
    let past = old.filter(messages::id.ne_all(needed)).select(messages::id);
    Ok(past.order(messages::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_messages(db: &mut Db, ids: &[i64]) -> StoreResult<usize> {
    let done = for_one_step(ids, |id| {
        let sql = &mut db.sql;
        let blank = (bodies::request.eq(EMPTY), bodies::response.eq(EMPTY), bodies::findings.eq("[]"));
        diesel::update(bodies::table.find(id)).set(blank).execute(sql)?;
        diesel::update(refusals::table.find(id)).set(refusals::start.eq(EMPTY)).execute(sql)?;
        let again = repeats::table.filter(repeats::message_id.eq(id).and(repeats::digest.is_null()));
        diesel::update(again).set(repeats::request.eq(EMPTY)).execute(sql)?;
        diesel::update(messages::table.find(id)).set(messages::is_erased.eq(true)).execute(sql)?;
        diesel::delete(mentions::table.filter(mentions::message_id.eq(id))).execute(sql)?;
        Ok(())
    })?;
    repack(db, "bodies", "message_id", done)
}

/// Those in one of these states. With `keeps_unread`, not those that have something in the inbox.
pub fn old_exchanges(
    db: &mut Db,
    before: i64,
    after: i64,
    states: &[ExchangeState],
    keeps_unread: bool,
) -> StoreResult<Vec<i64>> {
    let own = hub_messages::table.filter(hub_messages::exchange_id.eq(exchanges::id));
    let old = exchanges::table.filter(exchanges::id.gt(after).and(exchanges::updated_at.lt(before)));
    let mut select = old
        .filter(exchanges::state.eq_any(states))
        .filter(exists(own.filter(not(hub_messages::is_erased))))
        .into_boxed();
    if keeps_unread {
        let unread = inbox::table.filter(inbox::due_at.is_not_null()).select(inbox::exchange_id);
        select = select.filter(exchanges::id.ne_all(unread));
    }
    Ok(select.select(exchanges::id).order(exchanges::id).limit(BATCH).load(&mut db.sql)?)
}

/// The documents, envelopes, files and words of an exchange. Its messages' details are the caller's to replace.
pub fn erase_exchange(db: &mut Db, exchange_id: i64) -> StoreResult<()> {
    let sql = &mut db.sql;
    let none = None::<&str>;
    let own = || hub_messages::table.filter(hub_messages::exchange_id.eq(exchange_id));
    let ids = || own().select(hub_messages::id);
    let documents = hub_message_bodies::table.filter(hub_message_bodies::hub_message_id.eq_any(ids()));
    diesel::update(documents).set(hub_message_bodies::content.eq(EMPTY)).execute(sql)?;
    diesel::delete(hub_message_envelopes::table.filter(hub_message_envelopes::hub_message_id.eq_any(ids())))
        .execute(sql)?;
    diesel::delete(hub_message_files::table.filter(hub_message_files::hub_message_id.eq_any(ids())))
        .execute(sql)?;
    diesel::update(own())
        .set((hub_messages::is_erased.eq(true), hub_messages::problem.eq(none)))
        .execute(sql)?;
    let told = events::table.filter(events::exchange_id.eq(exchange_id));
    diesel::update(told).set(events::detail.eq(none)).execute(sql)?;
    let these = exchanges::table.filter(exchanges::id.eq(exchange_id));
    diesel::update(these).set(exchanges::problem.eq(none)).execute(sql)?;
    let worded =
        inbox::due_at.is_not_null().or(inbox::failure.is_not_null()).or(inbox::problem.is_not_null());
    let blank = (inbox::due_at.eq(None::<i64>), inbox::failure.eq(none), inbox::problem.eq(none));
    let items = inbox::table.filter(inbox::exchange_id.eq(exchange_id).and(worded));
    diesel::update(items).set(blank).execute(sql)?;
    Ok(())
}

pub fn repack_hub_messages(db: &mut Db, ids: &[i64]) -> StoreResult<()> {
    repack(db, "hub_message_bodies", "hub_message_id", ids).map(drop)
}

/// Those that every recipient is done with.
pub fn old_sandbox_messages(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    use {sandbox_entries as entries, sandbox_messages as sent};
    let open = entries::message_id.eq(sent::message_id).and(entries::taken_until.is_not_null());
    let old = sent::table.filter(sent::id.gt(after).and(sent::kept_since.lt(before)));
    let done = old.filter(not(exists(entries::table.filter(open))));
    Ok(done.select(sent::id).order(sent::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_sandbox_messages(db: &mut Db, ids: &[i64]) -> StoreResult<usize> {
    use sandbox_messages as sent;
    let done = for_one_step(ids, |id| {
        let blank = (sent::body.eq(EMPTY), sent::kept_since.eq(None::<i64>));
        diesel::update(sent::table.find(id)).set(blank).execute(&mut db.sql)?;
        Ok(())
    })?;
    repack(db, "sandbox_messages", "id", done)
}

pub fn old_audit(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let old = audit::table.filter(audit::id.gt(after).and(audit::at.lt(before)));
    Ok(old.select(audit::id).order(audit::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_audit(db: &mut Db, ids: &[i64]) -> StoreResult<usize> {
    diesel::delete(audit::table.filter(audit::id.eq_any(ids))).execute(&mut db.sql)?;
    Ok(ids.len())
}

/// SQLite merges half-empty pages when a row is deleted, but not when one becomes smaller. So the emptied rows are taken out
/// and put back. Gives the number of ids.
fn repack(db: &mut Db, table: &str, key: &str, ids: &[i64]) -> StoreResult<usize> {
    if !db.is_postgres() {
        let list = Vec::from_iter(ids.iter().map(i64::to_string)).join(", ");
        let rows = format!("{table} WHERE {key} IN ({list})");
        db.sql.batch_execute(&format!(
            "PRAGMA defer_foreign_keys = ON; CREATE TEMP TABLE taken_out AS SELECT * FROM {rows}; DELETE FROM {rows};
             INSERT INTO {table} SELECT * FROM taken_out; DROP TABLE taken_out"
        ))?;
    }
    Ok(ids.len())
}
