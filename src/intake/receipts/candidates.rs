//! The receipts that a document may be linked to, and which of them fits best.

use std::cmp::Reverse;

use chrono::{NaiveDate, TimeDelta};
use serde::Serialize;
use utoipa::ToSchema;

use crate::access::Caller;
use crate::exchange::Refusal;
use crate::intake::directories::{self, Entry, Receipt, ReceiptKind};
use crate::intake::document::{Header, Party, Sums};
use crate::intake::org_tree::OrgTree;
use crate::intake::units;
use crate::store::intake::{documents, entries};
use crate::store::{Db, StoreResult};
use smev_formats::schema::simple::parse_date;
use smev_formats::text::{clip, text};

/// How far from the invoice's date a receipt is looked for.
const NEAR: TimeDelta = TimeDelta::days(5);
const WEIGHTS: [(&str, u8); 5] =
    [("invoice_number", 4), ("waybill_number", 4), ("totals", 3), ("invoice_date", 1), ("waybill_date", 1)];
const CURRENCY: &str = "currency";

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeCandidate)]
pub struct Candidate {
    pub code: String,
    pub number: Option<String>,
    pub date: String,
    pub unit: String,
    pub accepted: bool,
    pub totals: Sums,
    /// By ОКВ.
    pub currency: String,
    /// Which of invoice_number, invoice_date, waybill_number, waybill_date and totals both state alike.
    pub agrees: Vec<&'static str>,
    /// The fields that both state differently. It may hold `currency`, and then the totals are not compared.
    pub differs: Vec<&'static str>,
    /// More fields agree with this receipt than with any other, and not only dates.
    pub best: bool,
    /// The receipt is the best, and may be linked without asking.
    pub clear: bool,
}

/// Finds a document's receipts among those of its seller, in the units of its buyer and its consignee.
pub struct ReceiptFinder<'a> {
    header: &'a Header,
    units: Vec<&'a str>,
    partners: Vec<&'a str>,
}

impl<'a> ReceiptFinder<'a> {
    pub fn new(org_tree: &'a OrgTree, caller: &'a Caller, header: &'a Header) -> Self {
        let own = |first: &'a Party, second: &'a Option<Party>| {
            second.iter().chain([first]).filter(|party| party.own).filter_map(Party::code)
        };
        let units = own(&header.buyer, &header.consignee).flat_map(|code| org_tree.open_units(code, caller));
        let partners = if header.seller.own {
            let units = own(&header.seller, &header.shipper).flat_map(|code| org_tree.units(code));
            units.map(|unit| unit.code.as_str()).collect()
        } else {
            Vec::from_iter(header.seller.code())
        };
        Self { header, units: units.map(|unit| unit.code.as_str()).collect(), partners }
    }

    /// The unlinked receipts, the best first. By default the range is five days on either side of the invoice's date.
    pub fn list(
        &self,
        db: &mut Db,
        from: Option<NaiveDate>,
        to: Option<NaiveDate>,
    ) -> StoreResult<Vec<Candidate>> {
        let dates = [&self.header.invoice.date, &self.header.date];
        let day = dates.into_iter().flatten().find_map(|date| parse_date(date));
        // Without a date the range is open: "0" sorts before every date, and ":" after.
        let from =
            from.or_else(|| day?.checked_sub_signed(NEAR)).map_or("0".to_owned(), |day| day.to_string());
        let to = to.or_else(|| day?.checked_add_signed(NEAR)).map_or(":".to_owned(), |day| day.to_string());
        let mut codes = Vec::new();
        for partner in &self.partners {
            let first = Receipt::key(partner, &from);
            let last = Receipt::key(partner, &to);
            codes.extend(entries::codes_between(db, Receipt::DIRECTORY.name(), &first, &last)?);
        }
        let taken = documents::linked_to(db, &Vec::from_iter(codes.iter().map(String::as_str)))?;
        let taken: foldhash::HashSet<String> = taken.into_iter().filter_map(|row| row.receipt).collect();
        codes.retain(|code| !taken.contains(code));
        let receipts = directories::with_codes::<Receipt>(db, &codes)?;
        let mut all: Vec<_> =
            receipts.into_iter().filter(|each| self.admits(each)).map(|each| self.weigh(each)).collect();
        let distance = |each: &Candidate| day.zip(parse_date(&each.date)).map(|(day, own)| (own - day).abs());
        all.sort_by_key(|each| (Reverse(each.score()), distance(each)));
        let rival = all.get(1).map_or(0, Candidate::score);
        if let Some(first) = all.first_mut() {
            let is_number = |name: &&str| name.ends_with("_number");
            // The same goods may come every day, so a sum alone is not enough.
            let is_named = first.agrees.iter().any(is_number) || distance(first) == Some(TimeDelta::zero());
            first.best = first.score() > rival.max(2);
            let is_doubtful = first.differs.iter().any(|name| is_number(name) || *name == CURRENCY);
            first.clear = first.best && is_named && !is_doubtful;
        }
        Ok(all)
    }

    /// The receipt that clearly fits, if there is one.
    pub fn clear(&self, db: &mut Db) -> StoreResult<Option<Receipt>> {
        let first = self.list(db, None, None)?.into_iter().next().filter(|first| first.clear);
        first.map_or(Ok(None), |first| directories::one(db, &first.code))
    }

    /// A receipt that the operator has chosen, of whatever date.
    pub fn named(&self, db: &mut Db, code: &str) -> Result<Receipt, Refusal> {
        let shown = clip(code, 100);
        let receipt = directories::one(db, code)?.filter(|receipt| self.admits(receipt)).ok_or_else(|| {
            text!(
                "Среди приходов от продавца в открытые и доступные подразделения покупателя или грузополучателя нет «{shown}».",
                "There is no \"{shown}\" among the receipts from the seller in the open, permitted units of the buyer or the consignee."
            )
        })?;
        match documents::linked_to(db, &[code])?.pop().map(|other| other.id) {
            Some(id) => Err(Refusal::Conflict(text!(
                "Приход «{shown}» уже связан с УПД {id}, а УПД у прихода может быть только один.",
                "The receipt \"{shown}\" is linked to the УПД {id}, and a receipt may have only one."
            ))),
            None => Ok(receipt),
        }
    }

    fn admits(&self, receipt: &Receipt) -> bool {
        (receipt.kind == ReceiptKind::Supply) != self.header.seller.own
            && !receipt.withdrawn
            && self.units.contains(&receipt.unit.as_str())
            && self.partners.contains(&receipt.partner.as_str())
    }

    fn weigh(&self, receipt: Receipt) -> Candidate {
        let Header { invoice, waybill, .. } = self.header;
        let totals = receipt.totals();
        let alike = |one: &Option<String>, other: &Option<String>| {
            Some(normalise(one.as_ref()?) == normalise(other.as_ref()?))
        };
        let has_same_currency = receipt.has_currency_of(self.header);
        let verdicts = [
            alike(&invoice.number, &receipt.invoice_number),
            alike(&waybill.number, &receipt.waybill_number),
            if has_same_currency { totals.agree_with(self.header.totals) } else { None },
            alike(&invoice.date, &receipt.invoice_date),
            alike(&waybill.date, &receipt.waybill_date),
        ];
        let with = |verdict: bool| -> Vec<&'static str> {
            let checks = WEIGHTS.iter().zip(verdicts).filter(|(_, own)| *own == Some(verdict));
            checks.map(|((name, _), _)| *name).collect()
        };
        let mut differs = with(false);
        if !has_same_currency {
            differs.push(CURRENCY);
        }
        Candidate {
            code: receipt.code,
            number: receipt.number,
            date: receipt.date,
            unit: receipt.unit,
            accepted: receipt.accepted,
            totals,
            agrees: with(true),
            differs,
            currency: units::currency(receipt.currency.as_deref()).to_owned(),
            best: false,
            clear: false,
        }
    }
}

impl Candidate {
    fn score(&self) -> u8 {
        WEIGHTS.iter().filter(|(name, _)| self.agrees.contains(name)).map(|(_, weight)| weight).sum()
    }
}

/// A number without what may differ when it is retyped: letter case, blanks, № and leading zeros.
fn normalise(number: &str) -> String {
    let bare = number.to_lowercase().replace(|c: char| c.is_whitespace() || "№'".contains(c), "");
    let bare = as_whole_number(&bare).unwrap_or(bare);
    bare.trim_start_matches('0').to_owned()
}

/// The digits of what a spreadsheet makes of a whole number: `516.0`, `516,00` or `1,516`.
fn as_whole_number(text: &str) -> Option<String> {
    let mut groups: Vec<&str> = text.split(['.', ',']).collect();
    if groups.len() > 1 && matches!(groups.last(), Some(&("0" | "00"))) {
        groups.pop();
    }
    let is_grouped = groups.iter().skip(1).all(|group| group.len() == 3);
    let digits = groups.concat();
    (is_grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}
