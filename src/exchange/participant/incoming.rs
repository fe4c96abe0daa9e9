//! Polling a queue. A message is stored, and only then acknowledged.

use std::sync::LazyLock;
use std::time::Duration;

use regex::bytes::Regex;

use super::apply::Reading;
use super::case::Case;
use super::details::Details;
use super::leases::Term;
use super::pace::Pace;
use super::{Participant, System};
use crate::exchange::flags::{BAD_SIGNATURE, SANDBOX, UNMATCHED, UNTRUSTED};
use crate::store::{Db, Letter, LetterState, Role, Sort, StoreError, WirePart};
use smev_formats::text::{Text, text};
use smev_protocol::crypto::xmldsig;
use smev_protocol::soap::Wire;
use smev_protocol::{Block, Body, Delivery, Failure, Heading, Method, Package};

/// A message that the hub's signature vouches for.
struct Arrived {
    system: String,
    wire: Wire,
    details: Details,
    needs_ack: bool,
    is_from_sandbox: bool,
    term: Term,
    /// What is wrong with a signature inside it.
    doubt: Option<Text>,
    /// `None` until its attachments are here.
    reading: Option<Reading>,
}

enum Stored {
    /// Its Ack is the poller's to send.
    Held(Letter),
    /// It was taken before, and the hub has yet to hear so.
    Again,
    Left,
}

impl Participant {
    /// One step of a poller.
    pub(super) fn poll(&self, system: &System, pace: &Pace) -> Result<Duration, StoreError> {
        let turn = match pace.take_turn() {
            Ok(turn) => turn,
            Err(rest) => return Ok(rest),
        };
        // A message that could not be stored would be out of reach until the hub gives up waiting for its Ack.
        self.exchange.store.check_writable()?;
        let node_id = system.node_id.as_deref().filter(|_| pace.method == Method::GetResponse);
        let result = self.call(system, pace.method, |client| client.poll(pace.method, node_id));
        turn.report(matches!(result, Ok(Some(_))));
        let (wire, taken) = match result {
            Ok(Some((wire, package))) => (wire.clone(), self.take(system, wire, &package)?),
            Err(Failure::Unreadable(wire, reason)) => (wire, Err(reason)),
            _ => return Ok(Duration::ZERO),
        };
        if let Err(reason) = taken {
            let role = if pace.method == Method::GetRequest { Role::Responder } else { Role::Requester };
            let mnemonic = system.mnemonic.clone();
            let key = claimed_id(&wire);
            let id = self.commit(system, move |db| set_aside(db, &mnemonic, role, &key, &wire, &reason))?;
            let _span = super::span(id);
            tracing::warn!(exchange = id, system = %system.mnemonic, "untrusted {}", pace.method);
        }
        Ok(Duration::ZERO)
    }

    /// Looks at an untrusted letter again: the configuration may have gained the hub's certificate.
    pub(super) fn reconsider(&self, system: &System, letter: &Letter) -> Result<(), StoreError> {
        let wire =
            self.exchange.store.read_now(|db| db.wire(letter.id, WirePart::Envelope))?.unwrap_or_default();
        let taken = match Package::read(&wire) {
            Ok(package) => self.take(system, wire, &package)?,
            Err(reason) => Err(reason),
        };
        match taken {
            Ok(()) => self.settle(system, letter, |case, id| case.supersede(id)),
            Err(reason) => self.put_off(system, letter, reason),
        }
    }

    pub(super) fn acknowledge(&self, system: &System, letter: &Letter) -> Result<(), StoreError> {
        if !letter.needs_ack {
            return self.settle(system, letter, |_, _| Ok(()));
        }
        match self.call(system, Method::Ack, |client| client.ack(&letter.message_id)) {
            Ok(()) => self.settle(system, letter, |case, id| {
                case.letter(id)?.needs_ack = false;
                case.note(id, "acknowledged", None)
            }),
            Err(failure) => self.put_off(system, letter, text!("Ack: {}", "Ack: {}", failure.text())),
        }
    }

    /// The inner error says why the message is not to be believed.
    fn take(&self, system: &System, wire: Wire, package: &Package) -> Result<Result<(), Text>, StoreError> {
        let Delivery { block, metadata, reply_to, original_message_id, needs_ack, .. } =
            match system.client.authenticate(package) {
                Ok(verified) => Delivery::read(&verified),
                Err(reason) => return Ok(Err(reason)),
            };
        if block.message_id.is_empty() {
            return Ok(Err(text!("В сообщении нет MessageID.", "The message has no MessageID.")));
        }
        let message_id = block.message_id.clone();
        let details =
            Details { metadata: Some(metadata), reply_to, original_message_id, ..Details::new(block) };
        let arrived = Arrived {
            system: system.mnemonic.clone(),
            wire,
            needs_ack,
            is_from_sandbox: self.is_on_sandbox(),
            term: self.leases.term,
            doubt: xmldsig::verify_inner(&package.root).err(),
            reading: details.block.attachments().is_empty().then(|| self.read(system, &details)),
            details,
        };
        let sort = arrived.details.sort().name();
        let (id, stored) = self.commit(system, move |db| arrived.store(db))?;
        let _span = super::span(id);
        tracing::info!(exchange = id, system = %system.mnemonic, "received {sort}");
        match stored {
            Stored::Held(letter) => self.holding(system, &letter, || self.acknowledge(system, &letter))?,
            // If this fails, the hub delivers it once more.
            Stored::Again if needs_ack => {
                drop(self.call(system, Method::Ack, |client| client.ack(&message_id)))
            }
            _ => {}
        }
        Ok(Ok(()))
    }
}

impl Arrived {
    /// Gives the exchange's id too.
    fn store(&self, db: &mut Db) -> Result<(i64, Stored), StoreError> {
        let system = &self.system;
        let details = &self.details;
        if let Some(doubted) = db.letter_named(system, false, &unproven(&details.block.message_id))? {
            let mut case = Case::open(db, doubted.exchange_id)?;
            case.supersede(doubted.id).and_then(|()| case.close())?;
        }
        if let Some(known) = db.letter_named(system, false, &details.block.message_id)? {
            return self.store_again(db, &known);
        }
        let is_ours = details.block.terms().is_none();
        let original = details.original_message_id.as_ref().map(|id| db.letter_named(system, is_ours, id));
        let mut case = match original.transpose()?.flatten() {
            Some(original) => Case::open(db, original.exchange_id)?,
            None => Case::create(db, system, if is_ours { Role::Requester } else { Role::Responder })?,
        };
        if case.letters.is_empty() {
            case.flag(UNMATCHED, !matches!(details.sort(), Sort::Request | Sort::Broadcast));
        }
        if self.is_from_sandbox {
            case.flag(SANDBOX, true);
        }
        let id = case.add(details, LetterState::Pending)?;
        case.db.put_wire(id, WirePart::Envelope, &self.wire)?;
        if details.sort() != Sort::HubStatus {
            case.exchange.peer = details.metadata.as_ref().and_then(|metadata| metadata.sender.clone());
        }
        if let Some(doubt) = &self.doubt {
            case.flag(BAD_SIGNATURE, true);
            case.note(id, BAD_SIGNATURE, Some(doubt))?;
        }
        self.reading.iter().try_for_each(|reading| reading.apply(&mut case, id, details))?;
        let letter = case.letter(id)?;
        letter.needs_ack = self.needs_ack;
        let stored = if self.needs_ack && self.reading.is_some() {
            self.term.grant(letter);
            Stored::Held(letter.clone())
        } else {
            Stored::Left
        };
        Ok((case.close()?, stored))
    }

    fn store_again(&self, db: &mut Db, known: &Letter) -> Result<(i64, Stored), StoreError> {
        let mut case = Case::open(db, known.exchange_id)?;
        case.note(known.id, "delivered_again", None)?;
        if case.letter(known.id)?.state != LetterState::Pending {
            return Ok((case.close()?, Stored::Again));
        }
        // This delivery may have the part that was missing, or a new password to the files.
        case.db.put_wire(known.id, WirePart::Envelope, &self.wire)?;
        let letter = case.letter(known.id)?;
        (letter.due_at, letter.needs_ack) = (None, self.needs_ack);
        Ok((case.close()?, Stored::Left))
    }
}

impl Case<'_> {
    fn supersede(&mut self, id: i64) -> Result<(), StoreError> {
        match self.letter(id)?.state {
            LetterState::Superseded => Ok(()),
            _ => self.set(id, LetterState::Superseded, "superseded", None),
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
    wire: &Wire,
    reason: &Text,
) -> Result<i64, StoreError> {
    let (mut case, id) = match db.letter_named(system, false, key)? {
        Some(known) => (Case::open(db, known.exchange_id)?, known.id),
        None => {
            let heading = Heading::Response { to: String::new() };
            let empty = Block { message_id: key.to_owned(), heading, body: Body::Rejections(Vec::new()) };
            let mut case = Case::create(db, system, role)?;
            case.add(&Details::new(empty), LetterState::Untrusted).map(|id| (case, id))?
        }
    };
    if case.letter(id)?.state == LetterState::Untrusted {
        case.letter(id)?.sort = Sort::Unknown;
        case.flag(UNTRUSTED, true);
        case.db.put_wire(id, WirePart::Envelope, wire)?;
        case.set(id, LetterState::Untrusted, UNTRUSTED, Some(reason))?;
    }
    case.close()
}

/// What the message calls itself, found without reading it as XML; failing that, its digest.
fn claimed_id(wire: &Wire) -> String {
    static ID: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new("MessageID>([0-9a-f-]{36})<").ok());
    let found = ID.as_ref().and_then(|pattern| pattern.captures(&wire.body)?.get(1));
    let digest = || blake3::hash(&wire.body).to_string();
    unproven(&found.map_or_else(digest, |id| String::from_utf8_lossy(id.as_bytes()).into_owned()))
}

fn unproven(message_id: &str) -> String {
    format!("?{message_id}")
}
