//! `smev roaming`.

use serde_json::Value;

use super::net::*;
use super::stranger::*;
use crate::support::*;

/// With the keys of 2AA and 2BB.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write_pair("a", pair("2AA")).write_pair("b", pair("2BB"));
    folder
}

fn roaming(folder: &Folder, line: &str) -> Output {
    folder.smev(&["roaming"].into_iter().chain(line.split(' ')).collect::<Vec<_>>())
}

#[test]
fn a_package_is_made_read_unpacked_and_made_again_offline() {
    let folder = folder();
    let (content, _) = upd(SELLER, BUYER);
    folder.write("упд.xml", &content).write("упд.xml.sig", SELLER_KEY.sign(&content));
    let path =
        roaming(&folder, "pack упд.xml упд.xml.sig --key a.key --cert a.pem --encrypt-to b.pem --out out")
            .ok();
    folder.write("p.cms", folder.read(&path));

    roaming(&folder, "inspect p.cms").fails(2, "give --signer");
    roaming(&folder, "unpack p.cms --out files").fails(2, "--no-trust");
    assert!(!folder.path("files").exists());
    let blind = roaming(&folder, "inspect p.cms --no-trust").ok();
    for words in [
        "signed by 2AA",
        "the signer was not checked",
        "2AA-seller -> 2BB-buyer",
        "СЧФДОППродавец, упд.xml, encrypted",
        "not checked",
    ] {
        assert_has(&blind, words);
    }
    let report: Value = serde_json::from_str(
        &roaming(&folder, "inspect p.cms --json --key b.key --cert b.pem --signer a.pem").ok(),
    )
    .unwrap();
    let message = &report["messages"][0];
    assert_eq!(message["signatures"][0]["signer"], "ООО «Макет-Торг»");
    roaming(&folder, "inspect p.cms --signer b.pem").fails(1, "certificate \"2AA\"");
    roaming(&folder, "inspect p.cms --signer a.pem --key a.key --cert a.pem").fails(1, "cannot be decrypted");

    roaming(&folder, "unpack p.cms --signer a.pem --key b.key --cert b.pem --out files").ok();
    assert_eq!(
        folder.read(&format!(
            "files/{}/{}.bin",
            string(&message["name"]),
            string(&message["documents"][0]["name"])
        )),
        content
    );
    roaming(&folder, "unpack p.cms --no-trust --out files").fails(2, "not empty");
    let again = roaming(&folder, "pack files --key a.key --cert a.pem").bytes;

    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    for (name, package) in [("first", folder.read("p.cms")), ("again", again)] {
        folder
            .write("taken.cms", &other.post(name, &[], package).is(200, "").bytes)
            .write("receipts.cms", other.next_post().body);
        assert_has(&roaming(&folder, "inspect taken.cms --signer b.pem").ok(), &format!("2BB took {name}"));
        assert_has(
            &roaming(&folder, "inspect receipts.cms --signer b.pem").ok(),
            &format!("{}: Успех", string(&message["name"])),
        );
    }
    assert_eq!(buyer.total("roaming/documents"), 1);
}

#[test]
fn the_commands_name_what_is_wrong() {
    let folder = folder();
    folder
        .write("a.txt", "text")
        .write("upd.xml", upd(SELLER, BUYER).0)
        .write("b.txt", "text")
        .write("b.txt.p7s", &letter(1)[2].1)
        .write("loose/readme.txt", "");
    let pack = |rest: &str| roaming(&folder, &format!("pack --key a.key --cert a.pem {rest}"));
    pack("a.txt").fails(1, "--from and --to");
    pack("upd.xml --to 2BB-other").fails(1, "is 2BB-buyer, and in the message's description it is 2BB-other");
    pack("b.txt --from 2AA-a --to 2BB-b").fails(1, "Other content was signed");
    pack("loose").fails(1, "readme.txt");
    pack("missing.txt").fails(2, "missing.txt");
    roaming(&folder, "pack a.txt").fails(2, "--key and --cert");
    roaming(&folder, "pack a.txt --key b.key --cert a.pem").fails(2, "not the certificate's key");
    roaming(&folder, "inspect a.txt --no-trust").fails(1, "a.txt: This is not CMS");
    folder.write("p.cms", package("2AA", &[letter(1), vec![("../escaped".into(), vec![1])]].concat()));
    roaming(&folder, "unpack p.cms --signer a.pem --out inner/files").fails(1, "../escaped");
    assert!(!folder.path("inner").exists());
}

#[test]
fn no_file_is_replaced_in_the_output_folder() {
    let folder = folder();
    folder.write("receipts.xml", &receipt("2AA", "Успех", &id(1), "")[0].1);
    let pack = || roaming(&folder, "pack receipts.xml --key a.key --cert a.pem --out out").ok();
    let first = pack();
    pack();
    assert_eq!(folder.list("out").len(), 2);

    // This path does not exist, and so passes for a new folder.
    folder.write("receipts.xml", "mine");
    roaming(&folder, &format!("unpack {} --signer a.pem --out new/..", first.trim()))
        .fails(2, "receipts.xml");
    assert_eq!(folder.text("receipts.xml"), "mine");
}
