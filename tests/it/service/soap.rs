//! Envelopes, faults and WSDL.

use crate::support::*;

const PATH: &str = "/soap/uvsmertfl";

#[test]
fn each_version_is_answered_in_kind() {
    let server = Server::start();
    for (number, namespace, media) in [(1, SOAP11, "text/xml"), (2, SOAP12, "application/soap+xml")] {
        let answer = server.post(PATH, media, envelope(namespace, "", &notice(number)));
        assert_eq!(answer.is(200, namespace).codes(), ["01"]);
        assert_eq!(answer.header("content-type"), format!("{media}; charset=utf-8"));
        assert_eq!([answer.values("ИдЗапрос"), answer.values("ИдДок")], [[guid(number)], [guid(number)]]);
    }
}

#[test]
fn prefixes_marks_and_charsets_do_not_change_the_content() {
    let server = Server::start();
    let plain = envelope(SOAP11, "", NOTICE);
    let first = server.post(PATH, "text/xml", plain.clone());
    let unprefixed = plain.replace("<n:", "<").replace("</n:", "</").replace("xmlns:n=", "xmlns=");
    let declared = format!("<?xml version='1.0' encoding='windows-1251'?>{plain}");
    let forms = [
        ("text/xml", unprefixed.into_bytes()),
        ("text/xml; charset=UTF-8", format!("\u{FEFF}{plain}").into_bytes()),
        ("text/xml; charset=utf-16", utf16(&plain)),
        ("text/xml; charset=\"windows-1251\"", cp1251(&plain)),
        ("text/xml", cp1251(&declared)),
        ("text/xml; charset=utf-8", declared.clone().into_bytes()),
        ("text/xml; charset=iso-8859-1", plain.clone().into_bytes()),
        ("application/x-www-form-urlencoded", plain.replace('\n', "\r\n").into_bytes()),
    ];
    for (content_type, body) in forms {
        assert_eq!(server.post(PATH, content_type, body).text, first.text, "{content_type}");
    }
    assert_eq!((first.codes(), &server.api("messages/1")["repeats"]), (vec!["01"], &8.into()));
}

#[test]
fn a_fault_lists_every_finding_with_its_place() {
    let request = edit(&edit(NOTICE, "2019-02-11", "11.02.2019"), " КППБанк=\"960001001\"", "");
    let answer = Server::start().soap("uvsmertfl", &request);
    answer.is(500, "<faultcode>soap:Client</faultcode>").is(500, "Write it as 2019-02-11");
    assert_eq!(
        answer.values("path"),
        ["/UVSMERTFLRequest/СведБанк/@КППБанк", "/UVSMERTFLRequest/СведБанк/СвОткрСчет[2]/@ДатаОткрСч"]
    );
    assert_eq!(answer.values("line"), ["7", "9"]);
    assert_eq!(answer.values("label"), ["Bank's КПП", "Date the account was opened"]);
    assert_eq!(answer.values("code"), ["0300300010", "0300400005"]);
}

#[test]
fn the_language_follows_accept_language() {
    let server = Server::start();
    let body = envelope(SOAP12, "", &edit(NOTICE, " КППБанк=\"960001001\"", ""));
    let russian = "нет обязательного атрибута";
    let english = "is missing from";
    for (languages, words) in [
        ("", russian),
        ("de", russian),
        ("en-GB,ru", english),
        ("en;q=0.4, ru-RU;q=0.8", russian),
        ("de, en;q=0.1", english),
    ] {
        let request = server
            .post_request(PATH, "application/soap+xml", body.clone())
            .header("Accept-Language", languages);
        send(request).is(400, "<soap:Value>soap:Sender</soap:Value>").is(400, words);
    }
}

#[test]
fn must_understand_is_honoured() {
    let server = Server::start();
    let with = |namespace: &str, attributes: &str| {
        let header =
            format!("<e:Header><x:Security xmlns:x=\"urn:x\" {attributes}>text</x:Security></e:Header>");
        server.post(PATH, "text/xml", envelope(namespace, &header, NOTICE))
    };
    with(SOAP11, "e:mustUnderstand='1'").is(500, "<faultcode>soap:MustUnderstand");
    with(SOAP11, "e:mustUnderstand='1' e:actor='http://schemas.xmlsoap.org/soap/actor/next'")
        .is(500, "MustUnderstand");
    with(SOAP12, "e:mustUnderstand='true'").is(500, "qname=\"h:Security\"");
    with(SOAP12, "e:mustUnderstand='yes'").is(400, "must be 0 or 1");
    assert_eq!(server.total("death-notices"), 0);
    for (namespace, attributes) in
        [(SOAP11, ""), (SOAP11, "e:mustUnderstand='0'"), (SOAP12, "e:mustUnderstand='1' e:role='urn:proxy'")]
    {
        assert_eq!(with(namespace, attributes).codes(), ["01"]);
    }
}

#[test]
fn a_bad_envelope_is_explained_and_journalled() {
    let server = Server::start();
    let whole = envelope(SOAP11, "", NOTICE);
    let cases = [
        (String::new(), "empty"),
        ("{\"a\": 1}".to_owned(), "This is not XML"),
        (NOTICE.to_owned(), "put UVSMERTFLRequest inside Envelope/Body"),
        (envelope("urn:other", "", NOTICE), "soap:VersionMismatch"),
        (envelope(SOAP11, "", ""), "no Body with a request"),
        (envelope(SOAP11, "", &NOTICE.repeat(2)), "only one element"),
        (envelope(SOAP11, "", &format!("<![CDATA[{NOTICE}]]>")), "neither escaped nor in CDATA"),
        (edit(&whole, "</e:Body>", "</e:Body><e:Header/>"), "Header is not allowed here"),
        (edit(&whole, "</e:Envelope>", ""), "cut short"),
        (envelope(SOAP11, "", &residence_request("1", RESIDENCE)), "Send it to /soap/residence"),
        (whole.replace("UVSMERTFLRequest", "UVSMERTFLResponse"), "takes UVSMERTFLRequest, not"),
        (edit(&whole, "root/313-19/4.0.1", "root/313-19/4.0.0"), "must be in the namespace"),
        (format!("<!DOCTYPE e [<!ENTITY a 'b'>]>{whole}"), "DTD"),
        (edit(&whole, "Фрол", "&name;"), "entity &amp;name; is refused"),
    ];
    for (body, words) in &cases {
        server.post(PATH, "text/xml", body.clone()).is(500, words);
    }
    assert_eq!(
        (server.total("messages?state=refused"), server.total("death-notices")),
        (cases.len() as u64, 0)
    );
    server.soap("uvsmertf", NOTICE).is(404, "Did you mean \"uvsmertfl\"");
    server.get(PATH).is(405, "?wsdl");
}

#[test]
fn the_wsdl_carries_the_address_that_the_client_used() {
    let server = Server::with_config("access.hosts = ['bank.example']");
    let wsdl = send(server.get_request("/soap/sroauo?WSDL").header("Host", "bank.example:8080"));
    assert_eq!(wsdl.header("content-type"), "text/xml; charset=utf-8");
    assert_eq!(wsdl.values("location"), ["http://bank.example:8080/soap/sroauo"; 2]);
    assert_eq!(
        wsdl.values("schemaLocation")[0],
        "http://bank.example:8080/soap/sroauo?xsd=rstr-sroauo-ru-root.xsd"
    );
    assert!(wsdl.values("name").iter().chain(&wsdl.values("soapAction")).all(|name| name.is_ascii()));
    let proxied = send(
        server
            .get_request("/soap/sroauo?wsdl")
            .header("X-Forwarded-Proto", "https")
            .header("X-Forwarded-Host", "a\"<b"),
    );
    assert_eq!(proxied.values("location")[0], "https://a&quot;&lt;b/soap/sroauo");
}

#[test]
fn the_wsdl_folder_is_in_step_with_what_is_served() {
    let server = Server::start();
    let mut seen = std::collections::BTreeSet::new();
    let kinds = KINDS.map(|kind| (format!("/soap/{kind}"), String::new(), format!("{kind}.wsdl")));
    let hubs = VERSIONS.map(|version| {
        (format!("/smev/v{version}/ws"), format!("smev-{version}/"), "service.wsdl".to_owned())
    });
    for (path, folder, first) in
        kinds.into_iter().chain(hubs).chain([("/ws".into(), "adapter/".into(), "service.wsdl".into())])
    {
        let address = format!("{}{path}", server.origin);
        let mut pending = vec![(first, "wsdl".to_owned())];
        while let Some((name, query)) = pending.pop() {
            let name = format!("{folder}{name}");
            let served = server.get(&format!("{path}?{query}"));
            let linked =
                served.values("schemaLocation").into_iter().map(|url| url.rsplit('=').next().unwrap());
            pending.extend(linked.map(|name| (name.to_owned(), format!("xsd={name}"))));
            let portable = served
                .text
                .replace(&format!("{address}?xsd="), "")
                .replace(&server.origin, "http://127.0.0.1:7575");
            let kept = std::fs::read_to_string(project("wsdl").join(&name)).unwrap();
            assert!(kept == portable, "wsdl/{name} is stale: see wsdl/README.md");
            seen.insert(name);
        }
    }
    let served = server.get("/soapui-project.xml").text.replace(&server.origin, "http://127.0.0.1:7575");
    let kept = std::fs::read_to_string(project("wsdl/soapui-project.xml")).unwrap();
    assert!(kept == served, "wsdl/soapui-project.xml is stale: see wsdl/README.md");
    seen.insert("soapui-project.xml".to_owned());
    let kept = walkdir::WalkDir::new(project("wsdl")).into_iter().flatten();
    assert_eq!(
        seen.len(),
        kept.filter(|entry| entry.file_type().is_file() && entry.file_name() != "README.md").count()
    );
}

#[test]
fn configuration_overrides_the_projects_own_namespaces() {
    let server = Server::with_config("[namespaces]\nresidence = 'urn://agency/residence/1'");
    let request = residence_request("1", RESIDENCE);
    server.soap("residence", &request).is(500, "must be in the namespace urn://agency/residence/1");
    let answer = server
        .soap("residence", &edit(&request, "urn:smev-adapter:residence:4.02", "urn://agency/residence/1"));
    assert_eq!(answer.is(200, "urn://agency/residence/1").codes(), ["01"]);
    server.get("/soap/residence?xsd=residence.xsd").is(200, "targetNamespace=\"urn://agency/residence/1\"");
}
