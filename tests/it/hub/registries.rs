//! Registries and routing, which are 1.3's.

use serde_json::{Value, json};

use crate::support::*;

const THREE: &str = "systems = [{ mnemonic = 'BANK' }, { mnemonic = 'NORTH' }, { mnemonic = 'SOUTH' }]\n\
                     sandbox.participants = [{ mnemonic = 'SOUTH', identifiers = ['9700139406'] }]\n\
                     sandbox.routes.fleet = ['NORTH']\n";

fn record_ids(message: &Value) -> Vec<i64> {
    message["records"]
        .as_array()
        .unwrap()
        .iter()
        .map(|record| record["record_id"].as_i64().unwrap())
        .collect()
}

fn routed(content: &str, routing: Value) -> Value {
    json!({"client_id": routing.to_string().len().to_string(), "system": "BANK", "content": content, "routing": routing})
}

#[test]
fn a_registry_has_its_records_signed_and_is_answered_in_parts() {
    let server = Server::quick(THREE);
    let attachments = json!([{"content": "c2Nhbg==", "record_id": 2}]);
    let content = fleet("FleetRequest", &[1, 2]);
    let sent = server
        .submit(json!({"client_id": "1", "system": "BANK", "content": content, "attachments": attachments}));
    let taken = server.finds("system=NORTH&state=waiting");
    let message = &taken["messages"][0];
    assert_eq!((record_ids(message), &taken["flags"]), (vec![1, 2], &json!(["sandbox", "registry"])));
    assert_has(string(&message["records"][1]["content"]), ">boat 2</Boat>");
    assert_eq!(string(&message["content"]).matches("RecordSignature>").count(), 4);
    assert_eq!(
        (&message["attachments"][0]["record_id"], server.download(&message["attachments"][0])),
        (&json!(2), b"scan".to_vec())
    );

    for id in [1, 2] {
        let answer = json!({"client_id": id.to_string(), "content": fleet("FleetResponse", &[id])});
        server.act(&taken, "answers", answer).is(201, "");
    }
    let done = until(|| server.again(&sent), |found| found["messages"][2].is_object());
    let mut answered = [1, 2].map(|index| record_ids(&done["messages"][index]));
    answered.sort();
    assert_eq!((answered, &done["state"]), ([vec![1], vec![2]], &json!("answered")));
}

#[test]
fn each_recipient_gets_the_records_that_are_routed_to_it() {
    let server = Server::quick(THREE);
    let records = json!([
        {"record_id": 1, "use_general": true},
        {"record_id": 2, "use_general": true, "identifiers": ["9700139406"]},
        {"record_id": 3, "dynamic": ["SOUTH"]},
        {"record_id": 4, "dynamic": ["NOBODY"]},
    ]);
    let routing = json!({"dynamic": ["NORTH"], "records": records});
    server
        .post_json("exchanges", routed(&fleet("FleetRequest", &[1, 2, 3]), routing.clone()))
        .is(422, "no record 4");
    let sent = server.submit(routed(&fleet("FleetRequest", &[1, 2, 3, 4]), routing));
    for (system, expected) in [("NORTH", [1, 2]), ("SOUTH", [2, 3])] {
        let taken = server.finds(&format!("system={system}&state=waiting"));
        assert_eq!(
            (record_ids(&taken["messages"][0]), &taken["flags"]),
            (expected.to_vec(), &json!(["sandbox", "registry"]))
        );
    }
    let told = server.notes(&sent, "hub_status");
    let routes = told["messages"][1]["hub_status"]["routing"].as_array().unwrap();
    let lost = routes.iter().filter(|route| route["code"] == "recipientNotFound");
    assert_eq!(lost.map(|route| &route["record_id"]).collect::<Vec<_>>(), [4, 4]);
}

#[test]
fn a_plain_request_is_routed_too_or_rejected_if_nobody_fits() {
    let server = Server::quick(THREE);
    server.submit(routed(PERMIT, json!({"identifiers": ["9700139406"]})));
    server.finds("system=SOUTH&state=waiting");
    let lost = server.submit(routed(PERMIT, json!({"dynamic": ["NOBODY"]})));
    assert_has(string(&server.reaches(&lost, "rejected")["problem"]), "не дала ни одного получателя");
}
