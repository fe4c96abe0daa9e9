//! The intake follows what becomes of a document between two operators.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::roaming::net::{self, BUYER, DIRECT, Key, Net, SELLER};
use crate::support::*;

struct Sides {
    seller: Server,
    buyer: Server,
}

impl Sides {
    fn new() -> Self {
        let net = Net::of(&[DIRECT]);
        let seller = net.start("2AA");
        let buyer = net.start("2BB");
        net::link(&seller, &buyer);
        buyer.stock();
        Self { seller, buyer }
    }

    /// Gives its ИдДокумента, once the buyer's intake has it.
    fn send(&self, upd: Upd, signer: Option<&Key>) -> String {
        let bytes = Upd { sender: SELLER, recipient: BUYER, is_transfer: true, ..upd }.bytes();
        let signature = signer.map(|key| BASE64_STANDARD.encode(key.sign(&bytes)));
        let before = self.buyer.total("intake/documents");
        let name = self
            .seller
            .send_document(json!({"content": BASE64_STANDARD.encode(bytes), "signature": signature}));
        until(|| self.buyer.total("intake/documents"), |total| *total > before);
        name
    }

    /// The documents' table as it is exported, the oldest first.
    fn exported(&self, columns: &str) -> Vec<String> {
        let csv = self.buyer.intake("export documents --table").ok();
        let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        let places: Vec<usize> =
            columns.split(' ').map(|name| rows[0].iter().position(|each| *each == name).unwrap()).collect();
        rows[1..]
            .iter()
            .rev()
            .map(|row| Vec::from_iter(places.iter().map(|place| row[*place])).join("|"))
            .collect()
    }
}

#[test]
fn a_upd_is_scanned_short_answered_with_its_differences_corrected_and_annulled() {
    let sides = Sides::new();
    let Sides { seller, buyer } = &sides;
    let news = || buyer.news("code draft withdrawn update_reason upd_state missing_codes total_gross");
    let states =
        || sides.exported("state roaming_state roaming_outcome codes_confirmed codes_missing receipt_code");
    let codes = ["aaaaaa", "bbbbbb", "cccccc"].map(|serial| code(MILK, serial));
    let milk = |revision: usize, codes: &[String]| Upd {
        revision,
        ..upd(1, [row("Молоко", codes.len()).codes("КИЗ", codes)])
    };

    let original = sides.send(milk(0, &codes), None);
    buyer.scan(1, codes[..2].join("\n")).is(200, "");
    buyer.just(1, "draft").is(409, "unscanned or missing: 1");
    buyer.work(1, "draft", json!({"missing": 1})).is(200, "");
    assert_eq!(states(), ["live|received||2|1|draft-1"]);
    assert_eq!(news(), ["draft-1 true - - live 1 360.00"]);

    buyer.step(&original, json!({"action": "title"})).is(409, "The scans differ");
    buyer.visitor().get("/edi/1").says(200, &["A title with differences will say", "недостача 1 шт"]);
    let misspelt = [("client_id", "c"), ("action", "title"), ("outcome", "refuse")];
    buyer.visitor().post("/edi/1", &misspelt).says(422, &["outcome must be one of"]);
    let title = json!({"client_id": "title", "action": "title", "outcome": "accepted_with_differences"});
    buyer.step(&original, title.clone()).is(201, "");
    buyer.step(&original, title).is(200, "");
    assert_eq!(states(), ["live|answered|accepted_with_differences|2|1|draft-1"]);
    let answered = seller.document_becomes(&original, "answered");
    assert_eq!(answered["outcome"], "accepted_with_differences");
    let shortage =
        format!("Строка 1, Молоко, по документу 3 шт: недостача 1 шт. Коды маркировки (1): {}", codes[2]);
    assert_eq!(answered["steps"][0]["text"], shortage);
    let signed = seller.content_of(&answered["steps"][0]["document"]);
    assert_has(&encoding_rs::WINDOWS_1251.decode(&signed).0, "КодИтога=\"2\"");

    let correction = sides.send(milk(1, &codes[..2]), None);
    assert_eq!(
        states(),
        ["superseded|answered|accepted_with_differences|2|1|", "live|received||2|0|draft-1"]
    );
    assert_eq!(news(), ["draft-1 true - corrected live - 240.00"]);
    buyer
        .import(
            "receipts",
            "code,date,unit,partner,total_gross,replaces,updated\nR,14.09.2026,SHOP,P,240,draft-1,false",
        )
        .is(200, "");
    assert_eq!(news(), [""; 0]);

    seller.step(&correction, json!({"action": "annul", "text": "Поставка отменена"})).is(201, "");
    buyer.document_becomes(&correction, "annulment_proposed");
    assert_eq!(states()[1], "live|annulment_proposed||2|0|R");
    buyer.step(&correction, json!({"action": "accept_annulment"})).is(201, "");
    assert_eq!(news(), ["R false - annulled annulled - 240.00"]);
    assert_eq!(states(), ["superseded|answered|accepted_with_differences|2|1|", "annulled|annulled||2|0|R"]);
    buyer
        .visitor()
        .get("/upd/2")
        .says(200, &["The document is annulled", "has yet to acknowledge the change: its УПД was annulled"]);
    buyer.just(1, "draft").is(409, "superseded");

    buyer.just(1, "restore").is(200, r#""state":"live""#);
    assert_eq!(news(), ["R false - restored live - 240.00"]);
    buyer.just(2, "draft").is(409, "annulled");
}

#[test]
fn a_refused_document_is_never_drafted_and_its_draft_is_withdrawn() {
    let sides = Sides::new();
    let buyer = &sides.buyer;
    let refusals = [
        json!({"action": "refuse", "text": "Не заказывали"}),
        json!({"action": "title", "outcome": "refused", "text": "Бой"}),
    ];
    for (id, refusal) in (1..).zip(refusals) {
        let name = sides.send(upd(id as usize, [row("Чай", 1)]), None);
        buyer.just(id, "draft").is(200, "");
        buyer.step(&name, refusal).is(201, "");
        buyer.just(id, "unlink").is(200, r#""state":"refused""#);
        buyer.just(id, "draft").is(409, "is refused");
    }
    assert_eq!(buyer.news("draft withdrawn update_reason"), ["false true refused"; 2]);

    // The same file is no more live for coming by another way.
    let file = buyer.get("/api/v1/intake/documents/1/content").bytes;
    buyer.intake("delete 1").ok();
    buyer.offer("", file).is(201, "The document is refused");
}

#[test]
fn a_correction_whose_signature_waits_is_scanned_and_takes_effect_once_that_is_accepted() {
    let sides = Sides::new();
    let Sides { seller, buyer } = &sides;
    let person = Key::new("Пробин Захар", Some("960067051717"));
    seller.trust(&person);
    buyer.trust(&person);
    let bottle = code(MILK, "aaaaaa");
    let milk =
        |revision: usize| Upd { revision, ..upd(1, [row("Молоко", 1).codes("КИЗ", &[&bottle])]) };
    sides.send(milk(0), None);
    for (id, decision, expected) in [(2, "reject", "live refused"), (3, "accept", "superseded refused live")]
    {
        let name = sides.send(milk(id as usize - 1), Some(&person));
        buyer.scan(id, bottle.clone()).is(200, "");
        buyer.just(id, "draft").is(409, "waits for a decision");
        assert_eq!(buyer.upd(1)["state"], "live");
        let waiting = &buyer.document_becomes(&name, "received")["waiting_signatures"][0];
        let path = format!(
            "/api/v1/roaming/documents/{}/signatures/{}/{decision}",
            waiting["document"], waiting["id"]
        );
        buyer.post(&path, "", "").is(204, "");
        assert_eq!(sides.exported("state").join(" "), expected);
    }
}
