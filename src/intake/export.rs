//! Giving the results back to the accounting system, as JSON, CSV or XLSX.

use std::collections::BTreeMap;
use std::io::Write;

use serde::Serialize;
use serde_json::Value;

use super::directories::{Directory, RECORD};
use super::org_tree::OrgTree;
use super::stored::header;
use super::{Intake, allow, footprint, io_failure, search};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::memory;
use crate::store::intake::{LineQuery, Selection, UpdState, documents, entries};
use crate::store::{Db, StoreError, StoreResult, Window};
use smev_formats::documents::{Body, Document, MakeError, Records, Spool, TableKind, plain_table};
use smev_formats::text::Lang;

/// How many entries of a directory are worked on at a time.
const BATCH: usize = 1000;
const COUNT_ONLY: Window = Window { before: None, limit: 0 };

/// The columns of each table: where an item's JSON has the value. `#` marks a number.
const DOCUMENTS: &str = "#id file_id number date function invoice/number invoice/date correction/number correction/date \
    waybill/number waybill/date seller/inn seller/kpp seller/name seller/matched/code buyer/inn buyer/kpp buyer/matched/code \
    shipper/matched/code consignee/matched/code currency #totals/net #totals/tax #totals/gross #rows #unmatched_rows \
    #codes/listed #codes/confirmed #codes/missing #codes/extra receipt/code receipt/totals_agree receipt/rows_agree archived warnings \
    state roaming/state roaming/outcome #supersedes #superseded_by changes receipt/other_currency";
const ROWS: &str = "#number name seller_code article barcode material_code goods/code goods/name matched_by unit/code #quantity \
    #price vat/code #sums/net #sums/tax #sums/gross customs #codes/listed #codes/confirmed #codes/missing #codes/extra \
    #listed_quantity #confirmed_quantity quantity_agrees #receipt/quantity receipt/agrees warnings unit_name #pack_size receipt/unit_code";
const CODES: &str = "#row element marking/code marking/sort marking/gtin #marking/max_price marking/expires_on goods #quantity state";

pub enum Subject {
    /// With `only_new`, the drafts and the updated receipts, or the goods that have been given a barcode here.
    Directory {
        directory: Directory,
        only_new: bool,
        search: Option<String>,
    },
    Documents(Selection),
    Rows(i64),
    Codes(i64, LineQuery),
}

pub struct Export {
    pub subject: Subject,
    /// `None` for JSON.
    pub table: Option<TableKind>,
    pub lang: Lang,
}

impl Intake {
    pub fn export(&self, caller: &Caller, export: Export) -> Result<Document, Refusal> {
        let Export { subject, table, lang } = export;
        let (stem, body) = match subject {
            Subject::Directory { directory, only_new, search } => {
                let entries = self.entries(caller, directory, search.as_deref(), only_new)?;
                let body = match table {
                    Some(kind) => self.directory_table(directory, kind, lang, entries)?,
                    None => json_list(&entries)?,
                };
                (directory.name().to_owned(), body)
            }
            Subject::Documents(selection) => {
                let count = self.list(caller, selection.clone(), COUNT_ONLY, lang)?.total;
                memory::hold_now(count as u64 * footprint::HEADER as u64)?;
                let page = self.list(caller, selection, Window::WHOLE, lang)?;
                ("documents".to_owned(), list(table, DOCUMENTS, &page.items)?)
            }
            Subject::Rows(id) => {
                let count = self.rows(caller, id, COUNT_ONLY, lang)?.total;
                memory::hold_now(count as u64 * footprint::ROW as u64)?;
                let page = self.rows(caller, id, Window::WHOLE, lang)?;
                (format!("rows-{id}"), list(table, ROWS, &page.items)?)
            }
            Subject::Codes(id, query) => {
                let count = self.codes(caller, id, &query, COUNT_ONLY)?.total;
                memory::hold_now(count as u64 * footprint::CODE as u64)?;
                let page = self.codes(caller, id, &query, Window::WHOLE)?;
                (format!("codes-{id}"), list(table, CODES, &page.items)?)
            }
        };
        let extension = table.map_or("json", |kind| kind.extension());
        Ok(Document { name: format!("{stem}.{extension}"), body })
    }

    /// A directory's entries, in the form in which they can be imported again.
    fn entries(
        &self,
        caller: &Caller,
        directory: Directory,
        text: Option<&str>,
        only_new: bool,
    ) -> Result<Vec<Value>, Refusal> {
        allow(caller, Right::Read)?;
        self.read(|db| {
            let count = search::entries(db, directory, text.unwrap_or(""), COUNT_ONLY)?.total;
            memory::hold(count as u64 * footprint::STORED_ENTRY as u64)?;
            let rows = match text {
                Some(text) => search::entries(db, directory, text, Window::WHOLE)?.items,
                None => entries::all(db, directory.name())?,
            };
            let org_tree = OrgTree::load(db)?;
            let mut all = Vec::new();
            for some in rows.chunks(BATCH) {
                let entries = some.iter().map(|row| serde_json::from_str(&row.data));
                let mut entries = entries.collect::<Result<Vec<Value>, _>>().map_err(StoreError::from)?;
                if directory == Directory::Receipts {
                    entries.retain(|entry| {
                        entry["unit"].as_str().is_some_and(|unit| org_tree.permits(caller, unit))
                    });
                    name_documents(db, &mut entries)?;
                }
                entries.retain(|entry| !only_new || is_new(entry));
                let mean_size = some.iter().map(|row| row.data.len()).sum::<usize>() / some.len();
                memory::hold((entries.len() * mean_size * footprint::ENTRY_FACTOR) as u64)?;
                for entry in &mut entries {
                    drop_nulls(entry);
                }
                all.append(&mut entries);
            }
            Ok(all)
        })
    }

    fn directory_table(
        &self,
        directory: Directory,
        kind: TableKind,
        lang: Lang,
        entries: Vec<Value>,
    ) -> Result<Body, Refusal> {
        let format = self.service.catalogue.find(&directory.format());
        let format = format.map_err(|error| MakeError::from(error).text())?;
        let mut records = entries.into_iter().map(|entry| (entry, Vec::new()));
        let next = || Ok(records.by_ref().take(BATCH).collect());
        let body = Records::new(&format, Some(RECORD)).table(kind, lang, &[], next);
        Ok(body.map_err(|error: MakeError| error.text())?)
    }
}

/// Adds to each receipt the ИдФайл and the state of its УПД.
fn name_documents(db: &mut Db, receipts: &mut [Value]) -> StoreResult<()> {
    let codes: Vec<&str> = receipts.iter().filter_map(|receipt| receipt["code"].as_str()).collect();
    let mut documents = foldhash::HashMap::default();
    for linked in documents::linked_to(db, &codes)? {
        documents.insert(linked.receipt.clone(), (header(&linked)?.file_id, linked.state));
    }
    for receipt in receipts {
        if let Some((file_id, state)) = documents.remove(&receipt["code"].as_str().map(str::to_owned)) {
            receipt["upd"] = file_id.into();
            receipt["upd_state"] = state.name().into();
        }
    }
    Ok(())
}

/// Whether the accounting system has yet to take an entry. It must not take a draft whose УПД is not live.
fn is_new(entry: &Value) -> bool {
    let has_new_barcode =
        entry["barcodes"].as_array().into_iter().flatten().any(|each| each["added"] == true);
    let is_live_draft = entry["draft"] == true && entry["upd_state"] == UpdState::Live.name();
    has_new_barcode || is_live_draft || entry["updated"] == true
}

fn list(table: Option<TableKind>, columns: &str, items: &[impl Serialize]) -> Result<Body, Refusal> {
    match table {
        Some(kind) => flat_table(kind, columns, items),
        None => json_list(items),
    }
}

fn json_list(items: &[impl Serialize]) -> Result<Body, Refusal> {
    let mut spool = Spool::default();
    serde_json::to_writer_pretty(&mut spool, &BTreeMap::from([(RECORD, items)]))
        .map_err(|error| io_failure(error.into()))?;
    spool.write_all(b"\n").map_err(io_failure)?;
    Ok(spool.finish())
}

fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            for field in fields.values_mut() {
                drop_nulls(field);
            }
        }
        Value::Array(items) => {
            for item in items {
                drop_nulls(item);
            }
        }
        _ => {}
    }
}

fn flat_table(kind: TableKind, columns: &str, items: &[impl Serialize]) -> Result<Body, Refusal> {
    let pointers: Vec<String> =
        columns.split_whitespace().map(|column| format!("/{}", column.trim_start_matches('#'))).collect();
    let headings = columns
        .split_whitespace()
        .map(|column| (column.trim_start_matches('#').replace('/', "_"), column.starts_with('#')));
    // A list is one of warnings, or of customs declarations.
    let line =
        |each: &Value| each.get("message").or(each.get("number")).and_then(Value::as_str).map(str::to_owned);
    let cell = |item: &Value, pointer: &String| match item.pointer(pointer) {
        Some(Value::Array(list)) => list.iter().filter_map(line).collect::<Vec<_>>().join("; ").into(),
        value => value.cloned().unwrap_or_default(),
    };
    let mut failure = None;
    let values =
        items.iter().map_while(|item| serde_json::to_value(item).map_err(|error| failure = Some(error)).ok());
    let rows = values.map(|item| pointers.iter().map(|pointer| cell(&item, pointer)).collect());
    let table =
        plain_table(kind, &Vec::from_iter(headings), rows).map_err(|error| Refusal::from(*error.message));
    failure.map_or(table, |error| Err(StoreError::from(error).into()))
}
