//! Making a release's zip: a store with something of everything in it, what the API says of that, and the interface.

use serde_json::{Map, Value, json};

use super::{Release, surface};
use crate::intake::fixtures::{MILK, code};
use crate::intake::upd::{row, upd};
use crate::peers::postgres::Postgres;
use crate::roaming::net::{DIRECT, Net, link};
use crate::support::*;

const PATHS: &str = "messages messages/1 messages/1/request messages/1/response messages/2 messages/6/reply death-notices?name=Пример \
    managers/1 passport-facts residence-facts exchanges exchanges/1 exchanges/2 attachments/1 inbox audit?action=send \
    roaming/links roaming/messages roaming/documents/1 roaming/documents/1/content roaming/documents/1/signatures/1 \
    intake/documents intake/documents/1/rows intake/documents/1/codes intake/documents/1/content intake/directories/goods \
    intake/directories/receipts";

/// JSON as it is, and a file as its digest.
pub fn answer(server: &Server, path: &str) -> Value {
    let answer = server.get(&format!("/api/v1/{path}"));
    serde_json::from_str(&answer.is(200, "").text)
        .unwrap_or_else(|_| blake3::hash(&answer.bytes).to_hex().as_str().into())
}

/// Leaves the zip in `target/tmp`, from where a release's is copied.
#[test]
#[ignore = "needs Debian's PostgreSQL, and root to run it as its user"]
fn this_version_can_be_recorded() {
    let postgres = Postgres::start();
    let net = Net::of(&[DIRECT]);
    let on_sqlite = || Folder::new().on(Database::Sqlite);
    let hub = Server::start_in(on_sqlite(), ALONE);
    let config = format!("access.enabled = true\n{QUICK}{}", hub.invitation(&hub.origin, "1.3", &["BANK"]));
    let mut server = net.start_in(on_sqlite(), "2AA", &config);
    let neighbour = net.start_in(on_sqlite(), "2BB", "");
    server.token = Some(server.new_token("recorder", "--role admin"));
    fill(&server, &hub, &neighbour);
    // Nothing is at work while the answers are taken down.
    server.folder.write("smev.toml", "access.enabled = true\nsandbox.mode = 'off'");
    server.crash_and_restart();
    let answers: Map<_, _> =
        PATHS.split_whitespace().map(|path| (path.to_owned(), answer(&server, path))).collect();
    let mut files = surface::record(&server);
    server.process.kill().and_then(|()| server.process.wait()).unwrap();
    let folder = &server.folder;
    let url = postgres.database();
    folder.smev(&["db", "backup", "copy.db"]).ok();
    folder.smev(&["db", "move", &url]).ok();
    let stores = [("smev.db", folder.read("copy.db")), ("postgres.sql", postgres.dump(&url).into())];
    let others = [
        ("answers.json", format!("{:#}", json!(answers)).into()),
        ("token", server.token.clone().unwrap().into()),
    ];
    files.extend(stores.into_iter().chain(others).map(|(name, bytes)| (name.to_owned(), bytes)));

    let release = Release(files);
    release.assert_store_opens(on_sqlite());
    release.assert_store_opens(Folder::new().on(Database::Postgres(postgres.database(), false)));
    let packed = zip(&Vec::from_iter(release.0.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]))));
    std::fs::write(format!("{}/{}.zip", env!("CARGO_TARGET_TMPDIR"), env!("CARGO_PKG_VERSION")), packed)
        .unwrap();
}

fn fill(server: &Server, hub: &Server, neighbour: &Server) {
    server.soap("uvsmertfl", NOTICE).codes();
    server.post("/soap/uvsmertfl", "text/xml", "not XML").is(500, "");
    server
        .soap(
            "sroauo",
            &managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'")),
        )
        .codes();
    server.soap("passport", &passport_request("p", PASSPORT)).codes();
    server.soap("uvsmertfl", &notice(2)).codes();
    server.post("/api/v1/files", "text/xml", cp1251(&residence_file(RESIDENCE))).is(200, "");

    let attachments = json!([{"file": server.upload("скан".as_bytes())}]);
    let sent = server.submit(json!({"client_id": "1", "content": passport_request(&guid(3), PASSPORT), "attachments": attachments}));
    server.notes(&sent, "acknowledged");
    hub.tester_asks("BANK", &notice(4));
    server.finds("role=responder&state=answered");

    link(server, neighbour);
    let name = server.send_letter("Письмо");
    neighbour.document_becomes(&name, "received");
    neighbour.step(&name, json!({"action": "sign"})).is(201, "");
    server.document_becomes(&name, "signed");

    server.stock();
    let id = server.load(&upd(1, [row("Молоко", 1).codes("КИЗ", &[code(MILK, "aaaaaa")]), row("Иное", 1)]));
    server.scan(id, code(MILK, "aaaaaa")).is(200, "");
    server.work(id, "match", json!({"row": 2, "goods": "BAG"})).is(200, "");
    server.just(id, "draft").is(200, "");
}
