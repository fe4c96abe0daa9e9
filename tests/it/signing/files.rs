//! CMS signatures of files and attachments, and pinned certificates.

use super::*;

const FILE: &[u8] = b"\r\n\x00\xFFbinary\n";

#[test]
fn a_detached_signature_is_found_beside_its_file_in_any_form() {
    let folder = with_keys();
    let der = folder.sign(FILE, &["--detached"]).bytes;
    let base64 = folder.sign(FILE, &["--detached", "--base64"]).ok();
    let pem = format!("-----BEGIN PKCS7-----\r\n{}\r\n{}-----END PKCS7-----", &base64[..64], &base64[64..]);
    for (number, (name, form)) in [
        ("a.pdf.sig", der),
        ("a.p7s", base64.clone().into()),
        ("a.SIG", pem.into()),
        ("a.pdf.p7s", utf16(&base64)),
        ("a_pdf.sig", base64.clone().into()),
    ]
    .into_iter()
    .enumerate()
    {
        let file = format!("{number}/a.pdf");
        let signature = format!("{number}/{name}");
        let reports = folder.write(&file, FILE).write(&signature, form).verified(&[&file, &signature]);
        assert!(
            reports.iter().all(|report| report["valid"] == true && report["signatures"][0]["signed"] == file),
            "{reports:?}"
        );
    }
    folder.write("empty.sig", "").smev(&["verify", "empty.sig"]).fails(1, "is empty");
    folder.write("other", &FILE[1..]).write("lone.sig", base64);
    assert_eq!(problems(&folder.verified(&["0/a.pdf.sig", "--content", "other"])[0]), ["digest changed"]);
    assert_eq!(problems(&folder.verified(&["lone.sig"])[0]), ["digest no-content"]);
}

#[test]
fn an_attached_signature_gives_its_file_back_only_if_it_holds() {
    let folder = with_keys();
    let path = folder.sign(FILE, &["--attached", "--out", "out"]).ok();
    assert_eq!((path.trim(), folder.printed(path.trim(), "content")), ("out/unsigned.p7s", FILE.to_vec()));
    let mut der = folder.read(&path);
    let at = position(&der, b"binary");
    der[at] = b'B';
    assert_eq!(problems(&folder.verify(der)), ["digest changed"]);
    assert_eq!(folder.printed("signed", "content"), b"");
}

#[test]
fn a_pinned_certificate_is_trusted_within_its_dates() {
    let folder = with_keys();
    folder.write("signed", folder.sign(FILE, &["--attached"]).bytes).smev(&["keygen", "--out", "other"]).ok();
    let judged =
        |options: &[&str]| problems(&folder.verified(&[&["signed", "--trust"], options].concat())[0]);
    assert_eq!(judged(&["k"]), [""; 0]);
    assert_eq!(judged(&["other"]), ["trust untrusted"]);
    assert_eq!(judged(&["k", "--at", "01.01.2099"]), ["certificate expired"]);
    assert_eq!(judged(&["k/cert.pem", "--at", "2020-01-01T00:00:00+03:00"]), ["certificate not-yet-valid"]);
    folder
        .write("k/list.crl", "<html>")
        .smev(&["verify", "signed", "--trust", "k"])
        .fails(2, "list.crl: it is neither");
}

#[test]
fn a_signature_is_not_called_valid_until_its_signer_is_checked_or_that_is_waived() {
    let folder = with_keys();
    folder.write("signed", folder.sign("text", &["--attached"]).bytes);
    folder.smev(&["verify", "signed"]).fails(1, "the mathematics hold, but the signer was not checked");
    let report = &folder.reports_of("verify", &["signed"])[0];
    assert_eq!(problems(report), ["trust not-checked"]);
    assert_eq!(report["signatures"][0]["valid"], false);
    assert_eq!(folder.smev(&["verify", "signed", "--print", "content"]).out, "");
    folder.smev(&["verify", "signed", "--no-trust"]).ok();
    folder.smev(&["verify", "signed", "--trust", "k"]).ok();
}
