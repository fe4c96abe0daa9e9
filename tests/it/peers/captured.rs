//! The participant against replies that real hubs gave, played back by a mock.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::reference::{files, text};
use crate::signing::{encoded, span, with_keys};
use crate::support::*;

struct Playback {
    bank: Server,
    hub: Mock,
    /// Each reply, with the method that it is for.
    replies: Arc<Mutex<VecDeque<(String, Http)>>>,
}

fn raw(name: &str) -> Http {
    Http::read(std::fs::File::open(reference(&format!("smev3/wire/{name}.http"))).unwrap()).unwrap()
}

/// The captured replies of one operation, by their files' names.
fn captured(folder: &str, method: &str) -> Vec<(String, String)> {
    let name = |path: std::path::PathBuf| path.file_name().unwrap().to_str().unwrap().to_owned();
    let names = files(&format!("smev3/signed/{folder}"), "xml").into_iter().map(name);
    let fitting = names.filter(|name| name.contains(&format!("-{method}Response")));
    fitting.map(|name| (name.clone(), text(&format!("smev3/signed/{folder}/{name}")))).collect()
}

impl Playback {
    /// The bank trusts each certificate that a captured ЭП-СМЭВ carries, and the pair in `hub`.
    fn start() -> Self {
        let folder = with_keys();
        folder.smev(&["keygen", "--out", "hub"]).ok();
        folder.write("trusted/own.pem", folder.read("hub/cert.pem"));
        for (number, path) in files("smev3/signed", "xml").into_iter().enumerate() {
            if let Some((_, signature)) = std::fs::read_to_string(path).unwrap().split_once("SMEVSignature") {
                folder.write(
                    &format!("trusted/{number}.cer"),
                    encoded(signature, "X509Certificate").replace("&#13;", ""),
                );
            }
        }
        let replies = Arc::new(Mutex::new(VecDeque::<(String, Http)>::new()));
        let queue = replies.clone();
        let empty = raw("empty-getresponse-reply");
        let hub = Mock::start(move |call| {
            let mut queue = queue.lock().unwrap();
            let next =
                queue.iter().position(|(method, _)| method == call.method()).and_then(|at| queue.remove(at));
            let nothing = empty.text().replace("GetResponseResponse", &format!("{}Response", call.method()));
            let nothing =
                (!call.method().starts_with("Send")).then(|| Http { body: nothing.into(), ..empty.clone() });
            next.map(|(_, reply)| reply).or(nothing)
        });
        let config = format!(
            "{QUICK}hub.url = '{}'\nhub.version = '1.1'\nhub.certificate = 'trusted'\nhub.manual_kinds = ['uvsmertfl']\n\
             schemas = {:?}\nsystems = [{{ mnemonic = 'BANK', key = 'k/key.pem', certificate = 'k/cert.pem' }}]",
            hub.origin(),
            reference("smev3/kinds/zags-fataloiv-registry")
        );
        Self { bank: Server::start_in(folder, &config), hub, replies }
    }

    fn play(&self, method: &str, status: u16, body: &str) {
        self.replies.lock().unwrap().push_back((method.to_owned(), Http::reply(status, "text/xml", body)));
    }

    fn acknowledged(&self) -> Vec<String> {
        let target = |passage: &Passage| {
            span(&passage.call.text(), "accepted", "</").split(['>', '<']).nth(1).unwrap().to_owned()
        };
        self.hub.calls("Ack").iter().map(target).collect()
    }

    /// With the test pair's ЭП-СМЭВ in place of a broken one.
    fn resigned(&self, envelope: &str) -> String {
        self.bank.folder.signed_by(&self.bank.folder.path("hub"), envelope, &[])
    }

    /// A receipt for this message. The oldest samples name none.
    fn readdressed(&self, receipt: &str, message_id: &Value) -> String {
        let named = regex::Regex::new("MessageId>[0-9a-f-]{36}").unwrap();
        self.resigned(&named.replace(receipt, format!("MessageId>{}", string(message_id))))
    }

    fn taken(&self, envelope: &str) -> Value {
        let exchange = self.bank.finds(&format!("message_id={}", encoded(envelope, "MessageID")));
        self.bank.notes(&exchange, "acknowledged")
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_empty_multipart_reply_is_an_empty_queue() {
    let playback = Playback::start();
    let polled = until(|| playback.hub.calls("GetResponse").len(), |&calls| calls >= 3);
    assert_eq!(
        playback.hub.calls("GetResponse")[polled - 1].reply.as_ref().unwrap().body,
        raw("empty-getresponse-reply").body
    );
    let system = &playback.bank.api("hub")["systems"][0];
    assert!(system["problem"].is_null() && system["last_reply_at"].is_string(), "{system}");
    assert_eq!(playback.bank.total("exchanges"), 0);
}

#[test]
#[ignore = "needs the reference data"]
fn every_captured_response_is_verified_read_and_acknowledged() {
    let playback = Playback::start();
    let all = captured("verifies", "GetResponse");
    let mut types = Vec::new();
    for (name, envelope) in &all {
        playback.play("GetResponse", 200, envelope);
        let taken = playback.taken(envelope);
        let message = &taken["messages"][0];
        types.push(string(&message["type"]).to_owned());
        assert!(!taken["flags"].to_string().contains("bad_signature"), "{name}: {taken}");
        match string(&message["type"]) {
            "rejection" => assert_eq!(
                message["rejections"][0]["description"],
                encoded(envelope, "RejectionReasonDescription")
            ),
            "hub_status" => {
                assert_eq!(
                    message["hub_status"]["original_message_id"],
                    encoded(envelope, "OriginalMessageId")
                );
                assert_eq!(message["hub_status"]["fault"]["name"], "InvalidContent");
                assert_has(string(&message["hub_status"]["fault"]["details"][0]), "cvc-complex-type.2.4.a");
            }
            _ => {
                let root = string(&message["content"])[1..].split([' ', '>']).next().unwrap();
                assert!(
                    root.ends_with("Response") && envelope.contains(&format!("</{root}>")),
                    "{name}: {root}"
                );
            }
        }
    }
    types.sort();
    assert_eq!(types, [vec!["hub_status"], vec!["rejection"; 3], vec!["response"; 5]].concat());
    assert_eq!(
        playback.acknowledged(),
        all.iter().map(|(_, envelope)| encoded(envelope, "MessageID")).collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs the reference data"]
fn a_captured_delivery_with_a_broken_signature_is_set_aside_and_read_once_signed() {
    let playback = Playback::start();
    let all = ["GetRequest", "GetResponse"]
        .map(|method| captured("fails", method).into_iter().map(move |(_, envelope)| (method, envelope)));
    let all: Vec<_> = all.into_iter().flatten().collect();
    for (count, (method, envelope)) in (1..).zip(&all) {
        playback.play(method, 200, envelope);
        until(|| playback.bank.total("exchanges?state=stuck&flag=untrusted"), |&total| total == count);
        assert_has(string(&playback.bank.finds("state=stuck")["problem"]), "ЭП-СМЭВ is not accepted");
    }
    assert_eq!(playback.acknowledged(), [""; 0]);

    let [(_, registry), (_, mtom), (_, personal), (_, status)] = &all[..] else {
        panic!("{} files", all.len())
    };
    playback.play("GetRequest", 200, &playback.resigned(registry));
    let taken = playback.taken(registry);
    assert_eq!(
        (&taken["state"], &taken["messages"][0]["records"][0]["record_id"]),
        (&json!("waiting"), &json!(12345))
    );
    playback.play("GetRequest", 200, &playback.resigned(personal));
    assert_has(string(&playback.taken(personal)["messages"][0]["personal_signature"]), "SignatureValue");
    playback.play("GetResponse", 200, &playback.resigned(status));
    assert_has(
        string(&playback.taken(status)["messages"][0]["hub_status"]["fault"]["description"]),
        "SMEV-403",
    );

    // The sample was saved without its two MIME parts, so they are made up.
    let included = regex::Regex::new(r#"<(\w+:)?Include [^>]*href="cid:([^"]+)"[^>]*>"#).unwrap();
    let includes: Vec<_> =
        included.captures_iter(mtom).map(|found| (found[0].to_owned(), found[2].to_owned())).collect();
    let folder = &playback.bank.folder;
    let signature: String = folder
        .signed_by(&folder.path("k"), "\r\nscan\n", &["--detached", "--base64"])
        .split_whitespace()
        .collect();
    let signed = playback.resigned(&edit(mtom, &includes[0].0, &signature));
    let mut reply = raw("empty-getresponse-reply");
    let boundary = reply.text().lines().next().unwrap().to_owned();
    let part = format!("{signed}\r\n{boundary}\r\nContent-ID: <{}>\r\n\r\n\r\nscan\n", includes[1].1);
    reply.body = edit(&reply.text(), span(&reply.text(), "<soap:Envelope", "</soap:Envelope>"), &part).into();
    playback.replies.lock().unwrap().push_back(("GetRequest".to_owned(), reply));
    let attachment = &playback.taken(mtom)["messages"][0]["attachments"][0];
    assert_eq!(
        (&attachment["name"], playback.bank.download(attachment)),
        (&json!("attach5MB.jpg"), b"\r\nscan\n".to_vec())
    );
}

#[test]
#[ignore = "needs the reference data"]
fn every_captured_receipt_is_read_and_believed_only_if_it_is_signed_and_for_our_message() {
    let playback = Playback::start();
    let good = captured("verifies", "SendRequest");
    let bad = captured("fails", "SendRequest");
    assert_eq!((good.len(), bad.len()), (4, 3));
    for (name, receipt) in good.iter().chain(&bad) {
        let objection = if good.iter().any(|(each, _)| each == name) {
            format!("is for another message, {}", encoded(receipt, "MessageId"))
        } else {
            "ЭП-СМЭВ is not accepted".to_owned()
        };
        playback.play("SendRequest", 200, receipt);
        let sent = playback.bank.notes(&playback.bank.ask(name, NOTICE), "put_off");
        assert_has(string(&sent["timeline"][1]["detail"]), &objection);
        playback.play("SendRequest", 200, &playback.readdressed(receipt, &sent["message_id"]));
        let recipient = encoded(receipt.split_once("Recipient>").unwrap().1, "Mnemonic");
        assert_eq!(playback.bank.reaches(&sent, "sent")["peer"], recipient);
    }

    let [(_, receipt)] = &captured("verifies", "SendResponse")[..] else { panic!("one is expected") };
    let request = &captured("fails", "GetRequest")[0].1;
    playback.play("GetRequest", 200, &playback.resigned(request));
    let taken = playback.taken(request);
    let rejections = json!([{"code": "NO_DATA", "description": "Нет"}]);
    playback.play("SendResponse", 200, receipt);
    let answer =
        playback.bank.act(&taken, "answers", json!({"client_id": "a", "rejections": rejections})).json();
    assert_has(&playback.bank.notes(&taken, "put_off").to_string(), encoded(receipt, "MessageId"));
    playback.play("SendResponse", 200, &playback.readdressed(receipt, &answer["messages"][1]["message_id"]));
    playback.bank.reaches(&taken, "rejected");
    assert_eq!(
        encoded(&playback.hub.calls("SendResponse")[0].call.text(), ":To"),
        encoded(request, "ReplyTo")
    );
}

#[test]
#[ignore = "needs the reference data"]
fn every_captured_fault_is_classed_by_its_detail() {
    let playback = Playback::start();
    let paths = files("smev3/faults", "xml");
    assert_eq!(paths.len(), 4);
    for (number, path) in paths.into_iter().enumerate() {
        let fault = std::fs::read_to_string(path).unwrap();
        playback.play("SendRequest", 500, &fault);
        let failed = playback.bank.reaches(&playback.bank.ask(&number.to_string(), NOTICE), "failed");
        let name = fault.split_once("<detail>").unwrap().1.split([':', ' ']).nth(1).unwrap();
        assert_has(string(&failed["problem"]), &format!("{name}: {}", encoded(&fault, "Description")));
    }
    // To an Ack it means that there is nothing more to do.
    let response = &captured("verifies", "GetResponse")[0].1;
    playback.play("Ack", 500, &text("smev3/faults/v1.2-ack-target-not-found.xml"));
    playback.play("GetResponse", 200, response);
    assert!(!events(&playback.taken(response)).contains(&"put_off"));
}

/// The capture ends before the attachment's bytes, and its envelope was reformatted after signing.
#[test]
#[ignore = "needs the reference data"]
fn the_sandbox_reads_the_multipart_call_that_soapui_made() {
    let server = Server::start();
    let call = raw("sendrequest-mtom-sample");
    let content_type = call.header("Content-Type").unwrap();
    let post = |body: &str| server.post("/smev/v1.1/ws?as=TESTER", content_type, body);
    post(&call.text()).is(500, "<f:InvalidContent").is(500, "cut");
    let boundary = call.text().trim_start().lines().next().unwrap().to_owned();
    let whole = format!("{}\r\n\r\nscan\r\n{boundary}--\r\n", call.text());
    post(&whole).is(500, ">SignatureIsInvalid<");

    let signature =
        span(&whole, "<ns2:CallerInformationSystemSignature", "</ns2:CallerInformationSystemSignature>");
    let fresh = edit(&edit(&whole, signature, ""), encoded(&whole, "MessageID"), &message_id(0));
    post(&fresh).is(500, "<f:BusinessDataTypeIsNotSupported").is(500, ">BreachRequest<");
}
