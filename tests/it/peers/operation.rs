//! A webhook and the metrics as others' libraries read them, and a disk that fills up.

use serde_json::json;

use crate::support::*;

#[test]
#[ignore = "needs Python with standardwebhooks and prometheus-client"]
fn the_webhooks_signature_and_the_metrics_are_read_by_their_own_libraries() {
    let hook = Mock::start(|_| Some(Http::reply(200, "text/plain", "")));
    let secret = "whsec_c2VzYW1lIHNlc2FtZSBzZXNhbWUgc2VzYW1l";
    let server = Server::quick(&format!("webhook = {{ url = '{}', secret = '{secret}' }}", hook.origin()));
    server.notes(&server.ask("1", PERMIT), "handed_over");
    let call = &hook.passages()[0].call;
    let verify = |body: &str| {
        let headers =
            ["id", "timestamp", "signature"].map(|name| call.header(&format!("webhook-{name}")).unwrap());
        run(server
            .folder
            .write("body", body)
            .python("observers")
            .args(["webhook", "body", secret])
            .args(headers))
    };
    assert_eq!(verify(&call.text()).ok(), "received\n");
    verify(&edit(&call.text(), "BANK", "BUNK")).fails(1, "No matching signature");

    let page = server.get("/metrics").text;
    let printed =
        run(server.folder.write("metrics", &page).python("observers").args(["metrics", "metrics"])).ok();
    assert_eq!(printed.lines().count(), page.matches("# TYPE").count());
    for family in [
        "smev_queue_depth gauge 9",
        "smev_hub_calls counter",
        "smev_connector_up gauge 1",
        "smev_database_up gauge 1",
    ] {
        assert_has(&printed, family);
    }
}

#[test]
#[ignore = "needs Linux and prlimit"]
fn on_a_full_disk_nothing_is_acknowledged_and_the_service_recovers() {
    let hub = Server::quick(&format!("{ALONE}sandbox.ack_seconds = 2"));
    let folder = Folder::new().on(Database::Sqlite);
    let relay = Mock::relay(&hub);
    let invitation = hub.invitation(&relay.origin(), "1.3", &["BANK"]);
    let mut bank = Server::start_in(
        folder,
        &format!(
            "{QUICK}access.allow_direct = true\nfolders = {{ path = 'box', settle_ms = 20 }}\n{invitation}"
        ),
    );
    bank.restart_for_a_full_disk();
    let limit = |bytes: &str| limit_files(bank.process.id(), bytes).ok();
    bank.soap("uvsmertfl", &notice(1)).codes();
    limit("4096");

    let request = client_request("BANK", "1", "", &carrying(&passport_request("p", PASSPORT), &[]));
    hub.post_json("sandbox/notices", json!({})).is(201, "");
    bank.folder.write("box/BANK/OUT/1.xml", &request);
    let upload = bank.post("/api/v1/attachments", "application/octet-stream", vec![0; 10_000]);
    for answer in [bank.soap("uvsmertfl", &notice(2)), bank.ws(&request), bank.get("/readyz"), upload] {
        assert_eq!((answer.status, answer.header("Retry-After")), (503, "1"));
    }
    until(|| bank.metric("smev_connector_failures_total"), |&count| count > Some(3.0));
    assert_eq!(
        (bank.metric("smev_database_up"), bank.total("messages"), relay.calls("Ack").len()),
        (Some(0.0), 1, 0)
    );
    assert_eq!((bank.get("/healthz").status, bank.folder.list("box/BANK/OUT").len()), (200, 1));

    limit("unlimited");
    bank.get("/readyz").is(200, "");
    assert_eq!(bank.soap("uvsmertfl", &notice(2)).codes(), ["01"]);
    until(|| bank.total("exchanges?state=answered"), |&total| total == 2);
    assert_eq!(bank.total("death-notices"), 3);
}
