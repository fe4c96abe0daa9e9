//! The documents to check in a file: the file itself, or its entries if it is a zip.

use std::fs::File;
use std::io::{self, BufReader, Read};

use super::spool::SharedFile;
use super::{Archive, CheckError, FormatSource, NameCheck, Report, check};
use crate::schema::{Finding, Layer, codes};
use crate::text::{Text, text};
use crate::xml::{self, Excerpt, Position};

/// Every XLSX and DOCX has the first of these entries, and every ODS and ODT the second.
/// Such a file is a zip of XML files, but none of them is a document to check.
const OFFICE_MARKERS: [&str; 2] = ["[Content_Types].xml", "META-INF/manifest.xml"];

pub struct Contents {
    pub items: Vec<Item>,
    pub is_archive: bool,
    /// How many of an archive's files are not XML, such as signatures.
    pub skipped: usize,
}

/// One document, which can be read more than once and from any thread.
pub struct Item {
    /// The name that reports show. An archive's entry is `archive.zip!entry.xml`.
    pub label: String,
    name: Option<String>,
    source: Source,
}

enum Source {
    File(SharedFile),
    Entry(Archive<SharedFile>, usize),
    /// Nothing to check: the code and the message of the finding that says why.
    Refused(&'static str, Text),
}

#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub against: FormatSource<'a>,
    pub check_names: bool,
}

impl Contents {
    /// `name` is the file's own, if it has one; its folders do not matter.
    pub fn of(file: File, label: &str, name: Option<&str>) -> io::Result<Self> {
        let file = SharedFile::new(file);
        let mut magic = Vec::new();
        file.clone().take(4).read_to_end(&mut magic)?;
        let whole = |source: Source| {
            let name = name.map(|name| base_name(name).to_owned());
            let item = Item { label: label.to_owned(), name, source };
            Self { items: vec![item], is_archive: false, skipped: 0 }
        };
        let broken = |reason: Text| Source::Refused(codes::BROKEN_ARCHIVE, reason);
        if !matches!(magic[..], [b'P', b'K', 3 | 5 | 7, _]) {
            return Ok(whole(Source::File(file)));
        }
        let archive = match Archive::open(file) {
            Ok(archive) => archive,
            Err(error) => return Ok(Self { is_archive: true, ..whole(broken(error.into())) }),
        };
        if archive.entries.iter().any(|(name, _)| OFFICE_MARKERS.contains(&name.as_str())) {
            let message = text!(
                "Это книга Excel или другой офисный документ, а проверяются файлы XML. Файл из таблицы делает команда smev write с --rows.",
                "This is an Excel workbook or another office document, and only XML files are checked. The command smev write with --rows makes a file from a table."
            );
            return Ok(whole(Source::Refused(codes::UNKNOWN_FORMAT, message)));
        }
        let entry = |(name, index): &(String, usize)| {
            let source = if has_extension(name, "zip") {
                broken(text!(
                    "Архив внутри архива не открывается: распакуйте внешний.",
                    "An archive inside an archive is not opened: unpack the outer one."
                ))
            } else {
                Source::Entry(archive.clone(), *index)
            };
            Item { label: format!("{label}!{name}"), name: Some(base_name(name).to_owned()), source }
        };
        let mut items: Vec<Item> =
            archive.entries.iter().filter(|(name, _)| is_checked(name)).map(entry).collect();
        let skipped = archive.entries.len() - items.len();
        if items.is_empty() {
            items = whole(broken(text!("В архиве нет файлов XML.", "The archive has no XML file."))).items;
        }
        Ok(Self { items, is_archive: true, skipped })
    }
}

impl Checker<'_> {
    /// A damaged archive gives a finding, since the input is at fault. Failing to read a plain file is an error.
    pub fn check(self, item: &Item) -> Result<Report, CheckError> {
        let refusal = |code: &str, reason: Text| {
            let findings = vec![Finding::new(Layer::Xml, code, Position::START, reason)];
            Ok(Report { findings, ..Report::default() })
        };
        let name_check = NameCheck::enforce_if(self.check_names);
        let result = item.read(|input| check(self.against, input, item.name(), name_check));
        match (&item.source, result.unwrap_or_else(|error| Err(error.into()))) {
            (Source::Refused(code, reason), _) => refusal(code, reason.clone()),
            (Source::Entry(..), Err(CheckError::Input(error))) => {
                let reason = text!(
                    "Файл не извлекается из архива: {error}.",
                    "The file cannot be taken from the archive: {error}."
                );
                refusal(codes::BROKEN_ARCHIVE, reason)
            }
            (_, result) => result,
        }
    }
}

impl Item {
    /// The source text at some places; fewer if it cannot be read.
    pub fn excerpts(&self, places: &[Position]) -> Vec<Excerpt> {
        self.read(|input| xml::excerpts(input, places)).unwrap_or_default()
    }

    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Reads the whole document. `None` if it is larger than the limit, or cannot be read.
    pub fn bytes(&self, limit: u64) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        let length = self.read(|input| input.take(limit + 1).read_to_end(&mut bytes)).ok()?.ok()?;
        (length as u64 <= limit).then_some(bytes)
    }

    fn read<T>(&self, work: impl FnOnce(&mut (dyn Read + Send)) -> T) -> io::Result<T> {
        match &self.source {
            Source::File(file) => Ok(work(&mut file.clone())),
            Source::Entry(archive, index) => Ok(work(&mut BufReader::new(archive.clone().read(*index)?))),
            Source::Refused(..) => Err(io::ErrorKind::InvalidData.into()),
        }
    }
}

/// Whether a file that is found in a folder or an archive is one to check.
pub fn is_checked(name: &str) -> bool {
    has_extension(name, "xml") || has_extension(name, "zip")
}

pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, found)| found.eq_ignore_ascii_case(extension))
}
