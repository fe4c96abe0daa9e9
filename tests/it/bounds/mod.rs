//! No caller, full disk or dead worker takes the service down. `benches/limits` has these loads at their full size.
//!
//! Only a debug build can be made to panic or hang, so the tests that need that are left out of any other.

mod disk;
mod fairness;
mod jobs;
mod memory;
mod workers;
