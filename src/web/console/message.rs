//! A request that came directly: over SOAP, as JSON or as a file.

use std::borrow::Cow;

use minijinja::context;
use minijinja::value::Serde;
use serde_json::Value;

use super::{Outcome, Problem, Reply, Visit, document};
use crate::documents::{self, Against};
use crate::exchange::journal::Line;
use crate::exchange::{Channel, ReplyFile};
use crate::schema::Finding;
use crate::store::{Bodies, Message};
use crate::text::text;

pub fn page(visit: &Visit) -> Outcome {
    let (id, (message, bodies)) = (visit.number()?, load(visit, visit.number()?)?);
    let (exchanges, repeats) = visit.find(|db| Ok(Some((db.exchanges_of(&[id])?, db.repeat_count(id)?))))?;
    let carrier =
        exchanges.iter().filter(|row| visit.scope().has(&row.system, &row.kind)).min_by_key(|row| row.id);
    if let Some(exchange) = carrier.filter(|_| message.channel == crate::exchange::HUB_CHANNEL) {
        return Ok(Reply::to(format!("/exchanges/{}", exchange.id)));
    }
    let findings: Vec<Finding> = serde_json::from_str(&bodies.findings).unwrap_or_default();
    let receipt: Value = serde_json::from_slice(&bodies.response).unwrap_or_default();
    let reply = serde_json::from_value::<ReplyFile>(receipt["reply"].clone()).ok();
    let response = match reply.as_ref().and_then(|reply| crate::crypto::base64(&reply.content)) {
        Some(file) => file,
        None if receipt.is_object() => format!("{receipt:#}").into(),
        None => bodies.response.to_vec(),
    };
    let context = context! {
        request => (!message.is_erased).then(|| document::view_as(visit, &xml(visit, &message, &bodies), &bodies.request, &findings)),
        response => (!response.is_empty()).then(|| document::view(visit, &response, &[])),
        reply_name => reply.map(|reply| reply.name),
        results => Serde(serde_json::from_str::<Value>(&bodies.results).unwrap_or_default()),
        http_status => bodies.status,
        is_whole => bodies.is_whole,
        repeats,
        message => Serde(Line::from(message)),
    };
    Ok(Reply::page("message.html", context))
}

pub fn print(visit: &Visit) -> Outcome {
    let against = Against::Catalogue(&visit.exchange().catalogue);
    Reply::made(documents::print(against, &request(visit, visit.number()?)?[..], None, visit.lang)?)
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
        db.message_within(visit.scope(), id)?.map(|found| Ok((found, db.bodies(id)?))).transpose()
    })?)
}

/// One that came as JSON is written out, if it can be.
fn xml<'b>(visit: &Visit, message: &Message, Bodies { request, .. }: &'b Bodies<'_>) -> Cow<'b, [u8]> {
    let kind = visit.exchange().kind(&message.kind).filter(|_| message.channel == Channel::Json.name());
    let written = kind.and_then(|kind| kind.write(&crate::xml::decode_plain(request), "").ok());
    written.map_or(Cow::Borrowed(request), |(xml, _)| xml.into_bytes().into())
}
