//! What was lately worked out from bytes that come with every message.

use std::sync::RwLock;

const MAX_KEPT: usize = 32;
const MAX_KEY_BYTES: usize = 16 << 10;

pub struct Memo<V>(RwLock<Vec<(Vec<u8>, V)>>);

impl<V: Clone> Memo<V> {
    pub const fn new() -> Self {
        Self(RwLock::new(Vec::new()))
    }

    /// What `work` gives must depend on `key` alone.
    pub fn recall(&self, key: &[u8], work: impl FnOnce() -> V) -> V {
        let find =
            |all: &[(Vec<u8>, V)]| all.iter().find(|(known, _)| known == key).map(|(_, value)| value.clone());
        self.0.read().ok().and_then(|all| find(&all)).unwrap_or_else(|| {
            let value = work();
            if let Some(mut all) = self.0.write().ok().filter(|_| key.len() <= MAX_KEY_BYTES) {
                all.truncate(MAX_KEPT - 1);
                all.insert(0, (key.to_vec(), value.clone()));
            }
            value
        })
    }
}
