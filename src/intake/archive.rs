//! A participant's archive: a folder for each run, with ACCEPTED, REJECTED and Download.log in it.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cap_std::fs::{Dir, OpenOptions};

use super::held::{Held, Snapshot};
use super::load::Verdict;
use crate::{durable, private};

pub const LOG_NAME: &str = "Download.log";
const LOCK_NAME: &str = ".smev-intake.lock";

pub struct Archive {
    /// This run's. It is made when it is first needed.
    pub folder: PathBuf,
    held: Held,
    _lock: File,
}

pub enum Filed {
    Moved,
    /// The file is no longer what was read, and stays in its folder.
    Changed,
}

impl Archive {
    /// For the files of `source`. `None` if another run is at work.
    pub fn open(root: &Path, run: &str, source: &Path) -> io::Result<Option<Self>> {
        private::group_folder(root)?;
        let lock = File::options().write(true).create(true).truncate(false).open(root.join(LOCK_NAME))?;
        // Some network file systems have no locks. A document is loaded once all the same.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(None);
        }
        let held = Held::new(source, root)?;
        held.recover()?;
        Ok(Some(Self { folder: root.join(run), held, _lock: lock }))
    }

    /// Archives the bytes that were read, and no others. Nothing is put in place of another file.
    pub fn file(&self, path: &Path, snapshot: &Snapshot, verdict: Verdict) -> io::Result<Filed> {
        let folder = self.part(verdict)?;
        let copy = || durable::write_in(&folder, &free_name(&folder, path), &mut snapshot.content()?);
        let held = self.held.take(path)?;
        if !snapshot.is_of(&held)? {
            self.held.put_back(&held)?;
            if verdict == Verdict::Accepted {
                copy()?;
            }
            return Ok(Filed::Changed);
        }
        if verdict == Verdict::Accepted {
            move_file(&held, &folder)?;
        } else {
            copy()?;
            self.held.watch(&held, snapshot)?;
        }
        Ok(Filed::Moved)
    }

    /// For a file that is rejected without being read.
    pub fn reject_unread(&self, path: &Path) -> io::Result<Filed> {
        move_file(path, &self.part(Verdict::Rejected)?).map(|()| Filed::Moved)
    }

    fn part(&self, verdict: Verdict) -> io::Result<PathBuf> {
        let folder = self.folder.join(if verdict == Verdict::Accepted { "ACCEPTED" } else { "REJECTED" });
        private::group_folder(&self.folder)?;
        private::group_folder(&folder)?;
        Ok(folder)
    }

    /// Two runs in one second share a folder, and so a log.
    pub fn add_to_log(&self, text: &str) -> io::Result<()> {
        private::group_folder(&self.folder)?;
        let folder = Dir::open_ambient_dir(&self.folder, cap_std::ambient_authority())?;
        let mut log =
            private::group_file_in(&folder, LOG_NAME.as_ref(), OpenOptions::new().append(true).create(true))?;
        log.write_all(text.as_bytes()).and_then(|()| log.sync_all())
    }
}

/// The file's own name, or one like it that the folder does not have.
pub fn free_name(folder: &Path, file: &Path) -> PathBuf {
    names(file.file_name().unwrap_or_default()).find(|name| !folder.join(name).exists()).unwrap_or_default()
}

fn move_file(path: &Path, folder: &Path) -> io::Result<()> {
    let name = free_name(folder, path);
    match fs::rename(path, folder.join(&name)) {
        Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
            durable::write_in(folder, &name, &mut File::open(path)?)?;
            fs::remove_file(path)
        }
        moved => moved,
    }
}

/// A name, and then the same with (2), (3) and so on before its extension.
pub fn names(name: &OsStr) -> impl Iterator<Item = PathBuf> {
    let name = PathBuf::from(name);
    let [stem, extension] = [name.file_stem(), name.extension()]
        .map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
    [name].into_iter().chain((2..u32::MAX).map(move |count| format!("{stem} ({count}).{extension}").into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_was_replaced_after_it_was_read_stays_and_what_was_read_is_archived() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.xml");
        let archive = Archive::open(&folder.path().join("archive"), "run", folder.path()).unwrap().unwrap();
        for verdict in [Verdict::Accepted, Verdict::Rejected] {
            fs::write(&path, "read").unwrap();
            let snapshot = Snapshot::take(&path).unwrap();
            fs::write(&path, "next").unwrap();
            assert!(matches!(archive.file(&path, &snapshot, verdict), Ok(Filed::Changed)));
            assert_eq!(fs::read(&path).unwrap(), b"next");
        }
        assert_eq!(fs::read(archive.folder.join("ACCEPTED/a.xml")).unwrap(), b"read");
        assert!(!archive.folder.join("REJECTED/a.xml").exists());
    }
}
