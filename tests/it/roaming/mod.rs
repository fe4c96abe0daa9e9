//! Roaming between instances of the service, and with an operator that the tests play themselves.

mod access;
mod commands;
mod console;
mod flow;
pub mod net;
mod processing;
mod repeats;
mod signatures;
mod storage;
pub mod stranger;
mod tools;
mod transport;
mod waiting;
