//! The user's schemas folder: XSD files at any depth, and zips of them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::documents::archive::{Archive, read_schema, read_schema_file};
use crate::documents::spool::SharedFile;
use crate::schema::LoadError;
use crate::text::Text;

/// Where a schema's files are read from. A zip's entries have paths under the zip's own.
#[derive(Clone)]
pub enum Location {
    Disk,
    Zip(PathBuf, Archive<SharedFile>),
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
            let archive = Archive::open(SharedFile::new(file)).map_err(|error| fail(path, error.into()))?;
            let location = Location::Zip(path.to_owned(), archive.clone());
            let paths = archive.entries.iter().map(|(name, _)| inside(path, name));
            found.extend(paths.filter(|path| is(path, "xsd")).map(|path| (path, location.clone())));
        }
    }
    // A revision that is not known is written `xx`, and should lose to any that is.
    found.sort_by_cached_key(|(path, _)| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().replace("_xx.", "_00.");
        std::cmp::Reverse((name, path.clone()))
    });
    Ok(found)
}

impl Location {
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Self::Zip(zip, archive) = self else { return read_schema_file(path) };
        match archive.entries.iter().find(|(name, _)| inside(zip, name) == path) {
            Some(&(_, index)) => read_schema(archive.clone().read(index)?),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "the archive has no such file")),
        }
    }
}

fn inside(zip: &Path, name: &str) -> PathBuf {
    zip.join(name.trim_start_matches('/'))
}
