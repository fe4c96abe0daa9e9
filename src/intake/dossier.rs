//! A whole document in memory. It is read, changed, counted anew, and saved where it differs.

use rust_decimal::Decimal;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::directories::Receipt;
use super::document::{Code, CodeState, Header, Row, Tally};
use super::receipts::updates::DRAFT_WITHDRAWN;
use super::structure::Structure;
use super::upd::Upd;
use super::{comparison, corrections};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::store::intake::{DocumentRow, LineRow, UpdState};
use crate::store::{self, Db, StoreError};
use smev_formats::text::{Text, text};

pub struct Dossier {
    pub header: Header,
    pub rows: Vec<Row>,
    /// Those that it lists, and then the extra ones.
    pub codes: Vec<Code>,
    stored: DocumentRow,
    /// The JSON of the rows and of the codes, as the store has it.
    lines: [Vec<String>; 2],
}

/// A document, if the caller has a unit of its buyer.
pub fn within(db: &mut Db, structure: &Structure, caller: &Caller, id: i64) -> Result<DocumentRow, Refusal> {
    let is_seen =
        |row: &DocumentRow| structure.buyers(caller).is_none_or(|buyers| buyers.contains(&row.organisation));
    store::intake::documents::find(db, id)?.filter(is_seen).ok_or(Refusal::NotFound)
}

pub fn header(row: &DocumentRow) -> Result<Header, StoreError> {
    Ok(serde_json::from_str(&row.data)?)
}

impl Header {
    /// What `state` becomes when the document is saved.
    pub fn current_state(&self) -> UpdState {
        match self.withdrawal() {
            Some(state) => state,
            None if self.superseded_by.is_some() => UpdState::Superseded,
            None if self.roaming.is_some_and(|carrier| !carrier.signature.counts()) => UpdState::Unsigned,
            None => UpdState::Live,
        }
    }

    pub fn why_not_live(&self) -> Option<Text> {
        match self.current_state() {
            UpdState::Live => None,
            UpdState::Unsigned => Some(text!(
                "Подпись продавца ждёт решения в роуминге или отсутствует. Сканировать можно, а оформлять приход — нет.",
                "The seller's signature waits for a decision in roaming, or is missing. The goods may be scanned, but no receipt is made."
            )),
            UpdState::Superseded => {
                let id = self.superseded_by?;
                Some(text!(
                    "Документ заменён исправлением: работайте с документом {id}.",
                    "The document is superseded by a correction: work with document {id}."
                ))
            }
            UpdState::Refused => Some(text!(
                "Документ отклонён, и приход по нему не оформляют.",
                "The document is refused, and no receipt is made of it."
            )),
            UpdState::Annulled => Some(text!(
                "Документ аннулирован, и приход по нему не оформляют.",
                "The document is annulled, and no receipt is made of it."
            )),
        }
    }
}

impl Dossier {
    /// Its lines reach the store when it is saved.
    pub fn add(db: &mut Db, upd: Upd, mut stored: DocumentRow, file: &[u8]) -> Result<Self, StoreError> {
        stored.id = store::intake::documents::add(db, &stored, file)?;
        let header = Header { id: stored.id, ..upd.header };
        Ok(Self { header, rows: upd.rows, codes: upd.codes, stored, lines: Default::default() })
    }

    pub fn open(db: &mut Db, stored: DocumentRow) -> Result<Self, StoreError> {
        let lines = [
            store::intake::lines::all(db, stored.id, false)?,
            store::intake::lines::all(db, stored.id, true)?,
        ];
        Ok(Self {
            header: header(&stored)?,
            rows: parsed(&lines[0])?,
            codes: parsed(&lines[1])?,
            stored,
            lines,
        })
    }

    /// Its ИдФайл in lower case.
    pub fn name(&self) -> &str {
        &self.stored.name
    }

    /// What it shares with the other revisions of its invoice. An administrator's amendment does not change that.
    pub fn invoice(&self) -> String {
        self.stored.invoice.clone().unwrap_or_else(|| corrections::invoice_key(&self.header))
    }

    /// Compares it with a receipt and links it to that one, or to none.
    pub fn set_receipt(&mut self, receipt: Option<&Receipt>) {
        if receipt.is_some() {
            self.header.warnings.retain(|warning| warning.code != DRAFT_WITHDRAWN);
        }
        comparison::compare(&mut self.header, &mut self.rows, receipt);
    }

    pub fn save(mut self, db: &mut Db) -> Result<Header, StoreError> {
        self.count();
        self.header.state = self.header.current_state();
        self.stored.invoice = Some(self.invoice());
        let Self { header, rows, codes, stored, lines } = self;
        save_lines(db, (stored.id, false), &lines[0], &rows, |_| (0, ""))?;
        save_lines(db, (stored.id, true), &lines[1], &codes, |code| {
            (code.row.unwrap_or(0), code.state.name())
        })?;
        let parties = [&header.seller, &header.buyer];
        let papers = [&header.invoice, &header.waybill];
        let words = parties.into_iter().flat_map(|party| party.inn.iter().chain([&party.name]));
        let words = words.chain(papers.into_iter().flat_map(|paper| &paper.number)).chain([&header.file_id]);
        store::intake::documents::save(
            db,
            &DocumentRow {
                organisation: header.buyer.code().unwrap_or_default().to_owned(),
                receipt: header.receipt.as_ref().map(|link| link.code.clone()),
                is_archived: header.archived,
                state: header.state,
                words: words.map(|word| word.to_lowercase() + " ").collect(),
                data: serde_json::to_string(&header)?,
                ..stored
            },
        )?;
        Ok(header)
    }

    fn count(&mut self) {
        let header = &mut self.header;
        let zero = Some(Decimal::ZERO);
        for row in &mut self.rows {
            (row.codes, row.listed_quantity, row.confirmed_quantity) = (Tally::default(), zero, zero);
        }
        header.codes = Tally::default();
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
                (row.listed_quantity, row.confirmed_quantity) = (None, None);
            }
            row.quantity_agrees = row.codes_cover_quantity();
        }
        header.rows = self.rows.len();
        header.unmatched_rows = self.rows.iter().filter(|row| row.goods.is_none()).count();
        header.row_warnings = self.rows.iter().map(|row| row.warnings.len()).sum();
    }
}

fn parsed<T: DeserializeOwned>(lines: &[String]) -> Result<Vec<T>, StoreError> {
    lines.iter().map(|line| Ok(serde_json::from_str(line)?)).collect()
}

/// `keys` gives the row and the state that a line is found by.
fn save_lines<T: Serialize>(
    db: &mut Db,
    (document_id, is_code): (i64, bool),
    old: &[String],
    new: &[T],
    keys: impl Fn(&T) -> (usize, &'static str),
) -> Result<(), StoreError> {
    let mut changed = Vec::new();
    for (index, line) in new.iter().enumerate() {
        let data = serde_json::to_string(line)?;
        let (in_row, state) = keys(line);
        let number = index as i64 + 1;
        if old.get(index) != Some(&data) {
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
    let replaced = changed.iter().map(|line| line.number).filter(|&number| number <= old.len() as i64);
    let gone: Vec<i64> = replaced.chain(new.len() as i64 + 1..=old.len() as i64).collect();
    store::intake::lines::replace(db, (document_id, is_code), &gone, &changed)
}
