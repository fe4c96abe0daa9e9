//! A request that came directly: over SOAP, as JSON or as a file.

use std::borrow::Cow;

use minijinja::context;
use minijinja::value::Serde;
use serde_json::Value;

use super::{Outcome, Problem, Reply, Visit, document};
use crate::exchange::journal::Line;
use crate::exchange::participant::view::ExchangeDetail;
use crate::exchange::{Channel, DOCUMENT_ID, DocumentResult, REQUEST_ID, ReplyFile};
use crate::store::{self, Bodies, HUB_CHANNEL, Message};
use smev_formats::documents::{self, Against};
use smev_formats::schema::Finding;
use smev_formats::text::text;
use smev_formats::xml::Element;

pub fn page(visit: &Visit) -> Outcome {
    let id = visit.number()?;
    let (message, bodies) = load(visit, visit.number()?)?;
    let (exchanges, repeats) = visit.find(|db| {
        Ok(Some((store::exchanges::of_messages(db, &[id])?, store::messages::repeat_count(db, id)?)))
    })?;
    let carrier = exchanges.iter().find(|row| visit.scope().has(&row.system, &row.kind));
    if message.channel == HUB_CHANNEL
        && let Some(exchange) = carrier
    {
        return Ok(Reply::to(format!("/exchanges/{}", exchange.id)));
    }
    let findings: Vec<Finding> = serde_json::from_str(&bodies.findings).unwrap_or_default();
    let receipt: Value = serde_json::from_slice(&bodies.response).unwrap_or_default();
    let reply = serde_json::from_value::<ReplyFile>(receipt["reply"].clone()).ok();
    let response = match reply.as_ref().and_then(|reply| smev_protocol::crypto::base64(&reply.content)) {
        Some(file) => file,
        None if receipt.is_object() => format!("{receipt:#}").into(),
        None => bodies.response.to_vec(),
    };
    let request = (!message.is_erased)
        .then(|| document::view_as(visit, &xml(visit, &message, &bodies), &bodies.request, &findings));
    let mut lines = [Line::from(message)];
    let handover = visit.find(|db| {
        Line::add_records(db, &mut lines)?;
        let own = carrier.filter(|exchange| exchange.is_direct());
        Ok(Some(own.map(|exchange| ExchangeDetail::load(db, exchange.id, visit.lang)).transpose()?.flatten()))
    })?;
    let context = context! {
        request,
        handover => Serde(handover),
        response => (!response.is_empty()).then(|| document::view(visit, &response, &[])),
        reply_name => reply.map(|reply| reply.name),
        results => Serde(serde_json::from_str::<Value>(&bodies.results).unwrap_or_default()),
        http_status => bodies.status,
        is_whole => bodies.is_whole,
        repeats,
        message => Serde(&lines[0]),
    };
    Ok(Reply::page("message.html", context))
}

pub fn print(visit: &Visit) -> Outcome {
    let id = visit.number()?;
    print_part(visit, id, &request(visit, id)?)
}

/// Prints a message's request, or a part of it. Paper has no flags, so one that is not real is stamped.
pub fn print_part(visit: &Visit, id: i64, xml: &[u8]) -> Outcome {
    let (message, exchanges) = visit
        .find(|db| Ok(store::messages::find(db, id)?.zip(Some(store::exchanges::of_messages(db, &[id])?))))?;
    let has = |flag: store::Flag| exchanges.first().is_some_and(|exchange| exchange.has(flag));
    let stamp = if has(store::Flag::Sandbox) {
        Some(text!(
            "Из песочницы: это не настоящий документ.",
            "From the sandbox: this is not a real document."
        ))
    } else if has(store::Flag::Test) || message.state == store::MessageState::Test {
        Some(text!(
            "Тестовое сообщение: это не настоящий документ.",
            "A test message: this is not a real document."
        ))
    } else {
        None
    };
    let against = Against::Catalogue(&visit.service().catalogue);
    let stamp = stamp.as_ref().map(|stamp| stamp.get(visit.lang));
    Reply::made(documents::print_stamped(against, xml, None, visit.lang, stamp)?)
}

/// A message's request as XML.
pub fn request(visit: &Visit, id: i64) -> Result<Vec<u8>, Problem> {
    match load(visit, id)? {
        (Message { is_erased: true, .. }, _) => Err(Problem::new(
            410,
            text!(
                "Содержимое удалено по сроку хранения.",
                "The content has been erased, since its retention time has passed."
            ),
        )),
        (message, bodies) => Ok(xml(visit, &message, &bodies).into_owned()),
    }
}

fn load(visit: &Visit, id: i64) -> Result<(Message, Bodies<'static>), Problem> {
    Ok(visit.find(|db| {
        store::messages::find_within(db, visit.scope(), id)?
            .map(|found| Ok((found, store::messages::bodies(db, id)?)))
            .transpose()
    })?)
}

/// One that came as JSON is written out, if it can be, with the ids that it was stored under.
fn xml<'b>(visit: &Visit, message: &Message, bodies: &'b Bodies<'_>) -> Cow<'b, [u8]> {
    let written = || {
        if message.channel != Channel::Json.name() {
            return None;
        }
        let kind = visit.service().kind(&message.kind)?;
        let (xml, _) = kind.write(&smev_formats::xml::decode_plain(&bodies.request), "").ok()?;
        let mut root = Element::parse(xml.as_bytes(), None).ok()?;
        let results: Vec<DocumentResult> = serde_json::from_str(&bodies.results).ok()?;
        let request_id = root.attributes.iter_mut().filter(|each| each.local == REQUEST_ID);
        let attributes = root.children.iter_mut().flat_map(|child| &mut child.attributes);
        let document_ids = attributes.filter(|each| each.local == DOCUMENT_ID);
        let stored = request_id.zip(&message.request_id);
        for (attribute, id) in stored.chain(document_ids.zip(results.iter().map(|each| &each.document_id))) {
            attribute.value.clone_from(id);
        }
        Some(root.to_markup().into_bytes())
    };
    written().map_or(Cow::Borrowed(&bodies.request), Cow::Owned)
}
