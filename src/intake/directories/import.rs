//! Taking a directory in: whole, or not at all.

use std::fs::File;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::merge::Placed;
use super::read::read;
use super::sequels::{after_goods, after_organisations, after_partners, after_receipts};
use super::{Classifier, Directory, Entry, all, mix_up, save, with_codes};
use crate::access::{Caller, Right};
use crate::exchange::Refusal;
use crate::intake::{Intake, allow_everywhere};
use crate::store::{self, Db, StoreError};
use smev_formats::documents::MakeError;
use smev_formats::schema::{Finding, FindingView, Findings};
use smev_formats::text::Lang;

pub struct Importing {
    pub directory: Directory,
    pub file: File,
    pub file_name: Option<String>,
    pub sheet: Option<String>,
    /// Remove the entries that the file lacks.
    pub replace: bool,
}

#[derive(Default)]
pub struct Imported {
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

/// Runs once the entries are saved, in the same transaction, and gives what is wrong with them.
type Sequel<E> = fn(&mut Db, &[Placed<E>], &mut Findings) -> Result<(), StoreError>;

impl Intake {
    pub fn import(&self, caller: &Caller, importing: Importing) -> Result<Imported, Refusal> {
        allow_everywhere(caller, Right::Intake)?;
        if let Some(name) = &importing.file_name {
            mix_up::check_name(importing.directory, name)?;
        }
        match importing.directory {
            Directory::Organisations => self.import_as(caller, importing, after_organisations),
            Directory::Partners => self.import_as(caller, importing, after_partners),
            Directory::Goods => self.import_as(caller, importing, after_goods),
            Directory::Receipts => self.import_as(caller, importing, after_receipts),
            Directory::Classifiers => self.import_as::<Classifier>(caller, importing, |_, _, _| Ok(())),
        }
    }

    fn import_as<E: Entry>(
        &self,
        caller: &Caller,
        importing: Importing,
        sequel: Sequel<E>,
    ) -> Result<Imported, Refusal> {
        let Importing { directory, file, sheet, replace, .. } = importing;
        let caller = caller.clone();
        let format = self
            .service
            .catalogue
            .find(&directory.format())
            .map_err(|error| MakeError::from(error).text())?;
        let (entries, warnings) = read::<E>(&format, file, sheet.as_deref())?;
        self.change(move |db| {
            let counts = apply(db, &entries, replace)?;
            let mut findings = Findings::default();
            warnings.iter().for_each(|warning| findings.push(warning.clone()));
            sequel(db, &entries, &mut findings)?;
            caller.record(db, "import", format_args!("/api/v1/intake/directories/{}", directory.name()))?;
            match findings.into_sorted() {
                findings if findings.iter().any(Finding::is_error) => Err(Refusal::of_findings(findings)),
                warnings => Ok(Imported { counts, warnings }),
            }
        })
    }
}

impl Imported {
    pub fn view(&self, lang: Lang) -> ImportView {
        ImportView {
            counts: self.counts,
            findings: self.warnings.iter().map(|finding| finding.view(lang)).collect(),
        }
    }
}

fn apply<E: Entry>(db: &mut Db, entries: &[Placed<E>], replace: bool) -> Result<Counts, StoreError> {
    let codes: Vec<String> = entries.iter().map(|(_, entry)| entry.code()).collect();
    let old = if replace { all::<E>(db)? } else { with_codes(db, &codes)? };
    let mut old: HashMap<String, E> = old.into_iter().map(|entry| (entry.code(), entry)).collect();
    let mut counts = Counts::default();
    let mut changed = Vec::new();
    for ((_, entry), code) in entries.iter().zip(&codes) {
        let mut entry = entry.clone();
        let before = old.remove(code);
        let json = before.as_ref().map(serde_json::to_string).transpose()?;
        before.into_iter().for_each(|before| entry.inherit(before));
        match json {
            Some(json) if json == serde_json::to_string(&entry)? => {
                counts.unchanged += 1;
                continue;
            }
            Some(_) => counts.changed += 1,
            None => counts.added += 1,
        }
        changed.push(entry);
    }
    let mut gone: HashSet<&str> =
        old.iter().filter(|(_, entry)| !entry.is_local()).map(|(code, _)| code.as_str()).collect();
    if E::DIRECTORY == Directory::Receipts {
        for linked in store::intake::documents::linked_to(db, &Vec::from_iter(gone.iter().copied()))? {
            gone.remove(linked.receipt.unwrap_or_default().as_str());
        }
    }
    counts.removed = gone.len();
    store::intake::directories::remove_all(db, E::DIRECTORY.name(), &Vec::from_iter(gone))?;
    save(db, &changed).map(|()| counts)
}
