//! An exchange inside a transaction. Its letters are changed freely, and closing it works out what follows.

use super::details::Details;
use super::{journal, state};
use crate::exchange::flags::RECEIPT_LOST;
use crate::store::{
    Db, Event, ExchangeRow, ExchangeState, HUB_CHANNEL, Letter, LetterState, Role, StoreError, now,
};
use smev_formats::text::Text;
use smev_protocol::id;

/// An attempt that is still under way has lost nothing yet, so it counts only if an earlier one flagged the exchange.
pub fn has_lost_receipt(exchange: &ExchangeRow, letter: &Letter) -> bool {
    letter.lacks_receipt && (letter.lease.is_none() || exchange.has(RECEIPT_LOST))
}

pub struct Case<'d> {
    pub db: &'d mut Db,
    pub exchange: ExchangeRow,
    pub letters: Vec<Letter>,
    /// The two as they are stored.
    stored_exchange: ExchangeRow,
    stored: Vec<Letter>,
    pub now: i64,
}

impl<'d> Case<'d> {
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
        exchange.id = db.add_exchange(&exchange)?;
        Ok(Self {
            db,
            stored_exchange: exchange.clone(),
            exchange,
            letters: Vec::new(),
            stored: Vec::new(),
            now,
        })
    }

    pub fn open(db: &'d mut Db, exchange_id: i64) -> Result<Self, StoreError> {
        let exchange = db.hold_exchange(exchange_id)?.ok_or(StoreError::Missing)?;
        let letters = db.letters(exchange_id)?;
        Ok(Self {
            db,
            stored_exchange: exchange.clone(),
            exchange,
            stored: letters.clone(),
            letters,
            now: now(),
        })
    }

    pub fn letter(&mut self, id: i64) -> Result<&mut Letter, StoreError> {
        self.letters.iter_mut().find(|letter| letter.id == id).ok_or(StoreError::Missing)
    }

    /// The state tells the direction: a letter to be sent starts as queued.
    pub fn add(&mut self, details: &Details, state: LetterState) -> Result<i64, StoreError> {
        let mut letter = Letter {
            id: 0,
            exchange_id: self.exchange.id,
            system: self.exchange.system.clone(),
            is_outgoing: state == LetterState::Queued,
            sort: details.sort(),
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
        };
        letter.id = self.db.add_letter(&letter)?;
        details.save(self.db, letter.id)?;
        let id = letter.id;
        self.stored.push(letter.clone());
        self.letters.push(letter);
        self.note(id, if state == LetterState::Queued { "queued" } else { "received" }, None).map(|()| id)
    }

    /// Gives a letter another MessageID. Its files are uploaded anew, since the hub's store ties them to a message.
    pub fn renew(&mut self, letter_id: i64) -> Result<(), StoreError> {
        let mut details = Details::load(self.db, letter_id)?;
        let old = details.block.renew(id::new());
        details.save(self.db, letter_id)?;
        let letter = self.letter(letter_id)?;
        letter.message_id = details.block.message_id;
        let letter = letter.clone();
        self.db.name_letter(letter_id, &letter)?;
        self.note(letter_id, "new_id", Some(&Text::verbatim(format!("{old} → {}", letter.message_id))))
    }

    pub fn note(
        &mut self,
        letter_id: impl Into<Option<i64>>,
        what: &str,
        detail: Option<&Text>,
    ) -> Result<(), StoreError> {
        self.db.add_event(&Event {
            id: 0,
            exchange_id: self.exchange.id,
            letter_id: letter_id.into(),
            what: what.to_owned(),
            detail: detail.map(serde_json::to_string).transpose()?,
            times: 1,
            first_at: self.now,
            last_at: self.now,
        })
    }

    /// Moves a letter on, and notes it with the reason if it did not go well.
    pub fn set(
        &mut self,
        letter_id: i64,
        state: LetterState,
        what: &str,
        problem: Option<&Text>,
    ) -> Result<(), StoreError> {
        let letter = self.letter(letter_id)?;
        (letter.state, letter.problem) = (state, problem.map(serde_json::to_string).transpose()?);
        self.note(letter_id, what, problem)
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
        // An exchange's letters leave one at a time, so that a status cannot overtake the answer.
        let next =
            self.letters.iter().find(|letter| letter.state == LetterState::Queued).map(|letter| letter.id);
        let is_receipt_lost = self.letters.iter().any(|letter| has_lost_receipt(&self.exchange, letter));
        if is_receipt_lost != self.has(RECEIPT_LOST) {
            self.flag(RECEIPT_LOST, is_receipt_lost);
        }
        let mut letters = std::mem::take(&mut self.letters);
        for (letter, stored) in letters.iter_mut().zip(&std::mem::take(&mut self.stored)) {
            let has_work = Some(letter.id) == next
                || letter.needs_ack
                || matches!(letter.state, LetterState::Pending | LetterState::Untrusted);
            letter.due_at = match letter.lease {
                Some(_) => letter.due_at.or(stored.due_at),
                None => letter.due_at.or(Some(self.now)).filter(|_| has_work),
            };
            self.post_to_inbox(letter, stored)?;
            if letter != stored {
                self.db.save_letter(letter, stored)?;
            }
        }
        let before = self.exchange.state;
        let exchange = &mut self.exchange;
        // A direct call is over when its exchange is made.
        if !exchange.is_direct() {
            (exchange.state, exchange.problem) = state::derive(exchange, &letters);
        }
        if let Some(first) = letters.first() {
            (exchange.message_id, exchange.client_id) = (first.message_id.clone(), first.client_id.clone());
        }
        exchange.updated_at = self.now;
        if exchange.state != before || exchange.journal_id != self.stored_exchange.journal_id {
            journal::show_in_journal(self.db, exchange, &letters)?;
        }
        self.db.save_exchange(exchange, &self.stored_exchange).map(|()| exchange.id)
    }
}
