//! The part of a message's life that happens inside the transaction. Every request takes it, however it came.

use chrono::DateTime;
use openssl::sha::sha256;

use super::batch::Batch;
use super::displace::{displace_request, displacement, must_yield};
use super::examine::{Examined, start_of};
use super::reply::{DocumentResult, Receipt, Reply, State, Verdict};
use super::request::{IdPlace, Request};
use super::{Channel, mentions};
use crate::store::refusals::Fingerprint;
use crate::store::{
    self, Db, Direction, Message, MessageState, NewBodies, NewMessage, NewRepeat, Packed, StoreResult,
};
use smev_formats::schema::{Finding, Findings, Layer, codes};
use smev_formats::text::{clip, text};
use smev_protocol::soap::{self, Code, Fault};

/// What an ИНН takes in the index of mentions.
const MENTION_BYTES: usize = 64;

/// Stores a request and what became of it. One from the hub has an empty reply, since it is answered later.
pub fn accept(db: &mut Db, examined: &Examined) -> StoreResult<(Verdict, Reply)> {
    let (verdict, reply) = decide(db, examined)?;
    examined.arrival.caller.record(db, "submit", format_args!("/api/v1/messages/{}", verdict.message_id))?;
    Ok((verdict, reply))
}

fn decide(db: &mut Db, examined: &Examined) -> StoreResult<(Verdict, Reply)> {
    let arrival = &examined.arrival;
    let request = match &examined.request {
        Ok(request) => request,
        Err(fault) => return refuse(db, examined, State::Refused, fault.clone()),
    };
    // A test is journalled and answered. No document is taken, and its id stays free.
    if arrival.is_test {
        let findings = request.findings.clone();
        let message_id = add_message(db, examined, State::Test, &findings)?;
        let results =
            request.documents.iter().map(|each| examined.result(each, each.outcome(), None)).collect();
        return finish(
            db,
            examined,
            Verdict { message_id, state: State::Test, results, findings, fault: None },
        );
    }
    let request_id = examined.request_id.as_deref().unwrap_or_default();
    let mut remarks = Findings::default();
    while let Some(first) = store::messages::find_claimant(db, &arrival.owner, request.kind.id(), request_id)?
    {
        let is_same = request.digest.matches(first.digest.as_deref());
        if must_yield(db, first.id, arrival.assurance, is_same)? {
            displace_request(db, request.kind.id(), first.id)?;
            remarks.push(displacement(&request.id_place, first.id));
        } else if is_same {
            return repeat(db, examined, request, &first);
        } else {
            return refuse(db, examined, State::Conflict, conflict(request, request_id, &first));
        }
    }
    let message_id = add_message(db, examined, State::Accepted, &request.findings)?;
    let mut batch = Batch::new(examined, request, message_id, remarks);
    let mut results = Vec::with_capacity(request.documents.len());
    for document in &request.documents {
        let (outcome, record_id) = batch.add(db, document)?;
        results.push(examined.result(document, outcome, record_id));
    }
    let findings = [request.findings.clone(), batch.finish(db)?].concat();
    if findings.len() > request.findings.len() {
        let (errors, warnings) = count(&findings);
        store::messages::recount_findings(db, message_id, errors, warnings)?;
    }
    finish(db, examined, Verdict { message_id, state: State::Accepted, results, findings, fault: None })
}

/// The first response, byte for byte. Over another channel, under ids in another letter case, or once it has been
/// erased, it is written again from the first results.
fn repeat(
    db: &mut Db,
    examined: &Examined,
    request: &Request,
    first: &Message,
) -> StoreResult<(Verdict, Reply)> {
    let arrival = &examined.arrival;
    let repeat = NewRepeat {
        message_id: first.id,
        channel: arrival.channel.name(),
        received_at: arrival.received_at.timestamp_millis(),
        peer: &arrival.caller.peer,
        request_type: &arrival.content_type,
        digest: &sha256(&arrival.body),
    };
    store::bodies::add_repeat(db, &repeat)?;
    let bodies = store::bodies::reply(db, first.id)?;
    let mut results: Vec<DocumentResult> = serde_json::from_str(&bodies.results)?;
    let mut is_spelled_alike = first.request_id == examined.request_id;
    for (result, document) in results.iter_mut().zip(&request.documents) {
        is_spelled_alike &= result.document_id == document.id;
        result.document_id.clone_from(&document.id);
        if result.code.is_empty() {
            result.code = examined.code_in_reply(result.outcome).unwrap_or_default().to_owned();
        }
    }
    let findings = serde_json::from_str(&bodies.findings)?;
    let verdict = Verdict { message_id: first.id, state: State::Repeated, results, findings, fault: None };
    let mut reply = verdict.reply(examined);
    let is_same_channel = first.channel == arrival.channel.name() && arrival.channel != Channel::Hub;
    if is_same_channel && is_spelled_alike && !first.is_erased {
        reply.body = bodies.response.into();
    }
    Ok((verdict, reply))
}

fn conflict(request: &Request, request_id: &str, first: &Message) -> Fault {
    let IdPlace { at, path } = &request.id_place;
    let shown = clip(request_id, 300);
    let number = first.id;
    let when = DateTime::from_timestamp_millis(first.received_at)
        .unwrap_or_default()
        .format("%Y-%m-%d %H:%M:%S UTC");
    let message = text!(
        "Конфликт: запрос «{shown}» уже принят {when} (сообщение {number}) с другим содержимым. Новому содержимому нужен новый идентификатор.",
        "Conflict: the request \"{shown}\" was accepted at {when} (message {number}) with other content. New content needs a new identifier."
    );
    let code = if path.ends_with("ИдФайл") { codes::NAME_TAKEN } else { codes::ALREADY_SUBMITTED };
    let label = text!("Идентификатор запроса", "Request identifier");
    let finding = Finding::new(Layer::Rule, code, *at, message).field(path.clone(), &label);
    Fault::of(Code::Sender, finding.found(request_id))
}

fn refuse(db: &mut Db, examined: &Examined, state: State, fault: Fault) -> StoreResult<(Verdict, Reply)> {
    if examined.arrival.channel != Channel::Hub {
        store::refusals::lock(db)?;
    }
    let message_id = add_message(db, examined, state, &fault.findings)?;
    let findings = fault.findings.clone();
    finish(db, examined, Verdict { message_id, state, results: Vec::new(), findings, fault: Some(fault) })
}

fn add_message(db: &mut Db, examined: &Examined, state: State, findings: &[Finding]) -> StoreResult<i64> {
    let arrival = &examined.arrival;
    let (errors, warnings) = count(findings);
    let message = NewMessage {
        direction: Direction::In,
        kind: arrival.kind_id(),
        channel: arrival.channel.name(),
        request_id: examined.request_id.as_deref(),
        claim: (state == State::Accepted).then_some(1),
        // The hub's sender has been told nothing yet. Its exchange keeps this up to date.
        state: if arrival.channel == Channel::Hub { MessageState::Receiving } else { state.stored() },
        received_at: arrival.received_at.timestamp_millis(),
        peer: &arrival.caller.peer,
        digest: examined.request.as_ref().ok().map(|request| request.digest.bytes()),
        errors,
        warnings,
        system: &arrival.owner.system,
    };
    store::messages::add(db, &message)
}

fn finish(db: &mut Db, examined: &Examined, verdict: Verdict) -> StoreResult<(Verdict, Reply)> {
    let arrival = &examined.arrival;
    let reply = verdict.reply(examined);
    let message_id = verdict.message_id;
    let has_keys = verdict.state == State::Accepted && !verdict.findings.iter().any(Finding::is_error);
    let inns = match &examined.mentions {
        Some(inns) => inns,
        None if has_keys => &Vec::new(),
        // A test or a conflict: some of its documents made no record after all.
        None => &mentions::inns(&arrival.body),
    };
    store::mentions::add(db, message_id, inns)?;
    let bodies = NewBodies {
        message_id,
        request_type: &arrival.content_type,
        request: &examined.body,
        is_whole: arrival.cut_short.is_none(),
        status: reply.status.into(),
        response_type: reply.content_type,
        response: &Packed::new(&reply.body)?,
        findings: &serde_json::to_string(&verdict.findings)?,
        results: &serde_json::to_string(&verdict.results)?,
    };
    // What the hub has delivered is kept whole, since it cannot be asked for again.
    if verdict.fault.is_some() && arrival.channel != Channel::Hub {
        store_refusal(db, examined, bodies, inns.len())?;
    } else {
        store::bodies::add(db, &bodies)?;
    }
    Ok((verdict, reply))
}

/// Keeps the request's start, its size and its digest.
fn store_refusal(
    db: &mut Db,
    examined: &Examined,
    bodies: NewBodies<'_>,
    mentions: usize,
) -> StoreResult<()> {
    let body = &examined.arrival.body;
    let is_cut = start_of(body).len() < body.len();
    // A conflict was valid, so all of it was packed.
    let start =
        if is_cut && examined.request.is_ok() { &Packed::new(start_of(body))? } else { &examined.body };
    let fingerprint = Fingerprint { sha256: sha256(body).to_vec(), size: body.len() as i64 };
    let other_bytes = bodies.response.size() + bodies.findings.len() + mentions * MENTION_BYTES;
    store::refusals::add(
        db,
        bodies.message_id,
        &fingerprint,
        start,
        other_bytes,
        examined.room_for_refusals,
    )?;
    let is_whole = bodies.is_whole && !is_cut;
    store::bodies::add(db, &NewBodies { request: &Packed::default(), is_whole, ..bodies })
}

fn count(findings: &[Finding]) -> (i32, i32) {
    let errors = findings.iter().filter(|finding| finding.is_error()).count();
    (errors as i32, (findings.len() - errors) as i32)
}

impl Verdict {
    /// How the sender is told, on the channel that the request came by.
    fn reply(&self, Examined { arrival, request_id, replies, .. }: &Examined) -> Reply {
        let response = || {
            let results =
                self.results.iter().map(|result| (result.document_id.as_str(), result.code.as_str()));
            arrival.kind.as_ref()?.response(request_id.as_deref().unwrap_or_default(), results)
        };
        let (status, content_type, body) = match (arrival.channel, &self.fault) {
            (Channel::Soap(version), Some(fault)) => {
                (fault.status(version), version.content_type(), fault.envelope(version, arrival.lang))
            }
            (Channel::Soap(version), None) => match response() {
                Some(response) => {
                    let body =
                        soap::envelope(version, &self.findings, arrival.lang, |out| out.element(&response));
                    (200, version.content_type(), body)
                }
                None => (202, version.content_type(), String::new()),
            },
            (Channel::Hub, _) => (0, "application/xml", String::new()),
            (Channel::File | Channel::Json, _) => {
                let receipt = Receipt {
                    message_id: self.message_id,
                    state: self.state.stored().name(),
                    kind: arrival.kind.as_ref().map(|kind| kind.id().to_owned()),
                    request_id: request_id.clone(),
                    results: self.results.clone(),
                    findings: self.findings.iter().map(|finding| finding.view(arrival.lang)).collect(),
                    reply: if self.state == State::Conflict { &replies.if_taken } else { &replies.usual }
                        .clone(),
                };
                let status = match self.state {
                    State::Accepted | State::Repeated | State::Test => 200,
                    State::Conflict => 409,
                    State::Refused => 422,
                };
                (status, "application/json", serde_json::to_string(&receipt).unwrap_or_default())
            }
        };
        let status = arrival.cut_short.as_ref().map_or(status, |(status, _)| *status);
        Reply { message_id: self.message_id, state: self.state, status, content_type, body: body.into() }
    }
}
