//! `/soap/{kind}`

use std::sync::Arc;

use actix_web::http::Method;
use actix_web::http::header::{CONTENT_TYPE, HeaderName, HeaderValue};
use actix_web::{HttpRequest, HttpResponse, web};
use percent_encoding::utf8_percent_encode;

use super::error::{status, unavailable};
use super::request::{self, lang};
use super::{AppState, State};
use crate::access::Caller;
use crate::exchange::{Arrival, Channel, Kind, Refusal};
use crate::store::StoreError;
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::text::{Text, text};
use smev_protocol::soap::wsdl::{self, UNRESERVED};
use smev_protocol::soap::{self, Code, Fault, Version};

const MESSAGE_ID: HeaderName = HeaderName::from_static("x-message-id");
const MESSAGE_STATE: HeaderName = HeaderName::from_static("x-message-state");

pub async fn submit(
    state: State,
    caller: Caller,
    request: HttpRequest,
    payload: web::Payload,
) -> HttpResponse {
    let kind = match kind(&state, &request) {
        Ok(kind) => Some(kind),
        Err(message) => return fault(&request, 404, message),
    };
    // Clients post to the WSDL's own address too, so other parameters are let be.
    let system = named_system(request.query_string());
    let mut arrival =
        match request::arrival(&state, &request, caller, Channel::Soap(version(&request)), system) {
            Ok(arrival) => Arrival { kind, ..arrival },
            Err(refusal) => {
                return fault(
                    &request,
                    if matches!(refusal, Refusal::Forbidden(_)) { 403 } else { 400 },
                    refusal.text(),
                );
            }
        };
    let _turn = state.bodies.fill(&mut arrival, &request, payload).await;
    deliver(&state, arrival).await.unwrap_or_else(|error| fault(&request, 503, unavailable(&error)))
}

/// Stores an arrival, and gives the reply that was stored with it.
pub async fn deliver(state: &AppState, arrival: Arrival) -> Result<HttpResponse, StoreError> {
    let kind = arrival.kind.clone();
    let channel = arrival.channel.name();
    let bytes = arrival.body.len();
    let started = std::time::Instant::now();
    let reply = state.participant.receive(arrival).await?;
    let kind = kind.as_ref().map_or("-", |kind| kind.id());
    let state = reply.state.name();
    let id = reply.message_id;
    let code = reply.status;
    let ms = started.elapsed().as_millis() as u64;
    tracing::info!("{state} id={id} kind={kind} channel={channel} bytes={bytes} status={code} ms={ms}");
    Ok(HttpResponse::build(status(reply.status))
        .content_type(HeaderValue::from_static(reply.content_type))
        .insert_header((MESSAGE_ID, reply.message_id))
        .insert_header((MESSAGE_STATE, HeaderValue::from_static(state)))
        .body(reply.body))
}

/// `?wsdl`, `?xsd=NAME` and `?sample`.
pub async fn describe(state: State, request: HttpRequest) -> HttpResponse {
    let (request, kind) = match kind(&state, &request) {
        Ok(kind) => (&request, kind),
        Err(message) => return fault(&request, 404, message),
    };
    let address = format!("{}/soap/{}", request::origin(request), utf8_percent_encode(kind.id(), UNRESERVED));
    let query =
        if matches!(*request.method(), Method::GET | Method::HEAD) { request.query_string() } else { "" }
            .to_owned();
    match state.service.offload(move |_| document(&kind, &address, &query)).await {
        Ok(Ok(text)) => HttpResponse::Ok().content_type(Version::V11.content_type()).body(text),
        Ok(Err((status, message))) => fault(request, status, message),
        Err(error) => fault(request, 503, unavailable(&error)),
    }
}

fn document(kind: &Arc<Kind>, address: &str, query: &str) -> Result<String, (u16, Text)> {
    let locate = |name: &str| format!("{address}?xsd={}", utf8_percent_encode(name, UNRESERVED));
    let asked = query.split('&').find(|pair| !pair.starts_with("system=")).unwrap_or_default();
    let (name, value) = asked.split_once('=').unwrap_or((asked, ""));
    // A client that is made from this WSDL names the same system in its calls.
    let endpoint = match named_system(query) {
        Some(system) => format!("{address}?system={}", utf8_percent_encode(system, UNRESERVED)),
        None => address.to_owned(),
    };
    match name.to_ascii_lowercase().as_str() {
        "wsdl" => Ok(wsdl::write(&kind.format, kind.answers(), &endpoint, locate)),
        "xsd" => {
            let wanted = percent_encoding::percent_decode_str(value).decode_utf8_lossy();
            let file = wsdl::schema_files(&kind.format)
                .into_iter()
                .find(|file| wanted.is_empty() || file.name == wanted);
            file.map(|file| file.relinked(locate)).ok_or_else(|| {
                (404, text!("У этого вида сведений нет такой схемы.", "This kind has no such schema."))
            })
        }
        "sample" => {
            let options = SampleOptions { seed: fastrand::u64(..), detail: Detail::Typical, records: None };
            let sample = Sample::new(&kind.format, options)
                .map_err(|error| (500, Text::verbatim(error.to_string())))?;
            let version = if value == "1.2" { Version::V12 } else { Version::V11 };
            Ok(soap::envelope(version, &[], Default::default(), |out| out.element(&sample.element())))
        }
        _ => Err((
            405,
            text!(
                "Запросы сюда отправляют методом POST. Описание сервиса: {address}?wsdl, пример запроса: {address}?sample.",
                "Requests are sent here by POST. The service is described at {address}?wsdl, and {address}?sample gives a request."
            ),
        )),
    }
}

fn named_system(query: &str) -> Option<&str> {
    query.split('&').find_map(|pair| pair.strip_prefix("system=")).filter(|name| !name.is_empty())
}

/// It is taken from the path here, since the router's patterns cost a regular expression a request.
fn kind(state: &AppState, request: &HttpRequest) -> Result<Arc<Kind>, Text> {
    let id = percent_encoding::percent_decode_str(request.match_info().unprocessed().trim_matches('/'))
        .decode_utf8_lossy();
    state.service.kind(&id).cloned().ok_or_else(|| state.service.no_kind(&id))
}

pub fn fault(request: &HttpRequest, code: u16, message: Text) -> HttpResponse {
    let version = version(request);
    let fault = Fault::saying(if code < 500 { Code::Sender } else { Code::Receiver }, message);
    let mut response = HttpResponse::build(status(code));
    if code == 405 {
        response.insert_header(("Allow", "POST"));
    }
    response.content_type(version.content_type()).body(fault.envelope(version, lang(request)))
}

/// Until the envelope itself has been read.
fn version(request: &HttpRequest) -> Version {
    Version::of_content_type(request::header(request, CONTENT_TYPE))
}
