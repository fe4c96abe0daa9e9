//! What a logical message does to links and documents, the same whichever side it is from. It runs in a transaction.

use super::description::{Description, Entry, Party, Seal};
use super::examine::{Examined, verify};
use super::flow::{Flow, Link, act_of};
use super::particulars::{PROPOSAL, Particulars, family, second_title};
use super::receipts::Objection;
use crate::crypto::Trust;
use crate::store::roaming::{
    Act, DocumentRow, DocumentState, LinkRow, LinkState, MessageRow, MessageState, SignatureRow, StepRow,
};
use crate::store::{Db, StoreError, now};
use crate::text::{Text, clip, text};

pub enum Failure {
    Objection(Objection),
    Store(StoreError),
}

struct Applying<'a> {
    db: &'a mut Db,
    message: &'a MessageRow,
    examined: &'a Examined,
}

/// Stores the message with all that follows from it and gives its id, or else changes nothing.
pub fn apply(
    db: &mut Db,
    message: &MessageRow,
    examined: &Examined,
    trust: Option<&Trust>,
) -> Result<Result<i64, Objection>, StoreError> {
    db.whole_or_nothing(|db| {
        let message = MessageRow { id: db.put_roaming_message(message)?, ..message.clone() };
        match (Applying { db, message: &message, examined }).run(trust) {
            Ok(()) => Ok(Ok(message.id)),
            Err(Failure::Objection(objection)) => Ok(Err(objection)),
            Err(Failure::Store(error)) => Err(error),
        }
    })
}

/// Saves a message, and works out anew whatever depends on its state.
pub fn save(db: &mut Db, message: &MessageRow) -> Result<(), StoreError> {
    db.put_roaming_message(message)?;
    if message.is_invitation {
        refresh_link(db, message)?;
    }
    let mut documents = db.roaming_documents_in(message.id)?;
    for step in db.steps_in(message.id)? {
        documents.extend(db.roaming_document(step.document_id)?);
    }
    for document in documents {
        let carrier = if document.message_id == message.id {
            Some(message.state)
        } else {
            db.roaming_message(document.message_id)?.map(|row| row.state)
        };
        let state = flow(db, &document)?.0.state().unwrap_or(match carrier {
            Some(MessageState::Queued) => DocumentState::Queued,
            Some(MessageState::Sent) => DocumentState::Sent,
            Some(MessageState::Failed) => DocumentState::Failed,
            _ => DocumentState::Received,
        });
        if state != document.state {
            db.mark_arrival_changed(document.id)?;
            db.put_roaming_document(&DocumentRow { state, updated_at: now(), ..document })?;
        }
    }
    Ok(())
}

/// With the first step that is illegal, which only a retry can bring about. A step whose message failed does not count.
pub fn flow(db: &mut Db, document: &DocumentRow) -> Result<(Flow, Option<Text>), StoreError> {
    let (mut flow, mut illegal) =
        (Flow::new(&entry(document)?, document.is_outgoing, document.is_step), None);
    for (step, is_ours, ..) in
        db.steps_on(document.id)?.into_iter().filter(|(.., state, _)| *state != MessageState::Failed)
    {
        illegal = illegal.or(flow.take(step.act, is_ours, step.proposal_id.or(step.made_id)).err());
    }
    Ok((flow, illegal))
}

pub fn entry(document: &DocumentRow) -> Result<Entry, StoreError> {
    Ok(serde_json::from_str(&document.entry)?)
}

pub fn description(message: &MessageRow) -> Result<Description, StoreError> {
    Ok(serde_json::from_str(message.description.as_deref().unwrap_or("{}"))?)
}

pub fn unlinked(own: &str, other: &str) -> Text {
    let other = clip(other, 60);
    text!(
        "Между {own} и {other} нет связи: сначала стороны обмениваются приглашениями.",
        "{own} and {other} have no link: the two exchange invitations first."
    )
}

fn refresh_link(db: &mut Db, MessageRow { system, own, other, .. }: &MessageRow) -> Result<(), StoreError> {
    let (mut link, mut party, mut comment, mut is_own_word) =
        (Link::default(), Party::default(), None, false);
    for message in db.invitations(own, other)?.iter().filter(|message| message.state != MessageState::Refused)
    {
        let description = description(message)?;
        if message.state != MessageState::Failed && link.take(&description, message.is_outgoing) {
            comment = description.invitation.and_then(|invitation| invitation.comment);
        }
        if !message.is_outgoing || !is_own_word {
            (party, is_own_word) =
                (if message.is_outgoing { description.to } else { description.from }, !message.is_outgoing);
        }
    }
    let (id, party) = (db.link(own, other)?.map_or(0, |link| link.id), serde_json::to_string(&party)?);
    db.put_link(&LinkRow {
        id,
        system: system.clone(),
        own: own.clone(),
        other: other.clone(),
        state: link.state(),
        party,
        comment,
        updated_at: now(),
    })
}

impl<'a> Applying<'a> {
    fn run(&mut self, trust: Option<&Trust>) -> Result<(), Failure> {
        let (MessageRow { own, other, is_outgoing, is_invitation, .. }, description) =
            (self.message, &self.examined.description);
        // Our consent is enough to receive, since the other side's may still be on its way.
        match self.db.link(own, other)?.map(|link| link.state) {
            _ if *is_invitation => {}
            Some(LinkState::Linked) => {}
            Some(LinkState::Invited) if !is_outgoing => {}
            _ => return Err(unlinked(own, other).into()),
        }
        let documents = description
            .documents
            .iter()
            .map(|entry| self.add_document(entry))
            .collect::<Result<Vec<_>, _>>()?;
        let mut unknown = Vec::new();
        for name in description.references() {
            unknown.extend(self.db.roaming_document_named(own, other, name)?.is_none().then(|| name.clone()));
        }
        if !unknown.is_empty() {
            unknown.sort();
            unknown.dedup();
            return Err(Failure::Objection(Objection::Unknown(unknown)));
        }
        let signed: std::collections::HashSet<&String> =
            description.signatures.iter().map(|seal| &seal.document).collect();
        for ((document, entry), answered) in
            documents.into_iter().zip(&description.documents).zip(&self.examined.answered)
        {
            self.place(document, entry, signed.contains(&entry.name), answered.as_deref())?;
        }
        for (seal, signer) in description.signatures.iter().zip(&self.examined.signers) {
            self.add_signature(seal, signer.clone(), trust)?;
        }
        Ok(save(self.db, self.message)?)
    }

    fn add_document(&mut self, entry: &Entry) -> Result<DocumentRow, Failure> {
        let (message, name, content) = (self.message, &entry.name, self.file(&entry.file()));
        if self.db.roaming_document_named(&message.own, &message.other, name)?.is_some() {
            return Err(text!(
                "Документ {name} уже передан в другом сообщении.",
                "The document {name} has come in another message."
            )
            .into());
        }
        let mut document = DocumentRow {
            id: 0,
            message_id: message.id,
            is_outgoing: message.is_outgoing,
            name: name.clone(),
            system: message.system.clone(),
            own: message.own.clone(),
            other: message.other.clone(),
            entry: serde_json::to_string(entry).map_err(StoreError::from)?,
            parent_id: None,
            is_step: false,
            state: if message.is_outgoing { DocumentState::Queued } else { DocumentState::Received },
            content_id: self.db.add_content(content)?,
            size: content.len() as i64,
            created_at: now(),
            updated_at: now(),
        };
        document.id = self.db.put_roaming_document(&document)?;
        Ok(document)
    }

    /// Puts a document under its parent, and takes the step that it is, if it is one.
    fn place(
        &mut self,
        document: DocumentRow,
        own: &Entry,
        is_signed: bool,
        answered: Option<&str>,
    ) -> Result<(), Failure> {
        let (sort, name) = (&own.sort, &own.name);
        let parent =
            own.refers_to.iter().find(|other| *other != name).map(|name| self.named(name)).transpose()?;
        let about = parent.as_ref().map(entry).transpose()?;
        // Section 4.1.4: a sender may add such a title to its own document.
        let is_own_addition = sort.starts_with("Торг2")
            && parent.as_ref().is_some_and(|parent| parent.is_outgoing == document.is_outgoing);
        let act = act_of(sort, about.as_ref()).filter(|_| !is_own_addition);
        if parent.is_some() {
            self.db.put_roaming_document(&DocumentRow {
                parent_id: parent.as_ref().map(|parent| parent.id),
                is_step: act.is_some(),
                ..document.clone()
            })?;
        }
        let Some(act) = act else { return Ok(()) };
        let (parent, about) = parent.zip(about).filter(|_| is_signed).ok_or_else(|| {
            text!(
                "{sort} {name} должен быть подписан и указывать в КДокументу, к чему относится.",
                "{sort} {name} must be signed, and say in КДокументу what it is about."
            )
        })?;
        if let Some(expected) =
            second_title(&about.sort).filter(|expected| act == Act::Title && family(expected) != family(sort))
        {
            return Err(text!(
                "Здесь ожидается титул {expected}, а не {sort}.",
                "The title that is expected here is {expected}, not {sort}."
            )
            .into());
        }
        if let Some(answered) = answered.filter(|_| act == Act::Title || act == Act::Annul) {
            let particulars = Particulars::of(&self.db.content(parent.content_id)?);
            let is_other = |id: &&str| {
                [*id, &about.file_name, about.file_name.trim_end_matches(".xml")]
                    .iter()
                    .all(|known| !known.eq_ignore_ascii_case(answered))
            };
            if let Some(id) = particulars.file_id().filter(is_other) {
                let (answered, id) = (clip(answered, 255), clip(id, 255));
                return Err(text!(
                    "{sort} составлен на файл {answered}, а КДокументу указывает на {id}.",
                    "{sort} is about the file {answered}, and КДокументу points at {id}."
                )
                .into());
            }
        }
        self.step(parent, act, Some(document.id))
    }

    fn add_signature(
        &mut self,
        seal: &Seal,
        signer: Option<String>,
        trust: Option<&Trust>,
    ) -> Result<(), Failure> {
        let (document, bytes, sender) =
            (self.named(&seal.document)?, self.file(&seal.file()), &self.examined.description.from.id);
        let signer = match signer {
            Some(signer) => signer,
            None => verify(&seal.name, bytes, &self.db.content(document.content_id)?, trust)?,
        };
        let (name, participant) = (seal.name.clone(), seal.participant.clone());
        self.db.add_signature(&SignatureRow {
            id: 0,
            document_id: document.id,
            message_id: self.message.id,
            name,
            participant,
            signer,
            bytes: bytes.to_vec(),
        })?;
        let is_again = |step: &StepRow| {
            [Some(step.document_id), step.proposal_id].contains(&Some(document.id)) && step.made_id.is_none()
        };
        // A side may sign with several keys at once.
        if document.is_outgoing == self.message.is_outgoing
            || self.db.steps_in(self.message.id)?.iter().any(is_again)
        {
            return Ok(());
        }
        if seal.participant.to_uppercase() != sender.to_uppercase() {
            let (named, sender) = (clip(&seal.participant, 60), clip(sender, 60));
            return Err(text!(
                "Ответную подпись ставит отправитель сообщения, {sender}, а указан {named}.",
                "An answering signature is that of the message's sender, {sender}, and {named} is named."
            )
            .into());
        }
        let act = if entry(&document)?.sort == PROPOSAL { Act::AcceptAnnulment } else { Act::Sign };
        self.step(document, act, None)
    }

    /// An answer to a proposal is a step of the document that the proposal is about.
    fn step(&mut self, mut target: DocumentRow, act: Act, made_id: Option<i64>) -> Result<(), Failure> {
        let proposal_id = matches!(act, Act::AcceptAnnulment | Act::RejectAnnulment).then_some(target.id);
        if let Some(parent_id) = proposal_id.and(target.parent_id) {
            target = self.db.roaming_document(parent_id)?.ok_or(StoreError::Missing)?;
        }
        let (name, word) = (&target.name, act.name());
        flow(self.db, &target)?.0.allow(act, self.message.is_outgoing, proposal_id).map_err(|reason| {
            text!(
                "Шаг {word} для документа {name} невозможен.",
                "The step {word} is not possible for the document {name}."
            )
            .then(reason)
        })?;
        Ok(self.db.add_step(&StepRow {
            id: 0,
            document_id: target.id,
            message_id: self.message.id,
            act,
            made_id,
            proposal_id,
        })?)
    }

    fn named(&mut self, name: &str) -> Result<DocumentRow, StoreError> {
        self.db
            .roaming_document_named(&self.message.own, &self.message.other, name)?
            .ok_or(StoreError::Missing)
    }

    fn file(&self, name: &str) -> &'a [u8] {
        self.examined.files.get(name).map_or(&[], Vec::as_slice)
    }
}

impl From<Text> for Failure {
    fn from(reason: Text) -> Self {
        Self::Objection(reason.into())
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
