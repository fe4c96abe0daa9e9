//! Ill-formed XML is always caught.

use crate::cases::wellformed::{ILL_FORMED, WELL_FORMED};
use crate::support::*;

const ANYTHING: &str = "<xs:element name='r'/>";

#[test]
fn each_kind_of_damage_is_an_xml_error() {
    assert!(against(ANYTHING, WELL_FORMED).iter().all(|report| report["valid"] == true));
    for (document, report) in ILL_FORMED.iter().zip(against(ANYTHING, ILL_FORMED)) {
        assert!(outline(&report).iter().any(|line| line.starts_with("error xml")), "{document:?}: {report}");
    }
}

#[test]
fn damage_is_placed_by_line_and_character_even_across_chunks() {
    let document =
        |padding: usize| format!("<r>\r\n<!--{}-->\r\n <я а='ю'>&</я></r>", "ж".repeat(padding)).into_bytes();
    let mut documents: Vec<_> = (32_750..32_775).map(document).collect();
    documents.push([&document(40_000)[..80_027], b"\xFF</r>"].concat());
    for report in against(ANYTHING, &documents) {
        assert_eq!([&report["findings"][0]["line"], &report["findings"][0]["column"]], [3, 11], "{report}");
    }
}

#[test]
fn a_long_document_is_read_as_a_short_one_is() {
    let row = "<я а='ю &amp; &#1103;'><!-- ж --><![CDATA[<]]>&lt;<?p ж?></я >\r\n";
    let document = |end: &str| {
        cp1251(&format!("<?xml version='1.0' encoding='windows-1251'?><r>{}{end}", row.repeat(60_000)))
    };
    let reports =
        against(ANYTHING, &["</r>", "<я>ж &</я></r>", "<я>ж </ю></r>", "<я>ж \u{1}", "<я>ж "].map(document));
    assert_eq!(outline(&reports[0]), [""; 0]);
    for report in &reports[1..] {
        assert_eq!(
            [&report["findings"][0]["line"], &report["findings"][0]["column"]],
            [60_001, 6],
            "{report}"
        );
    }
}

#[test]
fn a_token_past_the_limit_is_refused() {
    let long = "x".repeat(17 << 20);
    let reports = against(
        ANYTHING,
        &[format!("<r a='{long}'/>"), format!("<r>{long}</r>"), format!("<r><{}/></r>", &long[..2000])],
    );
    assert!(reports.iter().all(|report| messages(report).starts_with("Limit exceeded")), "{reports:?}");
}
