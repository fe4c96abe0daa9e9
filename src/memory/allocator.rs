//! The C library's allocator keeps what each thread has freed for that thread. Large work moves from thread to thread, so
//! the process would grow far past its budget. mimalloc gives freed memory back to the system.

use mimalloc::sys::{mi_option_arena_purge_immediate_size, mi_option_purge_delay};

/// By default it waits a second, in which a few more large bodies have come.
const PURGE_DELAY_MILLIS: std::ffi::c_long = 10;
/// A block of this size or more goes back at once.
const LARGE_BLOCK_KIB: std::ffi::c_long = 1024;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pub fn give_back_promptly() {
    mimalloc::option_set(mi_option_purge_delay, PURGE_DELAY_MILLIS);
    mimalloc::option_set(mi_option_arena_purge_immediate_size, LARGE_BLOCK_KIB);
}
