use serde_json::json;

use super::fixtures::*;
use super::upd::*;

#[test]
fn a_partner_is_found_exactly_or_else_as_the_first_with_its_inn_that_is_no_branch() {
    let server = stocked_server("");
    let partners = "code,name,inn,kpp,parent,unavailable
        GONE,Gone,9600297896,960001001,,1
        ARM,Arm,9600297896,960002002,FIRST,
        FIRST,First,9600297896,960003003,,
        SECOND,Second,9600297896,960004004,,
        PERSON,Person,960067051717,960001001,,
        ONLY-ARM,Arm,9800949669,960002002,P,";
    server.import("partners?replace=true", partners).is(200, "");
    let kpps = ["960004004", "960002002", "960009009", "960001001"].map(|kpp| (STRANGER.0, kpp));
    for (number, (seller, found)) in kpps
        .into_iter()
        .chain([TRADER, SISTER])
        .zip(["SECOND false", "ARM false", "FIRST false", "FIRST false", "PERSON false", "SISTER true"])
        .enumerate()
    {
        let id = server.load(&Upd { sellers: vec![seller], ..upd(number, [row("Чай", 1)]) });
        assert_eq!(pick(&server.upd(id), "seller/matched/code seller/own"), found);
    }
    server
        .offer("", Upd { sellers: vec![("9800949669", "960001001")], ..upd(9, [row("Чай", 1)]) }.bytes())
        .is(422, "The seller");
}

#[test]
fn a_buyer_and_a_consignee_are_own_and_exact_and_only_the_buyer_must_be_found() {
    let server = stocked_server("");
    let plain = upd(1, [row("Чай", 1)]);
    for buyer in [(HQ.0, "980009009"), SUPPLIER] {
        server
            .offer("", Upd { buyers: vec![buyer], ..plain.clone() }.bytes())
            .is(422, "is not among the organisations");
    }
    let several = Upd {
        buyers: vec![BRANCH],
        shippers: vec![SISTER, SUPPLIER],
        consignees: vec![HQ, BRANCH],
        ..plain.clone()
    };
    assert_eq!(
        pick(
            &server.upd(server.load(&several)),
            "buyer/matched/code shipper/matched/code consignee/matched/code"
        ),
        "BRANCH SISTER HQ"
    );
    let unknown = Upd { number: 2, shippers: vec![STRANGER], consignees: vec![SUPPLIER], ..plain };
    server
        .offer("", unknown.bytes())
        .is(201, "The shipper ООО «960001001»")
        .is(201, "The consignee ООО «970001001»");
    assert_eq!(pick(&server.upd(2), "shipper/matched consignee/matched"), "- -");
    server.import("partners", "code,name,inn\nN,New,9600297896").is(200, "");
    assert!(!server.just(2, "rematch").is(200, r#""code":"N""#).text.contains("The shipper"));
}

#[test]
fn a_rows_barcode_is_its_free_field_or_else_its_code_if_that_is_an_ean() {
    let server = stocked_server("");
    let coded = |code: &str| row("Иное", 1).with(&format!("КодТов='{code}'"));
    let rows = [
        coded("2000000000015").field("ШтрихКод", "2000000000046"),
        coded("2000000000015"),
        coded("20000004"),
        coded("02000000000022"),
        coded("2000000000016"),
        row("Иное", 1).with("ГТИН='02000000000046'"),
    ];
    assert_eq!(
        server.lines(server.load(&upd(1, rows)), "rows", "barcode goods/code"),
        [
            "2000000000046 TEA",
            "2000000000015 MILK",
            "20000004 TOBACCO",
            "02000000000022 WATER",
            "- -",
            "02000000000046 TEA"
        ]
    );
}

#[test]
fn goods_are_sought_by_marking_barcode_material_code_and_name_in_that_order() {
    let server = stocked_server("");
    server
        .import("goods", "code,name,barcode\nA,Двойник,12345\nB,Двойник,12345")
        .is(200, "have the barcode 12345 too");
    let by_material = row("Пакет", 1).field("код_материала", "TEA");
    let by_barcode = by_material.clone().field("штрихкод", "2000000000022");
    let rows = [
        by_barcode.clone().codes("КИЗ", &[code(MILK, "aaaaaa")]),
        by_barcode,
        by_material,
        row("Пакет", 1),
        row("пакет", 1),
        row("Молоко", 1).field("код_материала", "MILK").codes("КИЗ", &[code(MILK, "bbbbbb")]),
        row("Иное", 2).codes("КИЗ", &[code(WATER, "cccccc"), code(MILK, "dddddd")]),
        row("Чай", 1).codes("КИЗ", &[code(UNLISTED, "eeeeee")]),
        row("Двойник", 1).field("штрихкод", "12345"),
    ];
    assert_eq!(
        server.lines(server.load(&upd(1, rows)), "rows", "goods/code matched_by warnings"),
        [
            "MILK marking [ways_disagree]",
            "WATER barcode [ways_disagree]",
            "TEA material_code [ways_disagree]",
            "BAG name []",
            "- - [unmatched]",
            "MILK marking []",
            "WATER marking [codes_disagree]",
            "TEA name [unknown_barcode]",
            "- - [unmatched]",
        ]
    );
    server
        .get("/api/v1/intake/documents/1/rows")
        .is(200, "by marking code MILK, by barcode WATER, by material code TEA, by name BAG");
    assert_eq!(pick(&server.upd(1), "rows unmatched_rows row_warnings"), "9 2 7");
}

#[test]
fn a_manual_match_is_remembered_as_manual() {
    let server = stocked_server("");
    let id = server.load(&upd(1, [row("Иное", 1), row("Новое", 1)]));
    server.work(id, "match", json!({"row": 1, "goods": "NONE"})).is(422, "No goods have");
    server.work(id, "match", json!({"row": 3, "goods": "TEA"})).is(422, "There is no row 3");
    server.intake("match 1 --row 1 --goods 2000000000046").ok();
    server.import("goods", "code,name\nX,Иное\nY,Новое").is(200, "");
    server.intake("match 1").ok();
    assert_eq!(
        server.lines(id, "rows", "goods/code matched_by warnings"),
        ["TEA manual [ways_disagree]", "Y name []"]
    );
    server.work(id, "match", json!({"row": 1})).is(200, "");
    assert_eq!(server.lines(id, "rows", "goods/code matched_by")[0], "X name");
}

#[test]
fn units_rates_and_countries_are_matched_if_they_can_be() {
    let server = stocked_server("");
    server
        .import(
            "classifiers",
            "list,code,name\nunit,796,Штука\nvat,20,Основная\ncountry,31,Азербайджан\ncountry,796,Острова",
        )
        .is(200, "");
    let id = server.load(&upd(1, [row("Чай", 1).customs(&[("031", "1"), ("156", "2")])]));
    assert_eq!(
        server.lines(
            id,
            "rows",
            "unit/matched vat/matched customs/0/country/matched customs/1/country/matched warnings"
        ),
        ["Штука Основная Азербайджан - []"]
    );
}

#[test]
fn a_barcode_is_made_from_a_marking_code_but_not_from_one_of_opening_stock() {
    let server = stocked_server("");
    let opening = code("02900000000018", "aaaaaaaaaaaaa");
    server.import("goods", "code,name,barcode\nOLD,Старое,2900000000018").is(200, "");
    let id = server.load(&upd(
        1,
        [
            row("Чай", 4).codes("НомУпак", &[code(UNLISTED, "bbbbbb")]),
            row("Иное", 1).codes("КИЗ", &[&opening]),
        ],
    ));
    assert_eq!(
        server.lines(id, "rows", "goods/code listed_quantity warnings"),
        ["TEA - [unknown_barcode]", "- 1 [unmatched]"]
    );
    server.work(id, "barcode", json!({"code": opening, "goods": "TEA"})).is(409, "opening stock");
    server.work(id, "barcode", json!({"code": MILK})).is(422, "no marking code with the GTIN");
    server.work(id, "barcode", json!({"code": UNLISTED, "pack_size": "0"})).is(422, "above zero");
    server.intake(&format!("barcode 1 {} --pack-size 4", code(UNLISTED, "bbbbbb"))).ok();
    server.work(id, "barcode", json!({"code": UNLISTED})).is(409, "already have");
    assert_eq!(
        server.lines(id, "rows", "matched_by listed_quantity quantity_agrees warnings")[0],
        "marking 4 true []"
    );
    // It outlives an import that does not know it yet, and is then the accounting system's own.
    server.import("goods?replace=true", GOODS).is(200, "");
    assert_eq!(
        table(&server.directory("goods?new=true"), "code barcodes/1/barcode barcodes/1/pack_size"),
        ["TEA 2000000000060 4"]
    );
    server.import("goods", "code,name,barcode\nTEA,Чай,2000000000060").is(200, "");
    assert_eq!(server.directory("goods?new=true"), json!([]));
}
