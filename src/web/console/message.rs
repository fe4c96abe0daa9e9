//! A request that came directly: over SOAP, as JSON or as a file.

use minijinja::context;
use minijinja::value::Serde;
use serde_json::Value;

use super::{PageRequest, PageResponse, PageResult, document};
use crate::exchange::queries::messages::{MessageHistory, StoredMessage};
use crate::store::{Flag, HUB_CHANNEL, MessageState};
use smev_formats::documents::{self, FormatSource};
use smev_formats::text::text;

pub fn page(request: &PageRequest) -> PageResult {
    let MessageHistory { stored, line, repeats, exchange_id, handover } =
        request.service().message_history(request.scope(), request.numeric_id()?, request.lang)?;
    let StoredMessage { message, reply: sent, .. } = &stored;
    if message.channel == HUB_CHANNEL
        && let Some(id) = exchange_id
    {
        return Ok(PageResponse::redirect(format!("/exchanges/{id}")));
    }
    let reply = stored.reply_file();
    let reply_bytes = reply.as_ref().and_then(|reply| smev_protocol::crypto::base64(&reply.content));
    let response = reply_bytes.unwrap_or_else(|| indented_if_json(&sent.response));
    let request_view = (!message.is_erased).then(|| {
        let xml = stored.request_xml(request.service());
        document::view_as(request, &xml, &stored.request.body, &stored.findings())
    });
    let context = context! {
        request => request_view,
        handover => Serde(handover),
        response => (!response.is_empty()).then(|| document::view(request, &response, &[])),
        reply_name => reply.map(|reply| reply.name),
        results => Serde(serde_json::from_str::<Value>(&sent.results).unwrap_or_default()),
        http_status => sent.status,
        is_whole => sent.is_whole,
        repeats,
        message => Serde(line),
    };
    Ok(PageResponse::html("message.html", context))
}

pub fn print(request: &PageRequest) -> PageResult {
    let stored = request.unerased_message(request.numeric_id()?)?;
    print_part(request, &stored, &stored.request_xml(request.service()))
}

/// Prints a message's request, or a part of it. Paper shows no flags, so a document that is not real gets a stamp.
pub fn print_part(request: &PageRequest, stored: &StoredMessage, xml: &[u8]) -> PageResult {
    let stamp = if stored.has_flag(Flag::Sandbox) {
        Some(text!(
            "Из песочницы: это не настоящий документ.",
            "From the sandbox: this is not a real document."
        ))
    } else if stored.has_flag(Flag::Test) || stored.message.state == MessageState::Test {
        Some(text!(
            "Тестовое сообщение: это не настоящий документ.",
            "A test message: this is not a real document."
        ))
    } else {
        None
    };
    let against = FormatSource::Catalogue(&request.service().catalogue);
    let stamp = stamp.as_ref().map(|stamp| stamp.get(request.lang));
    let made = crate::memory::metered(|| documents::print_stamped(against, xml, None, request.lang, stamp))?;
    PageResponse::file_or_findings(made?)
}

fn indented_if_json(body: &[u8]) -> Vec<u8> {
    match serde_json::from_slice(body) {
        Ok(json @ Value::Object(_)) => format!("{json:#}").into(),
        _ => body.to_vec(),
    }
}
