//! The part of the upgrade from a store of version 0.1 that needs documents read. It runs before the service starts,
//! a few messages to a transaction, and goes on where it stopped.

use std::sync::Arc;

use super::kinds::Entry;
use super::participant::show_in_journal;
use super::records::data_of;
use super::register::{self, Changes};
use super::{DocumentResult, Kind, answer, mentions, with_codes_of};
use crate::store::{
    self, Db, Direction, Flag, HUB_CHANNEL, Message, MessageState, Owner, Store, StoreResult,
};

const BATCH: i64 = 500;

/// What an upgrade does to one message. The kind is `None` if the service no longer has it.
type Upgrade = fn(&mut Db, Option<&Arc<Kind>>, &Message) -> StoreResult<()>;

/// By their names in the table `progress`.
const UPGRADES: [(&str, Upgrade); 2] = [("upgrade", revise), ("mentions", index_mentions)];

pub fn finish(store: &Store, kinds: &[Arc<Kind>]) -> StoreResult<()> {
    for (name, upgrade) in UPGRADES {
        for round in 0_u64.. {
            let kinds = kinds.to_vec();
            let Some(through) = store.write_now(move |db| step(db, name, upgrade, &kinds))? else { break };
            if round % 100 == 0 {
                tracing::info!(through, "upgrading the stored messages");
            }
        }
    }
    Ok(())
}

/// Gives the last message that it has been through, or `None` if none was left.
fn step(db: &mut Db, name: &str, upgrade: Upgrade, kinds: &[Arc<Kind>]) -> StoreResult<Option<i64>> {
    let Some(after) = store::upgrade::lock(db, name)? else { return Ok(None) };
    let messages = store::messages::after(db, after, BATCH)?;
    for message in &messages {
        upgrade(db, kinds.iter().find(|kind| kind.id() == message.kind), message)?;
    }
    let through = messages.last().map(|message| message.id);
    store::upgrade::set_progress(db, name, through)?;
    Ok(through)
}

fn index_mentions(db: &mut Db, kind: Option<&Arc<Kind>>, message: &Message) -> StoreResult<()> {
    let is_all_records = message.claim.is_some() && message.errors == 0;
    if is_all_records && kind.is_some_and(|kind| kind.behaviour.is_some()) {
        return Ok(());
    }
    let request = store::bodies::request(db, message.id)?.body;
    store::mentions::add(db, message.id, &mentions::inns(&request))
}

/// Gives a received request the codes and the state that its sender was really told.
fn revise(db: &mut Db, kind: Option<&Arc<Kind>>, message: &Message) -> StoreResult<()> {
    if message.direction == Direction::Out {
        return Ok(());
    }
    let mut documents = DocumentResult::load(db, message.id)?;
    let is_direct = message.channel != HUB_CHANNEL;
    if is_direct && message.channel.starts_with("soap") && kind.is_some_and(|kind| !kind.answers()) {
        documents = with_codes_of(documents, &[]);
    }
    answer::save_codes(db, message.id, &documents)?;
    let carrier =
        if is_direct { None } else { store::exchanges::of_messages(db, &[message.id])?.into_iter().next() };
    if let Some(kind) = kind {
        revise_records(db, kind, message, carrier.as_ref().is_some_and(|row| row.has(Flag::Sandbox)))?;
    }
    match carrier {
        Some(exchange) => {
            let hub_messages = store::hub_messages::of_exchange(db, exchange.id)?;
            show_in_journal(db, &exchange, &hub_messages)
        }
        None if is_direct => Ok(()),
        None => store::messages::set_state(db, message.id, MessageState::Superseded),
    }
}

/// Gives each record the keys, the flags and the place in its register that a new one would get.
fn revise_records(db: &mut Db, kind: &Kind, message: &Message, is_sandbox: bool) -> StoreResult<()> {
    let owner = Owner { system: message.system.clone(), sees_unowned: false };
    let mut changes = Changes::default();
    for record in store::records::of_message(db, message.id)?.into_iter().filter(|record| !record.is_erased) {
        let mut entry = match kind.behaviour {
            Some(behaviour) => {
                register::entry_today(behaviour, &record, &data_of(db, &kind.format.schema, &record)?)
            }
            None => Entry::of(&record),
        };
        if is_sandbox {
            entry.add_flag(kind.id(), Flag::Sandbox);
        }
        changes.note(db, kind.id(), &owner, &mut entry, record.data.as_deref())?;
        entry.save(db, &record)?;
    }
    changes.finish(db, kind.id())
}
