//! Renewing the leases of the jobs that this node's workers are busy with. If the node dies, or loses the database,
//! the leases run out and the jobs fall due again.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::store::leases::{self, Lease};
use crate::store::{Store, StoreResult};
use crate::sync::lock;

pub struct Leases {
    /// How long a lease lasts unless it is renewed.
    pub term: Duration,
    /// By token: the lease, and since when it is held.
    held: Mutex<HashMap<i64, (Lease, Instant)>>,
}

/// The lease is renewed until this is dropped.
pub struct Renewal<'l> {
    leases: &'l Leases,
    token: i64,
}

impl Leases {
    pub fn new(term: Duration) -> Self {
        Self { term, held: Mutex::default() }
    }

    pub fn keep_renewing(&self, lease: Lease) -> Renewal<'_> {
        lock(&self.held).insert(lease.token, (lease, Instant::now()));
        Renewal { leases: self, token: lease.token }
    }

    /// One step of the worker that renews the leases.
    pub fn renew(&self, store: &Store) -> StoreResult<Duration> {
        let term = self.term;
        let interval = term / 4;
        let held: Vec<_> = lock(&self.held).values().copied().collect();
        for (lease, since) in held {
            if since.elapsed() > interval {
                store.write_now(move |db| leases::renew(db, lease, term))?;
            }
        }
        Ok(interval)
    }
}

impl Drop for Renewal<'_> {
    fn drop(&mut self) {
        lock(&self.leases.held).remove(&self.token);
    }
}
