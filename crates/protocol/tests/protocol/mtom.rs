//! Multipart bodies.

use bytes::Bytes;
use fastrand::Rng;
use smev_protocol::soap::{HttpBody, ReadError};

use crate::random;

/// Parts made mostly of what a boundary is made of.
fn parts(random: &mut Rng) -> Vec<(String, Bytes)> {
    let pieces: [&[u8]; 6] = [b"\r\n", b"\n", b"\r", b"--", b"uuid:", b"\x00\xFF"];
    let mut parts = Vec::new();
    for number in 0..random.usize(..4) {
        let content: Vec<&[u8]> = (0..random.usize(..12)).map(|_| random.choice(pieces).unwrap()).collect();
        parts.push((format!("{number}@test"), content.concat().into()));
    }
    parts
}

#[test]
fn an_envelope_and_its_parts_are_read_back_byte_for_byte() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..500 {
        let envelope = random::text(random);
        let parts = parts(random);
        let unpacked = HttpBody::multipart(&envelope, &parts).unpack().unwrap();
        assert_eq!(unpacked.envelope, envelope);
        assert_eq!(unpacked.charset.unwrap(), "UTF-8");
        assert_eq!(unpacked.parts, parts.into_iter().collect());
    }
}

#[test]
fn a_body_that_is_cut_short_anywhere_is_refused() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..5 {
        let whole = HttpBody::multipart("<a/>", &parts(random));
        for length in 0..whole.body.len() - "\r\n".len() {
            let error = HttpBody { body: whole.body.slice(..length), ..whole.clone() }.unpack().err();
            assert!(matches!(error, Some(ReadError::NoBoundary | ReadError::NoClosingBoundary)), "{length}");
        }
    }
}
