//! A walk over every route: those of the OpenAPI document, and the few outside it.

use serde_json::json;

use super::GUARDED;
use crate::support::*;

/// Whatever BANK has stored holds one of these.
const SECRETS: [&str; 8] =
    ["BANK", "Чайка", "Примерёв", "Макетов", "Пробино", "Образцова", "скан", "7d3c0b9e"];

/// Each as `METHOD path`.
fn routes(server: &Server) -> Vec<String> {
    let document = server.api("openapi.json");
    let api = document["paths"].as_object().unwrap().iter().flat_map(|(path, methods)| {
        methods.as_object().unwrap().keys().map(move |method| format!("{} {path}", method.to_uppercase()))
    });
    let described = KINDS
        .map(|kind| format!("/soap/{kind}"))
        .into_iter()
        .chain(VERSIONS.map(|version| format!("/smev/v{version}/ws")));
    let described = described.chain(["/ws", "/ws/SMEVServiceAdapterService"].map(String::from));
    let others = [
        "GET /",
        "GET /soapui-project.xml",
        "GET /metrics",
        "GET /api/v1/openapi.json",
        "POST /ws/send",
        "POST /ws/get",
        "POST /ws/find",
    ];
    api.chain(described.flat_map(|path| [format!("GET {path}?wsdl"), format!("POST {path}")]))
        .chain(others.map(String::from))
        .collect()
}

fn visit(server: &Server, route: &str, body: &str) -> reqwest::blocking::RequestBuilder {
    let route = route
        .replace("{id}", "1")
        .replace("{signature}", "1")
        .replace("{directory}", "goods")
        .replace("{message}/{part}", "1/envelope");
    let (method, path) = route.split_once(' ').unwrap();
    server.request(method, path).header("Accept-Language", "en").body(body.to_owned())
}

#[test]
fn every_route_refuses_a_missing_or_wrong_credential() {
    let mut server = Server::quick(GUARDED);
    let admin = server.new_token("a", "--role admin");
    let expired = server.new_token("b", "--role admin --days 0");
    let monitor = server.new_token("c", "--role monitor");
    server.token = Some(admin.clone());
    let routes = routes(&server);
    assert!(routes.len() > 60);
    let other = format!("{}x", &admin[..admin.len() - 1]);
    let headers = ["", "Bearer", "Basic !!!", "Digest a"];
    let mut open_to_any = Vec::new();
    for route in
        routes.iter().map(String::as_str).chain(["GET /nothing", "GET /api/v1/nothing", "POST /soap/nothing"])
    {
        server.token = None;
        let bare = || visit(&server, route, "");
        let wrong = [
            bare(),
            bare().bearer_auth(&other),
            bare().bearer_auth(&expired),
            bare().basic_auth("a", Some(&other)),
        ];
        for request in wrong.into_iter().chain([bare().header("Authorization", headers[route.len() % 4])]) {
            let answer = send(request);
            assert!([401, 429].contains(&answer.status), "{route}: {answer:?}");
        }
        let status = send(bare().bearer_auth(&monitor)).status;
        open_to_any.extend((status != 403).then_some(route));
        assert!(![401, 403].contains(&send(bare().basic_auth("", Some(&admin))).status), "{route}");
    }
    open_to_any.retain(|route| {
        !route.ends_with("nothing") && (!route.ends_with("?wsdl") || route.contains("/smev/"))
    });
    assert_eq!(
        open_to_any,
        [
            "POST /api/v1/check",
            "GET /api/v1/formats",
            "GET /api/v1/formats/{id}/sample",
            "GET /api/v1/formats/{id}/schema.json",
            "POST /api/v1/print",
            "POST /api/v1/read",
            "POST /api/v1/reply",
            "POST /api/v1/write",
            "GET /",
            "GET /soapui-project.xml",
            "GET /metrics",
            "GET /api/v1/openapi.json"
        ]
    );
    for probe in ["/healthz", "/readyz"] {
        assert_eq!(["GET", "HEAD"].map(|method| send(server.request(method, probe)).status), [200; 2]);
    }
}

/// Exchange 1, file 1, inbox item 1, and record 1 of whichever kind is visited, are all BANK's.
fn fill(server: &Server) -> Vec<(&'static str, String)> {
    let attachments = json!([{"file": server.upload("скан".as_bytes())}]);
    let sent = server.submit(json!({"client_id": "1", "content": passport_request(&guid(1), PASSPORT), "attachments": attachments}));
    server.reaches(&sent, "answered");
    let requests = [
        ("uvsmertfl", "death-notices", NOTICE.to_owned()),
        (
            "sroauo",
            "managers",
            managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'")),
        ),
        ("passport", "passport-facts", passport_request("p", PASSPORT)),
        ("residence", "residence-facts", residence_request("r", RESIDENCE)),
    ];
    let store = |(kind, collection, request): (&str, &'static str, String)| {
        server.soap(kind, &request).codes();
        (
            collection,
            if kind == "sroauo" { "1".into() } else { server.api(collection)["items"][0]["id"].to_string() },
        )
    };
    requests.map(store).into()
}

#[test]
fn no_route_shows_or_changes_the_data_of_another_system_or_kind() {
    let mut server = Server::quick(&format!("{GUARDED}{PAIR}"));
    let roles = "--role application,operator";
    let owner = server.new_token("owner", &format!("{roles} --system bank"));
    let strangers = [("office", "--system OFFICE --role admin"), ("storms", "--kind storm --role admin")]
        .map(|(name, terms)| server.new_token(name, terms));
    server.token = Some(owner.clone());
    let ids = fill(&server);
    let mut guarded = 0;
    let taken = server.post("/api/v1/inbox/lease?wait=20&lease_seconds=1", "", "").json();
    let before = server.api("exchanges/1");
    let period = json!({"messagePeriodCriteria": {"from": "2020-01-01T00:00:00Z"}});
    let find = "<specificQuery><messagePeriodCriteria><from>2020-01-01T00:00:00Z</from></messagePeriodCriteria></specificQuery>";
    for mut route in
        routes(&server).into_iter().filter(|route| !route.contains("openapi") && !route.contains("formats"))
    {
        let names_one = route.contains("{id}");
        if let Some((_, id)) = ids.iter().find(|(collection, _)| route.contains(collection)) {
            route = route.replace("{id}", id);
        }
        let (query, body) = match route.rsplit('/').next().unwrap() {
            "records" => ("?kind=uvsmertfl".into(), String::new()),
            "export" => ("?tax_office=9700".into(), String::new()),
            "confirm" | "release" => {
                (format!("?lease={}", string(&taken["items"][0]["lease"])), String::new())
            }
            "answers" => (String::new(), json!({"client_id": "2", "content": GRANTED}).to_string()),
            "get" => (String::new(), json!({"itSystem": "BANK"}).to_string()),
            "find" => (String::new(), json!({"itSystem": "BANK", "specificQuery": period}).to_string()),
            "ws" | "SMEVServiceAdapterService" => {
                (String::new(), envelope(SOAP11, "", &adapter_call("FindMessageQuery", "BANK", find)))
            }
            _ => Default::default(),
        };
        let route = route + &query;
        let shows = |answer: &Answer, may_know_systems: bool| {
            let text = encoding_rs::WINDOWS_1251.decode(&answer.bytes).0 + &*answer.text;
            answer.status == 200
                && SECRETS.iter().skip(usize::from(may_know_systems)).any(|secret| text.contains(secret))
        };
        for stranger in &strangers {
            server.token = Some(stranger.clone());
            let answer = send(visit(&server, &route, &body));
            // One that is confined to a kind, and to no system, sees the systems' state at the hub.
            let may_know_systems =
                *stranger == strangers[1] && ["GET /", "GET /api/v1/hub"].contains(&&*route);
            assert!(!shows(&answer, may_know_systems), "{route}: {answer:?}");
            if names_one {
                assert!([403, 404].contains(&answer.status), "{route}: {answer:?}");
            }
        }
        server.token = Some(owner.clone());
        if route.starts_with("GET") || route.contains("/ws") && !route.contains("/get") {
            guarded += usize::from(shows(&send(visit(&server, &route, &body)), false));
        }
    }
    assert_eq!(guarded, 25, "the routes that show the owner its data");
    assert_eq!((server.api("exchanges/1"), server.total("inbox")), (before, 5));

    server.token = Some(strangers[0].clone());
    assert_eq!(column(&server.api("hub")["systems"], "mnemonic"), ["OFFICE"]);
    server
        .post_json("exchanges", json!({"client_id": "3", "content": PERMIT, "attachments": [{"file": 1}]}))
        .is(422, "no file 1");
    server
        .post_json("exchanges", json!({"client_id": "3", "content": PERMIT, "system": "BANK"}))
        .is(403, "not granted");
    server.ws(&client_request("BANK", "3", "", &carrying(PERMIT, &[]))).is(403, "not granted");
    server.post("/soap/uvsmertfl?system=BANK", "text/xml", "").is(403, "not granted");
    server.token = Some(strangers[1].clone());
    server
        .post_json("exchanges", json!({"client_id": "3", "content": PERMIT, "system": "BANK"}))
        .is(403, "only these kinds");
    server.soap("uvsmertfl?system=BANK", &notice(2)).is(403, "only these kinds");
    server
        .post("/api/v1/messages?kind=uvsmertfl&system=BANK", "application/json", "{}")
        .is(403, "only these kinds");
    server
        .post("/api/v1/files?system=BANK", "text/xml", cp1251(&residence_file(RESIDENCE)))
        .is(403, "only these kinds");
}

#[test]
fn each_system_has_ids_of_its_own() {
    let mut server = Server::quick(&format!("{GUARDED}{PAIR}"));
    for (system, name) in [("BANK", "Фрол"), ("OFFICE", "Захар")] {
        server.token = Some(server.new_token(system, &format!("--role application --system {system}")));
        assert_eq!(server.soap("uvsmertfl", &edit(NOTICE, "Фрол", name)).codes(), ["01"]);
        assert_eq!(
            server.soap("residence", &residence_request("1", &edit(RESIDENCE, "Пробино", name))).codes(),
            ["01"]
        );
        assert_eq!(server.ask("1", &edit(STORM, "8", &system.len().to_string()))["system"], system);
        assert_eq!(server.api("death-notices")["items"][0]["data"]["ФИО"]["Имя"], name);
        server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Иной")).is(500, "Conflict");
    }
    server.token = Some(server.new_token("both", "--role sender --system BANK,OFFICE"));
    server.soap("uvsmertfl", NOTICE).is(400, "?system=");
    assert_eq!(
        server
            .post("/soap/uvsmertfl?system=bank", "text/xml", envelope(SOAP11, "", NOTICE))
            .header("x-message-id"),
        "1"
    );
    server.get("/api/v1/messages").is(403, "needed: admin, operator, application, reader");
}
