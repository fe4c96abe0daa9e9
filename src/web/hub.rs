//! `/smev/v1.x/ws`: the sandbox hub.

use actix_web::http::Method;
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;
use percent_encoding::utf8_percent_encode;

use super::State;
use super::body::Payload;
use super::error::{HttpError, status};
use super::request::{self, Query};
use crate::sandbox::Address;
use smev_protocol::soap::HttpBody;
use smev_protocol::soap::wsdl::UNRESERVED;
use smev_protocol::{Version, wsdl};

pub async fn route(version: Version, state: State, payload: Payload) -> Result<HttpResponse, HttpError> {
    let request = &payload.request.clone();
    let sandbox = state.sandbox()?.clone();
    // Clients post to the WSDL's own address too.
    let query = Query::parse(request, &["as", "to", "wsdl", "WSDL", "xsd"])?;
    if request.method() != Method::POST {
        return describe(version, request, &query);
    }
    let address = Address { version, caller: query.owned("as"), recipient: query.owned("to") };
    let content_type = payload.content_type();
    let wire = match state.body(payload).await {
        Ok(body) => Ok(HttpBody { content_type, body }),
        Err(error) if error.status == 503 => return Ok(super::soap::fault(request, error)),
        Err(error) => Err(error.message),
    };
    let reply = state.blocking(move |_| sandbox.call(&address, wire, query.lang)).await?;
    if !reply.delay.is_zero() {
        crate::memory::release();
        tokio::time::sleep(reply.delay).await;
    }
    let mut response = HttpResponse::build(status(if reply.is_fault { 500 } else { 200 }));
    response.content_type(reply.wire.content_type);
    // A body that fails is how a handler breaks its connection.
    let broken = stream::once(async { Err::<web::Bytes, _>(std::io::Error::other("dropped by the script")) });
    Ok(if reply.is_dropped { response.streaming(broken) } else { response.body(reply.wire.body) })
}

/// The WSDL's address keeps `as` and `to`, so that a client made from it calls as that participant.
fn describe(version: Version, request: &HttpRequest, query: &Query) -> Result<HttpResponse, HttpError> {
    let address = format!("{}{}", request::origin(request), request.path());
    let parameter = |name| Some(format!("{name}={}", utf8_percent_encode(query.get(name)?, UNRESERVED)));
    let kept: Vec<String> = ["as", "to"].into_iter().filter_map(parameter).collect();
    let endpoint = format!("{address}?{}", kept.join("&"));
    let files = wsdl::schema_files(version);
    super::wsdl::describe(query, &wsdl::service(version), &files, &address, endpoint.trim_end_matches('?'))
}
