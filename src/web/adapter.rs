//! `/ws`: the official adapter's interface, in SOAP and in JSON.

use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::{Value, json};

use super::State;
use super::api::parse_json;
use super::error::{ApiError, status, unavailable};
use super::handover::Handover;
use super::request::{self, Query, header, lang};
use crate::access::{Caller, Right};
use crate::adapter::{self, Call, FAULTS, Method};
use crate::exchange::Refusal;
use smev_formats::text::Text;
use smev_protocol::soap::{self, Code, Fault, Version, Wire};

pub const SOAP_PATHS: [&str; 2] = ["/ws", "/ws/SMEVServiceAdapterService"];

/// A reply that is ready to leave.
struct Written {
    content_type: &'static str,
    text: String,
    flags: Vec<String>,
    handover: Option<Handover>,
}

pub fn json_path(method: Method) -> String {
    format!("/ws/{method:?}").to_lowercase()
}

pub fn right(method: Method) -> Right {
    [Right::Send, Right::Receive, Right::Read][method as usize]
}

pub async fn describe(request: HttpRequest) -> Result<HttpResponse, ApiError> {
    let query = Query::parse(&request, &["wsdl", "WSDL", "xsd"])?;
    let address = request::origin(&request) + request.path();
    super::hub::description(&query, &adapter::service(), &adapter::schema_files(), [&address; 2])
}

pub async fn soap(state: State, caller: Caller, request: HttpRequest, payload: web::Payload) -> HttpResponse {
    let content_type = header(&request, CONTENT_TYPE).to_owned();
    let lang = lang(&request);
    serve(&state, &request, payload, move |adapter, body| {
        let wire = Wire { content_type, body };
        let unpacked = wire.unpack()?;
        let opened = soap::open(&unpacked.envelope, unpacked.charset.as_deref(), &mut ());
        let version = opened.version.unwrap_or(Version::V11);
        opened.fault.map_or(Ok(()), |fault| Err(fault.first_error()))?;
        let call = Call::from_xml(&wire)?;
        if !caller.grant.has(right(call.method)) {
            return Err(Refusal::Forbidden(right(call.method).lacking()));
        }
        let reply = adapter.call(&caller, &call)?;
        let markup = reply.markup()?;
        let text = soap::envelope(version, &[], lang, |out| out.markup(&markup));
        Ok(Written::new(adapter, caller, reply, version.content_type(), text))
    })
    .await
}

pub async fn json(
    method: Method,
    state: State,
    caller: Caller,
    request: HttpRequest,
    payload: web::Payload,
) -> HttpResponse {
    serve(&state, &request, payload, move |adapter, body| {
        let call = Call::from_json(method, &parse_json::<Value>(&body)?)?;
        let reply = adapter.call(&caller, &call)?;
        let text = reply.json().to_string();
        Ok(Written::new(adapter, caller, reply, "application/json", text))
    })
    .await
}

/// A SystemFault if the same may be sent again, and otherwise a ValidationFault. The codes are this project's own.
pub fn fault(request: &HttpRequest, http_status: u16, reason: Text) -> HttpResponse {
    let (name, side) =
        if http_status >= 500 { ("SystemFault", Code::Receiver) } else { ("ValidationFault", Code::Sender) };
    let code = match http_status {
        401 | 403 | 429 => "ACCESS_DENIED",
        409 => "CONFLICT",
        500.. => "UNAVAILABLE",
        _ => "INVALID",
    };
    let lang = lang(request);
    let version = Version::of_content_type(header(request, CONTENT_TYPE));
    if !SOAP_PATHS.contains(&request.path()) {
        return HttpResponse::build(status(http_status))
            .json(json!({"code": code, "description": reason.get(lang)}));
    }
    let fault = Fault::saying(side, reason.clone());
    let body = fault.envelope_with(version, lang, |out| {
        out.start(name)
            .attribute("xmlns", FAULTS)
            .start("code")
            .text(code)
            .end()
            .start("description")
            .text(reason.get(lang));
    });
    // Generated clients look for a declared fault only under SOAP's own status.
    let http_status = if matches!(http_status, 400 | 409) { fault.status(version) } else { http_status };
    HttpResponse::build(status(http_status)).content_type(version.content_type()).body(body)
}

async fn serve(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
    work: impl FnOnce(&adapter::Adapter, web::Bytes) -> Result<Written, Refusal> + Send + 'static,
) -> HttpResponse {
    let adapter = state.adapter.clone();
    let (body, _turn) = state.bodies.take(request, payload, state.service.config.limits.body_bytes).await;
    let done = match body {
        Ok(body) => state.run(move || work(&adapter, body)).await,
        Err(refusal) => return fault(request, refusal.0, refusal.1),
    };
    match done.unwrap_or_else(|error| Err(error.into())) {
        Ok(written) => written.into_response(request),
        Err(Refusal::Store(error)) => fault(request, 503, unavailable(&error)),
        Err(refusal @ Refusal::Forbidden(_)) => fault(request, 403, refusal.text()),
        Err(refusal @ Refusal::Conflict(_)) => fault(request, 409, refusal.text()),
        Err(refusal) => fault(request, 400, refusal.text()),
    }
}

impl Written {
    fn new(
        adapter: &adapter::Adapter,
        caller: Caller,
        reply: adapter::Reply,
        content_type: &'static str,
        text: String,
    ) -> Self {
        let handover = reply.leased.map(|item| Handover::new(adapter.participant.clone(), caller, item));
        Self { content_type, text, flags: reply.flags, handover }
    }

    fn into_response(self, request: &HttpRequest) -> HttpResponse {
        let mut response = HttpResponse::Ok();
        response.content_type(self.content_type);
        if !self.flags.is_empty() {
            response.insert_header(("X-Message-Flags", self.flags.join(" ")));
        }
        match self.handover {
            Some(handover) => response.body(handover.body(request, self.text)),
            None => response.body(self.text),
        }
    }
}
