//! The directories that the user's accounting system supplies. Each is a format, so it is read as any table or JSON is.

mod model;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::model::{
    Barcode, Classifier, Goods, Organisation, Partner, Receipt, ReceiptKind, ReceiptRow, UpdateReason,
    classifier_key,
};
use crate::exchange::Refusal;
use crate::store::intake::{EntryRow, entries};
use crate::store::{Db, StoreResult};
use smev_formats::text::{clip, text};

/// The element of each directory's format that is an entry.
pub const RECORD: &str = "items";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Directory {
    /// Own organisations, their branches and their internal units
    #[value(alias = "organizations")]
    Organisations,
    /// Suppliers and their branches
    Partners,
    /// With barcodes and pack sizes
    Goods,
    /// Goods receipts, with their rows
    Receipts,
    /// Names for the codes of regions, countries, units of measure and VAT rates
    Classifiers,
}

pub trait Entry: Clone + Serialize + DeserializeOwned + Send + Sync + 'static {
    const DIRECTORY: Directory;

    /// The code is unique in the directory.
    fn code(&self) -> String;

    /// What a search looks through, besides the code.
    fn words(&self) -> Vec<&str>;

    /// The keys that the entry is looked up by.
    fn keys(&self) -> Vec<String> {
        Vec::new()
    }

    /// Takes over, from the entry that it replaces, what was added here and the accounting system may not know yet.
    fn inherit(&mut self, _old: Self) {}

    /// Whether the entry was made here, so that replacing the directory does not remove it.
    fn is_local(&self) -> bool {
        false
    }
}

impl Directory {
    pub const ALL: [Self; 5] =
        [Self::Organisations, Self::Partners, Self::Goods, Self::Receipts, Self::Classifiers];

    pub fn name(self) -> &'static str {
        ["organisations", "partners", "goods", "receipts", "classifiers"][self as usize]
    }

    pub fn named(name: &str) -> Result<Self, Refusal> {
        clap::ValueEnum::from_str(name, true).map_err(|_| {
            let shown = clip(name, 40);
            let list = Self::ALL.map(Self::name).join(", ");
            text!(
                "Справочника «{shown}» нет; есть: {list}.",
                "There is no directory \"{shown}\"; these exist: {list}."
            )
            .into()
        })
    }

    pub fn format(self) -> String {
        format!("INTAKE_{}", self.name().to_uppercase())
    }
}

pub fn all<E: Entry>(db: &mut Db) -> StoreResult<Vec<E>> {
    parsed(&entries::all(db, E::DIRECTORY.name())?)
}

pub fn one<E: Entry>(db: &mut Db, code: &str) -> StoreResult<Option<E>> {
    Ok(with_codes(db, &[code])?.pop())
}

/// The entries with these codes, in the directory's order.
pub fn with_codes<E: Entry>(db: &mut Db, codes: &[impl AsRef<str>]) -> StoreResult<Vec<E>> {
    let codes: Vec<&str> = codes.iter().map(AsRef::as_ref).collect();
    parsed(&entries::find_all(db, E::DIRECTORY.name(), &codes)?)
}

/// The entries that have any of the keys, in the directory's order.
pub fn with_keys<E: Entry>(db: &mut Db, keys: &[String]) -> StoreResult<Vec<E>> {
    let codes = entries::codes_by_keys(db, E::DIRECTORY.name(), keys)?;
    with_codes(db, &codes)
}

/// Adds the entries. An entry whose code is taken replaces the old one, and keeps its position.
pub fn save<E: Entry>(db: &mut Db, entries: &[E]) -> StoreResult<()> {
    let directory = E::DIRECTORY.name();
    let codes = Vec::from_iter(entries.iter().map(E::code));
    let old = entries::find_all(db, directory, &Vec::from_iter(codes.iter().map(String::as_str)))?;
    let places: foldhash::HashMap<&str, i64> = old.iter().map(|row| (row.code.as_str(), row.place)).collect();
    let mut rows = Vec::new();
    let mut keys = Vec::new();
    for ((entry, code), next) in entries.iter().zip(codes).zip(entries::last_place(db, directory)? + 1..) {
        let place = *places.get(code.as_str()).unwrap_or(&next);
        let words = entry.words().join(" ");
        let data = serde_json::to_string(entry)?;
        let words = format!("{code} {words}").to_lowercase();
        rows.push(EntryRow { directory: directory.to_owned(), code, place, data, words });
        keys.push(Vec::from_iter(std::collections::BTreeSet::from_iter(entry.keys())));
    }
    entries::remove_all(db, directory, &Vec::from_iter(places.into_keys()))?;
    entries::add_all(db, &rows, &keys)
}

fn parsed<E: Entry>(rows: &[EntryRow]) -> StoreResult<Vec<E>> {
    rows.iter().map(|row| Ok(serde_json::from_str(&row.data)?)).collect()
}
