//! Who sees and does what, and what is checked before the start.

use serde_json::json;

use super::net::*;
use super::stranger::*;
use crate::support::*;

#[test]
fn a_credential_reaches_only_the_documents_of_its_own_systems() {
    let net = Net::of(&[DIRECT]);
    let mut buyer = net.start_with("2BB", "access.enabled = true");
    let other = Stranger::new(&net, "2AA", "2BB");
    let owner = buyer.new_token("owner", "--role application --system buyer --kind roaming");
    buyer.token = Some(owner.clone());
    other.link(&buyer);
    other.exchange(&letter(1));
    let own = ["documents/1", "documents/1/content", "documents/1/signatures/1", "messages/1"];
    for (name, terms) in
        [("office", "--role admin --system OFFICE"), ("notices", "--role admin --kind uvsmertfl")]
    {
        buyer.token = Some(buyer.new_token(name, terms));
        assert_eq!(
            ["links", "documents", "messages", "packages"]
                .map(|list| buyer.total(&format!("roaming/{list}"))),
            [0; 4]
        );
        for path in own.into_iter().chain(["packages/1/content", "packages/1/receipt"]) {
            buyer.get(&format!("/api/v1/roaming/{path}")).is(404, "");
        }
        for path in ["messages/2/retry", "packages/2/retry", "documents/1/signatures/1/accept"] {
            buyer.post(&format!("/api/v1/roaming/{path}"), "", "").is(404, "");
        }
        buyer.roam("documents/1/steps", json!({"action": "sign"})).is(404, "");
        buyer
            .roam("links", json!({"from": BUYER, "to": SELLER, "break": true}))
            .is(403, "no roaming participants");
        let mut visitor = buyer.signed_in(&format!("{name}2"), terms);
        visitor.get("/edi/1").is(404, "");
        assert_eq!(visitor.get("/edi").rows(), [""; 0]);
    }
    buyer.token = Some(buyer.new_token("reader", "--role reader"));
    buyer.roam("documents/1/steps", json!({"action": "sign"})).is(403, "");
    buyer.post("/api/v1/roaming/documents/1/signatures/1/reject", "", "").is(403, "");
    buyer.get("/api/v1/roaming/packages/1/content").is(200, "description.xml");
    buyer.token = Some(owner);
    for path in own {
        buyer.get(&format!("/api/v1/roaming/{path}")).is(200, "");
    }
    assert_eq!(buyer.total("roaming/packages"), 0);
    buyer.roam("documents/1/steps", json!({"action": "sign"})).is(201, "");
    buyer.token = Some(buyer.new_token("auditor", "--role auditor"));
    assert_has(&buyer.api("audit").to_string(), "/api/v1/roaming/messages/4");
    assert!(!buyer.log().contains("Макет") && !buyer.log().contains(SELLER), "{}", buyer.log());
}

#[test]
fn it_is_off_unless_configured_and_a_wrong_setting_is_named() {
    let server = Server::start();
    server.get("/api/v1/roaming").is(404, "roaming.operator");
    server.post("/roaming", "", "").is(404, "roaming.operator");
    assert!(!server.visitor().get("/").text.contains("/edi"));

    let net = Net::of(&[DIRECT]);
    let folder = Folder::new();
    folder
        .write("network.xml", &net.description)
        .write("bad.xml", edit(&net.description, "https:", "http:"))
        .write_pair("own", pair("2AA"))
        .write_pair("other", pair("2BB"));
    let config = "[roaming]\noperator = '2AA'\nlisten = '127.0.0.1:0'\nnetwork = 'network.xml'\ncertificate = 'own.pem'\nkey = 'own.key'";
    let faults = [
        ("2AA", "2BB", "not an active certificate of 2BB"),
        ("2AA", "2ZZ", "no operator 2ZZ"),
        ("own.key", "other.key", "key"),
        ("network.xml", "bad.xml", "https://"),
    ];
    for (old, new, words) in faults {
        folder.write("smev.toml", edit(config, old, new));
        folder.smev(&["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"]).fails(2, words);
        assert_has(&folder.smev(&["doctor", "--config", "smev.toml"]).out, "or [roaming]");
    }
    assert_has(
        &folder.write("smev.toml", config).smev(&["doctor", "--config", "smev.toml"]).out,
        "roaming.certificate expires on",
    );
}

#[test]
#[ignore = "needs openssl"]
fn the_manuals_set_up_passes_the_doctor() {
    let manual = std::fs::read_to_string(project("docs/roaming.md")).unwrap();
    let block = |language: &str| {
        manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let folder = Folder::new();
    let tools = std::path::Path::new(env!("CARGO_BIN_EXE_smev")).parent().unwrap().display();
    super::tools::shell(&folder, &format!("PATH='{tools}':$PATH\n{}", block("sh")));
    let report = folder.write("smev.toml", block("toml")).smev(&["doctor", "--config", "smev.toml"]).ok();
    assert_has(&report, "roaming.certificate is valid");
}
