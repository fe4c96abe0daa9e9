//! Working through a stored package: its messages are applied, and its receipts settle the messages that we sent.

use std::sync::Arc;
use std::time::Duration;

use super::apply::{Denial, apply};
use super::description::Description;
use super::error::ProtocolError;
use super::examine::Examined;
use super::order::in_order;
use super::package::{Content, Folder};
use super::receipts::{MessageError, Receipt};
use super::received::{BATCH, ReceivedPackage};
use super::signature::{SignatureError, load_trust};
use super::{Roaming, columns, keys, progress, routing};
use crate::store::roaming::{MessageRow, MessageState, messages, packages};
use crate::store::{Db, Direction, StoreResult, now};
use smev_formats::text::{Explain, Text, clip, text};
use smev_protocol::crypto::Trust;

/// After this many tries, НеизвестныйИд is for a person to look into (section 7.1).
const MAX_UNKNOWN: i32 = 12;

/// What is known of a message before its transaction.
struct Incoming {
    name: String,
    description: Option<Description>,
    examined: Result<Examined, ProtocolError>,
}

enum Outcome {
    Answered(Receipt),
    /// The message cannot be judged yet, for this reason. Only its package is stored.
    Waiting(Text),
}

impl Roaming {
    /// One step of the worker that processes packages.
    pub(super) fn process_next(self: &Arc<Self>) -> StoreResult<Duration> {
        self.work(Direction::In, |package, cms| {
            let received = Arc::new(ReceivedPackage::new(package.clone())?);
            // The signature was checked when the package came.
            let zip = keys::content(&cms);
            if let Ok(zip) = &zip {
                crate::memory::hold_now(Content::footprint(zip, self.settings().package_bytes))?;
            }
            let is_for_us = received.headers.recipient == self.operator();
            match zip.and_then(|zip| Content::read(&zip, self.settings().package_bytes)) {
                Ok(Content::Messages(folders)) if is_for_us => self.take_messages(&received, folders),
                Ok(Content::Messages(folders)) => self.forward_messages(&received, folders),
                Ok(Content::Receipts(bytes)) => match Receipt::read_all(&bytes, &self.formats) {
                    Ok(receipts) if is_for_us => self.take_receipts(&received, &receipts),
                    Ok(receipts) => self.forward_receipts(&received, receipts, bytes),
                    Err(error) => self.put_off(package, &error.0),
                },
                Err(error) => self.put_off(package, &error.0),
            }
        })
    }

    fn take_messages(
        self: &Arc<Self>,
        received: &Arc<ReceivedPackage>,
        folders: Vec<Folder>,
    ) -> StoreResult<()> {
        // Certificates are judged as at the package's arrival, so that a wait does not count against them.
        let trust = match load_trust(self.settings(), received.package.created_at) {
            Ok(trust) => Arc::new(trust),
            Err(error) => return self.put_off(&received.package, &error.text()),
        };
        let described = folders.into_iter().map(|folder| (self.describe(&received.headers, &folder), folder));
        let mut remaining = in_order(described.collect()).into_iter().peekable();
        let mut receipts = Vec::new();
        let mut reason_to_wait: Option<Text> = None;
        while remaining.peek().is_some() {
            let mut batch = Vec::new();
            for (description, Folder { name, files }) in remaining.by_ref().take(BATCH) {
                let examined = description
                    .clone()
                    .and_then(|found| Examined::of(found, files, Some(&self.keys), Option::as_ref(&trust)));
                batch.push(Incoming { name, description: description.ok(), examined });
            }
            let received = received.clone();
            let trust = trust.clone();
            let (answered, waiting) = self.change(move |roaming, db| {
                let mut answered = Vec::new();
                let mut waiting = reason_to_wait.clone();
                for incoming in &batch {
                    let trust = Option::as_ref(&trust);
                    match roaming.take_message(db, &received, incoming, trust, waiting.is_some())? {
                        Outcome::Answered(receipt) => answered.push(receipt),
                        Outcome::Waiting(reason) => waiting = waiting.or(Some(reason)),
                    }
                }
                Ok((answered, waiting))
            })?;
            receipts.extend(answered);
            reason_to_wait = waiting;
        }
        let package = &received.package;
        let received = received.clone();
        let Some(reason) = reason_to_wait else {
            return self.finish(package.id, move |roaming, db| roaming.answer(db, &received, &receipts));
        };
        // When a package has to wait, its settled messages get their receipts now. That happens only once.
        if !receipts.is_empty() {
            self.change(move |roaming, db| {
                if packages::is_answered(db, received.package.id)? {
                    return Ok(());
                }
                roaming.answer(db, &received, &receipts)
            })?;
        }
        self.set_aside(package, &reason)
    }

    /// `has_waiting` says that an earlier message of the package waits.
    fn take_message(
        &self,
        db: &mut Db,
        received: &ReceivedPackage,
        Incoming { name, description, examined }: &Incoming,
        trust: Option<&Trust>,
        has_waiting: bool,
    ) -> StoreResult<Outcome> {
        let ReceivedPackage { package, headers } = received;
        let description = description.as_ref();
        let answered = |verdict| Outcome::Answered(Receipt { message: name.clone(), verdict });
        let earlier = messages::find_received(db, &headers.sender, name)?;
        let digest = examined.as_ref().map_or(Ok(Vec::new()), Examined::digest)?;
        if let Some(earlier) = earlier.as_ref().filter(|earlier| earlier.state == MessageState::Accepted) {
            if earlier.digest == digest {
                return Ok(answered(Ok(())));
            }
            return Ok(answered(Err(MessageError::Processing(text!(
                "Сообщение {name} уже принято с другим содержимым.",
                "The message {name} has been taken, with other content."
            )))));
        }
        // A refused message is stored too. What is not known of it stays empty.
        let own = description.map(|found| found.to.id.to_uppercase()).unwrap_or_default();
        let other = description.map(|found| found.from.id.to_uppercase()).unwrap_or_default();
        let participant = self.participant(&own);
        let message = MessageRow {
            id: earlier.as_ref().map_or(0, |earlier| earlier.id),
            is_outgoing: false,
            name: name.to_owned(),
            operator: headers.sender.clone(),
            system: participant.map(|participant| participant.settings.system.clone()).unwrap_or_default(),
            is_invitation: description.is_some_and(|found| found.invitation.is_some()),
            state: MessageState::Accepted,
            problem: None,
            description: description.map(serde_json::to_string).transpose()?,
            client_id: None,
            package_id: Some(package.id),
            attempts: earlier.map_or(1, |earlier| earlier.attempts.saturating_add(1)),
            due_at: None,
            created_at: now(),
            own,
            other,
            digest,
        };
        let verdict = match (examined, participant) {
            (Err(reason), _) => Err(reason.clone().into()),
            (_, None) => {
                let own = clip(description.map_or("", |found| &found.to.id), 60);
                Err(MessageError::Processing(text!(
                    "Получатель {own} этому оператору неизвестен.",
                    "This operator does not know the recipient {own}."
                )))
            }
            (Ok(examined), _) => match apply(db, &message, examined, trust) {
                Ok(_) => Ok(()),
                Err(Denial::Store(error)) => return Err(error),
                // The document that this message refers to may be in the message that waits.
                Err(Denial::Refused(unknown @ MessageError::UnknownIds(_))) if has_waiting => {
                    return Ok(Outcome::Waiting(unknown.text()));
                }
                Err(Denial::Refused(error)) => Err(error),
                Err(Denial::Signature(SignatureError::Bad(reason))) => Err(MessageError::Processing(reason)),
                Err(Denial::Signature(SignatureError::CannotJudge(reason))) => {
                    return Ok(Outcome::Waiting(reason));
                }
            },
        };
        if let Err(error) = &verdict {
            let problem = Some(columns::problem(&error.text()));
            messages::put(db, &MessageRow { state: MessageState::Refused, problem, ..message })?;
        } else {
            routing::remember(db, received, name, description)?;
        }
        Ok(answered(verdict))
    }

    fn take_receipts(
        self: &Arc<Self>,
        received: &Arc<ReceivedPackage>,
        receipts: &[Receipt],
    ) -> StoreResult<()> {
        for batch in receipts.chunks(BATCH) {
            let batch = batch.to_vec();
            let received = received.clone();
            self.change(move |roaming, db| {
                batch.iter().try_for_each(|receipt| roaming.take_receipt(db, &received, receipt))
            })?;
        }
        self.finish(received.package.id, |_, _| Ok(()))
    }

    /// Only the recipient's operator can accept a message. A transit operator on its way can only refuse it.
    fn take_receipt(
        &self,
        db: &mut Db,
        ReceivedPackage { package, headers }: &ReceivedPackage,
        receipt: &Receipt,
    ) -> StoreResult<()> {
        let found = messages::find_sent(db, &receipt.message)?;
        let Some(mut message) = found.filter(|message| message.state != MessageState::Accepted) else {
            return Ok(());
        };
        let sender = &headers.sender;
        let is_last = headers.sender == message.operator;
        let is_transit = self.network().operator(sender).is_some_and(|operator| operator.is_transit);
        let carrier = message.package_id.map_or(Ok(None), |id| packages::find(db, id))?;
        let is_on_the_way = is_transit && carrier.is_some_and(|sent| sent.neighbour == package.neighbour);
        if !is_last && !is_on_the_way {
            return Ok(());
        }
        message.problem = receipt.verdict.as_ref().err().map(|error| {
            let word = receipt.element_name();
            columns::problem(&text!("{word} от {sender}: {}", "{word} from {sender}: {}", error.text()))
        });
        let may_resend = message.state != MessageState::Failed && message.attempts < MAX_UNKNOWN;
        message.state = match receipt.verdict {
            Ok(()) if !is_last => return Ok(()),
            Ok(()) => MessageState::Accepted,
            Err(MessageError::UnknownIds(_)) if may_resend => MessageState::Queued,
            Err(_) => MessageState::Failed,
        };
        message.due_at = (message.state == MessageState::Queued).then(|| self.next_attempt(message.attempts));
        progress::save(db, &message)
    }
}
