//! GOST signatures: keys, certificates and trust, CMS, and XMLDSig as SMEV uses it. Not a certified module.

mod algorithm;
mod canonical;
mod certificate;
mod check;
pub mod cms;
mod curves;
mod der;
mod external;
pub mod gost;
mod issue;
mod key;
mod memo;
mod revocation;
mod signer;
mod transform;
mod trust;
pub mod xmldsig;

pub use certificate::{Certificate, Identity};
pub use check::{Check, Problem, Step};
pub use curves::{PARAMETER_SETS, ParameterSet};
pub use der::base64;
pub use external::{External, Input};
pub use issue::{Subject, write_test_keys};
pub use key::PrivateKey;
pub use signer::Signer;
pub use transform::transform;
pub use trust::Trust;

use smev_formats::text::{Text, text};

pub fn openssl_failed(error: openssl::error::ErrorStack) -> Text {
    text!("Сбой в OpenSSL: {error}", "OpenSSL failed: {error}")
}
