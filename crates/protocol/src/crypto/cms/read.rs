//! Reading a SignedData. Signers that stream write BER, and the signed attributes must be kept byte for byte.

use chrono::{DateTime, Utc};

use super::{CONTENT_TYPE, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME};
use crate::crypto::der::{self, FIRST_CONTEXT, SEQUENCE, SET, Value};
use crate::crypto::{Certificate, Problem};
use smev_formats::text::text;

/// For signers, and for certificates.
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
    pub attributes: Option<Attributes>,
    pub value: Vec<u8>,
}

pub(super) struct Attributes {
    pub signed: Vec<u8>,
    pub content_type: Option<String>,
    pub digest: Option<Vec<u8>>,
    pub time: Option<DateTime<Utc>>,
}

impl SignedData {
    /// From DER, Base64 or PEM.
    pub fn read(file: &[u8]) -> Result<Self, Problem> {
        let blocks = der::unwrap(file);
        let Some(data) = blocks.iter().find_map(|(_, der)| Self::from_der(der)) else {
            let is_encoded_twice = blocks.iter().any(|(_, inner)| is_encoded_signature(inner));
            return Err(if is_encoded_twice { encoded_twice() } else { malformed() });
        };
        match (data.signers.len(), data.certificates.len()) {
            (0, _) => Err(Problem::structure(
                "unsigned",
                text!("В этом CMS нет ни одной подписи.", "This CMS has no signature in it."),
            )),
            (..=MAX_ITEMS, ..=MAX_ITEMS) => Ok(data),
            _ => Err(Problem::structure(
                "limit",
                text!(
                    "Превышен предел: в CMS не более {MAX_ITEMS} подписей и стольких же сертификатов.",
                    "Limit exceeded: a CMS may have at most {MAX_ITEMS} signatures, and as many certificates."
                ),
            )),
        }
    }

    fn from_der(der: &[u8]) -> Option<Self> {
        let body = body(der)?;
        let inside = body.child(2)?;
        let certificates = bag(body).take(MAX_ITEMS + 1).collect::<Vec<_>>();
        let infos = body.children().skip(3).find(|part| part.tag == SET)?.children().take(MAX_ITEMS + 1);
        Some(Self {
            content: inside.child(1).map_or(Some(None), |wrapper| wrapper.child(0)?.octets().map(Some))?,
            content_type: inside.child(0)?.oid()?,
            signers: infos.map(|info| SignerInfo::read(info, &certificates)).collect::<Option<_>>()?,
            certificates,
        })
    }
}

/// A signature's DER, whether it was saved so, as Base64 or as PEM. Anything else is left as it is.
pub fn der_of(file: &[u8]) -> Vec<u8> {
    der::unwrap(file)
        .iter()
        .find(|(_, der)| body(der).is_some())
        .map_or_else(|| file.to_vec(), |(_, der)| der.to_vec())
}

/// The certificates of a `.p7b` file.
pub fn certificates(der: &[u8]) -> Option<Vec<Certificate>> {
    body(der).map(|body| bag(body).collect())
}

fn is_encoded_signature(bytes: &[u8]) -> bool {
    body(bytes).is_none() && der::unwrap(bytes).iter().any(|(_, der)| body(der).is_some())
}

fn encoded_twice() -> Problem {
    let message = text!(
        "Подпись закодирована в Base64 дважды: после одного декодирования получается не DER, а снова текст. Декодируйте файл один раз (base64 -d) и исправьте программу, которая его записала.",
        "The signature was encoded in Base64 twice: decoding it gives text again, and not DER. Decode the file once (base64 -d), and correct the program that wrote it."
    );
    Problem::structure("encoded-twice", message)
}

fn malformed() -> Problem {
    let message = text!(
        "Это не подпись CMS (PKCS#7) в DER, Base64 или PEM, или она повреждена.",
        "This is not a CMS (PKCS#7) signature in DER, Base64 or PEM, or it is damaged."
    );
    Problem::structure("malformed", message)
}

fn body(der: &[u8]) -> Option<Value<'_>> {
    let outer = Value::read(der)
        .filter(|outer| outer.child(0).and_then(Value::oid).as_deref() == Some(SIGNED_DATA))?;
    outer.child(1)?.child(0)
}

fn bag(body: Value<'_>) -> impl Iterator<Item = Certificate> {
    let bag = body.child(3).and_then(|part| part.tagged(FIRST_CONTEXT));
    bag.into_iter().flat_map(Value::children).filter_map(|each| Certificate::from_der(each.whole))
}

impl SignerInfo {
    fn read(info: Value<'_>, certificates: &[Certificate]) -> Option<Self> {
        let id = info.child(1)?;
        let attributes = info.child(3)?.tagged(FIRST_CONTEXT);
        let is_named = |each: &Certificate| match (id.tag, id.child(0), id.child(1)) {
            (SEQUENCE, Some(issuer), Some(serial)) => {
                each.issued.name == issuer.whole && each.serial == serial.content
            }
            _ => each.key_id.as_deref() == Some(id.content),
        };
        let next = 3 + usize::from(attributes.is_some());
        Some(Self {
            certificate: certificates.iter().position(is_named),
            digest_oid: info.child(2)?.child(0)?.oid()?,
            signature_oid: info.child(next)?.child(0)?.oid()?,
            attributes: attributes.map(Attributes::read),
            value: info.child(next + 1)?.octets()?,
        })
    }
}

impl Attributes {
    fn read(all: Value<'_>) -> Self {
        // An attribute that is given twice, or with two values, counts as absent.
        let only = |oid: &str| {
            let named =
                all.children().filter(|each| each.child(0).and_then(Value::oid).as_deref() == Some(oid));
            let mut values = named.filter_map(|each| each.child(1)).flat_map(Value::children);
            values.next().filter(|_| values.next().is_none())
        };
        Self {
            signed: der::write(SET, &[all.content]),
            content_type: only(CONTENT_TYPE).and_then(Value::oid),
            digest: only(MESSAGE_DIGEST).and_then(Value::octets),
            time: only(SIGNING_TIME).and_then(Value::time),
        }
    }
}
