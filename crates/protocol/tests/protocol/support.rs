//! Keys, envelopes, and ways to damage them.

use std::sync::LazyLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::{
    Certificate, PARAMETER_SETS, ParameterSet, PrivateKey, Signer, Subject, Trust, write_test_keys,
};

pub const TYPES: &str = "urn://x-artefacts-smev-gov-ru/services/message-exchange/types";
pub const BUSINESS: &str =
    "<d:Doc xmlns:d='urn:d' Id='doc' Сумма='10'><d:Имя>Пример &gt; Образец &amp; К</d:Имя></d:Doc>";

pub static KEYS: LazyLock<Keys> = LazyLock::new(|| Keys::new(&PARAMETER_SETS[3]));

pub struct Keys {
    pub signer: Signer,
    /// Trusts only the signer.
    pub trust: Trust,
}

impl Keys {
    pub fn new(set: &'static ParameterSet) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let subject = Subject { name: "ООО «Пример»", inn: None, ogrn: None, snils: None };
        let [key, certificate] = write_test_keys(folder.path(), set, &subject, 1).unwrap();
        let trust = Trust::open(&certificate, chrono::Utc::now()).unwrap();
        let key = PrivateKey::read(&std::fs::read(key).unwrap()).unwrap();
        let certificate = Certificate::read(&std::fs::read(certificate).unwrap()).unwrap();
        Self { signer: Signer::with_key(certificate, key).unwrap(), trust }
    }
}

#[track_caller]
pub fn parse(xml: impl AsRef<[u8]>) -> Verbatim {
    Verbatim::parse(xml.as_ref()).unwrap()
}

/// The prefix `b` is for the basic namespace.
pub fn operation(name: &str, inside: &str) -> String {
    format!(
        "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/'><e:Body>\
         <{name} xmlns='{TYPES}/1.3' xmlns:b='{TYPES}/basic/1.3'>{inside}</{name}></e:Body></e:Envelope>"
    )
}

pub fn block(business: &str) -> String {
    format!(
        "<SenderProvidedRequestData Id='block'><MessageID>db0486d0-3c08-11e5-95e2-d4c9eff07b77</MessageID>\
         <b:MessagePrimaryContent>{business}</b:MessagePrimaryContent><TestMessage/></SenderProvidedRequestData>"
    )
}

pub fn request(business: &str) -> String {
    operation("SendRequestRequest", &block(business))
}

#[track_caller]
pub fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "no {words:?} in:\n{text}");
}

/// Replaces the first occurrence, which must exist.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert_has(text, old);
    text.replacen(old, new, 1)
}

/// From the start of one string to the end of another.
pub fn span<'t>(text: &'t str, from: &str, to: &str) -> &'t str {
    let rest = &text[text.find(from).unwrap()..];
    &rest[..rest.find(to).unwrap() + to.len()]
}

/// The text of the first element of this name, whatever its prefix.
pub fn encoded<'t>(envelope: &'t str, name: &str) -> &'t str {
    envelope.split_once(&format!("{name}>")).unwrap().1.split_once('<').unwrap().0
}

pub fn decoded(envelope: &str, name: &str) -> Vec<u8> {
    BASE64_STANDARD.decode(encoded(envelope, name).split_whitespace().collect::<String>()).unwrap()
}

pub fn with_bytes(envelope: &str, name: &str, change: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = decoded(envelope, name);
    change(&mut bytes);
    edit(envelope, encoded(envelope, name), &BASE64_STANDARD.encode(bytes))
}

pub fn position(bytes: &[u8], part: &[u8]) -> usize {
    memchr::memmem::find(bytes, part).unwrap()
}
