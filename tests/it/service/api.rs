//! Paging, refusals and the description of the JSON API.

use crate::support::*;

#[test]
fn the_cursor_walks_every_item_once_newest_first() {
    let server = Server::start();
    (1..=7).for_each(|number| drop(server.soap("uvsmertfl", &notice(number))));
    for collection in ["messages?kind=&", "death-notices?name=Пример&", "records?kind=uvsmertfl&"] {
        let mut seen = Vec::new();
        let mut cursor = Some(String::new());
        while let Some(after) = cursor {
            let page = server.api(&format!("{collection}limit=3&cursor={after}"));
            assert_eq!(page["total"], 7);
            seen.extend(page["items"].as_array().unwrap().iter().map(|item| item["request_id"].clone()));
            cursor = page["cursor"].as_str().map(str::to_owned);
        }
        assert_eq!(seen, (1..=7).rev().map(guid).collect::<Vec<_>>());
    }
    assert_eq!(server.total("messages?direction=out"), 0);
}

#[test]
fn a_bad_query_is_refused_by_name() {
    let server = Server::start();
    let cases = [
        ("death-notices?acount=1", 400, "Did you mean"),
        ("death-notices?date=March", 400, "YYYY-MM-DD"),
        ("death-notices?flag=soon", 400, "other_bank or late"),
        ("death-notices?inn=1&inn=2", 400, "twice"),
        ("messages?limit=501", 400, "1 to 500"),
        ("messages?direction=up", 400, "in, out"),
        ("messages/1", 404, "no record"),
        ("messages/x/request", 404, "no record"),
        ("records", 400, "kind"),
        ("nothing", 404, "no such address"),
    ];
    for (path, status, words) in cases {
        assert!(server.get(&format!("/api/v1/{path}")).is(status, words).json()["error"].is_string());
    }
    assert_eq!(server.total("messages?request_id=' OR 1=1 --"), 0);
}

#[test]
fn openapi_describes_routes_and_parameters_that_exist() {
    let server = Server::start();
    server.soap("uvsmertfl", NOTICE).codes();
    let document = server.api("openapi.json");
    let paths = document["paths"].as_object().unwrap();
    assert_eq!(paths.len(), 75);
    for (path, operation) in paths.iter().filter_map(|(path, methods)| {
        Some((path.replace("{id}", "1").replace("{message}/{part}", "1/envelope"), methods.get("get")?))
    }) {
        let parameters = operation["parameters"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|parameter| parameter["in"] == "query");
        let query: Vec<_> =
            parameters.map(|parameter| format!("{}=", parameter["name"].as_str().unwrap())).collect();
        let answer = server.get(&format!("{path}?{}", query.join("&")));
        assert!(
            !answer.text.contains("no such address") && !answer.text.contains("Unknown parameter"),
            "{path}: {}",
            answer.text
        );
    }
    for name in document
        .to_string()
        .split("#/components/schemas/")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
    {
        assert!(document["components"]["schemas"][name].is_object(), "{name}");
    }
}
