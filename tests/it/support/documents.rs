//! Documents written from the orders' tables, not made by the program. The people in them are fictitious.

use super::edit;

pub const KINDS: [&str; 4] = ["uvsmertfl", "sroauo", "passport", "residence"];
pub const SOAP11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub const SOAP12: &str = "http://www.w3.org/2003/05/soap-envelope";

pub const NOTICE: &str = include_str!("../../fixtures/notice.xml");
pub const NOTICE_ID: &str = "7d3c0b9e-52a1-4c0f-9b7e-000000000001";
pub const RESIDENCE: &str = include_str!("../../fixtures/residence-document.xml");
pub const PASSPORT: &str = include_str!("../../fixtures/passport-document.xml");
pub const FILE_ID: &str = "VO_REGFLRFR_9700_9700139406970001001_20240206_1";

pub fn guid(number: usize) -> String {
    format!("7d3c0b9e-52a1-4c0f-9b7e-{number:012}")
}

pub fn notice(number: usize) -> String {
    edit(NOTICE, NOTICE_ID, &guid(number))
}

/// A notice of about this size, nearly all of it accounts.
pub fn large_notice(number: usize, bytes: usize) -> String {
    let account = |index: usize| {
        format!(
            "<n:СвОткрСчет НомФил='0' НомСчет='40817810{index:012}' ДатаОткрСч='2016-07-08' ВалСч='643'/>"
        )
    };
    let accounts: String = (0..bytes / account(0).len()).map(|index| account(1000 + index)).collect();
    edit(&notice(number), "</n:СведБанк>", &format!("{accounts}</n:СведБанк>"))
}

/// Text that does not compress.
pub fn noise(seed: usize, bytes: usize) -> String {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    (0..bytes).map(|_| random.alphanumeric()).collect()
}

pub fn envelope(namespace: &str, header: &str, body: &str) -> String {
    format!("<e:Envelope xmlns:e=\"{namespace}\">{header}<e:Body>{body}</e:Body></e:Envelope>")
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

pub fn cp1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into_owned()
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
