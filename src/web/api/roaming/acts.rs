//! Sending through roaming, deciding on signatures, and retrying.

use std::sync::Arc;

use actix_web::{HttpRequest, HttpResponse};
use serde::de::DeserializeOwned;

use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::Intake;
use crate::roaming::view::MessageView;
use crate::roaming::{Decision, NewDocument, NewInvitation, NewStep, Roaming, Submitted};
use crate::store::roaming::StepAction;
use crate::web::api::{ApiResult, Id, json_with_status, path_number};
use crate::web::body::Payload;
use crate::web::error::ApiError;
use crate::web::json::parse_json;
use crate::web::request::Query;
use crate::web::{AppState, State};
use smev_formats::text::Lang;

/// Invite a participant, accept its invitation, or break a link
#[utoipa::path(post, path = "/api/v1/roaming/links", operation_id = "send_roaming_invitation", request_body = NewInvitation,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "The flow does not allow it, or the client_id belongs to another message", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn invite(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    submit(&state, query.lang, payload, move |roaming, new| roaming.invite(&caller, &new)).await
}

/// Sign a document and send it
#[utoipa::path(post, path = "/api/v1/roaming/documents", operation_id = "send_roaming_document", request_body = NewDocument,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "There is no link, the ИдФайл has been sent, the client_id belongs to another message, or roaming.trust cannot judge the signature", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn send(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    submit(&state, query.lang, payload, move |roaming, new| roaming.send(&caller, &new)).await
}

/// Take a step on a document: a notice, a signature, a second title, a refusal or an annulment
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/steps", operation_id = "take_roaming_step", params(Id), request_body = NewStep,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "The flow does not allow it, the scans differ and a title has no outcome, or the client_id belongs to another message", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn step(state: State, caller: Caller, Id(id): Id, query: Query, payload: Payload) -> ApiResult {
    let intake = Intake::new(state.service.clone());
    submit(&state, query.lang, payload, move |roaming, new: NewStep| {
        let differences =
            if new.action == StepAction::Title { intake.differences_in_roaming(id)? } else { Vec::new() };
        roaming.step(&caller, id, &new, &differences)
    })
    .await
}

/// Accept a signature that waits: its signer may sign for the participant
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/signatures/{signature}/accept", operation_id = "accept_roaming_signature",
    params(Id, ("signature" = i64, Path)),
    responses((status = 204, description = "Decided"), (status = 409, description = "It awaits no decision", body = ApiError)))]
pub async fn accept_signature(state: State, caller: Caller, Id(id): Id, request: HttpRequest) -> ApiResult {
    let signature = path_number(&request, "signature")?;
    act(&state, move |roaming| roaming.decide(&caller, id, signature, Decision::Accept)).await
}

/// Reject a signature that waits: what it signs does not count
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/signatures/{signature}/reject", operation_id = "reject_roaming_signature",
    params(Id, ("signature" = i64, Path)),
    responses((status = 204, description = "Decided"), (status = 409, description = "It awaits no decision", body = ApiError)))]
pub async fn reject_signature(state: State, caller: Caller, Id(id): Id, request: HttpRequest) -> ApiResult {
    let signature = path_number(&request, "signature")?;
    act(&state, move |roaming| roaming.decide(&caller, id, signature, Decision::Reject)).await
}

/// Send a message again that has failed or awaits its receipt
#[utoipa::path(post, path = "/api/v1/roaming/messages/{id}/retry", operation_id = "retry_roaming_message", params(Id),
    responses((status = 204, description = "Queued"), (status = 409, description = "It is not one to retry", body = ApiError)))]
pub async fn retry_message(state: State, caller: Caller, Id(id): Id) -> ApiResult {
    act(&state, move |roaming| roaming.retry_message(&caller, id)).await
}

/// Try a waiting package, or a failed one of receipts, at once
#[utoipa::path(post, path = "/api/v1/roaming/packages/{id}/retry", operation_id = "retry_roaming_package", params(Id),
    responses((status = 204, description = "Queued"), (status = 409, description = "It is not one to retry", body = ApiError)))]
pub async fn retry_package(state: State, caller: Caller, Id(id): Id) -> ApiResult {
    act(&state, move |roaming| roaming.retry_package(&caller, id)).await
}

async fn submit<N: DeserializeOwned>(
    state: &State,
    lang: Lang,
    payload: Payload,
    action: impl FnOnce(&Arc<Roaming>, N) -> Result<Submitted, Refusal> + Send + 'static,
) -> ApiResult {
    let roaming = state.roaming()?.clone();
    let body = state.body(payload).await?;
    let work = move |_: &AppState| -> Result<_, Refusal> {
        let Submitted { message, is_new } = action(&roaming, parse_json(&body)?)?;
        Ok((is_new, roaming.submitted_message(message, lang)?))
    };
    let (is_new, view) = state.blocking(work).await??;
    json_with_status(if is_new { 201 } else { 200 }, view).await
}

async fn act(
    state: &State,
    action: impl FnOnce(&Arc<Roaming>) -> Result<(), Refusal> + Send + 'static,
) -> ApiResult {
    let roaming = state.roaming()?.clone();
    state.blocking(move |_| action(&roaming)).await??;
    Ok(HttpResponse::NoContent().finish())
}
