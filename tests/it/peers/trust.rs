//! Chains and revocation lists, made by the OpenSSL GOST engine.

use super::engine::openssl;
use crate::signing::*;
use crate::support::*;

const AUTHORITY: &str =
    "-addext basicConstraints=critical,CA:true -addext keyUsage=critical,keyCertSign,cRLSign";
const SIGNER: &str = "-addext keyUsage=critical,digitalSignature";

/// Makes `NAME.key` and `NAME.pem`. A name's digits are not in the subject, so that two may share one.
fn issue(folder: &Folder, name: &str, issuer: &str, extensions: &str) {
    let by = if issuer == name { String::new() } else { format!("-CA {issuer}.pem -CAkey {issuer}.key") };
    let subject = name.trim_end_matches(char::is_numeric);
    openssl(
        folder.write("empty.cnf", ""),
        &format!("genpkey -algorithm gost2012_256 -pkeyopt paramset:TCA -out {name}.key"),
    );
    openssl(
        folder,
        &format!(
            "req -config empty.cnf -x509 -key {name}.key -subj /CN={subject}/INN=960067051717/SNILS=00011122233 -out {name}.pem {by} {extensions}"
        ),
    );
}

/// Makes `FILE`, a list from the issuer that is good for a day.
fn revoke(folder: &Folder, issuer: &str, names: &[&str], file: &str) {
    folder
        .write("index", "")
        .write("ca.cnf", "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=md_gost12_256");
    let command = format!("ca -config ca.cnf -cert {issuer}.pem -keyfile {issuer}.key");
    for name in names {
        openssl(folder, &format!("{command} -revoke {name}.pem"));
    }
    openssl(folder, &format!("{command} -gencrl -crldays 1 -out {file}"));
}

/// The problems of a signature by `signer` that carries the certificate `carried`, given these trusted files.
fn judged(folder: &Folder, signer: &str, carried: &str, trusted: &[&str], days_later: u64) -> Vec<String> {
    let _ = std::fs::remove_dir_all(folder.path("trust"));
    for name in trusted {
        folder.write(&format!("trust/{name}"), folder.read(name));
    }
    openssl(
        folder,
        &format!(
            "cms -sign -in empty.cnf -nodetach -signer {signer}.pem -inkey {signer}.key -certfile {carried}.pem -outform der -out signed"
        ),
    );
    let at = (chrono::Utc::now() + chrono::Days::new(days_later)).to_rfc3339();
    problems(&folder.verified(&["signed", "--trust", "trust", "--at", &at])[0])
}

fn hierarchy() -> Folder {
    let folder = Folder::new();
    issue(&folder, "root", "root", AUTHORITY);
    issue(&folder, "middle", "root", "-days 10 -addext basicConstraints=critical,CA:true,pathlen:0");
    issue(&folder, "leaf", "middle", SIGNER);
    folder
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn a_chain_must_reach_the_folder_through_authorities_that_are_in_date() {
    let folder = hierarchy();
    issue(&folder, "root2", "root2", AUTHORITY);
    issue(&folder, "forged", "leaf", SIGNER);
    issue(&folder, "lower", "middle", AUTHORITY);
    issue(&folder, "deep", "lower", SIGNER);
    issue(&folder, "cipher", "middle", "-addext keyUsage=keyEncipherment");
    issue(&folder, "odd", "middle", "-addext 1.2.3.4=critical,DER:0500");
    run(folder.command("openssl").args([
        "crl2pkcs7",
        "-nocrl",
        "-certfile",
        "root.pem",
        "-certfile",
        "middle.pem",
        "-out",
        "all.p7b",
    ]))
    .ok();
    let cases = [
        ("leaf", "middle", &["root.pem"][..], 0, ""),
        ("leaf", "odd", &["root2.pem", "all.p7b"], 0, ""),
        ("leaf", "odd", &["root.pem"], 0, "trust untrusted"),
        ("leaf", "middle", &["root2.pem"], 0, "trust untrusted"),
        ("middle", "root", &["root2.pem"], 0, "trust untrusted"),
        ("leaf", "middle", &["root.pem"], 20, "trust expired"),
        ("forged", "leaf", &["all.p7b"], 0, "trust not-an-authority"),
        ("deep", "lower", &["all.p7b"], 0, "trust not-an-authority"),
        ("cipher", "middle", &["root.pem"], 0, "certificate key-usage"),
        ("odd", "middle", &["root.pem"], 0, "trust critical-extension"),
    ];
    for (signer, carried, trusted, days, expected) in cases {
        assert_eq!(
            judged(&folder, signer, carried, trusted, days).concat(),
            expected,
            "{signer} {carried} {trusted:?}"
        );
    }
    let shown = folder.smev(&["verify", "--no-trust", "signed"]).ok();
    assert_has(&shown, "odd, ИНН ФЛ 960067051717, СНИЛС 00011122233");
}

#[test]
#[ignore = "needs the OpenSSL GOST engine"]
fn revocation_lists_are_obeyed_and_must_be_genuine_and_current() {
    let folder = hierarchy();
    issue(&folder, "middle2", "middle2", AUTHORITY);
    revoke(&folder, "middle", &[], "clean.crl");
    revoke(&folder, "middle", &["leaf"], "leaf.crl");
    revoke(&folder, "root", &["middle"], "middle.crl");
    revoke(&folder, "middle2", &[], "forged.crl");
    let cases = [
        (["root.pem", "clean.crl"], 0, ""),
        (["root.pem", "leaf.crl"], 0, "trust revoked"),
        (["leaf.pem", "leaf.crl"], 0, "trust revoked"),
        (["root.pem", "middle.crl"], 0, "trust revoked"),
        (["root.pem", "clean.crl"], 2, "trust stale-crl"),
        (["root.pem", "forged.crl"], 0, "trust bad-crl"),
    ];
    for (trusted, days, expected) in cases {
        assert_eq!(judged(&folder, "leaf", "middle", &trusted, days).concat(), expected, "{trusted:?}");
    }
    assert_has(&folder.smev(&["verify", "signed", "--trust", "root.pem"]).ok(), "Revocation was not checked");
}
