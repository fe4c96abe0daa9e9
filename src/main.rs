//! `smev`: a SOAP service for Russia's interagency exchange, and a checker for the tax service's XML formats.
//! `docs/architecture.md` explains how the modules fit together.

mod access;
mod adapter;
mod app;
mod blocking;
mod cli;
mod config;
mod connectors;
mod durable;
mod exchange;
mod hex;
mod intake;
mod memory;
mod private;
mod roaming;
mod sandbox;
mod soapui;
mod store;
mod supervision;
mod sync;
mod watch;
mod web;
mod workers;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    memory::allocator::give_back_promptly();
    cli::main()
}
