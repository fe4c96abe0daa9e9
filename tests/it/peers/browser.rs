//! The console in headless Chromium.

use crate::intake::fixtures::{MILK, code, pick, stocked_server};
use crate::intake::upd::{row, upd};
use crate::support::*;

#[test]
#[ignore = "needs Chromium, and Python with playwright and openpyxl"]
fn an_operator_signs_in_sends_finds_checks_and_exports() {
    let server = Server::quick("access.enabled = true");
    let password = "correct horse battery";
    let input = std::fs::File::open(server.folder.write("password", password).path("password")).unwrap();
    run(server.folder.store_command().args(["access", "user", "clerk", "--role", "admin"]).stdin(input)).ok();
    server.folder.write("broken.xml", edit(&residence_file(RESIDENCE), "Пол=\"2\"", "Пол=\"9\""));
    run(server.folder.python("browser").args([&server.origin, "clerk", password])).ok();

    let fixed = server.folder.report(&[&format!("{FILE_ID}.xml")]);
    assert_eq!(outline(&fixed), ["error schema /Файл/Документ[1]/СодПерСвед/СвФЛ/@Пол"]);
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn no_scan_is_lost_however_fast_the_scanner_types() {
    let server = stocked_server("");
    let codes: Vec<String> = (0..24).map(|number| code(MILK, &format!("a/B<{number:02}"))).collect();
    server.load(&upd(1, [row("Молоко", codes.len()).codes("КИЗ", &codes)]));
    server.folder.write("codes.txt", codes.join("\n"));
    run(server.folder.python("scanner").arg(format!("{}/upd/1/codes", server.origin))).ok();
    assert_eq!(pick(&server.upd(1)["codes"], "confirmed missing extra"), "24 0 1");
}
