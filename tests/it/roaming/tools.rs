//! Against the zip, openssl and curl commands.

use super::commands::folder;
use super::net::*;
use super::stranger::*;
use crate::support::*;

pub fn shell(folder: &Folder, script: &str) -> String {
    run(folder.command("sh").args(["-ec", script])).ok()
}

#[test]
#[ignore = "needs zip, openssl and curl"]
fn a_package_made_with_zip_and_openssl_and_posted_with_curl_is_accepted() {
    let net = Net::of(&[DIRECT]);
    let folder = folder();
    let (content, _) = upd(SELLER, BUYER);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let files = message(1, "СЧФДОППродавец", b"", None);
    let (path, description) = edited(files, " ИмяФайла", " Зашифрован='true' ИмяФайла").remove(0);
    folder.write(&path, description).write("upd.xml", &content);
    let name = id(1);
    let own = net.gateway("2AA");
    let gateway = net.gateway("2BB");
    let trust = buyer.folder.path("trust").display().to_string();
    let script = format!(
        "openssl req -engine gost -x509 -newkey gost2012_256 -pkeyopt paramset:A -nodes -subj /CN=Seller/INN=009600297896 -keyout s.key -out s.pem
         cp s.pem {trust}
         openssl cms -engine gost -sign -binary -in upd.xml -signer s.pem -inkey s.key -outform DER -out {name}/{name}.p7s
         openssl cms -encrypt -binary -in upd.xml -outform DER -out {name}/{name}.bin b.pem
         zip -qr p.zip {name}
         openssl cms -sign -nodetach -binary -stream -in p.zip -signer a.pem -inkey a.key -outform DER -out p.cms
         curl -sSf --noproxy '*' --cacert b.pem --cert a.pem --key a.key -H 'Content-Disposition: attachment; filename=\"p.cms\"' \
             -H 'Send-Receipt-To: {own}' --data-binary @p.cms -o receipt.cms {gateway}
         openssl cms -verify -inform DER -in receipt.cms -CAfile b.pem"
    );
    assert_has(&shell(&folder, &script), "ИдТП=\"p\"");
    assert_has(&other.next_post().text("receipts.xml"), "<Успех ");
    let document = buyer.document_becomes(&name, "received");
    assert_eq!(
        (buyer.content_of(&document["id"]), string(&document["signatures"][0]["signer"])),
        (content, "Seller")
    );
}

#[test]
#[ignore = "needs unzip and openssl"]
fn openssl_verifies_and_decrypts_what_the_service_sends_through_a_transit_operator() {
    let net = Net::of(&[&["2AA", "2T1", "2BB"]]);
    let folder = folder();
    let buyer = net.start("2BB");
    let transit = Stranger::new(&net, "2T1", "2BB");
    let headers = [
        ("X-Sender-Operator", "2AA"),
        ("X-Recipient-Operator", "2BB"),
        ("X-Route", "2T1"),
        ("X-Received", "2T1 2026-01-02 10:00:00"),
    ];
    transit.post("a", &headers, package("2T1", &invitation(1))).is(200, "");
    transit.next_post();
    buyer.roam("links", serde_json::json!({"to": SELLER})).is(201, "");
    transit.next_post();
    buyer.send_document(serde_json::json!({"to": SELLER, "file_name": "a.txt", "content": "c2VjcmV0"}));
    folder.write("p.cms", transit.next_post().body).write("signer.pem", buyer.folder.read("keys/cert.pem"));
    let script = "openssl cms -verify -binary -inform DER -in p.cms -CAfile b.pem -out p.zip
         unzip -qj p.zip
         openssl cms -decrypt -binary -inform DER -in *.bin -recip a.pem -inkey a.key -out plain
         openssl cms -engine gost -verify -binary -inform DER -in *.p7s -content plain -CAfile signer.pem -purpose any";
    assert_eq!(shell(&folder, script), "secret");
    assert_has(&folder.text("description.xml"), "Зашифрован=\"true\"");
}
