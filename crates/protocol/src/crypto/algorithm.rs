//! The three GOST algorithms, each a signature with its hash, and their names in ASN.1 and in XML.

use std::io::{self, Read};

use streebog::digest::DynDigest;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    /// Withdrawn: for verifying archives only.
    Gost2001,
    Gost256,
    Gost512,
}

pub struct Names {
    pub title: &'static str,
    pub key_oid: &'static str,
    pub digest_oid: &'static str,
    /// The OID of the signature together with its hash.
    pub signature_oid: &'static str,
    pub digest_uri: &'static str,
    pub signature_uri: &'static str,
}

impl Algorithm {
    pub fn find(matches: impl Fn(&Names) -> bool) -> Option<Self> {
        [Self::Gost2001, Self::Gost256, Self::Gost512].into_iter().find(|each| matches(each.names()))
    }

    pub fn names(self) -> &'static Names {
        match self {
            Self::Gost2001 => &Names {
                title: "GOST R 34.10-2001",
                key_oid: "1.2.643.2.2.19",
                digest_oid: "1.2.643.2.2.9",
                signature_oid: "1.2.643.2.2.3",
                digest_uri: "http://www.w3.org/2001/04/xmldsig-more#gostr3411",
                signature_uri: "http://www.w3.org/2001/04/xmldsig-more#gostr34102001-gostr3411",
            },
            Self::Gost256 => &Names {
                title: "GOST R 34.10-2012, 256",
                key_oid: "1.2.643.7.1.1.1.1",
                digest_oid: "1.2.643.7.1.1.2.2",
                signature_oid: "1.2.643.7.1.1.3.2",
                digest_uri: "urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34112012-256",
                signature_uri: "urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34102012-gostr34112012-256",
            },
            // Unverified with SMEV: no captured message has a 512-bit signature.
            Self::Gost512 => &Names {
                title: "GOST R 34.10-2012, 512",
                key_oid: "1.2.643.7.1.1.1.2",
                digest_oid: "1.2.643.7.1.1.2.3",
                signature_oid: "1.2.643.7.1.1.3.3",
                digest_uri: "urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34112012-512",
                signature_uri: "urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34102012-gostr34112012-512",
            },
        }
    }

    /// The length in bytes of a digest, and of half a signature.
    pub fn size(self) -> usize {
        if self == Self::Gost512 { 64 } else { 32 }
    }

    pub fn digest(self, bytes: &[u8]) -> Vec<u8> {
        let mut hasher = self.hasher();
        hasher.update(bytes);
        hasher.finalize().into()
    }

    /// The digests of a stream by several algorithms, in one pass.
    pub fn digests(algorithms: &[Self], input: &mut dyn Read) -> io::Result<Vec<Vec<u8>>> {
        let mut hashers: Vec<_> = algorithms.iter().map(|algorithm| algorithm.hasher()).collect();
        let mut chunk = Vec::new();
        while input.take(1 << 16).read_to_end(&mut chunk)? > 0 {
            for hasher in &mut hashers {
                hasher.update(&chunk);
            }
            chunk.clear();
        }
        Ok(hashers.into_iter().map(|hasher| hasher.finalize().into()).collect())
    }

    fn hasher(self) -> Box<dyn DynDigest> {
        match self {
            Self::Gost2001 => Box::new(gost94::Gost94CryptoPro::default()),
            Self::Gost256 => Box::new(streebog::Streebog256::default()),
            Self::Gost512 => Box::new(streebog::Streebog512::default()),
        }
    }
}
