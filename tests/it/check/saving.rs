//! A file as users really save it, and `fix`.

use serde_json::json;

use super::residence_report;
use crate::support::*;

/// Each way of saving a file, with the words that must name it.
fn savings(file: &str) -> Vec<(Vec<u8>, &'static str)> {
    let declaring = |label: &str| edit(file, "windows-1251", label);
    let in_koi8 = |text: &str| encoding_rs::KOI8_R.encode(text).0.into_owned();
    vec![
        (declaring("UTF-8").into_bytes(), "saved in UTF-8, and its recipient needs windows-1251"),
        (file.into(), "labelled windows-1251 but saved in UTF-8"),
        (format!("\u{FEFF}{file}").into_bytes(), "byte-order mark"),
        (utf16(&declaring("UTF-16")), "saved in UTF-16LE"),
        (file.encode_utf16().flat_map(u16::to_be_bytes).collect(), "saved in UTF-16BE"),
        (in_koi8(&declaring("KOI8-R")), "saved in KOI8-R"),
        (in_koi8(file), "labelled windows-1251 but saved in KOI8-R"),
        (encoding_rs::IBM866.encode(file).0.into_owned(), "saved in IBM866"),
        (cp1251(&declaring("UTF-8")), "labelled UTF-8 but saved in windows-1251"),
        (cp1251(&declaring("ansi")), "labelled ansi"),
        (cp1251(file.split_once("?>").unwrap().1), "no declaration"),
        (cp1251(&format!("\r\n\r\n {file}")), "empty lines stand before"),
    ]
}

#[test]
fn any_saving_gives_the_clean_files_findings_and_a_warning() {
    let file = residence_file(&edit(RESIDENCE, "Пол=\"2\"", "Пол=\"женский\""));
    let clean = residence_report(cp1251(&file));
    assert_eq!(residence_report(cp1251(&file.replace('\n', "\r\n"))), clean);
    for (bytes, cause) in savings(&file) {
        let report = residence_report(bytes);
        let mut rest = outline(&report);
        rest.retain(|line| line != "warning encoding");
        assert_eq!(rest, outline(&clean), "{cause}");
        assert!(
            messages(&report).contains(cause) && messages(&report).ends_with(&messages(&clean)),
            "{cause}: {report}"
        );
    }
}

#[test]
fn fix_restores_the_clean_file_and_its_name() {
    let folder = Folder::new();
    let file = residence_file(RESIDENCE);
    for (bytes, cause) in savings(&file) {
        let output = folder.write("Копия (1).xml", &bytes).smev(&["fix", "Копия (1).xml", "--out", "out"]);
        assert_has(&output.err, "signature will not survive");
        assert_eq!(output.ok(), format!("out/{FILE_ID}.xml\n"));
        assert!(folder.read(&format!("out/{FILE_ID}.xml")) == cp1251(&file), "{cause}");
        assert!(folder.read("Копия (1).xml") == bytes);
    }
    let original = format!("own/{FILE_ID}.xml");
    folder
        .write(&original, &file)
        .smev(&["fix", &original, "--out", "own"])
        .fails(2, "would replace the original");
}

#[test]
fn fix_keeps_characters_that_the_encoding_lacks() {
    let folder = Folder::new();
    let file = residence_file(
        &RESIDENCE.replace("Пробино", "Küçük").replace("Устинья", "<![CDATA[Zoë]]><!-- ü -->"),
    );
    let fixed = folder.write("a.xml", file).smev(&["fix", "a.xml"]);
    let text = encoding_rs::WINDOWS_1251.decode(&fixed.bytes).0.into_owned();
    assert!(
        text.contains("K&#252;&#231;&#252;k") && text.contains("<![CDATA[Zo]]>&#235;<![CDATA[]]>"),
        "{text}"
    );
    assert_eq!(residence_report(&fixed.bytes)["findings"], json!([]));
}

#[test]
fn fix_makes_a_name_only_from_what_it_knows() {
    let folder = Folder::new();
    let file = edit(&residence_file(RESIDENCE), FILE_ID, "../../elsewhere");
    folder.write("a.xml", &file).smev(&["fix", "a.xml", "--out", "out"]).fails(1, "Part P of the name");
    let path = folder
        .write("a.xml", edit(&file, "ИНН_МВД=", "КодНОПол='9612' ИНН_МВД="))
        .smev(&["fix", "a.xml", "--out", "out"])
        .ok();
    assert!(path.starts_with("out/VO_REGFLRFR_9612_9700139406970001001_20"), "{path}");
    assert_eq!(folder.report(&[path.trim()])["findings"], json!([]));
    folder
        .write("a.xml", edit(&file, "</Файл>", ""))
        .smev(&["fix", "a.xml", "--out", "none"])
        .fails(1, "cut short");
    assert!(!folder.path("none").exists());
}
