//! In signed envelopes, in CMS and in chains of certificates.

use super::{Limit, Outcome, command, command_in, each, limit};
use crate::support::*;

pub fn limits() -> Vec<Limit> {
    vec![
        limit("signatures in an envelope", 12_000, 55_000, |n| {
            let ends = format!("{}</Record><RecordSignature/>", "<PersonalSignature/>".repeat(10));
            let content =
                fleet("FleetRequest", &Vec::from_iter(1..=n as i32 / 11)).replace("</Record>", &ends);
            let call = hub_call("1.3", "SendRequest", &request_block(&message_id(0), "", &content));
            command(&[("a.xml", call.as_bytes())], "verify a.xml")
        })
        .faulty(),
        limit("signers of a CMS", 32, 300, |n| {
            let signers = each(n, |i| format!(" -signer {i}.pem -inkey key"));
            verify(&certified(n, |own| own), &signers, "--no-trust")
        }),
        limit("certificates of a CMS", 32, 300, |n| {
            let signer = format!(" -signer {}.pem -inkey key -certfile others", n - 1);
            verify(&certified(n, |own| own), &signer, "--no-trust")
        }),
        limit("links of a chain", 8, 32, |n| {
            let signer = format!(" -signer {}.pem -inkey key -certfile others", n - 1);
            verify(&certified(n, |own| own.saturating_sub(1)), &signer, "--trust 0.pem")
        }),
    ]
}

/// Certificates from `0.pem` on, all of one key. All but the last are in `others` too.
fn certified(count: usize, issuer_of: fn(usize) -> usize) -> Folder {
    let folder = Folder::new();
    openssl(folder.write("a", ""), "genpkey -algorithm gost2012_256 -pkeyopt paramset:TCA -out key");
    for (own, issuer) in (0..count).map(|own| (own, issuer_of(own))) {
        let by = if own == issuer { String::new() } else { format!(" -CA {issuer}.pem -CAkey key") };
        openssl(
            &folder,
            &format!(
                "req -config a -x509 -key key -subj /CN={own} -addext basicConstraints=CA:true -out {own}.pem{by}"
            ),
        );
    }
    folder.write("others", each(count - 1, |i| folder.text(&format!("{i}.pem"))));
    folder
}

fn verify(folder: &Folder, signers: &str, trust: &str) -> Outcome {
    openssl(folder, &format!("cms -sign -in a -nodetach -outform der -out signed{signers}"));
    command_in(folder, &format!("verify signed {trust}"))
}

fn openssl(folder: &Folder, line: &str) {
    let mut words = line.split(' ');
    run(folder.command("openssl").args(words.next()).args(["-engine", "gost"]).args(words)).ok();
}
