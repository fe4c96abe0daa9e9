//! What the API and the console read of roaming. Each function is one transaction, and blocks unless it is `async`.
//!
//! Most are methods of [`Service`], because what is stored can be read while roaming is off.

use super::Roaming;
use super::columns::entry;
use super::view::{DocumentDetail, Listed, MessageView, PackageView, document_within, message_within};
use crate::access::Caller;
use crate::exchange::{Refusal, Service};
use crate::store::roaming::{MessageRow, Selection, contents, documents, packages};
use crate::store::{Db, Direction, Page, StoreResult, Window};
use smev_formats::text::Lang;

/// A stored file, by the id of its row.
#[derive(Clone, Copy)]
pub enum WhichFile {
    Document(i64),
    Signature { document_id: i64, signature_id: i64 },
    Package(i64),
    PackageReceipt(i64),
}

pub struct NamedFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// How many packages wait, for each neighbour.
pub struct QueueSizes {
    pub incoming: Vec<(String, i64)>,
    pub outgoing: Vec<(String, i64)>,
}

impl Service {
    pub fn roaming_list<V: Listed>(
        &self,
        caller: &Caller,
        selection: Selection,
        window: Window,
        lang: Lang,
    ) -> StoreResult<Page<V>> {
        if !V::is_open_to(caller) {
            return Ok(Page { items: Vec::new(), total: 0, next: None });
        }
        let selection = Selection { systems: caller.scope().systems.clone(), ..selection };
        self.store.read_now(|db| V::ROWS(db, &selection, window)?.try_map(|row| V::load(db, row, lang)))
    }

    /// Gives the document's content too, if it has at most `max_content_bytes`.
    pub fn roaming_document(
        &self,
        caller: &Caller,
        id: i64,
        max_content_bytes: Option<i64>,
        lang: Lang,
    ) -> Result<(DocumentDetail, Option<Vec<u8>>), Refusal> {
        let found = self.store.read_now(|db| {
            let Some(row) = document_within(db, caller, id)? else { return Ok(None) };
            let fits = max_content_bytes.is_some_and(|most| row.size <= most);
            let content = if fits { Some(contents::load(db, row.content_id)?) } else { None };
            Ok(Some((DocumentDetail::load(db, row, lang)?, content)))
        });
        found?.ok_or(Refusal::NotFound)
    }

    pub async fn roaming_message(&self, caller: Caller, id: i64, lang: Lang) -> Result<MessageView, Refusal> {
        let found = self.store.read(move |db| {
            message_within(db, &caller, id)?.map(|row| MessageView::load(db, row, lang)).transpose()
        });
        found.await?.ok_or(Refusal::NotFound)
    }

    pub async fn roaming_file(&self, caller: Caller, which: WhichFile) -> Result<NamedFile, Refusal> {
        self.store.read(move |db| load_file(db, &caller, which)).await?.ok_or(Refusal::NotFound)
    }
}

impl Roaming {
    /// Shows a message to the caller that has just submitted it.
    pub fn submitted_message(&self, message: MessageRow, lang: Lang) -> StoreResult<MessageView> {
        self.service.store.read_now(|db| MessageView::load(db, message.clone(), lang))
    }

    /// The id of the document in a message that the caller has just submitted.
    pub fn submitted_document_id(&self, message: &MessageRow) -> Result<i64, Refusal> {
        let documents = self.service.store.read_now(|db| documents::in_message(db, message.id))?;
        documents.last().map(|document| document.id).ok_or(Refusal::NotFound)
    }

    pub async fn queue_sizes(&self) -> StoreResult<QueueSizes> {
        let sizes = self.service.store.read(|db| {
            let incoming = packages::queue_sizes(db, Direction::In)?;
            Ok(QueueSizes { incoming, outgoing: packages::queue_sizes(db, Direction::Out)? })
        });
        sizes.await
    }
}

fn load_file(db: &mut Db, caller: &Caller, which: WhichFile) -> StoreResult<Option<NamedFile>> {
    match which {
        WhichFile::Document(id) => {
            let Some(row) = document_within(db, caller, id)? else { return Ok(None) };
            let bytes = contents::load(db, row.content_id)?;
            Ok(Some(NamedFile { name: entry(&row)?.file_name, bytes }))
        }
        WhichFile::Signature { document_id, signature_id } => {
            let Some(row) = document_within(db, caller, document_id)? else { return Ok(None) };
            let name = format!("{}.p7s", entry(&row)?.file_name);
            let signatures = documents::signatures_on(db, document_id)?;
            let signature = signatures.into_iter().find(|each| each.id == signature_id);
            Ok(signature.map(|signature| NamedFile { name, bytes: signature.bytes }))
        }
        WhichFile::Package(_) | WhichFile::PackageReceipt(_) if !PackageView::is_open_to(caller) => Ok(None),
        WhichFile::Package(id) => {
            let Some(row) = packages::find(db, id)? else { return Ok(None) };
            let Some(content_id) = row.content_id else { return Ok(None) };
            let name = format!("{}.{}", row.name, if row.is_outgoing { "zip" } else { "cms" });
            Ok(Some(NamedFile { name, bytes: contents::load(db, content_id)? }))
        }
        WhichFile::PackageReceipt(id) => {
            let Some(row) = packages::find(db, id)? else { return Ok(None) };
            Ok(row.receipt.map(|bytes| NamedFile { name: format!("{}-receipt.cms", row.name), bytes }))
        }
    }
}
