//! Signing and verifying envelopes.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use fastrand::Rng;
use smev_formats::text::Lang;
use smev_formats::xml::{Part, Verbatim};
use smev_protocol::crypto::xmldsig::{self, Purpose, SignError};
use smev_protocol::crypto::{PARAMETER_SETS, Problem, Role, SignatureReport, Signer, cms};

use crate::random;
use crate::support::*;

const PERSONAL: Purpose<'_> = Purpose::Personal(&|_| Some(true));

/// Gives the signed envelope, and the notes on it.
fn sign_with(xml: &str, signer: &Signer, purpose: Purpose<'_>) -> Result<(String, String), SignError> {
    let mut root = parse(xml);
    let notes = xmldsig::sign(&mut root, signer, purpose)?;
    Ok((root.to_document(), notes.into_iter().map(|note| note.en).collect()))
}

fn sign(xml: &str) -> String {
    sign_with(xml, &KEYS.signer, Purpose::System).unwrap().0
}

fn reports(xml: &str) -> Vec<SignatureReport> {
    xmldsig::verify(&parse(xml), None).unwrap().into_iter().map(|(report, _)| report).collect()
}

/// Each problem as `step cause`. Checks too that an envelope with a problem gives no element as verified.
fn problems(xml: &str) -> Vec<String> {
    let describe = |problem: &Problem| {
        let view = problem.view(Lang::En);
        format!("{} {}", view["step"].as_str().unwrap(), view["cause"].as_str().unwrap())
    };
    match xmldsig::verify(&parse(xml), None) {
        Ok(results) => {
            let found: Vec<_> =
                results.iter().flat_map(|(report, _)| &report.problems).map(describe).collect();
            assert_eq!(results.iter().all(|(report, _)| report.is_valid()), found.is_empty());
            assert_eq!(results.iter().any(|(_, verified)| verified.is_some()), found.is_empty());
            found
        }
        Err(problem) => vec![describe(&problem)],
    }
}

fn roles(xml: &str) -> Vec<Role> {
    assert_eq!(problems(xml), [""; 0]);
    reports(xml).iter().map(|report| report.role).collect()
}

/// Every copy of an envelope with the first character of one text or attribute changed.
fn with_each_value_changed(envelope: &str) -> Vec<String> {
    let mut copies = Vec::new();
    loop {
        let mut root = parse(envelope);
        let mut seen = 0;
        root.walk_mut(&mut |element| {
            let attributes = element.attributes.iter_mut().map(|(_, value)| value);
            let texts = element.content.iter_mut().filter_map(|part| match part {
                Part::Text(text) => Some(text),
                _ => None,
            });
            for value in attributes.chain(texts) {
                if seen == copies.len() {
                    let first = value.remove(0);
                    value.insert(0, if first == 'Q' { 'R' } else { 'Q' });
                }
                seen += 1;
            }
        });
        if seen == copies.len() {
            return copies;
        }
        copies.push(root.to_document());
    }
}

#[test]
fn random_content_verifies_with_every_parameter_set_until_it_is_changed() {
    let random = &mut Rng::with_seed(1);
    for set in &PARAMETER_SETS {
        let keys = Keys::new(set);
        for _ in 0..5 {
            let unsigned = request(&random::document(random));
            let (signed, _) = sign_with(&unsigned, &keys.signer, Purpose::System).unwrap();
            let root = parse(&signed);
            assert!(xmldsig::verify(&root, Some(&keys.trust)).unwrap()[0].0.is_valid(), "{signed}");
            assert!(!xmldsig::verify(&root, Some(&KEYS.trust)).unwrap()[0].0.is_valid());
            let changed = random.choice(with_each_value_changed(&signed)).unwrap();
            assert!(xmldsig::authenticate(&parse(&changed)).is_err(), "{changed}");
        }
    }
}

#[test]
fn changing_any_signed_value_breaks_it() {
    let (personal, _) = sign_with(&request(BUSINESS), &KEYS.signer, PERSONAL).unwrap();
    let copies = with_each_value_changed(&sign(&personal));
    assert!(copies.len() > 20, "{}", copies.len());
    for copy in copies {
        assert_ne!(problems(&copy), [""; 0], "{copy}");
    }
}

#[test]
fn no_nonce_is_used_twice() {
    let first = decoded(&sign(&request(BUSINESS)), "SignatureValue");
    let second = decoded(&sign(&request(BUSINESS)), "SignatureValue");
    assert_ne!(first[32..], second[32..]);
}

#[test]
fn routing_gets_its_own_signature() {
    let routing = format!("<Routing xmlns='{TYPES}/routing/1.3'><RoutingInformation/></Routing>");
    let signed = sign(&operation("SendRequestRequest", &(block(BUSINESS) + &routing)));
    assert_has(&signed, "</CallerInformationSystemSignature><Routing");
    assert_eq!(roles(&signed), [Role::System, Role::System]);
}

#[test]
fn what_cannot_be_signed_is_the_envelopes_fault() {
    for (business, words) in [
        ("<Doc xmlns=''/>", "Doc on line 1 has no namespace"),
        ("<Doc xmlns='urn:d' xml:lang='ru'/>", "has xml:lang"),
        (&edit(BUSINESS, "'doc'", "'block'"), "have the Id \"block\""),
    ] {
        let error = sign_with(&request(business), &KEYS.signer, Purpose::System).unwrap_err();
        assert!(matches!(error, SignError::Envelope(_)));
        assert_has(&error.to_string(), words);
    }
}

#[test]
fn an_envelopes_attachment_is_verified_although_its_content_is_outside_the_signed_block() {
    let header = format!(
        "<b:AttachmentHeaderList><b:AttachmentHeader><b:contentId>a</b:contentId><b:MimeType>text/plain</b:MimeType>\
         <b:SignaturePKCS7>{}</b:SignaturePKCS7></b:AttachmentHeader></b:AttachmentHeaderList>",
        BASE64_STANDARD.encode(cms::detached(&KEYS.signer, &mut &b"one"[..]).unwrap())
    );
    let content = "<b:AttachmentContent><b:Id>a</b:Id><b:Content>b25l</b:Content></b:AttachmentContent>";
    let inside = format!(
        "{}<b:AttachmentContentList>{content}</b:AttachmentContentList>",
        edit(&block(BUSINESS), "<TestMessage/>", &header)
    );
    let signed = sign(&operation("SendRequestRequest", &inside));
    assert_eq!(reports(&signed)[0].view(Lang::En)["steps"]["digest"], "ok");
    assert_eq!(problems(&edit(&signed, ">b25l<", ">dHdv<")), ["digest changed"]);
    assert_eq!(problems(&edit(&signed, content, &content.repeat(2))), ["digest no-content"]);
}

#[test]
fn each_usual_mistake_is_named() {
    let signed = sign(&request(BUSINESS));
    let other =
        sign_with(&request(BUSINESS), &Keys::new(&PARAMETER_SETS[3]).signer, Purpose::System).unwrap().0;
    let digest_of = |bytes: &[u8]| {
        with_bytes(&signed, "DigestValue", |digest| {
            *digest = <streebog::Streebog256 as streebog::Digest>::digest(bytes).to_vec()
        })
    };
    let hashed = String::from_utf8(reports(&signed)[0].hashed.clone().unwrap()).unwrap();
    let cases = [
        (
            signed.replace("><", ">\n  <"),
            &["value indented"][..],
            "The digest matches. Blanks inside SignedInfo",
        ),
        (signed.replace("ds:", "sig:").replace(":ds=", ":sig="), &["value prefix"], "the prefix \\\"ds\\\""),
        (edit(&signed, "Пример", "\n Пример"), &["digest padded-text"], "indented after signing"),
        (edit(&signed, "Пример", "Иное"), &["digest changed"], "--print hashed"),
        (digest_of(edit(&hashed, " > ", " &gt; ").as_bytes()), &["digest escaping", "value mismatch"], "JDK"),
        (
            with_bytes(&signed, "DigestValue", |bytes| bytes.reverse()),
            &["digest byte-order", "value mismatch"],
            "reversed",
        ),
        (with_bytes(&signed, "SignatureValue", |bytes| bytes.reverse()), &["value byte-order"], "CryptoAPI"),
        (
            with_bytes(&signed, "SignatureValue", |bytes| bytes.rotate_left(32)),
            &["value byte-order"],
            "r is written before s",
        ),
        (with_bytes(&signed, "SignatureValue", |bytes| bytes.truncate(63)), &["value length"], "63 bytes"),
        (with_bytes(&signed, "SignatureValue", |bytes| bytes.fill(0)), &["value mismatch"], "another key"),
        (
            edit(&signed, encoded(&signed, "X509Certificate"), encoded(&other, "X509Certificate")),
            &["value mismatch"],
            "another key",
        ),
        (
            with_bytes(&signed, "X509Certificate", |der| {
                let key = position(der, &[3, 0x43, 0, 4, 0x40]);
                der[key + 9] ^= 1
            }),
            &["certificate bad-key"],
            "not a valid point",
        ),
        (
            with_bytes(&signed, "X509Certificate", |der| der.truncate(90)),
            &["certificate no-certificate"],
            "no readable",
        ),
        (
            edit(&signed, "gostr34102012-gostr34112012-256", "rsa"),
            &["structure algorithm"],
            "algorithms:rsa\\\", and \\\"urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34102012-gostr34112012-256\\\" is expected",
        ),
        (
            edit(&signed, ":gostr34112012-256", ":gostr34112012-512"),
            &["structure algorithm"],
            "DigestMethod names",
        ),
        (
            edit(&signed, "exc-c14n#", "exc-c14n#WithComments"),
            &["structure algorithm"],
            "CanonicalizationMethod names",
        ),
    ];
    for (copy, expected, words) in cases {
        assert_eq!(problems(&copy), expected, "{copy}");
        assert_has(&reports(&copy)[0].view(Lang::En).to_string(), words);
    }
}

#[test]
fn an_element_cannot_be_signed_in_one_place_and_read_in_another() {
    let signed = sign(&request(BUSINESS));
    let real = span(&signed, "<SenderProvidedRequestData", "</SenderProvidedRequestData>");
    let forged = edit(real, "Пример", "Подлог");
    let signature = span(&signed, "<ds:Signature ", "</ds:Signature>");
    let renamed = edit(&forged, "\"block\"", "\"other\"");
    let reference = span(&signed, "<ds:Reference", "</ds:Reference>");
    let body = span(&signed, "<SendRequestRequest", "</SendRequestRequest>");
    let cases = [
        (real, format!("{forged}<Hide>{real}</Hide>"), "duplicate-id"),
        (real, format!("{renamed}<Hide>{real}</Hide>"), "wrong-target"),
        (
            real,
            edit(&renamed, "<TestMessage/>", &format!("<TestMessage>{real}</TestMessage>")),
            "wrong-target",
        ),
        (real, format!("<Wrap>{real}</Wrap>"), "moved"),
        (real, format!("{real}{renamed}"), "ambiguous"),
        (real, format!("<SenderProvidedRequestData xmlns='urn:x'/>{real}"), "ambiguous"),
        (body, format!("{body}<Other/>"), "ambiguous"),
        ("</ds:Signature>", format!("<ds:Object>{renamed}</ds:Object></ds:Signature>"), "malformed"),
        (signature, signature.repeat(2), "malformed"),
        (reference, reference.repeat(2), "malformed"),
        (
            "</SendRequestRequest>",
            "<CallerInformationSystemSignature/></SendRequestRequest>".to_owned(),
            "ambiguous",
        ),
        ("</SendRequestRequest>", format!("{signature}</SendRequestRequest>"), "misplaced"),
        ("#block", "#doc".to_owned(), "wrong-target"),
        ("#block", String::new(), "wrong-target"),
        ("#block", "file:///block".to_owned(), "wrong-target"),
        (
            "urn://smev-gov-ru/xmldsig/transform",
            "http://www.w3.org/TR/1999/REC-xslt-19991116".to_owned(),
            "transform",
        ),
    ];
    for (old, new, cause) in cases {
        assert_eq!(problems(&edit(&signed, old, &new)), [format!("structure {cause}")], "{new}");
    }
}

#[test]
fn randomly_damaged_signatures_never_crash_the_verifier() {
    let mut random = Rng::with_seed(4);
    let envelope = sign(&request(BUSINESS));
    let cms = cms::attached(&KEYS.signer, b"text").unwrap();
    let mut damage = |bytes: &mut Vec<u8>| {
        let at = random.usize(..bytes.len() - 3);
        bytes.splice(at..at + random.usize(1..3), [random.u8(..)]);
    };
    let mut copies = vec![[0x30, 0x80].repeat(100_000)];
    for _ in 0..400 {
        let mut one = cms.clone();
        let mut other = envelope.clone().into_bytes();
        damage(&mut one);
        damage(&mut other);
        copies.extend([one, other, with_bytes(&envelope, "X509Certificate", &mut damage).into_bytes()]);
    }
    let verify = |bytes: &[u8]| -> Option<Vec<SignatureReport>> {
        if let Ok(root) = Verbatim::parse(bytes) {
            let results = xmldsig::verify(&root, Some(&KEYS.trust)).ok()?;
            return Some(results.into_iter().map(|(report, _)| report).collect());
        }
        let data = cms::SignedData::read(bytes).ok()?;
        data.verify("", cms::Content::Bytes(&mut data.content.as_deref()?), Some(&KEYS.trust)).ok()
    };
    let is_valid = |bytes: &[u8]| {
        verify(bytes)
            .is_some_and(|reports| reports.iter().all(|report| report.view(Lang::En)["valid"] == true))
    };
    assert!(is_valid(&cms) && is_valid(envelope.as_bytes()));
    assert!(copies.iter().filter(|copy| !is_valid(copy)).count() > 1000);
}
