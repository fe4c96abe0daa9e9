//! A participant's archive: a folder for each run, with ACCEPTED, REJECTED and Download.log in it.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cap_std::fs::{Dir, OpenOptions};

use super::load::Verdict;
use crate::{durable, private};

pub const LOG_NAME: &str = "Download.log";
const LOCK_NAME: &str = ".smev-intake.lock";

pub struct Archive {
    /// This run's. It is made when it is first needed.
    pub folder: PathBuf,
    _lock: File,
}

impl Archive {
    /// `None` if another run is at work.
    pub fn open(root: &Path, run: &str) -> io::Result<Option<Self>> {
        private::group_folder(root)?;
        let lock = File::options().write(true).create(true).truncate(false).open(root.join(LOCK_NAME))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            // Some network file systems have no locks. A document is loaded once all the same.
            _ => Ok(Some(Self { folder: root.join(run), _lock: lock })),
        }
    }

    /// Never in place of another file.
    pub fn file(&self, path: &Path, verdict: Verdict) -> io::Result<()> {
        let folder = self.folder.join(if verdict == Verdict::Accepted { "ACCEPTED" } else { "REJECTED" });
        private::group_folder(&self.folder)?;
        private::group_folder(&folder)?;
        let name = names(path.file_name().unwrap_or_default())
            .find(|name| !folder.join(name).exists())
            .unwrap_or_default();
        match fs::rename(path, folder.join(&name)) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                durable::write_in(&folder, &name, &mut File::open(path)?).and_then(|()| fs::remove_file(path))
            }
            moved => moved,
        }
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

/// A name, and then the same with (2), (3) and so on before its extension.
pub fn names(name: &OsStr) -> impl Iterator<Item = PathBuf> {
    let name = PathBuf::from(name);
    let [stem, extension] = [name.file_stem(), name.extension()]
        .map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
    [name].into_iter().chain((2..u32::MAX).map(move |count| format!("{stem} ({count}).{extension}").into()))
}
