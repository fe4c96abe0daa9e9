//! Stored, then answered.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::support::*;

/// Sends all the requests at once.
fn race(server: &Server, kind: &str, requests: &[String]) -> Vec<Answer> {
    let start = Barrier::new(requests.len());
    let send = |request: &String| (start.wait(), server.soap(kind, request)).1;
    std::thread::scope(|scope| {
        let threads: Vec<_> = requests.iter().map(|request| scope.spawn(|| send(request))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

#[test]
fn both_bodies_are_kept_byte_for_byte() {
    let mut server = Server::start();
    let requests = [cp1251(&envelope(SOAP11, "", NOTICE)), b"\xFF\x00 not XML".to_vec()];
    let answers = requests
        .clone()
        .map(|request| server.post("/soap/uvsmertfl", "text/xml; charset=windows-1251", request));
    server.crash_and_restart();
    for ((request, answer), state) in requests.iter().zip(&answers).zip(["accepted", "refused"]) {
        let id = answer.header("x-message-id");
        assert_eq!(&server.get(&format!("/api/v1/messages/{id}/request")).bytes, request);
        assert_eq!(server.get(&format!("/api/v1/messages/{id}/response")).bytes, answer.bytes);
        assert_eq!(server.api(&format!("messages/{id}"))["state"], state);
    }
    assert_eq!(server.api("death-notices?inn=960067051717")["items"][0]["data"]["ФИО"]["Имя"], "Фрол");
}

#[test]
fn nothing_answered_is_lost_to_a_kill_under_load() {
    let mut server = Server::start();
    let answered = AtomicUsize::new(0);
    let pid = server.process.id();
    let client = |first: usize| {
        let post = |number: &usize| {
            server.post_request("/soap/uvsmertfl", "text/xml", envelope(SOAP11, "", &notice(*number))).send()
        };
        let acknowledged =
            (first..).take_while(|number| post(number).is_ok_and(|response| response.status() == 200));
        let kill_at_300 = |_: &usize| {
            if answered.fetch_add(1, Ordering::Relaxed) == 300 {
                run(server.folder.command("sh").args(["-c", &format!("kill -9 {pid}")])).ok();
            }
        };
        acknowledged.inspect(kill_at_300).collect::<Vec<_>>()
    };
    let acknowledged: Vec<usize> = std::thread::scope(|scope| {
        let clients: Vec<_> = (1..=8).map(|index| scope.spawn(move || client(index * 1_000_000))).collect();
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    server.crash_and_restart();
    assert!(acknowledged.len() > 300);
    for number in acknowledged {
        assert_eq!(server.total(&format!("messages?state=accepted&request_id={}", guid(number))), 1);
    }
    assert_eq!(
        server.total("death-notices?account=40817810000000000101"),
        server.total("messages?state=accepted")
    );
}

#[test]
fn a_repeat_gets_the_first_response_even_after_the_codes_change() {
    let mut server = Server::start();
    let first = server.soap("uvsmertfl", NOTICE);
    server.folder.write("smev.toml", "[codes]\naccepted = '00'");
    server.crash_and_restart();
    let reordered = edit(
        NOTICE,
        "КодВидДок=\"21\" СерНомДок=\"00 07 681828\"",
        "СерНомДок='00 07 681828' КодВидДок='21'",
    );
    assert_eq!(server.soap("uvsmertfl", &reordered).bytes, first.bytes);
    assert_eq!(
        server
            .post("/soap/uvsmertfl", "application/soap+xml", envelope(SOAP12, "", NOTICE))
            .is(200, SOAP12)
            .codes(),
        ["01"]
    );
    assert_eq!((server.total("messages"), server.total("death-notices")), (1, 1));
    assert_eq!(server.soap("uvsmertfl", &notice(2)).codes(), ["00"]);
}

#[test]
fn racing_repeats_have_one_effect() {
    let server = Server::start();
    let answers = race(&server, "residence", &vec![residence_request("same", RESIDENCE); 16]);
    assert!(answers.iter().all(|answer| answer.codes() == ["01"] && answer.bytes == answers[0].bytes));
    assert_eq!((server.total("residence-facts"), &server.api("messages/1")["repeats"]), (1, &15.into()));
}

#[test]
fn of_racing_contents_one_wins_and_the_rest_conflict() {
    let server = Server::start();
    let requests: Vec<_> = (0..8).map(|number| edit(NOTICE, "Фрол", &format!("Фрол{number}"))).collect();
    let answers = race(&server, "uvsmertfl", &requests);
    let winner = answers.iter().position(|answer| answer.status == 200).unwrap();
    for (_, answer) in answers.iter().enumerate().filter(|(index, _)| *index != winner) {
        answer.is(500, "Conflict").is(500, "with other content").is(500, "0100800006");
    }
    assert_eq!((server.total("messages?state=conflict"), server.total("death-notices")), (7, 1));
    assert_eq!(server.api("death-notices/1")["data"]["ФИО"]["Имя"], format!("Фрол{winner}"));
}

#[test]
fn a_refused_request_does_not_use_up_its_id() {
    let server = Server::start();
    server.soap("uvsmertfl", &edit(NOTICE, "1951-04-17", "1951-04-31")).is(500, "ДатаРожд");
    assert_eq!(server.soap("uvsmertfl", NOTICE).codes(), ["01"]);
    assert_eq!(server.soap("residence", &residence_request(NOTICE_ID, RESIDENCE)).codes(), ["01"]);
    assert_eq!(server.total(&format!("messages?kind=uvsmertfl&direction=in&request_id={NOTICE_ID}")), 2);
}

#[test]
fn each_document_of_a_batch_gets_its_own_result() {
    let server = Server::start();
    let document = |id: &str| edit(RESIDENCE, "doc-1", id);
    assert_eq!(
        server.soap("residence", &residence_request("1", &(document("a") + &document("b")))).codes(),
        ["01", "01"]
    );
    let future = edit(&document("d"), "05.02.2024", "05.02.2099");
    let batch = [
        document("a"),
        edit(&document("b"), "Пробино", "Иное"),
        document("c"),
        future.clone(),
        document("c"),
    ];
    let answer = server.soap("residence", &residence_request("2", &batch.concat()));
    assert_eq!(answer.values("ИдДок"), ["a", "b", "c", "d", "c"]);
    assert_eq!(answer.is(200, "is in the future").codes(), ["02", "04", "01", "03", "02"]);
    assert_eq!((server.total("residence-facts"), &server.api("messages/2")["errors"]), (3, &2.into()));
    server.soap("residence", &residence_request("3", &future)).is(500, "is in the future");
    assert_eq!(server.soap("residence", &residence_request("4", &document("d"))).codes(), ["01"]);
}

#[test]
fn a_failed_commit_is_not_answered_as_accepted_and_the_service_recovers() {
    let server = Server::start();
    let mut other = server.folder.sql();
    let [spoil, block] = if server.folder.is_on_postgres() {
        [
            "ALTER TABLE records ADD CONSTRAINT fail CHECK (position('сбой' IN keys) = 0)",
            "ALTER TABLE records DROP CONSTRAINT fail; BEGIN; LOCK clocks",
        ]
    } else {
        [
            "CREATE TRIGGER fail BEFORE INSERT ON records WHEN instr(new.keys, 'сбой') BEGIN SELECT RAISE(ROLLBACK, 'full'); END",
            "DROP TRIGGER fail; BEGIN IMMEDIATE",
        ]
    };
    other.batch_execute(spoil).unwrap();
    let requests: Vec<_> = (0..12)
        .map(|number| edit(&notice(number), "Фрол", if number % 3 == 0 { "Сбой" } else { "Фрол" }))
        .collect();
    for (number, answer) in race(&server, "uvsmertfl", &requests).iter().enumerate() {
        if number % 3 == 0 {
            answer.is(503, "soap:Server")
        } else {
            answer.is(200, "КодОбр=\"01\"")
        };
    }
    assert_eq!((server.total("messages"), server.total("death-notices")), (8, 8));
    other.batch_execute(block).unwrap();
    server.get("/readyz").is(503, "unavailable");
    other.batch_execute("COMMIT").unwrap();
    server.get("/readyz").is(200, "ready");
    assert_eq!(server.soap("uvsmertfl", &requests[0]).codes(), ["01"]);
}

#[test]
fn racing_batches_that_share_documents_take_each_once() {
    let server = Server::start();
    let mut random = fastrand::Rng::with_seed(1);
    let mut documents: Vec<_> =
        (0..40).map(|number| edit(RESIDENCE, "doc-1", &format!("d{number}"))).collect();
    let batch = |number: usize| {
        random.shuffle(&mut documents);
        residence_request(&number.to_string(), &documents.concat())
    };
    let requests: Vec<_> = (0..16).map(batch).collect();
    let answers = race(&server, "residence", &requests);
    let codes: Vec<_> = answers.iter().flat_map(|answer| answer.is(200, "").codes()).collect();
    let count = |wanted: &str| codes.iter().filter(|code| **code == wanted).count();
    assert_eq!([count("01"), count("02")], [40, 15 * 40]);
    assert_eq!(server.total("residence-facts"), 40);
}

#[test]
fn the_database_itself_refuses_a_second_holder_of_an_id() {
    let server = Server::quick("");
    server.soap("residence", &residence_request("1", &edit(RESIDENCE, "doc-1", "a"))).is(200, "");
    server.soap("residence", &residence_request("2", &edit(RESIDENCE, "doc-1", "b"))).is(200, "");
    server.ask("first", PERMIT);
    server.ask("second", PERMIT);
    for clash in [
        "UPDATE messages SET request_key = '1' WHERE id = 2",
        "UPDATE records SET document_id = 'a' WHERE id = 2",
        "UPDATE hub_messages SET client_key = 'first' WHERE client_key = 'second'",
    ] {
        let error = server.folder.sql().batch_execute(clash).unwrap_err().to_string();
        assert!(error.to_lowercase().contains("unique"), "{clash}: {error}");
    }
}
