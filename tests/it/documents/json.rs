//! JSON through the commands. The library's own tests have the mapping itself.

use serde_json::Value;

use crate::support::*;

fn sample(folder: &Folder, format: &str, options: &[&str]) -> Value {
    serde_json::from_str(&folder.smev(&[&["sample", format, "--json", "--seed", "1"], options].concat()).ok())
        .unwrap()
}

fn without(mut data: Value, keys: &[&str]) -> Value {
    data["Файл"].as_object_mut().unwrap().retain(|key, _| !keys.contains(&key.as_str()));
    data
}

#[test]
fn an_invalid_document_is_read_with_its_findings_and_a_broken_one_is_not_read() {
    let folder = Folder::new();
    let output = folder.write("a.xml", edit(NOTICE, "Фрол", "")).smev(&["read", "a.xml"]);
    assert_eq!(serde_json::from_str::<Value>(&output.out).unwrap()["UVSMERTFLRequest"]["ФИО"]["Имя"], "");
    output.fails(1, "/UVSMERTFLRequest/ФИО/Имя");
    for (document, words) in [(edit(NOTICE, "Фрол", "<"), "a.xml:"), ("<a/>".to_owned(), "not recognised")]
    {
        let output = folder.write("a.xml", document).smev(&["read", "a.xml", "--out", "out"]);
        assert_eq!((output.out.as_str(), folder.list("out").len()), ("", 0));
        output.fails(1, words);
    }
}

#[test]
fn values_are_spelled_as_the_format_wants_and_the_rest_is_filled_in() {
    let folder = Folder::new();
    let entry = r#"{"СумНДССФ22": 220, "СтоимПродСФ22": "1 000,50", "датасчфпрод": "2024-03-05", "НомСчФПрод": "Küçük & <1>",
        "КодВидОпер": "01", "СтоимПродСФ": 12345678901234567.89, "НомИспрСчФ": null}"#;
    let data =
        format!(r#"{{"Документ": {{"КнигаПрод": {{"КнПродСтр": [{entry}, {entry}]}}, "НомКорр": 0}}}}"#);
    let arguments =
        ["write", "NO_NDS.9", "data.json", "--name", "A=9600", "--name", "O=960067051717", "--out", "."];
    let path = folder
        .write("data.json", cp1251(&data.replace("üçü", "\\u00fc\\u00e7\\u00fc")))
        .smev(&arguments)
        .ok();
    assert!(path.starts_with("./NO_NDS.9_9600_9600_960067051717_20"), "{path}");
    let text = encoding_rs::WINDOWS_1251.decode(&folder.read(&path)).0.into_owned();
    assert!(
        text.starts_with("<?xml version=\"1.0\" encoding=\"windows-1251\"?>\n<Файл ИдФайл=\"NO_NDS.9_9600_")
    );
    for words in [
        "ВерсПрог=\"smev ",
        "ВерсФорм=\"5.12\"",
        "Индекс=\"0000090\"",
        "СтПродБезНДС22=\"2001.00\" СумНДСВсКПр22=\"440.00\"",
        "НомерПор=\"2\" НомСчФПрод=\"K&#252;&#231;&#252;k &amp; &lt;1&gt;\" ДатаСчФПрод=\"05.03.2024\"",
        "СтоимПродСФ=\"12345678901234567.89\"",
    ] {
        assert_has(&text, words);
    }
    assert_eq!(folder.report(&[path.trim()])["valid"], true);
}

#[test]
fn a_name_is_neither_guessed_in_silence_nor_taken_unchecked() {
    let folder = Folder::new();
    let mut data = sample(&folder, "NO_NDS.9", &[]);
    let bare = without(data.clone(), &["ИдФайл"]);
    folder.written("NO_NDS.9", &bare, &[]).fails(0, "0000 stands in for it");
    folder.written("NO_NDS.9", &bare, &["--strict"]).fails(1, "--name O=");
    folder.written("NO_NDS.9", &bare, &["--name", "A=96"]).fails(1, "Part A of the name");
    folder.written("NO_NDS.9", &bare, &["--name", "Z=1"]).fails(1, "has no part Z");
    folder.written("NO_NDS.9", &data, &["--name", "A=9600"]).fails(1, "keep one or the other");
    data["Файл"]["ИдФайл"] = "../outside".into();
    folder.written("NO_NDS.9", &data, &["--out", "out"]).fails(1, "Leave ИдФайл out");
    assert_eq!(
        folder.written("NO_NDS.9", &data, &["--out", "out", "--ignore-name"]).ok(),
        "out/NO_NDS.9.xml\n"
    );
}

#[test]
fn an_error_names_its_file_line_and_key_and_nothing_is_written() {
    let folder = Folder::new();
    let output = folder.write("data.json", "{\n\"КодНО\": {}}").smev(&[
        "write",
        "sroauo",
        "data.json",
        "--out",
        "out",
    ]);
    assert_has(&output.err, "data.json:2:1: error");
    output.fails(1, "\n    /КодНО");
    assert_eq!(folder.list("out"), [""; 0]);
}

#[test]
fn an_xsd_may_stand_for_the_format() {
    let folder = Folder::new();
    folder.write("o.xsd", r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="a" type="xs:string"/></xs:schema>"#);
    let data = serde_json::json!({"a": "1"});
    folder.write("o.xml", folder.written("o.xsd", &data, &[]).ok());
    let read = folder.smev(&["read", "o.xml", "--schema", "o.xsd"]).ok();
    assert_eq!(serde_json::from_str::<Value>(&read).unwrap(), data);
}
