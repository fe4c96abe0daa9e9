//! Self-signed certificates, for tests.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use chrono::{Days, TimeDelta, Utc};

use super::certificate::oids;
use super::der::{self, BIT_STRING, FIRST_CONTEXT, INTEGER, OCTET_STRING, SET, sequence, write};
use super::{CryptoError, ParameterSet, PrivateKey};
use smev_formats::text::text;

const UTF8_STRING: u8 = 0x0C;
const NUMERIC_STRING: u8 = 0x12;

pub struct Subject<'a> {
    pub name: &'a str,
    pub inn: Option<&'a str>,
    pub ogrn: Option<&'a str>,
    pub snils: Option<&'a str>,
}

/// Writes a new `key.pem` and its `cert.pem`, and gives their paths. Neither is overwritten.
pub fn write_test_keys(
    folder: &Path,
    set: &'static ParameterSet,
    subject: &Subject<'_>,
    days: u16,
) -> Result<[PathBuf; 2], CryptoError> {
    let key_path = folder.join("key.pem");
    let certificate_path = folder.join("cert.pem");
    if let Some(taken) = [&key_path, &certificate_path].into_iter().find(|path| path.exists()) {
        let taken = taken.display();
        let reason = text!("{taken} уже есть: укажите другую папку", "{taken} exists: give another folder");
        return Err(CryptoError(reason));
    }
    let key = PrivateKey::generate(set)?;
    let certificate = der::pem("CERTIFICATE", &self_signed(&key, subject, days)?);
    write_new_file(folder, &key_path, &key.to_pem()?, 0o600)?;
    write_new_file(folder, &certificate_path, &certificate, 0o666)?;
    Ok([key_path, certificate_path])
}

fn write_new_file(folder: &Path, path: &Path, text: &str, _unix_mode: u32) -> Result<(), CryptoError> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, _unix_mode);
    let mut write = || {
        fs::create_dir_all(folder)?;
        let mut file = options.write(true).create_new(true).open(path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    };
    let path = path.display();
    write().map_err(|error| {
        CryptoError(text!("{path} не записывается: {error}", "cannot write {path}: {error}"))
    })
}

/// Gives the certificate's DER. It is valid from an hour ago, for clocks that disagree.
fn self_signed(key: &PrivateKey, subject: &Subject<'_>, days: u16) -> Result<Vec<u8>, CryptoError> {
    let now = Utc::now();
    let name = subject.to_der();
    let algorithm = sequence(&[&der::oid(key.public.algorithm.names().signature_oid)]);
    // Critical: digitalSignature and nonRepudiation.
    let usage = sequence(&[
        &der::oid("2.5.29.15"),
        &[1, 1, 0xFF],
        &write(OCTET_STRING, &[&write(BIT_STRING, &[&[6, 0xC0]])]),
    ]);
    let body = sequence(&[
        &write(FIRST_CONTEXT, &[&write(INTEGER, &[&[2]])]),
        &write(INTEGER, &[&[1], uuid::Uuid::new_v4().as_bytes()]),
        &algorithm,
        &name,
        &sequence(&[&der::time(now - TimeDelta::hours(1)), &der::time(now + Days::new(days.into()))]),
        &name,
        &key.public.to_der(),
        &write(FIRST_CONTEXT + 3, &[&sequence(&[&usage])]),
    ]);
    Ok(sequence(&[&body, &algorithm, &write(BIT_STRING, &[&[0], &key.sign(&body)?])]))
}

impl Subject<'_> {
    fn to_der(&self) -> Vec<u8> {
        let numbers = [
            self.inn.map(|inn| (if inn.len() == 10 { oids::INN_OF_ORGANISATION } else { oids::INN }, inn)),
            self.ogrn.map(|ogrn| (if ogrn.len() == 13 { oids::OGRN } else { oids::OGRNIP }, ogrn)),
            self.snils.map(|snils| (oids::SNILS, snils)),
        ];
        let attribute = |oid: &'static str, tag: u8, value: &str| {
            write(SET, &[&sequence(&[&der::oid(oid), &write(tag, &[value.as_bytes()])])])
        };
        let numbers: Vec<u8> = numbers
            .into_iter()
            .flatten()
            .flat_map(|(oid, value)| attribute(oid, NUMERIC_STRING, value))
            .collect();
        sequence(&[&numbers, &attribute(oids::COMMON_NAME, UTF8_STRING, self.name)])
    }
}
