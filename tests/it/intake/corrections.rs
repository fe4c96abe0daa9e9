//! A corrected УПД takes the place of its original.

use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

fn revised(revision: usize, rows: impl Into<Vec<Row>>) -> Upd {
    Upd { revision, is_transfer: true, ..upd(1, rows) }
}

fn states(server: &Server) -> Vec<String> {
    let mut all =
        table(&server.api("intake/documents")["items"], "id state supersedes superseded_by receipt/code");
    all.reverse();
    all
}

#[test]
fn a_correction_keeps_the_matches_and_scans_that_still_apply_and_shows_what_changed() {
    let server = stocked_server("");
    let [a, b, c, d] = ["aaaaaa", "bbbbbb", "cccccc", "dddddd"].map(|serial| code(MILK, serial));
    let original = [
        row("Молоко", 3).codes("КИЗ", &[&a, &b, &c]),
        row("Мешок", 1).with("КодТов='7'"),
        row("Сумка", 1).with("КодТов='8'"),
        row("Чай", 1),
    ];
    let old = server.load(&revised(0, original));
    for row in [2, 3] {
        server.work(old, "match", json!({"row": row, "goods": "BAG"})).is(200, "");
    }
    server.scan(old, [&*a, &b, &d].join("\n")).is(200, r#""extra":1"#);
    let corrected = [
        row("Мешок белый", 1).with("КодТов='7'"),
        row("Сумка", 1).with("КодТов='9'"),
        row("Молоко", 2).codes("КИЗ", &[&a, &d]),
        row("Вода", 1),
    ];
    server.offer("", revised(1, corrected).bytes()).is(201, "It corrects document 1.");
    assert_eq!(states(&server), ["1 superseded - 2 -", "2 live 1 - -"]);
    assert_eq!(
        server.lines(2, "rows", "goods/code matched_by"),
        ["BAG manual", "- -", "MILK marking", "WATER name"]
    );
    let scans = [format!("{a} confirmed"), format!("{d} confirmed"), format!("{b} extra")];
    assert_eq!(server.lines(2, "codes", "marking/code state"), scans);
    let changes = table(&server.upd(2)["changes"], "message");
    let expected = [
        "Total net 600.00 → 500.00",
        "Total tax 120.00 → 100.00",
        "Total gross 720.00 → 600.00",
        &format!("Marking codes removed: 2 ({b} {c})"),
        &format!("Marking codes added: 1 ({d})"),
        "Row 4, Чай: removed",
        "Row 1, Мешок белый: name Мешок → Мешок белый",
        "Row 2, Сумка: seller's code 8 → 9",
        "Row 3, Молоко: quantity 3 → 2; sum 360.00 → 240.00",
        "Row 4, Вода: added",
    ];
    assert_eq!(changes, expected);
    for answer in [server.just(old, "draft"), server.just(old, "link"), server.scan(old, c)] {
        answer.is(409, "work with document 2");
    }
    assert_has(&server.intake("show 2").ok(), "* Row 3, Молоко: quantity 3 → 2");
    assert_eq!(server.intake("list --live").ok().lines().count(), 1);
    server.visitor().get("/upd/2").says(200, &["Correction 1", "What was corrected", "quantity 3 → 2"]);
    server.visitor().get("/upd/1").says(200, &["Superseded", "Open the correction"]);
}

#[test]
fn only_a_later_revision_of_the_same_invoice_supersedes_in_whatever_order_they_come() {
    let server = stocked_server("");
    let tea = |revision: usize| revised(revision, [row("Чай", revision + 1)]);
    for each in [tea(3), tea(0), tea(1), Upd { sellers: vec![TRADER], ..tea(4) }, Upd { number: 2, ..tea(4) }]
    {
        server.load(&each);
    }
    let expected =
        ["1 live 3 - -", "2 superseded - 1 -", "3 superseded - 1 -", "4 live - - -", "5 live - - -"];
    assert_eq!(states(&server), expected);
    let twin = server.load(&Upd { recipient: "2ZZ-other", ..tea(3) });
    assert_eq!(pick(&server.upd(twin), "state warnings"), "live [duplicate]");
}

#[test]
fn a_receipt_follows_the_correction_and_the_accounting_system_is_told() {
    let server = stocked_server("");
    let news = || server.news("code draft withdrawn update_reason total_gross upd_state");
    server.just(server.load(&revised(0, [row("Чай", 3)])), "draft").is(200, "");
    server.load(&revised(1, [row("Чай", 2)]));
    assert_eq!(news(), ["draft-1 true - corrected 240.00 live"]);

    // A row has no goods, so the draft cannot be filled in anew.
    let third = server.load(&revised(2, [row("Иное", 1)]));
    assert_eq!(news(), ["draft-1 false true corrected 240.00 -"]);
    assert_eq!(pick(&server.upd(third), "warnings"), "[draft_withdrawn]");
    server.work(third, "match", json!({"row": 1, "goods": "BAG"})).is(200, "");
    server.just(third, "draft").is(200, r#""warnings":[]"#);
    assert_eq!(news(), ["draft-1 true - corrected 120.00 live"]);

    // The accounting system took the first draft, and knows nothing of what followed.
    let posted = "code,date,unit,partner,total_gross,replaces,updated\nR,14.09.2026,SHOP,P,360,draft-1,";
    server.import("receipts", posted).is(200, "");
    assert_eq!(news(), ["R false - corrected 360.00 live"]);
    server.import("receipts", format!("{posted}false")).is(200, "");
    assert_eq!(news(), [""; 0]);
    let last = server.load(&revised(3, [row("Чай", 3)]));
    assert_eq!(news(), ["R false - corrected 360.00 live"]);
    assert_eq!(pick(&server.upd(last), "receipt/code receipt/totals_agree receipt/updated"), "R true true");

    server.just(third, "restore").is(409, "document 4, is neither refused nor annulled");
    server.intake("delete 4").ok();
    server.intake("restore 3").ok();
    assert_eq!(states(&server), ["1 superseded - 2 -", "2 superseded 1 3 -", "3 live 2 - -"]);
}
