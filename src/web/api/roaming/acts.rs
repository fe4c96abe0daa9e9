//! Sending through roaming, deciding on signatures, and retrying.

use std::sync::Arc;

use actix_web::{HttpRequest, HttpResponse, web};
use serde::de::DeserializeOwned;

use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::Intake;
use crate::roaming::view::MessageView;
use crate::roaming::{Decision, NewDocument, NewInvitation, NewStep, Roaming, Submitted};
use crate::store::roaming::StepAction;
use crate::web::State;
use crate::web::api::{ApiResult, json_with_status, path_id, path_number};
use crate::web::error::ApiError;
use crate::web::request::{Query, parse_json};

/// Invite a participant, accept its invitation, or break a link
#[utoipa::path(post, path = "/api/v1/roaming/links", operation_id = "send_roaming_invitation", request_body = NewInvitation,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "The flow does not allow it, or the client_id belongs to another message", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn invite(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> ApiResult {
    submit(&state, &request, payload, move |roaming, new| roaming.invite(&caller, &new)).await
}

/// Sign a document and send it
#[utoipa::path(post, path = "/api/v1/roaming/documents", operation_id = "send_roaming_document", request_body = NewDocument,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "There is no link, the ИдФайл has been sent, the client_id belongs to another message, or roaming.trust cannot judge the signature", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn send(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> ApiResult {
    submit(&state, &request, payload, move |roaming, new| roaming.send(&caller, &new)).await
}

/// Take a step on a document: a notice, a signature, a second title, a refusal or an annulment
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/steps", operation_id = "take_roaming_step", params(("id" = i64, Path)), request_body = NewStep,
    responses(
        (status = 201, description = "Queued", body = MessageView),
        (status = 200, description = "The same had been submitted before", body = MessageView),
        (status = 409, description = "The flow does not allow it, the scans differ and a title has no outcome, or the client_id belongs to another message", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn step(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> ApiResult {
    let id = path_id(&request)?;
    let intake = Intake::new(state.service.clone());
    submit(&state, &request, payload, move |roaming, new: NewStep| {
        let differences =
            if new.action == StepAction::Title { intake.differences_in_roaming(id)? } else { Vec::new() };
        roaming.step(&caller, id, &new, &differences)
    })
    .await
}

/// Accept a signature that waits: its signer may sign for the participant
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/signatures/{signature}/accept", operation_id = "accept_roaming_signature",
    params(("id" = i64, Path), ("signature" = i64, Path)),
    responses((status = 204, description = "Decided"), (status = 409, description = "It awaits no decision", body = ApiError)))]
pub async fn accept_signature(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let signature = path_number(&request, "signature")?;
    act(&state, &request, move |roaming, id| roaming.decide(&caller, id, signature, Decision::Accept)).await
}

/// Reject a signature that waits: what it signs does not count
#[utoipa::path(post, path = "/api/v1/roaming/documents/{id}/signatures/{signature}/reject", operation_id = "reject_roaming_signature",
    params(("id" = i64, Path), ("signature" = i64, Path)),
    responses((status = 204, description = "Decided"), (status = 409, description = "It awaits no decision", body = ApiError)))]
pub async fn reject_signature(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let signature = path_number(&request, "signature")?;
    act(&state, &request, move |roaming, id| roaming.decide(&caller, id, signature, Decision::Reject)).await
}

/// Send a message again that has failed or awaits its receipt
#[utoipa::path(post, path = "/api/v1/roaming/messages/{id}/retry", operation_id = "retry_roaming_message", params(("id" = i64, Path)),
    responses((status = 204, description = "Queued"), (status = 409, description = "It is not one to retry", body = ApiError)))]
pub async fn retry_message(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    act(&state, &request, move |roaming, id| roaming.retry_message(&caller, id)).await
}

/// Try a waiting package, or a failed one of receipts, at once
#[utoipa::path(post, path = "/api/v1/roaming/packages/{id}/retry", operation_id = "retry_roaming_package", params(("id" = i64, Path)),
    responses((status = 204, description = "Queued"), (status = 409, description = "It is not one to retry", body = ApiError)))]
pub async fn retry_package(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    act(&state, &request, move |roaming, id| roaming.retry_package(&caller, id)).await
}

async fn submit<N: DeserializeOwned>(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
    action: impl FnOnce(&Arc<Roaming>, N) -> Result<Submitted, Refusal> + Send + 'static,
) -> ApiResult {
    let lang = Query::parse(request, &[])?.lang;
    let roaming = state.roaming()?.clone();
    let (body, _permit) = state.body(request, payload).await?;
    let work = move || -> Result<_, Refusal> {
        let Submitted { message, is_new } = action(&roaming, parse_json(&body)?)?;
        Ok((is_new, roaming.submitted_message(message, lang)?))
    };
    let (is_new, view) = state.blocking(work).await??;
    json_with_status(if is_new { 201 } else { 200 }, view).await
}

/// `action` is given the path's id.
async fn act(
    state: &State,
    request: &HttpRequest,
    action: impl FnOnce(&Arc<Roaming>, i64) -> Result<(), Refusal> + Send + 'static,
) -> ApiResult {
    let id = path_id(request)?;
    let roaming = state.roaming()?.clone();
    state.blocking(move || action(&roaming, id)).await??;
    Ok(HttpResponse::NoContent().finish())
}
