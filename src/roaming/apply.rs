//! What a logical message does to links and documents, the same whichever side it is from. It runs in a transaction.

use std::collections::BTreeSet;

use super::columns;
use super::description::{DocumentEntry, SignatureEntry};
use super::document_info::DocumentInfo;
use super::document_type::{PROPOSAL, family, second_title};
use super::error::ProtocolError;
use super::examine::Examined;
use super::flow::{Side, action_of};
use super::link::{self, unlinked};
use super::progress::{self, Progress};
use super::receipts::MessageError;
use super::repeat::check_repeat;
use super::signature::{IntactSignature, SignatureError};
use crate::store::roaming::{
    DocumentRow, DocumentState, LinkState, MessageRow, SignatureRow, SignatureState, StepAction, StepRow,
    contents, documents, links, messages,
};
use crate::store::{Db, StoreError, StoreResult, now};
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::Trust;

/// Why a message is not applied.
pub enum Denial {
    Refused(MessageError),
    Signature(SignatureError),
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
    row: &MessageRow,
    examined: &Examined,
    trust: Option<&Trust>,
) -> Result<i64, Denial> {
    db.savepoint(|db| {
        let message = MessageRow { id: messages::put(db, row)?, ..row.clone() };
        match (Applying { db, message: &message, examined }).run(trust) {
            Err(Denial::Store(error)) => Err(error),
            applied => Ok(applied.map(|()| message.id)),
        }
    })?
}

impl<'a> Applying<'a> {
    fn run(&mut self, trust: Option<&Trust>) -> Result<(), Denial> {
        let MessageRow { own, other, .. } = self.message;
        let Examined { description, documents: infos, signatures, .. } = self.examined;
        self.check_link()?;
        let mut added = Vec::new();
        for (entry, info) in description.documents.iter().zip(infos) {
            added.push((self.add_document(entry, info)?, entry, info));
        }
        let mut unknown = BTreeSet::new();
        for name in description.references() {
            if documents::find_by_name(self.db, own, other, name)?.is_none() {
                unknown.insert(name.clone());
            }
        }
        if !unknown.is_empty() {
            return Err(Denial::Refused(MessageError::UnknownIds(Vec::from_iter(unknown))));
        }
        let signed: BTreeSet<&String> =
            description.signatures.iter().map(|signature| &signature.document).collect();
        for (document, entry, info) in added {
            self.place(document, entry, info, &signed)?;
        }
        let inn = self.senders_inn()?;
        for (signature, intact) in description.signatures.iter().zip(signatures) {
            let document = self.named(&signature.document)?;
            let intact = match intact {
                Some(intact) => intact.clone(),
                None => {
                    let content = contents::load(self.db, document.content_id)?;
                    IntactSignature::check(&signature.name, self.file(&signature.file()), &content, trust)
                        .map_err(|error| SignatureError::Bad(error.0))?
                }
            };
            self.add_signature(signature, &document, &intact, inn.as_deref())?;
            self.take_answering_signature(document)?;
        }
        Ok(progress::save(self.db, self.message)?)
    }

    fn check_link(&mut self) -> Result<(), Denial> {
        let MessageRow { own, other, is_outgoing, is_invitation, .. } = self.message;
        if *is_invitation {
            if !is_outgoing {
                let known = self.senders_inn()?;
                link::check_inn(&self.examined.description, known.as_deref())?;
            }
            // An invitation may carry a signed document, which is judged by the link's ИНН.
            return Ok(link::refresh(self.db, self.message)?);
        }
        match links::find(self.db, own, other)?.map(|link| link.state) {
            Some(LinkState::Linked) => Ok(()),
            // Our consent is enough to receive, since the other side's may still be on its way.
            Some(LinkState::Invited) if !is_outgoing => Ok(()),
            _ => Err(refused(unlinked(own, other))),
        }
    }

    /// Our participant's ИНН is from the settings, and the other side's is from the link, never from the message itself.
    /// A link has none until one of the two sides has given it in an invitation.
    fn senders_inn(&mut self) -> StoreResult<Option<String>> {
        let MessageRow { own, other, is_outgoing, .. } = self.message;
        if *is_outgoing {
            return Ok(columns::description(self.message)?.from.inn);
        }
        Ok(columns::other_party(self.db, own, other)?.and_then(|party| party.inn))
    }

    fn add_document(&mut self, entry: &DocumentEntry, info: &DocumentInfo) -> Result<DocumentRow, Denial> {
        let message = self.message;
        let name = &entry.name;
        let content = self.file(&entry.file());
        if documents::find_by_name(self.db, &message.own, &message.other, name)?.is_some() {
            return Err(refused(text!(
                "Документ {name} уже передан в другом сообщении.",
                "The document {name} has come in another message."
            )));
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
            content_id: contents::add(self.db, content)?,
            size: content.len() as i64,
            created_at: now(),
            updated_at: now(),
            signature: SignatureState::Missing,
            awaits_decision: false,
            // No ИдФайл is longer, and an index does not take values of any length.
            file_id: info.file_id().map(|id| clip(id, 255).to_ascii_lowercase()),
            holds_file_id: info.file_id().is_some(),
        };
        check_repeat(self.db, &document)??;
        document.id = documents::put(self.db, &document)?;
        Ok(document)
    }

    /// Puts a document under its parent, and takes the step that it is, if it is one. `signed` has the ids of the
    /// documents that the message has signatures on.
    fn place(
        &mut self,
        mut document: DocumentRow,
        entry: &DocumentEntry,
        info: &DocumentInfo,
        signed: &BTreeSet<&String>,
    ) -> Result<(), Denial> {
        let DocumentEntry { name, document_type, refers_to, .. } = entry;
        let Some(parent) = refers_to.iter().find(|other| *other != name) else {
            let is_step = action_of(document_type, None).is_some();
            return if is_step { Err(unfounded_step(entry)) } else { Ok(()) };
        };
        let parent = self.named(parent)?;
        let parent_entry = columns::entry(&parent)?;
        // Section 4.1.4: a sender may add such a title to its own document.
        let is_own_addition =
            document_type.starts_with("Торг2") && parent.is_outgoing == document.is_outgoing;
        let action = if is_own_addition { None } else { action_of(document_type, Some(&parent_entry)) };
        document.parent_id = Some(parent.id);
        document.is_step = action.is_some();
        documents::put(self.db, &document)?;
        let Some(action) = action else { return Ok(()) };
        if !signed.contains(name) {
            return Err(unfounded_step(entry));
        }
        if action == StepAction::Title
            && let Some(expected) = second_title(&parent_entry.document_type)
            && family(&expected) != family(document_type)
        {
            return Err(refused(text!(
                "Здесь ожидается титул {expected}, а не {document_type}.",
                "The title that is expected here is {expected}, not {document_type}."
            )));
        }
        if matches!(action, StepAction::Title | StepAction::Annul)
            && let Some(answered) = info.answered.as_deref()
            && let Some(id) = DocumentInfo::of(&contents::load(self.db, parent.content_id)?).file_id()
        {
            let known = [id, &parent_entry.file_name, parent_entry.file_name.trim_end_matches(".xml")];
            if !known.iter().any(|name| name.eq_ignore_ascii_case(answered)) {
                let answered = clip(answered, 255);
                let id = clip(id, 255);
                return Err(refused(text!(
                    "{document_type} составлен на файл {answered}, а КДокументу указывает на {id}.",
                    "{document_type} is about the file {answered}, and КДокументу points at {id}."
                )));
            }
        }
        self.step(parent, action, Some(document.id))
    }

    /// `inn` is that of the message's sender.
    fn add_signature(
        &mut self,
        signature: &SignatureEntry,
        document: &DocumentRow,
        intact: &IntactSignature,
        inn: Option<&str>,
    ) -> Result<(), Denial> {
        let sender = &self.examined.description.from.id;
        if signature.participant.to_uppercase() != sender.to_uppercase() {
            let named = clip(&signature.participant, 60);
            let sender = clip(sender, 60);
            return Err(refused(text!(
                "Подпись в сообщении ставит его отправитель, {sender}, а подписантом указан {named}.",
                "A signature in a message is that of its sender, {sender}, and {named} is named as the signer."
            )));
        }
        // A rejected document stays rejected, since another may have taken its place.
        if document.signature == SignatureState::Rejected && document.is_outgoing == self.message.is_outgoing
        {
            let name = &document.name;
            return Err(refused(text!(
                "Подпись документа {name} отклонена получателем. Отправьте его заново, с новым ИдДокумента.",
                "The recipient has rejected the signature of the document {name}. Send it anew, with a new ИдДокумента."
            )));
        }
        let mut state = intact.judge(inn)?;
        // Our participant has decided on a private person's signature by sending it.
        if self.message.is_outgoing && state == SignatureState::Waiting {
            state = SignatureState::Accepted;
        }
        let row = SignatureRow {
            id: 0,
            document_id: document.id,
            message_id: self.message.id,
            name: signature.name.clone(),
            participant: signature.participant.clone(),
            signer: intact.signer.clone(),
            bytes: self.file(&signature.file()).to_vec(),
            state,
            signer_inn: intact.signer_inn(),
            decided_by: None,
            decided_at: None,
        };
        Ok(documents::add_signature(self.db, &row)?)
    }

    /// A signature on the other side's document is a step.
    fn take_answering_signature(&mut self, document: DocumentRow) -> Result<(), Denial> {
        let is_again = |step: &StepRow| {
            [Some(step.document_id), step.proposal_id].contains(&Some(document.id)) && step.made_id.is_none()
        };
        // A side may sign with several keys at once.
        if document.is_outgoing == self.message.is_outgoing
            || documents::steps_in(self.db, self.message.id)?.iter().any(is_again)
        {
            return Ok(());
        }
        let action = if columns::entry(&document)?.document_type == PROPOSAL {
            StepAction::AcceptAnnulment
        } else {
            StepAction::Sign
        };
        self.step(document, action, None)
    }

    /// An answer to a proposal is a step of the document that the proposal is about.
    fn step(
        &mut self,
        mut target: DocumentRow,
        action: StepAction,
        made_id: Option<i64>,
    ) -> Result<(), Denial> {
        let proposal_id =
            matches!(action, StepAction::AcceptAnnulment | StepAction::RejectAnnulment).then_some(target.id);
        if let Some(parent_id) = proposal_id.and(target.parent_id) {
            target = documents::find(self.db, parent_id)?.ok_or(StoreError::Missing)?;
        }
        let by = Side::sender(self.message.is_outgoing);
        if let Err(error) = Progress::of(self.db, &target)?.allow(action, by, proposal_id) {
            let name = &target.name;
            let word = action.name();
            return Err(refused(text!(
                "Шаг {word} для документа {name} невозможен. {}",
                "The step {word} is not possible for the document {name}. {}",
                error
            )));
        }
        let message_id = self.message.id;
        let step = StepRow { id: 0, document_id: target.id, message_id, action, made_id, proposal_id };
        Ok(documents::add_step(self.db, &step)?)
    }

    fn named(&mut self, name: &str) -> StoreResult<DocumentRow> {
        documents::find_by_name(self.db, &self.message.own, &self.message.other, name)?
            .ok_or(StoreError::Missing)
    }

    fn file(&self, name: &str) -> &'a [u8] {
        self.examined.files.get(name).map_or(&[], Vec::as_slice)
    }
}

fn refused(reason: Text) -> Denial {
    Denial::Refused(MessageError::Processing(reason))
}

fn unfounded_step(DocumentEntry { name, document_type, .. }: &DocumentEntry) -> Denial {
    refused(text!(
        "{document_type} {name} должен быть подписан и указывать в КДокументу, к чему относится.",
        "{document_type} {name} must be signed, and say in КДокументу what it is about."
    ))
}

impl From<ProtocolError> for Denial {
    fn from(error: ProtocolError) -> Self {
        refused(error.0)
    }
}

impl From<SignatureError> for Denial {
    fn from(fault: SignatureError) -> Self {
        Self::Signature(fault)
    }
}

impl From<StoreError> for Denial {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
