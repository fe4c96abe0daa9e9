//! Why a key, a certificate or a signer cannot be used.

use openssl::error::ErrorStack;
use smev_formats::text::{self, Explain, Text, text};

#[derive(Clone, Debug)]
pub enum CryptoError {
    OpenSsl(ErrorStack),
    Random(getrandom::Error),
    /// A key, a certificate, a revocation list or a signature is damaged or unsuitable.
    Invalid(Text),
    /// A file cannot be read or written.
    File(Text),
    /// The signer command cannot be run, or gives no usable signature.
    Command(Text),
}

impl Explain for CryptoError {
    fn text(&self) -> Text {
        match self {
            Self::OpenSsl(error) => text!("Сбой в OpenSSL: {error}", "OpenSSL failed: {error}"),
            Self::Random(error) => text!(
                "Системный генератор случайных чисел отказал: {error}",
                "The system's random generator failed: {error}"
            ),
            Self::Invalid(reason) | Self::File(reason) | Self::Command(reason) => reason.clone(),
        }
    }
}

text::impl_error!(CryptoError);

impl From<ErrorStack> for CryptoError {
    fn from(error: ErrorStack) -> Self {
        Self::OpenSsl(error)
    }
}

impl From<std::io::Error> for CryptoError {
    fn from(error: std::io::Error) -> Self {
        Self::File(Text::verbatim(error.to_string()))
    }
}
