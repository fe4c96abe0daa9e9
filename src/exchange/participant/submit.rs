//! Queuing an application's request or answer, once for each of the application's ids. These block.

use super::details::Details;
use super::draft::{Draft, parse};
use super::input::{NewAnswer, NewRequest};
use super::transaction::ExchangeTx;
use super::{Participant, System};
use crate::access::Caller;
use crate::exchange::answer::check_ids;
use crate::exchange::{InvalidInput, Kind, Refusal, mentions};
use crate::store::spent_ids::Network;
use crate::store::{
    self, Db, Direction, Flag, HUB_CHANNEL, HubMessage, HubMessageState, MessageType, NewBodies, NewMessage,
    Packed, Role, StoreError, StoreResult, StoredFile,
};
use smev_formats::text::{Text, clip, text};
use smev_protocol::{
    Body, Envelope, MessageHeader, RequestOptions, Routing, SenderProvidedData, Version, id, standalone,
};

pub struct Submitted {
    pub exchange_id: i64,
    pub message_id: String,
    /// False if the same had been submitted before.
    pub is_new: bool,
}

struct Submission {
    caller: Caller,
    system: String,
    client_id: String,
    digest: Vec<u8>,
    details: Details,
    xml: Packed,
    files: Vec<StoredFile>,
}

impl Participant {
    pub fn request(&self, caller: &Caller, new: NewRequest) -> Result<Submitted, Refusal> {
        let system = self.system_for(caller, new.system.as_deref())?;
        let content = match (&new.kind, &new.data, new.content.is_empty()) {
            (Some(kind), Some(data), true) => {
                self.write(kind, data, false, &format!("{} {}", system.mnemonic, new.client_id))?
            }
            (None, None, false) => new.content,
            _ => {
                let reason = text!(
                    "Нужно либо content, либо kind и data.",
                    "Either content, or kind and data, is needed."
                );
                return Err(reason.into());
            }
        };
        let signature = new.personal_signature.as_deref();
        let Draft { content, kind, root, request_id, record_ids, findings, files } =
            self.draft(caller, system, &new.extras, &content, signature, &new.attachments)?;
        if kind.as_ref().is_some_and(|kind| kind.format.header.response.as_ref() == Some(&root)) {
            return Err(text!("{root} — ответ, а не запрос.", "{root} is a response, not a request.").into());
        }
        if let Some(routing) = &new.routing {
            check_routing(routing, system, &record_ids)?;
        }
        // Any number of elements may stand there.
        let metadata = new.business_process_metadata.map(|xml| format!("<_>{xml}</_>"));
        let eol = new.eol.as_deref().map(parse_eol).transpose()?;
        let metadata = metadata.map(|xml| parse("business_process_metadata", &xml)).transpose()?;
        let terms = RequestOptions {
            reference_message_id: new.reference_message_id,
            transaction_code: new.transaction_code,
            node_id: None,
            eol,
            business_process_metadata: metadata.map(|all| all.children().map(standalone).collect()),
            test: new.test,
        };
        let inns = mentions::inns(content.xml.as_bytes());
        let header = MessageHeader::Request(terms);
        let block = SenderProvidedData { message_id: String::new(), header, body: Body::Content(content) };
        let reply_queue = new.extras.reply_queue;
        let details = Details { routing: new.routing, findings, reply_queue, ..Details::new(block) };
        let submission = Submission::new(caller, system, new.client_id, details, files)?;
        let is_on_sandbox = self.is_on_sandbox();
        self.commit(system, move |db| {
            if let Some(earlier) = submission.earlier(db)? {
                return Ok(earlier);
            }
            let mut tx = ExchangeTx::create(db, &submission.system, Role::Requester)?;
            kind.as_ref().map_or("", |kind| kind.id()).clone_into(&mut tx.exchange.kind);
            tx.exchange.request_id.clone_from(&request_id);
            tx.exchange.node_id.clone_from(&new.extras.node_id);
            tx.exchange.journal_id = Some(journal(&mut tx, &submission, &inns)?);
            tx.flag(Flag::Test, new.test);
            tx.flag(Flag::Registry, !record_ids.is_empty());
            tx.flag(Flag::Broadcast, kind.as_ref().is_some_and(|kind| kind.format.response.is_none()));
            tx.flag(Flag::UnknownKind, kind.is_none());
            tx.flag(Flag::Sandbox, is_on_sandbox);
            submission.queue(tx).map(Ok)
        })?
        .inspect(Submitted::log)
    }

    pub fn answer(&self, caller: &Caller, exchange_id: i64, new: NewAnswer) -> Result<Submitted, Refusal> {
        let store = &self.service.store;
        let found = store.read_now(|db| {
            let first = store::hub_messages::of_exchange(db, exchange_id)?.into_iter().next();
            let details = first.as_ref().map(|message| Details::load(db, message.id)).transpose()?;
            Ok(store::exchanges::find_within(db, caller.scope(), exchange_id)?.zip(first).zip(details))
        });
        let ((exchange, request), asked) = found?.ok_or(Refusal::NotFound)?;
        if exchange.is_direct() {
            return Err(Refusal::Conflict(text!(
                "Этот запрос пришёл напрямую, и вызвавший уже получил ответ.",
                "This request came directly, and its caller has had its reply."
            )));
        }
        let is_received_request = !request.is_outgoing && request.message_type == MessageType::Request;
        let to = match asked.reply_to.clone() {
            Some(to) if is_received_request => to,
            _ => {
                return Err(Refusal::Conflict(text!(
                    "Ответить можно только на полученный запрос; на рассылку не отвечают.",
                    "Only a request that was received can be answered, and a broadcast is not."
                )));
            }
        };
        let system = self.system(Some(&exchange.system))?;
        let is_bare = new.attachments.is_empty() && new.personal_signature.is_none();
        let written =
            new.data.map(|data| self.write(&exchange.kind, &data, true, &new.client_id)).transpose()?;
        let contents: Vec<String> = new.content.into_iter().chain(written).collect();
        let (body, findings, files) = match (&contents[..], new.rejections.is_empty(), new.status) {
            ([content], true, None) => {
                let signature = new.personal_signature.as_deref();
                let draft = self.draft(caller, system, &new.extras, content, signature, &new.attachments)?;
                let root = &draft.root;
                let wanted = &exchange.kind;
                let fits = |kind: &Kind| {
                    *root != kind.format.header.root && (wanted.is_empty() || wanted == kind.id())
                };
                if !draft.kind.as_deref().map_or(wanted.is_empty(), fits) {
                    return Err(text!(
                        "{root} — не ответ вида сведений {wanted}.",
                        "{root} is not a response of the kind {wanted}."
                    )
                    .into());
                }
                check_ids(draft.kind.as_deref(), asked.xml().unwrap_or_default(), &draft.content.xml)?;
                (Body::Content(draft.content), draft.findings, draft.files)
            }
            ([], false, None) if is_bare => (Body::Rejections(new.rejections), Vec::new(), Vec::new()),
            ([], true, Some(status)) if is_bare => (Body::Status(status), Vec::new(), Vec::new()),
            _ => {
                return Err(text!(
                    "Нужно ровно одно из: content, data, rejections, status. Вложения и ЭП-СП бывают только при content или data.",
                    "Exactly one of content, data, rejections and status is needed. Only the first two may have attachments and ЭП-СП."
                )
                .into());
            }
        };
        let block =
            SenderProvidedData { message_id: String::new(), header: MessageHeader::Response { to }, body };
        let details = Details { findings, ..Details::new(block) };
        let submission = Submission::new(caller, system, new.client_id, details, files)?;
        self.commit(system, move |db| {
            let mut tx = ExchangeTx::open(db, exchange_id)?;
            if let Some(earlier) = submission.earlier(tx.db)? {
                return Ok(earlier);
            }
            if tx.messages.iter().any(|message| message.is_erased) {
                return Ok(Err(Refusal::Conflict(super::details::erased())));
            }
            // A registry's records may be answered a few at a time.
            if !tx.has(Flag::Registry)
                && let Some(given) = tx.messages.iter().find(|message| message.is_standing_answer())
            {
                return Ok(Err(Refusal::Conflict(already_answered(given))));
            }
            tx.exchange.is_cancelled = false;
            submission.queue(tx).map(Ok)
        })?
        .inspect(Submitted::log)
    }
}

fn already_answered(answer: &HubMessage) -> Text {
    if !answer.waits_to_leave() && answer.state != HubMessageState::Sent {
        return text!(
            "СМЭВ могла принять прежний ответ: квитанция на него потеряна. Другой ответ дать нельзя; повторите обмен (retry), чтобы отправить прежний.",
            "The hub may hold the earlier answer, whose receipt was lost. No other can be given; retry the exchange to send that one."
        );
    }
    let advice = answer.client_id.is_none().then(|| {
        text!(
            "Сервис ответил сам; чтобы отвечало приложение, внесите вид сведений в hub.manual_kinds.",
            "The service answered by itself; to leave that to the application, list the kind in hub.manual_kinds."
        )
    });
    text!("На этот запрос уже дан ответ.", "This request has already been answered.").then(advice)
}

impl Submitted {
    /// The line leads from the caller's correlation id to the exchange's.
    fn log(&self) {
        tracing::info!(exchange = self.exchange_id, "{}", if self.is_new { "queued" } else { "repeated" });
    }
}

impl Submission {
    /// Gives the block its MessageID, and checks it against the hub's schema.
    fn new(
        caller: &Caller,
        system: &System,
        client_id: String,
        mut details: Details,
        files: Vec<StoredFile>,
    ) -> Result<Self, Refusal> {
        check_client_id(&client_id)?;
        let digests: Vec<_> = files.iter().map(|file| &file.digest).collect();
        let given = serde_json::to_vec(&(&details.block, details.xml(), &details.routing, digests))
            .map_err(StoreError::from)?;
        details.block.message_id = id::new();
        if let MessageHeader::Request(terms) = &mut details.block.header {
            terms.reference_message_id.get_or_insert_with(|| details.block.message_id.clone());
            terms.node_id.clone_from(&system.node_id);
        }
        Envelope::validate(system.client.version, &details.block, details.routing.as_ref())?;
        let digest = blake3::hash(&given).as_bytes().to_vec();
        let system = system.mnemonic.clone();
        Ok(Self {
            caller: caller.clone(),
            system,
            client_id,
            digest,
            xml: details.pack_xml()?,
            details,
            files,
        })
    }

    /// The outcome of this submission if its client_id has been used before.
    fn earlier(&self, db: &mut Db) -> StoreResult<Option<Result<Submitted, Refusal>>> {
        let Some(message) = store::hub_messages::find_by_client_id(db, &self.system, &self.client_id)? else {
            let spent = store::spent_ids::find(db, Network::Hub, &self.system, &self.client_id)?;
            return Ok(spent.map(|message_id| Err(spent_client_id(&self.client_id, &message_id))));
        };
        let exchange_id = message.exchange_id;
        if message.digest.as_ref() == Some(&self.digest) {
            return Ok(Some(Ok(Submitted { exchange_id, message_id: message.message_id, is_new: false })));
        }
        let shown = clip(&self.client_id, 100);
        Ok(Some(Err(Refusal::Conflict(text!(
            "client_id «{shown}» уже занят другим сообщением (обмен {exchange_id}). Новому содержимому нужен новый client_id.",
            "The client_id \"{shown}\" belongs to another message (exchange {exchange_id}). New content needs a new client_id."
        )))))
    }

    fn queue(&self, mut tx: ExchangeTx<'_>) -> StoreResult<Submitted> {
        let id = tx.add_packed(&self.details, &self.xml, HubMessageState::Queued)?;
        let message = tx.message(id)?;
        message.client_id = Some(self.client_id.clone());
        message.digest = Some(self.digest.clone());
        for (position, file) in self.files.iter().enumerate() {
            store::files::attach(tx.db, id, position, file.id)?;
        }
        let action = if self.details.message_type() == MessageType::Request { "send" } else { "answer" };
        self.caller.record_on_exchange(tx.db, action, tx.exchange.id)?;
        let message_id = self.details.block.message_id.clone();
        Ok(Submitted { exchange_id: tx.close()?, message_id, is_new: true })
    }
}

/// The journal lists every request, also those that leave.
fn journal(tx: &mut ExchangeTx<'_>, submission: &Submission, inns: &[String]) -> StoreResult<i64> {
    let details = &submission.details;
    let message = NewMessage {
        direction: Direction::Out,
        kind: &tx.exchange.kind,
        channel: HUB_CHANNEL,
        request_id: tx.exchange.request_id.as_deref(),
        claim: None,
        state: tx.exchange.state.into(),
        received_at: tx.now,
        peer: &tx.exchange.system,
        digest: None,
        errors: 0,
        warnings: details.findings.len() as i32,
        system: &tx.exchange.system,
    };
    let message_id = store::messages::add(tx.db, &message)?;
    let bodies = NewBodies {
        message_id,
        request_type: "application/xml",
        request: &submission.xml,
        is_whole: true,
        status: 0,
        response_type: "application/xml",
        response: &Packed::default(),
        findings: &serde_json::to_string(&details.findings)?,
        results: "[]",
    };
    store::bodies::add(tx.db, &bodies)?;
    store::mentions::add(tx.db, message_id, inns)?;
    Ok(message_id)
}

pub(super) fn parse_eol(given: &str) -> Result<String, InvalidInput> {
    chrono::DateTime::parse_from_rfc3339(given).map(|eol| eol.to_rfc3339()).map_err(|_| {
        InvalidInput(text!(
            "eol должен быть временем с часовым поясом, например 2027-01-31T18:00:00+03:00.",
            "eol must be a time with its zone, such as 2027-01-31T18:00:00+03:00."
        ))
    })
}

fn check_routing(routing: &Routing, system: &System, record_ids: &[i32]) -> Result<(), InvalidInput> {
    if system.client.version != Version::V13 {
        return Err(InvalidInput(text!("routing есть только в схеме 1.3.", "Only schema 1.3 has routing.")));
    }
    if let Some(id) = routing.records.iter().map(|route| route.record_id).find(|id| !record_ids.contains(id))
    {
        let reason =
            text!("routing: в реестре нет записи {id}.", "routing: the registry has no record {id}.");
        return Err(InvalidInput(reason));
    }
    Ok(())
}

/// For a client_id whose message was lost when the store was restored.
pub fn spent_client_id(client_id: &str, message_id: &str) -> Refusal {
    let shown = clip(client_id, 100);
    Refusal::Conflict(text!(
        "Под client_id «{shown}» уже отправлялось сообщение {message_id}; запись о нём утрачена при восстановлении базы. Чтобы всё же отправить его ещё раз, дайте новый client_id.",
        "The message {message_id} has been sent under the client_id \"{shown}\", and its record was lost when the store was restored. To send it again all the same, give a new client_id."
    ))
}

pub fn check_client_id(client_id: &str) -> Result<(), InvalidInput> {
    if (1..=100).contains(&client_id.chars().count()) && !client_id.contains(char::is_control) {
        return Ok(());
    }
    Err(InvalidInput(text!(
        "Нужен client_id: ваш идентификатор сообщения, от 1 до 100 знаков.",
        "client_id is needed: your own id for the message, of 1 to 100 characters."
    )))
}
