use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

fn guarded() -> Server {
    let mut server = Server::with_config(&format!(
        "sandbox.mode = 'off'\naccess.enabled = true\n{PARTICIPANT}system = 'SHOP'"
    ));
    server.token = Some(server.new_token("admin", "--role admin"));
    server.folder.write("in/note.txt", "");
    server.stock();
    server
}

#[test]
fn each_step_needs_its_role() {
    let mut server = guarded();
    let admin = server.token.clone();
    let marked = upd(1, [row("Чай", 1).codes("КИЗ", &[code(UNLISTED, "aaaaaa")])]);
    let id = server.load(&marked);
    let roles = [
        ("reader", "read"),
        ("operator", "read import run scan rematch unlink"),
        ("application", "read import run scan rematch unlink"),
        ("cataloguer", "read barcode"),
        ("archivist", "read archive unarchive"),
        ("sender", ""),
        ("admin --kind uvsmertfl", ""),
        (
            "admin --kind intake",
            "read import run scan rematch unlink barcode archive unarchive unaccept amend accept overwrite delete",
        ),
    ];
    for (index, (role, allowed)) in roles.into_iter().enumerate() {
        server.token = Some(server.new_token(&format!("user{index}"), &format!("--role {role}")));
        let mut answers = vec![
            ("read", server.get("/api/v1/intake/documents/1/rows")),
            ("import", server.import("partners", PARTNERS)),
            ("run", server.post("/api/v1/intake/runs", "", "")),
            ("scan", server.scan(id, code(UNLISTED, "aaaaaa"))),
        ];
        for action in ["rematch", "unlink", "barcode", "archive", "unarchive", "unaccept", "amend", "accept"]
        {
            answers.push((
                action,
                server.work(
                    id,
                    action,
                    if action == "barcode" { json!({"code": UNLISTED}) } else { json!({}) },
                ),
            ));
        }
        answers.push(("overwrite", server.offer("?overwrite=true", marked.bytes())));
        answers.push(("delete", send(server.request("DELETE", "/api/v1/intake/documents/2"))));
        let passed = answers.iter().filter(|(_, answer)| answer.status != 403).map(|(name, _)| *name);
        assert_eq!(passed.collect::<Vec<_>>().join(" "), allowed, "{role}");
    }
    server.token = admin;
    let trail = table(&server.api("audit?limit=500")["items"], "who action subject").join("\n");
    for words in [
        "admin load /api/v1/intake/documents/1",
        "user1 scan",
        "user3 barcode",
        "user4 archive",
        "user7 overwrite",
        "user7 delete",
    ] {
        assert_has(&trail, words);
    }
}

#[test]
fn a_document_is_accepted_and_is_amended_only_while_it_is_not() {
    let server = stocked_server("");
    let id = server.load(&upd(1, [row("Чай", 1)]));
    server.intake("amend 1 --invoice-number 2").fails(1, "take that off first");
    server.intake("unaccept 1").ok();
    server.just(id, "draft").is(409, "acceptance off");
    server.scan(id, code(MILK, "aaaaaa")).is(409, "acceptance off");
    server.intake("amend 1 --waybill-date never").fails(1, "not a date");
    server.intake("amend 1 --invoice-number 2 --waybill-date 12.09.2026").ok();
    server.intake("accept 1").ok();
    assert_eq!(
        pick(&server.upd(id), "invoice/number invoice/date waybill/number waybill/date accepted"),
        "2 2026-09-14 Н-1 2026-09-12 true"
    );
}

#[test]
fn a_confined_caller_has_only_its_own_units_and_their_buyers_documents() {
    let mut server = guarded();
    server
        .import("receipts", "code,date,unit,partner\nshop,14.09.2026,SHOP,P\nnorth,14.09.2026,NORTH,P")
        .is(200, "");
    let tea = |number: usize| upd(number, [row("Чай", 1)]);
    let [ours, theirs] = [Upd { consignees: vec![BRANCH], ..tea(1) }, Upd { buyers: vec![SISTER], ..tea(2) }]
        .map(|upd| server.load(&upd));
    let [north, shop] =
        ["NORTH", "SHOP"].map(|system| server.new_token(system, &format!("--role admin --system {system}")));
    server.token = Some(north);
    assert_eq!(table(&server.api("intake/documents")["items"], "id"), ["1"]);
    assert_eq!(table(&server.api("intake/documents?as=json")["items"], "id"), ["1"]);
    for part in ["", "/content", "/rows", "/codes?as=csv", "/receipts"] {
        server.get(&format!("/api/v1/intake/documents/{theirs}{part}")).is(404, "");
    }
    server.just(theirs, "archive").is(404, "");
    send(server.request("DELETE", "/api/v1/intake/documents/2")).is(404, "");
    server.import("goods", GOODS).is(403, "confined to systems");
    server.post("/api/v1/intake/runs", "", "").is(422, "that you may load");
    assert_eq!(
        (server.lines(ours, "receipts", "code"), table(&server.directory("receipts"), "code")),
        (vec!["north".to_owned()], vec!["north".to_owned()])
    );
    server.work(ours, "link", json!({"receipt": "shop"})).is(422, "permitted units");
    server.just(ours, "draft").is(200, r#""unit":"NORTH""#);
    server.token = Some(shop);
    server.just(ours, "unlink").is(403, "not permitted");
    assert!(server.run().is_empty());
}
