//! Host and Origin, listening beyond loopback, and TLS.

use reqwest::blocking::Client;

use super::GUARDED;
use crate::support::*;

#[test]
fn on_loopback_a_foreign_host_or_origin_is_refused() {
    let server = Server::with_config("access.hosts = ['smev.example']");
    let cases = [
        ("Host", "evil.example", 403),
        ("Host", "127.0.0.1.evil.example:7575", 403),
        ("Host", "localhost.evil.example", 403),
        ("Host", "LocalHost:9", 200),
        ("Host", "[::1]:7575", 200),
        ("Host", "SMEV.example:443", 200),
        ("Origin", "http://evil.example", 403),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "null", 403),
        ("Origin", &server.origin, 200),
        ("Origin", "https://smev.example", 200),
    ];
    for (number, (name, value, status)) in cases.into_iter().enumerate() {
        let post =
            server.post_request("/soap/uvsmertfl", "text/plain", envelope(SOAP11, "", &notice(number)));
        for request in [post, server.get_request("/api/v1/messages"), server.get_request("/healthz")] {
            assert_eq!(send(request.header(name, value)).status, status, "{name}: {value}");
        }
    }
    assert_eq!(server.total("messages"), 5);
    server.get("/api/v1/messages?request_id=%00").is(400, "%00");
}

#[test]
fn beyond_loopback_the_sandbox_runs_only_when_asked_for() {
    for (mode, status) in [("auto", 404), ("on", 200)] {
        let mut server = Server::quick(&format!("listen = '0.0.0.0:0'\nsandbox.mode = '{mode}'\n{GUARDED}"));
        until(|| server.log(), |log| log.contains("in the clear") && log.contains("nobody can get in"));
        assert_has(&server.greeting, "Journal   http://localhost:");
        server.token = Some(server.new_token("root", "--role admin"));
        assert_eq!(
            send(server.get_request("/smev/v1.3/ws?wsdl").header("Host", "any.example")).status,
            status
        );
        if mode == "on" {
            server.reaches(&server.ask("1", PERMIT), "answered");
            assert!(!(server.log() + &server.api("hub").to_string()).contains("smev_"));
        }
    }
}

fn tls_server(settings: &str) -> (Server, impl Fn(Option<&Pair>) -> Client, Pair) {
    let folder = with_kinds();
    let authority = tls_pair("authority", None);
    folder.write_pair("authority", &authority).write_pair("own", &tls_pair("smev", Some(&authority)));
    let tls = format!(
        "tls = {{ certificate = 'own.pem', key = 'own.key', client_authorities = 'authority.pem'{settings} }}"
    );
    let root = reqwest::Certificate::from_pem(&folder.read("authority.pem")).unwrap();
    let client = move |pair: Option<&Pair>| {
        let identity = pair.map(|(key, certificate)| {
            reqwest::Identity::from_pkcs8_pem(
                &certificate.to_pem().unwrap(),
                &key.private_key_to_pem_pkcs8().unwrap(),
            )
            .unwrap()
        });
        let builder = Client::builder().no_proxy().tls_certs_only([root.clone()]);
        identity.into_iter().fold(builder, |builder, identity| builder.identity(identity)).build().unwrap()
    };
    (Server::start_in(folder, &format!("{QUICK}schemas = 'xsd'\n{GUARDED}{tls}")), client, authority)
}

#[test]
fn a_client_certificate_is_a_credential_once_it_is_registered() {
    let (server, client, authority) = tls_server("");
    let known = tls_pair("core", Some(&authority));
    let unknown = tls_pair("core", Some(&authority));
    server
        .folder
        .write_pair("core", &known)
        .smev(&["access", "certificate", "core", "core.pem", "--role", "application"])
        .ok();
    let url = format!("{}/api/v1/exchanges", server.origin);
    let status =
        |pair: Option<&Pair>| client(pair).get(&url).send().ok().map(|response| response.status().as_u16());
    assert_eq!(
        [Some(&known), Some(&unknown), None, Some(&tls_pair("core", None))].map(status),
        [Some(200), Some(401), Some(401), None]
    );
    assert!(CLIENT.get(url.replace("https", "http")).send().is_err());

    send(client(Some(&known)).post(format!("{url}?client_id=1")).body(PERMIT)).is(201, "");
    until(|| send(client(Some(&known)).get(&url)).text, |page| page.contains("answered"));
    send(client(Some(&known)).get(format!("{}/ws?wsdl", server.origin))).is(200, "location=\"https://");
}

#[test]
fn a_client_certificate_can_be_demanded_besides_a_token() {
    let (server, client, authority) = tls_server(", require_client_certificate = true");
    let token = server.new_token("watch", "--role monitor");
    let url = format!("{}/metrics", server.origin);
    assert!(client(None).get(&url).bearer_auth(&token).send().is_err());
    send(client(Some(&tls_pair("any", Some(&authority)))).get(&url).bearer_auth(&token))
        .is(200, "{use=\"tls\"");
    server.folder.write("wrong.toml", "tls = { certificate = 'own.pem', key = 'authority.key' }");
    server.folder.smev(&["serve", "--config", "wrong.toml"]).fails(2, "tls.key is not the key");
}

#[test]
fn latency_is_labelled_by_the_routes_pattern_and_never_by_what_a_client_chose() {
    let server = Server::quick("");
    for path in
        ["/api/v1/messages/chosen1", "/api/v1/messages/chosen2", "/soap/chosen", "/chosen", "/api/v1/chosen"]
    {
        server.get(path).is(404, "");
    }
    send(server.request("CHOSEN", "/healthz")).is(200, "");
    let count = |method: &str, pattern: &str| {
        server.metric(&format!(
            r#"smev_http_request_duration_seconds_count{{method="{method}",pattern="{pattern}"}}"#
        ))
    };
    assert_eq!(count("GET", "/api/v1/messages/{id}"), Some(2.0));
    assert_eq!(count("GET", "/soap/{kind}"), Some(1.0));
    assert_eq!(count("other", "/healthz"), Some(1.0));
    let page = server.get("/metrics").text;
    assert!(!page.to_lowercase().contains("chosen"), "{page}");
    assert_has(&page, "# TYPE smev_http_requests_total counter");
}
