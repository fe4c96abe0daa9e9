//! How far a document has got. It follows from its message, its steps and their signatures, and is stored in its row.

use std::collections::BTreeSet;

use super::error::ProtocolError;
use super::flow::{Flow, Side};
use super::{columns, link};
use crate::store::roaming::documents::{self, TakenStep};
use crate::store::roaming::{
    DocumentRow, DocumentState, MessageRow, MessageState, SignatureRow, SignatureState, StepAction, StepRow,
    messages,
};
use crate::store::{Db, StoreError, StoreResult, now};
use smev_formats::text::text;

pub struct Progress {
    /// The flow of the steps whose signatures count.
    pub flow: Flow,
    /// The flow as the other side sees it, which also has the steps whose signatures wait. Each new step must fit it,
    /// so that accepting a signature later contradicts nothing.
    presumed: Flow,
    /// Why the first step that does not fit the presumed flow is illegal.
    pub illegal: Option<ProtocolError>,
    /// The state of the sender's signature on the document itself.
    signature: SignatureState,
    /// The signatures on the document and on its steps that wait for a decision.
    pub waiting: Vec<SignatureRow>,
}

/// Saves a message, and works out anew whatever depends on its state.
pub fn save(db: &mut Db, message: &MessageRow) -> StoreResult<()> {
    messages::put(db, message)?;
    if message.is_invitation {
        link::refresh(db, message)?;
    }
    // A step is a document or a signature, so these two lead to every document that the message bears on.
    let mut ids: Vec<i64> =
        documents::in_message(db, message.id)?.iter().map(|document| document.id).collect();
    ids.extend(documents::signatures_in(db, message.id)?.iter().map(|signature| signature.document_id));
    refresh(db, ids)
}

/// Works out anew the state of these documents, and of those that they are steps of.
pub fn refresh(db: &mut Db, mut ids: Vec<i64>) -> StoreResult<()> {
    let mut done = BTreeSet::new();
    while let Some(id) = ids.pop() {
        if !done.insert(id) {
            continue;
        }
        let document = documents::find(db, id)?.ok_or(StoreError::Missing)?;
        if document.is_step {
            ids.extend(document.parent_id);
        }
        let progress = Progress::of(db, &document)?;
        let message = messages::find(db, document.message_id)?.ok_or(StoreError::Missing)?;
        let state = progress.flow.state().unwrap_or(state_without_steps(message.state));
        let signature = progress.signature;
        let awaits_decision = !progress.waiting.is_empty();
        if state != document.state
            || signature != document.signature
            || awaits_decision != document.awaits_decision
        {
            crate::store::intake::arrivals::mark_changed(db, id)?;
            let changed =
                DocumentRow { state, signature, awaits_decision, updated_at: now(), ..document.clone() };
            documents::put(db, &changed)?;
        }
        let is_live = message.state != MessageState::Failed && signature != SignatureState::Rejected;
        if document.file_id.is_some() && is_live != document.holds_file_id {
            documents::reassign_file_id(db, &document)?;
        }
    }
    Ok(())
}

/// The signatures that a step of `document` was taken with.
pub fn signatures_of_step(
    db: &mut Db,
    document: &DocumentRow,
    taken: &TakenStep,
) -> StoreResult<Vec<SignatureRow>> {
    let step = &taken.step;
    let Some(made_id) = step.made_id else {
        let mut signatures = documents::signatures_on(db, step.proposal_id.unwrap_or(document.id))?;
        signatures.retain(|signature| signature.message_id == step.message_id);
        return Ok(signatures);
    };
    let mut signatures = documents::signatures_on(db, made_id)?;
    signatures.retain(|signature| is_our_signature(document, signature) == taken.is_outgoing);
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
    pub fn of(db: &mut Db, document: &DocumentRow) -> StoreResult<Self> {
        let sender = Side::sender(document.is_outgoing);
        let mut flow = Flow::new(columns::entry(document)?.document_type, sender, document.is_step);
        let mut presumed = flow.clone();
        let mut illegal = None;
        let mut signatures = documents::signatures_on(db, document.id)?;
        signatures.retain(|signature| is_senders(document, signature));
        let signature = best_state(&signatures);
        for taken in documents::steps_on(db, document.id)? {
            let taken_with = signatures_of_step(db, document, &taken)?;
            let state = best_state(&taken_with);
            signatures.extend(taken_with);
            if taken.message_state == MessageState::Failed || state == SignatureState::Rejected {
                continue;
            }
            let StepRow { action, proposal_id, made_id, .. } = taken.step;
            let by = Side::sender(taken.is_outgoing);
            illegal = illegal.or(presumed.take(action, by, proposal_id.or(made_id)).err());
            if state.counts() {
                // A step that depends on one that still waits does not fit yet, and changes nothing.
                let _ = flow.take(action, by, proposal_id.or(made_id));
            }
        }
        signatures.retain(|signature| signature.state == SignatureState::Waiting);
        Ok(Self { flow, presumed, illegal, signature, waiting: signatures })
    }

    /// `proposal` is the proposal to annul that the step answers.
    pub fn allow(&self, action: StepAction, by: Side, proposal: Option<i64>) -> Result<(), ProtocolError> {
        if by == Side::Theirs {
            return self.presumed.allow(action, by, proposal);
        }
        self.flow.allow(action, by, proposal)?;
        if self.presumed.allow(action, by, proposal).is_err() {
            return Err(ProtocolError(text!(
                "Сначала примите или отклоните подпись, которая ждёт решения.",
                "First accept or reject the signature that waits for a decision."
            )));
        }
        if matches!(action, StepAction::Sign | StepAction::Title) && !self.signature.counts() {
            return Err(ProtocolError(text!(
                "Документ не подписан отправителем: его подпись ждёт решения, отклонена или отсутствует.",
                "The document is not signed by its sender: the signature waits for a decision, is rejected or is missing."
            )));
        }
        Ok(())
    }

    /// What we may do next.
    pub fn actions(&self) -> Vec<StepAction> {
        use StepAction::*;
        let proposal = self.flow.open_proposal();
        let all = [Notice, Title, Sign, Refuse, Clarify, Annul, AcceptAnnulment, RejectAnnulment];
        all.into_iter().filter(|&action| self.allow(action, Side::Ours, proposal).is_ok()).collect()
    }
}

fn is_our_signature(document: &DocumentRow, signature: &SignatureRow) -> bool {
    signature.participant.to_uppercase() == document.own
}

fn state_without_steps(message: MessageState) -> DocumentState {
    match message {
        MessageState::Queued => DocumentState::Queued,
        MessageState::Sent => DocumentState::Sent,
        MessageState::Failed => DocumentState::Failed,
        MessageState::Accepted | MessageState::Refused => DocumentState::Received,
    }
}
