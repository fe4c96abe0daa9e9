//! Certificates for TLS.

use openssl::asn1::Asn1Time;
use openssl::pkey::{PKey, Private};
use openssl::x509::extension::{BasicConstraints, SubjectAlternativeName};
use openssl::x509::{X509, X509Name};

use super::Folder;

pub type Pair = (PKey<Private>, X509);

/// For 127.0.0.1, until tomorrow. Without an issuer it is an authority, and signs itself.
pub fn tls_pair(common_name: &str, issuer: Option<&Pair>) -> Pair {
    certified(PKey::ec_gen("prime256v1").unwrap(), common_name, issuer)
}

pub fn certified(key: PKey<Private>, common_name: &str, issuer: Option<&Pair>) -> Pair {
    let mut name = X509Name::builder().unwrap();
    let mut builder = X509::builder().unwrap();
    name.append_entry_by_text("CN", common_name).unwrap();
    let name = name.build();
    let address = SubjectAlternativeName::new().ip("127.0.0.1").build(&builder.x509v3_context(None, None));
    let steps = [
        builder.set_version(2),
        builder.set_subject_name(&name),
        builder.set_issuer_name(issuer.map_or(&name, |(_, certificate)| certificate.subject_name())),
        builder.set_not_before(&Asn1Time::from_unix(0).unwrap()),
        builder.set_not_after(&Asn1Time::days_from_now(1).unwrap()),
        builder.set_pubkey(&key),
        builder.append_extension(address.unwrap()),
        issuer.map_or_else(
            || builder.append_extension(BasicConstraints::new().ca().build().unwrap()),
            |_| Ok(()),
        ),
        builder.sign(issuer.map_or(&key, |(key, _)| key), openssl::hash::MessageDigest::sha256()),
    ];
    steps.into_iter().for_each(Result::unwrap);
    (key, builder.build())
}

impl Folder {
    /// As `NAME.pem` and `NAME.key`.
    pub fn write_pair(&self, name: &str, (key, certificate): &Pair) -> &Self {
        self.write(&format!("{name}.pem"), certificate.to_pem().unwrap());
        self.write(&format!("{name}.key"), key.private_key_to_pem_pkcs8().unwrap())
    }
}
