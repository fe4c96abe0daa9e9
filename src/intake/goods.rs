//! Finding a document's goods: by marking code, then by barcode, by material code and by exact name.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::directories::{self, Classifier, Entry, Goods};
use super::document::{Classified, Code, CodeState, MatchMethod, Row, Warning};
use super::marking::{CodeType, as_gtin};
use super::receipts;
use super::stored::StoredUpd;
use crate::store::intake::entries;
use crate::store::{Db, StoreResult};
use smev_formats::text::{Text, clip, text};

/// How many barcodes or goods one warning names.
const MAX_NAMED: usize = 5;

/// The part of the directory that some rows and codes may point to.
pub struct GoodsIndex {
    goods: Vec<Goods>,
    by_code: HashMap<String, usize>,
    /// `None` if several goods have the key. A barcode comes with its pack's size.
    by_key: HashMap<String, Option<(usize, Decimal)>>,
}

/// What one row's codes say.
#[derive(Default)]
struct RowCodes<'c> {
    /// The indexes of the goods, in the order of the codes.
    goods: Vec<usize>,
    unknown: BTreeSet<&'c str>,
    unclassified: usize,
    /// How many pieces each code stands for.
    sizes: Vec<Option<Decimal>>,
}

/// Matches codes and rows to goods. A row that was matched by hand keeps its goods.
pub fn match_all(db: &mut Db, rows: &mut [Row], codes: &mut [Code]) -> StoreResult<()> {
    let goods_index = GoodsIndex::load(db, rows, codes)?;
    goods_index.identify(codes);
    let mut row_codes: Vec<RowCodes<'_>> = rows.iter().map(|_| RowCodes::default()).collect();
    for code in codes.iter().filter(|code| code.state.is_listed()) {
        let Some(own) = code.row.and_then(|row| row_codes.get_mut(row - 1)) else { continue };
        own.sizes.push(code.quantity);
        own.unclassified += usize::from(code.marking.code_type == CodeType::Unknown);
        match code.marking.barcode().map(|gtin| (gtin, goods_index.find(gtin))) {
            Some((_, Some(goods))) => own.goods.push(goods),
            Some((gtin, None)) => _ = own.unknown.insert(gtin),
            None => {}
        }
    }
    for (row, row_codes) in rows.iter_mut().zip(row_codes) {
        goods_index.match_row(row, row_codes);
    }
    classify(db, rows)
}

/// As [`match_all`], for a document that may have extra codes and a receipt.
pub fn match_again(db: &mut Db, upd: &mut StoredUpd) -> StoreResult<()> {
    match_all(db, &mut upd.rows, &mut upd.codes)?;
    place_extras(upd);
    receipts::compare(db, upd)
}

/// An extra code belongs to the first row that has its GTIN, or else its goods.
pub fn place_extras(upd: &mut StoredUpd) {
    let listed = upd.codes.iter().rev().filter(|code| code.state.is_listed());
    let by_gtin: HashMap<String, Option<usize>> =
        listed.filter_map(|code| Some((code.marking.gtin.clone()?, code.row))).collect();
    let matched = upd.rows.iter().filter_map(|row| Some((row.goods.as_ref()?.code.as_str(), row.number)));
    let by_goods: HashMap<&str, usize> = matched.rev().collect();
    for code in upd.codes.iter_mut().filter(|code| code.state == CodeState::Extra) {
        let alike = code.marking.gtin.as_ref().and_then(|gtin| *by_gtin.get(gtin)?);
        code.row = alike.or_else(|| by_goods.get(code.goods.as_deref()?).copied());
    }
}

impl GoodsIndex {
    pub fn load(db: &mut Db, rows: &[Row], codes: &[Code]) -> StoreResult<Self> {
        let of_rows = rows.iter().flat_map(|row| {
            row.barcode.as_deref().map(as_gtin).into_iter().chain([Goods::name_key(&row.name)])
        });
        let keys: BTreeSet<String> =
            of_rows.chain(codes.iter().filter_map(|code| Some(code.marking.barcode()?.to_owned()))).collect();
        let mut wanted = entries::codes_by_keys(db, Goods::DIRECTORY.name(), &Vec::from_iter(keys))?;
        for row in rows {
            wanted.extend(row.material_code.clone());
            wanted.extend(row.goods.as_ref().map(|goods| goods.code.clone()));
        }
        let goods: Vec<Goods> = directories::with_codes(db, &Vec::from_iter(BTreeSet::from_iter(wanted)))?;
        let mut by_key = HashMap::<String, Option<(usize, Decimal)>>::default();
        for (index, each) in goods.iter().enumerate() {
            let barcodes = each.barcodes.iter().map(|own| (as_gtin(&own.barcode), own.pack_size));
            for (key, size) in barcodes.chain([(Goods::name_key(&each.name), None)]) {
                let found = by_key.entry(key).or_insert(Some((index, size.unwrap_or(Decimal::ONE))));
                found.take_if(|(other, _)| *other != index);
            }
        }
        let by_code = goods.iter().enumerate().map(|(index, each)| (each.code.clone(), index)).collect();
        Ok(Self { goods, by_code, by_key })
    }

    /// Gives each code its goods, and the number of pieces that it stands for.
    pub fn identify(&self, codes: &mut [Code]) {
        for code in codes {
            let found = code.marking.barcode().and_then(|gtin| *self.by_key.get(gtin)?);
            let is_pack = code.element.as_deref().is_some_and(|element| element != "КИЗ")
                || matches!(code.marking.code_type, CodeType::Transport | CodeType::TobaccoBlock);
            let is_piece =
                !is_pack || matches!(code.marking.code_type, CodeType::Batch | CodeType::TobaccoPack);
            let size = found.map(|(_, size)| size).or(is_piece.then_some(Decimal::ONE));
            code.goods = found.map(|(index, _)| self.goods[index].code.clone());
            code.quantity = size.and_then(|size| size.checked_mul(code.marking.count.unwrap_or(1).into()));
        }
    }

    fn find(&self, key: &str) -> Option<usize> {
        Some((*self.by_key.get(key)?)?.0)
    }

    /// The pack's size, if the barcode is that of a pack of these goods.
    fn pack_size(&self, barcode: &str, goods: usize) -> Option<Decimal> {
        match self.by_key.get(barcode) {
            Some(&Some((owner, size))) if owner == goods && size > Decimal::ONE => Some(size),
            _ => None,
        }
    }

    fn match_row(&self, row: &mut Row, mut row_codes: RowCodes<'_>) {
        let mut seen = HashSet::default();
        row_codes.goods.retain(|&goods| seen.insert(goods));
        let barcode = row.barcode.as_deref().map(as_gtin);
        let name = Goods::name_key(&row.name);
        let manual = if row.matched_by == Some(MatchMethod::Manual) { row.goods.as_ref() } else { None };
        let with_code = |code: &String| self.by_code.get(code).copied();
        let methods = [
            (MatchMethod::Manual, manual.and_then(|goods| with_code(&goods.code))),
            (MatchMethod::Marking, row_codes.goods.first().copied()),
            (MatchMethod::Barcode, barcode.as_ref().and_then(|barcode| self.find(barcode))),
            (MatchMethod::MaterialCode, row.material_code.as_ref().and_then(with_code)),
            (MatchMethod::Name, self.find(&name)),
        ];
        let found: Vec<(MatchMethod, usize)> =
            methods.into_iter().filter_map(|(method, goods)| Some((method, goods?))).collect();
        let goods = found.first().map(|&(_, goods)| goods);
        row.goods = goods.map(|goods| self.goods[goods].named());
        row.matched_by = found.first().map(|&(method, _)| method);
        let barcode_size =
            barcode.as_deref().zip(goods).and_then(|(barcode, goods)| self.pack_size(barcode, goods));
        row.pack_size =
            if row.is_in_packs() { barcode_size.or(row_codes.pack_size(row.quantity)) } else { None };

        let mut warnings = Vec::new();
        let mut warn = |code: &str, message: Text| warnings.push(Warning::new(code, message));
        if let Some(size) = barcode_size
            && !row.is_in_packs()
        {
            let message = text!(
                "Штрихкод строки — это упаковка из {size} шт., а единица измерения — не упаковка. Проверьте количество.",
                "The row's barcode is that of a pack of {size}, and its unit is not a pack. Check the quantity."
            );
            warn("pack_barcode", message);
        }
        if found.is_empty() {
            let is_shared = barcode.iter().chain([&name]).any(|key| self.by_key.contains_key(key));
            let why = is_shared.then(|| {
                text!(
                    "Такой штрихкод или наименование есть у нескольких товаров.",
                    "Several goods have its barcode or its name."
                )
            });
            warn("unmatched", text!("Товар не найден.", "The goods are not found.").then(why));
        }
        if found.iter().any(|(_, goods)| *goods != found[0].1) {
            let each = found.iter().map(|&(method, goods)| {
                let code = clip(&self.goods[goods].code, 100);
                text!("{} — {code}", "{} {code}", method.text())
            });
            let message = text!(
                "Способы привязки указывают на разные товары: {}.",
                "The ways of matching point to different goods: {}.",
                Text::join(each, ", ", ", ")
            );
            warn("ways_disagree", message);
        }
        if row_codes.goods.len() > 1 {
            let list = first_few(row_codes.goods.iter().map(|&goods| self.goods[goods].code.as_str()));
            let message = text!(
                "Коды маркировки указывают на разные товары: {list}.",
                "The marking codes point to different goods: {list}."
            );
            warn("codes_disagree", message);
        }
        if !row_codes.unknown.is_empty() {
            let list = first_few(row_codes.unknown.into_iter());
            let message = text!(
                "Штрихкода из кода маркировки нет ни у одного товара, или он есть у нескольких: {list}.",
                "No goods have a marking code's barcode, or several have: {list}."
            );
            warn("unknown_barcode", message);
        }
        if let count @ 1.. = row_codes.unclassified {
            let message = text!(
                "Кодов маркировки неизвестного вида: {count}.",
                "Marking codes of no known sort: {count}."
            );
            warn("unknown_code", message);
        }
        row.warnings = warnings;
    }
}

impl RowCodes<'_> {
    /// A pack's size is known if each pack has a code, and all the codes stand for the same number of pieces.
    fn pack_size(&self, packs: Option<Decimal>) -> Option<Decimal> {
        let size = (*self.sizes.first()?)?;
        let is_even = self.sizes.iter().all(|each| *each == Some(size));
        (is_even && size > Decimal::ONE && packs == Some(self.sizes.len().into())).then_some(size)
    }
}

impl MatchMethod {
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

/// Looks up the names of units of measure, VAT rates and countries. An unknown code is no error.
fn classify(db: &mut Db, rows: &mut [Row]) -> StoreResult<()> {
    let known = directories::with_keys::<Classifier>(db, &["unit", "vat", "country"].map(String::from))?;
    let names: HashMap<String, String> = known.into_iter().map(|each| (each.code(), each.name)).collect();
    let find = |list: &str, own: &mut Classified| {
        own.matched = own.code.as_ref().and_then(|code| names.get(&Classifier::code_of(list, code)).cloned());
    };
    for row in rows {
        find("unit", &mut row.unit);
        find("vat", &mut row.vat);
        for declaration in &mut row.customs {
            find("country", &mut declaration.country);
        }
    }
    Ok(())
}

fn first_few<'a>(all: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if all.len() > MAX_NAMED { ", …" } else { "" };
    all.take(MAX_NAMED).map(|each| clip(each, 100)).collect::<Vec<_>>().join(", ") + more
}
