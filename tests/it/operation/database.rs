//! Backups and versions.

use crate::support::*;

#[test]
fn a_backup_made_under_load_holds_all_that_was_answered_before_it() {
    let server = Server::start_in(Folder::new().on(Database::Sqlite), "");
    (1..=20).for_each(|number| drop(server.soap("uvsmertfl", &notice(number))));
    let restored = Folder::new().on(Database::Sqlite);
    let copy = restored.path("data/smev.db");
    std::thread::scope(|scope| {
        let backup = scope.spawn(|| server.folder.smev(&["db", "backup", copy.to_str().unwrap()]).ok());
        for number in (21..).take_while(|_| !backup.is_finished()) {
            server.soap("uvsmertfl", &notice(number)).codes();
        }
    });
    server.folder.smev(&["db", "backup", copy.to_str().unwrap()]).fails(2, "exists");
    server.folder.smev(&["db", "backup", "x.db", "--data", "nowhere"]).fails(2, "no database");
    let restored = Server::start_in(restored, "");
    let count = restored.total("death-notices?name=Примерёв");
    assert!(count >= 20 && restored.total("messages") == count);
    assert_eq!(restored.soap("uvsmertfl", &notice(20)).header("X-Message-Id"), "20");
}

#[test]
fn a_database_of_a_newer_version_is_refused_untouched() {
    let mut server = Server::start();
    server.ask_to_stop();
    server.process.wait().unwrap();
    let newer =
        "UPDATE __diesel_schema_migrations SET version = '99990101000000' WHERE version = '20261222000000'";
    server.folder.sql().batch_execute(newer).unwrap();
    let file = || std::fs::read(server.folder.path("data/smev.db")).ok();
    let before = file();
    for arguments in [&["serve", "--listen", "127.0.0.1:0"][..], &["access", "list"]] {
        server.folder.smev(arguments).fails(2, "written by a newer smev");
    }
    server.folder.smev(&["doctor"]).fails(1, "Run that newer smev");
    assert!(file() == before);
}

#[test]
fn a_store_of_the_first_layout_is_brought_up_to_date() {
    let folder = Folder::new().on(Database::Sqlite);
    let rows = "CREATE TABLE __diesel_schema_migrations (version VARCHAR(50) PRIMARY KEY NOT NULL, run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP);
        INSERT INTO __diesel_schema_migrations (version) VALUES ('20261221000000');
        INSERT INTO messages VALUES (1, 'in', 'sroauo', 'soap11', 'm', 1, 'accepted', 0, '', x'00', 0, 0);
        INSERT INTO bodies VALUES (1, '', x'', 1, 200, '', x'', '[]', '[]');
        INSERT INTO records VALUES (1, 1, 'sroauo', 'd', x'00', '', '', '{\"РеестрНом\": \"7\"}');
        INSERT INTO subjects (kind, subject, rank, record_id) VALUES ('sroauo', '7', '', 1);";
    let tables = include_str!("../../../migrations/sqlite/2026-12-21-000000_journal/up.sql");
    folder.write("data/smev.db", "").sql().batch_execute(&format!("{tables}{rows}")).unwrap();
    assert_has(&folder.smev(&["doctor"]).ok(), "migrations are due");
    let server = Server::start_in(folder, "");
    assert_eq!(server.api("managers")["items"][0]["data"]["РеестрНом"], "7");
    server
        .soap(
            "sroauo",
            &managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'")),
        )
        .is(500, "Conflict");
}
