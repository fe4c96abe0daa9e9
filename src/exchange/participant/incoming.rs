//! Polling a queue. A message is stored, and only then acknowledged.

use std::sync::LazyLock;
use std::time::Duration;

use regex::bytes::Regex;

use super::apply::Reading;
use super::details::Details;
use super::error::JobError;
use super::pace::PollSchedule;
use super::transaction::ExchangeTx;
use super::{Participant, System};
use crate::memory;
use crate::store::hub_messages::find_by_message_id;
use crate::store::leases::{self, JobTable, Lease};
use crate::store::{
    self, Db, EnvelopePart, EventType, Flag, HubMessage, HubMessageState, MessageType, Packed, Role,
    StoreError, StoreResult,
};
use smev_formats::text::{Text, text};
use smev_protocol::crypto::xmldsig;
use smev_protocol::soap::HttpBody;
use smev_protocol::{Body, CallError, Delivery, MessageHeader, Method, Package, SenderProvidedData};

/// A message that the hub's signature vouches for.
struct Arrived {
    system: String,
    wire: HttpBody,
    details: Details,
    xml: Packed,
    needs_ack: bool,
    is_from_sandbox: bool,
    lease_term: Duration,
    /// What is wrong with a signature inside it.
    doubt: Option<Text>,
    /// `None` until its attachments are here.
    reading: Option<Reading>,
}

enum Stored {
    /// The poller has its lease, and sends the Ack.
    Leased(Lease, Box<HubMessage>),
    /// It was taken before, and the hub has yet to hear so.
    Again,
    /// A worker will complete it, or nothing is left to do.
    Left,
}

impl Participant {
    /// One step of a poller.
    pub(super) fn poll(&self, system: &System, schedule: &PollSchedule) -> StoreResult<Duration> {
        let turn = match schedule.try_poll() {
            Ok(turn) => turn,
            Err(rest) => return Ok(rest),
        };
        // A message that could not be stored would be out of reach until the hub gives up waiting for its Ack.
        self.service.store.check_writable()?;
        let node_id = if schedule.method == Method::GetResponse { system.node_id.as_deref() } else { None };
        // The hub has handed the message over, so it is taken in even if no share has come in all the waiting.
        let make_room = |size: usize| _ = memory::reserve_now(size as u64);
        let result =
            self.call(system, schedule.method, |client| client.poll(schedule.method, node_id, make_room));
        turn.report(matches!(result, Ok(Some(_))));
        let (wire, reason) = match result {
            Ok(Some((wire, package))) => match self.take(system, wire.clone(), &package) {
                Ok(()) => return Ok(Duration::ZERO),
                Err(error) => (wire, error.into_problem()?),
            },
            Err(CallError::Unreadable(wire, reason)) => (wire, reason),
            _ => return Ok(Duration::ZERO),
        };
        let role = if schedule.method == Method::GetRequest { Role::Responder } else { Role::Requester };
        let mnemonic = system.mnemonic.clone();
        let key = claimed_id(&wire);
        let id = self.commit(system, move |db| set_aside(db, &mnemonic, role, &key, &wire, &reason))?;
        let _span = super::span(id);
        tracing::warn!(exchange = id, system = %system.mnemonic, "untrusted {}", schedule.method);
        Ok(Duration::ZERO)
    }

    /// Looks at an untrusted message again: the configuration may have gained the hub's certificate.
    pub(super) fn reconsider(&self, system: &System, message: &HubMessage) -> StoreResult<()> {
        let find = |db: &mut Db| store::envelopes::find(db, message.id, EnvelopePart::Envelope);
        let wire = self.service.store.read_now(find)?.ok_or(StoreError::Missing)?;
        let taken = Package::read(&wire)
            .map_err(JobError::from)
            .and_then(|package| self.take(system, wire, &package));
        match taken {
            Ok(()) => self.finish_job(system, message, |tx, id| tx.supersede(id)),
            Err(error) => self.put_off(system, message, error.into_problem()?),
        }
    }

    pub(super) fn acknowledge(&self, system: &System, message: &HubMessage) -> StoreResult<()> {
        if !message.needs_ack {
            return self.finish_job(system, message, |_, _| Ok(()));
        }
        match self.call(system, Method::Ack, |client| client.ack(&message.message_id)) {
            Ok(()) => self.finish_job(system, message, |tx, id| {
                tx.message(id)?.needs_ack = false;
                tx.note(id, EventType::Acknowledged, None)
            }),
            Err(failure) => self.put_off(system, message, text!("Ack: {}", "Ack: {}", failure.text())),
        }
    }

    /// Stores and acknowledges a message. A [`JobError::Problem`] says why it is not to be believed.
    fn take(&self, system: &System, wire: HttpBody, package: &Package) -> Result<(), JobError> {
        let Delivery { block, metadata, reply_to, original_message_id, needs_ack, .. } =
            Delivery::read(&system.client.authenticate(package)?);
        if block.message_id.is_empty() {
            return Err(text!("В сообщении нет MessageID.", "The message has no MessageID.").into());
        }
        let message_id = block.message_id.clone();
        let details =
            Details { metadata: Some(metadata), reply_to, original_message_id, ..Details::new(block) };
        let arrived = Arrived {
            system: system.mnemonic.clone(),
            wire,
            xml: details.pack_xml()?,
            needs_ack,
            is_from_sandbox: self.is_on_sandbox(),
            lease_term: self.service.leases.term,
            doubt: xmldsig::verify_inner(&package.root).err().map(Text::from),
            reading: details
                .block
                .attachments()
                .is_empty()
                .then(|| self.read(system, &details))
                .transpose()?,
            details,
        };
        let message_type = arrived.details.message_type().name();
        let (id, stored) = self.commit(system, move |db| arrived.store(db))?;
        memory::release();
        let _span = super::span(id);
        tracing::info!(exchange = id, system = %system.mnemonic, "received {message_type}");
        match stored {
            Stored::Leased(lease, message) => {
                self.with_lease(system, lease, &message, || self.acknowledge(system, &message))?
            }
            // If this fails, the hub delivers it once more.
            Stored::Again if needs_ack => {
                drop(self.call(system, Method::Ack, |client| client.ack(&message_id)))
            }
            _ => {}
        }
        Ok(())
    }
}

impl Arrived {
    /// Gives the exchange's id too.
    fn store(&self, db: &mut Db) -> StoreResult<(i64, Stored)> {
        let system = &self.system;
        let details = &self.details;
        let message_id = &details.block.message_id;
        if let Some(doubted) = find_by_message_id(db, system, false, &untrusted_key(message_id))? {
            let mut tx = ExchangeTx::open(db, doubted.exchange_id)?;
            tx.supersede(doubted.id)?;
            tx.close()?;
        }
        if let Some(known) = find_by_message_id(db, system, false, message_id)? {
            return self.store_again(db, &known);
        }
        let is_ours = details.block.request_options().is_none();
        let original =
            details.original_message_id.as_ref().map(|id| find_by_message_id(db, system, is_ours, id));
        let mut tx = match original.transpose()?.flatten() {
            Some(original) => ExchangeTx::open(db, original.exchange_id)?,
            None => ExchangeTx::create(db, system, if is_ours { Role::Requester } else { Role::Responder })?,
        };
        if tx.messages.is_empty() {
            let is_opening = matches!(details.message_type(), MessageType::Request | MessageType::Broadcast);
            tx.flag(Flag::Unmatched, !is_opening);
        }
        if self.is_from_sandbox {
            tx.flag(Flag::Sandbox, true);
        }
        let id = tx.add_packed(details, &self.xml, HubMessageState::Pending)?;
        store::envelopes::put(tx.db, id, EnvelopePart::Envelope, &self.wire)?;
        if details.message_type() != MessageType::HubStatus {
            tx.exchange.peer = details.metadata.as_ref().and_then(|metadata| metadata.sender.clone());
        }
        if let Some(doubt) = &self.doubt {
            tx.flag(Flag::BadSignature, true);
            tx.note(id, EventType::BadSignature, Some(doubt))?;
        }
        if let Some(reading) = &self.reading {
            reading.apply(&mut tx, id, details)?;
        }
        let message = tx.message(id)?;
        message.needs_ack = self.needs_ack;
        let stored = if self.needs_ack && self.reading.is_some() {
            // The poller sends the Ack itself, so the message is stored with a lease on it.
            let lease = Lease::new(JobTable::HubMessages, id);
            message.lease = Some(lease.token);
            message.due_at = Some(leases::from_now(self.lease_term));
            Stored::Leased(lease, Box::new(message.clone()))
        } else {
            Stored::Left
        };
        Ok((tx.close()?, stored))
    }

    fn store_again(&self, db: &mut Db, known: &HubMessage) -> StoreResult<(i64, Stored)> {
        let mut tx = ExchangeTx::open(db, known.exchange_id)?;
        tx.note(known.id, EventType::DeliveredAgain, None)?;
        if tx.message(known.id)?.state != HubMessageState::Pending {
            return Ok((tx.close()?, Stored::Again));
        }
        // This delivery may have the part that was missing, or a new password to the files.
        store::envelopes::put(tx.db, known.id, EnvelopePart::Envelope, &self.wire)?;
        let message = tx.message(known.id)?;
        message.due_at = None;
        message.needs_ack = self.needs_ack;
        Ok((tx.close()?, Stored::Left))
    }
}

impl ExchangeTx<'_> {
    fn supersede(&mut self, id: i64) -> StoreResult<()> {
        match self.message(id)?.state {
            HubMessageState::Superseded => Ok(()),
            _ => self.set(id, HubMessageState::Superseded, EventType::Superseded, None),
        }
    }
}

/// Keeps a message that may not be the hub's. It is neither acknowledged nor tied to any exchange, and it does not
/// take up its MessageID.
fn set_aside(
    db: &mut Db,
    system: &str,
    role: Role,
    key: &str,
    wire: &HttpBody,
    reason: &Text,
) -> StoreResult<i64> {
    let (mut tx, id) = match find_by_message_id(db, system, false, key)? {
        Some(known) => (ExchangeTx::open(db, known.exchange_id)?, known.id),
        None => {
            let header = MessageHeader::Response { to: String::new() };
            let empty =
                SenderProvidedData { message_id: key.to_owned(), header, body: Body::Rejections(Vec::new()) };
            let mut tx = ExchangeTx::create(db, system, role)?;
            let id = tx.add(&Details::new(empty), HubMessageState::Untrusted)?;
            (tx, id)
        }
    };
    if tx.message(id)?.state == HubMessageState::Untrusted {
        tx.message(id)?.message_type = MessageType::Unknown;
        tx.flag(Flag::Untrusted, true);
        store::envelopes::put(tx.db, id, EnvelopePart::Envelope, wire)?;
        tx.set(id, HubMessageState::Untrusted, EventType::Untrusted, Some(reason))?;
    }
    tx.close()
}

/// What the message calls itself, found without reading it as XML; failing that, its digest.
fn claimed_id(wire: &HttpBody) -> String {
    static ID: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new("MessageID>([0-9a-f-]{36})<").ok());
    let found = ID.as_ref().and_then(|pattern| pattern.captures(&wire.body)?.get(1));
    let digest = || blake3::hash(&wire.body).to_string();
    untrusted_key(&found.map_or_else(digest, |id| String::from_utf8_lossy(id.as_bytes()).into_owned()))
}

fn untrusted_key(message_id: &str) -> String {
    format!("?{message_id}")
}
