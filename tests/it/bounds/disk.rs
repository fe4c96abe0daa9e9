use serde_json::json;

use crate::intake::fixtures::table;
use crate::support::*;

fn on_sqlite(config: &str) -> Server {
    Server::start_in(Folder::new().on(Database::Sqlite), config)
}

/// The size of the store, without its free pages.
fn stored_bytes(server: &Server) -> u64 {
    server.folder.smev(&["db", "backup", "sized.db"]).ok();
    let size = server.folder.size("sized.db");
    server.folder.remove("sized.db");
    size
}

fn post_junk(server: &Server, junk: &str) -> String {
    server.post("/soap/uvsmertfl", "text/xml", junk).is(500, "Fault").header("X-Message-Id").to_owned()
}

#[test]
fn of_a_large_refused_body_the_start_the_size_and_the_digest_are_kept() {
    let server = Server::start();
    server.soap("uvsmertfl", NOTICE).codes();
    let conflict = envelope(SOAP11, "", &large_notice(1, 400_000));
    for body in [format!("x{}", "я".repeat(200_000)), conflict] {
        let id = post_junk(&server, &body);
        let message = server.api(&format!("messages/{id}"));
        let digest: String = openssl::sha::sha256(body.as_bytes()).map(|byte| format!("{byte:02x}")).concat();
        assert_eq!(message["request_is_whole"], false);
        assert_eq!(
            [&message["request_bytes"], &message["request_sha256"]],
            [&json!(body.len()), &json!(digest)]
        );
        let start = server.get(&format!("/api/v1/messages/{id}/request")).text;
        assert!(body.starts_with(&start) && (262_141..=262_144).contains(&start.len()));
        server.visitor().get(&format!("/messages/{id}")).says(200, &["Only the start"]);
    }
    let id = post_junk(&server, "small");
    assert_eq!(server.api(&format!("messages/{id}"))["request_is_whole"], true);
}

#[test]
fn equal_refused_bodies_and_repeats_are_stored_once() {
    let server = on_sqlite("");
    let junk = noise(1, 200_000);
    let padded = |seed| format!("{NOTICE}<!--{}-->", noise(seed, 200_000));
    server.soap("uvsmertfl", &padded(2)).codes();
    post_junk(&server, &junk);
    let before = stored_bytes(&server);
    for seed in 3..13 {
        post_junk(&server, &junk);
        assert_eq!(server.soap("uvsmertfl", &padded(seed)).header("X-Message-State"), "repeated");
    }
    assert!(stored_bytes(&server) < before + 100_000);
    for id in [2, 7, 12] {
        assert!(server.get(&format!("/api/v1/messages/{id}/request")).text == junk);
    }
}

#[test]
fn new_refusals_push_out_the_oldest_and_nothing_else() {
    let server = Server::with_config("limits.refused_bytes = 500000");
    let junk = |seed| format!("<a ИНН='9700139406'>{}", noise(seed, 200_000));
    let first = post_junk(&server, &junk(0));
    server.soap("uvsmertfl", NOTICE).codes();
    let ids: Vec<_> = (1..10).map(|seed| post_junk(&server, &junk(seed))).collect();
    // Each takes about 150,000 bytes once it is packed.
    assert_eq!(server.total("messages?state=refused"), 3);
    server.get(&format!("/api/v1/messages/{first}")).is(404, "");
    assert!(server.get(&format!("/api/v1/messages/{}/request", ids[6])).text == junk(7));
    assert_eq!(server.visitor().get("/journal?q=9700139406").rows().len(), 3);
    assert_eq!(server.total("death-notices"), 1);
}

#[test]
fn callers_without_a_credential_push_only_their_own_entries_out_of_the_audit_trail() {
    let mut server = Server::with_config("access.enabled = true\nlimits.refused_bytes = 24576");
    let auditor = server.new_token("auditor", "--role auditor");
    server.token = Some(server.new_token("monitor", "--role monitor"));
    server.get("/api/v1/audit").is(403, "");
    server.token = None;
    for id in 1..=8 {
        server.get(&format!("/api/v1/messages/{id}")).is(401, "");
    }
    server.token = Some(auditor);
    let refused = table(&server.api("audit?action=refused")["items"], "who subject");
    let unknown = [8, 7, 6].map(|id| format!("(unknown) /api/v1/messages/{id}"));
    assert_eq!(refused[..3], unknown);
    assert_eq!(refused[3..], ["monitor /api/v1/audit"]);
}

#[test]
fn on_a_full_disk_nothing_is_taken_and_retention_gives_space_back() {
    let mut server = on_sqlite("");
    until(
        || server.folder.path("data/smev.reserve").metadata().map(|file| file.len()).ok(),
        |&size| size == Some(64 << 20),
    );
    for number in 1..=300 {
        let size = if number % 100 == 0 { 2_000_000 } else { 1000 };
        server
            .soap(
                "uvsmertfl",
                &edit(&notice(number), "<n:ФИО>", &format!("<!--{}--><n:ФИО>", noise(number, size))),
            )
            .codes();
    }
    server.stop();
    let before = server.folder.size("data/smev.db");
    let age = "UPDATE messages SET received_at = 0; UPDATE exchanges SET updated_at = 0";
    server.folder.sql().batch_execute(age).unwrap();
    // No disk has room for this reserve, so any disk is full.
    server.folder.write(
        "smev.toml",
        "retention = { days = 1, keep_unread = false, reserve_bytes = 9000000000000000000 }",
    );
    server.crash_and_restart();
    until(|| server.get("/readyz").status, |&status| status == 503);
    assert_eq!(server.soap("uvsmertfl", &notice(301)).is(503, "disk").header("Retry-After"), "1");
    server.visitor().get("/").says(200, &["The disk is nearly full"]);
    assert_eq!(server.folder.size("data/smev.reserve"), 0);
    assert!(before > 9_000_000);
    until(|| server.folder.size("data/smev.db"), |&size| size < 1_100_000);

    server.folder.write("smev.toml", "");
    server.crash_and_restart();
    assert_eq!(server.soap("uvsmertfl", &notice(301)).header("X-Message-State"), "accepted");
    assert_eq!(server.soap("uvsmertfl", &notice(7)).header("X-Message-State"), "repeated");
    server.folder.smev(&["doctor"]).ok();
}

#[test]
fn a_notice_through_the_hub_takes_less_room_than_its_envelopes_alone() {
    let hub = on_sqlite(ALONE);
    let bank = on_sqlite(&format!("{QUICK}{NO_LIMITS}{}", hub.invitation(&hub.origin, "1.3", &["BANK"])));
    let before = stored_bytes(&bank);
    hub.post_json("sandbox/notices", json!({"count": 40, "to": "BANK"})).is(201, "");
    until(|| bank.total("exchanges?state=answered"), |&count| count == 40);
    let each = (stored_bytes(&bank) - before) / 40;
    let exchange = bank.api("exchanges/1");
    let envelope = |index: usize, part: &str| {
        bank.get(&format!("/api/v1/exchanges/1/messages/{}/{part}", exchange["messages"][index]["id"]))
            .bytes
            .len() as u64
    };
    let envelopes = envelope(0, "envelope") + envelope(1, "envelope") + envelope(1, "receipt");
    assert!(each < envelopes * 3 / 4, "{each} of {envelopes}");
}
