//! Sending, answering, retrying and cancelling; the sandbox's page; explaining a signature.

use serde_json::json;

use crate::support::*;

fn sample(visitor: &mut Visitor, kind: &str) -> String {
    let page = visitor.get(&format!("/try?kind={kind}")).text;
    unescaped(page.split_once("required>").unwrap().1.split_once("</textarea>").unwrap().0)
}

#[test]
fn each_kinds_sample_goes_each_way() {
    let server = Server::quick("");
    let mut visitor = server.visitor();
    for kind in KINDS.into_iter().chain(["permit"]) {
        for way in ["direct", "in", "out"] {
            let xml = sample(&mut visitor, kind).replace('\n', "\r\n");
            let page = visitor.post("/try", &[("kind", kind), ("way", way), ("xml", &xml)]);
            if way == "direct" {
                page.says(200, &["Response Accepted"]);
                visitor.post("/try", &[("kind", kind), ("xml", &xml)]).says(200, &["Response Repeat"]);
            } else {
                let (role, state) = if way == "in" {
                    ("responder", if kind == "permit" { "waiting" } else { "answered" })
                } else {
                    ("requester", "answered")
                };
                page.is(200, "");
                let exchange = server.finds(&format!("kind={kind}&role={role}&state={state}"));
                visitor
                    .get(&format!("/exchanges/{}", exchange["id"]))
                    .says(200, &["Timeline", "ЭП-СМЭВ holds"]);
            }
        }
    }
    for (way, status) in [("direct", 200), ("in", 422), ("out", 422)] {
        let page = visitor.post("/try", &[("way", way), ("xml", &edit(NOTICE, "2016-07-08", "then"))]);
        page.is(status, "<mark class=\"error\">ДатаОткрСч=").is(status, "Примерёв&lt;");
    }
}

#[test]
fn a_trial_never_goes_to_a_hub_that_is_not_the_services_own_sandbox() {
    let hub = Server::quick(ALONE);
    let server = Server::quick(&hub.invitation(&hub.origin, "1.3", &["BANK"]));
    for way in ["in", "out"] {
        server.visitor().post("/try", &[("way", way), ("xml", NOTICE)]).says(400, &["is not the sandbox"]);
    }
    assert_eq!(server.total("exchanges"), 0);
}

#[test]
fn an_operator_answers_retries_and_cancels() {
    let server = Server::quick("");
    let mut visitor = server.visitor();
    let waiting = |id: String| server.reaches(&server.finds(&format!("message_id={id}")), "waiting");
    let [first, second, third] = [(); 3].map(|()| waiting(server.tester_asks("BANK", PERMIT)));
    let status = [("with", "status"), ("client_id", "s"), ("code", "3"), ("description", "Смотрим")];
    visitor.post("/exchanges/1/answer", &status).says(200, &["is being sent", "Status 3 Смотрим"]);
    let wrong = edit(GRANTED, "17", "много");
    visitor
        .upload("/exchanges/1/answer", &[("client_id", "a"), ("content", &wrong)], &[])
        .says(422, &["line 1", &wrong]);
    for _ in 0..2 {
        visitor
            .upload(
                "/exchanges/1/answer",
                &[("client_id", "a"), ("content", GRANTED)],
                &[("акт; 1.txt", b"act")],
            )
            .is(200, "");
    }
    assert_eq!(
        column(&server.reaches(&first, "answered")["messages"], "type"),
        ["request", "status", "response"]
    );
    let page = visitor.get("/exchanges/1");
    assert!(!page.says(200, &["акт; 1.txt", "CMS holds", "ЭП-ОВ holds"]).text.contains("id=\"answer\""));
    let file = visitor
        .get(&unescaped(page.values("href").iter().find(|link| link.contains("attachments")).unwrap()));
    assert_has(file.is(200, "act").header("Content-Disposition"), "%3B%201.txt");

    visitor
        .post("/exchanges/2/answer", &[("with", "rejection"), ("client_id", "r"), ("code", "NO_DATA")])
        .says(422, &["A description is needed"]);
    visitor
        .post(
            "/exchanges/2/answer",
            &[("with", "rejection"), ("client_id", "r"), ("code", "NO_DATA"), ("description", "Нет")],
        )
        .is(200, "");
    server.reaches(&second, "rejected");
    visitor.post("/exchanges/2/cancel", &[]).says(409, &["already over"]);
    visitor.post("/exchanges/3/cancel", &[]).says(200, &["The exchange is cancelled", "Retry now"]);
    server.reaches(&third, "cancelled");

    visitor
        .post(
            "/sandbox",
            &[("action", "fault"), ("fault", "AccessDenied"), ("ms", "5"), ("method", "SendRequest")],
        )
        .says(200, &["Answer with a fault AccessDenied SendRequest"]);
    let sent = server.reaches(
        &server.submit(json!({"client_id": "q", "content": PERMIT, "eol": "2090-01-01T00:00:00Z"})),
        "failed",
    );
    visitor
        .post("/exchanges/4/retry", &[("eol", "2091-01-01T12:30")])
        .says(200, &["tried again", "01.01.2091 12:30:00"]);
    server.reaches(&sent, "answered");
}

#[test]
fn the_sandbox_shows_its_queues_and_takes_a_script() {
    let server = Server::quick("");
    let mut visitor = server.visitor();
    visitor
        .post("/sandbox", &[("do", "notices"), ("count", "3"), ("to", "TESTER")])
        .says(200, &["TESTER may call unsigned 3 0 0", "FNS → TESTER"]);
    visitor.post("/sandbox", &[("do", "notices"), ("count", "0")]).says(422, &["from 1 to 1000"]);
    visitor
        .post("/sandbox", &[("action", "delay"), ("ms", "7"), ("participant", "TESTER"), ("times", "2")])
        .says(200, &["7 ms any TESTER 2 1"]);
    visitor.post("/sandbox", &[("action", "duplicate"), ("method", "Ack")]).says(422, &["Only a Get"]);
    visitor.post("/sandbox", &[("do", "clear")]).says(200, &["cleared"]);
    assert_eq!(server.api("sandbox/script"), json!([]));
}

#[test]
fn a_pasted_envelope_is_explained() {
    let server = Server::quick("");
    let signed = server.folder.signed_by(
        &server.keys("BANK"),
        hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", PERMIT)),
        &[],
    );
    let mut visitor = server.visitor();
    for (envelope, verdict) in [
        (signed.replace('\n', "\r\n"), "The mathematics hold, but the signer was not checked"),
        (edit(&signed, "Чайка", " Чайка "), "the envelope was indented after signing, or the signer trimmed"),
        (edit(&signed, "Чайка", "Утка"), "The hashed bytes"),
        ("<a>".to_owned(), "The check failed"),
    ] {
        visitor.upload("/signature", &[("envelope", &envelope)], &[]).says(200, &[verdict]);
    }
    visitor.upload("/signature", &[], &[("envelope.xml", signed.as_bytes())]).says(200, &["ЭП-ОВ holds"]);
    visitor.upload("/signature", &[], &[("", b"")]).says(400, &["Paste an envelope"]);
}
