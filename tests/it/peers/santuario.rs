//! Santuario with BouncyCastle, and Woodstox for the transform's escaping.

use super::engine::{SETS, certify, keys_with_leading_zeros, until_leading_zeros};
use crate::signing::*;
use crate::support::*;

/// Gives the peer's answer to each line.
pub fn santuario(folder: &Folder, lines: &str) -> Vec<usize> {
    let jars = ["xmlsec", "bcprov", "woodstox-core", "stax2-api", "slf4j-api", "slf4j-nop", "commons-codec"];
    let class_path = jars.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    let input = std::fs::File::open(folder.write("lines", lines).path("lines")).unwrap();
    let answers = run(folder
        .command("java")
        .args(["-cp", &class_path])
        .arg(project("tests/peers/Santuario.java"))
        .stdin(input))
    .ok();
    answers.lines().map(|line| line.parse().unwrap()).collect()
}

/// Content made of what canonicalization and the transform treat specially.
fn awkward(random: &mut fastrand::Rng, depth: usize) -> String {
    let words = [
        "&gt;",
        "&gt;",
        "]",
        "&lt;",
        "&amp;",
        "&#13;",
        "&#9;",
        "&#10;",
        " ",
        "&quot;",
        "'",
        "Ёж",
        "😀",
        "\u{A0}",
        "0123456789",
    ];
    let text = |random: &mut fastrand::Rng| {
        let count = *random.choice(&[1, 3, 8, 30, 900]).unwrap();
        (0..random.usize(..=count)).map(|_| *random.choice(&words).unwrap()).collect::<String>()
    };
    let name = *random.choice(&["p:a", "q:Б", "c"]).unwrap();
    let mut out = format!("<{name} xmlns:p='urn:{}'", random.u8(..3));
    for attribute in ["z", "я", "Я", "p:z", "q:y", "xmlns:q", "xmlns"] {
        match attribute.starts_with("xmlns") {
            true if depth == 0 || random.bool() => out += &format!(" {attribute}='urn:{}'", random.u8(..4)),
            false if random.bool() => out += &format!(" {attribute}=\"{}\"", text(random)),
            _ => {}
        }
    }
    out.push('>');
    for _ in 0..random.usize(..6) {
        out += &match random.u8(..6) {
            0 | 1 if depth < 3 => awkward(random, depth + 1),
            2 => (*random.choice(&["<!-- c -->", "<?p d?>", "<![CDATA[ <> ]]>"]).unwrap()).to_owned(),
            _ => text(random),
        };
    }
    format!("{out}</{name}>")
}

fn all_hold(folder: &Folder, files: &[String]) {
    for report in folder.verified(&files.iter().map(String::as_str).collect::<Vec<_>>()) {
        assert_eq!(
            problems(&report),
            [""; 0],
            "{}",
            String::from_utf8_lossy(&folder.read(report["file"].as_str().unwrap()))
        );
    }
}

#[test]
#[ignore = "needs a JDK, Santuario, BouncyCastle and Woodstox"]
fn each_accepts_the_others_signatures_of_awkward_content() {
    let folder = with_keys();
    let mut random = fastrand::Rng::with_seed(100);
    let names = |inside: &str| (0..500).map(|number| format!("{inside}/{number}")).collect::<Vec<_>>();
    let inputs = names("in");
    for name in &inputs {
        folder.write(name, request(&awkward(&mut random, 0)));
    }
    folder
        .smev(
            &[&["sign", "--out", "ours"], &KEYS[..], &inputs.iter().map(String::as_str).collect::<Vec<_>>()]
                .concat(),
        )
        .ok();
    let both = folder.sign(folder.sign(request(BUSINESS), &["--personal"]).ok(), &[]).ok();
    folder.write("ours/personal", &both).write("bad/1", edit(&both, "Пример", "Иное"));
    assert_eq!(santuario(&folder, "verify ours\nverify bad\nsign k in theirs"), [501, 0, 500]);
    all_hold(&folder, &names("theirs"));
}

#[test]
#[ignore = "needs a JDK, Santuario, BouncyCastle, Woodstox and the OpenSSL GOST engine"]
fn they_agree_on_each_curve_and_on_leading_zeros() {
    let folder = with_keys();
    // This BouncyCastle lacks three names, whose curves it has as CryptoPro's.
    let sets =
        SETS.into_iter().filter(|(name, ..)| !["tc26-256-b", "tc26-256-c", "tc26-256-d"].contains(name));
    let owners = sets.map(|(name, ..)| {
        let owner = Folder::new();
        owner.smev(&["keygen", "--out", "k", "--params", name]).ok();
        certify(&owner);
        owner
    });
    let mut lines = String::new();
    let mut theirs = Vec::new();
    for (number, owner) in owners.chain(keys_with_leading_zeros()).enumerate() {
        folder.write(&format!("ours/{number}"), owner.sign(request(BUSINESS), &[]).ok());
        folder
            .write(&format!("{number}/key.pem"), owner.read("k/key.pem"))
            .write(&format!("{number}/cert.pem"), owner.read("k/cert.pem"));
        lines += &format!("sign {number} one {number}\n");
        theirs.push(format!("{number}/signed"));
    }
    let sign =
        |files: &[&str]| drop(folder.smev(&[&["sign", "--out", "out"], &KEYS[..], files].concat()).ok());
    let [s, r] = until_leading_zeros(&folder, sign).try_into().unwrap();
    folder.write("ours/s", s).write("ours/r", r).write("one/signed", request(BUSINESS));
    assert_eq!(santuario(&folder, &(lines + "verify ours")).last(), Some(&14));
    all_hold(&folder, &theirs);
    for signed in until_leading_zeros(&folder, |_| drop(santuario(&folder, "sign k in out"))) {
        assert_eq!(problems(&folder.verify(signed)), [""; 0]);
    }
}
