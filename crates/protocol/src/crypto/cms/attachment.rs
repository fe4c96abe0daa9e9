//! What a SMEV header says of an attached file: its hash and its signature.

use std::io::{self, Read};

use super::{Content, SignedData};
use crate::crypto::algorithm::Algorithm;
use crate::crypto::{CryptoError, Problem, Signer};
use smev_formats::text::{Text, text};

pub struct HashAndSignature {
    pub hash: Vec<u8>,
    pub signature: Vec<u8>,
}

#[derive(Debug)]
pub enum Mismatch {
    /// The bytes that arrived are not those that were sent.
    Hash(Text),
    Signature(Text),
}

/// Hashes a file and signs it. If a signature is `given`, that one is verified and kept instead.
pub fn describe(
    signer: &Signer,
    given: Option<&[u8]>,
    content: &mut dyn Read,
) -> io::Result<Result<HashAndSignature, CryptoError>> {
    let signed = given.map(SignedData::read);
    let algorithm = signed.iter().flatten().find_map(SignedData::algorithm).unwrap_or(signer.algorithm());
    let hash = Algorithm::digests(&[algorithm], content)?.concat();
    let signature = match given.zip(signed) {
        Some((given, signed)) => match signed.and_then(|signed| signed.verify_digest(&hash)) {
            Ok(()) => Ok(given.to_vec()),
            Err(problem) => Err(CryptoError(problem.message)),
        },
        None => super::sign::signed_data(signer, &hash, &[]),
    };
    Ok(signature.map(|signature| HashAndSignature { hash, signature }))
}

/// Compares a file with the hash and the signature in its header, either of which may be absent.
pub fn compare(
    hash: Option<&[u8]>,
    signature: Option<&[u8]>,
    content: &mut dyn Read,
) -> io::Result<Result<(), Mismatch>> {
    let signed = signature.map(SignedData::read);
    // Without a signature, nothing names the hash's algorithm.
    let algorithms = match signed.iter().flatten().find_map(SignedData::algorithm) {
        Some(algorithm) => vec![algorithm],
        None if hash.is_none() => Vec::new(),
        None if hash.is_some_and(|hash| hash.len() == 64) => vec![Algorithm::Gost512],
        None => vec![Algorithm::Gost256, Algorithm::Gost2001],
    };
    let digests = Algorithm::digests(&algorithms, content)?;
    if hash.is_some_and(|hash| digests.iter().all(|digest| digest != hash)) {
        return Ok(Err(Mismatch::Hash(text!(
            "Хеш файла не тот, что в заголовке (Hash).",
            "The file's hash is not the one in its header (Hash)."
        ))));
    }
    let Some(signed) = signed else { return Ok(Ok(())) };
    let digest = digests.first().map_or(&[][..], Vec::as_slice);
    let verdict = signed.and_then(|signed| signed.verify_digest(digest));
    Ok(verdict.map_err(|problem| Mismatch::Signature(problem.message)))
}

impl SignedData {
    fn algorithm(&self) -> Option<Algorithm> {
        Algorithm::find(|names| self.signers.first().is_some_and(|info| info.digest_oid == names.digest_oid))
    }

    fn verify_digest(&self, digest: &[u8]) -> Result<(), Problem> {
        let reports = self.verify("", Content::Digest(digest), None)?;
        reports.into_iter().flat_map(|report| report.problems).next().map_or(Ok(()), Err)
    }
}
