//! Taking a file out of a folder that another program writes to. That program may replace the file after it was read, or
//! still have it open, so the file is first moved aside and compared with what was read.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::archive::free_name;
use crate::private;

/// The subfolder for a file on its way to the archive. Any other is named after the digest of the files in it.
const MOVING: &str = "moving";
/// How long a rejected file is watched for its writer to go on with it.
const WATCH: Duration = Duration::from_secs(24 * 3600);

/// A private copy of a file, which is what gets loaded.
pub struct Snapshot {
    copy: File,
    digest: blake3::Hash,
}

/// Where the files of one folder are held.
pub struct Held {
    folder: PathBuf,
    /// In the archive, and in the folder itself for when the archive is on another device.
    places: [PathBuf; 2],
}

impl Snapshot {
    pub fn take(path: &Path) -> io::Result<Self> {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut File::open(path)?, &mut copy)?;
        copy.rewind()?;
        let digest = digest(&copy)?;
        Ok(Self { copy, digest })
    }

    /// From its start.
    pub fn content(&self) -> io::Result<&File> {
        (&self.copy).rewind()?;
        Ok(&self.copy)
    }

    pub fn is_of(&self, path: &Path) -> io::Result<bool> {
        Ok(digest(&File::open(path)?)? == self.digest)
    }
}

impl Held {
    pub fn new(folder: &Path, archive: &Path) -> io::Result<Self> {
        // Several folders may share an archive.
        let own = blake3::hash(folder.canonicalize()?.as_os_str().as_encoded_bytes());
        let places = [archive.join(format!("held-{}", &own.to_hex()[..8])), folder.join(".smev-held")];
        Ok(Self { folder: folder.to_owned(), places })
    }

    /// Gives where the file now is.
    pub fn take(&self, path: &Path) -> io::Result<PathBuf> {
        let [in_archive, in_folder] = &self.places;
        match move_into(in_archive, MOVING, path) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => move_into(in_folder, MOVING, path),
            moved => moved,
        }
    }

    pub fn put_back(&self, held: &Path) -> io::Result<()> {
        fs::rename(held, self.folder.join(free_name(&self.folder, held)))
    }

    /// Keeps a held file, in case it was only cut short because its writer had not finished.
    pub fn watch(&self, held: &Path, snapshot: &Snapshot) -> io::Result<()> {
        let [in_archive, in_folder] = &self.places;
        let place = if held.starts_with(in_archive) { in_archive } else { in_folder };
        move_into(place, &snapshot.digest.to_hex(), held).map(drop)
    }

    /// Puts back what an interrupted run was moving, and any watched file that has changed. Forgets the old ones.
    pub fn recover(&self) -> io::Result<()> {
        for group in self.groups() {
            let is_old = fs::metadata(&group)?.modified()?.elapsed().is_ok_and(|age| age > WATCH);
            for path in children(&group) {
                if !group.ends_with(digest(&File::open(&path)?)?.to_hex().as_str()) {
                    self.put_back(&path)?;
                } else if is_old {
                    fs::remove_file(&path)?;
                }
            }
        }
        Ok(())
    }

    fn groups(&self) -> Vec<PathBuf> {
        self.places.iter().flat_map(|place| children(place)).collect()
    }
}

impl Drop for Held {
    /// Only empty folders can be removed so.
    fn drop(&mut self) {
        for folder in self.groups().iter().chain(&self.places) {
            let _ = fs::remove_dir(folder);
        }
    }
}

pub fn digest(file: &File) -> io::Result<blake3::Hash> {
    Ok(blake3::Hasher::new().update_reader(file)?.finalize())
}

fn move_into(place: &Path, group: &str, path: &Path) -> io::Result<PathBuf> {
    let folder = place.join(group);
    private::group_folder(place)?;
    private::group_folder(&folder)?;
    let target = folder.join(free_name(&folder, path));
    fs::rename(path, &target)?;
    Ok(target)
}

fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}
