//! The migrations and the console are embedded by macros, which do not tell Cargo what they read.

fn main() {
    println!("cargo::rerun-if-changed=console");
    println!("cargo::rerun-if-changed=migrations");
}
