//! One pass over a document, in constant memory, refusing anything that is not well-formed.

use std::io::Read;
use std::sync::mpsc;
use std::thread;

use super::nesting::Nesting;
use super::tokens::{Batch, Tokenizer};
use super::{EncodingInfo, Flow, Visitor};

/// Each early batch is one chunk of input, so a visitor that wants only the first tags reads little more.
const BATCH_BYTES: usize = 1;
/// A document shorter than this many batches, about a megabyte, is not worth a thread.
const BATCHES_BEFORE_THREAD: usize = 16;
/// Later batches are large, so that the two threads seldom wake each other.
const BATCH_BYTES_AHEAD: usize = 256 << 10;
const BATCHES_AHEAD: usize = 2;

/// Reads a whole document. `charset` is what the transport said, which outranks the declaration.
/// A long document is decoded and cut into tokens on a second thread, ahead of the visitor.
pub fn read(
    input: impl Read + Send,
    charset: Option<&str>,
    visitor: &mut impl Visitor,
) -> (EncodingInfo, Flow) {
    let mut tokenizer = Tokenizer::new(input, charset);
    let mut nesting = Nesting::default();
    let mut batch = Batch::default();
    let mut count = 0;
    let result = loop {
        count += 1;
        if count == BATCHES_BEFORE_THREAD
            && let Some(result) = read_ahead(&mut tokenizer, |batch| nesting.visit(batch, visitor))
        {
            break result;
        }
        tokenizer.fill(&mut batch, BATCH_BYTES);
        if let Some(result) = nesting.visit(&batch, visitor) {
            break result;
        }
    };
    (tokenizer.source.encoding_info, result)
}

/// Visits batches until `visit` gives a result. `None` if no thread could be started.
fn read_ahead(
    tokenizer: &mut Tokenizer<impl Read + Send>,
    mut visit: impl FnMut(&Batch) -> Option<Flow>,
) -> Option<Flow> {
    thread::scope(|scope| {
        let (send_full, full) = mpsc::sync_channel(BATCHES_AHEAD);
        let (send_spent, spent) = mpsc::channel();
        let work = move || {
            loop {
                let mut batch: Batch = spent.try_recv().unwrap_or_default();
                tokenizer.fill(&mut batch, BATCH_BYTES_AHEAD);
                let is_last = batch.end.is_some();
                if send_full.send(batch).is_err() || is_last {
                    break;
                }
            }
        };
        thread::Builder::new().spawn_scoped(scope, work).ok()?;
        full.into_iter().find_map(|batch| {
            let result = visit(&batch);
            // Sending fails after the last batch, since the other thread has ended.
            let _ = send_spent.send(batch);
            result
        })
    })
}
