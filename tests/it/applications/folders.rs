//! ClientMessage files in, QueryResult files out.

use crate::support::*;

const FOLDERS: &str = "folders = { path = 'box', settle_ms = 40 }\n";

fn permit(client_id: &str) -> String {
    client_request("BANK", client_id, "", &carrying(PERMIT, &[]))
}

#[track_caller]
fn fills(server: &Server, folder: &str, count: usize) -> Vec<String> {
    until(|| server.folder.list(&format!("box/{folder}")), |names| names.len() == count)
}

#[test]
fn files_carry_a_whole_exchange() {
    let server = Server::quick(&format!("{FOLDERS}{PAIR}"));
    server.folder.write("box/BANK/OUT/{ask-1}.xml", permit("ask-1"));
    let name = &fills(&server, "OFFICE/IN", 1)[0];
    let request = server.folder.text(&format!("box/OFFICE/IN/{name}"));
    assert!(request.starts_with("<?xml") && request.ends_with("</QueryResult>\n"), "{request}");
    assert_eq!(*name, format!("{}.xml", inside(&request, "clientId")));
    let answer = client_response("OFFICE", "answer-1", inside(&request, "clientId"), &carrying(GRANTED, &[]));
    server.folder.write("box/OFFICE/OUT/answer-1.xml", answer);
    let name = &fills(&server, "BANK/IN", 1)[0];
    assert_eq!(inside(&server.folder.text(&format!("box/BANK/IN/{name}")), "replyToClientId"), "ask-1");
    assert_eq!(server.folder.list("box/BANK/SENT"), ["{ask-1}.xml"]);
    until(|| server.total("inbox"), |&total| total == 0);
    assert!(
        ["BANK/OUT", "BANK/TMP", "BANK/ERROR"]
            .iter()
            .all(|name| server.folder.list(&format!("box/{name}")).is_empty())
    );
}

#[test]
fn a_file_has_one_effect_however_it_was_saved_and_however_often() {
    let server = Server::quick(FOLDERS);
    let plain = permit("1");
    let declared = cp1251(&format!("<?xml version='1.0' encoding='windows-1251'?>\r\n{plain}\r\n"));
    for (number, bytes) in
        [plain.clone().into(), format!("\u{FEFF}{plain}").into(), utf16(&plain), declared].iter().enumerate()
    {
        server.folder.write("box/BANK/OUT/Запрос.XML", bytes);
        fills(&server, "BANK/SENT", number + 1);
    }
    assert_eq!(server.total("exchanges"), 1);
}

#[test]
fn a_half_written_file_is_left_alone() {
    let server = Server::quick(FOLDERS);
    let whole = permit("slow");
    let waiting = [".hidden.xml", "draft.tmp", "empty.xml", "slow.xml"];
    for (name, content) in waiting.iter().zip([&*whole, &whole, "", &whole[..whole.len() - 9]]) {
        server.folder.write(&format!("box/BANK/OUT/{name}"), content);
    }
    // Each of these is looked at after the others have been.
    for number in 1..=2 {
        server.folder.write("box/BANK/OUT/whole.xml", permit(&number.to_string()));
        fills(&server, "BANK/SENT", number);
    }
    assert_eq!(
        (server.folder.list("box/BANK/OUT"), server.total("exchanges")),
        (waiting.map(String::from).into(), 2)
    );
    server.folder.write("box/BANK/OUT/slow.xml", whole);
    server.finds("client_id=slow");
}

#[test]
fn a_bad_file_is_set_aside_with_its_reason_and_blocks_nothing() {
    let server = Server::quick(&format!(
        "folders = {{ path = 'box', settle_ms = 40, abandon_seconds = 1 }}\nlimits.body_bytes = 50000\n{PAIR}"
    ));
    let cases = [
        ("cut", permit("1")[..90].to_owned(), "unfinished"),
        ("foreign", edit(&permit("2"), "BANK", "OFFICE"), "only messages of BANK"),
        ("get", adapter_call("MessageQuery", "BANK", ""), "Only a ClientMessage"),
        ("invalid", permit("3").replace("Лодка", "Плот"), "Плот"),
        ("large", permit("4") + &" ".repeat(50_000), "limit of 50000 bytes"),
    ];
    for (name, content, _) in &cases {
        server.folder.write(&format!("box/BANK/OUT/{name}.xml"), content);
    }
    server.folder.write("box/BANK/OUT/z.xml", permit("good"));
    fills(&server, "BANK/ERROR", 2 * cases.len());
    for (name, content, words) in &cases {
        assert_eq!(server.folder.text(&format!("box/BANK/ERROR/{name}.xml")), *content);
        assert_has(&server.folder.text(&format!("box/BANK/ERROR/{name}.xml.reason.txt")), words);
    }
    assert_eq!(column(&server.api("exchanges?system=BANK")["items"], "client_id"), ["good"]);
    until(|| server.metric("smev_connector_rejections_total{system=\"BANK\""), |&count| count == Some(5.0));
    assert!(!server.log().contains("Плот"));
}

#[test]
fn a_folder_that_cannot_be_written_to_loses_nothing() {
    let server = Server::quick(FOLDERS);
    std::fs::remove_dir(server.folder.path("box/BANK/IN")).unwrap();
    server.folder.write("box/BANK/IN", "in the way");
    server.notes(&server.ask("1", PERMIT), "not_handed_over");
    assert_eq!(server.metric("smev_connector_up"), Some(0.0));
    std::fs::remove_file(server.folder.path("box/BANK/IN")).unwrap();
    fills(&server, "BANK/IN", 1);
}

#[test]
fn files_and_folders_are_the_owners_and_the_groups() {
    use std::os::unix::fs::PermissionsExt;
    let server = Server::quick(&format!("{FOLDERS}adapter.attachments = 'shelf'\n{PAIR}"));
    let attachments = serde_json::json!([{"content": "c2Nhbg==", "name": "scan.txt"}]);
    server.submit(serde_json::json!({"client_id": "1", "system": "BANK", "content": PERMIT, "attachments": attachments}));
    fills(&server, "OFFICE/IN", 1);
    let made = ["box/OFFICE", "shelf"].map(|top| walkdir::WalkDir::new(server.folder.path(top)));
    let made: Vec<_> = made.into_iter().flatten().map(Result::unwrap).collect();
    assert_eq!(made.iter().filter(|each| each.file_type().is_file()).count(), 2);
    for each in made {
        let mode = std::fs::metadata(each.path()).unwrap().permissions().mode() & 0o777;
        assert_eq!(mode, if each.file_type().is_dir() { 0o770 } else { 0o660 }, "{each:?}");
    }
}
