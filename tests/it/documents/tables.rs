//! Tables through the commands. The library's own tests have the ways that a table may be saved.

use crate::support::*;

const HEADER: &str =
    r##"{"#name": {"A": "9600", "O": "9600230997960001001"}, "Документ": {"НомКорр": "0"}}"##;
const ROWS: &str = "НомСчФПрод,ДатаСчФПрод,КодВидОпер,СтоимПродСФ\n7,16.03.2024,02,122.00\n";

fn book(folder: &Folder, table: impl AsRef<[u8]>, options: &[&str]) -> Output {
    let arguments = [&["write", "NO_NDS.9", "header.json", "--rows", "rows"], options].concat();
    folder.write("header.json", HEADER).write("rows", table).smev(&arguments)
}

#[test]
fn a_finding_names_the_table_and_its_cell() {
    let folder = Folder::new();
    book(&folder, format!("{ROWS}Итого,,,122.00"), &[]).fails(0, "rows:3:1: warning: A row of totals");
    let output = book(&folder, edit(ROWS, ",02,", ",2,"), &[]);
    assert_eq!(output.out, "");
    assert_has(&output.err, "\n    C2");
    output.fails(1, "rows:2:3: error");
    folder.write("rows", ROWS).smev(&["write", "NO_NDS.9", "rows"]).fails(1, "goes in a header");
    folder
        .write("blank.csv", "\r\n")
        .smev(&["write", "residence", "blank.csv"])
        .fails(1, "The file is empty");
}

#[test]
fn a_book_is_read_into_a_header_and_a_table_and_written_from_them() {
    let folder = Folder::new();
    folder.write("book.xml", book(&folder, ROWS, &[]).bytes);
    let content = |document: Vec<u8>| folder.json(document)["Файл"]["Документ"].take();
    for form in [&["csv"][..], &["xlsx", "--labels"]] {
        folder.write("rows", folder.smev(&[&["read", "book.xml", "--table"], form].concat()).bytes);
        folder.write("header.json", folder.smev(&["read", "book.xml", "--header"]).ok());
        let written = folder.smev(&["write", "NO_NDS.9", "header.json", "--rows", "rows", "--strict"]);
        assert_eq!(content(written.bytes), content(folder.read("book.xml")));
    }
    let workbook = folder.read("rows");
    assert_has(&book(&folder, &workbook, &["--sheet", "1"]).ok(), "16.03.2024");
    book(&folder, &workbook, &["--sheet", "Май"]).fails(1, "no such sheet");
}

#[cfg(unix)]
#[test]
fn a_workbook_whose_temporary_file_cannot_be_made_is_an_error() {
    let folder = Folder::new();
    let mut command = folder.smev_command();
    command.args(["sample", "NO_NDS.9", "--table", "xlsx"]).env("TMPDIR", folder.path("missing"));
    let output = run(&mut command);
    assert!(output.bytes.is_empty() && !output.err.contains("panicked"), "{}", output.err);
    output.fails(2, "missing");
}

#[test]
fn a_registrar_fills_in_the_template_and_gets_a_request() {
    let folder = Folder::new();
    folder.write("header.json", folder.smev(&["sample", "sroauo", "--header"]).ok());
    let template = folder.smev(&["sample", "sroauo", "--table", "--labels", "--lang", "ru"]).ok();
    let headings = template.lines().next().unwrap();
    assert!(headings.starts_with("\u{FEFF}Тип сведений,Реестровый номер,"), "{headings}");
    let row = "внесение в реестр,17,01.02.2020,,,960067051717,,5.5.1975,,Макетов,,Захар,,,";
    let table = format!("{headings}\n{row}\n{}\n", edit(row, "17,", "18,"));
    let request =
        folder.write("rows.csv", table).smev(&["write", "sroauo", "header.json", "--rows", "rows.csv"]).ok();
    let managers = folder.json(request)["SROAUORequest"]["СведАрбУпр"].take();
    assert_eq!([column(&managers, "ТипСвед"), column(&managers, "ДатаВнес")], [["1"; 2], ["2020-02-01"; 2]]);
    assert_ne!(managers[0]["ИдДок"], managers[1]["ИдДок"]);
    folder.write("whole.json", folder.smev(&["sample", "sroauo", "--json"]).ok());
    folder
        .smev(&["write", "sroauo", "whole.json", "--rows", "rows.csv"])
        .fails(1, "both here and in the table");
    folder.smev(&["sample", "SR_VIDSPRSOSTISP", "--table", "--seed", "1"]).fails(0, "ОКТМО");
}
