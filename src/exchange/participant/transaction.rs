//! An exchange inside a transaction. The caller changes the exchange and its messages freely, and [`ExchangeTx::close`]
//! works out what follows: the state, the jobs that are due, the inbox items and the journal.

use smev_formats::text::Text;
use smev_protocol::id;

use super::details::Details;
use super::{journal, state};
use crate::store::{
    self, Db, Event, EventType, ExchangeRow, Flag, HubMessage, HubMessageState, InboxItem, Packed, Role,
    StoreError, StoreResult, now,
};

pub struct ExchangeTx<'d> {
    pub db: &'d mut Db,
    pub exchange: ExchangeRow,
    pub messages: Vec<HubMessage>,
    pub now: i64,
    /// The exchange and its messages as the database has them.
    stored_exchange: ExchangeRow,
    stored_messages: Vec<HubMessage>,
}

impl<'d> ExchangeTx<'d> {
    /// Starts an exchange through the hub.
    pub fn create(db: &'d mut Db, system: &str, role: Role) -> StoreResult<Self> {
        let mut exchange = ExchangeRow::new(system, role);
        exchange.id = store::exchanges::add(db, &exchange)?;
        let now = exchange.created_at;
        Ok(Self::of(db, exchange, Vec::new(), now))
    }

    /// Locks the exchange.
    pub fn open(db: &'d mut Db, exchange_id: i64) -> StoreResult<Self> {
        let exchange = store::exchanges::lock(db, exchange_id)?.ok_or(StoreError::Missing)?;
        let messages = store::hub_messages::of_exchange(db, exchange_id)?;
        Ok(Self::of(db, exchange, messages, now()))
    }

    pub fn message(&mut self, id: i64) -> StoreResult<&mut HubMessage> {
        self.messages.iter_mut().find(|message| message.id == id).ok_or(StoreError::Missing)
    }

    /// Gives the new message's id. A message that starts as queued is outgoing, and any other is incoming.
    pub fn add(&mut self, details: &Details, state: HubMessageState) -> StoreResult<i64> {
        self.add_packed(details, &details.pack_xml()?, state)
    }

    /// As [`ExchangeTx::add`], for a business document that may be large, and has been packed beforehand.
    pub fn add_packed(
        &mut self,
        details: &Details,
        xml: &Packed,
        state: HubMessageState,
    ) -> StoreResult<i64> {
        let mut message = details.new_message(&self.exchange, state, self.now);
        let id = store::hub_messages::add(self.db, &message)?;
        message.id = id;
        details.add(self.db, id, xml)?;
        self.note(id, if message.is_outgoing { EventType::Queued } else { EventType::Received }, None)?;
        self.stored_messages.push(message.clone());
        self.messages.push(message);
        Ok(id)
    }

    /// Gives a message another MessageID. Its files are uploaded anew, since the hub's store ties them to a MessageID.
    pub fn give_new_id(&mut self, id: i64) -> StoreResult<()> {
        let mut details = Details::load_without_xml(self.db, id)?;
        let old = details.block.renew(id::new());
        details.save(self.db, id)?;
        let message = self.message(id)?;
        message.message_id = details.block.message_id;
        let message = message.clone();
        store::hub_messages::index_message_id(self.db, id, &message)?;
        self.note(id, EventType::NewId, Some(&Text::verbatim(format!("{old} → {}", message.message_id))))
    }

    /// Adds an event to the timeline.
    pub fn note(
        &mut self,
        hub_message_id: impl Into<Option<i64>>,
        what: EventType,
        detail: Option<&Text>,
    ) -> StoreResult<()> {
        let detail = detail.map(serde_json::to_string).transpose()?;
        let event = Event::new(self.exchange.id, hub_message_id.into(), what, self.now);
        store::events::add(self.db, &Event { detail, ..event })
    }

    /// Changes a message's state and problem, and notes that in the timeline.
    pub fn set(
        &mut self,
        id: i64,
        state: HubMessageState,
        what: EventType,
        problem: Option<&Text>,
    ) -> StoreResult<()> {
        let message = self.message(id)?;
        message.state = state;
        message.problem = problem.map(serde_json::to_string).transpose()?;
        self.note(id, what, problem)
    }

    /// Leaves a message to be tried again at `due_at`.
    pub fn put_off(&mut self, id: i64, due_at: i64, reason: &Text) -> StoreResult<()> {
        let message = self.message(id)?;
        message.due_at = Some(due_at);
        if message.state.is_unfinished() {
            message.problem = Some(serde_json::to_string(reason)?);
        }
        self.note(id, EventType::PutOff, Some(reason))
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.exchange.has(flag)
    }

    pub fn flag(&mut self, flag: Flag, is_on: bool) {
        self.exchange.set_flag(flag, is_on);
    }

    /// Saves all that has changed, and gives the exchange's id.
    pub fn close(mut self) -> StoreResult<i64> {
        let is_receipt_lost = self.messages.iter().any(|message| has_lost_receipt(&self.exchange, message));
        if is_receipt_lost != self.has(Flag::ReceiptLost) {
            self.flag(Flag::ReceiptLost, is_receipt_lost);
        }
        self.save_messages()?;
        let exchange = &mut self.exchange;
        let stored = &self.stored_exchange;
        // A direct call is already over when its exchange is made.
        if !exchange.is_direct() {
            (exchange.state, exchange.problem) = state::derive(exchange, &self.messages);
        }
        if let Some(first) = self.messages.first() {
            exchange.message_id.clone_from(&first.message_id);
            exchange.client_id.clone_from(&first.client_id);
        }
        exchange.updated_at = self.now;
        if exchange.state != stored.state || exchange.journal_id != stored.journal_id {
            journal::show_in_journal(self.db, exchange, &self.messages)?;
        }
        store::exchanges::save(self.db, exchange, stored)?;
        Ok(exchange.id)
    }

    fn of(db: &'d mut Db, exchange: ExchangeRow, messages: Vec<HubMessage>, now: i64) -> Self {
        let stored_exchange = exchange.clone();
        let stored_messages = messages.clone();
        Self { db, exchange, messages, now, stored_exchange, stored_messages }
    }

    fn save_messages(&mut self) -> StoreResult<()> {
        // An exchange's messages leave one at a time, so that a status cannot overtake the answer.
        let first = self.messages.iter().find(|message| message.waits_to_leave());
        let next_to_send = first.filter(|first| first.state == HubMessageState::Queued).map(|first| first.id);
        for (message, stored) in self.messages.iter_mut().zip(&self.stored_messages) {
            let has_work = Some(message.id) == next_to_send
                || message.needs_ack
                || matches!(message.state, HubMessageState::Pending | HubMessageState::Untrusted);
            message.due_at = if message.lease.is_some() {
                message.due_at.or(stored.due_at)
            } else if has_work {
                message.due_at.or(Some(self.now))
            } else {
                None
            };
            if message.state != stored.state && is_for_inbox(message) {
                message.is_announced = true;
                store::inbox::add(self.db, &InboxItem::new(&self.exchange, message, self.now))?;
            }
            if message != stored {
                store::hub_messages::save(self.db, message, stored)?;
            }
        }
        Ok(())
    }
}

/// An attempt that is still under way has lost nothing yet, so it counts only if an earlier one flagged the exchange.
pub fn has_lost_receipt(exchange: &ExchangeRow, message: &HubMessage) -> bool {
    message.lacks_receipt && (message.lease.is_none() || exchange.has(Flag::ReceiptLost))
}

/// The application is told once of a message that has come in whole, and each time that one of its own is given up.
fn is_for_inbox(message: &HubMessage) -> bool {
    match message.state {
        HubMessageState::Received | HubMessageState::Held => !message.is_outgoing && !message.is_announced,
        HubMessageState::Failed => true,
        _ => false,
    }
}
