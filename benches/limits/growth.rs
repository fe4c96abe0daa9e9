//! Every route of the API that takes a body, and the others that take a large one, with a body of 900 KB and with one of 9 MB.

use std::collections::BTreeSet;
use std::time::Instant;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::net::{BUYER, DIRECT, Net, link};
use super::service::{code, facts, goods, marked, upd, with_buyer};
use super::{capped, capped_service, each, megabytes, padded, verdict};
use crate::support::*;

const SIZES: [usize; 2] = [900_000, 9_000_000];
/// How much more a byte may cost in the large body than in the small: the indexes' depth, and the machine's drift.
const MAX_GROWTH: f64 = 1.5;
/// Less than these is noise.
const LEAST_SECONDS: f64 = 0.02;
const LEAST_MEGABYTES: f64 = 2.0;

/// A service that is ready, and the request to measure.
struct Call {
    server: Server,
    bytes: usize,
    send: Box<dyn FnOnce(&Server) -> Answer>,
    status: u16,
    _neighbour: Option<Server>,
}

/// The route's pattern, what the body is full of, and how to make one of about a size.
type Route = (&'static str, &'static str, fn(usize) -> Call);

pub fn run() -> Vec<bool> {
    let routes = [documents(), exchanges(), others(), console()].concat();
    let api = capped_service("").api("openapi.json");
    let with_body = api["paths"].as_object().expect("paths").iter();
    let with_body = with_body.filter(|(_, methods)| methods["post"]["requestBody"].is_object());
    let missing = BTreeSet::from_iter(
        with_body.map(|(path, _)| path).filter(|path| routes.iter().all(|(own, ..)| own != path)),
    );
    let mut verdicts = vec![verdict(
        missing.is_empty(),
        format!("every route of the API is measured; missing: {missing:?}"),
    )];
    for (pattern, content, prepare) in routes {
        let [small, large] = SIZES.map(|size| {
            let rounds = [(); 3].map(|()| measure(pattern, prepare(size)));
            [0, 1, 2].map(|figure| median(rounds.map(|round| round[figure])))
        });
        let times = large[0] / small[0];
        let time = large[1] / small[1].max(LEAST_SECONDS) / times;
        let memory = large[2] / small[2].max(LEAST_MEGABYTES) / times;
        let words = format!(
            "{pattern}, {content}: {:.2} s and {:.0} MB, {:.1} times its size; a byte costs {time:.2} in time and {memory:.2} in memory",
            large[1],
            large[2],
            large[2] / large[0],
        );
        verdicts.push(verdict(time <= MAX_GROWTH && memory <= MAX_GROWTH, words));
    }
    verdicts
}

fn median(mut values: [f64; 3]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[1]
}

/// The body's megabytes, the seconds, and the megabytes that the process grew by.
fn measure(pattern: &str, Call { server, bytes, send, status, _neighbour }: Call) -> [f64; 3] {
    std::fs::write(format!("/proc/{}/clear_refs", server.process.id()), "5").expect("a new peak");
    let before = megabytes(&server, "VmRSS");
    let started = Instant::now();
    let answer = send(&server);
    let seconds = started.elapsed().as_secs_f64();
    assert_eq!(answer.status, status, "{pattern}: {}", String::from_iter(answer.text.chars().take(1500)));
    [bytes as f64 / 1e6, seconds, megabytes(&server, "VmHWM") - before]
}

fn post_to(server: Server, path: &str, status: u16, body: impl Into<Vec<u8>>) -> Call {
    let body = body.into();
    let bytes = body.len();
    let content_type = if body.starts_with(b"<") { "text/xml" } else { "application/octet-stream" };
    let request = server.post_request(path, content_type, body).header("Accept-Language", "en");
    Call { server, bytes, send: Box::new(|_| send(request)), status, _neighbour: None }
}

fn post(path: &str, status: u16, body: impl Into<Vec<u8>>) -> Call {
    post_to(capped_service(""), path, status, body)
}

/// For a route whose body has no part that may be long.
fn with_blanks(body: Value, size: usize) -> Vec<u8> {
    padded(&body.to_string(), size)
}

fn batch(size: usize) -> String {
    residence_request("1", &facts(0, size / RESIDENCE.len()))
}

fn file(size: usize) -> Vec<u8> {
    cp1251(&residence_file(&facts(0, size / cp1251(RESIDENCE).len())))
}

fn as_json(xml: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&Folder::new().write("in.xml", xml).smev(&["read", "in.xml"]).ok()).expect("JSON")
}

fn tiny_elements(size: usize) -> String {
    "<i>12</i>".repeat(size / 9 - 100)
}

fn documents() -> Vec<Route> {
    vec![
        ("/soap/{kind}", "a notice's accounts", |n| {
            post("/soap/uvsmertfl", 200, envelope(SOAP11, "", &large_notice(1, n)))
        }),
        ("/soap/{kind}", "a batch", |n| post("/soap/residence", 200, envelope(SOAP11, "", &batch(n)))),
        ("/soap/{kind}", "tiny elements", |n| {
            post(
                "/soap/uvsmertfl",
                200,
                envelope(SOAP11, &format!("<e:Header>{}</e:Header>", tiny_elements(n)), NOTICE),
            )
        }),
        ("/api/v1/messages", "a notice's accounts", |n| {
            post("/api/v1/messages?kind=uvsmertfl", 200, as_json(large_notice(1, n)).to_string())
        }),
        ("/api/v1/messages", "tiny values", |n| {
            post(
                "/api/v1/messages?kind=uvsmertfl",
                422,
                format!("{{\"СведБанк\": {{\"СвОткрСчет\": [{}{{}}]}}}}", "{},".repeat(n / 3)),
            )
        }),
        ("/api/v1/files", "facts", |n| post("/api/v1/files", 200, file(n))),
        ("/api/v1/check", "facts", |n| post("/api/v1/check", 200, file(n))),
        ("/api/v1/read", "facts", |n| post("/api/v1/read", 200, file(n))),
        ("/api/v1/reply", "facts", |n| post("/api/v1/reply", 200, file(n))),
        ("/api/v1/print", "facts", |n| post("/api/v1/print", 200, file(n))),
        ("/api/v1/write", "facts as JSON", |n| {
            post("/api/v1/write?format=VO_REGFLRFR&ignore_name=true", 200, as_json(file(n)).to_string())
        }),
        ("/api/v1/attachments", "noise", |n| post("/api/v1/attachments", 201, noise(1, n))),
    ]
}

fn exchanges() -> Vec<Route> {
    vec![
        ("/api/v1/exchanges", "a notice as XML", |n| {
            post("/api/v1/exchanges?client_id=1", 201, large_notice(1, n))
        }),
        ("/api/v1/exchanges", "a notice as JSON", |n| {
            let data = as_json(large_notice(1, n));
            post(
                "/api/v1/exchanges",
                201,
                json!({"client_id": "1", "kind": "uvsmertfl", "data": data}).to_string(),
            )
        }),
        ("/api/v1/exchanges/{id}/answers", "tiny elements", |n| {
            let server = capped_service(PAIR);
            server
                .submit(json!({"client_id": "1", "system": "BANK", "content": fleet("FleetRequest", &[1])}));
            let path =
                format!("/api/v1/exchanges/{}/answers?client_id=2", server.finds("state=waiting")["id"]);
            post_to(
                server,
                &path,
                201,
                fleet("FleetResponse", &[1]).replace("boat 1", &"<mast>1</mast>".repeat(n / 14)),
            )
        }),
        ("/api/v1/exchanges/{id}/retry", "blanks", |n| {
            post("/api/v1/exchanges/1/retry", 404, with_blanks(json!({}), n))
        }),
        ("/api/v1/exchanges/retry", "blanks", |n| {
            post("/api/v1/exchanges/retry", 200, with_blanks(json!({}), n))
        }),
        ("/ws", "a notice", |n| {
            post(
                "/ws",
                200,
                envelope(SOAP11, "", &client_request("BANK", "1", "", &carrying(&large_notice(1, n), &[]))),
            )
        }),
        ("/ws", "tiny elements", |n| {
            post("/ws", 500, envelope(SOAP11, "", &adapter_call("ClientMessage", "BANK", &tiny_elements(n))))
        }),
        ("/ws/send", "a notice", |n| {
            let content = json!({"content": {"messagePrimaryContent": {"any": large_notice(1, n)}}});
            let message = json!({"requestMetadata": {"clientId": "1"}, "requestContent": content});
            post("/ws/send", 200, json!({"itSystem": "BANK", "requestMessage": message}).to_string())
        }),
        ("/ws/send", "tiny values", |n| {
            post("/ws/send", 400, format!("{{\"itSystem\": [{}0]}}", "0,".repeat(n / 2)))
        }),
        ("/ws/get", "blanks", |n| post("/ws/get", 200, with_blanks(json!({"itSystem": "BANK"}), n))),
        ("/ws/find", "blanks", |n| {
            let period = json!({"messagePeriodCriteria": {"from": "2027-01-01T00:00:00"}});
            post("/ws/find", 200, with_blanks(json!({"itSystem": "BANK", "specificQuery": period}), n))
        }),
        ("/smev/v1.3/ws", "a notice", |n| {
            let call =
                hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &large_notice(1, n)));
            post("/smev/v1.3/ws?as=TESTER&to=BANK", 200, call)
        }),
        ("/api/v1/sandbox/notices", "blanks", |n| {
            post("/api/v1/sandbox/notices", 201, with_blanks(json!({"count": 1}), n))
        }),
        ("/api/v1/sandbox/script", "blanks", |n| {
            post("/api/v1/sandbox/script", 200, with_blanks(json!({"action": "duplicate"}), n))
        }),
    ]
}

/// With a document that lists this many marking codes.
fn with_upd(codes: usize) -> Server {
    let mut server = with_buyer();
    server.post("/api/v1/intake/documents", "", upd(&marked(codes))).is(201, "");
    // Otherwise the memory that the load has left would hide some of the next call's.
    server.crash_and_restart();
    capped(server)
}

/// The seller, whose letter to its linked buyer is its document 1.
fn roam(path: &str, status: u16, body: impl Into<Vec<u8>>) -> Call {
    let net = Net::of(&[DIRECT]);
    let [seller, buyer] = ["2AA", "2BB"].map(|operator| net.start(operator));
    link(&seller, &buyer);
    seller.document_becomes(&seller.send_letter("Письмо"), "received");
    Call { _neighbour: Some(buyer), ..post_to(seller, &format!("/api/v1/roaming/{path}"), status, body) }
}

fn others() -> Vec<Route> {
    vec![
        ("/api/v1/intake/directories/{directory}", "goods", |n| {
            post("/api/v1/intake/directories/goods", 200, goods(n / 54))
        }),
        ("/api/v1/intake/documents", "marking codes", |n| {
            post_to(with_buyer(), "/api/v1/intake/documents", 201, upd(&marked(n / 42)))
        }),
        ("/api/v1/intake/documents/{id}/scans", "codes", |n| {
            post_to(
                with_upd(n / 26),
                "/api/v1/intake/documents/1/scans",
                200,
                each(n / 26, |i| code(i) + "\n"),
            )
        }),
        ("/api/v1/intake/documents/{id}/actions", "blanks", |n| {
            post_to(
                with_upd(0),
                "/api/v1/intake/documents/1/actions",
                200,
                with_blanks(json!({"action": "archive"}), n),
            )
        }),
        ("/api/v1/intake/documents/{id}/title", "noise", |n| {
            post_to(with_upd(0), "/api/v1/intake/documents/1/title", 422, noise(1, n))
        }),
        ("/api/v1/roaming/links", "blanks", |n| {
            roam("links", 201, with_blanks(json!({"client_id": "a", "to": "2BB-other"}), n))
        }),
        ("/api/v1/roaming/documents", "noise", |n| {
            let content = BASE64_STANDARD.encode(noise(1, n / 4 * 3));
            roam(
                "documents",
                201,
                json!({"client_id": "a", "to": BUYER, "file_name": "a.txt", "content": content}).to_string(),
            )
        }),
        ("/api/v1/roaming/documents/{id}/steps", "blanks", |n| {
            roam(
                "documents/1/steps",
                201,
                with_blanks(json!({"client_id": "a", "action": "annul", "text": "Ошибка"}), n),
            )
        }),
    ]
}

fn form(
    server: Server,
    path: &'static str,
    input: &'static str,
    fields: &'static [(&str, &str)],
    file: Vec<u8>,
) -> Call {
    let mut visitor = server.visitor();
    let bytes = file.len();
    let send = move |_: &Server| visitor.upload_as(input, path, fields, &[("in.xml", &file)]);
    Call { server, bytes, send: Box::new(send), status: 200, _neighbour: None }
}

fn console() -> Vec<Route> {
    vec![
        ("/check", "facts", |n| form(capped_service(""), "/check", "files", &[], file(n))),
        ("/upd", "marking codes", |n| form(with_buyer(), "/upd", "file", &[], upd(&marked(n / 42)).into())),
        ("/signature", "a notice", |n| {
            let server = capped_service("");
            let call =
                hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &large_notice(1, n)));
            let signed = server.folder.signed_by(&server.keys("BANK"), call, &[]);
            form(server, "/signature", "file", &[], signed.into())
        }),
        ("/try", "a notice", |n| {
            let server = capped_service("");
            let mut visitor = server.visitor();
            let notice = large_notice(1, n);
            let send =
                move |_: &Server| visitor.upload("/try", &[("kind", "uvsmertfl"), ("xml", &notice)], &[]);
            Call { server, bytes: n, send: Box::new(send), status: 200, _neighbour: None }
        }),
    ]
}
