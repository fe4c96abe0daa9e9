//! What a SMEV header says of an attached file: its hash and its signature.

use std::io::{self, Read};

use super::{Content, SignedData};
use crate::crypto::Signer;
use crate::crypto::algorithm::Algorithm;
use smev_formats::text::{Text, text};

pub enum Mismatch {
    /// Other bytes came than were sent.
    Hash(Text),
    Signature(Text),
}

/// A file's hash and its signature: the one that is `given`, which must hold, or else a new one.
pub fn describe(
    signer: &Signer,
    given: Option<&[u8]>,
    content: &mut dyn Read,
) -> io::Result<Result<[Vec<u8>; 2], Text>> {
    let signed = given.map(SignedData::read);
    let algorithm = signed.iter().flatten().find_map(SignedData::algorithm).unwrap_or(signer.algorithm());
    let digest = Algorithm::digests(&[algorithm], content)?.concat();
    let signature = match given.zip(signed) {
        Some((given, signed)) => signed
            .map_err(|problem| problem.message)
            .and_then(|signed| signed.vouch(&digest))
            .map(|()| given.to_vec()),
        None => super::sign::signed_data(signer, &digest, &[]),
    };
    Ok(signature.map(|signature| [digest, signature]))
}

/// Compares a file with whichever of the two its header has.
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
    let vouch = |signed: SignedData| signed.vouch(digests.first().map_or(&[], Vec::as_slice));
    let verdict = signed.map(|signed| signed.map_err(|problem| problem.message).and_then(vouch));
    Ok(verdict.unwrap_or(Ok(())).map_err(Mismatch::Signature))
}

impl SignedData {
    fn algorithm(&self) -> Option<Algorithm> {
        Algorithm::find(|names| self.signers.first().is_some_and(|info| info.digest_oid == names.digest_oid))
    }

    fn vouch(&self, digest: &[u8]) -> Result<(), Text> {
        let checks = self
            .verify("", Content::Digest(digest), None)
            .map_err(|error| Text::verbatim(error.to_string()))?;
        checks
            .into_iter()
            .flat_map(|check| check.problems)
            .next()
            .map_or(Ok(()), |problem| Err(problem.message))
    }
}
