//! Storing a request's documents, each unless its id is taken.

use super::displace::{displace_record, displacement, is_outranked};
use super::examine::Examined;
use super::register::Changes;
use super::reply::Outcome;
use super::request::{Document, Request};
use super::{Assurance, flags};
use crate::store::{Db, NewRecord, Record, StoreError};
use smev_formats::schema::{Finding, Findings, Layer, codes};
use smev_formats::text::{Text, text};
use smev_formats::xml::Position;

pub struct Batch<'a> {
    examined: &'a Examined,
    request: &'a Request,
    message_id: i64,
    remarks: Findings,
    register: Changes,
}

impl<'a> Batch<'a> {
    pub fn new(examined: &'a Examined, request: &'a Request, message_id: i64, remarks: Findings) -> Self {
        Self { examined, request, message_id, remarks, register: Changes::default() }
    }

    /// Gives the findings that only the store could tell.
    pub fn finish(self, db: &mut Db) -> Result<Vec<Finding>, StoreError> {
        self.register.finish(db, self.request.kind.id())?;
        Ok(self.remarks.into_sorted())
    }

    /// Gives the new record too, or for a duplicate or a conflict the earlier one.
    pub fn add(&mut self, db: &mut Db, document: &Document) -> Result<(Outcome, Option<i64>), StoreError> {
        let arrival = &self.examined.arrival;
        let kind = &self.request.kind;
        let Some(stored) = &document.stored else { return Ok((Outcome::Invalid, None)) };
        let own_id = document.place.as_ref().map(|_| document.id.to_lowercase());
        while let Some(((id, place), (digest, _))) =
            own_id.as_ref().zip(document.place.clone()).zip(stored.own.as_ref())
            && let Some(earlier) = db.document(&arrival.owner, kind.id(), id)?
        {
            let is_same = digest.matches(earlier.digest.as_deref());
            if earlier.message_id == self.message_id
                || !is_outranked(db, earlier.message_id, arrival.assurance, is_same)?
            {
                return Ok(self.already_taken(document, place, &earlier, is_same));
            }
            displace_record(db, kind.id(), &earlier)?;
            self.remarks.push(displacement(place, earlier.message_id));
        }
        let mut entry = stored.entry.clone();
        if arrival.assurance == Assurance::Sandbox {
            entry.add_flag(kind.id(), flags::SANDBOX);
        }
        let json = stored.own.as_ref().map(|(_, json)| json.as_str());
        self.register.note(db, kind.id(), &arrival.owner, &mut entry, json)?;
        let outcome = document.outcome();
        let code = self.examined.code_in_reply(kind, outcome);
        let record = NewRecord {
            message_id: self.message_id,
            kind: kind.id(),
            document_id: own_id.as_deref(),
            digest: stored.own.as_ref().map(|(digest, _)| digest.bytes()),
            flags: &entry.flags.join(" "),
            keys: &entry.keys,
            data: json,
            system: &arrival.owner.system,
            code,
            subject: entry.subject.as_deref(),
        };
        Ok((outcome, Some(db.add_record(&record)?)))
    }

    fn already_taken(
        &mut self,
        document: &Document,
        (at, path): (Position, String),
        earlier: &Record,
        is_same: bool,
    ) -> (Outcome, Option<i64>) {
        let finding = |message: Text| {
            Finding::new(Layer::Rule, codes::ALREADY_SUBMITTED, at, message)
                .field(path, &Text::default())
                .found(&document.id)
        };
        if is_same {
            let message = text!("Этот документ уже принят.", "This document has already been accepted.");
            self.remarks.push(finding(message).warning());
            return (Outcome::Duplicate, Some(earlier.id));
        }
        self.remarks.push(finding(text!(
            "Документ с этим ИдДок уже принят с другим содержимым; действует прежний.",
            "A document with this ИдДок has been accepted with other content; the earlier one stands."
        )));
        (Outcome::Conflict, Some(earlier.id))
    }
}
