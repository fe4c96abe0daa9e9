//! `smev doctor`

use serde_json::Value;

use crate::support::*;

/// Each line that is not `ok`, as `status check: message advice`.
fn complaints(folder: &Folder, config: &str) -> String {
    let output = folder.write("smev.toml", config).smev(&["doctor", "--json", "--config", "smev.toml"]);
    let lines: Vec<Value> = output.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        output.status,
        i32::from(lines.iter().any(|line| line["status"] == "error")),
        "{}",
        output.err
    );
    let told = lines.iter().filter(|line| line["status"] != "ok" && line["check"] != "disk");
    told.map(|line| ["status", "check", "message", "advice"].map(|key| string(&line[key])).join(" ") + "\n")
        .collect()
}

#[test]
fn a_sound_set_up_passes_and_nothing_is_made_or_taken() {
    let hub = Server::quick(ALONE);
    let folder = Folder::new();
    hub.tester_asks("BANK", NOTICE);
    assert_eq!(
        complaints(&folder, "") + &complaints(&folder, &hub.invitation(&hub.origin, "1.3", &["BANK"])),
        ""
    );
    let printed = folder.smev(&["doctor", "--config", "smev.toml"]).ok();
    for words in [
        "takes the signature of BANK",
        "within 5 s of the hub",
        "takes the login",
        "certificate of BANK is valid",
    ] {
        assert_has(&printed, words);
    }
    assert!(!folder.path("data").exists());
    assert_eq!(hub.api("sandbox/messages")["items"][0]["deliveries"], 0);
}

#[test]
fn each_fault_is_named_with_its_remedy() {
    let hub = Server::quick(ALONE);
    let folder = Folder::new();
    let silent = Mock::start(|_| None);
    let origin = hub.origin.clone();
    let late = Mock::start(move |call| {
        let reply = call.forward(&origin).unwrap_or_else(|| Http::reply(404, "text/plain", ""));
        Some(Http { head: reply.head + "Date: Wed, 01 Jan 2025 00:00:00 GMT\r\n", ..reply })
    });
    let right = hub.invitation(&hub.origin, "1.3", &["BANK"]);
    folder.smev(&["keygen", "--out", "new", "--days", "5"]).ok();
    folder.write_pair("own", &tls_pair("smev", None));
    let stranger = right.replace(hub.keys("BANK").to_str().unwrap(), "new");
    let cases = [
        ("\nlisten_on = 1".to_owned(), "error configuration", "line 2"),
        ("listen = '0.0.0.0:1'".to_owned(), "error configuration", "access.enabled"),
        (edit(&right, "BANK/key.pem", "TESTER/key.pem"), "error keys", "the system BANK"),
        (stranger.clone(), "error hub", "register this certificate"),
        (stranger, "warning keys", "expires on"),
        (edit(&right, &hub.origin, &silent.origin()), "error hub", "Check hub.url"),
        (edit(&right, &hub.origin, &late.origin()), "error clock", "ahead of the hub"),
        (
            format!(
                "hub.timeout_seconds = 1\n{}",
                edit(&right, string(&hub.api("sandbox")["ftp"]), &silent.address)
            ),
            "error hub",
            "hub.ftp_user",
        ),
        (
            "tls = { certificate = 'own.pem', key = 'own.key' }".to_owned(),
            "warning keys",
            "chmod go= own.key",
        ),
        (
            format!("webhook = {{ url = '{}', secret = '{:24}' }}", silent.origin(), "s"),
            "error webhook",
            "[webhook]",
        ),
    ];
    for (config, start, words) in cases {
        let told = complaints(&folder, &config);
        assert!(told.lines().any(|line| line.starts_with(start) && line.contains(words)), "{config}\n{told}");
    }
    folder.smev(&["access", "token", "old", "--role", "admin", "--days", "0"]).ok();
    assert_has(&complaints(&folder, "access.enabled = true"), "smev access token");

    let damaged = Folder::new().on(Database::Sqlite);
    assert_has(&complaints(damaged.write("data/smev.db", "not a database".repeat(99)), ""), "error database");
    let url = format!("database.url = 'postgres://clerk:sesame@{}/smev?connect_timeout=1'", silent.address);
    let told = complaints(&damaged, &url);
    assert!(told.contains("error database") && !told.contains("sesame"), "{told}");
}
