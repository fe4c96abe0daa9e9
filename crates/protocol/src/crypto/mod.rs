//! GOST signatures: keys, certificates and trust, CMS, and XMLDSig as SMEV uses it. Not a certified module.

mod algorithm;
mod canonical;
mod certificate;
pub mod cms;
mod command;
mod curves;
mod der;
mod error;
pub mod gost;
mod issue;
mod key;
mod pkcs7;
mod problem;
mod report;
mod revocation;
mod signer;
mod transform;
mod trust;
pub mod xmldsig;

pub use canonical::canonical;
pub use certificate::{Certificate, Identity};
pub use command::{SignerCommand, SignerInput};
pub use curves::{PARAMETER_SETS, ParameterSet};
pub use der::base64;
pub use error::CryptoError;
pub use issue::{Subject, write_test_keys};
pub use key::PrivateKey;
pub use problem::{Cause, Problem, Step};
pub use report::{Role, SignatureReport};
pub use signer::Signer;
pub use transform::transform;
pub use trust::Trust;
