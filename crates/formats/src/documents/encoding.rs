//! Warnings about how a document was saved. None of these faults kept the document from being read correctly.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::schema::{Finding, Layer, codes};
use crate::text::{clip, text};
use crate::xml::{EncodingInfo, Position};

/// `required` is the encoding that the format's recipient needs.
pub fn encoding_warnings(saved: &EncodingInfo, required: Option<&'static Encoding>) -> Vec<Finding> {
    let is_utf16 = |encoding: &Encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    let labelled = saved.labelled();
    let effective = saved.actual.or(labelled);
    let name = effective.map_or("ASCII", Encoding::name);
    let label = clip(saved.label.as_deref().unwrap_or_default(), 40);
    let mislabelled = match (saved.actual, labelled) {
        (Some(actual), Some(labelled)) => actual != labelled && !(is_utf16(actual) && is_utf16(labelled)),
        (None, Some(labelled)) => is_utf16(labelled),
        (_, None) => saved.label.is_some(),
    };
    let needs_label =
        required.into_iter().chain(saved.actual).any(|encoding| encoding != UTF_8 && !is_utf16(encoding));
    let mut causes = Vec::new();
    if let Some(required) = required
        && effective.is_some_and(|effective| effective != required)
    {
        let required = required.name();
        causes.push(text!(
            "Документ записан в {name}, а получателю нужна кодировка {required}.",
            "The document is saved in {name}, and its recipient needs {required}."
        ));
    }
    if mislabelled {
        causes.push(text!(
            "Объявлена кодировка {label}, а документ записан в {name}.",
            "The document is labelled {label} but saved in {name}."
        ));
    }
    if saved.bom && !effective.is_some_and(is_utf16) {
        causes.push(text!(
            "Документ начинается с метки порядка байтов (BOM), которую получатель может не принять.",
            "The document starts with a byte-order mark (BOM), which its recipient may refuse."
        ));
    }
    if saved.label.is_none() && needs_label {
        causes.push(text!(
            "В первой строке нет объявления с кодировкой; документ прочитан как {name}.",
            "The first line has no declaration with an encoding; the document was read as {name}."
        ));
    }
    if saved.blanks_before_declaration {
        causes.push(text!(
            "Перед объявлением <?xml …?> стоят пробелы или пустые строки, а оно должно быть первым.",
            "Blanks or empty lines stand before the <?xml …?> declaration, which must come first."
        ));
    }
    let finding = |message| Finding::new(Layer::Encoding, codes::WRONG_ENCODING, Position::START, message);
    causes.into_iter().map(finding).map(Finding::warning).collect()
}
