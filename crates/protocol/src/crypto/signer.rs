//! A certificate, and the means to sign for it.

use super::algorithm::Algorithm;
use super::key::PublicKey;
use super::{Certificate, External, PrivateKey};
use smev_formats::text::{Text, text};

pub struct Signer {
    pub certificate: Certificate,
    public: PublicKey,
    means: Means,
}

enum Means {
    Key(PrivateKey),
    Command(External),
}

impl Signer {
    pub fn with_key(certificate: Certificate, key: PrivateKey) -> Result<Self, Text> {
        let name = &certificate.identity.name;
        if !certificate.key.as_ref().map_err(Clone::clone)?.is_same(&key.public) {
            return Err(text!(
                "Ключ не соответствует сертификату «{name}».",
                "The key does not belong to the certificate \"{name}\"."
            ));
        }
        Self::new(certificate, Means::Key(key))
    }

    pub fn with_command(certificate: Certificate, command: External) -> Result<Self, Text> {
        Self::new(certificate, Means::Command(command))
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.public.algorithm
    }

    pub(super) fn sign(&self, data: &[u8]) -> Result<Vec<u8>, Text> {
        self.sign_hashed(data, &self.algorithm().digest(data))
    }

    pub(super) fn sign_hashed(&self, data: &[u8], digest: &[u8]) -> Result<Vec<u8>, Text> {
        match &self.means {
            Means::Key(key) => key.sign_digest(digest),
            Means::Command(command) => command.sign(&self.public, data, digest),
        }
    }

    fn new(certificate: Certificate, means: Means) -> Result<Self, Text> {
        let public = certificate.key.clone()?;
        if public.algorithm == Algorithm::Gost2001 {
            return Err(text!(
                "ГОСТ Р 34.10-2001 отменён: такие подписи можно только проверять. Нужен ключ ГОСТ Р 34.10-2012.",
                "GOST R 34.10-2001 is withdrawn: its signatures can only be verified. A GOST R 34.10-2012 key is needed."
            ));
        }
        Ok(Self { certificate, public, means })
    }
}
