//! `smev db restore`

use serde_json::{Value, json};

use crate::support::*;

/// A bank whose store was copied while two requests waited to leave.
struct Site {
    hub: Server,
    bank: Server,
    copy: String,
    revoked_token: String,
}

fn request(client_id: &str) -> Value {
    json!({"client_id": client_id, "content": passport_request(&guid(client_id.len()), PASSPORT)})
}

impl Site {
    /// In the gap, the request `a` leaves, `bb` is cancelled, `ccc` is submitted and leaves, and `dddd` is only submitted.
    /// A notice comes, a token is revoked, and another is made.
    fn after_the_gap() -> Self {
        let hub = Server::start_in(Folder::new().on(Database::Sqlite), ALONE);
        let config = |origin: &str| {
            format!("{QUICK}access.enabled = true\n{}", hub.invitation(origin, "1.3", &["BANK"]))
        };
        // Nothing listens on this port once it has been closed.
        let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let offline = config(&format!("http://{closed}"));
        let mut bank = Server::start_in(Folder::new(), &offline);
        bank.token = Some(bank.new_token("admin", "--role admin"));
        let revoked_token = bank.new_token("former", "--role admin");
        let first = bank.submit(request("a"));
        let second = bank.submit(request("bb"));
        bank.stop();
        let copy = bank.folder.back_up();

        bank.crash_and_restart();
        until(|| bank.act(&second, "cancel", json!({})).status, |&status| status == 200);
        bank.folder.write("smev.toml", config(&hub.origin));
        bank.stop();
        bank.crash_and_restart();
        bank.reaches(&first, "answered");
        bank.reaches(&bank.submit(request("ccc")), "answered");
        bank.soap("uvsmertfl", NOTICE).codes();
        bank.folder.smev(&["access", "remove", "former"]).ok();
        bank.new_token("newcomer", "--role admin");
        bank.folder.write("smev.toml", offline);
        bank.stop();
        bank.crash_and_restart();
        assert_eq!(bank.submit(request("dddd"))["id"], 5);
        bank.stop();
        bank.folder.write("smev.toml", config(&hub.origin));
        Self { hub, bank, copy, revoked_token }
    }

    fn requests_at_the_hub(&self) -> u64 {
        self.hub.total("sandbox/messages?queue=requests")
    }

    fn release(&self) -> Value {
        self.bank.post("/api/v1/exchanges/retry?flag=restored&state=stuck", "", "").is(200, "").json()
    }
}

#[test]
fn what_the_old_store_still_tells_is_carried_over() {
    let mut site = Site::after_the_gap();
    let said = site.bank.folder.restore(&site.copy);
    for words in
        ["received: 1.", "  sent: 1.", "unsent: 1.", "stay revoked: former.", "sent since: 1.", "held: 1."]
    {
        assert_has(&said, words);
    }
    let kept =
        site.bank.folder.list("data").into_iter().find(|name| name.starts_with("smev.before-")).unwrap();
    let gap = site.bank.folder.text(&format!("data/{kept}/gap.jsonl"));
    assert!([NOTICE_ID, "\"ccc\"", "\"dddd\""].iter().all(|id| gap.contains(id)), "{gap}");
    if !site.bank.folder.is_on_postgres() {
        assert_has(&site.bank.folder.smev(&["doctor", "--data", &format!("data/{kept}")]).out, "is sound");
    }
    site.bank.crash_and_restart();
    let bank = &site.bank;

    assert_eq!(
        send(CLIENT.get(format!("{}/api/v1/hub", bank.origin)).bearer_auth(&site.revoked_token)).status,
        401
    );
    assert_has(&bank.folder.smev(&["access", "list"]).ok(), "newcomer");
    bank.post_json("exchanges", request("ccc")).is(409, "lost when the store was restored");
    let resubmitted = bank.reaches(&bank.submit(request("dddd")), "answered");
    assert_eq!(resubmitted["id"], 6);
    assert_eq!(bank.api("exchanges/1")["state"], "sent");
    let held = bank.api("exchanges/2");
    assert!(held["state"] == "stuck" && string(&held["problem"]).contains("restored from a copy"), "{held}");
    assert_eq!(site.requests_at_the_hub(), 3);
    assert_eq!(site.release(), json!({"retried": 1}));
    bank.reaches(&held, "answered");
    assert_eq!(site.requests_at_the_hub(), 4);
}

#[test]
fn without_the_old_store_numbers_jump_and_all_that_was_queued_is_held() {
    let mut site = Site::after_the_gap();
    site.bank.folder.lose_store();
    let said = site.bank.folder.restore(&site.copy);
    for words in
        ["could not be read", "revoked in the gap: admin, former.", "held: 2.", "100000000 further on"]
    {
        assert_has(&said, words);
    }
    site.bank.crash_and_restart();
    let bank = &site.bank;
    assert_eq!(bank.reaches(&bank.submit(request("eeeee")), "answered")["id"], 100_000_003);
    assert_eq!(bank.total("exchanges?state=stuck"), 2);
    assert_eq!(bank.act(&json!({"id": 2}), "cancel", json!({})).is(200, "").json()["state"], "cancelled");
    assert_eq!(bank.post("/api/v1/exchanges/retry?flag=restored", "", "").json(), json!({"retried": 1}));
    // The hub has it from the gap, and says so.
    bank.notes(&json!({"id": 1}), "sent_before");
    assert_eq!(site.requests_at_the_hub(), 3);
    assert_eq!(site.release(), json!({"retried": 0}));
    assert!(!bank.api("inbox").to_string().contains("\"failed\""));
}

#[test]
fn a_bad_copy_or_a_running_service_changes_nothing() {
    let mut server = Server::start_in(Folder::new().on(Database::Sqlite), "");
    server.soap("uvsmertfl", NOTICE).codes();
    let copy = server.folder.back_up();
    server.folder.smev(&["db", "restore", &copy]).fails(2, "stop the service first");
    server.stop();
    let folder = &server.folder;
    let whole = folder.read(&copy);
    folder.write("cut.db", &whole[..whole.len() / 2]).write("text.db", NOTICE).write("empty.db", "");
    let before = (folder.list("data"), folder.read("data/smev.db"));
    for (file, words) in [
        ("cut.db", "damaged"),
        ("text.db", "not a database"),
        ("empty.db", "not a store"),
        ("absent.db", "no file"),
        ("postgres://db.example/smev", "in SQLite"),
    ] {
        folder.smev(&["db", "restore", file]).fails(2, words);
    }
    assert!(before == (folder.list("data"), folder.read("data/smev.db")));

    folder.smev(&["db", "restore", &copy, "--data", "elsewhere"]).ok();
    assert_has(&folder.smev(&["doctor", "--data", "elsewhere"]).out, "is sound");
    assert!(folder.read(&copy) == whole);
}
