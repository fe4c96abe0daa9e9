//! The overview, and finding things in the journal.

use serde_json::json;

use super::{INN, entry, fill};
use crate::support::*;

#[test]
fn anything_is_found_by_any_of_its_ids() {
    let server = Server::quick("");
    fill(&server);
    server.soap("uvsmertfl", &edit(&notice(5), "</n:ФИО>", "")).is(500, "");
    let sent = server.reaches(&server.ask("mine-1", &managers_request("out-1", &entry(8, 8))), "answered");
    let mut visitor = server.visitor();
    let mut found = |text: &str| visitor.get(&format!("/journal?q={}", encoded(text))).rows().join(" ");

    // Accepted, refused as not even XML, and sent.
    assert_eq!(found(INN), "/exchanges/5 /messages/5 /messages/2 /messages/1");
    assert_eq!(found(" 9600 6705 1717 "), found(INN));
    for id in ["mine-1", "out-1", string(&sent["message_id"]), string(&sent["messages"][1]["message_id"])] {
        assert_eq!(found(id), "/exchanges/5");
    }
    assert_eq!(found(&guid(5).to_uppercase()), "/messages/5");
    // The notice's ИдЗапрос is also the manager's ИдДок.
    assert_has(&found(&guid(1)), "/messages/2 /messages/1");
    assert_eq!(
        [found("20309098000000000102"), found("ПРИМЕРЕВ фр"), found("№ 3"), found("nothing")],
        ["/messages/1", "/messages/1", "/messages/3", ""]
    );
    assert_eq!(visitor.get(&format!("/journal?q={INN}&state=refused")).rows(), ["/messages/5"]);
    visitor.get(&format!("/messages/{}", sent["journal_id"])).says(200, &["Exchange № 5"]);
}

#[test]
fn filters_and_pages_cover_messages_and_exchanges_once_each() {
    let server = Server::quick("");
    for number in 1..=120 {
        let request = if number % 3 == 0 { "<bad/>".to_owned() } else { notice(number) };
        server.soap("uvsmertfl", &request);
    }
    (1..=4).for_each(|number| drop(server.reaches(&server.ask(&number.to_string(), PERMIT), "answered")));
    // 2024-03-01 begins in Moscow at this time. A page must be able to end among rows of one moment.
    let times = "UPDATE messages SET received_at = 1709240400000 - (CASE WHEN id <= 10 THEN 1 ELSE 0 END);
        UPDATE exchanges SET created_at = 1709240400000 WHERE id > 81";
    server.folder.sql().batch_execute(times).unwrap();
    let mut visitor = server.visitor();
    let all: Vec<_> = (81..=81)
        .chain((82..=84).rev())
        .map(|id| format!("/exchanges/{id}"))
        .chain((1..=120).rev().map(|id| format!("/messages/{id}")))
        .collect();
    assert_eq!(visitor.all_rows("/journal"), all);
    let counts = [
        "state=refused",
        "state=answered",
        "kind=permit",
        "kind=uvsmertfl&state=accepted",
        "to=29.02.2024",
        "from=2024-03-01&to=2024-03-01",
        "state=open",
    ];
    assert_eq!(
        counts.map(|query| visitor.all_rows(&format!("/journal?{query}")).len()),
        [40, 4, 4, 80, 10, 113, 0]
    );
    assert_eq!(visitor.all_rows(&format!("/journal?q={INN}")).len(), 80);
    visitor.get("/journal?from=31.02.2024").says(400, &["\"31.02.2024\" is not a date"]);
    visitor.get("/journal?from=02.03.2024&to=01.03.2024").says(400, &["ends before it begins"]);
}

#[test]
fn the_journal_lists_every_direct_message_under_its_filters() {
    let mut server = Server::start();
    let mut listed = Vec::new();
    for id in 1..=120 {
        listed.insert(0, post_numbered(&server, id));
        if id == 60 {
            server.crash_and_restart();
        }
    }
    assert_lists(&server, &listed);
}

/// Gives the message's state and page. Only the first message is of its kind.
fn post_numbered(server: &Server, id: usize) -> (&'static str, String) {
    let (state, answer) = match id {
        1 => ("refused", server.soap("sroauo", "<bad/>")),
        _ if id.is_multiple_of(3) => ("refused", server.soap("uvsmertfl", "<bad/>")),
        _ => ("accepted", server.soap("uvsmertfl", &notice(id))),
    };
    (state, format!("/messages/{}", answer.header("X-Message-Id")))
}

fn assert_lists(server: &Server, listed: &[(&str, String)]) {
    let mut visitor = server.visitor();
    for state in ["accepted", "refused"] {
        let pages = listed.iter().filter(|each| each.0 == state).map(|each| each.1.clone());
        assert_eq!(visitor.all_rows(&format!("/journal?state={state}")), Vec::from_iter(pages));
    }
    assert_eq!(visitor.all_rows("/journal?kind=sroauo"), ["/messages/1"]);
}

#[test]
fn the_overview_counts_each_message_once_and_shows_what_needs_a_person() {
    let mut server = Server::quick("hub.manual_kinds = ['permit']\nconsole.overdue_minutes = 60");
    fill(&server);
    server.soap("uvsmertfl", "<bad/>").is(500, "");
    server.script(json!({"action": "fault", "fault": "AccessDenied", "method": "SendRequest"}));
    server.reaches(&server.ask("1", PERMIT), "failed");
    server.tester_asks("BANK", PERMIT);
    server.finds("state=waiting");
    let tiles = "Accepted 4 Sent 1 Refused 1 Unanswered 1 Stuck 1";
    server.visitor().get("/").says(
        200,
        &[tiles, "Overdue 0", "Awaiting our answer 1", "AccessDenied", "Death notice 1 0 1", "ЭП-СМЭВ"],
    );

    server
        .folder
        .sql()
        .batch_execute("UPDATE exchanges SET created_at = created_at - 3 * 3600000 - 1")
        .unwrap();
    server.crash_and_restart();
    for period in ["day", "week", "month"] {
        let page = server.visitor().get(&format!("/?period={period}"));
        page.says(200, &[tiles, "Overdue 1", "Awaiting our answer 1 3 h"]).is(200, "<rect class=\"refused\"");
        assert_eq!(page.rows(), ["/exchanges/5", "/exchanges/6"]);
    }
}

#[test]
fn a_finding_stands_at_its_place_however_the_document_is_laid_out() {
    let server = Server::start();
    let broken = edit(&edit(NOTICE, "2016-07-08", "2016-07-38"), "Фрол", "");
    let long = edit(&broken, "<n:ФИО>", &format!("{}<n:ФИО>", "<!-- filler -->\n".repeat(10_000)));
    for (request, id) in
        [broken.clone(), broken.replace('\n', " "), broken.replace('\n', "\r\n"), long].iter().zip(1..)
    {
        server.soap("uvsmertfl", request).is(500, "");
        let page = server.visitor().get(&format!("/messages/{id}"));
        let marks: Vec<_> = page
            .text
            .split("<mark class=\"error\">")
            .skip(1)
            .map(|rest| unescaped(rest.split('<').next().unwrap()))
            .collect();
        assert_eq!(marks, ["ДатаОткрСч=\"2016-07-38\"", "<t:Имя>"]);
        page.says(200, &["Error. Date the account was opened", "Refused, answered with HTTP 500"]);
        assert!(page.text.len() < 100_000);
    }
    server.visitor().get("/messages/1").says(200, &["Date of death 05.03.2024", "3 — the whole date"]);
}
