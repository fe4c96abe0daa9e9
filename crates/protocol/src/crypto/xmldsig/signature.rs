//! The Signature element, in the one shape that SMEV uses. Anything else is refused.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::NAMESPACE;
use super::layout::describe;
use crate::crypto::algorithm::Algorithm;
use crate::crypto::{Certificate, Problem, Signer, Step, canonical, der, transform};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{Binding, Name, Part, Verbatim};

const ENVELOPED: &str = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
const MAX_CERTIFICATES: usize = 32;

pub struct Signature<'a> {
    pub element: &'a Verbatim,
    pub signed_info: &'a Verbatim,
    /// The prefixes that SignedInfo's canonical form declares even if it does not use them.
    pub inclusive: &'a str,
    pub uri: &'a str,
    pub digest: Vec<u8>,
    pub value: Vec<u8>,
    pub signer: Arc<Certificate>,
    pub others: Vec<Certificate>,
    methods: [&'a Verbatim; 2],
}

impl<'a> Signature<'a> {
    pub fn read(container: &'a Verbatim) -> Result<Self, Problem> {
        let [element] = parts(container, ["Signature"])?;
        let [signed_info, value, key_info] = parts(element, ["SignedInfo", "SignatureValue", "KeyInfo"])?;
        let [canonicalization, method, reference] =
            parts(signed_info, ["CanonicalizationMethod", "SignatureMethod", "Reference"])?;
        let [transforms, digest_method, digest] =
            parts(reference, ["Transforms", "DigestMethod", "DigestValue"])?;
        expect(canonicalization, canonical::URI)?;
        // A signature never stands inside what it signs, so the enveloped transform that some clients list does nothing.
        let listed: Vec<&str> =
            transforms.children().map(|each| each.attribute("Algorithm").unwrap_or_default()).collect();
        if listed.strip_prefix(&[ENVELOPED]).unwrap_or(&listed) != [canonical::URI, transform::URI] {
            let found = clip(&listed.join(", "), 400);
            let first = canonical::URI;
            let second = transform::URI;
            return Err(Problem::structure(
                "transform",
                text!(
                    "Указаны преобразования «{found}», а ожидаются {first} и затем {second}.",
                    "The transforms are \"{found}\", and {first} and then {second} are expected."
                ),
            ));
        }
        let (signer, others) = certificates(key_info)?;
        Ok(Self {
            element,
            signed_info,
            inclusive: canonicalization
                .all("InclusiveNamespaces")
                .find_map(|each| each.attribute("PrefixList"))
                .unwrap_or_default(),
            uri: reference.attribute("URI").unwrap_or_default(),
            digest: decode(digest)?,
            value: decode(value)?,
            signer,
            others,
            methods: [method, digest_method],
        })
    }

    /// The key decides the algorithms.
    pub fn expect_algorithm(&self, algorithm: Algorithm) -> Result<(), Problem> {
        expect(self.methods[0], algorithm.names().signature_uri)?;
        expect(self.methods[1], algorithm.names().digest_uri)
    }
}

/// A Signature to stand in `container`, with no text between its elements.
pub fn make(container: &Verbatim, id: &str, hashed: &[u8], signer: &Signer) -> Result<Verbatim, Text> {
    let binding = Binding { prefix: "ds".into(), uri: NAMESPACE.into() };
    let name = Name { prefix: "ds".into(), local: "".into(), namespace: binding.uri.clone() };
    let model = Verbatim {
        name,
        bindings: container.bindings.iter().cloned().chain([binding]).collect(),
        ..container.new_child("")
    };
    let holding = |local: &str, children: Vec<Verbatim>| Verbatim {
        content: children.into_iter().map(Part::Element).collect(),
        ..model.new_child(local)
    };
    let encoded = |local: &str, bytes: &[u8]| Verbatim {
        content: vec![Part::Text(BASE64_STANDARD.encode(bytes).into())],
        ..model.new_child(local)
    };
    let method = |local: &str, uri: &str| {
        let mut element = model.new_child(local);
        element.push_attribute("Algorithm", uri);
        element
    };
    let algorithm = signer.algorithm();
    let names = signer.algorithm().names();
    let transforms =
        holding("Transforms", vec![method("Transform", canonical::URI), method("Transform", transform::URI)]);
    let mut reference = holding(
        "Reference",
        vec![
            transforms,
            method("DigestMethod", names.digest_uri),
            encoded("DigestValue", &algorithm.digest(hashed)),
        ],
    );
    reference.push_attribute("URI", &format!("#{id}"));
    let signed_info = holding(
        "SignedInfo",
        vec![
            method("CanonicalizationMethod", canonical::URI),
            method("SignatureMethod", names.signature_uri),
            reference,
        ],
    );
    let signed = canonical::canonical(&signed_info, "");
    let value = encoded("SignatureValue", &signer.sign_hashed(&signed, &digest_of_info(algorithm, &signed))?);
    let key_info = holding(
        "KeyInfo",
        vec![holding("X509Data", vec![encoded("X509Certificate", &signer.certificate.der)])],
    );
    Ok(holding("Signature", vec![signed_info, value, key_info]))
}

/// Of a canonical SignedInfo. One sender's are all the same as far as DigestValue, which is most of their length.
pub fn digest_of_info(algorithm: Algorithm, signed_info: &[u8]) -> Vec<u8> {
    algorithm
        .digest_resumed(signed_info, memchr::memmem::find(signed_info, b"DigestValue>").unwrap_or_default())
}

/// An element's children, which must be exactly these.
fn parts<'a, const N: usize>(parent: &'a Verbatim, names: [&str; N]) -> Result<[&'a Verbatim; N], Problem> {
    let children: Option<[&Verbatim; N]> = parent.children().collect::<Vec<_>>().try_into().ok();
    children
        .filter(|children| children.iter().zip(names).all(|(child, name)| child.is(NAMESPACE, name)))
        .ok_or_else(|| {
            let found: Vec<&str> = parent.children().take(10).map(|child| &*child.name.local).collect();
            let found = clip(&found.join(", "), 200);
            let names = names.join(", ");
            Problem::structure(
                "malformed",
                text!(
                    "В {} должны быть только {names} из пространства имён {NAMESPACE}, а там «{found}».",
                    "{} must hold just {names}, of the namespace {NAMESPACE}, and it holds \"{found}\".",
                    describe(parent)
                ),
            )
        })
}

fn expect(method: &Verbatim, uri: &str) -> Result<(), Problem> {
    let found = method.attribute("Algorithm").unwrap_or_default();
    if found == uri { Ok(()) } else { Err(Problem::algorithm(&method.name.local, found, uri)) }
}

pub fn decode(element: &Verbatim) -> Result<Vec<u8>, Problem> {
    let text = element.text();
    BASE64_STANDARD.decode(&text).ok().or_else(|| der::base64(&text)).ok_or_else(|| {
        Problem::structure("malformed", text!("В {} не Base64.", "{} is not Base64.", describe(element)))
    })
}

/// The signer's is the one that issued none of the others.
fn certificates(key_info: &Verbatim) -> Result<(Arc<Certificate>, Vec<Certificate>), Problem> {
    let listed = key_info.all("X509Data").flat_map(|data| data.all("X509Certificate")).take(MAX_CERTIFICATES);
    let mut all: Vec<_> = listed.filter_map(|each| Certificate::recall(&decode(each).ok()?)).collect();
    let is_leaf = |one: &Arc<Certificate>| {
        all.iter().all(|other| other.der == one.der || !other.issued.names(&one.subject, one.key_id.as_ref()))
    };
    let signer = all.iter().position(is_leaf).ok_or_else(|| Problem {
        step: Step::Certificate,
        cause: "no-certificate",
        message: text!(
            "В KeyInfo/X509Data/X509Certificate нет читаемого сертификата.",
            "KeyInfo/X509Data/X509Certificate has no readable certificate."
        ),
    })?;
    Ok((all.remove(signer), all.into_iter().map(Arc::unwrap_or_clone).collect()))
}
