//! The two sorts of receipt: `receipts.xml` for logical messages, and the transport receipt for a package.

use std::io;
use std::sync::Arc;

use yaserde::{YaDeserialize, YaSerialize};

use super::error::ProtocolError;
use super::formats::{self, Formats};
use super::package::RECEIPTS;
use smev_formats::documents::Format;
use smev_formats::text::{Text, clip, text};
use smev_formats::xml;

/// An operator's answer to one logical message.
#[derive(Clone, Debug, PartialEq)]
pub struct Receipt {
    /// ИдЛС.
    pub message: String,
    pub verdict: Result<(), MessageError>,
}

/// Why a logical message is not taken.
#[derive(Clone, Debug, PartialEq)]
pub enum MessageError {
    /// ОшибкаОбработки.
    Processing(Text),
    /// НеизвестныйИд: the documents that the message refers to and that have not come.
    UnknownIds(Vec<String>),
}

#[derive(Debug, PartialEq, serde::Serialize, YaSerialize, YaDeserialize)]
#[yaserde(rename = "Квитанция", prefix = "t", default_namespace = "t")]
#[yaserde(namespaces = { "t" = "http://www.roseu.org/schema/transport-receipt-v1.xsd" })]
pub struct TransportReceipt {
    #[yaserde(attribute = true, rename = "ИдТП")]
    pub package: String,
    #[yaserde(attribute = true, rename = "ОператорПолучатель")]
    pub operator: String,
    #[yaserde(attribute = true, rename = "ДатаПринятияТП")]
    pub taken_at: String,
}

#[derive(Default, YaSerialize, YaDeserialize)]
#[yaserde(rename = "Квитанции", prefix = "m", default_namespace = "m")]
#[yaserde(namespaces = { "m" = "http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd" })]
struct ReceiptsXml {
    #[yaserde(attribute = true, rename = "ДатаОтправки")]
    sent_at: String,
    #[yaserde(attribute = true, rename = "Получатель")]
    operator: String,
    #[yaserde(prefix = "m", rename = "ОшибкаОбработки")]
    errors: Vec<ReceiptXml>,
    #[yaserde(prefix = "m", rename = "НеизвестныйИд")]
    unknown: Vec<ReceiptXml>,
    #[yaserde(prefix = "m", rename = "Успех")]
    successes: Vec<ReceiptXml>,
}

#[derive(YaSerialize, YaDeserialize)]
#[yaserde(prefix = "m", default_namespace = "m")]
#[yaserde(namespaces = { "m" = "http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd" })]
struct ReceiptXml {
    #[yaserde(attribute = true, rename = "ИдЛС")]
    message: String,
    #[yaserde(prefix = "m", rename = "Ид")]
    ids: Vec<String>,
    #[yaserde(prefix = "m", rename = "Описание")]
    reason: Option<String>,
}

impl Receipt {
    pub fn read_all(bytes: &[u8], formats: &Formats) -> Result<Vec<Self>, ProtocolError> {
        let file: ReceiptsXml = read(RECEIPTS, bytes, &formats.receipts)?;
        let mut receipts = Vec::new();
        for ReceiptXml { message, reason, .. } in file.errors {
            let words: Vec<&str> = reason.iter().flat_map(|reason| reason.split_whitespace()).collect();
            let reason = Text::verbatim(clip(&words.join(" "), 4000));
            receipts.push(Self { message, verdict: Err(MessageError::Processing(reason)) });
        }
        for ReceiptXml { message, ids, .. } in file.unknown {
            receipts.push(Self { message, verdict: Err(MessageError::UnknownIds(ids)) });
        }
        receipts.extend(file.successes.into_iter().map(|xml| Self { message: xml.message, verdict: Ok(()) }));
        Ok(receipts)
    }

    /// `operator` is the one that received the messages.
    pub fn write_all(receipts: &[Self], operator: &str, sent_at: String) -> io::Result<Vec<u8>> {
        let mut file = ReceiptsXml { sent_at, operator: operator.to_owned(), ..ReceiptsXml::default() };
        for Self { message, verdict } in receipts {
            // A reason may quote a sender's text, and yaserde would write even the characters that XML forbids.
            let reason = verdict
                .as_ref()
                .err()
                .map(|error| error.text().ru.replace(|c| !xml::is_legal(c), "\u{FFFD}"));
            let receipt = ReceiptXml { message: message.clone(), ids: Vec::new(), reason };
            match verdict {
                Ok(()) => file.successes.push(receipt),
                Err(MessageError::Processing(_)) => file.errors.push(receipt),
                Err(MessageError::UnknownIds(ids)) => {
                    file.unknown.push(ReceiptXml { ids: ids.clone(), ..receipt })
                }
            }
        }
        write(&file)
    }

    pub fn element_name(&self) -> &'static str {
        match self.verdict {
            Ok(()) => "Успех",
            Err(MessageError::Processing(_)) => "ОшибкаОбработки",
            Err(MessageError::UnknownIds(_)) => "НеизвестныйИд",
        }
    }
}

impl MessageError {
    pub fn text(&self) -> Text {
        match self {
            Self::Processing(reason) => reason.clone(),
            Self::UnknownIds(ids) => {
                let list = clip(&ids.join(", "), 1000);
                text!("Не найдены документы: {list}.", "These documents are not known: {list}.")
            }
        }
    }
}

impl From<ProtocolError> for MessageError {
    fn from(error: ProtocolError) -> Self {
        Self::Processing(error.0)
    }
}

impl TransportReceipt {
    pub fn read(bytes: &[u8], formats: &Formats) -> Result<Self, ProtocolError> {
        read("transport_receipt.xml", bytes, &formats.transport)
    }

    pub fn write(&self) -> io::Result<Vec<u8>> {
        write(self)
    }
}

/// yaserde silently skips what it does not expect, so the file is validated first. yaserde then gets the markup of the
/// validated tree, since it knows fewer encodings than our reader does.
fn read<T: YaDeserialize>(name: &str, bytes: &[u8], format: &Arc<Format>) -> Result<T, ProtocolError> {
    let markup = formats::read(name, bytes, &[format])?.to_markup();
    yaserde::de::from_str(&markup).map_err(|error| ProtocolError(text!("{name}: {error}", "{name}: {error}")))
}

fn write(file: &impl YaSerialize) -> io::Result<Vec<u8>> {
    let config = yaserde::ser::Config { perform_indent: true, ..Default::default() };
    yaserde::ser::serialize_with_writer(file, Vec::new(), &config).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use smev_formats::documents::Catalogue;

    use super::*;

    const TIME: &str = "2026-01-02T03:04:05Z";

    fn formats() -> Formats {
        Formats::new(&Catalogue::open(None, &Default::default()).unwrap()).unwrap()
    }

    fn id(random: &mut fastrand::Rng) -> String {
        format!("{:032x}", random.u128(..))
    }

    /// Reading joins a reason's words with single blanks, so that is how they are joined here.
    fn reason(random: &mut fastrand::Rng) -> String {
        let words = ["Нет", "&", "&amp;", "<Успех/>", "]]>", "<!--a-->", "\"", "'", "«ё»", "😀", "0"];
        (0..random.usize(..6)).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>().join(" ")
    }

    fn file(inside: &str) -> String {
        format!(
            "<r:Квитанции xmlns:r='http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd' \
             ДатаОтправки='{TIME}' Получатель='2BB'>{inside}</r:Квитанции>"
        )
    }

    #[test]
    fn receipts_are_valid_and_read_back_as_they_were_written() {
        let formats = formats();
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut verdicts = Vec::new();
            for _ in 0..random.usize(..3) {
                verdicts.push(Err(MessageError::Processing(Text::verbatim(reason(random)))));
            }
            for _ in 0..random.usize(..3) {
                verdicts.push(Err(MessageError::UnknownIds(
                    (0..random.usize(1..4)).map(|_| id(random)).collect(),
                )));
            }
            verdicts.extend(vec![Ok(()); random.usize(..3)]);
            let mut receipts: Vec<_> =
                verdicts.into_iter().map(|verdict| Receipt { message: id(random), verdict }).collect();
            random.shuffle(&mut receipts);
            let written = Receipt::write_all(&receipts, "2BB", TIME.to_owned()).unwrap();
            let mut read = Receipt::read_all(&written, &formats).unwrap();
            read.sort_by(|one, other| one.message.cmp(&other.message));
            receipts.sort_by(|one, other| one.message.cmp(&other.message));
            assert_eq!(read, receipts);
        }
    }

    #[test]
    fn a_transport_receipt_is_valid_and_reads_back_as_it_was_written() {
        let formats = formats();
        let random = &mut fastrand::Rng::with_seed(2);
        for _ in 0..50 {
            let package = (0..random.usize(1..=100)).map(|_| random.alphanumeric()).collect();
            let receipt = TransportReceipt { package, operator: "2BB".to_owned(), taken_at: TIME.to_owned() };
            assert_eq!(TransportReceipt::read(&receipt.write().unwrap(), &formats).unwrap(), receipt);
        }
    }

    #[test]
    fn a_character_that_xml_forbids_is_replaced() {
        let receipt = |reason: &str| Receipt {
            message: "a".repeat(32),
            verdict: Err(MessageError::Processing(Text::verbatim(reason))),
        };
        let written = Receipt::write_all(&[receipt("a\u{1}b\u{FFFF}")], "2BB", TIME.to_owned()).unwrap();
        assert_eq!(Receipt::read_all(&written, &formats()).unwrap(), [receipt("a\u{FFFD}b\u{FFFD}")]);
    }

    #[test]
    fn prefixes_comments_cdata_and_another_encoding_lose_nothing() {
        let id = "a".repeat(32);
        let text = file(&format!(
            "<r:ОшибкаОбработки ИдЛС='{id}'><r:Описание>Нет<!--a--> <![CDATA[<б>]]><?a b?>&#32;в</r:Описание></r:ОшибкаОбработки>"
        ));
        let text = format!("<?xml version='1.0' encoding='windows-1251'?>{text}");
        let read = Receipt::read_all(&encoding_rs::WINDOWS_1251.encode(&text).0, &formats()).unwrap();
        assert_eq!(read[0].verdict, Err(MessageError::Processing(Text::verbatim("Нет <б> в"))));
    }

    #[test]
    fn an_unknown_element_is_refused_and_not_skipped() {
        let error = Receipt::read_all(file("<r:Отказ/>").as_bytes(), &formats()).unwrap_err();
        assert!(error.to_string().contains("Отказ"), "{error}");
    }
}
