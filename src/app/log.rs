//! The service's log, on standard error. A thread of tracing-appender writes the lines, so that a request never waits
//! for a slow reader.
//!
//! The library limits its queue by lines, and at exit abandons whatever takes over a second to write. This module counts
//! the queued bytes, which limits the memory and shows when the last line is out.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use tracing_appender::non_blocking::{NonBlocking, NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::filter::{LevelFilter, Targets, filter_fn};
use tracing_subscriber::prelude::*;

use crate::config::{Config, LogFormat};

/// While this much is queued, new lines are dropped.
const MAX_QUEUED_BYTES: usize = 4 << 20;
/// A line's time and level alone are longer, so the limit in bytes is reached before the library's limit in lines.
const MIN_LINE_BYTES: usize = 32;

/// Dropping the log waits until every queued line is written.
pub struct Log {
    queue: Queue,
    _worker: WorkerGuard,
}

#[derive(Clone)]
struct Queue {
    lines: NonBlocking,
    queued_bytes: Arc<AtomicUsize>,
}

struct Output<W> {
    writer: W,
    queued_bytes: Arc<AtomicUsize>,
}

impl Log {
    pub fn start(config: &Config) -> anyhow::Result<Self> {
        let level = config.log_level()?;
        let is_json = config.log_format == LogFormat::Json;
        // Other crates' messages may quote what a client sent.
        let ours = Targets::new()
            .with_target("smev", level)
            .with_target("actix_server", level.min(LevelFilter::WARN));
        let log = Self::writing_to(io::stderr());
        let queue = log.queue.clone();
        let lines = tracing_subscriber::fmt::layer().with_target(false).with_writer(move || queue.clone());
        let lines = if is_json {
            lines.json().flatten_event(true).with_span_list(false).boxed()
        } else {
            lines.with_ansi(io::stderr().is_terminal()).boxed()
        };
        // Spans carry only correlation ids, which are for machines.
        let spans = filter_fn(move |what| is_json || !what.is_span());
        tracing_subscriber::registry().with(lines).with(ours).with(spans).try_init()?;
        Ok(log)
    }

    fn writing_to(writer: impl Write + Send + 'static) -> Self {
        let queued_bytes = Arc::<AtomicUsize>::default();
        let (lines, worker) = NonBlockingBuilder::default()
            .buffered_lines_limit(MAX_QUEUED_BYTES / MIN_LINE_BYTES)
            .lossy(false)
            .thread_name("log")
            .finish(Output { writer, queued_bytes: queued_bytes.clone() });
        Self { queue: Queue { lines, queued_bytes }, _worker: worker }
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        while self.queue.queued_bytes.load(Ordering::SeqCst) > 0 {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Write for Queue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        if self.queued_bytes.load(Ordering::SeqCst) < MAX_QUEUED_BYTES {
            self.queued_bytes.fetch_add(line.len(), Ordering::SeqCst);
            // This fails only once the log has been dropped.
            let _ = self.lines.write_all(line);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<W: Write> Write for Output<W> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        // There is nowhere to report a failure of the log itself.
        let _ = self.writer.write_all(line);
        self.queued_bytes.fetch_sub(line.len(), Ordering::SeqCst);
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blocked_log_holds_nobody_up_and_what_it_queued_is_written_before_the_exit() {
        let (mut reader, writer) = io::pipe().unwrap();
        let mut log = Log::writing_to(writer);
        for _ in 0..3 * MAX_QUEUED_BYTES / 64 {
            log.queue.write_all(&[b'x'; 64]).unwrap();
        }
        let queued_bytes = log.queue.queued_bytes.clone();
        let reading = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(1500));
            io::copy(&mut reader, &mut io::sink()).unwrap() as usize
        });
        drop(log);
        assert_eq!(queued_bytes.load(Ordering::SeqCst), 0);
        assert!((MAX_QUEUED_BYTES..2 * MAX_QUEUED_BYTES).contains(&reading.join().unwrap()));
    }
}
