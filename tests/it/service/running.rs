//! Starting, configuring and stopping.

use std::io::{Read, Write};

use crate::support::*;

#[test]
fn the_greetings_addresses_work() {
    let server = Server::start();
    let addresses: Vec<_> = server
        .greeting
        .split([' ', '\'', '\n'])
        .filter_map(|word| word.strip_prefix(&server.origin))
        .collect();
    let (target, pages) = addresses.split_last().unwrap();
    assert_eq!(pages.len(), 13, "{}", server.greeting);
    let fetched: Vec<_> = pages.iter().map(|page| server.get(page)).collect();
    assert!(fetched.iter().all(|answer| answer.status == 200));
    assert_eq!(server.post(target, "text/xml", fetched[12].bytes.clone()).codes(), ["01"]);
}

#[test]
fn sigterm_finishes_a_request_in_flight_and_the_log_names_no_one() {
    let mut server = Server::start();
    server.soap("uvsmertfl", &edit(&notice(2), "1951-04-17", "Примерёв")).is(500, "Примерёв");
    let body = envelope(SOAP11, "", NOTICE);
    let mut stream = server.connect();
    write!(
        stream,
        "POST /soap/uvsmertfl HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: {}\r\n\r\n",
        body.len()
    )
    .unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    server.ask_to_stop();
    while !server.log().contains("finishing the requests in flight") {
        assert!(server.process.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    stream.write_all(body.as_bytes()).unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    assert_has(&answer, "КодОбр=\"01\"");
    assert!(server.process.wait().unwrap().success());
    let log = server.log();
    assert!(["refused", "accepted", "stopped"].iter().all(|word| log.contains(word)), "{log}");
    assert!(!["Примерёв", "960067051717", "40817810"].iter().any(|word| log.contains(word)), "{log}");
    server.crash_and_restart();
    assert_eq!(server.total("death-notices"), 1);
}

#[test]
fn it_refuses_to_listen_beyond_loopback_without_access_control() {
    let folder = Folder::new();
    for address in ["0.0.0.0:0", "[::]:0"] {
        folder.smev(&["serve", "--listen", address]).fails(2, "beyond loopback it needs access control");
    }
    assert!(!folder.path("data").exists());
    let server = Server::start();
    folder
        .smev(&["serve", "--listen", server.origin.trim_start_matches("http://")])
        .fails(2, "give another address with --listen");
}

#[test]
fn a_flag_overrides_a_variable_and_a_variable_the_file() {
    let folder = Folder::new();
    folder.write("smev.toml", "listen = '0.0.0.0:1'");
    let serve = || {
        let mut command = folder.smev_command();
        command.arg("serve").env("SMEV_CONFIG", "smev.toml").env("SMEV_REFERENCE_DIR", "not ours");
        command
    };
    run(&mut serve()).fails(2, "0.0.0.0:1");
    run(serve().env("SMEV_LISTEN", "0.0.0.0:2")).fails(2, "0.0.0.0:2");
    run(serve().env("SMEV_LISTEN", "0.0.0.0:2").args(["--listen", "0.0.0.0:3"])).fails(2, "0.0.0.0:3");
    run(serve().env("SMEV_LISTNE", "x")).fails(2, "Did you mean \"SMEV_LISTEN\"");
    run(serve().env("SMEV_BANK_NAME", "x")).fails(2, "no such setting");
    run(serve().env("SMEV_BANK_OGRN", "12")).fails(2, "bank.ogrn must be 13 digits");
    run(serve().env("SMEV_LIMITS_BODY_BYTES", "1MB")).fails(2, "a whole number");
    run(serve().env("SMEV_CALENDAR_HOLIDAYS", "2027-02-22,30.02.2027")).fails(2, "30.02.2027 is not a date");
}

#[test]
fn a_bad_configuration_file_is_refused_with_its_line() {
    let folder = Folder::new();
    let cases = [
        ("\nlisten_on = 'x'", "line 2"),
        ("[bank]\nbik = '1'", "unknown field `bik`"),
        ("[codes]\naccepted = '1'", "codes.accepted must be two"),
        ("[namespaces]\npassport = 'no uri'", "must be a URI"),
    ];
    for (config, words) in cases {
        folder.write("smev.toml", config).smev(&["formats", "--config", "smev.toml"]).fails(2, words);
    }
    folder.smev(&["formats", "--config", "missing.toml"]).fails(2, "missing.toml");
    let as_notepad_saves = "# Праздники\r\n[calendar]\r\nholidays = [2027-02-22, '05.11.2027']\r\n";
    for bytes in [
        utf16(as_notepad_saves),
        cp1251(as_notepad_saves),
        format!("\u{FEFF}{as_notepad_saves}").into_bytes(),
    ] {
        folder.write("smev.toml", bytes).smev(&["formats", "--config", "smev.toml"]).ok();
    }
}
