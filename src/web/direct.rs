//! Direct, unsigned requests: over SOAP, as JSON or as a file.

use std::time::Instant;

use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse};

use super::AppState;
use super::body::{self, Payload};
use super::error::{HttpError, status};
use super::request::{header, lang};
use crate::access::Caller;
use crate::exchange::{Arrival, Assurance, Channel, Refusal};
use crate::store::Owner;
use smev_formats::text::{Lang, clip, text};

/// Starts an arrival, which still lacks its kind and its body. `system` is the one that the caller names.
pub fn arrival(
    state: &AppState,
    request: &HttpRequest,
    caller: Caller,
    channel: Channel,
    system: Option<&str>,
) -> Result<Arrival, Refusal> {
    if !state.service.config.takes_direct_calls() {
        return Err(Refusal::Forbidden(text!(
            "Сервис подключён к СМЭВ и не принимает неподписанных запросов от кого угодно. Включите access.enabled или задайте access.allow_direct = true.",
            "The service has a real hub, and takes no unsigned request from just anyone. Turn on access.enabled, or set access.allow_direct = true."
        )));
    }
    let content_type = clip(header(request, CONTENT_TYPE), 300);
    Ok(Arrival { content_type, ..unsigned(state, caller, channel, system, lang(request))? })
}

/// As [`arrival`], with no Content-Type yet, and whether or not the service takes direct calls.
pub fn unsigned(
    state: &AppState,
    caller: Caller,
    channel: Channel,
    system: Option<&str>,
    lang: Lang,
) -> Result<Arrival, Refusal> {
    let system = state.participant.mnemonic_for(&caller, system)?;
    Ok(Arrival {
        kind: None,
        channel,
        assurance: Assurance::Unsigned,
        is_test: false,
        content_type: String::new(),
        body: Default::default(),
        cut_short: None,
        file_name: None,
        owner: Owner { system, sees_unowned: caller.scope().systems.is_empty() },
        caller,
        lang,
        received_at: chrono::Utc::now(),
    })
}

/// Reads the arrival's body, stores the arrival, and gives the reply that was stored with it.
pub async fn receive(
    state: &AppState,
    mut arrival: Arrival,
    payload: Payload,
) -> Result<HttpResponse, HttpError> {
    body::fill(&state.service, &mut arrival, payload).await?;
    let kind = arrival.kind.clone();
    let channel = arrival.channel.name();
    let bytes = arrival.body.len();
    let started = Instant::now();
    let reply = state.participant.receive(arrival).await?;
    tracing::info!(
        "{} id={} kind={} channel={channel} bytes={bytes} status={} ms={}",
        reply.state.name(),
        reply.message_id,
        kind.as_ref().map_or("-", |kind| kind.id()),
        reply.status,
        started.elapsed().as_millis(),
    );
    Ok(HttpResponse::build(status(reply.status))
        .content_type(reply.content_type)
        .insert_header(("X-Message-Id", reply.message_id))
        .insert_header(("X-Message-State", reply.state.name()))
        .body(reply.body))
}
