use crate::support::*;

#[test]
#[cfg(debug_assertions)]
fn a_worker_that_panics_or_hangs_is_shown_and_then_goes_on() {
    let server =
        Server::with_faults(with_kinds(), &format!("{QUICK}schemas = 'xsd'\nlimits.stall_seconds = 2"));
    for fault in ["messages.panic", "messages.hang"] {
        server.folder.write(fault, "");
        let is_stalled = |answer: &Answer| answer.status == 503 && answer.text.contains("messages");
        until(|| server.get("/readyz"), is_stalled).is(503, "make no progress");
        server.visitor().get("/").says(200, &["A worker makes no progress: messages"]);
        assert_eq!(server.metric("smev_worker_up{worker=\"messages\"}"), Some(0.0));
        let exchange = server.ask(fault, PERMIT);
        server.folder.remove(fault);
        server.reaches(&exchange, "answered");
        until(|| server.get("/readyz").status, |&status| status == 200);
    }
    assert!(server.metric("smev_worker_panics_total{worker=\"messages\"}") > Some(0.0));
    server.visitor().get("/").says(200, &["A worker has gone on after a panic: messages"]);
    let log = server.log();
    assert!(log.contains("a panic has ended") && !log.contains("an injected panic"), "{log}");
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_in_the_writer_fails_its_requests_and_the_next_are_stored() {
    let server = Server::with_faults(Folder::new(), "");
    server.folder.write("store.panic", "");
    for _ in 0..10 {
        assert_eq!(server.soap("uvsmertfl", NOTICE).status, 503);
    }
    assert_eq!(server.get("/readyz").status, 503);
    server.folder.remove("store.panic");
    assert_eq!(server.soap("uvsmertfl", NOTICE).header("X-Message-State"), "accepted");
    server.get("/readyz").is(200, "ready");
}

#[test]
#[cfg(unix)]
fn a_hangup_does_not_stop_the_service() {
    let mut server = Server::start();
    server.signal("HUP");
    assert_eq!(server.soap("uvsmertfl", NOTICE).codes(), ["01"]);
    server.ask_to_stop();
    assert!(server.process.wait().unwrap().success());
}
