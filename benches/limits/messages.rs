//! Of what goes through the hub, and of answers that are read.

use std::time::Instant;

use serde_json::json;

use super::service::{heavy_fleet, post};
use super::{Limit, MIB, Outcome, capped_service, command, filling, limit, timed};
use crate::support::*;

/// Nothing is polled, so Find sees only what was submitted.
const DEAF: &str = "systems = [{ mnemonic = 'BANK', polls = [] }]";

pub fn limits() -> Vec<Limit> {
    vec![
        limit("an answer to send", 64 * MIB, 1024 * MIB, |n| {
            let answer = capped_service("").soap("uvsmertfl", NOTICE).text;
            let mock = Mock::start(move |_| Some(filled(Http::reply(200, "text/xml", &*answer), n)));
            command(&[("a.xml", NOTICE.as_bytes())], &format!("send {}/soap/uvsmertfl a.xml", mock.origin()))
        }),
        limit("a reply of the hub's", 64 * MIB, 1024 * MIB, |n| {
            let hub = capped_service(ALONE);
            let origin = hub.origin.clone();
            let mock = Mock::start(move |call| Some(filled(call.forward(&origin)?, n)));
            let settings = hub.invitation(&mock.origin(), "1.3", &["BANK"]).replace(" }]", ", polls = [] }]");
            let server = capped_service(&settings);
            let sent = server.ask("1", PERMIT);
            let started = Instant::now();
            let seen = until(|| server.again(&sent), |seen| seen["state"] != "queued");
            Outcome(seen["state"] == "sent", seen["problem"].to_string(), started.elapsed().as_secs_f64())
        }),
        limit("attachments by MTOM", 5 * MIB, 7 * MIB, |n| {
            let file = json!({"content": "A".repeat((4 * n).div_ceil(3)) + &"=".repeat((3 - n % 3) % 3), "transfer": "mtom"});
            post("exchanges", json!({"client_id": "1", "content": PERMIT, "attachments": [file]}))
        }),
        limit("attachments in all", 1024 * MIB, 32768 * MIB, |n| {
            let server = capped_service("");
            let id = &server.post("/api/v1/attachments", "", vec![0; 64 * MIB]).json()["file"];
            let files = vec![json!({"file": id}); n / (64 * MIB)];
            timed(|| {
                server.post_json(
                    "exchanges",
                    json!({"client_id": "1", "content": PERMIT, "attachments": files}),
                )
            })
        }),
        limit("messages of a Find", 1000, 10_000, |n| find(n, PERMIT)),
        limit("bytes of a Find", 64 * MIB, 512 * MIB, |n| find(n / (7 * MIB), &heavy_fleet(7))),
        limit("a lease's wait", 60, 1 << 40, |n| {
            let server = capped_service("");
            server.ask("1", PERMIT);
            timed(|| server.post(&format!("/api/v1/inbox/lease?wait={n}"), "", ""))
        }),
    ]
}

fn filled(mut reply: Http, size: usize) -> Http {
    reply.body.extend(filling(size - reply.body.len()).bytes());
    reply
}

fn find(count: usize, content: &str) -> Outcome {
    let server = capped_service(DEAF);
    (0..count).for_each(|number| drop(server.ask(&number.to_string(), content)));
    timed(|| server.find_since("BANK", "2000-01-01T00:00:00Z"))
}
