//! The tests drive the built program as its users do: by its command line and over HTTP.

mod applications;
mod bounds;
mod check;
mod commands;
mod console;
mod documents;
mod guides;
mod hub;
mod intake;
mod operation;
mod outcome;
mod peers;
mod releases;
mod roaming;
mod security;
mod service;
mod signing;
mod support;
