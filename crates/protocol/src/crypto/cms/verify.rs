//! Checking each signer of a SignedData.

use std::io::{self, Read};

use super::read::{SignedData, SignerInfo};
use crate::crypto::algorithm::Algorithm;
use crate::crypto::report::check_value;
use crate::crypto::{Cause, Problem, Role, SignatureReport, Step, Trust};
use smev_formats::text::text;

/// What is signed, as far as it is at hand.
pub enum Content<'a> {
    Bytes(&'a mut dyn Read),
    /// The digest of a file that travels apart.
    Digest(&'a [u8]),
    Absent,
}

impl SignedData {
    /// Gives a report for each signer. `name` is what the reports call the content.
    pub fn verify(
        &self,
        name: &str,
        content: Content<'_>,
        trust: Option<&Trust>,
    ) -> io::Result<Vec<SignatureReport>> {
        let algorithm = |info: &SignerInfo| Algorithm::find(|names| names.digest_oid == info.digest_oid);
        let mut algorithms: Vec<_> = self.signers.iter().filter_map(algorithm).collect();
        algorithms.sort_by_key(|&algorithm| algorithm as u8);
        algorithms.dedup();
        let digests = match content {
            Content::Bytes(input) => Algorithm::digests(&algorithms, input)?,
            Content::Digest(digest) => vec![digest.to_vec(); algorithms.len()],
            Content::Absent => Vec::new(),
        };
        let mut reports = Vec::new();
        for info in &self.signers {
            let digest = algorithms.iter().zip(&digests).find(|(each, _)| Some(**each) == algorithm(info));
            let mut report = SignatureReport::new(Role::Cms, name, None);
            let result = self.check(info, digest.map(|(_, digest)| &digest[..]), trust, &mut report);
            report.problems.extend(result.err());
            reports.push(report);
        }
        Ok(reports)
    }

    fn check(
        &self,
        info: &SignerInfo,
        digest: Option<&[u8]>,
        trust: Option<&Trust>,
        report: &mut SignatureReport,
    ) -> Result<(), Problem> {
        let signer = info.certificate.and_then(|index| self.certificates.get(index)).ok_or_else(|| {
            Cause::NoCertificate.problem(text!(
                "В подписи нет читаемого сертификата подписанта.",
                "The signature has no readable certificate of its signer."
            ))
        })?;
        let key = report.check_signer(signer, &self.certificates, trust)?;
        let names = key.algorithm.names();
        if info.digest_oid != names.digest_oid {
            return Err(Problem::algorithm("digestAlgorithm", &info.digest_oid, names.digest_oid));
        }
        if ![names.key_oid, names.signature_oid].contains(&&*info.signature_oid) {
            return Err(Problem::algorithm("signatureAlgorithm", &info.signature_oid, names.key_oid));
        }
        let Some(attributes) = &info.attributes else {
            let message = text!(
                "В подписи нет подписанных атрибутов contentType и messageDigest, которых требует СМЭВ.",
                "The signature lacks the signed attributes contentType and messageDigest, which SMEV requires."
            );
            let digest = digest.ok_or_else(|| Cause::Attributes.problem(message.clone()))?;
            report.notes.push(message);
            report.record(Step::Value, check_value(&key, digest, &info.value, || changed().at(Step::Value)));
            if report.passed.contains(&Step::Value) {
                report.passed.push(Step::Digest);
            }
            return Ok(());
        };
        report.signed_at = attributes.time;
        report.signed_info = Some(attributes.signed.clone());
        if attributes.content_type.as_ref() != Some(&self.content_type) || attributes.digest.is_none() {
            return Err(Cause::Attributes.problem(text!(
                "Среди подписанных атрибутов должны быть один messageDigest и один contentType, равный типу содержимого.",
                "The signed attributes must have one messageDigest, and one contentType that is the content's."
            )));
        }
        match digest {
            Some(_) if digest == attributes.digest.as_deref() => report.passed.push(Step::Digest),
            Some(_) => report.problems.push(changed()),
            None => {}
        }
        let signed_digest = key.algorithm.digest(&attributes.signed);
        report.record(Step::Value, check_value(&key, &signed_digest, &info.value, mismatch));
        Ok(())
    }
}

fn changed() -> Problem {
    Cause::Changed.problem(text!(
        "Подписано другое содержимое: это не тот файл, или его изменили после подписания. Достаточно пересохранить его в другой кодировке или с другими концами строк.",
        "Other content was signed: this is another file, or it was changed after signing. Saving it with another encoding or other line ends is enough."
    ))
}

fn mismatch() -> Problem {
    Cause::Mismatch.problem(text!(
        "Значение подписи не подходит к сертификату: подписали другим ключом, или подпись повреждена.",
        "The signature's value does not fit the certificate: another key signed, or the signature is damaged."
    ))
}
