//! A certificate revocation list.

use chrono::{DateTime, Utc};
use x509_parser::prelude::{CertificateRevocationList, FromDer};

use super::certificate::{Issued, utc};

pub struct RevocationList {
    pub(super) issued: Issued,
    pub next_update: Option<DateTime<Utc>>,
    /// False for a delta list, or one for some of the issuer's certificates: it cannot vouch for those it lacks.
    pub is_complete: bool,
    /// By serial number.
    pub revoked: foldhash::HashMap<Vec<u8>, DateTime<Utc>>,
}

impl RevocationList {
    pub fn from_der(der: &[u8]) -> Option<Self> {
        let (_, parsed) = CertificateRevocationList::from_der(der).ok()?;
        let entries = parsed.iter_revoked_certificates();
        Some(Self {
            issued: Issued::of(der, parsed.issuer(), parsed.extensions())?,
            next_update: parsed.next_update().map(utc),
            is_complete: !parsed.extensions().iter().any(|extension| extension.critical),
            revoked: entries.map(|entry| (entry.raw_serial().to_vec(), utc(entry.revocation_date))).collect(),
        })
    }
}
