//! How often the hub is called.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::sync::lock;
use crate::workers::Wakeup;
use smev_protocol::Method;

/// When a queue becomes empty, every poll in flight is wasted. So one more may run at once only after this many messages.
const FINDS_A_POLL: u32 = 4;

/// A pause that doubles from the least to the most.
#[derive(Clone, Copy)]
pub struct Backoff {
    pub least: Duration,
    pub most: Duration,
}

/// The polling of one queue. The longer it has had messages, the more pollers read it at once.
pub struct PollSchedule {
    pub method: Method,
    pub wakeup: Arc<Wakeup>,
    pauses: Backoff,
    streak: Mutex<Streak>,
}

/// One poll is in flight while this lives.
pub struct PollPermit<'p>(&'p PollSchedule);

struct Streak {
    /// How many polls in a row found a message, or found none.
    finds: u32,
    misses: u32,
    polling: u32,
    next_at: Instant,
}

/// Spaces the calls of one method evenly.
pub struct RateLimiter {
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

impl PollSchedule {
    pub fn new(method: Method, pauses: Backoff) -> Self {
        let streak = Streak { finds: 0, misses: 1, polling: 0, next_at: Instant::now() };
        Self { method, wakeup: Arc::default(), pauses, streak: streak.into() }
    }

    /// The right to poll now, or else how long to wait.
    pub fn try_poll(&self) -> Result<PollPermit<'_>, Duration> {
        let mut streak = lock(&self.streak);
        let now = Instant::now();
        if streak.polling > streak.finds / FINDS_A_POLL {
            return Err(self.pauses.most);
        }
        if streak.misses > 0 && now < streak.next_at {
            return Err(streak.next_at - now);
        }
        streak.polling += 1;
        Ok(PollPermit(self))
    }

    /// A message is likely soon.
    pub fn hurry(&self) {
        let mut streak = lock(&self.streak);
        let soon = Instant::now() + self.pauses.least;
        streak.misses = streak.misses.min(1);
        if soon < streak.next_at {
            streak.next_at = soon;
            self.wakeup.wake_one();
        }
    }
}

impl PollPermit<'_> {
    pub fn report(self, has_found: bool) {
        let schedule = self.0;
        let mut streak = lock(&schedule.streak);
        streak.finds = if has_found { streak.finds.saturating_add(1) } else { 0 };
        streak.misses = if has_found { 0 } else { streak.misses.saturating_add(1) };
        streak.next_at = Instant::now() + schedule.pauses.after(streak.misses);
        drop(streak);
        drop(self);
        if has_found {
            schedule.wakeup.wake_one();
        }
    }
}

impl Drop for PollPermit<'_> {
    fn drop(&mut self) {
        lock(&self.0.streak).polling -= 1;
    }
}

impl RateLimiter {
    /// 0 for no limit.
    pub fn new(a_second: u32) -> Self {
        let gap = Duration::from_secs(1).checked_div(a_second).unwrap_or_default();
        Self { gap, next_at: Instant::now().into() }
    }

    pub fn wait(&self) {
        let now = Instant::now();
        let mut next_at = lock(&self.next_at);
        let turn = now.max(*next_at);
        *next_at = turn + self.gap;
        drop(next_at);
        std::thread::sleep(turn - now);
    }
}
