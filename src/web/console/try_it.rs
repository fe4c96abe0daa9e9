//! `/try`: a sample to edit and to send, directly or through the sandbox. Nothing here reaches a real hub.

use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::listing::Listing;
use super::{PageRequest, PageResponse, PageResult, document, new_client_id};
use crate::access::Right;
use crate::exchange::participant::NewRequest;
use crate::exchange::{Arrival, Channel, Kind, Refusal};
use crate::sandbox::Sandbox;
use crate::web::direct;
use crate::web::error::HttpError;
use smev_formats::documents::Sample;
use smev_formats::schema::Finding;
use smev_formats::text::text;
use smev_formats::xml::Verbatim;
use smev_protocol::soap::{self, Version};

pub fn page(request: &PageRequest) -> PageResult {
    show(request, Value::UNDEFINED)
}

pub fn send(request: &PageRequest) -> PageResult {
    let kind = kind(request)?;
    let xml = request.form.get("xml").unwrap_or_default();
    type Way = fn(&PageRequest, &Arc<Kind>, &str) -> PageResult;
    let (right, send): (Right, Way) = match request.form.get("way") {
        Some("out") => (Right::Send, send_to_tax_office),
        Some("in") => (Right::Sandbox, send_from_tax_office),
        _ => (Right::Submit, send_directly),
    };
    let sent =
        if request.can(right) { send(request, kind, xml) } else { Err(HttpError::new(403, right.lacking())) };
    sent.or_else(|mut error| {
        let findings = std::mem::take(&mut error.findings);
        let listing =
            (!findings.is_empty()).then(|| Listing::around(xml.as_bytes(), &findings, request.lang));
        Ok(show(request, context! { listing => Serde(listing) })?.with_error(error))
    })
}

/// Waits for a request of the sandbox's tax office to be polled.
pub fn arrival(request: &PageRequest) -> PageResult {
    let id = request.form.get("id").unwrap_or_default();
    Ok(match request.service().exchange_named(request.scope(), id)? {
        Some(row) => PageResponse::redirect(format!("/exchanges/{}", row.id)),
        None => PageResponse::html("arrival.html", context! {}),
    })
}

fn show(request: &PageRequest, result: Value) -> PageResult {
    let kind = kind(request)?;
    let options = request.form.sample_options();
    let sample = || Sample::new(&kind.format, options).map(|sample| sample.element().to_markup()).ok();
    let typed = if result.is_undefined() { None } else { request.form.owned("xml") };
    let kinds =
        request.service().kinds.iter().map(|kind| kind.id()).filter(|id| request.scope().has_kind(id));
    let context = context! {
        kind => kind.id(),
        kinds => kinds.collect::<Value>(),
        xml => typed.or_else(sample),
        systems => Serde(request.state.participant.mnemonics_of(&request.caller)),
        is_own_hub => own_sandbox(request).is_ok(),
        result,
    };
    Ok(PageResponse::html("try.html", context))
}

fn kind(request: &PageRequest) -> Result<&Arc<Kind>, HttpError> {
    let service = request.service();
    let named = request.form.get("kind").or(request.scope().kinds.first().map(String::as_str));
    let id = named.unwrap_or(crate::sandbox::NOTICES);
    service.kind(id).ok_or_else(|| HttpError::new(404, service.no_kind(id)))
}

fn own_sandbox(request: &PageRequest) -> Result<&Sandbox, HttpError> {
    request.state.sandbox.as_deref().filter(|sandbox| sandbox.is_own_hub()).ok_or_else(|| {
        text!(
            "Этот сервис работает не с песочницей, и пробы в СМЭВ не уходят.",
            "This service's hub is not the sandbox, and trials are not sent to it."
        )
        .into()
    })
}

fn send_directly(request: &PageRequest, kind: &Arc<Kind>, xml: &str) -> PageResult {
    let PageRequest { state, caller, form, lang, .. } = request;
    let bare = xml
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(xml, |(_, rest)| rest.trim_start());
    let is_envelope = bare
        .split(['>', ' ', '\n'])
        .next()
        .is_some_and(|tag| tag.ends_with(":Envelope") || tag == "<Envelope");
    let body = if is_envelope {
        bare.to_owned()
    } else {
        soap::envelope(Version::V11, &[], request.lang, |out| out.markup(bare))
    };
    let version = if body.contains(Version::V12.namespace()) { Version::V12 } else { Version::V11 };
    let arrival = Arrival {
        kind: Some(kind.clone()),
        // Beside a real hub, a made-up request must not reach the records or the application.
        is_test: request.service().config.has_real_hub(),
        content_type: version.content_type().to_owned(),
        body: body.clone().into(),
        ..direct::unsigned(state, caller.clone(), Channel::Soap(version), form.get("system"), *lang)?
    };
    let reply = request.wait(request.state.participant.receive(arrival))?;
    let findings = request.service().findings_in(reply.message_id, body.as_bytes())?;
    let listing = (!findings.is_empty()).then(|| Listing::around(body.as_bytes(), &findings, request.lang));
    let result = context! {
        id => reply.message_id,
        state => reply.state.name(),
        http_status => reply.status,
        listing => Serde(listing),
        response => (!reply.body.is_empty()).then(|| document::view(request, &reply.body, &[])),
    };
    show(request, result)
}

fn send_to_tax_office(request: &PageRequest, _: &Arc<Kind>, xml: &str) -> PageResult {
    own_sandbox(request)?;
    let new = NewRequest {
        client_id: new_client_id(),
        system: request.form.owned("system"),
        content: xml.to_owned(),
        test: request.form.has("test"),
        ..NewRequest::default()
    };
    let id = request.state.participant.request(&request.caller, new)?.exchange_id;
    Ok(PageResponse::redirect(format!("/exchanges/{id}")))
}

fn send_from_tax_office(request: &PageRequest, kind: &Arc<Kind>, xml: &str) -> PageResult {
    let sandbox = own_sandbox(request)?;
    let findings = kind.check(xml);
    if findings.iter().any(Finding::is_error) {
        return Err(Refusal::of_findings(findings).into());
    }
    let root = Verbatim::parse_in(xml.as_bytes(), Some("utf-8")).map_err(|error| error.text())?;
    let recipient = request.state.participant.system(request.form.get("system"))?.mnemonic.clone();
    request.audit("change")?;
    let requests = vec![smev_protocol::standalone(&root)];
    let ids = sandbox.send_requests(requests, Some(recipient), request.form.has("test"))?;
    Ok(PageResponse::redirect(if request.can(Right::Read) {
        format!("/try/arrival?id={}", ids.concat())
    } else {
        "/sandbox".to_owned()
    }))
}
