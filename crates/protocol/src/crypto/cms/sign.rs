//! Making a SignedData as the hub expects it: one signer, its certificate, and three signed attributes.

use std::io::Read;

use super::{CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNING_TIME};
use crate::crypto::algorithm::Algorithm;
use crate::crypto::der::{self, FIRST_CONTEXT, INTEGER, OCTET_STRING, SET, oid, sequence, write};
use crate::crypto::pkcs7::SIGNED_DATA;
use crate::crypto::{CryptoError, Signer};

const NULL: [u8; 2] = [5, 0];

pub fn detached(signer: &Signer, content: &mut dyn Read) -> Result<Vec<u8>, CryptoError> {
    let digests = Algorithm::digests(&[signer.algorithm()], content)?;
    signed_data(signer, &digests.concat(), &[])
}

pub fn attached(signer: &Signer, content: &[u8]) -> Result<Vec<u8>, CryptoError> {
    signed_data(
        signer,
        &signer.algorithm().digest(content),
        &write(FIRST_CONTEXT, &[&write(OCTET_STRING, &[content])]),
    )
}

pub(super) fn signed_data(signer: &Signer, digest: &[u8], content: &[u8]) -> Result<Vec<u8>, CryptoError> {
    let names = signer.algorithm().names();
    let certificate = &signer.certificate;
    let version = write(INTEGER, &[&[1]]);
    let attribute = |name: &'static str, value: &[u8]| sequence(&[&oid(name), &write(SET, &[value])]);
    // DER sorts a SET, which for these three attributes means by length.
    let attributes = [
        attribute(CONTENT_TYPE, &oid(DATA)),
        attribute(SIGNING_TIME, &der::time(chrono::Utc::now())),
        attribute(MESSAGE_DIGEST, &write(OCTET_STRING, &[digest])),
    ]
    .concat();
    let hash = sequence(&[&oid(names.digest_oid), &NULL]);
    let info = sequence(&[
        &version,
        &sequence(&[&certificate.issuer.name, &write(INTEGER, &[&certificate.serial])]),
        &hash,
        &write(FIRST_CONTEXT, &[&attributes]),
        // Captured signatures name the key's algorithm here, not that of the signature with its hash.
        &sequence(&[&oid(names.key_oid), &NULL]),
        &write(OCTET_STRING, &[&signer.sign(&write(SET, &[&attributes]))?]),
    ]);
    let body = sequence(&[
        &version,
        &write(SET, &[&hash]),
        &sequence(&[&oid(DATA), content]),
        &write(FIRST_CONTEXT, &[&certificate.der]),
        &write(SET, &[&info]),
    ]);
    Ok(sequence(&[&oid(SIGNED_DATA), &write(FIRST_CONTEXT, &[&body])]))
}
