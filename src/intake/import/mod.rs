//! Importing a directory's file. Either all of it is applied, or nothing.

mod checks;
mod merge;
mod read;
mod wrong_file;

use std::fs::File;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use self::checks::{after_goods, after_organisations, after_receipts};
use self::merge::Located;
use self::read::read;
use super::directories::{Classifier, Directory, Entry, all, save, with_codes};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::intake::{Intake, allow_everywhere, footprint};
use crate::memory::{self, Reading};
use crate::store::intake::{arrivals, documents, entries};
use crate::store::{Db, StoreResult};
use smev_formats::documents::MakeError;
use smev_formats::schema::{Finding, FindingView, Findings};
use smev_formats::text::Lang;

pub struct ImportRequest {
    pub directory: Directory,
    pub file: File,
    pub file_name: Option<String>,
    pub sheet: Option<String>,
    /// Remove the entries that the file lacks.
    pub replace: bool,
}

#[derive(Default)]
pub struct ImportResult {
    pub counts: Counts,
    pub warnings: Vec<Finding>,
}

#[derive(Clone, Copy, Default, Serialize, ToSchema)]
#[schema(as = IntakeCounts)]
pub struct Counts {
    pub added: usize,
    pub changed: usize,
    pub unchanged: usize,
    pub removed: usize,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeImport)]
pub struct ImportView {
    #[serde(flatten)]
    counts: Counts,
    findings: Vec<FindingView>,
}

/// Runs once the entries are saved, in the same change, and gives what is wrong with them.
type AfterImport<E> = fn(&mut Db, &[Located<E>], &mut Findings) -> StoreResult<()>;

impl Intake {
    pub fn import(&self, caller: &Caller, request: ImportRequest) -> Result<ImportResult, Refusal> {
        allow_everywhere(caller, Right::Intake)?;
        if let Some(name) = &request.file_name {
            wrong_file::check_name(request.directory, name)?;
        }
        match request.directory {
            Directory::Organisations => self.import_as(caller, request, after_organisations),
            Directory::Partners => self.import_as(caller, request, wrong_file::check_partners),
            Directory::Goods => self.import_as(caller, request, after_goods),
            Directory::Receipts => self.import_as(caller, request, after_receipts),
            Directory::Classifiers => self.import_as::<Classifier>(caller, request, |_, _, _| Ok(())),
        }
    }

    fn import_as<E: Entry>(
        &self,
        caller: &Caller,
        request: ImportRequest,
        after_import: AfterImport<E>,
    ) -> Result<ImportResult, Refusal> {
        let ImportRequest { directory, file, sheet, replace, .. } = request;
        let format = self.service.catalogue.find(&directory.format());
        let format = format.map_err(|error| MakeError::from(error).text())?;
        memory::reserve_file(&file, Reading::Whole)?;
        let (entries, warnings) = memory::metered(|| read::<E>(&format, file, sheet.as_deref()))??;
        self.change(caller, move |db, caller| {
            let counts = apply(db, &entries, replace)?;
            let mut findings = Findings::default();
            for warning in &warnings {
                findings.push(warning.clone());
            }
            after_import(db, &entries, &mut findings)?;
            if matches!(directory, Directory::Organisations | Directory::Partners) {
                arrivals::retry_waiting(db)?;
            }
            let findings = findings.into_sorted();
            if findings.iter().any(Finding::is_error) {
                return Err(Refusal::of_findings(findings));
            }
            caller.record(db, "import", format_args!("/api/v1/intake/directories/{}", directory.name()))?;
            Ok(ImportResult { counts, warnings: findings })
        })
    }
}

impl ImportResult {
    pub fn view(&self, lang: Lang) -> ImportView {
        let findings = self.warnings.iter().map(|finding| finding.view(lang)).collect();
        ImportView { counts: self.counts, findings }
    }
}

fn apply<E: Entry>(db: &mut Db, entries: &[Located<E>], replace: bool) -> StoreResult<Counts> {
    let codes: Vec<String> = entries.iter().map(|(_, entry)| entry.code()).collect();
    if replace {
        let others = (entries::count(db, E::DIRECTORY.name())? as usize).saturating_sub(entries.len());
        memory::hold((others * 2 * footprint::STORED_ENTRY) as u64)?;
    }
    let old = if replace { all::<E>(db)? } else { with_codes(db, &codes)? };
    let mut old: HashMap<String, E> = old.into_iter().map(|entry| (entry.code(), entry)).collect();
    let mut counts = Counts::default();
    let mut changed = Vec::new();
    for ((_, entry), code) in entries.iter().zip(&codes) {
        let mut entry = entry.clone();
        if let Some(before) = old.remove(code) {
            let json = serde_json::to_string(&before)?;
            entry.inherit(before);
            if json == serde_json::to_string(&entry)? {
                counts.unchanged += 1;
                continue;
            }
            counts.changed += 1;
        } else {
            counts.added += 1;
        }
        changed.push(entry);
    }
    let mut gone: HashSet<&str> =
        old.iter().filter(|(_, entry)| !entry.is_local()).map(|(code, _)| code.as_str()).collect();
    if E::DIRECTORY == Directory::Receipts {
        let linked = documents::linked_to(db, &Vec::from_iter(gone.iter().copied()))?;
        for code in linked.into_iter().filter_map(|document| document.receipt) {
            gone.remove(code.as_str());
        }
    }
    counts.removed = gone.len();
    entries::remove_all(db, E::DIRECTORY.name(), &Vec::from_iter(gone))?;
    save(db, &changed)?;
    Ok(counts)
}
