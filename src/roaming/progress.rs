//! How far a document has got. It follows from its message, its steps and their signatures, and is stored in its row.

use std::collections::BTreeSet;

use super::apply::entry;
use super::flow::Flow;
use super::link;
use crate::store::roaming::{
    Act, DocumentRow, DocumentState, MessageRow, MessageState, SignatureRow, SignatureState, StepRow,
};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, text};

pub struct Progress {
    /// Of the steps whose signatures count.
    pub flow: Flow,
    /// Of those, and of the steps whose signatures wait: the flow as the other side sees it. Each new step must fit
    /// it, so that accepting a signature later contradicts nothing.
    presumed: Flow,
    /// The first step that does not fit the presumed flow.
    pub illegal: Option<Text>,
    /// The sender's, on the document itself.
    signature: SignatureState,
    /// The signatures on it and on its steps that wait for a decision.
    pub waiting: Vec<SignatureRow>,
}

/// Saves a message, and works out anew whatever depends on its state.
pub fn save(db: &mut Db, message: &MessageRow) -> Result<(), StoreError> {
    store::roaming::messages::put(db, message)?;
    if message.is_invitation {
        link::refresh(db, message)?;
    }
    // A step is a document or a signature, so these two lead to every document that the message bears on.
    let mut ids: Vec<i64> =
        store::roaming::documents::in_message(db, message.id)?.iter().map(|document| document.id).collect();
    ids.extend(
        store::roaming::documents::signatures_in(db, message.id)?
            .iter()
            .map(|signature| signature.document_id),
    );
    refresh(db, ids)
}

/// Works out anew the state of these documents, and of those that they are steps of.
pub fn refresh(db: &mut Db, mut ids: Vec<i64>) -> Result<(), StoreError> {
    let mut done = BTreeSet::new();
    while let Some(id) = ids.pop() {
        if !done.insert(id) {
            continue;
        }
        let document = store::roaming::documents::find(db, id)?.ok_or(StoreError::Missing)?;
        if document.is_step {
            ids.extend(document.parent_id);
        }
        let progress = Progress::of(db, &document)?;
        let state = match progress.flow.state() {
            Some(state) => state,
            None => state_of_carrier(db, &document)?,
        };
        let signature = progress.signature;
        let awaits_decision = !progress.waiting.is_empty();
        if state != document.state
            || signature != document.signature
            || awaits_decision != document.awaits_decision
        {
            store::intake::arrivals::mark_changed(db, id)?;
            store::roaming::documents::put(
                db,
                &DocumentRow { state, signature, awaits_decision, updated_at: now(), ..document },
            )?;
        }
    }
    Ok(())
}

/// The signatures that a step of `document` was taken with.
pub fn signatures_of_step(
    db: &mut Db,
    document: &DocumentRow,
    step: &StepRow,
    is_ours: bool,
) -> Result<Vec<SignatureRow>, StoreError> {
    let Some(made_id) = step.made_id else {
        let mut signatures =
            store::roaming::documents::signatures_on(db, step.proposal_id.unwrap_or(document.id))?;
        signatures.retain(|signature| signature.message_id == step.message_id);
        return Ok(signatures);
    };
    let mut signatures = store::roaming::documents::signatures_on(db, made_id)?;
    signatures.retain(|signature| is_our_signature(document, signature) == is_ours);
    Ok(signatures)
}

/// Whether a signature on the document is its sender's, and not an answer.
pub fn is_senders(document: &DocumentRow, signature: &SignatureRow) -> bool {
    is_our_signature(document, signature) == document.is_outgoing
}

/// A side may sign with several keys, and the best of its signatures decides.
pub fn best_state<'a>(signatures: impl IntoIterator<Item = &'a SignatureRow>) -> SignatureState {
    signatures.into_iter().map(|signature| signature.state).min().unwrap_or(SignatureState::Missing)
}

impl Progress {
    /// A step whose message failed does not count.
    pub fn of(db: &mut Db, document: &DocumentRow) -> Result<Self, StoreError> {
        let mut flow = Flow::new(&entry(document)?, document.is_outgoing, document.is_step);
        let mut presumed = flow.clone();
        let mut illegal = None;
        let mut signatures = store::roaming::documents::signatures_on(db, document.id)?;
        signatures.retain(|signature| is_senders(document, signature));
        let signature = best_state(&signatures);
        for (step, is_ours, message_state, _) in store::roaming::documents::steps_on(db, document.id)? {
            let taken_with = signatures_of_step(db, document, &step, is_ours)?;
            let state = best_state(&taken_with);
            signatures.extend(taken_with);
            if message_state == MessageState::Failed || state == SignatureState::Rejected {
                continue;
            }
            let proposal = step.proposal_id.or(step.made_id);
            illegal = illegal.or(presumed.take(step.act, is_ours, proposal).err());
            if state.counts() {
                // One that depends on a step that still waits does not fit yet, and changes nothing.
                let _ = flow.take(step.act, is_ours, proposal);
            }
        }
        signatures.retain(|signature| signature.state == SignatureState::Waiting);
        Ok(Self { flow, presumed, illegal, signature, waiting: signatures })
    }

    /// `proposal` is the one that the step answers.
    pub fn allow(&self, act: Act, is_ours: bool, proposal: Option<i64>) -> Result<(), Text> {
        if !is_ours {
            return self.presumed.allow(act, false, proposal);
        }
        self.flow.allow(act, true, proposal)?;
        if self.presumed.allow(act, true, proposal).is_err() {
            return Err(text!(
                "Сначала примите или отклоните подпись, которая ждёт решения.",
                "First accept or reject the signature that waits for a decision."
            ));
        }
        if matches!(act, Act::Sign | Act::Title) && !self.signature.counts() {
            return Err(text!(
                "Документ не подписан отправителем: его подпись ждёт решения, отклонена или отсутствует.",
                "The document is not signed by its sender: the signature waits for a decision, is rejected or is missing."
            ));
        }
        Ok(())
    }

    /// What we may do next.
    pub fn actions(&self) -> Vec<Act> {
        use Act::*;
        let proposal = self.flow.proposal.map(|(id, _)| id);
        let all = [Notice, Title, Sign, Refuse, Clarify, Annul, AcceptAnnulment, RejectAnnulment];
        all.into_iter().filter(|&act| self.allow(act, true, proposal).is_ok()).collect()
    }
}

fn is_our_signature(document: &DocumentRow, signature: &SignatureRow) -> bool {
    signature.participant.to_uppercase() == document.own
}

/// For a document that no step has been taken on.
fn state_of_carrier(db: &mut Db, document: &DocumentRow) -> Result<DocumentState, StoreError> {
    let message = store::roaming::messages::find(db, document.message_id)?.ok_or(StoreError::Missing)?;
    Ok(match message.state {
        MessageState::Queued => DocumentState::Queued,
        MessageState::Sent => DocumentState::Sent,
        MessageState::Failed => DocumentState::Failed,
        MessageState::Accepted | MessageState::Refused => DocumentState::Received,
    })
}
