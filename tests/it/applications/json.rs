//! Send, Get and Find in JSON.

use serde_json::{Value, json};

use crate::support::*;

fn call(server: &Server, method: &str, body: &Value) -> Answer {
    server.post(&format!("/ws/{method}"), "application/json", body.to_string())
}

fn request(content: &str) -> Value {
    json!({"itSystem": "BANK", "replyToQueue": null, "requestMessage": {
        "requestContent": {"content": {"messagePrimaryContent": {"any": content}}},
        "messageType": "RequestMessageType",
        "RequestMetadata": {"testMessage": true, "clientID": "ask-1", "eol": null},
    }})
}

#[test]
fn the_json_forms_carry_a_whole_exchange() {
    let server = Server::quick(PAIR);
    let as_dotnet_writes = format!("<?xml version=\"1.0\" encoding=\"utf-16\"?>\r\n{PERMIT}");
    let sent = call(&server, "send", &request(&as_dotnet_writes)).is(200, "").json();
    let get = |system: &str| {
        until(
            || call(&server, "get", &json!({"itSystem": system})).is(200, "").json(),
            |got| *got != json!({}),
        )
    };
    let got = get("OFFICE");
    let message = &got["message"];
    let metadata = &message["requestMetadata"];
    assert_eq!(
        [&got["smevMetadata"]["messageId"], &metadata["testMessage"]],
        [&sent["messageId"], &json!(true)]
    );
    assert_eq!(message["messageType"], "RequestMessageType");
    assert_has(string(&message["requestContent"]["content"]["messagePrimaryContent"]["any"]), "Чайка");

    let rejects = json!([{"code": "NO_DATA", "description": "Нет <такой> лодки"}]);
    let answer = json!({"itSystem": "OFFICE", "responseMessage": {
        "responseMetadata": {"clientId": "no-1", "replyToClientId": metadata["clientId"]},
        "responseContent": {"rejects": rejects},
    }});
    call(&server, "send", &answer).is(200, "messageId");
    let got = get("BANK");
    assert_eq!(got["message"]["responseContent"], json!({"rejects": rejects}));
    let by = json!({"clientId": "ask-1", "clientIdCriteria": "GET_RESPONSE_BY_REQUEST_CLIENTID"});
    let found =
        call(&server, "find", &json!({"itSystem": "BANK", "specificQuery": {"messageClientIdCriteria": by}}));
    assert_eq!(found.json(), json!({"queryResult": [got]}));
}

#[test]
fn bad_json_is_refused_with_its_place() {
    let server = Server::quick("");
    let cases = [
        (request("<Open>"), "/MessagePrimaryContent: "),
        (
            request(&format!("{PERMIT}</MessagePrimaryContent><MessagePrimaryContent>")),
            "/MessagePrimaryContent: ",
        ),
        (json!({"itSystem": {"name": "BANK"}}), "/ClientMessage/itSystem: a plain value"),
        (json!({"itSystem": "BA\0NK"}), "control character"),
        (json!([]), "fields belong here"),
        (json!({"itSystem": "BANK"}), "RequestMessage"),
    ];
    for (body, words) in cases {
        assert_eq!(call(&server, "send", &body).is(400, words).json()["code"], "INVALID");
    }
    server.post("/ws/get", "application/json", "{\"itSystem\": ").is(400, "line 1");
}
