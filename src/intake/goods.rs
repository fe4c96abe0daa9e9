//! Finding a document's goods: by marking code, then by barcode, by material code and by exact name.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::directories::{self, Classifier, Entry, Goods};
use super::document::{Classified, Code, Row, Warning, Way};
use super::dossier::Dossier;
use super::marking::{Sort, as_gtin};
use super::{receipts, reconcile};
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, clip, text};

/// How many barcodes or goods one warning names.
const MAX_NAMED: usize = 5;

/// The part of the directory that some rows and codes may point to.
pub struct Shelf {
    goods: Vec<Goods>,
    by_code: HashMap<String, usize>,
    /// `None` if several goods have the key. A barcode comes with its pack's size.
    by_key: HashMap<String, Option<(usize, Decimal)>>,
}

/// What one row's codes say.
#[derive(Default)]
struct Marked<'c> {
    /// In the order of the codes.
    goods: Vec<usize>,
    unknown: BTreeSet<&'c str>,
    unclassified: usize,
    /// How many pieces each code stands for.
    sizes: Vec<Option<Decimal>>,
}

/// A row that was matched by hand stays so.
pub fn match_all(db: &mut Db, rows: &mut [Row], codes: &mut [Code]) -> Result<(), StoreError> {
    let shelf = Shelf::load(db, rows, codes)?;
    codes.iter_mut().for_each(|code| shelf.identify(code));
    let mut marked: Vec<Marked<'_>> = rows.iter().map(|_| Marked::default()).collect();
    for code in codes.iter().filter(|code| code.state.is_listed()) {
        let Some(own) = code.row.and_then(|row| marked.get_mut(row - 1)) else { continue };
        own.sizes.push(code.quantity);
        own.unclassified += usize::from(code.marking.sort == Sort::Unknown);
        match code.marking.barcode().map(|gtin| (gtin, shelf.find(gtin))) {
            Some((_, Some(goods))) => own.goods.push(goods),
            Some((gtin, None)) => _ = own.unknown.insert(gtin),
            None => {}
        }
    }
    rows.iter_mut().zip(marked).for_each(|(row, marked)| shelf.match_row(row, marked));
    classify(db, rows)
}

/// As [`match_all`], for a document that may have extra codes and a receipt.
pub fn match_again(db: &mut Db, dossier: &mut Dossier) -> Result<(), StoreError> {
    match_all(db, &mut dossier.rows, &mut dossier.codes)?;
    reconcile::place_extras(dossier);
    let receipt = receipts::linked(db, dossier)?;
    dossier.set_receipt(receipt.as_ref());
    Ok(())
}

impl Shelf {
    pub fn load(db: &mut Db, rows: &[Row], codes: &[Code]) -> Result<Self, StoreError> {
        let of_rows = rows.iter().flat_map(|row| {
            row.barcode.as_deref().map(as_gtin).into_iter().chain([Goods::name_key(&row.name)])
        });
        let keys: BTreeSet<String> =
            of_rows.chain(codes.iter().filter_map(|code| Some(code.marking.barcode()?.to_owned()))).collect();
        let mut wanted = BTreeSet::from_iter(store::intake::directories::codes_by_keys(
            db,
            Goods::DIRECTORY.name(),
            &Vec::from_iter(keys),
        )?);
        wanted.extend(
            rows.iter()
                .flat_map(|row| row.material_code.iter().chain(row.goods.as_ref().map(|goods| &goods.code)))
                .cloned(),
        );
        let goods: Vec<Goods> = directories::with_codes(db, &Vec::from_iter(wanted))?;
        let mut by_key = HashMap::<String, Option<(usize, Decimal)>>::default();
        for (index, each) in goods.iter().enumerate() {
            let barcodes = each.barcodes.iter().map(|own| (as_gtin(&own.barcode), own.pack_size));
            for (key, size) in barcodes.chain([(Goods::name_key(&each.name), None)]) {
                let found = by_key.entry(key).or_insert(Some((index, size.unwrap_or(Decimal::ONE))));
                found.take_if(|(other, _)| *other != index);
            }
        }
        Ok(Self {
            by_code: goods.iter().enumerate().map(|(index, each)| (each.code.clone(), index)).collect(),
            goods,
            by_key,
        })
    }

    /// Gives a code its goods, and the number of pieces that it stands for.
    pub fn identify(&self, code: &mut Code) {
        let found = code.marking.barcode().and_then(|gtin| *self.by_key.get(gtin)?);
        let is_pack = code.element.as_deref().is_some_and(|element| element != "КИЗ")
            || matches!(code.marking.sort, Sort::Transport | Sort::TobaccoBlock);
        let is_piece = !is_pack || matches!(code.marking.sort, Sort::Batch | Sort::TobaccoPack);
        let size = found.map(|(_, size)| size).or(is_piece.then_some(Decimal::ONE));
        code.goods = found.map(|(index, _)| self.goods[index].code.clone());
        code.quantity = size.and_then(|size| size.checked_mul(code.marking.count.unwrap_or(1).into()));
    }

    fn find(&self, key: &str) -> Option<usize> {
        Some((*self.by_key.get(key)?)?.0)
    }

    /// `None` unless it is the barcode of a pack of these goods.
    fn pack_size(&self, barcode: &str, goods: usize) -> Option<Decimal> {
        match self.by_key.get(barcode) {
            Some(&Some((owner, size))) if owner == goods && size > Decimal::ONE => Some(size),
            _ => None,
        }
    }

    fn match_row(&self, row: &mut Row, mut marked: Marked<'_>) {
        let mut seen = HashSet::default();
        marked.goods.retain(|&goods| seen.insert(goods));
        let barcode = row.barcode.as_deref().map(as_gtin);
        let name = Goods::name_key(&row.name);
        let manual = row.goods.as_ref().filter(|_| row.matched_by == Some(Way::Manual));
        let ways = [
            (Way::Manual, manual.and_then(|goods| self.by_code.get(&goods.code).copied())),
            (Way::Marking, marked.goods.first().copied()),
            (Way::Barcode, barcode.as_ref().and_then(|barcode| self.find(barcode))),
            (Way::MaterialCode, row.material_code.as_ref().and_then(|code| self.by_code.get(code).copied())),
            (Way::Name, self.find(&name)),
        ];
        let found: Vec<(Way, usize)> =
            ways.into_iter().filter_map(|(way, goods)| Some((way, goods?))).collect();
        (row.matched_by, row.goods) =
            found.first().map(|&(way, goods)| (way, self.goods[goods].named())).unzip();
        let goods = found.first().map(|&(_, goods)| goods);
        let barcode_size =
            barcode.as_deref().zip(goods).and_then(|(barcode, goods)| self.pack_size(barcode, goods));
        row.pack_size =
            if row.is_in_packs() { barcode_size.or(marked.pack_size(row.quantity)) } else { None };

        let mut warnings = Vec::new();
        if let Some(size) = barcode_size
            && !row.is_in_packs()
        {
            warnings.push((
                "pack_barcode",
                text!(
                    "Штрихкод строки — это упаковка из {size} шт., а единица измерения — не упаковка. Проверьте количество.",
                    "The row's barcode is that of a pack of {size}, and its unit is not a pack. Check the quantity."
                ),
            ));
        }
        if found.is_empty() {
            let is_shared = barcode.iter().chain([&name]).any(|key| self.by_key.contains_key(key));
            let why = is_shared.then(|| {
                text!(
                    "Такой штрихкод или наименование есть у нескольких товаров.",
                    "Several goods have its barcode or its name."
                )
            });
            warnings.push(("unmatched", text!("Товар не найден.", "The goods are not found.").then(why)));
        }
        if found.iter().any(|(_, goods)| *goods != found[0].1) {
            let each = found.iter().map(|&(way, goods)| {
                let code = clip(&self.goods[goods].code, 100);
                text!("{} — {code}", "{} {code}", way.text())
            });
            warnings.push((
                "ways_disagree",
                text!(
                    "Способы привязки указывают на разные товары: {}.",
                    "The ways of matching point to different goods: {}.",
                    Text::join(each, ", ", ", ")
                ),
            ));
        }
        if marked.goods.len() > 1 {
            let list = some(marked.goods.iter().map(|&goods| self.goods[goods].code.as_str()));
            warnings.push((
                "codes_disagree",
                text!(
                    "Коды маркировки указывают на разные товары: {list}.",
                    "The marking codes point to different goods: {list}."
                ),
            ));
        }
        if !marked.unknown.is_empty() {
            let list = some(marked.unknown.into_iter());
            warnings.push((
                "unknown_barcode",
                text!(
                    "Штрихкода из кода маркировки нет ни у одного товара, или он есть у нескольких: {list}.",
                    "No goods have a marking code's barcode, or several have: {list}."
                ),
            ));
        }
        if let count @ 1.. = marked.unclassified {
            warnings.push((
                "unknown_code",
                text!(
                    "Кодов маркировки неизвестного вида: {count}.",
                    "Marking codes of no known sort: {count}."
                ),
            ));
        }
        row.warnings = warnings.into_iter().map(|(code, message)| Warning::new(code, message)).collect();
    }
}

impl Marked<'_> {
    /// Known if each of the row's packs has a code, and all those stand for the same number of pieces.
    fn pack_size(&self, packs: Option<Decimal>) -> Option<Decimal> {
        let size = (*self.sizes.first()?)?;
        let is_even = self.sizes.iter().all(|each| *each == Some(size));
        (is_even && size > Decimal::ONE && packs == Some(self.sizes.len().into())).then_some(size)
    }
}

impl Way {
    pub fn text(self) -> Text {
        match self {
            Self::Marking => text!("по коду маркировки", "by marking code"),
            Self::Barcode => text!("по штрихкоду", "by barcode"),
            Self::MaterialCode => text!("по коду материала", "by material code"),
            Self::Name => text!("по наименованию", "by name"),
            Self::Manual => text!("вручную", "by hand"),
        }
    }
}

/// Units of measure, VAT rates and countries. None of them need be found.
fn classify(db: &mut Db, rows: &mut [Row]) -> Result<(), StoreError> {
    let known = directories::with_keys::<Classifier>(db, &["unit", "vat", "country"].map(String::from))?;
    let names: HashMap<String, String> = known.into_iter().map(|each| (each.code(), each.name)).collect();
    let find = |list: &str, own: &mut Classified| {
        own.matched = own.code.as_ref().and_then(|code| names.get(&Classifier::code_of(list, code)).cloned());
    };
    for row in rows {
        find("unit", &mut row.unit);
        find("vat", &mut row.vat);
        row.customs.iter_mut().for_each(|each| find("country", &mut each.country));
    }
    Ok(())
}

fn some<'a>(all: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if all.len() > MAX_NAMED { ", …" } else { "" };
    all.take(MAX_NAMED).map(|each| clip(each, 100)).collect::<Vec<_>>().join(", ") + more
}
