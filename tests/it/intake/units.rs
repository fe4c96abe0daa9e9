//! Packs and currencies.

use serde_json::json;

use super::fixtures::*;
use super::upd::*;

#[test]
fn packs_are_drafted_as_pieces_if_their_size_is_known_and_otherwise_in_their_own_unit() {
    let server = stocked_server("");
    let packs = [code(SIX_WATERS, "aaaaaa"), code(SIX_WATERS, "bbbbbb")];
    let rows = [
        row("Вода", 10).in_packs().field("штрихкод", "2000000000039"),
        row("Вода", 2).in_packs().codes("НомУпак", &packs),
        // The barcode of one bottle says nothing of the pack.
        row("Вода", 3).in_packs().field("штрихкод", "2000000000022"),
        row("Вода", 4).field("штрихкод", "2000000000039"),
    ];
    let id = server.load(&upd(1, rows));
    let shown = server.lines(id, "rows", "pack_size quantity_agrees warnings");
    assert_eq!(shown, ["6 - []", "6 true []", "- - []", "- - [pack_barcode]"]);
    server.work(id, "draft", json!({"missing": 2})).is(200, r#""rows_agree":true"#);
    let drafted = table(&server.directory("receipts")[0]["rows"], "quantity unit_code unit_name price");
    assert_eq!(
        drafted,
        ["60 796 шт 16.66666666667", "12 796 шт 16.66666666667", "3 778 упак 100.00", "4 796 шт 100.00"]
    );
    let exported = server.intake("export receipts --new --table").ok();
    server.import("receipts", exported).is(200, r#""unchanged":1"#);
}

#[test]
fn quantities_are_compared_in_the_receipts_unit() {
    let server = stocked_server("");
    let id = server.load(&upd(
        1,
        [row("Вода", 10).in_packs().field("штрихкод", "2000000000039"), row("Чай", 2).in_packs()],
    ));
    let cases = [
        ("WATER,60, TEA,2,", ["true", "true"]),
        ("WATER,10, TEA,2,778", ["false", "true"]),
        ("WATER,10,778 TEA,2,796", ["true", "false"]),
        ("WATER,60,796 TEA,2,166", ["true", "false"]),
    ];
    for (rows, expected) in cases {
        let rows: String = rows.split(' ').map(|row| format!("\nR,14.09.2026,SHOP,P,{row}")).collect();
        server
            .import("receipts", format!("code,date,unit,partner,goods,quantity,unit_code{rows}"))
            .is(200, "");
        server.just(id, "unlink").is(200, "");
        server.work(id, "link", json!({"receipt": "R"})).is(200, r#""other_goods":[]"#);
        assert_eq!(server.lines(id, "rows", "receipt/agrees"), expected, "{rows}");
    }
}

#[test]
fn dollars_are_not_compared_with_roubles() {
    let server = stocked_server("intake.auto_link = true");
    let import = |currency: &str| {
        let head = "code,date,unit,partner,invoice_number,currency,goods,quantity,gross";
        server.import("receipts", format!("{head}\nR,14.09.2026,SHOP,P,1,{currency},TEA,2,240")).is(200, "");
    };
    import("");
    let id = server.load(&Upd { currency: "840", ..upd(1, [row("Чай", 2)]) });
    assert_eq!(server.lines(id, "receipts", "agrees differs clear"), ["[invoice_number] [currency] false"]);
    server.work(id, "link", json!({"receipt": "R"})).is(200, "");
    let verdict = || pick(&server.upd(id), "receipt/totals_agree receipt/rows_agree receipt/other_currency");
    assert_eq!(verdict(), "- - 643");
    server.visitor().get("/upd").says(200, &["240,00 USD", "another currency"]);
    import("840");
    assert_eq!(verdict(), "true true -");
    server.just(id, "unlink").is(200, "");
    server.just(id, "draft").is(200, r#""totals_agree":true"#);
    assert_eq!(server.news("currency total_gross"), ["840 240.00"]);
}
