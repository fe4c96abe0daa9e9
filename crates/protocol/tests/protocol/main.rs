//! The library's tests. The random ones are seeded, so a failure repeats.

mod canonical;
mod cms;
mod messages;
mod mtom;
mod random;
mod support;
mod xmldsig;
