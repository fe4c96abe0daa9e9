//! XMLDSig in a SMEV envelope: ЭП-ОВ, ЭП-СП and ЭП-СМЭВ.

mod attachments;
mod diagnose;
mod layout;
mod sign;
mod signature;
mod verify;

pub use sign::{Purpose, SignError, sign, sign_records};
pub use verify::{Verified, authenticate, verify, verify_inner};

pub const NAMESPACE: &str = "http://www.w3.org/2000/09/xmldsig#";
