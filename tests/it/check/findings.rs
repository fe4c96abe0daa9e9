//! A finding as the command prints it, and the findings about a file's name and format.

use serde_json::json;

use super::residence_report;
use crate::support::*;

#[test]
fn a_finding_has_its_place_its_label_and_both_values() {
    let report = residence_report(cp1251(&residence_file(
        &(RESIDENCE.to_owned() + &edit(RESIDENCE, "Пол=\"2\"", "Пол=\"Ж\"")),
    )));
    let expected = json!({"file": format!("{FILE_ID}.xml"), "format": "VO_REGFLRFR", "version": "4.02", "valid": false, "findings": [{
        "severity": "error", "layer": "schema", "code": "0300700000", "line": 18, "column": 11,
        "path": "/Файл/Документ[2]/СодПерСвед/СвФЛ/@Пол", "label": "Sex", "value": "Ж", "expected": "one of: 1 (male), 2 (female)",
        "message": "The value \"Ж\" is not allowed; expected one of: 1 (male), 2 (female)."}]});
    assert_eq!(report, expected);
}

#[test]
fn a_name_is_checked_against_the_grammar_and_the_content() {
    let folder = Folder::new();
    let cases = [
        (format!("{FILE_ID}.XML"), vec![]),
        (format!("{FILE_ID}.txt"), vec!["0200200006"]),
        (format!("{FILE_ID}2.xml"), vec!["0400400007"]),
        (
            "VO_REGFLRFR_9700_9700139406_20240230_1.xml".to_owned(),
            vec!["0200200000", "0200200000", "0400400007"],
        ),
        ("копия.xml".to_owned(), vec!["0200100000", "0400400007"]),
    ];
    for (name, codes) in cases {
        let report = folder.write(&name, cp1251(&residence_file(RESIDENCE))).report(&[&name]);
        let findings = report["findings"].as_array().unwrap();
        assert_eq!(
            findings.iter().map(|finding| finding["code"].as_str().unwrap()).collect::<Vec<_>>(),
            codes,
            "{name}"
        );
        assert!(findings.iter().all(|finding| finding["layer"] == "name"));
        assert_eq!(folder.report(&[&name, "--ignore-name"])["findings"], json!([]));
    }
}

#[test]
fn a_format_is_recognised_by_content_and_an_unknown_one_is_said_to_be() {
    let folder = Folder::new();
    let report = |file: String| folder.write("a.xml", cp1251(&file)).report(&["a.xml", "--ignore-name"]);
    let nameless = edit(&residence_file(RESIDENCE), FILE_ID, "1");
    assert_eq!(report(nameless.clone())["format"], "VO_REGFLRFR");
    assert_eq!(report(edit(&nameless, "РЕГ_ФЛМЖ_РФ", "ИНОЕ"))["findings"][0]["code"], "0300100001");
    assert_has(
        &messages(&report(edit(&nameless, "4.02", "4.09"))),
        "no version 4.09 of VO_REGFLRFR (it has: 4.02)",
    );
}

#[test]
fn the_terminal_points_into_a_long_line() {
    let folder = Folder::new();
    let documents = RESIDENCE.repeat(300) + &edit(RESIDENCE, "Пол=\"2\"", "Пол=\"Ж\"") + RESIDENCE;
    let printed = folder
        .write("a.xml", cp1251(&residence_file(&documents).replace('\n', "")))
        .smev(&["check", "a.xml", "--ignore-name"])
        .out;
    let lines: Vec<Vec<char>> = printed.lines().map(|line| line.chars().collect()).collect();
    let caret = lines[3].iter().position(|&c| c == '^').unwrap();
    assert_eq!(lines[2][caret..caret + 7].iter().collect::<String>(), "Пол=\"Ж\"");
    assert!(lines[2].len() < 125 && lines[2].iter().filter(|&&c| c == '…').count() == 2, "{printed}");
    assert_has(&printed, "/Файл/Документ[301]/СодПерСвед/СвФЛ/@Пол (Sex)");
    folder
        .smev(&["check", "a.xml", "--ignore-name", "--lang", "ru"])
        .fails(1, "неверен (VO_REGFLRFR 4.02); ошибок: 1");
}
