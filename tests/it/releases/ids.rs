//! The upgrade gives ids their unique indexes, also where version 0.1.0 took one GUID in two letter cases for two ids.

use serde_json::json;

use super::Release;
use crate::support::*;

const FIRST_ID: &str = "7d3c0b9e-52a1-4c0f-9b7e-000000000001";

/// `change` is SQL, which is run on the store before the upgrade.
fn upgraded(change: &str) -> Server {
    let folder = Folder::new();
    Release::unpack(&project("tests/fixtures/releases/0.1.0.zip")).put_store(&folder);
    folder.sql().batch_execute(change).unwrap();
    Server::start_in(folder, "sandbox.mode = 'off'")
}

/// SQL that copies the stored notice as message `id`. `request_id` is an SQL expression.
fn copy_of_notice(id: i64, request_id: &str, state: &str, claim: &str) -> String {
    let notice = format!("(SELECT min(id) FROM messages WHERE request_id = '{FIRST_ID}')");
    format!(
        "INSERT INTO messages (id, direction, kind, channel, request_id, claim, state, received_at, peer, errors, warnings, system)
         SELECT {id}, direction, kind, channel, {request_id}, {claim}, '{state}', received_at, peer, 0, 0, system
         FROM messages WHERE id = {notice};
         INSERT INTO bodies
         SELECT {id}, request_type, request, is_whole, status, response_type, response, '[]', '[]'
         FROM bodies WHERE message_id = {notice};"
    )
}

#[test]
fn messages_whose_ids_differ_only_in_case_are_both_kept_and_the_first_holds_the_id() {
    let long_id = format!("{}{}", "Ж".repeat(3000), FIRST_ID.to_uppercase());
    let server = upgraded(
        &(copy_of_notice(9001, "upper(request_id)", "accepted", "1")
            + &copy_of_notice(9002, &format!("'{long_id}'"), "accepted", "1")),
    );
    let found = server.api(&format!("messages?request_id={FIRST_ID}&state=accepted"));
    assert_eq!([&found["total"], &found["items"][0]["id"]], [&json!(2), &json!(9001)]);
    let again = server.soap("uvsmertfl", NOTICE);
    assert_eq!(again.header("X-Message-State"), "repeated");
    assert_eq!(again.header("X-Message-Id"), found["items"][1]["id"].to_string());
    let in_small_letters = format!("messages?request_id={}{FIRST_ID}", "Ж".repeat(3000));
    assert_eq!(server.api(&in_small_letters)["items"][0]["id"], 9002);
}

#[test]
fn client_ids_that_differ_only_in_case_each_find_their_own_exchange() {
    let server = upgraded(&format!(
        "UPDATE letters SET client_id = NULL;
         UPDATE letters SET client_id = '{FIRST_ID}' WHERE id = (SELECT min(id) FROM letters);
         UPDATE letters SET client_id = upper('{FIRST_ID}'), system = (SELECT system FROM letters ORDER BY id LIMIT 1)
         WHERE id = (SELECT max(id) FROM letters)"
    ));
    assert_eq!(server.total(&format!("exchanges?client_id={FIRST_ID}")), 1);
    assert_eq!(server.total(&format!("exchanges?client_id={}", FIRST_ID.to_uppercase())), 2);
}

#[test]
fn what_had_yet_to_be_indexed_is_found() {
    let server = upgraded(&copy_of_notice(9001, "'refused one'", "refused", "NULL"));
    let rows = server.visitor().all_rows("/journal?q=960067051717&state=refused");
    assert!(rows.iter().any(|row| row.contains("/messages/9001")), "{rows:?}");
}
