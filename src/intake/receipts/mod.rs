//! Tying a document to a goods receipt: one that the accounting system has, or a draft that is made for it.

mod candidates;
pub mod draft;
pub mod updates;

pub use self::candidates::{Candidate, ReceiptFinder};
use super::directories::{self, Entry, Receipt};
use super::org_tree::OrgTree;
use super::stored::{StoredUpd, save_receipt};
use super::{Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::intake::{documents, entries};
use crate::store::{Db, StoreResult};
use smev_formats::text::{Text, clip, text};

impl Intake {
    /// Deletes a draft, withdrawn or not. Its document is then free.
    pub fn discard(&self, caller: &Caller, code: &str) -> Result<(), Refusal> {
        allow(caller, Right::Intake)?;
        let code = code.to_owned();
        self.change(caller, move |db, caller| {
            let org_tree = OrgTree::load(db)?;
            let receipt = directories::one::<Receipt>(db, &code)?;
            let receipt =
                receipt.filter(|each| org_tree.permits(caller, &each.unit)).ok_or(Refusal::NotFound)?;
            if !receipt.is_made_here() {
                return Err(Refusal::Conflict(not_a_draft(&code)));
            }
            replace_draft(db, &code, None)?;
            Ok(caller.record(db, "delete", format_args!("/api/v1/intake/drafts/{code}"))?)
        })
    }
}

/// The receipt that a document is linked to.
pub fn linked(db: &mut Db, upd: &StoredUpd) -> StoreResult<Option<Receipt>> {
    match &upd.header.receipt {
        Some(link) => directories::one(db, &link.code),
        None => Ok(None),
    }
}

/// Deletes a draft that loses its document, since it holds nothing of its own.
pub fn remove_if_draft(db: &mut Db, code: &str) -> StoreResult<()> {
    if directories::one::<Receipt>(db, code)?.is_some_and(|receipt| receipt.draft) {
        entries::remove_all(db, Receipt::DIRECTORY.name(), &[code])?;
    }
    Ok(())
}

/// Compares a document with its receipt again, after either has changed.
pub fn compare(db: &mut Db, upd: &mut StoredUpd) -> StoreResult<()> {
    let receipt = linked(db, upd)?;
    upd.set_receipt(receipt.as_ref());
    Ok(())
}

/// Replaces a draft with the receipt that the accounting system has made of it. Gives the reason if it cannot.
pub fn take_over(db: &mut Db, receipt: &Receipt) -> StoreResult<Option<Text>> {
    let Some(code) = receipt.replaces.as_deref().filter(|code| *code != receipt.code) else {
        return Ok(None);
    };
    // The same file may be imported again after the draft is gone.
    let Some(replaced) = directories::one::<Receipt>(db, code)? else { return Ok(None) };
    let shown = clip(code, 100);
    if !replaced.is_made_here() {
        return Ok(Some(not_a_draft(code)));
    }
    // The УПД may have changed after the accounting system took the draft.
    if replaced.updated == Some(true) && receipt.updated != Some(false) {
        let update_reason = replaced.update_reason;
        directories::save(db, &[Receipt { updated: Some(true), update_reason, ..receipt.clone() }])?;
    }
    if documents::linked_to(db, &[code, &receipt.code])?.len() > 1 {
        return Ok(Some(text!(
            "И этот приход, и черновик «{shown}» связаны с УПД, а у прихода он может быть только один.",
            "Both this receipt and the draft \"{shown}\" are linked to a УПД, and a receipt may have only one."
        )));
    }
    replace_draft(db, code, Some(receipt))?;
    Ok(None)
}

/// Deletes a draft, and links its document to another receipt or to none.
fn replace_draft(db: &mut Db, code: &str, other: Option<&Receipt>) -> StoreResult<()> {
    if let Some(linked) = documents::linked_to(db, &[code])?.pop() {
        save_receipt(db, linked, other)?;
    }
    entries::remove_all(db, Receipt::DIRECTORY.name(), &[code])
}

fn not_a_draft(code: &str) -> Text {
    let shown = clip(code, 100);
    text!("Приход «{shown}» — не черновик.", "The receipt \"{shown}\" is not a draft.")
}
