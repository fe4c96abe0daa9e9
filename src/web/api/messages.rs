//! The journal.

use super::{ApiResult, Id, List, Paging, json, stored_kind, window};
use crate::access::Caller;
use crate::exchange::queries::messages::{MessageDetail, MessageView, StoredMessage};
use crate::exchange::{Arrival, Channel, Receipt, ReplyFile};
use crate::store::{ExchangeState, MessageQuery};
use crate::web::body::Payload;
use crate::web::error::HttpError;
use crate::web::request::Query;
use crate::web::{AppState, State, direct, download, unerased_message};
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
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<MessageView>)))]
pub async fn list(state: State, caller: Caller, query: Query) -> ApiResult {
    let states = [&["accepted", "refused", "conflict", "test"], ExchangeState::WORDS].concat();
    let filter = MessageQuery {
        scope: caller.scope().clone(),
        kind: query.get("kind").map(|id| stored_kind(&state, id)),
        direction: query.one_of("direction", &["in", "out"])?,
        request_id: query.owned("request_id"),
        state: query.one_of("state", &states)?,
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
pub async fn submit(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    let id = query.required("kind")?;
    let kind = Some(state.service.kind(id).cloned().ok_or_else(|| state.service.no_kind(id))?);
    let arrival = direct::arrival(&state, &payload.request, caller, Channel::Json, query.get("system"))?;
    direct::receive(&state, Arrival { kind, ..arrival }, payload).await
}

/// One message, with its results and findings
#[utoipa::path(get, path = "/api/v1/messages/{id}", operation_id = "get_message", params(Id),
    responses((status = 200, description = "The message", body = MessageDetail)))]
pub async fn one(state: State, caller: Caller, Id(id): Id, Query { lang, .. }: Query) -> ApiResult {
    json(state.service.message_detail(caller.scope().clone(), id, lang).await?).await
}

/// The request, byte for byte as it came
///
/// Of a large one that was refused, only the start is kept.
#[utoipa::path(get, path = "/api/v1/messages/{id}/request", operation_id = "get_request", params(Id),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn request(state: State, caller: Caller, Id(id): Id) -> ApiResult {
    Ok(download::http_body(&format!("{id}-request"), unerased(&state, caller, id).await?.request))
}

/// The response, byte for byte as it went
#[utoipa::path(get, path = "/api/v1/messages/{id}/response", operation_id = "get_response", params(Id),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn response(state: State, caller: Caller, Id(id): Id) -> ApiResult {
    let reply = unerased(&state, caller, id).await?.reply;
    let body = HttpBody { content_type: reply.response_type, body: reply.response.into() };
    Ok(download::http_body(&format!("{id}-response"), body))
}

/// The document that a file was answered with, under its own name
#[utoipa::path(get, path = "/api/v1/messages/{id}/reply", operation_id = "get_reply", params(Id),
    responses((status = 200, description = "The reply", content_type = "application/xml")))]
pub async fn reply(state: State, caller: Caller, Id(id): Id) -> ApiResult {
    let stored = unerased(&state, caller, id).await?;
    let decode = move |_: &AppState| {
        let ReplyFile { name, content, .. } = stored.reply_file()?;
        Some(Document { name, body: smev_protocol::crypto::base64(&content)?.into() })
    };
    state.blocking(decode).await?.map(download::document).ok_or_else(HttpError::not_found)
}

async fn unerased(state: &State, caller: Caller, id: i64) -> Result<StoredMessage, HttpError> {
    unerased_message(state.service.stored_message(caller.scope().clone(), id).await?)
}
