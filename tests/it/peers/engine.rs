//! The OpenSSL GOST engine.

use crate::signing::*;
use crate::support::*;

/// Our name of each parameter set, and the engine's algorithm and name.
pub const SETS: [(&str, u32, &str); 12] = [
    ("cryptopro-a", 256, "A"),
    ("cryptopro-b", 256, "B"),
    ("cryptopro-c", 256, "C"),
    ("cryptopro-xcha", 256, "XA"),
    ("cryptopro-xchb", 256, "XB"),
    ("tc26-256-a", 256, "TCA"),
    ("tc26-256-b", 256, "TCB"),
    ("tc26-256-c", 256, "TCC"),
    ("tc26-256-d", 256, "TCD"),
    ("tc26-512-a", 512, "A"),
    ("tc26-512-b", 512, "B"),
    ("tc26-512-c", 512, "C"),
];
const SIGNER: [&str; 4] =
    ["--cert", "k/cert.pem", "--signer-command", "openssl dgst -engine gost -md_gost12_256 -sign k/key.pem"];

pub fn openssl(folder: &Folder, line: &str) -> Output {
    let (command, rest) = line.split_once(' ').unwrap();
    let output =
        run(folder.command("openssl").args([command, "-engine", "gost"]).args(rest.split_whitespace()));
    assert_eq!(output.status, 0, "{line}: {}{}", output.out, output.err);
    output
}

/// A certificate in `k` for the key there.
pub fn certify(folder: &Folder) {
    openssl(folder, "req -x509 -key k/key.pem -subj /CN=Example -out k/cert.pem");
}

/// Keys whose number, x and y each start with a zero byte, in that order. The engine works out their public halves.
pub fn keys_with_leading_zeros() -> [Folder; 3] {
    [(0, 122), (1, 430), (2, 1018)].map(|(part, seed)| {
        let folder = Folder::new();
        let zeros = seeded_key(&folder, seed);
        assert!(zeros[part], "the seed {seed} gives {zeros:?}");
        folder
    })
}

fn seeded_key(folder: &Folder, seed: u64) -> [bool; 3] {
    let start = b"\x30\x46\x02\x01\x00\x30\x1F\x06\x08\x2A\x85\x03\x07\x01\x01\x01\x01\x30\x13\x06\x07\x2A\x85\x03\x02\x02\x24\x00\x06\x08\x2A\x85\x03\x07\x01\x01\x02\x02\x04\x20";
    let number = <streebog::Streebog256 as streebog::Digest>::digest(seed.to_string());
    openssl(
        folder.write("k/key.der", [&start[..], &number].concat()),
        "pkey -inform der -in k/key.der -out k/key.pem",
    );
    certify(folder);
    let public = openssl(folder, "pkey -in k/key.pem -pubout -outform der").bytes;
    [number[31], public[public.len() - 33], public[public.len() - 1]].map(|byte| byte == 0)
}

/// Has `sign` sign batches of distinct envelopes from `in` to `out`, until s and r have each started with a zero byte.
/// Gives the files that did.
pub fn until_leading_zeros(folder: &Folder, mut sign: impl FnMut(&[&str])) -> Vec<String> {
    let mut found = [None, None];
    for batch in 0..100 {
        let names: Vec<String> = (0..100).map(|number| format!("in/{number}")).collect();
        for name in &names {
            folder.write(name, request(&edit(BUSINESS, "10", &format!("{batch} {name}"))));
        }
        let _ = std::fs::remove_dir_all(folder.path("out"));
        sign(&names.iter().map(String::as_str).collect::<Vec<_>>());
        for signed in (0..100).map(|number| String::from_utf8(folder.read(&format!("out/{number}"))).unwrap())
        {
            let value = decoded(&signed, "SignatureValue");
            (0..2).filter(|half| value[half * 32] == 0).for_each(|half| found[half] = Some(signed.clone()));
        }
        if let [Some(s), Some(r)] = &found {
            return vec![s.clone(), r.clone()];
        }
    }
    panic!("no leading zero in 10,000 signatures");
}

fn accepts_envelope(folder: &Folder, signed: &str, bits: u32) {
    folder.write("signed", signed).write("value", decoded(signed, "SignatureValue"));
    folder
        .write("info", folder.printed("signed", "signed-info"))
        .write("hashed", folder.printed("signed", "hashed"));
    openssl(folder, &format!("dgst -md_gost12_{bits} -prverify k/key.pem -signature value info"));
    assert_eq!(
        openssl(folder, &format!("dgst -md_gost12_{bits} -binary hashed")).bytes,
        decoded(signed, "DigestValue")
    );
}

fn agrees_both_ways(folder: &Folder, bits: u32) {
    accepts_envelope(folder, &folder.sign(request(BUSINESS), &[]).ok(), bits);
    let file: Vec<u8> = (0..100_000).map(|number| (number % 251) as u8).collect();
    for (kind, content) in [("--detached", "-content unsigned"), ("--attached", "")] {
        folder.write("ours", folder.sign(&file, &[kind]).bytes);
        assert_eq!(
            openssl(
                folder,
                &format!(
                    "cms -verify -binary -inform der -in ours -CAfile k/cert.pem -check_ss_sig {content}"
                )
            )
            .bytes,
            file
        );
    }
    for form in ["-outform der", "-outform pem -noattr", "-outform der -nodetach -stream"] {
        openssl(
            folder,
            &format!(
                "cms -sign -binary -in unsigned -signer k/cert.pem -inkey k/key.pem -out unsigned.sig {form}"
            ),
        );
        assert_eq!(
            problems(&folder.verified(&["unsigned.sig", "--trust", "k/cert.pem"])[0]),
            [""; 0],
            "{form}"
        );
        assert_eq!(folder.verified(&["unsigned.sig", "--content", "info"])[0]["valid"], false, "{form}");
    }
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn keys_and_signatures_are_interchangeable_on_every_parameter_set() {
    for (name, bits, theirs) in SETS {
        let folder = Folder::new();
        folder.smev(&["keygen", "--out", "k", "--params", name]).ok();
        agrees_both_ways(&folder, bits);
        let described =
            || openssl(&folder, "pkey -in k/key.pem -noout -text").out.lines().last().unwrap().to_owned();
        let ours = described();
        openssl(
            &folder,
            &format!("genpkey -algorithm gost2012_{bits} -pkeyopt paramset:{theirs} -out k/key.pem"),
        );
        assert_eq!((described(), ours.starts_with("Parameter set")), (ours, true));
        certify(&folder);
        agrees_both_ways(&folder, bits);
    }
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn leading_zeros_in_r_s_and_the_key_are_kept() {
    for folder in &keys_with_leading_zeros() {
        agrees_both_ways(folder, 256);
    }
    let folder = with_keys();
    let sign = |options: &[&str], files: &[&str]| {
        drop(folder.smev(&[&["sign", "--out", "out"], options, files].concat()).ok())
    };
    for signed in until_leading_zeros(&folder, |files| sign(&KEYS, files)) {
        accepts_envelope(&folder, &signed, 256);
    }
    for signed in until_leading_zeros(&folder, |files| sign(&SIGNER, files)) {
        assert_eq!(problems(&folder.verify(signed)), [""; 0]);
    }
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn the_openssl_command_signs_data_or_a_digest() {
    let folder = with_keys();
    let by_digest = [
        "--cert",
        "k/cert.pem",
        "--signer-command",
        "openssl pkeyutl -engine gost -sign -inkey k/key.pem",
        "--signer-input",
        "digest",
    ];
    folder.write("unsigned", request(BUSINESS));
    for (signer, kind) in [(&SIGNER[..], &[][..]), (&by_digest, &[]), (&by_digest, &["--attached"])] {
        assert_eq!(
            problems(&folder.verify(folder.smev(&[&["sign", "unsigned"], signer, kind].concat()).bytes)),
            [""; 0]
        );
    }
    folder
        .smev(&[&["sign", "unsigned", "--signer-input", "digest"], &SIGNER[..]].concat())
        .fails(2, "--signer-input");
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn gost_2001_is_verified_and_never_made() {
    let folder = with_keys();
    openssl(&folder, "genpkey -algorithm gost2001 -pkeyopt paramset:A -out k/key.pem");
    certify(&folder);
    folder.sign("text", &["--detached"]).fails(2, "can only be verified");
    openssl(
        &folder,
        "cms -sign -binary -in unsigned -signer k/cert.pem -inkey k/key.pem -outform der -out unsigned.sig",
    );
    assert_has(&folder.smev(&["verify", "--no-trust", "unsigned"]).ok(), "GOST R 34.10-2001");
}

#[test]
#[ignore = "needs the OpenSSL GOST engine and xmllint"]
fn a_signer_that_takes_a_wrong_step_is_told_which() {
    let folder = with_keys();
    let signed = folder.sign(request(BUSINESS), &[]).ok();
    folder.write("info", folder.write("good", &signed).printed("good", "signed-info"));
    let mut hash = openssl(&folder, "dgst -md_gost12_256 -binary info").bytes;
    hash.reverse();
    folder.write("reversed", hash).write("transformed", folder.smev(&["transform", "info"]).bytes);
    folder.write("element", folder.printed("good", "content"));
    folder.write("canonical", run(folder.command("xmllint").args(["--exc-c14n", "element"])).bytes);
    let cases = [
        ("SignatureValue", "pkeyutl -sign -inkey k/key.pem -in reversed", "value byte-order"),
        (
            "SignatureValue",
            "dgst -md_gost12_256 -sign k/key.pem transformed",
            "value transformed-signed-info",
        ),
        ("DigestValue", "dgst -md_gost12_256 -binary canonical", "digest no-transform"),
    ];
    for (element, command, expected) in cases {
        let copy = with_bytes(&signed, element, |bytes| *bytes = openssl(&folder, command).bytes);
        assert_eq!(problems(&folder.verify(copy))[0], expected);
    }
}
