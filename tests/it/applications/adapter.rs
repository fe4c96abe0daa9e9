//! Send, Get and Find in SOAP.

use serde_json::json;

use crate::support::*;

const RESPONSES: &str = "<specificQuery><messageTypeCriteria>RESPONSE</messageTypeCriteria></specificQuery>";

fn permit(client_id: &str, metadata: &str) -> String {
    client_request("BANK", client_id, metadata, &carrying(PERMIT, &[]))
}

#[test]
fn a_request_its_status_and_its_answer_pass_between_two_applications() {
    let server = Server::quick(PAIR);
    let sent = server.ws(&permit("ask-1", "<testMessage>true</testMessage>"));
    let message_id = inside(&sent.is(200, "<itSystem>BANK<").text, "MessageId");
    assert_eq!(server.ws(&permit("ask-1", "<testMessage>true</testMessage>")).text, sent.text);
    server.ws(&permit("ask-1", "")).is(500, "ValidationFault").is(500, "<code>CONFLICT<");

    let request = server.gets("OFFICE", "");
    request.is(200, "xsi:type=\"RequestMessageType\"").is(200, "Чайка").is(200, "<testMessage>true<");
    assert_eq!(
        ["MessageId", "Sender", "Recipient"].map(|name| inside(&request.text, name)),
        [message_id, "BANK", "OFFICE"]
    );
    let asked = inside(&request.text, "clientId");
    let status = "<status><code>3</code><description>В работе</description><parameter><key>срок</key><value>5</value></parameter></status>";
    for (id, content) in [("status-1", status), ("answer-1", &carrying(GRANTED, &[]))] {
        server.ws(&client_response("OFFICE", id, asked, content)).is(200, "MessageResult");
    }
    for (sort, words) in [("StatusMessage", "<value>5<"), ("PrimaryMessage", ">17<")] {
        let got = server.gets("BANK", RESPONSES);
        let fields = ["messageType", "replyToClientId", "OriginalMessageID"]
            .map(|name| inside(&got.is(200, words).text, name));
        assert_eq!(fields, [sort, "ask-1", message_id]);
    }
    server
        .ws(&adapter_call("MessageQuery", "BANK", ""))
        .is(200, &format!("<QueryResult xmlns=\"{ADAPTER}\"/>"));

    let count = |found: Answer| found.is(200, "QueryResultList").text.matches("<smevMetadata>").count();
    let cases = [
        ("BANK", "RESPONSE_BY_REQUEST", "ask-1", 2),
        ("BANK", "REQUEST_BY_REQUEST", "ask-1", 1),
        ("BANK", "RESPONSE_BY_RESPONSE", "ask-1", 0),
        ("OFFICE", "REQUEST_BY_REQUEST", "ask-1", 0),
        ("OFFICE", "REQUEST_BY_REQUEST", asked, 1),
        ("OFFICE", "RESPONSE_BY_RESPONSE", "answer-1", 1),
    ];
    for (system, criteria, id, expected) in cases {
        assert_eq!(count(server.find(system, criteria, id)), expected, "{system} {criteria} {id}");
    }
    assert_eq!(
        ["2020-01-01T00:00:00", "2999-01-01T00:00:00Z"].map(|from| count(server.find_since("BANK", from))),
        [3, 0]
    );
}

#[test]
fn get_picks_by_type_node_and_kind() {
    let server = Server::quick("");
    server.ws(&permit("1", "<nodeId>east</nodeId>")).is(200, "");
    server.post_json("sandbox/notices", json!({})).is(201, "");
    until(|| server.total("inbox"), |&total| total == 2);
    for criteria in
        [format!("<nodeId>west</nodeId>{RESPONSES}"), "<routerExtraQueue>storm</routerExtraQueue>".into()]
    {
        assert!(
            !server.ws(&adapter_call("MessageQuery", "BANK", &criteria)).is(200, "").text.contains("Message")
        );
    }
    server.gets("bank", "<messageTypeCriteria>REQUEST</messageTypeCriteria>").is(200, "UVSMERTFLRequest");
    server
        .gets("BANK", "<nodeId>east</nodeId><routerExtraQueue>permit</routerExtraQueue>")
        .is(200, "PermitResponse");
}

#[test]
fn a_message_that_the_hub_refuses_comes_back_as_an_error() {
    let server = Server::quick("");
    server
        .ws(&client_request("BANK", "unknown", "", &carrying("<Boat xmlns='urn:nothing'/>", &[])))
        .is(200, "");
    let error = server.gets("BANK", RESPONSES);
    error
        .is(200, "xsi:type=\"ErrorMessage\"")
        .is(200, "BusinessDataTypeIsNotSupported")
        .is(200, "<originalClientId>unknown<");
    assert_eq!(
        inside(&server.find("BANK", "RESPONSE_BY_REQUEST", "unknown").text, "details"),
        inside(&error.text, "details")
    );
}

#[test]
fn a_later_rejection_is_told_once_though_it_comes_by_two_queues() {
    let server = Server::quick("");
    let route = "<RoutingInformation><DynamicRouting><DynamicValue>NOBODY</DynamicValue></DynamicRouting></RoutingInformation>";
    server.ws(&permit("lost", route)).is(200, "");
    until(|| server.finds("client_id=lost"), |exchange| column(&exchange["messages"], "type").len() == 3);
    assert_eq!(server.total("inbox"), 1);
    server.gets("BANK", "").is(200, "<originalClientId>lost<").is(200, ">requestIsRejectedBySmev</code>");
}

#[test]
fn a_linked_request_joins_the_chain_of_the_one_that_it_names() {
    let server = Server::quick("");
    let first = server.ws(&permit("1", "<TransactionCode>T-7</TransactionCode>"));
    let link = |id: &str| {
        format!(
            "<linkedGroupIdentity><refClientId>{id}</refClientId></linkedGroupIdentity><eol>2099-01-01T00:00:00</eol>"
        )
    };
    server.ws(&permit("2", &link("1"))).is(200, "");
    let terms = &server.finds("client_id=2")["messages"][0]["terms"];
    let expected = [inside(&first.text, "MessageId"), "T-7", "2099-01-01T00:00:00+03:00"];
    assert_eq!(["reference_message_id", "transaction_code", "eol"].map(|key| string(&terms[key])), expected);
    server.ws(&permit("3", &link("from the old adapter"))).is(200, "");
    assert_has(&messages(&server.finds("client_id=3")["messages"][0]), "starts a new chain");
}

#[test]
fn a_bad_call_gets_a_validation_fault_that_names_the_place() {
    let server = Server::quick("");
    let good = permit("1", "");
    let cases = [
        (edit(&good, "BANK", "NOBODY"), "one of: BANK"),
        (permit("1", "<testMesage>1</testMesage>"), "Did you mean \"testMessage\""),
        (permit("1", "<eol>soon</eol>"), "/ClientMessage/RequestMessage/RequestMetadata/eol"),
        (permit("1", "<clientId>2</clientId>"), "clientId is given twice"),
        (permit(&"x".repeat(51), ""), "clientId"),
        (edit(&good, "<clientId>1</clientId>", ""), "clientId"),
        (good.replace("Лодка", "Плот"), "Плот"),
        (edit(&good, PERMIT, &format!("<![CDATA[{PERMIT}]]>")), "CDATA"),
        (edit(&good, PERMIT, "<Boat xmlns=''/>"), "Boat"),
        (edit(&good, ADAPTER, "urn:other"), "in \"urn:other\""),
        (edit(&good, "</ClientMessage>", ""), "ClientMessage"),
        (
            client_response("BANK", "2", "lost", &carrying(GRANTED, &[])),
            "no request with the clientId \"lost\"",
        ),
    ];
    for (call, words) in cases {
        server.ws(&call).is(500, "soap:Client").is(500, "<ValidationFault").is(500, words);
    }
    assert_eq!(server.total("exchanges"), 0);
    let call = cp1251(&envelope(SOAP12, "", &good));
    server
        .post("/ws/SMEVServiceAdapterService", "application/soap+xml; charset=windows-1251", call)
        .is(200, SOAP12);
}
