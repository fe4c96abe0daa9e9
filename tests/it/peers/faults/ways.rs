//! The interfaces, as an application uses them: it sends the same again until that is acknowledged, and never after.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use base64::prelude::{BASE64_STANDARD, Engine};
use reqwest::blocking::Client;
use serde_json::{Value, json};

use super::site::Site;
use crate::intake::upd::{row, upd};
use crate::peers::rabbitmq::Rabbit;
use crate::roaming::net::BUYER;
use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Soap11,
    Soap12,
    Json,
    File,
    Intake,
    Roaming,
    /// A notice that the tax office sends us through the hub.
    FromHub,
    // The rest send a request through the hub, whose answer is to come back.
    Api,
    AdapterSoap,
    AdapterJson,
    Folder,
    Queue,
    Webhook,
}

pub struct Caller {
    node: String,
    hub: String,
    outbox: PathBuf,
    /// The notice as JSON.
    notice: String,
    pub failures: AtomicUsize,
    /// What has been taken from BANK's inbox.
    pub taken: Mutex<Deliveries>,
    /// It keeps its connections, as an application would.
    client: Client,
}

/// What an application has been handed: for each request id, the `delivery_id`s that it came under.
#[derive(Default)]
pub struct Deliveries(BTreeMap<String, BTreeSet<String>>);

impl Deliveries {
    pub fn add(&mut self, request_id: &Value, delivery_id: &Value) {
        self.0.entry(string(request_id).to_owned()).or_default().insert(string(delivery_id).to_owned());
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The request ids, in order. Each must have come under one `delivery_id`, and no two under the same.
    #[track_caller]
    pub fn each_once(&self) -> Vec<String> {
        assert_eq!(self.0.iter().find(|(_, ids)| ids.len() > 1), None);
        assert_eq!(BTreeSet::from_iter(self.0.values().flatten()).len(), self.0.len());
        self.0.keys().cloned().collect()
    }
}

impl Way {
    /// With how many of a hundred messages take each.
    const SHARES: [(Self, usize); 13] = [
        (Self::Soap11, 40),
        (Self::Soap12, 20),
        (Self::Json, 10),
        (Self::File, 10),
        (Self::Intake, 2),
        (Self::Roaming, 2),
        (Self::FromHub, 4),
        (Self::Api, 2),
        (Self::AdapterSoap, 2),
        (Self::AdapterJson, 2),
        (Self::Folder, 2),
        (Self::Queue, 2),
        (Self::Webhook, 2),
    ];

    pub fn draw(random: &mut fastrand::Rng) -> Self {
        Self::SHARES
            .iter()
            .flat_map(|&(way, share)| std::iter::repeat_n(way, share))
            .nth(random.usize(..100))
            .unwrap()
    }
}

pub fn file_id(number: usize) -> String {
    format!("{FILE_ID}{number}")
}

impl Caller {
    pub fn of(Site { node, hub, .. }: &Site) -> Self {
        let notice = node.folder.write("notice.xml", NOTICE).smev(&["read", "notice.xml"]).ok();
        let outbox = node.folder.path("box/FILES/OUT");
        let failures = 0.into();
        let taken = Mutex::default();
        let client = Client::builder().no_proxy().build().unwrap();
        Self { node: node.origin.clone(), hub: hub.origin.clone(), outbox, notice, failures, taken, client }
    }

    pub fn deliver(&self, way: Way, number: usize) {
        let id = number.to_string();
        let soap = "text/xml";
        let json = "application/json";
        let (path, content_type, body): (&str, _, Vec<u8>) = match way {
            Way::Soap11 => {
                ("/soap/uvsmertfl?system=BANK", soap, envelope(SOAP11, "", &notice(number)).into())
            }
            Way::Soap12 => (
                "/soap/uvsmertfl?system=BANK",
                "application/soap+xml",
                envelope(SOAP12, "", &notice(number)).into(),
            ),
            Way::Json => (
                "/api/v1/messages?kind=uvsmertfl&system=BANK",
                json,
                edit(&self.notice, NOTICE_ID, &guid(number)).into(),
            ),
            Way::File => {
                let own = RESIDENCE.split("ИдДок=\"").nth(1).unwrap().split('"').next().unwrap();
                (
                    "/api/v1/files?system=BANK",
                    soap,
                    cp1251(&edit(
                        &residence_file(&edit(RESIDENCE, own, &guid(number))),
                        FILE_ID,
                        &file_id(number),
                    )),
                )
            }
            Way::Intake => ("/api/v1/intake/documents", soap, upd(number, [row("Чай", 1)]).bytes()),
            Way::Roaming => {
                let letter = json!({"client_id": id, "to": BUYER, "file_name": format!("{id}.txt"), "content": BASE64_STANDARD.encode(&id)});
                ("/api/v1/roaming/documents", json, letter.to_string().into())
            }
            Way::Api | Way::Webhook => {
                let system = if way == Way::Api { "BANK" } else { "HOOK" };
                (
                    "/api/v1/exchanges",
                    json,
                    json!({"client_id": id, "system": system, "content": request(number)}).to_string().into(),
                )
            }
            Way::AdapterSoap => ("/ws", soap, envelope(SOAP11, "", &client_message("BANK", number)).into()),
            Way::AdapterJson => {
                let message = json!({"requestMetadata": {"clientId": id}, "requestContent": {"content": {"messagePrimaryContent": {"any": request(number)}}}});
                ("/ws/send", json, json!({"itSystem": "BANK", "requestMessage": message}).to_string().into())
            }
            Way::FromHub => {
                let call =
                    hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &notice(number)));
                let post = || {
                    self.client
                        .post(format!("{}/smev/v1.3/ws?as=TESTER&to=BANK", self.hub))
                        .body(call.clone())
                        .send()
                        .ok()?
                        .text()
                        .ok()
                };
                let answer = until(post, Option::is_some).unwrap();
                return assert!(
                    answer.contains("requestIsQueued") || answer.contains("MessageIsAlreadySent"),
                    "{answer}"
                );
            }
            Way::Folder => {
                return std::fs::write(
                    self.outbox.join(format!("{id}.xml")),
                    client_message("FILES", number),
                )
                .unwrap();
            }
            Way::Queue => unreachable!("it is published"),
        };
        // One reply in 17 is dropped on its way back.
        for _ in 0..if number.is_multiple_of(17) { 2 } else { 1 } {
            let (status, text) = until(|| self.post(path, content_type, &body), Option::is_some).unwrap();
            assert!(
                [200, 201].contains(&status) || way == Way::Intake && status == 409,
                "{way:?}: {status} {text}"
            );
        }
    }

    pub fn publish(&self, rabbit: &Rabbit, messages: &[(usize, Way)]) {
        let bodies = Vec::from_iter(messages.iter().map(|&(number, _)| client_message("QUEUE", number)));
        rabbit.pika(&Vec::from_iter(
            ["publish", "smev.QUEUE.out"].into_iter().chain(bodies.iter().map(String::as_str)),
        ));
    }

    /// One lease, if the service gives one. A failure here is not one of those that are counted.
    pub fn take_from_inbox(&self) {
        let post = |path: &str| {
            self.client.post(format!("{}/api/v1/inbox/{path}", self.node)).send().ok()?.text().ok()
        };
        let lease: Value = post("lease?system=BANK&wait=1&limit=50&lease_seconds=5")
            .and_then(|text| serde_json::from_str(&text).ok())
            .unwrap_or_default();
        let Some(items) = lease["items"].as_array() else {
            return std::thread::sleep(std::time::Duration::from_millis(20));
        };
        for item in items {
            self.taken.lock().unwrap().add(&item["exchange"]["request_id"], &item["delivery_id"]);
            // Now and then the application dies before it confirms, and the item comes again.
            if fastrand::u8(..50) == 0 {
                continue;
            }
            post(&format!("{}/confirm?lease={}", item["id"], string(&item["lease"])));
        }
    }

    /// `None` if it is to be sent again.
    fn post(&self, path: &str, content_type: &str, body: &[u8]) -> Option<(u16, String)> {
        let sent = self
            .client
            .post(format!("{}{path}", self.node))
            .header("Content-Type", content_type)
            .body(body.to_vec())
            .send();
        let answer = sent
            .and_then(|reply| Ok((reply.status().as_u16(), reply.text()?)))
            .ok()
            .filter(|(status, _)| *status != 503);
        self.failures.fetch_add(answer.is_none().into(), SeqCst);
        answer
    }
}

fn request(number: usize) -> String {
    passport_request(&guid(number), PASSPORT)
}

fn client_message(system: &str, number: usize) -> String {
    client_request(system, &number.to_string(), "", &carrying(&request(number), &[]))
}
