//! What a received message does to its exchange. Its content is read beforehand, outside the transaction.

use std::sync::Arc;

use super::automatic::Automatic;
use super::details::Details;
use super::transaction::ExchangeTx;
use super::{Participant, System, automatic};
use crate::exchange::accept::accept;
use crate::exchange::examine::{Examined, examine};
use crate::exchange::reply::{State, Verdict};
use crate::exchange::{Arrival, Kind, Outcome};
use crate::store::{
    self, EventType, Flag, HubMessageState, MessageState, MessageType, StoreError, StoreResult,
};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::{Code, Fault};
use smev_protocol::{Body, MessageHeader, SenderProvidedData, id, registry};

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
    pub(super) fn read(&self, system: &System, details: &Details) -> StoreResult<Reading> {
        let Some(xml) = details.xml() else { return Ok(Reading::Nothing) };
        let root = match Verbatim::parse(xml.as_bytes()) {
            Ok(root) => root,
            Err(error) => return Ok(Reading::UnknownKind(error.text())),
        };
        let kind = match self.service.kind_of(&root) {
            Ok(kind) => kind,
            Err(error) => return Ok(Reading::UnknownKind(error.0)),
        };
        let Some(terms) = details.block.request_options() else {
            return Ok(Reading::Response(kind.clone(), kind.check(xml)));
        };
        let is_automatic = details.message_type() == MessageType::Request
            && root.name.local == kind.format.header.root
            && !details.has_bad_attachment
            && system.answers_by_itself(&kind);
        let sender =
            details.metadata.as_ref().and_then(|metadata| metadata.sender.clone()).unwrap_or_default();
        let arrival = Arrival {
            is_test: terms.test,
            ..Arrival::from_hub(kind, self.assurance(), xml.to_owned(), sender, system.mnemonic.clone())
        };
        let is_registry = !registry::records(&root).is_empty();
        drop(root);
        Ok(Reading::Request { examined: examine(&self.service, arrival)?, is_registry, is_automatic })
    }
}

impl Reading {
    pub fn apply(&self, tx: &mut ExchangeTx<'_>, id: i64, details: &Details) -> StoreResult<()> {
        let message = tx.message(id)?;
        message.state = HubMessageState::Received;
        message.problem = None;
        if let Some(terms) = details.block.request_options()
            && details.xml().is_some()
        {
            tx.flag(Flag::Test, terms.test);
            tx.flag(Flag::Expired, terms.has_expired());
            tx.flag(Flag::Broadcast, details.message_type() == MessageType::Broadcast);
            tx.flag(Flag::Invalid, false);
            tx.flag(Flag::UnknownKind, false);
        }
        follow_up(tx, id, details)?;
        if is_repeated_status(tx, id, details)? {
            tx.message(id)?.is_announced = true;
        }
        match self {
            Self::Nothing => Ok(()),
            Self::UnknownKind(reason) => {
                tx.flag(Flag::UnknownKind, true);
                let is_request = details.block.request_options().is_some();
                let state = if is_request { HubMessageState::Held } else { HubMessageState::Received };
                tx.set(id, state, EventType::UnknownKind, Some(reason))
            }
            Self::Request { examined, is_registry, is_automatic } => {
                tx.flag(Flag::Registry, *is_registry);
                take_request(tx, id, details, examined, *is_automatic)
            }
            Self::Response(kind, findings) => {
                kind.id().clone_into(&mut tx.exchange.kind);
                // The journal shows the first answer to a request of ours.
                if let Some((journal_id, xml)) = tx.exchange.journal_id.zip(details.xml()) {
                    store::bodies::set_first_response(tx.db, journal_id, xml.as_bytes())?;
                }
                keep_findings(tx, id, details, findings)?;
                note_errors(tx, id, findings, HubMessageState::Received)
            }
        }
    }
}

/// The same code as a direct call runs decides what is stored.
fn take_request(
    tx: &mut ExchangeTx<'_>,
    id: i64,
    details: &Details,
    examined: &Examined,
    is_automatic: bool,
) -> StoreResult<()> {
    // A request that was stuck is journalled anew when it is retried.
    if let Some(earlier) = tx.exchange.journal_id {
        store::messages::set_state(tx.db, earlier, MessageState::Superseded)?;
    }
    let (verdict, _) = accept(tx.db, examined)?;
    tx.exchange.kind = examined.arrival.kind_id().to_owned();
    tx.exchange.journal_id = Some(verdict.message_id);
    tx.exchange.request_id.clone_from(&examined.request_id);
    let has_conflict = verdict.results.iter().any(|result| result.outcome == Outcome::Conflict);
    tx.flag(Flag::Repeated, verdict.state == State::Repeated);
    tx.flag(Flag::Conflict, verdict.state == State::Conflict || has_conflict);
    let request = match &examined.request {
        Ok(request) => request,
        // A responder may not reject a request as invalid, since the hub has validated it: our schema may be the wrong one.
        Err(fault) => {
            keep_findings(tx, id, details, &fault.findings)?;
            return note_errors(tx, id, &fault.findings, HubMessageState::Held);
        }
    };
    let findings = if verdict.findings.is_empty() { &request.findings } else { &verdict.findings };
    keep_findings(tx, id, details, findings)?;
    note_errors(tx, id, &request.findings, HubMessageState::Received)?;

    let Some(to) = details.reply_to.clone() else { return Ok(()) };
    if !is_automatic || tx.messages.iter().any(|message| message.is_answer()) || first_waits(tx, &verdict)? {
        return Ok(());
    }
    let request_id = examined.request_id.as_deref().unwrap_or_default();
    let body = match automatic::answer(&request.kind, request_id, &verdict, examined.arrival.assurance) {
        Automatic::Answer(body) => body,
        Automatic::MustWait(reason) => {
            return tx.set(id, HubMessageState::Received, EventType::NeedsAnswer, Some(&reason));
        }
    };
    if !is_for_application(tx, details, &verdict)? {
        tx.message(id)?.is_announced = true;
    }
    let answer = SenderProvidedData { message_id: id::new(), header: MessageHeader::Response { to }, body };
    tx.add(&Details::new(answer), HubMessageState::Queued)?;
    Ok(())
}

/// The service does not answer a repeat of a request that somebody else has yet to answer.
fn first_waits(tx: &mut ExchangeTx<'_>, verdict: &Verdict) -> StoreResult<bool> {
    if verdict.state != State::Repeated {
        return Ok(false);
    }
    let first = store::messages::find(tx.db, verdict.message_id)?.ok_or(StoreError::Missing)?;
    Ok(first.state == MessageState::Waiting)
}

/// Whether the application is to get a request that the service has answered by itself.
fn is_for_application(tx: &mut ExchangeTx<'_>, details: &Details, verdict: &Verdict) -> StoreResult<bool> {
    Ok(match verdict.state {
        State::Accepted => true,
        State::Test | State::Conflict | State::Refused => false,
        // Files are not part of what makes a repeat, and a direct request of version 0.1 was never handed over.
        State::Repeated => {
            !details.block.attachments().is_empty()
                || store::exchanges::of_messages(tx.db, &[verdict.message_id])?.is_empty()
        }
    })
}

fn keep_findings(
    tx: &mut ExchangeTx<'_>,
    id: i64,
    details: &Details,
    findings: &[Finding],
) -> StoreResult<()> {
    if findings.is_empty() && details.findings.is_empty() {
        return Ok(());
    }
    Details { findings: findings.to_vec(), ..details.clone() }.save(tx.db, id)
}

fn note_errors(
    tx: &mut ExchangeTx<'_>,
    id: i64,
    findings: &[Finding],
    state: HubMessageState,
) -> StoreResult<()> {
    if state == HubMessageState::Held || findings.iter().any(Finding::is_error) {
        tx.flag(Flag::Invalid, true);
        let reason = Fault::new(Code::Sender, findings.to_vec()).first_error();
        tx.set(id, state, EventType::Invalid, Some(&reason))?;
    }
    Ok(())
}

/// What a message says of the earlier one that it names.
fn follow_up(tx: &mut ExchangeTx<'_>, id: i64, details: &Details) -> StoreResult<()> {
    use HubMessageState::{Cancelled, Failed, Held, Queued, Refused, Sent};
    let named = match &details.original_message_id {
        Some(named) => store::hub_messages::find_by_message_id(tx.db, &tx.exchange.system, true, named)?,
        None => None,
    };
    match (&details.block.body, named.filter(|message| message.exchange_id == tx.exchange.id)) {
        (Body::Cancel(_), _) => {
            tx.exchange.is_cancelled = true;
            let reason = text!("Отправитель отозвал запрос.", "The sender has withdrawn the request.");
            tx.note(id, EventType::Cancelled, Some(&reason))
        }
        // A status about a MessageID that the message no longer has changes nothing.
        (Body::HubStatus(status), Some(ours))
            if status.is_refusal() && ours.message_id == status.original_message_id =>
        {
            if ours.state == Refused {
                return Ok(());
            }
            tx.message(ours.id)?.lacks_receipt = false;
            tx.set(ours.id, Refused, EventType::RejectedByHub, Some(&status.text()))
        }
        (Body::HubStatus(status), _) => tx.note(id, EventType::HubStatus, Some(&status.text())),
        // It was answered, so it did get through.
        (_, Some(ours)) if matches!(ours.state, Queued | Held | Failed | Cancelled) => {
            tx.set(ours.id, Sent, EventType::Sent, None)
        }
        _ => Ok(()),
    }
}

/// The hub may put one status into both the response queue and the status queue. The application hears it once.
fn is_repeated_status(tx: &mut ExchangeTx<'_>, id: i64, details: &Details) -> StoreResult<bool> {
    let gist = |details: &Details| match &details.block.body {
        Body::HubStatus(status) => Some((status.original_message_id.clone(), status.text())),
        _ => None,
    };
    let Some(own) = gist(details) else { return Ok(false) };
    for other in
        tx.messages.iter().filter(|other| other.message_type == MessageType::HubStatus && other.id != id)
    {
        if gist(&Details::load_without_xml(tx.db, other.id)?).as_ref() == Some(&own) {
            return Ok(true);
        }
    }
    Ok(false)
}
