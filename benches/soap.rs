//! Distinct death notices over 32 connections: this service on each database, beside a warmed JAX-WS service that
//! validates each notice and commits it to PostgreSQL. One that stores nothing is measured for reference.
//!
//! Needs Linux, a JDK, and Debian's `jaxws`, `libpostgresql-jdbc-java` and `wrk`. `SMEV_BENCH_POSTGRES_PORT` is the port of
//! a PostgreSQL server on loopback that trusts the user `postgres`. Two databases are made there, and dropped by the next run.

mod common;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use common::service::{CLIENT, Service};
use common::{median, run, scratch, smev, verdict};
use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};

/// Many short rounds in turn, since a shared machine's speed drifts within seconds.
const ROUNDS: usize = 11;
const ROUND_SECONDS: u32 = 3;
const WARM_UP_SECONDS: u32 = 40;
const JAVA_LIBRARIES: &str = "/usr/share/jaxws/lib/*:/usr/share/java/postgresql.jar";

struct Contender {
    name: &'static str,
    service: Service,
    /// Requests a second, in each round.
    rates: Vec<f64>,
    answered: u64,
}

fn main() -> ExitCode {
    let folder = scratch();
    let here = folder.path();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let notice = run(smev().args(["sample", "uvsmertfl", "--full", "--records", "4", "--seed", "1"]));
    let notice = notice.split_once("?>").expect("a declaration").1;
    let envelope = format!(
        "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\"><s:Body>{notice}</s:Body></s:Envelope>"
    );
    fs::write(here.join("notice.xml"), &envelope).expect("the template");
    let server = make_databases();

    let java = |class: &str| {
        let source = root.join(format!("benches/peers/{class}.java"));
        run(Command::new("javac")
            .args(["-encoding", "UTF-8", "-cp", JAVA_LIBRARIES, "-d"])
            .arg(here)
            .arg(source));
        let mut java = Command::new("java");
        java.args([
            "-Dsun.net.httpserver.nodelay=true",
            "-cp",
            &format!("{}:{JAVA_LIBRARIES}", here.display()),
        ]);
        java.arg(class).arg(root.join("wsdl/fns-uvsmertfl-ru-root.xsd"));
        java
    };
    let ours = |data: &str| {
        let mut command = smev();
        command.args(["serve", "--listen", "127.0.0.1:0", "--data"]).arg(here.join(data));
        command
    };
    let start = |name: &'static str, command: &mut Command| {
        let service = Service::start(command, &here.join(format!("{name}.log")));
        assert_eq!(service.post(envelope.replace("ИННФЛ=\"", "ИННФЛ=\"x")), 500, "{name} must validate");
        Contender { name, service, rates: Vec::new(), answered: 0 }
    };
    let jdbc_url = format!("jdbc:postgresql://{server}/smev_bench_peer?user=postgres");
    let our_url = format!("postgres://postgres@{server}/smev_bench");
    let mut contenders = [
        start("JAX-WS with PostgreSQL", java("StoringService").arg(jdbc_url)),
        start("JAX-WS, storing nothing", &mut java("ValidatingService")),
        start("smev on SQLite", &mut ours("sqlite")),
        start("smev on PostgreSQL", ours("postgres").env("SMEV_DATABASE_URL", our_url)),
    ];

    let mut seed = 0;
    let mut load = |service: &Service, seconds: u32| {
        seed += 1;
        service.load(&root.join("benches/peers/notices.lua"), &here.join("notice.xml"), seconds, seed)
    };
    for java in &contenders[..2] {
        load(&java.service, WARM_UP_SECONDS);
    }
    for _ in 0..ROUNDS {
        for contender in &mut contenders {
            let (rate, count) = load(&contender.service, ROUND_SECONDS);
            contender.rates.push(rate);
            contender.answered += count;
        }
    }
    report(&contenders, envelope.len())
}

/// Gives the server's host and port.
fn make_databases() -> String {
    let port = std::env::var("SMEV_BENCH_POSTGRES_PORT").expect("SMEV_BENCH_POSTGRES_PORT");
    let server = format!("127.0.0.1:{port}");
    let mut sql =
        PgConnection::establish(&format!("postgres://postgres@{server}/postgres")).expect("PostgreSQL");
    for name in ["smev_bench", "smev_bench_peer"] {
        sql.batch_execute(&format!("DROP DATABASE IF EXISTS {name}")).expect("an unused database");
        sql.batch_execute(&format!("CREATE DATABASE {name}")).expect("a new database");
    }
    server
}

fn report(contenders: &[Contender; 4], request_bytes: usize) -> ExitCode {
    let [peer, _, sqlite, postgres] = contenders;
    let ratio =
        |one: &Contender| median(one.rates.iter().zip(&peer.rates).map(|(own, its)| own / its).collect());
    println!(
        "Requests of {request_bytes} bytes. A ratio is the median of the rounds' ratios to the first line."
    );
    for each in contenders {
        let rate = median(each.rates.clone());
        let memory = each.service.peak_megabytes();
        println!(
            "{:24} {rate:6.0} a second, ratio {:.2}, peak memory {memory:.0} MB",
            each.name,
            ratio(each)
        );
    }
    let has_stored_all = |one: &Contender| one.service.total("death-notices?") >= one.answered;
    verdict(&[
        ("on SQLite, at least 1.5 times the peer's rate", ratio(sqlite) >= 1.5),
        ("on SQLite, under 100 MB", sqlite.service.peak_megabytes() < 100.0),
        ("on PostgreSQL, at least the peer's rate", ratio(postgres) >= 1.0),
        ("every answered notice is stored", has_stored_all(sqlite) && has_stored_all(postgres)),
    ])
}

impl Service {
    fn post(&self, body: String) -> u16 {
        let request = CLIENT.post(format!("{}/soap/uvsmertfl", self.origin));
        request
            .header("Content-Type", "text/xml; charset=utf-8")
            .body(body)
            .send()
            .expect("an answer")
            .status()
            .as_u16()
    }

    /// Requests a second, and their number.
    fn load(&self, script: &Path, template: &Path, seconds: u32, seed: u32) -> (f64, u64) {
        let mut wrk = Command::new("wrk");
        wrk.args(["-t1", "-c32", "--timeout", "10s", &format!("-d{seconds}s"), "-s"]).arg(script);
        let report = run(wrk
            .arg(format!("{}/soap/uvsmertfl", self.origin))
            .arg("--")
            .arg(template)
            .arg(seed.to_string()));
        assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
        let word = |marker: &str, index: usize| {
            report.lines().find(|line| line.contains(marker))?.split_whitespace().nth(index)
        };
        let figures =
            || Some((word("Requests/sec", 1)?.parse().ok()?, word("requests in", 0)?.parse().ok()?));
        figures().unwrap_or_else(|| panic!("{report}"))
    }
}
