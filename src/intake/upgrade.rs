//! Bringing a document that version 0.1 stored to what loading it would give today.

use super::directories::{self, Receipt};
use super::document::Row;
use super::receipts::{self, draft};
use super::stored::StoredUpd;
use super::units::{self, ROUBLE};
use super::{corrections, damage, goods, reconcile};
use crate::store::intake::DocumentRow;
use crate::store::{Db, StoreResult};

pub fn document(db: &mut Db, stored: DocumentRow) -> StoreResult<()> {
    let mut upd = StoredUpd::open(db, stored)?;
    if repair_codes(db, &mut upd)? || upd.rows.iter().any(Row::is_in_packs) {
        goods::match_again(db, &mut upd)?;
    }
    if let Some(receipt) = receipts::linked(db, &upd)? {
        let receipt = with_units(db, receipt, &upd)?;
        upd.set_receipt(Some(&receipt));
    }
    corrections::place(db, upd)?.save(db).map(drop)
}

/// Repairs damaged codes, and says whether there were any. Version 0.1 took their scans for extra codes.
fn repair_codes(db: &mut Db, upd: &mut StoredUpd) -> StoreResult<bool> {
    let mut has_any = false;
    for code in &mut upd.codes {
        let (marking, undone) = damage::read(&code.marking.code);
        if !undone.is_empty() {
            code.marking = marking;
            has_any = true;
        }
    }
    if has_any {
        let scans = reconcile::scanned(&upd.codes);
        reconcile::forget(&mut upd.codes, None);
        reconcile::scan_again(db, upd, &scans)?;
    }
    Ok(has_any)
}

/// A draft in packs or in another currency was exported as pieces and roubles, so it is made again and marked as updated.
fn with_units(db: &mut Db, receipt: Receipt, upd: &StoredUpd) -> StoreResult<Receipt> {
    let is_foreign = units::currency(upd.header.currency.as_deref()) != ROUBLE;
    if receipt.draft
        && (is_foreign || upd.rows.iter().any(Row::is_in_packs))
        && let Ok(Receipt { rows, currency, .. }) = draft::contents(upd)
    {
        let mended = Receipt { rows, currency, updated: Some(true), ..receipt };
        directories::save(db, std::slice::from_ref(&mended))?;
        return Ok(mended);
    }
    Ok(receipt)
}
