//! An id belongs to whoever used it first, unless the newcomer is better vouched for. So an unsigned call cannot
//! take the id of a request that the hub has yet to deliver.

use super::kinds::Entry;
use super::register;
use super::request::IdPlace;
use crate::store::{self, Db, ExchangeRow, Flag, Record, StoreResult};
use smev_formats::schema::{Finding, Layer, codes};
use smev_formats::text::{Text, text};

/// Who vouches for a request, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assurance {
    Unsigned,
    Sandbox,
    Hub,
}

impl Assurance {
    fn of(exchange: &ExchangeRow) -> Self {
        if exchange.is_direct() {
            Self::Unsigned
        } else if exchange.has(Flag::Sandbox) {
            Self::Sandbox
        } else {
            Self::Hub
        }
    }
}

/// Whether a stored message must give up an id to a newcomer. With the same content the newcomer is a mere repeat,
/// unless the stored one was marked as the sandbox's and so was never acted on.
pub fn must_yield(db: &mut Db, message_id: i64, newcomer: Assurance, is_same: bool) -> StoreResult<bool> {
    if newcomer == Assurance::Unsigned {
        return Ok(false);
    }
    let exchanges = store::exchanges::of_messages(db, &[message_id])?;
    let holder = exchanges.iter().map(Assurance::of).max().unwrap_or(Assurance::Unsigned);
    Ok(holder < newcomer && (!is_same || holder == Assurance::Sandbox))
}

/// A batch's documents have ids of their own, and stay as they are.
pub fn displace_request(db: &mut Db, kind: &str, message_id: i64) -> StoreResult<()> {
    store::messages::release_claim(db, message_id)?;
    let records = store::records::of_message(db, message_id)?;
    for record in records.iter().filter(|record| record.document_id.is_none()) {
        displace_record(db, kind, record)?;
    }
    Ok(())
}

/// The record is kept, since somebody may have acted on it.
pub fn displace_record(db: &mut Db, kind: &str, record: &Record) -> StoreResult<()> {
    store::records::set_document_id(db, record.id, None)?;
    let mut entry = Entry::of(record);
    entry.add_flag(kind, Flag::Displaced);
    entry.save(db, record)?;
    register::refresh(db, kind, record.subject.as_deref())
}

/// The newcomer's warning.
pub fn displacement(place: &IdPlace, message_id: i64) -> Finding {
    let message = text!(
        "Этот идентификатор занимало сообщение {message_id}, за которое СМЭВ не ручается. Теперь действует это.",
        "This id was held by message {message_id}, which the hub does not vouch for. This one stands now."
    );
    Finding::new(Layer::Rule, codes::ALREADY_SUBMITTED, place.at, message)
        .field(place.path.clone(), &Text::default())
        .warning()
}
