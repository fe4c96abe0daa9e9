//! What threads need to work side by side.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What these mutexes guard is whole at every moment, so a panic elsewhere does not spoil it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
