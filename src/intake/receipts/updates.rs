//! Telling the accounting system that a receipt's УПД has changed. It finds such receipts among the new ones.

use super::{draft, linked};
use crate::intake::directories::{self, Receipt, ReceiptRow, UpdateReason};
use crate::intake::document::{Header, Warning};
use crate::intake::stored::{DRAFT_WITHDRAWN, StoredUpd};
use crate::store::{Db, StoreResult};
use smev_formats::text::{clip, text};

/// Marks a receipt as updated. A draft is withdrawn, since what it was made of no longer holds.
pub fn mark(db: &mut Db, mut receipt: Receipt, reason: UpdateReason) -> StoreResult<Receipt> {
    receipt.updated = Some(true);
    receipt.update_reason = Some(reason);
    receipt.withdrawn = receipt.is_made_here();
    receipt.draft = false;
    directories::save(db, std::slice::from_ref(&receipt))?;
    Ok(receipt)
}

/// As [`mark`], for the receipt that a document is linked to and stays linked to.
pub fn mark_linked(db: &mut Db, header: &mut Header, reason: UpdateReason) -> StoreResult<()> {
    if let Some(link) = &mut header.receipt
        && let Some(receipt) = directories::one(db, &link.code)?
    {
        link.draft = mark(db, receipt, reason)?.draft;
        link.updated = true;
    }
    Ok(())
}

/// Moves a receipt to the document that takes the place of its own. A draft is filled in anew if it can be.
pub fn hand_over(
    db: &mut Db,
    old: &mut StoredUpd,
    new: &mut StoredUpd,
    reason: UpdateReason,
) -> StoreResult<()> {
    if new.header.receipt.is_some() || new.header.archived {
        return mark_linked(db, &mut old.header, reason);
    }
    let Some(receipt) = linked(db, old)? else { return Ok(()) };
    let receipt = mark(db, receipt, reason)?;
    old.set_receipt(None);
    relink(db, &receipt, new)
}

/// The rows that a document's draft is to have. `None` if it has no draft, or cannot have one as it stands.
pub fn rows_for_draft(upd: &StoredUpd) -> Option<Vec<ReceiptRow>> {
    if !upd.header.receipt.as_ref()?.draft {
        return None;
    }
    Some(draft::contents(upd).ok()?.rows)
}

/// Makes a draft anew, after its document's rows have been matched to other goods.
pub fn refill_draft(db: &mut Db, upd: &mut StoredUpd) -> StoreResult<()> {
    let Some(receipt) = linked(db, upd)? else { return Ok(()) };
    let receipt = mark(db, receipt, UpdateReason::Rematched)?;
    upd.set_receipt(None);
    relink(db, &receipt, upd)
}

/// Links a receipt that has just been marked. A withdrawn draft is filled in anew, or else stays withdrawn and unlinked.
fn relink(db: &mut Db, receipt: &Receipt, upd: &mut StoredUpd) -> StoreResult<()> {
    if !receipt.withdrawn {
        upd.set_receipt(Some(receipt));
    } else if let Some(fresh) = draft::redraft(receipt, upd) {
        directories::save(db, std::slice::from_ref(&fresh))?;
        upd.set_receipt(Some(&fresh));
    } else {
        let code = clip(&receipt.code, 100);
        let message = text!(
            "Черновик {code} отозван: теперь есть строки без товара или новые несканированные коды.",
            "The draft {code} was withdrawn: there are now unmatched rows, or more unscanned codes."
        );
        upd.header.warnings.push(Warning::new(DRAFT_WITHDRAWN, message));
    }
    Ok(())
}
