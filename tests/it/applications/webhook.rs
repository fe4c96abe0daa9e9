//! Pushing to a webhook. `peers` has its signature checked by another's library.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

use crate::support::*;

const SECRET: &str = "a secret of enough characters";

fn hooked(hook: &Mock) -> String {
    format!("webhook = {{ url = '{}/in?key=sesame', secret = '{SECRET}' }}\n", hook.origin())
}

#[test]
fn a_delivery_is_retried_under_one_id_until_the_application_takes_it() {
    let calls = AtomicUsize::new(0);
    let hook = Mock::start(move |_| {
        [None, Some(500), Some(302), Some(204)][calls.fetch_add(1, Ordering::SeqCst)]
            .map(|status| Http::reply(status, "text/plain", ""))
    });
    let server = Server::quick(&hooked(&hook));
    let exchange = server.notes(&server.ask("1", PERMIT), "handed_over");
    assert_has(&exchange["timeline"].to_string(), "HTTP 500");
    let passages = hook.passages();
    assert_eq!((passages.len(), server.total("inbox")), (4, 0));
    let first = passages[0].call.header("webhook-id");
    for (attempt, Passage { call, .. }) in passages.iter().enumerate() {
        let body: Value = serde_json::from_slice(&call.body).unwrap();
        assert_eq!([call.header("webhook-id"), body["delivery_id"].as_str()], [first; 2]);
        assert_eq!(
            (&body["deliveries"], &body["message"]["content"]),
            (&(attempt + 1).into(), &exchange["messages"][1]["content"])
        );
    }
    let shown = until(|| server.log(), |log| log.contains("works again")) + &exchange.to_string();
    assert!(!shown.contains("sesame") && !shown.contains(SECRET), "{shown}");
}

#[test]
fn an_item_that_is_always_refused_does_not_hold_up_the_rest() {
    let hook = Mock::start(|call| {
        Some(Http::reply(if call.text().contains("poison") { 422 } else { 200 }, "text/plain", ""))
    });
    let server = Server::quick(&hooked(&hook));
    server.notes(&server.ask("poison", PERMIT), "not_handed_over");
    server.notes(&server.ask("fine", PERMIT), "handed_over");
    assert_eq!(server.total("inbox"), 1);
}

#[test]
fn settings_that_cannot_work_stop_the_start() {
    let folder = Folder::new();
    let right = hooked(&Mock::start(|_| None));
    let cases = [
        (edit(&right, SECRET, "short"), "webhook.secret"),
        (edit(&right, "http:", "ftp:"), "must start with http"),
        (format!("{right}folders.path = 'box'"), "both serve BANK"),
        ("folders = { path = 'box', systems = ['OFFICE'] }".to_owned(), "no system OFFICE"),
        ("amqp.url = 'rabbit'".to_owned(), "amqp.url must be"),
    ];
    for (config, words) in cases {
        folder
            .write("smev.toml", config)
            .smev(&["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"])
            .fails(2, words);
    }
}
