//! `/ws`: the official adapter's interface, in SOAP and in JSON.

use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::{Value, json};

use super::State;
use super::body::Payload;
use super::error::{HttpError, status};
use super::handover::Handover;
use super::json::parse_json;
use super::request::{self, Query, header, lang};
use crate::access::{Caller, Right};
use crate::adapter::{self, Call, FAULTS, Method};
use crate::exchange::Refusal;
use smev_formats::text::Text;
use smev_protocol::soap::{self, Code, Fault, HttpBody, Version};

pub const SOAP_PATHS: [&str; 2] = ["/ws", "/ws/SMEVServiceAdapterService"];

struct RenderedReply {
    content_type: &'static str,
    text: String,
    flags: Vec<String>,
    handover: Option<Handover>,
}

pub fn json_path(method: Method) -> String {
    format!("/ws/{method:?}").to_lowercase()
}

pub fn right(method: Method) -> Right {
    match method {
        Method::Send => Right::Send,
        Method::Get => Right::Receive,
        Method::Find => Right::Read,
    }
}

pub async fn describe(request: HttpRequest) -> Result<HttpResponse, HttpError> {
    let query = Query::parse(&request, &["wsdl", "WSDL", "xsd"])?;
    let address = request::origin(&request) + request.path();
    super::wsdl::describe(&query, &adapter::service(), &adapter::schema_files(), &address, &address)
}

pub async fn soap(state: State, caller: Caller, payload: Payload) -> HttpResponse {
    let content_type = payload.content_type();
    let lang = lang(&payload.request);
    serve(&state, payload, move |adapter, body| {
        let wire = HttpBody { content_type, body };
        let unpacked = wire.unpack().map_err(Text::from)?;
        let opened = soap::open(&unpacked.envelope, unpacked.charset.as_deref(), &mut ());
        let version = opened.version.unwrap_or(Version::V11);
        if let Some(fault) = opened.fault {
            return Err(fault.first_error().into());
        }
        let call = Call::from_xml(&wire)?;
        if !caller.grant.has(right(call.method)) {
            return Err(Refusal::Forbidden(right(call.method).lacking()));
        }
        let reply = adapter.call(&caller, &call)?;
        let markup = reply.markup()?;
        let text = soap::envelope(version, &[], lang, |out| out.markup(&markup));
        Ok(RenderedReply::new(adapter, caller, reply, version.content_type(), text))
    })
    .await
}

pub async fn json(method: Method, state: State, caller: Caller, payload: Payload) -> HttpResponse {
    serve(&state, payload, move |adapter, body| {
        let call = Call::from_json(method, &parse_json::<Value>(&body)?)?;
        let reply = adapter.call(&caller, &call)?;
        let text = reply.json().to_string();
        Ok(RenderedReply::new(adapter, caller, reply, "application/json", text))
    })
    .await
}

/// Gives a SystemFault if the call may be sent again, and otherwise a ValidationFault. The codes are this project's own.
pub fn fault(request: &HttpRequest, error: HttpError) -> HttpResponse {
    let HttpError { status: http_status, message: reason, .. } = error;
    let name = if http_status >= 500 { "SystemFault" } else { "ValidationFault" };
    let side = if http_status >= 500 { Code::Receiver } else { Code::Sender };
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
    payload: Payload,
    work: impl FnOnce(&adapter::Adapter, web::Bytes) -> Result<RenderedReply, Refusal> + Send + 'static,
) -> HttpResponse {
    let request = &payload.request.clone();
    let body = match state.body(payload).await {
        Ok(received) => received,
        Err(error) => return fault(request, error),
    };
    match state.blocking(move |state| work(&state.adapter, body)).await {
        Ok(Ok(reply)) => reply.into_response(request),
        Ok(Err(refusal @ (Refusal::Invalid(..) | Refusal::NotFound))) => {
            fault(request, refusal.text().into())
        }
        Ok(Err(refusal)) => fault(request, refusal.into()),
        Err(error) => fault(request, error.into()),
    }
}

impl RenderedReply {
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
