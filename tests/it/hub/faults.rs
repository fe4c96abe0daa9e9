//! What the participant makes of the hub's faults, lost replies and redeliveries.

use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};

use crate::support::*;

fn fault(name: &str, times: u32) -> Value {
    json!({"action": "fault", "fault": name, "method": "SendRequest", "times": times})
}

#[test]
fn a_passing_fault_is_retried_under_the_same_id() {
    let server = Server::quick("");
    for name in ["SMEVFailure", "DestinationOverflow", "QuoteLimitExceeded"] {
        server.script(fault(name, 2));
        let sent = server.ask(name, PERMIT);
        let done = server.notes(&sent, "acknowledged");
        assert_eq!((&done["message_id"], &done["messages"][0]["attempts"]), (&sent["message_id"], &json!(3)));
        let put_off = &done["timeline"][1];
        assert_eq!((&put_off["event"], &put_off["times"]), (&json!("put_off"), &json!(2)));
        assert_has(string(&put_off["detail"]), name);
    }
}

#[test]
fn the_pause_before_a_retry_doubles() {
    let hub = Server::quick(ALONE);
    let relay = Mock::relay(&hub);
    let settings = hub.invitation(&relay.origin(), "1.3", &["BANK"]);
    let bank = Server::with_config(&format!("hub.retry_min_ms = 100\n{NO_LIMITS}{settings}"));
    hub.script(fault("SMEVFailure", 4));
    bank.notes(&bank.ask("1", NOTICE), "sent");
    let pauses: Vec<_> =
        relay.calls("SendRequest").windows(2).map(|pair| (pair[1].at - pair[0].at).as_millis()).collect();
    // Each may be shortened by a quarter.
    assert!(
        pauses.len() == 4 && pauses.iter().zip([74, 149, 299, 599]).all(|(&pause, least)| pause >= least),
        "{pauses:?}"
    );
}

#[test]
fn a_lasting_fault_is_given_up_and_can_be_retried_by_hand() {
    let server = Server::quick("");
    for name in [
        "AccessDenied",
        "InvalidContent",
        "SignatureVerificationFault",
        "EndOfLifeReached",
        "RecipientIsNotFound",
    ] {
        server.script(fault(name, 1));
        let failed = server.reaches(&server.ask(name, PERMIT), "failed");
        assert_has(string(&failed["problem"]), name);
        assert_eq!(failed["messages"][0]["attempts"], 1);
        server.act(&failed, "retry", json!({})).is(200, "");
        assert_eq!(server.notes(&failed, "acknowledged")["message_id"], failed["message_id"]);
        server.act(&failed, "retry", json!({})).is(409, "nothing to retry");
    }
}

#[test]
fn already_sent_is_success_on_a_retry_only() {
    let server = Server::quick("sandbox.routes.permit = ['AGENCY']");
    server.script(json!({"action": "drop_reply", "method": "SendRequest"}));
    assert_eq!(
        events(&server.reaches(&server.ask("1", PERMIT), "sent")),
        ["queued", "put_off", "sent_before"]
    );
    assert_eq!(server.total("sandbox/messages"), 1);

    server.script(fault("MessageIsAlreadySent", 1));
    assert_has(string(&server.reaches(&server.ask("2", PERMIT), "failed")["problem"]), "first attempt");
}

#[test]
fn a_stale_id_is_replaced_and_still_finds_its_exchange() {
    let server = Server::quick("");
    server.script(fault("StaleMessageId", 1));
    let sent = server.ask("1", PERMIT);
    let done = server.reaches(&sent, "answered");
    let renewal =
        done["timeline"].as_array().unwrap().iter().find(|event| event["event"] == "new_id").unwrap();
    let (old, new) = string(&renewal["detail"]).split_once(" → ").unwrap();
    assert!(old != new && done["message_id"] == new);
    assert_eq!(server.finds(&format!("message_id={old}"))["id"], sent["id"]);
}

#[test]
fn a_reply_that_is_too_late_is_retried() {
    let server = Server::quick("hub.timeout_seconds = 2\nsandbox.routes.permit = ['AGENCY']");
    server.script(json!({"action": "delay", "ms": 20000, "method": "SendRequest"}));
    let sent = server.notes(&server.ask("1", PERMIT), "sent_before");
    assert_has(string(&sent["timeline"][1]["detail"]), "No reply from the hub");
}

#[test]
fn a_cancelled_request_is_not_sent_until_it_is_retried() {
    let server = Server::quick("");
    server.script(fault("SMEVFailure", 100_000));
    let sent = server.reaches(&server.ask("1", PERMIT), "retrying");
    // It is refused while an attempt is in flight.
    until(|| server.act(&sent, "cancel", json!({})), |answer| answer.status == 200);
    send(CLIENT.delete(format!("{}/api/v1/sandbox/script", server.origin))).is(204, "");
    server.reaches(&server.ask("2", PERMIT), "answered");
    assert_eq!(
        (&server.again(&sent)["state"], server.total("sandbox/messages?recipient=FNS")),
        (&json!("cancelled"), 1)
    );
    server.act(&sent, "retry", json!({})).is(200, "");
    server.reaches(&sent, "answered");
}

#[test]
fn a_redelivery_has_no_second_effect() {
    let steps = [
        json!({"action": "duplicate", "method": "GetRequest"}),
        json!({"action": "fault", "fault": "TargetMessageIsNotFound", "method": "Ack"}),
    ];
    for step in steps {
        let server = Server::quick("sandbox.ack_seconds = 1");
        server.script(step);
        server.tester_asks("BANK", NOTICE);
        let taken = server.notes(&server.finds("state=answered"), "delivered_again");
        server.drains("BANK");
        assert_eq!(column(&taken["messages"], "type"), ["request", "response"]);
        let totals = ["exchanges", "messages", "death-notices", "sandbox/messages?recipient=TESTER"];
        assert_eq!(totals.map(|path| server.total(path)), [1; 4]);
    }
}

#[test]
fn an_ack_that_fails_is_sent_again() {
    let server = Server::quick("");
    server.script(json!({"action": "fault", "fault": "SMEVFailure", "method": "Ack", "times": 2}));
    server.tester_asks("BANK", NOTICE);
    let taken = server.notes(&server.finds("state=answered"), "acknowledged");
    assert_has(&taken["timeline"].to_string(), "Ack: SMEVFailure");
    assert_eq!(server.api("sandbox/messages?recipient=BANK")["items"][0]["deliveries"], 1);
}

/// A bank whose gateway fails from the first call of this method until the lock is set.
fn behind_a_failing_gateway(hub: &Server, from: &'static str) -> (Server, Mock, Arc<OnceLock<()>>) {
    let origin = hub.origin.clone();
    let has_failed = OnceLock::new();
    let is_up = Arc::new(OnceLock::new());
    let gate = is_up.clone();
    let gateway = Mock::start(move |call| {
        if call.method() == from {
            has_failed.get_or_init(|| ());
        }
        match (has_failed.get(), gate.get()) {
            (Some(()), None) => Some(Http::reply(502, "text/html", "<html><h1>Bad Gateway</h1><br></html>")),
            _ => call.forward(&origin),
        }
    });
    (Server::quick(&hub.invitation(&gateway.origin(), "1.3", &["BANK"])), gateway, is_up)
}

fn shows_the_gateways_error(bank: &Server) {
    until(|| bank.api("hub")["systems"][0]["problem"].to_string(), |problem| problem.contains("HTTP 502"));
}

#[test]
fn a_gateways_page_is_quoted_and_outlived() {
    let hub = Server::quick(ALONE);
    let (bank, _gateway, is_up) = behind_a_failing_gateway(&hub, "SendRequest");
    let sent = bank.reaches(&bank.ask("1", PERMIT), "retrying");
    assert_has(string(&sent["problem"]), "HTTP 502 reply: <html><h1>Bad Gateway");
    shows_the_gateways_error(&bank);
    is_up.set(()).unwrap();
    bank.reaches(&sent, "answered");
    until(|| bank.api("hub"), |hub| hub["systems"][0]["problem"].is_null());
}

#[test]
fn a_request_made_while_the_hub_is_down_goes_when_it_is_back() {
    let hub = Server::quick(ALONE);
    let (bank, gateway, is_up) = behind_a_failing_gateway(&hub, "GetRequest");
    until(|| gateway.calls("GetRequest").len(), |&polls| polls > 5);
    let asked = bank.ask("1", PERMIT);
    shows_the_gateways_error(&bank);
    is_up.set(()).unwrap();
    bank.reaches(&asked, "answered");
}
