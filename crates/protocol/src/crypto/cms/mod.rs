//! CMS SignedData (RFC 5652): the signatures of attachments and tax files.

mod attachment;
mod read;
mod sign;
mod verify;

pub use attachment::{HashAndSignature, Mismatch, compare, describe};
pub use read::{SignedData, der_of};
pub use sign::{attached, detached};
pub use verify::Content;

const DATA: &str = "1.2.840.113549.1.7.1";
const CONTENT_TYPE: &str = "1.2.840.113549.1.9.3";
const MESSAGE_DIGEST: &str = "1.2.840.113549.1.9.4";
const SIGNING_TIME: &str = "1.2.840.113549.1.9.5";
