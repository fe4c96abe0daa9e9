//! Storing a request's documents, each unless its id is taken.

use std::collections::BTreeMap;

use smev_formats::schema::{Finding, Findings, Layer, codes};
use smev_formats::text::{Text, text};

use super::Assurance;
use super::displace::{displace_record, displacement, must_yield};
use super::examine::Examined;
use super::register::Changes;
use super::reply::Outcome;
use super::request::{Digest, Document, IdPlace, Request};
use crate::store::{self, Db, Flag, NewRecord, StoreResult};

pub struct Batch<'a> {
    examined: &'a Examined,
    request: &'a Request,
    message_id: i64,
    remarks: Findings,
    register: Changes,
    /// The document ids that this batch takes, each with its record and that one's digest.
    new_ids: BTreeMap<String, (i64, &'a Digest)>,
}

/// A record that already has a document's id.
struct Holder {
    record_id: i64,
    has_same_content: bool,
}

impl<'a> Batch<'a> {
    pub fn new(examined: &'a Examined, request: &'a Request, message_id: i64, remarks: Findings) -> Self {
        let register = Changes::default();
        Self { examined, request, message_id, remarks, register, new_ids: BTreeMap::new() }
    }

    /// Gives the outcome and the new record, or for a duplicate or a conflict the earlier record.
    pub fn add(&mut self, db: &mut Db, document: &'a Document) -> StoreResult<(Outcome, Option<i64>)> {
        let arrival = &self.examined.arrival;
        let kind = &self.request.kind;
        let Some(stored) = &document.stored else { return Ok((Outcome::Invalid, None)) };
        let digest = stored.own.as_ref().map(|(digest, _)| digest);
        let json = stored.own.as_ref().map(|(_, json)| json.as_str());
        // Only the documents of a batch have ids of their own.
        let own_id = document.place.as_ref().zip(digest);
        if let Some((place, digest)) = own_id
            && let Some(holder) = self.find_holder(db, &document.id.to_lowercase(), place, digest)?
        {
            return Ok((self.already_taken(document, place, &holder), Some(holder.record_id)));
        }
        let mut entry = stored.entry.clone();
        if arrival.assurance == Assurance::Sandbox {
            entry.add_flag(kind.id(), Flag::Sandbox);
        }
        self.register.note(db, kind.id(), &arrival.owner, &mut entry, json)?;
        let outcome = document.outcome();
        let record = NewRecord {
            message_id: self.message_id,
            kind: kind.id(),
            digest: digest.map(Digest::bytes),
            flags: &entry.flags.join(" "),
            keys: &entry.keys,
            data: json,
            system: &arrival.owner.system,
            code: self.examined.code_in_reply(outcome),
            subject: entry.subject.as_deref(),
        };
        let record_id = store::records::add(db, &record)?;
        if let Some((_, digest)) = own_id {
            self.new_ids.insert(document.id.to_lowercase(), (record_id, digest));
        }
        Ok((outcome, Some(record_id)))
    }

    /// Gives the findings that only the store could tell.
    pub fn finish(self, db: &mut Db) -> StoreResult<Vec<Finding>> {
        // The ids go into the unique index in sorted order, so that two batches which share some cannot deadlock.
        for (document_id, (record_id, _)) in &self.new_ids {
            store::records::set_document_id(db, *record_id, Some(document_id))?;
        }
        self.register.finish(db, self.request.kind.id())?;
        Ok(self.remarks.into_sorted())
    }

    /// A holder that is less vouched for than this request loses the id here, and is not returned.
    fn find_holder(
        &mut self,
        db: &mut Db,
        document_id: &str,
        place: &IdPlace,
        digest: &Digest,
    ) -> StoreResult<Option<Holder>> {
        if let Some(&(record_id, earlier)) = self.new_ids.get(document_id) {
            return Ok(Some(Holder { record_id, has_same_content: digest.matches(Some(earlier.bytes())) }));
        }
        let arrival = &self.examined.arrival;
        let kind = self.request.kind.id();
        while let Some(earlier) = store::records::find_by_document_id(db, &arrival.owner, kind, document_id)?
        {
            let has_same_content = digest.matches(earlier.digest.as_deref());
            if !must_yield(db, earlier.message_id, arrival.assurance, has_same_content)? {
                return Ok(Some(Holder { record_id: earlier.id, has_same_content }));
            }
            displace_record(db, kind, &earlier)?;
            self.remarks.push(displacement(place, earlier.message_id));
        }
        Ok(None)
    }

    fn already_taken(&mut self, document: &Document, place: &IdPlace, holder: &Holder) -> Outcome {
        let finding = |message: Text| {
            Finding::new(Layer::Rule, codes::ALREADY_SUBMITTED, place.at, message)
                .field(place.path.clone(), &Text::default())
                .found(&document.id)
        };
        if holder.has_same_content {
            let message = text!("Этот документ уже принят.", "This document has already been accepted.");
            self.remarks.push(finding(message).warning());
            return Outcome::Duplicate;
        }
        self.remarks.push(finding(text!(
            "Документ с этим ИдДок уже принят с другим содержимым; действует прежний.",
            "A document with this ИдДок has been accepted with other content; the earlier one stands."
        )));
        Outcome::Conflict
    }
}
