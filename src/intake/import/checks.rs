//! The checks and updates that follow an import, in its transaction.

use foldhash::{HashMap, HashSet};

use super::merge::Located;
use super::wrong_file;
use crate::intake::directories::{
    Directory, Goods, Organisation, Partner, Receipt, ReceiptKind, one, with_codes, with_keys,
};
use crate::intake::marking::as_gtin;
use crate::intake::org_tree::OrgTree;
use crate::intake::receipts;
use crate::intake::stored::save_receipt;
use crate::store::intake::documents;
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::schema::{Finding, Findings};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Position;

pub fn after_organisations(
    db: &mut Db,
    entries: &[Located<Organisation>],
    findings: &mut Findings,
) -> StoreResult<()> {
    let org_tree = OrgTree::load(db)?;
    for (at, entry) in entries {
        if let Some(fault) = org_tree.fault(entry) {
            findings.push(Finding::of_input(*at, fault));
        }
    }
    wrong_file::check_organisations(db, entries, findings)
}

/// Warns of a barcode that several goods have, since it matches none of them.
pub fn after_goods(db: &mut Db, entries: &[Located<Goods>], findings: &mut Findings) -> StoreResult<()> {
    let gtins = |goods: &Goods| Vec::from_iter(goods.barcodes.iter().map(|each| as_gtin(&each.barcode)));
    let having = with_keys::<Goods>(db, &Vec::from_iter(entries.iter().flat_map(|(_, goods)| gtins(goods))))?;
    let mut first = HashMap::<String, &str>::default();
    for goods in &having {
        for gtin in gtins(goods) {
            first.entry(gtin).or_insert(&goods.code);
        }
    }
    for (at, goods) in entries {
        for barcode in goods.barcodes.iter().map(|each| &each.barcode) {
            let Some(other) = first.get(&as_gtin(barcode)).filter(|other| **other != goods.code) else {
                continue;
            };
            let other = clip(other, 100);
            findings.push(warning(*at, text!(
                "Штрихкод {barcode} есть и у товара «{other}», поэтому товар по нему подбираться не будет.",
                "The goods \"{other}\" have the barcode {barcode} too, so no goods will be found by it."
            )));
        }
    }
    Ok(())
}

pub fn after_receipts(db: &mut Db, entries: &[Located<Receipt>], findings: &mut Findings) -> StoreResult<()> {
    let org_tree = OrgTree::load(db)?;
    let partners =
        with_codes::<Partner>(db, &Vec::from_iter(entries.iter().map(|(_, receipt)| &receipt.partner)))?;
    let partners: HashSet<String> = partners.into_iter().map(|partner| partner.code).collect();
    for (at, Receipt { kind, unit, partner, .. }) in entries {
        let other = match kind {
            ReceiptKind::Supply => (partner, partners.contains(partner), Directory::Partners),
            _ => (partner, org_tree.get(partner).is_some(), Directory::Organisations),
        };
        for (code, is_known, directory) in
            [(unit, org_tree.get(unit).is_some(), Directory::Organisations), other]
        {
            let code = clip(code, 100);
            let name = directory.name();
            if !is_known {
                findings.push(warning(*at, text!(
                    "Кода «{code}» нет в справочнике {name}, и пока его там нет, этот приход предлагаться не будет.",
                    "The directory {name} has no code \"{code}\", and until it has, this receipt will not be offered."
                )));
            }
        }
    }
    let rows = entries.iter().flat_map(|(_, receipt)| &receipt.rows).map(|row| row.goods.as_str());
    let goods = with_codes::<Goods>(db, &Vec::from_iter(HashSet::from_iter(rows)))?;
    let goods: HashSet<String> = goods.into_iter().map(|each| each.code).collect();
    for (at, receipt) in entries {
        if let Some(row) = receipt.rows.iter().find(|row| !goods.contains(&row.goods)) {
            let code = clip(&row.goods, 100);
            findings.push(warning(*at, text!(
                "Кода «{code}» нет в справочнике goods, поэтому строки этого прихода не совпадут с УПД.",
                "The directory goods has no code \"{code}\", so this receipt's rows will not agree with a УПД."
            )));
        }
        if let Some(fault) = receipts::take_over(db, receipt)? {
            findings.push(Finding::of_input(*at, fault));
        }
    }
    let codes = Vec::from_iter(entries.iter().map(|(_, receipt)| receipt.code.as_str()));
    for stored in documents::linked_to(db, &codes)? {
        let code = stored.receipt.as_deref().ok_or(StoreError::Missing)?;
        let receipt = one::<Receipt>(db, code)?;
        save_receipt(db, stored, receipt.as_ref())?;
    }
    Ok(())
}

fn warning(at: Position, message: Text) -> Finding {
    Finding::of_input(at, message).warning()
}
