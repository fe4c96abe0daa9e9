//! The line to the hub: its settings, its pace, TLS and a proxy.

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use openssl::ssl::{SslAcceptor, SslMethod, SslVerifyMode};
use serde_json::json;

use crate::support::*;

#[test]
fn tls_checks_the_hub_and_shows_a_client_certificate() {
    let (hub, (hub_key, hub_certificate), (key, certificate)) =
        (Server::quick(ALONE), tls_pair("hub", None), tls_pair("bank", None));
    hub.folder.write("hub.pem", hub_certificate.to_pem().unwrap());
    hub.folder.write_pair("bank", &(key, certificate.clone()));
    let mut tls = SslAcceptor::mozilla_intermediate_v5(SslMethod::tls()).unwrap();
    tls.set_private_key(&hub_key).and(tls.set_certificate(&hub_certificate)).unwrap();
    tls.cert_store_mut().add_cert(certificate).unwrap();
    tls.set_verify(SslVerifyMode::PEER | SslVerifyMode::FAIL_IF_NO_PEER_CERT);
    let tls = tls.build();
    let origin = hub.origin.clone();
    let gate = Mock::over(move |stream| tls.accept(stream).ok(), move |call| call.forward(&origin));

    let settings = hub.invitation(&format!("https://{}", gate.address), "1.3", &["BANK"]);
    let file = |key: &str, name: &str| format!("hub.tls_{key} = {:?}\n", hub.folder.path(name));
    let trust = file("authorities", "hub.pem");
    let identity = file("certificate", "bank.pem") + &file("key", "bank.key");
    for (partial, words) in [(&identity, "certificate verify failed"), (&trust, "No reply from the hub")] {
        let bank = Server::quick(&format!("{partial}{settings}"));
        assert_has(string(&bank.reaches(&bank.ask("1", PERMIT), "retrying")["problem"]), words);
    }
    assert!(gate.passages().is_empty());
    let bank = Server::quick(&format!("{trust}{identity}{settings}"));
    bank.reaches(&bank.ask("1", PERMIT), "answered");
}

#[test]
fn calls_go_through_the_configured_proxy_whose_password_is_never_shown() {
    let hub = Server::quick(ALONE);
    let proxy = Mock::relay(&hub);
    let bypassed = Mock::start(|_| None);
    let settings = hub.invitation(&bypassed.origin(), "1.3", &["BANK"]);
    let bank = Server::quick(&format!("hub.proxy = 'http://clerk:sesame@{}'\n{settings}", proxy.address));
    bank.reaches(&bank.ask("1", PERMIT), "answered");
    let call = &proxy.calls("SendRequest")[0].call;
    assert_has(&call.head, &format!("POST {}/smev/v1.3/ws ", bypassed.origin()));
    assert_eq!(call.header("Proxy-Authorization"), Some("Basic Y2xlcms6c2VzYW1l"));
    assert!(bypassed.passages().is_empty());
    assert!(!(bank.log() + &bank.greeting + &bank.api("hub").to_string()).contains("sesame"));
}

#[test]
fn each_method_keeps_to_its_own_rate() {
    let hub = Server::quick(ALONE);
    let relay = Mock::relay(&hub);
    hub.post_json("sandbox/notices", json!({"count": 11})).is(201, "");
    let rates = "hub.rates = { get_request = 20, ack = 10, send_response = 5 }\n";
    let bank = Server::quick(&(hub.invitation(&relay.origin(), "1.3", &["BANK"]) + rates));
    until(|| bank.total("exchanges?state=answered"), |&total| total == 11);
    hub.drains("BANK");
    // A call is never early, but a slow first one shortens the span.
    for (method, gap) in [("GetRequest", 50), ("Ack", 100), ("SendResponse", 200)] {
        let calls = until(
            || relay.calls(method).iter().map(|call| call.at).collect::<Vec<_>>(),
            |calls| calls.len() >= 11,
        );
        assert!(
            calls[10] - calls[0] >= Duration::from_millis(gap * 7),
            "{method}: {:?}",
            calls[10] - calls[0]
        );
    }
}

#[test]
fn an_empty_queue_is_asked_ever_less_often_and_a_full_one_without_a_pause() {
    let hub = Server::quick(ALONE);
    let relay = Mock::relay(&hub);
    let settings = hub.invitation(&relay.origin(), "1.3", &["BANK"]);
    let bank =
        Server::with_config(&format!("hub.poll_min_ms = 20\nhub.connections = 1\n{NO_LIMITS}{settings}"));
    let polls = until(
        || relay.calls("GetStatus").iter().map(|call| call.at).collect::<Vec<_>>(),
        |polls| polls.len() >= 6,
    );
    assert!(polls[5] - polls[4] >= Duration::from_millis(320), "{polls:?}");
    drop(bank);

    // With a pause after each message, these would take hours.
    hub.post_json("sandbox/notices", json!({"count": 20})).is(201, "");
    let bank =
        Server::with_config(&format!("hub.poll_min_ms = 600000\nhub.poll_max_ms = 600000\n{settings}"));
    until(|| bank.total("death-notices"), |&total| total == 20);
}

#[test]
fn a_signed_poll_is_reused_only_for_a_moment() {
    let hub = Server::quick(ALONE);
    let relay = Mock::relay(&hub);
    let _bank = Server::quick(&hub.invitation(&relay.origin(), "1.3", &["BANK"]));
    let bodies =
        || relay.calls("GetRequest").into_iter().map(|passage| passage.call.body).collect::<Vec<_>>();
    let polls = until(bodies, |polls| {
        polls.first() != polls.last() && polls.windows(2).any(|pair| pair[0] == pair[1])
    });
    // With these pauses a second holds at most 13.
    assert!(polls.chunk_by(|one, next| one == next).all(|same| same.len() <= 14));
}

#[test]
fn the_sandbox_is_off_once_a_real_hub_is_configured() {
    let hub = Server::quick(ALONE);
    hub.post_json("exchanges", json!({"client_id": "1", "content": PERMIT})).is(422, "has no hub");
    let bank = Server::quick(&hub.invitation(&hub.origin, "1.3", &["BANK"]));
    for path in ["/smev/v1.3/ws?wsdl", "/api/v1/sandbox"] {
        bank.get(path).is(404, "sandbox");
    }
    assert!(!bank.folder.path("data/sandbox").exists());
}

#[test]
fn a_wrong_setting_stops_the_start_and_is_named() {
    let hub = Server::quick(ALONE);
    let folder = Folder::new();
    let right = hub.invitation(&hub.origin, "1.3", &["BANK", "AGENCY"]);
    let cases = [
        (format!("hub.url = '{}'", hub.origin), "hub.certificate"),
        (edit(&right, "version = '1.3'", "version = '1.4'"), "1.4"),
        (edit(&right, "http://", "ftp://"), "must start with http"),
        (edit(&right, "BANK/key.pem", "TESTER/key.pem"), "the system BANK"),
        (edit(&right, "BANK/cert.pem", "BANK/none.pem"), "none.pem"),
        (right.replace("keys/AGENCY", "keys/BANK"), "another's certificate"),
        (format!("{right}hub.manual_kinds = ['boats']"), "no kind boats"),
        (format!("{right}hub.rates.sends = 1"), "sends"),
        ("sandbox.routes.uvsmertfl = ['NOBODY']".to_owned(), "no participant NOBODY"),
        ("sandbox.ftp_listen = '192.0.2.1:0'".to_owned(), "loopback"),
    ];
    for (config, words) in cases {
        folder
            .write("smev.toml", config)
            .smev(&["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"])
            .fails(2, words);
    }
}

#[test]
fn a_reply_that_trickles_in_does_not_outlast_the_time_limit() {
    let hub = Server::quick(ALONE);
    let slow = TcpListener::bind("127.0.0.1:0").unwrap();
    let settings = hub.invitation(&format!("http://{}", slow.local_addr().unwrap()), "1.3", &["BANK"]);
    let trickle = |mut stream: TcpStream| -> Option<()> {
        Http::read(&stream)?;
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 1000000\r\n\r\n").ok()?;
        loop {
            std::thread::sleep(Duration::from_millis(100));
            stream.write_all(b" ").ok()?;
        }
    };
    std::thread::spawn(move || {
        slow.incoming().flatten().for_each(|stream| drop(std::thread::spawn(move || trickle(stream))))
    });
    let bank = Server::quick(&format!("hub.timeout_seconds = 1\n{settings}"));
    assert_has(string(&bank.reaches(&bank.ask("1", PERMIT), "retrying")["problem"]), "timed out");
}

#[test]
fn settings_for_a_real_hub_do_not_run_the_sandbox_unasked() {
    for (setting, named) in [
        ("hub.certificate = 'k/cert.pem'", "hub.certificate is set and hub.url is not"),
        (
            "systems = [{ mnemonic = 'OURS', certificate = 'k/cert.pem', key = 'k/key.pem' }]",
            "the system OURS is set and hub.url is not",
        ),
    ] {
        let folder = crate::signing::with_keys();
        folder.write("smev.toml", setting);
        folder.smev(&["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"]).fails(2, named);
        folder.smev(&["doctor", "--config", "smev.toml"]).fails(1, named);
        Server::start_in(folder, &format!("sandbox.mode = 'on'\n{setting}")).api("sandbox");
    }
}
