//! libxml2 as the oracle.

use crate::check::constructs::{Case, cases};
use crate::check::{schema, wellformed};
use crate::support::*;

/// Documents of the table on which libxml2 is known to depart from the standard; `docs/schemas.md` has the clauses.
const DEPARTURES: [&str; 1] = ["to='a lost'"];

fn xmllint(folder: &Folder, arguments: &[&str]) -> Output {
    run(folder.command("xmllint").args(["--noout", "--nonet"]).args(arguments))
}

#[test]
#[ignore = "needs xmllint"]
fn it_agrees_on_each_construct() {
    let folder = Folder::new();
    let mut differences = Vec::new();
    for Case { schema: body, documents } in cases() {
        for (document, is_valid) in documents {
            let output = xmllint(
                folder.write("s.xsd", schema("", &body)).write("d.xml", &document),
                &["--schema", "s.xsd", "d.xml"],
            );
            assert!(matches!(output.status, 0 | 3), "{body}\n{}", output.err);
            if ((output.status == 0) == is_valid) == DEPARTURES.iter().any(|known| document.contains(known)) {
                differences.push(format!("{body}\n{document}\n{}", output.err));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
#[ignore = "needs xmllint"]
fn it_agrees_on_what_is_well_formed() {
    let folder = Folder::new();
    for (documents, is_well_formed) in [(wellformed::WELL_FORMED, true), (wellformed::ILL_FORMED, false)] {
        for document in documents {
            // A namespace error is printed, but does not set the status.
            assert_eq!(
                !xmllint(folder.write("d.xml", document), &["d.xml"]).err.contains("error"),
                is_well_formed,
                "{document:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs xmllint"]
fn it_accepts_every_response_against_the_exported_schemas() {
    let server = Server::start();
    let folder = &server.folder;
    let mut checked = 0;
    for kind in KINDS {
        let root = folder.smev(&["schema", kind, "--wsdl", "--out", "xsd"]).ok();
        let sample = |seed: &str| {
            folder
                .smev(&["sample", kind, "--full", "--records", "3", "--seed", seed])
                .ok()
                .split_once("?>")
                .unwrap()
                .1
                .to_owned()
        };
        let fresh = sample("1");
        let other = sample("2");
        let renamed =
            |request: &str, id: &str| edit(request, &request.split_once("ИдЗапрос=\"").unwrap().1[..36], id);
        // Accepted, repeated, with duplicates, with an odd id and warnings, in conflict, and invalid.
        let requests = [
            fresh.clone(),
            fresh.clone(),
            renamed(&fresh, "a"),
            renamed(&other, "&lt;№&gt;").replace("=\"9", "=\"8"),
            renamed(&other, "a"),
            fresh.replace("Имя", "Name"),
        ];
        for request in requests {
            folder.write("answer.xml", server.soap(kind, &request).bytes);
            for (parent, xsd) in [
                ("Body", root.trim()),
                ("Header", "xsd/smev-findings.xsd"),
                ("detail", "xsd/smev-findings.xsd"),
            ] {
                let part = run(folder.command("xmllint").args([
                    "--xpath",
                    &format!("//*[local-name()='{parent}']/*[local-name()!='Fault']"),
                    "answer.xml",
                ]));
                if part.status == 0 {
                    xmllint(folder.write("part.xml", part.bytes), &["--schema", xsd, "part.xml"]).ok();
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 24, "{checked}");
}

#[test]
#[ignore = "needs xmllint"]
fn it_accepts_every_kinds_samples() {
    let folder = Folder::new();
    for id in KINDS {
        let root = folder.smev(&["schema", id, "--out", "xsd"]).ok();
        for seed in 0..6 {
            let sample = folder
                .smev(&["sample", id, "--full", "--records", "4", "--seed", &seed.to_string(), "--out", "."])
                .ok();
            xmllint(&folder, &["--schema", root.trim(), sample.trim()]).ok();
        }
    }
}

#[test]
#[ignore = "needs Python with lxml, and the reference data"]
fn it_agrees_on_mutated_documents_of_every_reference_schema_and_on_their_rules() {
    compare("differential");
}

#[test]
#[ignore = "needs Python with lxml, and the reference data"]
fn it_agrees_that_each_file_format_is_as_its_official_schema_and_its_field_list_say() {
    compare("catalogue");
}

fn compare(script: &str) {
    let _turn = super::whole_machine();
    println!("{}", run(Folder::new().python(script).arg(env!("CARGO_BIN_EXE_smev")).arg(reference(""))).ok());
}
