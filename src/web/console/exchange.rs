//! An exchange through the hub: its page, and what an operator can do with it.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{Outcome, Problem, Reply, Visit, document, signature};
use crate::access::Right;
use crate::exchange::participant::view::ExchangeDetail;
use crate::exchange::participant::{
    Details, NewAnswer, NewAttachment, Retry, answers_sent, draft_response, flags_of,
};
use crate::exchange::{DocumentResult, Refusal, with_codes_of};
use crate::store::Flag;
use crate::store::{self, Db, EnvelopePart, HubMessage, MessageType, StoreError};
use smev_formats::text::text;
use smev_protocol::{Rejection, Status};

/// Of a longer exchange, the first message and the latest ones are shown in full.
const MAX_SHOWN: usize = 12;

pub fn page(visit: &Visit) -> Outcome {
    let id = visit.number()?;
    let (row, detail, messages) = visit.find(|db| {
        let Some(row) = store::exchanges::find_within(db, visit.scope(), id)? else { return Ok(None) };
        Ok(Some((row, ExchangeDetail::load(db, id, visit.lang)?, store::hub_messages::of_exchange(db, id)?)))
    })?;
    if row.is_direct()
        && let Some(message_id) = row.journal_id
    {
        return Ok(Reply::to(format!("/messages/{message_id}")));
    }
    let is_shown = |index: usize| index == 0 || index + MAX_SHOWN > messages.len();
    let shown = messages
        .iter()
        .enumerate()
        .map(|(index, message)| if is_shown(index) { letter_view(visit, message) } else { Ok(context! {}) });
    let shown = shown.collect::<Result<Value, _>>()?;
    let (flags, first_results, answers) = visit.find(|db| {
        let results = row.journal_id.map(|id| DocumentResult::load(db, id)).transpose()?;
        Ok(Some((flags_of(db, &row)?, results.unwrap_or_default(), answers_sent(db, &messages)?)))
    })?;
    let is_open_request = messages.first().is_some_and(|first| {
        !first.is_outgoing && first.message_type == MessageType::Request && !first.is_erased
    });
    let is_answered = !row.has(Flag::Registry) && messages.iter().any(HubMessage::is_standing_answer);
    let draft = if !first_results.is_empty()
        && let Some(kind) = visit.service().kind(&row.kind)
    {
        let request_id = row.request_id.as_deref().unwrap_or_default();
        Some(draft_response(kind, request_id, &first_results, visit.state.participant.assurance()))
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
        may_answer => is_open_request && !is_answered && visit.can(Right::Send),
        draft => draft.unwrap_or_default(),
        client_id => format!("console-{}", uuid::Uuid::new_v4()),
    };
    Ok(Reply::page("exchange.html", context))
}

pub fn retry(visit: &Visit) -> Outcome {
    // A browser gives the time without its seconds or its zone.
    let eol = visit
        .form
        .get("eol")
        .map(|time| format!("{time}{}+03:00", if time.len() == 16 { ":00" } else { "" }));
    after(visit, "retry", visit.state.participant.retry(&visit.caller, visit.number()?, &Retry { eol }))
}

pub fn cancel(visit: &Visit) -> Outcome {
    after(visit, "cancel", visit.state.participant.cancel(&visit.caller, visit.number()?))
}

pub fn answer(visit: &Visit) -> Outcome {
    let id = visit.number()?;
    let sent = new_answer(visit).and_then(|answer| visit.state.participant.answer(&visit.caller, id, answer));
    after(visit, "answer", sent.map(drop))
}

/// A refusal is shown on the exchange's page, with what was typed.
fn after(visit: &Visit, action: &str, result: Result<(), Refusal>) -> Outcome {
    match result {
        Ok(()) => Ok(Reply::to(format!("/exchanges/{}?done={action}", visit.number()?))),
        Err(refusal) => {
            let page = page(visit)?;
            visit.audit("read")?;
            Ok(page.despite(refusal))
        }
    }
}

fn new_answer(Visit { form, .. }: &Visit) -> Result<NewAnswer, Refusal> {
    use base64::prelude::{BASE64_STANDARD, Engine};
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
            let code = form
                .number("code")?
                .ok_or_else(|| text!("Нужен код статуса.", "The status needs a code."))?;
            NewAnswer {
                status: Some(Status { code, description: description()?, parameters: Default::default() }),
                ..bare
            }
        }
        _ => NewAnswer {
            content: Some(form.owned("content").unwrap_or_default()),
            attachments: attachments.collect(),
            ..bare
        },
    })
}

fn letter_view(visit: &Visit, message: &HubMessage) -> Result<Value, Problem> {
    let load = |db: &mut Db| -> Result<_, StoreError> {
        let has_receipt = store::envelopes::find(db, message.id, EnvelopePart::Receipt)?.is_some();
        Ok(Some((
            Details::load(db, message.id)?,
            store::envelopes::find(db, message.id, EnvelopePart::Envelope)?,
            has_receipt,
        )))
    };
    let (details, envelope, has_receipt) = visit.find(load)?;
    Ok(context! {
        document => details.xml().map(|xml| document::view(visit, xml.as_bytes(), &details.findings)),
        signatures => envelope.map(|wire| signature::of_wire(&wire, visit.lang)),
        has_receipt,
    })
}
