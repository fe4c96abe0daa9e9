//! A document comes back unchanged from JSON, from CSV and from XLSX.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use serde_json::{Value, json};
use smev_formats::documents::{Detail, ReadOptions, Shape, Table, TableKind, WriteOptions};
use smev_formats::text::Lang;

use crate::support::*;

#[test]
fn every_sample_comes_back_byte_for_byte_from_its_json_in_reverse_order() {
    each_sample(|format, _, file| {
        let id = &format.header.id;
        let data = to_json(file);
        let written = write(id, &reversed(&data).to_string(), strict()).ok();
        assert!(written.bytes == file.bytes, "{}", format.caption());
        if data.get("Файл").is_some() {
            assert_eq!(written.name, file.name);
            let bare = without(data, &["ИдФайл", "ВерсФорм", "ВерсПрог", "КолДок", "ТипИнф"]);
            let named = from_json(&format!("{id}@{}", format.header.version), &bare).ok();
            assert!(!named.check().has_errors(), "{}", format.caption());
        }
    });
}

#[test]
fn every_document_with_rows_comes_back_from_its_header_and_its_table() {
    let tried = AtomicUsize::new(0);
    each_sample(|format, detail, file| {
        let kind = if detail == Detail::Typical { TableKind::Xlsx } else { TableKind::Csv };
        let labels = (kind == TableKind::Xlsx).then_some(Lang::En);
        let table =
            match try_read(file, ReadOptions { shape: Shape::Table(kind), labels, ..ReadOptions::default() })
            {
                Err(error) => return assert_has(&error.to_string(), "no repeating records"),
                table => Output::new(table),
            };
        // A warning says that a table cannot hold all of this document.
        if !table.findings.is_empty() {
            return assert_has(&table.findings, "JSON keeps");
        }
        let rows = Table::new(temporary(table.ok()), None);
        let id = format!("{}@{}", format.header.id, format.header.version);
        let header = read(file, Shape::Header).ok().text();
        let written = write(&id, &header, WriteOptions { rows: Some(&rows), ..strict() });
        if written.findings.contains("no row under") {
            return;
        }
        let content = |file: &File| without(to_json(file), &["ИдФайл", "ВерсПрог", "ИдЗапрос"]);
        assert_eq!(content(file), content(&written.ok()), "{id}");
        tried.fetch_add(1, Ordering::Relaxed);
    });
    assert!(tried.into_inner() > 60);
}

/// An entry of a sales book, whose number is made of whatever is special to XML, JSON, CSV or a spreadsheet.
fn awkward_entry(random: &mut Rng) -> Value {
    const PIECES: [&str; 24] = [
        "=",
        "+",
        "-",
        "@",
        "'",
        "\"",
        ",",
        ";",
        "|",
        "\t",
        "\n",
        "\r",
        " ",
        "<",
        "&",
        "\\",
        "0",
        "00000000000",
        "1E+5",
        "_x0041_",
        "_x",
        "я",
        "é",
        "😀",
    ];
    let number: String = (0..random.usize(1..8)).map(|_| random.choice(PIECES).unwrap()).collect();
    // Blanks around a workbook's cell are dropped.
    let number = if number.trim().is_empty() { "1" } else { number.trim() };
    let sign = if random.bool() { "-" } else { "" };
    let digits = random.u32(1..=17);
    let sum = format!("{sign}{}.{:02}", random.u64(1..10u64.pow(digits)), random.u8(..100));
    json!({"НомСчФПрод": number, "ДатаСчФПрод": "05.03.2024", "КодВидОпер": ["01"], "СтоимПродСФ": sum})
}

#[test]
fn any_text_and_any_sum_come_back_from_json_and_from_both_kinds_of_table() {
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let given: Value = (0..50).map(|_| awkward_entry(&mut random)).collect();
        let data = json!({"Документ": {"НомКорр": "0", "КнигаПрод": {"КнПродСтр": given}}});
        let document = from_json("NO_NDS.9", &data).ok();
        let tables = [TableKind::Csv, TableKind::Xlsx]
            .map(|kind| book(read(&document, Shape::Table(kind)).clean()).ok());
        for back in tables.iter().chain([&document]) {
            let back = &to_json(back)["Файл"]["Документ"]["КнигаПрод"]["КнПродСтр"];
            for key in ["НомСчФПрод", "СтоимПродСФ"] {
                assert_eq!(column(back, key), column(&given, key), "seed {seed}");
            }
        }
    }
}
