//! Sending requests through the API.

use serde_json::json;

use crate::signing::{encoded, span};
use crate::support::*;

#[test]
fn a_request_is_sent_signed_and_answered_in_every_version() {
    for version in VERSIONS {
        let server = Server::quick(&format!("hub.version = '{version}'"));
        let sent = server.ask("first", &residence_request(&guid(1), RESIDENCE));
        assert_eq!(string(&sent["message_id"]).as_bytes()[14], b'1', "a version 1 UUID");
        let done = server.notes(&sent, "acknowledged");
        assert_eq!([&done["state"], &done["kind"], &done["peer"]], ["answered", "residence", "FNS"]);
        assert_has(string(&done["messages"][1]["content"]), "КодОбр=\"01\"");

        let part = |index: usize, part: &str| {
            let message = &done["messages"][index]["id"];
            server.get(&format!("/api/v1/exchanges/{}/messages/{message}/{part}", done["id"])).text
        };
        for (text, signatures) in
            [(part(0, "envelope"), 1), (part(0, "receipt"), 1), (part(1, "envelope"), 2)]
        {
            assert_has(&text, &format!("\"{TYPES}/{version}\""));
            let report = server.folder.verify(text);
            assert_eq!(
                (&report["valid"], report["signatures"].as_array().unwrap().len()),
                (&json!(true), signatures)
            );
        }
        assert_eq!(server.total(&format!("messages?direction=out&state=answered&request_id={}", guid(1))), 1);
        assert_eq!(server.total("records?kind=residence"), 0, "the tax office keeps no business data");
        server.drains("BANK");
    }
}

#[test]
fn the_callers_id_makes_a_request_idempotent_even_across_a_crash() {
    let mut server = Server::quick("sandbox.ack_seconds = 2");
    let request = json!({"client_id": "счёт 1", "content": PERMIT});
    let sent = server.submit(request.clone());
    server.crash_and_restart();
    assert_eq!(server.post_json("exchanges", request).is(200, "").json()["message_id"], sent["message_id"]);
    let other = json!({"client_id": "счёт 1", "content": edit(PERMIT, "Чайка", "Ласточка")});
    server.post_json("exchanges", other).is(409, "New content needs a new client_id");
    server.reaches(&sent, "answered");
    assert_eq!(
        (server.total("exchanges?client_id=счёт 1"), server.total("sandbox/messages?recipient=FNS")),
        (1, 1)
    );
}

#[test]
fn bare_xml_is_taken_in_any_encoding_and_in_an_envelope() {
    let server = Server::quick("");
    let declared = format!("<?xml version='1.0' encoding='windows-1251'?>\n{PERMIT}");
    let bodies = [PERMIT.into(), cp1251(&declared), utf16(PERMIT), envelope(SOAP11, "", PERMIT).into()];
    for (number, body) in bodies.into_iter().enumerate() {
        let sent = server
            .post(&format!("/api/v1/exchanges?client_id={number}"), "text/xml", body)
            .is(201, "")
            .json();
        assert_has(string(&server.reaches(&sent, "answered")["messages"][0]["content"]), "Чайка");
    }
}

#[test]
fn a_bad_request_is_refused_with_its_cause_and_nothing_is_sent() {
    let server = Server::quick(&format!("hub.version = '1.2'\n{PAIR}"));
    let cases = [
        (json!({"content": edit(NOTICE, "960067051717", "96")}), "@ИННФЛ"),
        (json!({"content": "<a>"}), "content: "),
        (json!({"content": "<Boat xmlns='urn:nothing'/>"}), "Boat"),
        (json!({"content": GRANTED}), "is a response, not a request"),
        (json!({"client_id": ""}), "client_id is needed"),
        (json!({"system": null}), "system must be one of: BANK, OFFICE"),
        (json!({"eol": "2030-01-31"}), "with its zone"),
        (json!({"reference_message_id": "first"}), "ReferenceMessageID"),
        (json!({"transaction_code": "x".repeat(1501)}), "TransactionCode"),
        (json!({"routing": {"dynamic": ["OFFICE"]}}), "Only schema 1.3"),
        (json!({"contents": PERMIT}), "unknown field"),
    ];
    for (change, words) in cases {
        let mut request = json!({"client_id": "1", "system": "BANK", "content": PERMIT});
        request.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
        server.post_json("exchanges", request).is(422, words);
    }
    assert_eq!((server.total("exchanges"), server.total("sandbox/messages")), (0, 0));
}

#[test]
fn the_terms_and_a_personal_signature_reach_the_responder() {
    let server = Server::quick(PAIR);
    let content = edit(PERMIT, "<PermitRequest", "<PermitRequest Id='doc'");
    let call = hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &content));
    let signed = server.folder.signed_by(&server.keys("TESTER"), call, &["--personal"]);
    let signature = span(&signed, "<ds:Signature", "</ds:Signature>");
    let first = message_id(1);
    let request = |content: &str| {
        json!({
            "client_id": "1", "system": "bank", "content": content, "personal_signature": signature, "test": true,
            "eol": "2099-01-31T18:00:00+03:00", "reference_message_id": first, "transaction_code": "T-1",
            "business_process_metadata": "<Case xmlns='urn:example:case'>7</Case>",
        })
    };
    server.post_json("exchanges", request(&edit(&content, "Чайка", "Ласточка"))).is(422, "ЭП-СП");
    server.submit(request(&content));
    let taken = server.finds("system=OFFICE&state=waiting");
    let message = &taken["messages"][0];
    let terms = &taken["messages"][0]["terms"];
    assert_eq!((&taken["flags"], &taken["peer"]), (&json!(["sandbox", "test"]), &json!("BANK")));
    assert_eq!(
        [&terms["eol"], &terms["reference_message_id"], &terms["transaction_code"]],
        ["2099-01-31T18:00:00+03:00", &first, "T-1"]
    );
    assert_has(string(&terms["business_process_metadata"]), ">7</Case>");
    assert_has(string(&message["personal_signature"]), encoded(signature, "SignatureValue"));
}

#[test]
fn a_request_past_its_eol_fails_and_is_retried_with_a_later_one() {
    let server = Server::quick("");
    let sent = server.submit(json!({"client_id": "1", "content": PERMIT, "eol": "2020-01-01T00:00:00Z"}));
    assert_has(string(&server.reaches(&sent, "failed")["problem"]), "EOL passed");
    server.act(&sent, "retry", json!({"eol": "2099-01-01T00:00:00Z"})).is(200, "");
    server.reaches(&sent, "answered");
    server.act(&sent, "cancel", json!({})).is(409, "already over");
}

#[test]
fn each_node_of_a_system_gets_only_its_own_responses() {
    let hub = Server::quick(ALONE);
    let nodes = ["one", "two"].map(|node| {
        let settings = hub.invitation(&hub.origin, "1.2", &["BANK"]);
        Server::quick(&edit(&settings, "mnemonic =", &format!("node_id = '{node}', mnemonic =")))
    });
    let sent = [0, 1, 2, 3, 4, 5].map(|number| nodes[number % 2].ask(&number.to_string(), PERMIT));
    for (number, sent) in sent.iter().enumerate() {
        nodes[number % 2].reaches(sent, "answered");
    }
    assert_eq!(nodes.map(|node| node.total("exchanges")), [3, 3]);
}

/// Row 6 of the field faults. The two sides' schemas differ, so only the hub finds the fault.
#[test]
fn an_asynchronous_rejection_is_tied_to_its_request_and_acknowledged() {
    let folder = with_kinds();
    let schema = String::from_utf8(folder.read("xsd/permit.xsd")).unwrap();
    folder.write("xsd/permit.xsd", edit(&schema, "type='string'", "type='int'"));
    let hub = Server::start_in(folder, &format!("schemas = 'xsd'\n{ALONE}"));
    for version in VERSIONS {
        let bank = Server::quick(&hub.invitation(&hub.origin, version, &["BANK"]));
        let sent = bank.ask("1", PERMIT);
        let rejected = bank.reaches(&sent, "rejected");
        assert_has(string(&rejected["problem"]), "InvalidContent: SMEV-403");
        let status = &rejected["messages"][1]["hub_status"];
        assert_eq!(status["original_message_id"], sent["message_id"]);
        assert_has(string(&status["fault"]["details"][0]), "Лодка");
        hub.drains("BANK");

        let renewed = bank.act(&sent, "retry", json!({})).is(200, "new_id").json();
        assert_ne!(renewed["message_id"], sent["message_id"]);
        bank.reaches(&sent, "rejected");
        hub.drains("BANK");
        assert_eq!(bank.total("exchanges"), 1);
    }
}

#[test]
fn an_answer_that_breaks_our_schema_is_kept_and_flagged() {
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['AGENCY']"));
    let folder = with_kinds();
    let schema = String::from_utf8(folder.read("xsd/permit.xsd")).unwrap();
    folder.write("xsd/permit.xsd", edit(&schema, "type='int'", "type='date'"));
    let settings = hub.invitation(&hub.origin, "1.3", &["BANK"]);
    let bank = Server::start_in(folder, &format!("{QUICK}schemas = 'xsd'\n{settings}"));
    let sent = bank.ask("1", PERMIT);
    let request = hub.receives("1.3", "AGENCY", "GetRequest").text;
    hub.unsigned("1.3", "AGENCY", "SendResponse", &response_block(encoded(&request, "ReplyTo"), GRANTED))
        .is(200, "");
    let done = bank.reaches(&sent, "answered");
    assert_eq!(done["flags"], json!(["invalid"]));
    assert_has(string(&done["messages"][1]["content"]), ">17<");
    assert_has(string(&done["messages"][1]["findings"][0]["path"]), "Номер");
}
