//! Who read or changed what.

use serde_json::json;

use super::GUARDED;
use crate::support::*;

#[test]
fn the_trail_names_who_did_what_and_who_was_refused() {
    let mut server = Server::quick(&format!("{GUARDED}{PAIR}"));
    let core = server.new_token("core", "--role application,operator,monitor");
    let auditor = server.new_token("auditor", "--role auditor");
    server.get("/api/v1/death-notices").is(401, "");
    server.token = Some(core);
    server.soap("uvsmertfl?system=BANK", NOTICE).codes();
    let read =
        send(server.get_request("/api/v1/death-notices?inn=960067051717").header("X-Request-Id", "case-17"));
    assert_eq!(read.header("X-Request-Id"), "case-17");
    server.post_json("exchanges", json!({"client_id": "1", "system": "BANK", "content": PERMIT})).is(201, "");
    server.gets("OFFICE", "");
    // The item is confirmed just after the reply. Unlike a read, a look at the metrics leaves no trace.
    let office_inbox = r#"smev_queue_depth{system="OFFICE",queue="inbox"}"#;
    until(|| server.metric(office_inbox), |&depth| depth == Some(0.0));
    server.find("BANK", "REQUEST_BY_REQUEST", "1").is(200, "Чайка");
    server.act(&json!({"id": 3}), "cancel", json!({})).is(200, "");
    server.get("/api/v1/audit").is(403, "auditor");

    server.token = Some(auditor);
    let line = |entry: &serde_json::Value| {
        ["who", "action", "subject"].map(|key| string(&entry[key])).join(" ").replace("/api/v1/", "")
    };
    let trail: Vec<_> = all(&server, "audit?").iter().rev().map(line).collect();
    let expected = [
        "(unknown) refused death-notices",
        "core submit messages/1",
        "core read death-notices?inn=960067051717",
        "core send exchanges/2",
        "core take exchanges/3",
        "core confirm exchanges/3",
        "core read exchanges/2",
        "core cancel exchanges/3",
        "core refused audit",
    ];
    assert_has(&trail[0], "(command line) grant core?roles=[\"application\",\"operator\",\"monitor\"]");
    assert_eq!(trail[2..], expected);
    let counts = [
        "correlation=case-17",
        "subject=/api/v1/exchanges/3",
        "who=auditor&action=read&to=2020-01-01T00:00:00+03:00",
        "action=grant",
    ];
    assert_eq!(counts.map(|query| server.total(&format!("audit?{query}"))), [1, 3, 0, 2]);
    assert_eq!(server.total("audit?who=auditor"), 5);
}

#[test]
fn what_cannot_be_recorded_is_not_shown() {
    let mut server = Server::with_config(GUARDED);
    server.token = Some(server.new_token("core", "--role application"));
    server.soap("uvsmertfl", NOTICE).codes();
    server.folder.sql().batch_execute("ALTER TABLE audit RENAME TO elsewhere").unwrap();
    server.get("/api/v1/death-notices").is(503, "unavailable");
    server.soap("uvsmertfl", &notice(2)).is(503, "unavailable");
}
