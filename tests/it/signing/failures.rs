//! Envelopes that must not verify, and what is said of each.

use super::*;

#[test]
fn changing_any_signed_value_breaks_it() {
    let folder = with_keys();
    let signed = folder.sign(folder.sign(request(BUSINESS), &["--personal"]).ok(), &[]).ok();
    let copies = with_each_value_changed(
        &signed,
        span(&signed, "<SenderProvidedRequestData", "</CallerInformationSystemSignature>"),
    );
    assert!(copies.len() > 20, "{}", copies.len());
    for (copy, report) in copies.iter().zip(verify_all(&folder, &copies, &[])) {
        assert_eq!(report["valid"], false, "{copy}");
    }
}

#[test]
fn each_usual_mistake_is_named() {
    let folder = with_keys();
    let signed = folder.sign(request(BUSINESS), &[]).ok();
    folder.smev(&["keygen", "--out", "other"]).ok();
    let other = folder.smev(&["sign", "unsigned", "--key", "other/key.pem", "--cert", "other/cert.pem"]).ok();
    let digest_of = |bytes: &[u8]| {
        with_bytes(&signed, "DigestValue", |digest| {
            *digest = <streebog::Streebog256 as streebog::Digest>::digest(bytes).to_vec()
        })
    };
    let hashed = String::from_utf8(folder.write("good", &signed).printed("good", "hashed")).unwrap();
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
        let report = folder.verify(&copy);
        assert_eq!(problems(&report), expected, "{copy}");
        assert_has(&report.to_string(), words);
    }
}

#[test]
fn an_element_cannot_be_signed_in_one_place_and_read_in_another() {
    let folder = with_keys();
    let signed = folder.sign(request(BUSINESS), &[]).ok();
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
        assert_eq!(
            problems(&folder.verify(edit(&signed, old, &new))),
            [format!("structure {cause}")],
            "{new}"
        );
        assert_eq!(folder.printed("signed", "content"), b"");
    }
}

#[test]
fn randomly_damaged_signatures_never_crash_the_verifier() {
    let folder = with_keys();
    let mut random = fastrand::Rng::with_seed(4);
    let envelope = folder.sign(request(BUSINESS), &[]).ok();
    let cms = folder.sign("text", &["--attached"]).bytes;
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
    let reports = verify_all(&folder, &copies, &["--trust", "k"]);
    assert!(reports.iter().filter(|report| !problems(report).is_empty()).count() > 1000);
}
