//! A document's flow (section 4.1), as a fold over its steps.

use super::description::DocumentEntry;
use super::document_type::{
    CLARIFICATION, NOTICE, PROPOSAL, REFUSAL, is_invoice, is_second_title, second_title,
};
use super::error::ProtocolError;
use crate::store::roaming::{DocumentState, StepAction};
use smev_formats::text::text;

/// One of the two participants of a link or a document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Ours,
    Theirs,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    sender: Side,
    document_type: String,
    /// Whether the document is itself a step of another document.
    is_step: bool,
    is_delivered: bool,
    /// Whether the recipient has given the one answer that it may give.
    is_decided: bool,
    /// The later of that answer and a request to clarify.
    answer: Option<DocumentState>,
    /// The open proposal to annul: its document's id, and who made it.
    proposal: Option<(i64, Side)>,
    is_annulled: bool,
}

/// The step that a document of this type is. On a proposal to annul, a refusal or a request to clarify rejects it.
pub fn action_of(document_type: &str, parent: Option<&DocumentEntry>) -> Option<StepAction> {
    let answers_proposal = parent.is_some_and(|parent| parent.document_type == PROPOSAL);
    match document_type {
        REFUSAL | CLARIFICATION if answers_proposal => Some(StepAction::RejectAnnulment),
        NOTICE => Some(StepAction::Notice),
        REFUSAL => Some(StepAction::Refuse),
        CLARIFICATION => Some(StepAction::Clarify),
        PROPOSAL => Some(StepAction::Annul),
        _ => is_second_title(document_type).then_some(StepAction::Title),
    }
}

impl Side {
    /// The sender of a message or a document.
    pub fn sender(is_outgoing: bool) -> Self {
        if is_outgoing { Self::Ours } else { Self::Theirs }
    }
}

impl Flow {
    pub fn new(document_type: String, sender: Side, is_step: bool) -> Self {
        Self {
            sender,
            document_type,
            is_step,
            is_delivered: false,
            is_decided: false,
            answer: None,
            proposal: None,
            is_annulled: false,
        }
    }

    /// `proposal` is the proposal to annul that the step makes or answers. An illegal step changes nothing.
    pub fn take(&mut self, action: StepAction, by: Side, proposal: Option<i64>) -> Result<(), ProtocolError> {
        self.allow(action, by, proposal)?;
        self.is_decided |= self.is_decision(action);
        match action {
            StepAction::Notice => self.is_delivered = true,
            StepAction::Sign => self.answer = Some(DocumentState::Signed),
            StepAction::Title => self.answer = Some(DocumentState::Answered),
            StepAction::Refuse => self.answer = Some(DocumentState::Refused),
            StepAction::Clarify => self.answer = Some(DocumentState::ClarificationAsked),
            StepAction::Annul => self.proposal = proposal.map(|id| (id, by)),
            StepAction::AcceptAnnulment | StepAction::RejectAnnulment => {
                self.proposal = None;
                self.is_annulled = action == StepAction::AcceptAnnulment;
            }
        }
        Ok(())
    }

    /// `None` until a step has been taken.
    pub fn state(&self) -> Option<DocumentState> {
        if self.is_annulled {
            Some(DocumentState::Annulled)
        } else if self.proposal.is_some() {
            Some(DocumentState::AnnulmentProposed)
        } else {
            self.answer.or(self.is_delivered.then_some(DocumentState::Delivered))
        }
    }

    /// The id of the proposal to annul that awaits an answer.
    pub fn open_proposal(&self) -> Option<i64> {
        self.proposal.map(|(id, _)| id)
    }

    pub fn allow(&self, action: StepAction, by: Side, proposal: Option<i64>) -> Result<(), ProtocolError> {
        use StepAction::*;
        let name = &self.document_type;
        let is_awaited = self.proposal.is_some_and(|(id, author)| proposal == Some(id) && author != by);
        let reason = match action {
            Notice | Sign | Title | Refuse | Clarify if by == self.sender => text!(
                "Это может сделать только получатель документа.",
                "Only the document's recipient may do this."
            ),
            Notice if self.is_delivered => text!(
                "Извещение о получении этого документа уже есть.",
                "This document already has its delivery notice."
            ),
            Notice if name != NOTICE => return Ok(()),
            _ if self.is_step => text!("На {name} так не отвечают.", "{name} is not answered in this way."),
            _ if self.is_annulled => text!("Документ аннулирован.", "The document is annulled."),
            Title if second_title(name).is_none() => text!(
                "У документа типа {name} нет второго титула.",
                "A document of the type {name} has no second title."
            ),
            _ if self.is_decision(action) && self.is_decided => text!(
                "Получатель уже ответил на этот документ.",
                "The recipient has already answered this document."
            ),
            Annul if self.proposal.is_some() => text!(
                "На прежнее предложение об аннулировании ещё нет ответа.",
                "An earlier proposal to annul has yet to be answered."
            ),
            AcceptAnnulment | RejectAnnulment if !is_awaited => text!(
                "Другая сторона не ждёт ответа на такое предложение об аннулировании.",
                "The other side awaits no answer to such a proposal to annul."
            ),
            _ => return Ok(()),
        };
        Err(ProtocolError(reason))
    }

    fn is_decision(&self, action: StepAction) -> bool {
        matches!(action, StepAction::Sign | StepAction::Title | StepAction::Refuse)
            || (action == StepAction::Clarify && !is_invoice(&self.document_type))
    }
}

#[cfg(test)]
mod tests {
    use StepAction::*;

    use super::*;

    const ACTIONS: [StepAction; 8] =
        [Notice, Sign, Title, Refuse, Clarify, Annul, AcceptAnnulment, RejectAnnulment];
    const TYPES: [&str; 3] = ["Неформализованный", "СЧФДОППродавец", "АктТитулИсполнителя"];

    struct Step {
        action: StepAction,
        by: Side,
        proposal: Option<i64>,
    }

    fn opposite(side: Side) -> Side {
        Side::sender(side == Side::Theirs)
    }

    /// Tries random steps on a document of ours, and gives those that were legal.
    fn walk(seed: u64) -> (Flow, Vec<Step>) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut flow = Flow::new(TYPES[random.usize(..3)].to_owned(), Side::Ours, false);
        let mut legal = Vec::new();
        for _ in 0..random.usize(..30) {
            let action = ACTIONS[random.usize(..8)];
            let step = Step { action, by: Side::sender(random.bool()), proposal: Some(random.i64(1..3)) };
            let before = flow.clone();
            match flow.take(step.action, step.by, step.proposal) {
                Ok(()) => legal.push(step),
                Err(_) => assert_eq!(flow, before, "an illegal step has changed the flow"),
            }
        }
        (flow, legal)
    }

    #[test]
    fn both_sides_reach_the_same_state() {
        for seed in 0..1000 {
            let (ours, steps) = walk(seed);
            let mut theirs = Flow::new(ours.document_type.clone(), Side::Theirs, false);
            for Step { action, by, proposal } in steps {
                theirs.take(action, opposite(by), proposal).unwrap();
            }
            assert_eq!(theirs.state(), ours.state(), "seed {seed}");
        }
    }

    #[test]
    fn only_the_recipient_answers_and_it_does_so_once() {
        for seed in 0..1000 {
            let (flow, steps) = walk(seed);
            let count =
                |actions: &[StepAction]| steps.iter().filter(|step| actions.contains(&step.action)).count();
            assert!(count(&[Notice]) <= 1 && count(&[Sign, Title, Refuse]) <= 1, "seed {seed}");
            assert!(
                flow.document_type == TYPES[1] || count(&[Sign, Title, Refuse, Clarify]) <= 1,
                "seed {seed}"
            );
            assert!(flow.document_type != TYPES[0] || count(&[Title]) == 0, "seed {seed}");
            let mut ours = steps.iter().filter(|step| step.by == Side::Ours);
            assert!(
                ours.all(|step| matches!(step.action, Annul | AcceptAnnulment | RejectAnnulment)),
                "seed {seed}"
            );
        }
    }

    #[test]
    fn an_annulment_needs_both_sides_and_is_final() {
        let mut annulled = 0;
        for seed in 0..1000 {
            let (flow, mut steps) = walk(seed);
            steps.retain(|step| step.action != Notice);
            let accepted = steps.iter().position(|step| step.action == AcceptAnnulment);
            assert_eq!(flow.state() == Some(DocumentState::Annulled), accepted.is_some(), "seed {seed}");
            let Some(index) = accepted else { continue };
            let proposed = steps.iter().rfind(|step| step.action == Annul).unwrap();
            assert_eq!(index, steps.len() - 1, "seed {seed}");
            assert_eq!(steps[index].by, opposite(proposed.by), "seed {seed}");
            assert_eq!(steps[index].proposal, proposed.proposal, "seed {seed}");
            annulled += 1;
        }
        assert!(annulled > 20);
    }

    #[test]
    fn a_rejected_proposal_leaves_the_flow_as_it_was() {
        for seed in 0..1000 {
            let (before, _) = walk(seed);
            let mut flow = before.clone();
            if flow.take(Annul, Side::Ours, Some(9)).is_ok() {
                assert_eq!(flow.state(), Some(DocumentState::AnnulmentProposed));
                flow.take(RejectAnnulment, Side::Theirs, Some(9)).unwrap();
            }
            assert_eq!(flow, before, "seed {seed}");
        }
    }
}
