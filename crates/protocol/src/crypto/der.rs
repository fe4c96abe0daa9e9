//! ASN.1 values, read as BER with their exact bytes and written as DER; and the text forms that files come in.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chrono::{DateTime, Datelike, NaiveDateTime, Utc};
use x509_parser::asn1_rs::{Any, FromBer, Oid};
use zeroize::Zeroizing;

pub const INTEGER: u8 = 0x02;
pub const BIT_STRING: u8 = 0x03;
pub const OCTET_STRING: u8 = 0x04;
pub const SEQUENCE: u8 = 0x30;
pub const SET: u8 = 0x31;
/// A constructed `[0]`.
pub const FIRST_CONTEXT: u8 = 0xA0;
const CONSTRUCTED_OCTET_STRING: u8 = 0x24;
const OID: u8 = 0x06;
const UTC_TIME: u8 = 0x17;
const GENERALIZED_TIME: u8 = 0x18;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub tag: u8,
    pub content: &'a [u8],
    pub whole: &'a [u8],
}

impl<'a> Value<'a> {
    /// The value that the bytes start with.
    pub fn read(bytes: &'a [u8]) -> Option<Self> {
        let (rest, any) = Any::from_ber(bytes).ok()?;
        Some(Self { tag: *bytes.first()?, content: any.data, whole: &bytes[..bytes.len() - rest.len()] })
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = self.content;
        std::iter::from_fn(move || Self::read(rest).inspect(|child| rest = &rest[child.whole.len()..]))
    }

    pub fn child(self, index: usize) -> Option<Self> {
        self.children().nth(index)
    }

    pub fn tagged(self, tag: u8) -> Option<Self> {
        (self.tag == tag).then_some(self)
    }

    pub fn oid(self) -> Option<String> {
        let is_oid = self.tag == OID && (1..64).contains(&self.content.len());
        is_oid.then(|| Oid::new(self.content.into()).to_id_string())
    }

    /// The bytes of an OCTET STRING. A signer that streams writes it in pieces.
    pub fn octets(self) -> Option<Vec<u8>> {
        let pieces: Option<Vec<&[u8]>> = match self.tag {
            OCTET_STRING => Some(vec![self.content]),
            CONSTRUCTED_OCTET_STRING => {
                self.children().map(|piece| Some(piece.tagged(OCTET_STRING)?.content)).collect()
            }
            _ => None,
        };
        pieces.map(|pieces| pieces.concat())
    }

    pub fn time(self) -> Option<DateTime<Utc>> {
        let form = if self.tag == UTC_TIME { "%y%m%d%H%M%SZ" } else { "%Y%m%d%H%M%S%.fZ" };
        Some(NaiveDateTime::parse_from_str(std::str::from_utf8(self.content).ok()?, form).ok()?.and_utc())
    }
}

pub fn write(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    // The buffer must never grow, or a private key would stay behind in the freed one.
    let mut out = Vec::with_capacity(length + 10);
    match u8::try_from(length) {
        Ok(short @ ..0x80) => out.extend([tag, short]),
        _ => out.extend([tag, 0x80 | digits.len() as u8].iter().chain(digits)),
    }
    for part in parts {
        out.extend_from_slice(part);
    }
    out
}

pub fn sequence(parts: &[&[u8]]) -> Vec<u8> {
    write(SEQUENCE, parts)
}

pub fn oid(dotted: &'static str) -> Vec<u8> {
    write(OID, &[dotted.parse::<Oid<'_>>().as_ref().map_or(&[], Oid::as_bytes)])
}

/// RFC 5280, section 4.1.2.5.
pub fn time(at: DateTime<Utc>) -> Vec<u8> {
    let (tag, form) =
        if at.year() < 2050 { (UTC_TIME, "%y%m%d%H%M%SZ") } else { (GENERALIZED_TIME, "%Y%m%d%H%M%SZ") };
    write(tag, &[at.format(form).to_string().as_bytes()])
}

pub fn pem(label: &str, der: &[u8]) -> Zeroizing<String> {
    let mut out = Zeroizing::new(String::with_capacity(der.len() * 2 + 100));
    out.extend(["-----BEGIN ", label, "-----\n"]);
    for line in der.chunks(48) {
        BASE64_STANDARD.encode_string(line, &mut out);
        out.push('\n');
    }
    out.extend(["-----END ", label, "-----\n"]);
    out
}

/// The values in a DER, Base64 or PEM file, each with its PEM label. A block that is not Base64 is given as empty.
pub fn read_file(file: &[u8]) -> Vec<(String, Zeroizing<Vec<u8>>)> {
    if file.first() == Some(&SEQUENCE) && Value::read(file).is_some() {
        return vec![(String::new(), file.to_vec().into())];
    }
    let text = Zeroizing::new(smev_formats::xml::decode_plain(file));
    if !text.contains("-----BEGIN ") {
        return base64(&text).map(|der| (String::new(), der.into())).into_iter().collect();
    }
    let block = |block: &str| {
        let (label, rest) = block.split_once("-----")?;
        Some((label.to_owned(), base64(rest.split_once("-----END")?.0).unwrap_or_default().into()))
    };
    text.split("-----BEGIN ").skip(1).filter_map(block).collect()
}

/// Decodes Base64. Blanks and line breaks may stand anywhere.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    let mut compact = Zeroizing::new(String::with_capacity(text.len()));
    compact.extend(text.split_whitespace());
    BASE64_STANDARD.decode(&*compact).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_of_any_length_is_read_back_from_der_base64_and_pem() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (0..300).chain([65_535, 65_536]) {
            let content: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
            let octets = write(OCTET_STRING, &[&content]);
            let header = 2 + [0x7F, 0xFF, 0xFFFF].iter().filter(|&&limit| length > limit).count();
            assert_eq!(octets.len(), header + length, "DER takes the shortest form of a length");
            let der = sequence(&[&oid("1.2.643.100.4"), &octets]);
            let value = Value::read(&der).unwrap();
            assert_eq!(value.child(0).unwrap().oid().unwrap(), "1.2.643.100.4");
            assert_eq!(value.child(1).unwrap().octets().unwrap(), content);
            assert!(Value::read(&der[..der.len() - 1]).is_none());
            for file in [&der[..], BASE64_STANDARD.encode(&der).as_bytes(), pem("X", &der).as_bytes()] {
                assert_eq!(*read_file(file)[0].1, der);
            }
        }
    }

    #[test]
    fn a_time_is_read_back_in_both_of_its_forms() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let at = DateTime::from_timestamp(random.i64(0..5_000_000_000), 0).unwrap();
            assert_eq!(Value::read(&time(at)).unwrap().time(), Some(at));
        }
    }

    #[test]
    fn a_streamed_octet_string_is_joined() {
        let ber = [0x24, 0x80, 4, 2, b'a', b'b', 4, 1, b'c', 0, 0];
        assert_eq!(Value::read(&ber).unwrap().octets().unwrap(), b"abc");
    }
}
