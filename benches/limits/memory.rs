//! Loads within the limits that ask for much memory: each by itself, and all together, at the default settings.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use super::{drain, megabytes, verdict};
use crate::support::*;

const TARGET_MEGABYTES: f64 = 512.0;
const CAP: &str = "--data=2147483648";
const LARGE: usize = 9_500_000;

/// Says what came of it.
type Load = fn(&Server) -> String;

const LOADS: [(&str, Load); 4] = [
    ("four JSON bodies of 9 MB of small values to /ws/send", small_values),
    ("forty large SOAP bodies to /ws", large_bodies),
    ("300 slow readers of a large reply", slow_readers),
    ("a list of 200 large notices", list),
];

pub fn run() -> Vec<bool> {
    let mut server = Server::quick("");
    for number in 1..=200 {
        let notice = large_notice(number, if number % 50 == 1 { LARGE } else { 1_000_000 });
        server.soap("uvsmertfl", &notice).codes();
    }
    let mut measure =
        |name: &str, load: &dyn Fn(&Server) -> String| measure(&mut server, name, TARGET_MEGABYTES, load);
    let mut verdicts = Vec::from(LOADS.map(|(name, load)| measure(name, &load)));
    verdicts.push(measure("all of those together", &|server| {
        together(LOADS.len(), |index| LOADS[index].1(server)).join("; ")
    }));
    verdicts.push(measure("3,000 connections that each send 600 KB and stay", &idle_connections));
    verdicts.push(measure("4,000 connections whose headers never end", &endless_headers));
    verdicts
}

/// Restarts the service under the cap, and says whether its peak stays below the target.
pub fn measure(server: &mut Server, name: &str, target: f64, load: &dyn Fn(&Server) -> String) -> bool {
    server.crash_and_restart();
    super::run(server.folder.command("prlimit").args([CAP, &format!("--pid={}", server.process.id())])).ok();
    let started = Instant::now();
    let said = load(server);
    let seconds = started.elapsed().as_secs_f64();
    let peak = megabytes(server, "VmHWM");
    verdict(peak < target, format!("{name}: {peak:.0} MB in {seconds:.0} s; {said}"))
}

fn together<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let work = &work;
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || work(index))).collect();
        threads.into_iter().map(|thread| thread.join().expect("a client")).collect()
    })
}

/// Sends a request again for as long as it gets 503, as a client should. Gives the last status, and the number of 503s.
fn insist(mut send: impl FnMut() -> u16) -> (u16, usize) {
    for refusals in 0..1000 {
        match send() {
            503 => std::thread::sleep(Duration::from_secs(1)),
            status => return (status, refusals),
        }
    }
    panic!("it is never served")
}

/// Checks that each ended as it should have.
fn tally(outcomes: Vec<(u16, usize)>, expected: impl Fn(usize) -> u16) -> String {
    for (index, (status, _)) in outcomes.iter().enumerate() {
        assert_eq!(*status, expected(index));
    }
    format!("{} times 503 on the way", outcomes.iter().map(|(_, refusals)| refusals).sum::<usize>())
}

fn small_values(server: &Server) -> String {
    let body = format!("{{\"itSystem\": [{}0]}}", "0,".repeat(4_500_000));
    let send = || drain(server.post_request("/ws/send", "application/json", body.clone())).0;
    tally(together(4, |_| insist(send)), |_| 400)
}

/// One in four is a notice, which then goes through the sandbox and comes back. The others are junk of a million elements.
fn large_bodies(server: &Server) -> String {
    let first = server.total("exchanges?role=requester") as usize + 1000;
    let outcomes = together(40, |index| {
        let number = first * 100 + index;
        let call = if index % 4 == 0 {
            client_request("BANK", &number.to_string(), "", &carrying(&large_notice(number, LARGE), &[]))
        } else {
            adapter_call("ClientMessage", "BANK", &"<i>12</i>".repeat(999_000))
        };
        let body = envelope(SOAP11, "", &call);
        insist(|| drain(server.post_request("/ws", "text/xml", body.clone())).0)
    });
    let said = tally(outcomes, |index| if index % 4 == 0 { 200 } else { 500 });
    let open =
        || server.total("exchanges?role=requester") - server.total("exchanges?role=requester&state=answered");
    until(open, |&count| count == 0);
    said
}

/// Each takes 64 KB a second until all have begun to get the reply.
fn slow_readers(server: &Server) -> String {
    let served = std::sync::atomic::AtomicUsize::new(0);
    let outcomes = together(300, |_| {
        insist(|| {
            let mut reader = server.begin("GET /api/v1/messages/1/request", "Connection: close\r\n", b"");
            reader.set_read_timeout(None).expect("a socket");
            let mut piece = vec![0; 64_000];
            reader.read_exact(&mut piece[..12]).expect("a status");
            let status = String::from_utf8_lossy(&piece[9..12]).parse().expect("a status");
            if status == 200 {
                served.fetch_add(1, std::sync::atomic::Ordering::SeqCst);
                while served.load(std::sync::atomic::Ordering::SeqCst) < 300
                    && reader.read_exact(&mut piece).is_ok()
                {
                    std::thread::sleep(Duration::from_secs(1));
                }
            }
            status
        })
    });
    tally(outcomes, |_| 200)
}

fn idle_connections(server: &Server) -> String {
    let body = vec![b' '; 600_000];
    let connect = |_| {
        let mut stream = server.begin("POST /ws/get", "Content-Length: 600000\r\n", &body);
        let mut answer = [0; 2000];
        let size = stream.read(&mut answer).expect("an answer");
        (stream, String::from_utf8_lossy(&answer[..size]).contains("connection: close"))
    };
    let streams: Vec<_> = (0..3000).map(connect).collect();
    format!("{} are told to close", streams.iter().filter(|(_, is_closed)| *is_closed).count())
}

/// Each sends just under the 128 KiB that the server takes of headers, and waits to be timed out.
fn endless_headers(server: &Server) -> String {
    let start = format!("GET / HTTP/1.1\r\nX: {}", "x".repeat(130_000));
    let connect = |_| {
        let mut stream = server.connect();
        stream.write_all(start.as_bytes()).expect("the headers");
        stream
    };
    let is_timed_out = |mut stream: &std::net::TcpStream| {
        let mut answer = [0; 12];
        stream.set_read_timeout(None).expect("a socket");
        stream.read_exact(&mut answer).is_ok() && &answer == b"HTTP/1.1 408"
    };
    let streams: Vec<_> = (0..4000).map(connect).collect();
    format!("{} get 408", streams.iter().filter(|stream| is_timed_out(stream)).count())
}

fn list(server: &Server) -> String {
    let mut bytes = 0;
    let outcome = insist(|| {
        let status;
        (status, bytes) = drain(server.get_request("/api/v1/death-notices?limit=200&cursor=201"));
        status
    });
    assert!(bytes > 200_000_000, "{bytes}");
    format!("{} MB of JSON, {}", bytes / 1_000_000, tally(vec![outcome], |_| 200))
}
