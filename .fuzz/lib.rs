//! The parsers of the two libraries, and those of the service compiled from its sources, so that they can be fuzzed.

#![allow(dead_code, unused_imports, reason = "only the service uses all of each module")]

pub mod trials;

#[path = "../src/intake"]
mod intake {
    mod mangling;
    pub mod marking;
    pub mod scans;
}

#[path = "../src/roaming"]
mod roaming {
    pub mod description;
    pub mod formats;
    pub mod package;
    pub mod particulars;
    pub mod receipts;

    /// Stand-ins for what is only needed in writing.
    fn new_name() -> String {
        String::new()
    }

    fn utc(_: i64) -> String {
        String::new()
    }
}

mod store {
    pub fn now() -> i64 {
        0
    }
}
