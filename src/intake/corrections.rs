//! A corrected УПД has the number and the date of its original, and a number of its own revision. It takes the
//! original's place, with the work that has been done on that.

use super::changes::{self, Pairs};
use super::directories::UpdateReason;
use super::document::{Header, MatchMethod, Warning};
use super::receipts::updates;
use super::stored::{StoredUpd, header, invoice_key, save_header};
use super::{footprint, goods, reconcile};
use crate::exchange::Refusal;
use crate::memory::{self, Shortage};
use crate::store::intake::{DocumentRow, UpdState, documents};
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::text::text;

/// Puts a document among the revisions of its invoice, whichever of them came first.
pub fn place(db: &mut Db, upd: StoredUpd) -> StoreResult<StoredUpd> {
    let id = upd.header.id;
    if revisions(db, &upd.invoice())?.iter().all(|other| other.id == id) {
        return Ok(upd);
    }
    upd.save(db)?;
    place_saved(db, id, Some(id))?;
    open(db, id, Some(id))
}

/// As [`place`], for a document that is not open. `held` is the document whose memory this job already holds, if any.
pub fn place_saved(db: &mut Db, id: i64, held: Option<i64>) -> StoreResult<()> {
    let stored = find(db, id)?;
    let mut placed = header(&stored)?;
    let invoice = invoice_key(&stored, &placed);
    let all = revisions(db, &invoice)?;
    placed.warnings.retain(|warning| warning.code != "duplicate");
    if let Some(Header { id: duplicate, .. }) = all.iter().find(|other| is_duplicate(other, &placed)) {
        let message = text!(
            "У документа {duplicate} те же стороны, номер, дата и номер исправления. Возможно, это повтор.",
            "Document {duplicate} has the same parties, number, date and revision. This may be a duplicate."
        );
        placed.warnings.push(Warning::new("duplicate", message));
    }
    save_header(db, stored, placed)?;
    let exists = |id: Option<i64>| all.iter().find(|each| Some(each.id) == id);
    for old in all.iter().filter(|each| exists(each.superseded_by).is_none()) {
        let Some(latest) = latest_correction(&all, old) else { continue };
        let supersedes = header(&find(db, latest.id)?)?.supersedes;
        let is_nearest = exists(supersedes).is_none_or(|other| revision(other) <= revision(old));
        let succession = Succession { old: old.id, new: latest.id, is_nearest };
        match memory::briefly(|| succession.with_work(db, held)) {
            Err(StoreError::Memory(Shortage::TooLarge { .. })) => succession.without_work(db)?,
            result => result?,
        }
    }
    Ok(())
}

/// Puts a superseded document back in force, once every correction of it is refused, annulled or deleted.
pub fn restore(db: &mut Db, upd: &mut StoredUpd) -> Result<(), Refusal> {
    if upd.header.state != UpdState::Superseded {
        return Err(Refusal::Conflict(text!(
            "Вернуть можно только документ, который заменён исправлением, а сам не отклонён и не аннулирован.",
            "Only a superseded document that is itself neither refused nor annulled can be restored."
        )));
    }
    let all = revisions(db, &upd.invoice())?;
    if let Some(id) = latest_correction(&all, &upd.header).map(|latest| latest.id) {
        return Err(Refusal::Conflict(text!(
            "Его исправление, документ {id}, не отклонено и не аннулировано.",
            "Its correction, document {id}, is neither refused nor annulled."
        )));
    }
    if let Some(last) = all.iter().rfind(|each| corrects(each, &upd.header)) {
        let mut last = open(db, last.id, None)?;
        carry_over(db, &mut last, upd, UpdateReason::Restored)?;
        last.save(db)?;
    }
    upd.header.superseded_by = None;
    Ok(())
}

/// A correction that takes the place of an earlier revision.
struct Succession {
    old: i64,
    new: i64,
    /// No revision that the correction has superseded is later than this one.
    is_nearest: bool,
}

impl Succession {
    /// It takes all its memory before it writes, so a job that is too large changes nothing.
    fn with_work(&self, db: &mut Db, held: Option<i64>) -> StoreResult<()> {
        let mut old = open(db, self.old, held)?;
        let mut new = open(db, self.new, held)?;
        let pairs = carry_over(db, &mut old, &mut new, UpdateReason::Corrected)?;
        if self.is_nearest {
            new.header.supersedes = Some(self.old);
            new.header.changes = changes::between(&old, &new, &pairs);
        }
        old.header.superseded_by = Some(self.new);
        // A receipt has one document at a time, so the one that gives it up is saved first.
        old.save(db)?;
        new.save(db).map(drop)
    }

    /// For two documents that are too large to be open together. The old one must not stay in force for that.
    fn without_work(&self, db: &mut Db) -> StoreResult<()> {
        let id = self.old;
        let stored = find(db, self.old)?;
        let mut old = header(&stored)?;
        old.superseded_by = Some(self.new);
        updates::mark_linked(db, &mut old, UpdateReason::Corrected)?;
        save_header(db, stored, old)?;

        let stored = find(db, self.new)?;
        let mut new = header(&stored)?;
        let message = text!(
            "Вместе с документом {id}, который он заменяет, ему нужно больше памяти, чем limits.job_bytes. Поэтому они не сравнивались, а сканы, привязки и приход остались у того документа. Чтобы перенести их, загрузите исправление снова: smev intake load --file ФАЙЛ --overwrite.",
            "Together with document {id}, which it supersedes, it needs more memory than limits.job_bytes. So the two were not compared, and the scans, the matches and the receipt stay with that one. To carry them over, load the correction again: smev intake load --file FILE --overwrite."
        );
        if self.is_nearest {
            new.supersedes = Some(id);
            new.changes = vec![Warning::new("not_compared", text!("Не сравнивались", "Not compared"))];
        }
        new.warnings.push(Warning::new("not_carried_over", message));
        save_header(db, stored, new).map(drop)
    }
}

/// Carries over the receipt, and the manual matches and scans that still apply. Gives the pairs of old and new rows.
fn carry_over(
    db: &mut Db,
    old: &mut StoredUpd,
    new: &mut StoredUpd,
    reason: UpdateReason,
) -> StoreResult<Pairs> {
    memory::hold(((old.header.codes.confirmed + old.header.codes.extra) * footprint::SCAN) as u64)?;
    let pairs = changes::pair_rows(&old.rows, &new.rows);
    for (row, former) in new.rows.iter_mut().zip(&pairs) {
        if let Some(former) = former.and_then(|index| old.rows.get(index))
            && former.matched_by == Some(MatchMethod::Manual)
            && row.matched_by != Some(MatchMethod::Manual)
            && changes::have_same_goods(former, row)
        {
            row.goods = former.goods.clone();
            row.matched_by = Some(MatchMethod::Manual);
        }
    }
    goods::match_again(db, new)?;
    reconcile::scan_again(db, new, &reconcile::scanned(&old.codes))?;
    updates::hand_over(db, old, new, reason)?;
    Ok(pairs)
}

/// An invoice's revisions, from the original to the last correction.
fn revisions(db: &mut Db, invoice: &str) -> StoreResult<Vec<Header>> {
    if invoice.is_empty() {
        return Ok(Vec::new());
    }
    let stored = documents::of_invoice(db, invoice)?;
    let mut all = stored.iter().map(header).collect::<Result<Vec<_>, _>>()?;
    all.sort_by_key(revision);
    Ok(all)
}

fn latest_correction<'a>(all: &'a [Header], old: &Header) -> Option<&'a Header> {
    all.iter().rfind(|each| each.state == UpdState::Live && corrects(each, old))
}

fn corrects(new: &Header, old: &Header) -> bool {
    // One counterparty must not be able to displace another's document by naming it as the seller.
    let is_from_another = match (&new.roaming, &new.sender_id, &old.sender_id) {
        (Some(_), Some(sender), Some(former)) => !sender.eq_ignore_ascii_case(former),
        _ => false,
    };
    revision(new) > revision(old) && have_same_role(new, old) && !is_from_another
}

fn is_duplicate(other: &Header, new: &Header) -> bool {
    other.id != new.id
        && other.state == UpdState::Live
        && revision(other) == revision(new)
        && have_same_role(other, new)
}

/// An invoice (СЧФ) and a transfer document (ДОП) may share a number and be two documents. СЧФДОП is both.
fn have_same_role(one: &Header, other: &Header) -> bool {
    match (&one.function, &other.function) {
        (Some(one), Some(other)) => one.contains(other) || other.contains(one),
        _ => true,
    }
}

/// The number of the correction, or 0 for an original.
fn revision(header: &Header) -> u64 {
    header.correction.number.as_deref().and_then(|number| number.parse().ok()).unwrap_or(0)
}

fn open(db: &mut Db, id: i64, held: Option<i64>) -> StoreResult<StoredUpd> {
    let stored = find(db, id)?;
    if held == Some(id) { StoredUpd::reopen(db, stored) } else { StoredUpd::open(db, stored) }
}

fn find(db: &mut Db, id: i64) -> StoreResult<DocumentRow> {
    documents::find(db, id)?.ok_or(StoreError::Missing)
}
