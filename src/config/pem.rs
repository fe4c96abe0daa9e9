//! The X.509 certificates that settings name.

use anyhow::Context;
use chrono::{DateTime, Utc};
use openssl::x509::X509;

use super::read_if_set;

/// Those of a PEM file that a setting names, if it names one.
pub fn certificates(path: &std::path::Path) -> anyhow::Result<Option<Vec<X509>>> {
    let parse = |pem: Vec<u8>| {
        let found = X509::stack_from_pem(
            smev_formats::xml::decode_plain(&pem).replace("\r\n", "\n").replace('\r', "\n").as_bytes(),
        )
        .ok()
        .filter(|all| !all.is_empty());
        found
            .or_else(|| X509::from_der(&pem).ok().map(|one| vec![one]))
            .with_context(|| format!("{} holds no certificate", path.display()))
    };
    read_if_set(path)?.map(parse).transpose()
}

pub fn expiry(certificate: &X509) -> anyhow::Result<DateTime<Utc>> {
    let since = openssl::asn1::Asn1Time::from_unix(0)?.diff(certificate.not_after())?;
    Ok(DateTime::from_timestamp(i64::from(since.days) * 86_400 + i64::from(since.secs), 0)
        .unwrap_or_default())
}
