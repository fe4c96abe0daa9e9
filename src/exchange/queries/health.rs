//! What the probes and the metrics ask of the database.

use crate::exchange::Service;
use crate::store::{self, ExchangeState, StoreResult};

/// The states in which an exchange waits for something.
const QUEUE_STATES: [ExchangeState; 8] = {
    use ExchangeState::*;
    [Queued, Retrying, Sent, InProgress, Receiving, Waiting, Stuck, Failed]
};

/// One system's exchanges in one state, or the items in its inbox.
pub struct QueueSize {
    pub queue: &'static str,
    pub system: String,
    pub size: i64,
    pub oldest_at: Option<i64>,
}

impl Service {
    /// Succeeds if the database takes a write.
    pub async fn probe_database(&self) -> StoreResult<()> {
        self.store.write(store::health::probe).await
    }

    /// Lists every queue that holds something, and the empty queues of `systems` too.
    pub async fn queue_sizes(&self, systems: Vec<String>) -> StoreResult<Vec<QueueSize>> {
        let queues = self.store.read(|db| {
            let mut queues = vec![("inbox", store::inbox::sizes(db)?)];
            for state in QUEUE_STATES {
                queues.push((state.name(), store::exchanges::state_sizes(db, state)?));
            }
            Ok(queues)
        });
        let mut sizes = Vec::new();
        for (queue, rows) in queues.await? {
            for system in systems.iter().filter(|system| rows.iter().all(|(other, ..)| other != *system)) {
                sizes.push(QueueSize { queue, system: system.clone(), size: 0, oldest_at: None });
            }
            for (system, size, oldest_at) in rows {
                sizes.push(QueueSize { queue, system, size, oldest_at });
            }
        }
        Ok(sizes)
    }
}
