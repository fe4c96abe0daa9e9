//! The zip inside a transport package: folders of logical messages, or one file of receipts (section 5.4).

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use smev_formats::text::{Text, clip, text};

pub const DESCRIPTION: &str = "description.xml";
pub const RECEIPTS: &str = "receipts.xml";
const MAX_ENTRIES: usize = 100_000;
/// How many times the limit of a package's own size it may unpack to.
const MAX_GROWTH: u64 = 4;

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
    /// Nothing is unpacked until every path and the whole size are found to be in order.
    pub fn read(zip: &[u8], package_bytes: u64) -> Result<Self, Text> {
        let broken = |error: &dyn std::fmt::Display| {
            text!("Архив zip в пакете повреждён: {error}.", "The package's zip is damaged: {error}.")
        };
        let stated = stated_entries(zip);
        let most = package_bytes * MAX_GROWTH;
        let mut archive = zip::ZipArchive::new(Cursor::new(zip)).map_err(|error| broken(&error))?;
        if archive.len() > MAX_ENTRIES {
            return Err(text!(
                "В пакете больше {MAX_ENTRIES} файлов и папок.",
                "The package has more than {MAX_ENTRIES} files and folders."
            ));
        }
        if stated.is_some_and(|count| count > archive.len()) {
            return Err(text!(
                "В архиве есть два файла с одним именем.",
                "The zip has two files of one name."
            ));
        }
        let mut paths = Vec::new();
        let mut size = 0_u64;
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(|error| broken(&error))?;
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            check_path(&path, entry.is_symlink())?;
            size = size.saturating_add(entry.size());
            paths.push((path, entry.size()));
        }
        if size > most {
            return Err(text!(
                "Пакет распаковывается в {size} байт, а предел — {most}.",
                "The package unpacks to {size} bytes, and the limit is {most}."
            ));
        }
        let files = paths.into_iter().enumerate().map(|(index, (path, size))| {
            let mut bytes = Vec::new();
            let length = archive
                .by_index(index)
                .map_err(io::Error::from)
                .and_then(|entry| entry.take(size + 1).read_to_end(&mut bytes));
            if length.map_err(|error| broken(&error))? as u64 == size {
                Ok((path, bytes))
            } else {
                Err(text!(
                    "Размер {path} не тот, что указан в архиве.",
                    "The size of {path} is not the one that the zip states."
                ))
            }
        });
        Self::of_files(files.collect::<Result<Vec<_>, _>>()?)
    }

    /// A folder's own path ends with `/`.
    pub fn of_files(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Result<Self, Text> {
        let mut folders = BTreeMap::<String, BTreeMap<_, _>>::new();
        let mut receipts = None;
        for (path, bytes) in files {
            check_path(&path, false)?;
            match path.split_once('/') {
                Some((folder, file)) => folders
                    .entry(folder.to_owned())
                    .or_default()
                    .extend((!file.is_empty()).then(|| (file.to_owned(), bytes))),
                None => receipts = Some(bytes),
            }
        }
        if let Some((name, _)) = folders.iter().find(|(_, files)| !files.contains_key(DESCRIPTION)) {
            return Err(text!(
                "В папке {name} нет {DESCRIPTION}.",
                "The folder {name} has no {DESCRIPTION}."
            ));
        }
        match (receipts, folders.is_empty()) {
            (Some(receipts), true) => Ok(Self::Receipts(receipts)),
            (None, false) => {
                Ok(Self::Messages(folders.into_iter().map(|(name, files)| Folder { name, files }).collect()))
            }
            _ => Err(text!(
                "В пакете должны быть либо папки сообщений, либо один {RECEIPTS}.",
                "A package must have either folders of messages, or {RECEIPTS} alone."
            )),
        }
    }

    pub fn files(&self) -> Vec<(String, &[u8])> {
        match self {
            Self::Receipts(bytes) => vec![(RECEIPTS.to_owned(), bytes)],
            Self::Messages(folders) => {
                let own = |folder: &Folder, file: &str| format!("{}/{file}", folder.name);
                folders
                    .iter()
                    .flat_map(|folder| {
                        folder.files.iter().map(move |(file, bytes)| (own(folder, file), &bytes[..]))
                    })
                    .collect()
            }
        }
    }

    /// The same however it is zipped.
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

pub fn is_name(name: &str) -> bool {
    name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
}

fn check_path(path: &str, is_link: bool) -> Result<(), Text> {
    let is_file = |file: &str| {
        ["", DESCRIPTION].contains(&file)
            || file.strip_suffix(".bin").or(file.strip_suffix(".p7s")).is_some_and(is_name)
    };
    if !is_link
        && (path == RECEIPTS
            || path.split_once('/').is_some_and(|(folder, file)| is_name(folder) && is_file(file)))
    {
        return Ok(());
    }
    let path = clip(path, 200);
    Err(text!(
        "В пакете не может быть «{path}». Допустимы {RECEIPTS} или ИД/{DESCRIPTION}, ИД/ИД.bin и ИД/ИД.p7s, где ИД — 32 строчные латинские буквы или цифры.",
        "A package may not have \"{path}\". It takes {RECEIPTS}, or ID/{DESCRIPTION}, ID/ID.bin and ID/ID.p7s, an ID being 32 small Latin letters or digits."
    ))
}

/// By the zip's end record. The reader keeps one entry of each name, and says nothing of the others.
fn stated_entries(zip: &[u8]) -> Option<usize> {
    let end = memchr::memmem::rfind(zip, b"PK\x05\x06")?;
    Some(u16::from_le_bytes(zip.get(end + 10..end + 12)?.try_into().ok()?))
        .filter(|&count| count != u16::MAX)
        .map(usize::from)
}
