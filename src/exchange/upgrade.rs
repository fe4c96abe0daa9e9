//! The part of the upgrade from a store of version 0.1 that needs documents read. It runs before the service starts,
//! a few messages to a transaction, and goes on where it stopped.

use std::sync::Arc;

use super::kinds::Entry;
use super::participant::show_in_journal;
use super::records::data_of;
use super::register::{self, Changes};
use super::survey::change_state;
use super::{DocumentResult, Kind, answer, flags, with_codes_of};
use crate::store::{Db, ExchangeState, HUB_CHANNEL, Message, Owner, Store, StoreError};
use smev_formats::guid;

const BATCH: i64 = 500;

pub fn finish(store: &Store, kinds: &[Arc<Kind>]) -> Result<(), StoreError> {
    for round in 0_u64.. {
        let kinds = kinds.to_vec();
        let Some(through) = store.write_now(move |db| step(db, &kinds))? else { break };
        if round % 100 == 0 {
            tracing::info!(through, "upgrading the stored messages");
        }
    }
    Ok(())
}

/// Gives the last message that it has been through, or `None` if none was left.
fn step(db: &mut Db, kinds: &[Arc<Kind>]) -> Result<Option<i64>, StoreError> {
    let Some(after) = db.hold_upgrade()? else { return Ok(None) };
    let messages = db.messages_after(after, BATCH)?;
    for message in &messages {
        if message.request_id.as_deref().is_some_and(|id| guid::lowercase(id) != id) {
            db.index_request_id(message)?;
        }
        if message.direction == "in" {
            revise(db, kinds.iter().find(|kind| kind.id() == message.kind), message)?;
        }
    }
    let through = messages.last().map(|message| message.id);
    db.note_upgrade(through)?;
    Ok(through)
}

fn revise(db: &mut Db, kind: Option<&Arc<Kind>>, message: &Message) -> Result<(), StoreError> {
    let mut documents = DocumentResult::load(db, message.id)?;
    let is_direct = message.channel != HUB_CHANNEL;
    if is_direct && message.channel.starts_with("soap") && kind.is_some_and(|kind| !kind.answers()) {
        documents = with_codes_of(documents, &[]);
    }
    answer::save_codes(db, message.id, &documents)?;
    let carrier = if is_direct { None } else { db.exchanges_of(&[message.id])?.into_iter().next() };
    if let Some(kind) = kind {
        revise_records(db, kind, message, carrier.as_ref().is_some_and(|row| row.has(flags::SANDBOX)))?;
    }
    match carrier {
        Some(exchange) => {
            let letters = db.letters(exchange.id)?;
            show_in_journal(db, &exchange, &letters)
        }
        None if is_direct => Ok(()),
        None => change_state(db, message, ExchangeState::Superseded.name()),
    }
}

/// Gives each record the keys, the flags and the place in its register that a new one would get.
fn revise_records(db: &mut Db, kind: &Kind, message: &Message, is_sandbox: bool) -> Result<(), StoreError> {
    let owner = Owner { system: message.system.clone(), sees_unowned: false };
    let mut changes = Changes::default();
    for record in db.records_of(message.id)?.into_iter().filter(|record| !record.is_erased) {
        let mut entry = match kind.behaviour {
            Some(behaviour) => {
                register::entry_today(behaviour, &record, &data_of(db, &kind.format.schema, &record)?)
            }
            None => Entry::of(&record),
        };
        if is_sandbox {
            entry.add_flag(kind.id(), flags::SANDBOX);
        }
        changes.note(db, kind.id(), &owner, &mut entry, record.data.as_deref())?;
        entry.save(db, &record)?;
    }
    changes.finish(db, kind.id())
}
