//! Keys, and commands that sign.

use super::*;

#[test]
fn a_test_certificate_shows_its_numbers_and_its_key_is_never_overwritten() {
    let folder = Folder::new();
    let options = [
        "keygen",
        "--out",
        "k",
        "--name",
        "ООО «Пример»",
        "--inn",
        "9700139406",
        "--ogrn",
        "1039602511783",
        "--snils",
        "000-111-222 33",
    ];
    folder.smev(&options).ok();
    folder.write("signed", folder.sign("text", &["--attached"]).bytes);
    assert_has(
        &folder.smev(&["verify", "--no-trust", "signed"]).ok(),
        "ООО «Пример», ИНН 9700139406, ОГРН 1039602511783, СНИЛС 00011122233",
    );
    folder.smev(&options).fails(2, "key.pem exists");
    folder.smev(&["keygen", "--out", "x", "--inn", "12"]).fails(2, "10 or 12 digits");
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&folder.path("k/key.pem").metadata().unwrap()) & 0o077,
        0
    );
}

#[test]
fn a_key_that_cannot_sign_is_refused_with_the_reason() {
    let folder = with_keys();
    folder.write("file", "text").smev(&["keygen", "--out", "other"]).ok();
    folder.write(
        "locked",
        String::from_utf8(folder.read("k/key.pem")).unwrap().replace("PRIVATE", "ENCRYPTED PRIVATE"),
    );
    for (key, words) in
        [("other/key.pem", "does not belong"), ("k/cert.pem", "not a PKCS#8"), ("locked", "is encrypted")]
    {
        folder.smev(&["sign", "file", "--detached", "--cert", "k/cert.pem", "--key", key]).fails(2, words);
    }
}

#[cfg(unix)]
#[test]
fn a_commands_answer_is_taken_in_any_form_but_only_if_it_verifies() {
    let folder = with_keys();
    let signed = folder.sign(request(BUSINESS), &[]).ok();
    let value = decoded(&signed, "SignatureValue");
    let by = |command: &str| {
        folder.smev(&[
            "sign",
            "unsigned",
            "--cert",
            "k/cert.pem",
            "--signer-timeout",
            "2",
            "--signer-command",
            command,
        ])
    };
    let hex: String = value.iter().map(|byte| format!("{byte:02x}")).collect();
    for form in [
        value.clone(),
        value.iter().rev().copied().collect(),
        hex.into(),
        format!("{}\n", encoded(&signed, "SignatureValue")).into(),
    ] {
        folder.write("the value", form);
        assert_eq!(by("cat 'the value'").ok(), signed);
    }
    by("head -c 64 /dev/zero").fails(2, "does not fit the certificate");
    by("echo $HOME ; touch made").fails(2, "wrote 19 bytes");
    assert!(!folder.path("made").exists());
    by("cat missing").fails(2, "No such file");
    by("no-such-signer").fails(2, "Cannot run");
    by("sleep 60").fails(2, "did not finish in 2 s");
}
