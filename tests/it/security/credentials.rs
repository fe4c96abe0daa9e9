//! Tokens and users, from the command line.

use super::GUARDED;
use crate::support::*;

const PASSWORD: &str = "длинный пароль: 12";

fn add_user(server: &Server, password: &str, more: &[&str]) -> Output {
    let input =
        std::fs::File::open(server.folder.write("password", format!("{password}\r\n")).path("password"))
            .unwrap();
    run(server
        .folder
        .store_command()
        .args(["access", "user", "Clerk", "--role", "reader"])
        .args(more)
        .stdin(input))
}

fn as_clerk(server: &Server, password: &str) -> Answer {
    send(server.get_request("/api/v1/messages").basic_auth("clerk", Some(password)))
}

#[test]
fn a_user_gets_in_by_a_password_until_it_is_replaced() {
    let server = Server::with_config(GUARDED);
    assert_has(
        server.get("/api/v1/formats").is(401, "A credential is needed").header("WWW-Authenticate"),
        "Basic",
    );
    add_user(&server, "short", &[]).fails(2, "at least 12");
    add_user(&server, PASSWORD, &[]).ok();
    add_user(&server, PASSWORD, &[]).fails(2, "--replace");
    assert_eq!(
        [as_clerk(&server, PASSWORD).status, as_clerk(&server, "not that password").status],
        [200, 401]
    );
    add_user(&server, "another password", &["--replace"]).ok();
    until(|| as_clerk(&server, PASSWORD).status, |&status| status == 401);
    as_clerk(&server, "another password").is(200, "");
}

#[test]
fn guessing_is_slowed_without_shutting_out_those_who_are_in() {
    let server = Server::with_config(GUARDED);
    add_user(&server, PASSWORD, &[]).ok();
    as_clerk(&server, PASSWORD).is(200, "");
    let statuses: Vec<_> =
        (0..12).map(|number| as_clerk(&server, &format!("guess {number}")).status).collect();
    assert_eq!(statuses, [[401; 10].as_slice(), &[429; 2]].concat());
    as_clerk(&server, PASSWORD).is(200, "");
}

#[test]
fn only_hashes_are_kept_and_a_removed_token_stops_working() {
    let mut server = Server::start_in(Folder::new().on(Database::Sqlite), GUARDED);
    let token = server.new_token("core", "--role reader --kind UVSMERTFL --days 30");
    add_user(&server, PASSWORD, &[]).ok();
    server.token = Some(token.clone());
    assert_eq!(server.total("messages"), 0);
    let listed = server.folder.smev(&["access", "list", "--json"]).ok();
    assert_has(
        &listed,
        r#""name":"core","type":"token","roles":["reader"],"systems":[],"kinds":["uvsmertfl"]"#,
    );
    let stored = ["data/smev.db", "data/smev.db-wal", "log"].map(|name| server.folder.read(name)).concat();
    let stored = String::from_utf8_lossy(&stored) + &*listed;
    assert!(stored.contains("$argon2id$") && !stored.contains(&token[5..]) && !stored.contains(PASSWORD));
    server.folder.smev(&["access", "remove", "CORE"]).ok();
    until(|| server.get("/api/v1/messages").status, |&status| status == 401);
    let cases = [
        ("remove core", "no credential core"),
        ("token x --role reader --kind boats", "no kind boats"),
        ("token x --role auditor --system BANK", "no --system"),
        ("token a/b --role reader", "Latin letters"),
    ];
    for (arguments, words) in cases {
        server
            .folder
            .smev(&["access"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
            .fails(2, words);
    }
}

#[test]
#[cfg(unix)]
fn the_data_folder_and_keys_are_private() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new().on(Database::Sqlite);
    std::fs::create_dir(folder.path("data")).unwrap();
    let server = Server::start_in(folder, "");
    for name in [
        "data",
        "data/smev.db",
        "data/smev.db-wal",
        "data/sandbox",
        "data/sandbox/keys/BANK/key.pem",
        "data/attachments/BANK",
    ] {
        assert_eq!(
            std::fs::metadata(server.folder.path(name)).unwrap().permissions().mode() & 0o077,
            0,
            "{name}"
        );
    }
}

#[test]
fn nobody_gets_in_while_the_credentials_cannot_be_read() {
    let mut server = Server::with_config(GUARDED);
    server.token = Some(server.new_token("core", "--role admin"));
    server.get("/api/v1/formats").is(200, "");
    let revoke_and_fail = "DELETE FROM credentials; ALTER TABLE credentials RENAME TO out_of_reach";
    server.folder.sql().batch_execute(revoke_and_fail).unwrap();
    until(|| server.get("/api/v1/formats").status, |&status| status == 503);
    server.get("/metrics").is(503, "");
    server.folder.sql().batch_execute("ALTER TABLE out_of_reach RENAME TO credentials").unwrap();
    server.get("/api/v1/formats").is(401, "");
}
