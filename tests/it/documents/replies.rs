//! The documents that answer others.

use serde_json::{Value, json};

use super::each_sample;
use crate::support::*;

const SECOND_TITLES: [(&str, &str); 4] = [
    ("ON_NSCHFDOPPR", "ON_NSCHFDOPPOK"),
    ("ON_NKORSCHFDOPPR", "ON_NKORSCHFDOPPOK"),
    ("ON_AKTREZRABP", "ON_AKTREZRABZ"),
    ("ON_ZAKZVGO", "ON_ZAKZVPER"),
];

/// A reply's format and its text. It is checked together with the file that it answers.
fn reply(folder: &Folder, path: &str, options: &[&str], status: i32) -> (String, String) {
    let output = folder.smev(&[&["reply", path, "--out", "out"], options].concat());
    assert_eq!(output.status, status, "{path}: {}", output.err);
    let report = folder.reports(&[path, output.out.trim()]).pop().unwrap();
    assert_eq!(report["valid"], true, "{path}: {report}");
    (
        string(&report["format"]).to_owned(),
        encoding_rs::WINDOWS_1251.decode(&folder.read(&output.out)).0.into_owned(),
    )
}

#[test]
fn every_sample_gets_its_usual_reply_which_names_it() {
    each_sample(|folder, format, path| {
        let id = format.split('@').next().unwrap();
        let stem = &path["in/".len()..path.len() - ".xml".len()];
        if ["KV", "UO", "IV", "UU", "DP_IZVPOL"].contains(&id) {
            return folder.smev(&["reply", path]).fails(2, "--as");
        }
        let (answer, text) = reply(folder, path, &[], 0);
        let data = folder.json(folder.read(path));
        let is_invoice =
            ["СЧФ", "КСЧФ"].iter().any(|function| data["Файл"]["Документ"]["Функция"] == *function);
        let expected = match SECOND_TITLES.iter().find(|(first, second)| [first, second].contains(&&id)) {
            _ if KINDS.contains(&id) => {
                return assert_eq!((answer.as_str(), text.contains("=\"01\"")), (id, true));
            }
            Some(&(first, second)) if first == id && !is_invoice => second,
            Some(_) => "DP_IZVPOL",
            None if id.starts_with("DP_") => "DP_IZVPOL",
            None => "KV",
        };
        assert_eq!(answer, expected, "{format}");
        assert_has(&text, stem);
    });
}

#[test]
fn a_refusal_carries_the_findings_and_their_codes() {
    let folder = Folder::new();
    let file = TaxFile::sample("NO_NDS", &[]);
    let path = file.with("ОтчетГод", "год").save(&folder, "in");
    let finding = folder.report(&[&path, "--lang", "ru"])["findings"][0].take();
    let (format, text) = reply(&folder, &path, &[], 1);
    assert_eq!(format, "UO");
    for words in [string(&finding["code"]), "«год»", &file.name, file.get("ИННЮЛ")] {
        assert_has(&text, words);
    }
    let refused = folder.smev(&["reply", &path, "--as", "KV"]);
    assert_eq!((refused.status, refused.out.as_str()), (1, ""));
    for (name, content) in [
        ("empty.xml", ""),
        ("text.xml", "not XML"),
        (&file.file_name(), &file.text[..file.text.find("<СвНП").unwrap()]),
    ] {
        assert_eq!(reply(folder.write(name, cp1251(content)), name, &[], 1).0, "UO");
    }
}

#[test]
fn other_replies_are_made_on_request_with_the_users_words_and_signature() {
    let folder = Folder::new();
    let [tax, edi] =
        ["NO_NDS", "ON_NSCHFDOPPR"].map(|format| TaxFile::sample(format, &[]).save(&folder, "in"));
    folder.write(&format!("{edi}.sig"), [0x30, 0x82, 0xFF, 1, 2, 3]);
    let cases =
        [(&tax, "UO"), (&tax, "UU"), (&edi, "DP_UVUTOCH@1.02"), (&edi, "DP_UVUTOCH"), (&edi, "dp_prannul")];
    for (path, wanted) in cases {
        let (format, text) = reply(&folder, path, &["--as", wanted, "--text", "Цена <не> та"], 0);
        assert!(wanted.to_uppercase().starts_with(&format));
        assert_has(&text, "Цена &lt;не&gt; та");
        assert_eq!(text.contains("MIL/AQID"), *path == edi);
    }
    assert_eq!(reply(&folder, &tax, &["--as", "IV"], 0).0, "IV");
    folder.smev(&["reply", &tax, "--text", "Отказано"]).fails(2, "--as");
    for (path, wanted) in [(&tax, "ON_NSCHFDOPPOK"), (&edi, "KV"), (&tax, "NO_NDS")] {
        assert_eq!(folder.smev(&["reply", path, "--as", wanted]).status, 2, "{wanted}");
    }
}

#[test]
fn what_is_not_known_is_marked_until_the_settings_or_the_data_give_it() {
    let folder = Folder::new();
    let path = TaxFile::sample("ON_NSCHFDOPPR", &[]).save(&folder, "in");
    let notice = |options: &[&str]| folder.smev(&[&["reply", &path, "--as", "DP_IZVPOL"], options].concat());
    assert_has(&notice(&[]).err, "Give it with reply.surname");
    folder.write("smev.toml", "[reply]\nsurname = 'Макетов'\nname = 'Захар'\nposition = 'Бухгалтер'");
    folder.write("data.json", json!({"Документ": {"Подписант": {"ФИО": {"Имя": "Фрол"}}}}).to_string());
    let output = folder.write("a.sig", "MIL/AQID").smev(&[
        "reply",
        &path,
        "--as",
        "DP_IZVPOL",
        "--config",
        "smev.toml",
        "--data",
        "data.json",
        "--signature",
        "a.sig",
    ]);
    assert_eq!(output.err, "");
    let signatory: Value = folder.json(output.bytes)["Файл"]["Документ"]["Подписант"]["ФИО"].take();
    assert_eq!(signatory, json!({"Фамилия": "Макетов", "Имя": "Фрол"}));
    folder.write("data.json", r#"{"Документ": {"Подписан": 1}}"#);
    notice(&["--data", "data.json"]).fails(1, "/Файл/Документ/Подписан");
}

#[test]
fn a_kind_is_answered_as_it_came_and_a_bad_request_gets_a_fault() {
    let folder = Folder::new();
    let answer = |request: &str| folder.write("a.xml", request).smev(&["reply", "a.xml"]);
    let bare = answer(NOTICE).ok();
    let expected = json!({"UVSMERTFLResponse": {"ИдЗапрос": NOTICE_ID, "РезОбраб": [{"ИдДок": NOTICE_ID, "КодОбр": "01"}]}});
    assert_eq!(folder.json(&bare), expected);
    let wrapped = answer(&envelope(SOAP12, "", NOTICE)).ok();
    assert_eq!(
        (wrapped.contains(SOAP12), bare.contains("Envelope"), folder.json(wrapped)),
        (true, false, expected)
    );
    answer(&edit(NOTICE, "Фрол", "")).fails(1, "<faultcode>soap:Client");
    answer(&bare).fails(2, "Only a request");
    let dated = "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'";
    let batch =
        managers_request("m", &(manager(1, dated) + &manager(2, &format!("{dated} ДатаИскл='2021-01-01'"))));
    assert_eq!(
        column(&folder.json(answer(&batch).bytes)["SROAUOResponse"]["РезОбраб"], "КодОбр"),
        ["01", "03"]
    );
}

#[test]
fn a_file_for_another_office_is_refused_wherever_it_is_answered() {
    let config = "reply.tax_office = '9655'";
    let server = Server::quick(config);
    let folder = Folder::new();
    folder.write("office.toml", config);
    let cases = [
        ("NO_NDS", "0100200001"),
        ("NO_NDS.9", "0100200001"),
        ("ON_INSCHET", "0100200009"),
        ("UT_POSTUCHIO", "0100200009"),
        ("VO_REGFLRFR", "0100200009"),
    ];
    for (format, code) in cases {
        let file = TaxFile::sample(format, &[]);
        let path = file.save(&folder, "in");
        let (answer, text) = reply(&folder, &path, &["--config", "office.toml"], 1);
        assert_eq!(answer, "UO");
        assert_has(&text, code);
        for wanted in ["KV", "IV", "UU"] {
            let output = folder.smev(&["reply", &path, "--config", "office.toml", "--as", wanted]);
            assert_eq!((output.status, output.out.as_str()), (1, ""));
        }
        let post = |route: &str| server.post(&format!("/api/v1/{route}"), "text/xml", cp1251(&file.text));
        assert_has(post("reply").header("content-disposition"), "\"UO_");
        post("files").is(422, code).is(422, "\"UO_");
        let page = server.visitor().upload("/check", &[], &[(&file.file_name(), &cp1251(&file.text))]);
        page.says(200, &["addressed to the tax office", "Download the refusal"]);
    }
    assert_eq!(server.total("residence-facts"), 0);

    let own = residence_file(RESIDENCE).replace("VO_REGFLRFR_9700_", "VO_REGFLRFR_9655_");
    server.post("/api/v1/files", "text/xml", cp1251(&own)).is(200, "\"KV_");
    let invoice = TaxFile::sample("ON_NSCHFDOPPR", &[]).save(&folder, "in");
    assert_eq!(reply(&folder, &invoice, &["--config", "office.toml"], 0).0, "ON_NSCHFDOPPOK");
}

#[test]
fn a_signature_is_quoted_in_one_layer_of_base64() {
    let folder = Folder::new();
    let path = TaxFile::sample("ON_NSCHFDOPPR", &[]).save(&folder, "in");
    for saved in [b"MIL/AQID\r\n".to_vec(), utf16("MIL/AQID"), b"TUlML0FRSUQ=".to_vec()] {
        folder.write(&path.replace(".xml", "_xml.sig"), saved);
        assert_has(&reply(&folder, &path, &[], 0).1, ">MIL/AQID<");
    }
}
