//! What the participant and the sandbox put on the wire, as libxml2, Santuario and zeep see it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::json;

use super::santuario::santuario;
use crate::support::*;

fn official_wsdl(version: &str) -> PathBuf {
    reference(&format!("smev3/schemas/{version}/smev-message-exchange-service-{version}.wsdl"))
}

/// Every sort of message, between a requester and a responder of these versions.
fn converse(hub: &Server, relay: &Mock, [asking, answering]: [&str; 2]) {
    let join = |version: &str, mnemonic: &str| {
        Server::quick(&(hub.invitation(&relay.origin(), version, &[mnemonic]) + NO_LIMITS))
    };
    let agency = join(asking, "AGENCY");
    let bank = join(answering, "BANK");
    let mut attachments = json!([{"content": "c2Nhbg==", "name": "scan.pdf"}, {"content": "emlw", "name": "Опись.zip", "transfer": "ftp"}]);
    let plain = attachments.clone();
    if asking == "1.3" {
        for attachment in attachments.as_array_mut().unwrap() {
            attachment["namespace"] = json!("urn:example:scan");
            attachment["archive"] = json!([{"name": "a.xml", "namespace": "urn:example:a"}]);
        }
    }
    let answers = [
        json!({"content": GRANTED, "attachments": plain}),
        json!({"rejections": [{"code": "NO_DATA", "description": "Нет"}, {"code": "FAILURE", "description": "И нет"}]}),
    ];
    for (number, (mut answer, state)) in answers.into_iter().zip(["answered", "rejected"]).enumerate() {
        let sent = agency.submit(json!({
            "client_id": state, "content": PERMIT, "attachments": attachments, "test": number == 0, "transaction_code": "T-1",
            "eol": "2099-01-31T18:00:00+03:00", "business_process_metadata": "<Case xmlns='urn:example:case'>7</Case>",
        }));
        let taken = bank.finds(&format!("state=waiting&message_id={}", string(&sent["message_id"])));
        let status =
            json!({"code": 3, "description": "В работе", "parameters": [{"key": "срок", "value": "5"}]});
        bank.act(&taken, "answers", json!({"client_id": number.to_string(), "status": status})).is(201, "");
        answer["client_id"] = json!(state);
        bank.act(&taken, "answers", answer).is(201, "");
        agency.reaches(&sent, state);
    }
    agency.reaches(&agency.ask("notice", NOTICE), "answered");
    agency.reaches(&agency.ask("to the tax office", &passport_request(&guid(1), PASSPORT)), "answered");
    agency.reaches(&agency.ask("broadcast", STORM), "sent");
    let records = json!([{"record_id": 1, "use_general": true, "identifiers": ["1"]}, {"record_id": 2, "dynamic": ["NOBODY"]}]);
    let routing = json!({"dynamic": ["BANK"], "identifiers": ["2"], "records": records});
    let registry = json!({
        "client_id": "registry", "content": fleet("FleetRequest", &[1, 2]), "routing": (asking == "1.3").then_some(routing),
        "attachments": [{"content": "c2Nhbg==", "record_id": 1}],
    });
    agency.submit(registry);
    bank.finds("flag=registry");
    for mnemonic in ["AGENCY", "BANK"] {
        hub.drains(mnemonic);
    }
}

/// The sandbox's replies to a tester: each fault, and an asynchronous rejection.
fn refusals(hub: &Server, version: &str) -> Vec<Answer> {
    let listed = hub.post_json("sandbox/script", json!({"action": "fault"})).json();
    let names = string(&listed["error"]).rsplit(": ").next().unwrap().trim_end_matches('.').split(", ");
    let send = |content: &str| {
        hub.unsigned(version, "TESTER", "SendRequest", &request_block(&message_id(0), "", content))
    };
    let scripted = |name: &str| {
        hub.script(json!({"action": "fault", "fault": name, "participant": "TESTER"}));
        send(PERMIT)
    };
    let mut replies: Vec<_> = names.map(scripted).collect();
    replies.extend(["<Boat xmlns='urn:nothing'/>", "", &edit(STORM, "8", "много")].map(send));
    replies.push(hub.unsigned(version, "BANK", "GetStatus", &selector("GetStatus", "")));
    replies.push(hub.unsigned(version, "TESTER", "GetIncomingQueueStatistics", &selector("", "")));
    replies.extend(["GetResponse", "GetStatus"].map(|method| hub.receives(version, "TESTER", method)));
    replies
}

#[test]
#[ignore = "needs the reference data, Python with lxml, a JDK and Santuario"]
fn everything_that_either_side_emits_is_valid_and_its_signatures_hold() {
    let hub = Server::quick(&format!("{ALONE}sandbox.routes = {{ permit = ['BANK'], fleet = ['BANK'] }}"));
    let relay = Mock::relay(&hub);
    for versions in
        [["1.1", "1.1"], ["1.2", "1.2"], ["1.3", "1.3"], ["1.3", "1.1"], ["1.1", "1.2"], ["1.2", "1.3"]]
    {
        converse(&hub, &relay, versions);
    }
    let passed =
        relay.passages().into_iter().flat_map(|passage| [Some(passage.call), passage.reply]).flatten();
    let refused = VERSIONS.iter().flat_map(|version| refusals(&hub, version));
    let refused =
        refused.map(|reply| Http::reply(reply.status, reply.header("Content-Type"), reply.bytes.clone()));
    let folder = Folder::new();
    let mut signed = Vec::new();
    for (number, http) in passed.chain(refused).enumerate() {
        folder.write(
            &format!("in/{number}"),
            [http.header("Content-Type").unwrap().as_bytes(), b"\n", &http.body].concat(),
        );
        signed.extend(http.text().contains("SignatureValue").then_some(number));
    }
    std::fs::create_dir(folder.path("out")).unwrap();
    let printed = run(folder.python("envelopes").arg(reference("smev3/schemas")).args(["in", "out"])).ok();
    let seen: BTreeSet<_> = printed.lines().collect();
    // Six operations and their replies, and the faults. 1.1 has its statistics, and 1.3 a registry and one more fault.
    let counts = VERSIONS.map(|version| seen.iter().filter(|line| line.starts_with(version)).count());
    assert_eq!(counts, [12 + 20 + 1, 12 + 20, 12 + 21 + 1], "{seen:#?}");
    assert_eq!(santuario(&folder, "verify out"), [signed.len()]);
}

#[test]
#[ignore = "needs the reference data and Python with zeep"]
fn zeep_drives_a_whole_exchange_by_the_official_wsdl_and_by_ours() {
    for version in VERSIONS {
        for is_official in [true, false] {
            let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['AGENCY']"));
            let address = format!("{}/smev/v{version}/ws", hub.origin);
            let wsdl = if is_official { official_wsdl(version) } else { format!("{address}?wsdl").into() };
            assert_eq!(
                run(hub.folder.python("zeep_hub").arg(wsdl).args([&address, PERMIT, GRANTED])).ok(),
                "requestIsQueued\nTESTER Чайка\nAGENCY 17\nMessageIsAlreadySent\nrequestIsRejectedBySmev\n"
            );
        }
    }
}

#[test]
#[ignore = "needs the reference data and Python with zeep"]
fn our_wsdls_allow_the_messages_that_the_official_ones_do() {
    let folder = Folder::new();
    let hubs = VERSIONS.map(|version| (format!("smev-{version}"), official_wsdl(version), 300));
    for (name, official, lines) in
        hubs.into_iter().chain([("adapter".into(), reference("smev3/adapter/schema/adapter.wsdl"), 150)])
    {
        let [ours, official] = [project(&format!("wsdl/{name}/service.wsdl")), official]
            .map(|wsdl| run(folder.python("outline").arg(wsdl)).ok());
        assert!(official.lines().count() > lines, "{official}");
        let difference = ours.lines().zip(official.lines()).find(|(ours, official)| ours != official);
        assert_eq!((difference, ours.len()), (None, official.len()));
    }
}
