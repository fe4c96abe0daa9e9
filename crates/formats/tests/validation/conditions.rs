//! The conditions that the four orders state.

use crate::support::*;

type Case<'a> = (&'a [(&'a str, &'a str)], &'a [&'a str]);

/// Each case is a list of edits, and the ends of the `severity layer path` lines that they must cause.
fn assert_cases(document: &str, cases: &[Case]) {
    for (edits, expected) in cases {
        let edited = edits.iter().fold(document.to_owned(), |text, (old, new)| edit(&text, old, new));
        let found = outline(&bundled(edited.as_bytes()));
        let short = |line: &String| {
            format!("{} {}", line.rsplit_once(' ').unwrap().0, line.rsplit('/').next().unwrap())
        };
        assert_eq!(found.iter().map(short).collect::<Vec<_>>(), *expected, "{edits:?}");
    }
}

fn element<'a>(document: &'a str, start: &str, end: &str) -> &'a str {
    let rest = &document[document.find(start).unwrap()..];
    &rest[..rest.find(end).unwrap() + end.len()]
}

#[test]
fn death_notice() {
    let surname = ("<t:Фамилия>Примерёв</t:Фамилия>", "<t:ПрФамилия>1</t:ПрФамилия>");
    let name = ("<t:Имя>Фрол</t:Имя>", "<t:ПрИмя>1</t:ПрИмя>");
    assert_cases(
        NOTICE,
        &[
            (&[surname], &[]),
            (&[name], &[]),
            (&[surname, name], &["error rule Фамилия"]),
            (&[("R9900001", "6800")], &["warning schema @КодЗАГС"]),
            (&[("A98", "руб")], &["warning schema @ВалСч"]),
            (&[("КодВидДок=\"21\"", "КодВидДок=\"07\"")], &["warning schema @КодВидДок"]),
            (&[("2024-03-05", "1950-03-05")], &["warning rule @ДатаСмерт"]),
        ],
    );
}

#[test]
fn register() {
    let request = managers_request(
        "1",
        &manager(
            1,
            "ТипСвед='2' РеестрНом='5' ДатаВнес='2015-01-10' ДатаИсклСРО='2020-05-01' ДатаИскл='2020-05-20'",
        ),
    );
    assert_cases(
        &request,
        &[
            (&[("ДатаИскл='2020-05-20'", "")], &[]),
            (&[("ДатаИсклСРО='2020-05-01'", "")], &["error rule @ДатаИсклСРО"]),
            (&[("'5'", "'1234567890'")], &["error schema @РеестрНом"]),
        ],
    );
}

#[test]
fn passport() {
    let old_document = element(PASSPORT, "<ЗамДок", "/>");
    let old_details = element(PASSPORT, "<ЗамРекв", "</ЗамРекв>");
    let old_birth = "<ЗамРекв ПрДатаРожд=\"3\" ДатаРожд=\"15.03.1990\"";
    let earlier = old_document.replace("ЗамДок", "УдЛичн");
    let issue = |reason: &'static str, earlier| {
        [
            ("Замена ПризнДок=\"1\" ПричЗамДок=\"2\"", reason),
            ("</Замена", "</ПервВыдача"),
            (old_details, ""),
            (old_document, earlier),
        ]
    };
    assert_cases(
        &passport_request("1", PASSPORT),
        &[
            (&[(old_document, "")], &["error rule ЗамДок"]),
            (&[(old_details, "")], &["error rule ЗамРекв"]),
            (&[(old_details, ""), ("ПричЗамДок=\"2\"", "ПричЗамДок=\"10\"")], &[]),
            (&[(old_details, ""), (old_document, ""), ("ПричЗамДок=\"2\"", "ПричЗамДок=\"12\"")], &[]),
            (&[("ПричЗамДок=\"2\"", "ПричЗамДок=\"02\"")], &["error schema @ПричЗамДок"]),
            (&[(old_birth, "<ЗамРекв ПрДатаРожд='2' ДатаРожд='01.03.1990'")], &[]),
            (&[(old_birth, "<ЗамРекв ПрДатаРожд='2' ДатаРожд='15.03.1990'")], &["error rule @ДатаРожд"]),
            (&[(old_birth, "<ЗамРекв ПрДатаРожд='1' ДатаРожд='01.03.1990'")], &["error rule @ДатаРожд"]),
            (&[("15.03.1990", "15.03.2090")], &["error rule @ДатаРожд"]),
            (&[(">99<", ">77<")], &["error rule МуниципРайон"]),
            (&issue("ПервВыдача ПризнДок='3' ПричВыдДок='9'", ""), &["error rule @НомЗапРожд"]),
            (&issue("ПервВыдача ПризнДок='3' ПричВыдДок='9'", &earlier), &[]),
            (&issue("ПервВыдача ПризнДок='3' ПричВыдДок='11'", ""), &[]),
        ],
    );
}

#[test]
fn residence() {
    let document = element(RESIDENCE, "<УдЛичнФЛ", "/>");
    let buildings = |count: usize| "<Здание Тип='д.' Номер='1'/>".repeat(count) + "</АдрФИАС>";
    assert_cases(
        &residence_request("1", RESIDENCE),
        &[
            (&[("20.04.2010", "15.01.2004")], &[]),
            (&[("20.04.2010", "14.01.2004")], &["error rule @ДатаДок"]),
            (&[("20.04.2010", "14.01.2004"), ("\"21\"", "\"03\"")], &[]),
            (&[(document, "")], &["error rule УдЛичнФЛ"]),
            (&[(document, ""), ("Пол=", "НомЗапРожд='170249990000100042007' Пол=")], &[]),
            (&[("05.02.2024", "05.02.2099")], &["error rule @ДатаПостУчет"]),
            (&[("05.02.2024", "30.02.2099")], &["error schema @ДатаПостУчет"]),
            (&[(">50<", ">93<")], &["warning schema Регион"]),
            (&[(">50<", ">80<")], &["error schema Регион"]),
            (&[("</АдрФИАС>", &buildings(3))], &[]),
            (&[("</АдрФИАС>", &buildings(4))], &["error schema Здание[4]"]),
            (
                &[("</АдрФИАС>", "<ГородСелПоселен ВидКод='5' Наим='а'/></АдрФИАС>")],
                &["error schema @ВидКод"],
            ),
        ],
    );
}
