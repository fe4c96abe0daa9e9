//! An incoming УПД as it is kept and shown: its header, its goods rows and its marking codes. Dates are YYYY-MM-DD.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::marking::Marking;
use crate::store::intake::UpdState;
use crate::store::roaming::{DocumentState, SignatureState};
use smev_formats::documents::Acceptance;
use smev_formats::text::{Lang, Text, text};

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeDocument)]
pub struct Header {
    pub id: i64,
    /// ИдФайл, by which it is loaded once.
    pub file_id: String,
    /// The GUID in ИдФайл.
    pub number: String,
    /// The date in ИдФайл.
    pub date: Option<String>,
    pub version: String,
    pub sender_id: Option<String>,
    pub recipient_id: Option<String>,
    pub made_date: Option<String>,
    pub made_time: Option<String>,
    /// СЧФ, СЧФДОП or ДОП.
    pub function: Option<String>,
    pub invoice: NumberAndDate,
    pub correction: NumberAndDate,
    /// A waybill's date that cannot be parsed is kept as the sender wrote it.
    pub waybill: NumberAndDate,
    /// The text fields of ИнфПолФХЖ1, as `name=value, …`.
    pub details: String,
    /// By ОКВ. Every sum is in it.
    pub currency: Option<String>,
    pub seller: Party,
    pub shipper: Option<Party>,
    pub buyer: Party,
    pub consignee: Option<Party>,
    pub totals: Sums,
    pub quantity: Option<Decimal>,
    /// `folder`, `file` or `roaming`.
    pub source: String,
    pub loaded_at: String,
    /// Only an administrator can take the acceptance off, and then amend the document.
    pub accepted: bool,
    pub archived: bool,
    pub rows: usize,
    pub unmatched_rows: usize,
    /// How many warnings its rows have.
    pub row_warnings: usize,
    pub codes: CodeCounts,
    pub receipt: Option<Link>,
    pub warnings: Vec<Warning>,
    /// Only a live document is scanned, linked or drafted.
    #[serde(default)]
    pub state: UpdState,
    /// Null unless it came by roaming.
    pub roaming: Option<RoamingStatus>,
    /// The document that it corrects.
    pub supersedes: Option<i64>,
    pub superseded_by: Option<i64>,
    /// How it differs from the document that it corrects.
    #[serde(default)]
    pub changes: Vec<Warning>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = IntakePaper)]
pub struct NumberAndDate {
    pub number: Option<String>,
    pub date: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeParty)]
pub struct Party {
    pub inn: Option<String>,
    pub kpp: Option<String>,
    pub name: String,
    pub address: String,
    /// Its entry among the organisations or the partners.
    pub matched: Option<EntryRef>,
    /// That entry is among the organisations.
    pub own: bool,
}

/// An entry of a directory.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeNamed)]
pub struct EntryRef {
    pub code: String,
    pub name: String,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeSums)]
pub struct Sums {
    pub net: Option<Decimal>,
    /// Zero without VAT.
    pub tax: Option<Decimal>,
    pub gross: Option<Decimal>,
}

/// How many marking codes are in each state.
#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeTally)]
pub struct CodeCounts {
    pub listed: usize,
    pub confirmed: usize,
    pub missing: usize,
    /// Scanned, and not in the document.
    pub extra: usize,
}

/// The goods receipt that a document is linked to, and how the two compare.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeLink)]
pub struct Link {
    pub code: String,
    pub number: Option<String>,
    pub date: String,
    pub unit: String,
    pub draft: bool,
    pub totals: Sums,
    /// Null if the two have no total in common, or are in different currencies.
    pub totals_agree: Option<bool>,
    /// Null if the receipt has no rows, or if the quantities agree and the currencies differ.
    pub rows_agree: Option<bool>,
    /// The codes of the goods that only the receipt has.
    pub other_goods: Vec<String>,
    /// The receipt's currency, if it is not the document's. No sums are compared then.
    pub other_currency: Option<String>,
    /// The accounting system has yet to acknowledge that its УПД has changed.
    #[serde(default)]
    pub updated: bool,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeRow)]
pub struct Row {
    /// Its place in the document, from 1.
    pub number: usize,
    pub name: String,
    /// КодТов.
    pub seller_code: Option<String>,
    pub article: Option<String>,
    pub barcode: Option<String>,
    /// The buyer's own code for the goods.
    pub material_code: Option<String>,
    /// By ОКЕИ.
    pub unit: Classified,
    pub unit_name: Option<String>,
    pub quantity: Option<Decimal>,
    /// How many pieces a pack holds, if the row is counted in packs and that is known.
    pub pack_size: Option<Decimal>,
    pub price: Option<Decimal>,
    pub vat: Classified,
    pub sums: Sums,
    pub customs: Vec<Declaration>,
    pub goods: Option<EntryRef>,
    pub matched_by: Option<MatchMethod>,
    pub codes: CodeCounts,
    /// How many pieces its codes stand for. Null if it has none, or a pack's size is not known.
    pub listed_quantity: Option<Decimal>,
    /// How many pieces the row's confirmed codes stand for.
    pub confirmed_quantity: Option<Decimal>,
    /// Whether `listed_quantity` is the row's quantity in pieces.
    pub quantity_agrees: Option<bool>,
    pub receipt: Option<RowComparison>,
    pub warnings: Vec<Warning>,
}

/// A code of the document, and its name in the user's classifiers.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeClassified)]
pub struct Classified {
    pub code: Option<String>,
    pub matched: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeDeclaration)]
pub struct Declaration {
    pub number: Option<String>,
    pub country: Classified,
}

/// How a row's goods were found.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = IntakeWay)]
pub enum MatchMethod {
    Marking,
    Barcode,
    MaterialCode,
    Name,
    Manual,
}

/// What the receipt has of a row's goods. It is compared with all the rows that have those goods, together.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeCounterpart)]
pub struct RowComparison {
    pub agrees: bool,
    /// Null if the receipt lacks the goods.
    pub quantity: Option<Decimal>,
    /// By ОКЕИ, if the receipt states one.
    pub unit_code: Option<String>,
    pub sums: Sums,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeCode)]
pub struct Code {
    /// Null for an extra code that belongs to no row.
    pub row: Option<usize>,
    /// КИЗ, НомУпак or ИдентТрансУпак. Null for an extra one.
    pub element: Option<String>,
    pub marking: Marking,
    /// The code of the goods that have its barcode.
    pub goods: Option<String>,
    /// How many pieces it stands for, if that is known.
    pub quantity: Option<Decimal>,
    pub state: CodeState,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = IntakeCodeState)]
pub enum CodeState {
    /// Not scanned so far.
    #[default]
    Missing,
    Confirmed,
    Extra,
    /// A case whose contents the document lists. The contents are counted, and the case is not.
    Wrapper,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeWarning)]
pub struct Warning {
    pub code: String,
    pub message: String,
    /// The English message is stored beside the Russian, and is dropped when a language is chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(ignore)]
    english: Option<String>,
}

/// The roaming document that a УПД came as.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[schema(as = IntakeRoaming)]
pub struct RoamingStatus {
    pub id: i64,
    pub state: DocumentState,
    /// The state of the sender's signature.
    pub signature: SignatureState,
    /// What our title decided.
    pub outcome: Option<Acceptance>,
}

impl RoamingStatus {
    pub fn withdrawal(self) -> Option<UpdState> {
        match self.state {
            DocumentState::Annulled => Some(UpdState::Annulled),
            DocumentState::Refused => Some(UpdState::Refused),
            _ if self.signature == SignatureState::Rejected => Some(UpdState::Refused),
            _ if self.outcome == Some(Acceptance::Refused) => Some(UpdState::Refused),
            _ => None,
        }
    }
}

impl Header {
    /// `Refused` or `Annulled`, if that is what became of it in roaming.
    pub fn withdrawal(&self) -> Option<UpdState> {
        self.roaming?.withdrawal()
    }

    /// What `state` becomes when the document is saved.
    pub fn current_state(&self) -> UpdState {
        match self.withdrawal() {
            Some(state) => state,
            None if self.superseded_by.is_some() => UpdState::Superseded,
            None if self.roaming.is_some_and(|status| !status.signature.counts()) => UpdState::Unsigned,
            None => UpdState::Live,
        }
    }

    pub fn why_not_live(&self) -> Option<Text> {
        match self.current_state() {
            UpdState::Live => None,
            UpdState::Unsigned => Some(text!(
                "Подпись продавца ждёт решения в роуминге или отсутствует. Сканировать можно, а оформлять приход — нет.",
                "The seller's signature waits for a decision in roaming, or is missing. The goods may be scanned, but no receipt is made."
            )),
            UpdState::Superseded => {
                let id = self.superseded_by?;
                Some(text!(
                    "Документ заменён исправлением: работайте с документом {id}.",
                    "The document is superseded by a correction: work with document {id}."
                ))
            }
            UpdState::Refused => Some(text!(
                "Документ отклонён, и приход по нему не оформляют.",
                "The document is refused, and no receipt is made of it."
            )),
            UpdState::Annulled => Some(text!(
                "Документ аннулирован, и приход по нему не оформляют.",
                "The document is annulled, and no receipt is made of it."
            )),
        }
    }

    pub fn translated(mut self, lang: Lang) -> Self {
        for warning in self.warnings.iter_mut().chain(&mut self.changes) {
            warning.translate(lang);
        }
        self
    }
}

impl Row {
    pub fn translated(mut self, lang: Lang) -> Self {
        for warning in &mut self.warnings {
            warning.translate(lang);
        }
        self
    }
}

impl Party {
    pub fn code(&self) -> Option<&str> {
        self.matched.as_ref().map(|entry| entry.code.as_str())
    }
}

impl Sums {
    pub fn all(self) -> [Option<Decimal>; 3] {
        [self.net, self.tax, self.gross]
    }

    /// Adds up sums. A total is unknown if any of its terms is.
    pub fn total(all: impl IntoIterator<Item = Self>) -> Self {
        let add = |one: Option<Decimal>, other: Option<Decimal>| one?.checked_add(other?);
        let total = all.into_iter().reduce(|one, other| Self {
            net: add(one.net, other.net),
            tax: add(one.tax, other.tax),
            gross: add(one.gross, other.gross),
        });
        total.unwrap_or_default()
    }

    /// Compares the sums that both sides state. Gives `None` if there are no such sums.
    pub fn agree_with(self, other: Self) -> Option<bool> {
        let both = self.all().into_iter().zip(other.all()).filter_map(|(one, other)| Some(one? == other?));
        both.reduce(|all, each| all && each)
    }
}

impl CodeCounts {
    pub fn count(&mut self, state: CodeState) {
        match state {
            CodeState::Missing => self.missing += 1,
            CodeState::Confirmed => self.confirmed += 1,
            CodeState::Extra => self.extra += 1,
            CodeState::Wrapper => {}
        }
        self.listed = self.missing + self.confirmed;
    }
}

impl CodeState {
    pub const WORDS: [&str; 4] = ["missing", "confirmed", "extra", "wrapper"];

    pub fn name(self) -> &'static str {
        Self::WORDS[self as usize]
    }

    pub fn is_listed(self) -> bool {
        matches!(self, Self::Missing | Self::Confirmed)
    }
}

impl Warning {
    pub fn new(code: &str, Text { ru, en }: Text) -> Self {
        Self { code: code.to_owned(), message: ru, english: Some(en) }
    }

    pub fn text(&self) -> Text {
        Text::new(&self.message, self.english.as_ref().unwrap_or(&self.message))
    }

    fn translate(&mut self, lang: Lang) {
        if let Some(english) = self.english.take()
            && lang == Lang::En
        {
            self.message = english;
        }
    }
}
