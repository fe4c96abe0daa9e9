//! The journal's messages.

use std::borrow::Cow;

use serde::Serialize;
use utoipa::ToSchema;

use crate::exchange::journal::Line;
use crate::exchange::participant::view::ExchangeDetail;
use crate::exchange::records::timestamp;
use crate::exchange::{Channel, DOCUMENT_ID, DocumentResult, REQUEST_ID, Refusal, ReplyFile, Service};
use crate::store::{
    self, Db, ExchangeRow, Message, MessageQuery, MessageState, Page, RecordMarks, Scope, StoreError,
    StoreResult, StoredReply, Window,
};
use smev_formats::schema::{Finding, FindingView};
use smev_formats::text::Lang;
use smev_formats::xml::Element;
use smev_protocol::soap::HttpBody;

#[derive(Serialize, ToSchema)]
#[schema(as = Message)]
pub struct MessageView {
    id: i64,
    /// `in` or `out`.
    direction: String,
    /// A kind, or a file's format. Null if that was not recognised.
    kind: Option<String>,
    /// `soap11`, `soap12`, `json`, `file`, or `smev` for the hub.
    channel: String,
    /// ИдЗапрос, or a file's ИдФайл.
    request_id: Option<String>,
    /// What its sender was told: `accepted`, `refused`, `conflict` or `test`. For a request that leaves, and for one
    /// from the hub that is unanswered or was rejected, the state of its exchange.
    state: String,
    received_at: String,
    peer: String,
    errors: i32,
    warnings: i32,
    /// The information system that it belongs to. Null for some direct calls that version 0.1 stored.
    system: Option<String>,
    /// The exchange that carried it, or that hands it to the application.
    exchange_id: Option<i64>,
    /// Those of that exchange and of the message's records, as its inbox item has them.
    flags: Vec<String>,
    /// Whether retention has removed its bodies.
    erased: bool,
}

#[derive(Serialize, ToSchema)]
pub struct MessageDetail {
    #[serde(flatten)]
    message: MessageView,
    /// The HTTP status of the reply; 0 for a request through the hub.
    status: i32,
    /// How many times it has come again and been given the same answer.
    repeats: i64,
    /// False if only the start of a refused request is stored.
    request_is_whole: bool,
    /// For a direct request that was refused, the size and the SHA-256 of all that was read of it.
    request_bytes: Option<i64>,
    request_sha256: Option<String>,
    /// Empty unless it was accepted.
    results: Vec<DocumentResult>,
    findings: Vec<FindingView>,
}

/// A message with its request and its response.
pub struct StoredMessage {
    pub message: Message,
    pub request: HttpBody,
    pub reply: StoredReply,
    /// The exchanges that carried it, oldest first. They are not confined to the caller's scope.
    exchanges: Vec<ExchangeRow>,
}

/// A message with all that its page in the console needs.
pub struct MessageHistory {
    pub stored: StoredMessage,
    pub line: Line,
    pub repeats: i64,
    /// The first exchange in the caller's scope that carried it.
    pub exchange_id: Option<i64>,
    /// That exchange, if it only hands a direct request to the application.
    pub handover: Option<ExchangeDetail>,
}

impl Service {
    pub async fn messages(&self, query: MessageQuery, window: Window) -> StoreResult<Page<MessageView>> {
        let page = self.store.read(move |db| {
            let page = store::messages::page(db, &query, window)?;
            let ids: Vec<i64> = page.items.iter().map(|message| message.id).collect();
            let exchanges = store::exchanges::of_messages(db, &ids)?;
            let records = store::records::marks(db, &ids)?;
            page.try_map(|message| Ok(MessageView::of(message, &exchanges, &records)))
        });
        page.await
    }

    pub async fn message_detail(&self, scope: Scope, id: i64, lang: Lang) -> Result<MessageDetail, Refusal> {
        let found = self.store.read(move |db| {
            let Some(message) = store::messages::find_within(db, &scope, id)? else { return Ok(None) };
            let is_accepted = matches!(message.state, MessageState::Accepted | MessageState::Test);
            let reply = store::bodies::reply(db, id)?;
            let fingerprint = store::refusals::fingerprint(db, id)?;
            let exchanges = store::exchanges::of_messages(db, &[id])?;
            let records = store::records::marks(db, &[id])?;
            Ok(Some(MessageDetail {
                status: reply.status,
                repeats: store::bodies::repeat_count(db, id)?,
                request_is_whole: reply.is_whole,
                request_bytes: fingerprint.as_ref().map(|read| read.size),
                request_sha256: fingerprint.map(|read| crate::hex::encode(&read.sha256)),
                results: if is_accepted { serde_json::from_str(&reply.results)? } else { Vec::new() },
                findings: findings(&reply).iter().map(|finding| finding.view(lang)).collect(),
                message: MessageView::of(message, &exchanges, &records),
            }))
        });
        found.await?.ok_or(Refusal::NotFound)
    }

    pub async fn stored_message(&self, scope: Scope, id: i64) -> Result<StoredMessage, Refusal> {
        self.store.read(move |db| StoredMessage::load(db, &scope, id)).await?.ok_or(Refusal::NotFound)
    }

    pub fn message_history(&self, scope: &Scope, id: i64, lang: Lang) -> Result<MessageHistory, Refusal> {
        let found = self.store.read_now(|db| {
            let Some(stored) = StoredMessage::load(db, scope, id)? else { return Ok(None) };
            let mut line = Line::from(store::messages::find(db, id)?.ok_or(StoreError::Missing)?);
            Line::add_records(db, std::slice::from_mut(&mut line))?;
            let exchange = stored.exchanges.iter().find(|row| scope.has(&row.system, &row.kind));
            let handover = match exchange {
                Some(exchange) if exchange.is_direct() => {
                    Some(ExchangeDetail::load(db, exchange.clone(), lang)?)
                }
                _ => None,
            };
            let exchange_id = exchange.map(|exchange| exchange.id);
            let repeats = store::bodies::repeat_count(db, id)?;
            Ok(Some(MessageHistory { stored, line, repeats, exchange_id, handover }))
        });
        found?.ok_or(Refusal::NotFound)
    }

    /// A message's findings, if its request is exactly `request`. A repeat has the id of the first message, whose lines
    /// may differ.
    pub fn findings_in(&self, message_id: i64, request: &[u8]) -> StoreResult<Vec<Finding>> {
        self.store.read_now(|db| {
            let is_same = match store::refusals::fingerprint(db, message_id)? {
                Some(stored) => stored.sha256 == openssl::sha::sha256(request),
                None => store::bodies::request(db, message_id)?.body == request,
            };
            Ok(if is_same { findings(&store::bodies::reply(db, message_id)?) } else { Vec::new() })
        })
    }
}

impl StoredMessage {
    pub fn findings(&self) -> Vec<Finding> {
        findings(&self.reply)
    }

    pub fn results(&self) -> StoreResult<Vec<DocumentResult>> {
        Ok(serde_json::from_str(&self.reply.results)?)
    }

    /// Whether the first exchange that carried it has this flag.
    pub fn has_flag(&self, flag: store::Flag) -> bool {
        self.exchanges.first().is_some_and(|exchange| exchange.has(flag))
    }

    /// The document that a file was answered with. Any other response has none.
    pub fn reply_file(&self) -> Option<ReplyFile> {
        let mut receipt: serde_json::Value = serde_json::from_slice(&self.reply.response).ok()?;
        serde_json::from_value(receipt.get_mut("reply")?.take()).ok()
    }

    /// The request as XML. A request in JSON that cannot be converted is given as it came.
    pub fn request_xml(&self, service: &Service) -> Cow<'_, [u8]> {
        self.json_request_as_xml(service).map_or(Cow::Borrowed(&self.request.body), Cow::Owned)
    }

    /// The JSON may have left its ids out, so they are set to those that the message was stored under.
    fn json_request_as_xml(&self, service: &Service) -> Option<Vec<u8>> {
        if self.message.channel != Channel::Json.name() {
            return None;
        }
        let kind = service.kind(&self.message.kind)?;
        let (xml, _) = kind.write(&smev_formats::xml::decode_plain(&self.request.body), "").ok()?;
        let mut root = Element::parse(xml.as_bytes(), None).ok()?;
        if let Some(id) = &self.message.request_id
            && let Some(attribute) = root.attributes.iter_mut().find(|each| each.local == REQUEST_ID)
        {
            attribute.value.clone_from(id);
        }
        let attributes = root.children.iter_mut().flat_map(|child| &mut child.attributes);
        for (attribute, result) in
            attributes.filter(|each| each.local == DOCUMENT_ID).zip(self.results().ok()?)
        {
            attribute.value.clone_from(&result.document_id);
        }
        Some(root.to_markup().into_bytes())
    }

    fn load(db: &mut Db, scope: &Scope, id: i64) -> StoreResult<Option<Self>> {
        let Some(message) = store::messages::find_within(db, scope, id)? else { return Ok(None) };
        let request = store::bodies::request(db, id)?;
        let reply = store::bodies::reply(db, id)?;
        Ok(Some(Self { message, request, reply, exchanges: store::exchanges::of_messages(db, &[id])? }))
    }
}

impl MessageView {
    /// `exchanges` and `records` hold the message's own, oldest first, and may hold others.
    fn of(message: Message, exchanges: &[ExchangeRow], records: &[RecordMarks]) -> Self {
        let exchange = exchanges.iter().find(|exchange| exchange.journal_id == Some(message.id));
        let record_flags =
            records.iter().filter(|marks| marks.message_id == message.id).map(|marks| &*marks.flags);
        Self {
            id: message.id,
            direction: message.direction.name().to_owned(),
            kind: Some(message.kind).filter(|kind| !kind.is_empty()),
            channel: message.channel,
            request_id: message.request_id,
            state: message.state.name().to_owned(),
            received_at: timestamp(message.received_at),
            peer: message.peer,
            errors: message.errors,
            warnings: message.warnings,
            system: Some(message.system).filter(|system| !system.is_empty()),
            exchange_id: exchange.map(|exchange| exchange.id),
            flags: store::flags::merged(
                exchange.map(|exchange| &*exchange.flags).into_iter().chain(record_flags),
            ),
            erased: message.is_erased,
        }
    }
}

/// Findings that cannot be read are left out, so that the message itself can still be shown.
fn findings(reply: &StoredReply) -> Vec<Finding> {
    serde_json::from_str(&reply.findings).unwrap_or_default()
}
