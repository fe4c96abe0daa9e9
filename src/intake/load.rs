//! Loading one УПД file into the store.

use serde::Serialize;
use utoipa::ToSchema;

use super::directories::{self, Classifier, UpdateReason, classifier_key};
use super::document::{Header, Warning};
use super::org_tree::OrgTree;
use super::receipts::{ReceiptFinder, updates};
use super::stored::StoredUpd;
use super::upd::{self, ParsedUpd, ReadError};
use super::{Intake, allow_everywhere, api_path, corrections, goods, parties, roaming};
use crate::access::{Caller, Right};
use crate::exchange::records::timestamp;
use crate::exchange::{Refusal, split_store_error};
use crate::memory::{self, Shortage};
use crate::store::intake::{DocumentRow, documents};
use crate::store::{Db, StoreResult, now};
use smev_formats::text::{Text, clip, text};

/// A file is held in memory, and kept in the database.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// As it came, and on its way into the database.
const FILE_COPIES: u64 = 2;
/// How many of its rows' warnings a file's result repeats.
const MAX_ROW_WARNINGS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = IntakeVerdict)]
pub enum Verdict {
    Accepted,
    /// The file's fault cannot be mended.
    Rejected,
    /// The file stays where it is, and can be loaded once its fault is mended.
    Waiting,
}

/// What came of one file.
#[derive(Clone)]
pub struct FileResult {
    pub file: String,
    pub verdict: Verdict,
    /// The document that the file became, or that it repeats.
    pub document: Option<i64>,
    pub message: Text,
    pub warnings: Vec<Text>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Folder,
    File { overwrite: bool },
    Roaming,
}

/// A file that has been read, and can be admitted.
pub(super) struct ParsedFile {
    name: String,
    bytes: Vec<u8>,
    upd: ParsedUpd,
    source: Source,
    auto_link: bool,
}

impl Intake {
    /// Loads one file, whatever its name. A conflict means that the call needs `overwrite`.
    pub fn load_file(
        &self,
        caller: &Caller,
        name: &str,
        bytes: Vec<u8>,
        overwrite: bool,
    ) -> Result<FileResult, Refusal> {
        allow_everywhere(caller, Right::Administer)?;
        let result = self.load(caller, name, bytes, Source::File { overwrite })?;
        match result {
            FileResult { verdict: Verdict::Accepted, .. } => Ok(result),
            FileResult { document: None, message, .. } => Err(message.into()),
            FileResult { message, .. } => Err(Refusal::Conflict(message.then(text!(
                "Чтобы перезаписать его, подтвердите это (overwrite): его привязки и сканы будут удалены.",
                "To overwrite it, confirm that (overwrite): its matches, its scans and its link will be lost."
            )))),
        }
    }

    pub(super) fn load(
        &self,
        caller: &Caller,
        name: &str,
        bytes: Vec<u8>,
        source: Source,
    ) -> Result<FileResult, Refusal> {
        match self.parse(name, bytes, source)? {
            Ok(parsed) => self.change(caller, move |db, caller| Ok(parsed.admit(db, caller)?)),
            Err(error) => Ok(FileResult::new(name, Verdict::Rejected, error.into())),
        }
    }

    pub(super) fn parse(
        &self,
        name: &str,
        bytes: Vec<u8>,
        source: Source,
    ) -> StoreResult<Result<ParsedFile, ReadError>> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Ok(Err(ReadError::Faulty(too_large())));
        }
        memory::reserve_now(bytes.len() as u64)?;
        let store = &self.service.store;
        let regions = store.read_between_long_writes(|db| {
            directories::with_keys::<Classifier>(db, &["region".to_owned()])
        })?;
        let regions = regions.into_iter().map(|each| (classifier_key(&each.code), each.name)).collect();
        let read = memory::hold_now(bytes.len() as u64 * FILE_COPIES)
            .and_then(|()| memory::metered(|| upd::read(&self.service.catalogue, &bytes, name, &regions)));
        let upd = match read {
            // Were it left waiting, each run would read it again, and hold up other large work.
            Err(shortage @ Shortage::TooLarge { .. }) => Err(ReadError::Faulty(shortage.text())),
            read => read?,
        };
        let auto_link = self.service.config.intake.auto_link;
        Ok(upd.map(|upd| ParsedFile { name: name.to_owned(), bytes, upd, source, auto_link }))
    }
}

impl FileResult {
    pub(super) fn new(file: &str, verdict: Verdict, message: Text) -> Self {
        Self { file: file.to_owned(), verdict, document: None, message, warnings: Vec::new() }
    }
}

impl ParsedFile {
    /// The ИдФайл in lower case.
    pub fn key(&self) -> String {
        self.upd.header.file_id.to_lowercase()
    }

    /// Stores and matches the document. Nothing is written unless the verdict is `Accepted`.
    pub fn admit(&self, db: &mut Db, caller: &Caller) -> StoreResult<FileResult> {
        let name = self.key();
        let digest = blake3::hash(&self.bytes).as_bytes().to_vec();
        let old = documents::find_by_name(db, &name)?;
        if let Some(old) = &old
            && self.source != (Source::File { overwrite: true })
        {
            return Ok(self.repeat(old, old.digest == digest));
        }
        let org_tree = OrgTree::load(db)?;
        let mut header = self.upd.header.clone();
        if let Err(refusal) = split_store_error(parties::match_all(db, &org_tree, &mut header))? {
            return Ok(FileResult::new(&self.name, Verdict::Waiting, refusal.text()));
        }
        if let Some(old) = &old {
            documents::remove(db, old.id)?;
            if let Some(code) = &old.receipt
                && let Some(receipt) = directories::one(db, code)?
            {
                updates::mark(db, receipt, UpdateReason::Overwritten)?;
            }
            let message = text!(
                "Документ загружен повторно. Привязки и сканы прежней копии удалены.",
                "The document has been loaded again. The matches and the scans of the old copy are gone."
            );
            header.warnings.push(Warning::new("overwritten", message));
        }
        let source = match self.source {
            Source::Folder => "folder",
            Source::File { .. } => "file",
            Source::Roaming => "roaming",
        };
        let header = Header { source: source.to_owned(), loaded_at: timestamp(now()), ..header };
        let upd = ParsedUpd { header, rows: self.upd.rows.clone(), codes: self.upd.codes.clone() };
        let stored =
            DocumentRow { name, digest, is_unfiled: self.source == Source::Folder, ..DocumentRow::default() };
        let mut upd = StoredUpd::add(db, upd, stored, &self.bytes)?;
        goods::match_all(db, &mut upd.rows, &mut upd.codes)?;
        roaming::follow(db, &self.key(), &mut upd.header)?;
        let mut upd = corrections::place(db, upd)?;
        if self.auto_link && upd.header.receipt.is_none() && upd.header.why_not_live().is_none() {
            let receipt = ReceiptFinder::new(&org_tree, caller, &upd.header).clear(db)?;
            upd.set_receipt(receipt.as_ref());
        }
        let warnings = warnings(&upd);
        let header = upd.save(db)?;
        caller.record(db, if old.is_some() { "overwrite" } else { "load" }, api_path(header.id))?;
        let result = FileResult::new(&self.name, Verdict::Accepted, summary(&header));
        Ok(FileResult { document: Some(header.id), warnings, ..result })
    }

    /// Judges a file whose ИдФайл is known. The same bytes are accepted from roaming,
    /// or if a run stored them and failed to move the file.
    fn repeat(&self, old: &DocumentRow, is_same: bool) -> FileResult {
        let id = old.id;
        let (verdict, message) = match self.source {
            Source::Folder if is_same && old.is_unfiled => (
                Verdict::Accepted,
                text!(
                    "Документ {id}, загруженный прерванным запуском.",
                    "Document {id}, which a run loaded before it was cut short."
                ),
            ),
            Source::Roaming if is_same => (Verdict::Accepted, text!("Документ {id}.", "Document {id}.")),
            _ => (
                Verdict::Rejected,
                text!(
                    "Документ с этим ИдФайл уже загружен под номером {id}.",
                    "A document with this ИдФайл has been loaded, as number {id}."
                ),
            ),
        };
        let differs = (!is_same).then(|| text!("Содержимое у них разное.", "Their contents differ."));
        FileResult { document: Some(id), ..FileResult::new(&self.name, verdict, message.then(differs)) }
    }
}

pub(super) fn too_large() -> Text {
    text!(
        "Превышен предел: УПД — не более {MAX_FILE_BYTES} байт.",
        "Limit exceeded: a УПД may be at most {MAX_FILE_BYTES} bytes."
    )
}

fn summary(header: &Header) -> Text {
    let Header { id, rows, unmatched_rows, .. } = header;
    let codes = header.codes.listed;
    let linked = header.receipt.as_ref().map(|link| {
        let code = clip(&link.code, 100);
        text!("Связан с приходом {code}.", "Linked to the receipt {code}.")
    });
    let corrected =
        header.supersedes.map(|old| text!("Исправляет документ {old}.", "It corrects document {old}."));
    text!(
        "Документ {id}. Строк: {rows}, из них без товара: {unmatched_rows}. Кодов маркировки: {codes}.",
        "Document {id}. Rows: {rows}, of them unmatched: {unmatched_rows}. Marking codes: {codes}."
    )
    .then(corrected)
    .then(header.why_not_live())
    .then(linked)
}

fn warnings(upd: &StoredUpd) -> Vec<Text> {
    let mut of_rows = upd.rows.iter().flat_map(|row| {
        let number = row.number;
        let numbered = move |each: &Warning| text!("Строка {number}: {}", "Row {number}: {}", each.text());
        row.warnings.iter().map(numbered)
    });
    let mut all: Vec<Text> = upd.header.warnings.iter().map(Warning::text).collect();
    all.extend(of_rows.by_ref().take(MAX_ROW_WARNINGS));
    if of_rows.next().is_some() {
        all.push(text!(
            "Остальные предупреждения — в строках документа.",
            "The other warnings are on the document's rows."
        ));
    }
    all
}
