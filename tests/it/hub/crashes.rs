//! Three processes (a requester, the hub and a bank) that are killed in turn while replies are dropped and
//! deliveries doubled.

use std::collections::BTreeSet;
use std::sync::{Arc, RwLock};
use std::time::Duration;

use serde_json::json;

use crate::support::*;

const EXCHANGES: usize = 1000;
/// After each batch one of the three is killed.
const BATCH: usize = 25;

fn misbehave(hub: &Server) {
    hub.script(json!({"action": "duplicate", "every": 7, "times": 1_000_000}));
    for (participant, every) in [("AGENCY", 11), ("BANK", 13)] {
        hub.script(
            json!({"action": "drop_reply", "participant": participant, "every": every, "times": 1_000_000}),
        );
    }
}

#[test]
fn a_thousand_exchanges_are_neither_lost_nor_applied_twice() {
    let mut hub = Server::quick(&format!("{ALONE}sandbox.ack_seconds = 2"));
    // The hub's port changes at each start, and its old one may go to another test.
    let target = Arc::new(RwLock::new(Some(hub.origin.clone())));
    let current = target.clone();
    let relay = Mock::start(move |call| {
        let origin = current.read().unwrap().clone()?;
        call.forward(&origin)
    });
    let join = |version: &str, mnemonic: &str| {
        Server::quick(&(hub.invitation(&relay.origin(), version, &[mnemonic]) + NO_LIMITS))
    };
    let mut agency = join("1.3", "AGENCY");
    let mut bank = join("1.3", "BANK");
    let mut random = fastrand::Rng::with_seed(5);
    misbehave(&hub);
    for number in 1..=EXCHANGES {
        agency.ask(&number.to_string(), &notice(number));
        if number % BATCH != 0 {
            continue;
        }
        // Each kill finds all three at work.
        until(|| agency.total("exchanges?state=answered") as usize, |done| done + 6 * BATCH >= number);
        std::thread::sleep(Duration::from_millis(random.u64(..50)));
        match number / BATCH % 3 {
            0 => agency.crash_and_restart(),
            1 => bank.crash_and_restart(),
            _ => {
                *target.write().unwrap() = None;
                hub.crash_and_restart();
                misbehave(&hub);
                *target.write().unwrap() = Some(hub.origin.clone());
            }
        }
    }
    for server in [&agency, &bank] {
        until(|| server.total("exchanges?state=answered"), |&done| done == EXCHANGES as u64);
    }
    for mnemonic in ["BANK", "AGENCY"] {
        hub.drains(mnemonic);
    }

    let asked = (1..=EXCHANGES).map(guid).collect::<BTreeSet<_>>();
    let mut seen = BTreeSet::new();
    for server in [&agency, &bank] {
        let exchanges = all(server, "exchanges?");
        assert_eq!((exchanges.len(), distinct(&exchanges, "request_id")), (EXCHANGES, asked.clone()));
        for exchange in exchanges.iter().map(|exchange| server.again(exchange)) {
            let own = exchange["messages"].as_array().unwrap().iter().find(|each| each["direction"] == "out");
            let receipt =
                format!("/api/v1/exchanges/{}/messages/{}/receipt", exchange["id"], own.unwrap()["id"]);
            let has_receipt = server.get(&receipt).status == 200;
            let flags = if has_receipt { json!([]) } else { json!(["receipt_lost"]) };
            assert_eq!(
                (column(&exchange["messages"], "type"), &exchange["flags"]),
                (vec!["request", "response"], &flags)
            );
            assert_has(
                string(&exchange["messages"][1]["content"]),
                &format!("ИдДок={} КодОбр=\"01\"", exchange["request_id"]),
            );
            seen.extend(events(&exchange).into_iter().map(str::to_owned));
        }
    }
    assert_eq!(["death-notices", "messages"].map(|path| bank.total(path)), [EXCHANGES as u64; 2]);
    assert_eq!(distinct(&all(&hub, "sandbox/messages?"), "message_id").len(), 2 * EXCHANGES);
    assert!(
        ["put_off", "sent_before", "delivered_again"].iter().all(|event| seen.contains(*event)),
        "{seen:?}"
    );
}
