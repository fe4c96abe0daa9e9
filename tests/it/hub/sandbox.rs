//! The sandbox's rules, as a caller meets them.

use serde_json::json;

use crate::signing::encoded;
use crate::support::*;

fn send(server: &Server, message_id: &str, terms: &str, content: &str) -> Answer {
    server.unsigned("1.3", "TESTER&to=AGENCY", "SendRequest", &request_block(message_id, terms, content))
}

#[track_caller]
fn assert_empty(reply: &Answer) {
    assert!(reply.status == 200 && !reply.text.contains("Message"), "{}", reply.text);
}

#[test]
fn an_exchange_crosses_versions_and_a_restart() {
    let mut server = Server::quick(ALONE);
    let id = message_id(0);
    let certificate = server.folder.read("data/sandbox/keys/smev/cert.pem");
    let block = request_block(&id, "<TransactionCode>T-1</TransactionCode>", PERMIT);
    server.unsigned("1.1", "TESTER&to=AGENCY", "SendRequest", &block).is(200, "requestIsQueued");
    server
        .unsigned("1.1", "AGENCY", "GetIncomingQueueStatistics", &selector("", ""))
        .is(200, "pendingMessageNumber=\"1\"");
    server.crash_and_restart();
    assert_eq!(server.folder.read("data/sandbox/keys/smev/cert.pem"), certificate);

    let request = server.receives("1.3", "AGENCY", "GetRequest").is(200, "Чайка").text.clone();
    assert_eq!(server.folder.verify(&request)["valid"], true);
    server.acknowledge("1.3", "AGENCY", &id).is(200, "AckResponse");
    let answer = response_block(encoded(&request, "ReplyTo"), GRANTED);
    server.unsigned("1.3", "AGENCY", "SendResponse", &answer).is(200, "RESPONSE");
    let response = server.receives("1.2", "TESTER", "GetResponse").is(200, ">17<").text.clone();
    assert_eq!(
        [encoded(&response, "OriginalMessageId"), encoded(&response, "OriginalTransactionCode")],
        [&id, "T-1"]
    );
}

#[test]
fn the_message_id_rules_hold() {
    let server = Server::quick(ALONE);
    let used = message_id(23);
    send(&server, &used, "", PERMIT).is(200, "requestIsQueued");
    send(&server, &used, "", PERMIT).is(500, "<f:MessageIsAlreadySent").is(500, "SMEV-301:");
    send(&server, &used, "<EOL>2020-01-01T00:00:00Z</EOL>", PERMIT).is(500, "<f:MessageIsAlreadySent");
    send(&server, &message_id(25), "", PERMIT).is(500, "<f:StaleMessageId");
    send(&server, &guid(1), "", PERMIT).is(500, "<f:InvalidMessageIdFormat").is(500, "version 1");
    send(&server, &message_id(0).to_uppercase(), "", PERMIT)
        .is(500, "<f:InvalidContent")
        .is(500, "MessageID");
    assert_eq!(server.total("sandbox/messages"), 1);
}

#[test]
fn a_message_without_an_ack_returns_to_the_head_of_its_queue() {
    let server = Server::quick(&format!("{ALONE}sandbox.ack_seconds = 2"));
    let ids = [(); 3].map(|()| server.tester_asks("AGENCY", PERMIT));
    let next = || encoded(&server.receives("1.3", "AGENCY", "GetRequest").text, "MessageID").to_owned();
    server.acknowledge("1.3", "AGENCY", &ids[0]).is(500, "<f:TargetMessageIsNotFound").is(500, "SMEV-501:");
    assert_eq!([next(), next()], ids[..2]);
    server.acknowledge("1.3", "TESTER", &ids[1]).is(500, "TargetMessageIsNotFound");
    server.acknowledge("1.3", "AGENCY", &ids[1]).is(200, "");
    until(
        || server.api("sandbox/messages"),
        |page| column(&page["items"], "state") == ["queued", "done", "queued"],
    );
    assert_eq!([next(), next()], [&*ids[0], &ids[2]]);
}

#[test]
fn the_root_element_routes_and_a_selector_picks_a_kind() {
    let server =
        Server::quick(&format!("{ALONE}sandbox.routes = {{ permit = ['AGENCY'], uvsmertfl = ['AGENCY'] }}"));
    for content in [NOTICE, PERMIT] {
        server
            .unsigned("1.3", "TESTER", "SendRequest", &request_block(&message_id(0), "", content))
            .is(200, ">AGENCY<");
    }
    let poll = |root: &str| {
        let kind = format!(
            "<b:NamespaceURI>urn:example:permit/1.0</b:NamespaceURI><b:RootElementLocalName>{root}</b:RootElementLocalName>"
        );
        server.unsigned("1.3", "AGENCY", "GetRequest", &selector("GetRequest", &kind))
    };
    poll("Boat").is(500, "<f:UnknownMessageType");
    poll("PermitResponse").is(200, "Чайка");
    assert_empty(&poll("PermitRequest"));
    send(&server, &message_id(0), "", "<Boat xmlns='urn:nothing'/>")
        .is(500, "<f:BusinessDataTypeIsNotSupported");
    send(&server, &message_id(0), "", GRANTED).is(500, "sent by SendResponse");
}

#[test]
fn invalid_content_is_queued_and_then_rejected() {
    let server = Server::quick(ALONE);
    let id = server.tester_asks("AGENCY", &edit(NOTICE, "960067051717", "96"));
    for method in ["GetResponse", "GetStatus"] {
        let told = server.receives("1.3", "TESTER", method);
        told.is(200, "requestIsRejectedBySmev").is(200, "SMEV-403:").is(200, "@ИННФЛ");
        assert_eq!(encoded(&told.text, "OriginalMessageId"), id);
        assert_empty(&server.unsigned("1.3", "TESTER", method, &selector(method, "")));
    }
    assert_eq!(server.total("sandbox/messages?recipient=AGENCY"), 0);
}

#[test]
fn a_request_is_not_delivered_after_its_eol() {
    let server = Server::quick(ALONE);
    let eol = |at: chrono::DateTime<chrono::Utc>| format!("<EOL>{}</EOL>", at.to_rfc3339());
    send(&server, &message_id(0), &eol(chrono::Utc::now()), PERMIT).is(500, "<f:EndOfLifeReached");
    let soon = chrono::Utc::now() + chrono::TimeDelta::seconds(2);
    send(&server, &message_id(0), &eol(soon), PERMIT).is(200, "requestIsQueued");
    until(chrono::Utc::now, |&now| now > soon);
    assert_empty(&server.unsigned("1.3", "AGENCY", "GetRequest", &selector("GetRequest", "")));
    server.receives("1.3", "TESTER", "GetResponse").is(200, "requestIsRejectedBySmev").is(200, "EOL");
}

#[test]
fn an_answer_must_fit_a_request_that_its_sender_got() {
    let server = Server::quick(ALONE);
    server.tester_asks("AGENCY", NOTICE);
    let request = server.receives("1.3", "AGENCY", "GetRequest").text;
    let answer =
        |who: &str, to: &str| server.unsigned("1.3", who, "SendResponse", &response_block(to, GRANTED));
    answer("AGENCY", encoded(&request, "ReplyTo")).is(500, "<f:IncorrectResponseContentType");
    answer("TESTER", encoded(&request, "ReplyTo")).is(500, "<f:RecipientIsNotFound");
    answer("AGENCY", "somewhere").is(500, "is not the ReplyTo");
}

#[test]
fn a_caller_is_known_by_its_signature_or_is_named_as_unsigned() {
    let server = Server::quick("");
    let call = hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", PERMIT));
    let post = |query: &str, body: &str| server.post(&format!("/smev/v1.3/ws{query}"), "text/xml", body);
    post("", &call).is(500, ">NoSignatureFound<").is(500, "SMEV-100:").is(500, "?as=MNEMONIC");
    post("?as=BANK", &call).is(500, ">NoSignatureFound<");
    post("?as=NOBODY", &call).is(500, "<f:SenderIsNotRegistered");
    let as_soapui_writes = "<!--Optional:--><CallerInformationSystemSignature>\n<!--You may enter ANY elements at this point-->\n\
                            </CallerInformationSystemSignature>";
    assert_empty(&server.unsigned(
        "1.3",
        "TESTER",
        "GetRequest",
        &(selector("GetRequest", "") + as_soapui_writes),
    ));
    server.folder.smev(&["keygen", "--out", "k"]).ok();
    post("", &server.folder.signed_by(&server.folder.path("k"), &call, &[]))
        .is(500, "[[sandbox.participants]]");

    let signed = server.folder.signed_by(&server.keys("AGENCY"), &call, &[]);
    post("?as=TESTER", &edit(&signed, "Чайка", "Ласточка")).is(500, ">SignatureIsInvalid<");
    assert_eq!(encoded(&post("?as=TESTER", &signed).is(200, "").text, "Mnemonic"), "AGENCY");

    let guest = Server::quick(&format!(
        "sandbox.participants = [{{ mnemonic = 'GUEST', certificate = {:?} }}]",
        server.keys("AGENCY").join("cert.pem")
    ));
    guest.post("/smev/v1.3/ws", "text/xml", signed).is(200, ">GUEST<");
}

#[test]
fn a_call_that_is_not_one_gets_a_fault_that_says_why() {
    let server = Server::quick(ALONE);
    let poll = hub_call("1.2", "GetRequest", &selector("GetRequest", ""));
    let header = "<b:AttachmentHeaderList><b:AttachmentHeader><b:contentId>a</b:contentId><b:MimeType>text/plain</b:MimeType>\
                  </b:AttachmentHeader></b:AttachmentHeaderList></Sender";
    let cases = [
        (String::new(), "InvalidContent"),
        ("<a><b></a>".to_owned(), "line 1"),
        (PERMIT.to_owned(), "A SOAP 1.1 envelope"),
        (poll, "Send it to /smev/v1.2/ws"),
        (hub_call("1.3", "GetRequest", ""), "MessageTypeSelector"),
        (
            hub_call(
                "1.3",
                "SendRequest",
                &edit(&request_block(&message_id(0), "", PERMIT), "</Sender", header),
            ),
            "AttachmentContentMiscoordination",
        ),
    ];
    for (body, words) in cases {
        server
            .post("/smev/v1.3/ws?as=TESTER", "text/xml", body)
            .is(500, "<faultcode>soap:Server")
            .is(500, words);
    }
}

#[test]
fn the_wsdl_keeps_the_callers_name_and_its_schemas_are_served() {
    let server = Server::start();
    for version in VERSIONS {
        let wsdl = server.get(&format!("/smev/v{version}/ws?wsdl&as=TESTER"));
        assert_eq!(wsdl.values("location"), [format!("{}/smev/v{version}/ws?as=TESTER", server.origin)]);
        for address in wsdl.values("schemaLocation") {
            server.get(address.strip_prefix(&server.origin).unwrap()).is(200, &format!("/{version}\""));
        }
    }
}

#[test]
fn the_tax_office_sends_notices_and_takes_their_answers_even_in_multipart() {
    let server = Server::quick("sandbox.always_multipart = true");
    server.post_json("sandbox/notices", json!({"count": 1001})).is(422, "from 1 to 1000");
    server.post_json("sandbox/notices", json!({"to": "NOBODY"})).is(422, "no participant NOBODY");
    server.post_json("sandbox/notices", json!({"count": 3})).is(201, "message_ids");
    until(
        || server.api("sandbox/messages?recipient=FNS"),
        |page| column(&page["items"], "state") == ["done"; 3],
    );
    assert_eq!(server.total("death-notices"), 3);
    let empty = server.unsigned("1.3", "TESTER", "GetResponse", &selector("GetResponse", ""));
    assert_has(empty.header("Content-Type"), "multipart/related");
}
