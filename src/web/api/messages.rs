//! The journal.

use actix_web::{HttpRequest, web};

use super::{ApiResult, List, json, path_id, stored_kind, window};
use crate::access::Caller;
use crate::exchange::queries::messages::{MessageDetail, MessageView, StoredMessage};
use crate::exchange::{Arrival, Channel, Receipt, ReplyFile};
use crate::store::{ExchangeState, MessageQuery};
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{State, direct, download};
use smev_formats::documents::Document;
use smev_protocol::soap::HttpBody;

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
pub async fn list(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let query = Query::parse(
        &request,
        &["kind", "direction", "request_id", "state", "never_in_inbox", "limit", "cursor"],
    )?;
    let filter = MessageQuery {
        scope: caller.scope().clone(),
        kind: query.get("kind").map(|id| stored_kind(&state, id)),
        direction: query.one_of("direction", &["in", "out"])?,
        request_id: query.owned("request_id"),
        state: query.one_of(
            "state",
            &[&["accepted", "refused", "conflict", "test"], ExchangeState::WORDS].concat(),
        )?,
        never_in_inbox: query.flag("never_in_inbox")?,
    };
    json(List::from(state.service.messages(filter, window(&query)?).await?)).await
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
pub async fn submit(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> ApiResult {
    let query = Query::parse(&request, &["kind", "system"])?;
    let id = query.required("kind")?;
    let kind = Some(state.service.kind(id).cloned().ok_or_else(|| state.service.no_kind(id))?);
    let arrival = direct::arrival(&state, &request, caller, Channel::Json, query.get("system"))?;
    direct::receive(&state, Arrival { kind, ..arrival }, &request, payload).await
}

/// One message, with its results and findings
#[utoipa::path(get, path = "/api/v1/messages/{id}", operation_id = "get_message", params(("id" = i64, Path)),
    responses((status = 200, description = "The message", body = MessageDetail)))]
pub async fn one(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    json(state.service.message_detail(caller.scope().clone(), id, lang).await?).await
}

/// The request, byte for byte as it came
#[utoipa::path(get, path = "/api/v1/messages/{id}/request", operation_id = "get_request", params(("id" = i64, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn request(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let StoredMessage { message, bodies, .. } = unerased(&state, caller, path_id(&request)?).await?;
    let body =
        HttpBody { content_type: bodies.request_type.into(), body: bodies.request.into_owned().into() };
    Ok(download::http_body(&format!("{}-request", message.id), body))
}

/// The response, byte for byte as it went
#[utoipa::path(get, path = "/api/v1/messages/{id}/response", operation_id = "get_response", params(("id" = i64, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn response(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let StoredMessage { message, bodies, .. } = unerased(&state, caller, path_id(&request)?).await?;
    let body =
        HttpBody { content_type: bodies.response_type.into(), body: bodies.response.into_owned().into() };
    Ok(download::http_body(&format!("{}-response", message.id), body))
}

/// The document that a file was answered with, under its own name
#[utoipa::path(get, path = "/api/v1/messages/{id}/reply", operation_id = "get_reply", params(("id" = i64, Path)),
    responses((status = 200, description = "The reply", content_type = "application/xml")))]
pub async fn reply(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let stored = unerased(&state, caller, path_id(&request)?).await?;
    let decode = move || {
        let ReplyFile { name, content, .. } = stored.reply_file()?;
        Some(Document { name, body: smev_protocol::crypto::base64(&content)?.into() })
    };
    state.blocking(decode).await?.map(download::document).ok_or_else(HttpError::not_found)
}

async fn unerased(state: &State, caller: Caller, id: i64) -> Result<StoredMessage, HttpError> {
    let service = state.service.clone();
    let stored = state.blocking(move || service.stored_message(caller.scope(), id)).await??;
    if stored.message.is_erased { Err(HttpError::erased()) } else { Ok(stored) }
}
