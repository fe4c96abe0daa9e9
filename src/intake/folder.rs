//! One run over a participant's folder. A file is moved only after its document is committed.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use foldhash::HashSet;

use super::archive::{Archive, Filed, LOG_NAME};
use super::load::{FileResult, MAX_FILE_BYTES, Source, Verdict, too_large};
use super::upd::FORMAT;
use super::{Intake, Run, allow};
use crate::access::{Caller, Right};
use crate::config::Recipient;
use crate::exchange::Refusal;
use crate::store::intake::documents;
use crate::watch::{self, Folder, Found, Watcher};
use smev_formats::documents::{base_name, has_extension};
use smev_formats::schema::simple::MOSCOW;
use smev_formats::text::{Explain, Lang, Text, clip, text};

impl Intake {
    /// The participants whose folders the caller may load: the named one, or all.
    pub fn recipients(&self, caller: &Caller, id: Option<&str>) -> Result<Vec<&Recipient>, Refusal> {
        allow(caller, Right::Intake)?;
        let all = self.service.config.intake.participants.iter().filter(|each| is_granted(caller, each));
        let chosen: Vec<_> =
            all.clone().filter(|each| id.is_none_or(|id| each.id.eq_ignore_ascii_case(id))).collect();
        let shown = clip(id.unwrap_or_default(), 60);
        let list = Vec::from_iter(all.map(|each| each.id.as_str())).join(", ");
        match (&chosen[..], list.as_str()) {
            ([], "") => Err(text!(
                "Не настроен ни один доступный вам участник ЭДО: см. intake.participants.",
                "No EDI participant that you may load is set up: see intake.participants."
            )
            .into()),
            ([], _) => Err(text!(
                "Участника «{shown}» нет; есть: {list}.",
                "There is no participant \"{shown}\"; these exist: {list}."
            )
            .into()),
            _ => Ok(chosen),
        }
    }

    /// Loads a participant's folder once. `lang` is the language of Download.log.
    pub fn run(&self, caller: &Caller, recipient: &Recipient, lang: Lang) -> Result<Run, Refusal> {
        allow(caller, Right::Intake)?;
        self.run_with(caller, recipient, lang, &mut Watcher::new(Duration::ZERO), None)
    }

    /// A scheduled run gives the files that the last one left `waiting`. If it finds only those, it writes no log.
    pub(super) fn run_with(
        &self,
        caller: &Caller,
        recipient: &Recipient,
        lang: Lang,
        watcher: &mut Watcher,
        waiting: Option<&[String]>,
    ) -> Result<Run, Refusal> {
        let folder = &recipient.folder;
        let root = recipient.archive();
        let now = chrono::Utc::now() + MOSCOW;
        let shown = folder.display();
        if !folder.is_dir() {
            return Err(text!("Каталога {shown} нет.", "There is no folder {shown}.").into());
        }
        let archive = Archive::open(&root, &now.format("%Y-%m-%d %H-%M-%S").to_string(), folder)
            .map_err(|error| io_problem(&root, &error))?;
        let archive = archive.ok_or_else(|| {
            Refusal::Conflict(text!(
                "Каталог {shown} сейчас загружается.",
                "The folder {shown} is being loaded just now."
            ))
        })?;
        let started = now.format("%Y-%m-%d %H:%M:%S MSK").to_string();
        let mut run = Run { participant: recipient.id.clone(), started, ..Run::default() };
        let finished = self.load_all(caller, recipient, &archive, watcher, &mut run.entries);
        let has_news = waiting.is_none_or(|waiting| {
            run.entries
                .iter()
                .any(|result| result.verdict != Verdict::Waiting || !waiting.contains(&result.file))
        });
        if has_news {
            let mut log = run.log(lang);
            if let Err(refusal) = &finished {
                log +=
                    text!("Загрузка прервана: {}\n", "The run was cut short: {}\n", refusal.text()).get(lang);
            }
            archive.add_to_log(&log).map_err(|error| io_problem(&archive.folder.join(LOG_NAME), &error))?;
            run.archive = Some(archive.folder);
        }
        finished?;
        Ok(run)
    }

    fn load_all(
        &self,
        caller: &Caller,
        recipient: &Recipient,
        archive: &Archive,
        watcher: &mut Watcher,
        entries: &mut Vec<FileResult>,
    ) -> Result<(), Refusal> {
        let folder = &recipient.folder;
        let mut list = || listing(watcher, &archive.source).map_err(|error| io_problem(folder, &error));
        let mut unpacked = HashSet::default();
        for (name, mut file) in list()? {
            if has_extension(&name, "zip") && file.is_settled {
                let result = load_zip(archive, &name, &mut file, &mut unpacked);
                entries
                    .push(result.unwrap_or_else(|error| unreadable(&name, &folder.join(&file.name), &error)));
            }
        }
        for (name, file) in list()? {
            if is_upd(&name, &recipient.id) && (file.is_settled || unpacked.contains(&file.name)) {
                entries.push(self.load_upd(caller, archive, folder, &name, file)?);
            }
        }
        Ok(())
    }

    fn load_upd(
        &self,
        caller: &Caller,
        archive: &Archive,
        folder: &Path,
        name: &str,
        mut file: Found,
    ) -> Result<FileResult, Refusal> {
        if file.size() > MAX_FILE_BYTES {
            let mut result = FileResult::new(name, Verdict::Rejected, too_large());
            result.note_filing(&archive.reject_unread(&file));
            return Ok(result);
        }
        let mut bytes = Vec::new();
        let read = take_snapshot(archive, &mut file).and_then(|mut snapshot| {
            snapshot.read_to_end(&mut bytes)?;
            Ok(snapshot)
        });
        let snapshot = match read {
            Ok(snapshot) => snapshot,
            Err(error) => return Ok(unreadable(name, &folder.join(&file.name), &error)),
        };
        let mut result = crate::memory::briefly(|| self.load(caller, name, bytes, Source::Folder))?;
        if result.verdict == Verdict::Waiting {
            return Ok(result);
        }
        let filed = archive.file(&file, &snapshot, result.verdict);
        result.note_filing(&filed);
        if filed.is_ok()
            && result.verdict == Verdict::Accepted
            && let Some(id) = result.document
        {
            self.change(caller, move |db, _| Ok(documents::mark_filed(db, id)?))?;
        }
        Ok(result)
    }
}

impl FileResult {
    /// A file that is still in its folder is dealt with by the next run.
    fn note_filing(&mut self, filed: &io::Result<Filed>) {
        match filed {
            Ok(Filed::Moved) => {}
            Ok(Filed::Changed) => {
                if self.verdict == Verdict::Rejected {
                    self.verdict = Verdict::Waiting;
                }
                self.warnings.push(text!(
                    "Файл изменился во время загрузки и оставлен до следующего запуска.",
                    "The file changed while it was being loaded, and is left for the next run."
                ));
            }
            Err(error) => self.warnings.push(text!(
                "Файл не перемещён в архив: {error}.",
                "The file could not be moved to the archive: {error}."
            )),
        }
    }
}

pub(super) fn is_granted(caller: &Caller, recipient: &Recipient) -> bool {
    let systems = &caller.scope().systems;
    systems.is_empty() || systems.iter().any(|system| system.eq_ignore_ascii_case(&recipient.system))
}

/// A private copy of a file, which is what gets loaded and archived.
fn take_snapshot(archive: &Archive, file: &mut Found) -> io::Result<File> {
    archive.source.copy(file, file.size(), tempfile::tempfile()?)
}

fn load_zip(
    archive: &Archive,
    name: &str,
    file: &mut Found,
    unpacked: &mut HashSet<PathBuf>,
) -> io::Result<FileResult> {
    let snapshot = take_snapshot(archive, file)?;
    let (verdict, message) = unpack(&snapshot, &archive.source, unpacked)?;
    let mut result = FileResult::new(name, verdict, message);
    result.note_filing(&archive.file(file, &snapshot, result.verdict));
    Ok(result)
}

/// Puts the zip's УПД into the folder, and adds their names to `unpacked`.
fn unpack(zip: &File, folder: &Folder, unpacked: &mut HashSet<PathBuf>) -> io::Result<(Verdict, Text)> {
    let mut zip = match smev_formats::documents::Archive::open(zip) {
        Ok(zip) => zip,
        Err(error) => return Ok((Verdict::Rejected, error.text())),
    };
    let entries = zip.entries.clone();
    let mut wanted = Vec::new();
    // Every entry is read first, so that nothing comes of a damaged zip.
    for (name, index) in entries.iter() {
        let shown = clip(name, 200);
        let digest = match zip.read(*index).and_then(watch::digest) {
            Ok(digest) => digest,
            Err(error) => {
                let reason = text!(
                    "Файл {shown} в архиве не читается: {error}.",
                    "The zip's file {shown} cannot be read: {error}."
                );
                return Ok((Verdict::Rejected, reason));
            }
        };
        let name = base_name(name).replace(|c: char| c.is_control() || ":*?\"<>|".contains(c), "_");
        if is_upd(&name, "") {
            wanted.push((name, *index, digest));
        }
    }
    let mut names = Vec::new();
    for (name, index, digest) in wanted {
        names.push(folder.add(name.as_ref(), digest, &mut zip.read(index)?.take(MAX_FILE_BYTES + 1))?);
    }
    let count = names.len();
    let others = entries.len() - count;
    unpacked.extend(names);
    let message = text!(
        "Распаковано УПД: {count}. Других файлов осталось в архиве: {others}.",
        "УПД files unpacked: {count}. Other files left in the zip: {others}."
    );
    Ok((Verdict::Accepted, message))
}

/// The folder's files with their decoded names, in the order of those names.
fn listing(watcher: &mut Watcher, folder: &Folder) -> io::Result<Vec<(String, Found)>> {
    let decoded = |file: &Found| smev_formats::xml::decode_plain(file.name.as_os_str().as_encoded_bytes());
    let mut all: Vec<_> = watcher.look(&folder.dir)?.into_iter().map(|file| (decoded(&file), file)).collect();
    all.sort_by(|(one, _), (other, _)| one.cmp(other));
    Ok(all)
}

/// `ON_NSCHFDOPPR[PROS|MARK]_<recipient>_*.xml`, in any letter case. An empty recipient is anyone.
fn is_upd(name: &str, recipient: &str) -> bool {
    let upper = name.to_uppercase();
    let recipient = recipient.to_uppercase();
    let rest = upper.strip_prefix(FORMAT).and_then(|rest| rest.split_once('_'));
    let rest = rest.filter(|(suffix, _)| ["", "PROS", "MARK"].contains(suffix)).map(|(_, rest)| rest);
    has_extension(name, "xml")
        && rest.is_some_and(|rest| recipient.is_empty() || rest.starts_with(&format!("{recipient}_")))
}

fn unreadable(name: &str, path: &Path, error: &io::Error) -> FileResult {
    FileResult::new(name, Verdict::Waiting, io_problem(path, error))
}

fn io_problem(path: &Path, error: &io::Error) -> Text {
    Text::verbatim(format!("{}: {error}.", clip(&path.to_string_lossy(), 500)))
}
