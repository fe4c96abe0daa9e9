//! The commands that sign and verify. `peers` shows that other programs agree, and the protocol crate tests the logic.

pub mod envelopes;
mod files;
mod signers;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;

use crate::support::*;

pub const KEYS: [&str; 4] = ["--key", "k/key.pem", "--cert", "k/cert.pem"];

pub const BUSINESS: &str =
    "<d:Doc xmlns:d='urn:d' Id='doc' Сумма='10'><d:Имя>Пример &gt; Образец &amp; К</d:Имя></d:Doc>";

/// A folder with a key pair in `k`.
pub fn with_keys() -> Folder {
    let folder = Folder::new();
    folder.smev(&["keygen", "--out", "k"]).ok();
    folder
}

/// The prefix `b` is for the basic namespace.
pub fn operation(name: &str, inside: &str) -> String {
    envelope(
        SOAP11,
        "",
        &format!("<{name} xmlns='{TYPES}/1.3' xmlns:b='{TYPES}/basic/1.3'>{inside}</{name}>"),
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

impl Folder {
    pub fn sign(&self, content: impl AsRef<[u8]>, options: &[&str]) -> Output {
        self.write("unsigned", content).smev(&[&["sign", "unsigned"], &KEYS[..], options].concat())
    }

    /// The reports of `verify --json`. Without `--trust`, the signer is not judged.
    pub fn verified(&self, arguments: &[&str]) -> Vec<Value> {
        let mode: &[&str] = if arguments.contains(&"--trust") { &[] } else { &["--no-trust"] };
        self.reports_of("verify", &[arguments, mode].concat())
    }

    pub fn verify(&self, content: impl AsRef<[u8]>) -> Value {
        self.write("signed", content).verified(&["signed"]).remove(0)
    }

    /// Bytes that `verify --print` gives for a file.
    pub fn printed(&self, file: &str, what: &str) -> Vec<u8> {
        self.smev(&["verify", file, "--no-trust", "--print", what]).bytes
    }
}

/// Each problem as `step cause`, and nothing for a valid file.
pub fn problems(report: &Value) -> Vec<String> {
    let owners = [report].into_iter().chain(report["signatures"].as_array().unwrap());
    let all = owners.flat_map(|owner| owner["problems"].as_array().unwrap());
    let found: Vec<_> = all
        .map(|each| format!("{} {}", each["step"].as_str().unwrap(), each["cause"].as_str().unwrap()))
        .collect();
    assert_eq!(report["valid"], found.is_empty(), "{report}");
    found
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

/// Every copy of an envelope with one character changed in one text or attribute value of `part`.
pub fn with_each_value_changed(envelope: &str, part: &str) -> Vec<String> {
    let start = envelope.find(part).unwrap();
    let values = regex::Regex::new(r#">\s*([\w+/])[^<]*<|\s([\w:]+)="[^"\w]*(\w)"#).unwrap();
    let places = values
        .captures_iter(part)
        .filter(|found| !found.get(2).is_some_and(|name| name.as_str().starts_with("xmlns")));
    let changed = |found: regex::Captures<'_>| {
        let first = found.get(1).or(found.get(3)).unwrap();
        [
            &envelope[..start + first.start()],
            if first.as_str() == "Q" { "R" } else { "Q" },
            &envelope[start + first.end()..],
        ]
        .concat()
    };
    places.map(changed).collect()
}

/// Verifies them all in one run.
pub fn verify_all(folder: &Folder, contents: &[impl AsRef<[u8]>], options: &[&str]) -> Vec<Value> {
    let names: Vec<String> = (0..contents.len()).map(|number| format!("all/{number}")).collect();
    for (name, content) in names.iter().zip(contents) {
        folder.write(name, content);
    }
    let reports =
        folder.verified(&names.iter().map(String::as_str).chain(options.iter().copied()).collect::<Vec<_>>());
    assert_eq!(reports.len(), contents.len());
    reports
}
