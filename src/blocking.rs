//! Running work that blocks, off the async workers.

use crate::memory;
use crate::supervision::Panicked;

/// The work keeps its caller's account of memory, and its span in the log.
pub async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Panicked> {
    let span = tracing::Span::current();
    let work = memory::inherit(move || span.in_scope(work));
    tokio::task::spawn_blocking(work).await.map_err(|_| Panicked)
}
