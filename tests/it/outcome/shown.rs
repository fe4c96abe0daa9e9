//! The journal, the overview and the records show what a sender was really told.

use super::*;

const MANUAL: &str = "hub.manual_kinds = ['*']";

#[test]
fn a_request_that_the_application_answers_shows_the_answer_that_left_or_that_none_has() {
    let server = Server::quick(MANUAL);
    let [_, rejected, answered] =
        [1, 2, 3].map(|number| server.is_asked(&server, &notice(number), "waiting"));
    server.act(&rejected, "answers", rejection("r")).is(201, "");
    server.act(&answered, "answers", notice_answer("a", &guid(3), &guid(3), "07")).is(201, "");
    server.reaches(&rejected, "rejected");
    server.reaches(&answered, "answered");

    let expected = [("waiting", Value::Null), ("rejected", Value::Null), ("accepted", json!("07"))];
    for (id, (state, code)) in (1..).zip(expected) {
        let message = server.api(&format!("messages/{id}"));
        let record = server.api(&format!("death-notices/{id}"));
        assert_eq!([&message["state"], &record["state"]], [state; 2]);
        assert_eq!([&message["results"][0]["code"], &record["code"]], [&code; 2]);
    }
    let responses = [1, 2, 3].map(|id| server.get(&format!("/api/v1/messages/{id}/response")));
    assert_eq!((&*responses[0].text, &*responses[1].text), ("", "NO_DATA: Сведений нет\n"));
    assert_eq!((responses[2].codes(), server.total("messages?state=accepted")), (vec!["07"], 1));

    let mut visitor = server.visitor();
    visitor.get("/").says(200, &["Accepted 1 Sent 0 Refused 1 Unanswered 1"]);
    visitor.get("/journal").says(200, &["Answered 07", "Rejected sandbox", "Waiting for us sandbox"]);
    visitor.get("/exchanges/2").says(200, &["none has left"]);
    visitor.get("/death-notices").says(200, &["07 late", "Rejected late", "Waiting for us late"]);
    visitor.get("/death-notices/export?as=csv").is(200, ",waiting").is(200, ",rejected").is(200, ",07");
}

#[test]
fn an_answer_that_the_hub_would_not_take_is_not_shown_as_given() {
    let server = Server::quick("");
    server.script(json!({"action": "fault", "fault": "AccessDenied", "method": "SendResponse"}));
    let failed = server.is_asked(&server, NOTICE, "failed");
    let shown = || ["state", "code"].map(|key| server.api("death-notices/1")[key].clone());
    assert_eq!(shown(), [json!("failed"), Value::Null]);
    server.act(&failed, "retry", json!({})).is(200, "");
    server.reaches(&failed, "answered");
    assert_eq!(shown(), ["accepted", "01"]);
}

#[test]
fn a_rejected_request_is_not_in_force_and_may_be_sent_again() {
    let server = Server::quick(MANUAL);
    let entry = managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'"));
    for (id, request) in [("a", &entry), ("b", &residence_request("r", RESIDENCE))] {
        let exchange = server.is_asked(&server, request, "waiting");
        server.act(&exchange, "answers", rejection(id)).is(201, "");
        server.reaches(&exchange, "rejected");
    }
    assert_eq!(server.total("managers"), 0);
    server.get("/api/v1/residence-facts/export?tax_office=9700").is(404, "No record");
    let mended = server.is_asked(&server, &edit(&entry, "2020-01-01", "2020-01-02"), "waiting");
    assert_eq!((&mended["flags"], server.total("managers")), (&json!(["sandbox"]), 1));
}

#[test]
fn the_consoles_draft_says_what_became_of_each_document() {
    let server = Server::quick(MANUAL);
    server.is_asked(&server, &residence_request("1", &(fact("a") + &fact("b"))), "waiting");
    let documents = [fact("a"), other_fact("b"), fact("c")].concat();
    server.is_asked(&server, &residence_request("2", &documents), "waiting");
    server.is_asked(&server, &residence_request("1", &fact("d")), "waiting");
    let mut visitor = server.visitor();
    let mut draft = |id: u8| {
        let page = visitor.get(&format!("/exchanges/{id}")).text;
        let draft = unescaped(crate::signing::span(&page, "<textarea", "</textarea>"));
        (draft.split("КодОбр=\"").skip(1).map(|rest| rest[..2].to_owned()).collect::<Vec<_>>(), page)
    };
    assert_eq!(draft(2).0, ["02", "04", "01"]);
    let (codes, page) = draft(3);
    assert_eq!(codes, [""; 0]);
    assert_has(&page, "open><summary>With a rejection");
    assert_has(&page, "value=\"Conflict: the request");
}

#[test]
fn a_printed_record_is_the_document_that_was_taken() {
    let server = Server::start();
    let refused = edit(&other_fact("a"), "05.02.2024", "05.02.2094");
    assert_eq!(
        server.soap("residence", &residence_request("1", &(refused + &fact("a")))).codes(),
        ["03", "01"]
    );
    let page = server.visitor().get("/residence-facts/1/print");
    assert!(page.is(200, "Устинья").text.find("Фёкла").is_none());
}

#[test]
fn whatever_came_from_the_sandbox_is_marked() {
    let server = Server::quick("");
    server.soap("uvsmertfl", NOTICE).codes();
    server.is_asked(&server, &notice(2), "answered");
    server.reaches(&server.ask("1", PERMIT), "answered");
    let marks = |items: &[Value]| Vec::from_iter(items.iter().map(|item| has_flag(item, "sandbox")));
    assert_eq!(marks(&all(&server, "messages?")), [true, true, false]);
    assert_eq!(marks(&server.take_inbox()), [false, true, true]);
    assert_eq!([server.total("exchanges?flag=sandbox"), server.total("death-notices?flag=sandbox")], [2, 1]);
    let stamps = [1, 2].map(|id| server.visitor().get(&format!("/death-notices/{id}/print")).text);
    assert_eq!(stamps.map(|page| page.contains("From the sandbox")), [false, true]);
}
