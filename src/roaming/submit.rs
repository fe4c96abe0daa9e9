//! What our participants send: invitations, documents and steps, once for each `client_id`. These calls block.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::apply::{Denial, apply};
use super::compose::Original;
use super::description::{Description, DocumentEntry, Invitation, Party, SignatureEntry};
use super::document_info::DocumentInfo;
use super::document_type::{CLARIFICATION, NOTICE, PROPOSAL, REFUSAL, second_title};
use super::error::ProtocolError;
use super::examine::{Examined, describe};
use super::flow::Side;
use super::input::{NewDocument, NewInvitation, NewStep};
use super::link::unlinked;
use super::network::no_route;
use super::package::{DESCRIPTION, Folder};
use super::progress::Progress;
use super::setup::OwnParticipant;
use super::signature::{SignatureError, load_trust};
use super::view::document_within;
use super::{Roaming, columns, new_name, operator_of, utc};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::spent_client_id;
use crate::store::roaming::{LinkState, MessageRow, MessageState, StepAction, links, messages};
use crate::store::spent_ids::{self, Network};
use crate::store::{Db, StoreError, StoreResult, now};
use smev_formats::documents::{FormatSource, NameCheck, check};
use smev_formats::schema::codes::UNKNOWN_VERSION;
use smev_formats::schema::simple::parse_date;
use smev_formats::text::{Explain, Text, clip, text};
use smev_protocol::crypto::{base64, cms};

pub struct Submitted {
    pub message: MessageRow,
    /// False if the same had been submitted before.
    pub is_new: bool,
}

/// A message on its way to the queue.
struct Draft<'r> {
    participant: &'r OwnParticipant,
    client_id: &'r str,
    digest: Vec<u8>,
    description: Description,
    files: BTreeMap<String, Vec<u8>>,
}

impl Roaming {
    pub fn invite(self: &Arc<Self>, caller: &Caller, new: &NewInvitation) -> Result<Submitted, Refusal> {
        let participant = self.participant_for(caller, new.from.as_deref())?;
        let own = participant.party.id.to_uppercase();
        let link = self.service.store.read_now(|db| links::find(db, &own, &new.to.trim().to_uppercase()))?;
        let known = match &link {
            Some(link) => serde_json::from_str(&link.party).map_err(StoreError::from)?,
            None => Party::default(),
        };
        let to = Party {
            id: new.to.trim().to_owned(),
            inn: new.inn.clone().or(known.inn),
            kpp: new.kpp.clone().or(known.kpp),
            name: new.name.clone().or(known.name),
        };
        let mut draft = Draft::new(participant, &new.client_id, new, to)?;
        if let Some(earlier) = self.service.store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        if new.is_break && link.is_none_or(|link| link.state == LinkState::Broken) {
            return Err(Refusal::Conflict(unlinked(&participant.party.id, &new.to)));
        }
        draft.description.invitation =
            Some(Invitation { is_break: new.is_break, comment: new.comment.clone() });
        self.queue(caller, draft)
    }

    pub fn send(self: &Arc<Self>, caller: &Caller, new: &NewDocument) -> Result<Submitted, Refusal> {
        let content = decoded("content", &new.content)?;
        let info = DocumentInfo::of(&content);
        let participant = self.participant_for(caller, new.from.as_deref().or(info.sender()))?;
        let to = new.to.as_deref().or(info.recipient()).ok_or_else(|| {
            text!(
                "Нужен to: документ не называет получателя.",
                "to is needed: the document names no recipient."
            )
        })?;
        let mut draft = Draft::new(participant, &new.client_id, new, Party::with_id(to.trim()))?;
        if let Some(earlier) = self.service.store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        let name = new.file_name.clone().or(info.file_id().map(|id| format!("{id}.xml")));
        let mut entry = info.entry(&name.ok_or_else(|| text!("Нужен file_name.", "file_name is needed."))?);
        entry.document_type = new.document_type.clone().unwrap_or(entry.document_type);
        entry.wants_signature = new.wants_signature.unwrap_or(second_title(&entry.document_type).is_some());
        entry.number = new.number.clone().or(entry.number);
        if let Some(date) = &new.date {
            entry.date = parse_date(date).map_or_else(|| date.clone(), |date| date.to_string());
        }
        if let Some(id) = new.related_to {
            let related = self.service.store.read_now(|db| document_within(db, caller, id))?;
            entry.refers_to.push(related.ok_or(Refusal::NotFound)?.name);
        }
        draft.description.department.clone_from(&new.department);
        self.add_document(&mut draft, entry, content, new.signature.as_deref())?;
        self.queue(caller, draft)
    }

    /// `differences` are those that scans of the document's goods have shown, for its title.
    pub fn step(
        self: &Arc<Self>,
        caller: &Caller,
        id: i64,
        new: &NewStep,
        differences: &[String],
    ) -> Result<Submitted, Refusal> {
        if new.outcome.is_some() && (new.action != StepAction::Title || new.content.is_some()) {
            return Err(Refusal::from(text!(
                "Итог приёмки (outcome) задают только титулу, который составляет сервис.",
                "An outcome is given only to a title that the service makes."
            )));
        }
        let store = &self.service.store;
        let document = store.read_now(|db| document_within(db, caller, id))?.ok_or(Refusal::NotFound)?;
        let participant = self.participant_for(caller, Some(&document.own))?;
        let other = store.read_now(|db| columns::other_party(db, &document.own, &document.other))?;
        let other = other.ok_or(StoreError::Missing)?;
        let mut draft = Draft::new(participant, &new.client_id, &(id, new), Party::with_id(&other.id))?;
        if let Some(earlier) = store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        let progress = store.read_now(|db| Progress::of(db, &document))?;
        let answers_proposal =
            matches!(new.action, StepAction::AcceptAnnulment | StepAction::RejectAnnulment);
        let proposal = if answers_proposal { progress.flow.open_proposal() } else { None };
        progress.allow(new.action, Side::Ours, proposal).map_err(|error| Refusal::Conflict(error.0))?;
        let original = store.read_now(|db| Original::load(db, proposal.unwrap_or(id), other.clone()))?;
        let document_type = match new.action {
            StepAction::Sign | StepAction::AcceptAnnulment => {
                draft.sign(&original.entry.name, &original.content, new.signature.as_deref())?;
                return self.queue(caller, draft);
            }
            StepAction::Title => second_title(&original.entry.document_type).ok_or(StoreError::Missing)?,
            StepAction::Notice => NOTICE.to_owned(),
            StepAction::Refuse => REFUSAL.to_owned(),
            StepAction::Clarify | StepAction::RejectAnnulment => CLARIFICATION.to_owned(),
            StepAction::Annul => PROPOSAL.to_owned(),
        };
        let content = match &new.content {
            Some(given) => decoded("content", given)?,
            None => self.compose(participant, &original, new, differences)?,
        };
        let info = DocumentInfo::of(&content);
        let mut entry = info.entry(&format!("{}.xml", info.file_id().unwrap_or(&document_type)));
        entry.document_type = document_type;
        entry.wants_signature = new.action == StepAction::Annul;
        entry.refers_to = vec![original.entry.name];
        self.add_document(&mut draft, entry, content, new.signature.as_deref())?;
        self.queue(caller, draft)
    }

    /// The caller's participant with this id. The id may be left out if the caller has only one.
    fn participant_for(&self, caller: &Caller, id: Option<&str>) -> Result<&OwnParticipant, Refusal> {
        let own: Vec<&OwnParticipant> = self.participants_of(caller).collect();
        if own.is_empty() {
            return Err(Refusal::Forbidden(text!(
                "У этой учётной записи нет участников роуминга.",
                "This credential has no roaming participants."
            )));
        }
        let is_named = |participant: &&OwnParticipant| {
            id.map_or(own.len() == 1, |id| participant.party.id.eq_ignore_ascii_case(id.trim()))
        };
        own.iter().copied().find(is_named).ok_or_else(|| {
            let list = own.iter().map(|participant| &*participant.party.id).collect::<Vec<_>>().join(", ");
            let named = clip(id.unwrap_or("?"), 60);
            Refusal::from(text!(
                "Отправитель ({named}) должен быть одним из: {list}.",
                "The sender ({named}) must be one of: {list}."
            ))
        })
    }

    /// A document in a format that the catalogue has must be valid.
    fn add_document(
        &self,
        draft: &mut Draft<'_>,
        entry: DocumentEntry,
        content: Vec<u8>,
        signature: Option<&str>,
    ) -> Result<(), Refusal> {
        let source = FormatSource::Catalogue(&self.service.catalogue);
        let report = check(source, &content[..], Some(&entry.file_name), NameCheck::Skip)
            .map_err(|error| Text::verbatim(error.to_string()))?;
        let is_other_version =
            report.findings.iter().any(|finding| finding.code.as_deref() == Some(UNKNOWN_VERSION));
        if content.is_empty() || report.format.is_some() && !is_other_version && report.has_errors() {
            return Err(Refusal::of_findings(report.findings));
        }
        draft.sign(&entry.name, &content, signature)?;
        draft.files.insert(entry.file(), content);
        draft.description.documents.push(entry);
        Ok(())
    }

    /// Queues the message, if it passes the checks that the other end will make.
    fn queue(self: &Arc<Self>, caller: &Caller, draft: Draft<'_>) -> Result<Submitted, Refusal> {
        let Draft { participant, client_id, digest, description, mut files } = draft;
        let operator = operator_of(&description.to.id);
        let own = self.operator();
        if operator == own || operator.len() < 3 {
            let to = clip(&description.to.id, 60);
            return Err(Refusal::from(text!(
                "Получатель «{to}» должен быть участником другого оператора: его идентификатор начинается с кода оператора.",
                "The recipient \"{to}\" must be another operator's participant, whose id starts with that operator's code."
            )));
        }
        if self.network().ways(&[own], &operator).is_empty() {
            return Err(no_route(own, &clip(&operator, 3)).into());
        }
        files.insert(DESCRIPTION.to_owned(), description.write(&self.formats));
        let folder = Folder { name: new_name(), files };
        let trust = load_trust(self.settings(), now())?;
        let examined = Examined::of(describe(&folder, &self.formats)?, folder.files, None, trust.as_ref())?;
        let message = MessageRow {
            id: 0,
            is_outgoing: true,
            name: folder.name,
            system: participant.settings.system.clone(),
            own: description.from.id.to_uppercase(),
            other: description.to.id.to_uppercase(),
            is_invitation: description.invitation.is_some(),
            state: MessageState::Queued,
            problem: None,
            description: Some(serde_json::to_string(&description).map_err(StoreError::from)?),
            client_id: Some(client_id.to_owned()),
            package_id: None,
            attempts: 0,
            due_at: Some(now()),
            created_at: now(),
            operator,
            digest,
        };
        let client_id = client_id.to_owned();
        self.change_for(caller, move |db, caller| {
            if let Some(earlier) = earlier(db, &message.own, &client_id, &message.digest)? {
                return earlier;
            }
            let id = apply(db, &message, &examined, trust.as_ref()).map_err(|denial| match denial {
                Denial::Refused(error) => Refusal::Conflict(error.text()),
                Denial::Signature(SignatureError::Bad(reason)) => reason.into(),
                Denial::Signature(SignatureError::CannotJudge(reason)) => Refusal::Conflict(reason),
                Denial::Store(error) => error.into(),
            })?;
            caller.record(db, "send", format_args!("/api/v1/roaming/messages/{id}"))?;
            Ok(Submitted { message: MessageRow { id, ..message.clone() }, is_new: true })
        })
    }
}

impl<'r> Draft<'r> {
    fn new(
        participant: &'r OwnParticipant,
        client_id: &'r str,
        given: &impl Serialize,
        to: Party,
    ) -> Result<Self, Refusal> {
        crate::exchange::participant::check_client_id(client_id)?;
        let digest = blake3::hash(&serde_json::to_vec(given).map_err(StoreError::from)?).as_bytes().to_vec();
        let from = participant.party.clone();
        let description = Description { from, to, sent_at: utc(now()), ..Description::default() };
        Ok(Self { participant, client_id, digest, description, files: BTreeMap::new() })
    }

    fn earlier(&self, db: &mut Db) -> StoreResult<Option<Result<Submitted, Refusal>>> {
        earlier(db, &self.participant.party.id.to_uppercase(), self.client_id, &self.digest)
    }

    fn sign(&mut self, document: &str, mut content: &[u8], given: Option<&str>) -> Result<(), ProtocolError> {
        let id = &self.participant.party.id;
        let signature = match (given, &self.participant.signer) {
            (Some(given), _) => cms::der_of(&decoded("signature", given)?),
            (None, Some(signer)) => cms::detached(signer, &mut content).map_err(|error| error.text())?,
            (None, None) => {
                return Err(ProtocolError(text!(
                    "Нужна signature: у участника {id} здесь нет ключа.",
                    "signature is needed: the participant {id} has no key here."
                )));
            }
        };
        let entry =
            SignatureEntry { name: new_name(), participant: id.clone(), document: document.to_owned() };
        self.files.insert(entry.file(), signature);
        self.description.signatures.push(entry);
        Ok(())
    }
}

/// What a repeated `client_id` leads to: the earlier message if the request is the same, and otherwise a conflict.
fn earlier(
    db: &mut Db,
    own: &str,
    client_id: &str,
    digest: &[u8],
) -> StoreResult<Option<Result<Submitted, Refusal>>> {
    let Some(message) = messages::find_by_client_id(db, own, client_id)? else {
        let spent = spent_ids::find(db, Network::Roaming, own, client_id)?;
        return Ok(spent.map(|name| Err(spent_client_id(client_id, &name))));
    };
    if message.digest == digest {
        return Ok(Some(Ok(Submitted { message, is_new: false })));
    }
    let id = message.id;
    Ok(Some(Err(Refusal::Conflict(text!(
        "client_id «{client_id}» уже занят другим сообщением ({id}). Новому содержимому нужен новый client_id.",
        "The client_id \"{client_id}\" belongs to another message ({id}). New content needs a new client_id."
    )))))
}

fn decoded(field: &str, text: &str) -> Result<Vec<u8>, ProtocolError> {
    base64(text).ok_or_else(|| text!("{field} должен быть в Base64.", "{field} must be in Base64.").into())
}
