//! Whose signature counts as a participant's.

use base64::prelude::{BASE64_STANDARD, Engine};
use openssl::cms::CMSOptions;
use serde_json::{Value, json};

use super::net::*;
use super::stranger::*;
use crate::support::*;

const PERSONAL_INN: &str = "960067051717";

fn person() -> Key {
    Key::new("Пробин Захар", Some(PERSONAL_INN))
}

fn letter_by(number: u32, key: &Key) -> Files {
    signed_anew(letter(number), |content| key.sign(content))
}

fn rsa_signature(content: &[u8]) -> Vec<u8> {
    signed("2AA", content, CMSOptions::DETACHED)
}

/// Decides on the first signature that the document says is waiting.
fn decide(server: &Server, document: &Value, decision: &str) -> Answer {
    let waiting = &document["waiting_signatures"][0];
    let path = format!("/api/v1/roaming/documents/{}/signatures/{}", waiting["document"], waiting["id"]);
    server.post(&format!("{path}/{decision}"), "", "")
}

#[test]
fn a_signature_must_be_gost_trusted_and_of_the_participants_inn() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let untrusted = Key::new("ООО «Макет-Торг»", Some("9600297896"));
    let nameless = Key::new("Без номера", None);
    buyer.trust(&nameless);
    let faults = [
        (signed_anew(letter(1), rsa_signature), "нужен ГОСТ"),
        (letter_by(2, &untrusted), "нет среди доверенных"),
        (letter_by(3, &person()), "нет среди доверенных"),
        (letter_by(4, &BUYER_KEY), "с ИНН 9800949669, а ИНН участника — 9600297896"),
        (letter_by(5, &nameless), "нет ИНН"),
        (
            edited(letter_by(6, &BUYER_KEY), &format!("Подписант='{SELLER}"), &format!("Подписант='{BUYER}")),
            "ставит его отправитель",
        ),
    ];
    let receipts =
        other.exchange(&faults.iter().flat_map(|(files, _)| files.clone()).chain(letter(9)).collect());
    for (number, (_, words)) in (1..).zip(faults) {
        assert_eq!(verdict(&receipts, number).0, "ОшибкаОбработки");
        assert_has(verdict(&receipts, number).1, words);
    }
    assert_eq!(buyer.total("roaming/documents"), 1);
    let taken = buyer.document_becomes(&id(9), "received");
    assert_eq!(taken["signature"], "verified");
    assert_eq!(taken["signatures"][0]["signer_inn"], "9600297896");

    // An answering signature is held to the same.
    let name = buyer.send_document(json!({"to": SELLER, "file_name": "a.txt", "content": "YQ=="}));
    other.next_post();
    let answer = |number: u32, signature: Vec<u8>| other.exchange(&signature_of(&name, number, signature));
    assert_has(&answer(10, rsa_signature(b"a")), "нужен ГОСТ");
    assert_has(&answer(11, BUYER_KEY.sign(b"a")), "ИНН участника");
    assert_eq!(buyer.total("roaming/documents?state=signed"), 0);
    assert_has(&answer(12, SELLER_KEY.sign(b"a")), "<Успех ");
    buyer.document_becomes(&name, "signed");
}

#[test]
#[ignore = "needs openssl with the GOST engine"]
fn an_officers_certificate_is_the_organisations_and_not_his_own() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    let folder = Folder::new();
    folder.write("own.cnf", "oid_section=oids\n[oids]\nCOMPANY=1.2.643.100.4");
    let make = format!(
        "openssl req -engine gost -config own.cnf -x509 -newkey gost2012_256 -pkeyopt paramset:A -nodes \
         -subj /CN=Officer/INN={PERSONAL_INN}/COMPANY=9600297896 -keyout key.pem -out cert.pem"
    );
    super::tools::shell(&folder, &make);
    let officer = Key { key: folder.read("key.pem"), certificate: folder.read("cert.pem") };
    buyer.trust(&officer);
    other.link(&buyer);
    other.exchange(&letter_by(1, &officer));
    assert_eq!(buyer.document_becomes(&id(1), "received")["signature"], "verified");

    buyer.roam("links", json!({"to": SELLER, "inn": PERSONAL_INN})).is(201, "");
    other.next_post();
    assert_has(&other.exchange(&letter_by(2, &officer)), "выдан организации с ИНН 9600297896");
}

#[test]
fn only_our_own_invitation_changes_the_other_sides_inn() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let trader = person();
    buyer.trust(&trader);
    let as_trader = |number: u32| edited(invitation(number), "9600297896", PERSONAL_INN);
    assert_has(&other.exchange(&as_trader(1)), "известен получателю с ИНН 9600297896");
    assert_has(&other.exchange(&edited(as_trader(2), "Запрос", "Разрыв")), "<Успех ");
    assert_has(&other.exchange(&as_trader(3)), "известен получателю с ИНН 9600297896");
    assert_eq!(buyer.link_becomes("broken")["other"]["inn"], "9600297896");

    buyer.roam("links", json!({"to": SELLER, "inn": PERSONAL_INN})).is(201, "");
    other.next_post();
    assert_has(&other.exchange(&as_trader(4)), "<Успех ");
    let receipts = other.exchange(&[letter_by(5, &trader), letter(6)].concat());
    assert_eq!(buyer.document_becomes(&id(5), "received")["signature"], "verified");
    assert_has(verdict(&receipts, 6).1, &format!("ИНН участника — {PERSONAL_INN}"));
}

#[test]
fn a_document_is_not_shown_as_signed_while_the_inn_is_unknown_or_it_has_no_signature() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    buyer.roam("links", json!({"to": SELLER})).is(201, "");
    other.next_post();
    let seal = format!("<ЭП Подписант='{SELLER}' ИдЭП='{0}' КДокументу='{0}'/>", id(2));
    let mut unsigned = edited(letter(2), &seal, "");
    unsigned.pop();
    other.exchange(&[letter(1), unsigned].concat());
    assert_eq!(column(&buyer.api("roaming/documents")["items"], "signature"), ["missing", "waiting"]);
    buyer.step(&id(2), json!({"action": "sign"})).is(409, "not signed by its sender");
    buyer.visitor().get("/edi").says(200, &["Not signed", "Signature awaits a decision"]);

    other.exchange(&invitation(3));
    other.exchange(&signature_of(&id(2), 4, SELLER_KEY.sign("Письмо 2".as_bytes())));
    assert_eq!(buyer.document_becomes(&id(2), "received")["signature"], "verified");
}

#[test]
fn a_private_persons_signature_of_a_document_waits_for_a_user() {
    let net = Net::of(&[DIRECT]);
    let mut buyer = net.start_with("2BB", "access.enabled = true");
    buyer.token = Some(buyer.new_token("admin", "--role admin"));
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let person = person();
    buyer.trust(&person);
    other.exchange(&[letter_by(1, &person), letter_by(2, &person), letter(3)].concat());
    assert_eq!(buyer.total("roaming/documents?awaits_decision=true"), 2);

    let first = buyer.document_becomes(&id(1), "received");
    assert_eq!(first["signature"], "waiting");
    assert_eq!(first["waiting_signatures"][0]["signer"], "Пробин Захар");
    assert_eq!(first["waiting_signatures"][0]["signer_inn"], PERSONAL_INN);
    buyer.step(&id(1), json!({"action": "sign"})).is(409, "not signed by its sender");
    decide(&buyer, &first, "accept").is(204, "");
    decide(&buyer, &first, "accept").is(204, "");
    decide(&buyer, &first, "reject").is(409, "awaits no decision");
    let accepted = buyer.document_becomes(&id(1), "received");
    assert_eq!(accepted["signature"], "accepted");
    assert_eq!(accepted["signatures"][0]["decided_by"], "admin");
    buyer.step(&id(1), json!({"action": "sign"})).is(201, "");

    let mut visitor = buyer.signed_in("clerk", "--role operator");
    assert_eq!(visitor.get("/edi?awaits_decision=on").rows(), ["/edi/2"]);
    visitor.get("/edi/2").says(200, &["Пробин Захар, ИНН 960067051717", "Reject the signature"]);
    visitor
        .post("/edi/2/signatures", &[("document", "2"), ("signature", "2"), ("decision", "reject")])
        .says(200, &["The decision is stored", "Signature rejected", "clerk"]);
    let rejected = buyer.document_becomes(&id(2), "received");
    assert_eq!(rejected["actions"], json!(["notice", "refuse", "clarify", "annul"]));
    assert_eq!(buyer.total("roaming/documents?awaits_decision=true"), 0);
    for (action, who, number) in [("accept", "admin", 1), ("reject", "clerk", 2)] {
        let trail = &buyer.api(&format!("audit?action={action}"))["items"];
        assert_eq!(column(trail, "who"), [who]);
        assert_eq!(trail[0]["subject"], format!("/api/v1/roaming/documents/{number}/signatures/{number}"));
    }
}

#[test]
fn a_step_that_a_private_person_signs_counts_only_once_it_is_accepted() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let mut buyer = net.start("2BB");
    let person = person();
    seller.trust(&person);
    buyer.trust(&person);
    buyer.folder.write("keys/key.pem", &person.key).write("keys/cert.pem", &person.certificate);
    buyer.crash_and_restart();
    link(&seller, &buyer);
    let take = |server: &Server, name: &str, action: &str| {
        let text = ["annul", "refuse"].contains(&action).then_some("Причина");
        server.step(name, json!({"action": action, "text": text}))
    };
    // The buyer takes the step, and the seller's document stays in `state`.
    let waits = |name: &str, action: &str, state: &str| {
        take(&buyer, name, action).is(201, "");
        until(|| seller.total("roaming/documents?awaits_decision=true"), |count| *count == 1);
        seller.document_becomes(name, state)
    };

    let invoice = seller.send_document(json!({"content": BASE64_STANDARD.encode(upd(SELLER, BUYER).0)}));
    seller.document_becomes(&invoice, "received");
    let mut before = "received";
    for (action, after) in [("notice", "delivered"), ("title", "answered")] {
        let document = waits(&invoice, action, before);
        assert_eq!(document["signature"], "verified");
        decide(&seller, &document, "accept").is(204, "");
        before = after;
    }
    take(&seller, &invoice, "annul").is(201, "");
    buyer.document_becomes(&invoice, "annulment_proposed");
    let consented = waits(&invoice, "accept_annulment", "annulment_proposed");
    seller.visitor().get("/edi/1").says(200, &["Пробин Захар, ИНН 960067051717", "What it signs"]);
    decide(&seller, &consented, "accept").is(204, "");
    seller.document_becomes(&invoice, "annulled");

    let letter = seller.send_letter("Договор");
    seller.document_becomes(&letter, "received");
    decide(&seller, &waits(&letter, "sign", "received"), "reject").is(204, "");
    assert_eq!(seller.document_becomes(&letter, "received")["steps"][0]["signature"], "rejected");
    let proposed = waits(&letter, "annul", "received");
    take(&seller, &letter, "annul").is(409, "First accept or reject");
    take(&seller, &letter, "accept_annulment").is(409, "awaits no answer");
    decide(&seller, &proposed, "accept").is(204, "");
    assert_eq!(seller.document_becomes(&letter, "annulment_proposed")["annulment_reason"], "Причина");
}

#[test]
fn our_own_signatures_meet_the_same_bar_before_they_leave() {
    let net = Net::of(&[DIRECT]);
    let mut seller = net.start("2AA");
    let buyer = net.start("2BB");
    link(&seller, &buyer);
    let untrusted = Key::new("ООО «Макет-Торг»", Some("9600297896"));
    let letter = json!({"to": BUYER, "file_name": "a.txt", "content": "YQ=="});
    let faults = [
        (rsa_signature(b"a"), "must be GOST"),
        (untrusted.sign(b"a"), "not among the trusted"),
        (BUYER_KEY.sign(b"a"), "the participant's is 9600297896"),
    ];
    let name = buyer.send_document(json!({"to": SELLER, "file_name": "a.txt", "content": "YQ=="}));
    seller.document_becomes(&name, "received");
    for (signature, words) in faults {
        let signature = BASE64_STANDARD.encode(signature);
        seller.step(&name, json!({"action": "sign", "signature": signature})).is(422, words);
        let mut signed = letter.clone();
        signed["signature"] = signature.into();
        seller.roam("documents", signed).is(422, words);
    }

    seller.folder.write("keys/key.pem", &BUYER_KEY.key).write("keys/cert.pem", &BUYER_KEY.certificate);
    seller.crash_and_restart();
    until(|| seller.log(), |log| log.contains("`smev doctor` says why"));
    seller.folder.smev(&["doctor", "--config", "smev.toml"]).fails(1, "The key of 2AA-seller will not do");
    seller.roam("documents", letter).is(422, "the participant's is 9600297896");
    assert_eq!(seller.total("roaming/documents?direction=out"), 0);
}

#[test]
fn without_a_trust_folder_nothing_signed_leaves_and_what_comes_waits() {
    let net = Net::of(&[DIRECT]);
    let mut buyer = net.start("2BB");
    let settings = buyer.folder.text("smev.toml");
    buyer.folder.write("smev.toml", edit(&settings, "roaming.trust = 'trust'", ""));
    buyer.crash_and_restart();
    until(|| buyer.log(), |log| log.contains("roaming.trust is not set"));
    buyer.folder.smev(&["doctor", "--config", "smev.toml"]).fails(1, "roaming.trust is not set");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let own = json!({"to": SELLER, "file_name": "a.txt", "content": "YQ=="});
    buyer.roam("documents", own).is(409, "roaming.trust is not set");
    other.deliver(&letter(1));
    let held = until(|| buyer.listed("packages?state=received"), |held| held[0]["problem"].is_string());
    assert_has(string(&held[0]["problem"]), "roaming.trust is not set");
    assert_eq!(buyer.total("roaming/documents"), 0);

    buyer.folder.write("smev.toml", settings);
    buyer.crash_and_restart();
    assert_has(&other.next_post().text("receipts.xml"), "<Успех ");
    assert_eq!(buyer.document_becomes(&id(1), "received")["signature"], "verified");
}
