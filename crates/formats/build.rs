//! The definitions are embedded by a macro, which does not tell Cargo what it reads.

fn main() {
    println!("cargo::rerun-if-changed=../../formats");
}
