//! Of clients that are slow, or many. The limit on open files must be above 10,000.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use super::net::{DIRECT, Net};
use super::stranger::client;
use super::{Limit, Outcome, capped, capped_service, limit, timed};
use crate::support::*;

const POST: &str =
    "POST /soap/uvsmertfl HTTP/1.1\r\nHost: localhost\r\nAccept-Language: en\r\nConnection: close\r\n";
/// `limits.header_seconds`, less the grain of the service's timer.
const IDLE_SECONDS: f64 = 9.5;

pub fn limits() -> Vec<Limit> {
    vec![
        limit("seconds for headers", 10, 55, |n| pause(n, |_| POST.len())).below(9).shown_by("408"),
        limit("seconds for a body", 30, 55, |n| pause(n, |request| request.len() - 1)).below(29),
        limit("requests in flight", 512, 2000, |n| {
            let server = capped_service("");
            let _slow = crowd(&server, n - 1, &format!("{POST}Content-Length: 9\r\n\r\n"));
            timed(|| server.soap("uvsmertfl", NOTICE))
        }),
        limit("long polls", 512, 2000, |n| {
            let server = capped_service("");
            let poll =
                "POST /api/v1/inbox/lease?wait=60 HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n";
            let _waiting = crowd(&server, n - 1, poll);
            timed(|| server.post("/api/v1/inbox/lease", "", ""))
        }),
        // The service's own polls of the sandbox hold a few.
        limit("open connections", 2048, 5000, |n| {
            let server = capped_service("");
            last_of(n, &server.origin["http://".len()..], || _ = server.get("/healthz").is(200, ""))
        })
        .below(2016)
        .shown_by("waited"),
        limit("connections to the gateway", 256, 1000, |n| {
            let net = Net::of(&[DIRECT]);
            let _server = capped(net.start("2BB"));
            let call = client(None).get(net.gateway("2BB"));
            let call = call.timeout(Duration::from_secs_f64(super::SECONDS));
            last_of(n, &net.address("2BB"), || _ = send(call).is(405, ""))
        })
        .shown_by("waited"),
    ]
}

/// A notice whose sender stops at a place in it, until the service answers or the seconds are over.
fn pause(seconds: usize, place: fn(&str) -> usize) -> Outcome {
    let server = capped_service("");
    let body = envelope(SOAP11, "", NOTICE);
    let request = format!("{POST}Content-Length: {}\r\n\r\n{body}", body.len());
    let (start, rest) = request.as_bytes().split_at(place(&request));
    let started = Instant::now();
    let mut stream = server.connect();
    let mut answer = String::new();
    // In short waits, since Linux may end a long one on a socket two seconds late.
    let wait = |stream: &TcpStream, time: Duration| stream.set_read_timeout(Some(time)).expect("a time-out");
    stream.write_all(start).expect("the start");
    wait(&stream, Duration::from_millis(100));
    while stream.peek(&mut [0]).is_err() {
        if started.elapsed().as_secs() >= seconds as u64 {
            stream.write_all(rest).expect("the rest");
            break;
        }
    }
    wait(&stream, Duration::from_secs_f64(super::SECONDS));
    let _ = stream.read_to_string(&mut answer);
    Outcome(answer.starts_with("HTTP/1.1 200"), answer, started.elapsed().as_secs_f64())
}

/// Requests that take as many of the service's places as there are.
fn crowd(server: &Server, count: usize, start: &str) -> Vec<TcpStream> {
    let streams = Vec::from_iter((0..count).map(|_| server.connect()));
    streams.iter().try_for_each(|mut stream| stream.write_all(start.as_bytes())).expect("their starts");
    until(|| server.metric("smev_http_in_flight"), |&held| held == Some(count.min(512) as f64));
    streams
}

/// A call behind idle connections. If it ends after their time is over, it has waited for their places.
fn last_of(count: usize, address: &str, call: impl FnOnce()) -> Outcome {
    let started = Instant::now();
    let _idle = Vec::from_iter((1..count).map(|_| TcpStream::connect(address).expect("a connection")));
    call();
    let seconds = started.elapsed().as_secs_f64();
    Outcome(seconds < IDLE_SECONDS, "waited".to_owned(), seconds)
}
