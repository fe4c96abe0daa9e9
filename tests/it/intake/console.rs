use super::fixtures::*;
use super::upd::*;
use crate::support::*;

#[test]
fn an_operator_goes_from_the_directories_to_a_draft() {
    let server = Server::with_config(PARTICIPANT);
    let mut visitor = server.visitor();
    visitor.get("/upd").says(200, &["First import your organisations"]);
    let mut import = |directory: &str, content: &str| {
        visitor.upload_as(
            "file",
            "/upd/directories",
            &[("directory", directory)],
            &[("a.csv", content.as_bytes())],
        )
    };
    import("goods", "code,name\nA,").says(422, &["line 2"]);
    for (directory, content, words) in [
        ("organisations", ORGANISATIONS, "Added: 8"),
        ("partners", PARTNERS, "Supplier"),
        ("goods", GOODS, "2000000000039 × 6"),
    ] {
        import(directory, content).says(200, &[words]);
    }
    import("receipts", "code,date,unit,partner,invoice_number,goods,quantity\nR,14.09.2026,SHOP,P,1,MILK,5")
        .says(200, &["P → SHOP"]);
    visitor.get("/upd/directories?directory=goods&search=%D0%A7%D0%90%D0%99").says(200, &["TEA Чай"]);

    let codes = [code(MILK, "aaaaaa"), code(UNLISTED, "bbbbbb")];
    let marked =
        upd(1, [row("Молоко", 2).codes("КИЗ", &codes), row("&lt;b&gt;Иное", 1).customs(&[("156", "77/1")])]);
    server.folder.write(&format!("in/{}", marked.name()), marked.bytes());
    visitor
        .post("/upd", &[("participant", "2ZZ-buyer")])
        .says(200, &["Loaded", "Row 2: The goods are not found", "№ 1 of 14.09.2026", "1 / 2"]);
    let page = visitor.get("/upd/1");
    page.says(
        200,
        &[
            "Примерск, Пробная",
            "<b>Иное",
            "Declaration 77/1, 156",
            "best",
            "agrees in: invoice number",
            "by marking code",
        ],
    );
    assert!(!page.text.contains("<b>Иное"));
    let mut act = |fields: &[(&str, &str)]| visitor.post("/upd/1", fields);
    act(&[("action", "match"), ("row", "2"), ("goods", "NONE")]).says(422, &["No goods have", "Примерск"]);
    act(&[("action", "match"), ("row", "2"), ("goods", "BAG")]).says(200, &["BAG Пакет by hand"]);
    act(&[("action", "link"), ("receipt", "R")]).says(200, &["rows differ", "absent", "The receipt’s rows"]);
    act(&[("action", "unlink")]).says(200, &["Make a draft receipt"]);
    act(&[("action", "barcode"), ("code", UNLISTED), ("back", "1")])
        .says(200, &["It is saved", "Scan a code"]);
    act(&[("action", "draft")]).says(409, &["unscanned or missing: 2", "with this many codes unscanned: 2"]);
    act(&[("action", "draft"), ("missing", "2")]).says(200, &["draft-1", "agrees"]);

    visitor
        .post("/upd/1/codes", &[("scan", &format!("{}93abcd", codes[0]))])
        .says(200, &["Confirmed: 1", "1 / 2"]);
    visitor
        .upload_as("file", "/upd/1/codes", &[], &[("scans.txt", code(MILK, "zzzzzz").as_bytes())])
        .says(200, &["does not have this code", "extra: 1"]);
    assert!(!visitor.get("/upd/1/codes?state=missing").says(200, &[&codes[1]]).words().contains(&codes[0]));
    visitor.post("/upd/1", &[("action", "unscan"), ("back", "1")]).says(200, &["0 / 2"]);
}

#[test]
fn an_archived_document_is_grey_and_each_role_has_its_own_buttons() {
    let mut server = Server::with_config("access.enabled = true");
    server.token = Some(server.new_token("root", "--role admin"));
    server.stock();
    let mut admin = server.signed_in("admin", "--role admin");
    let bytes = upd(1, [row("Чай", 1)]).bytes();
    let mut upload =
        |fields: &[(&str, &str)]| admin.upload_as("file", "/upd", fields, &[("any.xml", &bytes)]);
    upload(&[]).says(200, &["Document 1."]);
    upload(&[]).says(409, &["confirm that"]);
    upload(&[("overwrite", "on")]).says(200, &["Document 2.", "loaded again"]);
    for (role, expected) in [("reader", ""), ("operator", "draft rematch match"), ("archivist", "archive")] {
        let mut visitor = server.signed_in(role, &format!("--role {role}"));
        let page = visitor.get("/upd/2");
        let buttons = page
            .is(200, "")
            .text
            .split("name=\"action\" value=\"")
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap());
        assert_eq!(buttons.collect::<Vec<_>>().join(" "), expected);
        visitor.post("/upd/2", &[("action", "delete")]).says(403, &["roles is needed: admin"]);
    }
    admin.post("/upd/2", &[("action", "archive")]).says(200, &["Archived"]);
    assert!(admin.get("/upd").rows().is_empty());
    assert_eq!(admin.get("/upd?archived=true").is(200, "<tr class=\"archived\">").rows(), ["/upd/2"]);
    admin.post("/upd/2", &[("action", "unaccept")]).says(200, &["Not accepted"]);
    admin
        .post("/upd/2", &[("action", "amend"), ("invoice_number", "9")])
        .says(200, &["УПД № 9 of 14.09.2026"]);
    admin.post("/upd/2", &[("action", "delete")]).says(200, &["Nothing yet"]);
}

#[test]
fn goods_are_sought_by_name_or_barcode_and_an_empty_field_changes_nothing() {
    let server = stocked_server("");
    server.import("goods", "code,name,barcode\nGREEN,\"Чай зелёный, листовой\",2000000000077").is(200, "");
    server.load(&upd(1, [row("Иное", 1)]));
    let mut visitor = server.visitor();
    let mut seek =
        |goods: &str| visitor.post("/upd/1", &[("action", "match"), ("row", "1"), ("goods", goods)]);
    seek("чай").says(200, &["GREEN Чай зелёный", "TEA Чай"]);
    for text in ["ЛИСТ чай", "0000077"] {
        assert!(!seek(text).says(200, &["GREEN Чай зелёный"]).words().contains("TEA"), "{text}");
    }
    assert_eq!(server.lines(1, "rows", "goods/code"), ["-"]);
    seek(&code("02000000000077", "aaaaaa")).says(200, &["GREEN Чай зелёный, листовой by hand"]);
    seek(" ").says(422, &["The match is as it was"]);
    server.work(1, "match", serde_json::json!({"row": 1, "goods": ""})).is(422, "The match is as it was");
    server.intake("match 1 --row 1 --goods листовой").fails(1, "A search finds: GREEN (Чай зелёный");
    assert_eq!(server.lines(1, "rows", "goods/code"), ["GREEN"]);
    assert_eq!(table(&server.directory("goods?search=02000000000077"), "code"), ["GREEN"]);
    visitor.post("/upd/1", &[("action", "unmatch"), ("row", "1")]).says(200, &["The goods are not found"]);
}
