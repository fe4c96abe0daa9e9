//! A document against its goods receipt: the totals, and the rows by their goods and units.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::directories::{Receipt, classifier_key};
use super::document::{Counterpart, Header, Link, Row, Sums};
use super::units::{self, PIECE};

/// The code of some goods, and that of the unit which they are counted in.
type Lot = (String, Option<String>);

#[derive(Clone, Copy)]
struct Amount {
    quantity: Decimal,
    sums: Sums,
}

#[derive(Default)]
struct Amounts(BTreeMap<Lot, Amount>);

pub fn compare(header: &mut Header, rows: &mut [Row], receipt: Option<&Receipt>) {
    for row in rows.iter_mut() {
        row.receipt = None;
    }
    header.receipt = receipt.map(|receipt| link(header, rows, receipt));
}

fn link(header: &Header, rows: &mut [Row], receipt: &Receipt) -> Link {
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
    link.other_goods = compare_rows(rows, receipt, has_same_currency);
    let agrees = |row: &Row| row.receipt.as_ref().is_some_and(|counterpart| counterpart.agrees);
    let all_agree = link.other_goods.is_empty() && rows.iter().all(agrees);
    if has_same_currency || !all_agree {
        link.rows_agree = Some(all_agree);
    }
    link
}

/// Gives the goods that only the receipt has, or has more of in another unit.
fn compare_rows(rows: &mut [Row], receipt: &Receipt, with_sums: bool) -> Vec<String> {
    let mut theirs = Amounts::default();
    for row in &receipt.rows {
        let lot = (row.goods.clone(), row.unit_code.as_deref().map(classifier_key));
        theirs.add(lot, Amount { quantity: row.quantity, sums: row.sums() });
    }
    let mut ours = Amounts::default();
    for row in rows.iter() {
        if let Some((lot, quantity)) = theirs.lot_for(row) {
            ours.add(lot, Amount { quantity, sums: row.sums });
        }
    }
    let mut compared = BTreeSet::new();
    for row in rows {
        let mut counterpart =
            Counterpart { agrees: false, quantity: None, unit_code: None, sums: Sums::default() };
        let lot = theirs.lot_for(row).map(|(lot, _)| lot).or_else(|| theirs.any_lot_for(row));
        if let Some((lot, other)) = lot.and_then(|lot| theirs.0.get_key_value(&lot)) {
            let agrees = |own: &Amount| {
                own.quantity == other.quantity
                    && (!with_sums || own.sums.agree_with(other.sums) != Some(false))
            };
            counterpart = Counterpart {
                agrees: theirs.lot_for(row).is_some() && ours.0.get(lot).is_some_and(agrees),
                quantity: Some(other.quantity),
                unit_code: lot.1.as_ref().map(|code| format!("{code:0>3}")),
                sums: other.sums,
            };
            compared.insert(lot);
        }
        row.receipt = Some(counterpart);
    }
    let others = theirs.0.keys().filter(|lot| !compared.contains(lot));
    let mut goods: Vec<String> = others.map(|(goods, _)| goods.clone()).collect();
    goods.dedup();
    goods
}

impl Amounts {
    fn add(&mut self, lot: Lot, more: Amount) {
        let add = |own: &mut Amount| {
            own.quantity = own.quantity.saturating_add(more.quantity);
            own.sums = Sums::total([own.sums, more.sums]);
        };
        self.0.entry(lot).and_modify(add).or_insert(more);
    }

    /// The lot whose unit the row can be counted in, and the row's quantity in that unit.
    fn lot_for(&self, row: &Row) -> Option<(Lot, Decimal)> {
        let goods = &row.goods.as_ref()?.code;
        let stated = row.quantity.unwrap_or(Decimal::ZERO);
        let pieces = row.pieces_in_packs();
        let mut ways = Vec::new();
        if let Some(pieces) = pieces {
            ways.push((Some(PIECE.to_owned()), pieces));
        }
        if let Some(code) = &row.unit.code {
            ways.push((Some(classifier_key(code)), stated));
        }
        ways.push((None, pieces.unwrap_or(stated)));
        let mut lots = ways.into_iter().map(|(unit, quantity)| ((goods.clone(), unit), quantity));
        lots.find(|(lot, _)| self.0.contains_key(lot))
    }

    /// A lot of the row's goods in whatever unit.
    fn any_lot_for(&self, row: &Row) -> Option<Lot> {
        let goods = &row.goods.as_ref()?.code;
        let (lot, _) = self.0.range((goods.clone(), None)..).next()?;
        (lot.0 == *goods).then(|| lot.clone())
    }
}
