//! `smev`: a SOAP service for Russia's interagency exchange, and a checker for the tax service's XML formats.
//! `docs/architecture.md` explains how the modules fit together.

mod access;
mod adapter;
mod cli;
mod config;
mod connectors;
mod crypto;
mod documents;
mod durable;
mod exchange;
mod guid;
mod intake;
mod private;
mod protocol;
mod roaming;
mod sandbox;
mod schema;
mod soap;
mod soapui;
mod store;
mod sync;
mod text;
mod web;
mod xml;

/// It serves OpenSSL and SQLite too. It hands a freed block out again first, which suits many threads with short turns.
#[cfg(unix)]
#[global_allocator]
static ALLOCATOR: tikv_jemallocator::Jemalloc = tikv_jemallocator::Jemalloc;

fn main() -> std::process::ExitCode {
    // Huge pages would multiply the memory of a small heap.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    cli::main()
}
