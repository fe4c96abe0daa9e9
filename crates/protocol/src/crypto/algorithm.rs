//! The three GOST algorithms, each a signature with its hash, and their names in ASN.1 and in XML.

use streebog::Streebog256;
use streebog::digest::DynDigest;

use super::memo::Memo;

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
    /// Of the signature together with its hash.
    pub signature_oid: &'static str,
    pub digest_uri: &'static str,
    pub signature_uri: &'static str,
}

impl Algorithm {
    pub fn find(is_it: impl Fn(&Names) -> bool) -> Option<Self> {
        [Self::Gost2001, Self::Gost256, Self::Gost512].into_iter().find(|each| is_it(each.names()))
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

    /// The bytes of a digest, and of half a signature.
    pub fn size(self) -> usize {
        if self == Self::Gost512 { 64 } else { 32 }
    }

    pub fn digest(self, bytes: &[u8]) -> Vec<u8> {
        let mut hasher = self.hasher();
        hasher.update(bytes);
        hasher.finalize().into()
    }

    /// As [`Algorithm::digest`], for bytes whose first `common` many others share. Those are hashed once.
    pub fn digest_resumed(self, bytes: &[u8], common: usize) -> Vec<u8> {
        static STARTS: Memo<Streebog256> = Memo::new();
        let Some((start, rest)) = bytes.split_at_checked(common).filter(|_| self == Self::Gost256) else {
            return self.digest(bytes);
        };
        let mut hasher = STARTS.recall(start, || streebog::Digest::new_with_prefix(start));
        hasher.update(rest);
        Box::new(hasher).finalize().into()
    }

    /// The digests of a stream by several algorithms, in one pass.
    pub fn digests(algorithms: &[Self], input: &mut dyn std::io::Read) -> std::io::Result<Vec<Vec<u8>>> {
        let mut hashers = Hashers(algorithms.iter().map(|algorithm| algorithm.hasher()).collect());
        std::io::copy(&mut std::io::BufReader::with_capacity(1 << 16, input), &mut hashers)?;
        Ok(hashers.0.into_iter().map(|hasher| hasher.finalize().into()).collect())
    }

    fn hasher(self) -> Box<dyn DynDigest> {
        match self {
            Self::Gost2001 => Box::new(gost94::Gost94CryptoPro::default()),
            Self::Gost256 => Box::new(Streebog256::default()),
            Self::Gost512 => Box::new(streebog::Streebog512::default()),
        }
    }
}

struct Hashers(Vec<Box<dyn DynDigest>>);

impl std::io::Write for Hashers {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.iter_mut().for_each(|hasher| hasher.update(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resumed_digest_is_the_plain_one_whatever_was_hashed_before() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            // Few enough starts to be met again, and more than are kept.
            let start = vec![random.u8(..3); random.usize(..20) * 13];
            let rest = Vec::from_iter((0..random.usize(..100)).map(|_| random.u8(..)));
            let bytes = [&start[..], &rest].concat();
            for algorithm in [Algorithm::Gost2001, Algorithm::Gost256, Algorithm::Gost512] {
                for common in [start.len(), bytes.len() + 1] {
                    assert_eq!(algorithm.digest_resumed(&bytes, common), algorithm.digest(&bytes));
                }
            }
        }
    }
}
