//! What has to wait is not lost, and holds up nothing else.

use serde_json::json;

use super::net::*;
use super::stranger::*;
use super::tools::shell;
use crate::support::*;

/// An authority `root`, and two keys of the seller's that it has certified. The second is revoked.
const AUTHORITY: &str =
    "new='openssl req -engine gost -config empty.cnf -x509 -newkey gost2012_256 -pkeyopt paramset:A -nodes'
    $new -subj /CN=Root -keyout root.key -out root.pem -addext basicConstraints=critical,CA:true
    for name in good revoked; do
        $new -subj /CN=Seller/INN=009600297896 -keyout $name.key -out $name.pem -CA root.pem -CAkey root.key
    done
    ca='openssl ca -engine gost -config ca.cnf -cert root.pem -keyfile root.key'
    $ca -gencrl -crl_lastupdate 20200101000000Z -crl_nextupdate 20200102000000Z -out old.crl
    $ca -revoke revoked.pem
    $ca -gencrl -crldays 1 -out new.crl";

#[test]
#[ignore = "needs openssl with the GOST engine"]
fn a_message_waits_for_a_revocation_list_that_has_run_out() {
    let authority = Folder::new();
    authority.write("empty.cnf", "").write("index", "");
    authority.write("ca.cnf", "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=md_gost12_256");
    shell(&authority, AUTHORITY);
    let letter_by = |number: u32, name: &str| {
        let key = Key {
            key: authority.read(&format!("{name}.key")),
            certificate: authority.read(&format!("{name}.pem")),
        };
        signed_anew(letter(number), |content| key.sign(content))
    };
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    buyer.folder.write("trust/root.pem", authority.read("root.pem"));
    buyer.folder.write("trust/root.crl", authority.read("old.crl"));

    let about_the_first = message(4, "Неформализованный", b"more", Some(&id(1)));
    let early =
        other.exchange(&[letter_by(1, "good"), letter_by(2, "revoked"), letter(3), about_the_first].concat());
    assert_eq!(early.matches("ИдЛС=").count(), 1, "{early}");
    assert_eq!(verdict(&early, 3).0, "Успех");
    let held = until(|| buyer.listed("packages?state=received"), |held| held[0]["problem"].is_string());
    assert_has(string(&held[0]["problem"]), "The revocation list from \"Root\" ran out");
    assert_has(&buyer.folder.smev(&["doctor", "--config", "smev.toml"]).out, "list from \"Root\" ran out");
    assert_eq!(verdict(&other.exchange(&letter(5)), 5).0, "Успех");
    assert_eq!(buyer.total("roaming/messages?state=refused"), 0);

    buyer.folder.write("new.crl", authority.read("new.crl"));
    std::fs::rename(buyer.folder.path("new.crl"), buyer.folder.path("trust/root.crl")).unwrap();
    let late = other.next_post().text("receipts.xml");
    assert_eq!([1, 3, 4].map(|number| verdict(&late, number).0), ["Успех"; 3], "{late}");
    assert_has(verdict(&late, 2).1, "отозван");
    assert_eq!(buyer.document_becomes(&id(1), "received")["signature"], "verified");
}

#[test]
fn any_number_of_stalled_packages_lets_later_ones_pass() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    until(|| buyer.total("roaming/packages?direction=in&state=received"), |unprocessed| *unprocessed == 0);
    // In each direction, 150 packages that have met five errors and whose next attempt is far off.
    let stall = "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 150)
        INSERT INTO roaming_packages
            (is_outgoing, name, neighbour, headers, is_receipts, names, digest, state, attempts, stalls, due_at, content_id, created_at)
        SELECT is_outgoing, name || n, neighbour, headers, is_receipts, names, digest,
            CASE WHEN is_outgoing THEN 'queued' ELSE 'received' END, 5, 5, 9000000000000, content_id, created_at
        FROM roaming_packages, numbers WHERE id <= 2";
    buyer.folder.sql().batch_execute(stall).unwrap();
    assert_eq!(buyer.total("roaming/packages?direction=in&state=received"), 150);

    let sent = buyer.roam("links", json!({"to": "2AA-another"})).is(201, "").json();
    assert_eq!(other.next_post().message(), string(&sent["name"]));
    assert_eq!(verdict(&other.exchange(&letter(1)), 1).0, "Успех");
}
