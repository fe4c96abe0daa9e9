use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

fn tea(number: usize) -> Upd {
    upd(number, [row("Чай", 2)])
}

fn offered(server: &Server, id: u64, range: &str) -> Vec<String> {
    let mut codes = server.lines(id, &format!("receipts{range}"), "code");
    codes.sort();
    codes
}

#[test]
fn the_sellers_receipts_in_the_buyers_open_units_within_five_days_are_offered() {
    let server = stocked_server("");
    let receipts = "code,kind,date,unit,partner,accepted
        early,,08.09.2026,SHOP,P,
        first,,09.09.2026,SHOP,P,1
        last,,19.09.2026,HQ,P,0
        late,,20.09.2026,SHOP,P,
        closed,,14.09.2026,OLD,P,
        north,,14.09.2026,NORTH,P,
        depot,,14.09.2026,DEPOT,P,
        other,,14.09.2026,SHOP,Q,
        moved,transfer,14.09.2026,SHOP,DEPOT,
        returned,return,14.09.2026,SHOP,SOUTH,
        bought,supply,14.09.2026,SHOP,DEPOT,";
    server.import("receipts", receipts).is(200, "The directory partners has no code \\\"DEPOT");
    let id = server.load(&tea(1));
    assert_eq!(offered(&server, id, ""), ["first", "last"]);
    assert_eq!(offered(&server, id, "?from=01.09.2026&to=2026-09-10"), ["early", "first"]);
    assert_eq!(
        offered(&server, server.load(&Upd { consignees: vec![BRANCH], ..tea(2) }), ""),
        ["first", "last", "north"]
    );
    assert_eq!(offered(&server, server.load(&Upd { sellers: vec![SISTER], ..tea(3) }), ""), ["moved"]);
    assert_eq!(
        offered(&server, server.load(&Upd { sellers: vec![SISTER], shippers: vec![BRANCH], ..tea(4) }), ""),
        ["moved", "returned"]
    );
    for code in ["closed", "north", "other", "moved", "none"] {
        server.work(id, "link", json!({"receipt": code})).is(422, "among the receipts from the seller");
    }
    server.work(id, "link", json!({"receipt": "late"})).is(200, r#""receipt":{"code":"late""#);
}

#[test]
fn the_best_is_suggested_and_is_linked_unasked_only_when_it_is_clear() {
    let server = stocked_server("");
    let id = server.load(&tea(7));
    let cases = [
        ("a,14.09.2026,,,,\nb,12.09.2026,№ 007,,,", "b true true"),
        ("a,14.09.2026,70.0,,,\nb,12.09.2026,7.0,,,", "b true true"),
        ("a,14.09.2026,7.5,,,\nb,12.09.2026,\"7,00\",,,", "b true true"),
        ("a,14.09.2026,,,,240\nb,12.09.2026,,,н-7,", "b true true"),
        ("a,14.09.2026,7,,,\nb,14.09.2026,7,14.09.2026,,", "b true true"),
        ("a,14.09.2026,,,,240.00\nb,14.09.2026,,,,241", "a true true"),
        ("a,13.09.2026,,,,240", "a true false"),
        ("a,14.09.2026,8,,,240", "a true false"),
        ("a,14.09.2026,7,,,240\nb,15.09.2026,7,,,240", "a false false"),
        ("a,14.09.2026,,14.09.2026,,", "a false false"),
    ];
    for (rows, first) in cases {
        let rows: String = rows.lines().map(|row| format!("\nSHOP,P,{row}")).collect();
        server
            .import(
                "receipts?replace=true",
                format!(
                    "unit,partner,code,date,invoice_number,invoice_date,waybill_number,total_gross{rows}"
                ),
            )
            .is(200, "");
        assert_eq!(server.lines(id, "receipts", "code best clear")[0], first, "{rows}");
        if first.ends_with("true") {
            server.just(id, "link").is(200, &format!(r#""receipt":{{"code":"{}""#, &first[..1]));
        } else {
            server.just(id, "link").is(409, "No receipt clearly fits");
        }
        server.just(id, "unlink").is(200, r#""receipt":null"#);
    }
}

#[test]
fn loading_links_only_if_it_is_set_to_and_a_receipt_has_one_document() {
    for (setting, linked) in [("", "-"), ("intake.auto_link = true", "R")] {
        let server = stocked_server(setting);
        server.import("receipts", "code,date,unit,partner,total_gross\nR,14.09.2026,SHOP,P,240").is(200, "");
        let [first, second] = [1, 2].map(|number| server.load(&tea(number)));
        assert_eq!([first, second].map(|id| pick(&server.upd(id), "receipt/code")), [linked, "-"]);
        server.intake("unlink 1").ok();
        server.intake("link 1 R").ok();
        server.work(second, "link", json!({"receipt": "R"})).is(409, "linked to the УПД 1");
        server.work(first, "link", json!({"receipt": "R"})).is(409, "unlink it first");
        assert!(offered(&server, second, "").is_empty());
        server.intake("unlink 1").ok();
        assert_has(&server.intake("receipts 2").ok(), "← fits");
    }
}

#[test]
fn totals_and_rows_are_compared_whenever_either_side_changes() {
    let server = stocked_server("");
    let id = server.load(&upd(1, [row("Чай", 1), row("Молоко", 2), row("Чай", 3), row("Иное", 1)]));
    let import = |rows: &str| {
        let rows: String = rows.split(' ').map(|row| format!("\nR,17,14.09.2026,SHOP,P,{row}")).collect();
        server
            .import("receipts", format!("code,number,date,unit,partner,goods,quantity,gross{rows}"))
            .is(200, "");
    };
    let verdict = || {
        table(
            &server.api("intake/documents")["items"],
            "receipt/totals/gross receipt/totals_agree receipt/rows_agree receipt/other_goods",
        )
        .concat()
    };
    import("TEA,4,480 MILK,1,120 BAG,1,120");
    server.work(id, "link", json!({"receipt": "R"})).is(200, r#""number":"17","date":"2026-09-14""#);
    assert_eq!(verdict(), "720.00 false false [BAG]");
    assert_eq!(
        server.lines(id, "rows", "receipt/agrees receipt/quantity"),
        ["true 4", "false 1", "true 4", "false -"]
    );
    import("TEA,4,481 MILK,1,120 MILK,1,119 BAG,1,120");
    assert_eq!(
        (verdict(), server.lines(id, "rows", "receipt/agrees").concat()),
        ("840.00 true false [BAG]".into(), "false".repeat(4))
    );
    import("TEA,4,480 MILK,2,240 BAG,1,120");
    server.work(id, "match", json!({"row": 4, "goods": "BAG"})).is(200, "");
    assert_eq!(verdict(), "840.00 true true []");
    server.import("receipts?replace=true", "[]").is(200, r#""removed":0"#);
}

#[test]
fn a_draft_is_made_from_a_partner_once_every_row_is_matched() {
    let server = stocked_server("");
    server
        .just(server.load(&Upd { sellers: vec![SISTER], ..tea(1) }), "draft")
        .is(409, "only from a partner");
    let id = server.load(&Upd { consignees: vec![BRANCH], ..upd(2, [row("Чай", 2), row("Иное", 1)]) });
    server.just(id, "draft").is(409, "Row 2 has no goods");
    server.work(id, "match", json!({"row": 2, "goods": "BAG"})).is(200, "");
    server.just(id, "draft").is(422, "one of: BRANCH, HQ, NORTH, SHOP, SOUTH");
    server.work(id, "draft", json!({"unit": "OLD"})).is(422, "one of");
    assert_has(&server.intake("draft 2 --unit SOUTH").ok(), "receipt draft-2: agrees");
    server.just(id, "draft").is(409, "unlink it first");
    let draft = &server.directory("receipts?new=true")[0];
    assert_eq!(
        pick(
            draft,
            "kind accepted draft date unit partner invoice_number invoice_date waybill_number waybill_date total_gross"
        ),
        "supply false true 2026-09-14 SOUTH P 2 2026-09-14 Н-2 2026-09-13 360.00"
    );
    assert_eq!(
        table(&draft["rows"], "goods quantity price net tax gross"),
        ["TEA 2 100.00 200.00 40.00 240.00", "BAG 1 100.00 100.00 20.00 120.00"]
    );
    assert_eq!(draft["upd"], tea(2).id());

    for _ in 0..2 {
        server
            .import(
                "receipts",
                "code,date,unit,partner,total_gross,replaces\nR-9,15.09.2026,SOUTH,P,360,draft-2",
            )
            .is(200, "");
        assert_eq!(
            pick(&server.upd(id), "receipt/code receipt/draft receipt/totals_agree receipt/rows_agree"),
            "R-9 false true -"
        );
        assert_eq!(table(&server.directory("receipts"), "code"), ["R-9"]);
    }
    server
        .import("receipts", "code,date,unit,partner,replaces\nR-10,15.09.2026,SOUTH,P,R-9")
        .is(422, "not a draft");
}

#[test]
fn only_an_unlinked_document_is_archived_and_is_then_hidden_and_idle() {
    let server = stocked_server("");
    let id = server.load(&tea(1));
    server.just(id, "draft").is(200, "");
    server.just(id, "archive").is(409, "unlink it first");
    server.just(id, "unlink").is(200, "");
    server.intake("archive 1").ok();
    assert_eq!([server.total("intake/documents"), server.total("intake/documents?archived=true")], [0, 1]);
    assert_eq!(server.intake("list").ok(), "");
    assert_has(&server.intake("list --archived --search н-1").ok(), "archived");
    for action in ["link", "draft"] {
        server.just(id, action).is(409, "is archived");
    }
    server.intake("unarchive 1").ok();
    server.just(id, "draft").is(200, r#""code":"draft-1""#);
    assert_eq!(
        ["linked=true", "linked=false", "search=%25"]
            .map(|query| server.total(&format!("intake/documents?{query}"))),
        [1, 0, 0]
    );
}
