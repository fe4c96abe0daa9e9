//! Supplied schemas: their files, what is refused, and the schemas folder.

use serde_json::json;

use super::schema;
use crate::support::*;

#[test]
fn imports_and_includes_are_read_from_beside_the_schema() {
    let folder = Folder::new();
    let main = "<xs:include schemaLocation='parts\\own%20types.xsd'/><xs:import namespace='urn:b' schemaLocation='http://schemas.invalid/b.xsd'/>\
        <xs:import namespace='http://www.w3.org/XML/1998/namespace'/><xs:element name='r'><xs:complexType><xs:sequence><xs:element name='own' type='Small'/>\
        <xs:element ref='b:other'/></xs:sequence><xs:attribute ref='xml:lang'/><xs:attribute name='q' form='qualified'/></xs:complexType></xs:element>";
    folder.write("a.xsd", schema("targetNamespace='urn:a' xmlns='urn:a' xmlns:b='urn:b'", main));
    let small = "<xs:simpleType name='Small'><xs:restriction base='Number'/></xs:simpleType><xs:simpleType name='Number'><xs:restriction base='xs:byte'/></xs:simpleType>";
    folder.write("parts/own types.xsd", utf16(&schema("", small)));
    let document = "<a:r xmlns:a='urn:a' xml:lang='ru' a:q=''><own>1</own><other xmlns='urn:b'/></a:r>";
    folder
        .write("in/1.xml", document)
        .write("in/2.xml", edit(document, ">1<", ">300<"))
        .write("in/3.xml", document.replace("own>", "a:own>"));
    folder.smev(&["check", "--schema", "a.xsd", "in"]).fails(2, "never fetched");
    folder.write(
        "b.xsd",
        schema(
            "targetNamespace='urn:b'",
            "<xs:import namespace='urn:a' schemaLocation='./parts/../a.xsd'/><xs:element name='other'/>",
        ),
    );
    let verdicts = |schema: &str| {
        folder
            .reports(&["--schema", schema, "in"])
            .iter()
            .map(|report| report["valid"] == true)
            .collect::<Vec<_>>()
    };
    assert_eq!(verdicts("a.xsd"), [true, false, false]);
    assert_eq!(
        verdicts(folder.smev(&["schema", "a.xsd", "--out", "flat"]).ok().trim()),
        [true, false, false]
    );
}

/// A tax form of one version, whose Документ has this КНД and this one other attribute.
fn form(version: &str, code: &str, attribute: &str) -> Vec<u8> {
    let only = |name: &str, value: &str| {
        format!(
            "<xs:attribute name='{name}' use='required'><xs:simpleType><xs:restriction base='xs:string'><xs:enumeration value='{value}'/></xs:restriction></xs:simpleType></xs:attribute>"
        )
    };
    let document = format!(
        "<xs:element name='Документ'><xs:complexType>{}<xs:attribute name='{attribute}' use='required'/></xs:complexType></xs:element>",
        only("КНД", code)
    );
    let root = format!(
        "<xs:sequence>{document}</xs:sequence><xs:attribute name='ИдФайл' use='required'/>{}",
        only("ВерсФорм", version)
    );
    cp1251(&schema(
        "",
        &format!("<xs:element name='Файл'><xs:complexType>{root}</xs:complexType></xs:element>"),
    ))
}

#[test]
fn the_schemas_folder_joins_the_catalogue_and_overrides_it() {
    let folder = Folder::new();
    folder
        .write("xsd/NO_TEST_1_001_00_05_01_01.xsd", form("5.01", "1", "Старый"))
        .write("xsd/VO_REGFLRFR_2_270_16_04_02_09.xsd", form("4.02", "3", "Свой"));
    let download = [
        ("NO_TEST_1_001_00_05_01_02.xsd", form("5.01", "1", "КодНО")),
        ("NO_TEST.8_1_001_01_05_01_01.xsd", form("5.02", "2", "КодНО")),
    ];
    folder.write("xsd/2026/formats.zip", zip(&download.each_ref().map(|(name, bytes)| (*name, &bytes[..]))));
    let listed = folder.smev(&["formats", "--schemas", "xsd"]).ok();
    let supplied: Vec<_> = listed
        .lines()
        .filter(|line| line.contains("supplied"))
        .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join("@"))
        .collect();
    assert_eq!(
        (supplied, listed.matches("\nVO_REGFLRFR ").count()),
        (["NO_TEST@5.01", "NO_TEST.8@5.02", "VO_REGFLRFR@4.02"].map(String::from).to_vec(), 1)
    );

    let report = |id: &str, version: &str, attributes: &str| {
        let name = format!("{id}.xml");
        let file = format!(
            "<?xml version='1.0' encoding='windows-1251'?><Файл ИдФайл='{id}' ВерсФорм='{version}'><Документ {attributes}/></Файл>"
        );
        let report = folder.write(&name, cp1251(&file)).report(&["--schemas", "xsd", &name]);
        (report["format"].clone(), outline(&report))
    };
    assert_eq!(
        report("NO_TEST_9700_9700_960067051717_20260101_1", "5.01", "КНД='1' КодНО='9700'"),
        (json!("NO_TEST"), vec![])
    );
    assert_eq!(
        report("NO_TEST.8_9700_9700_960067051717_20260101_1", "5.02", "КНД='2' КодНО='9600'"),
        (json!("NO_TEST.8"), vec!["warning name".to_owned()])
    );
    assert_eq!(
        report("renamed", "5.02", "КНД='2' КодНО='9700'"),
        (json!("NO_TEST.8"), vec!["error name".to_owned()])
    );
    assert_eq!(report(FILE_ID, "4.02", "КНД='3' Свой=''"), (json!("VO_REGFLRFR"), vec![]));
    let sample = folder.smev(&["sample", "no_test", "--schemas", "xsd", "--out", "."]).ok();
    assert_eq!(folder.report(&["--schemas", "xsd", sample.trim()])["valid"], true);
    folder
        .write("xsd/broken.xsd", "<a/>")
        .smev(&["formats", "--schemas", "xsd"])
        .fails(1, "broken.xsd, line 1: This is not an XSD");
}

#[test]
fn swapped_participants_in_a_name_are_said_to_be() {
    let folder = Folder::new();
    let parties = "<xs:element name='Файл'><xs:complexType><xs:sequence><xs:element name='СвУчДокОбор'/></xs:sequence></xs:complexType></xs:element>";
    folder.write("ON_NSCHFDOPPR_1_997_01_05_01_01.xsd", schema("", parties));
    let report = |name: &str| {
        let file = cp1251(
            "<?xml version='1.0' encoding='windows-1251'?><Файл><СвУчДокОбор ИдОтпр='2ZZ-seller' ИдПол='2ZZ-buyer'/></Файл>",
        );
        messages(&folder.write(name, file).report(&["--schema", "ON_NSCHFDOPPR_1_997_01_05_01_01.xsd", name]))
    };
    assert_eq!(report("ON_NSCHFDOPPRMARK_2ZZ-BUYER_2ZZ-seller_20260101_1.xml"), "");
    assert_eq!(
        report("ON_NSCHFDOPPR_2ZZ-seller_2ZZ-buyer_20260101_1.xml"),
        "In the name ON_NSCHFDOPPR[MARK|PROS]_A_O_GGGGMMDD_N, the parts A and O are swapped.\n"
    );
}

#[test]
fn a_schema_that_cannot_be_used_stops_the_check() {
    let folder = Folder::new();
    for (body, words) in [
        ("<xs:redefine schemaLocation='x.xsd'/>", "s.xsd, line 2: Not supported: xs:redefine"),
        ("<xs:simpleType name='T'><xs:restriction base='xs:int'/></xs:simpleType>", "no global element"),
    ] {
        folder.write("s.xsd", schema("", body)).write("a.xml", "<r/>");
        folder.smev(&["check", "--schema", "s.xsd", "a.xml"]).fails(2, words);
    }
}
