//! Telling the accounting system that a receipt's УПД has changed. It finds such receipts among the new ones.

use super::{draft, linked};
use crate::intake::directories::{self, Receipt, UpdateReason};
use crate::intake::document::Warning;
use crate::intake::dossier::Dossier;
use crate::store::{Db, StoreError};
use crate::text::{clip, text};

/// The code of a warning that holds until the document has a receipt again.
pub const DRAFT_WITHDRAWN: &str = "draft_withdrawn";

/// Marks a receipt as updated. A draft is withdrawn, since what it was made of no longer holds.
pub fn mark(db: &mut Db, mut receipt: Receipt, reason: UpdateReason) -> Result<Receipt, StoreError> {
    receipt.updated = Some(true);
    receipt.update_reason = Some(reason);
    receipt.withdrawn = receipt.is_made_here();
    receipt.draft = false;
    directories::save(db, std::slice::from_ref(&receipt))?;
    Ok(receipt)
}

/// As [`mark`], for the receipt that a document is linked to and stays linked to.
pub fn mark_linked(db: &mut Db, dossier: &mut Dossier, reason: UpdateReason) -> Result<(), StoreError> {
    if let Some(receipt) = linked(db, dossier)? {
        let receipt = mark(db, receipt, reason)?;
        dossier.set_receipt(Some(&receipt));
    }
    Ok(())
}

/// Moves a receipt to the document that takes the place of its own. A draft is filled in anew if it can be.
pub fn hand_over(
    db: &mut Db,
    old: &mut Dossier,
    new: &mut Dossier,
    reason: UpdateReason,
) -> Result<(), StoreError> {
    if new.header.receipt.is_some() || new.header.archived {
        return mark_linked(db, old, reason);
    }
    let Some(receipt) = linked(db, old)? else { return Ok(()) };
    let receipt = mark(db, receipt, reason)?;
    old.set_receipt(None);
    if !receipt.withdrawn {
        new.set_receipt(Some(&receipt));
    } else if let Some(fresh) = draft::redraft(&receipt, new) {
        directories::save(db, std::slice::from_ref(&fresh))?;
        new.set_receipt(Some(&fresh));
    } else {
        let code = clip(&receipt.code, 100);
        let message = text!(
            "Черновик {code}, созданный по прежнему документу, отозван: здесь есть строки без товара или новые несканированные коды.",
            "The draft {code}, made of the former document, was withdrawn: this one has unmatched rows or more unscanned codes."
        );
        new.header.warnings.push(Warning::new(DRAFT_WITHDRAWN, message));
    }
    Ok(())
}
