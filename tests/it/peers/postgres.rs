//! A PostgreSQL server of a test's own, which can be stopped, and moving a store into one.

use serde_json::{Value, json};

use crate::support::*;

pub struct Postgres {
    folder: Folder,
    port: u16,
}

impl Postgres {
    pub fn start() -> Self {
        let server = Self { folder: Folder::new(), port: free_port() };
        run(server.folder.command("chown").args(["postgres", "."])).ok();
        server
            .tool("initdb", &["--pgdata=data", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"])
            .ok();
        server.resume();
        server
    }

    /// The URL of a new database.
    pub fn database(&self) -> String {
        create_database(&format!("postgres://postgres@127.0.0.1:{}", self.port))
    }

    /// With no shutdown, so that the next start has to recover.
    pub fn crash(&self) -> Output {
        self.tool("pg_ctl", &["stop", "--pgdata=data", "--mode=immediate"])
    }

    /// For each of its processes. One may have ended meanwhile.
    pub fn limit_files(&self, bytes: &str) {
        let file = self.folder.text("data/postmaster.pid");
        let first = file.lines().next().unwrap();
        let limit = |process: &str| {
            let mut command = self.folder.command("runuser");
            run(command.args([
                "-u",
                "postgres",
                "--",
                "prlimit",
                &format!("--pid={process}"),
                &format!("--fsize={bytes}:"),
            ]))
        };
        limit(first).ok();
        let others =
            std::fs::read_to_string(format!("/proc/{first}/task/{first}/children")).unwrap_or_default();
        others.split_whitespace().for_each(|process| drop(limit(process)));
    }

    pub fn resume(&self) {
        let options = format!("--options=-p {} -h 127.0.0.1 -k ''", self.port);
        self.tool("pg_ctl", &["start", "--pgdata=data", "--log=log", &options]).ok();
    }

    /// The whole of a database, as statements.
    pub fn dump(&self, url: &str) -> String {
        let dump = self.tool("pg_dump", &["--inserts", "--no-owner", url]).ok();
        dump.lines().filter(|line| !line.starts_with('\\')).flat_map(|line| [line, "\n"]).collect()
    }

    fn tool(&self, name: &str, arguments: &[&str]) -> Output {
        let version = self.folder.list("/usr/lib/postgresql").pop().expect("PostgreSQL must be installed");
        run(self
            .folder
            .command("runuser")
            .args(["-u", "postgres", "--", &format!("/usr/lib/postgresql/{version}/bin/{name}")])
            .args(arguments))
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.crash();
    }
}

/// One below those that the system hands out, so that it stays free while its server is down.
pub fn free_port() -> u16 {
    std::iter::repeat_with(|| fastrand::u16(10_000..30_000))
        .find(|&port| std::net::TcpListener::bind(("127.0.0.1", port)).is_ok())
        .unwrap()
}

#[test]
#[ignore = "needs Debian's PostgreSQL, and root to run it as its user"]
fn a_moved_store_shows_the_same_and_goes_on() {
    let postgres = Postgres::start();
    let config = format!("{QUICK}schemas = 'xsd'\naccess.enabled = true\n{PAIR}");
    let url = postgres.database();
    let mut server = Server::start_in(with_kinds().on(Database::Sqlite), &config);
    server.token = Some(server.new_token("root", "--role admin"));
    server.soap("uvsmertfl?system=BANK", NOTICE).codes();
    server.post("/soap/uvsmertfl?system=BANK", "text/xml", b"\xFF\x00'\\ not XML".to_vec()).is(500, "");
    server.soap("residence?system=BANK", &residence_request("1", RESIDENCE)).codes();
    server
        .soap(
            "sroauo?system=BANK",
            &managers_request("m", &manager(1, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'")),
        )
        .codes();
    let bytes = crate::hub::attachments::noise(3 << 20);
    let request = json!({"client_id": "1", "system": "BANK", "content": PERMIT, "attachments": [{"file": server.upload(&bytes)}]});
    let sent = server.submit(request.clone());
    let taken = server.notes(&server.finds("state=waiting"), "acknowledged");
    let paths = [
        "messages",
        "messages/2",
        "death-notices?name=Пример",
        "residence-facts",
        "managers/1",
        "exchanges/1",
        "exchanges/4",
        "exchanges/5",
        "inbox",
        "sandbox/messages",
        "audit?action=send",
    ];
    let look = |server: &Server| -> (Vec<Value>, _) {
        (paths.map(|path| server.api(path)).into(), server.get("/api/v1/messages/2/request").bytes)
    };
    let before = look(&server);
    server.folder.smev(&["db", "move", &url]).fails(2, "stop the service first");

    server.process.kill().and_then(|()| server.process.wait()).unwrap();
    let used = postgres.database();
    Folder::new()
        .on(Database::Postgres(used.clone(), false))
        .smev(&["access", "token", "x", "--role", "admin"])
        .ok();
    server.folder.smev(&["db", "move", &used]).fails(2, "already holds data");
    server.folder.smev(&["db", "move", &url]).ok();
    server.folder.smev(&["serve", "--listen", "127.0.0.1:0"]).fails(2, "has been moved");
    server.folder.write("smev.toml", format!("database.url = '{url}'\n{config}"));
    server.crash_and_restart();
    assert_has(&server.greeting, "postgres://127.0.0.1");
    assert_eq!(look(&server), before);
    assert!(server.download(&taken["messages"][0]["attachments"][0]) == bytes);
    assert_eq!(server.soap("uvsmertfl?system=BANK", NOTICE).header("X-Message-Id"), "1");
    assert_eq!(server.soap("residence?system=BANK", &residence_request("2", RESIDENCE)).codes(), ["02"]);
    server.post_json("exchanges", request).is(200, "");
    server.act(&taken, "answers", json!({"client_id": "2", "content": GRANTED})).is(201, "");
    server.reaches(&sent, "answered");
}
