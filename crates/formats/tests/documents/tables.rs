//! CSV, as it is written and as people save it.

use serde_json::json;
use smev_formats::documents::{Shape, Table, TableKind, WriteOptions, plain_table};

use crate::support::*;

pub const CLEAN: &str = "НомСчФПрод,ДатаСчФПрод,КодВидОпер,СвПокуп/СведЮЛ/ИННЮЛ,СвПокуп/СведЮЛ/КПП,СтоимПродСФ,СтоимПродСФ22,СумНДССФ22
Счёт-1,05.03.2024,01,0100000011,010001001,12200.61,10000.50,2200.11
7,16.03.2024,02,9700139406,970001001,122.00,100.00,22.00
";

#[test]
fn a_ledger_becomes_a_book_however_it_was_saved() {
    let sales = entries(CLEAN);
    assert_eq!([&sales["СтПродБезНДС22"], &sales["СумНДСВсКПр22"]], ["10100.50", "2222.11"]);
    let buyer = json!([{"СведЮЛ": {"ИННЮЛ": "0100000011", "КПП": "010001001"}}]);
    assert_eq!(
        (&sales["КнПродСтр"][0]["СвПокуп"], &sales["КнПродСтр"][1]["НомерПор"]),
        (&buyer, &json!("2"))
    );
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
        assert_eq!(entries(&table), sales, "{}", String::from_utf8_lossy(&table));
    }
    book(format!("{CLEAN}Итого,,,,,12322.61,10100.50,2222.11")).warned("rows:4:1: warning: A row of totals");
}

#[test]
fn what_is_destroyed_or_ambiguous_is_refused_at_its_cell() {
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
        let output = book(edit(CLEAN, old, new));

        assert_has(&output.findings, &format!("\n    {cell}"));
        output.refused(words);
    }

    book("").refused("table is empty");

    book("a,b\n1,2").refused("no headings");
    book(CLEAN.lines().next().unwrap()).refused("no row under");
    book([CLEAN.as_bytes(), &cp1251("Счёт,16.03.2024,01")].concat()).refused("another encoding");
    book(b"\xD0\xCF\x11\xE0\xA1\xB1").refused("old XLS");
    let table = Table::new(temporary("ИННЮЛ,ИННФЛ"), None);
    write("NO_NDS.8", "{}", WriteOptions { rows: Some(&table), ..WriteOptions::default() })
        .refused("fits several fields");
}

#[test]
fn a_long_table_is_summed_and_blamed_to_its_last_row() {
    let last = format!("{}\n", CLEAN.lines().last().unwrap());
    let table = CLEAN.to_owned() + &last.repeat(2998);
    let sales = entries(&table);
    assert_eq!([&sales["СумНДСВсКПр22"], &sales["КнПродСтр"][2999]["НомерПор"]], ["68178.11", "3000"]);
    book(table + &edit(&last, "970001001", "97000100Ж")).refused("rows:3002:5: error");
}

#[test]
fn repeated_fields_go_on_in_the_rows_below_or_share_a_cell() {
    let sales = entries(edit(&edit(CLEAN, "\n7,", "\n,,21,9600230997,960001001\n7,"), ",02,", ",02; 26,"));
    let rows = &sales["КнПродСтр"];
    assert_eq!(
        [&rows[0]["КодВидОпер"], &rows[1]["КодВидОпер"]],
        [&json!(["01", "21"]), &json!(["02", "26"])]
    );
    assert_eq!(rows[0]["СвПокуп"][1]["СведЮЛ"]["ИННЮЛ"], "9600230997");
}

#[test]
fn no_cell_is_a_formula_and_each_value_comes_back() {
    let numbers = ["=1+1", "+7", "-1", "@a", "'=b", "\t=c", " d", "a;=e,\"f\"\n=g", "1E+5", "_x0041_"];
    let entry = |number| json!({"НомСчФПрод": number, "ДатаСчФПрод": "05.03.2024", "КодВидОпер": "01", "СтоимПродСФ": "-5.00"});
    let data = json!({"Документ": {"НомКорр": "0", "КнигаПрод": {"КнПродСтр": numbers.map(entry)}}});
    let document = from_json("NO_NDS.9", &data).ok();
    let csv = read(&document, Shape::Table(TableKind::Csv)).ok().text();
    for guarded in
        [",'=1+1,", ",'+7,", ",'-1,", ",'@a,", ",''=b,", ",\"'\t=c\",", ",\"a;=e,\"\"f\"\"\n=g\",", ",-5.00,"]
    {
        assert_has(&csv, guarded);
    }
    for table in [csv.into_bytes(), read(&document, Shape::Table(TableKind::Xlsx)).ok().bytes] {
        let back = entries(table);
        let back = column(&back["КнПродСтр"], "НомСчФПрод");
        assert_eq!(back.iter().map(|number| number.trim()).collect::<Vec<_>>(), numbers.map(str::trim));
    }
}

#[test]
fn a_written_table_has_a_byte_order_mark_and_quotes_whatever_could_end_a_cell() {
    let columns = [("a".to_owned(), false), ("b".to_owned(), true)];
    let rows = [["007", "-1.50"], ["", "1"], ["x;y", ""], ["-1", "-x"], ["x\ty", "2"], ["\"x\"", "3"]];
    let values = rows.iter().map(|row| row.map(|text| json!(text)).to_vec());
    let bytes = plain_table(TableKind::Csv, &columns, values).unwrap().into_bytes().unwrap();
    let expected =
        "\u{FEFF}a,b\r\n007,-1.50\r\n,1\r\n\"x;y\",\r\n'-1,'-x\r\n\"x\ty\",\"2\"\r\n\"\"\"x\"\"\",3\r\n";
    assert_eq!(String::from_utf8(bytes).unwrap(), expected);
}
