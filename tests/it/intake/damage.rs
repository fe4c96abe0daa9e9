//! What becomes of marking codes on their way from the seller's scanner into the document.

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

#[test]
fn a_damaged_code_is_confirmed_by_a_clean_scan_and_the_damage_is_named() {
    let server = stocked_server("");
    let clean = code(MILK, "Ab<c\"eH/7-xyz");
    let damaged = upd(1, [row("Иное", 1).codes("КИЗ", &[format!("?{clean}")])]);
    let id = server.load(&damaged);
    assert_eq!(pick(&server.scan(id, clean.clone()).json(), "confirmed extra"), "1 0");
    assert_eq!(server.lines(id, "rows", "goods/code"), ["MILK"]);
    assert_has(
        &table(&server.upd(id)["warnings"], "message").concat(),
        "a stray character before the code: 1 in all, the first being ?01",
    );
    let id =
        server.load(&Upd { is_transfer: true, ..upd(99, [row("Иное", 1).codes("КИЗ", &[&clean])]) });
    assert_eq!(pick(&server.upd(id), "warnings"), "[]");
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
