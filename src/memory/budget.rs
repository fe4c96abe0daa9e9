//! The process's budget, and the shares that are taken from it.

use std::sync::{Arc, Condvar, Mutex};
use std::time::Instant;

use tokio::sync::Notify;

use crate::sync::lock;

/// The budget has three parts, so that neither large work nor slow clients can keep a small request waiting.
pub struct Budget {
    bytes: u64,
    /// What one job may hold, though it is more than any share.
    pub(super) job_bytes: u64,
    /// Indexed by [`Part`].
    taken: Mutex<[u64; 3]>,
    /// Both say that something has been given back: one to threads, and one to tasks.
    freed: Condvar,
    freed_async: Notify,
}

/// Some bytes of the budget. They are given back when this is dropped.
pub struct Share {
    budget: Arc<Budget>,
    part: Part,
    bytes: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    SmallWork,
    LargeWork,
    /// Bytes that wait for the network: a body that is coming, or a reply that is leaving.
    Transit,
}

impl Budget {
    pub fn new(bytes: u64, job_bytes: u64) -> Arc<Self> {
        Arc::new(Self {
            bytes,
            job_bytes,
            taken: Mutex::default(),
            freed: Condvar::new(),
            freed_async: Notify::new(),
        })
    }

    pub fn taken(&self) -> u64 {
        lock(&self.taken).iter().sum()
    }

    fn size_of(&self, part: Part) -> u64 {
        match part {
            Part::SmallWork | Part::Transit => self.bytes / 8,
            Part::LargeWork => self.bytes / 8 * 6,
        }
    }

    /// A share is at most five sixths of its part. So the largest jobs run one at a time, whatever they need, and work of
    /// middling size still fits beside one.
    fn place_for(&self, bytes: u64) -> (Part, u64) {
        let part =
            if bytes <= self.size_of(Part::SmallWork) / 16 { Part::SmallWork } else { Part::LargeWork };
        (part, bytes.min(self.size_of(part) / 6 * 5))
    }

    /// Waits until a new share of this size would fit beside `held`'s own bytes, or until the deadline.
    pub(super) fn wait_for_room(&self, held: Held, bytes: u64, deadline: Instant) {
        let (part, bytes) = self.place_for(bytes);
        let is_short = |taken: &mut [u64; 3]| !self.fits(taken, held, part, bytes);
        let longest = deadline.saturating_duration_since(Instant::now());
        drop(self.freed.wait_timeout_while(lock(&self.taken), longest, is_short));
    }

    /// Ready once something has been given back since this call.
    pub(super) fn next_freed(&self) -> impl Future<Output = ()> {
        self.freed_async.notified()
    }

    fn fits(&self, taken: &[u64; 3], Held(own_part, own_bytes): Held, part: Part, bytes: u64) -> bool {
        let own = if own_part == part { own_bytes } else { 0 };
        taken[part as usize].saturating_sub(own) + bytes <= self.size_of(part)
    }
}

/// What a share holds at one moment.
#[derive(Clone, Copy)]
pub(super) struct Held(Part, u64);

impl Held {
    pub fn is_large(self) -> bool {
        self.0 == Part::LargeWork
    }
}

impl Share {
    pub fn empty(budget: &Arc<Budget>) -> Self {
        Self { budget: budget.clone(), part: Part::SmallWork, bytes: 0 }
    }

    /// Makes this a share for so many bytes of a body or a reply, if there is room.
    pub fn try_keep_in_transit(&mut self, bytes: u64) -> bool {
        self.try_move(Part::Transit, bytes)
    }

    pub(super) fn held(&self) -> Held {
        Held(self.part, self.bytes)
    }

    /// Makes this a share for work of at least this size, if there is room.
    pub(super) fn try_grow(&mut self, bytes: u64) -> bool {
        let (part, bytes) = self.budget.place_for(bytes);
        bytes <= self.bytes || self.try_move(part, bytes)
    }

    pub(super) fn shrink(&mut self, bytes: u64) {
        let (part, bytes) = self.budget.place_for(bytes);
        if bytes < self.bytes && !self.try_move(part, bytes) {
            self.try_move(self.part, bytes);
        }
    }

    fn try_move(&mut self, part: Part, bytes: u64) -> bool {
        let budget = &self.budget;
        let mut taken = lock(&budget.taken);
        if !budget.fits(&taken, self.held(), part, bytes) {
            return false;
        }
        taken[self.part as usize] -= self.bytes;
        taken[part as usize] += bytes;
        drop(taken);
        if self.bytes > 0 && (bytes < self.bytes || part != self.part) {
            budget.freed.notify_all();
            budget.freed_async.notify_waiters();
        }
        self.part = part;
        self.bytes = bytes;
        true
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if self.bytes > 0 {
            self.try_move(self.part, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_part_is_ever_overdrawn_and_all_comes_back() {
        let budget = Budget::new(1280, 1280);
        let mut random = fastrand::Rng::with_seed(1);
        let mut shares: Vec<_> = (0..40).map(|_| Share::empty(&budget)).collect();
        for _ in 0..5000 {
            let bytes = if random.bool() { random.u64(..12) } else { random.u64(..1200) };
            let share = &mut shares[random.usize(..40)];
            match random.u8(..4) {
                0 => share.shrink(bytes),
                1 => *share = Share::empty(&budget),
                _ => _ = share.try_grow(bytes),
            }
            let [small, large, _] = *lock(&budget.taken);
            assert!(small <= 160 && large <= 960);
            assert_eq!(small + large, shares.iter().map(|share| share.bytes).sum::<u64>());
        }
        drop(shares);
        assert_eq!(budget.taken(), 0);
    }

    #[test]
    fn work_larger_than_the_budget_leaves_room_for_smaller_work_and_for_replies() {
        let budget = Budget::new(1280, 1280);
        let mut huge = Share::empty(&budget);
        assert!(huge.try_grow(u64::MAX));
        assert!(!Share::empty(&budget).try_grow(161));
        let mut middling = Share::empty(&budget);
        assert!(middling.try_grow(160));
        assert!(!Share::empty(&budget).try_grow(11));
        assert!(Share::empty(&budget).try_grow(10));
        let mut reply = Share::empty(&budget);
        assert!(reply.try_keep_in_transit(160));
        assert!(!Share::empty(&budget).try_keep_in_transit(1));
    }
}
