//! Threads that repeat one step until the service stops. Their work is signing and blocking calls, so none is async.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::store::StoreError;
use crate::sync::lock;

const REST_AFTER_ERROR: Duration = Duration::from_secs(1);
/// A step that takes longer is left behind, which is as safe as a crash is.
const STOP_GRACE: Duration = Duration::from_secs(5);

/// Ends the rest of the workers that listen to it.
#[derive(Default)]
pub struct Bell {
    rings: Mutex<Rings>,
    listeners: Condvar,
}

#[derive(Default)]
struct Rings {
    for_all: u64,
    /// Until a worker answers it.
    has_call: bool,
}

#[derive(Default)]
pub struct Workers {
    is_stopping: Arc<AtomicBool>,
    running: Vec<(Arc<Bell>, JoinHandle<()>)>,
}

impl Bell {
    pub fn ring(&self) {
        lock(&self.rings).for_all += 1;
        self.listeners.notify_all();
    }

    /// For work that one is enough for. If none rests, the first that would takes another step instead.
    pub fn call_one(&self) {
        lock(&self.rings).has_call = true;
        self.listeners.notify_one();
    }

    /// `heard` is how often it had rung for all before the worker last looked for work.
    fn rest(&self, heard: u64, longest: Duration) {
        let is_silent = |rings: &mut Rings| rings.for_all == heard && !std::mem::take(&mut rings.has_call);
        drop(self.listeners.wait_timeout_while(lock(&self.rings), longest, is_silent));
    }
}

impl Workers {
    /// The step says how long to rest before the next.
    pub fn spawn(
        &mut self,
        name: &str,
        bell: &Arc<Bell>,
        mut step: impl FnMut() -> Result<Duration, StoreError> + Send + 'static,
    ) -> std::io::Result<()> {
        let is_stopping = self.is_stopping.clone();
        let own = bell.clone();
        let work = move || {
            loop {
                let heard = lock(&own.rings).for_all;
                if is_stopping.load(Ordering::SeqCst) {
                    break;
                }
                match step() {
                    Ok(Duration::ZERO) => {}
                    Ok(rest) => own.rest(heard, rest),
                    Err(error) => {
                        tracing::error!(%error, "work is put off");
                        std::thread::sleep(REST_AFTER_ERROR);
                    }
                }
            }
        };
        self.running.push((bell.clone(), std::thread::Builder::new().name(name.to_owned()).spawn(work)?));
        Ok(())
    }

    /// Lets each finish its step. It blocks.
    pub fn stop(self) {
        self.is_stopping.store(true, Ordering::SeqCst);
        self.running.iter().for_each(|(bell, _)| bell.ring());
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
    fn a_call_that_comes_while_every_worker_is_busy_is_not_lost() {
        let bell = Arc::new(Bell::default());
        let mut workers = Workers::default();
        let (step_began, steps) = std::sync::mpsc::channel();
        let own = bell.clone();
        let mut count = 0;
        let step = move || {
            count += 1;
            if count == 1 {
                own.call_one();
            }
            step_began.send(count).unwrap();
            Ok(Duration::from_secs(3600))
        };
        workers.spawn("test", &bell, step).unwrap();
        let next = || steps.recv_timeout(Duration::from_secs(60));
        assert_eq!([next(), next()], [Ok(1), Ok(2)]);
        workers.stop();
        assert_eq!(steps.try_iter().count(), 0, "one call is one step");
    }
}
