//! The page that checks files.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::*;

/// Each one's name and bytes.
fn downloads(page: &Answer) -> Vec<(String, Vec<u8>)> {
    let contents =
        page.values("href").into_iter().filter_map(|link| link.strip_prefix("data:application/xml;base64,"));
    page.values("download")
        .into_iter()
        .map(unescaped)
        .zip(contents.map(|text| BASE64_STANDARD.decode(text).unwrap()))
        .collect()
}

#[test]
fn a_file_is_checked_fixed_and_answered_however_it_was_saved() {
    let server = Server::start();
    let file = residence_file(RESIDENCE);
    let mut visitor = server.visitor();
    let name = format!("{FILE_ID}.xml");
    let page = visitor.upload("/check", &[], &[(&name, &cp1251(&file))]);
    let [(reply, _)] = &downloads(page.says(200, &["There are no errors", "VO_REGFLRFR 4.02"]))[..] else {
        panic!("{page:?}")
    };
    assert!(reply.starts_with("KV_"));
    for saved in [file.clone().into_bytes(), utf16(&file), cp1251(&file)] {
        let page = visitor.upload("/check", &[], &[("копия (1).xml", &saved)]);
        let [fixed, (reply, _)] = &downloads(page.says(200, &["With errors: 1"]))[..] else {
            panic!("{page:?}")
        };
        assert!(*fixed == (name.clone(), cp1251(&file)) && reply.starts_with("UO_"));
    }
    visitor
        .upload("/check", &[("ignore_name", "on")], &[("копия.xml", &cp1251(&file))])
        .says(200, &["There are no errors"]);
    assert_eq!(server.total("messages"), 0);
}

#[test]
fn a_zip_is_opened_and_what_cannot_be_checked_is_told() {
    let server = Server::with_config("limits.body_bytes = 1000000");
    let mut visitor = server.visitor();
    let name = format!("{FILE_ID}.xml");
    let broken = edit(&residence_file(RESIDENCE), "4.02\" ", "4.02\" Лишний='1' ");
    let archive = zip(&[
        (&format!("в/{name}"), &cp1251(&broken)),
        ("a.sig", b""),
        ("empty.xml", b""),
        ("picture.xml", b"\x89PNG\0\x01"),
    ]);
    let page = visitor.upload("/check", &[], &[("all.zip", &archive), ("cut.zip", &archive[..100])]);
    page.says(200, &["Files checked: 4. With errors: 4.", "skipped: 1", "all.zip!в/VO_"])
        .is(200, "<mark class=\"error\">Лишний=");

    let large = edit(
        &broken,
        "<Документ ",
        &format!("{}<Документ ", "<!-- filler, a line of it -->\n".repeat(600_000)),
    );
    let page = visitor.upload("/check", &[], &[("large.zip", &zip(&[(&name, &cp1251(&large))]))]);
    page.says(200, &["no room here"]).is(200, "<mark class=\"error\">Лишний=");
    visitor.upload("/check", &[], &[("", b"")]).says(400, &["Choose at least one file"]);
    visitor.upload("/check", &[], &vec![("a.xml", &b"<a/>"[..]); 201]).says(413, &["At most 200 files"]);
    visitor.upload("/check", &[], &[("a.xml", &[b' '; 1_000_000])]).says(413, &["limit of 1000000 bytes"]);
}

#[test]
fn a_reply_follows_the_other_files_and_its_button_says_what_it_means() {
    let server = Server::quick("");
    let mut visitor = server.visitor();
    let upd = TaxFile::sample("ON_NSCHFDOPPR", &[]);
    let page = visitor.upload("/check", &[], &[(&upd.file_name(), &cp1251(&upd.text))]);
    page.says(200, &["it accepts the goods, with no differences", "--outcome"]);

    // The return names books, and the one beside it is none of them.
    let tax_return = TaxFile::sample("NO_NDS", &["--full"]);
    let book = TaxFile::sample("NO_NDS.9", &[]);
    let archive = zip(&[
        (&tax_return.file_name(), &cp1251(&tax_return.text)),
        (&book.file_name(), &cp1251(&book.text)),
    ]);
    let page = visitor.upload("/check", &[], &[("all.zip", &archive)]);
    let replies = downloads(page.says(200, &["With errors: 1"]));
    assert!(replies[0].0.starts_with("UO_") && replies[1].0.starts_with("KV_"));
    assert_has(&encoding_rs::WINDOWS_1251.decode(&replies[0].1).0, "0100800003");
}

#[test]
fn findings_are_counted_past_those_that_are_shown() {
    let server = Server::quick("");
    for (records, count) in [(230, "remain in it: 230."), (1100, "remain in it: over 1000.")] {
        let file = residence_file(&edit(RESIDENCE, "Пол=\"2\"", "Пол=\"ж\"").repeat(records));
        server.visitor().upload("/check", &[], &[("копия.xml", &cp1251(&file))]).says(200, &[count]);
    }
}

#[test]
fn a_workbook_is_not_taken_for_an_archive() {
    let server = Server::quick("");
    let workbook = server.folder.smev(&["sample", "NO_NDS.9", "--table", "xlsx"]).bytes;
    let page = server.visitor().upload("/check", &[], &[("книга.xlsx", &workbook)]);
    page.says(200, &["Files checked: 1.", "an Excel workbook"]);
    let report = server.folder.write("book.xlsx", workbook).report(&["book.xlsx"]);
    assert_has(&messages(&report), "smev write");
}
