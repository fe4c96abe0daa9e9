//! Ill-formed XML is always caught. `peers::libxml2` puts the same documents to xmllint.

use super::against;
use crate::support::*;

pub const WELL_FORMED: &[&str] = &[
    "<?xml version='1.0' standalone='yes' ?><!-- a --><?p d?><r/> <!-- b -->",
    "<r a = '>\"' b=\"&#x41;&#66;&lt;\" xml:lang='ru'>]]<![CDATA[<&]]]>></r\n>",
    "<r xmlns:a='urn:a' xmlns:b='urn:b' a:x='' b:x=''><a:é·.- xmlns=''/></r>",
];

pub const ILL_FORMED: &[&str] = &[
    "",
    " ",
    "<r>",
    "</r>",
    "<r></R>",
    "<r><a></r></a>",
    "<r/><r/>",
    "<r/>x",
    "x<r/>",
    "<r/>&amp;",
    "<![CDATA[x]]><r/>",
    "<r>\u{1}</r>",
    "<r>\u{FFFE}</r>",
    "<r a='\u{1D}'/>",
    "<r><!-- \u{0} --></r>",
    "<r>&#0;</r>",
    "<r>&#xD800;</r>",
    "<r>&#x110000;</r>",
    "<r>&</r>",
    "<r>a & b;</r>",
    "<r>&nbsp;</r>",
    "<r>&#+1;</r>",
    "<r>&#X41;</r>",
    "<r>]]></r>",
    "<r>1 < 2</r>",
    "<r a='<'/>",
    "<r a='&'/>",
    "<r a=1/>",
    "<r a/>",
    "<r a='1' a='2'/>",
    "<r a='1'b='2'/>",
    "<r a=\"ООО \"Ромашка\"\"/>",
    "<r a='1/>",
    "<1r/>",
    "<r><-a/></r>",
    "<r 1a=''/>",
    "< r/>",
    "<r/ >",
    "<r></ r>",
    "<r></r a=''>",
    "<r><a×/></r>",
    "<r><x:a/></r>",
    "<r x:a=''/>",
    "<r><a:b:c xmlns:a='urn:a'/></r>",
    "<r xmlns:a=''/>",
    "<r xmlns:a='urn:a' xmlns:b='urn:a' a:x='' b:x=''/>",
    "<r><!-- a -- b --></r>",
    "<r><!-- a ---></r>",
    "<r><![CDATA[x</r>",
    "<r><![cdata[x]]></r>",
    "<r><?xml version='1.0'?></r>",
    "<r><??></r>",
    "<!-- a --><?xml version='1.0'?><r/>",
    "<?xml?><r/>",
    "<?xml encoding='UTF-8' version='1.0'?><r/>",
    "<?XML version='1.0'?><r/>",
];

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

#[test]
fn randomly_damaged_documents_never_crash_the_checker() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(7);
    let originals =
        [NOTICE.into(), cp1251(&residence_file(RESIDENCE)), utf16(&passport_request("1", PASSPORT))];
    for number in 0..1500 {
        let mut bytes: Vec<u8> = originals[number % 3].clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len() - 60);
            let from = random.usize(..bytes.len() - 60);
            let piece = if random.bool() {
                vec![random.u8(..)]
            } else {
                bytes[from..from + random.usize(..60)].to_vec()
            };
            bytes.splice(at..at + random.usize(..20), piece);
        }
        folder.write(&format!("in/{number}.xml"), bytes);
    }
    folder.smev(&["check", "in"]).fails(1, "Files checked: 1500;");
}
