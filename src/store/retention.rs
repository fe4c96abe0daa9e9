//! Erasing old content. Ids, digests and results stay, since a duplicate is told and answered by them.
//!
//! Each sort of row has a pair: one finds the next few ids after a given one, and the other erases them.

use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::messages::EMPTY;
use super::tables::{
    audit, bodies, events, exchanges, hub_message_envelopes, hub_message_files, hub_messages, inbox,
    mentions, messages, records, repeats, sandbox_entries, sandbox_messages, subjects,
};
use super::{Db, ExchangeState, StoreResult};

const BATCH: i64 = 200;

/// A register's current entries are not old, whenever they came.
pub fn old_records(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let kept = records::id.gt(after).and(not(records::is_erased));
    let old =
        records::table.inner_join(messages::table).filter(kept).filter(messages::received_at.lt(before));
    let past = old.filter(records::id.ne_all(subjects::table.select(subjects::record_id)));
    Ok(past.select(records::id).order(records::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_records(db: &mut Db, ids: &[i64]) -> StoreResult<()> {
    let these = || records::table.filter(records::id.eq_any(ids));
    for (id, keys) in these().select((records::id, records::keys)).load::<(i64, String)>(&mut db.sql)? {
        super::records::remove_keys(db, id, &keys)?;
    }
    let blank = (records::keys.eq(""), records::data.eq(None::<&str>), records::is_erased.eq(true));
    diesel::update(these()).set(blank).execute(&mut db.sql)?;
    Ok(())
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

pub fn erase_messages(db: &mut Db, ids: &[i64]) -> StoreResult<()> {
    let sql = &mut db.sql;
    let blank = (bodies::request.eq(EMPTY), bodies::response.eq(EMPTY), bodies::findings.eq("[]"));
    diesel::update(bodies::table.filter(bodies::message_id.eq_any(ids))).set(blank).execute(sql)?;
    let again = repeats::table.filter(repeats::message_id.eq_any(ids));
    diesel::update(again).set(repeats::request.eq(EMPTY)).execute(sql)?;
    let these = messages::table.filter(messages::id.eq_any(ids));
    diesel::update(these).set(messages::is_erased.eq(true)).execute(sql)?;
    diesel::delete(mentions::table.filter(mentions::message_id.eq_any(ids))).execute(sql)?;
    Ok(())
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

/// The envelopes, files and words of these exchanges. Their messages' bodies are the caller's to replace.
pub fn erase_exchanges(db: &mut Db, exchange_ids: &[i64]) -> StoreResult<()> {
    let sql = &mut db.sql;
    let none = None::<&str>;
    let own = || hub_messages::table.filter(hub_messages::exchange_id.eq_any(exchange_ids));
    let ids = || own().select(hub_messages::id);
    diesel::delete(hub_message_envelopes::table.filter(hub_message_envelopes::hub_message_id.eq_any(ids())))
        .execute(sql)?;
    diesel::delete(hub_message_files::table.filter(hub_message_files::hub_message_id.eq_any(ids())))
        .execute(sql)?;
    diesel::update(own())
        .set((hub_messages::is_erased.eq(true), hub_messages::problem.eq(none)))
        .execute(sql)?;
    let told = events::table.filter(events::exchange_id.eq_any(exchange_ids));
    diesel::update(told).set(events::detail.eq(none)).execute(sql)?;
    let these = exchanges::table.filter(exchanges::id.eq_any(exchange_ids));
    diesel::update(these).set(exchanges::problem.eq(none)).execute(sql)?;
    let worded =
        inbox::due_at.is_not_null().or(inbox::failure.is_not_null()).or(inbox::problem.is_not_null());
    let blank = (inbox::due_at.eq(None::<i64>), inbox::failure.eq(none), inbox::problem.eq(none));
    let items = inbox::table.filter(inbox::exchange_id.eq_any(exchange_ids).and(worded));
    diesel::update(items).set(blank).execute(sql)?;
    Ok(())
}

/// Those that every recipient is done with.
pub fn old_sandbox_messages(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    use {sandbox_entries as entries, sandbox_messages as sent};
    let open = entries::message_id.eq(sent::message_id).and(entries::taken_until.is_not_null());
    let old = sent::table.filter(sent::id.gt(after).and(sent::kept_since.lt(before)));
    let done = old.filter(not(exists(entries::table.filter(open))));
    Ok(done.select(sent::id).order(sent::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_sandbox_messages(db: &mut Db, ids: &[i64]) -> StoreResult<()> {
    use sandbox_messages as sent;
    let blank = (sent::body.eq(EMPTY), sent::kept_since.eq(None::<i64>));
    diesel::update(sent::table.filter(sent::id.eq_any(ids))).set(blank).execute(&mut db.sql)?;
    Ok(())
}

pub fn old_audit(db: &mut Db, before: i64, after: i64) -> StoreResult<Vec<i64>> {
    let old = audit::table.filter(audit::id.gt(after).and(audit::at.lt(before)));
    Ok(old.select(audit::id).order(audit::id).limit(BATCH).load(&mut db.sql)?)
}

pub fn erase_audit(db: &mut Db, ids: &[i64]) -> StoreResult<()> {
    diesel::delete(audit::table.filter(audit::id.eq_any(ids))).execute(&mut db.sql)?;
    Ok(())
}
