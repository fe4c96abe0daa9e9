//! Taking requests from the hub, and answering them.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::signing::encoded;
use crate::support::*;

#[test]
fn the_four_kinds_are_answered_as_a_direct_call_would_be() {
    let server = Server::quick("");
    let direct = Server::start();
    for kind in KINDS {
        let sample = server.folder.smev(&["sample", kind, "--full", "--seed", "5"]).ok();
        let request = sample.split_once("?>").unwrap().1;
        let id = server.tester_asks("BANK", request);
        let answer = server.receives("1.3", "TESTER", "GetResponse");
        let expected = direct.soap(kind, request);
        assert_eq!(encoded(&answer.text, "OriginalMessageId"), id);
        for attribute in ["ИдЗапрос", "ИдДок", "КодОбр"] {
            assert_eq!(answer.values(attribute), expected.values(attribute));
        }
        assert_eq!(answer.codes()[0], "01");
        let records = format!("records?kind={kind}");
        assert_eq!(server.total(&records), direct.total(&records));
    }
    assert_eq!(column(&server.api("messages")["items"], "channel"), ["smev"; 4]);
}

#[test]
fn a_test_message_is_answered_and_changes_no_business_data() {
    let server = Server::quick("");
    let block = edit(&request_block(&message_id(0), "", NOTICE), "</Sender", "<TestMessage/></Sender");
    server.unsigned("1.3", "TESTER", "SendRequest", &block).is(200, "");
    assert_eq!(server.receives("1.3", "TESTER", "GetResponse").codes(), ["01"]);
    assert_eq!((server.total("death-notices"), server.total("exchanges?flag=test")), (0, 1));
    // It has not taken up its ИдЗапрос either.
    assert_eq!(server.soap("uvsmertfl", &edit(NOTICE, "Фрол", "Пров")).codes(), ["01"]);
}

#[test]
fn a_request_that_comes_under_a_new_message_id_is_repeated_or_in_conflict() {
    let server = Server::quick("");
    for (notice, flags, words) in [
        (NOTICE.to_owned(), json!(["sandbox"]), "КодОбр=\"01\""),
        (NOTICE.to_owned(), json!(["sandbox", "repeated"]), "КодОбр=\"01\""),
        (edit(NOTICE, "Фрол", "Пров"), json!(["sandbox", "conflict"]), "RejectionReasonCode>FAILURE"),
    ] {
        let id = server.tester_asks("BANK", &notice);
        server.receives("1.3", "TESTER", "GetResponse").is(200, words);
        assert_eq!(server.finds(&format!("message_id={id}"))["flags"], flags);
    }
    assert_eq!(server.total("death-notices"), 1);
}

#[test]
fn a_kind_can_wait_for_the_applications_answer() {
    let server = Server::quick("hub.manual_kinds = ['uvsmertfl']");
    server.tester_asks("BANK", NOTICE);
    let taken = server.finds("state=waiting");
    server.drains("BANK");
    assert_eq!((server.total("death-notices"), server.total("sandbox/messages?recipient=TESTER")), (1, 0));

    let content = format!(
        "<UVSMERTFLResponse xmlns='urn://x-artefacts-fns-uvsmertfl/root/313-19/4.0.1' ИдЗапрос='{NOTICE_ID}'>\
         <РезОбраб ИдДок='{NOTICE_ID}' КодОбр='07'/></UVSMERTFLResponse>"
    );
    let answer = |client_id: &str, content: &str| {
        server.act(&taken, "answers", json!({"client_id": client_id, "content": content}))
    };
    answer("a", GRANTED).is(422, "is not a response of the kind uvsmertfl");
    answer("a", &edit(&content, " КодОбр='07'", "")).is(422, "КодОбр");
    assert_eq!([answer("a", &content).status, answer("a", &content).status], [201, 200]);
    answer("b", &content).is(409, "already been answered");
    assert_eq!(server.receives("1.3", "TESTER", "GetResponse").codes(), ["07"]);
    server.reaches(&taken, "answered");
    assert_eq!(server.total("sandbox/messages?recipient=TESTER"), 1);
}

#[test]
fn interim_statuses_and_rejections_reach_the_requester_in_every_version() {
    for version in VERSIONS {
        let server = Server::quick(&format!("hub.version = '{version}'\n{PAIR}"));
        let sent = server.submit(json!({"client_id": "1", "system": "BANK", "content": PERMIT}));
        let taken = server.finds("system=OFFICE&state=waiting");
        let status = json!({"code": 3, "description": "В работе", "parameters": [{"key": "срок", "value": "<5 & 6>"}]});
        server.act(&taken, "answers", json!({"client_id": "s", "status": status})).is(201, "");
        assert_eq!(server.reaches(&sent, "in_progress")["messages"][1]["status"], status);

        let reject = |code: &str| json!([{"code": code, "description": "Нет"}, {"code": "FAILURE", "description": "И нет"}]);
        server
            .act(&taken, "answers", json!({"client_id": "r", "rejections": reject("NO")}))
            .is(422, "NO_DATA");
        server.act(&taken, "answers", json!({"client_id": "r"})).is(422, "Exactly one of");
        server.act(&sent, "answers", json!({"client_id": "r", "status": status})).is(409, "was received");
        server.act(&taken, "answers", json!({"client_id": "r", "rejections": reject("NO_DATA")})).is(201, "");
        assert_eq!(server.reaches(&sent, "rejected")["messages"][2]["rejections"], reject("NO_DATA"));
        server.reaches(&taken, "rejected");
    }
}

#[test]
fn a_broadcast_reaches_every_subscriber_and_is_not_answered() {
    let server = Server::quick(&edit(PAIR, "fleet = ['OFFICE']", "storm = ['OFFICE', 'AGENCY']"));
    let sent = server.submit(json!({"client_id": "1", "system": "BANK", "content": STORM}));
    let taken = server.notes(&server.finds("system=OFFICE&flag=broadcast&state=received"), "acknowledged");
    assert_eq!(column(&taken["messages"], "type"), ["broadcast"]);
    server.act(&taken, "answers", json!({"client_id": "a", "content": GRANTED})).is(409, "broadcast");
    server.receives("1.1", "AGENCY", "GetRequest").is(200, "MessageType>BROADCAST");
    assert_eq!(server.reaches(&sent, "sent")["flags"], json!(["sandbox", "broadcast"]));
}

#[test]
fn the_demo_follows_a_notice_to_the_bank_and_its_answer_back() {
    let folder = Folder::new();
    let mut command = folder.smev_command();
    command.args(["serve", "--demo", "--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut process = command.spawn().unwrap();
    let output = BufReader::new(process.stdout.take().unwrap());
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let lines = std::iter::from_fn(|| lines.recv_timeout(std::time::Duration::from_secs(60)).ok());
    let told: String = lines.take_while(|line| !line.contains("Another one")).collect();
    process.kill().and_then(|()| process.wait()).unwrap();
    for words in
        ["UVSMERTFLRequest", "verified ЭП-СМЭВ", "The tax office has got the answer", "КодОбр=\"01\""]
    {
        assert_has(&told, words);
    }
    folder.smev(&["serve", "--demo", "--sandbox", "off"]).fails(2, "--demo needs the sandbox");
}
