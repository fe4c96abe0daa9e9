//! The directories that the user's accounting system supplies. Each is a format, so it is read as any table or JSON is.

mod entries;
mod import;
mod merge;
mod mix_up;
mod read;
mod sequels;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::entries::{
    Barcode, Classifier, Goods, Organisation, Partner, Receipt, ReceiptKind, ReceiptRow, UpdateReason,
    classifier_key,
};
pub use self::import::{Counts, ImportView, Importing};
pub use self::read::RECORD;
use crate::store::intake::EntryRow;
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, clip, text};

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

    /// What no other entry has.
    fn code(&self) -> String;

    /// What a search looks through, besides the code.
    fn words(&self) -> Vec<&str>;

    /// What it is looked up by.
    fn keys(&self) -> Vec<String> {
        Vec::new()
    }

    /// Takes over, from the entry that it replaces, what was added here and the accounting system may not know yet.
    fn inherit(&mut self, _old: Self) {}

    /// It was made here, so a directory that is replaced does not take it away.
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

    pub fn named(name: &str) -> Result<Self, Text> {
        clap::ValueEnum::from_str(name, true).map_err(|_| {
            let shown = clip(name, 40);
            let list = Self::ALL.map(Self::name).join(", ");
            text!(
                "Справочника «{shown}» нет; есть: {list}.",
                "There is no directory \"{shown}\"; these exist: {list}."
            )
        })
    }

    pub fn format(self) -> String {
        format!("INTAKE_{}", self.name().to_uppercase())
    }
}

pub fn all<E: Entry>(db: &mut Db) -> Result<Vec<E>, StoreError> {
    parsed(&store::intake::directories::all(db, E::DIRECTORY.name())?)
}

pub fn one<E: Entry>(db: &mut Db, code: &str) -> Result<Option<E>, StoreError> {
    Ok(with_codes(db, &[code])?.pop())
}

/// In the directory's order.
pub fn with_codes<E: Entry>(db: &mut Db, codes: &[impl AsRef<str>]) -> Result<Vec<E>, StoreError> {
    parsed(&store::intake::directories::find_all(
        db,
        E::DIRECTORY.name(),
        &Vec::from_iter(codes.iter().map(AsRef::as_ref)),
    )?)
}

/// Those that have any of the keys, in the directory's order.
pub fn with_keys<E: Entry>(db: &mut Db, keys: &[String]) -> Result<Vec<E>, StoreError> {
    let codes = store::intake::directories::codes_by_keys(db, E::DIRECTORY.name(), keys)?;
    with_codes(db, &codes)
}

/// Adds each, or puts it in the place of the one with its code.
pub fn save<E: Entry>(db: &mut Db, entries: &[E]) -> Result<(), StoreError> {
    let directory = E::DIRECTORY.name();
    let codes = Vec::from_iter(entries.iter().map(E::code));
    let old = store::intake::directories::find_all(
        db,
        directory,
        &Vec::from_iter(codes.iter().map(String::as_str)),
    )?;
    let places: foldhash::HashMap<&str, i64> = old.iter().map(|row| (row.code.as_str(), row.place)).collect();
    let mut rows = Vec::new();
    let mut keys = Vec::new();
    for ((entry, code), next) in
        entries.iter().zip(codes).zip(store::intake::directories::last_place(db, directory)? + 1..)
    {
        let place = *places.get(code.as_str()).unwrap_or(&next);
        let words = entry.words().join(" ");
        let data = serde_json::to_string(entry)?;
        let words = format!("{code} {words}").to_lowercase();
        rows.push(EntryRow { directory: directory.to_owned(), code, place, data, words });
        keys.push(Vec::from_iter(std::collections::BTreeSet::from_iter(entry.keys())));
    }
    store::intake::directories::remove_all(db, directory, &Vec::from_iter(places.into_keys()))?;
    store::intake::directories::add_all(db, &rows, &keys)
}

fn parsed<E: Entry>(rows: &[EntryRow]) -> Result<Vec<E>, StoreError> {
    rows.iter().map(|row| Ok(serde_json::from_str(&row.data)?)).collect()
}
