//! How soon notices are answered beside one bulk job, on SQLite. They are sent at a steady pace, whether or not the earlier
//! ones have been answered.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::service::{code, facts, goods, marked, upd, with_buyer, with_facts};
use super::{command, drain, each, verdict};
use crate::support::*;

const PACE: Duration = Duration::from_millis(20);
const TARGET_SECONDS: f64 = 1.0;

static NEXT_NOTICE: AtomicUsize = AtomicUsize::new(1_000_000);

pub fn run() -> Vec<bool> {
    [intake(), journal(), vec![patterns()]].concat()
}

fn intake() -> Vec<bool> {
    let server = with_buyer();
    let post = |path: &str, body: String, status: u16| {
        let request = server.post_request(&format!("/api/v1/intake/{path}"), "", body);
        move || assert_eq!(drain(request).0, status)
    };
    let rows = each(200_000, |i| format!("<СведТов НаимТов='Товар для дома номер {i}' КолТов='1'/>"));
    server.folder.write("upd.xml", upd(&rows).replace("DOPPR_1", "DOPPR_2"));
    vec![
        beside(&server, "an import of 200,000 goods", post("directories/goods", goods(200_000), 200)),
        beside(&server, "a load of 1,000,000 marking codes", post("documents", upd(&marked(1_000_000)), 201)),
        beside(
            &server,
            "a file of 1,000,000 scans",
            post("documents/1/scans", each(1_000_000, |i| code(i) + "\n"), 200),
        ),
        beside(&server, "deleting that document", || {
            assert_eq!(drain(server.request("DELETE", "/api/v1/intake/documents/1")).0, 204)
        }),
        beside(&server, "a load of 200,000 rows by the command", || {
            _ = server.folder.smev(&["intake", "load", "--file", "upd.xml"]).ok()
        }),
    ]
}

fn journal() -> Vec<bool> {
    let mut server = with_facts(100_000);
    for number in 1..=50 {
        server.soap("uvsmertfl", &format!("<!--{}-->{}", noise(number, 9_000_000), notice(number))).codes();
    }
    let file = cp1251(&residence_file(&facts(0, 300_000)));
    let batch = envelope(
        SOAP11,
        "",
        &residence_request("large", &facts(500_000, 10_000_000 / (RESIDENCE.len() + 40))),
    );
    let ok = |request| assert_eq!(drain(request).0, 200);
    let mut verdicts = vec![
        beside(&server, "an export of 100,000 facts", || {
            ok(server.get_request("/residence-facts/export?as=xlsx"))
        }),
        beside(&server, "a batch of 10 MB over SOAP", || {
            ok(server.post_request("/soap/residence", "text/xml", batch))
        }),
        beside(&server, &format!("a check of {} MB", file.len() / 1_000_000), || {
            ok(server.post_request("/api/v1/check", "", file))
        }),
        beside(&server, "sixteen slow uploads to /check", || slow_uploads(&server)),
    ];
    let megabytes = server.folder.size("data/smev.db") / 1_000_000;
    verdicts.push(beside(&server, &format!("a backup of {megabytes} MB"), || _ = server.folder.back_up()));
    let age = "UPDATE messages SET received_at = 0; UPDATE exchanges SET updated_at = 0";
    server.folder.sql().batch_execute(age).expect("old messages");
    server.folder.write("smev.toml", "retention = { days = 1, keep_unread = false }");
    server.crash_and_restart();
    let has_shrunk = || server.folder.size("data/smev.db") / 1_000_000 < megabytes / 4;
    verdicts.push(beside(&server, "retention of all that", || {
        _ = until(|| (server.log().len(), has_shrunk()), |sight| sight.1)
    }));
    verdicts
}

/// Each sends 300 KB a second for ten seconds.
fn slow_uploads(server: &Server) {
    let mut uploads =
        [(); 16].map(|()| server.begin("POST /api/v1/check", "Content-Length: 100000000\r\n", b""));
    for _ in 0..10 {
        for upload in &mut uploads {
            upload.write_all(&[b' '; 300_000]).expect("an upload");
        }
        std::thread::sleep(Duration::from_secs(1));
    }
}

fn beside(server: &Server, name: &str, job: impl FnOnce() + Send) -> bool {
    let notice = || {
        let started = Instant::now();
        let is_taken =
            server.soap("uvsmertfl", &notice(NEXT_NOTICE.fetch_add(1, Ordering::Relaxed))).status == 200;
        if is_taken { started.elapsed().as_secs_f64() } else { f64::INFINITY }
    };
    let started = Instant::now();
    let mut times: Vec<f64> = std::thread::scope(|scope| {
        let job = scope.spawn(job);
        let mut notices = Vec::new();
        while !job.is_finished() {
            notices.push(scope.spawn(notice));
            std::thread::sleep(PACE);
        }
        notices.into_iter().map(|each| each.join().expect("an answer")).collect()
    });
    times.sort_by(f64::total_cmp);
    let [median, most, all] = [50, 99, 100].map(|percent| times[(times.len() * percent).div_ceil(100) - 1]);
    let words = format!(
        "beside {name}, for {:.0} s: of {} notices half are answered in {median:.3} s, 99 in 100 in {most:.3} s, and all in {all:.3} s",
        started.elapsed().as_secs_f64(),
        times.len(),
    );
    verdict(most < TARGET_SECONDS, words)
}

/// A file that needs each of a schema's 100 different patterns.
fn patterns() -> bool {
    let field = |i: usize| {
        format!(
            r"<attribute name='a{i}'><simpleType><restriction base='string'><pattern value='[\p{{L}}\d ]{{1,{}}}'/></restriction></simpleType></attribute>",
            4000 + i
        )
    };
    let schema = format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'><complexType>{}</complexType></element></schema>",
        each(100, field)
    );
    let file = format!("<a {}/>", each(100, |i| format!("a{i}='Дом {i}' ")));
    let outcome =
        command(&[("a.xsd", schema.as_bytes()), ("a.xml", file.as_bytes())], "check a.xml --schema a.xsd");
    assert!(outcome.0, "{}", outcome.1);
    verdict(
        outcome.2 < TARGET_SECONDS,
        format!("a check against 100 patterns of 4,000 letters takes {:.2} s", outcome.2),
    )
}
