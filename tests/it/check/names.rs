//! Names as programs really write them, and what `fix` keeps of them.

use crate::support::*;

const BUYER: &str = "9600230997_960001001";
const SELLER: &str = "9700139406_970001001";
const GUID: &str = "5e0c7a31-8d24-4f6b-a1c9-0123456789ab";

/// A first title from the seller to the buyer.
fn title(format: &str, recipient: &str, sender: &str) -> TaxFile {
    let file = TaxFile::sample(format, &[]);
    let ids: Vec<&str> = file.name.split('_').collect();
    let respelled = |text: &str| text.replace(ids[2], recipient).replace(ids[3], sender);
    TaxFile { name: respelled(&file.name), text: respelled(&file.text) }
}

#[test]
fn identifiers_of_inn_and_kpp_are_read_whole_kept_and_answered() {
    let formats = [
        "ON_NSCHFDOPPR@5.01",
        "ON_NSCHFDOPPR@5.03",
        "ON_NKORSCHFDOPPR@5.01",
        "ON_NKORSCHFDOPPR@5.02",
        "ON_AKTREZRABP",
        "ON_ZAKZVGO",
    ];
    for format in formats {
        for (recipient, warnings) in [(BUYER, 2), ("960067051717", 1), ("960067051717_", 2)] {
            let folder = Folder::new();
            let file = title(format, recipient, SELLER);
            assert_eq!(brief(&file.report()), vec!["warning 0200200000"; warnings], "{}", file.name);

            let copy = folder.write("копия.xml", &file.text).smev(&["fix", "копия.xml", "--out", "in"]).ok();
            assert_eq!(copy.trim(), format!("in/{}", file.file_name()));

            let second = folder.smev(&["reply", copy.trim(), "--out", "in"]).ok();
            assert_has(&second, &format!("_{SELLER}_{recipient}_"));
            let report = folder.reports(&[copy.trim(), second.trim()]).remove(1);
            assert_eq!(brief(&report), vec!["warning 0200200000"; warnings], "{second}");

            let notice = folder.smev(&["reply", copy.trim(), "--as", "DP_IZVPOL", "--out", "in"]).ok();
            let hyphened = recipient.trim_end_matches('_').replace('_', "-");
            assert_has(&notice, &format!("DP_IZVPOL_9700139406-970001001_{hyphened}_"));
        }
    }
}

#[test]
fn fix_keeps_the_date_and_the_number_of_a_damaged_name() {
    let cases = [
        ("NO_NDS", format!("NO_NDS_9600_9600_9600230997_960001001_20250301_{GUID}")),
        ("NO_NDS", format!("NO_NDS_9600_20250301_{GUID}")),
        ("NO_NDS", format!("Декларация_20250301_{GUID} (1)")),
        ("NO_NDS.9", format!("NO_NDS.9_9600_9600_9600230997_960001001_20250301_{GUID}")),
        ("VO_REGFLRFR", format!("VO_REGFLRFR_9600_9600230997_960001001_20250301_{GUID}")),
        ("ON_NSCHFDOPPR@5.03", format!("ON_NSCHFDOPPR_{BUYER}_{SELLER}_20250301_{GUID}")),
        ("ON_NSCHFDOPPR@5.03", format!("ON_NSCHFDOPPR_{BUYER}_{SELLER}_20250301_{GUID}_0_0_0")),
        ("ON_NSCHFDOPPR@5.01", format!("ON_NSCHFDOPPR_a_b_c_20250301_{GUID}")),
        ("ON_AKTREZRABP", format!("ON_AKTREZRABP_{BUYER}_{SELLER}_20250301_{GUID}_копия")),
    ];
    for (format, name) in cases {
        let folder = Folder::new();
        let path = TaxFile::sample(format, &[]).renamed(&name).save(&folder, "in");
        let copy = folder.smev(&["fix", &path, "--out", "out"]).ok();
        assert_has(&copy, &format!("_20250301_{GUID}"));
    }
}

#[test]
fn fix_neither_makes_up_nor_guesses_who_a_file_is_for() {
    let cases = [
        ("ON_AKTREZRABP", "Акт".to_owned()),
        ("NO_NDS.9", "Книга".to_owned()),
        ("ON_NSCHFDOPPR@5.03", format!("ON_NSCHFDOPPR_2ZZ-a_2ZZ-b_2ZZ-c_20250301_{GUID}_0_0_0_0_0_00")),
    ];
    for (format, name) in cases {
        let folder = Folder::new();
        let path = TaxFile::sample(format, &[]).renamed(&name).save(&folder, "in");
        folder.smev(&["fix", &path, "--out", "out"]).fails(1, "Part A of the name");
    }
}
