//! The adapter's interface, as clients of the official one see it.

use serde_json::json;

use crate::support::*;

const OFFICIAL: &str = "smev3/adapter/schema/adapter.wsdl";

#[test]
#[ignore = "needs the reference data and Python with zeep"]
fn zeep_sends_gets_and_finds_by_the_official_wsdl_and_by_ours() {
    for is_official in [true, false] {
        let server = Server::quick("access.enabled = true");
        let address = format!("{}/ws", server.origin);
        let token = server.new_token("zeep", "--role application --system BANK");
        let wsdl = if is_official { reference(OFFICIAL) } else { format!("{address}?wsdl").into() };
        assert_eq!(
            run(server.folder.python("zeep_adapter").arg(wsdl).args([&address, PERMIT, &token])).ok(),
            "FNS ask-1 PermitResponse\nPermitResponse 2\nask-2 ERROR NOT_SENT\nValidationFault INVALID\n"
        );
    }
}

#[test]
#[ignore = "needs the reference data, a JDK and Debian's jaxws"]
fn a_wsimport_client_of_the_official_wsdl_works() {
    let server = Server::quick("");
    let tool = |name: &str, arguments: &[&str]| run(server.folder.command(name).args(arguments)).ok();
    server
        .folder
        .write("AdapterClient.java", include_str!("../../peers/AdapterClient.java"))
        .write("data/attachments/BANK/scan", "scan");
    let signature = server.folder.signed_by(&server.keys("BANK"), "scan", &["--detached", "--base64"]);
    let content = edit(
        &carrying(PERMIT, &["scan"]),
        "</filePath>",
        &format!("</filePath><SignaturePKCS7>{signature}</SignaturePKCS7>"),
    );
    server.folder.write("message.xml", client_request("BANK", "ask-1", "", &content));
    tool(
        "wsimport",
        &[
            "-quiet",
            "-extension",
            "-encoding",
            "UTF-8",
            "-d",
            ".",
            "-p",
            "adapter",
            reference(OFFICIAL).to_str().unwrap(),
        ],
    );
    let printed = tool(
        "java",
        &[
            "-cp",
            "/usr/share/jaxws/lib/*:.",
            "AdapterClient.java",
            &format!("{}/ws", server.origin),
            "message.xml",
        ],
    );
    assert_eq!(printed, "ask-1\nPermitResponse\nINVALID\n");
    let kept = server.finds("client_id=ask-1");
    assert_eq!(
        kept["messages"][0]["attachments"][0]["signature"],
        signature.split_whitespace().collect::<String>()
    );
}

/// A kind that takes any content, under the names that a captured document has.
fn lenient_kind(folder: &Folder, stem: &str, namespace: &str) {
    let roots = format!("<element name='{stem}Request'/><element name='{stem}Response'/>");
    folder.write(
        &format!("xsd/{stem}.xsd"),
        format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='{namespace}'>{roots}</schema>"
        ),
    );
}

#[test]
#[ignore = "needs the reference data"]
fn every_captured_client_message_is_understood() {
    let folder = Folder::new();
    lenient_kind(&folder, "ExecPay", "urn://x-artefacts-rec-ru/PayService/ExecPay/1.0.0");
    lenient_kind(&folder, "NALFLPROC", "urn://x-artefacts-fns-nalflproc/root/310-71/4.0.1");
    lenient_kind(&folder, "FLPROC", "urn://x-artefacts-fns-flproc/root/310-68/4.0.2");
    let config = format!(
        "{QUICK}schemas = 'xsd'\nhub.manual_kinds = ['*']\nsystems = [{{ mnemonic = '123456' }}]\nfolders = {{ path = 'box', settle_ms = 20 }}"
    );
    let server = Server::start_in(folder, &config);
    let files =
        walkdir::WalkDir::new(reference("smev3")).into_iter().flatten().map(|entry| entry.into_path());
    let captured: Vec<_> =
        files.filter(|path| path.to_str().unwrap().ends_with(".ClientMessage.xml")).collect();
    assert_eq!(captured.len(), 4);
    for path in captured {
        let mut text = std::fs::read_to_string(&path).unwrap();
        let name = path.to_str().unwrap();
        if let Some(stem) = name.strip_suffix("response.ClientMessage.xml") {
            // It answers the captured request beside it, which has a new clientId here.
            let request = ["", "request."]
                .iter()
                .find_map(|part| std::fs::read_to_string(format!("{stem}{part}QueryResult.xml")).ok())
                .unwrap();
            let id = server.tester_asks("123456", inside(&request, "MessagePrimaryContent"));
            let got = until(
                || std::fs::read_to_string(server.folder.path(&format!("box/123456/IN/{id}.xml"))).ok(),
                Option::is_some,
            )
            .unwrap();
            text = edit(&text, inside(&request, "clientId"), inside(&got, "clientId"));
        }
        server.folder.write("box/123456/OUT/message.xml", &text);
        let exchange = server
            .reaches(&server.finds(&format!("client_id={}", inside(&text, "tns:clientId"))), "answered");
        let ours = exchange["messages"]
            .as_array()
            .unwrap()
            .iter()
            .find(|message| message["direction"] == "out")
            .unwrap();
        for value in inside(&text, "tns:MessagePrimaryContent").split('"').skip(1).step_by(2) {
            assert_has(string(&ours["content"]), value);
        }
        let flags = if text.contains("testMessage>true") { &["test", "sandbox"][..] } else { &["sandbox"] };
        assert_eq!(exchange["flags"], json!(flags));
        server.ws(text.split_once("?>").unwrap().1).is(200, string(&ours["message_id"]));
    }
    let get =
        std::fs::read_to_string(reference("smev3/adapter/examples/soap-get-request.masked.xml")).unwrap();
    server.post("/ws", "text/xml", get.replace("******", "123456")).is(200, "QueryResult");
}

#[test]
#[ignore = "needs the reference data and xmllint"]
fn every_sort_of_query_result_is_valid_by_the_official_schema() {
    let server = Server::quick(&format!("folders = {{ path = 'box', settle_ms = 20 }}\n{PAIR}"));
    let attachment = json!({"content": "c2Nhbg==", "name": "a.zip", "namespace": "urn:a", "archive": [{"name": "a.xml", "namespace": "urn:b"}]});
    let content = edit(PERMIT, "xmlns", "Id='boat' xmlns");
    let call = hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &content));
    let signed = server.folder.signed_by(&server.keys("BANK"), call, &["--personal"]);
    let signature = crate::signing::span(&signed, "<ds:Signature", "</ds:Signature>");
    let answers = [
        json!({"status": {"code": 3, "description": "В работе", "parameters": [{"key": "срок", "value": "5"}]}}),
        json!({"content": GRANTED, "attachments": [attachment]}),
        json!({"rejections": [{"code": "NO_DATA", "description": "Нет"}, {"code": "FAILURE", "description": "И нет"}]}),
    ];
    for (number, mut answer) in answers.into_iter().enumerate() {
        let sent = server.submit(json!({
            "client_id": "long".repeat(number * 12 + 1), "system": "BANK", "content": content, "attachments": [attachment], "test": true,
            "transaction_code": "T-1", "eol": "2099-01-31T18:00:00+03:00", "business_process_metadata": "<Case xmlns='urn:case'>7</Case>",
            "personal_signature": (number == 0).then_some(signature),
        }));
        answer["client_id"] = json!(number.to_string());
        server
            .act(
                &server.finds(&format!(
                    "system=OFFICE&state=waiting&message_id={}",
                    string(&sent["message_id"])
                )),
                "answers",
                answer,
            )
            .is(201, "");
    }
    for (id, metadata, content) in [
        ("unknown", "", "<Boat xmlns='urn:nothing'/>"),
        (
            "lost",
            "<RoutingInformation><DynamicRouting><DynamicValue>NOBODY</DynamicValue></DynamicRouting></RoutingInformation>",
            PERMIT,
        ),
        (
            "half",
            "<RoutingInformation><DynamicRouting><DynamicValue>NOBODY</DynamicValue><DynamicValue>OFFICE</DynamicValue></DynamicRouting></RoutingInformation>",
            PERMIT,
        ),
    ] {
        server.ws(&client_request("BANK", id, metadata, &carrying(content, &[]))).is(200, "");
    }
    until(|| server.folder.list("box/BANK/IN").len(), |&count| count == 6);
    server.drains("BANK");
    let mut documents = Vec::new();
    for system in ["BANK", "OFFICE"] {
        let found = server.find_since(system, "2020-01-01T00:00:00Z");
        server.folder.write(&format!("box/{system}/IN/found.xml"), inside(&found.text, "soap:Body").trim());
        documents.extend(
            server
                .folder
                .list(&format!("box/{system}/IN"))
                .iter()
                .map(|name| format!("box/{system}/IN/{name}")),
        );
    }
    let all: String = documents.iter().map(|name| server.folder.text(name)).collect();
    for words in [
        "RequestMessageType",
        "PrimaryMessage",
        "RejectMessage",
        "<parameter>",
        "\"StatusMessage\"",
        "\"ErrorMessage\"",
        "<Archive>",
        "<PersonalSignature>",
    ] {
        assert_has(&all, words);
    }
    let schema = reference("smev3/adapter/schema/smev-service-adapter-types.xsd");
    run(server.folder.command("xmllint").args(["--noout", "--schema"]).arg(schema).args(documents)).ok();
}
