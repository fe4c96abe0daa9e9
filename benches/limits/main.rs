//! Limits of `docs/limits.md`, each at or just below its figure and far above it, under a cap on memory and time.
//! Then loads that stay within the limits: on memory, on the disk, and beside notices.
//!
//! Words given as arguments choose by name. Needs Linux, prlimit, timeout, openssl with the GOST engine, and for the full
//! disk, root to mount a small one.

mod connections;
mod disk;
mod documents;
mod fairness;
mod files;
mod growth;
mod jobs;
mod memory;
mod messages;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/roaming/net.rs"]
mod net;
mod roaming;
mod service;
mod signatures;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/roaming/stranger.rs"]
mod stranger;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/it/support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::time::Instant;

use support::{Answer, Folder, Server, run};

const MIB: usize = 1 << 20;
const MEMORY: &str = "--data=4294967296";
const SECONDS: f64 = 60.0;

/// Whether the input was taken, what was said of it, and the seconds that took.
struct Outcome(bool, String, f64);

struct Limit {
    name: &'static str,
    /// A word of the refusal: the limit's figure, as a rule.
    sign: String,
    /// The input that is taken, and the one that is refused.
    sizes: [usize; 2],
    /// The smaller input has errors of another sort.
    is_faulty: bool,
    attempt: fn(usize) -> Outcome,
}

/// Prints what it has measured, and says whether each target is met.
type Load = fn() -> Vec<bool>;

const LOADS: [(&str, Load); 5] = [
    ("load-memory", memory::run),
    ("load-jobs", jobs::run),
    ("load-growth", growth::run),
    ("load-disk", disk::run),
    ("load-fairness", fairness::run),
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let all = [
        documents::limits,
        files::limits,
        signatures::limits,
        service::limits,
        messages::limits,
        roaming::limits,
        connections::limits,
    ]
    .into_iter()
    .flat_map(|limits| limits());
    let is_chosen = |name: &str| wanted.is_empty() || wanted.iter().any(|word| name.contains(word));
    let limits: Vec<bool> = all.filter(|limit| is_chosen(limit.name)).map(|limit| limit.holds()).collect();
    let loads: Vec<bool> =
        LOADS.iter().filter(|(name, _)| is_chosen(name)).flat_map(|(_, run)| run()).collect();
    for (what, verdicts) in [("limits hold", &limits), ("targets under load are met", &loads)] {
        println!("{} of {} {what}", verdicts.iter().filter(|&&holds| holds).count(), verdicts.len());
    }
    if limits.contains(&false) || loads.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn verdict(is_met: bool, words: String) -> bool {
    println!("{}: {words}", if is_met { "met" } else { "MISSED" });
    is_met
}

/// A line of the process's status, such as VmHWM, in megabytes.
fn megabytes(server: &Server, name: &str) -> f64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).expect("its status");
    let line = status.lines().find_map(|line| line.strip_prefix(name)).expect("a living process");
    line.trim_matches([':', '\t', ' ', 'k', 'B']).parse::<f64>().expect("a number") * 1024.0 / 1e6
}

/// Takes a reply of any length and any slowness, and keeps none of it. Gives the status, and the size of the body.
fn drain(request: reqwest::blocking::RequestBuilder) -> (u16, u64) {
    let mut reply = request.timeout(std::time::Duration::from_secs(600)).send().expect("a reply");
    (reply.status().as_u16(), reply.copy_to(&mut std::io::sink()).expect("a whole reply"))
}

fn limit(name: &'static str, figure: usize, far: usize, attempt: fn(usize) -> Outcome) -> Limit {
    Limit { name, sign: figure.to_string(), sizes: [figure, far], is_faulty: false, attempt }
}

impl Limit {
    /// For an input that has a little of its own besides what is counted.
    fn below(self, size: usize) -> Self {
        Self { sizes: [size, self.sizes[1]], ..self }
    }

    /// For a limit that has no refusal of ours to name it.
    fn shown_by(self, sign: &str) -> Self {
        Self { sign: sign.to_owned(), ..self }
    }

    fn faulty(self) -> Self {
        Self { is_faulty: true, ..self }
    }

    fn holds(&self) -> bool {
        let [below, above] = self.sizes.map(self.attempt);
        let names_it = |said: &str| {
            said.split(|c: char| !c.is_ascii_alphanumeric() && c != ':')
                .any(|word| word.trim_matches(':') == self.sign)
        };
        let is_taken = below.0 || self.is_faulty && !below.1.is_empty() && !names_it(&below.1);
        let holds = is_taken && !above.0 && names_it(&above.1) && below.2.max(above.2) < SECONDS;
        let [least, most] = self.sizes;
        if !verdict(holds, format!("{} {least} in {:.1} s, {most} in {:.1} s", self.name, below.2, above.2)) {
            for Outcome(_, said, _) in [below, above] {
                println!("    > {}", String::from_iter(said.chars().take(300)).replace('\n', " "));
            }
        }
        holds
    }
}

/// Runs a command beside these files. Nothing is said by one that is killed or that panics.
fn command(files: &[(&str, &[u8])], arguments: &str) -> Outcome {
    let folder = Folder::new();
    for (name, content) in files {
        _ = folder.write(name, content)
    }
    command_in(&folder, arguments)
}

fn command_in(folder: &Folder, arguments: &str) -> Outcome {
    let mut capped = folder.command("timeout");
    let started = Instant::now();
    capped
        .args([&SECONDS.to_string(), "prlimit", MEMORY, env!("CARGO_BIN_EXE_smev")])
        .args(arguments.split(' '));
    let output = run(&mut capped);
    let said = if (0..=2).contains(&output.status) { output.err + &output.out } else { String::new() };
    Outcome(output.status == 0, said, started.elapsed().as_secs_f64())
}

fn capped_service(config: &str) -> Server {
    capped(Server::quick(config))
}

fn capped(server: Server) -> Server {
    run(server.folder.command("prlimit").args([MEMORY, &format!("--pid={}", server.process.id())])).ok();
    server
}

fn timed(call: impl FnOnce() -> Answer) -> Outcome {
    let started = Instant::now();
    let answer = call();
    Outcome(answer.status < 300, answer.text, started.elapsed().as_secs_f64())
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// With blanks after it.
fn padded(text: &str, size: usize) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(size, b' ');
    bytes
}

/// Comments and blanks of this size, to follow a document. One comment or run of blanks has a limit of its own.
fn filling(size: usize) -> String {
    format!("<!--{}-->", " ".repeat(MIB - 7)).repeat(size / MIB) + &" ".repeat(size % MIB)
}
