//! An exchange through the hub: its page, and what an operator can do with it.

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{PageRequest, PageResponse, PageResult, document, new_client_id, refused, signature};
use crate::access::Right;
use crate::exchange::participant::{NewAnswer, NewAttachment, Retry, draft_response};
use crate::exchange::queries::exchanges::{ExchangeHistory, HubMessageBody};
use crate::exchange::{Refusal, with_codes_of};
use crate::store::{Flag, HubMessage, MessageType};
use crate::web::error::HttpError;
use smev_formats::text::text;
use smev_protocol::{Rejection, Status};

/// Of a longer exchange, the first message and the latest ones are shown in full.
const MAX_SHOWN: usize = 12;

pub fn page(request: &PageRequest) -> PageResult {
    let ExchangeHistory { row, detail, messages, flags, results: first_results, answers } =
        request.service().exchange_history(request.scope(), request.numeric_id()?, request.lang)?;
    if row.is_direct()
        && let Some(message_id) = row.journal_id
    {
        return Ok(PageResponse::redirect(format!("/messages/{message_id}")));
    }
    let is_shown = |index: usize| index == 0 || index + MAX_SHOWN > messages.len();
    let shown = messages.iter().enumerate().map(|(index, message)| {
        if is_shown(index) { message_view(request, message) } else { Ok(context! {}) }
    });
    let shown = shown.collect::<Result<Value, _>>()?;
    let is_open_request = messages.first().is_some_and(|first| {
        !first.is_outgoing && first.message_type == MessageType::Request && !first.is_erased
    });
    let is_answered = !row.has(Flag::Registry) && messages.iter().any(HubMessage::is_standing_answer);
    let draft = if !first_results.is_empty()
        && let Some(kind) = request.service().kind(&row.kind)
    {
        let request_id = row.request_id.as_deref().unwrap_or_default();
        Some(draft_response(kind, request_id, &first_results, request.state.participant.assurance()))
    } else {
        None
    };
    // A repeat shares the first request's results, and has an answer of its own.
    let results =
        if row.has(Flag::Repeated) { with_codes_of(first_results, &answers) } else { first_results };
    let context = context! {
        exchange => Serde(detail),
        flags => Serde(flags),
        shown,
        is_conflict => row.has(Flag::Conflict) && results.is_empty(),
        results => Serde(results),
        may_answer => is_open_request && !is_answered && request.can(Right::Send),
        draft => draft.unwrap_or_default(),
        client_id => new_client_id(),
    };
    Ok(PageResponse::html("exchange.html", context))
}

pub fn retry(request: &PageRequest) -> PageResult {
    // A browser gives the time without its seconds or its zone.
    let in_moscow = |time: &str| format!("{time}{}+03:00", if time.len() == 16 { ":00" } else { "" });
    let retry = Retry { eol: request.form.get("eol").map(in_moscow) };
    let retried = request.state.participant.retry(&request.caller, request.numeric_id()?, &retry);
    back_to_page(request, "retry", retried)
}

pub fn cancel(request: &PageRequest) -> PageResult {
    back_to_page(request, "cancel", request.state.participant.cancel(&request.caller, request.numeric_id()?))
}

pub fn answer(request: &PageRequest) -> PageResult {
    let id = request.numeric_id()?;
    let sent =
        new_answer(request).and_then(|answer| request.state.participant.answer(&request.caller, id, answer));
    back_to_page(request, "answer", sent.map(drop))
}

fn back_to_page(request: &PageRequest, action: &str, result: Result<(), Refusal>) -> PageResult {
    match result {
        Ok(()) => Ok(PageResponse::redirect(format!("/exchanges/{}?done={action}", request.numeric_id()?))),
        Err(refusal) => refused(request, page, refusal),
    }
}

fn new_answer(PageRequest { form, .. }: &PageRequest) -> Result<NewAnswer, Refusal> {
    let bare = NewAnswer { client_id: form.owned("client_id").unwrap_or_default(), ..NewAnswer::default() };
    let description =
        || form.owned("description").ok_or_else(|| text!("Нужно описание.", "A description is needed."));
    let attachments = form.files.iter().map(|file| NewAttachment {
        content: Some(BASE64_STANDARD.encode(&file.content)),
        name: file.file_name.clone(),
        mime_type: Some(file.content_type.clone()).filter(|given| !given.is_empty()),
        ..NewAttachment::default()
    });
    Ok(match form.get("with") {
        Some("rejection") => {
            let rejection =
                Rejection { code: form.owned("code").unwrap_or_default(), description: description()? };
            NewAnswer { rejections: vec![rejection], ..bare }
        }
        Some("status") => {
            let code = form.number("code")?;
            let code = code.ok_or_else(|| text!("Нужен код статуса.", "The status needs a code."))?;
            let status = Status { code, description: description()?, parameters: Default::default() };
            NewAnswer { status: Some(status), ..bare }
        }
        _ => NewAnswer {
            content: Some(form.owned("content").unwrap_or_default()),
            attachments: attachments.collect(),
            ..bare
        },
    })
}

fn message_view(request: &PageRequest, message: &HubMessage) -> Result<Value, HttpError> {
    let HubMessageBody { details, envelope, has_receipt } = request.service().hub_message_body(message)?;
    Ok(context! {
        document => details.xml().map(|xml| document::view(request, xml.as_bytes(), &details.findings)),
        signatures => envelope.map(|wire| signature::of_envelope(&wire, request.lang)),
        has_receipt,
    })
}
