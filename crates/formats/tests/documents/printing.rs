//! Printable pages.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;
use smev_formats::documents::{FormatSource, print};
use smev_formats::text::Lang;

use crate::support::*;

/// Letters and digits alone, so that neither escapes, nor the grouping of digits, nor markup between them matter.
fn squeezed(text: &str) -> String {
    static MARKUP: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("(?s)<style.*?</style>|<[^>]*>|&#?[a-zA-Z0-9]+;").unwrap());
    MARKUP.replace_all(text, "").chars().filter(|c| c.is_alphanumeric()).collect()
}

fn values(value: &Value) -> Vec<&str> {
    match value {
        Value::Object(members) => members.values().flat_map(values).collect(),
        Value::Array(items) => items.iter().flat_map(values).collect(),
        other => vec![other.as_str().unwrap()],
    }
}

#[test]
fn every_page_stands_alone_and_shows_every_value() {
    each_sample(|format, _, file| {
        let page =
            Output::new(print(FormatSource::Format(format), &file.bytes[..], None, Lang::En)).ok().text();
        let format = format.caption();
        assert_has(&page, "A4");
        assert!(
            ["<script", "<link", "<img", "url(", "src=", "href="]
                .iter()
                .all(|outside| !page.contains(outside)),
            "{format}"
        );
        let data = to_json(file);
        let text = squeezed(&page);
        for value in values(&data) {
            let plain: String = value.chars().filter(|c| c.is_alphanumeric()).collect();
            let dotted: String = value.rsplit('-').collect();
            // A short code may be shown by its meaning alone.
            assert!(
                plain.chars().count() < 4 || text.contains(&plain) || text.contains(&dotted),
                "{format}: {value}"
            );
        }
    });
}
