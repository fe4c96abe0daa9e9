//! An operator's two commands. These block.

use serde::Deserialize;
use utoipa::ToSchema;

use super::Participant;
use super::case::Case;
use super::details::Details;
use super::submit::parse_eol;
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::{ExchangeState, LetterState, Sort, StoreError};
use smev_formats::text::{Text, text};
use smev_protocol::Heading;

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Retry {
    /// A later EOL for a request that is to be sent again.
    pub eol: Option<String>,
}

impl Participant {
    /// Makes whatever has stopped or is waiting go again at once.
    pub fn retry(&self, caller: &Caller, exchange_id: i64, retry: &Retry) -> Result<(), Refusal> {
        let eol = retry.eol.as_deref().map(parse_eol).transpose()?;
        self.command(caller, exchange_id, ["retry", "retried"], move |case| {
            if case.letters.iter().any(|letter| letter.is_erased) {
                return Ok(Some(super::details::erased()));
            }
            let last_answer = case.letters.iter().rfind(|letter| letter.is_answer()).map(|letter| letter.id);
            let mut has_work = std::mem::take(&mut case.exchange.is_cancelled);
            for letter in case.letters.clone() {
                // An answer replaces the earlier ones and the statuses before it.
                let is_replaced = letter.is_outgoing && last_answer.is_some_and(|last| letter.id < last);
                let state = match letter.state {
                    LetterState::Queued | LetterState::Pending | LetterState::Untrusted => letter.state,
                    LetterState::Failed | LetterState::Refused | LetterState::Cancelled if is_replaced => {
                        continue;
                    }
                    LetterState::Cancelled if letter.sort == Sort::Unknown => LetterState::Untrusted,
                    LetterState::Held | LetterState::Cancelled if !letter.is_outgoing => LetterState::Pending,
                    LetterState::Failed | LetterState::Refused | LetterState::Cancelled => {
                        LetterState::Queued
                    }
                    _ if letter.needs_ack => letter.state,
                    _ => continue,
                };
                // The hub has seen the old id, and would call a second one a duplicate.
                if letter.state == LetterState::Refused {
                    case.renew(letter.id)?;
                }
                if eol.is_some() && state == LetterState::Queued && letter.lease.is_none() {
                    let mut details = Details::load(case.db, letter.id)?;
                    if let Heading::Request(terms) = &mut details.block.heading {
                        terms.eol.clone_from(&eol);
                    }
                    details.save(case.db, letter.id)?;
                }
                let changed = case.letter(letter.id)?;
                changed.problem.take_if(|_| state != letter.state);
                (changed.state, changed.due_at, has_work) = (state, None, true);
            }
            Ok((!has_work)
                .then(|| text!("В этом обмене нечего повторять.", "This exchange has nothing to retry.")))
        })
    }

    /// Stops work on an exchange. SMEV cannot recall what it has taken, so an answer may still come.
    pub fn cancel(&self, caller: &Caller, exchange_id: i64) -> Result<(), Refusal> {
        self.command(caller, exchange_id, ["cancel", "cancelled"], |case| {
            use ExchangeState::{Answered, Received, Rejected, Superseded};
            if matches!(case.exchange.state, Answered | Rejected | Received | Superseded) {
                return Ok(Some(text!("Этот обмен уже завершён.", "This exchange is already over.")));
            }
            let is_open = |state: LetterState| {
                matches!(state, LetterState::Queued | LetterState::Pending | LetterState::Untrusted)
            };
            if case.letters.iter().any(|letter| letter.lease.is_some() && is_open(letter.state)) {
                return Ok(Some(text!(
                    "Сообщение передаётся прямо сейчас. Повторите, когда попытка закончится.",
                    "A message is in transfer at this moment. Ask again when the attempt has ended."
                )));
            }
            for letter in case.letters.iter_mut().filter(|letter| is_open(letter.state)) {
                (letter.state, letter.due_at) = (LetterState::Cancelled, None);
            }
            case.exchange.is_cancelled = true;
            Ok(None)
        })
    }

    /// `change` gives its objection, if it has one, and has then changed nothing.
    fn command(
        &self,
        caller: &Caller,
        exchange_id: i64,
        [action, what]: [&'static str; 2],
        mut change: impl FnMut(&mut Case<'_>) -> Result<Option<Text>, StoreError> + Send + 'static,
    ) -> Result<(), Refusal> {
        let caller = caller.clone();
        self.exchange.store.write_now(move |db| {
            if db.exchange_within(caller.scope(), exchange_id)?.is_none() {
                return Ok(Err(Refusal::NotFound));
            }
            let mut case = Case::open(db, exchange_id)?;
            match change(&mut case)? {
                Some(objection) => Ok(Err(Refusal::Conflict(objection))),
                None => {
                    caller.record_on_exchange(case.db, action, exchange_id)?;
                    case.note(None, what, None).and_then(|()| case.close()).map(|_| Ok(()))
                }
            }
        })??;
        self.systems.iter().for_each(|system| system.wake());
        Ok(())
    }
}
