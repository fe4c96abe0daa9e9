//! From XML to JSON and back.

use serde_json::{Value, json};

use super::each_sample;
use crate::support::*;

const ORDERS: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="Order"><xs:complexType>
  <xs:sequence>
    <xs:element name="id" type="xs:string"/>
    <xs:sequence maxOccurs="unbounded"><xs:element name="key" type="xs:string"/><xs:element name="price" nillable="true">
      <xs:complexType><xs:simpleContent><xs:extension base="xs:decimal"><xs:attribute name="unit"/></xs:extension></xs:simpleContent></xs:complexType>
    </xs:element></xs:sequence>
    <xs:any namespace="urn:more" processContents="skip" minOccurs="0"/>
  </xs:sequence>
  <xs:attribute name="id"/><xs:attribute name="kind" use="required" fixed="sale"/>
</xs:complexType></xs:element></xs:schema>"#;

fn reversed(value: &Value) -> Value {
    match value {
        Value::Object(members) => {
            members.iter().rev().map(|(key, value)| (key.clone(), reversed(value))).collect()
        }
        Value::Array(items) => items.iter().map(reversed).collect(),
        other => other.clone(),
    }
}

fn sample(folder: &Folder, format: &str, options: &[&str]) -> Value {
    serde_json::from_str(&folder.smev(&[&["sample", format, "--json", "--seed", "1"], options].concat()).ok())
        .unwrap()
}

fn without(mut data: Value, keys: &[&str]) -> Value {
    data["Файл"].as_object_mut().unwrap().retain(|key, _| !keys.contains(&key.as_str()));
    data
}

#[test]
fn every_sample_comes_back_byte_for_byte_from_its_json_in_reverse_order() {
    each_sample(|folder, format, path| {
        let id = format.split('@').next().unwrap();
        let data = folder.json(folder.read(path));
        let output = folder.written(id, &reversed(&data), &["--strict", "--out", "out"]);
        let written = output.ok();
        assert!(folder.read(&written) == folder.read(path), "{format}");
        if data.get("Файл").is_some() {
            assert_eq!(written.trim().strip_prefix("out"), path.strip_prefix("in"));
            let bare = without(data, &["ИдФайл", "ВерсФорм", "ВерсПрог", "КолДок", "ТипИнф"]);
            let named = folder.written(format, &bare, &["--out", "named"]).ok();
            assert_eq!(folder.report(&[named.trim()])["valid"], true, "{format}");
        }
    });
}

#[test]
fn the_json_is_shaped_as_the_schema_says() {
    let folder = Folder::new();
    let notice = NOTICE;
    let data = folder.json(notice);
    assert_eq!(data["UVSMERTFLRequest"]["ИдЗапрос"], NOTICE_ID);
    assert_eq!(data["UVSMERTFLRequest"]["ФИО"]["Имя"], "Фрол");
    assert!(data["UVSMERTFLRequest"]["СведБанк"]["СвОткрСчет"].is_array());
    assert_eq!(folder.json(envelope(SOAP12, "", notice)), data);
}

#[test]
fn a_dropped_in_schema_keeps_namesakes_text_nil_and_foreign_content() {
    let folder = Folder::new();
    let order = r#"<Order id="1" kind="sale" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><id>2</id>
        <key>a</key><price unit="kg">1.50</price><key> b </key><price i:nil="true"/><x xmlns="urn:more" y="3">z</x></Order>"#;
    let read = |document: &[u8]| {
        let output = folder
            .write("o.xsd", ORDERS)
            .write("o.xml", document)
            .smev(&["read", "o.xml", "--schema", "o.xsd"]);
        assert_has(&output.err, "stand apart");
        serde_json::from_str::<Value>(&output.ok()).unwrap()
    };
    let mut data = read(order.as_bytes());
    let prices = json!([{"unit": "kg", "#text": "1.50"}, {"xsi:nil": "true", "#text": ""}]);
    let more = json!({"@y": "3", "#text": "z"});
    assert_eq!(
        data,
        json!({"Order": {"@id": "1", "kind": "sale", "id": "2", "key": ["a", " b "], "price": prices, "{urn:more}x": more}})
    );
    let whole = data.clone();
    data["Order"].as_object_mut().unwrap().remove("kind");
    assert_eq!(read(folder.written("o.xsd", &reversed(&data), &[]).ok().as_bytes()), whole);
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
fn an_error_points_at_its_key_and_nothing_is_written() {
    let folder = Folder::new();
    let good = format!("{:#}", sample(&folder, "sroauo", &["--records", "2"]));
    let line_of = |text: &str, key: &str| text[..text.rfind(key).unwrap()].lines().count();
    let last = |old: &str, new: &str| {
        good.rsplit_once(old).map(|(start, end)| format!("{start}{new}{end}")).unwrap()
    };
    let cases = [
        (last("\"ИННФЛ\": \"", "\"ИННФЛ\": \"7"), "\"ИННФЛ", "/SROAUORequest/СведАрбУпр/1/СведФЛ/ИННФЛ"),
        (last("\"ДатаВнес\"", "\"ДатаВнёс\""), "\"ДатаВнёс", "Did you mean \"ДатаВнес\""),
        (last("\"ТипСвед\"", "\"ТипСвед\": 2, \"ТипСвед\""), "\"ТипСвед", "given twice"),
        (last("\"Имя\": \"", "\"Имя\": \"\\u001d"), "\"Имя", "GS separator (U+001D)"),
        (last("\"КПП\": ", "\"КПП\": {\"a\": 1}, \"Прочее\": "), "\"КПП", "One value is needed"),
        (last("\"КодНО\": ", "// код\n\"КодНО\": "), "// код", "JSON has no comments"),
    ];
    for (data, key, words) in cases {
        let output = folder.write("data.json", &data).smev(&["write", "sroauo", "data.json", "--out", "out"]);
        assert_has(&output.err, &format!("data.json:{}:", line_of(&data, key)));
        output.fails(1, words);
    }
    assert_eq!(folder.list("out"), [""; 0]);
    let deep = format!("{}1{}", "{\"{u}a\":".repeat(5000), "}".repeat(5000));
    folder.write("data.json", deep).smev(&["write", "sroauo", "data.json"]).fails(1, "deeper than");
}

#[test]
fn the_names_flags_follow_from_the_content_however_far_down() {
    let folder = Folder::new();
    let codes = json!({"НомСредИдентТов": [{"КИЗ": ["0104600000000008215abcde"]}]});
    let name = |format: &str, rows: usize, details: &Value| {
        let mut data = without(sample(&folder, format, &["--records", "1"]), &["ИдФайл"]);
        let table = &mut data["Файл"]["Документ"]["ТаблСчФакт"];
        let mut row = table["СведТов"][0].take();
        row.as_object_mut().unwrap().retain(|key, _| !["НомСтр", "ДопСведТов"].contains(&key.as_str()));
        *table = json!({"СведТов": vec![row; rows]});
        table["СведТов"][rows - 1]["ДопСведТов"] = details.clone();
        data["#name"] = json!({"A": "2XX-1", "O": "2XX-2"});
        if format.ends_with("01") {
            data["#name"].take();
        }
        folder.written(format, &data, &["--out", "."]).ok().trim().to_owned()
    };
    assert!(name("ON_NSCHFDOPPR@5.01", 1, &Value::Null).starts_with("./ON_NSCHFDOPPR_"));
    assert!(name("ON_NSCHFDOPPR@5.01", 1100, &codes).starts_with("./ON_NSCHFDOPPRMARK_"));
    assert_has(&name("ON_NSCHFDOPPR@5.03", 1, &Value::Null), "_0_0_0_0_0_00.xml");
    assert_has(&name("ON_NSCHFDOPPR@5.03", 2, &codes), "_0_1_0_0_0_00.xml");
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
fn a_letter_with_a_separate_accent_is_kept_with_a_warning() {
    let folder = Folder::new();
    let mut data = folder.json(folder.smev(&["sample", "ON_NSCHFDOPPR", "--seed", "1"]).bytes);
    data["Файл"]["Документ"]["НаимЭконСубСост"] = "ООО «Маи\u{306}ская»".into();
    let output = folder.written("ON_NSCHFDOPPR", &data, &[]);
    assert_eq!(output.status, 0, "{}", output.err);
    assert_has(&output.err, "\"й\" is a letter and a separate accent");
    assert_eq!(folder.json(output.bytes), data);
}
