//! What a received letter does to its exchange. Its content is read beforehand, outside the transaction.

use std::sync::Arc;

use super::case::Case;
use super::details::Details;
use super::{Participant, System, automatic};
use crate::exchange::accept::accept;
use crate::exchange::examine::{Examined, examine};
use crate::exchange::flags::{BROADCAST, CONFLICT, EXPIRED, INVALID, REGISTRY, REPEATED, TEST, UNKNOWN_KIND};
use crate::exchange::reply::{State, Verdict};
use crate::exchange::survey::change_state;
use crate::exchange::{Arrival, Kind, Outcome};
use crate::store::{ExchangeState, LetterState, Sort, StoreError};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::{Code, Fault};
use smev_protocol::{Block, Body, Heading, id, registry};

pub enum Reading {
    /// It has no business document.
    Nothing,
    UnknownKind(Text),
    Request {
        examined: Box<Examined>,
        is_registry: bool,
        /// Whether the service may answer it by itself.
        is_automatic: bool,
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
        let is_automatic = details.sort() == Sort::Request
            && root.name.local == kind.format.header.root
            && !details.has_bad_attachment
            && system.answers_by_itself(&kind);
        let sender =
            details.metadata.as_ref().and_then(|metadata| metadata.sender.clone()).unwrap_or_default();
        let arrival = Arrival {
            is_test: terms.test,
            ..Arrival::from_hub(kind, self.assurance(), xml.to_owned(), sender, system.mnemonic.clone())
        };
        Reading::Request {
            examined: examine(&self.exchange, arrival),
            is_registry: !registry::records(&root).is_empty(),
            is_automatic,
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
            Self::Request { examined, is_registry, is_automatic } => {
                case.flag(REGISTRY, *is_registry);
                take_request(case, id, details, examined, *is_automatic)
            }
            Self::Response(kind, findings) => {
                kind.id().clone_into(&mut case.exchange.kind);
                // The journal shows the first answer to a request of ours.
                if let Some((journal_id, xml)) = case.exchange.journal_id.zip(details.xml()) {
                    case.db.offer_response(journal_id, xml.as_bytes())?;
                }
                keep_findings(case, id, details, findings)?;
                note_errors(case, id, findings, LetterState::Received)
            }
        }
    }
}

/// The same code as a direct call runs decides what is stored.
fn take_request(
    case: &mut Case<'_>,
    id: i64,
    details: &Details,
    examined: &Examined,
    is_automatic: bool,
) -> Result<(), StoreError> {
    // A request that was stuck is journalled anew when it is retried.
    if let Some(earlier) = case.exchange.journal_id.map(|id| case.db.message(id)).transpose()?.flatten() {
        change_state(case.db, &earlier, ExchangeState::Superseded.name())?;
    }
    let (verdict, _) = accept(case.db, examined)?;
    case.exchange.kind = examined.arrival.kind.as_ref().map_or("", |kind| kind.id()).to_owned();
    case.exchange.journal_id = Some(verdict.message_id);
    case.exchange.request_id.clone_from(&examined.request_id);
    let has_conflict = verdict.results.iter().any(|result| result.outcome == Outcome::Conflict);
    case.flag(REPEATED, verdict.state == State::Repeated);
    case.flag(CONFLICT, verdict.state == State::Conflict || has_conflict);
    let request = match &examined.request {
        Ok(request) => request,
        // A responder may not reject a request as invalid, since the hub has validated it: our schema may be the wrong one.
        Err(fault) => {
            keep_findings(case, id, details, &fault.findings)?;
            return note_errors(case, id, &fault.findings, LetterState::Held);
        }
    };
    let findings = if verdict.findings.is_empty() { &request.findings } else { &verdict.findings };
    keep_findings(case, id, details, findings)?;
    note_errors(case, id, &request.findings, LetterState::Received)?;

    let Some(to) = details.reply_to.clone() else { return Ok(()) };
    if !is_automatic || case.letters.iter().any(|letter| letter.is_answer()) || first_waits(case, &verdict)? {
        return Ok(());
    }
    let request_id = examined.request_id.as_deref().unwrap_or_default();
    let body = match automatic::answer(&request.kind, request_id, &verdict, examined.arrival.assurance) {
        Ok(body) => body,
        Err(reason) => return case.set(id, LetterState::Received, "needs_answer", Some(&reason)),
    };
    if !is_news(case, details, &verdict)? {
        case.letter(id)?.is_announced = true;
    }
    let answer = Block { message_id: id::new(), heading: Heading::Response { to }, body };
    case.add(&Details::new(answer), LetterState::Queued).map(drop)
}

/// The service does not answer a repeat of a request that somebody else has yet to answer.
fn first_waits(case: &mut Case<'_>, verdict: &Verdict) -> Result<bool, StoreError> {
    if verdict.state != State::Repeated {
        return Ok(false);
    }
    let first = case.db.message(verdict.message_id)?.ok_or(StoreError::Missing)?;
    Ok(first.state == ExchangeState::Waiting.name())
}

/// Whether the application is to get a request that the service has answered by itself.
fn is_news(case: &mut Case<'_>, details: &Details, verdict: &Verdict) -> Result<bool, StoreError> {
    Ok(match verdict.state {
        State::Accepted => true,
        State::Test | State::Conflict | State::Refused => false,
        // Files are not part of what makes a repeat, and a direct request of version 0.1 was never handed over.
        State::Repeated => {
            !details.block.attachments().is_empty() || case.db.exchanges_of(&[verdict.message_id])?.is_empty()
        }
    })
}

fn keep_findings(
    case: &mut Case<'_>,
    id: i64,
    details: &Details,
    findings: &[Finding],
) -> Result<(), StoreError> {
    if findings.is_empty() && details.findings.is_empty() {
        return Ok(());
    }
    Details { findings: findings.to_vec(), ..details.clone() }.save(case.db, id)
}

fn note_errors(
    case: &mut Case<'_>,
    id: i64,
    findings: &[Finding],
    state: LetterState,
) -> Result<(), StoreError> {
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
                _ => {
                    case.letter(ours.id)?.lacks_receipt = false;
                    case.set(ours.id, LetterState::Refused, "rejected_by_hub", Some(&status.text()))
                }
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
