//! An operator's commands. These block.

use serde::Deserialize;
use utoipa::ToSchema;

use super::Participant;
use super::details::Details;
use super::submit::parse_eol;
use super::transaction::ExchangeTx;
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::{
    self, EventType, ExchangeQuery, ExchangeState, HubMessage, HubMessageState, MessageType, StoreResult,
    Window,
};
use smev_formats::text::{Text, text};
use smev_protocol::MessageHeader;

/// How many exchanges are looked up at a time for a retry of many.
const BATCH: usize = 500;

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Retry {
    /// A later EOL for a request that is to be sent again.
    pub eol: Option<String>,
}

impl Participant {
    /// Makes whatever has stopped or is waiting go again at once.
    pub fn retry(&self, caller: &Caller, exchange_id: i64, retry: &Retry) -> Result<(), Refusal> {
        use HubMessageState::{Cancelled, Failed, Held, Pending, Queued, Refused, Untrusted};
        let eol = retry.eol.as_deref().map(parse_eol).transpose()?;
        self.command(caller, exchange_id, "retry", EventType::Retried, move |tx| {
            if tx.messages.iter().any(|message| message.is_erased) {
                return Ok(Some(super::details::erased()));
            }
            let last_answer =
                tx.messages.iter().rfind(|message| message.is_answer()).map(|message| message.id);
            let mut has_work = std::mem::take(&mut tx.exchange.is_cancelled);
            for message in tx.messages.clone() {
                // An answer replaces the earlier ones and the statuses before it.
                let is_replaced = message.is_outgoing && last_answer.is_some_and(|last| message.id < last);
                let state = match message.state {
                    state if state.is_unfinished() => state,
                    Failed | Refused | Cancelled if is_replaced => continue,
                    Cancelled if message.message_type == MessageType::Unknown => Untrusted,
                    Held | Cancelled if !message.is_outgoing => Pending,
                    Held | Failed | Refused | Cancelled => Queued,
                    _ if message.needs_ack => message.state,
                    _ => continue,
                };
                // The hub has seen the old id, and would call a second one a duplicate.
                if message.state == Refused {
                    tx.give_new_id(message.id)?;
                }
                if eol.is_some() && state == Queued && message.lease.is_none() {
                    let mut details = Details::load_without_xml(tx.db, message.id)?;
                    if let MessageHeader::Request(terms) = &mut details.block.header {
                        terms.eol.clone_from(&eol);
                    }
                    details.save(tx.db, message.id)?;
                }
                let changed = tx.message(message.id)?;
                if state != message.state {
                    changed.problem = None;
                }
                changed.state = state;
                changed.due_at = None;
                has_work = true;
            }
            Ok((!has_work)
                .then(|| text!("В этом обмене нечего повторять.", "This exchange has nothing to retry.")))
        })
    }

    /// Retries each exchange that matches and has something to retry, oldest first. Gives their number.
    pub fn retry_all(&self, caller: &Caller, query: &ExchangeQuery, retry: &Retry) -> Result<usize, Refusal> {
        let mut ids = Vec::new();
        let mut window = Window { before: None, limit: BATCH };
        loop {
            let page = self.service.store.read_now(|db| store::exchanges::page(db, query, window))?;
            // A cancelled exchange was stopped on purpose, so it goes again only if that state is asked for.
            let is_wanted = |state| state != ExchangeState::Cancelled || query.state.is_some();
            ids.extend(page.items.iter().filter(|row| is_wanted(row.state)).map(|row| row.id));
            window.before = page.next;
            if page.next.is_none() {
                break;
            }
        }
        let mut retried = 0;
        for id in ids.into_iter().rev() {
            match self.retry(caller, id, retry) {
                Ok(()) => retried += 1,
                Err(Refusal::Conflict(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(retried)
    }

    /// Stops work on an exchange. SMEV cannot recall what it has taken, so an answer may still come.
    pub fn cancel(&self, caller: &Caller, exchange_id: i64) -> Result<(), Refusal> {
        self.command(caller, exchange_id, "cancel", EventType::Cancelled, |tx| {
            use ExchangeState::{Answered, Received, Rejected, Superseded};
            if matches!(tx.exchange.state, Answered | Rejected | Received | Superseded) {
                return Ok(Some(text!("Этот обмен уже завершён.", "This exchange is already over.")));
            }
            if tx.messages.iter().any(|message| message.lease.is_some() && message.state.is_unfinished()) {
                return Ok(Some(text!(
                    "Сообщение передаётся прямо сейчас. Повторите, когда попытка закончится.",
                    "A message is in transfer at this moment. Ask again when the attempt has ended."
                )));
            }
            let is_open =
                |message: &&mut HubMessage| message.state.is_unfinished() || message.waits_to_leave();
            for message in tx.messages.iter_mut().filter(is_open) {
                message.state = HubMessageState::Cancelled;
                message.due_at = None;
            }
            tx.exchange.is_cancelled = true;
            Ok(None)
        })
    }

    /// If `change` gives a reason for refusing, it must have changed nothing. `action` is for the audit trail.
    fn command(
        &self,
        caller: &Caller,
        exchange_id: i64,
        action: &'static str,
        what: EventType,
        mut change: impl FnMut(&mut ExchangeTx<'_>) -> StoreResult<Option<Text>> + Send + 'static,
    ) -> Result<(), Refusal> {
        let caller = caller.clone();
        self.service.store.write_now(move |db| {
            if store::exchanges::find_within(db, caller.scope(), exchange_id)?.is_none() {
                return Ok(Err(Refusal::NotFound));
            }
            let mut tx = ExchangeTx::open(db, exchange_id)?;
            if let Some(objection) = change(&mut tx)? {
                return Ok(Err(Refusal::Conflict(objection)));
            }
            caller.record_on_exchange(tx.db, action, exchange_id)?;
            tx.note(None, what, None)?;
            tx.close()?;
            Ok(Ok(()))
        })??;
        for system in &self.systems {
            system.wake();
        }
        Ok(())
    }
}
