//! The two receipts: a list of them for logical messages, and one for a transport package.

use super::formats::{self, Formats, all, given};
use super::package::RECEIPTS;
use super::utc;
use crate::store::now;
use smev_formats::text::{Text, clip, text};

#[derive(Clone)]
pub struct Receipt {
    /// ИдЛС.
    pub message: String,
    pub verdict: Result<(), Objection>,
}

/// Why a logical message is not taken.
#[derive(Clone)]
pub enum Objection {
    /// ОшибкаОбработки.
    Error(Text),
    /// НеизвестныйИд: the documents that it refers to and that have not come.
    Unknown(Vec<String>),
}

#[derive(serde::Serialize)]
pub struct Transport {
    pub package: String,
    pub operator: String,
    pub taken_at: String,
}

impl Receipt {
    pub fn read_all(bytes: &[u8], formats: &Formats) -> Result<Vec<Self>, Text> {
        let receipt = |element: &smev_formats::xml::Element| Self {
            message: given(element, "ИдЛС"),
            verdict: match &*element.local {
                "Успех" => Ok(()),
                "НеизвестныйИд" => {
                    Err(Objection::Unknown(all(element, "Ид").map(|id| id.text.clone()).collect()))
                }
                _ => {
                    let words: Vec<&str> =
                        all(element, "Описание").flat_map(|reason| reason.text.split_whitespace()).collect();
                    Err(Objection::Error(Text::verbatim(clip(&words.join(" "), 4000))))
                }
            },
        };
        Ok(formats::read(RECEIPTS, bytes, &[&formats.receipts])?.children.iter().map(receipt).collect())
    }

    /// `operator` is the one that received the messages.
    pub fn write_all(receipts: &[Self], operator: &str, formats: &Formats) -> Vec<u8> {
        let mut out = formats::begin(&formats.receipts);
        out.attribute("ДатаОтправки", &utc(now())).attribute("Получатель", operator);
        for name in ["ОшибкаОбработки", "НеизвестныйИд", "Успех"] {
            for Self { message, verdict } in receipts.iter().filter(|receipt| receipt.word() == name) {
                out.start(name).attribute("ИдЛС", message);
                if let Err(Objection::Unknown(ids)) = verdict {
                    ids.iter().for_each(|id| _ = out.start("Ид").text(id).end());
                }
                verdict
                    .as_ref()
                    .err()
                    .into_iter()
                    .for_each(|objection| _ = out.start("Описание").text(&objection.text().ru).end());
                out.end();
            }
        }
        out.finish().into()
    }

    pub fn word(&self) -> &'static str {
        match self.verdict {
            Ok(()) => "Успех",
            Err(Objection::Error(_)) => "ОшибкаОбработки",
            Err(Objection::Unknown(_)) => "НеизвестныйИд",
        }
    }
}

impl Objection {
    pub fn text(&self) -> Text {
        match self {
            Self::Error(reason) => reason.clone(),
            Self::Unknown(ids) => {
                let list = clip(&ids.join(", "), 1000);
                text!("Не найдены документы: {list}.", "These documents are not known: {list}.")
            }
        }
    }
}

impl From<Text> for Objection {
    fn from(reason: Text) -> Self {
        Self::Error(reason)
    }
}

impl Transport {
    pub fn read(bytes: &[u8], formats: &Formats) -> Result<Self, Text> {
        let root = formats::read("transport_receipt.xml", bytes, &[&formats.transport])?;
        Ok(Self {
            package: given(&root, "ИдТП"),
            operator: given(&root, "ОператорПолучатель"),
            taken_at: given(&root, "ДатаПринятияТП"),
        })
    }

    pub fn write(&self, formats: &Formats) -> Vec<u8> {
        let mut out = formats::begin(&formats.transport);
        out.attribute("ИдТП", &self.package)
            .attribute("ОператорПолучатель", &self.operator)
            .attribute("ДатаПринятияТП", &self.taken_at);
        out.finish().into()
    }
}
