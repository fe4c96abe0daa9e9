//! Real messages, official schemas and sample files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::support::*;

pub fn text(path: &str) -> String {
    std::fs::read_to_string(reference(path)).unwrap()
}

pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(reference(folder))
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    all.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn has_schema_error(report: &serde_json::Value) -> bool {
    outline(report).iter().any(|line| line.starts_with("error schema") || line.starts_with("error xml"))
}

#[test]
#[ignore = "needs the reference data"]
fn the_captured_notice_is_answered_as_the_bank_answered_it_and_survives_a_kill() {
    let captured = text("smev3/kinds/fns-uvsmertfl/request.QueryResult.xml");
    let notice = captured.split("MessagePrimaryContent>").nth(1).unwrap().trim_end_matches("</");
    let mut server = Server::start();
    let answer = server.soap("uvsmertfl", notice);
    let theirs = text("smev3/kinds/fns-uvsmertfl/response.ClientMessage.xml");
    assert_eq!(answer.codes(), ["01"]);
    for name in ["ИдЗапрос", "ИдДок", "КодОбр"] {
        assert_has(&theirs, &format!("{name}=\"{}\"", answer.values(name)[0]));
    }
    server.crash_and_restart();
    assert_eq!(server.total("death-notices?inn=100000000000&account=00000000000000000003"), 1);
    assert_eq!(server.soap("uvsmertfl", notice).bytes, answer.bytes);
    server.folder.write("theirs.xml", theirs).smev(&["check", "--strict", "theirs.xml"]).ok();
}

#[test]
#[ignore = "needs the reference data"]
fn every_schema_loads() {
    let folder = Folder::new();
    let schemas = files("", "xsd");
    assert!(schemas.len() > 130, "{}", schemas.len());
    for path in schemas {
        let output =
            folder.write("a.xml", "<nothing/>").smev(&["check", "--schema", path.to_str().unwrap(), "a.xml"]);
        assert!(
            output.out.contains("is not of this format") || output.err.contains("only holds types"),
            "{}",
            output.err
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_recorded_verdicts_are_reproduced() {
    let folder = Folder::new();
    let table = text("fns/VERDICTS.tsv");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 27);
    for row in rows {
        let sample = reference("fns").join(row[0]);
        // The next test judges the one whose format is bundled.
        if row[0].contains("IU_SOGNTOB") {
            continue;
        }
        if row[2] == "no-schema" {
            assert_eq!(
                folder.report(&[sample.to_str().unwrap()])["findings"].as_array().unwrap().last().unwrap()["code"],
                "0300100001"
            );
            continue;
        }
        let report = folder.report(&[
            "--schema",
            reference("fns").join(row[1]).to_str().unwrap(),
            sample.to_str().unwrap(),
        ]);
        assert_eq!(has_schema_error(&report), row[2] == "invalid", "{report}");
        // libxml2's first error is among ours: "line N: Element 'E', attribute 'A': …".
        let named = row[3]
            .split(": ")
            .nth(1)
            .and_then(|subject| subject.rsplit('\'').nth(1))
            .map(|name| name.rsplit('}').next().unwrap());
        assert!(
            named.is_none_or(|name| outline(&report)
                .iter()
                .any(|line| line.starts_with("error schema") && line.contains(name))),
            "{row:?}: {report}"
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_samples_of_bundled_formats_get_their_verdicts_with_no_schema_given() {
    // The start of a sample's path, and the ends of the paths of all its errors. Many were renamed.
    let expected: [(&str, &[&str]); 11] = [
        ("IU_SOGNTOB/", &["@ИННЮЛ", "@КПП", "КодСвед"]),
        ("IV/IV_NONDFL6_7707083893997950001_7707083893997950001_7707", &["", "@ВерсФорм"]),
        ("IV/IV_NONDFL6_7707083893997950001_7707083893997950001_7763", &[]),
        ("KV/KV_NONDFL6_7707083893997950001_7707083893997950001_2016", &[]),
        ("KV/KV_NONDFL6_7707083893997950001_7707083893997950001_7763", &[]),
        ("NO_NDS.12/", &["", "@ВерсФорм", "КодВидОпер"]),
        ("NO_NDS.8/", &["", "@ВерсФорм"]),
        ("ON_NSCHFDOPPOK/", &["", "@ВерсФорм"]),
        ("ON_NSCHFDOPPR/generate_utd820", &[]),
        // Of version 5.02, which is not bundled and has two fields that 5.03 has not.
        (
            "ON_NSCHFDOPPR/generate_utd970",
            &["", "@ВерсФорм", "@КрНаимСтрПр", "ИнфПродЗаГосКазн", "КрНаимСтрПр"],
        ),
        ("ON_NSCHFDOPPR/upd.xml", &["@Имя", "@Отчество", "@Фамилия"]),
    ];
    let folder = Folder::new();
    let samples = files("fns/samples", "xml");
    for (start, errors) in expected {
        let sample = samples
            .iter()
            .filter_map(|path| path.to_str())
            .find(|path| path.contains(&format!("samples/{start}")));
        let report = folder.report(&["--ignore-name", sample.unwrap()]);
        let found = brief(&report).into_iter().filter(|line| line.starts_with("error"));
        let found: BTreeSet<String> =
            found.map(|line| line.split(' ').nth(2).unwrap_or_default().to_owned()).collect();
        assert_eq!(report["format"], start.split('/').next().unwrap());
        assert_eq!(found, errors.iter().map(|&end| end.to_owned()).collect(), "{start}");
    }
    // This one holds a placeholder in nearly every field.
    let [sample, schema] =
        ["samples/ON_NSCHFDOPPR/SCHFDOPPR.xml", "schemas/ON_NSCHFDOPPR_1_997_01_05_01_03.xsd"]
            .map(|path| reference("fns").join(path).display().to_string());
    let [ours, official] = [&[][..], &["--schema", &schema]].map(|options| {
        let lines = outline(&folder.report(&[&["--ignore-name", &sample], options].concat()));
        lines.into_iter().filter(|line| line.starts_with("error")).collect::<BTreeSet<_>>()
    });
    assert!(ours.len() > 20 && ours == official, "{:?}", ours.symmetric_difference(&official));
}

#[test]
#[ignore = "needs the reference data"]
fn samples_are_recognised_from_a_folder_of_all_the_schemas() {
    let folder = Folder::new();
    let schemas = reference("fns");
    let expected = [
        ("ON_NSCHFDOPPR/upd.xml", "ON_NSCHFDOPPR", "5.01"),
        ("ON_NSCHFDOPPOK/generate_utd970_05_02_01_title1_resp.xml", "ON_NSCHFDOPPOK", "5.02"),
        ("NO_NDS.12", "NO_NDS.12", "5.04"),
        ("NO_NDS.8", "NO_NDS.8", "5.12"),
        ("KV", "KV", "5.04"),
        ("NO_PRIB", "NO_PRIB", "5.07"),
        ("ROSEU", "logical-message-v1", ""),
    ];
    for (sample, id, version) in expected {
        for report in folder.reports(&[
            "--schemas",
            schemas.to_str().unwrap(),
            schemas.join("samples").join(sample).to_str().unwrap(),
        ]) {
            assert_eq!([&report["format"], &report["version"]], [id, version], "{sample}");
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn every_published_kind_can_be_dropped_in() {
    let server = Server::with_config(&format!("schemas = '{}'", reference("smev3/kinds").display()));
    let formats = server.api("formats");
    let kinds: Vec<_> = formats
        .as_array()
        .unwrap()
        .iter()
        .filter(|format| format["kind"] == true && format["source"].is_string())
        .collect();
    assert_eq!(kinds.len(), 19, "{formats}");
    for id in kinds.iter().map(|kind| kind["id"].as_str().unwrap()) {
        server.get(&format!("/soap/{id}?wsdl")).is(200, "wsdl:definitions");
        let answer = server.post(
            &format!("/soap/{id}"),
            "text/xml",
            server.get(&format!("/soap/{id}?sample")).is(200, "Envelope").bytes.clone(),
        );
        assert!(matches!(answer.status, 200 | 202), "{id}: {}", answer.text);
        assert_eq!(server.total(&format!("records?kind={id}")), 1);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn every_code_is_in_the_classifier() {
    let classifier = text("fns/error-codes.tsv");
    let source = std::fs::read_to_string(project("crates/formats/src/schema/codes.rs")).unwrap();
    let codes: Vec<_> = source.split('"').skip(1).step_by(2).collect();
    assert!(codes.len() > 30 && codes.iter().all(|code| classifier.contains(&format!("\n{code}\t"))));
}
