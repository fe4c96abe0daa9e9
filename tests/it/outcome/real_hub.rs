//! What is safe by default once `hub.url` is set. A sandbox in a process of its own plays the hub.

use super::*;

fn joined(hub: &Server, folder: Folder, settings: &str) -> Server {
    Server::start_in(folder, &format!("{QUICK}{settings}\n{}", hub.invitation(&hub.origin, "1.3", &["BANK"])))
}

fn nameless_notice() -> String {
    edit(
        NOTICE,
        "<t:Фамилия>Примерёв</t:Фамилия><t:Имя>Фрол</t:Имя>",
        "<t:ПрФамилия>1</t:ПрФамилия><t:ПрИмя>1</t:ПрИмя>",
    )
}

fn future_fact(id: &str) -> String {
    edit(&fact(id), "05.02.2024", "05.02.2094")
}

#[test]
fn no_code_of_our_own_making_leaves() {
    let hub = Server::quick(ALONE);
    let bank = joined(&hub, Folder::new(), "");
    for request in [residence_request("1", &fact("a")), residence_request("2", &fact("a")), nameless_notice()]
    {
        bank.is_asked(&hub, &request, "answered");
        assert_eq!(hub.tester_gets(), ["01"]);
    }
    assert_eq!(bank.api("death-notices")["items"][0]["flags"], json!(["late", "invalid"]));
    assert_eq!(bank.take_inbox()[2]["flags"], json!(["invalid", "late"]));

    let cases = [
        ("3", other_fact("a"), "codes.conflict", "with other content"),
        ("4", fact("b") + &future_fact("c"), "codes.invalid", "future"),
    ];
    for (id, documents, setting, finding) in cases {
        let waiting = bank.is_asked(&hub, &residence_request(id, &documents), "waiting");
        assert_has(string(&waiting["problem"]), setting);
        assert_has(&bank.api("inbox")["items"][0]["message"]["findings"].to_string(), finding);
        let page = bank.visitor().get(&format!("/exchanges/{}", waiting["id"])).text;
        assert_has(&unescaped(crate::signing::span(&page, "<textarea", "</textarea>")), "КодОбр=\"\"");
    }
    // Nor is a repeat answered while the first waits.
    bank.is_asked(&hub, &residence_request("3", &other_fact("a")), "waiting");
    assert_eq!(hub.total("sandbox/messages?recipient=TESTER"), 3);
}

#[test]
fn a_code_that_is_given_leaves() {
    let hub = Server::quick(ALONE);
    let bank = joined(&hub, Folder::new(), "codes = { duplicate = '11', invalid = '12', conflict = '04' }");
    let documents = [fact("a"), fact("a"), other_fact("a"), future_fact("b")].concat();
    bank.is_asked(&hub, &residence_request("1", &documents), "answered");
    assert_eq!(hub.tester_gets(), ["01", "11", "04", "12"]);
    assert_has(&bank.folder.smev(&["doctor", "--config", "smev.toml"]).out, "which this project made up");
}

#[test]
fn a_dropped_in_kind_is_answered_only_if_it_is_named_and_the_answer_is_valid() {
    let folder = |pattern: &str| {
        let schema = format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:example:boats/1.0' elementFormDefault='qualified'>
               <element name='BoatsRequest'><complexType><attribute name='ИдЗапрос'/></complexType></element>
               <element name='BoatsResponse'><complexType><sequence><element name='РезОбраб' maxOccurs='unbounded'><complexType>
                 <attribute name='ИдДок'/>
                 <attribute name='КодОбр'><simpleType><restriction base='string'><pattern value='{pattern}'/></restriction></simpleType></attribute>
               </complexType></element></sequence><attribute name='ИдЗапрос'/></complexType></element>
             </schema>"
        );
        let folder = Folder::new();
        folder.write("xsd/boats.xsd", schema);
        folder
    };
    let cases = [
        ("", "waiting", "null"),
        ("hub.auto_kinds = ['boats']", "answered", "null"),
        ("hub.auto_kinds = ['boats']\ncodes.accepted = '10'", "waiting", "breaks the kind's schema"),
    ];
    for (settings, state, problem) in cases {
        let server = Server::start_in(folder("0[0-9]"), &format!("{QUICK}schemas = 'xsd'\n{settings}"));
        let exchange =
            server.is_asked(&server, "<BoatsRequest xmlns='urn:example:boats/1.0' ИдЗапрос='1'/>", state);
        assert_has(&exchange["problem"].to_string(), problem);
        assert_eq!(server.take_inbox().len(), 1);
    }
}

#[test]
fn the_direct_routes_are_closed_unless_callers_are_known_or_they_are_asked_for() {
    let hub = Server::quick(ALONE);
    let closed = joined(&hub, Folder::new(), "");
    closed.soap("uvsmertfl", NOTICE).is(403, "access.allow_direct");
    closed.post_json("messages?kind=uvsmertfl", json!({})).is(403, "access.allow_direct");
    closed
        .post("/api/v1/files", "text/xml", cp1251(&residence_file(RESIDENCE)))
        .is(403, "access.allow_direct");
    closed.get("/soap/uvsmertfl?wsdl").is(200, "");
    assert!(
        !closed.greeting.contains("?sample")
            && !closed.get("/soapui-project.xml").text.contains("uvsmertfl answers")
    );
    // The console's trial is answered, and changes nothing.
    closed.visitor().post("/try", &[("kind", "uvsmertfl"), ("xml", NOTICE)]).says(200, &["Response Test"]);
    assert_eq!([closed.total("death-notices"), closed.total("inbox")], [0, 0]);
    drop(closed);

    assert_eq!(
        joined(&hub, Folder::new(), "access.allow_direct = true").soap("uvsmertfl", NOTICE).codes(),
        ["01"]
    );
    let mut guarded = joined(&hub, Folder::new(), "access.enabled = true");
    guarded.token = Some(guarded.new_token("sender", "--role sender"));
    assert_eq!(guarded.soap("uvsmertfl", NOTICE).codes(), ["01"]);
}
