//! Watching the threads that the service cannot do without: its workers and the database's writers.
//!
//! Such a thread does its work in steps. A panic ends only the step, and the thread goes on to the next.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::sync::lock;

static THREADS: Mutex<Vec<Weak<Thread>>> = Mutex::new(Vec::new());

thread_local! {
    static THIS_THREAD: OnceCell<Arc<Thread>> = const { OnceCell::new() };
}

/// How the threads of one name are doing.
#[derive(Serialize)]
pub struct Health {
    pub name: &'static str,
    /// Since the start.
    pub panics: u64,
    /// One of them has been in a step, or has failed every step, for too long.
    pub is_stalled: bool,
}

pub struct Panicked;

struct Thread {
    name: &'static str,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// When the present step last got something done. `None` between steps.
    progress_at: Option<Instant>,
    failing_since: Option<Instant>,
    panics: u64,
}

/// Starts a thread that [`report`] knows of.
pub fn spawn(
    name: &'static str,
    work: impl FnOnce() + Send + 'static,
) -> std::io::Result<std::thread::JoinHandle<()>> {
    let thread = Arc::new(Thread { name, state: Mutex::default() });
    lock(&THREADS).push(Arc::downgrade(&thread));
    std::thread::Builder::new().name(name.to_owned()).spawn(move || {
        THIS_THREAD.with(|own| _ = own.set(thread));
        work();
    })
}

pub fn step<T>(work: impl FnOnce() -> T) -> Result<T, Panicked> {
    update(|state| state.progress_at = Some(Instant::now()));
    let result = catch_panic(|| {
        inject_fault();
        work()
    });
    update(|state| state.progress_at = None);
    result
}

/// For a part of a step that should fail by itself.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panicked> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        update(|state| state.panics += 1);
        Panicked
    })
}

/// Says that a long step is getting on. Every use of the database does.
pub fn note_progress() {
    update(|state| state.progress_at = state.progress_at.map(|_| Instant::now()));
}

pub fn note_success() {
    update(|state| state.failing_since = None);
}

pub fn note_failure() {
    update(|state| _ = state.failing_since.get_or_insert_with(Instant::now));
}

/// A thread counts as stalled after `patience`.
pub fn report(patience: Duration) -> Vec<Health> {
    let mut all = BTreeMap::new();
    for thread in lock(&THREADS).iter().filter_map(Weak::upgrade) {
        let name = thread.name;
        let health = all.entry(name).or_insert(Health { name, panics: 0, is_stalled: false });
        let state = lock(&thread.state);
        health.panics += state.panics;
        health.is_stalled |=
            [state.progress_at, state.failing_since].iter().flatten().any(|since| since.elapsed() > patience);
    }
    all.into_values().collect()
}

/// Has a panic logged by its place alone, since its message may quote a document.
pub fn log_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string);
        tracing::error!(thread = std::thread::current().name(), place, "a panic has ended a piece of work");
    }));
}

/// Does nothing on a thread that is not watched.
fn update(change: impl FnOnce(&mut State)) {
    THIS_THREAD.with(|own| own.get().map(|thread| change(&mut lock(&thread.state))));
}

/// For tests of a debug build. While the folder `SMEV_DEV_FAULTS` has a file NAME.panic or NAME.hang, each step of the
/// threads of that name does so.
fn inject_fault() {
    let folder = if cfg!(debug_assertions) { std::env::var_os("SMEV_DEV_FAULTS") } else { None };
    let Some(folder) = folder else { return };
    let path = std::path::Path::new(&folder).join(std::thread::current().name().unwrap_or("unnamed"));
    assert!(!path.with_extension("panic").exists(), "an injected panic");
    while path.with_extension("hang").exists() {
        std::thread::sleep(Duration::from_millis(10));
    }
}
