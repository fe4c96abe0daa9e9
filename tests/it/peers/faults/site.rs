//! The service under test, all that it talks to, and what can befall it.

use serde_json::json;

use crate::peers::postgres::{Postgres, free_port};
use crate::peers::rabbitmq::Rabbit;
use crate::roaming::net::{DIRECT, Net, link};
use crate::support::*;

pub struct Site {
    pub node: Server,
    pub hub: Server,
    /// Another EDI operator.
    pub neighbour: Server,
    pub rabbit: Rabbit,
    pub webhook: Mock,
    postgres: Option<Postgres>,
}

#[derive(Clone, Copy)]
pub enum Mishap {
    Kill,
    LostDatabase,
    FullDisk,
}

impl Mishap {
    pub const ALL: [Self; 3] = [Self::Kill, Self::LostDatabase, Self::FullDisk];
}

impl Site {
    pub fn start(postgres: Option<Postgres>) -> Self {
        let rabbit = Rabbit::start();
        let net = Net::of(&[DIRECT]);
        let on_sqlite = || Folder::new().on(Database::Sqlite);
        let systems =
            "sandbox.participants = [{ mnemonic = 'FILES' }, { mnemonic = 'QUEUE' }, { mnemonic = 'HOOK' }]";
        let hub = Server::start_in(on_sqlite(), &format!("{ALONE}sandbox.ack_seconds = 2\n{systems}"));
        hub.script(json!({"action": "duplicate", "every": 7, "times": 1_000_000}));
        for (method, every) in
            [("SendRequest", 11), ("SendResponse", 11), ("GetRequest", 13), ("GetResponse", 13), ("Ack", 17)]
        {
            hub.script(json!({"action": "drop_reply", "method": method, "every": every, "times": 1_000_000}));
        }
        let webhook = Mock::start(|_| (fastrand::u8(..10) > 0).then(|| Http::reply(204, "text/plain", "")));
        let config = format!(
            "listen = '127.0.0.1:{}'\n{QUICK}{NO_LIMITS}{}database.lease_seconds = 3\naccess.allow_direct = true
             folders = {{ path = 'box', settle_ms = 20, systems = ['FILES'] }}\namqp = {{ url = '{}', systems = ['QUEUE'] }}
             webhook = {{ url = '{}', secret = 'a secret that is long enough to use', systems = ['HOOK'], timeout_seconds = 2 }}",
            free_port(),
            hub.invitation(&hub.origin, "1.3", &["BANK", "FILES", "QUEUE", "HOOK"]),
            rabbit.url(),
            webhook.origin(),
        );
        let folder = postgres
            .as_ref()
            .map_or_else(on_sqlite, |server| Folder::new().on(Database::Postgres(server.database(), false)));
        let mut node = net.start_in(folder, "2AA", &config);
        let neighbour = net.start_in(on_sqlite(), "2BB", "");
        link(&node, &neighbour);
        node.stock();
        node.restart_for_a_full_disk();
        Self { node, hub, neighbour, rabbit, webhook, postgres }
    }

    /// `meanwhile` returns once a caller has been turned away.
    pub fn suffer(&mut self, mishap: Mishap, meanwhile: impl FnOnce()) {
        match (mishap, &self.postgres) {
            (Mishap::Kill, _) => {
                self.node.process.kill().unwrap();
                meanwhile();
                self.node.restart_for_a_full_disk();
            }
            (Mishap::LostDatabase, Some(postgres)) => {
                postgres.crash().ok();
                meanwhile();
                postgres.resume();
            }
            // The nearest that a file comes to being lost is another process's lock on it.
            (Mishap::LostDatabase, None) => {
                let mut other = self.node.folder.sql();
                other.batch_execute("BEGIN IMMEDIATE").unwrap();
                meanwhile();
            }
            // PostgreSQL stops when it cannot write its log.
            (Mishap::FullDisk, Some(postgres)) => {
                postgres.limit_files("4096");
                meanwhile();
                postgres.crash();
                postgres.resume();
            }
            (Mishap::FullDisk, None) => {
                limit_files(self.node.process.id(), "512").ok();
                meanwhile();
                limit_files(self.node.process.id(), "unlimited").ok();
            }
        }
    }
}
