//! A document's flow (section 4.1), as a fold over its steps.

use super::description::Entry;
use super::particulars::{
    CLARIFICATION, NOTICE, PROPOSAL, REFUSAL, is_invoice, is_second_title, second_title,
};
use crate::store::roaming::{Act, DocumentState as State};
use smev_formats::text::{Text, text};

#[derive(Clone)]
pub struct Flow {
    is_ours: bool,
    sort: String,
    is_step: bool,
    is_delivered: bool,
    is_decided: bool,
    /// The last of a decision and a request to clarify.
    answer: Option<State>,
    /// The open one, and whether it is ours.
    pub proposal: Option<(i64, bool)>,
    is_annulled: bool,
}

/// The step that a document of this type is. On a proposal to annul, a refusal or a request to clarify rejects it.
pub fn act_of(sort: &str, parent: Option<&Entry>) -> Option<Act> {
    match sort {
        REFUSAL | CLARIFICATION if parent.is_some_and(|parent| parent.sort == PROPOSAL) => {
            Some(Act::RejectAnnulment)
        }
        NOTICE => Some(Act::Notice),
        REFUSAL => Some(Act::Refuse),
        CLARIFICATION => Some(Act::Clarify),
        PROPOSAL => Some(Act::Annul),
        _ => is_second_title(sort).then_some(Act::Title),
    }
}

impl Flow {
    pub fn new(entry: &Entry, is_ours: bool, is_step: bool) -> Self {
        let (is_delivered, is_decided, answer, proposal, is_annulled) = Default::default();
        Self {
            sort: entry.sort.clone(),
            is_ours,
            is_step,
            is_delivered,
            is_decided,
            answer,
            proposal,
            is_annulled,
        }
    }

    /// `proposal` is the one that an annulment makes or answers. An illegal step changes nothing.
    pub fn take(&mut self, act: Act, is_ours: bool, proposal: Option<i64>) -> Result<(), Text> {
        self.allow(act, is_ours, proposal)?;
        match act {
            Act::Notice => self.is_delivered = true,
            Act::Sign => (self.is_decided, self.answer) = (true, Some(State::Signed)),
            Act::Title => (self.is_decided, self.answer) = (true, Some(State::Answered)),
            Act::Refuse => (self.is_decided, self.answer) = (true, Some(State::Refused)),
            Act::Clarify => {
                (self.is_decided, self.answer) =
                    (self.is_decided || !is_invoice(&self.sort), Some(State::ClarificationAsked))
            }
            Act::Annul => self.proposal = proposal.map(|id| (id, is_ours)),
            Act::AcceptAnnulment => (self.proposal, self.is_annulled) = (None, true),
            Act::RejectAnnulment => self.proposal = None,
        }
        Ok(())
    }

    /// `None` until a step has been taken.
    pub fn state(&self) -> Option<State> {
        let annulment =
            self.is_annulled.then_some(State::Annulled).or(self.proposal.map(|_| State::AnnulmentProposed));
        annulment.or(self.answer).or(self.is_delivered.then_some(State::Delivered))
    }

    pub fn allow(&self, act: Act, is_ours: bool, proposal: Option<i64>) -> Result<(), Text> {
        use Act::*;
        let sort = &self.sort;
        let is_decision = matches!(act, Sign | Title | Refuse) || act == Clarify && !is_invoice(&self.sort);
        Err(match act {
            Notice | Sign | Title | Refuse | Clarify if is_ours == self.is_ours => {
                text!(
                    "Это может сделать только получатель документа.",
                    "Only the document's recipient may do this."
                )
            }
            Notice if self.is_delivered => text!(
                "Извещение о получении этого документа уже есть.",
                "This document already has its delivery notice."
            ),
            Notice if self.sort != NOTICE => return Ok(()),
            _ if self.is_step => text!("На {sort} так не отвечают.", "{sort} is not answered in this way."),
            _ if self.is_annulled => text!("Документ аннулирован.", "The document is annulled."),
            Title if second_title(sort).is_none() => text!(
                "У документа типа {sort} нет второго титула.",
                "A document of the type {sort} has no second title."
            ),
            _ if is_decision && self.is_decided => text!(
                "Получатель уже ответил на этот документ.",
                "The recipient has already answered this document."
            ),
            Annul if self.proposal.is_some() => text!(
                "На прежнее предложение об аннулировании ещё нет ответа.",
                "An earlier proposal to annul has yet to be answered."
            ),
            AcceptAnnulment | RejectAnnulment
                if self.proposal.is_none() || self.proposal != proposal.map(|id| (id, !is_ours)) =>
            {
                text!(
                    "Другая сторона не ждёт ответа на такое предложение об аннулировании.",
                    "The other side awaits no answer to such a proposal to annul."
                )
            }
            _ => return Ok(()),
        })
    }
}
