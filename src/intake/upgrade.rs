//! Bringing a document that version 0.1 stored to what loading it would give today.

use super::directories::{self, Receipt};
use super::document::Row;
use super::dossier::Dossier;
use super::receipts::{self, draft};
use super::units::{self, ROUBLE};
use super::{corrections, goods, mangling, reconcile};
use crate::store::{self, Db, StoreError};

/// Does nothing if none is left.
pub fn next_document(db: &mut Db) -> Result<(), StoreError> {
    let Some(stored) = store::intake::documents::next_to_upgrade(db)? else { return Ok(()) };
    let mut dossier = Dossier::open(db, stored)?;
    if undo_manglings(db, &mut dossier)? || dossier.rows.iter().any(Row::is_in_packs) {
        goods::match_again(db, &mut dossier)?;
    }
    if let Some(receipt) = receipts::linked(db, &dossier)? {
        let receipt = with_units(db, receipt, &dossier)?;
        dossier.set_receipt(Some(&receipt));
    }
    corrections::place(db, dossier)?.save(db).map(drop)
}

/// Says whether there were any. The scans of such codes had been taken for extra ones.
fn undo_manglings(db: &mut Db, dossier: &mut Dossier) -> Result<bool, StoreError> {
    let mut has_any = false;
    for code in &mut dossier.codes {
        let (marking, undone) = mangling::read(&code.marking.code);
        if !undone.is_empty() {
            code.marking = marking;
            has_any = true;
        }
    }
    if has_any {
        let scans = reconcile::scanned(&dossier.codes);
        reconcile::forget(&mut dossier.codes, None);
        reconcile::scan_again(db, dossier, &scans)?;
    }
    Ok(has_any)
}

/// A draft in packs or in another currency was exported as pieces and roubles, so it is made again and marked as updated.
fn with_units(db: &mut Db, receipt: Receipt, dossier: &Dossier) -> Result<Receipt, StoreError> {
    let is_foreign = units::currency(dossier.header.currency.as_deref()) != ROUBLE;
    if receipt.draft
        && (is_foreign || dossier.rows.iter().any(Row::is_in_packs))
        && let Ok(Receipt { rows, currency, .. }) = draft::contents(dossier)
    {
        let mended = Receipt { rows, currency, updated: Some(true), ..receipt };
        directories::save(db, std::slice::from_ref(&mended))?;
        return Ok(mended);
    }
    Ok(receipt)
}
