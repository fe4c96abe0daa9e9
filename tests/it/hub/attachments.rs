//! Files that travel with a message, by MTOM and by FTP.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use crate::support::*;

pub const INLINE_LIMIT: usize = 5 << 20;

/// Row 15 of the field faults: it begins and ends with line breaks.
pub fn noise(size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size - 7];
    fastrand::Rng::with_seed(size as u64).fill(&mut bytes);
    [b"\r\n--", &bytes[..], b"\n\r\n"].concat()
}

impl Server {
    pub fn upload(&self, bytes: &[u8]) -> Value {
        self.post("/api/v1/attachments", "application/octet-stream", bytes).is(201, "").json()["file"].clone()
    }

    /// The bytes of a received attachment, whose signature must hold for them.
    pub fn download(&self, attachment: &Value) -> Vec<u8> {
        let bytes = self.get(&format!("/api/v1/attachments/{}", attachment["file"])).bytes;
        self.folder.write("file", &bytes).write("file.sig", string(&attachment["signature"]));
        self.folder.smev(&["verify", "--no-trust", "file.sig"]).ok();
        bytes
    }
}

fn asking(client_id: &str, attachments: Value) -> Value {
    json!({"client_id": client_id, "system": "BANK", "content": PERMIT, "attachments": attachments})
}

#[test]
fn small_files_go_both_ways_byte_for_byte_in_every_version() {
    for version in VERSIONS {
        let server = Server::quick(&format!("hub.version = '{version}'\n{PAIR}"));
        let files = [noise(1000), b"\r".to_vec(), b"\n".to_vec(), Vec::new()];
        let inline = |bytes: &Vec<u8>| json!({"content": BASE64_STANDARD.encode(bytes), "name": "scan.pdf", "mime_type": "application/pdf"});
        let attachments: Value = files.iter().map(inline).collect();
        let sent = server.submit(asking("1", attachments.clone()));
        let taken = server.finds("system=OFFICE&state=waiting");
        server
            .act(&taken, "answers", json!({"client_id": "2", "content": GRANTED, "attachments": attachments}))
            .is(201, "");
        for message in [&taken["messages"][0], &server.reaches(&sent, "answered")["messages"][1]] {
            let all = &message["attachments"];
            assert_eq!(
                all.as_array().unwrap().iter().map(|each| server.download(each)).collect::<Vec<_>>(),
                files
            );
            assert_eq!(
                [&all[0]["name"], &all[0]["mime_type"], &all[0]["transfer"]],
                ["scan.pdf", "application/pdf", "mtom"]
            );
        }
    }
}

#[test]
fn above_five_mebibytes_a_file_goes_by_ftp_and_the_ack_removes_it() {
    let server = Server::quick(PAIR);
    for (size, transfer) in [(INLINE_LIMIT, "mtom"), (INLINE_LIMIT + 1, "ftp")] {
        let bytes = noise(size);
        let sent = server
            .submit(asking(transfer, json!([{"file": server.upload(&bytes), "name": "Выписка № 1.zip"}])));
        let taken = server.finds(&format!("system=OFFICE&message_id={}", string(&sent["message_id"])));
        let taken = server.notes(&taken, "acknowledged");
        assert_eq!(events(&taken), ["received", "file_received", "acknowledged"]);
        let attachment = &taken["messages"][0]["attachments"][0];
        assert!(attachment["transfer"] == transfer && server.download(attachment) == bytes);
        assert!(transfer == "mtom" || attachment["name"] == "Выписка № 1.zip");
    }
    let left = walkdir::WalkDir::new(server.folder.path("data/sandbox/files")).into_iter().flatten();
    assert_eq!(left.filter(|entry| entry.file_type().is_file()).count(), 0);
}

/// Row 7 of the field faults.
#[test]
fn a_file_that_cannot_be_fetched_holds_up_only_its_own_message() {
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['AGENCY']"));
    let bank = Server::quick(&hub.invitation(&hub.origin, "1.3", &["BANK"]));
    let bytes = noise(3000);
    bank.submit(asking("1", json!([{"file": bank.upload(&bytes), "transfer": "ftp"}])));
    until(|| hub.total("sandbox/messages?recipient=AGENCY"), |&total| total == 1);
    let mut stored = walkdir::WalkDir::new(hub.folder.path("data/sandbox/files")).into_iter().flatten();
    let stored = stored.find(|entry| entry.file_type().is_file()).unwrap().into_path();
    std::fs::write(&stored, &bytes[..2000]).unwrap();

    let agency = Server::quick(&hub.invitation(&hub.origin, "1.3", &["AGENCY"]));
    let stuck = agency.finds("state=stuck");
    assert_has(string(&stuck["problem"]), "Hash");
    hub.tester_asks("AGENCY", NOTICE);
    assert_eq!(hub.receives("1.3", "TESTER", "GetResponse").codes(), ["01"]);
    let stuck = until(|| agency.again(&stuck), |found| found["messages"][0]["attempts"].as_u64() > Some(2));
    assert!(!events(&stuck).contains(&"acknowledged"));

    std::fs::write(&stored, &bytes).unwrap();
    assert_eq!(agency.download(&agency.reaches(&stuck, "waiting")["messages"][0]["attachments"][0]), bytes);
    hub.drains("AGENCY");
}

#[test]
fn a_persons_own_signature_is_checked_and_passed_on() {
    let server = Server::quick(PAIR);
    let signature = server.folder.signed_by(&server.keys("TESTER"), "scan", &["--detached", "--base64"]);
    let attached = |bytes: &str| {
        asking("1", json!([{"content": BASE64_STANDARD.encode(bytes), "signature": signature}]))
    };
    server.post_json("exchanges", attached("another scan")).is(422, "attachments[0]");
    server.submit(attached("scan"));
    let taken = server.finds("system=OFFICE&state=waiting");
    assert_eq!(
        taken["messages"][0]["attachments"][0]["signature"],
        signature.split_whitespace().collect::<String>()
    );
}

#[test]
fn a_bad_attachment_is_refused_with_its_place() {
    let server = Server::quick("");
    let large = server.upload(&vec![0; INLINE_LIMIT + 1]);
    let cases = [
        (json!({"file": 999}), "attachments[1]: there is no file 999"),
        (json!({}), "either file or content"),
        (json!({"content": "не base64"}), "is not Base64"),
        (json!({"content": "", "name": "../a\r\nDELE b"}), "no path and no control characters"),
        (json!({"content": "", "mime_type": "text/plain; charset=utf-8"}), "MimeType"),
        (json!({"content": "", "record_id": 1}), "no record"),
        (json!({"file": large, "transfer": "mtom"}), "at most 5242880"),
    ];
    for (attachment, words) in cases {
        server.post_json("exchanges", asking("1", json!([{"content": ""}, attachment]))).is(422, words);
    }
    assert_eq!(server.total("exchanges"), 0);
}
