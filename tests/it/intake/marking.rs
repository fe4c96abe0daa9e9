//! Marking codes, and reconciling them with scans.

use serde_json::json;

use super::desk::*;
use super::upd::*;
use crate::support::*;

const COUNTS: &str = "confirmed repeated extra refused";
const PALLET: &str = "00120000000000000018";

#[test]
fn a_code_is_classified_and_gives_its_gtin_price_and_expiry() {
    let server = desk("");
    let codes = [
        (code(MILK, "5aB7kQ"), format!("item {} {MILK} - - MILK 1", code(MILK, "5aB7kQ"))),
        (
            format!("(01){MILK}(21)a(b)cd(17)270200"),
            format!("item {} {MILK} - 2027-02-28 MILK 1", code(MILK, "a(b)cd")),
        ),
        (code(MILK, "5aB7kR17261231"), format!("item {} {MILK} - 2026-12-31 MILK 1", code(MILK, "5aB7kR"))),
        (
            code(MILK, "5aB7kS70032701151200"),
            format!("item {} {MILK} - 2027-01-15 MILK 1", code(MILK, "5aB7kS")),
        ),
        // This serial number only seems to end in a check code.
        (code(WATER, "abcdefg93wxyz"), format!("item {} {WATER} - - WATER 1", code(WATER, "abcdefg93wxyz"))),
        // 146.30 is 2 × 80² + 22 × 80 + 70.
        (
            "00000020000004x-<3Ab;ACW.".into(),
            "tobacco_pack 00000020000004x-<3Ab; 00000020000004 146.30 - TOBACCO 1".into(),
        ),
        (
            "00000020000004abcdefg".into(),
            "tobacco_pack 00000020000004abcdefg 00000020000004 - - TOBACCO 1".into(),
        ),
        (
            "010200000000005321abcdefg8005146300".into(),
            "tobacco_block 010200000000005321abcdefg 02000000000053 1463.00 - TOBACCO 10".into(),
        ),
        (
            code("02900000000018", "aaaaaaaaaaaaa"),
            "opening_stock 010290000000001821aaaaaaaaaaaaa 02900000000018 - - - 1".into(),
        ),
        (format!("02{SIX_WATERS}373"), format!("batch 02{SIX_WATERS}373 {SIX_WATERS} - - WATER 18")),
        (PALLET[2..].into(), format!("transport {PALLET} - - - - -")),
        (
            format!("01{SIX_WATERS}1727010110A1"),
            format!("transport 01{SIX_WATERS}1727010110A1 {SIX_WATERS} - 2027-01-01 WATER 6"),
        ),
        ("RU-430302-AAA1234567".into(), "fur RU-430302-AAA1234567 - - - - 1".into()),
        ("свой код".into(), "unknown свой код - - - - 1".into()),
    ];
    let (codes, expected): (Vec<_>, Vec<_>) = codes.into_iter().unzip();
    let id = server
        .load(&upd(1, [row("Иное", 1).codes("КИЗ", &codes), row("Молоко", 1).codes("КИЗ", &codes[..1])]));
    assert_eq!(
        server.lines(
            id,
            "codes",
            "marking/sort marking/code marking/gtin marking/max_price marking/expires_on goods quantity"
        ),
        expected
    );
    assert_eq!(server.lines(id, "rows", "warnings")[0], "[codes_disagree,unknown_code]");
    assert_has(&server.upd(id).to_string(), "the repeats are not counted: 1 in all");
    assert_eq!(pick(&server.scan(id, codes.join("\n")).json(), COUNTS), "14 0 0 0");
}

#[test]
fn scans_are_confirmed_missing_or_extra_by_row_with_packs_counted() {
    let server = desk("");
    let [one, two] = ["aaaaaa", "bbbbbb"].map(|serial| code(MILK, serial));
    let pack = code(SIX_WATERS, "cccccc");
    let bottle = code(WATER, "dddddd");
    let water = row("Вода", 7).codes("НомУпак", &[&pack]).codes("КИЗ", &[&bottle]);
    let id =
        server.load(&upd(1, [row("Молоко", 3).case(PALLET, "КИЗ", &[&one, &two]), water, row("Чай", 1)]));
    let state = || {
        server.lines(id, "rows", "codes/listed codes/confirmed codes/missing codes/extra listed_quantity confirmed_quantity quantity_agrees")
    };
    assert_eq!(state(), ["2 0 2 0 2 0 false", "2 0 2 0 7 0 true", "0 0 0 0 - - -"]);
    server.intake(&format!("scan 1 {one}")).ok();
    let extras = [code(MILK, "zzzzzz"), code("02000000000046", "yyyyyy"), code(UNLISTED, "xxxxxx")];
    let scans = [&one, &pack, &extras[0], &extras[1], &extras[2], "2000000000015", PALLET, "what"].join("\n");
    for counts in ["1 1 3 3", "0 2 3 3"] {
        let result = server.scan(id, scans.clone()).json();
        assert_eq!(pick(&result, COUNTS), counts);
        assert_eq!(pick(&result["codes"], "listed confirmed missing extra"), "4 2 2 3");
        for (remark, words) in table(&result["remarks"], "line message")[2..].iter().zip([
            "5 The document does not",
            "6 This is the goods' barcode",
            "7 This is a case",
            "8 This does not look",
        ]) {
            assert_has(remark, words);
        }
    }
    assert_eq!(state(), ["2 1 1 1 2 1 false", "2 1 1 0 7 6 true", "0 0 0 1 - - -"]);
    assert_eq!(
        server.lines(id, "codes?state=missing", "row marking/code"),
        [format!("1 {two}"), format!("2 {bottle}")]
    );
    assert_eq!(server.lines(id, "codes?state=extra", "row goods"), ["1 MILK", "3 TEA", "- -"]);
    assert_eq!(table(&server.api("intake/documents")["items"], "codes/confirmed codes/extra"), ["2 3"]);
    server.intake(&format!("scan 1 {}", extras[0])).fails(1, "1 extra");

    server.work(id, "unscan", json!({"code": two})).is(409, "has not been scanned");
    server.work(id, "unscan", json!({"code": extras[0]})).is(200, r#""confirmed":2,"missing":2,"extra":2"#);
    assert_eq!(server.lines(id, "codes?state=extra", "row"), ["3", "-"]);
    server.just(id, "unscan").is(200, r#""confirmed":0,"missing":4,"extra":0"#);
}

#[test]
fn a_scan_is_reduced_to_its_identification_code_however_the_scanner_gives_it() {
    let server = desk("");
    let shoes = code(MILK, "Ab,c;d\"e/f?gH");
    let milk = code(MILK, "5aB7kQ");
    let beer = code(MILK, "5aB7kQx");
    let id = server
        .load(&upd(1, [row("Молоко", 4).codes("КИЗ", &[&shoes, &milk, &beer, "00000020000004abcdefg"])]));
    let signed = |separator: &str| {
        format!("{shoes}{separator}91EE06{separator}92{}=", "Ab+/".repeat(22).get(..87).unwrap())
    };
    let separators = ["\u{1D}", "", " ", "<GS>", "{GS}", "\\u001d", "_x001D_", "␝", "↔"];
    let others = [
        format!("]d2{}\r\n", signed("\u{1D}")),
        format!("\u{1D}{milk}\u{1D}93Zk4d"),
        format!("è{milk}93Zk4d"),
        format!("{milk}1726123193Zk4d"),
        format!("{beer}93Zk4d"),
        format!("(01){MILK}(21)5aB7kQ(93)Zk4d"),
        format!("01{MILK}21ФибсжвЭу.а,пР\u{1D}93Ял4в"),
        "00000020000004abcdefgACW.k8Zq".to_owned(),
    ];
    for scan in separators.map(signed).into_iter().chain(others) {
        assert_eq!(pick(&server.scan(id, scan.clone()).json(), COUNTS), "1 0 0 0", "{scan}");
        server.just(id, "unscan").is(200, "");
    }
    server.scan(id, code(MILK, "5Ab7Kq\u{1D}93zK4D")).is(200, "Caps Lock").is(200, r#""extra":0}"#);
    server.scan(id, code(MILK, "zzzzzz\u{1D}93Zk4d")).is(200, r#""extra":1}"#);
    assert_eq!(server.lines(id, "codes?state=extra", "marking/code"), [code(MILK, "zzzzzz")]);
    assert!(!server.intake("export codes 1 --table").ok().contains('\u{1D}'));
}

#[test]
fn a_file_of_scans_is_read_as_it_is_saved() {
    let server = desk("");
    let codes = [code(MILK, "Ab,c;d\"e/f?gH"), code(MILK, "5aB7kQ")];
    let id = server.load(&upd(1, [row("Молоко", 2).codes("КИЗ", &codes)]));
    let [one, two] = &codes;
    let quoted = format!("\"{}\u{1D}93abcd\"", codes[0].replace('"', "\"\""));
    let files = [
        utf16(&format!("{one}\r\n\r\n{two}\r\n")),
        format!("\u{FEFF}{one}\r{two}").into_bytes(),
        cp1251(&format!("Приёмка\n№;Код маркировки;Товар\n1;{quoted};Молоко\n;;\n2;{two};Молоко\n")),
        format!("{quoted},1\n{two},1").into_bytes(),
        format!("{one}\t1\n{two}\t1").into_bytes(),
        json!(codes).to_string().into_bytes(),
        json!({"codes": codes}).to_string().into_bytes(),
        server.get("/api/v1/intake/documents/1/codes?as=xlsx").bytes,
        server.get("/api/v1/intake/documents/1/codes?as=csv").bytes,
    ];
    for file in files {
        server.folder.write("scans", &file);
        assert_has(&server.intake("scan 1 --file scans").ok(), "2 confirmed, 0 repeated, 0 extra, 0 refused");
        server.just(id, "unscan").is(200, "");
    }
    server.scan(id, "Код\n\n").is(422, "no code here");
    server.scan(id, "1,02E+25").is(422, "no code here");
    server.scan(id, "[\"a\", 1]").is(422, "array of strings");
}
