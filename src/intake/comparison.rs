//! A document against its goods receipt: the totals, and the rows by their goods and units.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::directories::{Receipt, classifier_key};
use super::document::{Header, Link, Row, RowComparison, Sums};
use super::units::{self, PIECE};

/// What amounts are added up by: the code of some goods, and the code of their unit.
type AmountKey = (String, Option<String>);

#[derive(Clone, Copy)]
struct Amount {
    quantity: Decimal,
    sums: Sums,
}

#[derive(Default)]
struct Amounts(BTreeMap<AmountKey, Amount>);

/// Compares the two, and gives each row its own part of the result.
pub fn link(header: &Header, rows: &mut [Row], receipt: &Receipt) -> Link {
    let mut link = Link {
        code: receipt.code.clone(),
        number: receipt.number.clone(),
        date: receipt.date.clone(),
        unit: receipt.unit.clone(),
        draft: receipt.draft,
        updated: receipt.updated == Some(true),
        totals: receipt.totals(),
        ..Link::default()
    };
    let has_same_currency = receipt.has_currency_of(header);
    if has_same_currency {
        link.totals_agree = link.totals.agree_with(header.totals);
    } else {
        link.other_currency = Some(units::currency(receipt.currency.as_deref()).to_owned());
    }
    if receipt.rows.is_empty() {
        return link;
    }
    link.other_goods = compare_rows(header, rows, receipt);
    let agrees = |row: &Row| row.receipt.as_ref().is_some_and(|comparison| comparison.agrees);
    let all_agree = link.other_goods.is_empty() && rows.iter().all(agrees);
    if has_same_currency || !all_agree {
        link.rows_agree = Some(all_agree);
    }
    link
}

/// Gives the goods that only the receipt has, or has more of in another unit.
fn compare_rows(header: &Header, rows: &mut [Row], receipt: &Receipt) -> Vec<String> {
    let with_sums = receipt.has_currency_of(header);
    let mut theirs = Amounts::default();
    for row in &receipt.rows {
        let key = (row.goods.clone(), row.unit_code.as_deref().map(classifier_key));
        theirs.add(key, Amount { quantity: row.quantity, sums: row.sums() });
    }
    let mut ours = Amounts::default();
    for row in rows.iter() {
        if let Some((key, quantity)) = theirs.key_for(row) {
            ours.add(key, Amount { quantity, sums: row.sums });
        }
    }
    let mut compared = BTreeSet::new();
    for row in rows {
        let mut comparison = RowComparison::default();
        let key = theirs.key_for(row).map(|(key, _)| key).or_else(|| theirs.any_key_for(row));
        if let Some((key, other)) = key.and_then(|key| theirs.0.get_key_value(&key)) {
            let agrees = |own: &Amount| {
                own.quantity == other.quantity
                    && (!with_sums || own.sums.agree_with(other.sums) != Some(false))
            };
            comparison = RowComparison {
                agrees: theirs.key_for(row).is_some() && ours.0.get(key).is_some_and(agrees),
                quantity: Some(other.quantity),
                unit_code: key.1.as_ref().map(|code| format!("{code:0>3}")),
                sums: other.sums,
            };
            compared.insert(key);
        }
        row.receipt = Some(comparison);
    }
    let others = theirs.0.keys().filter(|key| !compared.contains(key));
    let mut goods: Vec<String> = others.map(|(goods, _)| goods.clone()).collect();
    goods.dedup();
    goods
}

impl Amounts {
    fn add(&mut self, key: AmountKey, more: Amount) {
        let add = |own: &mut Amount| {
            own.quantity = own.quantity.saturating_add(more.quantity);
            own.sums = Sums::total([own.sums, more.sums]);
        };
        self.0.entry(key).and_modify(add).or_insert(more);
    }

    /// The key of an amount whose unit the row can be counted in, and the row's quantity in that unit.
    fn key_for(&self, row: &Row) -> Option<(AmountKey, Decimal)> {
        let goods = &row.goods.as_ref()?.code;
        let stated = row.quantity.unwrap_or(Decimal::ZERO);
        let pieces = row.pieces_in_packs();
        let ways = [
            pieces.map(|pieces| (Some(PIECE.to_owned()), pieces)),
            row.unit.code.as_ref().map(|code| (Some(classifier_key(code)), stated)),
            Some((None, pieces.unwrap_or(stated))),
        ];
        let mut keys = ways.into_iter().flatten().map(|(unit, quantity)| ((goods.clone(), unit), quantity));
        keys.find(|(key, _)| self.0.contains_key(key))
    }

    /// The key of an amount of the row's goods, in whatever unit.
    fn any_key_for(&self, row: &Row) -> Option<AmountKey> {
        let goods = &row.goods.as_ref()?.code;
        let (key, _) = self.0.range((goods.clone(), None)..).next()?;
        (key.0 == *goods).then(|| key.clone())
    }
}
