//! Marking codes, and reconciling them with scans.

use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

const COUNTS: &str = "confirmed repeated extra refused";
const PALLET: &str = "00120000000000000018";

#[test]
fn a_code_gives_its_goods_and_how_many_pieces_it_stands_for() {
    let server = stocked_server("");
    let codes = [
        (code(MILK, "5aB7kQ"), "item MILK 1"),
        (format!("(01){MILK}(21)a(b)cd(17)270200"), "item MILK 1"),
        (code(MILK, "5aB7kR17261231"), "item MILK 1"),
        (code(MILK, "5aB7kS70032701151200"), "item MILK 1"),
        (code(WATER, "abcdefg93wxyz"), "item WATER 1"),
        ("00000020000004x-<3Ab;ACW.".into(), "tobacco_pack TOBACCO 1"),
        ("00000020000004abcdefg".into(), "tobacco_pack TOBACCO 1"),
        ("010200000000005321abcdefg8005146300".into(), "tobacco_block TOBACCO 10"),
        (code("02900000000018", "aaaaaaaaaaaaa"), "opening_stock - 1"),
        (format!("02{SIX_WATERS}373"), "batch WATER 18"),
        (PALLET[2..].into(), "transport - -"),
        (format!("01{SIX_WATERS}1727010110A1"), "transport WATER 6"),
        ("RU-430302-AAA1234567".into(), "fur - 1"),
        ("свой код".into(), "unknown - 1"),
    ];
    let (codes, expected): (Vec<_>, Vec<_>) = codes.into_iter().unzip();
    let id = server
        .load(&upd(1, [row("Иное", 1).codes("КИЗ", &codes), row("Молоко", 1).codes("КИЗ", &codes[..1])]));
    assert_eq!(server.lines(id, "codes", "marking/sort goods quantity"), expected);
    assert_eq!(server.lines(id, "rows", "warnings")[0], "[codes_disagree,unknown_code]");
    assert_has(&server.upd(id).to_string(), "the repeats are not counted: 1 in all");
    assert_eq!(pick(&server.scan(id, codes.join("\n")).json(), COUNTS), "14 0 0 0");
}

#[test]
fn scans_are_confirmed_missing_or_extra_by_row_with_packs_counted() {
    let server = stocked_server("");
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
fn an_extra_code_is_kept_without_its_check_code() {
    let server = stocked_server("");
    let id = server.load(&upd(1, [row("Молоко", 1).codes("КИЗ", &[code(MILK, "5aB7kQ")])]));
    server.scan(id, code(MILK, "zzzzzz\u{1D}93Zk4d")).is(200, r#""extra":1}"#);
    assert_eq!(server.lines(id, "codes?state=extra", "marking/code"), [code(MILK, "zzzzzz")]);
    assert!(!server.intake("export codes 1 --table").ok().contains('\u{1D}'));
}

#[test]
fn a_file_of_scans_is_read_as_it_is_saved() {
    let server = stocked_server("");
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
