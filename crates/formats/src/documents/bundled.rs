//! The definitions and templates in `formats/`, compiled into the binary.

use std::path::Path;
use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::normalise::is_digits;
use crate::schema::LoadError;
use crate::schema::definition::Header;

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../formats");

/// Each file's path under `formats/`, and its text.
static FILES: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
    // A debug build can read the folder from disk, so that the author of a definition need not compile after each change.
    match std::env::var_os("SMEV_DEV_FORMATS") {
        Some(folder) if cfg!(debug_assertions) => from_disk(folder.as_ref()),
        _ => {
            let files = FOLDER.files().chain(FOLDER.dirs().flat_map(Dir::files));
            files.filter_map(|file| Some((file.path().to_str()?.to_owned(), file.contents_utf8()?))).collect()
        }
    }
});

static DEFINITIONS: LazyLock<Result<Vec<Definition>, LoadError>> = LazyLock::new(|| {
    let own = FILES.iter().filter(|(path, _)| Path::new(path).parent() == Some(Path::new("")));
    own.map(|(path, text)| Ok(Definition { header: Header::parse(path, text)?, text })).collect()
});

pub struct Definition {
    pub header: Header,
    pub text: &'static str,
}

pub fn definitions() -> Result<&'static [Definition], LoadError> {
    DEFINITIONS.as_deref().map_err(Clone::clone)
}

/// Gives none if the definitions do not load, which [`definitions`] reports when a catalogue is opened.
pub fn with_id(id: &str) -> impl Iterator<Item = &'static Definition> {
    definitions().unwrap_or_default().iter().filter(move |each| each.header.id == id)
}

pub fn shared_file(name: &str) -> Option<&'static str> {
    file(&format!("shared/{name}.def"))
}

/// Finds a file by its path under `formats/`.
pub fn file(wanted: &str) -> Option<&'static str> {
    FILES.iter().find(|(path, _)| Path::new(path) == Path::new(wanted)).map(|&(_, text)| text)
}

/// Resolves another name of a format to its id. Such a name is a second prefix, or its schema's: KV_OTCH for KV.
pub fn id_for(prefix: &str) -> &str {
    for Definition { header, .. } in definitions().unwrap_or_default() {
        let schema = header.schema_files.first().and_then(|name| schema_name(name.trim_end_matches(".xsd")));
        let other_names = [schema.map(|(own, _)| own), header.also.as_deref()];
        if other_names.iter().flatten().any(|own| own.eq_ignore_ascii_case(prefix)) {
            return &header.id;
        }
    }
    prefix
}

/// The format's id and version in the tax service's name for a schema, such as `NO_NDS.9_1_003_03_05_06_01`.
pub fn official_name(stem: &str) -> Option<(&str, String)> {
    let (prefix, version) = schema_name(stem)?;
    let id = id_for(prefix);
    // DP_PRANNUL_1_985_00_01_01_02 is of version 1.02.
    let same = with_id(id)
        .find(|each| each.header.schema_files.iter().any(|name| name.strip_suffix(".xsd") == Some(stem)));
    Some((id, same.map_or(version, |each| each.header.version.clone())))
}

fn schema_name(stem: &str) -> Option<(&str, String)> {
    let parts: Vec<&str> = stem.split('_').collect();
    let is_start = |five: &[&str]| five[0].len() == 1 && five.iter().all(|part| is_digits(part));
    let start = 1 + parts[1..].windows(5).position(is_start)?;
    let length = parts[..start].iter().map(|part| part.len() + 1).sum::<usize>() - 1;
    Some((&stem[..length], format!("{}.{}", parts[start + 3].parse::<u32>().ok()?, parts[start + 4])))
}

fn from_disk(folder: &Path) -> Vec<(String, &'static str)> {
    let read = |entry: walkdir::DirEntry| {
        let text: &str = std::fs::read_to_string(entry.path()).ok()?.leak();
        Some((entry.path().strip_prefix(folder).ok()?.to_str()?.to_owned(), text))
    };
    let entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
    entries.into_iter().flatten().filter_map(read).collect()
}
