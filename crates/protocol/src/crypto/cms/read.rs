//! Reading a SignedData. Signers that stream write BER, and the signed attributes must be kept byte for byte.

use chrono::{DateTime, Utc};

use super::{CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME};
use crate::crypto::der::{self, FIRST_CONTEXT, SEQUENCE, SET, Value};
use crate::crypto::pkcs7::{self, signed_data};
use crate::crypto::{Cause, Certificate, Problem};
use smev_formats::text::text;

/// The most signers, and the most certificates, in one SignedData.
const MAX_ITEMS: usize = 32;

pub struct SignedData {
    /// `None` if the signature is detached.
    pub content: Option<Vec<u8>>,
    pub(super) content_type: String,
    pub(super) certificates: Vec<Certificate>,
    pub(super) signers: Vec<SignerInfo>,
}

pub(super) struct SignerInfo {
    /// An index into the certificates.
    pub certificate: Option<usize>,
    pub digest_oid: String,
    pub signature_oid: String,
    pub attributes: Option<SignedAttributes>,
    pub value: Vec<u8>,
}

pub(super) struct SignedAttributes {
    pub signed: Vec<u8>,
    pub content_type: Option<String>,
    pub digest: Option<Vec<u8>>,
    pub time: Option<DateTime<Utc>>,
}

impl SignedData {
    /// Reads DER, Base64 or PEM.
    pub fn read(file: &[u8]) -> Result<Self, Problem> {
        let blocks = der::read_file(file);
        let Some(data) = blocks.iter().find_map(|(_, der)| Self::from_der(der)) else {
            let is_encoded_twice = blocks.iter().any(|(_, inner)| is_encoded_signature(inner));
            return Err(if is_encoded_twice { encoded_twice() } else { malformed() });
        };
        match (data.signers.len(), data.certificates.len()) {
            (0, _) => Err(Cause::Unsigned
                .problem(text!("В этом CMS нет ни одной подписи.", "This CMS has no signature in it."))),
            (..=MAX_ITEMS, ..=MAX_ITEMS) => Ok(data),
            _ => Err(Cause::Limit.problem(text!(
                "Превышен предел: в CMS не более {MAX_ITEMS} подписей и стольких же сертификатов.",
                "Limit exceeded: a CMS may have at most {MAX_ITEMS} signatures, and as many certificates."
            ))),
        }
    }

    fn from_der(der: &[u8]) -> Option<Self> {
        let body = signed_data(der)?;
        let encapsulated = body.child(2)?;
        let content = match encapsulated.child(1) {
            Some(wrapper) => Some(wrapper.child(0)?.octets()?),
            None => None,
        };
        let certificates = pkcs7::certificates(body).take(MAX_ITEMS + 1).collect::<Vec<_>>();
        let infos = body.children().skip(3).find(|part| part.tag == SET)?.children().take(MAX_ITEMS + 1);
        Some(Self {
            content,
            content_type: encapsulated.child(0)?.oid()?,
            signers: infos.map(|info| SignerInfo::read(info, &certificates)).collect::<Option<_>>()?,
            certificates,
        })
    }
}

/// A signature's DER, whether it was saved so, as Base64 or as PEM. Anything else is left as it is.
pub fn der_of(file: &[u8]) -> Vec<u8> {
    der::read_file(file)
        .iter()
        .find(|(_, der)| signed_data(der).is_some())
        .map_or_else(|| file.to_vec(), |(_, der)| der.to_vec())
}

fn is_encoded_signature(bytes: &[u8]) -> bool {
    signed_data(bytes).is_none() && der::read_file(bytes).iter().any(|(_, der)| signed_data(der).is_some())
}

fn encoded_twice() -> Problem {
    Cause::EncodedTwice.problem(text!(
        "Подпись закодирована в Base64 дважды: после одного декодирования получается не DER, а снова текст. Декодируйте файл один раз (base64 -d) и исправьте программу, которая его записала.",
        "The signature was encoded in Base64 twice: decoding it gives text again, and not DER. Decode the file once (base64 -d), and correct the program that wrote it."
    ))
}

fn malformed() -> Problem {
    Cause::Malformed.problem(text!(
        "Это не подпись CMS (PKCS#7) в DER, Base64 или PEM, или она повреждена.",
        "This is not a CMS (PKCS#7) signature in DER, Base64 or PEM, or it is damaged."
    ))
}

impl SignerInfo {
    fn read(info: Value<'_>, certificates: &[Certificate]) -> Option<Self> {
        let id = info.child(1)?;
        let attributes = info.child(3)?.tagged(FIRST_CONTEXT);
        let is_named = |each: &Certificate| match (id.tag, id.child(0), id.child(1)) {
            (SEQUENCE, Some(issuer), Some(serial)) => {
                each.issuer.name == issuer.whole && each.serial == serial.content
            }
            _ => each.key_id.as_deref() == Some(id.content),
        };
        let next = 3 + usize::from(attributes.is_some());
        Some(Self {
            certificate: certificates.iter().position(is_named),
            digest_oid: info.child(2)?.child(0)?.oid()?,
            signature_oid: info.child(next)?.child(0)?.oid()?,
            attributes: attributes.map(SignedAttributes::read),
            value: info.child(next + 1)?.octets()?,
        })
    }
}

impl SignedAttributes {
    fn read(all: Value<'_>) -> Self {
        // An attribute that is given twice, or with two values, counts as absent.
        let only = |oid: &str| {
            let named =
                all.children().filter(|each| each.child(0).and_then(Value::oid).as_deref() == Some(oid));
            let mut values = named.filter_map(|each| each.child(1)).flat_map(Value::children);
            let first = values.next()?;
            values.next().is_none().then_some(first)
        };
        Self {
            signed: der::write(SET, &[all.content]),
            content_type: only(CONTENT_TYPE).and_then(Value::oid),
            digest: only(MESSAGE_DIGEST).and_then(Value::octets),
            time: only(SIGNING_TIME).and_then(Value::time),
        }
    }
}
