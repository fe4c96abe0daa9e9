//! What a logical message does to links and documents, the same whichever side it is from. It runs in a transaction.

use std::collections::HashSet;

use super::description::{Description, Entry, Seal};
use super::examine::Examined;
use super::flow::act_of;
use super::link::{self, unlinked};
use super::particulars::{PROPOSAL, Particulars, family, second_title};
use super::progress::{Progress, save};
use super::receipts::Objection;
use super::repeat::check_repeat;
use super::signature::{Fault, Intact};
use crate::store::roaming::{
    Act, DocumentRow, DocumentState, LinkState, MessageRow, SignatureRow, SignatureState, StepRow,
};
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::Trust;

/// Why a message is not applied.
pub enum Denial {
    Objection(Objection),
    Signature(Fault),
}

enum Failure {
    Denial(Denial),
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
) -> Result<Result<i64, Denial>, StoreError> {
    db.savepoint(|db| {
        let message = MessageRow { id: store::roaming::messages::put(db, message)?, ..message.clone() };
        match (Applying { db, message: &message, examined }).run(trust) {
            Ok(()) => Ok(Ok(message.id)),
            Err(Failure::Denial(denial)) => Ok(Err(denial)),
            Err(Failure::Store(error)) => Err(error),
        }
    })
}

pub fn entry(document: &DocumentRow) -> Result<Entry, StoreError> {
    Ok(serde_json::from_str(&document.entry)?)
}

pub fn description(message: &MessageRow) -> Result<Description, StoreError> {
    Ok(serde_json::from_str(message.description.as_deref().unwrap_or("{}"))?)
}

impl<'a> Applying<'a> {
    fn run(&mut self, trust: Option<&Trust>) -> Result<(), Failure> {
        let MessageRow { own, other, .. } = self.message;
        let Examined { description, particulars, signatures, .. } = self.examined;
        self.check_link()?;
        let mut documents = Vec::new();
        for (entry, particulars) in description.documents.iter().zip(particulars) {
            documents.push(self.add_document(entry, particulars)?);
        }
        let mut unknown = Vec::new();
        for name in description.references() {
            unknown.extend(
                store::roaming::documents::find_by_name(self.db, own, other, name)?
                    .is_none()
                    .then(|| name.clone()),
            );
        }
        if !unknown.is_empty() {
            unknown.sort();
            unknown.dedup();
            return Err(Failure::Denial(Denial::Objection(Objection::Unknown(unknown))));
        }
        let signed: HashSet<&String> = description.signatures.iter().map(|seal| &seal.document).collect();
        for ((document, entry), particulars) in
            documents.into_iter().zip(&description.documents).zip(particulars)
        {
            self.place(document, entry, signed.contains(&entry.name), particulars.answered())?;
        }
        let inn = self.senders_inn()?;
        for (seal, intact) in description.signatures.iter().zip(signatures) {
            let document = self.named(&seal.document)?;
            let intact = match intact {
                Some(intact) => intact.clone(),
                None => {
                    let content = store::roaming::content(self.db, document.content_id)?;
                    Intact::check(&seal.name, self.file(&seal.file()), &content, trust).map_err(Fault::Bad)?
                }
            };
            self.add_signature(seal, &document, &intact, inn.as_deref())?;
            self.take_answering_signature(document)?;
        }
        Ok(save(self.db, self.message)?)
    }

    fn check_link(&mut self) -> Result<(), Failure> {
        let MessageRow { own, other, is_outgoing, is_invitation, .. } = self.message;
        if *is_invitation {
            if !is_outgoing {
                let known = link::other_inn(self.db, self.message)?;
                link::check_inn(&self.examined.description, known.as_deref())?;
            }
            // An invitation may carry a signed document, which is judged by the link's ИНН.
            return Ok(link::refresh(self.db, self.message)?);
        }
        match store::roaming::messages::link(self.db, own, other)?.map(|link| link.state) {
            Some(LinkState::Linked) => Ok(()),
            // Our consent is enough to receive, since the other side's may still be on its way.
            Some(LinkState::Invited) if !is_outgoing => Ok(()),
            _ => Err(unlinked(own, other).into()),
        }
    }

    /// Our participant's is from the settings, and the other side's is the link's. A message that comes has no say.
    fn senders_inn(&mut self) -> Result<Option<String>, StoreError> {
        if self.message.is_outgoing {
            Ok(description(self.message)?.from.inn)
        } else {
            link::other_inn(self.db, self.message)
        }
    }

    fn add_document(&mut self, entry: &Entry, particulars: &Particulars) -> Result<DocumentRow, Failure> {
        let message = self.message;
        let name = &entry.name;
        let content = self.file(&entry.file());
        if store::roaming::documents::find_by_name(self.db, &message.own, &message.other, name)?.is_some() {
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
            content_id: store::roaming::add_content(self.db, content)?,
            size: content.len() as i64,
            created_at: now(),
            updated_at: now(),
            signature: SignatureState::Missing,
            awaits_decision: false,
            // No ИдФайл is longer, and an index does not take values of any length.
            file_id: particulars.file_id().map(|id| clip(id, 255).to_ascii_lowercase()),
        };
        check_repeat(self.db, &document)??;
        document.id = store::roaming::documents::put(self.db, &document)?;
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
        let sort = &own.sort;
        let name = &own.name;
        let parent =
            own.refers_to.iter().find(|other| *other != name).map(|name| self.named(name)).transpose()?;
        let about = parent.as_ref().map(entry).transpose()?;
        // Section 4.1.4: a sender may add such a title to its own document.
        let is_own_addition = sort.starts_with("Торг2")
            && parent.as_ref().is_some_and(|parent| parent.is_outgoing == document.is_outgoing);
        let act = act_of(sort, about.as_ref()).filter(|_| !is_own_addition);
        if parent.is_some() {
            store::roaming::documents::put(
                self.db,
                &DocumentRow {
                    parent_id: parent.as_ref().map(|parent| parent.id),
                    is_step: act.is_some(),
                    ..document.clone()
                },
            )?;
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
            let particulars = Particulars::of(&store::roaming::content(self.db, parent.content_id)?);
            let is_other = |id: &&str| {
                [*id, &about.file_name, about.file_name.trim_end_matches(".xml")]
                    .iter()
                    .all(|known| !known.eq_ignore_ascii_case(answered))
            };
            if let Some(id) = particulars.file_id().filter(is_other) {
                let answered = clip(answered, 255);
                let id = clip(id, 255);
                return Err(text!(
                    "{sort} составлен на файл {answered}, а КДокументу указывает на {id}.",
                    "{sort} is about the file {answered}, and КДокументу points at {id}."
                )
                .into());
            }
        }
        self.step(parent, act, Some(document.id))
    }

    /// `inn` is that of the message's sender.
    fn add_signature(
        &mut self,
        seal: &Seal,
        document: &DocumentRow,
        intact: &Intact,
        inn: Option<&str>,
    ) -> Result<(), Failure> {
        let sender = &self.examined.description.from.id;
        if seal.participant.to_uppercase() != sender.to_uppercase() {
            let named = clip(&seal.participant, 60);
            let sender = clip(sender, 60);
            return Err(text!(
                "Подпись в сообщении ставит его отправитель, {sender}, а подписантом указан {named}.",
                "A signature in a message is that of its sender, {sender}, and {named} is named as the signer."
            )
            .into());
        }
        // Another document or step may have taken its place since.
        if document.signature == SignatureState::Rejected && document.is_outgoing == self.message.is_outgoing
        {
            let name = &document.name;
            return Err(text!(
                "Подпись документа {name} отклонена получателем. Отправьте его заново, с новым ИдДокумента.",
                "The recipient has rejected the signature of the document {name}. Send it anew, with a new ИдДокумента."
            )
            .into());
        }
        let mut state = intact.judge(inn)?;
        // Our participant has decided on a private person's signature by sending it.
        if self.message.is_outgoing && state == SignatureState::Waiting {
            state = SignatureState::Accepted;
        }
        Ok(store::roaming::documents::add_signature(
            self.db,
            &SignatureRow {
                id: 0,
                document_id: document.id,
                message_id: self.message.id,
                name: seal.name.clone(),
                participant: seal.participant.clone(),
                signer: intact.signer.clone(),
                bytes: self.file(&seal.file()).to_vec(),
                state,
                signer_inn: intact.signer_inn(),
                decided_by: None,
                decided_at: None,
            },
        )?)
    }

    /// A signature on the other side's document is a step.
    fn take_answering_signature(&mut self, document: DocumentRow) -> Result<(), Failure> {
        let is_again = |step: &StepRow| {
            [Some(step.document_id), step.proposal_id].contains(&Some(document.id)) && step.made_id.is_none()
        };
        // A side may sign with several keys at once.
        if document.is_outgoing == self.message.is_outgoing
            || store::roaming::documents::steps_in(self.db, self.message.id)?.iter().any(is_again)
        {
            return Ok(());
        }
        let act = if entry(&document)?.sort == PROPOSAL { Act::AcceptAnnulment } else { Act::Sign };
        self.step(document, act, None)
    }

    /// An answer to a proposal is a step of the document that the proposal is about.
    fn step(&mut self, mut target: DocumentRow, act: Act, made_id: Option<i64>) -> Result<(), Failure> {
        let proposal_id = matches!(act, Act::AcceptAnnulment | Act::RejectAnnulment).then_some(target.id);
        if let Some(parent_id) = proposal_id.and(target.parent_id) {
            target = store::roaming::documents::find(self.db, parent_id)?.ok_or(StoreError::Missing)?;
        }
        let name = &target.name;
        let word = act.name();
        Progress::of(self.db, &target)?.allow(act, self.message.is_outgoing, proposal_id).map_err(
            |reason| {
                text!(
                    "Шаг {word} для документа {name} невозможен.",
                    "The step {word} is not possible for the document {name}."
                )
                .then(reason)
            },
        )?;
        Ok(store::roaming::documents::add_step(
            self.db,
            &StepRow {
                id: 0,
                document_id: target.id,
                message_id: self.message.id,
                act,
                made_id,
                proposal_id,
            },
        )?)
    }

    fn named(&mut self, name: &str) -> Result<DocumentRow, StoreError> {
        store::roaming::documents::find_by_name(self.db, &self.message.own, &self.message.other, name)?
            .ok_or(StoreError::Missing)
    }

    fn file(&self, name: &str) -> &'a [u8] {
        self.examined.files.get(name).map_or(&[], Vec::as_slice)
    }
}

impl From<Text> for Failure {
    fn from(reason: Text) -> Self {
        Self::Denial(Denial::Objection(reason.into()))
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Denial(Denial::Signature(fault))
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
