//! Participants' documents, their signatures, and the steps of their flow.

use diesel::prelude::*;

use super::tables::{
    roaming_documents as documents, roaming_messages as messages, roaming_signatures as signatures,
    roaming_steps as steps,
};
use super::{DocumentRow, MessageState, Selection, SignatureRow, SignatureState, StepRow, narrow, page};
use crate::store::statements::{Fetch, add, insert};
use crate::store::{Db, Page, StoreError, Window, now};

/// A step, with its message's direction, state and time.
pub type Taken = (StepRow, bool, MessageState, i64);

impl Db {
    /// Adds it if its id is 0. Gives the id.
    pub fn put_roaming_document(&mut self, document: &DocumentRow) -> Result<i64, StoreError> {
        match document.id {
            0 => Ok(insert!(self, documents, document)?),
            id => self.update(documents::table, documents::id.eq(id), document).map(|_| id),
        }
    }

    pub fn roaming_document(&mut self, id: i64) -> Result<Option<DocumentRow>, StoreError> {
        Ok(documents::table.find(id).row(self).optional()?)
    }

    /// A document is known only to the two who exchanged it.
    pub fn roaming_document_named(
        &mut self,
        own: &str,
        other: &str,
        name: &str,
    ) -> Result<Option<DocumentRow>, StoreError> {
        let pair = documents::own.eq(own).and(documents::other.eq(other));
        Ok(documents::table.filter(documents::name.eq(name).and(pair)).row(self).optional()?)
    }

    /// Of any participants, oldest first.
    pub fn roaming_documents_of_file(&mut self, file_id: &str) -> Result<Vec<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::file_id.eq(file_id)).order(documents::id).rows(self)?)
    }

    pub fn roaming_documents_in(&mut self, message_id: i64) -> Result<Vec<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::message_id.eq(message_id)).order(documents::id).rows(self)?)
    }

    pub fn roaming_documents_under(&mut self, parent_id: i64) -> Result<Vec<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::parent_id.eq(parent_id)).order(documents::id).rows(self)?)
    }

    /// The ids of incoming documents, oldest first. Writers take turns, so no earlier one can still appear.
    pub fn roaming_arrivals_after(&mut self, id: i64, limit: i64) -> Result<Vec<i64>, StoreError> {
        let incoming = documents::is_outgoing.eq(false).and(documents::is_step.eq(false));
        let later = documents::table.filter(documents::id.gt(id).and(incoming));
        Ok(later.select(documents::id).order(documents::id).limit(limit).rows(self)?)
    }

    pub fn roaming_documents(
        &mut self,
        selection: &Selection,
        window: Window,
    ) -> Result<Page<DocumentRow>, StoreError> {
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
        page!(self, documents, DocumentRow, matching, window)
    }

    pub fn add_signature(&mut self, signature: &SignatureRow) -> Result<(), StoreError> {
        Ok(add!(self, signatures, signature)?)
    }

    pub fn decide_signature(
        &mut self,
        id: i64,
        state: SignatureState,
        who: Option<&str>,
    ) -> Result<(), StoreError> {
        let decision =
            (signatures::state.eq(state), signatures::decided_by.eq(who), signatures::decided_at.eq(now()));
        self.update(signatures::table, signatures::id.eq(id), decision).map(drop)
    }

    pub fn signatures_on(&mut self, document_id: i64) -> Result<Vec<SignatureRow>, StoreError> {
        Ok(signatures::table
            .filter(signatures::document_id.eq(document_id))
            .order(signatures::id)
            .rows(self)?)
    }

    pub fn signatures_in(&mut self, message_id: i64) -> Result<Vec<SignatureRow>, StoreError> {
        Ok(signatures::table.filter(signatures::message_id.eq(message_id)).rows(self)?)
    }

    pub fn add_step(&mut self, step: &StepRow) -> Result<(), StoreError> {
        Ok(add!(self, steps, step)?)
    }

    /// Oldest first.
    pub fn steps_on(&mut self, document_id: i64) -> Result<Vec<Taken>, StoreError> {
        let own = steps::table
            .inner_join(messages::table.on(messages::id.eq(steps::message_id)))
            .filter(steps::document_id.eq(document_id));
        Ok(own
            .select((steps::all_columns, messages::is_outgoing, messages::state, messages::created_at))
            .order(steps::id)
            .rows(self)?)
    }

    pub fn steps_in(&mut self, message_id: i64) -> Result<Vec<StepRow>, StoreError> {
        Ok(steps::table.filter(steps::message_id.eq(message_id)).rows(self)?)
    }
}
