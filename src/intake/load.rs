//! One file's way into the store.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::directories::{self, Classifier, UpdateReason, classifier_key};
use super::document::{Header, Warning};
use super::dossier::Dossier;
use super::receipts::{Chooser, updates};
use super::structure::Structure;
use super::upd::{self, Unread, Upd};
use super::{Intake, address, allow_everywhere, corrections, goods, parties, roaming};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::exchange::records::timestamp;
use crate::store::intake::DocumentRow;
use crate::store::{self, Db, StoreError, now};
use smev_formats::text::{Text, text};

/// A file is held in memory, and kept in the database.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// How many of its rows' warnings a file's entry repeats.
const MAX_ROW_WARNINGS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = IntakeVerdict)]
pub enum Verdict {
    Accepted,
    /// Its fault cannot be mended.
    Rejected,
    /// It can be loaded once its fault is mended, and stays where it is.
    Waiting,
}

/// What came of one file.
#[derive(Clone)]
pub struct Entry {
    pub file: String,
    pub verdict: Verdict,
    /// The one that it became, or that it repeats.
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
pub(super) struct Arrived {
    name: String,
    bytes: Vec<u8>,
    upd: Upd,
    source: Source,
    auto_link: bool,
}

impl Intake {
    /// Any file, whatever its name. A refusal that is a conflict asks for `overwrite`.
    pub fn load_file(
        &self,
        caller: &Caller,
        name: &str,
        bytes: Vec<u8>,
        overwrite: bool,
    ) -> Result<Entry, Refusal> {
        allow_everywhere(caller, Right::Administer)?;
        let entry = self.load(caller, name, bytes, Source::File { overwrite })?;
        match entry {
            Entry { verdict: Verdict::Accepted, .. } => Ok(entry),
            Entry { document: None, message, .. } => Err(message.into()),
            Entry { message, .. } => Err(Refusal::Conflict(message.then(text!(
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
    ) -> Result<Entry, Refusal> {
        match self.read(name, bytes, source)? {
            Ok(arrived) => {
                let arrived = Arc::new(arrived);
                let caller = caller.clone();
                self.change(move |db| Ok(arrived.admit(db, &caller)?))
            }
            Err(Unread::Foreign(reason) | Unread::Faulty(reason)) => {
                Ok(Entry::new(name, Verdict::Rejected, reason))
            }
        }
    }

    pub(super) fn read(
        &self,
        name: &str,
        bytes: Vec<u8>,
        source: Source,
    ) -> Result<Result<Arrived, Unread>, StoreError> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Ok(Err(Unread::Faulty(too_large())));
        }
        let regions = self
            .service
            .store
            .read_now(|db| directories::with_keys::<Classifier>(db, &["region".to_owned()]))?;
        let regions = regions.into_iter().map(|each| (classifier_key(&each.code), each.name)).collect();
        let upd = upd::read(&self.service.catalogue, &bytes, Some(name), &regions);
        let auto_link = self.service.config.intake.auto_link;
        Ok(upd.map(|upd| Arrived { name: name.to_owned(), bytes, upd, source, auto_link }))
    }
}

impl Entry {
    pub(super) fn new(file: &str, verdict: Verdict, message: Text) -> Self {
        Self { file: file.to_owned(), verdict, document: None, message, warnings: Vec::new() }
    }
}

impl Arrived {
    /// Its ИдФайл in lower case.
    pub fn key(&self) -> String {
        self.upd.header.file_id.to_lowercase()
    }

    /// Nothing is written unless it is accepted.
    pub fn admit(&self, db: &mut Db, caller: &Caller) -> Result<Entry, StoreError> {
        let name = self.key();
        let digest = blake3::hash(&self.bytes).as_bytes().to_vec();
        let old = store::intake::documents::find_by_name(db, &name)?;
        if let Some(old) = old.as_ref().filter(|_| self.source != Source::File { overwrite: true }) {
            return Ok(self.repeat(old, old.digest == digest));
        }
        let structure = Structure::load(db)?;
        let mut header = self.upd.header.clone();
        if let Err(reason) = parties::match_all(db, &structure, &mut header)? {
            return Ok(Entry::new(&self.name, Verdict::Waiting, reason));
        }
        if let Some(old) = &old {
            store::intake::documents::remove(db, old.id)?;
            if let Some(code) = &old.receipt
                && let Some(receipt) = directories::one(db, code)?
            {
                updates::mark(db, receipt, UpdateReason::Overwritten)?;
            }
            header.warnings.push(Warning::new(
                "overwritten",
                text!(
                    "Документ загружен повторно. Привязки и сканы прежней копии удалены.",
                    "The document has been loaded again. The matches and the scans of the old copy are gone."
                ),
            ));
        }
        let header = Header { source: self.source.name().to_owned(), loaded_at: timestamp(now()), ..header };
        let upd = Upd { header, rows: self.upd.rows.clone(), codes: self.upd.codes.clone() };
        let stored =
            DocumentRow { name, digest, is_unfiled: self.source == Source::Folder, ..DocumentRow::default() };
        let mut dossier = Dossier::add(db, upd, stored, &self.bytes)?;
        goods::match_all(db, &mut dossier.rows, &mut dossier.codes)?;
        roaming::follow(db, &mut dossier)?;
        let mut dossier = corrections::place(db, dossier)?;
        if self.auto_link && dossier.header.receipt.is_none() && dossier.header.why_not_live().is_none() {
            let receipt = Chooser::new(&structure, caller, &dossier.header).clear(db)?;
            dossier.set_receipt(receipt.as_ref());
        }
        let warnings = warnings(&dossier);
        let header = dossier.save(db)?;
        caller.record(db, if old.is_some() { "overwrite" } else { "load" }, address(header.id))?;
        Ok(Entry {
            document: Some(header.id),
            warnings,
            ..Entry::new(&self.name, Verdict::Accepted, summary(&header))
        })
    }

    /// The very file that a run committed and did not live to move is no second copy, nor is one that roaming brings too.
    fn repeat(&self, old: &DocumentRow, is_same: bool) -> Entry {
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
        Entry { document: Some(id), ..Entry::new(&self.name, verdict, message.then(differs)) }
    }
}

impl Source {
    fn name(self) -> &'static str {
        match self {
            Self::Folder => "folder",
            Self::File { .. } => "file",
            Self::Roaming => "roaming",
        }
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
        let code = smev_formats::text::clip(&link.code, 100);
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

fn warnings(dossier: &Dossier) -> Vec<Text> {
    let mut of_rows = dossier.rows.iter().flat_map(|row| {
        let number = row.number;
        row.warnings
            .iter()
            .map(move |warning| text!("Строка {number}: {}", "Row {number}: {}", warning.text()))
    });
    let mut all: Vec<Text> = dossier
        .header
        .warnings
        .iter()
        .map(Warning::text)
        .chain(of_rows.by_ref().take(MAX_ROW_WARNINGS))
        .collect();
    all.extend(of_rows.next().map(|_| {
        text!(
            "Остальные предупреждения — в строках документа.",
            "The other warnings are on the document's rows."
        )
    }));
    all
}
