//! From XML to JSON and back.

use std::io::Write;
use std::sync::Arc;

use serde_json::{Value, json};
use smev_formats::documents::{self, Detail, Format, FormatSource, ReadOptions, WriteOptions};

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

#[test]
fn the_json_is_shaped_as_the_schema_says() {
    let data = to_json(NOTICE);
    assert_eq!(data["UVSMERTFLRequest"]["ИдЗапрос"], "7d3c0b9e-52a1-4c0f-9b7e-000000000001");
    assert_eq!(data["UVSMERTFLRequest"]["ФИО"]["Имя"], "Фрол");
    assert!(data["UVSMERTFLRequest"]["СведБанк"]["СвОткрСчет"].is_array());
    let envelope = format!(
        "<e:Envelope xmlns:e='http://www.w3.org/2003/05/soap-envelope'><e:Body>{NOTICE}</e:Body></e:Envelope>"
    );
    assert_eq!(to_json(envelope), data);
}

#[test]
fn a_dropped_in_schema_keeps_namesakes_text_nil_and_foreign_content() {
    let mut xsd = tempfile::NamedTempFile::new().unwrap();
    xsd.write_all(ORDERS.as_bytes()).unwrap();
    let format = Arc::new(Format::from_xsd(xsd.path()).unwrap());
    let order = r#"<Order id="1" kind="sale" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><id>2</id>
        <key>a</key><price unit="kg">1.50</price><key> b </key><price i:nil="true"/><x xmlns="urn:more" y="3">z</x></Order>"#;
    let read = |document: &[u8]| {
        let output = Output::new(documents::read(
            FormatSource::Format(&format),
            document,
            None,
            ReadOptions::default(),
        ));
        serde_json::from_slice::<Value>(&output.warned("stand apart").bytes).unwrap()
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
    let data = reversed(&data).to_string();
    let written = documents::write(&format, &WriteOptions { data: Some(&data), ..WriteOptions::default() });
    assert_eq!(read(&Output::new(written).ok().bytes), whole);
}

#[test]
fn an_error_points_at_its_key_and_nothing_is_written() {
    let good = format!("{:#}", to_json(sample(&format("sroauo"), 1, Detail::Typical, Some(2))));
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
        let output = write("sroauo", &data, WriteOptions::default());
        assert_has(&output.findings, &format!("data:{}:", line_of(&data, key)));
        output.refused(words);
    }

    let deep = format!("{}1{}", "{\"{u}a\":".repeat(5000), "}".repeat(5000));
    write("sroauo", &deep, WriteOptions::default()).refused("deeper than");
}

#[test]
fn a_letter_with_a_separate_accent_is_kept_with_a_warning() {
    let mut data = to_json(sample(&format("ON_NSCHFDOPPR"), 1, Detail::Typical, None));
    data["Файл"]["Документ"]["НаимЭконСубСост"] = "ООО «Маи\u{306}ская»".into();
    let written = from_json("ON_NSCHFDOPPR", &data).warned("\"й\" is a letter and a separate accent");
    assert_eq!(to_json(written), data);
}
