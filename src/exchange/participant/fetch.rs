//! Completing a stored message: its attachments are fetched and checked, its content applied, and then it is
//! acknowledged, since the Ack makes the hub remove the files.

use std::io::{self, Read};

use super::error::JobError;
use super::jobs::Job;
use super::{Participant, System};
use crate::store::{self, EnvelopePart, EventType, Flag, StoreError, StoreResult, StoredFile};
use smev_formats::text::{Text, clip, text};
use smev_protocol::crypto::cms;
use smev_protocol::{Attachment, Delivery, MAX_ATTACHED_BYTES, Package};

impl Participant {
    pub(super) fn complete(&self, system: &System, mut job: Job) -> StoreResult<()> {
        if let Err(error) = self.fetch_all(system, &mut job) {
            let reason = error.into_problem()?;
            tracing::warn!(exchange = job.message.exchange_id, system = %system.mnemonic, "an attachment is out of reach");
            return self.put_off(system, &job.message, reason);
        }
        let reading = self.read(system, &job.details)?;
        let details = job.details;
        self.finish_job(system, &job.message, move |tx, id| {
            tx.message(id)?.attempts = 0;
            reading.apply(tx, id, &details)
        })
    }

    fn fetch_all(&self, system: &System, job: &mut Job) -> Result<(), JobError> {
        let store = &self.service.store;
        let id = job.message.id;
        let missing = job.details.block.attachments().get(job.files.len()..).unwrap_or_default().to_vec();
        if missing.is_empty() {
            return Ok(());
        }
        let envelope = store.read_now(|db| store::envelopes::find(db, id, EnvelopePart::Envelope))?;
        let package = Package::read(&envelope.ok_or(StoreError::Missing)?)?;
        let delivery = Delivery::read(&system.client.authenticate(&package)?);
        for mut attachment in missing {
            let room = MAX_ATTACHED_BYTES.saturating_sub(job.files.iter().map(|file| file.size as u64).sum());
            let (file, doubt) = self.fetch(system, &mut attachment, &package, &delivery, room)?;
            let position = job.files.len();
            let file_id = file.id;
            job.files.push(file);
            job.details.has_bad_attachment |= doubt.is_some();
            if let Some(place) =
                job.details.block.content_mut().and_then(|content| content.attachments.get_mut(position))
            {
                *place = attachment;
            }
            let details = job.details.clone();
            self.change_leased(system, &job.message, move |tx, id| {
                details.save(tx.db, id)?;
                store::files::attach(tx.db, id, position, file_id)?;
                tx.flag(Flag::BadSignature, doubt.is_some() || tx.has(Flag::BadSignature));
                let what = if doubt.is_some() { EventType::BadSignature } else { EventType::FileReceived };
                tx.note(id, what, doubt.as_ref())
            })?;
        }
        Ok(())
    }

    /// Gives the file, and what is wrong with its signature. `room` is how large it may be.
    fn fetch(
        &self,
        system: &System,
        attachment: &mut Attachment,
        package: &Package,
        delivery: &Delivery,
        room: u64,
    ) -> Result<(StoredFile, Option<Text>), JobError> {
        let store = &self.service.store;
        let shown = clip(&attachment.id, 100);
        let about = |reason: Text| text!("Вложение {shown}: {}", "The attachment {shown}: {}", reason);
        let plain = |error: io::Error| about(Text::verbatim(error.to_string()));
        let absent = || {
            about(text!("СМЭВ его не передала.", "the hub did not pass it on.").then(package.damage.clone()))
        };
        let mut kept = None;
        let mut keep = |input: &mut dyn Read| {
            let file = kept.insert(store.add_file(&mut input.take(room + 1), None)?);
            if file.size as u64 > room {
                let reason = format!("a message's files may total at most {MAX_ATTACHED_BYTES} bytes");
                return Err(io::Error::other(reason));
            }
            Ok(file.clone())
        };
        let fetched = if attachment.by_ftp {
            let place = delivery.files.iter().find(|file| file.uuid == attachment.id).ok_or_else(absent)?;
            attachment.name = Some(place.name.clone());
            system.ftp.download(place, keep).map_err(Text::from)
        } else {
            keep(&mut &package.content(&attachment.id).ok_or_else(absent)?[..]).map_err(plain)
        };
        let hash = attachment.decoded_hash();
        let signature = attachment.decoded_signature();
        let checked = fetched.and_then(|file| {
            let mut content = store.open_file(file.id);
            match cms::compare(hash.as_deref(), signature.as_deref(), &mut content).map_err(plain)? {
                Ok(()) => Ok((file, None)),
                Err(cms::Mismatch::Signature(reason)) => Ok((file, Some(about(reason)))),
                Err(cms::Mismatch::Hash(reason)) => Err(about(reason)),
            }
        });
        if checked.is_err()
            && let Some(file) = kept
        {
            // If this fails, retention removes the file later.
            let _ = store.remove_file(file.id);
        }
        Ok(checked?)
    }
}
