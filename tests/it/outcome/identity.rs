//! What makes two requests, or two documents, the same one.

use super::*;

#[test]
fn a_guid_is_the_same_in_either_letter_case() {
    let server = Server::quick("");
    let capitals = NOTICE_ID.to_uppercase();
    server.soap("uvsmertfl", NOTICE).codes();
    let again = server.soap("uvsmertfl", &edit(NOTICE, NOTICE_ID, &capitals));
    assert_eq!((again.header("X-Message-State"), again.values("ИдЗапрос")), ("repeated", vec![&*capitals]));
    assert!(has_flag(&server.is_asked(&server, &edit(NOTICE, NOTICE_ID, &capitals), "answered"), "repeated"));
    assert_eq!(
        [server.total("death-notices"), server.total(&format!("messages?request_id={capitals}"))],
        [1, 1]
    );

    server.soap("residence", &residence_request("1", &fact(&capitals))).codes();
    assert_eq!(server.soap("residence", &residence_request("2", &fact(NOTICE_ID))).codes(), ["02"]);

    let sent = server.ask(NOTICE_ID, PERMIT);
    let again = server.post_json("exchanges", json!({"client_id": capitals, "content": PERMIT}));
    assert_eq!(again.is(200, "").json()["id"], sent["id"]);
    server.find("BANK", "REQUEST_BY_REQUEST", &string(&sent["message_id"]).to_uppercase()).is(200, "Чайка");
}

#[test]
fn the_same_table_twice_gives_each_fact_once() {
    let server = Server::start();
    let table = server.folder.smev(&["sample", "residence", "--records", "3", "--table", "--seed", "1"]).ok();
    let rows: Vec<&str> = table.lines().collect();
    let codes = |rows: &[&str]| {
        let request =
            server.folder.write("facts.csv", rows.join("\n")).smev(&["write", "residence", "facts.csv"]).ok();
        let answer = server.soap("residence", request.split_once("?>").unwrap().1);
        format!("{} {}", answer.header("X-Message-State"), answer.codes().join(" "))
    };
    assert_eq!(codes(&rows[..3]), "accepted 01 01");
    assert_eq!(codes(&rows[..3]), "repeated 01 01");
    assert_eq!(codes(&[rows[0], rows[3], rows[2], rows[1]]), "accepted 01 02 02");
    assert_eq!(server.total("residence-facts"), 3);
}

#[test]
fn json_without_ids_is_the_same_request_however_it_is_laid_out() {
    let server = Server::start();
    let mut data = server.post("/api/v1/read", "text/xml", NOTICE).json()["UVSMERTFLRequest"].take();
    let fields = data.as_object_mut().unwrap();
    fields.remove("ИдЗапрос");
    let reversed: Value = fields.clone().into_iter().rev().collect();
    let states = [data.to_string(), format!("{reversed:#}")].map(|body| {
        server
            .post("/api/v1/messages?kind=uvsmertfl", "application/json", body)
            .header("X-Message-State")
            .to_owned()
    });
    assert_eq!(states, ["accepted", "repeated"]);
}

#[test]
fn an_unsigned_call_cannot_take_an_id_from_the_hub() {
    let server = Server::quick("");
    server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Пров")).codes();
    server.soap("residence", &residence_request("1", &other_fact("a"))).codes();
    for request in [NOTICE, &residence_request("2", &fact("a"))] {
        let exchange = server.is_asked(&server, request, "answered");
        assert_eq!(server.tester_gets(), ["01"]);
        assert_has(&exchange["messages"][0]["findings"].to_string(), "which the hub does not vouch for");
    }
    let displaced = |path: &str| server.api(&format!("{path}?flag=displaced"))["items"].to_string();
    assert_has(&displaced("death-notices"), "Пров");
    assert_has(&displaced("residence-facts"), "Фёкла");
    let items = server.take_inbox();
    assert_eq!(
        Vec::from_iter(items.iter().map(|item| has_flag(item, "displaced"))),
        [true, true, false, false]
    );

    // From now on the ids are the hub's.
    server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Пров")).is(500, "Conflict");
    assert_eq!(server.soap("residence", &residence_request("3", &other_fact("a"))).codes(), ["04"]);
    server.is_asked(&server, &edit(NOTICE, "Фрол", "Иной"), "rejected");
}

#[test]
fn a_notice_that_was_rehearsed_in_the_sandbox_is_new_from_a_real_hub() {
    let mut bank = Server::quick("");
    bank.is_asked(&bank, NOTICE, "answered");
    let hub = Server::quick(ALONE);
    bank.folder.write("smev.toml", format!("{QUICK}{}", hub.invitation(&hub.origin, "1.3", &["BANK"])));
    bank.crash_and_restart();
    bank.is_asked(&hub, NOTICE, "answered");
    assert_eq!(bank.take_inbox()[1]["flags"], json!(["late"]));
}
