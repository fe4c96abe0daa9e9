//! One attempt to send a message. Its envelope is stored before it leaves, and a retry sends the same bytes, so what
//! the hub took is here whichever attempt it came by.

use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;

use super::details::Details;
use super::error::JobError;
use super::jobs::Job;
use super::transaction::ExchangeTx;
use super::{Participant, System};
use crate::memory;
use crate::store::{
    self, EnvelopePart, EventType, Flag, HubMessageState, MessageType, StoreError, StoreResult,
};
use smev_formats::text::{Explain, Text, text};
use smev_protocol::crypto::cms;
use smev_protocol::soap::HttpBody;
use smev_protocol::{CallError, Envelope, FaultAction, Metadata, Method, RequestOptions, id};

enum Outcome {
    Sent(HttpBody, Metadata),
    SentBefore,
    Stale(Text),
    Retry(Text),
    GiveUp(Text),
}

impl Participant {
    pub(super) fn send(&self, system: &System, mut job: Job) -> StoreResult<()> {
        let method = job.details.block.method();
        let is_first = job.message.attempts == 1;
        // After the first attempt only the hub can tell, since it may already have the request.
        if is_first && job.details.block.request_options().is_some_and(RequestOptions::has_expired) {
            let reason = text!("Срок EOL истёк до отправки.", "Its EOL passed before it was sent.");
            return self.finish_job(system, &job.message, move |tx, id| {
                tx.set(id, HubMessageState::Failed, EventType::Failed, Some(&reason))
            });
        }
        let stored = self.stored_envelope(system, &job)?;
        let is_new = stored.is_none();
        let call = match stored.map_or_else(|| self.prepare(system, &mut job), Ok) {
            Ok(call) => call,
            Err(error) => return self.put_off(system, &job.message, error.into_problem()?),
        };
        // Only the envelope is needed from here on.
        if let Some(content) = job.details.block.content_mut() {
            content.xml = String::new();
        }
        job.details.signed_for = Some(signing_digest(system, &job.details)?);
        if !self.begin_attempt(system, &job, is_new.then(|| call.clone()))? {
            return Ok(());
        }
        memory::release();
        let result = self.call(system, method, |client| client.send(method, &job.message.message_id, &call));
        let may_have_arrived = result.as_ref().err().is_some_and(CallError::may_have_arrived);
        let is_held_by_hub =
            matches!(&result, Err(CallError::Fault(fault)) if fault.action() == FaultAction::AlreadySent);
        let outcome = Outcome::of(result, is_first);
        let Job { message, mut details, .. } = job;
        tracing::info!(exchange = message.exchange_id, system = %system.mnemonic, "{} {method}", outcome.name());
        let due_at = self.pauses().next_attempt(message.attempts);
        let is_sent = matches!(outcome, Outcome::Sent(..) | Outcome::SentBefore);
        let was_in_doubt = message.lacks_receipt;
        let is_on_sandbox = self.is_on_sandbox();
        self.finish_job(system, &message, move |tx, id| {
            let has_receipt = matches!(outcome, Outcome::Sent(..));
            tx.message(id)?.lacks_receipt &=
                !has_receipt && (was_in_doubt || may_have_arrived || is_held_by_hub);
            if is_new && was_in_doubt && !has_receipt && !may_have_arrived {
                // These bytes were not taken, and the earlier ones may have been.
                store::envelopes::restore(tx.db, id)?;
                details.signed_for = None;
            } else if matches!(outcome, Outcome::GiveUp(_)) {
                details.signed_for = None;
            }
            if details.signed_for.is_none() {
                details.save(tx.db, id)?;
            }
            if is_sent && method == Method::SendRequest {
                tx.flag(Flag::Sandbox, is_on_sandbox);
            }
            outcome.record(tx, id, &mut details, due_at)
        })?;
        if is_sent && method == Method::SendRequest {
            system.hurry(Method::GetResponse);
        }
        Ok(())
    }

    /// An earlier attempt's envelope, unless the message, the schema or the certificate has changed since.
    fn stored_envelope(&self, system: &System, job: &Job) -> StoreResult<Option<HttpBody>> {
        let Some(signed_for) = &job.details.signed_for else { return Ok(None) };
        if *signed_for != signing_digest(system, &job.details)? {
            return Ok(None);
        }
        self.service.store.read_now(|db| store::envelopes::find(db, job.message.id, EnvelopePart::Envelope))
    }

    /// From now on the hub may hold the message, even if the process dies. Says whether the message is still ours.
    fn begin_attempt(&self, system: &System, job: &Job, new_envelope: Option<HttpBody>) -> StoreResult<bool> {
        let details = job.details.clone();
        self.change_leased(system, &job.message, move |tx, id| {
            if let Some(envelope) = &new_envelope {
                if tx.message(id)?.lacks_receipt {
                    store::envelopes::set_aside(tx.db, id)?;
                }
                store::envelopes::put(tx.db, id, EnvelopePart::Envelope, envelope)?;
                details.save(tx.db, id)?;
            }
            tx.message(id)?.lacks_receipt = true;
            Ok(())
        })
    }

    /// Signs and uploads whatever attachments still need it, and then signs the call.
    fn prepare(&self, system: &System, job: &mut Job) -> Result<HttpBody, JobError> {
        let store = &self.service.store;
        let client = &system.client;
        let mut contents = Vec::new();
        for (position, file) in job.files.iter().enumerate() {
            let attachments = job.details.block.content_mut().map(|content| &mut content.attachments);
            let Some(attachment) = attachments.and_then(|all| all.get_mut(position)) else { break };
            if attachment.hash.is_none() {
                let described = cms::describe(&client.signer, None, &mut store.open_file(file.id));
                let cms::HashAndSignature { hash, signature } = described.map_err(JobError::of_io)??;
                attachment.hash = Some(BASE64_STANDARD.encode(hash));
                attachment.signature = Some(BASE64_STANDARD.encode(signature));
            }
            if !attachment.by_ftp {
                memory::reserve_now(file.size.unsigned_abs()).map_err(StoreError::from)?;
                let mut bytes = Vec::new();
                store.open_file(file.id).read_to_end(&mut bytes).map_err(JobError::of_io)?;
                contents.push((attachment.id.clone(), Bytes::from(bytes)));
            } else if attachment.id.is_empty() {
                let folder = id::new();
                let name = attachment.name.as_deref().unwrap_or("file");
                let uploaded = system.ftp.upload(&folder, name, store.open_file(file.id));
                attachment.id = if uploaded.is_ok() { folder } else { String::new() };
                let details = job.details.clone();
                self.change_leased(system, &job.message, move |tx, id| details.save(tx.db, id))?;
                uploaded?;
            }
        }
        let Details { block, routing, .. } = &job.details;
        Ok(Envelope::send(client.version, block, routing.as_ref(), &contents, &client.signer)?)
    }
}

/// A digest of all that a message's envelope is made from and that can change.
fn signing_digest(system: &System, details: &Details) -> StoreResult<String> {
    let client = &system.client;
    let all = serde_json::to_vec(&(&details.block, client.version.name(), &client.signer.certificate.der))?;
    Ok(blake3::hash(&all).to_string())
}

impl Outcome {
    fn of(result: Result<(HttpBody, Metadata), CallError>, is_first: bool) -> Self {
        match result {
            Ok((_, Metadata { status: Some(status), .. })) if status.contains("Rejected") => {
                Self::GiveUp(Text::verbatim(status))
            }
            Ok((receipt, metadata)) => Self::Sent(receipt, metadata),
            Err(CallError::Fault(fault)) => match fault.action() {
                FaultAction::Retry => Self::Retry(fault.text()),
                FaultAction::AlreadySent if is_first => Self::GiveUp(fault.text().then(text!(
                    "Это была первая попытка: возможно, база восстановлена из копии.",
                    "This was the first attempt: the database may have been restored from a copy."
                ))),
                FaultAction::AlreadySent => Self::SentBefore,
                FaultAction::RetryWithNewId => Self::Stale(fault.text()),
                FaultAction::GiveUp => Self::GiveUp(fault.text()),
            },
            Err(failure) => Self::Retry(failure.text()),
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Sent(..) | Self::SentBefore => "sent",
            Self::Stale(_) | Self::Retry(_) => "put off",
            Self::GiveUp(_) => "failed",
        }
    }

    fn record(
        &self,
        tx: &mut ExchangeTx<'_>,
        id: i64,
        details: &mut Details,
        due_at: i64,
    ) -> StoreResult<()> {
        if let Self::Sent(receipt, metadata) = self {
            details.metadata = Some(metadata.clone());
            details.save(tx.db, id)?;
            store::envelopes::put(tx.db, id, EnvelopePart::Receipt, receipt)?;
            tx.exchange.peer = tx.exchange.peer.take().or_else(|| metadata.recipient.clone());
            if metadata.message_type == smev_protocol::MessageType::Broadcast {
                tx.flag(Flag::Broadcast, true);
                tx.message(id)?.message_type = MessageType::Broadcast;
            }
        }
        match self {
            // An answer to it came while the call was in flight.
            _ if tx.message(id)?.state != HubMessageState::Queued => Ok(()),
            Self::Sent(..) => tx.set(id, HubMessageState::Sent, EventType::Sent, None),
            Self::SentBefore => tx.set(id, HubMessageState::Sent, EventType::SentBefore, None),
            Self::Stale(reason) => {
                tx.put_off(id, due_at, reason)?;
                tx.give_new_id(id)
            }
            Self::Retry(reason) => tx.put_off(id, due_at, reason),
            Self::GiveUp(reason) => tx.set(id, HubMessageState::Failed, EventType::Failed, Some(reason)),
        }
    }
}
