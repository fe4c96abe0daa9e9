//! Distinct death notices over 32 connections: this service, which commits each one, beside a warmed JAX-WS
//! service that validates the same requests and stores nothing. Needs Linux, a JDK, and Debian's `jaxws` and `wrk`.

mod common;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use common::service::{CLIENT, Service};
use common::{median, run, scratch, smev, verdict};

/// Many short rounds in turn, since a shared machine's speed drifts within seconds.
const ROUNDS: usize = 15;
const ROUND_SECONDS: u32 = 3;
const WARM_UP_SECONDS: u32 = 40;
const JAXWS: &str = "/usr/share/jaxws/lib/*";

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

    run(Command::new("javac")
        .args(["-encoding", "UTF-8", "-cp", JAXWS, "-d"])
        .arg(here)
        .arg(root.join("benches/peers/ValidatingService.java")));
    let mut java = Command::new("java");
    java.args([
        "-Dsun.net.httpserver.nodelay=true",
        "-cp",
        &format!("{}:{JAXWS}", here.display()),
        "ValidatingService",
    ]);
    let peer = Service::start(java.arg(root.join("wsdl/fns-uvsmertfl-ru-root.xsd")), &here.join("peer.log"));
    let ours = Service::start(
        smev().args(["serve", "--listen", "127.0.0.1:0", "--data"]).arg(here.join("data")),
        &here.join("smev.log"),
    );
    for service in [&peer, &ours] {
        assert_eq!(
            service.post(envelope.replace("ИННФЛ=\"", "ИННФЛ=\"x")),
            500,
            "{} must validate",
            service.origin
        );
    }

    let mut seed = 0;
    let mut load = |service: &Service, seconds: u32| {
        seed += 1;
        service.load(&root.join("benches/peers/notices.lua"), &here.join("notice.xml"), seconds, seed)
    };
    load(&peer, WARM_UP_SECONDS);
    let mut theirs = Vec::new();
    let mut our_rates = Vec::new();
    let mut answered = 0;
    for round in 1..=ROUNDS {
        let (their_rate, _) = load(&peer, ROUND_SECONDS);
        let (our_rate, count) = load(&ours, ROUND_SECONDS);
        println!("round {round}: JAX-WS {their_rate:.0}, smev {our_rate:.0} requests a second");
        theirs.push(their_rate);
        our_rates.push(our_rate);
        answered += count;
    }
    let ratio = median(our_rates.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).collect());
    let memory = ours.peak_megabytes();
    println!("medians: JAX-WS {:.0}, smev {:.0} requests a second", median(theirs), median(our_rates));
    let stored = ours.total("death-notices?");
    println!(
        "smev / JAX-WS: {ratio:.2}, the median of the rounds' ratios, on requests of {} bytes",
        envelope.len()
    );
    println!("peak memory: JAX-WS {:.0} MB, smev {memory:.0} MB", peer.peak_megabytes());
    println!("answered {answered}, stored {stored}");
    verdict(&[
        ("at least the peer's rate", ratio >= 1.0),
        ("under 100 MB", memory < 100.0),
        ("every answered notice is stored", stored >= answered),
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
