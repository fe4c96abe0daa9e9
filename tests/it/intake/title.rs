//! The buyer's title of a document that did not come by roaming.

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

const SIGNATORY: &str =
    "reply = { surname = 'Примеров', name = 'Фрол', position = 'Кладовщик', authority = '1' }";

#[test]
fn the_user_states_the_outcome_and_the_scans_give_the_differences() {
    let server = stocked_server(SIGNATORY);
    let [one, two, extra] = ["aaaaaa", "bbbbbb", "zzzzzz"].map(|serial| code(MILK, serial));
    let pack = code(SIX_WATERS, "cccccc");
    let rows = [
        row("Молоко", 2).codes("КИЗ", &[&one, &two]),
        row("Чай", 1),
        row("Вода", 6).codes("НомУпак", &[&pack]),
    ];
    let id = server.load(&Upd { is_transfer: true, ..upd(1, rows) });
    let title =
        |query: &str| server.post(&format!("/api/v1/intake/documents/{id}/title{query}"), "", "c2lnbg==");
    let text = |answer: &Answer| encoding_rs::WINDOWS_1251.decode(&answer.is(200, "").bytes).0.into_owned();
    assert_has(&text(&title("")), "КодИтога=\"1\"");
    title("?outcome=accepted_with_differences").is(422, "text");

    server.scan(id, format!("{one}\n{extra}")).is(200, "");
    title("").is(409, "The scans differ from the document");
    let made = text(&title("?outcome=accepted_with_differences&text=Wet"));
    for words in [
        "КодИтога=\"2\"",
        "\"Wet\"",
        &format!("Строка 1, Молоко, по документу 2 шт: недостача 1 шт. Коды маркировки (1): {two}"),
        &format!("Строка 1, Молоко, по документу 2 шт: излишек 1 шт. Коды маркировки (1): {extra}"),
        &format!("Строка 3, Вода, по документу 6 шт: недостача 6 шт. Коды маркировки (1): {pack}"),
    ] {
        assert_has(&made, words);
    }
    assert!(!made.contains("Чай"));
    assert!(!text(&title("?outcome=refused&text=Late")).contains("недостача"));

    server.folder.write("upd.sig", "c2lnbg==");
    let path =
        server.intake("title 1 --outcome accepted-with-differences --signature upd.sig --out new").ok();
    server.folder.smev(&["check", path.trim()]).ok();
    let mut visitor = server.visitor();
    visitor.get("/upd/1/title").says(200, &["A title with differences will say", "недостача 6 шт"]);
    let fields = [("outcome", "accepted_with_differences")];
    visitor.post("/upd/1/title", &fields).says(422, &["The title was not made"]);
    let download = visitor.upload_as("signature", "/upd/1/title", &fields, &[("upd.sig", b"c2lnbg==")]);
    assert_has(&text(&download), "недостача 6 шт");
}

#[test]
fn every_code_of_a_long_shortage_is_in_the_title_and_whole() {
    let server = stocked_server(SIGNATORY);
    let codes: Vec<String> = (0..200).map(|number| code(MILK, &format!("{number:013}"))).collect();
    let id =
        server.load(&Upd { is_transfer: true, ..upd(1, [row("Молоко", 200).codes("КИЗ", &codes)]) });
    server.scan(id, codes[0].clone()).is(200, "");
    let title =
        server.post("/api/v1/intake/documents/1/title?outcome=accepted_with_differences", "", "c2lnbg==");
    let made = encoding_rs::WINDOWS_1251.decode(&title.is(200, "").bytes).0.into_owned();
    assert_has(&made, "недостача 199 шт");
    assert_eq!(codes.iter().position(|code| made.contains(code)), Some(1));
    assert!(codes[1..].iter().all(|code| made.contains(code)));
}
