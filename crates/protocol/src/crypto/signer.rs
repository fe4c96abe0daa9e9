//! A certificate, with the key or the command that signs for it.

use super::algorithm::Algorithm;
use super::key::PublicKey;
use super::{Certificate, CryptoError, PrivateKey, SignerCommand};
use smev_formats::text::text;

pub struct Signer {
    pub certificate: Certificate,
    public: PublicKey,
    backend: Backend,
}

enum Backend {
    Key(PrivateKey),
    Command(SignerCommand),
}

impl Signer {
    pub fn with_key(certificate: Certificate, key: PrivateKey) -> Result<Self, CryptoError> {
        let name = &certificate.identity.name;
        if !certificate.key.as_ref().map_err(Clone::clone)?.is_same(&key.public) {
            return Err(CryptoError(text!(
                "Ключ не соответствует сертификату «{name}».",
                "The key does not belong to the certificate \"{name}\"."
            )));
        }
        Self::new(certificate, Backend::Key(key))
    }

    pub fn with_command(certificate: Certificate, command: SignerCommand) -> Result<Self, CryptoError> {
        Self::new(certificate, Backend::Command(command))
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.public.algorithm
    }

    pub(super) fn sign(&self, data: &[u8]) -> Result<Vec<u8>, CryptoError> {
        match &self.backend {
            Backend::Key(key) => key.sign(data),
            Backend::Command(command) => command.sign(&self.public, data),
        }
    }

    fn new(certificate: Certificate, backend: Backend) -> Result<Self, CryptoError> {
        let public = certificate.key.clone()?;
        if public.algorithm == Algorithm::Gost2001 {
            return Err(CryptoError(text!(
                "ГОСТ Р 34.10-2001 отменён: такие подписи можно только проверять. Нужен ключ ГОСТ Р 34.10-2012.",
                "GOST R 34.10-2001 is withdrawn: its signatures can only be verified. A GOST R 34.10-2012 key is needed."
            )));
        }
        Ok(Self { certificate, public, backend })
    }
}
