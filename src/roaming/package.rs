//! The zip inside a transport package: folders of logical messages, or one file of receipts (section 5.4).

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::error::ProtocolError;
use smev_formats::text::{clip, text};

pub const DESCRIPTION: &str = "description.xml";
pub const RECEIPTS: &str = "receipts.xml";
const MAX_ENTRIES: usize = 100_000;
/// A package may unpack to this many times the limit on its own size.
const MAX_GROWTH: u64 = 4;
/// A package and its files are each held as they came, once decrypted or unsigned, and on their way into the database.
const COPIES: u64 = 3;

pub enum Content {
    Messages(Vec<Folder>),
    Receipts(Vec<u8>),
}

/// A logical message or an invitation.
#[derive(Clone)]
pub struct Folder {
    pub name: String,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Content {
    /// The bytes of memory that a package needs while it is worked on. A zip that [`Self::read`] will refuse needs none.
    pub fn footprint(zip: &[u8], package_bytes: u64) -> u64 {
        let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(zip)) else { return 0 };
        let sizes = (0..archive.len()).filter_map(|index| Some(archive.by_index_raw(index).ok()?.size()));
        let unpacked = sizes.fold(0, u64::saturating_add);
        if unpacked > package_bytes * MAX_GROWTH {
            return 0;
        }
        (zip.len() as u64 + unpacked) * COPIES
    }

    /// Nothing is unpacked until every path and the whole size are found to be in order.
    pub fn read(zip: &[u8], package_bytes: u64) -> Result<Self, ProtocolError> {
        let broken = |error: &dyn std::fmt::Display| {
            text!("Архив zip в пакете повреждён: {error}.", "The package's zip is damaged: {error}.")
        };
        let stated = stated_entries(zip);
        let most = package_bytes * MAX_GROWTH;
        let mut archive = zip::ZipArchive::new(Cursor::new(zip)).map_err(|error| broken(&error))?;
        if archive.len() > MAX_ENTRIES {
            return Err(ProtocolError(text!(
                "В пакете больше {MAX_ENTRIES} файлов и папок.",
                "The package has more than {MAX_ENTRIES} files and folders."
            )));
        }
        if stated.is_some_and(|count| count > archive.len()) {
            return Err(ProtocolError(text!(
                "В архиве есть два файла с одним именем.",
                "The zip has two files of one name."
            )));
        }
        let mut paths = Vec::new();
        let mut size = 0_u64;
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(|error| broken(&error))?;
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            if entry.is_symlink() || !is_allowed(&path) {
                return Err(forbidden(&path));
            }
            size = size.saturating_add(entry.size());
            paths.push((path, entry.size()));
        }
        if size > most {
            return Err(ProtocolError(text!(
                "Пакет распаковывается в {size} байт, а предел — {most}.",
                "The package unpacks to {size} bytes, and the limit is {most}."
            )));
        }
        let mut files = Vec::new();
        for (index, (path, size)) in paths.into_iter().enumerate() {
            let mut bytes = Vec::new();
            let entry = archive.by_index(index).map_err(|error| broken(&io::Error::from(error)))?;
            entry.take(size + 1).read_to_end(&mut bytes).map_err(|error| broken(&error))?;
            if bytes.len() as u64 != size {
                return Err(ProtocolError(text!(
                    "Размер {path} не тот, что указан в архиве.",
                    "The size of {path} is not the one that the zip states."
                )));
            }
            files.push((path, bytes));
        }
        Self::of_files(files)
    }

    /// A folder's own path ends with `/`.
    pub fn of_files(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Result<Self, ProtocolError> {
        let mut folders = BTreeMap::<String, BTreeMap<_, _>>::new();
        let mut receipts = None;
        for (path, bytes) in files {
            if !is_allowed(&path) {
                return Err(forbidden(&path));
            }
            match path.split_once('/') {
                Some((folder, "")) => _ = folders.entry(folder.to_owned()).or_default(),
                Some((folder, file)) => {
                    _ = folders.entry(folder.to_owned()).or_default().insert(file.to_owned(), bytes)
                }
                None => receipts = Some(bytes),
            }
        }
        if let Some((name, _)) = folders.iter().find(|(_, files)| !files.contains_key(DESCRIPTION)) {
            return Err(ProtocolError(text!(
                "В папке {name} нет {DESCRIPTION}.",
                "The folder {name} has no {DESCRIPTION}."
            )));
        }
        match (receipts, folders.is_empty()) {
            (Some(receipts), true) => Ok(Self::Receipts(receipts)),
            (None, false) => {
                Ok(Self::Messages(folders.into_iter().map(|(name, files)| Folder { name, files }).collect()))
            }
            _ => Err(ProtocolError(text!(
                "В пакете должны быть либо папки сообщений, либо один {RECEIPTS}.",
                "A package must have either folders of messages, or {RECEIPTS} alone."
            ))),
        }
    }

    pub fn files(&self) -> Vec<(String, &[u8])> {
        match self {
            Self::Receipts(bytes) => vec![(RECEIPTS.to_owned(), bytes)],
            Self::Messages(folders) => {
                let mut all = Vec::new();
                for Folder { name, files } in folders {
                    all.extend(files.iter().map(|(file, bytes)| (format!("{name}/{file}"), &bytes[..])));
                }
                all
            }
        }
    }

    /// The digest does not depend on how the files were zipped.
    pub fn digest(&self) -> Vec<u8> {
        let mut hasher = blake3::Hasher::new();
        for (path, bytes) in self.files() {
            hasher.update(path.as_bytes()).update(blake3::hash(bytes).as_bytes());
        }
        hasher.finalize().as_bytes().to_vec()
    }

    pub fn zip(&self) -> io::Result<Vec<u8>> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, bytes) in self.files() {
            zip.start_file(path, SimpleFileOptions::default().compression_level(Some(2)))?;
            zip.write_all(bytes)?;
        }
        Ok(zip.finish()?.into_inner())
    }
}

fn is_id(name: &str) -> bool {
    name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
}

fn is_allowed(path: &str) -> bool {
    let Some((folder, file)) = path.split_once('/') else { return path == RECEIPTS };
    let stem = file.strip_suffix(".bin").or(file.strip_suffix(".p7s"));
    is_id(folder) && (file.is_empty() || file == DESCRIPTION || stem.is_some_and(is_id))
}

fn forbidden(path: &str) -> ProtocolError {
    let path = clip(path, 200);
    ProtocolError(text!(
        "В пакете не может быть «{path}». Допустимы {RECEIPTS} или ИД/{DESCRIPTION}, ИД/ИД.bin и ИД/ИД.p7s, где ИД — 32 строчные латинские буквы или цифры.",
        "A package may not have \"{path}\". It takes {RECEIPTS}, or ID/{DESCRIPTION}, ID/ID.bin and ID/ID.p7s, an ID being 32 small Latin letters or digits."
    ))
}

/// The number of entries in the zip's end record. The zip reader silently keeps only one entry of each name.
fn stated_entries(zip: &[u8]) -> Option<usize> {
    let end = memchr::memmem::rfind(zip, b"PK\x05\x06")?;
    let count = u16::from_le_bytes(zip.get(end + 10..end + 12)?.try_into().ok()?);
    (count != u16::MAX).then_some(count.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn id(random: &mut fastrand::Rng) -> String {
        format!("{:032x}", random.u128(..))
    }

    fn bytes(random: &mut fastrand::Rng) -> Vec<u8> {
        // The mark of a zip's end record must not confuse the count of entries.
        let pieces: [&[u8]; 4] = [b"PK\x05\x06", b"\0", b"\xFF\xFF", "текст".as_bytes()];
        (0..random.usize(..20)).flat_map(|_| pieces[random.usize(..4)]).copied().collect()
    }

    fn content(random: &mut fastrand::Rng) -> Content {
        if random.u8(..5) == 0 {
            return Content::Receipts(bytes(random));
        }
        let mut folders = Vec::new();
        for _ in 0..random.usize(1..4) {
            let mut files = BTreeMap::from([(DESCRIPTION.to_owned(), bytes(random))]);
            for _ in 0..random.usize(..4) {
                let ending = if random.bool() { "bin" } else { "p7s" };
                files.insert(format!("{}.{ending}", id(random)), bytes(random));
            }
            folders.push(Folder { name: id(random), files });
        }
        folders.sort_by(|one, other| one.name.cmp(&other.name));
        Content::Messages(folders)
    }

    #[test]
    fn a_package_reads_back_as_it_was_written() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let written = content(random);
            let read = Content::read(&written.zip().unwrap(), 1 << 20).unwrap();
            assert_eq!(read.files(), written.files());
            assert_eq!(read.digest(), written.digest());
        }
    }

    #[test]
    fn a_package_may_unpack_to_four_times_its_limit() {
        let zip = |size| Content::Receipts(vec![0; size]).zip().unwrap();
        assert!(Content::read(&zip(400), 100).is_ok());
        assert!(Content::read(&zip(401), 100).is_err());
    }

    #[test]
    fn only_the_specifications_paths_are_allowed() {
        let is_allowed = |path: &str| is_allowed(&path.replace("ID", &"a".repeat(32)));
        for path in ["receipts.xml", "ID/", "ID/description.xml", "ID/ID.bin", "ID/ID.p7s"] {
            assert!(is_allowed(path), "{path}");
        }
        for path in ["", "ID", "../ID.bin", "ID/../ID.bin", "ID/ID.xml", "ID/receipts.xml", "IDa/", "/ID/"] {
            assert!(!is_allowed(path), "{path}");
        }
    }
}
