//! An operator's RSA key: CMS signatures of packages, and CMS encryption of documents (section 5.7).

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use openssl::cms::{CMSOptions, CmsContentInfo};
use openssl::pkcs7::{Pkcs7, Pkcs7Flags};
use openssl::pkey::{Id, PKey, Private};
use openssl::stack::Stack;
use openssl::symm::Cipher;
use openssl::x509::X509;
use zeroize::Zeroizing;

use crate::config::{pem, read_if_set};
use smev_formats::text::{Text, clip, text};

pub struct Keys {
    pub certificate: X509,
    key: PKey<Private>,
}

/// What an attached signature holds, once it is found to hold.
pub struct Opened {
    pub content: Vec<u8>,
    /// `None` if the signature does not carry it.
    pub signer: Option<X509>,
}

impl Keys {
    pub fn load(certificate: &Path, key: &Path) -> anyhow::Result<Self> {
        let certificate = pem::certificates(certificate)?
            .into_iter()
            .flatten()
            .next()
            .context("no certificate is given")?;
        let bytes = Zeroizing::new(read_if_set(key)?.unwrap_or_default());
        let found = PKey::private_key_from_pem_passphrase(&bytes, b"").ok().filter(|key| key.id() == Id::RSA);
        let found =
            found.ok_or_else(|| anyhow!("{} must be an RSA key in PEM, with no password", key.display()))?;
        ensure!(
            certificate.public_key().is_ok_and(|public| public.public_eq(&found)),
            "{} is not the certificate's key",
            key.display()
        );
        Ok(Self { certificate, key: found })
    }

    /// The certificate and the key, for a TLS client.
    pub fn identity(&self) -> Result<(Vec<u8>, Vec<u8>), Text> {
        Ok((
            self.certificate.to_pem().map_err(smev_protocol::crypto::openssl_failed)?,
            self.key.private_key_to_pem_pkcs8().map_err(smev_protocol::crypto::openssl_failed)?,
        ))
    }

    pub fn sign(&self, content: &[u8]) -> Result<Vec<u8>, Text> {
        let flags = CMSOptions::BINARY | CMSOptions::NOSMIMECAP;
        CmsContentInfo::sign(Some(&self.certificate), Some(&self.key), None, Some(content), flags)
            .map_err(smev_protocol::crypto::openssl_failed)?
            .to_der()
            .map_err(smev_protocol::crypto::openssl_failed)
    }

    /// Every failure is told alike, lest the answer help to break the encryption.
    pub fn decrypt(&self, der: &[u8]) -> Option<Vec<u8>> {
        CmsContentInfo::from_der(der).and_then(|cms| cms.decrypt(&self.key, &self.certificate)).ok()
    }
}

/// The specification names no cipher.
pub fn encrypt(content: &[u8], recipients: &[X509]) -> Result<Vec<u8>, Text> {
    CmsContentInfo::encrypt(&*stack(recipients)?, content, Cipher::aes_256_cbc(), CMSOptions::BINARY)
        .map_err(smev_protocol::crypto::openssl_failed)?
        .to_der()
        .map_err(smev_protocol::crypto::openssl_failed)
}

/// With `signers`, only a signature by one of them will do. Without, any by the certificate that it carries.
pub fn open(der: &[u8], signers: Option<&[X509]>) -> Result<Opened, Text> {
    let mut cms = CmsContentInfo::from_der(der).map_err(|_| {
        text!(
            "Это не CMS в кодировке DER, или он повреждён. Для openssl cms нужны -nodetach -binary -outform DER.",
            "This is not CMS in DER, or it is damaged. openssl cms needs -nodetach -binary -outform DER."
        )
    })?;
    let mut content = Vec::new();
    let flags = CMSOptions::BINARY | CMSOptions::NO_SIGNER_CERT_VERIFY;
    let pinned = signers.map(stack).transpose()?;
    let only = signers.map_or(CMSOptions::empty(), |_| CMSOptions::NOINTERN);
    if cms.verify(pinned.as_deref(), None, None, Some(&mut content), flags | only).is_ok() {
        return Ok(Opened { content, signer: signer(der) });
    }
    Err(match (cms.verify(None, None, None, None, flags), signer(der)) {
        (Ok(()), Some(signer)) => {
            let name = name_of(&signer);
            text!(
                "Подпись сделана сертификатом «{name}», а нужен другой: сертификат соединения или заданный.",
                "It is signed with the certificate \"{name}\", and must be with that of the connection, or the one that is given."
            )
        }
        _ => text!(
            "Подпись неверна или откреплена: содержимое изменено, повреждено или не вложено.",
            "The signature does not hold, or is detached: the content is changed, damaged or not attached."
        ),
    })
}

/// Of a signature that has been checked before.
pub fn content(der: &[u8]) -> Result<Vec<u8>, Text> {
    let signed = smev_protocol::crypto::cms::SignedData::read(der).map_err(|problem| problem.message)?;
    Ok(signed.content.unwrap_or_default())
}

/// The name of whoever made a detached RSA signature, if it holds.
pub fn verify_detached(der: &[u8], content: &[u8]) -> Option<String> {
    let flags = CMSOptions::BINARY | CMSOptions::NO_SIGNER_CERT_VERIFY;
    CmsContentInfo::from_der(der)
        .and_then(|mut cms| cms.verify(None, None, Some(content), None, flags))
        .ok()?;
    signer(der).as_ref().map(name_of)
}

pub fn signer(der: &[u8]) -> Option<X509> {
    Pkcs7::from_der(der).ok()?.signers(&*Stack::new().ok()?, Pkcs7Flags::empty()).ok()?.pop()
}

pub fn name_of(certificate: &X509) -> String {
    let common = certificate.subject_name().entries_by_nid(openssl::nid::Nid::COMMONNAME).next();
    clip(&common.and_then(|entry| entry.data().to_string().ok()).unwrap_or_default(), 200)
}

fn stack(certificates: &[X509]) -> Result<Stack<X509>, Text> {
    let mut stack = Stack::new().map_err(smev_protocol::crypto::openssl_failed)?;
    certificates
        .iter()
        .try_for_each(|certificate| stack.push(certificate.clone()))
        .map_err(smev_protocol::crypto::openssl_failed)?;
    Ok(stack)
}
