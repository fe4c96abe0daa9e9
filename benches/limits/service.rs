//! Of the service's routes, and of the intake.

use std::io::{Read, Write};
use std::time::Instant;

use serde_json::{Value, json};

use super::{Limit, MIB, Outcome, capped_service, each, filling, limit, timed};
use crate::support::*;

pub const ORGANISATION: &str = "code,name,inn,kpp,parent\n0,a,9700188604,980001001,\n";

pub fn limits() -> Vec<Limit> {
    vec![
        limit("a request", 10 * MIB, 16384 * MIB, |n| {
            stream(&capped_service(""), "/soap/uvsmertfl", &envelope(SOAP11, "", NOTICE), n)
        }),
        limit("a file to check", 2048 * MIB, 65536 * MIB, |n| {
            stream(&capped_service(""), "/api/v1/check", "x", n)
        }),
        limit("an upload", 1024 * MIB, 65536 * MIB, |n| {
            stream(&capped_service(""), "/api/v1/attachments", "", n)
        }),
        limit("a document with a report", 64 * MIB, 512 * MIB, |n| {
            let server = capped_service("");
            let fleet = heavy_fleet(n / MIB);
            timed(|| server.post("/api/v1/read?report=true", "", fleet))
        })
        .below(63 * MIB),
        limit("exported facts", 10_000, 50_000, |n| {
            let server = with_facts(n);
            timed(|| server.get("/api/v1/residence-facts/export?tax_office=9700&sender=9700139406970001001"))
        }),
        limit("records of the console's export", 100_000, 300_000, |n| {
            let server = with_facts(n);
            timed(|| server.visitor().get("/residence-facts/export?as=csv"))
        }),
        limit("records of a printed list", 1000, 50_000, |n| {
            let server = with_facts(n);
            let started = Instant::now();
            let rows = server.visitor().get("/residence-facts?print=1").rows().len();
            Outcome(rows == n, format!("{rows} rows"), started.elapsed().as_secs_f64())
        }),
        limit("MIME parts", 12_000, 500_000, |n| {
            let call = hub_call("1.3", "GetRequest", &selector("GetRequest", ""));
            let server = capped_service("");
            let body = format!("--b\r\n\r\n{call}\r\n{}--b--", "--b\r\n\r\nx\r\n".repeat(n - 1));
            timed(|| server.post("/smev/v1.3/ws?as=TESTER", "multipart/related; boundary=b", body))
        }),
        limit("attachments", 1000, 20_000, |n| {
            post(
                "exchanges",
                json!({"client_id": "1", "content": PERMIT, "attachments": vec![json!({"content": ""}); n]}),
            )
        }),
        limit("values of a request's JSON", 50_000, 2_000_000, |n| {
            post(
                "exchanges",
                json!({"client_id": "1", "content": PERMIT, "attachments": vec![json!({}); n - 4]}),
            )
        })
        .faulty(),
        limit("a client_id", 100, 5 * MIB, |n| {
            post("exchanges", json!({"client_id": "1".repeat(n), "content": PERMIT}))
        }),
        limit("items of a lease", 100, 1 << 40, |n| post(&format!("inbox/lease?limit={n}"), json!({}))),
        limit("a lease's seconds", 86_400, 1 << 60, |n| {
            post(&format!("inbox/lease?lease_seconds={n}"), json!({}))
        }),
        limit("a scripted delay", 600_000, 1 << 31, |n| {
            post("sandbox/script", json!({"action": "delay", "ms": n}))
        }),
        limit("the script's steps", 1000, 5000, |n| {
            let server = capped_service("");
            let add = || {
                server.post_json("sandbox/script", json!({"action": "duplicate", "participant": "TESTER"}))
            };
            (1..n).for_each(|_| drop(add()));
            timed(add)
        }),
        limit("the sandbox's notices", 1000, 1 << 30, |n| {
            post("sandbox/notices", json!({"count": n, "to": "TESTER"}))
        }),
        limit("files in the console", 200, 10_000, |n| {
            let server = capped_service("");
            timed(|| server.visitor().upload("/check", &[], &vec![("a.xml", &b"<a/>"[..]); n]))
        }),
        limit("a УПД", 256 * MIB, 16384 * MIB, |n| {
            stream(&with_buyer(), "/api/v1/intake/documents", &(upd("") + &filling(255 * MIB)), n)
        }),
        limit("rows of a УПД", 200_000, 10_000_000, |n| load(&with_buyer(), &"<СведТов/>".repeat(n))),
        limit("codes of a УПД", 1_000_000, 4_000_000, |n| load(&with_buyer(), &marked(n))),
        limit("scans", 1_000_000, 4_000_000, |n| {
            let server = with_buyer();
            let scans = each(n, |i| code(i) + "\n");
            load(&server, "");
            timed(|| server.post("/api/v1/intake/documents/1/scans", "", scans))
        }),
        limit("a file of scans", 128 * MIB, 256 * MIB, |n| {
            let server = with_buyer();
            load(&server, "");
            stream(&server, "/api/v1/intake/documents/1/scans", &(code(1) + "\n"), n)
        }),
        limit("nested organisations", 20, 100_000, |n| {
            let server = capped_service("");
            let units = each(n - 1, |i| format!("{},a,,,{i}\n", i + 1));
            timed(|| {
                server.post("/api/v1/intake/directories/organisations", "", format!("{ORGANISATION}{units}"))
            })
        }),
    ]
}

pub fn post(path: &str, body: Value) -> Outcome {
    let server = capped_service("");
    timed(|| server.post_json(path, body))
}

/// A body with blanks after it. The answer is read while it is being sent, since a refusal does not wait for the end.
fn stream(server: &Server, path: &str, start: &str, size: usize) -> Outcome {
    let stream = server.connect();
    let started = Instant::now();
    let mut answer = Vec::new();
    let head = format!(
        "POST {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Language: en\r\nConnection: close\r\nContent-Length: {size}\r\n\r\n"
    );
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let blanks = vec![b' '; MIB];
            let left = size - start.len();
            (&stream).write_all((head + start).as_bytes())?;
            (0..left).step_by(MIB).try_for_each(|done| (&stream).write_all(&blanks[..MIB.min(left - done)]))
        });
        let _ = stream.set_read_timeout(None).and_then(|()| (&stream).read_to_end(&mut answer));
        let _ = stream.shutdown(std::net::Shutdown::Both);
    });
    Outcome(
        answer.starts_with(b"HTTP/1.1 2"),
        String::from_utf8_lossy(&answer).into_owned(),
        started.elapsed().as_secs_f64(),
    )
}

pub fn with_facts(count: usize) -> Server {
    let server = capped_service("");
    for batch in 0..count / 1000 {
        server.soap("residence", &residence_request(&batch.to_string(), &facts(batch * 1000, 1000))).codes();
    }
    server
}

/// Residence facts whose ids are numbered from `first`.
pub fn facts(first: usize, count: usize) -> String {
    each(count, |i| edit(RESIDENCE, "doc-1", &guid(first + i)))
}

pub fn goods(count: usize) -> String {
    "code,name\n".to_owned() + &each(count, |i| format!("g{i},Товар для дома номер {i}\n"))
}

/// Each record has a mebibyte of text.
pub fn heavy_fleet(records: usize) -> String {
    fleet("FleetRequest", &Vec::from_iter(1..=records as i32)).replace("boat ", &"x".repeat(MIB))
}

pub fn with_buyer() -> Server {
    let server = capped_service("");
    server.post("/api/v1/intake/directories/organisations", "", ORGANISATION).is(200, "");
    server
}

/// As little as the intake takes.
pub fn upd(rows: &str) -> String {
    let party = "<ИдСв><СвЮЛУч ИННЮЛ='9700188604' КПП='980001001'/></ИдСв>";
    format!(
        "<Файл ИдФайл='ON_NSCHFDOPPR_1' ВерсФорм='5.03'><Документ КНД='1115131'><СвСчФакт><СвПрод>{party}</СвПрод><СвПокуп>{party}</СвПокуп>\
         </СвСчФакт><ТаблСчФакт>{rows}</ТаблСчФакт></Документ></Файл>"
    )
}

fn load(server: &Server, rows: &str) -> Outcome {
    let upd = upd(rows);
    stream(server, "/api/v1/intake/documents", &upd, upd.len())
}

pub fn marked(codes: usize) -> String {
    let row = |first: usize| each(1000, |i| format!("<КИЗ>{}</КИЗ>", code(first + i)));
    each(codes / 1000, |i| {
        format!(
            "<СведТов><ДопСведТов><НомСредИдентТов>{}</НомСредИдентТов></ДопСведТов></СведТов>",
            row(i * 1000)
        )
    })
}

pub fn code(number: usize) -> String {
    format!("010200000000001521{number:07}")
}
