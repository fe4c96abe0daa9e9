//! A list whose items may each be megabytes. They are read and written as JSON a few at a time.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::exchange::Service;
use crate::store::{Db, Page, StoreResult};

/// A piece ends with the item that brings it to this size.
const PIECE_BYTES: usize = 256 << 10;

/// Appends the JSON of the item with this index.
type WriteItem = dyn Fn(&Service, &mut Db, usize, &mut Vec<u8>) -> StoreResult<()> + Send + Sync;

pub struct JsonItems {
    service: Arc<Service>,
    left: Range<usize>,
    write: Arc<WriteItem>,
}

/// As a [`Page`].
pub struct JsonPage {
    pub items: JsonItems,
    pub total: i64,
    pub next: Option<i64>,
}

impl JsonItems {
    /// `rows` are small, and `view` loads all that is shown of one.
    pub(in crate::exchange) fn new<R: Send + Sync + 'static, V: Serialize>(
        service: &Arc<Service>,
        rows: Vec<R>,
        view: impl Fn(&Service, &mut Db, &R) -> StoreResult<V> + Send + Sync + 'static,
    ) -> Self {
        let left = 0..rows.len();
        let write = move |service: &Service, db: &mut Db, index: usize, out: &mut Vec<u8>| {
            Ok(serde_json::to_writer(out, &view(service, db, &rows[index])?)?)
        };
        Self { service: service.clone(), left, write: Arc::new(write) }
    }

    pub fn is_done(&self) -> bool {
        self.left.is_empty()
    }

    /// The next few items, with a comma before each but the list's first.
    pub async fn next_piece(&mut self) -> StoreResult<Vec<u8>> {
        let service = self.service.clone();
        let write = self.write.clone();
        let left = self.left.clone();
        let read = self.service.store.read(move |db| {
            let mut piece = Vec::new();
            let mut left = left.clone();
            while piece.len() < PIECE_BYTES
                && let Some(index) = left.next()
            {
                if index > 0 {
                    piece.push(b',');
                }
                write(&service, db, index, &mut piece)?;
            }
            Ok((piece, left))
        });
        let piece;
        (piece, self.left) = read.await?;
        Ok(piece)
    }
}

impl JsonPage {
    pub(in crate::exchange) fn new<R: Send + Sync + 'static, V: Serialize>(
        service: &Arc<Service>,
        Page { items, total, next }: Page<R>,
        view: impl Fn(&Service, &mut Db, &R) -> StoreResult<V> + Send + Sync + 'static,
    ) -> Self {
        Self { items: JsonItems::new(service, items, view), total, next }
    }
}
