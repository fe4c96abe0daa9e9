//! The service's log, on standard error. Lines are written in batches by a thread of their own,
//! so that a request waits neither for a slow reader nor for a system call.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use tracing_subscriber::filter::{LevelFilter, Targets, filter_fn};
use tracing_subscriber::prelude::*;

use crate::config::{Config, LogFormat};
use crate::sync::lock;

const INTERVAL: Duration = Duration::from_millis(50);
/// Lines that find this much waiting are dropped.
const MAX_WAITING_BYTES: usize = 4 << 20;

static WAITING: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Writes what is left when it is dropped.
pub struct Log;

struct Queue;

impl Log {
    pub fn start(config: &Config) -> anyhow::Result<Self> {
        let level = config.log_level()?;
        let is_json = config.log_format == LogFormat::Json;
        // Other crates' messages may quote what a client sent.
        let ours = Targets::new()
            .with_target("smev", level)
            .with_target("actix_server", level.min(LevelFilter::WARN));
        let lines = tracing_subscriber::fmt::layer().with_target(false).with_writer(|| Queue);
        let lines = if is_json {
            lines.json().flatten_event(true).with_span_list(false).boxed()
        } else {
            lines.with_ansi(io::stderr().is_terminal()).boxed()
        };
        // Spans carry only correlation ids, which are for machines.
        let spans = filter_fn(move |what| is_json || !what.is_span());
        tracing_subscriber::registry().with(lines).with(ours).with(spans).try_init()?;
        std::thread::Builder::new().name("log".to_owned()).spawn(|| {
            loop {
                std::thread::sleep(INTERVAL);
                flush();
            }
        })?;
        Ok(Self)
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        flush();
    }
}

impl Write for Queue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut waiting = lock(&WAITING);
        if waiting.len() < MAX_WAITING_BYTES {
            waiting.extend_from_slice(line);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn flush() {
    let mut out = io::stderr().lock();
    let lines = std::mem::take(&mut *lock(&WAITING));
    let _ = out.write_all(&lines);
}
