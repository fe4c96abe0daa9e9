//! What a received letter does to its exchange. Its content is read beforehand, outside the transaction.

use std::sync::Arc;

use super::case::{BROADCAST, CONFLICT, Case, EXPIRED, INVALID, REGISTRY, REPEATED, TEST, UNKNOWN_KIND};
use super::details::Details;
use super::{Participant, System};
use crate::exchange::accept::accept;
use crate::exchange::examine::{Examined, examine};
use crate::exchange::reply::State;
use crate::exchange::{Arrival, Channel, Kind};
use crate::protocol::{Block, Body, Content, Heading, Rejection, id, registry};
use crate::schema::Finding;
use crate::soap::{Code, Fault};
use crate::store::{LetterState, Sort, StoreError};
use crate::text::{Text, clip, text};
use crate::xml::Verbatim;

pub enum Reading {
    /// It has no business document.
    Nothing,
    UnknownKind(Text),
    Request {
        examined: Box<Examined>,
        is_registry: bool,
    },
    Response(Arc<Kind>, Vec<Finding>),
}

impl Participant {
    pub(super) fn read(&self, system: &System, details: &Details) -> Reading {
        let Some(xml) = details.xml() else { return Reading::Nothing };
        let found = Verbatim::parse(xml.as_bytes())
            .map_err(|error| error.text())
            .and_then(|root| Ok((self.exchange.kind_of(&root)?, root)));
        let (kind, root) = match found {
            Ok(found) => found,
            Err(reason) => return Reading::UnknownKind(reason),
        };
        let Some(terms) = details.block.terms() else {
            return Reading::Response(kind.clone(), kind.check(xml));
        };
        let is_answered = details.sort() == Sort::Request
            && kind.answers()
            && root.name.local == kind.format.header.root
            && !details.has_bad_attachment
            && !system.manual_kinds.iter().any(|id| id == kind.id() || id == "*");
        let sender =
            details.metadata.as_ref().and_then(|metadata| metadata.sender.clone()).unwrap_or_default();
        let arrival = Arrival::of_document(
            kind,
            Channel::Hub { is_test: terms.test, is_answered },
            xml.to_owned(),
            sender,
            system.mnemonic.clone(),
        );
        Reading::Request {
            examined: examine(&self.exchange, arrival),
            is_registry: !registry::records(&root).is_empty(),
        }
    }
}

impl Reading {
    pub fn apply(&self, case: &mut Case<'_>, id: i64, details: &Details) -> Result<(), StoreError> {
        let letter = case.letter(id)?;
        (letter.state, letter.problem) = (LetterState::Received, None);
        if let Some(terms) = details.block.terms().filter(|_| details.xml().is_some()) {
            let flags = [
                (TEST, terms.test),
                (EXPIRED, terms.has_expired()),
                (BROADCAST, details.sort() == Sort::Broadcast),
            ];
            flags
                .into_iter()
                .chain([(INVALID, false), (UNKNOWN_KIND, false)])
                .for_each(|(flag, is_on)| case.flag(flag, is_on));
        }
        follow_up(case, id, details)?;
        if is_echo(case, id, details)? {
            case.letter(id)?.is_announced = true;
        }
        match self {
            Self::Nothing => Ok(()),
            Self::UnknownKind(reason) => {
                case.flag(UNKNOWN_KIND, true);
                let state =
                    if details.block.terms().is_some() { LetterState::Held } else { LetterState::Received };
                case.set(id, state, UNKNOWN_KIND, Some(reason))
            }
            Self::Request { examined, is_registry } => {
                case.flag(REGISTRY, *is_registry);
                take_request(case, id, details, examined)
            }
            Self::Response(kind, findings) => {
                kind.id().clone_into(&mut case.exchange.kind);
                case.record_answer(details)?;
                keep_findings(case, id, details, findings, LetterState::Received)
            }
        }
    }
}

impl Case<'_> {
    /// The journal shows a request's first answer.
    pub fn record_answer(&mut self, answer: &Details) -> Result<(), StoreError> {
        self.exchange
            .journal_id
            .zip(answer.xml())
            .map_or(Ok(()), |(id, xml)| self.db.offer_response(id, xml.as_bytes()))
    }
}

/// The same code as a direct call runs decides what is stored and what the answer is.
fn take_request(
    case: &mut Case<'_>,
    id: i64,
    details: &Details,
    examined: &Examined,
) -> Result<(), StoreError> {
    let reply = accept(case.db, examined)?;
    case.exchange.kind = examined.arrival.kind.as_ref().map_or("", |kind| kind.id()).to_owned();
    (case.exchange.journal_id, case.exchange.request_id) =
        (Some(reply.message_id), examined.request_id.clone());
    case.flag(REPEATED, reply.state == State::Repeated);
    case.flag(CONFLICT, reply.state == State::Conflict);
    let findings =
        examined.verdict.as_ref().map_or_else(|fault| &fault.findings, |request| &request.findings);
    // A responder may not reject a request as invalid, since the hub has validated it: our schema may be the wrong one.
    let state = if reply.state == State::Refused { LetterState::Held } else { LetterState::Received };
    keep_findings(case, id, details, findings, state)?;
    let has_answer =
        case.letters.iter().any(|letter| matches!(letter.sort, Sort::Response | Sort::Rejection));
    let Some(to) = details.reply_to.clone().filter(|_| !reply.body.is_empty() && !has_answer) else {
        return Ok(());
    };
    let said = String::from_utf8_lossy(&reply.body).into_owned();
    let body = match reply.state {
        State::Conflict => {
            Body::Rejections(vec![Rejection { code: "FAILURE".to_owned(), description: clip(&said, 3000) }])
        }
        _ => Body::Content(Content { xml: said, ..Content::default() }),
    };
    let answer = Block { message_id: id::new(), heading: Heading::Response { to }, body };
    case.add(&Details::new(answer), LetterState::Queued).map(drop)
}

fn keep_findings(
    case: &mut Case<'_>,
    id: i64,
    details: &Details,
    findings: &[Finding],
    state: LetterState,
) -> Result<(), StoreError> {
    if !findings.is_empty() || !details.findings.is_empty() {
        Details { findings: findings.to_vec(), ..details.clone() }.save(case.db, id)?;
    }
    if state == LetterState::Held || findings.iter().any(Finding::is_error) {
        case.flag(INVALID, true);
        case.set(id, state, INVALID, Some(&Fault::new(Code::Sender, findings.to_vec()).first_error()))?;
    }
    Ok(())
}

/// What a letter says of the earlier one that it names.
fn follow_up(case: &mut Case<'_>, id: i64, details: &Details) -> Result<(), StoreError> {
    let named = details
        .original_message_id
        .as_ref()
        .map(|named| case.db.letter_named(&case.exchange.system, true, named));
    let ours = named.transpose()?.flatten().filter(|letter| letter.exchange_id == case.exchange.id);
    match (&details.block.body, ours) {
        (Body::Cancel(_), _) => {
            case.exchange.is_cancelled = true;
            case.note(
                id,
                "cancelled",
                Some(&text!("Отправитель отозвал запрос.", "The sender has withdrawn the request.")),
            )
        }
        // A word on an id that the letter has since given up changes nothing.
        (Body::HubStatus(status), Some(ours))
            if status.is_refusal() && ours.message_id == status.original_message_id =>
        {
            match ours.state {
                LetterState::Refused => Ok(()),
                _ => case.set(ours.id, LetterState::Refused, "rejected_by_hub", Some(&status.text())),
            }
        }
        (Body::HubStatus(status), _) => case.note(id, "hub_status", Some(&status.text())),
        // It was answered, so it did get through.
        (_, Some(ours))
            if matches!(ours.state, LetterState::Queued | LetterState::Failed | LetterState::Cancelled) =>
        {
            case.set(ours.id, LetterState::Sent, "sent", None)
        }
        _ => Ok(()),
    }
}

/// The hub may put one status into both the response queue and the status queue. The application hears it once.
fn is_echo(case: &mut Case<'_>, id: i64, details: &Details) -> Result<bool, StoreError> {
    let gist = |details: &Details| match &details.block.body {
        Body::HubStatus(status) => Some((status.original_message_id.clone(), status.text())),
        _ => None,
    };
    let Some(own) = gist(details) else { return Ok(false) };
    for other in case.letters.iter().filter(|other| other.sort == Sort::HubStatus && other.id != id) {
        if gist(&Details::load(case.db, other.id)?).as_ref() == Some(&own) {
            return Ok(true);
        }
    }
    Ok(false)
}
