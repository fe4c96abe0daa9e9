//! Incoming УПД, and their files.

use diesel::prelude::*;

use super::holding;
use super::tables::{intake_documents as documents, intake_files as files, intake_lines as lines};
use crate::store::connection::on_either;
use crate::store::statements::{CHUNK, Fetch, add, insert};
use crate::store::words::words;
use crate::store::{Db, Page, StoreError, Window};

words! {
    #[derive(Default, serde::Deserialize)]
    #[schema(as = IntakeDocumentState)]
    UpdState {
        #[default]
        Live = "live",
        /// It came by roaming, and its sender's signature is missing or waits for a decision.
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

/// `None` sets no bounds.
#[derive(Clone, Default)]
pub struct Selection {
    pub organisations: Option<Vec<String>>,
    pub is_archived: Option<bool>,
    pub is_linked: Option<bool>,
    pub state: Option<String>,
    pub text: Option<String>,
}

impl Db {
    /// Gives its id.
    pub fn add_upd(&mut self, row: &DocumentRow, file: &[u8]) -> Result<i64, StoreError> {
        let id = insert!(self, documents, row)?;
        add!(self, files, (files::document_id.eq(id), files::bytes.eq(file)))?;
        Ok(id)
    }

    pub fn put_upd(&mut self, row: &DocumentRow) -> Result<(), StoreError> {
        self.update(documents::table, documents::id.eq(row.id), row).map(drop)
    }

    pub fn mark_filed(&mut self, id: i64) -> Result<(), StoreError> {
        self.update(documents::table, documents::id.eq(id), documents::is_unfiled.eq(false)).map(drop)
    }

    pub fn upd(&mut self, id: i64) -> Result<Option<DocumentRow>, StoreError> {
        Ok(documents::table.find(id).row(self).optional()?)
    }

    pub fn upd_named(&mut self, name: &str) -> Result<Option<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::name.eq(name)).row(self).optional()?)
    }

    /// An invoice and its corrections, in the order of their loading.
    pub fn upds_of_invoice(&mut self, invoice: &str) -> Result<Vec<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::invoice.eq(invoice)).order(documents::id).rows(self)?)
    }

    /// The oldest of the documents that are still as version 0.1 stored them.
    pub fn upd_to_upgrade(&mut self) -> Result<Option<DocumentRow>, StoreError> {
        Ok(documents::table.filter(documents::invoice.is_null()).order(documents::id).row(self).optional()?)
    }

    pub fn upd_file(&mut self, id: i64) -> Result<Vec<u8>, StoreError> {
        Ok(files::table.find(id).select(files::bytes).row(self)?)
    }

    pub fn upds_linked_to(&mut self, receipts: &[&str]) -> Result<Vec<DocumentRow>, StoreError> {
        let mut all = Vec::new();
        for receipts in receipts.chunks(CHUNK) {
            all.extend(
                documents::table.filter(documents::receipt.eq_any(receipts)).rows::<DocumentRow>(self)?,
            );
        }
        Ok(all)
    }

    pub fn upds(&mut self, selection: &Selection, window: Window) -> Result<Page<DocumentRow>, StoreError> {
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
        let page = matching().filter(documents::id.lt(window.before.unwrap_or(i64::MAX)));
        let rows = page.order(documents::id.desc()).limit(window.limit as i64 + 1).load(&mut self.sql)?;
        Ok(Page::of(rows, matching().count().get_result(&mut self.sql)?, window, |row: &DocumentRow| row.id))
    }

    pub fn remove_upd(&mut self, id: i64) -> Result<(), StoreError> {
        on_either!(self, |sql| {
            diesel::delete(lines::table.filter(lines::document_id.eq(id))).execute(sql)?;
            diesel::delete(files::table.find(id)).execute(sql)?;
            diesel::delete(documents::table.find(id)).execute(sql)?
        });
        Ok(())
    }
}
