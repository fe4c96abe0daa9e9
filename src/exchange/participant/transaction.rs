//! An exchange inside a transaction. Its messages are changed freely, and closing it works out what follows.

use super::details::Details;
use super::{journal, state};
use crate::exchange::flags::RECEIPT_LOST;
use crate::store::{
    self, Db, Event, ExchangeRow, ExchangeState, HUB_CHANNEL, HubMessage, HubMessageState, Role, StoreError,
    now,
};
use smev_formats::text::Text;
use smev_protocol::id;

/// An attempt that is still under way has lost nothing yet, so it counts only if an earlier one flagged the exchange.
pub fn has_lost_receipt(exchange: &ExchangeRow, message: &HubMessage) -> bool {
    message.lacks_receipt && (message.lease.is_none() || exchange.has(RECEIPT_LOST))
}

pub struct ExchangeTx<'d> {
    pub db: &'d mut Db,
    pub exchange: ExchangeRow,
    pub messages: Vec<HubMessage>,
    /// The two as they are stored.
    stored_exchange: ExchangeRow,
    stored: Vec<HubMessage>,
    pub now: i64,
}

impl<'d> ExchangeTx<'d> {
    pub fn create(db: &'d mut Db, system: &str, role: Role) -> Result<Self, StoreError> {
        Self::insert(db, Self::blank(system, role))
    }

    /// An exchange through the hub that has nothing in it yet.
    pub fn blank(system: &str, role: Role) -> ExchangeRow {
        let now = now();
        ExchangeRow {
            id: 0,
            system: system.to_owned(),
            role,
            kind: String::new(),
            state: ExchangeState::Queued,
            flags: " ".to_owned(),
            problem: None,
            message_id: String::new(),
            client_id: None,
            request_id: None,
            peer: None,
            journal_id: None,
            is_cancelled: false,
            created_at: now,
            updated_at: now,
            node_id: String::new(),
            channel: HUB_CHANNEL.to_owned(),
        }
    }

    pub fn insert(db: &'d mut Db, mut exchange: ExchangeRow) -> Result<Self, StoreError> {
        let now = exchange.created_at;
        exchange.id = store::exchanges::add(db, &exchange)?;
        Ok(Self {
            db,
            stored_exchange: exchange.clone(),
            exchange,
            messages: Vec::new(),
            stored: Vec::new(),
            now,
        })
    }

    pub fn open(db: &'d mut Db, exchange_id: i64) -> Result<Self, StoreError> {
        let exchange = store::exchanges::lock(db, exchange_id)?.ok_or(StoreError::Missing)?;
        let messages = store::hub_messages::of_exchange(db, exchange_id)?;
        Ok(Self {
            db,
            stored_exchange: exchange.clone(),
            exchange,
            stored: messages.clone(),
            messages,
            now: now(),
        })
    }

    pub fn message(&mut self, id: i64) -> Result<&mut HubMessage, StoreError> {
        self.messages.iter_mut().find(|message| message.id == id).ok_or(StoreError::Missing)
    }

    /// The state tells the direction: a message to be sent starts as queued.
    pub fn add(&mut self, details: &Details, state: HubMessageState) -> Result<i64, StoreError> {
        let mut message = HubMessage {
            id: 0,
            exchange_id: self.exchange.id,
            system: self.exchange.system.clone(),
            is_outgoing: state == HubMessageState::Queued,
            message_type: details.message_type(),
            message_id: details.block.message_id.clone(),
            client_id: None,
            digest: None,
            state,
            problem: None,
            needs_ack: false,
            uses_ftp: details.block.attachments().iter().any(|attachment| attachment.by_ftp),
            due_at: None,
            attempts: 0,
            created_at: self.now,
            is_erased: false,
            lease: None,
            is_announced: false,
            lacks_receipt: false,
            client_key: None,
        };
        message.id = store::hub_messages::add(self.db, &message)?;
        details.save(self.db, message.id)?;
        let id = message.id;
        self.stored.push(message.clone());
        self.messages.push(message);
        self.note(id, if state == HubMessageState::Queued { "queued" } else { "received" }, None).map(|()| id)
    }

    /// Gives a message another MessageID. Its files are uploaded anew, since the hub's store ties them to a message.
    pub fn renew(&mut self, hub_message_id: i64) -> Result<(), StoreError> {
        let mut details = Details::load(self.db, hub_message_id)?;
        let old = details.block.renew(id::new());
        details.save(self.db, hub_message_id)?;
        let message = self.message(hub_message_id)?;
        message.message_id = details.block.message_id;
        let message = message.clone();
        store::hub_messages::index_message_id(self.db, hub_message_id, &message)?;
        self.note(hub_message_id, "new_id", Some(&Text::verbatim(format!("{old} → {}", message.message_id))))
    }

    pub fn note(
        &mut self,
        hub_message_id: impl Into<Option<i64>>,
        what: &str,
        detail: Option<&Text>,
    ) -> Result<(), StoreError> {
        store::exchanges::add_event(
            self.db,
            &Event {
                id: 0,
                exchange_id: self.exchange.id,
                hub_message_id: hub_message_id.into(),
                what: what.to_owned(),
                detail: detail.map(serde_json::to_string).transpose()?,
                times: 1,
                first_at: self.now,
                last_at: self.now,
            },
        )
    }

    /// Moves a message on, and notes it with the reason if it did not go well.
    pub fn set(
        &mut self,
        hub_message_id: i64,
        state: HubMessageState,
        what: &str,
        problem: Option<&Text>,
    ) -> Result<(), StoreError> {
        let message = self.message(hub_message_id)?;
        (message.state, message.problem) = (state, problem.map(serde_json::to_string).transpose()?);
        self.note(hub_message_id, what, problem)
    }

    pub fn has(&self, flag: &str) -> bool {
        self.exchange.has(flag)
    }

    pub fn flag(&mut self, flag: &str, is_on: bool) {
        self.exchange.flags = self.exchange.flags.replace(&format!(" {flag} "), " ");
        if is_on {
            self.exchange.flags.extend([flag, " "]);
        }
    }

    /// Gives the exchange's id.
    pub fn close(mut self) -> Result<i64, StoreError> {
        // An exchange's messages leave one at a time, so that a status cannot overtake the answer.
        let next = self
            .messages
            .iter()
            .find(|message| message.state == HubMessageState::Queued)
            .map(|message| message.id);
        let is_receipt_lost = self.messages.iter().any(|message| has_lost_receipt(&self.exchange, message));
        if is_receipt_lost != self.has(RECEIPT_LOST) {
            self.flag(RECEIPT_LOST, is_receipt_lost);
        }
        let mut messages = std::mem::take(&mut self.messages);
        for (message, stored) in messages.iter_mut().zip(&std::mem::take(&mut self.stored)) {
            let has_work = Some(message.id) == next
                || message.needs_ack
                || matches!(message.state, HubMessageState::Pending | HubMessageState::Untrusted);
            message.due_at = match message.lease {
                Some(_) => message.due_at.or(stored.due_at),
                None => message.due_at.or(Some(self.now)).filter(|_| has_work),
            };
            self.post_to_inbox(message, stored)?;
            if message != stored {
                store::hub_messages::save(self.db, message, stored)?;
            }
        }
        let before = self.exchange.state;
        let exchange = &mut self.exchange;
        // A direct call is over when its exchange is made.
        if !exchange.is_direct() {
            (exchange.state, exchange.problem) = state::derive(exchange, &messages);
        }
        if let Some(first) = messages.first() {
            (exchange.message_id, exchange.client_id) = (first.message_id.clone(), first.client_id.clone());
        }
        exchange.updated_at = self.now;
        if exchange.state != before || exchange.journal_id != self.stored_exchange.journal_id {
            journal::show_in_journal(self.db, exchange, &messages)?;
        }
        store::exchanges::save(self.db, exchange, &self.stored_exchange).map(|()| exchange.id)
    }
}
