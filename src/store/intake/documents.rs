//! Incoming УПД, and their files.

use diesel::prelude::*;

use super::tables::{intake_documents as documents, intake_file_parts as parts};
use super::{holding, lines};
use crate::store::packing::unpack;
use crate::store::page::page;
use crate::store::text_enum::text_enum;
use crate::store::{CHUNK, Db, Packed, Page, StoreResult, Window};

const PART_BYTES: usize = 1 << 20;

text_enum! {
    #[derive(Default, serde::Deserialize)]
    #[schema(as = IntakeDocumentState)]
    UpdState {
        #[default]
        Live = "live",
        /// The document came by roaming, and its sender's signature is missing or waits for a decision.
        Unsigned = "unsigned",
        /// A correction has taken its place.
        Superseded = "superseded",
        Refused = "refused",
        Annulled = "annulled",
    }
}

#[derive(Clone, Default, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = documents, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct DocumentRow {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub name: String,
    pub organisation: String,
    pub receipt: Option<String>,
    pub is_archived: bool,
    pub is_unfiled: bool,
    pub digest: Vec<u8>,
    pub words: String,
    pub data: String,
    pub invoice: Option<String>,
    pub state: UpdState,
}

/// A filter of documents. A field that is `None` filters nothing.
#[derive(Clone, Default)]
pub struct Selection {
    pub organisations: Option<Vec<String>>,
    pub is_archived: Option<bool>,
    pub is_linked: Option<bool>,
    pub state: Option<String>,
    pub text: Option<String>,
}

/// Gives the new document's id.
pub fn add(db: &mut Db, row: &DocumentRow, file: &[u8]) -> StoreResult<i64> {
    let insert = diesel::insert_into(documents::table).values(row).returning(documents::id);
    let id = db.step(|db| Ok(insert.get_result(&mut db.sql)?))?;
    for (part, number) in file.chunks(PART_BYTES).zip(0..) {
        let part =
            (parts::document_id.eq(id), parts::number.eq(number), parts::bytes.eq(Packed::new(part)?.0));
        db.step(|db| Ok(diesel::insert_into(parts::table).values(part).execute(&mut db.sql)?))?;
    }
    Ok(id)
}

pub fn save(db: &mut Db, row: &DocumentRow) -> StoreResult<()> {
    db.step(|db| Ok(diesel::update(documents::table.find(row.id)).set(row).execute(&mut db.sql)?))?;
    Ok(())
}

pub fn mark_filed(db: &mut Db, id: i64) -> StoreResult<()> {
    let update = diesel::update(documents::table.find(id)).set(documents::is_unfiled.eq(false));
    db.step(|db| Ok(update.execute(&mut db.sql)?))?;
    Ok(())
}

pub fn find(db: &mut Db, id: i64) -> StoreResult<Option<DocumentRow>> {
    Ok(documents::table.find(id).first(&mut db.sql).optional()?)
}

pub fn find_by_name(db: &mut Db, name: &str) -> StoreResult<Option<DocumentRow>> {
    Ok(documents::table.filter(documents::name.eq(name)).first(&mut db.sql).optional()?)
}

/// An invoice and its corrections, in the order of their loading.
pub fn of_invoice(db: &mut Db, invoice: &str) -> StoreResult<Vec<DocumentRow>> {
    Ok(documents::table.filter(documents::invoice.eq(invoice)).order(documents::id).load(&mut db.sql)?)
}

/// The oldest of the documents that are still as version 0.1 stored them.
pub fn next_to_upgrade(db: &mut Db) -> StoreResult<Option<DocumentRow>> {
    let outdated = documents::table.filter(documents::invoice.is_null());
    Ok(outdated.order(documents::id).first(&mut db.sql).optional()?)
}

pub fn file(db: &mut Db, id: i64) -> StoreResult<Vec<u8>> {
    let mut file = Vec::new();
    for number in part_numbers(db, id)? {
        let part = parts::table.find((id, number)).select(parts::bytes).first(&mut db.sql)?;
        file.extend(unpack(db, part)?);
    }
    Ok(file)
}

pub fn linked_to(db: &mut Db, receipts: &[&str]) -> StoreResult<Vec<DocumentRow>> {
    let mut all = Vec::new();
    for receipts in receipts.chunks(CHUNK) {
        let linked = documents::table.filter(documents::receipt.eq_any(receipts));
        all.extend(linked.load::<DocumentRow>(&mut db.sql)?);
    }
    Ok(all)
}

pub fn page(db: &mut Db, selection: &Selection, window: Window) -> StoreResult<Page<DocumentRow>> {
    let matching = || {
        let mut select = documents::table.into_boxed();
        if let Some(organisations) = &selection.organisations {
            select = select.filter(documents::organisation.eq_any(organisations));
        }
        if let Some(is_archived) = selection.is_archived {
            select = select.filter(documents::is_archived.eq(is_archived));
        }
        if let Some(is_linked) = selection.is_linked {
            select = select.filter(documents::receipt.is_not_null().eq(is_linked));
        }
        if let Some(state) = &selection.state {
            select = select.filter(documents::state.eq(state.replace('\0', " ")));
        }
        if let Some(text) = &selection.text {
            select = select.filter(documents::words.like(holding(text)).escape('!'));
        }
        select
    };
    page!(db, documents, DocumentRow, matching, window)
}

pub fn remove(db: &mut Db, id: i64) -> StoreResult<()> {
    lines::remove_all(db, id)?;
    for number in part_numbers(db, id)? {
        db.step(|db| Ok(diesel::delete(parts::table.find((id, number))).execute(&mut db.sql)?))?;
    }
    db.step(|db| Ok(diesel::delete(documents::table.find(id)).execute(&mut db.sql)?))?;
    Ok(())
}

fn part_numbers(db: &mut Db, id: i64) -> StoreResult<Vec<i32>> {
    let own = parts::table.filter(parts::document_id.eq(id));
    Ok(own.select(parts::number).order(parts::number).load(&mut db.sql)?)
}
