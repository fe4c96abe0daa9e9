//! CSV, as it is written and as people save it.

use serde_json::{Value, json};

use super::each_sample;
use crate::support::*;

pub const CLEAN: &str = "НомСчФПрод,ДатаСчФПрод,КодВидОпер,СвПокуп/СведЮЛ/ИННЮЛ,СвПокуп/СведЮЛ/КПП,СтоимПродСФ,СтоимПродСФ22,СумНДССФ22
Счёт-1,05.03.2024,01,0100000011,010001001,12200.61,10000.50,2200.11
7,16.03.2024,02,9700139406,970001001,122.00,100.00,22.00
";

#[test]
fn a_ledger_becomes_a_book_however_it_was_saved() {
    let folder = Folder::new();
    let book = folder.entries(CLEAN);
    assert_eq!([&book["СтПродБезНДС22"], &book["СумНДСВсКПр22"]], ["10100.50", "2222.11"]);
    let buyer = json!([{"СведЮЛ": {"ИННЮЛ": "0100000011", "КПП": "010001001"}}]);
    assert_eq!((&book["КнПродСтр"][0]["СвПокуп"], &book["КнПродСтр"][1]["НомерПор"]), (&buyer, &json!("2")));
    let russian = CLEAN
        .replace(',', ";")
        .replace("12200.61;10000.50;2200.11", "12 200,61;10\u{A0}000,50;2200,11")
        .replace(".00", ",00");
    let (head, rows) = CLEAN.split_once('\n').unwrap();
    let saved = [
        cp1251(&russian.replace('\n', "\r\n")),
        utf16(&CLEAN.replace(',', "\t")),
        format!("\u{FEFF}sep=;\n{russian}").into(),
        format!("Книга продаж за 1 квартал,,\n\n{head}\n1,2,3,4,5,6,7,8\n,,,\n{rows}\n\n").into(),
        format!("{}\r{}", head.to_uppercase(), rows.replace('\n', "\r")).into(),
        CLEAN.replace("05.03.2024", "2024-03-05").replace("16.03.2024", "16 марта 2024 г.").into(),
        edit(CLEAN, "НомСчФПрод,ДатаСчФПрод,КодВидОпер", "номер счета-фактуры,Invoice date, Вид операции ")
            .into(),
        edit(CLEAN, "\n7,", &format!("\n{head}\n\"7\", ")).into(),
        edit(CLEAN, "0100000011", "\"=\"\"0100000011\"\"\"").into(),
        CLEAN.replace('ё', "е\u{308}").replace(".00", "").into(),
        CLEAN.replace('\n', ",#Примечание\n").into(),
    ];
    for table in saved {
        assert_eq!(folder.entries(&table), book, "{}", String::from_utf8_lossy(&table));
    }
    folder
        .book(format!("{CLEAN}Итого,,,,,12322.61,10100.50,2222.11"))
        .fails(0, "rows:4:1: warning: A row of totals");
}

#[test]
fn what_is_destroyed_or_ambiguous_is_refused_at_its_cell() {
    let folder = Folder::new();
    let cases = [
        ("0100000011", "100000011", "D2", "dropped a leading zero"),
        (",02,", ",2,", "C3", "dropped a leading zero"),
        ("9700139406", "9.7E+09", "D3", "Excel has rounded"),
        ("\n7,", "\n40817810000000000000,", "A3", "keeps only 15 digits"),
        ("05.03.2024", "05/03/2024", "B2", "which is the day"),
        ("05.03.2024", "25.03.24", "B2", "four digits"),
        ("05.03.2024", "45356", "B2", "serial number"),
        ("16.03.2024", "31.02.2024", "B3", "31.02.2024"),
        ("16.03.2024", "", "B3", "ДатаСчФПрод"),
        ("122.00", "\"1,220\"", "F3", "thousands separator"),
        ("122.00", "122,00", "A3", "must be in quotes"),
        ("Счёт-1", "\"Счёт-1", "A2", "is not closed"),
        ("Счёт-1", "01046\u{1D}91", "A2", "GS separator (U+001D)"),
        ("ДатаСчФПрод", "ДатаСчФПрд", "B1", "Did you mean \"ДатаСчФПрод\""),
        ("СвПокуп/СведЮЛ/ИННЮЛ", "СвПокуп", "D1", "group of fields"),
        ("СумНДССФ22", "СтоимПродСФ", "H1", "already has a column"),
        ("ДатаСчФПрод", "", "B2", "has no heading"),
        ("ДатаСчФПрод", "#", "I1", "no column ДатаСчФПрод"),
    ];
    for (old, new, cell, words) in cases {
        let output = folder.book(edit(CLEAN, old, new));
        assert_eq!(output.out, "");
        assert_has(&output.err, &format!("\n    {cell}"));
        output.fails(1, words);
    }
    folder.write("rows", CLEAN).smev(&["write", "NO_NDS.9", "rows"]).fails(1, "goes in a header");
    folder.book("").fails(1, "table is empty");
    folder
        .write("blank.csv", "\r\n")
        .smev(&["write", "residence", "blank.csv"])
        .fails(1, "The file is empty");
    folder.book("a,b\n1,2").fails(1, "no headings");
    folder.book(CLEAN.lines().next().unwrap()).fails(1, "no row under");
    folder.book([CLEAN.as_bytes(), &cp1251("Счёт,16.03.2024,01")].concat()).fails(1, "another encoding");
    folder.book(b"\xD0\xCF\x11\xE0\xA1\xB1").fails(1, "old XLS");
    folder.write("rows", "ИННЮЛ,ИННФЛ").smev(&["write", "NO_NDS.8", "rows"]).fails(1, "fits several fields");
}

#[test]
fn a_long_table_is_summed_and_blamed_to_its_last_row() {
    let folder = Folder::new();
    let last = format!("{}\n", CLEAN.lines().last().unwrap());
    let table = CLEAN.to_owned() + &last.repeat(2998);
    let book = folder.entries(&table);
    assert_eq!([&book["СумНДСВсКПр22"], &book["КнПродСтр"][2999]["НомерПор"]], ["68178.11", "3000"]);
    folder.book(table + &edit(&last, "970001001", "97000100Ж")).fails(1, "rows:3002:5: error");
}

#[test]
fn repeated_fields_go_on_in_the_rows_below_or_share_a_cell() {
    let folder = Folder::new();
    let book =
        folder.entries(edit(&edit(CLEAN, "\n7,", "\n,,21,9600230997,960001001\n7,"), ",02,", ",02; 26,"));
    let entries = &book["КнПродСтр"];
    assert_eq!(
        [&entries[0]["КодВидОпер"], &entries[1]["КодВидОпер"]],
        [&json!(["01", "21"]), &json!(["02", "26"])]
    );
    assert_eq!(entries[0]["СвПокуп"][1]["СведЮЛ"]["ИННЮЛ"], "9600230997");
}

#[test]
fn no_cell_is_a_formula_and_each_value_comes_back() {
    let folder = Folder::new();
    let numbers = ["=1+1", "+7", "-1", "@a", "'=b", "\t=c", " d", "a;=e,\"f\"\n=g", "1E+5", "_x0041_"];
    let entry = |number| json!({"НомСчФПрод": number, "ДатаСчФПрод": "05.03.2024", "КодВидОпер": "01", "СтоимПродСФ": "-5.00"});
    let data = json!({"Документ": {"НомКорр": "0", "КнигаПрод": {"КнПродСтр": numbers.map(entry)}}});
    folder.write("book.xml", folder.written("NO_NDS.9", &data, &[]).bytes);
    let csv = folder.smev(&["read", "--table", "book.xml"]).ok();
    for guarded in
        [",'=1+1,", ",'+7,", ",'-1,", ",'@a,", ",''=b,", ",\"'\t=c\",", ",\"a;=e,\"\"f\"\"\n=g\",", ",-5.00,"]
    {
        assert_has(&csv, guarded);
    }
    for table in [csv.into_bytes(), folder.smev(&["read", "book.xml", "--table", "xlsx"]).bytes] {
        let back = folder.entries(table);
        let back = column(&back["КнПродСтр"], "НомСчФПрод");
        assert_eq!(back.iter().map(|number| number.trim()).collect::<Vec<_>>(), numbers.map(str::trim));
    }
}

#[test]
fn every_document_with_rows_comes_back_from_its_header_and_its_table() {
    let tried = std::sync::atomic::AtomicUsize::new(0);
    each_sample(|folder, format, path| {
        let form: &[&str] = if folder.list("in").len() == 1 { &["xlsx", "--labels"] } else { &["csv"] };
        let table = folder.smev(&[&["read", path, "--table"], form].concat());
        // A warning says that a table cannot hold all of this document.
        if table.status != 0 || !table.err.is_empty() {
            return assert!(
                ["no repeating records", "JSON keeps"].iter().any(|words| table.err.contains(words)),
                "{}",
                table.err
            );
        }
        folder.write("rows", table.bytes).write("header.json", folder.smev(&["read", path, "--header"]).ok());
        let written = folder.smev(&["write", format, "header.json", "--rows", "rows", "--strict"]);
        if written.err.contains("no row under") {
            return;
        }
        assert_eq!(written.status, 0, "{format}: {}", written.err);
        let [old, new] = [folder.read(path), written.bytes].map(|document| {
            let mut root: Value =
                folder.json(document).as_object_mut().unwrap().values_mut().next().unwrap().take();
            root.as_object_mut()
                .unwrap()
                .retain(|key, _| !["ИдФайл", "ВерсПрог", "ИдЗапрос"].contains(&key.as_str()));
            root
        });
        assert_eq!(old, new, "{format}");
        tried.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    });
    assert!(tried.into_inner() > 60);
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
