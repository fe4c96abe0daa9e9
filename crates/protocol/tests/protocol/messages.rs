//! Writing messages in each version and reading them back.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use chrono::{TimeDelta, Utc};
use fastrand::Rng;
use serde_json::{json, to_value};
use smev_protocol::crypto::{canonical, xmldsig};
use smev_protocol::*;

use crate::random::{self, list, maybe, text};
use crate::support::{KEYS, parse};

fn base64(random: &mut Rng) -> String {
    BASE64_STANDARD.encode([vec![1], random::bytes(random, 60)].concat())
}

fn mnemonic(random: &mut Rng) -> String {
    format!("MNEMONIC{}", random.u16(..))
}

fn attachment(random: &mut Rng, version: Version, by_ftp: bool) -> Attachment {
    let mut attachment = Attachment {
        id: if by_ftp { id::new() } else { format!("file{}", random.u64(..)) },
        by_ftp,
        mime_type: "text/plain".to_owned(),
        hash: by_ftp.then(|| base64(random)),
        signature: maybe(random, base64),
        ..Attachment::default()
    };
    if version == Version::V13 {
        attachment.name = by_ftp.then(|| text(random));
        attachment.namespace = maybe(random, |_| "urn:file".to_owned());
        attachment.archive =
            list(random, |random| ArchivedFile { name: text(random), namespace: "urn:inner".to_owned() });
    }
    attachment
}

fn content(random: &mut Rng, version: Version) -> Body {
    let mut attachments = list(random, |random| attachment(random, version, false));
    attachments.extend(list(random, |random| attachment(random, version, true)));
    Body::Content(Content { xml: random::document(random), personal_signature: None, attachments })
}

fn message(random: &mut Rng, version: Version) -> SenderProvidedData {
    let message_id = id::new();
    if random.bool() {
        let options = RequestOptions {
            reference_message_id: maybe(random, |_| id::new()),
            transaction_code: maybe(random, text),
            node_id: maybe(random, mnemonic),
            eol: maybe(random, |random| Metadata::timestamp(random.i64(0..1 << 42))),
            business_process_metadata: maybe(random, |_| r#"<m:a xmlns:m="urn:m"/>"#.to_owned()),
            test: random.bool(),
        };
        let body = content(random, version);
        return SenderProvidedData { message_id, header: MessageHeader::Request(options), body };
    }
    let body = match random.u8(..3) {
        0 => content(random, version),
        1 => {
            let rejection = |_| Rejection { code: "NO_DATA".to_owned(), description: text(random) };
            Body::Rejections((0..2).map(rejection).collect())
        }
        _ => Body::Status(Status {
            code: random.i32(0..100),
            description: text(random),
            parameters: list(random, |random| Parameter { key: text(random), value: text(random) }),
        }),
    };
    SenderProvidedData { message_id, header: MessageHeader::Response { to: base64(random) }, body }
}

fn routing(random: &mut Rng) -> Routing {
    Routing {
        dynamic: list(random, mnemonic),
        identifiers: list(random, mnemonic),
        records: list(random, |random| RecordRoute {
            record_id: random.i32(1..1000),
            use_general: random.bool(),
            dynamic: list(random, mnemonic),
            identifiers: list(random, mnemonic),
        }),
    }
}

#[test]
fn a_sent_message_fits_its_schema_verifies_and_is_read_back() {
    let random = &mut Rng::with_seed(1);
    for version in Version::ALL.repeat(40) {
        let sent = message(random, version);
        let can_be_routed = version == Version::V13 && sent.method() == Method::SendRequest;
        let routing = if can_be_routed { maybe(random, routing) } else { None };
        let inline = sent.attachments().iter().filter(|each| !each.by_ftp);
        let contents: Vec<(String, Bytes)> =
            inline.map(|each| (each.id.clone(), random::bytes(random, 100).into())).collect();
        Envelope::validate(version, &sent, routing.as_ref()).unwrap();

        let body = Envelope::send(version, &sent, routing.as_ref(), &contents, &KEYS.signer).unwrap();
        let package = Package::read(&body).unwrap();
        assert_eq!(package.damage, None);
        assert_eq!(package.contents, contents);
        xmldsig::authenticate(&package.root).unwrap();
        let read = SenderProvidedData::read(package.sender_provided_data().unwrap());
        assert_eq!(to_value(&read).unwrap(), to_value(&sent).unwrap());
        let document =
            |data: &SenderProvidedData| data.content().map(|each| canonical(&parse(&each.xml), ""));
        assert_eq!(document(&read), document(&sent));
        let information =
            child(package.operation().unwrap(), "Routing").and_then(|each| each.children().next());
        assert_eq!(to_value(information.map(Routing::read)).unwrap(), to_value(routing).unwrap());
        assert!(wsdl::check(version, &package.inlined()).is_empty());
    }
}

#[test]
fn a_delivery_is_read_back() {
    let random = &mut Rng::with_seed(2);
    for version in Version::ALL.repeat(10) {
        let fault = Fault::new("InvalidContent", &text(random)).with([text(random), text(random)]);
        let status = HubStatus {
            original_message_id: id::new(),
            category: "requestIsRejectedBySmev".to_owned(),
            details: maybe(random, text),
            routing: Vec::new(),
            fault: random.bool().then_some(fault),
        };
        let sent = SenderProvidedData {
            message_id: id::new(),
            header: MessageHeader::Response { to: base64(random) },
            body: Body::HubStatus(status.clone()),
        };
        let metadata = Metadata {
            message_id: maybe(random, |_| id::new()),
            message_type: MessageType::Response,
            sender: maybe(random, mnemonic),
            recipient: maybe(random, mnemonic),
            sent_at: Metadata::timestamp(random.i64(0..1 << 42)),
            delivered_at: maybe(random, |_| Metadata::timestamp(0)),
            status: maybe(random, |_| "requestIsQueued".to_owned()),
        };
        let mut reply = Envelope::new(version, "t:GetResponseResponse");
        reply.start("t:ResponseMessage").start("t:Response").sender_provided_data(&sent).metadata(&metadata);
        let package =
            Package::read(&reply.always_multipart(random.bool()).signed(&KEYS.signer).unwrap()).unwrap();
        let delivery = Delivery::read(&xmldsig::authenticate(&package.root).unwrap().0);
        assert_eq!(to_value(&delivery.block).unwrap(), to_value(&sent).unwrap());
        assert_eq!(to_value(&delivery.metadata).unwrap(), to_value(&metadata).unwrap());
        assert_eq!(delivery.original_message_id, Some(status.original_message_id));
    }
}

#[test]
fn a_stored_message_keeps_its_json_names() {
    let options = json!({
        "reference_message_id": null, "transaction_code": null, "node_id": "n", "eol": null,
        "business_process_metadata": null, "test": true,
    });
    for stored in [
        json!({"message_id": "1", "heading": {"request": options}, "body": {"cancel": "2"}}),
        json!({"message_id": "1", "heading": {"response": {"to": "x"}}, "body": {"rejections": []}}),
    ] {
        let read: SenderProvidedData = serde_json::from_value(stored.clone()).unwrap();
        assert_eq!(to_value(read).unwrap(), stored);
    }
    assert_eq!(<RequestOptions as utoipa::ToSchema>::name(), "Terms");
}

#[test]
fn new_message_ids_differ_and_tell_the_time() {
    let ids: std::collections::HashSet<String> = (0..1000).map(|_| id::new()).collect();
    assert_eq!(ids.len(), 1000);
    for id in ids {
        assert_eq!(id, id.to_lowercase());
        assert!((Utc::now() - id::made_at(&id).unwrap()).abs() < TimeDelta::minutes(1));
    }
}

#[test]
fn only_a_version_1_uuid_gives_its_time() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..500 {
        let at =
            chrono::DateTime::from_timestamp(random.i64(0..1 << 33), random.u32(..10_000_000) * 100).unwrap();
        let time =
            uuid::Timestamp::from_unix(uuid::NoContext, at.timestamp() as u64, at.timestamp_subsec_nanos());
        assert_eq!(id::made_at(&uuid::Uuid::new_v1(time, &[1; 6]).to_string()), Some(at));
        assert_eq!(id::made_at(&uuid::Uuid::new_v7(time).to_string()), None);
    }
}
