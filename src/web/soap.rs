//! `/soap/{kind}`

use std::sync::Arc;

use actix_web::http::Method;
use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse};
use percent_encoding::utf8_percent_encode;

use super::body::Payload;
use super::error::{HttpError, status};
use super::request::{self, decoded, lang};
use super::{AppState, State, direct};
use crate::access::Caller;
use crate::exchange::{Arrival, Channel, Kind, Refusal};
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::text::text;
use smev_protocol::soap::wsdl::{self, UNRESERVED};
use smev_protocol::soap::{self, Code, Fault, Version};

pub async fn submit(state: State, caller: Caller, request: HttpRequest, payload: Payload) -> HttpResponse {
    let receive = async {
        let kind = Some(kind(&state, &request)?);
        // Clients post to the WSDL's own address too, so other parameters are ignored.
        let system = named_system(request.query_string());
        let channel = Channel::Soap(version(&request));
        match direct::arrival(&state, &request, caller, channel, system) {
            Ok(arrival) => direct::receive(&state, Arrival { kind, ..arrival }, payload).await,
            Err(Refusal::Forbidden(reason)) => Err(HttpError::new(403, reason)),
            Err(refusal) => Err(HttpError::new(400, refusal.text())),
        }
    };
    receive.await.unwrap_or_else(|error| fault(&request, error))
}

/// `?wsdl`, `?xsd=NAME` and `?sample`.
pub async fn describe(state: State, request: HttpRequest) -> HttpResponse {
    let text = async {
        let kind = kind(&state, &request)?;
        let address =
            format!("{}/soap/{}", request::origin(&request), utf8_percent_encode(kind.id(), UNRESERVED));
        let is_get = matches!(*request.method(), Method::GET | Method::HEAD);
        let query = if is_get { request.query_string().to_owned() } else { String::new() };
        state.service.offload(move |_| document(&kind, &address, &query)).await?
    };
    match text.await {
        Ok(text) => HttpResponse::Ok().content_type(Version::V11.content_type()).body(text),
        Err(error) => fault(&request, error),
    }
}

pub fn fault(request: &HttpRequest, error: HttpError) -> HttpResponse {
    let version = version(request);
    let fault = Fault::saying(if error.status < 500 { Code::Sender } else { Code::Receiver }, error.message);
    let mut response = HttpResponse::build(status(error.status));
    if error.status == 405 {
        response.insert_header(("Allow", "POST"));
    }
    response.content_type(version.content_type()).body(fault.envelope(version, lang(request)))
}

fn document(kind: &Arc<Kind>, address: &str, query: &str) -> Result<String, HttpError> {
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
            let wanted = decoded(value);
            let files = wsdl::schema_files(&kind.format);
            let file = files.iter().find(|file| wanted.is_empty() || file.name == wanted);
            let missing = text!("У этого вида сведений нет такой схемы.", "This kind has no such schema.");
            Ok(file.ok_or(HttpError::new(404, missing))?.relinked(locate))
        }
        "sample" => {
            let options = SampleOptions { seed: fastrand::u64(..), detail: Detail::Typical, records: None };
            let sample =
                Sample::new(&kind.format, options).map_err(|error| HttpError::verbatim(500, error))?;
            let version = if value == "1.2" { Version::V12 } else { Version::V11 };
            Ok(soap::envelope(version, &[], Default::default(), |out| out.element(&sample.element())))
        }
        _ => Err(HttpError::new(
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

/// The kind is all of the path after `/soap`, so that any wrong address there gets a SOAP fault.
fn kind(state: &AppState, request: &HttpRequest) -> Result<Arc<Kind>, HttpError> {
    let id = decoded(request.match_info().unprocessed().trim_matches('/'));
    state.service.kind(&id).cloned().ok_or_else(|| HttpError::new(404, state.service.no_kind(&id)))
}

/// The SOAP version by the Content-Type, for use before the envelope has been read.
fn version(request: &HttpRequest) -> Version {
    Version::of_content_type(request::header(request, CONTENT_TYPE))
}
