//! Whatever a user or the other side supplies is shown as text.

use serde_json::json;

use super::{entry, pages_with_data};
use crate::support::*;

/// It ends an attribute in either quotes, and opens an element.
const MARKUP: &str = "'\"><xss>";
const IN_XML: &str = "&apos;&quot;&gt;&lt;xss&gt;";

#[track_caller]
fn shows_it_as_text(page: &Answer, place: &str) {
    assert!(!page.text.contains("<xss") && !page.text.contains("'\">"), "{place}: {page:?}");
    assert!(page.text.contains("&lt;xss") || page.text.contains("&amp;lt;xss"), "{place} lacks it: {page:?}");
    assert_has(page.header("Content-Security-Policy"), "default-src 'none'");
}

#[test]
fn markup_in_stored_data_is_text() {
    let server = Server::quick("");
    let named = |document: &str| {
        document
            .replace("Фамилия>", &format!("Фамилия>{IN_XML}"))
            .replace(&format!("Фамилия>{IN_XML}<"), "Фамилия><")
    };
    let requests = [
        ("uvsmertfl", edit(&edit(NOTICE, "Фрол", IN_XML), "40817810000000000101", IN_XML)),
        ("sroauo", managers_request(IN_XML, &edit(&entry(1, 7), "Захар", IN_XML))),
        ("passport", passport_request(IN_XML, &named(PASSPORT))),
        ("residence", residence_request(IN_XML, &named(RESIDENCE))),
    ];
    for (kind, request) in &requests {
        assert_eq!(server.soap(kind, request).codes(), ["01"]);
    }
    server.soap("uvsmertfl", &edit(&notice(2), "2016-07-08", IN_XML)).is(500, "");
    server.post("/soap/uvsmertfl", "text/xml", format!("{MARKUP}<script>")).is(500, "");
    let attachments = json!([{"name": MARKUP, "content": "c2Nhbg=="}]);
    let sent =
        json!({"client_id": MARKUP, "content": edit(PERMIT, "Чайка", IN_XML), "attachments": attachments});
    server.reaches(&server.submit(sent), "answered");
    let asked = server.finds(&format!("message_id={}", server.tester_asks("BANK", PERMIT)));
    server.reaches(&asked, "waiting");
    server.act(&asked, "answers", json!({"client_id": "s", "status": {"code": 1, "description": MARKUP, "parameters": [{"key": MARKUP, "value": MARKUP}]}})).is(201, "");
    server
        .act(
            &asked,
            "answers",
            json!({"client_id": "r", "rejections": [{"code": "FAILURE", "description": MARKUP}]}),
        )
        .is(201, "");
    server.reaches(&asked, "rejected");
    let problem = json!({"ru": MARKUP, "en": MARKUP}).to_string().replace('\'', "''");
    let stuck = format!(
        "UPDATE exchanges SET state = 'stuck', problem = '{problem}'; UPDATE events SET detail = '{problem}'"
    );
    server.folder.sql().batch_execute(&stuck).unwrap();

    let others =
        ["/", "/journal", "/messages/5", "/messages/6", "/exchanges/1", "/exchanges/2"].map(String::from);
    for page in pages_with_data().iter().filter(|page| !page.contains("export")).chain(&others) {
        shows_it_as_text(&server.visitor().get(page), page);
    }
}

#[test]
fn markup_in_an_address_a_form_or_a_schema_is_text() {
    let folder = with_kinds();
    let labelled = format!(
        "<element name='StormRequest'><annotation><documentation>{IN_XML}</documentation></annotation>"
    );
    folder.write(
        "xsd/storm.xsd",
        edit(&folder.text("xsd/storm.xsd"), "<element name='StormRequest'>", &labelled),
    );
    let server = Server::start_in(folder, "schemas = 'xsd'\naccess.enabled = true");
    shows_it_as_text(&server.visitor().post("/sign-in", &[("name", MARKUP), ("next", MARKUP)]), "signing in");
    let mut visitor = server.signed_in("admin", "--role admin");
    for start in [
        "/journal?q=",
        "/journal?from=",
        "/death-notices?name=",
        "/managers?print=1&name=",
        "/managers?number=",
        "/formats?q=",
        "/formats/",
        "/try?kind=",
        "/try/arrival?id=",
        "/formats?_=",
        "/formats/storm?_=",
        "/addresses?_=",
        "/try?kind=storm&_=",
    ] {
        shows_it_as_text(&visitor.get(&format!("{start}{}", encoded(MARKUP))), start);
    }
    let closing = format!("</textarea>{MARKUP}");
    for way in ["direct", "in", "out"] {
        shows_it_as_text(&visitor.post("/try", &[("way", way), ("xml", &closing)]), way);
    }
    shows_it_as_text(&visitor.post("/sandbox", &[("action", "delay"), ("ms", MARKUP)]), "the script");
    shows_it_as_text(&visitor.upload("/signature", &[("envelope", &closing)], &[]), "a signature");
    shows_it_as_text(
        &visitor.upload("/check", &[], &[(MARKUP, residence_file(&closing).as_bytes())]),
        "a file",
    );
    shows_it_as_text(
        &visitor.upload("/check", &[], &[("a.zip", &zip(&[(&format!("{MARKUP}.xml"), b"<a/>")]))]),
        "a zip",
    );
}
