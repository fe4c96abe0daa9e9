//! Finding each ИНН in a message, so that the journal can be searched by it even if the message made no record.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

/// For one message.
const MAX_MENTIONS: usize = 1000;

/// An attribute, an element or a key of JSON, under any name that has ИНН in it.
static INN: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r#"ИНН[А-яA-Za-z_]*"?\s*[=:>]\s*["']?\s*([0-9]{12}|[0-9]{10})\s*["'<]"#).ok()
});

/// The request is read as text and not as XML, since a refused one may be malformed.
pub fn inns(request: &[u8]) -> Vec<String> {
    let text = smev_formats::xml::decode_plain(request);
    let mut found = BTreeSet::new();
    for digits in INN.iter().flat_map(|pattern| pattern.captures_iter(&text)).filter_map(|each| each.get(1)) {
        found.insert(digits.as_str());
        if found.len() == MAX_MENTIONS {
            break;
        }
    }
    found.into_iter().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inn_is_found_in_an_attribute_an_element_and_json() {
        let request =
            r#"<a ИННФЛ='960067051717'><ИНН> 9700139406 </ИНН> {"ИННЮЛ": "9700000001"} <b КПП="9700010011""#;
        assert_eq!(inns(request.as_bytes()), ["960067051717", "9700000001", "9700139406"]);
    }
}
