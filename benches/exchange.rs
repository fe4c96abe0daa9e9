//! Complete exchanges through the sandbox, beside the ceiling that their signatures set, and then under a backlog.
//! One process is the requester, the hub and the bank, and the load shares its cores. Needs Linux.
//! `-- share` or `-- backlog` runs one part.

mod common;

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::service::Service;
use common::{median, run, scratch, seconds, smev, verdict};
use futures_util::{StreamExt, stream};
use rayon::prelude::*;
use smev_protocol::crypto::{PARAMETER_SETS, gost};

/// Six calls and four replies are signed and verified, and each side verifies the other's forwarded signature.
/// The ceiling counts them all, though under load the service reuses the signatures of its two polls.
const SIGNS: usize = 10;
const VERIFICATIONS: usize = 12;
const BACKLOG: u64 = 100_000;
/// How many exchanges the load keeps under way, besides a backlog.
const WINDOW: u64 = 400;
/// For the load, and as `hub.connections`. Most of a call's time is spent waiting for a commit.
const CONNECTIONS: usize = 32;
const ROUNDS: usize = 7;
/// In exchanges, so that on any machine the first window, which moves as one wave, has passed before the count.
const WARM_UP: u64 = WINDOW;
const ROUND: u64 = 3 * WINDOW;
/// A backlog may cost no more than the rounds differ among themselves.
const UNHARMED: f64 = 0.9;

/// What a service is let do.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    Queue,
    Send,
    Exchange,
}

/// Distinct notices, from one thread, since the load shares the cores that are being measured.
struct Load {
    around_id: (String, String),
    client: reqwest::Client,
    runtime: tokio::runtime::Runtime,
}

fn main() -> ExitCode {
    let folder = scratch();
    let load = Load::new();
    let named = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let is_wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    let mut targets = Vec::new();
    if is_wanted("share") {
        targets.push(("60% of the ceiling", share(&load, folder.path()) >= 0.6));
    }
    if is_wanted("backlog") {
        targets
            .push(("a backlog does not slow each message", under_backlog(&load, folder.path()) >= UNHARMED));
    }
    assert!(!targets.is_empty(), "the parts are `share` and `backlog`");
    verdict(&targets)
}

fn share(load: &Load, folder: &Path) -> f64 {
    let rounds = Vec::from_iter((0..ROUNDS).map(|_| {
        let [ceiling, reached] = [ceiling(), load.exchanges_afresh(folder)];
        println!("exchanges a second: ceiling {ceiling:.0}, reached {reached:.0}");
        [ceiling, reached, reached / ceiling]
    }));
    let [ceiling, reached, share] =
        [0, 1, 2].map(|at| median(rounds.iter().map(|round| round[at]).collect()));
    println!("medians: {reached:.0} exchanges a second, of a ceiling of {ceiling:.0}; a share of {share:.2}");
    share
}

/// The lower of two ratios: of sending from a long outbox, and of exchanges behind a long queue.
fn under_backlog(load: &Load, folder: &Path) -> f64 {
    let [short, deep] = ["short", "deep"].map(|name| folder.join(name));
    let queuing = seconds(|| load.submit(&start(&deep, Work::Queue), BACKLOG));
    println!("queued {BACKLOG} requests, {:.0} a second", BACKLOG as f64 / queuing);
    let sending = median(Vec::from_iter((0..ROUNDS).map(|_| {
        load.submit(&start(&short, Work::Queue), 2000);
        let [short, deep] = [&short, &deep].map(|data| 1500.0 / seconds_to_send(data, 1500));
        println!("sent a second: {short:.0} from a short outbox, {deep:.0} from the backlog");
        deep / short
    })));
    let service = start(&deep, Work::Send);
    while service.total("exchanges?state=queued&") > 0 {
        std::thread::sleep(Duration::from_secs(2));
    }
    println!("the hub's queue now holds {}", service.api("sandbox")["queues"][0]["messages"]);
    drop(service);

    let behind = median(Vec::from_iter((0..ROUNDS).map(|_| {
        let [plain, behind] = [load.exchanges_afresh(folder), load.exchanges(&deep)];
        println!("exchanges a second: {plain:.0}, and behind the backlog {behind:.0}");
        behind / plain
    })));
    println!("with the backlog: sending at {sending:.2} of the rate, exchanges at {behind:.2}");
    sending.min(behind)
}

/// Exchanges a second if every core did nothing but the service's curve arithmetic, with no hashing.
fn ceiling() -> f64 {
    let set = PARAMETER_SETS.iter().find(|set| set.name == "cryptopro-xcha").expect("the sandbox's set");
    let key = gost::random_scalar(set.curve().expect("its curve")).expect("a key");
    let public =
        gost::point(set, &gost::coordinates(set, &key).expect("a point")).ok().flatten().expect("a key");
    let exchange = |_| {
        let digest: [u8; 32] = std::array::from_fn(|_| fastrand::u8(..));
        let signatures =
            Vec::from_iter((0..SIGNS).map(|_| gost::sign(set, &key, &digest).expect("a signature")));
        for signature in signatures.iter().cycle().take(VERIFICATIONS) {
            assert!(gost::verify(set, &public, &digest, signature).expect("a verdict"));
        }
    };
    let count = 200 * rayon::current_num_threads();
    count as f64 / seconds(|| (0..count).into_par_iter().for_each(exchange))
}

fn start(data: &Path, work: Work) -> Service {
    let config = data.with_extension("toml");
    let polls = if work == Work::Exchange { "" } else { ", polls = []" };
    let settings = format!(
        "hub.rates = {{ send_request = {}, send_response = 0, get_request = 0, get_response = 0, get_status = 0, ack = 0 }}\n\
         hub.connections = {}\nsystems = [{{ mnemonic = 'BANK'{polls} }}, {{ mnemonic = 'OFFICE'{polls} }}]",
        u8::from(work == Work::Queue),
        CONNECTIONS,
    );
    std::fs::write(&config, settings).expect("the configuration");
    let mut command = smev();
    command.args(["serve", "--listen", "127.0.0.1:0", "--config"]).arg(config).arg("--data").arg(data);
    Service::start(&mut command, &data.with_extension("log"))
}

/// The requester's, since its start.
fn calls(service: &Service, method: &str) -> u64 {
    service.api("hub")["systems"][1]["calls"][method].as_u64().unwrap_or_default()
}

fn seconds_to_send(data: &Path, count: u64) -> f64 {
    let service = start(data, Work::Send);
    seconds(|| {
        while calls(&service, "SendRequest") < count {
            std::thread::sleep(Duration::from_millis(10));
        }
    })
}

impl Load {
    fn new() -> Self {
        let notice = run(smev().args(["sample", "uvsmertfl", "--full", "--records", "4", "--seed", "1"]));
        let (before, rest) = notice.split_once("ИдЗапрос=\"").expect("its id");
        let after = &rest[rest.find('"').expect("the id's end")..];
        Self {
            around_id: (format!("{before}ИдЗапрос=\""), after.to_owned()),
            // The runtime sleeps between bursts, and so would not see that an old connection has been closed.
            client: reqwest::Client::builder()
                .no_proxy()
                .pool_idle_timeout(Duration::from_secs(2))
                .build()
                .expect("a client"),
            runtime: tokio::runtime::Builder::new_current_thread().enable_all().build().expect("a runtime"),
        }
    }

    fn submit(&self, service: &Service, count: u64) {
        let one = |_| async {
            let id = uuid::Uuid::from_u64_pair(fastrand::u64(..), fastrand::u64(..));
            let request =
                self.client.post(format!("{}/api/v1/exchanges?system=OFFICE&client_id={id}", service.origin));
            let reply = request.body(format!("{}{id}{}", self.around_id.0, self.around_id.1)).send().await;
            let reply = reply.expect("a reply");
            let status = reply.status();
            let body = reply.bytes().await.expect("its body");
            assert_eq!(status, 201, "{}", String::from_utf8_lossy(&body));
        };
        self.runtime.block_on(stream::iter(0..count).for_each_concurrent(CONNECTIONS, one));
    }

    fn exchanges_afresh(&self, folder: &Path) -> f64 {
        let data = folder.join("empty");
        std::fs::remove_dir_all(&data).ok();
        self.exchanges(&data)
    }

    /// The rate at which answers reach the requester, while each one is made up for with a new request.
    fn exchanges(&self, data: &Path) -> f64 {
        let service = start(data, Work::Exchange);
        let mut replaced = 0;
        self.submit(&service, WINDOW);
        let [(before, from), (after, to)] = [WARM_UP, WARM_UP + ROUND].map(|end| {
            while replaced < end {
                // Counting the exchanges themselves this often would be a load of its own.
                let done = calls(&service, "Ack");
                self.submit(&service, done - std::mem::replace(&mut replaced, done));
                std::thread::sleep(Duration::from_millis(100));
            }
            (service.total("exchanges?state=answered&system=OFFICE&"), Instant::now())
        });
        (after - before) as f64 / (to - from).as_secs_f64()
    }
}
