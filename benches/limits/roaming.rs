//! Of a package that another operator posts.

use super::net::{DIRECT, Net};
use super::stranger::{Files, Stranger, id, invitation, message, package};
use super::{Limit, MIB, Outcome, capped, limit, timed};

/// For what a package has besides its one document.
const WRAPPING: usize = 32 << 10;

pub fn limits() -> Vec<Limit> {
    vec![
        limit("a package", 64 * MIB, 256 * MIB, |n| {
            let mut noise = vec![0; n];
            fastrand::Rng::with_seed(1).fill(&mut noise);
            post(&message(1, "Неформализованный", &noise, None))
        })
        .below(64 * MIB - WRAPPING),
        limit("a package unpacked", 256 * MIB, 1536 * MIB, |n| {
            post(&message(1, "Неформализованный", &vec![0; n], None))
        })
        .below(256 * MIB - WRAPPING),
        limit("files of a package", 100_000, 300_000, |n| {
            let mut files = invitation(1);
            files.extend((1..n as u32).map(|number| (format!("{}/{}.bin", id(1), id(number)), Vec::new())));
            post(&files)
        }),
    ]
}

fn post(files: &Files) -> Outcome {
    let net = Net::of(&[DIRECT]);
    let body = package("2AA", files);
    let _server = capped(net.start("2BB"));
    let stranger = Stranger::new(&net, "2AA", "2BB");
    timed(|| stranger.post(&id(1), &[], body))
}
