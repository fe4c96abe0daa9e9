//! Files through the API.

use serde_json::json;

use crate::support::*;

fn submit(server: &Server, query: &str, file: impl Into<Vec<u8>>) -> Answer {
    server.post(&format!("/api/v1/files{query}"), "application/xml", file)
}

#[test]
fn a_file_is_processed_as_a_request_is() {
    let server = Server::start();
    server.soap("residence", &residence_request("1", RESIDENCE)).codes();
    let file = residence_file(&(RESIDENCE.to_owned() + &edit(RESIDENCE, "doc-1", "doc-2")));
    let first = submit(&server, &format!("?name={FILE_ID}.xml"), cp1251(&file));
    let receipt = first.is(200, FILE_ID).json();
    assert_eq!([&receipt["results"][0]["code"], &receipt["results"][1]["code"]], ["02", "01"]);
    assert_eq!(submit(&server, "", file.clone()).bytes, first.bytes);
    submit(&server, "", cp1251(&edit(&file, "doc-2", "doc-3"))).is(409, "0200200017");
    assert_eq!((server.total("residence-facts"), server.total("messages?kind=residence")), (2, 3));
}

#[test]
fn a_bad_file_is_refused_and_journalled() {
    let server = Server::start();
    let file = residence_file(RESIDENCE);
    submit(&server, "", cp1251(&edit(&file, "КолДок=\"1\"", "КолДок=\"2\""))).is(422, "КолДок says 2");
    submit(&server, "?name=other.xml", cp1251(&file)).is(422, "must have the form");
    submit(&server, "", cp1251(&edit(&file, "</Файл>", ""))).is(422, "cut short");
    submit(&server, "", NOTICE).is(422, "send it to /soap/uvsmertfl");
    submit(&server, "", "<a/>").is(422, "not recognised");
    submit(&server, "", envelope(SOAP11, "", file.split_once("?>").unwrap().1)).is(422, "envelope");
    server.post("/api/v1/files", "multipart/form-data; boundary=x", "--x").is(415, "--data-binary");
    assert_eq!((server.total("messages?state=refused"), server.total("residence-facts")), (7, 0));
}

#[test]
fn stored_facts_are_exported_as_a_correctly_named_file() {
    let server = Server::start();
    server
        .soap(
            "passport",
            &passport_request("1", &(edit(PASSPORT, "Пробино", "Küçük") + &edit(PASSPORT, "doc-1", "doc-2"))),
        )
        .codes();
    server.soap("residence", &residence_request("1", RESIDENCE)).codes();
    let elsewhere = Server::start();
    for (collection, prefix, count) in
        [("passport-facts", "VO_MSVIDUDLICN", 2), ("residence-facts", "VO_REGFLRFR", 1)]
    {
        server.get(&format!("/api/v1/{collection}/export")).is(400, "tax_office");
        server.get(&format!("/api/v1/{collection}/export?tax_office=97&name=Образцова")).is(400, "");
        server.get(&format!("/api/v1/{collection}/export?tax_office=9700&name=Иная")).is(404, "No record");
        let file = server.get(&format!("/api/v1/{collection}/export?tax_office=9700"));
        let name = file.header("content-disposition").split('"').nth(1).unwrap();
        assert!(name.starts_with(&format!("{prefix}_9700_9700139406970001001_")), "{name}");
        assert_eq!(server.folder.write(name, &file.bytes).report(&[name])["findings"], json!([]));
        submit(&elsewhere, &format!("?name={name}"), file.bytes.clone()).is(200, "accepted");
        let data = |server: &Server| {
            (0..count).map(|index| server.api(collection)["items"][index]["data"].clone()).collect::<Vec<_>>()
        };
        assert_eq!(data(&elsewhere), data(&server));
    }
}

#[test]
fn an_export_does_not_guess_among_senders() {
    let server = Server::start();
    let other = RESIDENCE.replace("doc-1", "doc-2").replace("9700139406", "9600230997");
    server.soap("residence", &residence_request("1", &(other + RESIDENCE))).codes();
    let export = |query: &str| server.get(&format!("/api/v1/residence-facts/export?tax_office=9700{query}"));
    export("").is(400, "several authorities");
    assert_has(export("&authority=9700139406").header("content-disposition"), "_9700139406970001001_");
    assert_has(export("&sender=1234567890123456789").header("content-disposition"), "_1234567890123456789_");
}

#[test]
fn the_check_route_says_what_the_command_says_and_stores_nothing() {
    let server = Server::start();
    let name = format!("{FILE_ID}.xml");
    let file = cp1251(&residence_file(&edit(RESIDENCE, "Пол=\"2\"", "Пол=\"Ж\"")));
    let archive = zip(&[(&name, &file), ("notice.xml", NOTICE.as_bytes())]);
    for (name, bytes) in [(name.as_str(), file.clone()), ("all.zip", archive)] {
        let printed = server.folder.write(name, &bytes).smev(&["check", "--json", name]).out;
        assert_eq!(
            server
                .post(&format!("/api/v1/check?name={name}"), "application/octet-stream", bytes)
                .is(200, "\"valid\":false")
                .text,
            printed
        );
    }
    let check =
        |query: &str| server.post(&format!("/api/v1/check?{query}"), "text/xml", residence_file(RESIDENCE));
    let verdicts = ["", "strict=true", "name=a.xml", "name=a.xml&ignore_name=1", "format=VO_MSVIDUDLICN"]
        .map(|query| check(query).json()["valid"] == true);
    assert_eq!(verdicts, [true, false, false, true, false]);
    check("format=none").is(400, "no format");
    assert_eq!(server.total("messages"), 0);
}
