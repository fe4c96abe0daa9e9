//! The Signature element, in the one shape that SMEV uses. Anything else is refused.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::NAMESPACE;
use super::layout::describe;
use crate::crypto::algorithm::Algorithm;
use crate::crypto::{Cause, Certificate, CryptoError, Problem, Signer, canonical, der, transform};
use smev_formats::text::{clip, text};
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
    pub signer: Certificate,
    pub others: Vec<Certificate>,
    signature_method: &'a Verbatim,
    digest_method: &'a Verbatim,
}

impl<'a> Signature<'a> {
    pub fn read(container: &'a Verbatim) -> Result<Self, Problem> {
        let [element] = exact_children(container, ["Signature"])?;
        let [signed_info, value, key_info] =
            exact_children(element, ["SignedInfo", "SignatureValue", "KeyInfo"])?;
        let [canonicalization, signature_method, reference] =
            exact_children(signed_info, ["CanonicalizationMethod", "SignatureMethod", "Reference"])?;
        let [transforms, digest_method, digest] =
            exact_children(reference, ["Transforms", "DigestMethod", "DigestValue"])?;
        expect(canonicalization, canonical::URI)?;
        // A signature never stands inside what it signs, so the enveloped transform that some clients list does nothing.
        let listed: Vec<&str> =
            transforms.children().map(|each| each.attribute("Algorithm").unwrap_or_default()).collect();
        if listed.strip_prefix(&[ENVELOPED]).unwrap_or(&listed) != [canonical::URI, transform::URI] {
            let found = clip(&listed.join(", "), 400);
            let first = canonical::URI;
            let second = transform::URI;
            return Err(Cause::Transform.problem(text!(
                "Указаны преобразования «{found}», а ожидаются {first} и затем {second}.",
                "The transforms are \"{found}\", and {first} and then {second} are expected."
            )));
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
            signature_method,
            digest_method,
        })
    }

    /// The key decides the algorithms.
    pub fn expect_algorithm(&self, algorithm: Algorithm) -> Result<(), Problem> {
        expect(self.signature_method, algorithm.names().signature_uri)?;
        expect(self.digest_method, algorithm.names().digest_uri)
    }
}

/// A Signature to stand in `container`, with no text between its elements.
pub fn make(container: &Verbatim, id: &str, hashed: &[u8], signer: &Signer) -> Result<Verbatim, CryptoError> {
    let binding = Binding { prefix: "ds".into(), uri: NAMESPACE.into() };
    let name = Name { prefix: "ds".into(), local: "".into(), namespace: binding.uri.clone() }.into();
    let model = Verbatim {
        name,
        bindings: container.bindings.iter().cloned().chain([binding]).collect(),
        ..container.new_child("")
    };
    let element = |local: &str, children: Vec<Verbatim>| Verbatim {
        content: children.into_iter().map(|child| Part::Element(child.into())).collect(),
        ..model.new_child(local)
    };
    let encoded = |local: &str, bytes: &[u8]| Verbatim {
        content: vec![Part::Text(BASE64_STANDARD.encode(bytes).into())],
        ..model.new_child(local)
    };
    let method = |local: &str, uri: &str| {
        let mut method = model.new_child(local);
        method.push_attribute("Algorithm", uri);
        method
    };
    let algorithm = signer.algorithm();
    let names = algorithm.names();
    let transforms = vec![method("Transform", canonical::URI), method("Transform", transform::URI)];
    let digest_method = method("DigestMethod", names.digest_uri);
    let digest = encoded("DigestValue", &algorithm.digest(hashed));
    let mut reference = element("Reference", vec![element("Transforms", transforms), digest_method, digest]);
    reference.push_attribute("URI", &format!("#{id}"));
    let canonicalization = method("CanonicalizationMethod", canonical::URI);
    let signature_method = method("SignatureMethod", names.signature_uri);
    let signed_info = element("SignedInfo", vec![canonicalization, signature_method, reference]);
    let signed = canonical::canonical(&signed_info, "");
    let value = encoded("SignatureValue", &signer.sign(&signed)?);
    let certificate = encoded("X509Certificate", &signer.certificate.der);
    let key_info = element("KeyInfo", vec![element("X509Data", vec![certificate])]);
    Ok(element("Signature", vec![signed_info, value, key_info]))
}

/// An element's children, which must be exactly these.
fn exact_children<'a, const N: usize>(
    parent: &'a Verbatim,
    names: [&str; N],
) -> Result<[&'a Verbatim; N], Problem> {
    if let Ok(children) = <[&Verbatim; N]>::try_from(parent.children().collect::<Vec<_>>())
        && children.iter().zip(names).all(|(child, name)| child.is(NAMESPACE, name))
    {
        return Ok(children);
    }
    let found: Vec<&str> = parent.children().take(10).map(|child| &*child.name.local).collect();
    let found = clip(&found.join(", "), 200);
    let names = names.join(", ");
    Err(Cause::Malformed.problem(text!(
        "В {} должны быть только {names} из пространства имён {NAMESPACE}, а там «{found}».",
        "{} must hold just {names}, of the namespace {NAMESPACE}, and it holds \"{found}\".",
        describe(parent)
    )))
}

fn expect(method: &Verbatim, uri: &str) -> Result<(), Problem> {
    let found = method.attribute("Algorithm").unwrap_or_default();
    if found == uri { Ok(()) } else { Err(Problem::algorithm(&method.name.local, found, uri)) }
}

pub fn decode(element: &Verbatim) -> Result<Vec<u8>, Problem> {
    der::base64(&element.text()).ok_or_else(|| {
        Cause::Malformed.problem(text!("В {} не Base64.", "{} is not Base64.", describe(element)))
    })
}

/// The signer's certificate, which is the one that issued none of the others, and those others.
fn certificates(key_info: &Verbatim) -> Result<(Certificate, Vec<Certificate>), Problem> {
    let listed = key_info.all("X509Data").flat_map(|data| data.all("X509Certificate")).take(MAX_CERTIFICATES);
    let mut all: Vec<_> =
        listed.filter_map(|each| Certificate::from_der_cached(&decode(each).ok()?)).collect();
    let is_leaf =
        |one: &Certificate| all.iter().all(|other| other.der == one.der || !other.issuer.names(one));
    let signer = all.iter().position(is_leaf).ok_or_else(|| {
        Cause::NoCertificate.problem(text!(
            "В KeyInfo/X509Data/X509Certificate нет читаемого сертификата.",
            "KeyInfo/X509Data/X509Certificate has no readable certificate."
        ))
    })?;
    Ok((all.remove(signer), all))
}
