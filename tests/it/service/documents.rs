//! Reading, writing, answering and printing through the API.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use crate::support::*;

fn form(server: &Server, path: &str, parts: &[(&str, &[u8])]) -> Answer {
    let part = |(name, content): &(&str, &[u8])| {
        [
            format!("--b\r\nContent-Disposition: form-data; name=\"{name}\"; filename=\"f\"\r\n\r\n")
                .as_bytes(),
            content,
            b"\r\n",
        ]
        .concat()
    };
    let body: Vec<u8> = parts.iter().flat_map(part).chain(*b"--b--\r\n").collect();
    server.post(&format!("/api/v1/{path}"), "multipart/form-data; boundary=b", body)
}

fn decoded(file: &Value) -> String {
    encoding_rs::WINDOWS_1251
        .decode(&BASE64_STANDARD.decode(string(&file["content"])).unwrap())
        .0
        .into_owned()
}

#[test]
fn the_routes_give_what_the_commands_give_and_store_nothing() {
    let server = Server::start();
    let file = TaxFile::sample("NO_NDS.9", &["--records", "2000"]);
    let path = file.save(&server.folder, "in");
    let bytes = cp1251(&file.text);
    let post =
        |route: &str, body: &[u8]| server.post(&format!("/api/v1/{route}"), "application/octet-stream", body);
    let cases: [(&str, &[&str]); 4] = [
        ("read", &[]),
        ("read?header", &["--header"]),
        ("read?table=csv&labels", &["--table", "--labels"]),
        ("print", &[]),
    ];
    let [json, header, table, _] = cases.map(|(route, options)| {
        let answer = post(route, &bytes);
        let printed =
            server.folder.smev(&[&[route.split('?').next().unwrap(), &path], options].concat()).bytes;
        assert!(answer.status == 200 && answer.bytes == printed, "{route}");
        assert_has(answer.header("content-security-policy"), "default-src 'none'");
        answer.bytes
    });
    let written = post("write?format=NO_NDS.9", &json);
    assert!(written.bytes == bytes);
    assert_has(written.header("content-disposition"), &file.file_name());
    let from_rows = form(&server, "write?format=NO_NDS.9", &[("rows", &table), ("data", &header)]);
    assert!(post("read?table=csv&labels", &from_rows.bytes).bytes == table);
    assert_has(post("reply", &bytes).header("content-disposition"), "\"KV_");
    let notice = form(
        &server,
        "reply?as=UU&text=Why&report",
        &[("file", &bytes), ("data", "{\"ВерсПрог\": \"own\"}".as_bytes())],
    )
    .json();
    assert!(decoded(&notice).contains("Why") && decoded(&notice).contains("\"own\""));
    assert_eq!(
        server.api("formats/sroauo/schema.json").to_string(),
        serde_json::from_str::<Value>(&server.folder.smev(&["schema", "sroauo", "--json"]).ok())
            .unwrap()
            .to_string()
    );
    server.get("/api/v1/formats/NO_NDS.9@5.12/sample?table=csv").is(200, "НомСчФПрод");
    assert_eq!(server.total("messages"), 0);
}

#[test]
fn a_refusal_lists_the_findings_at_their_keys() {
    let server = Server::start();
    let post = |route: &str, body: &str| server.post(&format!("/api/v1/{route}"), "application/json", body);
    let refusal = post("write?format=sroauo", r#"{"КодНО": "97"}"#).is(422, "").json();
    assert!(column(&refusal["findings"], "path").contains(&"/КодНО"), "{refusal}");
    assert_eq!(post("write?format=sroauo&report", "[").json()["content"], Value::Null);
    post("write", "{}").is(400, "format is needed");
    post("write?format=none", "{}").is(400, "no format none");
    form(&server, "write?format=sroauo", &[("table", b"")]).is(400, "data, rows");
    let invalid = edit(NOTICE, "Фрол", "");
    post("read", &invalid).is(422, "/UVSMERTFLRequest/ФИО/Имя");
    assert_eq!(post("read?lenient", &invalid).is(200, "Имя").header("x-errors"), "1");
}

#[test]
fn a_posted_file_is_stored_and_answered_and_its_name_is_taken_once() {
    let mut server = Server::start();
    let file = TaxFile::sample("NO_NDS", &[]);
    let submit = |server: &Server, file: &TaxFile| {
        server.post(
            &format!("/api/v1/files?name={}", file.file_name()),
            "application/xml",
            cp1251(&file.text),
        )
    };
    let refused = submit(&server, &file.with("ОтчетГод", "год")).is(422, "refused").json();
    assert!(
        string(&refused["reply"]["name"]).starts_with("UO_") && decoded(&refused["reply"]).contains("«год»")
    );
    let first = submit(&server, &file);
    let receipt = first.is(200, "\"KV_").json();
    server.crash_and_restart();
    let again = submit(&server, &file);
    assert_eq!((again.header("x-message-state"), &again.bytes), ("repeated", &first.bytes));
    let conflict = submit(&server, &file.with("ВерсПрог", "other")).is(409, "\"UO_").json();
    assert_has(&decoded(&conflict["reply"]), "0200200017");
    let id = &receipt["message_id"];
    let name = string(&receipt["reply"]["name"]);
    let stored = server.get(&format!("/api/v1/messages/{id}/reply"));
    assert_has(stored.header("content-disposition"), name);
    assert_eq!(server.folder.write(name, &stored.bytes).report(&[name])["findings"], json!([]));
    assert_eq!(server.get(&format!("/api/v1/messages/{id}/request")).bytes, cp1251(&file.text));
    assert_eq!(server.total("messages?kind=NO_NDS"), 3);
    let broken = edit(&edit(RESIDENCE, "15.03.1990", "01.01.2099"), "doc-1", "doc-2");
    server.post("/api/v1/files", "text/xml", cp1251(&residence_file(&(broken + RESIDENCE)))).is(200, "\"UU_");
    // Nobody has looked at the goods.
    submit(&server, &TaxFile::sample("ON_AKTREZRABP", &[])).is(200, "\"DP_IZVPOL_");
    submit(&server, &TaxFile::sample("KV", &[])).is(200, "\"reply\":null");
}

#[test]
fn a_kind_is_taken_and_sent_as_json() {
    let server = Server::quick("");
    let mut notice = server.post("/api/v1/read", "text/xml", NOTICE).json()["UVSMERTFLRequest"].take();
    notice.as_object_mut().unwrap().remove("ИдЗапрос");
    let [first, again] = [(); 2].map(|()| server.post_json("messages?kind=uvsmertfl", notice.clone()));
    assert_eq!(
        [first.is(200, "\"01\"").header("x-message-state"), again.header("x-message-state")],
        ["accepted", "repeated"]
    );
    assert_eq!(server.api("death-notices?name=Примерёв")["items"][0]["data"]["ФИО"], notice["ФИО"]);
    assert_eq!(server.get("/api/v1/messages/1/request").json(), notice);
    server.post_json("messages?kind=uvsmertfl", json!({"ИННФЛ": "1"})).is(422, "\"/ИННФЛ\"");
    server.post_json("messages?kind=other", json!({})).is(400, "no kind other");

    let request =
        json!({"client_id": "1", "kind": "sroauo", "data": server.api("formats/sroauo/sample?header")});
    server.post_json("exchanges", request.clone()).is(422, "СведАрбУпр");
    let mut data = server.api("formats/sroauo/sample")["SROAUORequest"].take();
    data.as_object_mut().unwrap().remove("ИдЗапрос");
    let request = json!({"client_id": "1", "kind": "sroauo", "data": data});
    let sent = server.submit(request.clone());
    server.reaches(&sent, "answered");
    assert_eq!(server.post_json("exchanges", request).is(200, "").json()["id"], sent["id"]);
    server.post_json("exchanges", json!({"client_id": "2", "data": {}})).is(422, "kind and data");
}
