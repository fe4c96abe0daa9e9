//! The journal.

use actix_web::{HttpRequest, web};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, List, download, path_id, read_json, window};
use crate::access::Caller;
use crate::exchange::records::timestamp;
use crate::exchange::{Arrival, Channel, DocumentResult, Receipt, ReplyFile};
use crate::store::{self, Bodies, ExchangeRow, ExchangeState, Message, MessageQuery, RecordMarks};
use crate::web::State;
use crate::web::error::ApiError;
use crate::web::request::{Query, arrival, lang};
use smev_formats::documents::Document;
use smev_formats::schema::{Finding, FindingView};
use smev_formats::text::text;
use smev_protocol::soap::Wire;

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
    /// False if the request was refused before all of it was read.
    request_is_whole: bool,
    /// Empty unless it was accepted.
    results: Vec<DocumentResult>,
    findings: Vec<FindingView>,
}

/// Search the journal
#[utoipa::path(get, path = "/api/v1/messages", operation_id = "list_messages",
    params(
        ("kind" = Option<String>, Query),
        ("direction" = Option<String>, Query, description = "in or out"),
        ("request_id" = Option<String>, Query, description = "ИдЗапрос, or a file's ИдФайл"),
        ("state" = Option<String>, Query, description = "accepted, refused, conflict, test, or the state of an exchange"),
        ("never_in_inbox" = Option<bool>, Query, description = "Only the accepted direct requests that version 0.1 stored"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<MessageView>)))]
pub async fn list(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let query = Query::parse(
        &request,
        &["kind", "direction", "request_id", "state", "never_in_inbox", "limit", "cursor"],
    )?;
    let filter = MessageQuery {
        scope: caller.scope().clone(),
        kind: query.get("kind").map(|id| state.service.kind(id).map_or(id, |kind| kind.id()).to_owned()),
        direction: query.one_of("direction", &["in", "out"])?,
        request_id: query.get("request_id").map(str::to_owned),
        state: query.one_of(
            "state",
            &[&["accepted", "refused", "conflict", "test"], ExchangeState::WORDS].concat(),
        )?,
        never_in_inbox: query.flag("never_in_inbox")?,
    };
    let window = window(&query)?;
    read_json(&state, &request, move |db| {
        let page = store::messages::page(db, &filter, window)?;
        let ids: Vec<i64> = page.items.iter().map(|message| message.id).collect();
        let exchanges = store::exchanges::of_messages(db, &ids)?;
        let records = store::records::marks(db, &ids)?;
        Ok(Some(List::of(page, |message| MessageView::of(message, &exchanges, &records))))
    })
    .await
}

/// Take in a kind's request as JSON
///
/// It is stored and processed as it would be over SOAP. Ids that are left out follow from the content, so the same again is a repeat.
#[utoipa::path(post, path = "/api/v1/messages", operation_id = "submit_message",
    params(("kind" = String, Query), ("system" = Option<String>, Query, description = "Whose it is, if there are several")),
    request_body(content = Object, description = "As /api/v1/read gives it"),
    responses(
        (status = 200, description = "Accepted, now or before: X-Message-State says which", body = Receipt),
        (status = 409, description = "This ИдЗапрос has been accepted with other content", body = Receipt),
        (status = 422, description = "Refused", body = Receipt)))]
pub async fn submit(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let query = Query::parse(&request, &["kind", "system"])?;
    let id = query.get("kind").ok_or_else(|| text!("Нужен параметр kind.", "The parameter kind is needed."));
    let kind = id.and_then(|id| state.service.kind(id).cloned().ok_or_else(|| state.service.no_kind(id)));
    let kind = Some(kind.map_err(|message| ApiError::new(400, query.lang, &message))?);
    let arrival = arrival(&state, &request, caller, Channel::Json, query.get("system"));
    let mut arrival = Arrival { kind, ..arrival.map_err(|refusal| ApiError::refusal(&request, refusal))? };
    let _turn = state.bodies.fill(&mut arrival, &request, payload).await;
    crate::web::soap::deliver(&state, arrival).await.map_err(|error| ApiError::store(&request, &error))
}

/// One message, with its results and findings
#[utoipa::path(get, path = "/api/v1/messages/{id}", operation_id = "get_message", params(("id" = i64, Path)),
    responses((status = 200, description = "The message", body = MessageDetail)))]
pub async fn one(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    read_json(&state, &request, move |db| {
        let Some(message) = store::messages::find_within(db, caller.scope(), id)? else { return Ok(None) };
        let bodies = store::messages::bodies(db, id)?;
        let findings: Vec<Finding> = serde_json::from_str(&bodies.findings).unwrap_or_default();
        let is_accepted = matches!(message.state, store::MessageState::Accepted | store::MessageState::Test);
        Ok(Some(MessageDetail {
            message: MessageView::of(
                message,
                &store::exchanges::of_messages(db, &[id])?,
                &store::records::marks(db, &[id])?,
            ),
            status: bodies.status,
            repeats: store::messages::repeat_count(db, id)?,
            request_is_whole: bodies.is_whole,
            results: if is_accepted { serde_json::from_str(&bodies.results)? } else { Vec::new() },
            findings: findings.iter().map(|finding| finding.view(lang)).collect(),
        }))
    })
    .await
}

/// The request, byte for byte as it came
#[utoipa::path(get, path = "/api/v1/messages/{id}/request", operation_id = "get_request", params(("id" = i64, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn request(state: State, caller: Caller, request: HttpRequest) -> Answer {
    raw(state, caller, request, "request", |bodies| Wire {
        content_type: bodies.request_type.into(),
        body: bodies.request.into_owned().into(),
    })
    .await
}

/// The response, byte for byte as it went
#[utoipa::path(get, path = "/api/v1/messages/{id}/response", operation_id = "get_response", params(("id" = i64, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn response(state: State, caller: Caller, request: HttpRequest) -> Answer {
    raw(state, caller, request, "response", |bodies| Wire {
        content_type: bodies.response_type.into(),
        body: bodies.response.into_owned().into(),
    })
    .await
}

/// The document that a file was answered with, under its own name
#[utoipa::path(get, path = "/api/v1/messages/{id}/reply", operation_id = "get_reply", params(("id" = i64, Path)),
    responses((status = 200, description = "The reply", content_type = "application/xml")))]
pub async fn reply(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let pick = |bodies: Bodies<'_>| {
        let mut receipt: serde_json::Value = serde_json::from_slice(&bodies.response).ok()?;
        let ReplyFile { name, content, .. } =
            serde_json::from_value(receipt.get_mut("reply")?.take()).ok()?;
        Some(Document { name, body: smev_protocol::crypto::base64(&content)?.into() })
    };
    let document =
        stored(&state, caller, &request, pick).await?.ok_or_else(|| ApiError::not_found(&request))?;
    Ok(super::made::download(document))
}

async fn raw(
    state: State,
    caller: Caller,
    request: HttpRequest,
    part: &str,
    pick: fn(Bodies<'static>) -> Wire,
) -> Answer {
    Ok(download(&format!("{}-{part}", path_id(&request)?), stored(&state, caller, &request, pick).await?))
}

async fn stored<T: Send + 'static>(
    state: &State,
    caller: Caller,
    request: &HttpRequest,
    pick: fn(Bodies<'static>) -> T,
) -> Result<T, ApiError> {
    let id = path_id(request)?;
    let found = state.service.store.read(move |db| {
        store::messages::find_within(db, caller.scope(), id)?
            .map(|message| Ok((message.is_erased, pick(store::messages::bodies(db, id)?))))
            .transpose()
    });
    match found.await.map_err(|error| ApiError::store(request, &error))? {
        Some((false, picked)) => Ok(picked),
        Some(_) => {
            let message = text!(
                "Содержимое удалено по сроку хранения.",
                "The content has been erased, since its retention time has passed."
            );
            Err(ApiError::new(410, lang(request), &message))
        }
        None => Err(ApiError::not_found(request)),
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
