//! Every valid document prints, reads and gets its reply, and that has no stand-in for what the document states.

use serde_json::Value;

use super::each_sample_with;
use crate::support::*;

const ENDS_THE_EXCHANGE: [&str; 5] = ["KV", "UO", "IV", "UU", "DP_IZVPOL"];
const FIRST_TITLES: [&str; 4] = ["ON_NSCHFDOPPR", "ON_NKORSCHFDOPPR", "ON_AKTREZRABP", "ON_ZAKZVGO"];
/// Parts of a second title that are about its own maker, whatever the first title says of others.
const OWN_PARTS: [&str; 5] = ["/Подписант", "/СвВодит", "/СвТС", "/СвЛицОргПрвз", "/ДопПолеСтрИнф"];
/// A party's fields in a reply, each with how its name starts in any format.
const PARTY_FIELDS: [(&str, &str); 6] = [
    ("НаимОрг", "Наим"),
    ("ИННЮЛ", "ИНН"),
    ("ИННФЛ", "ИНН"),
    ("КПП", "КПП"),
    ("Фамилия", "ФИО"),
    ("Имя", "ФИО"),
];

#[test]
fn every_valid_sample_prints_reads_and_gets_a_reply_with_all_that_it_states() {
    let samples: [&[&str]; 4] = [
        &["--seed", "3", "--minimal"],
        &["--seed", "4", "--minimal"],
        &["--seed", "5", "--minimal"],
        &["--seed", "6", "--full"],
    ];
    each_sample_with(&samples, |folder, format, path| {
        let id = format.split('@').next().unwrap();
        let page = folder.smev(&["print", path]);
        assert_eq!((page.status, page.err.as_str()), (0, ""), "{format}");
        let file = folder.json(folder.read(path));
        if !ENDS_THE_EXCHANGE.contains(&id) {
            assert_reply_is_complete(folder, path, &file, &[]);
        }
        if FIRST_TITLES.contains(&id) {
            assert_reply_is_complete(folder, path, &file, &["--as", "DP_IZVPOL"]);
        }
    });
}

#[test]
fn an_invoice_prints_as_its_form_when_a_row_has_no_details() {
    let formats =
        ["ON_NSCHFDOPPR@5.01", "ON_NSCHFDOPPR@5.03", "ON_NKORSCHFDOPPR@5.01", "ON_NKORSCHFDOPPR@5.02"];
    for format in formats {
        let folder = Folder::new();
        let mut file = TaxFile::sample(format, &["--records", "2"]).without("ДопСведТов");
        // In this version the name of the unit is among the details.
        if format == "ON_NKORSCHFDOPPR@5.01" {
            file = file.edited(" ОКЕИ_ТовДо=\"796\"", "").edited(" ОКЕИ_ТовПосле=\"796\"", "");
        }
        assert_has(&folder.smev(&["print", &file.save(&folder, "in")]).ok(), "class=\"goods\"");
    }
}

#[test]
fn a_minimal_sample_lacks_the_fields_that_a_usual_one_has_by_choice() {
    assert_has(&TaxFile::sample("ON_NSCHFDOPPR", &[]).text, "ДопСведТов");
    assert!(!TaxFile::sample("ON_NSCHFDOPPR", &["--minimal"]).text.contains("ДопСведТов"));
}

#[test]
fn a_receipt_has_the_forms_code_and_the_authority_that_only_records_name() {
    for (format, form, name) in
        [("VO_REGFLRFR", "1114230", "Наим_МВД"), ("VO_MSVIDUDLICN", "1114719", "НаимОрг")]
    {
        let folder = Folder::new();
        let file = TaxFile::sample(format, &["--records", "3"]);
        let output = folder.smev(&["reply", &file.save(&folder, "in")]);
        assert_eq!(output.err, "");
        let receipt = folder.json(output.bytes)["Файл"]["Документ"].take();
        assert_eq!(receipt["СвКвит"]["КНД"], form);
        assert_eq!(receipt["СвНП"]["НПЮЛ"]["НаимОрг"], file.get(name));
        assert_eq!(receipt["СвОтпр"]["ОтпрЮЛ"]["НаимОрг"], file.get(name));
    }
}

fn assert_reply_is_complete(folder: &Folder, path: &str, file: &Value, options: &[&str]) {
    let output = folder.smev(&[&["reply", path], options].concat());
    assert_eq!(output.status, 0, "{path}: {}", output.err);
    assert!(!output.err.contains("of the file's name"), "{path}: {}", output.err);
    let reply = folder.json(output.bytes);
    let warning = regex::Regex::new(r"Give it with --data\.\n +(\S+)").unwrap();
    let stand_ins: Vec<&str> =
        warning.captures_iter(&output.err).map(|found| found.get(1).unwrap().as_str()).collect();
    for pointer in &stand_ins {
        let key = pointer.rsplit('/').next().unwrap();
        let is_stated = if OWN_PARTS.iter().any(|part| pointer.contains(part)) {
            false
        } else if key == "КНД" {
            // The intake's and roaming's files are no forms of the tax service.
            !path.contains("INTAKE_") && !path.contains("ROSEU_")
        } else if let Some((_, start)) = PARTY_FIELDS.iter().find(|(field, _)| *field == key) {
            let known = known_values(&reply, pointer, &stand_ins);
            groups(file)
                .into_iter()
                .filter(|group| group.values().any(|value| known.contains(&value)))
                .any(|group| group.keys().any(|name| name.starts_with(start)))
        } else {
            groups(file).iter().any(|group| group.contains_key(key))
        };
        assert!(!is_stated, "{path} states {pointer}: {file}");
    }
}

/// The name and the ИНН of the party that a field belongs to, unless they are stand-ins too.
fn known_values<'r>(reply: &'r Value, pointer: &str, stand_ins: &[&str]) -> Vec<&'r Value> {
    let party = pointer.rsplit_once('/').unwrap().0.trim_end_matches("/ФИО");
    let pointers = ["НаимОрг", "ИННЮЛ", "ИННФЛ"].map(|key| format!("{party}/{key}"));
    pointers
        .iter()
        .filter(|own| !stand_ins.contains(&own.as_str()))
        .filter_map(|own| reply.pointer(own))
        .collect()
}

fn groups(value: &Value) -> Vec<&serde_json::Map<String, Value>> {
    match value {
        Value::Object(members) => members.values().flat_map(groups).chain([members]).collect(),
        Value::Array(items) => items.iter().flat_map(groups).collect(),
        _ => Vec::new(),
    }
}
