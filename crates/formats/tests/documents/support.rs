use std::io::Write;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use serde_json::Value;
use smev_formats::documents::{
    self, Catalogue, Detail, Document, Format, FormatSource, MakeError, MakeOutput, NameCheck, Origin,
    ReadOptions, Report, Sample, SampleOptions, Shape, Table, WriteOptions,
};
use smev_formats::text::Lang;

pub const NOTICE: &str = include_str!("../../../../tests/fixtures/notice.xml");
/// The header of a sales book.
pub const BOOK: &str =
    r##"{"#name": {"A": "9600", "O": "9600230997960001001"}, "Документ": {"НомКорр": "0"}}"##;

pub static CATALOGUE: LazyLock<Catalogue> =
    LazyLock::new(|| Catalogue::open(None, &Default::default()).unwrap());

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// What came of reading, writing or printing.
pub struct Output {
    pub file: Option<File>,
    /// Each as `rows:2:4: error: Message.`, with its path indented on the next line.
    pub findings: String,
    pub has_errors: bool,
}

impl Output {
    pub fn new(result: Result<MakeOutput, MakeError>) -> Self {
        let output = result.unwrap();
        let mut findings = String::new();
        for (origin, finding) in &output.findings {
            let input = match origin {
                Origin::Document => "document",
                Origin::Data => "data",
                Origin::Rows => "rows",
            };
            let severity = if finding.is_error() { "error" } else { "warning" };
            let at = finding.at;
            findings += &format!(
                "{input}:{}:{}: {severity}: {}\n    {}\n",
                at.line, at.column, finding.message.en, finding.path
            );
        }
        let has_errors = output.has_errors();
        let file =
            output.document.map(|Document { name, body }| File { name, bytes: body.into_bytes().unwrap() });
        Self { file, findings, has_errors }
    }

    #[track_caller]
    pub fn ok(self) -> File {
        assert!(!self.has_errors, "{}", self.findings);
        self.file.unwrap()
    }

    /// The file of a run that must have no finding at all.
    #[track_caller]
    pub fn clean(self) -> File {
        assert_eq!(self.findings, "");
        self.ok()
    }

    #[track_caller]
    pub fn warned(self, words: &str) -> File {
        assert_has(&self.findings, words);
        self.ok()
    }

    #[track_caller]
    pub fn refused(self, words: &str) {
        assert_has(&self.findings, words);
        assert!(self.has_errors && self.file.is_none(), "{}", self.findings);
    }
}

impl File {
    pub fn text(&self) -> String {
        smev_formats::xml::decode_plain(&self.bytes)
    }

    pub fn check(&self) -> Report {
        documents::check(
            FormatSource::Catalogue(&CATALOGUE),
            &self.bytes[..],
            Some(&self.name),
            NameCheck::Enforce,
        )
        .unwrap()
    }
}

impl AsRef<[u8]> for File {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

pub fn format(id: &str) -> Arc<Format> {
    CATALOGUE.find(id).unwrap()
}

pub fn sample(format: &Arc<Format>, seed: u64, detail: Detail, records: Option<u64>) -> File {
    let sample = Sample::new(format, SampleOptions { seed, detail, records }).unwrap();
    let mut bytes = Vec::new();
    sample.write(&mut bytes).unwrap();
    File { name: sample.file_name(), bytes }
}

/// Runs a test on a typical and a full sample of each format. The samples are made once for all tests.
pub fn each_sample(test: impl Fn(&Arc<Format>, Detail, &File) + Sync) {
    static SAMPLES: LazyLock<Vec<(Arc<Format>, Detail, File)>> = LazyLock::new(|| {
        let listing = CATALOGUE.listing(Lang::En).0;
        assert!(listing.len() > 50);
        let mut samples = Vec::new();
        for each in listing {
            let format = format(&format!("{}@{}", each.id, each.version));
            for (seed, detail) in [(1, Detail::Typical), (2, Detail::Full)] {
                samples.push((format.clone(), detail, sample(&format, seed, detail, None)));
            }
        }
        samples
    });
    SAMPLES.par_iter().for_each(|(format, detail, file)| test(format, *detail, file));
}

pub fn try_read(document: impl AsRef<[u8]>, options: ReadOptions<'_>) -> Result<MakeOutput, MakeError> {
    documents::read(FormatSource::Catalogue(&CATALOGUE), document.as_ref(), None, options)
}

pub fn read(document: impl AsRef<[u8]>, shape: Shape) -> Output {
    Output::new(try_read(document, ReadOptions { shape, ..ReadOptions::default() }))
}

/// Reads a document that must have no finding.
pub fn to_json(document: impl AsRef<[u8]>) -> Value {
    serde_json::from_slice(&read(document, Shape::Json).clean().bytes).unwrap()
}

pub fn write(id: &str, data: &str, options: WriteOptions<'_>) -> Output {
    let format = CATALOGUE.find_for(id, Some(data)).unwrap();
    Output::new(documents::write(&format, &WriteOptions { data: Some(data), ..options }))
}

pub fn from_json(id: &str, data: &Value) -> Output {
    write(id, &data.to_string(), WriteOptions::default())
}

pub fn strict() -> WriteOptions<'static> {
    WriteOptions { strict: true, ..WriteOptions::default() }
}

pub fn temporary(bytes: impl AsRef<[u8]>) -> std::fs::File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

/// Writes a sales book from a table.
pub fn book(table: impl AsRef<[u8]>) -> Output {
    book_from_sheet(table, None)
}

pub fn book_from_sheet(table: impl AsRef<[u8]>, sheet: Option<&str>) -> Output {
    let table = Table::new(temporary(table), sheet);
    write("NO_NDS.9", BOOK, WriteOptions { rows: Some(&table), ..WriteOptions::default() })
}

#[track_caller]
pub fn entries(table: impl AsRef<[u8]>) -> Value {
    to_json(book(table).ok())["Файл"]["Документ"]["КнигаПрод"].take()
}

pub fn column<'v>(items: &'v Value, key: &str) -> Vec<&'v str> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

/// Removes some keys of the root.
pub fn without(mut data: Value, keys: &[&str]) -> Value {
    let root = data.as_object_mut().unwrap().values_mut().next().unwrap();
    root.as_object_mut().unwrap().retain(|key, _| !keys.contains(&key.as_str()));
    data
}

pub fn reversed(value: &Value) -> Value {
    match value {
        Value::Object(members) => {
            members.iter().rev().map(|(key, value)| (key.clone(), reversed(value))).collect()
        }
        Value::Array(items) => items.iter().map(reversed).collect(),
        other => other.clone(),
    }
}

#[track_caller]
pub fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "no {words:?} in:\n{text}");
}

/// Replaces the first occurrence, which must exist.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert_has(text, old);
    text.replacen(old, new, 1)
}

pub fn cp1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into_owned()
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
