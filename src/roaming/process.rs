//! Working through a package that has been taken.

use std::sync::Arc;
use std::time::Duration;

use super::apply::{Denial, apply};
use super::description::Description;
use super::examine::{Examined, describe};
use super::heading::Heading;
use super::order::in_order;
use super::outgoing::enqueue;
use super::package::{Content, Folder};
use super::progress::save;
use super::receipts::{Objection, Receipt};
use super::signature::Fault;
use super::{Roaming, hops, keys, operator_of, stored, trust};
use crate::store::roaming::{MessageRow, MessageState, PackageRow, PackageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::Trust;

/// Messages are applied this many to a transaction, so that other writers do not wait. After a crash, those that were
/// applied are repeats.
pub(super) const BATCH: usize = 50;
/// After this many tries, НеизвестныйИд is for a person to look into (section 7.1).
const MAX_UNKNOWN: i32 = 12;

/// A package in hand.
pub(super) struct Arrived {
    pub package: PackageRow,
    pub heading: Heading,
}

/// What is known of a message before its transaction.
struct Incoming {
    name: String,
    description: Option<Description>,
    examined: Result<Examined, Text>,
}

enum Outcome {
    Answered(Receipt),
    /// It cannot be judged yet, for this reason. Nothing of it is stored but its package.
    Waiting(Text),
}

impl Roaming {
    /// One step of its worker.
    pub(super) fn process_next(self: &Arc<Self>) -> Result<Duration, StoreError> {
        self.work(false, |package| {
            let body = self
                .service
                .store
                .read_now(|db| store::roaming::content(db, package.content_id.unwrap_or(0)))?;
            let arrived = Arc::new(Arrived {
                heading: serde_json::from_str(&package.heading)?,
                package: package.clone(),
            });
            // Its signature was checked when it came.
            match keys::content(&body).and_then(|zip| Content::read(&zip, self.settings().package_bytes)) {
                Ok(content) if arrived.heading.recipient != self.operator() => {
                    self.forward(&arrived, content)
                }
                Ok(Content::Messages(folders)) => self.take_messages(&arrived, folders),
                Ok(Content::Receipts(bytes)) => self.take_receipts(&arrived, &bytes),
                Err(reason) => self.put_off(package, &reason),
            }
        })
    }

    fn take_messages(
        self: &Arc<Self>,
        arrived: &Arc<Arrived>,
        folders: Vec<Folder>,
    ) -> Result<(), StoreError> {
        // Certificates are judged as at the package's arrival, so that a wait does not count against them.
        let trust = match trust(self.settings(), arrived.package.created_at) {
            Ok(trust) => Arc::new(trust),
            Err(reason) => return self.put_off(&arrived.package, &reason),
        };
        let described = folders.into_iter().map(|folder| (self.describe(&arrived.heading, &folder), folder));
        let mut remaining = in_order(described.collect()).into_iter().peekable();
        let mut receipts = Vec::new();
        let mut reason_to_wait = None;
        while remaining.peek().is_some() {
            let mut batch = Vec::new();
            for (description, Folder { name, files }) in remaining.by_ref().take(BATCH) {
                let examined = description
                    .clone()
                    .and_then(|found| Examined::of(found, files, Some(&self.keys), Option::as_ref(&trust)));
                batch.push(Incoming { name, description: description.ok(), examined });
            }
            let arrived = arrived.clone();
            let trust = trust.clone();
            let had_waiting = reason_to_wait.is_some();
            let outcomes = self.change(move |roaming, db| {
                let mut has_waiting = had_waiting;
                let mut outcomes = Vec::new();
                for incoming in &batch {
                    let outcome =
                        roaming.take_message(db, &arrived, incoming, Option::as_ref(&trust), has_waiting)?;
                    has_waiting |= matches!(outcome, Outcome::Waiting(_));
                    outcomes.push(outcome);
                }
                Ok(outcomes)
            })?;
            for outcome in outcomes {
                match outcome {
                    Outcome::Answered(receipt) => receipts.push(receipt),
                    Outcome::Waiting(reason) => reason_to_wait = reason_to_wait.or(Some(reason)),
                }
            }
        }
        if let Some(reason) = reason_to_wait {
            self.answer_early(arrived.clone(), receipts)?;
            return self.set_aside(&arrived.package, &reason);
        }
        let arrived = arrived.clone();
        self.finish(arrived.package.id, move |roaming, db| roaming.answer(db, &arrived, &receipts))
    }

    /// For a package that has to wait: the messages that are settled get their receipts now, once.
    fn answer_early(
        self: &Arc<Self>,
        arrived: Arc<Arrived>,
        receipts: Vec<Receipt>,
    ) -> Result<(), StoreError> {
        if receipts.is_empty() {
            return Ok(());
        }
        self.change(move |roaming, db| {
            if store::roaming::packages::is_answered(db, arrived.package.id)? {
                return Ok(());
            }
            roaming.answer(db, &arrived, &receipts)
        })
    }

    /// A message's description, if it is between the two operators that its package is.
    pub(super) fn describe(&self, heading: &Heading, folder: &Folder) -> Result<Description, Text> {
        let description = describe(folder, &self.formats)?;
        for (participant, operator) in
            [(&description.from.id, &heading.sender), (&description.to.id, &heading.recipient)]
        {
            if operator_of(participant) != *operator {
                let participant = clip(participant, 60);
                return Err(text!(
                    "{participant} — не участник оператора {operator}.",
                    "{participant} is not a participant of the operator {operator}."
                ));
            }
        }
        Ok(description)
    }

    /// `has_waiting` says that an earlier message of the package waits.
    fn take_message(
        &self,
        db: &mut Db,
        Arrived { package, heading }: &Arrived,
        Incoming { name, description, examined }: &Incoming,
        trust: Option<&Trust>,
        has_waiting: bool,
    ) -> Result<Outcome, StoreError> {
        let description = description.as_ref();
        let answered = |verdict| Outcome::Answered(Receipt { message: name.clone(), verdict });
        let earlier = store::roaming::messages::find_by_name(db, false, name, Some(&heading.sender))?;
        let digest = examined.as_ref().map(Examined::digest).unwrap_or_default();
        match earlier.as_ref().filter(|earlier| earlier.state == MessageState::Accepted) {
            Some(earlier) if earlier.digest == digest => return Ok(answered(Ok(()))),
            Some(_) => {
                let reason = text!(
                    "Сообщение {name} уже принято с другим содержимым.",
                    "The message {name} has been taken, with other content."
                );
                return Ok(answered(Err(reason.into())));
            }
            None => {}
        }
        let [other, own] = description
            .map(|found| [&found.from, &found.to].map(|party| party.id.to_uppercase()))
            .unwrap_or_default();
        let member = self.member(&own);
        let message = MessageRow {
            id: earlier.as_ref().map_or(0, |earlier| earlier.id),
            is_outgoing: false,
            name: name.to_owned(),
            operator: heading.sender.clone(),
            system: member.map(|member| member.settings.system.clone()).unwrap_or_default(),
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
        let verdict = match (examined, member) {
            (Err(reason), _) => Err(reason.clone().into()),
            (_, None) => {
                let own = clip(description.map_or("", |found| &found.to.id), 60);
                Err(text!(
                    "Получатель {own} этому оператору неизвестен.",
                    "This operator does not know the recipient {own}."
                )
                .into())
            }
            (Ok(examined), _) => match apply(db, &message, examined, trust)? {
                Ok(_) => Ok(()),
                // The document that it refers to may be in the message that waits.
                Err(Denial::Objection(unknown @ Objection::Unknown(_))) if has_waiting => {
                    return Ok(Outcome::Waiting(unknown.text()));
                }
                Err(Denial::Objection(objection)) => Err(objection),
                Err(Denial::Signature(Fault::Bad(reason))) => Err(reason.into()),
                Err(Denial::Signature(Fault::CannotJudge(reason))) => return Ok(Outcome::Waiting(reason)),
            },
        };
        match &verdict {
            Ok(()) => hops::note(db, &heading.sender, (name, description), &package.neighbour)?,
            Err(objection) => {
                _ = store::roaming::messages::put(
                    db,
                    &MessageRow {
                        state: MessageState::Refused,
                        problem: stored(&objection.text()),
                        ..message
                    },
                )?
            }
        }
        Ok(answered(verdict))
    }

    /// Queues our receipts for a package's messages, back the way that it came.
    pub(super) fn answer(
        &self,
        db: &mut Db,
        Arrived { package, heading }: &Arrived,
        receipts: &[Receipt],
    ) -> Result<(), StoreError> {
        let content = Content::Receipts(Receipt::write_all(receipts, self.operator(), &self.formats));
        let back = Heading {
            address: heading.address.clone(),
            ..Heading::between(self.operator(), &heading.sender)
        };
        let names: Vec<String> = receipts.iter().map(|receipt| receipt.message.clone()).collect();
        enqueue(db, (&package.neighbour, &back), (&content, &names), &content.zip()?, Some(package.id))
            .map(drop)
    }

    fn take_receipts(self: &Arc<Self>, arrived: &Arc<Arrived>, bytes: &[u8]) -> Result<(), StoreError> {
        for batch in Receipt::read_all(bytes, &self.formats).unwrap_or_default().chunks(BATCH) {
            let batch = batch.to_vec();
            let arrived = arrived.clone();
            self.change(move |roaming, db| {
                batch.iter().try_for_each(|receipt| roaming.take_receipt(db, &arrived, receipt))
            })?;
        }
        self.finish(arrived.package.id, |_, _| Ok(()))
    }

    /// Only the recipient's operator can accept a message. A transit operator on its way can only refuse it.
    fn take_receipt(
        &self,
        db: &mut Db,
        Arrived { package, heading }: &Arrived,
        receipt: &Receipt,
    ) -> Result<(), StoreError> {
        let found = store::roaming::messages::find_by_name(db, true, &receipt.message, None)?;
        let Some(mut message) = found.filter(|message| message.state != MessageState::Accepted) else {
            return Ok(());
        };
        let sender = &heading.sender;
        let is_last = heading.sender == message.operator;
        let is_transit = self.network().operator(sender).is_some_and(|operator| operator.is_transit);
        let carrier = store::roaming::packages::find(db, message.package_id.unwrap_or(0))?;
        let is_on_the_way = is_transit && carrier.is_some_and(|sent| sent.neighbour == package.neighbour);
        if !is_last && !is_on_the_way {
            return Ok(());
        }
        let problem = receipt.verdict.as_ref().err().and_then(|objection| {
            let word = receipt.word();
            stored(&text!("{word} от {sender}: {}", "{word} from {sender}: {}", objection.text()))
        });
        (message.state, message.due_at) = match receipt.verdict {
            Ok(()) if !is_last => return Ok(()),
            Ok(()) => (MessageState::Accepted, None),
            Err(Objection::Unknown(_))
                if message.state != MessageState::Failed && message.attempts < MAX_UNKNOWN =>
            {
                (MessageState::Queued, Some(self.next_attempt(message.attempts)))
            }
            Err(_) => (MessageState::Failed, None),
        };
        save(db, &MessageRow { problem, ..message })
    }

    /// Ends the work on a package, in one transaction with what it leads to, unless another node has.
    pub(super) fn finish(
        self: &Arc<Self>,
        id: i64,
        mut outcome: impl FnMut(&Self, &mut Db) -> Result<(), StoreError> + Send + 'static,
    ) -> Result<(), StoreError> {
        self.change(move |roaming, db| {
            match store::roaming::packages::lock(db, id)?
                .filter(|package| package.state == PackageState::Received)
            {
                Some(package) => {
                    outcome(roaming, db)?;
                    store::roaming::packages::save(
                        db,
                        &PackageRow {
                            state: PackageState::Processed,
                            problem: None,
                            due_at: None,
                            ..package
                        },
                    )
                }
                None => Ok(()),
            }
        })
    }
}
