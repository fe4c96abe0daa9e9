//! What each logical message of a package is answered with.

use super::net::*;
use super::stranger::*;
use crate::support::*;

#[test]
fn each_message_is_taken_whole_or_not_at_all() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    assert_has(&other.exchange(&letter(100)), "нет связи");
    other.link(&buyer);
    let forged = |mut files: Files| {
        files[1].1.push(b'!');
        files
    };
    let second = format!(
        "<Документ ИдДокумента='{}' ТипДокумента='Неформализованный' ИмяФайла='a'><Дата>2026-01-02</Дата></Документ><ЭП ",
        id(99)
    );
    let with_second = |files: Files, number: u32| {
        [edited(files, "<ЭП ", &second), vec![(format!("{}/{}.bin", id(number), id(99)), vec![1])]].concat()
    };
    let faults = [
        (with_second(forged(letter(1)), 1), &["Подпись", "Подписано другое содержимое"][..]),
        (edited(letter(2), "<ЭП ", &second), &["описан, но его нет"]),
        ([letter(3), vec![(format!("{}/{}.bin", id(3), id(99)), vec![1])]].concat(), &["не описан"]),
        (edited(letter(4), "message-v1", "message-v2"), &["logical-message-v2.xsd", "неизвестна"]),
        (edited(letter(5), "<Дата>2026-01-02", "<Дата>вчера"), &["вчера"]),
        (edited(letter(6), BUYER, "2BB-nobody"), &["2BB-nobody", "неизвестен"]),
        (edited(letter(7), SELLER, "2CC-seller"), &["не участник оператора 2AA"]),
        (message(8, "СЧФДОППродавец", &upd(SELLER, "2BB-other").0, None), &["2BB-other", BUYER]),
        (message(9, "СЧФДОППродавец", &upd("2AA-other", BUYER).0, None), &["2AA-other", SELLER]),
        (edited(letter(10), " ИмяФайла", " Зашифрован='true' ИмяФайла"), &["не расшифровывается"]),
        // Only a recipient gives notice, and this is found after the message's documents have been written.
        (
            with_second(message(11, "ИзвещениеОПолучении", b"notice", Some(&id(20))), 11),
            &["только получатель"],
        ),
        (edited(letter(12), "</Сообщение>", ""), &["description.xml"]),
    ];
    let receipts =
        other.exchange(&faults.iter().flat_map(|(files, _)| files.clone()).chain(letter(20)).collect());
    for (number, (_, phrases)) in (1..).zip(faults) {
        let (word, reason) = verdict(&receipts, number);
        assert_eq!(word, "ОшибкаОбработки", "{number}: {reason}");
        for phrase in phrases {
            assert_has(reason, phrase);
        }
    }
    assert_eq!(verdict(&receipts, 20).0, "Успех");
    assert_eq!(column(&buyer.api("roaming/documents?steps=true")["items"], "name"), [id(20)]);
    assert_eq!(buyer.total("roaming/messages?state=refused"), 13);
    assert_eq!(outline(&buyer.folder.write("receipts.xml", &receipts).report(&["receipts.xml"])), [""; 0]);
}

#[test]
fn messages_go_in_the_order_of_their_references_and_an_unknown_one_is_named() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let following = |number: u32| message(number, "Неформализованный", b"a", Some(&id(number + 1)));
    let receipts = other.exchange(&[following(1), following(2), letter(3), following(4)].concat());
    assert_eq!(
        [1, 2, 3, 4].map(|number| verdict(&receipts, number).0),
        ["Успех", "Успех", "Успех", "НеизвестныйИд"]
    );
    assert_has(verdict(&receipts, 4).1, &format!("<Ид>{}</Ид>", id(5)));
    assert_eq!(column(&buyer.api("roaming/documents")["items"], "name"), [1, 2, 3].map(id));
    other.exchange(&letter(5));
    assert_eq!(verdict(&other.exchange(&following(4)), 4).0, "Успех");
}

#[test]
#[ignore = "needs the reference data"]
fn the_published_samples_of_an_earlier_draft_are_refused_by_their_version() {
    let net = Net::of(&[DIRECT]);
    let _buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    let sample = |path: String, name: &str| {
        vec![(path, std::fs::read(reference(&format!("fns/samples/ROSEU/{name}"))).unwrap())]
    };
    assert_has(
        &other.exchange(&sample(format!("{}/description.xml", id(1)), "description.xml")),
        "interconnection/logical-message-v1",
    );
    other
        .post("a", &[], package("2AA", &sample("receipts.xml".into(), "Receipts.xml")))
        .is(400, "is not known");
}
