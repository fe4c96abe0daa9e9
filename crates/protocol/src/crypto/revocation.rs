//! A certificate revocation list.

use chrono::{DateTime, Utc};
use x509_parser::prelude::{CertificateRevocationList, FromDer};

use super::certificate::{Issuer, utc};

pub struct RevocationList {
    pub(super) issuer: Issuer,
    pub next_update: Option<DateTime<Utc>>,
    /// False for a delta list or a partial one. Such a list cannot show that a certificate is not revoked.
    pub is_complete: bool,
    /// When each serial number was revoked.
    pub revoked: foldhash::HashMap<Vec<u8>, DateTime<Utc>>,
}

impl RevocationList {
    pub fn from_der(der: &[u8]) -> Option<Self> {
        let (_, parsed) = CertificateRevocationList::from_der(der).ok()?;
        let entries = parsed.iter_revoked_certificates();
        Some(Self {
            issuer: Issuer::of(der, parsed.issuer(), parsed.extensions())?,
            next_update: parsed.next_update().map(utc),
            is_complete: !parsed.extensions().iter().any(|extension| extension.critical),
            revoked: entries.map(|entry| (entry.raw_serial().to_vec(), utc(entry.revocation_date))).collect(),
        })
    }
}
