//! Metrics, logs and overload.

use std::io::{Read, Write};

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn metrics_show_queues_faults_and_expiry() {
    let server = Server::quick("");
    let sample = |name: &str, queue: &str| {
        server.metric(&format!("smev_queue_{name}{{system=\"BANK\",queue=\"{queue}\"}}"))
    };
    assert_eq!([sample("depth", "retrying"), sample("age_seconds", "retrying")], [Some(0.0); 2]);
    server.script(json!({"action": "fault", "fault": "SMEVFailure", "method": "SendRequest", "times": 1000}));
    let sent = ["1", "2"].map(|id| server.reaches(&server.ask(id, PERMIT), "retrying"));
    assert!(sample("depth", "retrying") == Some(2.0) && sample("age_seconds", "retrying") > Some(0.0));
    assert!(
        server.metric("smev_hub_faults_total{system=\"BANK\",method=\"SendRequest\",fault=\"SMEVFailure\"}")
            >= Some(2.0)
    );
    send(server.request("DELETE", "/api/v1/sandbox/script")).is(204, "");
    for exchange in &sent {
        server.reaches(exchange, "answered");
    }
    assert_eq!([sample("depth", "retrying"), sample("depth", "inbox")], [Some(0.0), Some(2.0)]);
    assert_eq!(server.metric("smev_http_requests_total{route=\"api\",status=\"201\"}"), Some(2.0));
    let expiry: chrono::DateTime<chrono::Utc> =
        string(&server.api("hub")["systems"][0]["certificate"]["expires_at"]).parse().unwrap();
    assert_eq!(
        server.metric("smev_certificate_expiry_timestamp_seconds{use=\"system\""),
        Some(expiry.timestamp() as f64)
    );
}

#[test]
fn json_logs_lead_from_a_request_to_its_exchange() {
    let server = Server::quick("log_format = 'json'");
    let direct = send(
        server
            .post_request("/soap/uvsmertfl", "text/xml", envelope(SOAP11, "", NOTICE))
            .header("X-Request-Id", "not plain"),
    );
    send(
        server
            .post_request("/api/v1/exchanges?client_id=1", "text/xml", PERMIT)
            .header("X-Request-Id", "case-17"),
    )
    .is(201, "");
    let log = until(
        || server.log(),
        |log| log.contains("received response") && log.contains("sent SendRequest") && log.ends_with('\n'),
    );
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let correlation = |start: &str| {
        &lines.iter().find(|line| string(&line["message"]).starts_with(start)).unwrap()["span"]["correlation"]
    };
    let expected = [direct.header("X-Request-Id"), "case-17", "exchange-2", "exchange-2"];
    assert_eq!(["accepted", "queued", "sent", "received"].map(correlation), expected);
    assert!(!["Чайка", "Примерёв", "not plain"].iter().any(|word| log.contains(word)), "{log}");
}

#[test]
fn past_the_limit_requests_are_shed_and_the_rest_goes_on() {
    let server = Server::quick("limits.requests = 2");
    let sent = server.ask("1", PERMIT);
    let body = envelope(SOAP11, "", NOTICE);
    let slow = [(); 2].map(|()| {
        let mut stream = server.connect();
        write!(stream, "POST /soap/uvsmertfl HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
        stream
    });
    until(|| server.metric("smev_http_in_flight"), |&count| count == Some(2.0));
    for shed in [
        server.soap("uvsmertfl", &notice(2)),
        server.get("/api/v1/messages"),
        server.ws(&adapter_call("MessageQuery", "BANK", "")),
    ] {
        assert_eq!(shed.is(503, "overloaded").header("Retry-After"), "1");
    }
    server.get("/readyz").is(200, "");
    assert_eq!(
        server.post("/api/v1/inbox/lease?wait=25", "", "").json()["items"][0]["exchange"]["id"],
        sent["id"]
    );
    for mut stream in slow {
        let mut answer = String::new();
        stream.write_all(body.as_bytes()).and_then(|()| stream.read_to_string(&mut answer)).unwrap();
        assert_has(&answer, "КодОбр=\"01\"");
    }
    assert_eq!(server.total("death-notices"), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_burst_of_connections_waits_for_a_service_that_is_held_up() {
    use std::net::TcpStream;
    use std::time::Duration;

    let server = Server::quick("");
    let address = server.origin["http://".len()..].parse().unwrap();
    let patience = Duration::from_secs(10);
    server.signal("STOP");
    let burst: Result<Vec<_>, _> = (0..300).map(|_| TcpStream::connect_timeout(&address, patience)).collect();
    server.signal("CONT");
    for mut stream in burst.unwrap() {
        let mut answer = String::new();
        write!(stream, "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        assert_has(&answer, "HTTP/1.1 200");
    }
}
