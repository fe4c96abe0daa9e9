//! Checking each signer of a SignedData.

use std::io::{self, Read};

use super::read::{SignedData, SignerInfo};
use crate::crypto::algorithm::Algorithm;
use crate::crypto::check::check_value;
use crate::crypto::{Check, Problem, Step, Trust};
use smev_formats::text::text;

/// What is signed, as far as it is at hand.
pub enum Content<'a> {
    Bytes(&'a mut dyn Read),
    /// Of a file that travels apart.
    Digest(&'a [u8]),
    Absent,
}

impl SignedData {
    /// `name` says what the content is.
    pub fn verify(&self, name: &str, content: Content<'_>, trust: Option<&Trust>) -> io::Result<Vec<Check>> {
        let algorithm = |info: &SignerInfo| Algorithm::find(|names| names.digest_oid == info.digest_oid);
        let mut algorithms: Vec<_> = self.signers.iter().filter_map(algorithm).collect();
        algorithms.sort_by_key(|&algorithm| algorithm as u8);
        algorithms.dedup();
        let digests = match content {
            Content::Bytes(input) => Algorithm::digests(&algorithms, input)?,
            Content::Digest(digest) => vec![digest.to_vec(); algorithms.len()],
            Content::Absent => Vec::new(),
        };
        let check = |info: &SignerInfo| {
            let digest = algorithms.iter().zip(&digests).find(|(each, _)| Some(**each) == algorithm(info));
            let mut check = Check { role: "CMS", signed: name.to_owned(), ..Check::default() };
            let result = self.check(info, digest.map(|(_, digest)| &digest[..]), trust, &mut check);
            check.problems.extend(result.err());
            check
        };
        Ok(self.signers.iter().map(check).collect())
    }

    fn check(
        &self,
        info: &SignerInfo,
        digest: Option<&[u8]>,
        trust: Option<&Trust>,
        check: &mut Check,
    ) -> Result<(), Problem> {
        let signer =
            info.certificate.and_then(|index| self.certificates.get(index)).ok_or_else(|| Problem {
                step: Step::Certificate,
                cause: "no-certificate",
                message: text!(
                    "В подписи нет читаемого сертификата подписанта.",
                    "The signature has no readable certificate of its signer."
                ),
            })?;
        let key = check.take_signer(signer.clone().into(), &self.certificates, trust)?;
        let names = key.algorithm.names();
        if info.digest_oid != names.digest_oid {
            return Err(Problem::algorithm("digestAlgorithm", &info.digest_oid, names.digest_oid));
        }
        if ![names.key_oid, names.signature_oid].contains(&&*info.signature_oid) {
            return Err(Problem::algorithm("signatureAlgorithm", &info.signature_oid, names.key_oid));
        }
        let changed = || {
            (
                "changed",
                text!(
                    "Подписано другое содержимое: это не тот файл, или его изменили после подписания. Достаточно пересохранить его в другой кодировке или с другими концами строк.",
                    "Other content was signed: this is another file, or it was changed after signing. Saving it with another encoding or other line ends is enough."
                ),
            )
        };
        let Some(attributes) = &info.attributes else {
            let message = text!(
                "В подписи нет подписанных атрибутов contentType и messageDigest, которых требует СМЭВ.",
                "The signature lacks the signed attributes contentType and messageDigest, which SMEV requires."
            );
            let digest = digest.ok_or_else(|| Problem::structure("attributes", message.clone()))?;
            check.notes.push(message);
            check.record(
                Step::Value,
                check_value(&key, digest, &info.value).map_err(|slip| slip.unwrap_or_else(changed)),
            );
            check.passed.extend(check.passed.contains(&Step::Value).then_some(Step::Digest));
            return Ok(());
        };
        (check.signed_at, check.signed_info) = (attributes.time, Some(attributes.signed.clone()));
        if attributes.content_type.as_ref() != Some(&self.content_type) || attributes.digest.is_none() {
            return Err(Problem::structure(
                "attributes",
                text!(
                    "Среди подписанных атрибутов должны быть один messageDigest и один contentType, равный типу содержимого.",
                    "The signed attributes must have one messageDigest, and one contentType that is the content's."
                ),
            ));
        }
        if digest.is_some() {
            check.record(
                Step::Digest,
                if digest == attributes.digest.as_deref() { Ok(()) } else { Err(changed()) },
            );
        }
        let mismatch = || {
            (
                "mismatch",
                text!(
                    "Значение подписи не подходит к сертификату: подписали другим ключом, или подпись повреждена.",
                    "The signature's value does not fit the certificate: another key signed, or the signature is damaged."
                ),
            )
        };
        let result = check_value(&key, &key.algorithm.digest(&attributes.signed), &info.value);
        check.record(Step::Value, result.map_err(|slip| slip.unwrap_or_else(mismatch)));
        Ok(())
    }
}
