//! Every accepted request reaches the application once, however it came.

use std::io::{Read, Write};
use std::net::Shutdown;

use super::*;

#[test]
fn a_request_by_soap_json_or_file_is_handed_over_once_with_its_data_and_flags() {
    let server = Server::quick("bank.inn = '9700139406'");
    let read = server.post("/api/v1/read", "text/xml", notice(2)).json();
    for _ in 0..2 {
        assert_eq!(server.soap("uvsmertfl", NOTICE).codes(), ["01"]);
        server.post_json("messages?kind=uvsmertfl", read.clone()).is(200, "");
        server.post("/api/v1/files", "text/xml", cp1251(&residence_file(RESIDENCE))).is(200, "");
        server.soap("permit", PERMIT).is(202, "");
    }
    server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Пров")).is(500, "Conflict");
    server.soap("uvsmertfl", &edit(&notice(3), "ИННФЛ", "ИНН")).is(500, "ИННФЛ");

    let [soap, json, file, permit] = server.take_inbox().try_into().unwrap();
    assert_eq!([&soap["flags"], &json["flags"]], [&json!(["other_bank", "late"]); 2]);
    assert_eq!(soap["message"]["data"]["UVSMERTFLRequest"]["ИдЗапрос"], NOTICE_ID);
    assert_eq!(json["message"]["data"], read);
    assert_eq!(file["message"]["data"]["Файл"]["Документ"][0]["ИдДок"], "doc-1");
    assert_eq!(permit["message"]["data"], json!({"PermitRequest": {"Лодка": "Чайка"}}));
    assert_eq!(soap["results"][0]["code"], "01");
    let ways = [&soap, &json, &file, &permit]
        .map(|item| ["channel", "state", "system"].map(|key| string(&item["exchange"][key])).join(" "));
    assert_eq!(
        ways,
        ["soap11 answered BANK", "json answered BANK", "file answered BANK", "soap11 received BANK"]
    );
    let content = string(&soap["message"]["content"]);
    assert_eq!(server.post("/api/v1/read", "text/xml", content).json(), soap["message"]["data"]);
    assert_eq!(events(&server.again(&soap["exchange"])), ["received", "handed_over"]);
    server.act(&soap["exchange"], "answers", rejection("a")).is(409, "came directly");
    assert_eq!((server.total("inbox"), server.total("exchanges")), (0, 0));
}

#[test]
fn a_request_is_not_accepted_unless_its_item_is_stored_too() {
    let server = Server::with_config("sandbox.mode = 'off'");
    server.folder.sql().batch_execute("ALTER TABLE inbox RENAME TO out_of_reach").unwrap();
    server.soap("uvsmertfl", NOTICE).is(503, "");
    server.folder.sql().batch_execute("ALTER TABLE out_of_reach RENAME TO inbox").unwrap();
    assert_eq!(server.soap("uvsmertfl", NOTICE).header("X-Message-State"), "accepted");
    assert_eq!(server.take_inbox().len(), 1);
}

#[test]
fn a_direct_request_reaches_a_webhook_folders_and_get_even_without_a_hub() {
    let hook = Mock::start(|_| Some(Http::reply(204, "text/plain", "")));
    let webhook =
        format!("webhook = {{ url = '{}', secret = 'a secret of enough characters' }}", hook.origin());
    let [hooked, foldered, plain] = [&*webhook, "folders.path = 'box'", ""]
        .map(|connector| Server::with_config(&format!("sandbox.mode = 'off'\n{connector}")));
    for server in [&hooked, &foldered, &plain] {
        server.soap("uvsmertfl", NOTICE).codes();
    }
    until(|| hooked.total("inbox") + foldered.total("inbox"), |&total| total == 0);
    let item: Value = serde_json::from_slice(&hook.passages()[0].call.body).unwrap();
    assert_eq!((&item["flags"], hook.passages().len()), (&json!(["late"]), 1));
    let file = format!("box/BANK/IN/{}", foldered.folder.list("box/BANK/IN").concat());
    assert_has(&foldered.folder.text(&file), "<!-- flags: late -->");
    let schema = project("wsdl/adapter/types.xsd");
    foldered.folder.smev(&["check", "--schema", schema.to_str().unwrap(), &file]).ok();
    assert_eq!(plain.gets("BANK", "").is(200, "Примерёв").header("X-Message-Flags"), "late");

    // A file has no namespace, and stays so inside a QueryResult.
    plain.post("/api/v1/files", "text/xml", cp1251(&residence_file(RESIDENCE))).is(200, "");
    let got = plain.gets("BANK", "");
    let mut reader = quick_xml::NsReader::from_str(&got.text);
    loop {
        match reader.read_resolved_event().unwrap() {
            (namespace, quick_xml::events::Event::Start(tag)) if tag.attributes().count() == 4 => {
                break assert_eq!(namespace, quick_xml::name::ResolveResult::Unbound);
            }
            (_, event) => assert_ne!(event, quick_xml::events::Event::Eof),
        }
    }
}

#[test]
fn with_several_systems_a_direct_call_must_name_one() {
    let mut server = Server::quick(&format!("access.enabled = true\n{PAIR}"));
    let office = server.new_token("office", "--role application --system OFFICE");
    let admin = server.new_token("admin", "--role admin");
    server.token = Some(admin.clone());
    server.soap("uvsmertfl", NOTICE).is(400, "?system= to the address, with one of: BANK, OFFICE");
    server.post("/api/v1/files", "text/xml", cp1251(&residence_file(RESIDENCE))).is(422, "?system=");
    server.get("/soap/uvsmertfl?wsdl&system=BANK").is(200, "/soap/uvsmertfl?system=BANK\"");
    server.get("/soapui-project.xml").is(200, "/soap/uvsmertfl?system=${#Project#system}");
    server.post("/soap/uvsmertfl?system=bank", "text/xml", envelope(SOAP11, "", NOTICE)).codes();
    server.token = Some(office);
    server.soap("uvsmertfl", &notice(2)).codes();
    let owners = |server: &Server| -> Vec<Value> {
        server.take_inbox().iter().map(|item| item["exchange"]["system"].clone()).collect()
    };
    assert_eq!(owners(&server), ["OFFICE"]);
    server.token = Some(admin);
    assert_eq!(owners(&server), ["BANK"]);
}

#[test]
fn what_the_service_answered_as_a_test_a_repeat_or_a_conflict_is_not_handed_over() {
    let server = Server::quick("");
    server.post_json("sandbox/notices", json!({"test": true})).is(201, "");
    server.finds("flag=test&state=answered");
    server.soap("uvsmertfl", NOTICE).codes();
    server.is_asked(&server, NOTICE, "answered");
    for (request, state) in
        [(notice(2), "answered"), (notice(2), "answered"), (edit(&notice(2), "Фрол", "Пров"), "rejected")]
    {
        server.is_asked(&server, &request, state);
    }
    let [direct, through_hub] = server.take_inbox().try_into().unwrap();
    assert_eq!([&direct["flags"], &through_hub["flags"]], [&json!(["late"]), &json!(["sandbox", "late"])]);
    assert_eq!(through_hub["message"]["data"]["UVSMERTFLRequest"]["ИдЗапрос"], guid(2));
}

#[test]
fn a_test_that_waits_for_the_application_is_marked_in_every_interface() {
    let manual = "hub.manual_kinds = ['*']\n";
    let server = Server::quick(manual);
    let foldered = Server::quick(&format!("{manual}folders.path = 'box'"));
    for each in [&server, &foldered] {
        each.post_json("sandbox/notices", json!({"test": true, "count": 3})).is(201, "");
        until(|| each.total("exchanges?state=waiting"), |&total| total == 3);
    }
    let got = server.gets("BANK", "");
    assert_eq!((inside(&got.text, "testMessage"), got.header("X-Message-Flags")), ("true", "sandbox test"));
    let got = server.post("/ws/get", "application/json", r#"{"itSystem": "BANK"}"#).json();
    assert_eq!(got["message"]["requestMetadata"]["testMessage"], true);
    assert!(has_flag(&server.take_inbox()[0], "test"));
    let names = until(|| foldered.folder.list("box/BANK/IN"), |names| names.len() == 3);
    assert_eq!(inside(&foldered.folder.text(&format!("box/BANK/IN/{}", names[0])), "testMessage"), "true");
    server.visitor().get("/exchanges/1").says(200, &["Waiting for us sandbox test"]);
    server.visitor().get("/messages/1/print").says(200, &["this is not a real document"]);
}

#[test]
fn an_item_comes_again_if_the_connection_drops_before_get_has_replied() {
    let server = Server::start();
    server.soap("uvsmertfl", NOTICE).codes();
    let body = r#"{"itSystem": "BANK"}"#;
    let call =
        format!("POST /ws/get HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    // The service waits for this lock, so the client is surely gone before the reply.
    let mut sql = server.folder.sql();
    sql.batch_execute("BEGIN; UPDATE inbox SET problem = NULL").unwrap();
    server.connect().write_all(call.as_bytes()).unwrap();
    sql.batch_execute("COMMIT").unwrap();
    let item = &server.api("inbox")["items"][0];
    until(
        || server.api("inbox"),
        |inbox| inbox["items"][0]["problem"].to_string().contains("connection dropped"),
    );

    // A client that has only finished sending is still there.
    let mut stream = server.connect();
    stream.write_all(call.as_bytes()).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    assert_has(&reply, "Примерёв");
    assert_eq!(events(&server.again(&item["exchange"])), ["received", "not_handed_over", "handed_over"]);
    assert_eq!(server.total("inbox"), 0);
}

#[test]
#[ignore = "needs the reference data"]
fn the_captured_notice_has_the_same_outcome_directly_and_through_the_hub() {
    let captured =
        std::fs::read_to_string(reference("smev3/kinds/fns-uvsmertfl/request.QueryResult.xml")).unwrap();
    let request = inside(&captured, "MessagePrimaryContent");
    let server = Server::quick("");
    assert_eq!(server.soap("uvsmertfl", request).codes(), ["01"]);
    server.is_asked(&server, &edit(request, "0000-000000000001", "0000-000000000002"), "answered");
    assert_eq!(server.tester_gets(), ["01"]);
    let items = server.take_inbox();
    assert_eq!((items.len(), server.take_inbox().len()), (2, 0));
    let mut visitor = server.visitor();
    assert_eq!(visitor.get("/journal").text.matches("warnings: 4").count(), 2);
    for (number, item) in (1..).zip(&items) {
        assert!(has_flag(item, "late"));
        assert_eq!(server.api(&format!("messages/{number}"))["flags"], item["flags"]);
        assert_eq!(item["message"]["data"]["UVSMERTFLRequest"]["ИННФЛ"], "100000000000");
        visitor
            .get(&format!("/messages/{number}"))
            .says(200, &["late", "01 Stored", "Handed to the application"]);
        visitor.get(&format!("/death-notices/{number}")).says(200, &["answer: 01", "Date of death 2022"]);
    }
}
