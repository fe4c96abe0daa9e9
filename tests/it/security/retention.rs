//! Erasing old content.

use serde_json::json;

use crate::support::*;

/// Makes all that is stored ten days old. A start then sweeps it.
fn age(server: &mut Server) {
    let columns = [
        "messages SET received_at = received_at",
        "exchanges SET updated_at = updated_at",
        "sandbox_messages SET kept_since = kept_since",
    ];
    for column in &columns {
        server.folder.sql().batch_execute(&format!("UPDATE {column} - 864000000")).unwrap()
    }
    server.folder.sql().batch_execute("UPDATE files SET created_at = 0").unwrap();
    server.crash_and_restart();
}

/// The start of any value that is stored compressed, and so hides its words.
const PACKED: &str = "\0smev1";

/// Which of the fixtures' personal data, and the notice's id, a file holds anywhere.
fn traces(server: &Server, file: &str) -> Vec<&'static str> {
    let stored = String::from_utf8_lossy(&server.folder.read(file)).to_lowercase();
    let words = ["пример", "960067051717", "40817810", "чайка", PACKED, NOTICE_ID];
    words.into_iter().filter(|word| stored.contains(word)).collect()
}

#[test]
fn old_content_goes_and_its_duplicates_are_still_told() {
    let mut server = Server::quick("retention = { days = 7, keep_unread = false }");
    let first = server.soap("uvsmertfl", NOTICE);
    let batch = |id: &str| residence_request(id, RESIDENCE);
    server.soap("residence", &batch("1")).codes();
    server
        .soap(
            "sroauo",
            &managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'")),
        )
        .codes();
    let request = json!({"client_id": "1", "content": PERMIT, "attachments": [{"content": "c2Nhbg=="}]});
    let sent = server.reaches(&server.submit(request.clone()), "answered");
    server.drains("BANK");
    age(&mut server);
    server.soap("uvsmertfl", &edit(&notice(2), "Примерёв", "Новиков")).codes();

    // A download that the sweep overtakes is cut short, so the body is not read.
    let status = || server.get_request("/api/v1/attachments/1").send().ok().map(|got| got.status().as_u16());
    until(status, |status| *status == Some(404));
    server.get("/api/v1/messages/1/request").is(410, "retention");
    assert_eq!(
        ["death-notices", "death-notices?name=Примерёв", "residence-facts", "inbox"]
            .map(|path| server.total(path)),
        [1, 0, 0, 1]
    );
    assert_has(&server.api("managers/1").to_string(), "Макетов");
    let erased = server.again(&sent);
    assert!(
        erased["state"] == "answered"
            && erased["messages"][0]["erased"] == true
            && !erased.to_string().contains("Чайка")
    );

    assert_eq!(server.soap("uvsmertfl", NOTICE).values("ИдДок"), first.values("ИдДок"));
    server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Иной")).is(500, "Conflict");
    assert_eq!(server.soap("residence", &batch("2")).codes(), ["02"]);
    assert_eq!(server.post_json("exchanges", request).is(200, "").json()["id"], sent["id"]);
    assert_eq!((server.total("death-notices"), server.total("exchanges")), (1, 1));
}

#[test]
fn nothing_of_it_is_left_in_the_file_or_its_log() {
    let mut server = Server::start_in(
        with_kinds().on(Database::Sqlite),
        &format!("{QUICK}schemas = 'xsd'\nretention = {{ days = 7, keep_unread = false }}"),
    );
    server.soap("uvsmertfl", NOTICE).codes();
    assert_eq!(server.total("death-notices?name=Примерёв"), 1);
    server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Иной")).is(500, "Conflict");
    assert_eq!(server.visitor().get("/journal?q=960067051717").rows(), ["/messages/2", "/messages/1"]);
    server.reaches(&server.ask("1", PERMIT), "answered");
    // An Ack that is not yet recorded would be made again after the restart, and the exchange would not be old.
    until(|| server.api("exchanges/2").to_string(), |exchange| exchange.contains("\"acknowledged\""));
    age(&mut server);
    until(|| server.log(), |log| log.contains("sandbox/messages"));
    until(
        || ["data/smev.db", "data/smev.db-wal"].map(|file| traces(&server, file)),
        |[file, log]| *file == [NOTICE_ID] && log.iter().all(|word| *word == NOTICE_ID),
    );
}

#[test]
fn a_backup_of_many_erased_messages_has_no_stray_copy() {
    let mut server =
        Server::start_in(Folder::new().on(Database::Sqlite), "retention = { days = 7, keep_unread = false }");
    server.soap("uvsmertfl", NOTICE).codes();
    for number in 2..200 {
        server.soap("uvsmertfl", &notice(number)).codes();
    }
    server.folder.smev(&["db", "backup", "before.db"]).ok();
    age(&mut server);
    until(|| server.log(), |log| log.contains("what=exchanges"));
    server.folder.smev(&["db", "backup", "after.db"]).ok();
    assert_eq!(traces(&server, "before.db"), ["пример", "960067051717", "40817810", PACKED, NOTICE_ID]);
    assert_eq!(traces(&server, "after.db"), [NOTICE_ID]);
}

#[test]
fn what_waits_for_the_application_is_kept() {
    let mut server = Server::quick(&format!("retention.days = 7\n{PAIR}"));
    server.submit(json!({"client_id": "1", "system": "BANK", "content": PERMIT}));
    server.gets("OFFICE", "");
    let unread = server
        .submit(json!({"client_id": "2", "system": "BANK", "content": passport_request(&guid(1), PASSPORT)}));
    server.reaches(&unread, "answered");
    server.drains("BANK");
    age(&mut server);
    until(|| server.log(), |log| log.contains("sandbox/messages"));
    assert_has(&server.finds("state=waiting").to_string(), "Чайка");
    server.gets("BANK", "").is(200, "PassportResponse");
}
