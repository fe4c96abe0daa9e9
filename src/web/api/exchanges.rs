//! Exchanges through the hub.

use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse};
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::{ApiResult, Id, List, Paging, json, json_with_status, path_number, stored_kind, window};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::view::{ExchangeDetail, ExchangeView, SystemView};
use crate::exchange::participant::{NewAnswer, NewRequest, Participant, Retry, Submitted};
use crate::exchange::queries::exchanges::WhichEnvelope;
use crate::store::{EnvelopePart, ExchangeQuery, ExchangeState, Role};
use crate::web::body::Payload;
use crate::web::error::{ApiError, HttpError};
use crate::web::json::{parse_json, parse_json_with_document};
use crate::web::request::{self, Query};
use crate::web::{AppState, State, download};
use smev_formats::text::{Lang, text};
use smev_protocol::soap::media_type;

#[derive(Serialize, ToSchema)]
#[schema(as = Hub)]
pub struct HubView {
    systems: Vec<SystemView>,
}

#[derive(Serialize, ToSchema)]
pub struct Retried {
    retried: usize,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[allow(dead_code, reason = "it only describes the parameters that `filter` reads")]
struct Filters {
    system: Option<String>,
    role: Option<Role>,
    kind: Option<String>,
    state: Option<ExchangeState>,
    flag: Option<String>,
    /// ИдЗапрос
    request_id: Option<String>,
    /// Of the request or of an answer
    client_id: Option<String>,
    /// Any MessageID that a message of it has, or has had
    message_id: Option<String>,
}

struct Acted {
    exchange_id: i64,
    /// Whether a message was added, which is answered with 201.
    is_new: bool,
}

/// The information systems, and how their calls to the hub have gone
#[utoipa::path(get, path = "/api/v1/hub", operation_id = "get_hub", responses((status = 200, description = "The systems", body = HubView)))]
pub async fn hub(state: State, caller: Caller, Query { lang, .. }: Query) -> ApiResult {
    let systems = state.participant.systems_of(&caller).map(|system| system.view(lang)).collect();
    Ok(HttpResponse::Ok().json(HubView { systems }))
}

/// Search the exchanges through the hub
#[utoipa::path(get, path = "/api/v1/exchanges", operation_id = "list_exchanges",
    params(
        Filters,
        Paging,
    ),
    responses((status = 200, description = "A page", body = List<ExchangeView>)))]
pub async fn list(state: State, caller: Caller, query: Query) -> ApiResult {
    let filter = filter(&state, &caller, &query)?;
    json(List::from(state.service.exchanges(filter, window(&query)?, query.lang).await?)).await
}

/// One exchange, with its messages and its timeline
#[utoipa::path(get, path = "/api/v1/exchanges/{id}", operation_id = "get_exchange", params(Id),
    responses((status = 200, description = "The exchange", body = ExchangeDetail)))]
pub async fn one(state: State, caller: Caller, Id(id): Id, Query { lang, .. }: Query) -> ApiResult {
    json(state.blocking(move |state| state.service.exchange_detail(caller.scope(), id, lang)).await??).await
}

/// Send a request
///
/// It is validated and stored before the reply, and sent afterwards. The body may also be the bare XML, with the
/// query's parameters.
#[utoipa::path(post, path = "/api/v1/exchanges", operation_id = "send_request",
    params(("client_id" = Option<String>, Query), ("system" = Option<String>, Query), ("test" = Option<bool>, Query)),
    request_body(content((NewRequest = "application/json"), (String = "application/xml"))),
    responses(
        (status = 201, description = "Queued", body = ExchangeDetail),
        (status = 200, description = "The same had been submitted before", body = ExchangeDetail),
        (status = 409, description = "The client_id belongs to another message", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn send(state: State, caller: Caller, request: HttpRequest, payload: Payload) -> ApiResult {
    let body = state.body(payload).await?;
    let is_json = is_json(&request, &body);
    let query = Query::parse(&request, if is_json { &[] } else { &["client_id", "system", "test"] })?;
    let bare = NewRequest {
        client_id: query.owned("client_id").unwrap_or_default(),
        system: query.owned("system"),
        test: query.flag("test")?,
        ..NewRequest::default()
    };
    act(&state, caller, query.lang, move |participant, caller| {
        let new = if is_json {
            parse_json_with_document(&body)?
        } else {
            NewRequest { content: decode(&body)?, ..bare }
        };
        let Submitted { exchange_id, is_new, .. } = participant.request(caller, new)?;
        Ok(Acted { exchange_id, is_new })
    })
    .await
}

/// Answer a request: with content, with rejections, or with an interim status
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/answers", operation_id = "send_answer",
    params(Id, ("client_id" = Option<String>, Query, description = "For a body of bare XML")),
    request_body(content((NewAnswer = "application/json"), (String = "application/xml"))),
    responses(
        (status = 201, description = "Queued", body = ExchangeDetail),
        (status = 200, description = "The same had been submitted before", body = ExchangeDetail),
        (status = 409, description = "It cannot be answered, or has been", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn answer(state: State, caller: Caller, Id(id): Id, payload: Payload) -> ApiResult {
    let request = payload.request.clone();
    let body = state.body(payload).await?;
    let is_json = is_json(&request, &body);
    let query = Query::parse(&request, if is_json { &[] } else { &["client_id"] })?;
    let bare = NewAnswer { client_id: query.owned("client_id").unwrap_or_default(), ..NewAnswer::default() };
    act(&state, caller, query.lang, move |participant, caller| {
        let new = if is_json {
            parse_json_with_document(&body)?
        } else {
            NewAnswer { content: Some(decode(&body)?), ..bare }
        };
        let Submitted { exchange_id, is_new, .. } = participant.answer(caller, id, new)?;
        Ok(Acted { exchange_id, is_new })
    })
    .await
}

/// Try again, at once, whatever has failed, is stuck or was cancelled
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/retry", operation_id = "retry_exchange", params(Id),
    request_body(content = Option<Retry>),
    responses((status = 200, description = "The exchange", body = ExchangeDetail), (status = 409, description = "There is nothing to retry", body = ApiError)))]
pub async fn retry(state: State, caller: Caller, Id(id): Id, payload: Payload) -> ApiResult {
    let lang = request::lang(&payload.request);
    let body = state.body(payload).await?;
    act(&state, caller, lang, move |participant, caller| {
        participant.retry(caller, id, &parse_json::<Retry>(&body)?)?;
        Ok(Acted { exchange_id: id, is_new: false })
    })
    .await
}

/// Retry every exchange that matches the filters
///
/// Those with nothing to retry are passed over, and so are the cancelled ones unless `state` asks for them.
#[utoipa::path(post, path = "/api/v1/exchanges/retry", operation_id = "retry_exchanges", params(Filters),
    request_body(content = Option<Retry>),
    responses((status = 200, description = "How many were retried", body = Retried)))]
pub async fn retry_all(state: State, caller: Caller, query: Query, payload: Payload) -> ApiResult {
    let filter = filter(&state, &caller, &query)?;
    let body = state.body(payload).await?;
    let work = move |state: &AppState| state.participant.retry_all(&caller, &filter, &parse_json(&body)?);
    json(Retried { retried: state.blocking(work).await?? }).await
}

/// Stop working on an exchange
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/cancel", operation_id = "cancel_exchange", params(Id),
    responses((status = 200, description = "The exchange", body = ExchangeDetail), (status = 409, description = "It is over, or a message is in transfer", body = ApiError)))]
pub async fn cancel(state: State, caller: Caller, Id(id): Id, request: HttpRequest) -> ApiResult {
    act(&state, caller, request::lang(&request), move |participant, caller| {
        participant.cancel(caller, id)?;
        Ok(Acted { exchange_id: id, is_new: false })
    })
    .await
}

/// A message's HTTP body, byte for byte, or the hub's signed receipt for it
///
/// X-Content-Type holds the body's own Content-Type, which a multipart one needs.
#[utoipa::path(get, path = "/api/v1/exchanges/{id}/messages/{message}/{part}", operation_id = "get_envelope",
    params(Id, ("message" = i64, Path), ("part" = EnvelopePart, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn wire(part: EnvelopePart, state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    envelope(&state, &caller, &request, part.name(), WhichEnvelope::Current(part)).await
}

/// An envelope that was signed before the message's present one, and that may have reached the hub too
#[utoipa::path(get, path = "/api/v1/exchanges/{id}/messages/{message}/attempts/{number}", operation_id = "get_earlier_envelope",
    params(Id, ("message" = i64, Path), ("number" = i64, Path, description = "From 1 to the message's earlier_envelopes")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn attempt(state: State, caller: Caller, request: HttpRequest) -> ApiResult {
    let number = path_number(&request, "number")?;
    envelope(&state, &caller, &request, &format!("attempt-{number}"), WhichEnvelope::Earlier(number)).await
}

fn filter(state: &State, caller: &Caller, query: &Query) -> Result<ExchangeQuery, HttpError> {
    Ok(ExchangeQuery {
        scope: caller.scope().clone(),
        system: query.get("system").map(|name| {
            state.participant.system(Some(name)).map_or(name, |system| &system.mnemonic).to_owned()
        }),
        role: query.one_of("role", Role::WORDS)?,
        kind: query.get("kind").map(|id| stored_kind(state, id)),
        state: query.one_of("state", ExchangeState::WORDS)?,
        flag: query.one_of("flag", &crate::store::Flag::of_exchanges())?,
        request_id: query.owned("request_id"),
        client_id: query.owned("client_id"),
        message_id: query.get("message_id").map(str::to_lowercase),
    })
}

async fn envelope(
    state: &State,
    caller: &Caller,
    request: &HttpRequest,
    name: &str,
    which: WhichEnvelope,
) -> ApiResult {
    let id = path_number(request, "id")?;
    let hub_message_id = path_number(request, "message")?;
    let body = state.service.envelope(caller.scope().clone(), id, hub_message_id, which).await?;
    Ok(download::http_body(&format!("{hub_message_id}-{name}"), body))
}

/// Runs an action off the async workers, and shows the exchange as it is afterwards.
async fn act(
    state: &State,
    caller: Caller,
    lang: Lang,
    action: impl FnOnce(&Participant, &Caller) -> Result<Acted, Refusal> + Send + 'static,
) -> ApiResult {
    let work = move |state: &AppState| -> Result<_, Refusal> {
        let Acted { exchange_id, is_new } = action(&state.participant, &caller)?;
        Ok((is_new, state.service.exchange_detail(caller.scope(), exchange_id, lang)?))
    };
    let (is_new, detail) = state.blocking(work).await??;
    json_with_status(if is_new { 201 } else { 200 }, detail).await
}

/// curl labels any body as a form unless told otherwise, so the body's start counts too.
fn is_json(request: &HttpRequest, body: &[u8]) -> bool {
    media_type(request::header(request, CONTENT_TYPE)).ends_with("json")
        || body.trim_ascii_start().starts_with(b"{")
}

fn decode(body: &[u8]) -> Result<String, Refusal> {
    Ok(smev_formats::xml::to_utf8(body).map_err(|error| text!("content: {}", "content: {}", error.text()))?)
}
