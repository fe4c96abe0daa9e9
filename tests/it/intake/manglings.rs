//! What becomes of marking codes on their way from the seller's scanner into the document.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::desk::*;
use super::upd::*;
use crate::support::*;

#[test]
fn a_mangled_code_is_confirmed_by_a_clean_scan_and_the_mangling_is_named() {
    let server = desk("");
    let clean = code(MILK, "Ab<c\"eH/7-xyz");
    let cases = [
        (format!("è{clean}"), "\"è\" (U+00E8)"),
        (format!("è{clean}è93abcd"), "U+00E8"),
        (format!("и{clean}"), "U+00E8"),
        (format!("ГЁ{clean}"), "U+00E8"),
        (format!("Ã¨{clean}"), "U+00E8"),
        (format!("?{clean}"), "a stray character before the code: 1 in all, the first being ?01"),
        (format!("'{clean}"), "a stray character"),
        (format!("]d2{clean}"), "a scanner's prefix"),
        (format!("{clean}_x001D_93abcd"), "the separator GS"),
        (format!("{clean}<GS>93abcd"), "the separator GS"),
        (format!("\u{FEFF}{clean}\u{200B}"), "an invisible character"),
        (format!("\"{}\"", clean.replace('"', "\"\"")), "a CSV file"),
        (clean.replace('<', "&lt;").replace('"', "&quot;"), "escaped for XML twice"),
        (code(MILK, "ФиБсЭуР.7-чня"), "Russian keyboard layout"),
        (code(MILK, "Аb<с”еН/7–xyz"), "look-alikes"),
        (BASE64_STANDARD.encode(format!("{clean}\u{1D}93abcd")), "Base64"),
        (clean[1..].to_owned(), "a lost first zero"),
    ];
    for (number, (mangled, words)) in (1..).zip(cases) {
        let xml =
            upd(number, [row("Иное", 1).codes("КИЗ", &[&mangled])]).xml().replace("windows-1251", "UTF-8");
        server.offer("", xml.into_bytes()).is(201, "");
        let id = number as u64;
        assert_eq!(pick(&server.scan(id, clean.clone()).json(), "confirmed extra"), "1 0", "{mangled}");
        assert_eq!(server.lines(id, "rows", "goods/code"), ["MILK"], "{mangled}");
        assert_has(&table(&server.upd(id)["warnings"], "message").concat(), words);
    }
    let id =
        server.load(&Upd { is_transfer: true, ..upd(99, [row("Иное", 1).codes("КИЗ", &[&clean])]) });
    assert_eq!(pick(&server.upd(id), "warnings"), "[]");
}

#[test]
fn a_mangling_that_cannot_be_undone_is_named_when_the_code_is_scanned() {
    let server = desk("");
    let listed = [code(MILK, "ABCDEFGHIJKLM"), code(MILK, "nopqrstuvw")];
    let id = server.load(&upd(1, [row("Молоко", 2).codes("КИЗ", &listed)]));
    server.scan(id, code(MILK, "AbCdEfGhIjKlM")).is(200, "differs only in the case of its letters");
    server.scan(id, code(MILK, "nopqrstuvwxyz")).is(200, "only the start of this code");
    assert_eq!(pick(&server.upd(id)["codes"], "confirmed extra"), "0 2");
}

#[test]
fn checking_a_file_names_a_stray_character_in_a_code() {
    let marked = Upd {
        is_transfer: true,
        ..upd(1, [row("Молоко", 1).codes("КИЗ", &[code(MILK, "aaaaaa")])])
    };
    let folder = Folder::new();
    folder.write(&marked.name(), cp1251(&edit(&marked.xml(), "<КИЗ>", "<КИЗ>&#232;")));
    assert_has(&folder.smev(&["check", &marked.name()]).ok(), "Remove the stray character \"è\" (U+00E8)");
}
