//! Why a key, a certificate or a signer cannot be used.

use openssl::error::ErrorStack;
use smev_formats::text::{self, Explain, Text, text};

#[derive(Clone, Debug)]
pub struct CryptoError(pub(super) Text);

impl Explain for CryptoError {
    fn text(&self) -> Text {
        self.0.clone()
    }
}

text::impl_error!(CryptoError);

impl From<ErrorStack> for CryptoError {
    fn from(error: ErrorStack) -> Self {
        Self(text!("Сбой в OpenSSL: {error}", "OpenSSL failed: {error}"))
    }
}

impl From<std::io::Error> for CryptoError {
    fn from(error: std::io::Error) -> Self {
        Self(Text::verbatim(error.to_string()))
    }
}
