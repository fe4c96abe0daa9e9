//! The signed bytes of letters, as they came or left.

use diesel::prelude::*;

use super::statements::{Fetch, offer};
use super::tables::letter_wires as wires;
use super::words::words;
use super::{Db, StoreError};
use smev_protocol::soap::Wire;

/// The start of the part's name for an earlier envelope. Its number follows, from 1.
const ATTEMPT: &str = "attempt-";

words! {
    WirePart { Envelope = "envelope", Receipt = "receipt" }
}

impl Db {
    pub fn put_wire(&mut self, letter_id: i64, part: WirePart, wire: &Wire) -> Result<(), StoreError> {
        let key = (wires::letter_id.eq(letter_id), wires::part.eq(part));
        let values = (wires::content_type.eq(&wire.content_type), wires::body.eq(&wire.body[..]));
        if !offer!(self, wires, (key, values))? {
            self.update(wires::table, key.0.and(key.1), values)?;
        }
        Ok(())
    }

    pub fn wire(&mut self, letter_id: i64, part: WirePart) -> Result<Option<Wire>, StoreError> {
        self.wire_named(letter_id, part.name())
    }

    /// How many envelopes, signed before the present one, may have reached the hub too.
    pub fn earlier_envelopes(&mut self, letter_id: i64) -> Result<i64, StoreError> {
        let earlier = wires::letter_id.eq(letter_id).and(wires::part.like(format!("{ATTEMPT}%")));
        Ok(wires::table.filter(earlier).count().row(self)?)
    }

    pub fn earlier_envelope(&mut self, letter_id: i64, number: i64) -> Result<Option<Wire>, StoreError> {
        self.wire_named(letter_id, &format!("{ATTEMPT}{number}"))
    }

    /// Makes the present envelope an earlier one.
    pub fn set_envelope_aside(&mut self, letter_id: i64) -> Result<(), StoreError> {
        let name = format!("{ATTEMPT}{}", self.earlier_envelopes(letter_id)? + 1);
        let present = wires::letter_id.eq(letter_id).and(wires::part.eq(WirePart::Envelope));
        self.update(wires::table, present, wires::part.eq(name)).map(drop)
    }

    /// Puts the last earlier envelope, if there is one, in the place of the present one.
    pub fn restore_envelope(&mut self, letter_id: i64) -> Result<(), StoreError> {
        let name = format!("{ATTEMPT}{}", self.earlier_envelopes(letter_id)?);
        if let Some(earlier) = self.wire_named(letter_id, &name)? {
            diesel::delete(wires::table.find((letter_id, &name))).execute(&mut self.sql)?;
            self.put_wire(letter_id, WirePart::Envelope, &earlier)?;
        }
        Ok(())
    }

    fn wire_named(&mut self, letter_id: i64, part: &str) -> Result<Option<Wire>, StoreError> {
        let found = wires::table.find((letter_id, part)).select((wires::content_type, wires::body));
        let found: Option<(String, Vec<u8>)> = found.row(self).optional()?;
        Ok(found.map(|(content_type, body)| Wire { content_type, body: body.into() }))
    }
}
