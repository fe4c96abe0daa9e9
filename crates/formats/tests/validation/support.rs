//! Checks by the library, with reports shaped as `smev check --json` prints them.

use std::sync::LazyLock;

use serde_json::{Value, json};
use smev_formats::documents::{Catalogue, FormatSource, Recognised};
use smev_formats::schema::xsd::{self, SchemaFile};
use smev_formats::schema::{Finding, LoadError, Schema, Validator};
use smev_formats::text::Lang;
use smev_formats::xml;

pub const NOTICE: &str = include_str!("../../../../tests/fixtures/notice.xml");
pub const RESIDENCE: &str = include_str!("../../../../tests/fixtures/residence-document.xml");
pub const PASSPORT: &str = include_str!("../../../../tests/fixtures/passport-document.xml");
const FILE_ID: &str = "VO_REGFLRFR_9700_9700139406970001001_20240206_1";

/// One report for each document, against a schema of this body. Every document is named `00000`.
pub fn against(body: &str, documents: &[impl AsRef<[u8]>]) -> Vec<Value> {
    let schema = load(body).unwrap();
    documents.iter().map(|document| validate(&schema, document.as_ref())).collect()
}

/// Why a schema of this body does not load.
#[track_caller]
pub fn refusal(body: &str) -> String {
    load(body).err().expect("the schema must be refused").to_string()
}

pub fn validate(schema: &Schema, document: &[u8]) -> Value {
    let mut validator = Validator::new(schema, Some("00000"));
    let (_, result) = xml::read(document, None, &mut validator);
    let mut findings = validator.finish();
    if let Err(error) = result {
        findings.push_always(error.into());
    }
    report(&findings.into_sorted())
}

/// The report against the bundled format that the document is recognised as.
pub fn bundled(document: &[u8]) -> Value {
    static CATALOGUE: LazyLock<Catalogue> =
        LazyLock::new(|| Catalogue::open(None, &Default::default()).unwrap());
    let recognised = Recognised::new(FormatSource::Catalogue(&CATALOGUE), document, None).unwrap();
    report(&recognised.check(None, ()).unwrap().findings)
}

fn load(body: &str) -> Result<Schema, LoadError> {
    let text = format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:sch='http://purl.oclc.org/dsdl/schematron' \
         xmlns:usch='http://www.unisoftware.ru/schematron-extensions'>\n{body}</xs:schema>"
    );
    xsd::read_files(&[SchemaFile { name: "s.xsd".to_owned(), text, links: Vec::new() }])
}

fn report(findings: &[Finding]) -> Value {
    let views = Vec::from_iter(findings.iter().map(|finding| finding.view(Lang::En)));
    json!({"valid": !findings.iter().any(Finding::is_error), "findings": views})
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

pub fn residence_request(id: &str, documents: &str) -> String {
    format!(
        "<ResidenceRequest xmlns=\"urn:smev-adapter:residence:4.02\" ИдЗапрос=\"{id}\">{documents}</ResidenceRequest>"
    )
}

pub fn passport_request(id: &str, documents: &str) -> String {
    format!(
        "<PassportRequest xmlns=\"urn:smev-adapter:passport:4.03\" ИдЗапрос=\"{id}\">{documents}</PassportRequest>"
    )
}

/// As text; [`cp1251`] gives the bytes that it declares.
pub fn residence_file(documents: &str) -> String {
    let count = documents.matches("<Документ ").count();
    format!(
        "<?xml version=\"1.0\" encoding=\"windows-1251\"?>\n\
         <Файл ИдФайл=\"{FILE_ID}\" ВерсФорм=\"4.02\" ТипИнф=\"РЕГ_ФЛМЖ_РФ\" КолДок=\"{count}\">\n{documents}</Файл>\n"
    )
}

pub fn managers_request(id: &str, records: &str) -> String {
    format!(
        "<SROAUORequest xmlns=\"urn://x-artefacts-rstr-sroauo/root/115-01/4.0.4\" ИдЗапрос=\"{id}\" КодНО=\"9700\">\
         <СведОрган НаимОрган=\"Управление реестров\" ОГРН=\"1089773983815\" ИННЮЛ=\"9700139406\" КПП=\"970001001\"/>{records}</SROAUORequest>"
    )
}

/// `facts` are the record's attributes besides its ИдДок.
pub fn manager(document: usize, facts: &str) -> String {
    format!(
        "<СведАрбУпр ИдДок=\"{}\" {facts}><СведФЛ ИННФЛ=\"960067051717\" ДатаРожд=\"1975-05-05\">\
         <ФИО xmlns=\"urn://x-artefacts-rstr-sroauo/types/115-01/4.0.4\"><Фамилия>Макетов</Фамилия><Имя>Захар</Имя></ФИО></СведФЛ></СведАрбУпр>",
        guid(document)
    )
}

pub fn guid(number: usize) -> String {
    format!("7d3c0b9e-52a1-4c0f-9b7e-{number:012}")
}

pub fn cp1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into_owned()
}

/// Each finding as `severity layer path`.
pub fn outline(report: &Value) -> Vec<String> {
    let line = |finding: &Value| {
        ["severity", "layer", "path"]
            .map(|key| finding[key].as_str().unwrap())
            .join(" ")
            .trim_end()
            .to_owned()
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

pub fn messages(report: &Value) -> String {
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| format!("{}\n", finding["message"].as_str().unwrap()))
        .collect()
}
