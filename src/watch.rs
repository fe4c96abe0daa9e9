//! Taking files out of a folder that another program writes to.
//!
//! 1. [`Watcher::look`] lists the regular files, and tells which of them have stopped changing.
//! 2. [`Folder::copy`] reads a file. The caller commits what it has read, in a way that is harmless to repeat.
//! 3. [`Folder::claim`] renames the file into a holding area, where its writer can no longer replace it, and
//!    checks that it is still what was read. Only then does the caller move it to its final place.
//!
//! If a crash or a failure interrupts step 3, the next [`Folder::open`] puts the file back.

use std::collections::HashMap;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use blake3::Hash;
use cap_std::fs::{Dir, Metadata};
use cap_std::time::SystemTime;

use crate::{durable, private};

/// How long [`Claimed::keep`] keeps a file.
const KEEP_FOR: Duration = Duration::from_secs(24 * 3600);

/// Remembers since when each file has looked the same. A file's own time is no guide, because a writer may set it.
pub struct Watcher {
    settle: Duration,
    seen: HashMap<PathBuf, Sighting>,
}

pub struct Found {
    pub name: PathBuf,
    pub unchanged_for: Duration,
    pub is_settled: bool,
    stamp: Stamp,
    /// The digest of the content, once the whole file has been read.
    digest: Option<Hash>,
}

pub struct Folder {
    pub dir: Dir,
    /// The caller's holding area, and one inside the folder for when the first is on another device.
    areas: [HoldingArea; 2],
    /// The subfolder for this instance's claims, so that nodes which share an area do not mix their files.
    group: String,
}

/// A file in a holding area.
pub struct Claimed<'f> {
    area: &'f HoldingArea,
    path: PathBuf,
    name: &'f Path,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
}

struct Sighting {
    stamp: Stamp,
    since: Instant,
    settle: Duration,
}

struct HoldingArea {
    parent: Dir,
    path: PathBuf,
}

impl Watcher {
    pub fn new(settle: Duration) -> Self {
        Self { settle, seen: HashMap::new() }
    }

    /// Lists the files, oldest first. Links, folders and special files are left out.
    pub fn look(&mut self, dir: &Dir) -> io::Result<Vec<Found>> {
        let names = dir.entries()?.flatten().map(|entry| PathBuf::from(entry.file_name()));
        let files = names.filter_map(|name| Some((Stamp::at(dir, &name)?, name)));
        Ok(self.observe(files.collect(), Instant::now()))
    }

    /// Makes one file wait longer to settle, unless it changes.
    pub fn postpone(&mut self, file: &Found, settle: Duration) {
        if let Some(sighting) = self.seen.get_mut(&file.name) {
            sighting.settle = settle;
        }
    }

    fn observe(&mut self, mut files: Vec<(Stamp, PathBuf)>, now: Instant) -> Vec<Found> {
        files.sort();
        let mut before = std::mem::take(&mut self.seen);
        let mut found = Vec::new();
        for (stamp, name) in files {
            let same = before.remove(&name).filter(|sighting| sighting.stamp == stamp);
            let sighting = same.unwrap_or(Sighting { stamp, since: now, settle: self.settle });
            let unchanged_for = now - sighting.since;
            let is_settled = unchanged_for >= sighting.settle;
            self.seen.insert(name.clone(), sighting);
            found.push(Found { name, unchanged_for, is_settled, stamp, digest: None });
        }
        found
    }
}

impl Found {
    pub fn size(&self) -> u64 {
        self.stamp.size
    }
}

impl Folder {
    /// The holding area is `area` inside `parent`, and exists only while it holds files.
    pub fn open(dir: Dir, parent: Dir, area: PathBuf) -> io::Result<Self> {
        let inside = HoldingArea { parent: dir.try_clone()?, path: ".smev-held".into() };
        let areas = [HoldingArea { parent, path: area }, inside];
        for area in &areas {
            // Another node may be putting the same files back.
            ignore_not_found(area.recover(&dir))?;
        }
        Ok(Self { dir, areas, group: format!("moving-{:016x}", fastrand::u64(..)) })
    }

    /// Copies at most `limit` bytes, and gives the copy rewound. Fails if the file has changed since it was found.
    pub fn copy<T: Read + Write + Seek>(&self, file: &mut Found, limit: u64, mut copy: T) -> io::Result<T> {
        let source = self.dir.open(&file.name)?;
        let copied = io::copy(&mut (&source).take(limit), &mut copy)?;
        if Stamp::of(&source.metadata()?) != Some(file.stamp) {
            return Err(io::Error::other("the file changed while it was being read"));
        }
        if copied == file.size() {
            copy.rewind()?;
            file.digest = Some(digest(&mut copy)?);
        }
        copy.rewind()?;
        Ok(copy)
    }

    /// Gives `None`, and leaves the file in the folder, if it is no longer what was read or found.
    pub fn claim<'f>(&'f self, file: &'f Found) -> io::Result<Option<Claimed<'f>>> {
        let take = |area: &'f HoldingArea| area.take(&self.dir, &file.name, &self.group, &file.name);
        let claimed = match take(&self.areas[0]) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => take(&self.areas[1])?,
            taken => taken?,
        };
        let parent = &claimed.area.parent;
        let is_same = match file.digest {
            Some(digest) => has_digest(parent, &claimed.path, digest),
            None => Stamp::at(parent, &claimed.path) == Some(file.stamp),
        };
        if is_same {
            return Ok(Some(claimed));
        }
        claimed.move_to(&self.dir, &free_name(&self.dir, &file.name))?;
        Ok(None)
    }

    /// Adds a file under a free name, and gives that name. Adding the same content again makes no second file.
    pub fn add(&self, name: &Path, digest: Hash, content: &mut dyn Read) -> io::Result<PathBuf> {
        let name = numbered(name, |name| is_free(&self.dir, name) || has_digest(&self.dir, name, digest));
        write(&self.dir, &name, content)?;
        Ok(name)
    }
}

impl Claimed<'_> {
    pub fn move_to(self, dir: &Dir, name: &Path) -> io::Result<()> {
        let parent = &self.area.parent;
        match parent.rename(&self.path, dir, name) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                write(dir, name, &mut parent.open(&self.path)?)?;
                parent.remove_file(&self.path)
            }
            moved => moved,
        }
    }

    /// Keeps a rejected file for a day, under the digest that it was judged by. If its writer still has it open
    /// and goes on, the digest no longer fits and the file is put back.
    pub fn keep(self, judged: Hash) -> io::Result<()> {
        self.area.take(&self.area.parent, &self.path, &judged.to_hex(), self.name)?;
        Ok(())
    }
}

pub fn open_dir(path: &Path) -> io::Result<Dir> {
    Dir::open_ambient_dir(path, cap_std::ambient_authority())
}

/// The name itself, or else the name with (2), (3) and so on before its extension.
pub fn free_name(dir: &Dir, name: &Path) -> PathBuf {
    numbered(name, |name| is_free(dir, name))
}

/// Writes a file that appears whole or not at all.
pub fn write(dir: &Dir, name: &Path, content: &mut dyn Read) -> io::Result<()> {
    let here = Path::new(".");
    durable::write(dir, here, &here.join(name), content)
}

pub fn digest(content: impl Read) -> io::Result<Hash> {
    Ok(blake3::Hasher::new().update_reader(content)?.finalize())
}

pub fn ignore_not_found(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl Stamp {
    /// Only a regular file has a stamp.
    fn of(metadata: &Metadata) -> Option<Self> {
        metadata.is_file().then(|| Self { modified: metadata.modified().ok(), size: metadata.len() })
    }

    fn at(dir: &Dir, path: &Path) -> Option<Self> {
        Self::of(&dir.symlink_metadata(path).ok()?)
    }
}

impl HoldingArea {
    fn take<'f>(&'f self, from: &Dir, path: &Path, group: &str, name: &'f Path) -> io::Result<Claimed<'f>> {
        let group = self.path.join(group);
        private::group_folder_in(&self.parent, &group)?;
        let target = group.join(free_name(&self.parent.open_dir(&group)?, name));
        from.rename(path, &self.parent, &target)?;
        Ok(Claimed { area: self, path: target, name })
    }

    /// Puts back the files that were being moved, and the kept files that have changed. Deletes those kept long enough.
    fn recover(&self, folder: &Dir) -> io::Result<()> {
        for group in self.groups() {
            let kept_under = group.file_name().and_then(|name| Hash::from_hex(name.as_encoded_bytes()).ok());
            let Ok(group) = self.parent.open_dir(group) else { continue };
            let is_old =
                group.dir_metadata()?.modified()?.into_std().elapsed().is_ok_and(|age| age > KEEP_FOR);
            for entry in group.entries()? {
                let name = PathBuf::from(entry?.file_name());
                if !kept_under.is_some_and(|digest| has_digest(&group, &name, digest)) {
                    group.rename(&name, folder, free_name(folder, &name))?;
                } else if is_old {
                    group.remove_file(&name)?;
                }
            }
        }
        Ok(())
    }

    fn groups(&self) -> Vec<PathBuf> {
        let entries = self.parent.read_dir(&self.path).into_iter().flatten().flatten();
        entries.map(|entry| self.path.join(entry.file_name())).collect()
    }
}

impl Drop for HoldingArea {
    fn drop(&mut self) {
        // Removing a folder fails, as it should, while the folder holds a file.
        for folder in self.groups().iter().chain([&self.path]) {
            let _ = self.parent.remove_dir(folder);
        }
    }
}

fn has_digest(dir: &Dir, path: &Path, expected: Hash) -> bool {
    Stamp::at(dir, path).is_some() && dir.open(path).and_then(digest).is_ok_and(|own| own == expected)
}

fn is_free(dir: &Dir, name: &Path) -> bool {
    dir.symlink_metadata(name).is_err()
}

fn numbered(name: &Path, is_usable: impl Fn(&Path) -> bool) -> PathBuf {
    let stem = name.file_stem().unwrap_or_default().display();
    let extension = name.extension().unwrap_or_default().display();
    let mut candidate = name.to_owned();
    let mut number = 1;
    while !is_usable(&candidate) {
        number += 1;
        candidate = format!("{stem} ({number}).{extension}").into();
    }
    candidate
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::Cursor;

    use super::*;

    fn open(root: &Path) -> Folder {
        fs::create_dir_all(root.join("in")).unwrap();
        Folder::open(open_dir(&root.join("in")).unwrap(), open_dir(root).unwrap(), "held".into()).unwrap()
    }

    fn list(folder: &Folder) -> Vec<Found> {
        Watcher::new(Duration::ZERO).look(&folder.dir).unwrap()
    }

    fn read(folder: &Folder, file: &mut Found) -> Option<Vec<u8>> {
        folder.copy(file, 99, Cursor::new(Vec::new())).ok().map(Cursor::into_inner)
    }

    #[test]
    fn a_file_settles_exactly_when_it_has_looked_the_same_for_long_enough() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let settle = Duration::from_secs(random.u64(0..6));
            let mut watcher = Watcher::new(settle);
            let mut now = Instant::now();
            let mut last = None;
            let mut changed_at = now;
            for _ in 0..30 {
                now += Duration::from_secs(random.u64(0..3));
                let size = if random.u8(0..4) == 0 { random.u64(0..3).checked_sub(1) } else { last };
                if size != last {
                    changed_at = now;
                }
                last = size;
                let files = size.map(|size| (Stamp { modified: None, size }, PathBuf::from("a")));
                let found = watcher.observe(Vec::from_iter(files), now);
                assert_eq!(
                    found.first().map(|file| file.is_settled),
                    size.map(|_| now - changed_at >= settle)
                );
            }
        }
    }

    #[cfg(unix)]
    #[test]
    fn links_and_folders_are_not_listed() {
        let root = tempfile::tempdir().unwrap();
        let folder = open(root.path());
        folder.dir.write("a.xml", "a").unwrap();
        folder.dir.symlink("a.xml", "link.xml").unwrap();
        folder.dir.create_dir("folder.xml").unwrap();
        assert_eq!(Vec::from_iter(list(&folder).into_iter().map(|file| file.name)), [Path::new("a.xml")]);
    }

    #[test]
    fn a_file_that_has_grown_since_it_was_found_is_neither_read_nor_claimed() {
        let root = tempfile::tempdir().unwrap();
        let folder = open(root.path());
        folder.dir.write("a.xml", "a").unwrap();
        let mut file = list(&folder).remove(0);
        folder.dir.write("a.xml", "ab").unwrap();
        assert_eq!(read(&folder, &mut file), None);
        assert!(folder.claim(&file).unwrap().is_none());
        assert_eq!(folder.dir.read("a.xml").unwrap(), b"ab");
    }

    #[test]
    fn a_file_whose_move_failed_is_put_back_beside_a_newer_one() {
        let root = tempfile::tempdir().unwrap();
        let folder = open(root.path());
        folder.dir.write("a.xml", "old").unwrap();
        let mut file = list(&folder).remove(0);
        assert_eq!(read(&folder, &mut file).unwrap(), b"old");
        let claimed = folder.claim(&file).unwrap().unwrap();
        assert!(claimed.move_to(&folder.dir, "missing/a.xml".as_ref()).is_err());
        folder.dir.write("a.xml", "new").unwrap();
        drop(folder);
        drop(open(root.path()));
        assert_eq!(fs::read(root.path().join("in/a (2).xml")).unwrap(), b"old");
        assert_eq!(fs::read(root.path().join("in/a.xml")).unwrap(), b"new");
        assert!(!root.path().join("held").exists());
    }
}
