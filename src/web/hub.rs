//! `/smev/v1.x/ws`: the sandbox hub.

use actix_web::http::Method;
use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;
use percent_encoding::utf8_percent_encode;

use super::State;
use super::error::{ApiError, status};
use super::request::{self, Query};
use crate::sandbox::Address;
use smev_formats::schema::xsd::SchemaFile;
use smev_formats::text::text;
use smev_protocol::soap::service::Service;
use smev_protocol::soap::wsdl::UNRESERVED;
use smev_protocol::soap::{self, Wire};
use smev_protocol::{Version, wsdl};

const NAMES: [&str; 2] = ["as", "to"];

pub async fn route(
    version: Version,
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Result<HttpResponse, ApiError> {
    let sandbox = state.sandbox(&request)?;
    // Clients post to the WSDL's own address too.
    let query = Query::parse(&request, &[&NAMES[..], &["wsdl", "WSDL", "xsd"]].concat())?;
    if request.method() != Method::POST {
        return describe(version, &request, &query);
    }
    let [caller, recipient] = NAMES.map(|name| query.get(name).map(str::to_owned));
    let address = Address { version, caller, recipient };
    let lang = query.lang;
    let (body, _turn) = state.bodies.take(&request, payload, state.service.config.limits.body_bytes).await;
    let wire =
        body.map(|body| Wire { content_type: request::header(&request, CONTENT_TYPE).to_owned(), body });
    let reply = state
        .blocking(&request, move || sandbox.call(&address, wire.map_err(|refusal| refusal.1), lang))
        .await?;
    if !reply.delay.is_zero() {
        tokio::time::sleep(reply.delay).await;
    }
    let mut response = HttpResponse::build(status(if reply.is_fault { 500 } else { 200 }));
    response.content_type(reply.wire.content_type);
    // A body that fails is how a handler breaks its connection.
    let broken = stream::once(async { Err::<web::Bytes, _>(std::io::Error::other("dropped by the script")) });
    Ok(if reply.is_dropped { response.streaming(broken) } else { response.body(reply.wire.body) })
}

/// The WSDL's address keeps `as` and `to`, so that a client made from it calls as that participant.
fn describe(version: Version, request: &HttpRequest, query: &Query) -> Result<HttpResponse, ApiError> {
    let plain = format!("{}{}", request::origin(request), request.path());
    let kept = NAMES
        .iter()
        .filter_map(|name| Some(format!("{name}={}", utf8_percent_encode(query.get(name)?, UNRESERVED))));
    let address = format!("{plain}?{}", kept.collect::<Vec<_>>().join("&"));
    description(
        query,
        &wsdl::service(version),
        &wsdl::schema_files(version),
        [&plain, address.trim_end_matches('?')],
    )
}

/// `?wsdl` and `?xsd=NAME` at the `plain` address. The WSDL sends its clients to `address`.
pub fn description(
    query: &Query,
    service: &Service,
    files: &[SchemaFile],
    [plain, address]: [&str; 2],
) -> Result<HttpResponse, ApiError> {
    let locate = |name: &str| format!("{plain}?xsd={name}");
    let text = match query.get("xsd") {
        Some(name) => files.iter().find(|file| file.name == name).map(|file| file.relinked(locate)),
        None => query.get("wsdl").or(query.get("WSDL")).map(|_| service.wsdl(address, locate)),
    };
    let message = text!(
        "Вызовы сюда отправляют методом POST. Описание сервиса: {plain}?wsdl.",
        "Calls are sent here by POST. The service is described at {plain}?wsdl."
    );
    let text = text.ok_or_else(|| ApiError::new(404, query.lang, &message))?;
    Ok(HttpResponse::Ok().content_type(soap::Version::V11.content_type()).body(text))
}
