//! Exchanges and systems as the API shows them.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::System;
use super::details::Details;
use super::inbox::{delivery_id, flags_of};
use super::transaction::has_lost_receipt;
use crate::exchange::DocumentResult;
use crate::exchange::records::timestamp;
use crate::store::{
    self, Db, Event, ExchangeRow, ExchangeState, HubMessage, HubMessageState, InboxItem, MessageType, Role,
    StoreError, StoreResult,
};
use crate::sync::lock;
use smev_formats::documents::{self, Catalogue, FormatSource, ReadOptions};
use smev_formats::schema::FindingView;
use smev_formats::text::{Lang, Text};
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::Certificate;
use smev_protocol::{
    ArchivedFile, Body, HubStatus, Rejection, RequestOptions, Routing, Status, registry, standalone,
};

#[derive(Serialize, ToSchema)]
#[schema(as = Exchange)]
pub struct ExchangeView {
    pub id: i64,
    system: String,
    role: Role,
    /// `smev`; for a direct request, `soap11`, `soap12`, `json` or `file`.
    channel: String,
    /// Null if there is no schema for it.
    kind: Option<String>,
    pub state: ExchangeState,
    /// Why it is retrying, stuck, failed, or was rejected by the hub.
    problem: Option<String>,
    flags: Vec<String>,
    /// The request's MessageID.
    message_id: String,
    client_id: Option<String>,
    /// ИдЗапрос.
    request_id: Option<String>,
    /// The other side's mnemonic.
    peer: Option<String>,
    /// The request in /api/v1/messages.
    journal_id: Option<i64>,
    created_at: String,
    updated_at: String,
}

#[derive(Serialize, ToSchema)]
pub struct ExchangeDetail {
    #[serde(flatten)]
    pub exchange: ExchangeView,
    /// Oldest first, as is the timeline.
    messages: Vec<HubMessageView>,
    timeline: Vec<EventView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ExchangeMessage)]
pub struct HubMessageView {
    id: i64,
    /// `in` or `out`.
    direction: &'static str,
    #[serde(rename = "type")]
    message_type: MessageType,
    state: HubMessageState,
    problem: Option<String>,
    message_id: String,
    client_id: Option<String>,
    attempts: i32,
    next_attempt_at: Option<String>,
    created_at: String,
    /// Whether retention has removed all that it said.
    erased: bool,
    /// The business document, as XML.
    content: Option<String>,
    /// The same as JSON, as /api/v1/read gives it. Only an inbox item has it, and only if there is a schema.
    #[schema(value_type = Option<Object>)]
    data: Option<Box<RawValue>>,
    /// It may have reached the hub, and there is no receipt for it.
    receipt_lost: bool,
    /// How many envelopes besides the present one may have reached the hub: see …/attempts/{number}.
    earlier_envelopes: i64,
    /// A registry's records.
    records: Vec<RecordView>,
    findings: Vec<FindingView>,
    personal_signature: Option<String>,
    attachments: Vec<AttachmentView>,
    terms: Option<RequestOptions>,
    routing: Option<Routing>,
    rejections: Vec<Rejection>,
    status: Option<Status>,
    hub_status: Option<HubStatus>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RegistryRecord)]
pub struct RecordView {
    record_id: i32,
    content: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Attachment)]
pub struct AttachmentView {
    /// For /api/v1/attachments/{id}. Null until it has been fetched.
    file: Option<i64>,
    size: Option<i64>,
    name: String,
    mime_type: String,
    /// `mtom` or `ftp`.
    transfer: &'static str,
    /// A CMS in Base64.
    signature: Option<String>,
    record_id: Option<i32>,
    namespace: Option<String>,
    archive: Vec<ArchivedFile>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Event)]
pub struct EventView {
    at: String,
    event: String,
    /// The id of the message that it is about.
    message: Option<i64>,
    detail: Option<String>,
    /// How many times in a row it happened, the last of them at `last_at`.
    times: i32,
    last_at: String,
}

/// News for an application.
#[derive(Serialize, ToSchema)]
#[schema(as = InboxItem)]
pub struct InboxView {
    /// The same at every delivery.
    id: i64,
    /// Also the same at every delivery, and unique among all databases. It is a webhook's webhook-id.
    pub delivery_id: String,
    /// `received`, or `failed` for a message of yours that could not be sent.
    event: &'static str,
    /// Only for the one who has taken it.
    pub lease: Option<String>,
    /// When it may be taken next.
    due_at: Option<String>,
    deliveries: i32,
    /// Why the last attempt to hand it over failed.
    problem: Option<String>,
    /// The flags of its exchange, and of the records that its request became.
    flags: Vec<String>,
    /// What became of each document of a request.
    results: Vec<DocumentResult>,
    exchange: ExchangeView,
    message: HubMessageView,
}

#[derive(Serialize, ToSchema)]
#[schema(as = System)]
pub struct SystemView {
    mnemonic: String,
    version: &'static str,
    url: String,
    certificate: CertificateView,
    hub_certificates: Vec<CertificateView>,
    /// Since the start, by method.
    calls: BTreeMap<String, u64>,
    last_reply_at: Option<String>,
    /// Why the last call failed.
    problem: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Certificate)]
pub struct CertificateView {
    name: String,
    serial: String,
    expires_at: String,
}

impl ExchangeView {
    pub fn of(row: ExchangeRow, lang: Lang) -> Self {
        Self {
            id: row.id,
            system: row.system,
            role: row.role,
            channel: row.channel,
            kind: Some(row.kind).filter(|kind| !kind.is_empty()),
            state: row.state,
            problem: told(row.problem, lang),
            flags: row.flags.split_whitespace().map(str::to_owned).collect(),
            message_id: row.message_id,
            client_id: row.client_id,
            request_id: row.request_id,
            peer: row.peer,
            journal_id: row.journal_id,
            created_at: timestamp(row.created_at),
            updated_at: timestamp(row.updated_at),
        }
    }
}

impl ExchangeDetail {
    pub fn load(db: &mut Db, row: ExchangeRow, lang: Lang) -> StoreResult<Self> {
        let event = |event: Event| EventView {
            at: timestamp(event.first_at),
            event: event.what.name().to_owned(),
            message: event.hub_message_id,
            detail: told(event.detail, lang),
            times: event.times,
            last_at: timestamp(event.last_at),
        };
        let messages = store::hub_messages::of_exchange(db, row.id)?
            .into_iter()
            .map(|hub_message| HubMessageView::load(db, &row, hub_message, lang))
            .collect::<Result<_, _>>()?;
        let timeline = store::events::of_exchange(db, row.id)?.into_iter().map(event).collect();
        Ok(Self { exchange: ExchangeView::of(row, lang), messages, timeline })
    }
}

impl InboxView {
    pub fn load(db: &mut Db, catalogue: &Catalogue, item: &InboxItem, lang: Lang) -> StoreResult<Self> {
        let exchange = store::exchanges::find(db, item.exchange_id)?.ok_or(StoreError::Missing)?;
        let hub_message = store::hub_messages::find(db, item.hub_message_id)?.ok_or(StoreError::Missing)?;
        let event = if hub_message.is_outgoing { "failed" } else { "received" };
        let results = match exchange.journal_id {
            Some(id) if item.is_request => DocumentResult::load(db, id)?,
            _ => Vec::new(),
        };
        let mut message = HubMessageView::load(db, &exchange, hub_message, lang)?;
        message.data = message.content.as_deref().and_then(|xml| as_json(catalogue, xml));
        Ok(Self {
            id: item.id,
            delivery_id: delivery_id(item),
            event,
            lease: None,
            due_at: item.due_at.map(timestamp),
            deliveries: item.attempts,
            problem: told(item.problem.clone(), lang),
            flags: flags_of(db, &exchange)?,
            results,
            exchange: ExchangeView::of(exchange, lang),
            message,
        })
    }
}

/// `None` if there is no schema for it.
fn as_json(catalogue: &Catalogue, xml: &str) -> Option<Box<RawValue>> {
    let made =
        documents::read(FormatSource::Catalogue(catalogue), xml.as_bytes(), None, ReadOptions::default())
            .ok()?;
    serde_json::from_slice(&made.document?.body.into_bytes().ok()?).ok()
}

impl HubMessageView {
    fn load(db: &mut Db, exchange: &ExchangeRow, message: HubMessage, lang: Lang) -> StoreResult<Self> {
        let receipt_lost = has_lost_receipt(exchange, &message);
        let details = Details::load(db, message.id)?;
        let files = store::files::of_message(db, message.id)?;
        let attachments =
            details.block.attachments().iter().cloned().enumerate().map(|(position, each)| AttachmentView {
                file: files.get(position).map(|file| file.id),
                size: files.get(position).map(|file| file.size),
                name: each.name.unwrap_or(each.id),
                mime_type: each.mime_type,
                transfer: if each.by_ftp { "ftp" } else { "mtom" },
                signature: each.signature,
                record_id: each.record_id,
                namespace: each.namespace,
                archive: each.archive,
            });
        let registry = details.xml().filter(|xml| xml.contains("RegistryRecord"));
        let registry = registry.and_then(|xml| Verbatim::parse(xml.as_bytes()).ok());
        let records = registry.iter().flat_map(registry::records).map(|(record_id, record)| RecordView {
            record_id,
            content: registry::document(record).map(standalone),
        });
        let earlier_envelopes =
            if message.is_outgoing { store::envelopes::count_earlier(db, message.id)? } else { 0 };
        let content = details.block.content();
        let body = &details.block.body;
        Ok(Self {
            id: message.id,
            direction: if message.is_outgoing { "out" } else { "in" },
            message_type: message.message_type,
            state: message.state,
            problem: told(message.problem, lang),
            message_id: message.message_id,
            client_id: message.client_id,
            attempts: message.attempts,
            next_attempt_at: if message.lease.is_none() { message.due_at.map(timestamp) } else { None },
            erased: message.is_erased,
            created_at: timestamp(message.created_at),
            content: details.xml().map(str::to_owned),
            data: None,
            receipt_lost,
            earlier_envelopes,
            records: records.collect(),
            findings: details.findings.iter().map(|finding| finding.view(lang)).collect(),
            personal_signature: content.and_then(|content| content.personal_signature.clone()),
            attachments: attachments.collect(),
            terms: details.block.request_options().cloned(),
            routing: details.routing.clone(),
            rejections: if let Body::Rejections(all) = body { all.clone() } else { Vec::new() },
            status: if let Body::Status(status) = body { Some(status.clone()) } else { None },
            hub_status: if let Body::HubStatus(status) = body { Some(status.clone()) } else { None },
        })
    }
}

impl System {
    pub fn view(&self, lang: Lang) -> SystemView {
        let certificate = |Certificate { identity, .. }: &Certificate| CertificateView {
            name: identity.name.clone(),
            serial: identity.serial.clone(),
            expires_at: timestamp(identity.not_after.timestamp_millis()),
        };
        let client = &self.client;
        let health = lock(&self.health);
        SystemView {
            mnemonic: self.mnemonic.clone(),
            version: client.version.name(),
            url: client.address(),
            certificate: certificate(&client.signer.certificate),
            hub_certificates: client.hub.certificates().iter().map(certificate).collect(),
            calls: health.calls.clone(),
            last_reply_at: health.last_reply_at.map(timestamp),
            problem: health.problem.as_ref().map(|problem| problem.get(lang).to_owned()),
        }
    }
}

/// A stored problem in one language.
pub fn told(json: Option<String>, lang: Lang) -> Option<String> {
    serde_json::from_str::<Text>(&json?).ok().map(|text| text.get(lang).to_owned())
}
