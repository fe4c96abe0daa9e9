//! Bodies, envelopes and documents are stored compressed.
//!
//! A packed value is a tag, the size of the content, a count of certificates, their keys, and a DEFLATE stream. The stream's
//! dictionary is the common words and then those certificates. A value without the tag is the content itself.

use std::io::{Read, Write};
use std::sync::LazyLock;

use diesel::prelude::*;
use flate2::{Compress, Compression, Decompress};
use regex::bytes::Regex;

use super::connection::on_either;
use super::dictionary::WORDS;
use super::tables::certificates;
use super::{Db, StoreError, StoreResult};
use crate::memory;

const TAG: &[u8] = b"\0smev1";
/// Smaller content is stored as it is.
const LEAST_BYTES: usize = 200;
const LEVEL: u32 = 3;
/// An envelope has ЭП-ОВ and ЭП-СМЭВ.
const MAX_CERTIFICATES: usize = 2;
const MAX_CERTIFICATE_BYTES: usize = 12_000;

/// The certificate of a system's or the hub's signature. A person's stays in its envelope, and is erased with that.
static CERTIFICATE: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?s-u)<(?:\w+:)?(?:SMEV|\w+InformationSystem)Signature[ >].*?X509Certificate>([^<]+)<").ok()
});

type Key = [u8; 16];

/// Content as it is stored. Packing takes time, so where it can be, it is done before the transaction.
#[derive(Clone, Default)]
pub struct Packed(pub(super) Vec<u8>);

impl Packed {
    pub fn new(content: &[u8]) -> StoreResult<Self> {
        Self::with_certificates(content, &[])
    }

    /// A few certificates are in every envelope, and may be most of it. So each is stored once, in a table of its own.
    pub(super) fn envelope(db: &mut Db, content: &[u8]) -> StoreResult<Self> {
        let found = CERTIFICATE.iter().flat_map(|pattern| pattern.captures_iter(content));
        let texts = found.filter_map(|each| Some(each.get(1)?.as_bytes()));
        let texts: Vec<_> =
            texts.take(MAX_CERTIFICATES).filter(|text| text.len() <= MAX_CERTIFICATE_BYTES).collect();
        for text in &texts {
            let key = key_of(text);
            let row = (certificates::key.eq(&key[..]), certificates::text.eq(text));
            let insert = diesel::insert_into(certificates::table).values(row).on_conflict_do_nothing();
            on_either!(db, |sql| insert.execute(sql))?;
        }
        Self::with_certificates(content, &texts)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    fn with_certificates(content: &[u8], texts: &[&[u8]]) -> StoreResult<Self> {
        if content.len() < LEAST_BYTES && !content.starts_with(TAG) {
            return Ok(Self(content.to_vec()));
        }
        let mut packed = [TAG, &(content.len() as u64).to_le_bytes(), &[texts.len() as u8]].concat();
        packed.extend(texts.iter().flat_map(|text| key_of(text)));
        let mut deflate = Compress::new(Compression::new(LEVEL), false);
        deflate
            .set_dictionary(&[WORDS.as_bytes(), &texts.concat()].concat())
            .map_err(std::io::Error::from)?;
        let mut encoder = flate2::write::ZlibEncoder::new_with_compress(packed, deflate);
        encoder.write_all(content)?;
        Ok(Self(encoder.finish()?))
    }
}

/// The content is charged to the caller's account of memory.
pub(super) fn unpack(db: &mut Db, stored: Vec<u8>) -> StoreResult<Vec<u8>> {
    let Some(rest) = stored.strip_prefix(TAG) else {
        memory::charge(stored.len() as u64)?;
        return Ok(stored);
    };
    let (size, rest) = rest.split_first_chunk().ok_or(StoreError::Damaged)?;
    let size = u64::from_le_bytes(*size);
    memory::charge(size)?;
    let (&count, rest) = rest.split_first().ok_or(StoreError::Damaged)?;
    let (keys, stream) =
        rest.split_at_checked(usize::from(count) * size_of::<Key>()).ok_or(StoreError::Damaged)?;
    let mut dictionary = WORDS.as_bytes().to_vec();
    for key in keys.chunks(size_of::<Key>()) {
        dictionary
            .extend(certificates::table.find(key).select(certificates::text).first::<Vec<u8>>(&mut db.sql)?);
    }
    let mut inflate = Decompress::new(false);
    inflate.set_dictionary(&dictionary).map_err(|_| StoreError::Damaged)?;
    let mut content = Vec::new();
    content.try_reserve_exact(size as usize).map_err(|_| StoreError::Damaged)?;
    let decoder = flate2::bufread::ZlibDecoder::new_with_decompress(stream, inflate);
    match decoder.take(size).read_to_end(&mut content) {
        Ok(length) if length as u64 == size => Ok(content),
        _ => Err(StoreError::Damaged),
    }
}

fn key_of(certificate: &[u8]) -> Key {
    let mut key = Key::default();
    blake3::Hasher::new().update(certificate).finalize_xof().fill(&mut key);
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    fn database() -> (tempfile::TempDir, Db) {
        let folder = tempfile::tempdir().unwrap();
        let db = crate::store::sqlite::migrate(&folder.path().join("smev.db")).unwrap();
        (folder, db)
    }

    #[test]
    fn any_content_comes_back_as_it_was() {
        let (_folder, mut db) = database();
        let pieces: [&[u8]; 6] = [
            TAG,
            b"\xff\0",
            b"<t:SMEVSignature>",
            b"<ds:X509Certificate>",
            b"MIIB<",
            &WORDS.as_bytes()[..300],
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let chosen: Vec<_> = (0..random.usize(..12)).map(|_| random.choice(pieces).unwrap()).collect();
            let content = chosen.concat();
            for packed in [Packed::new(&content).unwrap(), Packed::envelope(&mut db, &content).unwrap()] {
                assert_eq!(unpack(&mut db, packed.0).unwrap(), content);
            }
        }
    }

    #[test]
    fn a_systems_certificate_is_stored_once_and_a_persons_is_not_taken_out() {
        let (_folder, mut db) = database();
        let mut random = fastrand::Rng::with_seed(2);
        let [person, system]: [String; 2] =
            [(); 2].map(|()| (0..3000).map(|_| random.alphanumeric()).collect());
        let signed =
            |name: &str, text: &str| format!("<{name}><X509Certificate>{text}</X509Certificate></{name}>");
        let envelope =
            signed("PersonalSignature", &person) + &signed("CallerInformationSystemSignature", &system);
        for _ in 0..2 {
            assert!(Packed::envelope(&mut db, envelope.as_bytes()).unwrap().size() < 3000);
        }
        let stored: Vec<Vec<u8>> = certificates::table.select(certificates::text).load(&mut db.sql).unwrap();
        assert_eq!(stored, [system.into_bytes()]);
    }

    #[test]
    fn a_value_that_is_cut_short_is_an_error() {
        let (_folder, mut db) = database();
        let Packed(whole) = Packed::new(&Vec::from_iter((0..400).map(|number| (number * 7) as u8))).unwrap();
        for length in TAG.len()..whole.len() - 8 {
            assert!(unpack(&mut db, whole[..length].to_vec()).is_err(), "{length}");
        }
    }
}
