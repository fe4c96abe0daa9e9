//! The entries of each directory. `formats/INTAKE_*.def` say what their fields mean.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{Directory, Entry};
use crate::intake::document::{EntryRef, Header, Sums};
use crate::intake::marking::as_gtin;
use crate::intake::units;

/// An organisation, a branch or, if it has no ИНН, an internal unit such as a shop or a warehouse.
#[derive(Clone, Serialize, Deserialize)]
pub struct Organisation {
    pub code: String,
    pub name: String,
    pub inn: Option<String>,
    pub kpp: Option<String>,
    pub parent: Option<String>,
    #[serde(default)]
    pub closed: bool,
    pub system: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Partner {
    pub code: String,
    pub name: String,
    pub inn: Option<String>,
    pub kpp: Option<String>,
    pub parent: Option<String>,
    #[serde(default)]
    pub unavailable: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Goods {
    pub code: String,
    pub name: String,
    #[serde(default)]
    pub barcodes: Vec<Barcode>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Barcode {
    pub barcode: String,
    pub pack_size: Option<Decimal>,
    #[serde(default)]
    pub added: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Receipt {
    pub code: String,
    #[serde(default)]
    pub kind: ReceiptKind,
    pub number: Option<String>,
    pub date: String,
    pub unit: String,
    /// A partner's code for a supply, and otherwise an own unit's.
    pub partner: String,
    pub invoice_number: Option<String>,
    pub invoice_date: Option<String>,
    pub waybill_number: Option<String>,
    pub waybill_date: Option<String>,
    pub total_net: Option<Decimal>,
    pub total_tax: Option<Decimal>,
    pub total_gross: Option<Decimal>,
    #[serde(default)]
    pub accepted: bool,
    #[serde(default)]
    pub draft: bool,
    pub replaces: Option<String>,
    /// The receipt's УПД has changed, and the accounting system has not yet acknowledged that.
    pub updated: Option<bool>,
    pub update_reason: Option<UpdateReason>,
    /// The receipt was a draft, and must no longer be posted.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub withdrawn: bool,
    pub currency: Option<String>,
    /// How many marking codes had not been scanned when it was drafted.
    pub missing_codes: Option<Decimal>,
    #[serde(default)]
    pub rows: Vec<ReceiptRow>,
}

/// What happened to a receipt's УПД.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UpdateReason {
    Overwritten,
    Corrected,
    Rematched,
    Refused,
    Annulled,
    Restored,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ReceiptKind {
    #[default]
    Supply,
    Transfer,
    Return,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReceiptRow {
    pub goods: String,
    pub quantity: Decimal,
    /// By ОКЕИ.
    pub unit_code: Option<String>,
    pub unit_name: Option<String>,
    pub price: Option<Decimal>,
    pub net: Option<Decimal>,
    pub tax: Option<Decimal>,
    pub gross: Option<Decimal>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Classifier {
    pub list: String,
    pub code: String,
    pub name: String,
}

impl Entry for Organisation {
    const DIRECTORY: Directory = Directory::Organisations;

    fn code(&self) -> String {
        self.code.clone()
    }

    fn words(&self) -> Vec<&str> {
        self.inn.iter().chain([&self.name]).map(String::as_str).collect()
    }
}

impl Entry for Partner {
    const DIRECTORY: Directory = Directory::Partners;

    fn code(&self) -> String {
        self.code.clone()
    }

    fn words(&self) -> Vec<&str> {
        self.inn.iter().chain([&self.name]).map(String::as_str).collect()
    }

    fn keys(&self) -> Vec<String> {
        Vec::from_iter(self.inn.clone())
    }
}

impl Entry for Goods {
    const DIRECTORY: Directory = Directory::Goods;

    fn code(&self) -> String {
        self.code.clone()
    }

    fn words(&self) -> Vec<&str> {
        self.barcodes.iter().map(|each| &each.barcode).chain([&self.name]).map(String::as_str).collect()
    }

    fn keys(&self) -> Vec<String> {
        self.barcodes.iter().map(|each| as_gtin(&each.barcode)).chain([Self::name_key(&self.name)]).collect()
    }

    fn inherit(&mut self, old: Self) {
        let keys = self.keys();
        self.barcodes.extend(
            old.barcodes.into_iter().filter(|each| each.added && !keys.contains(&as_gtin(&each.barcode))),
        );
    }
}

impl Goods {
    /// The key is a hash, since a name may be too long for an index. Its blank keeps it apart from barcodes.
    pub fn name_key(name: &str) -> String {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        format!("name {}", &blake3::hash(name.as_bytes()).to_hex()[..32])
    }

    pub fn named(&self) -> EntryRef {
        EntryRef { code: self.code.clone(), name: self.name.clone() }
    }
}

impl Entry for Receipt {
    const DIRECTORY: Directory = Directory::Receipts;

    fn code(&self) -> String {
        self.code.clone()
    }

    fn words(&self) -> Vec<&str> {
        let numbers = [&self.number, &self.invoice_number, &self.waybill_number].into_iter().flatten();
        numbers.chain([&self.date, &self.unit, &self.partner]).map(String::as_str).collect()
    }

    fn keys(&self) -> Vec<String> {
        vec![Self::key(&self.partner, &self.date)]
    }

    fn inherit(&mut self, old: Self) {
        self.updated = self.updated.or(old.updated);
        self.update_reason = if self.updated == Some(true) { old.update_reason } else { None };
        // A file that was exported before the draft was withdrawn must not bring it back.
        self.withdrawn = old.withdrawn && (self.withdrawn || self.draft);
        self.draft &= !self.withdrawn;
    }

    fn is_local(&self) -> bool {
        self.draft
    }
}

impl Receipt {
    pub fn key(partner: &str, date: &str) -> String {
        format!("{partner}\u{1}{date}")
    }

    /// Whether this is a draft, withdrawn or not, which the accounting system has not imported back.
    pub fn is_made_here(&self) -> bool {
        self.draft || self.withdrawn
    }

    pub fn has_currency_of(&self, document: &Header) -> bool {
        units::currency(self.currency.as_deref()) == units::currency(document.currency.as_deref())
    }

    /// The totals that the receipt states, or else the sums of its rows.
    pub fn totals(&self) -> Sums {
        let Sums { net, tax, gross } = Sums::total(self.rows.iter().map(ReceiptRow::sums));
        Sums { net: self.total_net.or(net), tax: self.total_tax.or(tax), gross: self.total_gross.or(gross) }
    }
}

impl ReceiptRow {
    pub fn sums(&self) -> Sums {
        Sums { net: self.net, tax: self.tax, gross: self.gross }
    }
}

impl Entry for Classifier {
    const DIRECTORY: Directory = Directory::Classifiers;

    fn code(&self) -> String {
        Self::code_of(&self.list, &self.code)
    }

    fn words(&self) -> Vec<&str> {
        vec![&self.name]
    }

    fn keys(&self) -> Vec<String> {
        vec![self.list.clone()]
    }
}

impl Classifier {
    pub fn code_of(list: &str, code: &str) -> String {
        format!("{list} {}", classifier_key(code))
    }
}

/// A code without what a spreadsheet may drop or add: leading zeros, and the per cent sign after a rate.
pub fn classifier_key(code: &str) -> String {
    code.trim().trim_start_matches('0').trim_end_matches(['%', ' ']).to_lowercase()
}
