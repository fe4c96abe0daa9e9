//! Several nodes on one PostgreSQL.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use serde_json::{Value, json};

use super::postgres::Postgres;
use crate::support::*;

const EXCHANGES: usize = 10_000;
/// How far the applications may run ahead of the answers, so that each mishap finds every stage at work.
const AHEAD: usize = 200;

fn nodes(postgres: &Postgres, config: &str) -> [Server; 3] {
    let url = postgres.database();
    let config = format!("{QUICK}schemas = 'xsd'\n{config}");
    let start = || Server::start_in(with_kinds().on(Database::Postgres(url.clone(), false)), &config);
    std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(start)).map(|node| node.join().unwrap()))
}

/// As a load balancer's client does: a call that fails goes to the next node, unchanged.
fn balanced(nodes: &[Server], path: &str, body: &str) -> Answer {
    let attempt = || {
        let response =
            nodes[fastrand::usize(..nodes.len())].post_request(path, "application/json", body).send().ok()?;
        let status = response.status().as_u16();
        let headers = response.headers().clone();
        let text = response.text().ok()?;
        (status != 503).then(|| Answer { status, headers, bytes: Vec::new(), text })
    };
    until(attempt, Option::is_some).unwrap()
}

#[test]
#[ignore = "needs Debian's PostgreSQL, and root to run it as its user"]
fn ten_thousand_exchanges_outlast_a_killed_node_and_a_restart_of_the_database() {
    let _turn = super::whole_machine();
    let postgres = Postgres::start();
    let hub =
        Server::start_in(Folder::new().on(Database::Sqlite), &format!("{ALONE}sandbox.ack_seconds = 5"));
    let nodes = nodes(
        &postgres,
        &(hub.invitation(&hub.origin, "1.3", &["BANK"]) + NO_LIMITS + "access.allow_direct = true\n"),
    );
    let asked = AtomicUsize::new(0);
    let answered = AtomicUsize::new(0);
    let confirmed = std::sync::Mutex::new(Vec::new());
    let content = |number: usize| passport_request(&guid(number), PASSPORT);
    let count = || answered.load(Ordering::SeqCst);
    let ask = || {
        for number in std::iter::repeat_with(|| asked.fetch_add(1, Ordering::SeqCst))
            .take_while(|&number| number < EXCHANGES)
        {
            until(count, |done| done + AHEAD > number);
            let answer = balanced(
                &nodes,
                "/api/v1/exchanges",
                &json!({"client_id": number.to_string(), "content": content(number)}).to_string(),
            );
            assert!([200, 201].contains(&answer.status), "{answer:?}");
        }
    };
    let take = || {
        let lease = || {
            balanced(&nodes, "/api/v1/inbox/lease?wait=1&limit=20&lease_seconds=10", "").json()["items"]
                .as_array()
                .unwrap()
                .clone()
        };
        while count() < EXCHANGES {
            for item in until(lease, |items| !items.is_empty() || count() >= EXCHANGES) {
                let path = format!("/api/v1/inbox/{}/confirm?lease={}", item["id"], string(&item["lease"]));
                if balanced(&nodes, &path, "").status == 204 {
                    assert_has(
                        string(&item["message"]["content"]),
                        &format!("ИдЗапрос={}", item["exchange"]["request_id"]),
                    );
                    confirmed.lock().unwrap().push(item["exchange"].clone());
                    answered.fetch_add(1, Ordering::SeqCst);
                }
            }
        }
    };
    let pass = |mark: usize| (1..=mark).step_by(50).for_each(|step| _ = until(count, |&done| done >= step));
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(ask);
            scope.spawn(take);
        }
        pass(EXCHANGES / 3);
        assert!(
            nodes
                .iter()
                .all(|node| node.api("hub")["systems"][0]["calls"]["SendRequest"].as_u64() > Some(100))
        );
        run(hub.folder.command("sh").args(["-c", &format!("kill -9 {}", nodes[0].process.id())])).ok();
        pass(2 * EXCHANGES / 3);
        postgres.crash().ok();
        for node in &nodes[1..] {
            node.soap("uvsmertfl", NOTICE).is(503, "unavailable");
            assert_eq!(["/healthz", "/readyz"].map(|path| node.get(path).status), [200, 503]);
            assert_eq!(node.metric("smev_database_up"), Some(0.0));
        }
        postgres.resume();
    });

    hub.drains("BANK");
    let node = &nodes[1];
    let confirmed = confirmed.into_inner().unwrap();
    assert_eq!(
        (confirmed.len(), distinct(&confirmed, "request_id")),
        (EXCHANGES, (0..EXCHANGES).map(guid).collect())
    );
    let totals =
        ["exchanges", "exchanges?state=answered", "messages", "inbox"].map(|path| node.total(path) as usize);
    assert_eq!(totals, [EXCHANGES, EXCHANGES, EXCHANGES, 0]);
    assert_eq!(
        ["requests", "responses"].map(|queue| hub.total(&format!("sandbox/messages?queue={queue}")) as usize),
        [EXCHANGES; 2]
    );
}

#[test]
#[ignore = "needs Debian's PostgreSQL, and root to run it as its user"]
fn nodes_share_the_rate_the_attachments_and_the_incoming_work() {
    let postgres = Postgres::start();
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['BANK']"));
    let relay = Mock::relay(&hub);
    let mut nodes = nodes(
        &postgres,
        &(hub.invitation(&relay.origin(), "1.3", &["BANK", "AGENCY"]) + "hub.rates.send_response = 5"),
    );
    hub.post_json("sandbox/notices", json!({"count": 21})).is(201, "");
    let calls = until(
        || Vec::from_iter(relay.calls("SendResponse").iter().map(|call| call.at)),
        |calls| calls.len() == 21,
    );
    // With a rate for each node, they would take a third of 4 s. A slow first call shortens the span.
    assert!(calls[20] - calls[0] >= Duration::from_secs(3));
    assert!(nodes.iter().all(|node| node.total("death-notices") == 21));

    let bytes = crate::hub::attachments::noise(6 << 20);
    let attachments: Value = json!([{"file": nodes[0].upload(&bytes)}]);
    nodes[0].process.kill().unwrap();
    nodes[1]
        .submit(json!({"client_id": "1", "system": "AGENCY", "content": PERMIT, "attachments": attachments}));
    let got = nodes[2].gets("BANK", "<routerExtraQueue>permit</routerExtraQueue>");
    assert!(std::fs::read(inside(&got.text, "filePath")).unwrap() == bytes);
    assert!(nodes[1].download(&nodes[1].finds("state=waiting")["messages"][0]["attachments"][0]) == bytes);
}
