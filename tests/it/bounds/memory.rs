use std::io::Read;

use serde_json::json;

use crate::support::*;

/// Work on a body of 400 KB then runs alone, and a reply of over 1 MiB waits in a file.
const SMALL_BUDGET: &str = "limits.memory_bytes = 8388608\n";

#[test]
fn json_of_many_small_values_is_refused_unparsed_and_a_documents_values_do_not_count() {
    let server = Server::quick("");
    let many = vec![json!({}); 50_000];
    server
        .post("/ws/send", "application/json", json!({"data": many}).to_string())
        .is(400, "at most 50000 values");
    server
        .post_json("exchanges", json!({"client_id": "1", "attachments": many}))
        .is(422, "at most 50000 values");
    let refused =
        server.post_json("exchanges", json!({"client_id": "1", "kind": "permit", "data": {"Лодка": many}}));
    assert!(refused.status == 422 && !refused.text.contains("50000 values"), "{refused:?}");
}

#[test]
fn large_bodies_that_come_together_take_turns_and_give_their_shares_back() {
    let server = Server::quick(SMALL_BUDGET);
    std::thread::scope(|scope| {
        for number in 0..12 {
            let server = &server;
            let call = client_request("BANK", &number.to_string(), "", &carrying(PERMIT, &[]))
                + &" ".repeat(400_000);
            scope.spawn(move || {
                until(|| server.ws(&call), |answer| answer.status != 503).is(200, "MessageId").status
            });
        }
    });
    until(|| server.total("exchanges?state=answered"), |&count| count == 12);
    until(|| server.metric("smev_memory_taken_bytes"), |&bytes| bytes == Some(0.0));
}

#[test]
#[cfg(debug_assertions)]
fn work_that_gets_no_share_is_told_to_come_again_and_small_work_goes_on() {
    let server = Server::with_faults(Folder::new(), SMALL_BUDGET);
    server.soap("uvsmertfl", NOTICE).codes();
    server.soap("uvsmertfl", &large_notice(2, 400_000)).codes();
    server.folder.write("store.hang", "");
    std::thread::scope(|scope| {
        let first = scope.spawn(|| server.soap("uvsmertfl", &large_notice(3, 400_000)));
        let refused = until(|| server.get("/api/v1/death-notices/2"), |answer| answer.status != 200);
        assert_eq!(refused.is(503, "limits.memory_bytes").header("Retry-After"), "1");
        assert_eq!(server.api("death-notices/1")["request_id"], NOTICE_ID);
        server.folder.remove("store.hang");
        assert_eq!(first.join().unwrap().codes(), ["01"]);
    });
    assert_eq!(server.api("death-notices/2")["request_id"], guid(2));
}

#[test]
#[cfg(target_os = "linux")]
fn readers_that_stall_hold_no_share_and_are_cut_off() {
    let server = Server::with_config(&format!("{SMALL_BUDGET}limits.body_seconds = 2"));
    let body = envelope(SOAP11, "", NOTICE) + &" ".repeat(10_000_000);
    server.post("/soap/uvsmertfl", "text/xml", body.clone()).codes();
    let readers: Vec<_> = (0..4)
        .map(|_| {
            let mut reader = server.begin("GET /api/v1/messages/1/request", "", b"");
            let mut status = [0; 12];
            reader.read_exact(&mut status).unwrap();
            assert_eq!(&status, b"HTTP/1.1 200");
            assert!(server.metric("smev_memory_taken_bytes") < Some(100_000.0));
            reader
        })
        .collect();
    assert!(server.get("/api/v1/messages/1/request").text == body);
    until(|| server.metric("smev_http_large_replies"), |&count| count == Some(0.0));
    for mut reader in readers {
        let mut rest = Vec::new();
        let _ = reader.read_to_end(&mut rest);
        assert!(rest.len() < body.len());
    }
}

#[test]
fn a_list_of_large_items_is_streamed_whole() {
    let server = Server::with_config(SMALL_BUDGET);
    for number in 1..=7 {
        server.soap("uvsmertfl", &large_notice(number, 300_000)).codes();
    }
    let list = server.get("/api/v1/death-notices?limit=6");
    assert_eq!(list.header("Transfer-Encoding"), "chunked");
    let singles = Vec::from_iter((2..=7).rev().map(|id| server.api(&format!("death-notices/{id}"))));
    assert!(list.json() == json!({"items": singles, "total": 7, "cursor": "2"}));

    let leased = server.post("/api/v1/inbox/lease?limit=7", "", "");
    assert_eq!(leased.header("Transfer-Encoding"), "chunked");
    let leased = leased.json();
    assert_eq!(column(&leased["items"], "lease").len(), 7);
    assert!(leased["items"][6]["message"]["data"]["UVSMERTFLRequest"] == singles[0]["data"]);
    assert_eq!(server.api("inbox")["items"].as_array().unwrap().len(), 7);
}

#[test]
fn a_page_of_the_console_ends_early_at_large_records_and_the_next_goes_on() {
    let server = Server::start();
    for number in 1..=4 {
        server
            .post(
                "/soap/uvsmertfl",
                "text/xml",
                envelope(SOAP11, "", &notice(number)) + &" ".repeat(5_000_000),
            )
            .codes();
    }
    let mut visitor = server.visitor();
    assert_eq!(visitor.get("/death-notices").rows().len(), 2);
    assert_eq!(visitor.all_rows("/death-notices?"), [4, 3, 2, 1].map(|id| format!("/death-notices/{id}")));
    assert_eq!(visitor.get("/death-notices/export?as=csv").text.matches("40817810000000000101").count(), 4);
}

#[test]
fn only_so_many_idle_connections_are_kept_alive() {
    let server = Server::with_config("limits.header_seconds = 600");
    let is_kept = |stream: &mut std::net::TcpStream| {
        let mut answer = [0; 1000];
        let size = stream.read(&mut answer).unwrap();
        !String::from_utf8_lossy(&answer[..size]).contains("connection: close")
    };
    let mut kept = Vec::new();
    for _ in 0..600 {
        let mut stream = server.begin("GET /healthz", "", b"");
        if is_kept(&mut stream) {
            kept.push(stream);
        }
    }
    assert!((500..=512).contains(&kept.len()), "{}", kept.len());
}
