//! Threads that repeat one step until the service stops. Their work is signing and blocking calls, so none is async.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::memory::{Account, Budget};
use crate::store::{StoreError, StoreResult};
use crate::supervision;
use crate::sync::lock;

const SLEEP_AFTER_ERROR: Duration = Duration::from_secs(1);
/// A step that takes longer is left behind when the service stops, which is as safe as a crash is.
const STOP_GRACE: Duration = Duration::from_secs(5);

/// Ends the sleep of the workers that share it.
#[derive(Default)]
pub struct Wakeup {
    signals: Mutex<Signals>,
    sleepers: Condvar,
}

#[derive(Default)]
struct Signals {
    /// How many times all were woken.
    to_all: u64,
    /// Set until a worker wakes for it.
    is_one_wanted: bool,
}

pub struct Workers {
    memory: Arc<Budget>,
    is_stopping: Arc<AtomicBool>,
    running: Vec<(Arc<Wakeup>, JoinHandle<()>)>,
}

impl Wakeup {
    pub fn wake_all(&self) {
        lock(&self.signals).to_all += 1;
        self.sleepers.notify_all();
    }

    /// If no worker is asleep, the next one that would sleep takes another step instead.
    pub fn wake_one(&self) {
        lock(&self.signals).is_one_wanted = true;
        self.sleepers.notify_one();
    }

    /// `seen` is the value of `to_all` from before the worker last looked for work.
    fn sleep(&self, seen: u64, longest: Duration) {
        let may_sleep =
            |signals: &mut Signals| signals.to_all == seen && !std::mem::take(&mut signals.is_one_wanted);
        drop(self.sleepers.wait_timeout_while(lock(&self.signals), longest, may_sleep));
    }
}

impl Workers {
    pub fn new(memory: Arc<Budget>) -> Self {
        Self { memory, is_stopping: Arc::default(), running: Vec::new() }
    }

    /// The step says how long to sleep before the next. After an error or a panic it is tried again.
    pub fn spawn(
        &mut self,
        name: &'static str,
        wakeup: &Arc<Wakeup>,
        mut step: impl FnMut() -> StoreResult<Duration> + Send + 'static,
    ) -> std::io::Result<()> {
        let is_stopping = self.is_stopping.clone();
        let own = wakeup.clone();
        let memory = self.memory.clone();
        let work = move || {
            loop {
                let seen = lock(&own.signals).to_all;
                if is_stopping.load(Ordering::SeqCst) {
                    break;
                }
                let result = supervision::step(|| Account::of_worker(&memory).run(&mut step));
                match result.map_err(StoreError::from).flatten() {
                    Ok(time) => {
                        supervision::note_success();
                        if !time.is_zero() {
                            own.sleep(seen, time);
                        }
                    }
                    Err(error) => {
                        supervision::note_failure();
                        tracing::error!(%error, "work is put off");
                        std::thread::sleep(SLEEP_AFTER_ERROR);
                    }
                }
            }
        };
        self.running.push((wakeup.clone(), supervision::spawn(name, work)?));
        Ok(())
    }

    /// Lets each worker finish its step. It blocks.
    pub fn stop(self) {
        self.is_stopping.store(true, Ordering::SeqCst);
        for (wakeup, _) in &self.running {
            wakeup.wake_all();
        }
        let deadline = Instant::now() + STOP_GRACE;
        while Instant::now() < deadline && !self.running.iter().all(|(_, thread)| thread.is_finished()) {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wakeup_that_comes_while_every_worker_is_busy_is_not_lost() {
        let wakeup = Arc::new(Wakeup::default());
        let mut workers = Workers::new(Budget::new(1 << 20, 1 << 20));
        let (step_began, steps) = std::sync::mpsc::channel();
        let own = wakeup.clone();
        let mut count = 0;
        let step = move || {
            count += 1;
            if count == 1 {
                own.wake_one();
            }
            step_began.send(count).unwrap();
            Ok(Duration::from_secs(3600))
        };
        workers.spawn("test", &wakeup, step).unwrap();
        let next = || steps.recv_timeout(Duration::from_secs(60));
        assert_eq!([next(), next()], [Ok(1), Ok(2)]);
        workers.stop();
        assert_eq!(steps.try_iter().count(), 0, "one wakeup is one step");
    }
}
