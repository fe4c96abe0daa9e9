//! Driving a participant through its API, and the sandbox as a tester with soapUI does.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{Answer, Folder, SOAP11, Server, envelope};

pub const VERSIONS: [&str; 3] = ["1.1", "1.2", "1.3"];
pub const TYPES: &str = "urn://x-artefacts-smev-gov-ru/services/message-exchange/types";

/// Dotted keys, so that any other setting may follow.
pub const QUICK: &str =
    "hub.poll_min_ms = 10\nhub.poll_max_ms = 100\nhub.retry_min_ms = 20\nhub.retry_max_ms = 200\n";
pub const ALONE: &str = "sandbox.mode = 'only'\n";
pub const NO_LIMITS: &str = "hub.rates = { send_request = 0, send_response = 0, get_request = 0, get_response = 0, get_status = 0, ack = 0 }\n";

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

impl Server {
    /// With its own sandbox, and short pauses.
    pub fn quick(config: &str) -> Self {
        Self::start_in(super::with_kinds(), &format!("{QUICK}schemas = 'xsd'\n{config}"))
    }

    /// The settings of a service that takes part in this sandbox, which it reaches at `origin`.
    pub fn invitation(&self, origin: &str, version: &str, mnemonics: &[&str]) -> String {
        let system = |mnemonic: &&str| {
            let [key, certificate] = ["key.pem", "cert.pem"].map(|name| self.keys(mnemonic).join(name));
            format!("{{ mnemonic = '{mnemonic}', key = {key:?}, certificate = {certificate:?} }}")
        };
        format!(
            "hub.url = '{origin}/smev/v{version}/ws'\nhub.version = '{version}'\nhub.certificate = {:?}\n\
             hub.ftp = {}\nsystems = [{}]\n",
            self.keys("smev").join("cert.pem"),
            self.api("sandbox")["ftp"],
            mnemonics.iter().map(system).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn keys(&self, mnemonic: &str) -> PathBuf {
        self.folder.path("data/sandbox/keys").join(mnemonic)
    }

    pub fn post_json(&self, path: &str, body: Value) -> Answer {
        self.post(&format!("/api/v1/{path}"), "application/json", body.to_string())
    }

    /// Gives the new exchange.
    #[track_caller]
    pub fn submit(&self, request: Value) -> Value {
        self.post_json("exchanges", request).is(201, "").json()
    }

    pub fn ask(&self, client_id: &str, content: &str) -> Value {
        self.submit(json!({"client_id": client_id, "content": content}))
    }

    /// `command` is `answers`, `retry` or `cancel`.
    pub fn act(&self, exchange: &Value, command: &str, body: Value) -> Answer {
        self.post_json(&format!("exchanges/{}/{command}", exchange["id"]), body)
    }

    pub fn again(&self, exchange: &Value) -> Value {
        self.api(&format!("exchanges/{}", exchange["id"]))
    }

    #[track_caller]
    pub fn reaches(&self, exchange: &Value, state: &str) -> Value {
        until(|| self.again(exchange), |found| found["state"] == state)
    }

    #[track_caller]
    pub fn notes(&self, exchange: &Value, event: &str) -> Value {
        until(|| self.again(exchange), |found| events(found).contains(&event))
    }

    /// Waits for the latest exchange that fits the query.
    #[track_caller]
    pub fn finds(&self, query: &str) -> Value {
        self.again(&until(|| self.api(&format!("exchanges?{query}")), |page| page["total"] != 0)["items"][0])
    }

    #[track_caller]
    pub fn script(&self, step: Value) {
        self.post_json("sandbox/script", step).is(200, "");
    }

    /// Waits until the sandbox has nothing queued and nothing unacknowledged for this participant.
    #[track_caller]
    pub fn drains(&self, mnemonic: &str) {
        until(|| self.api("sandbox"), |found| !column(&found["queues"], "recipient").contains(&mnemonic));
    }

    /// A call to the sandbox, with no signature. `who` is a mnemonic, and may go on with `&to=`.
    pub fn unsigned(&self, version: &str, who: &str, method: &str, inside: &str) -> Answer {
        self.post(&format!("/smev/v{version}/ws?as={who}"), "text/xml", hub_call(version, method, inside))
    }

    /// Sends a request as TESTER, and gives its MessageID.
    #[track_caller]
    pub fn tester_asks(&self, to: &str, content: &str) -> String {
        let id = message_id(0);
        self.unsigned("1.3", &format!("TESTER&to={to}"), "SendRequest", &request_block(&id, "", content))
            .is(200, "requestIsQueued");
        id
    }

    /// Polls until a message comes.
    #[track_caller]
    pub fn receives(&self, version: &str, who: &str, method: &str) -> Answer {
        until(
            || self.unsigned(version, who, method, &selector(method, "")),
            |reply| reply.text.contains("SMEVSig"),
        )
    }

    pub fn acknowledge(&self, version: &str, who: &str, message_id: &str) -> Answer {
        let target =
            format!("<b:AckTargetMessage Id='ack' accepted='true'>{message_id}</b:AckTargetMessage>");
        self.unsigned(version, who, "Ack", &target)
    }
}

impl Folder {
    /// A file in the folder, signed by the pair in `keys`.
    pub fn signed_by(&self, keys: &std::path::Path, content: impl AsRef<[u8]>, options: &[&str]) -> String {
        let mut command = self.write("unsigned", content).smev_command();
        command.args(["sign", "unsigned", "--key"]).arg(keys.join("key.pem"));
        super::run(command.arg("--cert").arg(keys.join("cert.pem")).args(options)).ok()
    }
}

/// Looks until what it sees is as wanted, and shows the last sight if it never is. While the sight keeps changing,
/// the service is at work, and a slow machine is given longer.
#[track_caller]
pub fn until<T: std::fmt::Debug>(mut look: impl FnMut() -> T, is_wanted: impl Fn(&T) -> bool) -> T {
    let started = Instant::now();
    let mut changed = Instant::now();
    let mut last = String::new();
    loop {
        let seen = look();
        if is_wanted(&seen) {
            return seen;
        }
        let sight = format!("{seen:?}");
        if sight != last {
            (changed, last) = (Instant::now(), sight);
        }
        assert!(changed.elapsed() < PATIENCE, "it stays {last}");
        assert!(started.elapsed() < 5 * PATIENCE, "it has only come to {last}");
        std::thread::sleep(Duration::from_millis(15));
    }
}

/// One text field of each item.
pub fn column<'v>(items: &'v Value, key: &str) -> Vec<&'v str> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

pub fn events(exchange: &Value) -> Vec<&str> {
    column(&exchange["timeline"], "event")
}

#[track_caller]
pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

/// A version 1 UUID of so many hours ago.
pub fn message_id(hours_ago: i64) -> String {
    let at = chrono::Utc::now() - chrono::TimeDelta::hours(hours_ago);
    let at = uuid::Timestamp::from_unix(uuid::NoContext, at.timestamp() as u64, at.timestamp_subsec_nanos());
    uuid::Uuid::new_v1(at, &uuid::Uuid::new_v4().as_bytes()[..6].try_into().unwrap()).to_string()
}

/// The prefix `b` is for the basic namespace.
pub fn hub_call(version: &str, method: &str, inside: &str) -> String {
    let namespaces = format!("xmlns='{TYPES}/{version}' xmlns:b='{TYPES}/basic/{version}'");
    envelope(SOAP11, "", &format!("<{method}Request {namespaces}>{inside}</{method}Request>"))
}

pub fn request_block(message_id: &str, terms: &str, content: &str) -> String {
    format!(
        "<SenderProvidedRequestData Id='block'><MessageID>{message_id}</MessageID>{terms}\
         <b:MessagePrimaryContent>{content}</b:MessagePrimaryContent></SenderProvidedRequestData>"
    )
}

pub fn response_block(to: &str, content: &str) -> String {
    format!(
        "<SenderProvidedResponseData Id='block'><MessageID>{}</MessageID><To>{to}</To>\
         <b:MessagePrimaryContent>{content}</b:MessagePrimaryContent></SenderProvidedResponseData>",
        message_id(0)
    )
}

/// `kind` goes before the selector's Timestamp.
pub fn selector(method: &str, kind: &str) -> String {
    let timestamp = "<b:Timestamp>2026-01-15T10:00:00+03:00</b:Timestamp>";
    match method {
        "GetRequest" | "GetResponse" => {
            format!("<b:MessageTypeSelector>{kind}{timestamp}</b:MessageTypeSelector>")
        }
        _ => timestamp.to_owned(),
    }
}

/// Every page's items. `path` ends with `?` or `&`.
pub fn all(server: &Server, path: &str) -> Vec<Value> {
    let mut items = Vec::new();
    let mut cursor = String::new();
    loop {
        let page = server.api(&format!("{path}limit=500{cursor}"));
        items.extend(page["items"].as_array().unwrap().clone());
        match page["cursor"].as_str() {
            Some(next) => cursor = format!("&cursor={next}"),
            None => return items,
        }
    }
}

pub fn distinct(items: &[Value], key: &str) -> BTreeSet<String> {
    items.iter().map(|item| string(&item[key]).to_owned()).collect()
}
