//! Watching and scripting the sandbox.

use actix_web::{HttpRequest, HttpResponse, web};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, List, download, parse_json, read_json, window};
use crate::sandbox::view::{EntryView, SandboxView};
use crate::sandbox::{Notices, Step};
use crate::store::{self, Page, Queue};
use crate::web::State;
use crate::web::error::ApiError;
use crate::web::request::Query;

#[derive(Serialize, ToSchema)]
pub struct SentNotices {
    message_ids: Vec<String>,
}

/// The sandbox's participants, routes and queues
#[utoipa::path(get, path = "/api/v1/sandbox", operation_id = "get_sandbox", responses((status = 200, description = "The sandbox", body = SandboxView)))]
pub async fn overview(state: State, request: HttpRequest) -> Answer {
    let sandbox = state.sandbox(&request)?;
    let _ = Query::parse(&request, &[])?;
    read_json(&state, &request, move |db| sandbox.view(db).map(Some)).await
}

/// The messages in the sandbox's queues, and those that have passed through
#[utoipa::path(get, path = "/api/v1/sandbox/messages", operation_id = "list_sandbox_messages",
    params(("recipient" = Option<String>, Query), ("queue" = Option<Queue>, Query), ("limit" = Option<u32>, Query, minimum = 1, maximum = 500), ("cursor" = Option<String>, Query)),
    responses((status = 200, description = "A page", body = List<EntryView>)))]
pub async fn messages(state: State, request: HttpRequest) -> Answer {
    let _ = state.sandbox(&request)?;
    let query = Query::parse(&request, &["recipient", "queue", "limit", "cursor"])?;
    let queue = query.one_of("queue", Queue::WORDS)?;
    let window = window(&query)?;
    read_json(&state, &request, move |db| {
        let Page { items, total, next } =
            store::sandbox::entries(db, query.get("recipient"), queue.as_deref(), window)?;
        let items = items.into_iter().map(|entry| EntryView::load(db, entry)).collect::<Result<_, _>>()?;
        Ok(Some(List::of(Page { items, total, next }, |view| view)))
    })
    .await
}

/// The call that brought a message to the sandbox, byte for byte
#[utoipa::path(get, path = "/api/v1/sandbox/messages/{id}", operation_id = "get_sandbox_message", params(("id" = String, Path, description = "Its MessageID")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn message(state: State, request: HttpRequest) -> Answer {
    let _ = state.sandbox(&request)?;
    let id = request.match_info().query("id").to_owned();
    let wire = state
        .service
        .store
        .read(move |db| store::sandbox::envelope(db, &id))
        .await
        .map_err(|error| ApiError::store(&request, &error))?;
    Ok(download("envelope", wire.ok_or_else(|| ApiError::not_found(&request))?))
}

/// Have the tax office send fictitious death notices
#[utoipa::path(post, path = "/api/v1/sandbox/notices", operation_id = "send_notices", request_body(content = Option<Notices>),
    responses((status = 201, description = "Queued", body = SentNotices)))]
pub async fn notices(state: State, request: HttpRequest, payload: web::Payload) -> Answer {
    let sandbox = state.sandbox(&request)?;
    let _ = Query::parse(&request, &[])?;
    let (body, _turn) = state.body(&request, payload).await?;
    let sent = state.blocking(&request, move || sandbox.send_notices(&parse_json::<Notices>(&body)?)).await?;
    Ok(HttpResponse::Created()
        .json(SentNotices { message_ids: sent.map_err(|refusal| ApiError::refusal(&request, refusal))? }))
}

/// The steps that are still to come
#[utoipa::path(get, path = "/api/v1/sandbox/script", operation_id = "get_script", responses((status = 200, description = "The script", body = Vec<Step>)))]
pub async fn script(state: State, request: HttpRequest) -> Answer {
    Ok(HttpResponse::Ok().json(state.sandbox(&request)?.script.steps()))
}

/// Add a step: a fault, a delay, a dropped reply or a duplicate delivery for the coming calls
#[utoipa::path(post, path = "/api/v1/sandbox/script", operation_id = "add_script_step", request_body = Step,
    responses((status = 200, description = "The script", body = Vec<Step>)))]
pub async fn add_step(state: State, request: HttpRequest, payload: web::Payload) -> Answer {
    let sandbox = state.sandbox(&request)?;
    let body = state.body(&request, payload).await?.0;
    let added = state
        .blocking(&request, move || sandbox.add_step(parse_json(&body)?).map(|()| sandbox.script.steps()))
        .await?;
    Ok(HttpResponse::Ok().json(added.map_err(|reason| ApiError::refusal(&request, reason.into()))?))
}

/// Remove every step
#[utoipa::path(delete, path = "/api/v1/sandbox/script", operation_id = "clear_script", responses((status = 204, description = "Done")))]
pub async fn clear_script(state: State, request: HttpRequest) -> Answer {
    state.sandbox(&request)?.script.clear();
    Ok(HttpResponse::NoContent().finish())
}
