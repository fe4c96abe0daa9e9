//! GOST keys and their ASN.1 forms (RFC 9215), as the OpenSSL GOST engine reads and writes them.

use std::sync::Arc;

use openssl::bn::BigNum;
use openssl::ec::EcPoint;
use zeroize::Zeroizing;

use super::algorithm::Algorithm;
use super::der::{self, BIT_STRING, INTEGER, OCTET_STRING, Value};
use super::{CryptoError, PARAMETER_SETS, ParameterSet, gost};
use smev_formats::text::text;

pub struct PrivateKey {
    pub public: PublicKey,
    scalar: BigNum,
}

/// A key whose point is known to be valid.
#[derive(Clone)]
pub struct PublicKey {
    pub algorithm: Algorithm,
    set: &'static ParameterSet,
    coordinates: Vec<u8>,
    point: Arc<EcPoint>,
}

impl PrivateKey {
    pub fn generate(set: &'static ParameterSet) -> Result<Self, CryptoError> {
        let algorithm = if set.size() == 64 { Algorithm::Gost512 } else { Algorithm::Gost256 };
        Self::new(algorithm, set, gost::random_scalar(set.curve()?)?)
    }

    /// Reads a PKCS#8 file, which may hold a certificate too.
    pub fn read(file: &[u8]) -> Result<Self, CryptoError> {
        let unreadable = || {
            CryptoError(text!(
                "Это не закрытый ключ PKCS#8 (BEGIN PRIVATE KEY). С контейнером КриптоПро или токеном работает --signer-command.",
                "This is not a PKCS#8 private key (BEGIN PRIVATE KEY). A CryptoPro container or a token needs --signer-command."
            ))
        };
        let blocks = der::read_file(file);
        let (label, der) = blocks
            .iter()
            .find(|(label, _)| label.is_empty() || label.ends_with("PRIVATE KEY"))
            .ok_or_else(unreadable)?;
        if label.starts_with("ENCRYPTED") {
            return Err(CryptoError(text!(
                "Ключ зашифрован. Расшифруйте его (openssl pkey -engine gost) или подписывайте через --signer-command.",
                "The key is encrypted. Decrypt it (openssl pkey -engine gost), or sign through --signer-command."
            )));
        }
        let info =
            Value::read(der).filter(|info| info.child(0).is_some_and(|version| version.tag == INTEGER));
        let (identifier, key) = info
            .and_then(|info| info.child(1).zip(info.child(2)?.tagged(OCTET_STRING)))
            .ok_or_else(unreadable)?;
        let (algorithm, set) = read_algorithm_identifier(identifier)?;
        // The engine writes the number bare. Its earlier releases and other libraries wrap it.
        let scalar = match Value::read(key.content).filter(|inner| inner.whole.len() == key.content.len()) {
            _ if key.content.len() == set.size() => gost::little_endian(key.content)?,
            Some(Value { tag: OCTET_STRING, content, .. }) => gost::little_endian(content)?,
            Some(Value { tag: INTEGER, content, .. }) => gost::secret(content)?,
            _ => {
                return Err(CryptoError(text!(
                    "Ключ повреждён или маскирован. Маску снимает openssl pkey -engine gost.",
                    "The key is damaged or masked. openssl pkey -engine gost takes a mask off."
                )));
            }
        };
        Self::new(algorithm, set, scalar)
    }

    pub fn to_pem(&self) -> Result<Zeroizing<String>, CryptoError> {
        let mut number = Zeroizing::new(self.scalar.to_vec_padded(self.public.set.size() as i32)?);
        number.reverse();
        let key = Zeroizing::new(der::write(OCTET_STRING, &[&number]));
        let info = Zeroizing::new(der::sequence(&[
            &der::write(INTEGER, &[&[0]]),
            &self.public.algorithm_identifier(),
            &key,
        ]));
        Ok(der::pem("PRIVATE KEY", &info))
    }

    pub fn sign(&self, data: &[u8]) -> Result<Vec<u8>, CryptoError> {
        gost::sign(self.public.set, &self.scalar, &self.public.algorithm.digest(data))
    }

    fn new(algorithm: Algorithm, set: &'static ParameterSet, scalar: BigNum) -> Result<Self, CryptoError> {
        if !gost::is_scalar(set.curve()?, &scalar) {
            return Err(CryptoError(text!(
                "Ключ повреждён: его число вне допустимых границ.",
                "The key is damaged: its number is out of range."
            )));
        }
        let public = PublicKey::new(algorithm, set, &gost::coordinates(set, &scalar)?)?;
        Ok(Self { public, scalar })
    }
}

impl PublicKey {
    /// Reads a SubjectPublicKeyInfo.
    pub fn read(info: &[u8]) -> Result<Self, CryptoError> {
        let part = |index: usize| Value::read(info).and_then(|info| info.child(index));
        let (algorithm, set) = read_algorithm_identifier(part(0).ok_or_else(bad_point)?)?;
        let coordinates = part(1).and_then(|bits| Value::read(bits.content.get(1..)?)?.tagged(OCTET_STRING));
        Self::new(algorithm, set, coordinates.ok_or_else(bad_point)?.content)
    }

    pub fn to_der(&self) -> Vec<u8> {
        der::sequence(&[
            &self.algorithm_identifier(),
            &der::write(BIT_STRING, &[&[0], &der::write(OCTET_STRING, &[&self.coordinates])]),
        ])
    }

    pub fn verifies(&self, data: &[u8], signature: &[u8]) -> bool {
        self.verifies_digest(&self.algorithm.digest(data), signature)
    }

    pub fn verifies_digest(&self, digest: &[u8], signature: &[u8]) -> bool {
        gost::verify(self.set, &self.point, digest, signature).unwrap_or(false)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.algorithm == other.algorithm && self.coordinates == other.coordinates
    }

    fn new(
        algorithm: Algorithm,
        set: &'static ParameterSet,
        coordinates: &[u8],
    ) -> Result<Self, CryptoError> {
        let point = gost::point(set, coordinates)?.ok_or_else(bad_point)?;
        Ok(Self { algorithm, set, coordinates: coordinates.to_vec(), point: point.into() })
    }

    /// The key's AlgorithmIdentifier. Only with the CryptoPro sets does it name the hash too.
    fn algorithm_identifier(&self) -> Vec<u8> {
        let names = self.algorithm.names();
        let hash =
            if self.set.name.starts_with("cryptopro") { der::oid(names.digest_oid) } else { Vec::new() };
        der::sequence(&[&der::oid(names.key_oid), &der::sequence(&[&der::oid(self.set.oid), &hash])])
    }
}

fn read_algorithm_identifier(
    identifier: Value<'_>,
) -> Result<(Algorithm, &'static ParameterSet), CryptoError> {
    let oid = identifier.child(0).and_then(Value::oid).unwrap_or_default();
    let Some(algorithm) = Algorithm::find(|names| names.key_oid == oid) else {
        return Err(CryptoError(text!(
            "Это не ключ ГОСТ Р 34.10: его алгоритм — {oid}.",
            "This is not a GOST R 34.10 key: its algorithm is {oid}."
        )));
    };
    let oid = identifier.child(1).and_then(|parameters| parameters.child(0)?.oid()).unwrap_or_default();
    let Some(set) = PARAMETER_SETS.iter().find(|set| set.oid == oid && set.size() == algorithm.size()) else {
        let title = algorithm.names().title;
        return Err(CryptoError(text!(
            "Набор параметров {oid} неизвестен для {title}.",
            "The parameter set {oid} is not known for {title}."
        )));
    };
    Ok((algorithm, set))
}

fn bad_point() -> CryptoError {
    CryptoError(text!(
        "Открытый ключ не является допустимой точкой своей кривой.",
        "The public key is not a valid point of its curve."
    ))
}
