//! An operator that is not this service: it writes its files by hand, and answers as it is told to.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use openssl::cms::{CMSOptions, CmsContentInfo};
use openssl::ssl::{SslAcceptor, SslMethod, SslVerifyMode};

use super::net::{BUYER, Net, SELLER, SELLER_KEY, pair};
use crate::support::*;

pub const MESSAGES: &str = "http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd";

pub type Files = Vec<(String, Vec<u8>)>;

pub struct Stranger {
    id: &'static str,
    gateway: String,
    /// That of the operator that it posts to.
    target: String,
    /// The statuses of its next answers. After them it answers 200.
    pub script: Arc<Mutex<VecDeque<u16>>>,
    posts: Receiver<Post>,
}

pub struct Post {
    /// In lower case.
    pub head: String,
    pub body: Vec<u8>,
    /// The connection's certificate.
    pub caller: openssl::x509::X509,
}

impl Stranger {
    pub fn new(net: &Net, id: &'static str, target: &str) -> Self {
        let mut tls = SslAcceptor::mozilla_intermediate_v5(SslMethod::tls()).unwrap();
        let port = TcpListener::bind(net.address(id)).unwrap();
        tls.set_private_key(&pair(id).0).and_then(|()| tls.set_certificate(&pair(id).1)).unwrap();
        tls.set_verify_callback(SslVerifyMode::PEER | SslVerifyMode::FAIL_IF_NO_PEER_CERT, |_, _| true);
        let tls = tls.build();
        let script = Arc::<Mutex<VecDeque<u16>>>::default();
        let (seen, posts) = channel();
        let statuses = script.clone();
        std::thread::spawn(move || {
            for stream in port.incoming().flatten().filter_map(|stream| tls.accept(stream).ok()) {
                let caller = stream.ssl().peer_certificate().unwrap();
                let mut stream = BufReader::new(stream);
                let lines = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
                let head = lines.map(|line| line.to_lowercase() + "\n").collect::<String>();
                let mut body = vec![
                    0;
                    head.lines()
                        .find_map(|line| line.strip_prefix("content-length: ")?.parse().ok())
                        .unwrap_or(0)
                ];
                let status = statuses.lock().unwrap().pop_front().unwrap_or(200);
                let answer =
                    format!("HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: 7\r\n\r\nas told");
                if stream
                    .read_exact(&mut body)
                    .and_then(|()| stream.get_mut().write_all(answer.as_bytes()))
                    .is_ok()
                {
                    let _ = seen.send(Post { head, body, caller });
                }
            }
        });
        Self { id, gateway: net.gateway(id), target: net.gateway(target), script, posts }
    }

    pub fn next_post(&self) -> Post {
        self.posts.recv_timeout(Duration::from_secs(60)).expect("a package")
    }

    /// With the headers of a direct exchange, unless `headers` has its own.
    pub fn post(&self, name: &str, headers: &[(&str, &str)], body: Vec<u8>) -> Answer {
        let direct = [("Send-Receipt-To", &*self.gateway)];
        let request = client(Some(pair(self.id)))
            .post(&self.target)
            .header("Content-Disposition", format!("attachment; filename=\"{name}.cms\""));
        let headers = if headers.is_empty() { &direct } else { headers };
        send(
            headers
                .iter()
                .fold(request, |request, (name, value)| request.header(*name, *value))
                .header("Accept-Language", "en")
                .body(body),
        )
    }

    pub fn deliver(&self, files: &Files) {
        self.post(&uuid::Uuid::new_v4().simple().to_string(), &[], package(self.id, files)).is(200, "ИдТП");
    }

    /// The receipts that a package gets.
    pub fn exchange(&self, files: &Files) -> String {
        self.deliver(files);
        self.next_post().text("receipts.xml")
    }

    /// For 2AA, with the service as 2BB.
    pub fn link(&self, buyer: &Server) {
        assert_has(&self.exchange(&invitation(1000)), "<Успех ");
        buyer.roam("links", serde_json::json!({"to": SELLER})).is(201, "");
        self.deliver(&receipt("2AA", "Успех", &self.next_post().message(), ""));
        until(|| buyer.listed("messages?direction=out&state=accepted").len(), |count| *count == 1);
    }
}

impl Post {
    /// The signature must be that of the connection's certificate.
    pub fn files(&self) -> Files {
        let mut signers = openssl::stack::Stack::new().unwrap();
        let mut zip = Vec::new();
        signers.push(self.caller.clone()).unwrap();
        let flags = CMSOptions::BINARY | CMSOptions::NOINTERN | CMSOptions::NO_SIGNER_CERT_VERIFY;
        CmsContentInfo::from_der(&self.body)
            .unwrap()
            .verify(Some(&signers), None, None, Some(&mut zip), flags)
            .unwrap();
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(zip)).unwrap();
        let count = zip.len();
        let file = |index| {
            let mut entry = zip.by_index(index).unwrap();
            let mut bytes = Vec::new();
            entry.read_to_end(&mut bytes).unwrap();
            (String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes)
        };
        (0..count).map(file).collect()
    }

    #[track_caller]
    pub fn text(&self, ending: &str) -> String {
        String::from_utf8_lossy(
            &self.files().into_iter().find(|(path, _)| path.ends_with(ending)).expect(ending).1,
        )
        .into_owned()
    }

    /// The first one's ИдЛС.
    pub fn message(&self) -> String {
        self.files()[0].0[..32].to_owned()
    }
}

pub fn client(identity: Option<&Pair>) -> reqwest::blocking::Client {
    let builder = reqwest::blocking::Client::builder().no_proxy().danger_accept_invalid_certs(true);
    let identity = identity.map(|(key, certificate)| {
        reqwest::Identity::from_pkcs8_pem(
            &certificate.to_pem().unwrap(),
            &key.private_key_to_pem_pkcs8().unwrap(),
        )
        .unwrap()
    });
    identity.into_iter().fold(builder, |builder, identity| builder.identity(identity)).build().unwrap()
}

pub fn id(number: u32) -> String {
    format!("{number:032}")
}

pub fn signed(operator: &str, content: &[u8], flags: CMSOptions) -> Vec<u8> {
    let (key, certificate) = pair(operator);
    CmsContentInfo::sign(Some(certificate), Some(key), None, Some(content), flags | CMSOptions::BINARY)
        .unwrap()
        .to_der()
        .unwrap()
}

pub fn zipped(files: &Files) -> Vec<u8> {
    zip(&files.iter().map(|(path, bytes)| (&**path, &bytes[..])).collect::<Vec<_>>())
}

pub fn package(operator: &str, files: &Files) -> Vec<u8> {
    signed(operator, &zipped(files), CMSOptions::empty())
}

pub fn invitation(number: u32) -> Files {
    let description = format!(
        "<Приглашение xmlns='{MESSAGES}' Тип='Запрос' ДатаОтправки='2026-01-01T00:00:00Z'>\
         <ОргОтпр Ид='{SELLER}' ИНН='9600297896' КПП='960001001' НаимОрг='ООО &lt;b>Макет'/><ОргПол Ид='{BUYER}'/>\
         <Комментарий>&lt;b>Здравствуйте</Комментарий></Приглашение>"
    );
    vec![(format!("{}/description.xml", id(number)), description.into())]
}

/// From the seller to the buyer. The message, its document and its signature all have this number.
pub fn message(number: u32, document_type: &str, content: &[u8], refers_to: Option<&str>) -> Files {
    let name = id(number);
    let reference = refers_to.map(|name| format!("<КДокументу>{name}</КДокументу>")).unwrap_or_default();
    let description = format!(
        "<Сообщение xmlns='{MESSAGES}' Отправитель='{SELLER}' Получатель='{BUYER}' ДатаОтправки='2026-01-02T00:00:00Z'>\
         <Документ ИдДокумента='{name}' ТипДокумента='{document_type}' ИмяФайла='&lt;b>&quot;файл.html'>{reference}<Дата>2026-01-02</Дата></Документ>\
         <ЭП Подписант='{SELLER}' ИдЭП='{name}' КДокументу='{name}'/></Сообщение>"
    );
    let files = [
        ("description.xml".to_owned(), description.into()),
        (format!("{name}.bin"), content.to_vec()),
        (format!("{name}.p7s"), sellers_signature(content)),
    ];
    files.map(|(file, bytes)| (format!("{name}/{file}"), bytes)).into()
}

/// Signatures are remembered, so that the same message made again has the same bytes.
fn sellers_signature(content: &[u8]) -> Vec<u8> {
    static MADE: Mutex<BTreeMap<[u8; 32], Vec<u8>>> = Mutex::new(BTreeMap::new());
    let mut made = MADE.lock().unwrap();
    made.entry(blake3::hash(content).into()).or_insert_with(|| SELLER_KEY.sign(content)).clone()
}

/// With another signature, which `sign` makes of its document.
pub fn signed_anew(mut files: Files, sign: impl FnOnce(&[u8]) -> Vec<u8>) -> Files {
    files[2].1 = sign(&files[1].1);
    files
}

/// A message from the seller that has only a signature, of the document `name`.
pub fn signature_of(name: &str, number: u32, signature: Vec<u8>) -> Files {
    let own = id(number);
    let description = format!(
        "<Сообщение xmlns='{MESSAGES}' Отправитель='{SELLER}' Получатель='{BUYER}' ДатаОтправки='2026-01-02T00:00:00Z'>\
         <ЭП Подписант='{SELLER}' ИдЭП='{own}' КДокументу='{name}'/></Сообщение>"
    );
    vec![(format!("{own}/description.xml"), description.into()), (format!("{own}/{own}.p7s"), signature)]
}

/// The name of a message's receipt, and what is in it.
#[track_caller]
pub fn verdict(receipts: &str, number: u32) -> (&str, &str) {
    let (before, after) = receipts.split_once(&format!(" ИдЛС=\"{}\"", id(number))).unwrap();
    (before.rsplit('<').next().unwrap(), after.split(" ИдЛС=").next().unwrap())
}

pub fn letter(number: u32) -> Files {
    message(number, "Неформализованный", format!("Письмо {number}").as_bytes(), None)
}

/// With a change to its description.
pub fn edited(mut files: Files, old: &str, new: &str) -> Files {
    files[0].1 = edit(std::str::from_utf8(&files[0].1).unwrap(), old, new).into();
    files
}

pub fn receipt(operator: &str, word: &str, message: &str, inside: &str) -> Files {
    let list = format!(
        "<Квитанции xmlns='http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd' ДатаОтправки='2026-01-02T00:00:00Z' Получатель='{operator}'><{word} ИдЛС='{message}'>{inside}</{word}></Квитанции>"
    );
    vec![("receipts.xml".to_owned(), list.into())]
}
