//! One run over a participant's folder. A file is moved only after its document is committed.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::archive::{Archive, Filed, LOG_NAME, names};
use super::held::{self, Snapshot};
use super::load::{Entry, MAX_FILE_BYTES, Source, Verdict, too_large};
use super::upd::FORMAT;
use super::{Intake, Run, allow};
use crate::access::{Caller, Right};
use crate::config::Recipient;
use crate::durable;
use crate::exchange::Refusal;
use crate::store;
use smev_formats::documents::{self, base_name, has_extension};
use smev_formats::schema::simple::MOSCOW;
use smev_formats::text::{Lang, Text, clip, text};

/// How a run on the schedule differs from one that is asked for.
pub(super) struct Routine<'a> {
    /// A file that has changed since this long ago is left for the next.
    pub settle: Duration,
    /// A run that moves nothing, and finds just these files waiting, leaves no log.
    pub waiting: &'a [String],
}

impl Intake {
    /// Those that the caller may load: the one that is named, or all.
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

    /// `lang` is that of Download.log.
    pub fn run(&self, caller: &Caller, recipient: &Recipient, lang: Lang) -> Result<Run, Refusal> {
        allow(caller, Right::Intake)?;
        self.run_as(caller, recipient, lang, None)
    }

    pub(super) fn run_as(
        &self,
        caller: &Caller,
        recipient: &Recipient,
        lang: Lang,
        routine: Option<Routine<'_>>,
    ) -> Result<Run, Refusal> {
        let folder = &recipient.folder;
        let root = recipient.archive();
        let now = chrono::Utc::now() + MOSCOW;
        let shown = folder.display();
        if !folder.is_dir() {
            return Err(text!("Каталога {shown} нет.", "There is no folder {shown}.").into());
        }
        let archive = Archive::open(&root, &now.format("%Y-%m-%d %H-%M-%S").to_string(), folder)
            .map_err(|error| trouble(&root, &error))?;
        let archive = archive.ok_or_else(|| {
            Refusal::Conflict(text!(
                "Каталог {shown} сейчас загружается.",
                "The folder {shown} is being loaded just now."
            ))
        })?;
        let started = now.format("%Y-%m-%d %H:%M:%S MSK").to_string();
        let mut run = Run { participant: recipient.id.clone(), started, ..Run::default() };
        let settle = routine.as_ref().map_or(Duration::ZERO, |routine| routine.settle);
        let result = self.load_all(caller, recipient, &archive, settle, &mut run.entries);
        let is_old = |routine: Routine<'_>| {
            run.entries
                .iter()
                .all(|entry| entry.verdict == Verdict::Waiting && routine.waiting.contains(&entry.file))
        };
        if !routine.is_some_and(is_old) {
            let cut_short = result.as_ref().err().map(|refusal| {
                text!("Загрузка прервана: {}\n", "The run was cut short: {}\n", refusal.text())
            });
            let log = run.log(lang) + cut_short.unwrap_or_default().get(lang);
            archive.add_to_log(&log).map_err(|error| trouble(&archive.folder.join(LOG_NAME), &error))?;
            run.archive = Some(archive.folder);
        }
        result.map(|()| run)
    }

    fn load_all(
        &self,
        caller: &Caller,
        recipient: &Recipient,
        archive: &Archive,
        settle: Duration,
        entries: &mut Vec<Entry>,
    ) -> Result<(), Refusal> {
        let folder = &recipient.folder;
        let mut unpacked = foldhash::HashSet::default();
        for (name, path) in listing(folder)? {
            if has_extension(&name, "zip") && is_settled(&path, settle) {
                let entry = load_zip(archive, &name, &path, folder, &mut unpacked);
                entries.push(
                    entry.unwrap_or_else(|error| Entry::new(&name, Verdict::Waiting, trouble(&path, &error))),
                );
            }
        }
        for (name, path) in listing(folder)? {
            if is_upd(&name, &recipient.id) && (unpacked.contains(&path) || is_settled(&path, settle)) {
                entries.push(self.load_upd(caller, archive, &name, &path)?);
            }
        }
        Ok(())
    }

    fn load_upd(
        &self,
        caller: &Caller,
        archive: &Archive,
        name: &str,
        path: &Path,
    ) -> Result<Entry, Refusal> {
        if fs::metadata(path).is_ok_and(|about| about.len() > MAX_FILE_BYTES) {
            let mut entry = Entry::new(name, Verdict::Rejected, too_large());
            entry.note_filing(&archive.reject_unread(path));
            return Ok(entry);
        }
        let (snapshot, bytes) = match read(path) {
            Ok(read) => read,
            Err(error) => return Ok(Entry::new(name, Verdict::Waiting, trouble(path, &error))),
        };
        let mut entry = self.load(caller, name, bytes, Source::Folder)?;
        if entry.verdict == Verdict::Waiting {
            return Ok(entry);
        }
        let filed = archive.file(path, &snapshot, entry.verdict);
        entry.note_filing(&filed);
        if filed.is_ok()
            && entry.verdict == Verdict::Accepted
            && let Some(id) = entry.document
        {
            self.change(move |db| Ok(store::intake::documents::mark_filed(db, id)?))?;
        }
        Ok(entry)
    }
}

impl Entry {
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

fn read(path: &Path) -> io::Result<(Snapshot, Vec<u8>)> {
    let snapshot = Snapshot::take(path)?;
    let mut bytes = Vec::new();
    snapshot.content()?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok((snapshot, bytes))
}

/// The УПД files that come of it are added to `unpacked`.
fn load_zip(
    archive: &Archive,
    name: &str,
    path: &Path,
    folder: &Path,
    unpacked: &mut foldhash::HashSet<PathBuf>,
) -> io::Result<Entry> {
    let snapshot = Snapshot::take(path)?;
    let mut entry = match unpack(snapshot.content()?, folder)? {
        Ok((files, others)) => {
            let count = files.len();
            unpacked.extend(files);
            let message = text!(
                "Распаковано УПД: {count}. Других файлов осталось в архиве: {others}.",
                "УПД files unpacked: {count}. Other files left in the zip: {others}."
            );
            Entry::new(name, Verdict::Accepted, message)
        }
        Err(damage) => Entry::new(name, Verdict::Rejected, damage),
    };
    entry.note_filing(&archive.file(path, &snapshot, entry.verdict));
    Ok(entry)
}

/// Gives the УПД files that are now in the folder and the count of the others, or else what is wrong with the zip.
fn unpack(zip: &File, folder: &Path) -> io::Result<Result<(Vec<PathBuf>, usize), Text>> {
    let mut zip = match documents::Archive::open(zip) {
        Ok(zip) => zip,
        Err(damage) => return Ok(Err(damage)),
    };
    let entries = zip.entries.clone();
    let mut wanted = Vec::new();
    // Every entry is read first, so that nothing comes of a damaged zip.
    for (name, index) in entries.iter() {
        let mut digest = blake3::Hasher::new();
        let shown = clip(name, 200);
        if let Err(error) = zip.read(*index).and_then(|mut entry| io::copy(&mut entry, &mut digest)) {
            return Ok(Err(text!(
                "Файл {shown} в архиве не читается: {error}.",
                "The zip's file {shown} cannot be read: {error}."
            )));
        }
        let name = base_name(name).replace(|c: char| c.is_control() || ":*?\"<>|".contains(c), "_");
        wanted.extend(is_upd(&name, "").then(|| (name, *index, digest.finalize())));
    }
    let mut files = Vec::new();
    for (name, index, digest) in &wanted {
        // A run that was cut short may have unpacked it.
        let is_it = |path: &Path| {
            File::open(path).and_then(|file| held::digest(&file)).is_ok_and(|own| own == *digest)
        };
        let name = names(name.as_ref())
            .find(|name| !folder.join(name).exists() || is_it(&folder.join(name)))
            .unwrap_or_default();
        durable::write_in(folder, &name, &mut zip.read(*index)?.take(MAX_FILE_BYTES + 1))?;
        files.push(folder.join(name));
    }
    Ok(Ok((files, entries.len() - wanted.len())))
}

/// Its files, in the order of their names.
fn listing(folder: &Path) -> Result<Vec<(String, PathBuf)>, Text> {
    let paths =
        fs::read_dir(folder).map_err(|error| trouble(folder, &error))?.flatten().map(|entry| entry.path());
    let name = |path: &Path| {
        smev_formats::xml::decode_plain(path.file_name().unwrap_or_default().as_encoded_bytes())
    };
    let mut all: Vec<_> = paths.filter(|path| path.is_file()).map(|path| (name(&path), path)).collect();
    all.sort();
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

/// A time in the future is another machine's clock.
fn is_settled(path: &Path, settle: Duration) -> bool {
    let age =
        fs::metadata(path).and_then(|about| about.modified()).ok().and_then(|changed| changed.elapsed().ok());
    age.is_none_or(|age| age >= settle)
}

fn trouble(path: &Path, error: &io::Error) -> Text {
    Text::verbatim(format!("{}: {error}.", clip(&path.to_string_lossy(), 500)))
}
