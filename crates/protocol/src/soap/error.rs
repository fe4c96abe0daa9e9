//! Why an HTTP body cannot be read as a message.

use smev_formats::text::{self, Explain, Text, text};
use smev_formats::xml::XmlError;

#[derive(Debug)]
pub enum ReadError {
    NoBoundary,
    NoClosingBoundary,
    TooManyParts { limit: usize },
    NoEndOfHeaders,
    PartNotBase64,
    NoRootPart,
    Xml(XmlError),
    MissingPart { id: String, line: u64 },
    AttachmentNotBase64 { line: u64 },
}

impl Explain for ReadError {
    fn text(&self) -> Text {
        match self {
            Self::NoBoundary => text!(
                "В теле нет границы (boundary), которую называет Content-Type.",
                "The body lacks the boundary that Content-Type names."
            ),
            Self::NoClosingBoundary => text!(
                "Тело multipart оборвано: нет закрывающей границы.",
                "The multipart body is cut short: it has no closing boundary."
            ),
            Self::TooManyParts { limit } => text!(
                "Превышен предел: в multipart не более {limit} частей.",
                "Limit exceeded: a multipart body may have at most {limit} parts."
            ),
            Self::NoEndOfHeaders => text!(
                "У части multipart за заголовками нет пустой строки.",
                "A part of the multipart body has no empty line after its headers."
            ),
            Self::PartNotBase64 => {
                text!("Часть multipart не в Base64.", "A part of the multipart body is not Base64.")
            }
            Self::NoRootPart => text!(
                "В multipart нет части с конвертом, которую называет параметр start.",
                "The multipart body lacks the envelope's part, which the start parameter names."
            ),
            Self::Xml(error) => error.text(),
            Self::MissingPart { id, line } => text!(
                "В сообщении нет части MTOM «{id}», на которую ссылается строка {line}.",
                "The message lacks the MTOM part \"{id}\", which line {line} refers to."
            ),
            Self::AttachmentNotBase64 { line } => {
                text!("Вложение в строке {line} не в Base64.", "The attachment on line {line} is not Base64.")
            }
        }
    }
}

text::impl_error!(ReadError);

impl From<XmlError> for ReadError {
    fn from(error: XmlError) -> Self {
        Self::Xml(error)
    }
}
