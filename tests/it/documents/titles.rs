//! What a second title decides.

use serde_json::{Value, json};

use crate::support::*;

const SHORTAGE: &str = "Строка 1: недостача, 2 шт";

/// The part of the second title that holds the decision.
fn decision(file: &TaxFile, options: &[&str]) -> Value {
    let folder = Folder::new();
    let path = file.save(&folder, "in");
    let title = folder.smev(&[&["reply", &path, "--out", "in"], options].concat()).ok();
    assert_eq!(folder.reports(&[&path, title.trim()])[1]["findings"], json!([]));
    let root = folder.json(folder.read(&title))["Файл"].take();
    let body = root.get("Документ").unwrap_or(&root["ИнфПок"]);
    body.get("СодФХЖ4").unwrap_or(&body["СодИнфПрв"]).clone()
}

fn attempt(file: &TaxFile, options: &[&str]) -> Output {
    let folder = Folder::new();
    let path = file.save(&folder, "in");
    folder.write("refusal.json", r#"{"Документ": {"СодФХЖ4": {"СвПрин": {"КодСодОпер": {"КодИтога": 3}}}}}"#);
    folder.smev(&[&["reply", &path], options].concat())
}

#[test]
fn each_format_states_the_outcome_in_its_own_way() {
    let upd = "/СвПрин/КодСодОпер/КодИтога";
    let sample = |format| TaxFile::sample(format, &[]);
    let cases = [
        (sample("ON_NSCHFDOPPR@5.01"), upd, [Some("1"), Some("2"), Some("3")]),
        (sample("ON_NSCHFDOPPR@5.03"), upd, [Some("1"), Some("2"), Some("3")]),
        (
            sample("ON_NKORSCHFDOPPR@5.01"),
            "/СвСоглас/СодОпер",
            [Some("С изменением стоимости согласен"), None, Some("С изменением стоимости не согласен")],
        ),
        (sample("ON_NKORSCHFDOPPR@5.02"), "/СвСоглас/СодОпер", [Some("1"), None, Some("2")]),
        (sample("ON_AKTREZRABP"), "/СвПрием/КодСодОпер", [Some("1"), None, Some("0")]),
        // The full sample is of work for state needs.
        (
            TaxFile::sample("ON_AKTREZRABP", &["--full"]),
            "/СвПрием/КодСодОпер",
            [Some("1"), Some("2"), Some("0")],
        ),
        (sample("ON_ZAKZVGO"), "/СодОпер", [Some("1"), None, Some("2")]),
    ];
    for (file, place, codes) in cases {
        assert_eq!(decision(&file, &[]).pointer(place).unwrap(), codes[0].unwrap());
        attempt(&file, &["--text", SHORTAGE]).fails(2, "--outcome");
        for (outcome, code) in ["accepted", "accepted-with-differences", "refused"].into_iter().zip(codes) {
            let options = ["--outcome", outcome, "--text", SHORTAGE];
            let Some(code) = code else {
                attempt(&file, &options).fails(2, "cannot accept with differences");
                continue;
            };
            let decided = decision(&file, &options);
            assert_eq!(decided.pointer(place).unwrap(), code, "{} {outcome}", file.name);
            assert_has(&decided.to_string(), SHORTAGE);
        }
    }
}

#[test]
fn a_long_text_is_carried_whole() {
    let long = "Бой и недостача. ".repeat(300) + "Конец";
    let text = format!("{SHORTAGE}\r\n\n{long}");
    let upd = TaxFile::sample("ON_NSCHFDOPPR", &[]);
    let decided = decision(&upd, &["--outcome", "accepted_with_differences", "--text", &text]);
    let fields = &decided["ИнфПолФХЖ4"]["ТекстИнф"];
    assert_eq!(column(fields, "Идентиф")[..2], ["Расхождение 1", "Расхождение 2, часть 1"]);
    assert_eq!(column(fields, "Значен").concat(), format!("{SHORTAGE}{long}"));

    let refusal = decision(&TaxFile::sample("ON_ZAKZVGO", &[]), &["--outcome", "refused", "--text", &long]);
    assert_has(string(&refusal["ПричОтк"]), "ТекстИнф");
    assert_eq!(column(&refusal["ИнфПол"][0]["ТекстИнф"], "Значение").concat(), long);
}

#[test]
fn an_outcome_needs_a_second_title_its_reason_and_data_that_agrees() {
    let upd = TaxFile::sample("ON_NSCHFDOPPR", &[]);
    attempt(&upd, &["--outcome", "refused"]).fails(2, "--text");
    attempt(&upd, &["--outcome", "accepted-with-differences", "--text", " "]).fails(2, "--text");
    attempt(&upd, &["--as", "ON_NSCHFDOPPOK", "--text", SHORTAGE]).fails(2, "--outcome");
    attempt(&upd, &["--outcome", "accepted", "--as", "DP_IZVPOL"]).fails(2, "Only a second title");
    attempt(&TaxFile::sample("NO_NDS", &[]), &["--outcome", "accepted"]).fails(2, "Only a second title");
    let notice = Folder::new().write("a.xml", NOTICE).smev(&["reply", "a.xml", "--outcome", "accepted"]);
    notice.fails(2, "Only a second title");
    attempt(&upd, &["--outcome", "accepted", "--data", "refusal.json"]).fails(2, "contradicts");
    let by_data = attempt(&upd, &["--text", SHORTAGE, "--data", "refusal.json"]);
    assert_has(&encoding_rs::WINDOWS_1251.decode(&by_data.bytes).0, "КодИтога=\"3\"");
}

#[test]
fn the_api_takes_the_outcome_as_a_parameter() {
    let server = Server::quick("");
    let upd = cp1251(&TaxFile::sample("ON_NSCHFDOPPR", &[]).text);
    let reply = |query: &str| server.post(&format!("/api/v1/reply?{query}"), "text/xml", upd.clone());
    let title = reply("outcome=accepted_with_differences&text=Short");
    assert_has(&encoding_rs::WINDOWS_1251.decode(&title.bytes).0, "КодИтога=\"2\"");
    reply("outcome=partly").is(400, "accepted_with_differences");
    reply("text=Short").is(400, "outcome");
}
