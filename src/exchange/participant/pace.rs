//! How often the hub is called.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::sync::lock;
use crate::workers::Wakeup;
use smev_protocol::Method;

/// Each poll in flight is wasted when the queue runs dry, so one more is allowed only after this many messages.
const FINDS_A_POLL: u32 = 4;

/// A pause that doubles from the least to the most.
#[derive(Clone, Copy)]
pub struct Backoff {
    pub least: Duration,
    pub most: Duration,
}

/// The polling of one queue. The longer it has had messages, the more pollers read it at once.
pub struct Pace {
    pub method: Method,
    pub wakeup: Arc<Wakeup>,
    pauses: Backoff,
    run: Mutex<Run>,
}

/// One poll is in flight while this lives.
pub struct Turn<'p>(&'p Pace);

struct Run {
    /// How many polls in a row found a message, or found none.
    finds: u32,
    misses: u32,
    polling: u32,
    next_at: Instant,
}

/// Spaces the calls of one method evenly.
pub struct Limiter {
    pub gap: Duration,
    next_at: Mutex<Instant>,
}

impl Backoff {
    pub fn of_millis(least: u32, most: u32) -> Self {
        Self { least: Duration::from_millis(least.into()), most: Duration::from_millis(most.into()) }
    }

    /// A little sooner at random, so that what failed together does not return together.
    pub fn next_attempt(self, attempts: i32) -> i64 {
        let pause = self.after(attempts.unsigned_abs()).mul_f64(1.0 - fastrand::f64() / 4.0);
        crate::store::now() + pause.as_millis() as i64
    }

    pub fn after(self, failures: u32) -> Duration {
        self.least.saturating_mul(2u32.saturating_pow(failures.saturating_sub(1))).min(self.most)
    }
}

impl Pace {
    pub fn new(method: Method, pauses: Backoff) -> Self {
        let run = Run { finds: 0, misses: 1, polling: 0, next_at: Instant::now() };
        Self { method, wakeup: Arc::default(), pauses, run: run.into() }
    }

    /// The right to poll now, or else how long to wait.
    pub fn take_turn(&self) -> Result<Turn<'_>, Duration> {
        let mut run = lock(&self.run);
        let now = Instant::now();
        if run.polling > run.finds / FINDS_A_POLL {
            return Err(self.pauses.most);
        }
        if run.misses > 0 && now < run.next_at {
            return Err(run.next_at - now);
        }
        run.polling += 1;
        Ok(Turn(self))
    }

    /// A message is likely soon.
    pub fn hurry(&self) {
        let mut run = lock(&self.run);
        let soon = Instant::now() + self.pauses.least;
        run.misses = run.misses.min(1);
        if soon < run.next_at {
            run.next_at = soon;
            self.wakeup.wake_one();
        }
    }
}

impl Turn<'_> {
    pub fn report(self, has_found: bool) {
        let pace = self.0;
        {
            let mut run = lock(&pace.run);
            (run.finds, run.misses) =
                if has_found { (run.finds.saturating_add(1), 0) } else { (0, run.misses.saturating_add(1)) };
            run.next_at = Instant::now() + pace.pauses.after(run.misses);
        }
        drop(self);
        if has_found {
            pace.wakeup.wake_one();
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        lock(&self.0.run).polling -= 1;
    }
}

impl Limiter {
    /// 0 for no limit.
    pub fn new(a_second: u32) -> Self {
        Self {
            gap: Duration::from_secs(1).checked_div(a_second).unwrap_or_default(),
            next_at: Instant::now().into(),
        }
    }

    pub fn wait(&self) {
        let now = Instant::now();
        let turn = {
            let mut next_at = lock(&self.next_at);
            let turn = now.max(*next_at);
            *next_at = turn + self.gap;
            turn
        };
        std::thread::sleep(turn - now);
    }
}
