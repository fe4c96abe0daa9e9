//! A participant's archive: a folder for each run, with ACCEPTED, REJECTED and Download.log in it.

use std::fs::{File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use cap_std::fs::{Dir, OpenOptions};

use super::load::Verdict;
use crate::private;
use crate::watch::{self, Folder, Found};

pub const LOG_NAME: &str = "Download.log";
const LOCK_NAME: &str = ".smev-intake.lock";

pub struct Archive {
    /// This run's folder, which is made when it is first needed.
    pub folder: PathBuf,
    /// The participant's folder, which the files come from.
    pub source: Folder,
    _lock: File,
}

pub enum Filed {
    Moved,
    /// The file is no longer what was read, and stays in its folder.
    Changed,
}

impl Archive {
    /// Opens the archive for the files of `source`. Gives `None` if another run is at work.
    pub fn open(root: &Path, run: &str, source: &Path) -> io::Result<Option<Self>> {
        private::group_folder(root)?;
        let lock = File::options().write(true).create(true).truncate(false).open(root.join(LOCK_NAME))?;
        // Some network file systems have no locks. A document is loaded once all the same.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(None);
        }
        // Several folders may share an archive, so each has a holding area of its own.
        let own = blake3::hash(source.canonicalize()?.as_os_str().as_encoded_bytes());
        let area = format!("held-{}", &own.to_hex()[..8]);
        let source = Folder::open(watch::open_dir(source)?, watch::open_dir(root)?, area.into())?;
        Ok(Some(Self { folder: root.join(run), source, _lock: lock }))
    }

    /// Archives the bytes that were read into `snapshot`, and no others. No file is ever overwritten.
    pub fn file(&self, file: &Found, mut snapshot: &File, verdict: Verdict) -> io::Result<Filed> {
        let folder = self.part(verdict)?;
        let name = watch::free_name(&folder, &file.name);
        snapshot.rewind()?;
        let Some(claimed) = self.source.claim(file)? else {
            if verdict == Verdict::Accepted {
                watch::write(&folder, &name, &mut snapshot)?;
            }
            return Ok(Filed::Changed);
        };
        if verdict == Verdict::Accepted {
            claimed.move_to(&folder, &name)?;
        } else {
            watch::write(&folder, &name, &mut snapshot)?;
            snapshot.rewind()?;
            claimed.keep(watch::digest(snapshot)?)?;
        }
        Ok(Filed::Moved)
    }

    pub fn reject_unread(&self, file: &Found) -> io::Result<Filed> {
        let folder = self.part(Verdict::Rejected)?;
        let Some(claimed) = self.source.claim(file)? else { return Ok(Filed::Changed) };
        claimed.move_to(&folder, &watch::free_name(&folder, &file.name))?;
        Ok(Filed::Moved)
    }

    fn part(&self, verdict: Verdict) -> io::Result<Dir> {
        let folder = self.folder.join(if verdict == Verdict::Accepted { "ACCEPTED" } else { "REJECTED" });
        private::group_folder(&self.folder)?;
        private::group_folder(&folder)?;
        watch::open_dir(&folder)
    }

    /// Two runs in one second share a folder, and so a log.
    pub fn add_to_log(&self, text: &str) -> io::Result<()> {
        private::group_folder(&self.folder)?;
        let folder = watch::open_dir(&self.folder)?;
        let mut log =
            private::group_file_in(&folder, LOG_NAME.as_ref(), OpenOptions::new().append(true).create(true))?;
        log.write_all(text.as_bytes())?;
        log.sync_all()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::time::Duration;

    use super::*;
    use crate::watch::Watcher;

    #[test]
    fn a_file_that_was_replaced_after_it_was_read_stays_and_what_was_read_is_archived() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.xml");
        let archive = Archive::open(&folder.path().join("archive"), "run", folder.path()).unwrap().unwrap();
        for verdict in [Verdict::Accepted, Verdict::Rejected] {
            fs::write(&path, "read").unwrap();
            let mut file = Watcher::new(Duration::ZERO).look(&archive.source.dir).unwrap().remove(0);
            let snapshot = archive.source.copy(&mut file, 99, tempfile::tempfile().unwrap()).unwrap();
            fs::write(&path, "next").unwrap();
            assert!(matches!(archive.file(&file, &snapshot, verdict), Ok(Filed::Changed)));
            assert_eq!(fs::read(&path).unwrap(), b"next");
        }
        assert_eq!(fs::read(archive.folder.join("ACCEPTED/a.xml")).unwrap(), b"read");
        assert!(!archive.folder.join("REJECTED/a.xml").exists());
    }
}
