//! The parsers of the two libraries, and those of the service compiled from its sources, so that they can be fuzzed.

#![allow(dead_code, unused_imports, reason = "only the service uses all of each module")]

pub mod trials;

#[path = "../src/intake"]
mod intake {
    mod damage;
    mod footprint;
    pub mod marking;
    pub mod scans;
}

#[path = "../src/roaming"]
mod roaming {
    pub mod description;
    pub mod document_info;
    mod document_type;
    mod error;
    pub mod formats;
    pub mod package;
    pub mod receipts;

    /// A stand-in for the service's random ids.
    fn new_name() -> String {
        String::new()
    }
}
