//! What the soapUI project holds. `peers::soapui` replays it.

use crate::support::*;

const PROJECT: &str = "/soapui-project.xml";

/// The names of the project's elements of one sort.
fn names(project: &Answer, sort: &str) -> Vec<String> {
    let name =
        |tag: &str| Some(tag.split('>').next()?.split("name=\"").nth(1)?.split('"').next()?.to_owned());
    project
        .is(200, "con:soapui-project")
        .text
        .split(&format!("<con:{sort} "))
        .skip(1)
        .filter_map(name)
        .collect()
}

fn interfaces(kinds: &[&str], others: &[&str]) -> Vec<String> {
    let bindings =
        kinds.iter().flat_map(|kind| ["1.1", "1.2"].map(|version| format!("{kind} SOAP {version}")));
    bindings.chain(others.iter().map(|&name| name.to_owned())).collect()
}

#[test]
fn the_command_writes_the_copy_in_the_wsdl_folder() {
    let folder = Folder::new();
    let written = folder.text(&folder.smev(&["schema", "soapui", "--out", "out"]).ok());
    let kept = std::fs::read_to_string(project("wsdl/soapui-project.xml")).unwrap();
    assert!(written == kept, "wsdl/soapui-project.xml is stale: see wsdl/README.md");
    assert_has(&kept, "ДатаСнят=\"2025-01-14\"");
}

#[test]
fn it_is_linked_and_has_the_clients_address_once() {
    let server = Server::start();
    server.get("/addresses").is(200, &format!("href=\"{PROJECT}\""));
    let project = server.get(PROJECT);
    assert_eq!(project.header("Content-Type"), "application/xml; charset=utf-8");
    assert_eq!(project.text.matches(server.origin.trim_start_matches("http://")).count(), 1);
    let proxied = server
        .get_request(PROJECT)
        .header("X-Forwarded-Proto", "https")
        .header("X-Forwarded-Host", "a<${=1}");
    send(proxied).is(200, "<con:value>https://a&lt;%24{=1}</con:value>");
}

#[test]
fn it_follows_the_kinds_and_the_settings() {
    let server = Server::quick("namespaces.residence = 'urn://agency/residence/1'\nhub.manual_kinds = ['*']");
    let project = server.get(PROJECT);
    let kinds = ["fleet", "passport", "permit", "residence", "sroauo", "storm", "uvsmertfl"];
    let others = ["sandbox 1.1", "sandbox 1.2", "sandbox 1.3", "adapter"];
    assert_eq!(names(&project, "interface"), interfaces(&kinds, &others));
    assert!(!project.is(200, "urn://agency/residence/1").text.contains("urn:smev-adapter:residence:4.02"));
    let cases = names(&project, "testCase");
    assert_eq!(cases.iter().filter(|name| name.starts_with("sandbox 1.3")).count(), 3, "{cases:?}");

    let bundled = ["passport", "residence", "sroauo", "uvsmertfl"];
    let alone = Server::with_config("sandbox.mode = 'off'").get(PROJECT);
    assert_eq!(names(&alone, "interface"), interfaces(&bundled, &[]));
}

#[test]
fn its_suite_sends_nothing_to_another_hub_or_to_its_application() {
    let hub = Server::with_config(ALONE);
    let project = Server::with_config(&hub.invitation(&hub.origin, "1.3", &["BANK"])).get(PROJECT);
    assert_eq!(names(&project, "interface").last().unwrap(), "adapter");
    assert!(!project.is(200, "testMessage&gt;true").text.contains("<con:interface>adapter"));
    assert_eq!(names(&project, "testCase").len(), 0);
}
