//! Participants' documents, their signatures, and the steps of their flow.

use diesel::prelude::*;

use super::tables::{
    roaming_documents as documents, roaming_messages as messages, roaming_signatures as signatures,
    roaming_steps as steps,
};
use super::{DocumentRow, MessageState, Selection, SignatureRow, SignatureState, StepRow, narrow, page};
use crate::store::{Db, Page, StoreResult, Window, now};

/// A step, with the direction and the state of the message that it was taken in.
#[derive(Queryable)]
pub struct TakenStep {
    pub step: StepRow,
    pub is_outgoing: bool,
    pub message_state: MessageState,
}

/// Adds the row if its id is 0, and otherwise saves it. Gives the id.
pub fn put(db: &mut Db, document: &DocumentRow) -> StoreResult<i64> {
    if document.id == 0 {
        let insert = diesel::insert_into(documents::table).values(document);
        return Ok(insert.returning(documents::id).get_result(&mut db.sql)?);
    }
    diesel::update(documents::table.find(document.id)).set(document).execute(&mut db.sql)?;
    Ok(document.id)
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<DocumentRow>> {
    Ok(documents::table.find(id).first(&mut db.sql).optional()?)
}

/// A document is known only to the two who exchanged it.
pub fn find_by_name(db: &mut Db, own: &str, other: &str, name: &str) -> StoreResult<Option<DocumentRow>> {
    let pair = documents::own.eq(own).and(documents::other.eq(other));
    Ok(documents::table.filter(documents::name.eq(name).and(pair)).first(&mut db.sql).optional()?)
}

/// The ids of the documents that have this one's ИдФайл, sender and recipient, oldest first. A document whose message
/// has failed, or whose signature was rejected, is left out.
pub fn live_copies(db: &mut Db, document: &DocumentRow) -> StoreResult<Vec<i64>> {
    let copies = documents::table
        .inner_join(messages::table.on(messages::id.eq(documents::message_id)))
        .filter(documents::file_id.eq(&document.file_id))
        .filter(documents::own.eq(&document.own).and(documents::other.eq(&document.other)))
        .filter(documents::is_outgoing.eq(document.is_outgoing))
        .filter(messages::state.ne(MessageState::Failed))
        .filter(documents::signature.ne(SignatureState::Rejected));
    Ok(copies.select(documents::id).order(documents::id).load(&mut db.sql)?)
}

/// Gives the document's ИдФайл to its oldest live copy, or frees the id if there is none.
pub fn reassign_file_id(db: &mut Db, document: &DocumentRow) -> StoreResult<()> {
    let holder = documents::table
        .filter(documents::file_id.eq(&document.file_id))
        .filter(documents::own.eq(&document.own).and(documents::other.eq(&document.other)))
        .filter(documents::is_outgoing.eq(document.is_outgoing).and(documents::holds_file_id));
    diesel::update(holder).set(documents::holds_file_id.eq(false)).execute(&mut db.sql)?;
    if let Some(&oldest) = live_copies(db, document)?.first() {
        let oldest = documents::table.find(oldest);
        diesel::update(oldest).set(documents::holds_file_id.eq(true)).execute(&mut db.sql)?;
    }
    Ok(())
}

pub fn in_message(db: &mut Db, message_id: i64) -> StoreResult<Vec<DocumentRow>> {
    let carried = documents::table.filter(documents::message_id.eq(message_id));
    Ok(carried.order(documents::id).load(&mut db.sql)?)
}

pub fn children(db: &mut Db, parent_id: i64) -> StoreResult<Vec<DocumentRow>> {
    Ok(documents::table.filter(documents::parent_id.eq(parent_id)).order(documents::id).load(&mut db.sql)?)
}

/// The ids of incoming documents, oldest first. Writers take turns, so no earlier one can still appear.
pub fn arrivals_after(db: &mut Db, id: i64, limit: i64) -> StoreResult<Vec<i64>> {
    let incoming = documents::is_outgoing.eq(false).and(documents::is_step.eq(false));
    let later = documents::table.filter(documents::id.gt(id).and(incoming));
    Ok(later.select(documents::id).order(documents::id).limit(limit).load(&mut db.sql)?)
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> StoreResult<Page<DocumentRow>> {
    let matching = || {
        let mut select = documents::table.into_boxed();
        narrow!(select, documents, selection);
        if let Some(is_outgoing) = selection.is_outgoing {
            select = select.filter(documents::is_outgoing.eq(is_outgoing));
        }
        if let Some(name) = &selection.name {
            select = select.filter(documents::name.eq(name));
        }
        if !selection.with_steps {
            select = select.filter(documents::is_step.eq(false));
        }
        if selection.awaits_decision {
            select = select.filter(documents::awaits_decision.eq(true));
        }
        select
    };
    page!(db, documents, DocumentRow, matching, window)
}

pub fn add_signature(db: &mut Db, signature: &SignatureRow) -> StoreResult<()> {
    diesel::insert_into(signatures::table).values(signature).execute(&mut db.sql)?;
    Ok(())
}

pub fn decide_signature(db: &mut Db, id: i64, state: SignatureState, who: Option<&str>) -> StoreResult<()> {
    let decision =
        (signatures::state.eq(state), signatures::decided_by.eq(who), signatures::decided_at.eq(now()));
    diesel::update(signatures::table.find(id)).set(decision).execute(&mut db.sql)?;
    Ok(())
}

pub fn signatures_on(db: &mut Db, document_id: i64) -> StoreResult<Vec<SignatureRow>> {
    let on_it = signatures::table.filter(signatures::document_id.eq(document_id));
    Ok(on_it.order(signatures::id).load(&mut db.sql)?)
}

pub fn signatures_in(db: &mut Db, message_id: i64) -> StoreResult<Vec<SignatureRow>> {
    Ok(signatures::table.filter(signatures::message_id.eq(message_id)).load(&mut db.sql)?)
}

pub fn add_step(db: &mut Db, step: &StepRow) -> StoreResult<()> {
    diesel::insert_into(steps::table).values(step).execute(&mut db.sql)?;
    Ok(())
}

/// Oldest first.
pub fn steps_on(db: &mut Db, document_id: i64) -> StoreResult<Vec<TakenStep>> {
    let taken = steps::table
        .inner_join(messages::table.on(messages::id.eq(steps::message_id)))
        .filter(steps::document_id.eq(document_id))
        .select((steps::all_columns, messages::is_outgoing, messages::state));
    Ok(taken.order(steps::id).load(&mut db.sql)?)
}

pub fn steps_in(db: &mut Db, message_id: i64) -> StoreResult<Vec<StepRow>> {
    Ok(steps::table.filter(steps::message_id.eq(message_id)).load(&mut db.sql)?)
}
