//! When a draft is made, and when it goes.

use serde_json::json;

use super::fixtures::*;
use super::upd::*;

#[test]
fn unscanned_codes_need_a_confirmation_of_their_number() {
    let server = stocked_server("");
    let codes = ["aaaaaa", "bbbbbb", "cccccc"].map(|serial| code(MILK, serial));
    let id = server.load(&upd(1, [row("Молоко", 3).codes("КИЗ", &codes)]));
    server.intake("draft 1").fails(1, "unscanned or missing: 3");
    server.scan(id, codes[0].clone()).is(200, "");
    server.work(id, "draft", json!({"missing": 3})).is(409, "--missing 2");
    assert_eq!(server.news("code"), [""; 0]);
    server.intake("draft 1 --missing 2").ok();
    assert_eq!(server.news("code missing_codes"), ["draft-1 2"]);
    server.just(id, "unlink").is(200, "");
    server.scan(id, codes.join("\n")).is(200, "");
    server.just(id, "draft").is(200, "");
    assert_eq!(server.news("code missing_codes"), ["draft-1 -"]);
}

#[test]
fn a_draft_goes_when_it_is_parted_from_its_document() {
    let server = stocked_server("");
    server.import("receipts", "code,date,unit,partner\nR,14.09.2026,SHOP,P").is(200, "");
    let id = server.load(&upd(1, [row("Чай", 2)]));
    for command in ["unlink 1", "discard draft-1", "delete 1"] {
        server.just(id, "draft").is(200, "");
        assert_eq!(server.news("code upd_state"), ["draft-1 live"]);
        server.intake(command).ok();
        assert_eq!(table(&server.directory("receipts"), "code"), ["R"], "{command}");
    }
    server.intake("discard R").fails(1, "is not a draft");
    server.import("receipts", "code,date,unit,partner,draft\nstray,14.09.2026,SHOP,P,true").is(200, "");
    assert_eq!(server.news("code"), [""; 0]);
    server.visitor().post("/upd/directories", &[("discard", "stray")]).says(200, &["P → SHOP"]);
    assert_eq!(table(&server.directory("receipts"), "code"), ["R"]);
}

#[test]
fn an_overwritten_documents_draft_is_withdrawn_until_it_is_made_again_or_acknowledged() {
    let server = stocked_server("");
    let tea = upd(1, [row("Чай", 2)]);
    let news = || server.news("code draft withdrawn updated update_reason");
    server.just(server.load(&tea), "draft").is(200, "");
    let stale = server.directory("receipts").to_string();
    server.offer("?overwrite=true", tea.bytes()).is(201, "");
    server.import("receipts", stale).is(200, "");
    assert_eq!(news(), ["draft-1 false true true overwritten"]);
    assert_eq!(server.lines(2, "receipts", "code"), [""; 0]);
    server.just(2, "draft").is(200, "");
    assert_eq!(news(), ["draft-1 true - true overwritten"]);

    server.offer("?overwrite=true", tea.bytes()).is(201, "");
    server
        .import("receipts", "code,date,unit,partner,withdrawn,updated\ndraft-1,14.09.2026,SHOP,P,true,false")
        .is(200, "");
    assert_eq!(news(), [""; 0]);
    server.import("receipts?replace=true", "[]").is(200, r#""removed":1"#);
}

#[test]
fn a_draft_follows_its_rows_when_they_are_matched_anew() {
    let server = stocked_server("");
    let id = server.load(&upd(1, [row("Иное", 2)]));
    let news = || server.news("code draft update_reason rows/0/goods");
    server.work(id, "match", json!({"row": 1, "goods": "BAG"})).is(200, "");
    server.just(id, "draft").is(200, "");
    server.just(id, "rematch").is(200, "");
    assert_eq!(news(), ["draft-1 true - BAG"]);
    server.work(id, "match", json!({"row": 1, "goods": "TEA"})).is(200, r#""rows_agree":true"#);
    assert_eq!(news(), ["draft-1 true rematched TEA"]);
    server.work(id, "match", json!({"row": 1})).is(200, "draft_withdrawn");
    assert_eq!(news(), ["draft-1 false rematched TEA"]);
}
