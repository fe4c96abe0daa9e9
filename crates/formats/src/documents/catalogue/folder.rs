//! The user's schemas folder: XSD files at any depth, and zips of them.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::documents::archive::{Archive, read_schema_file};
use crate::schema::LoadError;
use crate::text::Text;

/// Where a schema's files are read from. A zip's entries have paths under the zip's own.
#[derive(Clone)]
pub enum Location {
    Disk,
    Zip(PathBuf, Arc<Mutex<Archive<BufReader<File>>>>),
}

/// Gives each XSD's path, the later revisions first.
pub fn scan(folder: &Path) -> Result<Vec<(PathBuf, Location)>, LoadError> {
    let fail = |path: &Path, message: Text| LoadError { file: path.display().to_string(), line: 0, message };
    let is = |path: &Path, extension: &str| {
        path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
    };
    let folder = std::path::absolute(folder)
        .and_then(std::fs::canonicalize)
        .map_err(|error| fail(folder, Text::verbatim(error.to_string())))?;
    let mut found = Vec::new();
    for item in walkdir::WalkDir::new(&folder).follow_links(true) {
        let item = item.map_err(|error| fail(&folder, Text::verbatim(error.to_string())))?;
        let path = item.path();
        if item.file_type().is_file() && is(path, "xsd") {
            found.push((path.to_owned(), Location::Disk));
        } else if item.file_type().is_file() && is(path, "zip") {
            let file = File::open(path).map_err(|error| fail(path, Text::verbatim(error.to_string())))?;
            let archive = Archive::open(BufReader::new(file)).map_err(|error| fail(path, error.into()))?;
            let paths: Vec<PathBuf> = archive
                .entries
                .iter()
                .map(|(name, _)| inside(path, name))
                .filter(|path| is(path, "xsd"))
                .collect();
            let location = Location::Zip(path.to_owned(), Arc::new(Mutex::new(archive)));
            found.extend(paths.into_iter().map(|path| (path, location.clone())));
        }
    }
    // A revision that is not known is written `xx`, and should lose to any that is.
    found.sort_by_cached_key(|(path, _)| {
        std::cmp::Reverse((
            path.file_name().unwrap_or_default().to_string_lossy().replace("_xx.", "_00."),
            path.clone(),
        ))
    });
    Ok(found)
}

impl Location {
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Self::Zip(zip, archive) = self else { return read_schema_file(path) };
        let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
        let index =
            archive.entries.iter().find(|(name, _)| inside(zip, name) == path).map(|&(_, index)| index);
        archive.read_schema(
            index.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "the archive has no such file"))?,
        )
    }
}

fn inside(zip: &Path, name: &str) -> PathBuf {
    zip.join(name.trim_start_matches('/'))
}
