//! What a finding says, and how checking carries on after one.

use serde_json::json;

use crate::support::*;

fn edited(old: &str, new: &str) -> serde_json::Value {
    bundled(&cp1251(&residence_file(&edit(RESIDENCE, old, new))))
}

#[test]
fn one_mistake_gives_one_finding_that_names_its_cause() {
    let name = "<Фамилия>Образцова</Фамилия><Имя>Устинья</Имя>";
    let cases = [
        ("КПП_МВД=", "KПП_МВД=", "0300300011", "character 1 is a Latin \"K\""),
        ("МестоРожд=", "местоРожд=", "0300300025", "Letter case matters"),
        ("МестоРожд=", "МестоРожден=", "0300300011", "Did you mean \"МестоРожд\""),
        ("<Имя>Устинья</Имя>", "<ИМЯ>Устинья</ИМЯ>", "0300300024", "must be \"Имя\""),
        (
            "<Отчество>Фроловна</Отчество>",
            "<Отчесво>Фроловна</Отчесво>",
            "0300300006",
            "Did you mean \"Отчество\"",
        ),
        ("<Отчество>Фроловна</Отчество>", "", "0300300009", "expected Отчество or ПрОтчество"),
        ("<Регион>50</Регион>", "", "0300300007", "Регион is missing from АдрФИАС"),
        (name, "<Имя>Устинья</Имя><Фамилия>Образцова</Фамилия>", "0300300006", "must come before Имя"),
        ("</Фамилия>", "</Фамилия><ПрФамилия>1</ПрФамилия>", "0300300006", "only one of them"),
        ("</Регион>", "</Регион><Регион>50</Регион>", "0300300031", "at most 1"),
        ("<ФИО>", "<Пол>2</Пол><ФИО>", "0300300006", "Пол is an attribute"),
        ("<ФИО>", "<ФИО>текст", "0300400006", "may not hold the text"),
        ("15.03.1990", "1990-03-15", "0300400005", "Write it as 15.03.1990"),
        ("970001001", "9700АВ001", "0300600000", "character 5 is a Cyrillic \"А\""),
        ("970001001", "970001001 ", "0300500005", "Remove the blanks"),
        ("с. Пробино", "", "0300400001", "is empty"),
    ];
    for (old, new, code, words) in cases {
        let report = edited(old, new);
        assert_eq!((outline(&report).len(), &report["findings"][0]["code"]), (1, &json!(code)), "{report}");
        assert_has(&messages(&report), words);
    }
}

#[test]
fn checking_carries_on_after_an_unexpected_element() {
    let broken = RESIDENCE
        .replace("<ФИО>", "<Лишний><ФИО/></Лишний><ФИО>")
        .replace("Устинья", "")
        .replace("05.02.2024", "05.02.2099");
    let found = outline(&bundled(&cp1251(&residence_file(&broken))));
    let under = |layer: &str, path: &str| format!("error {layer} /Файл/Документ[1]/СодПерСвед/{path}");
    assert_eq!(
        found,
        [
            under("schema", "СвФЛ/Лишний"),
            under("schema", "СвФЛ/ФИО/Имя"),
            under("rule", "СвРегМЖ/@ДатаПостУчет")
        ]
    );
}

#[test]
fn findings_stop_at_the_cap_and_ill_formed_xml_is_still_caught() {
    let rows = "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='i' type='xs:int' maxOccurs='unbounded'/></xs:sequence></xs:complexType></xs:element>";
    let document = |count: usize, end: &str| format!("<r>{}{end}", "<i>x</i>".repeat(count));
    let reports = against(rows, &[document(1000, "</r>"), document(50_000, "</r>"), document(50_000, "")]);
    assert_eq!(reports.iter().map(|report| outline(report).len()).collect::<Vec<_>>(), [1000, 1001, 1002]);
    assert_has(&messages(&reports[1]), "more than 1000 errors");
    assert_has(&messages(&reports[2]), "cut short");
}
