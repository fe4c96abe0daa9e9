//! A network of operators on loopback. Each has one participant.

use std::net::TcpListener;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU16, Ordering};

use base64::prelude::{BASE64_STANDARD, Engine};
use openssl::pkey::PKey;
use openssl::rsa::Rsa;
use serde_json::{Value, json};

use crate::support::*;

pub const SELLER: &str = "2AA-seller";
pub const BUYER: &str = "2BB-buyer";
/// Those that start with 2T are transit operators.
const OPERATORS: [&str; 6] = ["2AA", "2BB", "2CC", "2T1", "2T2", "2T3"];
pub const DIRECT: &[&str] = &["2AA", "2BB"];
pub const FAR: &[&str] = &["2AA", "2T1", "2T2", "2BB"];

static PAIRS: LazyLock<[Pair; 6]> = LazyLock::new(|| {
    OPERATORS.map(|id| certified(PKey::from_rsa(Rsa::generate(2048).unwrap()).unwrap(), id, None))
});

pub static SELLER_KEY: LazyLock<Key> = LazyLock::new(|| Key::new("ООО «Макет-Торг»", Some("9600297896")));
pub static BUYER_KEY: LazyLock<Key> = LazyLock::new(|| Key::new("ООО «Пример-Сервис»", Some("9800949669")));

/// A GOST key and its self-signed certificate, in PEM.
pub struct Key {
    pub key: Vec<u8>,
    pub certificate: Vec<u8>,
}

pub struct Net {
    ports: [u16; 6],
    pub description: String,
}

pub fn pair(operator: &str) -> &'static Pair {
    &PAIRS[index(operator)]
}

impl Key {
    pub fn new(name: &str, inn: Option<&str>) -> Self {
        let folder = Folder::new();
        let mut arguments = vec!["keygen", "--out", ".", "--name", name];
        if let Some(inn) = inn {
            arguments.extend(["--inn", inn]);
        }
        folder.smev(&arguments).ok();
        Self { key: folder.read("key.pem"), certificate: folder.read("cert.pem") }
    }

    /// Gives a detached signature.
    pub fn sign(&self, content: &[u8]) -> Vec<u8> {
        let folder = Folder::new();
        folder.write("key.pem", &self.key).write("cert.pem", &self.certificate).write("content", content);
        let signed =
            folder.smev(&["sign", "content", "--detached", "--key", "key.pem", "--cert", "cert.pem"]);
        assert_eq!(signed.status, 0, "{}", signed.err);
        signed.bytes
    }
}

impl Net {
    /// Neighbours in a chain are linked.
    pub fn of(chains: &[&[&str]]) -> Self {
        let mut net = Self { ports: OPERATORS.map(|_| port()), description: String::new() };
        let operators = OPERATORS.map(|id| {
            let certificate = BASE64_STANDARD.encode(pair(id).1.to_der().unwrap());
            let gateway = net.gateway(id);
            let is_transit = id.starts_with("2T");
            format!(
                "<УчастникСети Ид='{id}' Роуминг='{is_transit}'><ОперОрг ИНН='9600230997' НаимОрг='Оператор {id}'/>\
                 <Шлюз>{gateway}</Шлюз><Сертификат Активный='true'>{certificate}</Сертификат></УчастникСети>"
            )
        });
        let links = chains.iter().flat_map(|chain| chain.windows(2)).map(|ends| {
            let sort =
                ["Прямая", "Роуминговая", "РО-РО"][ends.iter().filter(|id| id.starts_with("2T")).count()];
            format!("<СвязьУчастников ИдУч1='{}' ИдУч2='{}' Тип='{sort}'/>", ends[0], ends[1])
        });
        net.description = format!(
            "<СетьОбменаРОСЭУ xmlns='http://www.roseu.org/schema/operators-graph-v1.xsd' ДатаСоздания='2026-01-01T00:00:00Z'>\
             <Участники>{}</Участники><СвязиУчастников>{}</СвязиУчастников></СетьОбменаРОСЭУ>",
            operators.concat(),
            links.collect::<String>()
        );
        net
    }

    pub fn address(&self, operator: &str) -> String {
        format!("127.0.0.1:{}", self.ports[index(operator)])
    }

    pub fn gateway(&self, operator: &str) -> String {
        format!("https://{}/roaming", self.address(operator))
    }

    pub fn start(&self, operator: &str) -> Server {
        self.start_with(operator, "")
    }

    /// `more` is dotted keys.
    pub fn start_with(&self, operator: &str, more: &str) -> Server {
        self.start_in(Folder::new(), operator, more)
    }

    pub fn start_in(&self, folder: Folder, operator: &str, more: &str) -> Server {
        let address = self.address(operator);
        folder.write("network.xml", &self.description).write_pair("operator", pair(operator));
        folder
            .write("trust/seller.pem", &SELLER_KEY.certificate)
            .write("trust/buyer.pem", &BUYER_KEY.certificate);
        let mut config = format!(
            "{more}\nsandbox.mode = 'off'\nreply = {{ surname = 'Примеров', name = 'Фрол', position = 'Директор', authority = '1' }}
             roaming.operator = '{operator}'\nroaming.listen = '{address}'\nroaming.network = 'network.xml'\nroaming.trust = 'trust'
             roaming.certificate = 'operator.pem'\nroaming.key = 'operator.key'\nroaming.retry_min_ms = 20\nroaming.retry_max_ms = 200\n"
        );
        let participants = [
            (SELLER, "ООО «Макет-Торг»", "9600297896", "SELLER", &SELLER_KEY),
            (BUYER, "ООО «Пример-Сервис»", "9800949669", "BUYER", &BUYER_KEY),
        ];
        for (id, name, inn, system, key) in
            participants.into_iter().filter(|(id, ..)| id.starts_with(operator))
        {
            folder.write("keys/key.pem", &key.key).write("keys/cert.pem", &key.certificate);
            config += &format!(
                "[[roaming.participants]]\nid = '{id}'\nname = '{name}'\ninn = '{inn}'\nkpp = '960001001'\nsystem = '{system}'
                 certificate = 'keys/cert.pem'\nkey = 'keys/key.pem'\n"
            );
        }
        Server::start_in(folder, &config)
    }
}

impl Server {
    /// Puts the certificate into its trust folder.
    pub fn trust(&self, key: &Key) {
        self.folder.write(&format!("trust/{}.pem", uuid::Uuid::new_v4()), &key.certificate);
    }

    pub fn roam(&self, path: &str, mut body: Value) -> Answer {
        body["client_id"] =
            body.get("client_id").cloned().unwrap_or_else(|| uuid::Uuid::new_v4().to_string().into());
        self.post_json(&format!("roaming/{path}"), body)
    }

    pub fn listed(&self, list: &str) -> Vec<Value> {
        self.api(&format!("roaming/{list}"))["items"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn link_becomes(&self, state: &str) -> Value {
        until(|| self.listed("links"), |links| links.iter().any(|link| link["state"] == state)).remove(0)
    }

    /// Gives its ИдДокумента.
    #[track_caller]
    pub fn send_document(&self, request: Value) -> String {
        let sent = self.roam("documents", request).is(201, "").json();
        string(&self.api(&format!("roaming/documents/{}", sent["documents"][0]))["name"]).to_owned()
    }

    pub fn send_letter(&self, text: &str) -> String {
        self.send_document(json!({"to": BUYER, "file_name": "Письмо.txt", "content": BASE64_STANDARD.encode(text), "wants_signature": true}))
    }

    #[track_caller]
    pub fn document_becomes(&self, name: &str, state: &str) -> Value {
        let found = until(
            || self.listed(&format!("documents?steps=true&name={name}")),
            |found| found.iter().any(|each| each["state"] == state),
        );
        self.api(&format!("roaming/documents/{}", found[0]["id"]))
    }

    pub fn step(&self, name: &str, request: Value) -> Answer {
        self.roam(
            &format!(
                "documents/{}/steps",
                self.listed(&format!("documents?steps=true&name={name}"))[0]["id"]
            ),
            request,
        )
    }

    pub fn content_of(&self, id: &Value) -> Vec<u8> {
        self.get(&format!("/api/v1/roaming/documents/{id}/content")).is(200, "").bytes.clone()
    }
}

pub fn link(seller: &Server, buyer: &Server) {
    seller.roam("links", json!({"to": BUYER, "comment": "Будем работать"})).is(201, "invitation");
    buyer.link_becomes("asked");
    buyer.roam("links", json!({"to": SELLER})).is(201, "");
    seller.link_becomes("linked");
}

/// The seller's title of an УПД, and its ИдФайл, which names its two sides.
pub fn upd(from: &str, to: &str) -> (Vec<u8>, String) {
    let sample = Folder::new().smev(&["sample", "ON_NSCHFDOPPR", "--seed", "1"]).bytes;
    let text = encoding_rs::WINDOWS_1251.decode(&sample).0;
    let id = text.split('"').find(|value| value.starts_with("ON_")).unwrap();
    let parts: Vec<&str> = id.split('_').collect();
    let own = id.replace(parts[2], to).replace(parts[3], from);
    (cp1251(&text.replace(id, &own)), own)
}

fn index(operator: &str) -> usize {
    OPERATORS.iter().position(|id| *id == operator).unwrap()
}

/// A gateway's address must be known before it starts, and outlast it. So it is below those that the system gives out.
fn port() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let first = 10_000 + (std::process::id() % 20) as u16 * 1000;
    std::iter::repeat_with(|| first + NEXT.fetch_add(1, Ordering::Relaxed))
        .find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok())
        .unwrap()
}
