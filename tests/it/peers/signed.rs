//! Captured signatures, and the transform's vectors.

use super::reference::{files, text};
use crate::signing::*;
use crate::support::*;

#[test]
#[ignore = "needs the reference data"]
fn each_captured_signature_holds_or_fails_as_recorded() {
    let folder = Folder::new();
    let sources = text("smev3/SOURCES.tsv");
    let mut counts = [0, 0];
    let recorded = regex::Regex::new(
        r"over (\w+) \(GOST (\d+)\): digest (\w+), signature (\w+)( \(SignedInfo was pretty)?",
    )
    .unwrap();
    for row in sources.lines().filter(|row| row.starts_with("signed/")) {
        let name = row.split('\t').next().unwrap();
        let report = folder.verify(text(&format!("smev3/{name}")));
        assert_eq!(report["valid"], name.contains("verifies"), "{report}");
        counts[usize::from(name.contains("fails"))] += 1;
        let signatures: Vec<_> =
            report["signatures"].as_array().unwrap().iter().filter(|each| each["role"] != "CMS").collect();
        assert_eq!(signatures.len(), recorded.find_iter(row).count(), "{report}");
        for (signature, expected) in signatures.into_iter().zip(recorded.captures_iter(row)) {
            assert!(
                signature["signed"].as_str().unwrap().ends_with(&format!("/{}", &expected[1])),
                "{signature}"
            );
            assert_has(signature["algorithm"].as_str().unwrap(), &expected[2]);
            for (step, verdict) in [("digest", &expected[3]), ("value", &expected[4])] {
                assert_eq!(signature["steps"][step], if verdict == "ok" { "ok" } else { "failed" }, "{name}");
            }
            assert_eq!(
                signature.to_string().contains("\"cause\":\"indented\""),
                expected.get(5).is_some(),
                "{name}"
            );
        }
    }
    assert_eq!(counts, [26, 8]);
}

#[test]
#[ignore = "needs the reference data"]
fn changing_any_value_in_a_captured_signed_element_breaks_it() {
    let folder = Folder::new();
    let mut copies = Vec::new();
    for path in files("smev3/signed/verifies", "xml") {
        let envelope = std::fs::read_to_string(path).unwrap();
        let report = folder.verify(&envelope);
        let outer = report["signatures"].as_array().unwrap().last().unwrap()["signed"]
            .as_str()
            .unwrap()
            .rsplit('/')
            .next()
            .unwrap();
        let element = regex::Regex::new(&format!(r"(?s)<(\w+:)?{outer}[\s>].*</(\w+:)?{outer}>")).unwrap();
        copies.extend(with_each_value_changed(&envelope, element.find(&envelope).unwrap().as_str()));
    }
    assert!(copies.len() > 500, "{}", copies.len());
    for (copy, report) in copies.iter().zip(verify_all(&folder, &copies, &[])) {
        assert_eq!(report["valid"], false, "{copy}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_captured_attachment_signature_holds_for_its_file_alone() {
    let folder = Folder::new();
    let envelope = text("smev3/signed/verifies/gost2012-v1.1-SendRequestRequest-inline-attachment-pkcs7.xml");
    let attachment = &folder.verify(&envelope)["signatures"][0];
    assert_eq!(
        [&attachment["role"], &attachment["steps"]["digest"], &attachment["steps"]["value"]],
        ["CMS", "ok", "ok"]
    );
    assert_eq!(
        [&attachment["signer"]["inn"], &attachment["signer"]["ogrn"]],
        ["7707018904", "1027700546510"]
    );
    assert_eq!(
        problems(&folder.verify(with_bytes(&envelope, "<Content", |file| file[100] ^= 1))),
        ["digest changed"]
    );
}

#[test]
#[ignore = "needs the reference data"]
fn the_hubs_own_certificate_can_be_pinned() {
    let folder = Folder::new();
    let certificates = reference("smev3/certs");
    let reply = text("smev3/signed/fails/gost2012-v1.1-SendRequestResponse.xml");
    folder.write("reply", regex::Regex::new(r">\s+<").unwrap().replace_all(&reply, "><").as_bytes());
    let judged = |at: &str| {
        problems(&folder.verified(&["reply", "--trust", certificates.to_str().unwrap(), "--at", at])[0])
    };
    assert_eq!(judged("2022-01-01"), [""; 0]);
    assert_eq!(judged("2023-01-01"), ["certificate expired"]);
}

#[test]
#[ignore = "needs the reference data"]
fn every_transform_vector_matches_byte_for_byte() {
    let folder = Folder::new();
    let mut matched = 0;
    for input in
        files("smev3/transform", "xml").iter().filter_map(|path| path.to_str()?.strip_suffix(".in.xml"))
    {
        let output = folder.smev(&["transform", &format!("{input}.in.xml")]);
        match std::fs::read_to_string(format!("{input}.out.xml")) {
            Ok(expected) => {
                assert_eq!(output.ok(), expected, "{input}");
                matched += 1;
            }
            Err(_) => output.fails(1, "transform is not defined"),
        }
    }
    assert_eq!(matched, 21);
}

#[test]
#[ignore = "needs xmllint and the reference data"]
fn signed_calls_are_valid_by_the_official_schema() {
    let folder = with_keys();
    let schema = reference("smev3/schemas/1.3/smev-message-exchange-types-1.3.xsd");
    let calls = envelopes::operations()
        .into_iter()
        .filter(|(_, role, _)| *role == "ЭП-ОВ")
        .map(|(unsigned, ..)| unsigned);
    for unsigned in calls.chain([folder.sign(request(BUSINESS), &["--personal"]).ok()]) {
        folder.write("signed", folder.sign(unsigned, &[]).ok());
        folder.write(
            "call",
            run(folder.command("xmllint").args(["--xpath", "/*/*[last()]/*", "signed"])).bytes,
        );
        run(folder.command("xmllint").args(["--noout", "--nonet", "call", "--schema"]).arg(&schema)).ok();
    }
}
