//! One seeded run through every interface, while the service is killed, its database is lost, its disk fills and
//! replies are dropped. `SMEV_FAULT_MESSAGES` makes it longer.

mod site;
mod tally;
mod ways;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Instant;

use self::site::{Mishap, Site};
use self::ways::{Caller, Way};
use super::postgres::Postgres;
use crate::support::*;

const SEED: u64 = 12;
const SHORT_RUN: usize = 450;
/// Each has one mishap.
const MAX_ROUNDS: usize = 30;
const CALLERS: usize = 16;
/// Each confirms its items one by one.
const READERS: usize = 16;

#[test]
#[ignore = "needs Debian's RabbitMQ, Python with pika, and prlimit"]
fn on_sqlite_nothing_that_was_acknowledged_is_lost_or_applied_twice() {
    let _turn = super::whole_machine();
    endure(None);
}

#[test]
#[ignore = "needs the same, Debian's PostgreSQL, and root to run it as its user"]
fn on_postgres_nothing_that_was_acknowledged_is_lost_or_applied_twice() {
    let _turn = super::whole_machine();
    endure(Some(Postgres::start()));
}

fn endure(postgres: Option<Postgres>) {
    let count = std::env::var("SMEV_FAULT_MESSAGES").map_or(SHORT_RUN, |count| count.parse().unwrap());
    let mut site = Site::start(postgres);
    let mut random = fastrand::Rng::with_seed(SEED);
    let caller = Caller::of(&site);
    let plan: Vec<(usize, Way)> = (0..count).map(|number| (number, Way::draw(&mut random))).collect();
    let started = Instant::now();
    let rounds = plan.chunks(count.div_ceil((count / 150).clamp(3, MAX_ROUNDS)));
    for (round, mishap) in rounds.zip(Mishap::ALL.into_iter().cycle()) {
        let next = AtomicUsize::new(0);
        let has_begun = AtomicBool::new(false);
        let is_over = AtomicBool::new(false);
        let moment = random.usize(round.len() / 4..round.len() / 2);
        let (queued, called): (Vec<_>, Vec<_>) = round.iter().partition(|(_, way)| *way == Way::Queue);
        let call = || {
            for (place, &(number, way)) in std::iter::repeat_with(|| next.fetch_add(1, SeqCst))
                .map_while(|place| Some((place, called.get(place)?)))
            {
                // However quick the calls are, some are left for the mishap to befall.
                until(|| place + 20 < called.len() || has_begun.load(SeqCst), |&may| may);
                caller.deliver(way, number);
            }
        };
        caller.publish(&site.rabbit, &queued);
        std::thread::scope(|scope| {
            let callers = [(); CALLERS].map(|()| scope.spawn(call));
            for _ in 0..READERS {
                scope.spawn(|| {
                    while !is_over.load(SeqCst) {
                        caller.take_from_inbox();
                    }
                });
            }
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                until(|| next.load(SeqCst), |&place| place >= moment);
                site.suffer(mishap, || {
                    let before = caller.failures.load(SeqCst);
                    has_begun.store(true, SeqCst);
                    until(|| caller.failures.load(SeqCst), |&failures| failures > before);
                });
                for each in callers {
                    each.join().unwrap();
                }
            }));
            is_over.store(true, SeqCst);
            outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        });
        println!("{} sent in {:.0?}", round[round.len() - 1].0 + 1, started.elapsed());
    }
    let sending = started.elapsed();
    tally::verify(&site, &caller, &plan);
    println!(
        "{count} messages in {sending:.0?}, {} of them to the inbox's readers; {} calls failed and were made again",
        caller.taken.lock().unwrap().count(),
        caller.failures.load(SeqCst)
    );
}
