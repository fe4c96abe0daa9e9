//! A stored УПД with all its rows and codes. It is read whole, changed, recounted, and saved where it differs.

use rust_decimal::Decimal;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::directories::Receipt;
use super::document::{Code, CodeCounts, CodeState, Header, Row};
use super::org_tree::OrgTree;
use super::upd::ParsedUpd;
use super::{Intake, api_path, comparison, ensure, footprint};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::memory;
use crate::store::intake::{DocumentRow, LineKind, LineRow, documents, lines};
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::text::text;

/// How many lines are kept as JSON at a time, on their way from or to the store.
const BATCH: usize = 5000;

/// The code of a warning that holds until the document has a receipt again.
pub const DRAFT_WITHDRAWN: &str = "draft_withdrawn";

pub struct StoredUpd {
    pub header: Header,
    pub rows: Vec<Row>,
    /// The codes that the document lists, and then the extra ones.
    pub codes: Vec<Code>,
    stored: DocumentRow,
    /// The digests of the rows and of the codes, as the store has them.
    stored_rows: Vec<blake3::Hash>,
    stored_codes: Vec<blake3::Hash>,
}

/// A document, if the caller has a unit of its buyer.
pub fn find_visible(
    db: &mut Db,
    org_tree: &OrgTree,
    caller: &Caller,
    id: i64,
) -> Result<DocumentRow, Refusal> {
    let is_seen =
        |row: &DocumentRow| org_tree.buyers(caller).is_none_or(|buyers| buyers.contains(&row.organisation));
    documents::find(db, id)?.filter(is_seen).ok_or(Refusal::NotFound)
}

pub fn header(row: &DocumentRow) -> StoreResult<Header> {
    Ok(serde_json::from_str(&row.data)?)
}

/// Saves a change that touches no row and no code, so that the document need not be opened.
pub fn save_header(db: &mut Db, stored: DocumentRow, mut header: Header) -> StoreResult<Header> {
    header.state = header.current_state();
    let Header { seller, buyer, invoice, waybill, file_id, .. } = &header;
    let parties = [seller, buyer].into_iter().flat_map(|party| party.inn.iter().chain([&party.name]));
    let words = parties.chain(&invoice.number).chain(&waybill.number).chain([file_id]);
    let row = DocumentRow {
        invoice: Some(invoice_key(&stored, &header)),
        organisation: buyer.code().ok_or(StoreError::Missing)?.to_owned(),
        receipt: header.receipt.as_ref().map(|link| link.code.clone()),
        is_archived: header.archived,
        state: header.state,
        words: words.map(|word| word.to_lowercase() + " ").collect(),
        data: serde_json::to_string(&header)?,
        ..stored
    };
    documents::save(db, &row)?;
    Ok(header)
}

/// As [`StoredUpd::set_receipt`], for a document that is not open. Its codes are not read, and it keeps no memory.
pub fn save_receipt(db: &mut Db, stored: DocumentRow, receipt: Option<&Receipt>) -> StoreResult<()> {
    memory::briefly(|| {
        let mut header = header(&stored)?;
        memory::hold((header.rows * footprint::ROW) as u64)?;
        let (mut rows, stored_rows) = load_lines(db, stored.id, LineKind::Row)?;
        set_receipt(&mut header, &mut rows, receipt);
        save_rows(db, stored.id, &stored_rows, &rows)?;
        save_header(db, stored, header).map(drop)
    })
}

/// The key that all revisions of an invoice share. It is empty if the header lacked a part of it when it was first saved.
/// An administrator's amendment does not change it.
pub fn invoice_key(stored: &DocumentRow, header: &Header) -> String {
    if let Some(key) = &stored.invoice {
        return key.clone();
    }
    let parts = [&header.seller.inn, &header.buyer.inn, &header.invoice.number, &header.invoice.date];
    let parts: Option<Vec<&str>> = parts.into_iter().map(Option::as_deref).collect();
    // A number may be too long for an index.
    parts.map_or(String::new(), |parts| blake3::hash(parts.join("\n").to_lowercase().as_bytes()).to_string())
}

impl Intake {
    /// Changes one document. `name` goes into the audit trail.
    pub(super) fn change_document<T>(
        &self,
        caller: &Caller,
        id: i64,
        name: &'static str,
        work: impl Fn(&mut Db, &OrgTree, &Caller, &mut StoredUpd) -> Result<T, Refusal>,
    ) -> Result<(Header, T), Refusal> {
        self.change(caller, move |db, caller| {
            let org_tree = OrgTree::load(db)?;
            let stored = find_visible(db, &org_tree, caller, id)?;
            let mut upd = StoredUpd::open(db, stored)?;
            let result = work(db, &org_tree, caller, &mut upd)?;
            caller.record(db, name, api_path(id))?;
            Ok((upd.save(db)?, result))
        })
    }
}

impl StoredUpd {
    /// Adds a document. Its rows and codes are written by [`Self::save`].
    pub fn add(db: &mut Db, upd: ParsedUpd, row: DocumentRow, file: &[u8]) -> StoreResult<Self> {
        let ParsedUpd { mut header, rows, codes } = upd;
        header.id = documents::add(db, &row, file)?;
        let stored = DocumentRow { id: header.id, ..row };
        Ok(Self { header, rows, codes, stored, stored_rows: Vec::new(), stored_codes: Vec::new() })
    }

    pub fn open(db: &mut Db, stored: DocumentRow) -> StoreResult<Self> {
        let Header { rows, codes, .. } = header(&stored)?;
        memory::hold((rows * footprint::ROW + (codes.listed + codes.extra) * footprint::CODE) as u64)?;
        Self::reopen(db, stored)
    }

    /// As [`Self::open`], for a document that this job has saved, and whose memory it still holds.
    pub fn reopen(db: &mut Db, stored: DocumentRow) -> StoreResult<Self> {
        let (rows, stored_rows) = load_lines(db, stored.id, LineKind::Row)?;
        let (codes, stored_codes) = load_lines(db, stored.id, LineKind::Code)?;
        Ok(Self { header: header(&stored)?, rows, codes, stored, stored_rows, stored_codes })
    }

    pub(super) fn ensure_accepted(&self) -> Result<(), Refusal> {
        ensure(self.header.accepted, || {
            text!(
                "Администратор снял с документа акцепт и ещё не вернул его.",
                "An administrator has taken the document's acceptance off, and has yet to put it back."
            )
        })
    }

    pub(super) fn ensure_live(&self) -> Result<(), Refusal> {
        self.header.why_not_live().map_or(Ok(()), |reason| Err(Refusal::Conflict(reason)))
    }

    pub fn invoice(&self) -> String {
        invoice_key(&self.stored, &self.header)
    }

    /// Links the document to a receipt and compares the two, or unlinks it.
    pub fn set_receipt(&mut self, receipt: Option<&Receipt>) {
        set_receipt(&mut self.header, &mut self.rows, receipt);
    }

    pub fn save(mut self, db: &mut Db) -> StoreResult<Header> {
        self.count();
        let Self { header, rows, codes, stored, stored_rows, stored_codes } = self;
        save_rows(db, stored.id, &stored_rows, &rows)?;
        save_lines(db, stored.id, LineKind::Code, &stored_codes, &codes, |code| {
            (code.row.unwrap_or(0), code.state.name())
        })?;
        save_header(db, stored, header)
    }

    fn count(&mut self) {
        let header = &mut self.header;

        for row in &mut self.rows {
            row.codes = CodeCounts::default();
            row.listed_quantity = Some(Decimal::ZERO);
            row.confirmed_quantity = Some(Decimal::ZERO);
        }
        header.codes = CodeCounts::default();
        for code in &self.codes {
            header.codes.count(code.state);
            let Some(row) = code.row.and_then(|row| self.rows.get_mut(row - 1)) else { continue };
            let more = |sum: Option<Decimal>| sum?.checked_add(code.quantity?);
            row.codes.count(code.state);
            if code.state.is_listed() {
                row.listed_quantity = more(row.listed_quantity);
            }
            if code.state == CodeState::Confirmed {
                row.confirmed_quantity = more(row.confirmed_quantity);
            }
        }
        for row in &mut self.rows {
            if row.codes.listed == 0 {
                row.listed_quantity = None;
                row.confirmed_quantity = None;
            }
            row.quantity_agrees = row.codes_cover_quantity();
        }
        header.rows = self.rows.len();
        header.unmatched_rows = self.rows.iter().filter(|row| row.goods.is_none()).count();
        header.row_warnings = self.rows.iter().map(|row| row.warnings.len()).sum();
    }
}

fn set_receipt(header: &mut Header, rows: &mut [Row], receipt: Option<&Receipt>) {
    if receipt.is_some() {
        header.warnings.retain(|warning| warning.code != DRAFT_WITHDRAWN);
    }
    for row in rows.iter_mut() {
        row.receipt = None;
    }
    header.receipt = receipt.map(|receipt| comparison::link(header, rows, receipt));
}

/// Gives the lines, and the digest of each one's JSON, by which a change is told.
fn load_lines<T: DeserializeOwned>(
    db: &mut Db,
    document_id: i64,
    kind: LineKind,
) -> StoreResult<(Vec<T>, Vec<blake3::Hash>)> {
    let mut parsed = Vec::new();
    let mut digests = Vec::new();
    loop {
        let some = lines::after(db, document_id, kind, parsed.len(), BATCH)?;
        memory::charge(some.iter().map(|json| json.len() as u64).sum())?;
        for json in &some {
            parsed.push(serde_json::from_str(json)?);
            digests.push(blake3::hash(json.as_bytes()));
        }
        if some.len() < BATCH {
            return Ok((parsed, digests));
        }
    }
}

fn save_rows(db: &mut Db, document_id: i64, old: &[blake3::Hash], rows: &[Row]) -> StoreResult<()> {
    save_lines(db, document_id, LineKind::Row, old, rows, |_| (0, ""))
}

/// `keys` gives the row and the state that a line is found by.
fn save_lines<T: Serialize>(
    db: &mut Db,
    document_id: i64,
    kind: LineKind,
    old: &[blake3::Hash],
    new: &[T],
    keys: impl Fn(&T) -> (usize, &'static str),
) -> StoreResult<()> {
    for (some, first) in new.chunks(BATCH).zip((0..).step_by(BATCH)) {
        let mut changed = Vec::new();
        for (line, index) in some.iter().zip(first..) {
            let data = serde_json::to_string(line)?;
            if old.get(index).is_none_or(|digest| *digest != blake3::hash(data.as_bytes())) {
                let (in_row, state) = keys(line);
                let is_code = kind.is_code();
                let number = index as i64 + 1;
                changed.push(LineRow {
                    document_id,
                    is_code,
                    number,
                    in_row: in_row as i64,
                    state: state.to_owned(),
                    data,
                });
            }
        }
        let replaced: Vec<i64> =
            changed.iter().map(|line| line.number).filter(|&number| number <= old.len() as i64).collect();
        lines::replace(db, document_id, kind, &replaced, &changed)?;
    }
    lines::replace(db, document_id, kind, &Vec::from_iter(new.len() as i64 + 1..=old.len() as i64), &[])
}
