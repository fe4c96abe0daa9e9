//! One answer leaves, for the right request, and its bytes are kept.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;

/// Passes every call on, and loses the replies to this method for as long as the flag is set.
fn losing(hub: &Server, method: &'static str) -> (Mock, Arc<AtomicBool>) {
    let is_losing = Arc::new(AtomicBool::new(true));
    let origin = hub.origin.clone();
    let flag = is_losing.clone();
    let relay = Mock::start(move |call| {
        let reply = call.forward(&origin);
        if call.method() == method && flag.load(Ordering::SeqCst) { None } else { reply }
    });
    (relay, is_losing)
}

fn bytes(server: &Server, exchange: &Value, message: usize, part: &str) -> Answer {
    let message = &exchange["messages"][message]["id"];
    server.get(&format!("/api/v1/exchanges/{}/messages/{message}/{part}", exchange["id"]))
}

#[test]
fn an_answer_with_another_requests_ids_is_refused() {
    let server = Server::quick("hub.manual_kinds = ['*']");
    let taken = server.is_asked(&server, NOTICE, "waiting");
    let answer = |request: &str, document: &str| {
        server.act(&taken, "answers", notice_answer("a", request, document, "01"))
    };
    answer(&guid(2), NOTICE_ID).is(422, "The answer has the ИдЗапрос");
    answer(NOTICE_ID, &guid(2)).is(422, "has no such document");
    answer(&NOTICE_ID.to_uppercase(), &NOTICE_ID.to_uppercase()).is(201, "");

    let batch = server.is_asked(&server, &residence_request("1", &(fact("a") + &fact("b"))), "waiting");
    server.act(&batch, "answers", notice_answer("b", "1", "c", "01")).is(422, "has no such document");
    server.act(&batch, "answers", notice_answer("b", "1", "b", "01")).is(201, "");
    server.reaches(&batch, "answered");
    assert_eq!(
        Vec::from_iter(all(&server, "residence-facts?").iter().map(|each| &each["code"])),
        [&json!("01"), &Value::Null]
    );
}

#[test]
fn while_the_hub_may_hold_an_answer_no_other_is_taken() {
    let hub = Server::quick(ALONE);
    let (relay, is_losing) = losing(&hub, "SendResponse");
    let bank = Server::quick(&format!(
        "hub.manual_kinds = ['*']\n{}",
        hub.invitation(&relay.origin(), "1.3", &["BANK"])
    ));
    let taken = bank.is_asked(&hub, NOTICE, "waiting");
    bank.act(&taken, "answers", notice_answer("a", NOTICE_ID, NOTICE_ID, "01")).is(201, "");
    bank.reaches(&taken, "retrying");
    until(|| bank.act(&taken, "cancel", json!({})), |answer| answer.status == 200);
    bank.act(&taken, "answers", rejection("b")).is(409, "The hub may hold the earlier answer");
    let page = bank.visitor().get("/exchanges/1");
    assert!(!page.says(200, &["The hub may hold this message"]).text.contains("id=\"answer\""));

    is_losing.store(false, Ordering::SeqCst);
    bank.act(&taken, "retry", json!({})).is(200, "");
    assert_eq!(bank.reaches(&taken, "answered")["flags"], json!(["receipt_lost"]));
    assert_eq!(
        (hub.tester_gets(), hub.total("sandbox/messages?recipient=TESTER")),
        (vec!["01".to_owned()], 1)
    );
}

#[test]
fn an_answer_that_the_hub_surely_lacks_may_be_replaced() {
    let server = Server::quick("hub.manual_kinds = ['*']");
    let taken = server.is_asked(&server, NOTICE, "waiting");
    server.script(json!({"action": "fault", "fault": "AccessDenied", "method": "SendResponse"}));
    server.act(&taken, "answers", notice_answer("a", NOTICE_ID, NOTICE_ID, "01")).is(201, "");
    assert!(!has_flag(&server.reaches(&taken, "failed"), "receipt_lost"));
    server.act(&taken, "answers", rejection("b")).is(201, "");
    server.reaches(&taken, "rejected");
    assert_eq!(server.get("/api/v1/messages/1/response").values("КодОбр"), [""; 0]);
}

#[track_caller]
fn has_the_hubs_envelope_and_no_receipt(agency: &Server, hub: &Server, sent: &Value) {
    let taken = hub.get(&format!("/api/v1/sandbox/messages/{}", string(&sent["message_id"])));
    assert!(bytes(agency, sent, 0, "envelope").is(200, "").bytes == taken.is(200, "").bytes);
    assert_eq!(
        (&sent["flags"], &sent["messages"][0]["receipt_lost"]),
        (&json!(["receipt_lost"]), &json!(true))
    );
    bytes(agency, sent, 0, "receipt").is(404, "");
}

#[test]
fn after_retries_and_a_crash_the_stored_envelope_is_the_one_that_the_hub_took() {
    // Nobody answers, since an answer would end the retries.
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['TESTER']"));
    let (relay, is_losing) = losing(&hub, "SendRequest");
    let mut agency = Server::quick(&hub.invitation(&relay.origin(), "1.3", &["AGENCY"]));
    let sent = agency.ask("1", PERMIT);
    until(|| relay.calls("SendRequest").len(), |&count| count >= 2);
    agency.crash_and_restart();
    is_losing.store(false, Ordering::SeqCst);
    has_the_hubs_envelope_and_no_receipt(&agency, &hub, &agency.reaches(&sent, "sent"));
}

#[test]
fn a_request_that_is_answered_without_a_receipt_keeps_its_envelope() {
    let hub = Server::quick(ALONE);
    let (relay, _) = losing(&hub, "SendRequest");
    let agency = Server::quick(&hub.invitation(&relay.origin(), "1.3", &["AGENCY"]));
    let sent = agency.reaches(&agency.ask("1", PERMIT), "answered");
    has_the_hubs_envelope_and_no_receipt(&agency, &hub, &sent);
}

#[test]
fn each_envelope_that_may_have_arrived_is_kept() {
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['TESTER']"));
    let (relay, is_losing) = losing(&hub, "SendRequest");
    let agency = Server::quick(&hub.invitation(&relay.origin(), "1.3", &["AGENCY"]));
    let sent = agency.reaches(&agency.ask("1", PERMIT), "retrying");
    until(|| agency.act(&sent, "cancel", json!({})), |answer| answer.status == 200);
    // Another EOL needs another signature.
    agency.act(&sent, "retry", json!({"eol": "2099-01-01T00:00:00Z"})).is(200, "");
    until(|| relay.calls("SendRequest").pop().unwrap().call.text(), |call| call.contains("2099-01-01"));
    is_losing.store(false, Ordering::SeqCst);
    let sent = agency.reaches(&sent, "sent");
    let calls = relay.calls("SendRequest");
    assert_eq!(sent["messages"][0]["earlier_envelopes"], 1);
    assert!(bytes(&agency, &sent, 0, "attempts/1").bytes == calls[0].call.body);
    assert!(bytes(&agency, &sent, 0, "envelope").bytes == calls.last().unwrap().call.body);
}
