//! One file goes once, whatever ids it is given.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::net::*;
use super::stranger::*;
use crate::support::*;

#[test]
fn an_upd_is_sent_once_unless_it_has_failed() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let (content, file_id) = upd(BUYER, SELLER);
    let send = |client_id: &str| {
        buyer.roam("documents", json!({"client_id": client_id, "content": BASE64_STANDARD.encode(&content)}))
    };
    let first = send("first").is(201, "").json();
    send("first").is(200, "");
    send("second").is(409, &file_id).is(409, r#"document 1, client_id \"first\""#);

    other.deliver(&receipt(
        "2AA",
        "ОшибкаОбработки",
        &other.next_post().message(),
        "<Описание>Нет</Описание>",
    ));
    until(|| buyer.total("roaming/documents?state=failed"), |count| *count == 1);
    let mut statuses = std::thread::scope(|scope| {
        let calls = ["a", "b", "c", "d"].map(|client_id| scope.spawn(move || send(client_id).status));
        calls.map(|call| call.join().unwrap())
    });
    statuses.sort();
    assert_eq!(statuses, [201, 409, 409, 409]);
    buyer.post(&format!("/api/v1/roaming/messages/{}/retry", first["id"]), "", "").is(409, "has been sent");
    assert_eq!(buyer.total("roaming/documents?state=failed"), 1);
}

#[test]
fn an_upd_is_received_once_unless_its_signature_was_rejected() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let person = Key::new("Пробин Захар", Some("960067051717"));
    buyer.trust(&person);
    let content = upd(SELLER, BUYER).0;
    let copy = |number: u32| message(number, "СЧФДОППродавец", &content, None);
    let receipts = other.exchange(&[signed_anew(copy(1), |content| person.sign(content)), copy(2)].concat());
    assert_eq!(verdict(&receipts, 1).0, "Успех");
    assert_has(verdict(&receipts, 2).1, &format!("ИдДокумента {}", id(1)));

    buyer.post("/api/v1/roaming/documents/1/signatures/1/reject", "", "").is(204, "");
    let receipts = other.exchange(&[copy(3), copy(4)].concat());
    assert_eq!(verdict(&receipts, 3).0, "Успех");
    assert_has(verdict(&receipts, 4).1, &format!("ИдДокумента {}", id(3)));
    assert_has(&other.exchange(&signature_of(&id(1), 5, SELLER_KEY.sign(&content))), "отклонена получателем");
    assert_eq!(column(&buyer.api("roaming/documents")["items"], "signature"), ["verified", "rejected"]);
}

#[test]
fn a_file_id_stays_taken_by_a_failed_upd_that_turns_out_to_have_arrived() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let (content, _) = upd(BUYER, SELLER);
    let send = || buyer.roam("documents", json!({"content": BASE64_STANDARD.encode(&content)}));
    let fail = |message: &str| {
        other.deliver(&receipt("2AA", "ОшибкаОбработки", message, "<Описание>Нет</Описание>"))
    };
    let becomes = |id: u32, state: &str| {
        until(|| buyer.api(&format!("roaming/documents/{id}")), |document| document["state"] == state)
    };
    send().is(201, "");
    let first = other.next_post().message();
    fail(&first);
    becomes(1, "failed");
    send().is(201, "");
    let second = other.next_post().message();

    let both_hold = buyer.folder.sql().batch_execute("UPDATE roaming_documents SET holds_file_id = TRUE");
    assert_has(&both_hold.unwrap_err().to_string().to_lowercase(), "unique");

    other.deliver(&receipt("2AA", "Успех", &first, ""));
    becomes(1, "received");
    fail(&second);
    becomes(2, "failed");
    send().is(409, "document 1,");
    let second_holds = "UPDATE roaming_documents SET holds_file_id = TRUE WHERE id = 2";
    assert!(buyer.folder.sql().batch_execute(second_holds).is_err());
}
