//! CMS signatures of files and attachments.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use fastrand::Rng;
use smev_protocol::crypto::cms::{self, Content, Mismatch, SignedData};
use smev_protocol::crypto::{Cause, PARAMETER_SETS, Step};

use crate::random;
use crate::support::{KEYS, Keys};

fn detached(file: &[u8]) -> Vec<u8> {
    cms::detached(&KEYS.signer, &mut &*file).unwrap()
}

fn with_a_bit_flipped(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut changed = bytes.to_vec();
    match bytes.len() {
        0 => changed.push(0),
        length => changed[random.usize(..length)] ^= 1 << random.u8(..8),
    }
    changed
}

#[test]
fn a_random_file_verifies_with_every_parameter_set_until_it_is_changed() {
    let random = &mut Rng::with_seed(1);
    for set in &PARAMETER_SETS {
        let keys = Keys::new(set);
        for max_length in [0, 200, 70_000] {
            let file = random::bytes(random, max_length);
            let attached = cms::attached(&keys.signer, &file).unwrap();
            let detached = cms::detached(&keys.signer, &mut &file[..]).unwrap();
            for (der, content) in [(attached, Some(&file)), (detached, None)] {
                let base64 = BASE64_STANDARD.encode(&der);
                assert_eq!(cms::der_of(base64.as_bytes()), der);
                let data = SignedData::read(base64.as_bytes()).unwrap();
                assert_eq!(data.content.as_ref(), content);
                let verify =
                    |mut file: &[u8]| data.verify("", Content::Bytes(&mut file), Some(&keys.trust)).unwrap();
                assert!(verify(&file)[0].is_valid());
                assert_eq!(verify(&with_a_bit_flipped(&file, random))[0].problems[0].cause, Cause::Changed);
            }
        }
    }
}

#[test]
fn an_attachment_matches_its_header_until_it_is_changed() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..20 {
        let file = random::bytes(random, 500);
        let changed = with_a_bit_flipped(&file, random);
        let header = cms::describe(&KEYS.signer, None, &mut &file[..]).unwrap().unwrap();
        let hash = Some(&header.hash[..]);
        let signature = Some(&header.signature[..]);
        let compare = |hash, signature, mut file: &[u8]| cms::compare(hash, signature, &mut file).unwrap();
        assert!(compare(hash, signature, &file).is_ok() && compare(hash, None, &file).is_ok());
        assert!(matches!(compare(hash, signature, &changed), Err(Mismatch::Hash(_))));
        assert!(matches!(compare(None, signature, &changed), Err(Mismatch::Signature(_))));
        let with_given = |mut file: &[u8]| cms::describe(&KEYS.signer, signature, &mut file).unwrap();
        assert_eq!(with_given(&file).unwrap().signature, header.signature);
        assert!(with_given(&changed).is_err());
    }
}

#[test]
fn a_signature_that_was_encoded_twice_is_called_so() {
    let once = BASE64_STANDARD.encode(detached(b"file")) + "\n";
    let pem = format!("-----BEGIN CMS-----\n{once}-----END CMS-----\n");
    for (inner, cause) in [(&*once, "encoded-twice"), (&pem, "encoded-twice"), ("AAAA", "malformed")] {
        let problem = SignedData::read(BASE64_STANDARD.encode(inner).as_bytes()).err().unwrap();
        assert_eq!(problem.step, Step::Structure);
        assert_eq!(serde_json::to_value(problem.cause).unwrap(), cause);
    }
}

#[test]
fn a_signature_names_the_algorithms_that_the_hub_expects() {
    let der = detached(b"file");
    let identifier = |group: u8, number: u8| [0x30, 12, 6, 8, 0x2A, 0x85, 3, 7, 1, 1, group, number, 5, 0];
    assert_eq!(memchr::memmem::find_iter(&der, &identifier(2, 2)).count(), 2);
    assert_eq!(der[der.len() - 80..][..14], identifier(1, 1));
}
