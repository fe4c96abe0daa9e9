//! `formats`, `schema`, `sample` and `send`.

use std::io::{Read, Write};
use std::net::TcpListener;

use serde_json::{Value, json};

use crate::support::*;

pub fn format_ids(folder: &Folder) -> Vec<String> {
    let formats: Vec<Value> = serde_json::from_str(&folder.smev(&["formats", "--json"]).ok()).unwrap();
    formats
        .iter()
        .map(|format| format!("{}@{}", format["id"].as_str().unwrap(), format["version"].as_str().unwrap()))
        .collect()
}

#[test]
fn the_catalogue_says_how_sure_each_format_is() {
    let folder = Folder::new();
    let formats: Vec<Value> = serde_json::from_str(&folder.smev(&["formats", "--json"]).ok()).unwrap();
    let managers = formats.iter().find(|format| format["id"] == "sroauo").unwrap();
    let expected = json!({"id": "sroauo", "version": "4.0.4", "title": "Register of arbitration managers",
        "order": "ЕД-7-14/585@ от 29.07.2024", "confidence": "inferred", "kind": true});
    assert_eq!(*managers, expected);
    let schema = folder.smev(&["schema", "SROAUO", "--out", "."]).ok();
    assert_has(&String::from_utf8(folder.read(&schema)).unwrap(), "Inferred:");
    folder.smev(&["sample", "pasport"]).fails(2, "Did you mean \"passport\"");
    folder.smev(&["sample", "passport@1.0"]).fails(2, "it has: 4.03");
}

#[test]
fn samples_are_valid_by_the_definition_and_by_its_exported_schema() {
    let folder = Folder::new();
    for id in format_ids(&folder) {
        for seed in 100..106 {
            let options: &[&str] = [&[][..], &["--full"]][seed % 2];
            folder
                .smev(&[&["sample", &id, "--seed", &seed.to_string(), "--out", &id], options].concat())
                .ok();
        }
        let listed = folder.smev(&["sample", &id, "--full", "--records", "3", "--seed", "1", "--out", &id]);
        assert!(listed.status == 0 || listed.err.contains("no repeating records"), "{id}: {}", listed.err);
        let schema = folder.smev(&["schema", &id, "--out", "xsd"]).ok();
        for reports in [folder.reports(&[&id]), folder.reports(&[&id, "--schema", schema.trim()])] {
            assert_eq!(reports.len(), 6 + usize::from(listed.status == 0));
            assert!(reports.iter().all(|report| report["findings"] == json!([])), "{reports:?}");
        }
    }
}

#[test]
fn a_sample_follows_its_seed_and_its_number_of_records() {
    let folder = Folder::new();
    let sample = |seed: &str| folder.smev(&["sample", "sroauo", "--records", "40", "--seed", seed]).ok();
    assert!(sample("1") == sample("1") && sample("1") != sample("2"));
    let server = Server::start();
    assert_eq!(server.soap("sroauo", sample("1").split_once("?>").unwrap().1).codes(), ["01"; 40]);
    assert_eq!(server.total("managers"), 40);
}

#[test]
fn send_validates_posts_and_prints() {
    let server = Server::start();
    let send = |kind: &str, content: Vec<u8>, options: &[&str]| {
        server
            .folder
            .write("request.xml", content)
            .smev(&[&["send", &format!("{}/soap/{kind}", server.origin), "request.xml"], options].concat())
    };
    assert_has(&send("uvsmertfl", NOTICE.into(), &[]).ok(), "КодОбр=\"01\"");
    assert_has(&send("uvsmertfl", cp1251(&notice(2)), &["--soap", "1.2"]).ok(), SOAP12);
    assert_has(&send("uvsmertfl", utf16(&envelope(SOAP12, "", &notice(3))), &[]).ok(), SOAP12);
    send("uvsmertfl", edit(NOTICE, "ВалСч=\"643\"", "").into(), &[]).fails(1, "was not sent");
    send("residence", cp1251(&residence_file(RESIDENCE)), &[]).fails(1, "not a kind's request");
    assert_eq!(server.total("messages"), 3);
    send("uvsmertfl", edit(NOTICE, "Фрол", "Тихон").into(), &[]).fails(1, "The service refused (HTTP 500)");
    send(
        "residence",
        residence_request("1", &(RESIDENCE.to_owned() + &edit(RESIDENCE, "Пробино", "Иное"))).into(),
        &[],
    )
    .fails(1, "not accepted: КодОбр 04");
}

#[test]
fn send_does_not_trust_the_answer() {
    let response = |attributes: &str| {
        let result = format!("<РезОбраб ИдДок='{NOTICE_ID}' КодОбр='01'/>");
        envelope(
            SOAP11,
            "",
            &format!(
                "<UVSMERTFLResponse xmlns='urn://x-artefacts-fns-uvsmertfl/root/313-19/4.0.1' {attributes}>{result}</UVSMERTFLResponse>"
            ),
        )
    };
    let cases = [
        (Some(response(&format!("ИдЗапрос='{NOTICE_ID}'"))), 0, "КодОбр='01'"),
        (Some(response("")), 1, "ИдЗапрос is missing"),
        (Some(response("ИдЗапрос='another'")), 1, "not the request's"),
        (Some(envelope(SOAP11, "", NOTICE)), 1, "not this kind's response"),
        (
            Some("<html>Bad gateway</html>".to_owned()),
            2,
            "not a SOAP envelope: HTTP 200, text/xml: <html>Bad gateway",
        ),
        (None, 2, "timed out"),
    ];
    let folder = Folder::new();
    folder.write("request.xml", NOTICE);
    for (body, status, words) in cases {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let timeout = if body.is_some() { "60" } else { "1" };
        let peer = std::thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            let mut request = Vec::new();
            while !request.ends_with(b"Envelope>\n") {
                let mut byte = [0];
                stream.read_exact(&mut byte).unwrap();
                request.extend(byte);
            }
            if let Some(body) = body {
                write!(
                    stream,
                    "HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )
                .unwrap();
            }
            (String::from_utf8(request).unwrap(), stream)
        });
        folder.smev(&["send", &url, "request.xml", "--timeout", timeout]).fails(status, words);
        assert_has(&peer.join().unwrap().0, "soapaction: \"urn:smev-adapter:uvsmertfl:Submit\"");
    }
}

#[test]
fn no_command_replaces_a_different_file_in_its_folder() {
    let folder = Folder::new();
    let path = TaxFile::sample("ON_NSCHFDOPPR", &[]).save(&folder, "in");
    folder.write("a.json", folder.smev(&["read", &path]).ok()).write("notice.xml", NOTICE);
    folder.smev(&["keygen", "--out", "keys"]).ok();
    // Each command, and whether it makes the same bytes again.
    let commands: [(&[&str], bool); 10] = [
        (&["fix", &path], true),
        (&["read", &path], true),
        (&["print", &path], true),
        (&["write", "ON_NSCHFDOPPR", "a.json"], true),
        (&["reply", "notice.xml"], true),
        (&["sample", "NO_NDS", "--seed", "1"], true),
        (&["schema", "NO_NDS"], true),
        (&["schema", "NO_NDS", "--json"], true),
        (&["sign", &path, "--detached", "--cert", "keys/cert.pem", "--key", "keys/key.pem"], false),
        (&["keygen"], false),
    ];
    for (number, (command, is_repeatable)) in commands.into_iter().enumerate() {
        let out = format!("out{number}");
        let run = || folder.smev(&[command, &["--out", &out]].concat());
        let printed = run().ok();
        if is_repeatable {
            assert_eq!(run().ok(), printed);
        }
        let written = printed.lines().next().unwrap();
        let names = folder.list(&out);
        folder.write(written, "another document");
        run().fails(2, "exists");
        assert_eq!(folder.text(written), "another document");
        assert_eq!(folder.list(&out), names);
    }
}

#[test]
fn a_reader_that_stops_early_gets_no_complaint() {
    use std::process::Stdio;
    let folder = Folder::new();
    let mut command = folder.smev_command();
    command.args(["sample", "NO_NDS.9", "--records", "20000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(2), "".into()));
}
