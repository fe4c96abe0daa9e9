//! What our participants send: invitations, documents and steps, once for each of the application's ids. These block.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::apply::{self, Denial, apply};
use super::compose::Original;
use super::description::{Description, Entry, Invitation, Party, Seal};
use super::examine::{Examined, describe};
use super::input::{NewDocument, NewInvitation, NewStep};
use super::link::unlinked;
use super::network::no_way;
use super::package::{DESCRIPTION, Folder};
use super::particulars::{CLARIFICATION, NOTICE, PROPOSAL, Particulars, REFUSAL, second_title};
use super::progress::{Progress, is_senders};
use super::signature::Fault;
use super::{KIND, Member, Roaming, new_name, operator_of, trust, utc};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::roaming::{Act, LinkState, MessageRow, MessageState};
use crate::store::{self, Db, StoreError, now};
use smev_formats::documents::{Against, check};
use smev_formats::text::{Text, clip, text};

pub struct Submitted {
    pub message: MessageRow,
    /// False if the same had been submitted before.
    pub is_new: bool,
}

/// A message on its way to the queue.
struct Draft<'r> {
    member: &'r Member,
    client_id: &'r str,
    digest: Vec<u8>,
    description: Description,
    files: BTreeMap<String, Vec<u8>>,
}

impl Roaming {
    pub fn invite(self: &Arc<Self>, caller: &Caller, new: &NewInvitation) -> Result<Submitted, Refusal> {
        let member = self.member_for(caller, new.from.as_deref())?;
        let link = self.service.store.read_now(|db| {
            store::roaming::messages::link(db, &member.party.id.to_uppercase(), &new.to.trim().to_uppercase())
        })?;
        let known: Party = link
            .as_ref()
            .map(|link| serde_json::from_str(&link.party))
            .transpose()
            .map_err(StoreError::from)?
            .unwrap_or_default();
        let to = Party {
            id: new.to.trim().to_owned(),
            inn: new.inn.clone().or(known.inn),
            kpp: new.kpp.clone().or(known.kpp),
            name: new.name.clone().or(known.name),
        };
        let mut draft = Draft::new(member, &new.client_id, new, to)?;
        if let Some(earlier) = self.service.store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        if new.is_break && link.is_none_or(|link| link.state == LinkState::Broken) {
            return Err(Refusal::Conflict(unlinked(&member.party.id, &new.to)));
        }
        draft.description.invitation =
            Some(Invitation { is_break: new.is_break, comment: new.comment.clone() });
        self.queue(caller, draft)
    }

    pub fn send(self: &Arc<Self>, caller: &Caller, new: &NewDocument) -> Result<Submitted, Refusal> {
        let content = decoded("content", &new.content)?;
        let particulars = Particulars::of(&content);
        let [from, to] = particulars.sides();
        let member = self.member_for(caller, new.from.as_deref().or(from))?;
        let to = new.to.as_deref().or(to).ok_or_else(|| {
            text!(
                "Нужен to: документ не называет получателя.",
                "to is needed: the document names no recipient."
            )
        })?;
        let mut draft =
            Draft::new(member, &new.client_id, new, Party { id: to.trim().to_owned(), ..Party::default() })?;
        if let Some(earlier) = self.service.store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        let name = new.file_name.clone().or(particulars.file_id().map(|id| format!("{id}.xml")));
        let mut entry =
            particulars.entry(&name.ok_or_else(|| text!("Нужен file_name.", "file_name is needed."))?);
        entry.sort = new.sort.clone().unwrap_or(entry.sort);
        entry.wants_signature = new.wants_signature.unwrap_or(second_title(&entry.sort).is_some());
        entry.number = new.number.clone().or(entry.number);
        if let Some(date) = &new.date {
            entry.date = smev_formats::schema::simple::parse_date(date)
                .map_or_else(|| date.clone(), |date| date.to_string());
        }
        if let Some(id) = new.related_to {
            entry.refers_to.push(
                self.service
                    .store
                    .read_now(|db| super::view::document_within(db, caller, id))?
                    .ok_or(Refusal::NotFound)?
                    .name,
            );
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
        if new.outcome.is_some() && (new.action != Act::Title || new.content.is_some()) {
            return Err(text!(
                "Итог приёмки (outcome) задают только титулу, который составляет сервис.",
                "An outcome is given only to a title that the service makes."
            )
            .into());
        }
        let store = &self.service.store;
        let document =
            store.read_now(|db| super::view::document_within(db, caller, id))?.ok_or(Refusal::NotFound)?;
        let member = self.member_for(caller, Some(&document.own))?;
        let link = store.read_now(|db| store::roaming::messages::link(db, &document.own, &document.other))?;
        let other: Party =
            serde_json::from_str(&link.ok_or(StoreError::Missing)?.party).map_err(StoreError::from)?;
        let mut draft = Draft::new(
            member,
            &new.client_id,
            &(id, new),
            Party { id: other.id.clone(), ..Party::default() },
        )?;
        if let Some(earlier) = store.read_now(|db| draft.earlier(db))? {
            return earlier;
        }
        let progress = store.read_now(|db| Progress::of(db, &document))?;
        let proposal = progress
            .flow
            .proposal
            .map(|(id, _)| id)
            .filter(|_| matches!(new.action, Act::AcceptAnnulment | Act::RejectAnnulment));
        progress.allow(new.action, true, proposal).map_err(Refusal::Conflict)?;
        let original = store.read_now(|db| {
            let target =
                store::roaming::documents::find(db, proposal.unwrap_or(id))?.ok_or(StoreError::Missing)?;
            let best = store::roaming::documents::signatures_on(db, target.id)?
                .into_iter()
                .filter(|each| is_senders(&target, each))
                .min_by_key(|each| each.state);
            let signature = best.map(|signature| signature.bytes);
            Ok(Original {
                entry: apply::entry(&target)?,
                content: store::roaming::content(db, target.content_id)?,
                signature,
                other,
            })
        })?;
        let sort = match new.action {
            Act::Sign | Act::AcceptAnnulment => {
                draft.sign(&original.entry.name, &original.content, new.signature.as_deref())?;
                return self.queue(caller, draft);
            }
            Act::Title => second_title(&original.entry.sort).unwrap_or_default(),
            Act::Notice => NOTICE.to_owned(),
            Act::Refuse => REFUSAL.to_owned(),
            Act::Clarify | Act::RejectAnnulment => CLARIFICATION.to_owned(),
            Act::Annul => PROPOSAL.to_owned(),
        };
        let content = new.content.as_ref().map_or_else(
            || self.compose(member, &original, new, differences),
            |given| Ok(decoded("content", given)?),
        )?;
        let particulars = Particulars::of(&content);
        let entry = particulars.entry(&format!("{}.xml", particulars.file_id().unwrap_or(&sort)));
        let entry = Entry {
            wants_signature: new.action == Act::Annul,
            refers_to: vec![original.entry.name],
            sort,
            ..entry
        };
        self.add_document(&mut draft, entry, content, new.signature.as_deref())?;
        self.queue(caller, draft)
    }

    /// The caller's participants.
    pub(super) fn members_of(&self, caller: &Caller) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| caller.scope().has(&member.settings.system, KIND))
    }

    /// Without an id, the only one.
    fn member_for(&self, caller: &Caller, id: Option<&str>) -> Result<&Member, Refusal> {
        let own: Vec<&Member> = self.members_of(caller).collect();
        let found = own
            .iter()
            .find(|member| id.map_or(own.len() == 1, |id| member.party.id.eq_ignore_ascii_case(id.trim())));
        found.copied().ok_or_else(|| {
            let list = own.iter().map(|member| &*member.party.id).collect::<Vec<_>>().join(", ");
            let named = clip(id.unwrap_or("?"), 60);
            if own.is_empty() {
                Refusal::Forbidden(text!(
                    "У этой учётной записи нет участников роуминга.",
                    "This credential has no roaming participants."
                ))
            } else {
                text!(
                    "Отправитель ({named}) должен быть одним из: {list}.",
                    "The sender ({named}) must be one of: {list}."
                )
                .into()
            }
        })
    }

    /// One of a format that the catalogue has must be valid in it.
    fn add_document(
        &self,
        draft: &mut Draft<'_>,
        entry: Entry,
        content: Vec<u8>,
        signature: Option<&str>,
    ) -> Result<(), Refusal> {
        let report =
            check(Against::Catalogue(&self.service.catalogue), &content[..], Some(&entry.file_name), false)
                .map_err(|error| Text::verbatim(error.to_string()))?;
        let is_other_version = report
            .findings
            .iter()
            .any(|finding| finding.code.as_deref() == Some(smev_formats::schema::codes::UNKNOWN_VERSION));
        if content.is_empty() || report.format.is_some() && !is_other_version && !report.is_valid(false) {
            return Err(Refusal::of_findings(report.findings));
        }
        draft.sign(&entry.name, &content, signature)?;
        draft.files.insert(entry.file(), content);
        draft.description.documents.push(entry);
        Ok(())
    }

    /// It passes the same checks as at the other end.
    fn queue(self: &Arc<Self>, caller: &Caller, draft: Draft<'_>) -> Result<Submitted, Refusal> {
        let Draft { member, client_id, digest, description, mut files } = draft;
        let operator = operator_of(&description.to.id);
        let own = self.operator();
        if operator == own || operator.len() < 3 {
            let to = clip(&description.to.id, 60);
            return Err(text!(
                "Получатель «{to}» должен быть участником другого оператора: его идентификатор начинается с кода оператора.",
                "The recipient \"{to}\" must be another operator's participant, whose id starts with that operator's code."
            ).into());
        }
        if self.network().ways(&[own], &operator).is_empty() {
            return Err(no_way(own, &clip(&operator, 3)).into());
        }
        files.insert(DESCRIPTION.to_owned(), description.write(&self.formats));
        let folder = Folder { name: new_name(), files };
        let trust = trust(self.settings(), now())?;
        let examined = Examined::of(describe(&folder, &self.formats)?, folder.files, None, trust.as_ref())?;
        let message = MessageRow {
            id: 0,
            is_outgoing: true,
            name: folder.name,
            system: member.settings.system.clone(),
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
        let caller = caller.clone();
        self.change(move |_, db| {
            if let Some(earlier) =
                earlier(db, &message.own, message.client_id.as_deref().unwrap_or_default(), &message.digest)?
            {
                return Ok(earlier);
            }
            match apply(db, &message, &examined, trust.as_ref())? {
                Ok(id) => {
                    caller.record(db, "send", format_args!("/api/v1/roaming/messages/{id}"))?;
                    Ok(Ok(Submitted { message: MessageRow { id, ..message.clone() }, is_new: true }))
                }
                Err(Denial::Objection(objection)) => Ok(Err(Refusal::Conflict(objection.text()))),
                Err(Denial::Signature(Fault::Bad(reason))) => Ok(Err(reason.into())),
                Err(Denial::Signature(Fault::CannotJudge(reason))) => Ok(Err(Refusal::Conflict(reason))),
            }
        })?
    }
}

impl<'r> Draft<'r> {
    fn new(
        member: &'r Member,
        client_id: &'r str,
        given: &impl Serialize,
        to: Party,
    ) -> Result<Self, Refusal> {
        crate::exchange::participant::check_client_id(client_id)?;
        let digest = blake3::hash(&serde_json::to_vec(given).map_err(StoreError::from)?).as_bytes().to_vec();
        let description =
            Description { from: member.party.clone(), to, sent_at: utc(now()), ..Description::default() };
        Ok(Self { member, client_id, digest, description, files: BTreeMap::new() })
    }

    fn earlier(&self, db: &mut Db) -> Result<Option<Result<Submitted, Refusal>>, StoreError> {
        earlier(db, &self.member.party.id.to_uppercase(), self.client_id, &self.digest)
    }

    fn sign(&mut self, document: &str, mut content: &[u8], given: Option<&str>) -> Result<(), Text> {
        let id = &self.member.party.id;
        let signature = match (given, &self.member.signer) {
            (Some(given), _) => smev_protocol::crypto::cms::der_of(&decoded("signature", given)?),
            (None, Some(signer)) => smev_protocol::crypto::cms::detached(signer, &mut content)?,
            (None, None) => {
                return Err(text!(
                    "Нужна signature: у участника {id} здесь нет ключа.",
                    "signature is needed: the participant {id} has no key here."
                ));
            }
        };
        let seal = Seal { name: new_name(), participant: id.clone(), document: document.to_owned() };
        self.files.insert(seal.file(), signature);
        self.description.signatures.push(seal);
        Ok(())
    }
}

fn earlier(
    db: &mut Db,
    own: &str,
    client_id: &str,
    digest: &[u8],
) -> Result<Option<Result<Submitted, Refusal>>, StoreError> {
    Ok(store::roaming::messages::find_by_client_id(db, own, client_id)?.map(|message| match (message.digest == digest, message.id) {
        (true, _) => Ok(Submitted { message, is_new: false }),
        (false, id) => Err(Refusal::Conflict(text!(
            "client_id «{client_id}» уже занят другим сообщением ({id}). Новому содержимому нужен новый client_id.",
            "The client_id \"{client_id}\" belongs to another message ({id}). New content needs a new client_id."
        ))),
    }))
}

fn decoded(field: &str, text: &str) -> Result<Vec<u8>, Text> {
    smev_protocol::crypto::base64(text)
        .ok_or_else(|| text!("{field} должен быть в Base64.", "{field} must be in Base64."))
}
