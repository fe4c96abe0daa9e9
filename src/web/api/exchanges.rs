//! Exchanges through the hub.

use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse, web};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, List, download, parse_json, path_id, path_number, read_json, window};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::view::{ExchangeDetail, ExchangeView, SystemView};
use crate::exchange::participant::{NewAnswer, NewRequest, Participant, Retry, Submitted};
use crate::store::{self, Db, EnvelopePart, ExchangeQuery, ExchangeState, Role, StoreError};
use crate::web::State;
use crate::web::error::{ApiError, status};
use crate::web::request::{self, Query};
use smev_formats::text::text;
use smev_protocol::soap::{Wire, media_type};

#[derive(Serialize, ToSchema)]
#[schema(as = Hub)]
pub struct HubView {
    systems: Vec<SystemView>,
}

/// The information systems, and how their calls to the hub have gone
#[utoipa::path(get, path = "/api/v1/hub", operation_id = "get_hub", responses((status = 200, description = "The systems", body = HubView)))]
pub async fn hub(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let lang = Query::parse(&request, &[])?.lang;
    Ok(HttpResponse::Ok().json(HubView {
        systems: state.participant.systems_of(&caller).map(|system| system.view(lang)).collect(),
    }))
}

/// Search the exchanges through the hub
#[utoipa::path(get, path = "/api/v1/exchanges", operation_id = "list_exchanges",
    params(
        ("system" = Option<String>, Query),
        ("role" = Option<Role>, Query),
        ("kind" = Option<String>, Query),
        ("state" = Option<ExchangeState>, Query),
        ("flag" = Option<String>, Query),
        ("request_id" = Option<String>, Query, description = "ИдЗапрос"),
        ("client_id" = Option<String>, Query, description = "Of the request or of an answer"),
        ("message_id" = Option<String>, Query, description = "Any MessageID that a message of it has, or has had"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 500),
        ("cursor" = Option<String>, Query),
    ),
    responses((status = 200, description = "A page", body = List<ExchangeView>)))]
pub async fn list(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let known = [
        "system",
        "role",
        "kind",
        "state",
        "flag",
        "request_id",
        "client_id",
        "message_id",
        "limit",
        "cursor",
    ];
    let query = Query::parse(&request, &known)?;
    let given = |name: &str| query.get(name).map(str::to_owned);
    let filter = ExchangeQuery {
        scope: caller.scope().clone(),
        system: query.get("system").map(|name| {
            state.participant.system(Some(name)).map_or(name, |system| &system.mnemonic).to_owned()
        }),
        role: query.one_of("role", Role::WORDS)?,
        kind: query.get("kind").map(|id| state.service.kind(id).map_or(id, |kind| kind.id()).to_owned()),
        state: query.one_of("state", ExchangeState::WORDS)?,
        flag: query.one_of("flag", &store::Flag::of_exchanges())?,
        request_id: given("request_id"),
        client_id: given("client_id"),
        message_id: given("message_id").map(|id| id.to_lowercase()),
    };
    let window = window(&query)?;
    let lang = query.lang;
    read_json(&state, &request, move |db| {
        Ok(Some(List::of(store::exchanges::page(db, &filter, window)?, |row| ExchangeView::of(row, lang))))
    })
    .await
}

/// One exchange, with its messages and its timeline
#[utoipa::path(get, path = "/api/v1/exchanges/{id}", operation_id = "get_exchange", params(("id" = i64, Path)),
    responses((status = 200, description = "The exchange", body = ExchangeDetail)))]
pub async fn one(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let id = path_id(&request)?;
    let lang = Query::parse(&request, &[])?.lang;
    read_json(&state, &request, move |db| match store::exchanges::find_within(db, caller.scope(), id)? {
        Some(_) => ExchangeDetail::load(db, id, lang),
        None => Ok(None),
    })
    .await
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
pub async fn send(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let (body, _turn) = state.body(&request, payload).await?;
    let is_json = is_json(&request, &body);
    let query = Query::parse(&request, if is_json { &[] } else { &["client_id", "system", "test"] })?;
    let bare = NewRequest {
        client_id: query.get("client_id").unwrap_or_default().to_owned(),
        system: query.get("system").map(str::to_owned),
        test: query.flag("test")?,
        ..NewRequest::default()
    };
    let submit = move |participant: &Participant| {
        participant
            .request(
                &caller,
                if is_json { parse_json(&body)? } else { NewRequest { content: decode(&body)?, ..bare } },
            )
            .map(outcome)
    };
    act(&state, &request, submit).await
}

/// Answer a request: with content, with rejections, or with an interim status
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/answers", operation_id = "send_answer",
    params(("id" = i64, Path), ("client_id" = Option<String>, Query, description = "For a body of bare XML")),
    request_body(content((NewAnswer = "application/json"), (String = "application/xml"))),
    responses(
        (status = 201, description = "Queued", body = ExchangeDetail),
        (status = 200, description = "The same had been submitted before", body = ExchangeDetail),
        (status = 409, description = "It cannot be answered, or has been", body = ApiError),
        (status = 422, description = "Invalid", body = ApiError)))]
pub async fn answer(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let id = path_id(&request)?;
    let (body, _turn) = state.body(&request, payload).await?;
    let is_json = is_json(&request, &body);
    let query = Query::parse(&request, if is_json { &[] } else { &["client_id"] })?;
    let bare = NewAnswer {
        client_id: query.get("client_id").unwrap_or_default().to_owned(),
        ..NewAnswer::default()
    };
    let submit = move |participant: &Participant| {
        participant
            .answer(
                &caller,
                id,
                if is_json {
                    parse_json(&body)?
                } else {
                    NewAnswer { content: Some(decode(&body)?), ..bare }
                },
            )
            .map(outcome)
    };
    act(&state, &request, submit).await
}

/// Try again, at once, whatever has failed, is stuck or was cancelled
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/retry", operation_id = "retry_exchange", params(("id" = i64, Path)),
    request_body(content = Option<Retry>),
    responses((status = 200, description = "The exchange", body = ExchangeDetail), (status = 409, description = "There is nothing to retry", body = ApiError)))]
pub async fn retry(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> Answer {
    let exchange_id = path_id(&request)?;
    let (body, _turn) = state.body(&request, payload).await?;
    let retry = move |participant: &Participant| {
        participant.retry(&caller, exchange_id, &parse_json::<Retry>(&body)?).map(|()| (exchange_id, false))
    };
    act(&state, &request, retry).await
}

/// Stop working on an exchange
#[utoipa::path(post, path = "/api/v1/exchanges/{id}/cancel", operation_id = "cancel_exchange", params(("id" = i64, Path)),
    responses((status = 200, description = "The exchange", body = ExchangeDetail), (status = 409, description = "It is over, or a message is in transfer", body = ApiError)))]
pub async fn cancel(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let exchange_id = path_id(&request)?;
    act(&state, &request, move |participant| {
        participant.cancel(&caller, exchange_id).map(|()| (exchange_id, false))
    })
    .await
}

/// A message's HTTP body, byte for byte, or the hub's signed receipt for it
///
/// X-Content-Type holds the body's own Content-Type, which a multipart one needs.
#[utoipa::path(get, path = "/api/v1/exchanges/{id}/messages/{message}/{part}", operation_id = "get_envelope",
    params(("id" = i64, Path), ("message" = i64, Path), ("part" = EnvelopePart, Path)),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn wire(part: EnvelopePart, state: State, caller: Caller, request: HttpRequest) -> Answer {
    signed_bytes(&state, caller, &request, part.name(), move |db, id| store::envelopes::find(db, id, part))
        .await
}

/// An envelope that was signed before the message's present one, and that may have reached the hub too
#[utoipa::path(get, path = "/api/v1/exchanges/{id}/messages/{message}/attempts/{number}", operation_id = "get_earlier_envelope",
    params(("id" = i64, Path), ("message" = i64, Path), ("number" = i64, Path, description = "From 1 to the message's earlier_envelopes")),
    responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn attempt(state: State, caller: Caller, request: HttpRequest) -> Answer {
    let number = path_number(&request, "number")?;
    let name = format!("attempt-{number}");
    signed_bytes(&state, caller, &request, &name, move |db, id| {
        store::envelopes::find_earlier(db, id, number)
    })
    .await
}

/// `load` is given the message's id.
async fn signed_bytes(
    state: &State,
    caller: Caller,
    request: &HttpRequest,
    name: &str,
    load: impl FnOnce(&mut Db, i64) -> Result<Option<Wire>, StoreError> + Send + 'static,
) -> Answer {
    let id = path_id(request)?;
    let hub_message_id = path_number(request, "message")?;
    let found = state.service.store.read(move |db| {
        let is_visible = store::exchanges::find_within(db, caller.scope(), id)?.is_some()
            && store::hub_messages::of_exchange(db, id)?.iter().any(|message| message.id == hub_message_id);
        if is_visible { load(db, hub_message_id) } else { Ok(None) }
    });
    let wire = found.await.map_err(|error| ApiError::store(request, &error))?;
    Ok(download(&format!("{hub_message_id}-{name}"), wire.ok_or_else(|| ApiError::not_found(request))?))
}

fn outcome(submitted: Submitted) -> (i64, bool) {
    (submitted.exchange_id, submitted.is_new)
}

/// Does something off the async workers, and shows the exchange as it then is. `action` gives its id, and whether
/// anything was made.
async fn act(
    state: &State,
    request: &HttpRequest,
    action: impl FnOnce(&Participant) -> Result<(i64, bool), Refusal> + Send + 'static,
) -> Answer {
    let participant = state.participant.clone();
    let service = state.service.clone();
    let lang = request::lang(request);
    let work = move || {
        let (exchange_id, is_new) = action(&participant)?;
        let detail = service
            .store
            .read_now(|db| Ok(serde_json::to_vec(&ExchangeDetail::load(db, exchange_id, lang)?)?))?;
        Ok((is_new, detail))
    };
    let (is_new, json) =
        state.blocking(request, work).await?.map_err(|refusal| ApiError::refusal(request, refusal))?;
    Ok(HttpResponse::build(status(if is_new { 201 } else { 200 }))
        .content_type("application/json")
        .body(json))
}

/// curl labels any body as a form unless told otherwise, so the body's start counts too.
fn is_json(request: &HttpRequest, body: &[u8]) -> bool {
    media_type(request::header(request, CONTENT_TYPE)).ends_with("json")
        || body.trim_ascii_start().starts_with(b"{")
}

fn decode(body: &[u8]) -> Result<String, Refusal> {
    Ok(smev_formats::xml::to_utf8(body).map_err(|error| text!("content: {}", "content: {}", error.text()))?)
}
