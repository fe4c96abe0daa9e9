//! Tying a document to a goods receipt: one that the accounting system has, or a draft that is made for it.

mod candidates;
pub mod draft;
pub mod updates;

pub use self::candidates::{Candidate, Chooser};
use super::directories::{self, Entry, Receipt};
use super::dossier::Dossier;
use super::structure::Structure;
use super::{Intake, allow};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, clip, text};

impl Intake {
    /// Deletes a draft, withdrawn or not. Its document is then free.
    pub fn discard(&self, caller: &Caller, code: &str) -> Result<(), Refusal> {
        allow(caller, Right::Intake)?;
        let caller = caller.clone();
        let code = code.to_owned();
        self.change(move |db| {
            let structure = Structure::load(db)?;
            let receipt = directories::one::<Receipt>(db, &code)?;
            let receipt =
                receipt.filter(|each| structure.permits(&caller, &each.unit)).ok_or(Refusal::NotFound)?;
            if !receipt.is_made_here() {
                return Err(Refusal::Conflict(not_a_draft(&code)));
            }
            if let Some(linked) = store::intake::documents::linked_to(db, &[&code])?.pop() {
                let mut dossier = Dossier::open(db, linked)?;
                dossier.set_receipt(None);
                dossier.save(db)?;
            }
            store::intake::directories::remove_all(db, Receipt::DIRECTORY.name(), &[&code])?;
            Ok(caller.record(db, "delete", format_args!("/api/v1/intake/drafts/{code}"))?)
        })
    }
}

/// The receipt that a document is linked to.
pub fn linked(db: &mut Db, dossier: &Dossier) -> Result<Option<Receipt>, StoreError> {
    match &dossier.header.receipt {
        Some(link) => directories::one(db, &link.code),
        None => Ok(None),
    }
}

/// A draft is only its document in another form, so it goes when the two are parted.
pub fn remove_if_draft(db: &mut Db, code: &str) -> Result<(), StoreError> {
    if directories::one::<Receipt>(db, code)?.is_some_and(|receipt| receipt.draft) {
        store::intake::directories::remove_all(db, Receipt::DIRECTORY.name(), &[code])?;
    }
    Ok(())
}

/// For receipts that may have changed.
pub fn compare_anew(db: &mut Db, codes: &[&str]) -> Result<(), StoreError> {
    for stored in store::intake::documents::linked_to(db, codes)? {
        let mut dossier = Dossier::open(db, stored)?;
        let receipt = linked(db, &dossier)?;
        dossier.set_receipt(receipt.as_ref());
        dossier.save(db)?;
    }
    Ok(())
}

/// The accounting system has made a receipt of a draft, under a code of its own. Gives why that cannot be.
pub fn take_over(db: &mut Db, receipt: &Receipt) -> Result<Option<Text>, StoreError> {
    let Some(code) = receipt.replaces.as_deref().filter(|code| *code != receipt.code) else {
        return Ok(None);
    };
    // Once it is gone, the same file may well come again.
    let Some(replaced) = directories::one::<Receipt>(db, code)? else { return Ok(None) };
    let shown = clip(code, 100);
    if !replaced.is_made_here() {
        return Ok(Some(not_a_draft(code)));
    }
    // The УПД may have changed after the accounting system took the draft.
    if replaced.updated == Some(true) && receipt.updated != Some(false) {
        let marked =
            Receipt { updated: Some(true), update_reason: replaced.update_reason, ..receipt.clone() };
        directories::save(db, &[marked])?;
    }
    if let Some(linked) = store::intake::documents::linked_to(db, &[code])?.pop() {
        if !store::intake::documents::linked_to(db, &[&receipt.code])?.is_empty() {
            return Ok(Some(text!(
                "И этот приход, и черновик «{shown}» связаны с УПД, а у прихода он может быть только один.",
                "Both this receipt and the draft \"{shown}\" are linked to a УПД, and a receipt may have only one."
            )));
        }
        let mut dossier = Dossier::open(db, linked)?;
        dossier.set_receipt(Some(receipt));
        dossier.save(db)?;
    }
    store::intake::directories::remove_all(db, Receipt::DIRECTORY.name(), &[code]).map(|()| None)
}

fn not_a_draft(code: &str) -> Text {
    let shown = clip(code, 100);
    text!("Приход «{shown}» — не черновик.", "The receipt \"{shown}\" is not a draft.")
}
