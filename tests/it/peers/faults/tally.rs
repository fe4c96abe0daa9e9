//! What must be true once the run is over: each message is in its place, once.

use serde_json::Value;

use super::READERS;
use super::site::Site;
use super::ways::{Caller, Deliveries, Way, Way::*, file_id};
use crate::intake::upd::upd;
use crate::support::*;

const REQUESTS: &[Way] = &[Api, AdapterSoap, AdapterJson, Folder, Queue, Webhook];

pub fn verify(
    Site { node, hub, neighbour, rabbit, webhook, .. }: &Site,
    caller: &Caller,
    plan: &[(usize, Way)],
) {
    let expected = |ways: &[Way], name: fn(usize) -> String| {
        assert!(
            ways.iter().all(|way| plan.iter().any(|(_, own)| own == way)),
            "the run is too short for {ways:?}"
        );
        sorted(plan.iter().filter(|(_, way)| ways.contains(way)).map(|&(number, _)| name(number)))
    };
    let stored = |server: &Server, path: &str, key: &str| {
        sorted(all(server, path).iter().map(|item| string(&item[key]).to_owned()))
    };
    let asked = expected(REQUESTS, guid);
    let received = expected(&[FromHub], guid);
    let letters = expected(&[Roaming], |number| format!("{number}.txt"));
    let exchanges = asked.len() + received.len();
    dwindles(|| {
        std::thread::scope(|scope| {
            for _ in 0..READERS {
                scope.spawn(|| caller.take_from_inbox());
            }
        });
        let unanswered = (exchanges as u64).abs_diff(node.total("exchanges?state=answered"));
        unanswered
            + node.total("inbox")
            + (letters.len() as u64).abs_diff(neighbour.total("roaming/documents"))
    });
    for system in ["BANK", "FILES", "QUEUE", "HOOK"] {
        hub.drains(system);
    }

    let notices = expected(&[Soap11, Soap12, Json, FromHub], guid);
    assert!(stored(node, "messages?kind=uvsmertfl&", "request_id") == notices);
    assert!(stored(node, "messages?kind=residence&", "request_id") == expected(&[File], file_id));
    assert_eq!(
        [node.total("death-notices"), node.total("residence-facts")],
        [notices.len(), expected(&[File], guid).len()].map(|count| count as u64)
    );
    assert_eq!(
        stored(node, "intake/documents?", "file_id"),
        expected(&[Intake], |number| upd(number, []).id())
    );
    assert_eq!(stored(neighbour, "roaming/documents?", "file_name"), letters);
    assert_eq!(stored(node, "exchanges?", "request_id"), sorted(asked.into_iter().chain(received)));
    assert_eq!(
        ["requests", "responses"].map(|queue| distinct(
            &all(hub, &format!("sandbox/messages?queue={queue}&")),
            "message_id"
        )
        .len()),
        [exchanges; 2]
    );

    // An application may be handed an answer twice, and knows it by its id.
    let handed_over = [notices, expected(&[Api, AdapterSoap, AdapterJson], guid), expected(&[File], file_id)];
    assert!(caller.taken.lock().unwrap().each_once() == sorted(handed_over.into_iter().flatten()));
    let mut posted = Deliveries::default();
    for passage in webhook.passages().into_iter().filter(|passage| passage.reply.is_some()) {
        let item: Value = serde_json::from_slice(&passage.call.body).unwrap();
        posted.add(&item["exchange"]["request_id"], &item["delivery_id"]);
    }
    assert!(posted.each_once() == expected(&[Webhook], guid));
    let files = node
        .folder
        .list("box/FILES/IN")
        .into_iter()
        .map(|name| node.folder.text(&format!("box/FILES/IN/{name}")));
    assert_eq!(
        sorted(files.map(|file| inside(&file, "replyToClientId").to_owned())),
        expected(&[Folder], |number| number.to_string())
    );
    let wanted = expected(&[Queue], |number| number.to_string());
    let mut published = Deliveries::default();
    while published.count() < wanted.len() {
        for message in
            rabbit.pika(&["take", "smev.QUEUE.in", &(wanted.len() - published.count()).to_string()])
        {
            published.add(&message["correlation_id"], &message["message_id"]);
        }
    }
    assert!(published.each_once() == wanted);
}

/// Waits for a backlog to go, as long as it keeps shrinking.
fn dwindles(mut left: impl FnMut() -> u64) {
    let mut least = u64::MAX;
    while least > 0 {
        least = until(&mut left, |&now| now < least);
    }
}

fn sorted(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut all = Vec::from_iter(items);
    all.sort();
    all
}
