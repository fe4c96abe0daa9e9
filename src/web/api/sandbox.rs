//! Watching and scripting the sandbox.

use actix_web::{FromRequest, HttpRequest, HttpResponse};
use serde::Serialize;
use utoipa::ToSchema;

use super::{ApiResult, List, Paging, json, window};
use crate::exchange::Refusal;
use crate::sandbox::view::{EntryView, SandboxView};
use crate::sandbox::{Notices, Step};
use crate::store::Queue;
use crate::web::body::Payload;
use crate::web::json::parse_json;
use crate::web::request::Query;
use crate::web::{AppState, State, download};

#[derive(Serialize, ToSchema)]
pub struct SentNotices {
    message_ids: Vec<String>,
}

/// The sandbox's participants, routes and queues
#[utoipa::path(get, path = "/api/v1/sandbox", operation_id = "get_sandbox", responses((status = 200, description = "The sandbox", body = SandboxView)))]
pub async fn overview(state: State, request: HttpRequest) -> ApiResult {
    let sandbox = state.sandbox()?.clone();
    Query::parse(&request, &[])?;
    json(state.blocking(move |_| sandbox.overview()).await??).await
}

/// The messages in the sandbox's queues, and those that have passed through
#[utoipa::path(get, path = "/api/v1/sandbox/messages", operation_id = "list_sandbox_messages",
    params(("recipient" = Option<String>, Query), ("queue" = Option<Queue>, Query), Paging),
    responses((status = 200, description = "A page", body = List<EntryView>)))]
pub async fn messages(state: State, request: HttpRequest) -> ApiResult {
    let sandbox = state.sandbox()?.clone();
    let query = Query::extract(&request).await?;
    let queue = query.one_of("queue", Queue::WORDS)?;
    let window = window(&query)?;
    let page = state.blocking(move |_| sandbox.deliveries(query.get("recipient"), queue.as_deref(), window));
    json(List::from(page.await??)).await
}

/// The call that brought a message to the sandbox, byte for byte
#[utoipa::path(get, path = "/api/v1/sandbox/messages/{id}", operation_id = "get_sandbox_message", params(("id" = String, Path, description = "Its MessageID")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn message(state: State, request: HttpRequest) -> ApiResult {
    let sandbox = state.sandbox()?.clone();
    let id = request.match_info().query("id").to_owned();
    let body = state.blocking(move |_| sandbox.stored_call(&id)).await??.ok_or(Refusal::NotFound)?;
    Ok(download::http_body("envelope", body))
}

/// Have the tax office send fictitious death notices
#[utoipa::path(post, path = "/api/v1/sandbox/notices", operation_id = "send_notices", request_body(content = Option<Notices>),
    responses((status = 201, description = "Queued", body = SentNotices)))]
pub async fn notices(state: State, request: HttpRequest, payload: Payload) -> ApiResult {
    let sandbox = state.sandbox()?.clone();
    Query::parse(&request, &[])?;
    let body = state.body(payload).await?;
    let sent = state.blocking(move |_| sandbox.send_notices(&parse_json::<Notices>(&body)?)).await?;
    Ok(HttpResponse::Created().json(SentNotices { message_ids: sent? }))
}

/// The steps that are still to come
#[utoipa::path(get, path = "/api/v1/sandbox/script", operation_id = "get_script", responses((status = 200, description = "The script", body = Vec<Step>)))]
pub async fn script(state: State) -> ApiResult {
    Ok(HttpResponse::Ok().json(state.sandbox()?.script.steps()))
}

/// Add a step: a fault, a delay, a dropped reply or a duplicate delivery for the coming calls
#[utoipa::path(post, path = "/api/v1/sandbox/script", operation_id = "add_script_step", request_body = Step,
    responses((status = 200, description = "The script", body = Vec<Step>)))]
pub async fn add_step(state: State, payload: Payload) -> ApiResult {
    let sandbox = state.sandbox()?.clone();
    let body = state.body(payload).await?;
    let add = move |_: &AppState| -> Result<_, Refusal> {
        sandbox.add_step(parse_json(&body)?)?;
        Ok(sandbox.script.steps())
    };
    Ok(HttpResponse::Ok().json(state.blocking(add).await??))
}

/// Remove every step
#[utoipa::path(delete, path = "/api/v1/sandbox/script", operation_id = "clear_script", responses((status = 204, description = "Done")))]
pub async fn clear_script(state: State) -> ApiResult {
    state.sandbox()?.script.clear();
    Ok(HttpResponse::NoContent().finish())
}
