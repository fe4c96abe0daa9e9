//! An operator's RSA key: CMS signatures of packages, and CMS encryption of documents (section 5.7).

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use openssl::cms::{CMSOptions, CmsContentInfo};
use openssl::error::ErrorStack;
use openssl::pkcs7::{Pkcs7, Pkcs7Flags};
use openssl::pkey::{Id, PKey, Private};
use openssl::stack::Stack;
use openssl::symm::Cipher;
use openssl::x509::X509;
use zeroize::Zeroizing;

use super::error::ProtocolError;
use crate::config::{pem, read_if_set};
use smev_formats::text::{Text, clip, text};

pub struct Keys {
    pub certificate: X509,
    key: PKey<Private>,
}

/// The content of an attached signature that has been verified.
pub struct Opened {
    pub content: Vec<u8>,
    /// `None` if the signature does not carry its certificate.
    pub signer: Option<X509>,
}

impl Keys {
    pub fn load(certificate: &Path, key: &Path) -> anyhow::Result<Self> {
        let chain = pem::certificates(certificate)?;
        let certificate = chain.into_iter().flatten().next().context("no certificate is given")?;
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

    /// The certificate and the key in PEM, for a TLS client.
    pub fn identity(&self) -> Result<(Vec<u8>, Vec<u8>), ProtocolError> {
        Ok((self.certificate.to_pem()?, self.key.private_key_to_pem_pkcs8()?))
    }

    pub fn sign(&self, content: &[u8]) -> Result<Vec<u8>, ProtocolError> {
        let flags = CMSOptions::BINARY | CMSOptions::NOSMIMECAP;
        let cms = CmsContentInfo::sign(Some(&self.certificate), Some(&self.key), None, Some(content), flags)?;
        Ok(cms.to_der()?)
    }

    /// A failure gives no cause, since telling causes apart would help a sender to break the encryption.
    pub fn decrypt(&self, der: &[u8]) -> Option<Vec<u8>> {
        CmsContentInfo::from_der(der).and_then(|cms| cms.decrypt(&self.key, &self.certificate)).ok()
    }
}

/// The specification names no cipher, so AES-256-CBC is our own choice.
pub fn encrypt(content: &[u8], recipients: &[X509]) -> Result<Vec<u8>, ProtocolError> {
    let recipients = stack(recipients)?;
    Ok(CmsContentInfo::encrypt(&recipients, content, Cipher::aes_256_cbc(), CMSOptions::BINARY)?.to_der()?)
}

/// Verifies an attached signature. It must be by one of `signers`, or without them by the certificate that it carries.
pub fn open(der: &[u8], signers: Option<&[X509]>) -> Result<Opened, ProtocolError> {
    let mut cms = CmsContentInfo::from_der(der).map_err(|_| not_cms())?;
    let mut content = Vec::new();
    let flags = CMSOptions::BINARY | CMSOptions::NO_SIGNER_CERT_VERIFY;
    let pinned = signers.map(stack).transpose()?;
    let only = if pinned.is_some() { CMSOptions::NOINTERN } else { CMSOptions::empty() };
    if cms.verify(pinned.as_deref(), None, None, Some(&mut content), flags | only).is_ok() {
        return Ok(Opened { content, signer: signer(der) });
    }
    let name = name_of(&signer(der).ok_or_else(bad_signature)?);
    cms.verify(None, None, None, None, flags).map_err(|_| bad_signature())?;
    Err(ProtocolError(text!(
        "Подпись сделана сертификатом «{name}», а нужен другой: сертификат соединения или заданный.",
        "It is signed with the certificate \"{name}\", and must be with that of the connection, or the one that is given."
    )))
}

/// The content of an attached signature that was verified earlier.
pub fn content(der: &[u8]) -> Result<Vec<u8>, ProtocolError> {
    let signed = smev_protocol::crypto::cms::SignedData::read(der).map_err(|_| not_cms())?;
    signed.content.ok_or_else(bad_signature)
}

/// The name of whoever made a detached RSA signature, if the signature is valid.
pub fn verify_detached(der: &[u8], content: &[u8]) -> Option<String> {
    let flags = CMSOptions::BINARY | CMSOptions::NO_SIGNER_CERT_VERIFY;
    CmsContentInfo::from_der(der).ok()?.verify(None, None, Some(content), None, flags).ok()?;
    signer(der).as_ref().map(name_of)
}

pub fn signer(der: &[u8]) -> Option<X509> {
    Pkcs7::from_der(der).ok()?.signers(&*Stack::new().ok()?, Pkcs7Flags::empty()).ok()?.pop()
}

pub fn name_of(certificate: &X509) -> String {
    let common = certificate.subject_name().entries_by_nid(openssl::nid::Nid::COMMONNAME).next();
    clip(&common.and_then(|entry| entry.data().to_string().ok()).unwrap_or_default(), 200)
}

impl From<ErrorStack> for ProtocolError {
    fn from(error: ErrorStack) -> Self {
        Self(text!("Сбой в OpenSSL: {error}", "OpenSSL failed: {error}"))
    }
}

fn not_cms() -> Text {
    text!(
        "Это не CMS в кодировке DER, или он повреждён. Для openssl cms нужны -nodetach -binary -outform DER.",
        "This is not CMS in DER, or it is damaged. openssl cms needs -nodetach -binary -outform DER."
    )
}

fn bad_signature() -> ProtocolError {
    ProtocolError(text!(
        "Подпись неверна или откреплена: содержимое изменено, повреждено или не вложено.",
        "The signature does not hold, or is detached: the content is changed, damaged or not attached."
    ))
}

fn stack(certificates: &[X509]) -> Result<Stack<X509>, ErrorStack> {
    let mut stack = Stack::new()?;
    for certificate in certificates {
        stack.push(certificate.clone())?;
    }
    Ok(stack)
}
