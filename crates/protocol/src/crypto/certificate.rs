//! An X.509 certificate: who it names and what it allows.

use std::sync::RwLock;

use chrono::{DateTime, Utc};
use serde::Serialize;
use x509_parser::prelude::{ASN1Time, FromDer, ParsedExtension, X509Certificate, X509Extension, X509Name};

use super::algorithm::Algorithm;
use super::key::PublicKey;
use super::{Cause, CryptoError, Problem, der};
use smev_formats::text::{clip, text};

/// The attributes of a Russian qualified certificate's subject (order 795 of the ФСБ).
pub(super) mod oids {
    pub const COMMON_NAME: &str = "2.5.4.3";
    pub const SURNAME: &str = "2.5.4.4";
    pub const GIVEN_NAME: &str = "2.5.4.42";
    pub const ORGANISATION: &str = "2.5.4.10";
    pub const INN: &str = "1.2.643.3.131.1.1";
    pub const INN_OF_ORGANISATION: &str = "1.2.643.100.4";
    pub const OGRN: &str = "1.2.643.100.1";
    pub const OGRNIP: &str = "1.2.643.100.5";
    pub const SNILS: &str = "1.2.643.100.3";
}

const MAX_CACHED: usize = 32;
const MAX_CACHED_BYTES: usize = 16 << 10;

/// Extensions that may be critical: key usage, basic constraints, alternative name, policies and extended key usage.
/// The last three limit nothing that is checked here.
const UNDERSTOOD: [&str; 5] = ["2.5.29.15", "2.5.29.19", "2.5.29.17", "2.5.29.32", "2.5.29.37"];

#[derive(Clone)]
pub struct Certificate {
    pub der: Vec<u8>,
    pub identity: Identity,
    /// The public key, or why it cannot be used.
    pub(super) key: Result<PublicKey, CryptoError>,
    pub(super) serial: Vec<u8>,
    pub(super) subject: Vec<u8>,
    pub(super) key_id: Option<Vec<u8>>,
    pub(super) issuer: Issuer,
    may_sign: bool,
    pub(super) may_sign_crl: bool,
    /// How many authorities may stand below this one. `None` if it may not issue certificates.
    pub(super) max_path_length: Option<u32>,
    pub(super) unknown_critical: Option<String>,
}

#[derive(Clone, Serialize)]
pub struct Identity {
    pub name: String,
    pub organisation: Option<String>,
    pub person: Option<String>,
    /// The organisation's ИНН.
    pub inn: Option<String>,
    pub personal_inn: Option<String>,
    pub ogrn: Option<String>,
    pub snils: Option<String>,
    pub issuer: String,
    pub serial: String,
    pub not_before: DateTime<Utc>,
    pub not_after: DateTime<Utc>,
}

/// What a certificate or a revocation list says of its issuer.
#[derive(Clone)]
pub(super) struct Issuer {
    pub name: Vec<u8>,
    pub key_id: Option<Vec<u8>>,
    signed: Vec<u8>,
    algorithm: Option<Algorithm>,
    signature: Vec<u8>,
}

impl Certificate {
    /// The first certificate of a PEM, Base64 or DER file.
    pub fn read(file: &[u8]) -> Result<Self, CryptoError> {
        der::read_file(file).iter().find_map(|(_, der)| Self::from_der(der)).ok_or_else(|| {
            CryptoError(text!(
                "Это не сертификат X.509 в PEM, Base64 или DER.",
                "This is not an X.509 certificate in PEM, Base64 or DER."
            ))
        })
    }

    /// The same few certificates come with every message, and validating a key can cost as much as a signature.
    pub(super) fn from_der_cached(der: &[u8]) -> Option<Self> {
        static CACHE: RwLock<Vec<Certificate>> = RwLock::new(Vec::new());
        if let Ok(cache) = CACHE.read()
            && let Some(known) = cache.iter().find(|known| known.der == der)
        {
            return Some(known.clone());
        }
        let certificate = Self::from_der(der)?;
        if der.len() <= MAX_CACHED_BYTES
            && let Ok(mut cache) = CACHE.write()
        {
            cache.truncate(MAX_CACHED - 1);
            cache.insert(0, certificate.clone());
        }
        Some(certificate)
    }

    pub(super) fn from_der(der: &[u8]) -> Option<Self> {
        let (rest, parsed) = X509Certificate::from_der(der).ok()?;
        let der = &der[..der.len() - rest.len()];
        let usage = parsed.key_usage().ok()?;
        let constraints = parsed.basic_constraints().ok()?;
        let usage = usage.map(|usage| usage.value);
        let issues = constraints
            .filter(|constraints| constraints.value.ca && usage.is_none_or(|usage| usage.key_cert_sign()));
        let critical = parsed.extensions().iter().filter(|extension| extension.critical);
        Some(Self {
            der: der.to_vec(),
            identity: Identity::of(&parsed),
            key: PublicKey::read(parsed.public_key().raw),
            serial: parsed.raw_serial().to_vec(),
            subject: parsed.subject().as_raw().to_vec(),
            key_id: parsed.extensions().iter().find_map(|extension| match extension.parsed_extension() {
                ParsedExtension::SubjectKeyIdentifier(id) => Some(id.0.to_vec()),
                _ => None,
            }),
            issuer: Issuer::of(der, parsed.issuer(), parsed.extensions())?,
            may_sign: usage.is_none_or(|usage| usage.digital_signature() || usage.non_repudiation()),
            may_sign_crl: usage.is_none_or(|usage| usage.crl_sign()),
            max_path_length: issues.map(|issues| issues.value.path_len_constraint.unwrap_or(u32::MAX)),
            unknown_critical: critical
                .map(|extension| extension.oid.to_id_string())
                .find(|oid| !UNDERSTOOD.contains(&&**oid)),
        })
    }

    pub fn algorithm(&self) -> Option<&'static str> {
        self.key.as_ref().ok().map(|key| key.algorithm.names().title)
    }

    /// Checks the dates and the key usage.
    pub fn check_can_sign(&self, at: DateTime<Utc>) -> Result<(), Problem> {
        self.check_dates(at)?;
        if self.may_sign {
            return Ok(());
        }
        let name = &self.identity.name;
        Err(Cause::KeyUsage.problem(text!(
            "Назначение ключа в сертификате «{name}» не включает подпись.",
            "The key usage of the certificate \"{name}\" does not include signing."
        )))
    }

    pub(super) fn check_dates(&self, at: DateTime<Utc>) -> Result<(), Problem> {
        let Identity { name, not_before, not_after, .. } = &self.identity;
        if (not_before..=not_after).contains(&&at) {
            return Ok(());
        }
        let from = format_time(*not_before);
        let to = format_time(*not_after);
        let now = format_time(at);
        let message = text!(
            "Сертификат «{name}» действует с {from} по {to}, а время проверки — {now}.",
            "The certificate \"{name}\" is valid from {from} to {to}, and the time of the check is {now}."
        );
        let cause = if at > *not_after { Cause::Expired } else { Cause::NotYetValid };
        Err(cause.problem(message))
    }
}

impl Identity {
    fn of(parsed: &X509Certificate<'_>) -> Self {
        let subject = |oid: &str| attribute(parsed.subject(), oid);
        // Until 2021 an organisation's ИНН stood in the personal attribute, after two zeros.
        let inn = subject(oids::INN);
        let padded = inn
            .as_ref()
            .and_then(|inn| if inn.len() == 10 { Some(&**inn) } else { inn.strip_prefix("00") })
            .map(str::to_owned);
        let person: Vec<String> = [oids::SURNAME, oids::GIVEN_NAME].into_iter().filter_map(subject).collect();
        Self {
            name: subject(oids::COMMON_NAME).unwrap_or_default(),
            organisation: subject(oids::ORGANISATION),
            person: (!person.is_empty()).then(|| person.join(" ")),
            personal_inn: if padded.is_none() { inn } else { None },
            inn: subject(oids::INN_OF_ORGANISATION).or(padded),
            ogrn: subject(oids::OGRN).or_else(|| subject(oids::OGRNIP)),
            snils: subject(oids::SNILS),
            issuer: attribute(parsed.issuer(), oids::COMMON_NAME).unwrap_or_default(),
            serial: parsed.raw_serial().iter().take(64).map(|byte| format!("{byte:02X}")).collect(),
            not_before: utc(parsed.validity().not_before),
            not_after: utc(parsed.validity().not_after),
        }
    }
}

impl Issuer {
    /// `der` is the whole certificate or list.
    pub fn of(der: &[u8], issuer: &X509Name<'_>, extensions: &[X509Extension<'_>]) -> Option<Self> {
        let whole = der::Value::read(der)?;
        let oid = whole.child(1)?.child(0)?.oid()?;
        Some(Self {
            name: issuer.as_raw().to_vec(),
            key_id: extensions.iter().find_map(|extension| match extension.parsed_extension() {
                ParsedExtension::AuthorityKeyIdentifier(authority) => {
                    Some(authority.key_identifier.as_ref()?.0.to_vec())
                }
                _ => None,
            }),
            signed: whole.child(0)?.whole.to_vec(),
            algorithm: Algorithm::find(|names| names.signature_oid == oid),
            signature: whole.child(2)?.content.get(1..)?.to_vec(),
        })
    }

    /// Authorities keep their name when they change keys, so the key's identifier counts too.
    pub fn names(&self, candidate: &Certificate) -> bool {
        self.matches(&candidate.subject, candidate.key_id.as_ref())
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.matches(&other.name, other.key_id.as_ref())
    }

    /// Whether `issuer`'s key signed the certificate or the list.
    pub fn is_signed_by(&self, issuer: &Certificate) -> bool {
        issuer.key.as_ref().is_ok_and(|key| {
            Some(key.algorithm) == self.algorithm && key.verifies(&self.signed, &self.signature)
        })
    }

    fn matches(&self, name: &[u8], key_id: Option<&Vec<u8>>) -> bool {
        self.name == name && self.key_id.as_ref().zip(key_id).is_none_or(|(one, other)| one == other)
    }
}

pub(super) fn utc(time: ASN1Time) -> DateTime<Utc> {
    DateTime::from_timestamp(time.timestamp(), 0).unwrap_or_default()
}

pub(super) fn format_time(at: DateTime<Utc>) -> String {
    at.format("%Y-%m-%d %H:%M:%S UTC").to_string()
}

fn attribute(name: &X509Name<'_>, oid: &str) -> Option<String> {
    let value = name.iter_attributes().find(|each| each.attr_type().to_id_string() == oid)?.attr_value();
    let text = if value.tag() == x509_parser::asn1_rs::Tag::BmpString {
        encoding_rs::UTF_16BE.decode(value.data).0.into_owned()
    } else {
        smev_formats::xml::decode_plain(value.data)
    };
    Some(clip(&text, 300))
}
