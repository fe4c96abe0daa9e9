//! The X.509 certificates that settings name.

use anyhow::{Context, anyhow};
use chrono::{DateTime, Utc};
use openssl::x509::X509;

use super::read_if_set;

/// The certificates in the PEM or DER file that a setting names, if it names one.
pub fn certificates(path: &std::path::Path) -> anyhow::Result<Option<Vec<X509>>> {
    let Some(bytes) = read_if_set(path)? else { return Ok(None) };
    let text = smev_formats::xml::decode_plain(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    if let Ok(chain) = X509::stack_from_pem(text.as_bytes())
        && !chain.is_empty()
    {
        return Ok(Some(chain));
    }
    let only = X509::from_der(&bytes).map_err(|_| anyhow!("{} holds no certificate", path.display()))?;
    Ok(Some(vec![only]))
}

pub fn expiry(certificate: &X509) -> anyhow::Result<DateTime<Utc>> {
    let since = openssl::asn1::Asn1Time::from_unix(0)?.diff(certificate.not_after())?;
    DateTime::from_timestamp(i64::from(since.days) * 86_400 + i64::from(since.secs), 0)
        .context("a certificate's expiry is out of range")
}
