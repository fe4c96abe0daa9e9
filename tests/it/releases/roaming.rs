//! The roaming documents of version 0.1.0 after the upgrade. Its store has one, which both sides have signed.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::Release;
use crate::roaming::net::{BUYER, DIRECT, Net, SELLER, upd};
use crate::support::*;

/// `change` is SQL, which is run on the store before the upgrade.
fn upgraded(change: &str) -> Server {
    let folder = Folder::new();
    Release::unpack(&project("tests/fixtures/releases/0.1.0.zip")).put_store(&folder);
    folder.sql().batch_execute(change).unwrap();
    Net::of(&[DIRECT]).start_in(folder, "2AA", "")
}

#[test]
fn stored_signatures_are_not_shown_as_verified_and_stored_files_are_not_sent_again() {
    let (content, file_id) = upd(SELLER, BUYER);
    let server = upgraded(&format!(
        "UPDATE roaming_documents SET entry = replace(entry, 'Письмо.txt', '{file_id}.XML')"
    ));
    let document = server.api("roaming/documents/1");
    assert_eq!([&document["state"], &document["signature"]], ["signed", "unchecked"]);
    assert_eq!(column(&document["signatures"], "state"), ["unchecked"; 2]);
    assert_eq!(column(&document["steps"], "signature"), ["unchecked"]);
    let page = server.visitor().get("/edi/1");
    assert!(!page.says(200, &["Signer not checked"]).words().contains("verified"));
    server.roam("documents", json!({"content": BASE64_STANDARD.encode(content)})).is(409, "document 1,");
    server.roam("documents/1/steps", json!({"action": "annul", "text": "Ошибка"})).is(201, "");
    assert_eq!(server.api("roaming/documents/1")["signature"], "unchecked");
}

#[test]
fn a_stored_document_that_only_its_recipient_signed_has_no_signature() {
    let server = upgraded("DELETE FROM roaming_signatures WHERE id = 1");
    assert_eq!(server.api("roaming/documents/1")["signature"], "missing");
}

#[test]
fn a_store_that_has_one_file_twice_opens_and_the_oldest_copy_holds_its_id() {
    let (content, file_id) = upd(SELLER, BUYER);
    let server = upgraded(&format!(
        "UPDATE roaming_documents SET entry = replace(entry, 'Письмо.txt', '{file_id}.xml');
         INSERT INTO roaming_documents
         SELECT 100, message_id, is_outgoing, 'copy', system, own, other, entry, parent_id, is_step, state, content_id,
                size, created_at, updated_at
         FROM roaming_documents WHERE id = 1"
    ));
    assert_eq!(server.total("roaming/documents"), 2);
    server.roam("documents", json!({"content": BASE64_STANDARD.encode(content)})).is(409, "document 1,");
    let copy_holds = "UPDATE roaming_documents SET holds_file_id = TRUE WHERE id = 100";
    assert!(server.folder.sql().batch_execute(copy_holds).is_err());
}
