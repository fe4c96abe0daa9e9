//! Zip archives as users send them, with limits that stop a bomb before it is unpacked.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use zip::result::ZipError;

use crate::text::{Explain, Text, impl_error, text};

const MAX_ENTRIES: usize = 100_000;
/// How many times its own size an archive may unpack to, once it unpacks to more than [`ALWAYS_ALLOWED`].
const MAX_RATIO: u64 = 200;
const ALWAYS_ALLOWED: u64 = 64 << 20;
const MAX_SCHEMA_BYTES: u64 = 32 << 20;

/// Cheap to clone if its reader is, so that several threads can each read an entry.
#[derive(Clone)]
pub struct Archive<R> {
    zip: zip::ZipArchive<R>,
    /// Each file's name and index. Folders are left out.
    pub entries: std::sync::Arc<[(String, usize)]>,
}

#[derive(Debug)]
pub enum ArchiveError {
    Damaged(ZipError),
    TooManyEntries,
    TooCompressed { packed: u64, unpacked: u64 },
}

impl Explain for ArchiveError {
    fn text(&self) -> Text {
        match self {
            Self::Damaged(error) => {
                text!("Архив не открывается: {error}.", "The archive cannot be opened: {error}.")
            }
            Self::TooManyEntries => text!(
                "В архиве больше {MAX_ENTRIES} файлов.",
                "The archive has more than {MAX_ENTRIES} files."
            ),
            Self::TooCompressed { packed, unpacked } => text!(
                "Архив размером {packed} байт распаковывается в {unpacked}: сжатие сильнее чем в {MAX_RATIO} раз не принимается. Распакуйте его сами, если доверяете ему.",
                "The archive of {packed} bytes unpacks to {unpacked}: more than {MAX_RATIO} times its size is refused. Unpack it yourself if you trust it."
            ),
        }
    }
}

impl_error!(ArchiveError);

impl<R: Read + Seek> Archive<R> {
    pub fn open(mut reader: R) -> Result<Self, ArchiveError> {
        let packed =
            reader.seek(io::SeekFrom::End(0)).map_err(|error| ArchiveError::Damaged(error.into()))?;
        let mut zip = zip::ZipArchive::new(reader).map_err(ArchiveError::Damaged)?;
        if zip.len() > MAX_ENTRIES {
            return Err(ArchiveError::TooManyEntries);
        }
        let mut entries = Vec::new();
        let mut unpacked = 0u64;
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(ArchiveError::Damaged)?;
            unpacked = unpacked.saturating_add(entry.size());
            let name = decode_name(entry.name_raw());
            if !name.ends_with('/') && !name.starts_with("__MACOSX/") {
                entries.push((name, index));
            }
        }
        if unpacked > ALWAYS_ALLOWED.max(packed.saturating_mul(MAX_RATIO)) {
            return Err(ArchiveError::TooCompressed { packed, unpacked });
        }
        Ok(Self { zip, entries: entries.into() })
    }

    /// Opens an entry. Reading fails if the entry is longer than the archive declares.
    pub fn read(&mut self, index: usize) -> io::Result<impl Read + '_> {
        let entry = self.zip.by_index(index)?;
        Ok(SizeLimited { left: entry.size(), inner: entry })
    }
}

pub(super) fn read_schema_file(path: &Path) -> io::Result<Vec<u8>> {
    read_schema(File::open(path)?)
}

pub(super) fn read_schema(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match input.take(MAX_SCHEMA_BYTES + 1).read_to_end(&mut bytes)? as u64 {
        ..=MAX_SCHEMA_BYTES => Ok(bytes),
        _ => Err(io::Error::other(format!("a schema file may be at most {MAX_SCHEMA_BYTES} bytes"))),
    }
}

/// Russian Windows writes names in CP866 and does not say so.
fn decode_name(raw: &[u8]) -> String {
    str::from_utf8(raw)
        .map_or_else(|_| encoding_rs::IBM866.decode_without_bom_handling(raw).0, Into::into)
        .replace('\\', "/")
}

struct SizeLimited<R> {
    inner: R,
    left: u64,
}

impl<R: Read> Read for SizeLimited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.left = self
            .left
            .checked_sub(length as u64)
            .ok_or_else(|| io::Error::other("the entry is longer than the archive declares"))?;
        Ok(length)
    }
}
